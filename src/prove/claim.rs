//! From the text of a claim to its nodes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::finding::NO_POINT;
use super::glossary::Glossary;
use super::instances::{Instances, Nodes};
use super::point::Written;
use super::{Finding, Prover};
use crate::algebra::premises::{Citation, Premises};
use crate::algebra::sign::Signs;
use crate::error::{Error, ErrorKind, Result};
use crate::graph::definitions::Definitions;
use crate::graph::lower::{Lowering, Setting};
use crate::graph::tensor::{Shape, Tensor};
use crate::graph::{Condition, Graph, Id};
use crate::limits::{self, Work};
use crate::paper::Claim;
use crate::syntax::tree::{Ending, Expr, Link, Parsed};

/// A claim to decide.
#[derive(Clone, Copy)]
pub(crate) struct Brief<'a> {
    pub(crate) claim: &'a Claim,
    /// The claims that it cites, which have been proved, each with its position in the paper.
    pub(crate) cited: &'a [(usize, &'a Claim)],
    pub(crate) definitions: &'a Definitions,
    pub(crate) work: Work,
    /// Whether to keep the steps, which only a document needs.
    pub(crate) explain: bool,
}

/// Decides a claim. An error is a fault in the claim's text.
pub(crate) fn prove(brief: Brief<'_>) -> Result<Finding> {
    match attempt(brief) {
        Err(error) if matches!(error.kind(), ErrorKind::Undecided | ErrorKind::Domain) => {
            Ok(Finding::undecided(error.message()))
        }
        result => result,
    }
}

/// Sides that repeat make no new nodes, so the limit on those does not bound them.
fn within_limits(claim: &Claim) -> Result<()> {
    let chains = claim
        .assumptions
        .into_iter()
        .flat_map(|parsed| &parsed.tree);
    let assumed: usize = chains.map(|chain| chain.sides.len()).sum();
    let (what, limit) = if claim.statement.tree.sides.len() > limits::CHAIN_SIDES {
        ("the chain is", limits::CHAIN_SIDES)
    } else if assumed > limits::ASSUMED_SIDES {
        ("the assumptions are", limits::ASSUMED_SIDES)
    } else {
        return Ok(());
    };
    Err(Error::undecided(format!(
        "{what} past the limit of {limit} sides"
    )))
}

/// The nodes of a claim's sides, which have one shape, and its assumptions.
fn lower_claim(
    lowering: &mut Lowering<'_>,
    claim: &Claim,
) -> Result<(Vec<Tensor>, Vec<Condition>)> {
    within_limits(claim)?;
    let Parsed { tree, place } = &*claim.statement;
    let sides = tree
        .expressions()
        .map(|side| lowering.tensor(side, place, claim.setting));
    let mut sides: Vec<Tensor> = sides.collect::<Result<_>>()?;
    if let Some(model) = sides
        .iter()
        .find(|side| side.shape != Shape::NUMBER)
        .cloned()
    {
        for (side, expr) in sides.iter_mut().zip(tree.expressions()) {
            // A plain 0 stands for the zero of any shape.
            if side.shape == Shape::NUMBER && lowering.graph.is(side.parts[0], 0) {
                *side = model.map(|_| Ok(side.parts[0]))?;
            }
            side.agrees_with(&model)
                .map_err(|error| error.at(place.with(expr.span.clone())))?;
        }
    }
    let mut assumptions = Vec::new();
    for Parsed { tree, place } in &claim.assumptions {
        for chain in tree {
            assumptions.extend(lowering.chain(chain, place, claim.setting)?);
        }
    }
    Ok((sides, assumptions))
}

