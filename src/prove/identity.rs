//! Claims `A = B`: proved if the normal form of A - B is zero, refuted by a point where it is not.

use super::finding::NO_POINT;
use super::subdivide::Cover;
use super::witness::Sampling;
use super::{CASE_DEPTH, Finding, ProofStep, Prover, WRITING_TICKS, milestones, written};
use crate::algebra::premises::Premises;
use crate::algebra::sign::Signs;
use crate::algebra::{Stop, Try};
use crate::audit::Assertion;
use crate::eval::prepare::with_closed_means;
use crate::graph::{Condition, Id};
use crate::paper::Verdict;
use crate::syntax::tree::Expr;

/// Boxes for showing that a case has no point.
const EMPTY_CASE_BOXES: usize = 200;
/// What is left of a difference is quoted up to this length.
const LONGEST_QUOTE: usize = 200;

#[derive(Clone, Copy)]
struct Identity<'a> {
    sides: [Id; 2],
    /// Terms of the sides, whose normal forms a document lists.
    shown: &'a [(Expr, Id)],
    /// The difference with its means in closed form, once that is needed.
    closed: Option<Id>,
}

/// What the algebra made of a difference.
enum Reduced {
    Zero(Vec<ProofStep>),
    /// What is left, and a quantity whose sign might help.
    Left(Option<Expr>, Option<Id>),
}

impl Prover {
    /// Whether the two nodes of the premises are equal.
    pub(super) fn identity(&mut self, premises: &Premises, shown: &[(Expr, Id)]) -> Try<Finding> {
        let example = self
            .example(premises)?
            .ok_or_else(|| Stop::Stuck(NO_POINT.to_owned()))?;
        let sides = [premises.defined()[0], premises.defined()[1]];
        let finding = self.identity_on(
            premises,
            Identity {
                sides,
                shown,
                closed: None,
            },
            0,
        )?;
        if finding.verdict != Verdict::Proved {
            return Ok(finding);
        }
        self.say_example(&example);
        let goals = [sides, [sides[1], sides[0]]].map(|[a, b]| Condition {
            value: self.graph.sub(a, b),
            strict: false,
        });
        Ok(finding.asserting(Assertion::Holds(goals.into()), premises))
    }

    fn identity_on(
        &mut self,
        premises: &Premises,
        identity: Identity<'_>,
        depth: u32,
    ) -> Try<Finding> {
        let sides = identity.sides;
        let difference = self.graph.sub(sides[0], sides[1]);
        let mut search = self.search((difference, Signs::NONZERO), premises)?;
        // Most false claims fail at the first point, but a document shows what is left of them.
        let mut witness = self.sample(&search, Sampling::GLANCE);
        let reduced = if witness.is_none() || self.explain {
            self.reduce(premises, identity)
        } else {
            Ok(Reduced::Left(None, None))
        };
        let (rest, open_sign, stop) = match reduced {
            Ok(Reduced::Zero(steps)) if witness.is_none() => {
                self.steps.extend(steps);
                return Ok(Finding::new(
                    Verdict::Proved,
                    "the difference reduces to zero",
                ));
            }
            Err(Stop::Undefined) if depth > 0 && witness.is_none() => return Ok(self.empty_case()),
            Ok(Reduced::Left(rest, open_sign)) => {
                (rest, open_sign.filter(|_| depth < CASE_DEPTH), None)
            }
            Ok(Reduced::Zero(_)) => (None, None, None),
            Err(stop) => (None, None, Some(stop)),
        };
        let mut closed = identity.closed;
        if witness.is_none() {
            // No quadrature within the budget sees a minute difference, but a mean's closed form does.
            let closed = *closed.get_or_insert_with(|| {
                with_closed_means(&mut self.graph, difference, &self.budget)
            });
            if closed != difference {
                search = self.search((closed, Signs::NONZERO), premises)?;
            }
            let effort = if depth == 0 {
                Sampling::THOROUGH
            } else {
                Sampling::CASE
            };
            witness = self.sample(
                &search,
                if open_sign.is_some() {
                    effort.impatient()
                } else {
                    effort
                },
            );
        }
        if let Some(witness) = witness {
            let difference = Expr::sum([Expr::name("left"), Expr::name("right").negated_if(true)]);
            self.steps
                .extend(rest.map(|rest| ProofStep::Equal(difference, rest)));
            return Ok(self.refuted_at(witness, sides));
        }
        if let Some(value) = open_sign {
            let identity = Identity {
                sides,
                shown: &[],
                closed,
            };
            return Ok(self.by_cases(premises, value, |prover, half| {
                prover.identity_on(half, identity, depth + 1)
            }));
        }
        if let Some(stop) = stop {
            return Err(stop);
        }
        let never = Condition {
            value: self.graph.constant(-1),
            strict: true,
        };
        if depth > 0
            && matches!(
                self.cover(&search, never, EMPTY_CASE_BOXES),
                Cover::Complete(..)
            )
        {
            return Ok(self.empty_case());
        }
        let rest = rest.filter(|rest| rest.to_string().len() < LONGEST_QUOTE);
        let rest = rest.map_or("a long form".to_owned(), |rest| format!("`{rest}`"));
        Ok(Finding::undecided(format!(
            "no witness was found, and the difference reduces to {rest}, which could not be shown to be zero; \
             bounds on the symbols may settle its signs and branches, or more --work find a witness"
        )))
    }

    fn empty_case(&mut self) -> Finding {
        self.say("There is no such point.");
        Finding::new(Verdict::Proved, "")
    }

    fn reduce(
        &mut self,
        premises: &Premises,
        Identity { sides, shown, .. }: Identity<'_>,
    ) -> Try<Reduced> {
        let explain = self.explain;
        self.algebra(premises, 2, |algebra| {
            let (left, right) = (algebra.convert(sides[0])?, algebra.convert(sides[1])?);
            let difference = algebra.ring.sub(&left, &right)?;
            let Some(reason) = algebra.why_zero(&difference)? else {
                return Ok(Reduced::Left(written(algebra, &difference), algebra.open_sign(&difference)?));
            };
            if !explain {
                return Ok(Reduced::Zero(Vec::new()));
            }
            let mut steps = Vec::new();
            for (term, id) in milestones(algebra.graph, &sides).iter().chain(shown) {
                let form = algebra.budget.aside(WRITING_TICKS, || algebra.convert(*id)).ok();
                let form =
                    form.and_then(|form| written(algebra, &form)).filter(|form| form.to_string() != term.to_string());
                steps.extend(form.map(|form| ProofStep::Equal(term.clone(), form)));
            }
            if !steps.is_empty() {
                steps.insert(
                    0,
                    ProofStep::Say(
                        "With the definitions written out, these parts are reduced to normal form first.".to_owned(),
                    ),
                );
            }
            match (written(algebra, &left), written(algebra, &right)) {
                (Some(form), Some(other)) if form.to_string() == other.to_string() => {
                    steps.extend([ProofStep::Say("Both sides have the same normal form:".to_owned()), ProofStep::Show(form)]);
                }
                (Some(left), Some(right)) => steps.extend([
                    ProofStep::Say("The normal forms of the sides are".to_owned()),
                    ProofStep::Equal(Expr::name("left"), left),
                    ProofStep::Equal(Expr::name("right"), right),
                    ProofStep::Say(format!("Their difference is zero, because {reason}.")),
                ]),
                _ => steps.push(ProofStep::Say(format!(
                    "The normal forms are too long to print. Their difference is zero, because {reason}."
                ))),
            }
            Ok(Reduced::Zero(steps))
        })
    }
}
