//! The prover: one file for each kind of claim. Its findings, and the steps to them, are data.

mod identity;
mod inequality;
mod rounds;
mod series;
mod subdivide;
mod taylor;
mod witness;

use rug::Rational;

use crate::algebra::frac::Frac;
use crate::algebra::{Algebra, Stop, Try};
use crate::audit::{Assertion, Subject, audit};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::definitions::Definitions;
use crate::graph::lower::Lowering;
use crate::graph::{Condition, Graph, Id};
use crate::limits::{Budget, Work};
use crate::paper::{Claim, Verdict};
use crate::syntax::tree::{Expr, Kind, Parsed, Statement};

/// Values for symbols, by name.
pub(crate) type Witness = Vec<(String, Rational)>;

/// One step of an argument. In prose, mathematics stands between backticks.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    Say(String),
    Show(Expr),
    Equal(Expr, Expr),
    /// Powers of a variable, with the coefficient of the left side and, if it differs, of the right.
    Coefficients(String, Vec<(Rational, Expr, Option<Expr>)>),
}

/// What was found about a claim.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub(crate) verdict: Verdict,
    /// One or two sentences: the method, the counterexample, or the obstacle.
    pub(crate) summary: String,
    pub(crate) witness: Option<Witness>,
    /// For programs: the parts of a refutation, by name.
    pub(crate) data: Vec<(&'static str, String)>,
    pub(crate) steps: Vec<Step>,
    /// What the verdict asserts, if it rests on more than a witness.
    subject: Option<Subject>,
    /// Whether the audit took a verdict away.
    pub(crate) withdrawn: bool,
}

impl Finding {
    pub(crate) fn new(verdict: Verdict, summary: impl Into<String>) -> Finding {
        Finding {
            verdict,
            summary: summary.into(),
            witness: None,
            data: Vec::new(),
            steps: Vec::new(),
            subject: None,
            withdrawn: false,
        }
    }

    /// Notes what a proof asserts of the points at which `region` holds and the `sides` are defined.
    fn asserting(mut self, assertion: Assertion, region: &[Condition], sides: &[Id]) -> Finding {
        if self.verdict == Verdict::Proved {
            self.subject = Some(Subject {
                assumptions: region.to_vec(),
                defined: sides.to_vec(),
                assertion,
            });
        }
        self
    }

    fn undecided(reason: impl Into<String>) -> Finding {
        Finding::new(Verdict::Undecided, reason)
    }

    fn stopped(stop: Stop) -> Finding {
        Finding::undecided(match stop {
            Stop::OutOfWork | Stop::Restart => {
                "the work limit was reached; --work raises it".to_owned()
            }
            Stop::Undefined => NO_POINT.to_owned(),
            Stop::Stuck(reason) => reason,
        })
    }
}

const NO_POINT: &str =
    "no point was found at which the assumptions hold and both sides are defined";

/// How often a region may be split by the sign of some quantity.
const CASE_DEPTH: u32 = 5;

