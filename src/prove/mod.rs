//! The prover: one file for each kind of claim. Its findings, and the steps to them, are data.

mod expansion;
mod finding;
mod identity;
mod inequality;
mod point;
mod rounds;
mod series;
mod subdivide;
mod taylor;
mod witness;

#[cfg(test)]
mod tests;

use crate::algebra::frac::Frac;
use crate::algebra::premises::Premises;
use crate::algebra::{Algebra, Try};
use crate::audit::{Subject, audit};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::definitions::Definitions;
use crate::graph::lower::Lowering;
use crate::graph::{Graph, Id};
use crate::limits::{self, Budget, Work};
use crate::paper::{Claim, Verdict};
use crate::syntax::tree::{Expr, Parsed, Statement};
pub use expansion::Series;
pub(crate) use finding::{Finding, ProofStep, SeriesPoint, Witness};

/// How often a region may be split by the sign of some quantity.
const CASE_DEPTH: u32 = 5;
/// Ticks from the reserve for writing one form, and the length past which it is not worth reading.
const WRITING_TICKS: u64 = 200_000_000;
const LONGEST_FORM: usize = 2000;
/// The terms of a sum up to so long are shown one by one, so that a reader can add them up.
const SHOWN_TERMS: usize = 6;

struct Prover {
    graph: Graph,
    work: Work,
    budget: Budget,
    /// Whether to write out normal forms, which only a document needs.
    explain: bool,
    steps: Vec<ProofStep>,
}

