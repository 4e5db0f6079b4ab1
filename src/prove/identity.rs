//! Claims `A = B`: proved if the normal form of A - B is zero, refuted by a point where it is not.

use super::{CASE_DEPTH, Finding, NO_POINT, Prover, Step, milestones, written};
use crate::algebra::sign::Signs;
use crate::algebra::{Stop, Try};
use crate::audit::Assertion;
use crate::eval::prepare::with_closed_means;
use crate::graph::{Condition, Id};
use crate::paper::Verdict;
use crate::syntax::tree::Expr;

/// What the algebra made of a difference.
enum Reduced {
    Zero(Vec<Step>),
    /// What is left, and a quantity whose sign might help.
    Left(Option<Expr>, Option<Id>),
}

impl Prover {
    /// `shown` are terms of the sides, whose normal forms a document lists.
    pub(super) fn identity(
        &mut self,
        sides: [Id; 2],
        shown: &[(Expr, Id)],
        region: &[Condition],
    ) -> Try<Finding> {
        let inhabitant = self
            .inhabitant(region, &sides)?
            .ok_or_else(|| Stop::Stuck(NO_POINT.to_owned()))?;
        let finding = self.identity_on(sides, shown, region, 0)?;
        if finding.verdict == Verdict::Proved {
            self.say_inhabited(&inhabitant);
        }
        let goals = [sides, [sides[1], sides[0]]].map(|[a, b]| Condition {
            value: self.graph.sub(a, b),
            strict: false,
        });
        Ok(finding.asserting(Assertion::Holds(goals.into()), region, &sides))
    }

    fn identity_on(
        &mut self,
        sides: [Id; 2],
        shown: &[(Expr, Id)],
        region: &[Condition],
        depth: u32,
    ) -> Try<Finding> {
        let difference = self.graph.sub(sides[0], sides[1]);
        let quest = self.quest((difference, Signs::NONZERO), region, &[])?;
        // Most false claims fail at the first point, but a document shows what is left of them.
        let witness = self.sample(&quest, 2, 0);
        let reduced = if witness.is_none() || self.explain {
            self.reduce(sides, shown, region)
        } else {
            Ok(Reduced::Left(None, None))
        };
        let (rest, doubt, stop) = match reduced {
            Ok(Reduced::Zero(steps)) if witness.is_none() => {
                self.steps.extend(steps);
                return Ok(Finding::new(
                    Verdict::Proved,
                    "the difference reduces to zero",
                ));
            }
            Err(Stop::Undefined) if depth > 0 && witness.is_none() => {
                self.say("There is no such point.");
                return Ok(Finding::new(Verdict::Proved, ""));
            }
            Ok(Reduced::Left(rest, doubt)) => (rest, doubt.filter(|_| depth < CASE_DEPTH), None),
            Ok(Reduced::Zero(_)) => (None, None, None),
            Err(stop) => (None, None, Some(stop)),
        };
        // No quadrature within the budget sees a minute difference, but a mean's closed form does.
        let closed = if witness.is_none() {
            with_closed_means(&mut self.graph, difference)
        } else {
            difference
        };
        let quest = if closed == difference {
            quest
        } else {
            self.quest((closed, Signs::NONZERO), region, &[])?
        };
        let witness = witness.or_else(|| {
            self.sample(
                &quest,
                if depth == 0 { 200 } else { 40 },
                if doubt.is_some() { 0 } else { 4 },
            )
        });
        if let Some(witness) = witness {
            self.steps.extend(rest.map(|rest| {
                Step::Equal(
                    Expr::sum([Expr::name("left"), Expr::name("right").negated_if(true)]),
                    rest,
                )
            }));
            return Ok(self.refuted_at(witness, sides));
        }
        if let Some(doubt) = doubt {
            return self.by_cases(region, doubt, |prover, region| {
                prover.identity_on(sides, &[], region, depth + 1)
            });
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
                self.cover(&quest, never, region, 200),
                super::subdivide::Cover::Complete(..)
            )
        {
            self.say("There is no such point.");
            return Ok(Finding::new(Verdict::Proved, ""));
        }
        let rest = rest
            .filter(|rest| rest.to_string().len() < 200)
            .map_or("a long form".to_owned(), |rest| format!("`{rest}`"));
        Ok(Finding::undecided(format!(
            "no witness was found, and the difference reduces to {rest}, which could not be shown to be zero; \
             bounds on the symbols may settle its signs and branches, or more --work find a witness"
        )))
    }

    /// Decides both halves of a region. A refutation in either is one of the whole.
    pub(super) fn by_cases(
        &mut self,
        region: &[Condition],
        doubt: Id,
        decide: impl Fn(&mut Self, &[Condition]) -> Try<Finding>,
    ) -> Try<Finding> {
        let mut whole = Finding::new(
            Verdict::Proved,
            format!("it holds for each sign of `{}`", self.graph.tree(doubt)),
        );
        let before = self.steps.len();
        for (half, name) in self.cases(region, doubt) {
            self.say(format!("Case {name}."));
            let finding = decide(self, &half).unwrap_or_else(Finding::stopped);
            match finding.verdict {
                Verdict::Proved => {}
                Verdict::Refuted => {
                    self.steps.truncate(before);
                    return Ok(finding);
                }
                Verdict::Undecided if name.len() > 100 => whole = finding,
                Verdict::Undecided => {
                    whole = Finding::undecided(format!("where {name}, {}", finding.summary))
                }
            }
        }
        Ok(whole)
    }

    fn reduce(
        &mut self,
        sides: [Id; 2],
        shown: &[(Expr, Id)],
        region: &[Condition],
    ) -> Try<Reduced> {
        let explain = self.explain;
        self.algebra(region, &sides, 2, |algebra| {
            let (left, right) = (algebra.convert(sides[0])?, algebra.convert(sides[1])?);
            let difference = algebra.sub(&left, &right)?;
            let Some(reason) = algebra.why_zero(&difference)? else {
                return Ok(Reduced::Left(written(algebra, &difference), algebra.doubt(&difference)?));
            };
            if !explain {
                return Ok(Reduced::Zero(Vec::new()));
            }
            let mut steps = Vec::new();
            for (term, id) in milestones(algebra.graph, &sides).iter().chain(shown) {
                let form = algebra.budget.aside(200_000_000, || algebra.convert(*id)).ok();
                let form =
                    form.and_then(|form| written(algebra, &form)).filter(|form| form.to_string() != term.to_string());
                steps.extend(form.map(|form| Step::Equal(term.clone(), form)));
            }
            if !steps.is_empty() {
                steps.insert(
                    0,
                    Step::Say(
                        "With the definitions written out, these parts are reduced to normal form first.".to_owned(),
                    ),
                );
            }
            match (written(algebra, &left), written(algebra, &right)) {
                (Some(form), Some(other)) if form.to_string() == other.to_string() => {
                    steps.extend([Step::Say("Both sides have the same normal form:".to_owned()), Step::Show(form)]);
                }
                (Some(left), Some(right)) => steps.extend([
                    Step::Say("The normal forms of the sides are".to_owned()),
                    Step::Equal(Expr::name("left"), left),
                    Step::Equal(Expr::name("right"), right),
                    Step::Say(format!("Their difference is zero, because {reason}.")),
                ]),
                _ => steps.push(Step::Say(format!(
                    "The normal forms are too long to print. Their difference is zero, because {reason}."
                ))),
            }
            Ok(Reduced::Zero(steps))
        })
    }
}
