//! From the text of a claim to its links, and from their findings to its verdict.

use rustc_hash::{FxHashMap, FxHashSet};

use super::finding::NO_POINT;
use super::glossary::Glossary;
use super::point::Written;
use super::problem::{Problem, Question};
use super::{Finding, ProofStep, Prover, Witness};
use crate::algebra::premises::{Citation, Premises};
use crate::algebra::sign::Signs;
use crate::algebra::{Stop, Try};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::definitions::Definitions;
use crate::graph::lower::{Lowering, Setting};
use crate::graph::{Condition, Graph, Id};
use crate::limits::{self, Work};
use crate::paper::{Claim, Verdict};
use crate::syntax::tree::{Ending, Expr, Link, Parsed, Statement};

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
        Err(error) if error.kind() == ErrorKind::Undecided => {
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

/// The nodes of a claim's sides, and its assumptions.
fn lower_claim(lowering: &mut Lowering<'_>, claim: &Claim) -> Result<(Vec<Id>, Vec<Condition>)> {
    within_limits(claim)?;
    let Parsed { tree, place } = &*claim.statement;
    let sides = tree
        .expressions()
        .map(|side| lowering.expression(side, place, claim.setting));
    let sides: Vec<Id> = sides.collect::<Result<_>>()?;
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
    let links = claim.statement.tree.links.iter().zip(sides.windows(2));
    let links = links.map(|(link, pair)| {
        let signs = match link {
            Link::Equal => Signs::ZERO,
            Link::Order(relation) if relation.less => Signs::positive(relation.strict).neg(),
            Link::Order(relation) => Signs::positive(relation.strict),
        };
        ([pair[0], pair[1]], signs)
    });
    let links = links.collect();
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
    let citations = citations.collect::<Result<_>>()?;
    let mut lower = |expr: &Expr| lowering.expression(expr, place, claim.setting);
    let written = match &tree.ending {
        Some(Ending::Series { right, remainder }) => {
            Some(Written::new(right, remainder, &mut lower)?)
        }
        Some(Ending::Rounds { .. }) | None => None,
    };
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
    let subjects = [
        &sides[..],
        &written.as_ref().map_or(Vec::new(), Written::subjects),
    ]
    .concat();
    let (assumptions, others) = bearing_on(&lowering.graph, &subjects, assumptions);
    let mut chain = Chain {
        prover: Prover::new(lowering.graph, brief.work),
        brief,
        sides,
        assumptions,
        citations,
        glossary,
    };
    // The symbols that the claim is not about must still have values.
    let others = match chain.prover.example(&Premises::stated(others, Vec::new())) {
        Ok(Some(point)) => point,
        Ok(None) => return Ok(Finding::undecided(NO_POINT)),
        Err(stop) => return Ok(Finding::stopped(stop)),
    };
    let mut finding = chain.decide(written.as_ref())?;
    finding.example = finding.witness.clone().unwrap_or(finding.example);
    finding
        .witness
        .iter_mut()
        .for_each(|witness| witness.extend(others.clone()));
    Ok(finding)
}

struct Chain<'a> {
    prover: Prover,
    brief: Brief<'a>,
    /// With the right side of a series, if there is one.
    sides: Vec<Id>,
    assumptions: Vec<Condition>,
    citations: Vec<Citation>,
    glossary: Option<Glossary>,
}