struct Prover {
    graph: Graph,
    budget: Budget,
    /// Whether to write out normal forms, which only a document needs.
    explain: bool,
    steps: Vec<Step>,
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

fn attempt(claim: &Claim, definitions: &Definitions, work: Work, explain: bool) -> Result<Finding> {
    let Parsed { tree, place } = &claim.statement;
    let mut lowering = Lowering::new(definitions, Graph::default());
    let mut lower = |expr: &Expr| lowering.expression(expr, place, claim.setting);
    let sides: Vec<Id> = tree
        .sides()
        .into_iter()
        .map(&mut lower)
        .collect::<Result<_>>()?;
    // The terms of a short sum are shown one by one, so that a reader can add them up.
    let mut shown = Vec::new();
    for side in tree.sides().into_iter().filter(|_| explain) {
        let terms = if matches!(&side.kind, Kind::Sum(terms) if terms.len() <= 6) {
            side.children()
        } else {
            Vec::new()
        };
        for term in terms
            .into_iter()
            .filter(|term| !definitions.used([*term], &[]).is_empty())
        {
            shown.push((term.clone(), lower(term)?));
        }
    }
    let variable = if let Statement::Series { variable, .. } = tree {
        Some(lower(variable)?)
    } else {
        None
    };
    let mut region = Vec::new();
    for Parsed { tree, place } in &claim.assumptions {
        for chain in tree {
            region.extend(lowering.chain(chain, place, claim.setting)?);
        }
    }
    let links = if let Statement::Compare(chain) = tree {
        lowering.chain(chain, place, claim.setting)?
    } else {
        Vec::new()
    };
    let mut prover = Prover {
        graph: lowering.graph,
        budget: work.budget(),
        explain,
        steps: Vec::new(),
    };
    let finding = match (tree, variable) {
        (
            Statement::Series {
                variable, order, ..
            },
            Some(x),
        ) => {
            if prover.graph.find(variable.as_name().unwrap_or_default()) != Some(x) {
                let error = Error::input(format!(
                    "`{variable}` is not a plain symbol, so there is no expansion in it"
                ));
                return Err(error.at(place.with(variable.span.clone())));
            }
            prover.series([sides[0], sides[1]], x, *order, &region)
        }
        (
            Statement::Rounds {
                value,
                negative,
                printed,
                ..
            },
            _,
        ) => prover.rounds((value, sides[0]), *negative, printed, &region),
        (Statement::Compare(_), _) => prover.inequalities(&sides, &links, &region),
        _ => prover.identity([sides[0], sides[1]], &shown, &region),
    };
    let finding = finding.unwrap_or_else(Finding::stopped);
    let steps = std::mem::take(&mut prover.steps);
    Ok(prover.audited(Finding { steps, ..finding }, work))
}

impl Prover {
    /// The finding, unless the audit objects to it.
    fn audited(&mut self, mut finding: Finding, work: Work) -> Finding {
        let subject = finding.subject.take();
        let Some(objection) =
            subject.and_then(|subject| audit(&mut self.graph, &subject, &work.budget()))
        else {
            return finding;
        };
        let point = objection
            .point
            .into_iter()
            .map(|(symbol, value)| (self.graph.name(symbol), value));
        let point: Witness = point.collect();
        let at = if point.is_empty() {
            String::new()
        } else {
            format!("at {} ", witness::spelt(&point))
        };
        let summary = format!(
            "THE AUDIT OBJECTS, which is a fault in apsidal: the prover says {}, but {at}{}",
            finding.verdict, objection.reason
        );
        Finding {
            withdrawn: true,
            ..Finding::undecided(summary)
        }
    }

    fn say(&mut self, prose: impl Into<String>) {
        self.steps.push(Step::Say(prose.into()));
    }

    /// Runs `task` on the region, with a `share` of the work that is left.
    fn algebra<T>(
        &mut self,
        region: &[Condition],
        defined: &[Id],
        share: u64,
        mut task: impl FnMut(&mut Algebra<'_>) -> Try<T>,
    ) -> Try<T> {
        let Prover { graph, budget, .. } = self;
        budget.portion(budget.left() / share, || {
            Algebra::run(graph, budget, |algebra| {
                algebra
                    .restrict(region, defined)
                    .and_then(|()| task(algebra))
            })
        })
    }

    /// The two halves of a region, by the sign of `value`, each with its name.
    fn cases(&mut self, region: &[Condition], value: Id) -> [(Vec<Condition>, String); 2] {
        let (tree, negated) = (
            self.graph.tree(value),
            self.graph.unary(crate::number::function::Func::Neg, value),
        );
        [(value, ">="), (negated, "<=")].map(|(value, relation)| {
            (
                [
                    region,
                    &[Condition {
                        value,
                        strict: false,
                    }],
                ]
                .concat(),
                format!("`{tree} {relation} 0`"),
            )
        })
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

/// A form as a tree, unless it is too long to read. Writing it costs the claim nothing.
fn written(algebra: &mut Algebra<'_>, form: &Frac) -> Option<Expr> {
    let budget = algebra.budget;
    budget
        .aside(200_000_000, || algebra.tree(form))
        .ok()
        .filter(|tree| tree.to_string().len() < 2000)
}
