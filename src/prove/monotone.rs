//! An inequality that follows from a cited sign of a derivative, by the mean value theorem.
//!
//! If the difference of the sides rises with x, and has the right sign at a lower bound of x, it has
//! that sign throughout; and likewise if it falls towards an upper bound.

use super::{Finding, ProofStep, Prover, written};
use crate::algebra::premises::{Citation, Premises};
use crate::algebra::sign::Signs;
use crate::algebra::{Algebra, Try};
use crate::graph::{Condition, Id};
use crate::paper::Verdict;
use crate::syntax::tree::Expr;

/// The share of the work that one bound may take.
const SHARE: u64 = 8;

/// An assumption that says that x is above or below `edge`.
#[derive(Clone, Copy)]
struct Bound {
    assumption: Condition,
    edge: Id,
    is_lower: bool,
}

impl Prover {
    pub(super) fn by_monotony(&mut self, premises: &Premises, goal: Condition) -> Option<Finding> {
        self.citations
            .iter()
            .flat_map(|citation| &citation.links)
            .find(|link| link.1.is_strict())?;
        for x in self.graph.free(goal.value).to_vec() {
            let Some((bounds, others)) = self.bounds_of(premises, x) else {
                continue;
            };
            for &bound in &bounds {
                // The way from a point to the edge meets this bound and the opposite ones, with their ends.
                let kept = bounds
                    .iter()
                    .filter(|other| other.is_lower != bound.is_lower)
                    .chain([&bound]);
                let closed = kept.map(|bound| Condition {
                    strict: false,
                    ..bound.assumption
                });
                let way =
                    Premises::stated(others.iter().copied().chain(closed).collect(), Vec::new());
                if let Ok(Some(step)) = self.along_the_way(&way, goal, x, bound) {
                    self.step(step);
                    return Some(Finding::new(
                        Verdict::Proved,
                        format!("by monotonicity in `{}`", self.graph.name(x)),
                    ));
                }
            }
        }
        None
    }

    /// The bounds of x and the assumptions that are free of it, if there are no others.
    fn bounds_of(&mut self, premises: &Premises, x: Id) -> Option<(Vec<Bound>, Vec<Condition>)> {
        let (mut bounds, mut others) = (Vec::new(), Vec::new());
        for &assumption in premises.assumptions() {
            if !self.graph.depends(assumption.value, x) {
                others.push(assumption);
                continue;
            }
            let (edge, is_lower) = self.graph.zero_of(assumption.value, x)?;
            bounds.push(Bound {
                assumption,
                edge,
                is_lower,
            });
        }
        Some((bounds, others))
    }

    /// The step from one bound. The `way` gives no node as defined, so each is proved to be on all of it.
    fn along_the_way(
        &mut self,
        way: &Premises,
        goal: Condition,
        x: Id,
        bound: Bound,
    ) -> Try<Option<ProofStep>> {
        let slope = self.graph.diff(goal.value, x)?;
        let at_edge = self.graph.substitute(goal.value, &[(x, bound.edge)])?;
        let (citations, symbol, edge) =
            (self.citations.clone(), self.tree(x), self.tree(bound.edge));
        self.algebra(way, SHARE, |algebra| {
            let Some((cited, slopes)) = cited_signs(algebra, slope, &citations)? else {
                return Ok(None);
            };
            let away = if bound.is_lower { slopes } else { slopes.neg() };
            let start = algebra.convert(at_edge)?;
            let signs = if algebra.is_zero(&start)? {
                Signs::ZERO
            } else {
                algebra.thorough_signs(&start)?
            };
            // Off the edge, a difference that strictly grows has left zero.
            let leaves = away == Signs::POSITIVE && bound.assumption.strict;
            let holds = away.within(Signs::positive(false))
                && signs.within(Signs::positive(goal.strict && !leaves));
            if !(holds && algebra.has_no_jump(goal.value, x)?) {
                return Ok(None);
            }
            let value = if signs == Signs::ZERO {
                Some(Expr::integer(0))
            } else {
                written(algebra, &start)
            };
            Ok(Some(ProofStep::Monotone {
                cited,
                symbol: symbol.clone(),
                rises: bound.is_lower,
                bound: edge.clone(),
                value,
            }))
        })
    }
}

/// The signs of `slope`, if it is a signed multiple of the difference in a cited strict inequality.
fn cited_signs(
    algebra: &mut Algebra<'_>,
    slope: Id,
    citations: &[Citation],
) -> Try<Option<(usize, Signs)>> {
    let slope = algebra.convert(slope)?;
    for citation in citations {
        for &([a, b], signs) in citation.links.iter().filter(|link| link.1.is_strict()) {
            if !algebra.cite(citation)? {
                break;
            }
            let (a, b) = (algebra.convert(a)?, algebra.convert(b)?);
            let ratio = algebra.div(&slope, &algebra.ring.sub(&a, &b)?)?;
            let signs = algebra.signs(&ratio)?.mul(signs);
            if signs.is_one_sided() {
                return Ok(Some((citation.position, signs)));
            }
        }
    }
    Ok(None)
}
