//! Claims `A < B`: exact sign reasoning first, then subdivision, then cases.

use rug::Rational;

use super::slope::Wanted;
use super::subdivide::{Boxes, Cover};
use super::witness::{Sampling, Search};
use super::{CASE_DEPTH, Finding, ProofStep, Prover, written_by};
use crate::algebra::premises::Premises;
use crate::algebra::sign::Signs;
use crate::algebra::split::Split;
use crate::algebra::{Stop, Try};
use crate::audit::Assertion;
use crate::enclose::program::Program;
use crate::eval::certify::{Against, certify};
use crate::graph::{Condition, Id};
use crate::number::rounding::Rounding;
use crate::paper::Verdict;
use crate::syntax::tree::Relation;

/// The share of the work for sign reasoning.
const SIGN_SHARE: u64 = 4;

/// Two sides, and the condition on their difference.
#[derive(Clone, Copy)]
struct Ordered {
    goal: Condition,
    pair: [Id; 2],
    /// The signs that the first less the second must not have.
    failing: Signs,
}

/// What the algebra made of a difference.
#[derive(Default)]
struct Signed {
    holds: bool,
    steps: Vec<ProofStep>,
    /// A node without poles that has the sign of the difference.
    numerator: Option<Id>,
    /// A node with that sign and without one of its roots, angles or logarithms.
    inverted: Option<Id>,
    split: Option<Split>,
    opaque: Vec<Id>,
}

impl Prover {
    pub(super) fn inequality(
        &mut self,
        premises: &Premises,
        pair: [Id; 2],
        relation: Relation,
    ) -> Try<Finding> {
        let large = usize::from(relation.less);
        let goal = Condition {
            value: self.graph.sub(pair[large], pair[1 - large]),
            strict: relation.strict,
        };
        let failing = Signs::positive(!goal.strict);
        let ordered = Ordered {
            goal,
            pair,
            failing: if relation.less {
                failing
            } else {
                failing.neg()
            },
        };
        let finding = self.link(premises, ordered, 0)?;
        Ok(match finding.verdict {
            Verdict::Proved => finding.asserting(Assertion::Holds(vec![goal]), premises),
            Verdict::Refuted | Verdict::Undecided => finding,
        })
    }

    /// Whether a condition holds on a region, which may be empty.
    pub(super) fn is_positive_on(&mut self, premises: &Premises, goal: Condition) -> Try<Finding> {
        let (pair, failing) = (
            [goal.value, self.graph.constant(0)],
            Signs::positive(!goal.strict).neg(),
        );
        self.link(
            premises,
            Ordered {
                goal,
                pair,
                failing,
            },
            1,
        )
    }