/// The assumptions that bear on the symbols of `nodes`, through any others; and the rest.
fn bearing_on(
    graph: &Graph,
    nodes: &[Id],
    assumptions: Vec<Condition>,
) -> (Vec<Condition>, Vec<Condition>) {
    let mut holders: FxHashMap<Id, Vec<Id>> = FxHashMap::default();
    for assumption in &assumptions {
        for &symbol in graph.free(assumption.value) {
            holders.entry(symbol).or_default().push(assumption.value);
        }
    }
    let (mut reached, mut pending) = (FxHashSet::default(), nodes.to_vec());
    while let Some(node) = pending.pop() {
        if reached.insert(node) {
            pending.extend(
                graph
                    .free(node)
                    .iter()
                    .filter_map(|symbol| holders.remove(symbol))
                    .flatten(),
            );
        }
    }
    assumptions
        .into_iter()
        .partition(|assumption| reached.contains(&assumption.value))
}

/// What the links of a proved claim say. A series or a decimal at its end teaches nothing.
fn citation(lowering: &mut Lowering<'_>, position: usize, claim: &Claim) -> Result<Citation> {
    let (mut sides, assumptions) = lower_claim(lowering, claim)?;
    sides.truncate(claim.statement.tree.sides.len());
    let mut links = Vec::new();
    for (link, pair) in claim.statement.tree.links.iter().zip(sides.windows(2)) {
        let signs = match link {
            Link::Equal => Signs::ZERO,
            Link::Order(relation) if relation.less => Signs::positive(relation.strict).neg(),
            Link::Order(relation) => Signs::positive(relation.strict),
        };
        links.extend(
            pair[0]
                .parts
                .iter()
                .zip(&pair[1].parts)
                .map(|(&a, &b)| ([a, b], signs)),
        );
    }
    let sides: Vec<Id> = sides.into_iter().flat_map(|side| side.parts).collect();
    let assumptions = bearing_on(&lowering.graph, &sides, assumptions).0;
    Ok(Citation {
        position,
        region: Premises::stated(assumptions, sides),
        links,
    })
}

fn attempt(brief: Brief<'_>) -> Result<Finding> {
    let Brief {
        claim, definitions, ..
    } = brief;
    let Parsed { tree, place } = &*claim.statement;
    let mut lowering = Lowering::new(definitions, Graph::default());
    let (sides, assumptions) = lower_claim(&mut lowering, claim)?;
    let citations = brief
        .cited
        .iter()
        .map(|&(position, cited)| citation(&mut lowering, position, cited));
    let citations: Vec<Citation> = citations.collect::<Result<_>>()?;
    let mut written = Vec::new();
    if let Some(Ending::Series { right, remainder }) = &tree.ending {
        for index in 0..sides[0].parts.len() {
            let mut component = |expr: &Expr| {
                let parts = lowering.tensor(expr, place, claim.setting)?.parts;
                Ok(parts.get(index).copied().unwrap_or(parts[0]))
            };
            written.push(Written::new(right, remainder, &mut component)?);
        }
    }
    let mut lower = |expr: &Expr| lowering.expression(expr, place, claim.setting);
    let glossary = brief.explain.then(|| {
        Glossary::new(
            tree.expressions().chain(
                brief
                    .cited
                    .iter()
                    .map(|cited| cited.1.statement.tree.last()),
            ),
            definitions,
            claim.setting == Setting::Paper,
            &mut lower,
        )
    });
    let subjects = sides
        .iter()
        .flat_map(|side| side.parts.clone())
        .chain(written.iter().flat_map(Written::subjects));
    let (assumptions, others) =
        bearing_on(&lowering.graph, &subjects.collect::<Vec<_>>(), assumptions);
    let mut prover = Prover::new(lowering.graph, brief.work);
    // The symbols that the claim is not about must still have values.
    let others = match prover.example(&Premises::stated(others, Vec::new())) {
        Ok(Some(point)) => point,
        Ok(None) => return Ok(Finding::undecided(NO_POINT)),
        Err(stop) => return Ok(Finding::stopped(stop)),
    };
    let mut instances = Instances {
        prover: &mut prover,
        brief,
        citations: &citations,
        glossary: glossary.as_ref(),
    };
    let mut finding = instances.decide(&Nodes {
        sides,
        written,
        assumptions,
    })?;
    finding.example = finding.witness.clone().unwrap_or(finding.example);
    finding
        .witness
        .iter_mut()
        .for_each(|witness| witness.extend(others.clone()));
    Ok(finding)
}
