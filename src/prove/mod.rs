//! The prover: a file for each kind of claim and each method. Its findings, and the steps to them, are data.

mod cases;
mod chain;
mod claim;
mod components;
mod expanding;
mod expansion;
mod explain;
mod finding;
mod glossary;
mod identity;
mod inequality;
mod instances;
mod model;
mod monotone;
mod obstacle;
mod places;
mod point;
mod problem;
mod rounds;
mod series;
mod several;
mod slope;
mod stages;
pub(crate) mod steps;
mod subdivide;
mod taylor;
mod witness;
mod worst;

#[cfg(test)]
mod tests;

use crate::algebra::frac::Frac;
use crate::algebra::premises::{Citation, Premises};
use crate::algebra::{Algebra, Stop, Try};
use crate::audit::{Subject, audit};
use crate::graph::{Graph, Id};
use crate::limits::{Budget, Work};
use crate::paper::Verdict;
use crate::syntax::tree::{Expr, Kind};
pub(crate) use claim::{Brief, prove};
pub use expansion::Series;
use explain::Wording;
pub(crate) use finding::{Finding, SeriesPoint, Witness};
use problem::{Problem, Question};
use steps::ProofStep;
pub(crate) use witness::in_prose;

/// How often a region may be split by the sign of some quantity.
const CASE_DEPTH: u32 = 5;
/// The audit of one claim ends once it has taken this share of the work, which it is not charged to.
const AUDIT_SHARE: u64 = 15;
/// Ticks from the reserve for writing one form, and the length past which it is not worth reading.
const WRITING_TICKS: u64 = 200_000_000;
const LONGEST_FORM: usize = 2000;
/// Nor is one in a document that has a number of more digits.
const LONGEST_NUMBER: usize = 30;

struct Prover {
    graph: Graph,
    work: Work,
    budget: Budget,
    /// The claims that the link at hand may use.
    citations: Vec<Citation>,
    /// This is set while steps are kept.
    wording: Option<Wording>,
    steps: Vec<ProofStep>,
    /// How many arguments by a derivative the question at hand is inside. Such a question gets less effort.
    nesting: u32,
    /// Whether an expansion has met a step that is not analytic at its point.
    singular: bool,
    /// Ticks that the audit has taken.
    audited: u64,
}

impl Prover {
    fn new(graph: Graph, work: Work) -> Self {
        Prover {
            graph,
            work,
            budget: work.budget(),
            citations: Vec::new(),
            wording: None,
            steps: Vec::new(),
            nesting: 0,
            singular: false,
            audited: 0,
        }
    }

    /// Decides a link. A proof here may be vacuous: the caller finds a point of the region.
    fn solve(&mut self, problem: &Problem) -> Try<Finding> {
        let Problem {
            question,
            sides,
            premises,
            citations,
        } = problem;
        self.citations.clone_from(citations);
        match question {
            Question::Equal => self.identity(premises, *sides),
            Question::Order(relation) => self.inequality(premises, *sides, *relation),
            Question::Series(approach, order) => {
                let claim = series::Agreement {
                    premises,
                    approach: *approach,
                    order,
                };
                self.series_on(claim, 0, &mut Some(Vec::new()))
            }
        }
    }

    /// The finding, unless the audit objects to it.
    fn audited(&mut self, mut finding: Finding) -> Finding {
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
            None => finding,
        }
    }

    /// What the audit has against that which the prover `says`.
    fn objection(&mut self, subject: &Subject, says: &str) -> Option<String> {
        // Of a claim with very many cases or components, only the first are audited.
        let budget =
            Some(self.work.budget()).filter(|budget| self.audited < budget.left() / AUDIT_SHARE)?;
        let objection = audit(&mut self.graph, subject, &budget);
        self.audited += self.work.budget().left() - budget.left();
        let objection = objection?;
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

    /// Keeps a step, if steps are being kept.
    fn step(&mut self, step: ProofStep) {
        self.steps.extend(self.wording.is_some().then_some(step));
    }

    /// A node as a tree, in the paper's names if steps are being kept.
    fn tree(&self, id: Id) -> Expr {
        self.graph.labelled_tree(
            id,
            self.wording.as_ref().map_or(&[], |wording| &wording.labels),
        )
    }

    /// Runs `task` on the region, with a `share` of the work that is left.
    fn algebra<T>(
        &mut self,
        premises: &Premises,
        share: u64,
        mut task: impl FnMut(&mut Algebra<'_>) -> Try<T>,
    ) -> Try<T> {
        let Prover {
            graph,
            budget,
            citations,
            wording,
            ..
        } = self;
        budget.portion(budget.left() / share, || {
            Algebra::run(graph, budget, premises, |algebra| {
                if wording.is_some() {
                    algebra.keep_journal();
                }
                algebra.study(premises.defined())?;
                citations
                    .iter()
                    .try_for_each(|citation| algebra.cite(citation).map(drop))?;
                wording
                    .iter()
                    .try_for_each(|wording| use_names(algebra, wording))?;
                task(algebra)
            })
        })
    }

    /// Runs `task` on a `share` of the work that is left.
    fn sparingly<T>(&mut self, share: u64, task: impl FnOnce(&mut Self) -> T) -> T {
        let held = self.budget.withhold(self.budget.left() / share);
        let result = task(self);
        self.budget.restore(held);
        result
    }
}

/// Has the algebra print by the paper's names, as far as they are defined on its region.
fn use_names(algebra: &mut Algebra<'_>, wording: &Wording) -> Try<()> {
    algebra.label(&wording.labels);
    wording
        .names
        .iter()
        .try_for_each(|&(symbol, value)| match algebra.name(symbol, value) {
            Err(Stop::Stuck(_)) => Ok(()),
            named => named,
        })
}

/// A form as a tree, unless it is too long to read. Writing it does not change how far a proof gets.
fn written(algebra: &mut Algebra<'_>, form: &Frac) -> Option<Expr> {
    written_by(algebra, |algebra| algebra.tree(form))
}

fn written_by(
    algebra: &mut Algebra<'_>,
    write: impl FnOnce(&mut Algebra<'_>) -> Try<Expr>,
) -> Option<Expr> {
    let budget = algebra.budget;
    let tree = budget.aside(WRITING_TICKS, || write(algebra)).ok();
    let is_long = |part: &Expr| matches!(&part.kind, Kind::Number(_, digits) if digits.len() > LONGEST_NUMBER);
    let is_unreadable = |tree: &Expr| {
        tree.find(&is_long).is_some() && tree.find(&|part| part.as_name().is_some()).is_some()
    };
    tree.filter(|tree| {
        tree.to_string().len() < LONGEST_FORM
            && !tree.is_cut_off()
            && !(algebra.is_for_a_reader() && is_unreadable(tree))
    })
}