    fn link(&mut self, premises: &Premises, link: Ordered, depth: u32) -> Try<Finding> {
        let Ordered {
            goal,
            pair,
            failing,
        } = link;
        let search = self.search((goal.value, Signs::positive(!goal.strict).neg()), premises)?;
        let effort = if search.region.symbols.is_empty() {
            Sampling::CASE
        } else {
            Sampling::FIRST
        };
        if let Some(witness) = self.sample(&search, effort) {
            return Ok(self.refuted_at_worst(&search, witness, goal, pair));
        }
        if let Some(finding) = self
            .constant_link(goal)
            .or_else(|| self.by_monotony(premises, goal))
        {
            return Ok(finding);
        }
        let is_error_bound = self.is_error_bound(goal);
        let signed = match self.sign_link(
            premises,
            goal,
            if is_error_bound {
                4 * SIGN_SHARE
            } else {
                SIGN_SHARE
            },
        ) {
            Err(Stop::Undefined) if depth > 0 => Signed {
                holds: true,
                steps: vec![ProofStep::EmptyCase],
                ..Signed::default()
            },
            signed => signed.unwrap_or_default(),
        };
        if signed.holds {
            signed.steps.into_iter().for_each(|step| self.step(step));
            return Ok(Finding::new(Verdict::Proved, "by exact sign reasoning"));
        }
        let numerator = signed.numerator.map(|value| Condition { value, ..goal });
        let goals: Vec<Condition> = [goal].into_iter().chain(numerator).collect();
        let first = if is_error_bound {
            Boxes::ALL
        } else {
            Boxes::FEW
        };
        let one_turn = self.within_periods(premises);
        let is_periodic = one_turn.assumptions().len() > premises.assumptions().len();
        let search = if is_periodic {
            self.search((goal.value, Signs::positive(!goal.strict).neg()), &one_turn)?
        } else {
            search
        };
        let by_boxes = |prover: &mut Self, boxes| -> Result<Finding, Vec<Rational>> {
            let finding = prover.by_boxes(&search, pair, &goals, boxes)?;
            if is_periodic && finding.verdict == Verdict::Proved {
                prover.step(ProofStep::Remark(
                    "A symbol that only turns sines and cosines is taken over one period."
                        .to_owned(),
                ));
            }
            Ok(finding)
        };
        let hard = match by_boxes(self, first) {
            Ok(finding) => return Ok(finding),
            Err(hard) => hard,
        };
        if let Some(witness) = (self.nesting == 0)
            .then(|| self.sample(&search, Sampling::THOROUGH))
            .flatten()
        {
            return Ok(self.refuted_at_worst(&search, witness, goal, pair));
        }
        let tight = self.tight_places(&search, goal.value, &hard);
        if let Some(finding) = self.at_special_points(&search, premises, (pair, failing), &tight) {
            return Ok(finding);
        }
        if let Some(value) = signed.inverted.filter(|_| depth < CASE_DEPTH)
            && let Some(finding) = self.by_inverse(premises, Condition { value, ..goal }, depth)
        {
            return Ok(finding);
        }
        let start = self.steps.len();
        if let Some(split) = signed.split.filter(|_| depth < CASE_DEPTH) {
            let finding = self.by_cases(premises, split, |prover, case| {
                let (pair, [value, _]) = (
                    prover.sides_in(case, pair)?,
                    prover.sides_in(case, [goal.value; 2])?,
                );
                prover.link(
                    &case.premises,
                    Ordered {
                        goal: Condition { value, ..goal },
                        pair,
                        failing,
                    },
                    depth + 1,
                )
            })?;
            if finding.verdict != Verdict::Undecided {
                return Ok(finding);
            }
            self.steps.truncate(start);
        }
        let hints: Vec<(Id, Id)> = tight
            .iter()
            .map(|&(index, place)| (search.region.symbols[index], place))
            .collect();
        let wanted = Wanted::Positive {
            strict: goal.strict,
        };
        if let Some(finding) = self
            .by_clearing(premises, goal)
            .or_else(|| self.by_slope(premises, goal.value, wanted, &hints))
        {
            return Ok(finding);
        }
        let last = if self.nesting == 0 {
            by_boxes(self, Boxes::MANY)
        } else {
            Err(hard)
        };
        Ok(last.unwrap_or_else(|hard| self.open_inequality(&search, goal, hard, &signed.opaque)))
    }

    /// The proof of an inequality about an inverse function, from the `goal` that is left without it.
    fn by_inverse(&mut self, premises: &Premises, goal: Condition, depth: u32) -> Option<Finding> {
        let (region, wording) = (premises.defining(goal.value), self.wording.take());
        let (pair, failing) = (
            [goal.value, self.graph.constant(0)],
            Signs::positive(!goal.strict).neg(),
        );
        let finding = self.sparingly(2, |prover| {
            prover.link(
                &region,
                Ordered {
                    goal,
                    pair,
                    failing,
                },
                depth + 1,
            )
        });
        self.wording = wording;
        finding
            .ok()
            .filter(|finding| finding.verdict == Verdict::Proved)?;
        self.step(ProofStep::Remark("One side is the inverse of a monotone function. With that function taken of both sides, the inequality is proved in turn.".to_owned()));
        Some(Finding::new(
            Verdict::Proved,
            "by a monotone function of both sides",
        ))
    }

    /// The part of a region in which each symbol that has no bound, and only turns waves, makes one period.
    fn within_periods(&mut self, premises: &Premises) -> Premises {
        let assumed = premises
            .assumptions()
            .iter()
            .map(|assumption| assumption.value);
        let one = self.graph.constant(1);
        let whole = self.graph.given(
            one,
            &assumed
                .chain(premises.defined().iter().copied())
                .collect::<Vec<_>>(),
        );
        let mut bounds = Vec::new();
        for x in self.graph.free(whole).to_vec() {
            if let Some(turns) = self.graph.period(whole, x) {
                let pi = self.graph.pi();
                let half = self.graph.scale(pi, turns);
                bounds.extend(
                    [self.graph.add(half, x), self.graph.sub(half, x)].map(|value| Condition {
                        value,
                        strict: false,
                    }),
                );
            }
        }
        premises.assuming(&bounds)
    }