impl Chain<'_> {
    fn decide(&mut self, written: Option<&Written<'_>>) -> Result<Finding> {
        let statement = &self.brief.claim.statement.tree;
        let count = statement.links.len() + usize::from(statement.ending.is_some());
        // A fault in the O term is an error, whatever becomes of the links before it.
        let ending = self.ending(written)?;
        let mut findings = self
            .links()
            .unwrap_or_else(|stop| vec![Finding::stopped(stop); statement.links.len()]);
        findings.extend(ending);
        let point = findings.last().and_then(|last| last.point.clone());
        let first = |verdict| {
            findings
                .iter()
                .position(|finding| finding.verdict == verdict)
        };
        let decisive = first(Verdict::Refuted).or(first(Verdict::Undecided));
        let mut steps = Vec::new();
        for (index, finding) in findings
            .iter_mut()
            .enumerate()
            .filter(|link| decisive.is_none_or(|index| index == link.0))
        {
            steps.extend(
                (count > 1 && !finding.steps.is_empty()).then_some(ProofStep::Link(index + 1)),
            );
            steps.append(&mut finding.steps);
        }
        let mut finding = findings.swap_remove(decisive.unwrap_or(0));
        if count > 1 && finding.verdict == Verdict::Refuted {
            let number = decisive.unwrap_or(0) + 1;
            finding.summary = format!("link {number} fails: {}", finding.summary);
            finding.data.push(("link", number.to_string()));
        }
        Ok(Finding {
            steps,
            point,
            ..finding
        })
    }

    /// A finding for each link of the chain, where all of its sides are defined.
    fn links(&mut self) -> Try<Vec<Finding>> {
        let Statement { sides, links, .. } = &self.brief.claim.statement.tree;
        if links.is_empty() {
            return Ok(Vec::new());
        }
        let premises =
            Premises::stated(self.assumptions.clone(), self.sides[..sides.len()].to_vec());
        let example: Witness = self
            .prover
            .example(&premises)?
            .ok_or_else(|| Stop::Stuck(NO_POINT.to_owned()))?;
        let (mut findings, mut is_over) = (Vec::new(), false);
        for (index, link) in links.iter().enumerate() {
            let question = match *link {
                Link::Equal => Question::Equal,
                Link::Order(relation) => Question::Order(relation),
            };
            let sides = [self.sides[index], self.sides[index + 1]];
            let problem = Problem {
                question,
                sides,
                premises: premises.clone(),
                citations: self.citations.clone(),
            };
            let found = if is_over {
                Err(Stop::OutOfWork)
            } else {
                self.prover.solve(&problem)
            };
            is_over = matches!(
                found,
                Err(Stop::OutOfWork)
                    | Ok(Finding {
                        verdict: Verdict::Refuted,
                        ..
                    })
            );
            let finding = Finding {
                example: example.clone(),
                ..found.unwrap_or_else(Finding::stopped)
            };
            findings.push(self.conclude(finding, Some(&problem), index));
        }
        Ok(findings)
    }

    /// The finding on a series or a decimal, which is a claim of its own about the last side.
    fn ending(&mut self, written: Option<&Written<'_>>) -> Result<Option<Finding>> {
        let Parsed { tree, place } = &*self.brief.claim.statement;
        let index = tree.links.len();
        let premises = Premises::stated(self.assumptions.clone(), self.sides[index..].to_vec());
        Ok(match (&tree.ending, written) {
            (
                Some(Ending::Rounds {
                    negative, printed, ..
                }),
                _,
            ) => {
                let finding = self
                    .prover
                    .rounds(&premises, tree.last(), *negative, printed);
                Some(self.conclude(finding.unwrap_or_else(Finding::stopped), None, index))
            }
            (_, Some(written)) => {
                let (finding, mut problem) = self.prover.series(&premises, written, place)?;
                if finding.point.as_ref().is_some_and(|point| point.is_plain) {
                    problem.citations = self.citations.clone();
                }
                Some(self.conclude(finding, Some(&problem), index))
            }
            (_, None) => None,
        })
    }

    /// A finding once it has been audited, with its steps if they are wanted.
    fn conclude(&mut self, finding: Finding, problem: Option<&Problem>, index: usize) -> Finding {
        let mut finding = self.prover.audited(finding);
        if let (Some(glossary), Some(problem)) = (&self.glossary, problem)
            && finding.verdict != Verdict::Undecided
        {
            let cited: Vec<_> = self
                .brief
                .cited
                .iter()
                .map(|(position, claim)| (*position, &claim.statement.tree))
                .collect();
            self.prover
                .explain(problem, finding.verdict, glossary, index, &cited);
            finding.steps = std::mem::take(&mut self.prover.steps);
        }
        finding
    }
}
