//! The steps of a series: the functions that were expanded, the sums in which terms cancelled, the first
//! step towards each root, and what the sides came to.

use std::collections::BTreeSet;

use rug::Rational;

use super::explain::Wording;
use super::series::Agreement;
use super::{ProofStep, use_names, written};
use crate::algebra::frac::Frac;
use crate::algebra::series::{Approach, Expansion, rebased};
use crate::algebra::{Algebra, Try};
use crate::graph::{Graph, Id, Node};
use crate::number::function::Op;
use crate::syntax::tree::Expr;

/// A part that takes more characters to write cannot be recognised in the claim, and is passed over.
const LONGEST_PART: usize = 100;
const MOST_PARTS: usize = 8;
/// A result with fewer characters counts as having these.
const SHORT_SERIES: usize = 140;
/// A longer series is not written out.
const MOST_TERMS: usize = 40;

/// The steps to an expansion, which first `differs` from the claim at a power, if at all.
pub(super) fn steps(
    algebra: &mut Algebra<'_>,
    expansion: &Expansion,
    claim: Agreement<'_>,
    side: i32,
    wording: &Wording,
    differs: Option<&Rational>,
) -> Try<Vec<ProofStep>> {
    use_names(algebra, wording)?;
    let Agreement {
        premises,
        approach,
        order,
    } = claim;
    let mut steps = Vec::new();
    // About another point, the nodes are no longer those of the text.
    if approach.is_origin(algebra.graph) {
        for id in value_parts(algebra.graph, premises.defined()) {
            if steps.len() < MOST_PARTS && expansion.start(id).is_some() {
                steps.extend(stage(algebra, expansion, claim, wording, id, side));
            }
        }
    }
    let terms = expansion
        .powers()
        .map(|power| [0, 1].map(|target| expansion.term(target, power)));
    let terms: Vec<_> = terms
        .filter(|[left, right]| !(left.1.is_zero() && right.1.is_zero()))
        .take(MOST_TERMS + 1)
        .collect();
    // A part whose series dwarfs the result has mostly terms that the result does not need.
    let result = sum_length(algebra, &terms).max(SHORT_SERIES);
    steps.retain(|step| {
        !matches!(
            step,
            ProofStep::Part {
                cancelled: None,
                ..
            }
        ) || 2 * step.length(0) <= 3 * result
    });
    if let Some(power) = differs {
        let pair = terms.iter().find(|[left, _]| left.0 == *power);
        let coefficients = pair.map_or([None, None], |pair| {
            [0, 1].map(|side| written(algebra, &pair[side].1))
        });
        steps.push(ProofStep::Differ(
            approach.power(algebra.graph, side, power),
            coefficients,
        ));
        return Ok(steps);
    }
    let is_short = terms.len() <= MOST_TERMS;
    let terms = terms.into_iter().map(|[left, _]| left).collect();
    let series = is_short
        .then(|| sum_on(algebra, terms, approach, side, order))
        .flatten();
    let is_news = |series: &Expr| {
        series
            .to_string()
            .rsplit_once(" + O(")
            .is_none_or(|parts| parts.0 != wording.sides[1])
    };
    steps.push(ProofStep::Agree(series.filter(is_news)));
    Ok(steps)
}

/// The characters in the coefficients of the right side.
fn sum_length(algebra: &mut Algebra<'_>, terms: &[[(Rational, Frac); 2]]) -> usize {
    let coefficients = terms
        .iter()
        .filter_map(|[_, right]| written(algebra, &right.1));
    coefficients
        .map(|coefficient| coefficient.to_string().len())
        .sum()
}

/// The nodes that go into the values of the `sides`, and not just into their conditions; innermost first.
fn value_parts(graph: &Graph, sides: &[Id]) -> BTreeSet<Id> {
    let (mut parts, mut pending) = (BTreeSet::new(), sides.to_vec());
    while let Some(id) = pending.pop() {
        let id = graph.unwrapped(id);
        if parts.insert(id) && !graph[id].is_scope() {
            pending.extend(graph[id].children());
        }
    }
    parts
}

/// A series on one side of its point.
fn sum_on(
    algebra: &mut Algebra<'_>,
    terms: Vec<(Rational, Frac)>,
    approach: Approach,
    side: i32,
    end: &Rational,
) -> Option<Expr> {
    let (terms, side) = rebased(terms, side);
    let terms = terms.into_iter().map(|(power, coefficient)| {
        Some((approach.exponent(&power), written(algebra, &coefficient)?))
    });
    let terms = terms.collect::<Option<Vec<_>>>()?;
    Some(Expr::series(
        &terms,
        &approach.base(algebra.graph, side),
        &approach.exponent(end),
    ))
}

/// The steps for one node, if its series is more than arithmetic.
fn stage(
    algebra: &mut Algebra<'_>,
    expansion: &Expansion,
    claim: Agreement<'_>,
    wording: &Wording,
    id: Id,
    side: i32,
) -> Vec<ProofStep> {
    let graph = &*algebra.graph;
    let (is_side, part) = (
        claim
            .premises
            .defined()
            .iter()
            .any(|&side| graph.unwrapped(side) == id),
        graph.labelled_tree(id, &wording.labels),
    );
    let start_of = |id: Id| {
        if graph.depends(id, claim.approach.x) {
            expansion.start(id)
        } else {
            Some(Rational::new())
        }
    };
    let graph_node = graph[id].clone();
    let (is_shown, cancelled) = match graph_node {
        Node::Unary(f, _) => (f.name().is_some(), None),
        Node::Binary(Op::Pow | Op::Atan2 | Op::Special(_), ..)
        | Node::Mean { .. }
        | Node::Integral { .. }
        | Node::Root { .. }
        | Node::If { .. } => (true, None),
        Node::Binary(Op::Add | Op::Sub, ..) => {
            let lowest = graph
                .summands(id, |part| start_of(part).is_some())
                .into_iter()
                .filter_map(|term| start_of(term.1))
                .min();
            let cancelled = lowest.filter(|lowest| Some(lowest) < start_of(id).as_ref());
            (
                cancelled.is_some(),
                cancelled.map(|power| claim.approach.power(graph, side, &power)),
            )
        }
        Node::Binary(Op::Mul | Op::Div | Op::Given, ..)
        | Node::Powi(..)
        | Node::Const(_)
        | Node::Pi
        | Node::Symbol(_)
        | Node::Deferred { .. } => (false, None),
    };
    let mut steps = Vec::new();
    if let Some(step) = expansion.first_step(id)
        && let [Some(start), Some(slope)] =
            [&step.start, &step.slope].map(|form| written(algebra, form))
        && let Some(residue) = sum_on(
            algebra,
            vec![(1.into(), step.residue.clone())],
            claim.approach,
            side,
            &2.into(),
        )
    {
        steps.push(ProofStep::Newton {
            start,
            residue,
            slope,
        });
    }
    // A whole side comes with the last step, unless terms have cancelled in it.
    if is_shown
        && (!is_side || cancelled.is_some())
        && part.to_string().len() <= LONGEST_PART
        && let Some((terms, end)) = expansion.part(id)
        && !matches!(graph_node, Node::Unary(_, inside) if inside == claim.approach.x && terms.iter().filter(|term| !term.1.is_zero()).count() < 2)
        && let Some(series) = sum_on(algebra, terms, claim.approach, side, &end)
    {
        steps.push(ProofStep::Part {
            part,
            series,
            cancelled,
        });
    }
    steps
}