    /// The proof of a link that has no symbols.
    fn constant_link(&mut self, goal: Condition) -> Option<Finding> {
        if !self.graph.free(goal.value).is_empty() {
            return None;
        }
        let program = Program::compile(&self.graph, &[goal.value], &[]);
        let sign = certify(
            &self.graph,
            &program,
            &[],
            &Against(Rational::new()),
            &self.budget,
        )
        .ok()?;
        if !Signs::of(sign).within(Signs::positive(goal.strict)) {
            return None;
        }
        let value = self.at(goal.value, &Vec::new(), &Rounding::Digits(6));
        let value = value.map_or(sign_name(goal).to_owned(), |value| format!("`{value}`"));
        self.step(ProofStep::Margin(value.clone()));
        Some(Finding::new(
            Verdict::Proved,
            format!("the difference is {value}"),
        ))
    }

    /// Subdivides for the difference itself, and then for its numerator. It fails with the last point that was tried.
    fn by_boxes(
        &mut self,
        search: &Search,
        pair: [Id; 2],
        goals: &[Condition],
        boxes: Boxes,
    ) -> Result<Finding, Vec<Rational>> {
        let mut hard = Vec::new();
        for (index, &goal) in goals.iter().enumerate() {
            match self.subdivide(search, goal, boxes) {
                Cover::Found(point) => {
                    return Ok(self.refuted_at_worst(
                        search,
                        self.named(search, point),
                        goals[0],
                        pair,
                    ));
                }
                Cover::Unfinished(point) if !point.is_empty() => hard = point,
                Cover::Unfinished(_) => {}
                Cover::Complete(mut coverage) => {
                    let count = coverage.count();
                    let boxes = if count == 1 {
                        "1 box".to_owned()
                    } else {
                        format!("{count} boxes")
                    };
                    coverage.numerator = (index > 0).then(|| self.tree(goal.value));
                    self.step(ProofStep::Boxes(coverage));
                    return Ok(Finding::new(
                        Verdict::Proved,
                        format!("by enclosures on {boxes}"),
                    ));
                }
            }
        }
        Err(hard)
    }

    fn sign_link(&mut self, premises: &Premises, goal: Condition, share: u64) -> Try<Signed> {
        let explain = self.wording.is_some();
        self.algebra(premises, share, |algebra| {
            let difference = algebra.convert(goal.value)?;
            let holds = algebra
                .thorough_signs(&difference)?
                .within(Signs::positive(goal.strict))
                || (!goal.strict && algebra.is_zero(&difference)?);
            if holds {
                let mut steps = Vec::new();
                if explain {
                    steps.extend(algebra.workings()?.into_iter().map(ProofStep::Algebra));
                    let factors = written_by(algebra, |algebra| algebra.factored(&difference));
                    steps.push(ProofStep::Factors(
                        factors,
                        algebra.account_for(&difference)?,
                    ));
                }
                return Ok(Signed {
                    holds,
                    steps,
                    ..Signed::default()
                });
            }
            let below = algebra.thorough_signs(&difference.over_denominator())?;
            let numerator =
                difference
                    .numerator()
                    .scaled(if below == Signs::NEGATIVE { -1 } else { 1 });
            let numerator = below
                .is_strict()
                .then(|| algebra.node(&numerator))
                .transpose()?;
            Ok(Signed {
                numerator,
                inverted: algebra.without_inverse(&difference)?,
                split: algebra.open_split(&difference)?,
                opaque: algebra.opaque_parts(&difference),
                ..Signed::default()
            })
        })
    }
}

fn sign_name(goal: Condition) -> &'static str {
    if goal.strict {
        "positive"
    } else {
        "nonnegative"
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prove::tests::{CONTRADICTION, prover_on};

    #[test]
    fn a_link_holds_in_an_empty_case() {
        let (mut prover, premises) = prover_on(CONTRADICTION, &["x", "1"]);
        let pair: [Id; 2] = premises.defined().try_into().unwrap();
        let goal = Condition {
            value: prover.graph.sub(pair[0], pair[1]),
            strict: true,
        };
        let finding = prover.is_positive_on(&premises, goal).unwrap();
        assert_eq!(finding.verdict, Verdict::Proved);
    }
}