/// Decides a claim. An error is a fault in the claim's text.
pub(crate) fn prove(
    claim: &Claim,
    definitions: &Definitions,
    work: Work,
    explain: bool,
) -> Result<Finding> {
    match attempt(claim, definitions, work, explain) {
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
    let (what, limit) = if claim.statement.tree.sides().len() > limits::CHAIN_SIDES {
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

fn attempt(claim: &Claim, definitions: &Definitions, work: Work, explain: bool) -> Result<Finding> {
    let Parsed { tree, place } = &*claim.statement;
    within_limits(claim)?;
    let mut lowering = Lowering::new(definitions, Graph::default());
    let sides = tree
        .sides()
        .into_iter()
        .map(|side| lowering.expression(side, place, claim.setting));
    let sides: Vec<Id> = sides.collect::<Result<_>>()?;
    let mut assumptions = Vec::new();
    for Parsed { tree, place } in &claim.assumptions {
        for chain in tree {
            assumptions.extend(lowering.chain(chain, place, claim.setting)?);
        }
    }
    let premises = Premises::stated(assumptions, sides.clone());
    let mut lower = |expr: &Expr| lowering.expression(expr, place, claim.setting);
    let (mut prover, finding);
    match tree {
        Statement::Equal(left, right) => {
            let mut shown = Vec::new();
            for terms in [left.summands(), right.summands()] {
                let short = explain && (2..=SHOWN_TERMS).contains(&terms.len());
                for term in terms
                    .into_iter()
                    .filter(|term| short && !definitions.used([*term], &[]).is_empty())
                {
                    shown.push((term.clone(), lower(term)?));
                }
            }
            prover = Prover::new(lowering.graph, work, explain);
            finding = prover.identity(&premises, &shown);
        }
        Statement::Series {
            right, remainder, ..
        } => {
            let written = point::Written::new(right, remainder, &mut lower)?;
            prover = Prover::new(lowering.graph, work, explain);
            finding = Ok(prover.series(&premises, &written, place)?);
        }
        Statement::Rounds {
            value,
            negative,
            printed,
            ..
        } => {
            prover = Prover::new(lowering.graph, work, explain);
            finding = prover.rounds(&premises, value, *negative, printed);
        }
        Statement::Compare(chain) => {
            let links = lowering.chain(chain, place, claim.setting)?;
            prover = Prover::new(lowering.graph, work, explain);
            finding = prover.inequalities(&premises, &sides, &links);
        }
    }
    Ok(prover.conclude(finding.unwrap_or_else(Finding::stopped)))
}

impl Prover {
    fn new(graph: Graph, work: Work, explain: bool) -> Self {
        Prover {
            graph,
            work,
            budget: work.budget(),
            explain,
            steps: Vec::new(),
        }
    }

    /// The finding with its steps, unless the audit objects to it.
    fn conclude(mut self, mut finding: Finding) -> Finding {
        let subject = finding
            .subject
            .take()
            .filter(|_| finding.verdict != Verdict::Undecided);
        match subject.and_then(|subject| self.objection(&subject, &finding.verdict.to_string())) {
            Some(summary) => Finding {
                withdrawn: true,
                point: finding.point,
                ..Finding::undecided(summary)
            },
            None => Finding {
                steps: self.steps,
                ..finding
            },
        }
    }

    /// What the audit has against that which the prover `says`.
    fn objection(&mut self, subject: &Subject, says: &str) -> Option<String> {
        let objection = audit(&mut self.graph, subject, &self.work.budget())?;
        let point = objection
            .point
            .into_iter()
            .map(|(symbol, value)| (self.graph.name(symbol), value));
        let point: Witness = point.collect();
        let at = if point.is_empty() {
            String::new()
        } else {
            format!("at {} ", witness::in_prose(&point))
        };
        Some(format!(
            "THE AUDIT OBJECTS, which is a fault in apsidal: the prover says {says}, but {at}{}",
            objection.reason
        ))
    }

    fn say(&mut self, prose: impl Into<String>) {
        self.steps.push(ProofStep::Say(prose.into()));
    }

    /// Runs `task` on the region, with a `share` of the work that is left.
    fn algebra<T>(
        &mut self,
        premises: &Premises,
        share: u64,
        mut task: impl FnMut(&mut Algebra<'_>) -> Try<T>,
    ) -> Try<T> {
        let Prover { graph, budget, .. } = self;
        budget.portion(budget.left() / share, || {
            Algebra::run(graph, budget, premises, |algebra| {
                algebra.study(premises.defined())?;
                task(algebra)
            })
        })
    }

    /// Decides both halves of a region, by the sign of `value`. A refutation in either is one of the whole.
    fn by_cases(
        &mut self,
        premises: &Premises,
        value: Id,
        mut decide: impl FnMut(&mut Self, &Premises) -> Try<Finding>,
    ) -> Finding {
        /// A case with a longer name than this is not named in a summary.
        const LONGEST_NAME: usize = 100;
        let tree = self.graph.tree(value);
        let mut whole = Finding::new(
            Verdict::Proved,
            format!("it holds for each sign of `{tree}`"),
        );
        let before = self.steps.len();
        for (half, relation) in premises
            .halves(&mut self.graph, value)
            .iter()
            .zip([">=", "<="])
        {
            let name = format!("`{tree} {relation} 0`");
            self.say(format!("Case {name}."));
            let finding = decide(self, half).unwrap_or_else(Finding::stopped);
            match finding.verdict {
                Verdict::Proved => {}
                Verdict::Refuted => {
                    self.steps.truncate(before);
                    return finding;
                }
                Verdict::Undecided if name.len() > LONGEST_NAME => whole = finding,
                Verdict::Undecided => {
                    whole = Finding::undecided(format!("where {name}, {}", finding.summary))
                }
            }
        }
        whole
    }
}

/// A few short parts of `sides` that a document shows on the way, each with its node.
fn milestones(graph: &Graph, sides: &[Id]) -> Vec<(Expr, Id)> {
    let parts = graph
        .milestones(sides)
        .into_iter()
        .filter(|id| !sides.contains(id))
        .map(|id| (graph.tree(id), id));
    parts
        .filter(|part| (9..160).contains(&part.0.to_string().len()))
        .take(4)
        .collect()
}

/// A form as a tree, unless it is too long to read. Writing it does not change how far a proof gets.
fn written(algebra: &mut Algebra<'_>, form: &Frac) -> Option<Expr> {
    let budget = algebra.budget;
    let tree = budget.aside(WRITING_TICKS, || algebra.tree(form)).ok();
    tree.filter(|tree| tree.to_string().len() < LONGEST_FORM)
}
