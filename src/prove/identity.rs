//! Claims `A = B`: proved if the normal form of A - B is zero, refuted by a point where it is not.

use super::obstacle::Leftover;
use super::slope::Wanted;
use super::subdivide::Cover;
use super::witness::Sampling;
use super::{CASE_DEPTH, Finding, ProofStep, Prover, written, written_by};
use crate::algebra::frac::Frac;
use crate::algebra::premises::Premises;
use crate::algebra::sign::Signs;
use crate::algebra::{Algebra, Stop, Try};
use crate::audit::Assertion;
use crate::eval::prepare::with_closed_means;
use crate::graph::{Condition, Id};
use crate::paper::Verdict;
use crate::syntax::tree::Expr;

/// The share of the work for the first points, which may be dear if there are integrals.
const GLANCE_SHARE: u64 = 4;
/// Boxes for showing that a case has no point.
const EMPTY_CASE_BOXES: usize = 200;

#[derive(Clone, Copy)]
struct Identity {
    sides: [Id; 2],
    /// The difference with its means in closed form, once that is needed.
    closed: Option<Id>,
}

/// What the algebra made of a difference.
enum Reduced {
    Zero(Vec<ProofStep>),
    Left(Leftover),
}

impl Prover {
    pub(super) fn identity(&mut self, premises: &Premises, sides: [Id; 2]) -> Try<Finding> {
        let finding = self.identity_on(
            premises,
            Identity {
                sides,
                closed: None,
            },
            0,
        )?;
        if finding.verdict != Verdict::Proved {
            return Ok(finding);
        }
        let goals = [sides, [sides[1], sides[0]]].map(|[a, b]| Condition {
            value: self.graph.sub(a, b),
            strict: false,
        });
        Ok(finding.asserting(Assertion::Holds(goals.into()), premises))
    }

    /// Whether a node vanishes on a region, which may be empty.
    pub(super) fn vanishes_on(&mut self, premises: &Premises, value: Id) -> Try<Finding> {
        let sides = [value, self.graph.constant(0)];
        self.identity_on(
            premises,
            Identity {
                sides,
                closed: None,
            },
            1,
        )
    }

    fn identity_on(&mut self, premises: &Premises, identity: Identity, depth: u32) -> Try<Finding> {
        let sides = identity.sides;
        let difference = self.graph.sub(sides[0], sides[1]);
        let mut search = self.search((difference, Signs::NONZERO), premises)?;
        // Most false claims fail at the first point, but a document shows what is left of them.
        let mut witness = self.sparingly(GLANCE_SHARE, |prover| {
            prover.sample(&search, Sampling::GLANCE)
        });
        let is_wanted = witness.is_none() || self.wording.is_some();
        let mut left = match is_wanted.then(|| self.reduce(premises, sides)) {
            Some(Ok(Reduced::Zero(steps))) if witness.is_none() => {
                self.steps.extend(steps);
                return Ok(Finding::new(
                    Verdict::Proved,
                    "the difference reduces to zero",
                ));
            }
            Some(Err(Stop::Undefined)) if depth > 0 && witness.is_none() => {
                return Ok(self.empty_case());
            }
            Some(Ok(Reduced::Left(left))) => left,
            Some(Ok(Reduced::Zero(_))) | None => Leftover::default(),
            Some(Err(stop)) => Leftover {
                stop: Some(stop),
                ..Leftover::default()
            },
        };
        let (mut closed, split) = (identity.closed, left.split.filter(|_| depth < CASE_DEPTH));
        if witness.is_none() && self.nesting == 0 {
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
            let effort = if split.is_some() {
                effort.impatient()
            } else {
                effort
            };
            witness = self.sparingly(2, |prover| prover.sample(&search, effort));
        }
        if let Some(witness) = witness {
            self.step(ProofStep::Difference(left.form.take(), None));
            return Ok(self.refuted_at(witness, sides));
        }
        let start = self.steps.len();
        let mut in_cases = None;
        if let Some(split) = split {
            let finding = self.by_cases(premises, split, |prover, case| {
                let identity = Identity {
                    sides: prover.sides_in(case, sides)?,
                    closed: closed.filter(|_| case.pairs.is_empty()),
                };
                prover.identity_on(&case.premises, identity, depth + 1)
            })?;
            if finding.verdict != Verdict::Undecided {
                return Ok(finding);
            }
            self.steps.truncate(start);
            in_cases = Some(finding);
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
        if let Some(finding) = self.by_slope(premises, difference, Wanted::Zero, &[]) {
            return Ok(finding);
        }
        if let Some(finding) =
            self.at_special_points(&search, premises, (sides, Signs::NONZERO), &[])
        {
            return Ok(finding);
        }
        Ok(in_cases.unwrap_or_else(|| self.open_identity(&search, sides, left)))
    }

    fn empty_case(&mut self) -> Finding {
        self.step(ProofStep::EmptyCase);
        Finding::new(Verdict::Proved, "")
    }

    fn reduce(&mut self, premises: &Premises, sides: [Id; 2]) -> Try<Reduced> {
        let texts = self.wording.as_ref().map(|wording| wording.sides.clone());
        self.algebra(premises, 2, |algebra| {
            let forms = [algebra.convert(sides[0])?, algebra.convert(sides[1])?];
            let difference = algebra.ring.sub(&forms[0], &forms[1])?;
            let Some(reason) = algebra.why_zero(&difference)? else {
                let (form, opaque) = (
                    written(algebra, &difference),
                    algebra.opaque_parts(&difference),
                );
                return Ok(Reduced::Left(Leftover {
                    form,
                    opaque,
                    split: algebra.open_split(&difference)?,
                    stop: None,
                }));
            };
            let Some(texts) = &texts else {
                return Ok(Reduced::Zero(Vec::new()));
            };
            let mut steps: Vec<ProofStep> = algebra
                .workings()?
                .into_iter()
                .map(ProofStep::Algebra)
                .collect();
            let meeting = if difference.is_zero() {
                meeting(algebra, &forms, texts)?
            } else {
                None
            };
            steps.push(meeting.unwrap_or_else(|| {
                let rest = written(algebra, &difference).filter(|_| !difference.is_zero());
                ProofStep::Difference(rest, Some(reason))
            }));
            Ok(Reduced::Zero(steps))
        })
    }
}

/// The form in which two equal sides meet, which are written as `texts`.
fn meeting(
    algebra: &mut Algebra<'_>,
    [left, right]: &[Frac; 2],
    texts: &[String; 2],
) -> Try<Option<ProofStep>> {
    let [tidy_left, tidy_right] = [algebra.ring.tidy(left)?, algebra.ring.tidy(right)?];
    if tidy_left != tidy_right {
        let [multiplier, product] = algebra.cleared(&tidy_left, &tidy_right)?;
        let multiplier = written_by(algebra, |algebra| algebra.factored(&multiplier));
        return Ok(multiplier
            .zip(written(algebra, &product))
            .map(|(by, to)| ProofStep::Cleared(by, to)));
    }
    // A form that only repeats a side says nothing, so the names in it are opened.
    let is_news = |form: &Expr| !texts.contains(&form.to_string());
    let Some(named) = written(algebra, left) else {
        return Ok(None);
    };
    let length = |form: &Expr| form.to_string().len();
    let product = written_by(algebra, |algebra| algebra.factored(left));
    let named = product
        .filter(|product| 4 * length(product) < 3 * length(&named))
        .unwrap_or(named);
    let form = Some(named)
        .filter(|form| {
            texts
                .iter()
                .all(|text| names_in(text) != names_in(&form.to_string()))
        })
        .or_else(|| written_by(algebra, |algebra| algebra.unnamed_tree(left)));
    Ok(Some(ProofStep::BothSides(form.filter(is_news))))
}

/// The names in the text of a formula, each as often as it occurs.
fn names_in(text: &str) -> Vec<&str> {
    let words = text.split(|c: char| !(c.is_alphanumeric() || c == '_'));
    let mut names: Vec<&str> = words
        .filter(|word| word.starts_with(char::is_alphabetic))
        .collect();
    names.sort_unstable();
    names
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prove::tests::{CONTRADICTION, prover_on};

    #[test]
    fn an_empty_case_holds_but_an_empty_region_proves_nothing() {
        let verdicts = [1, 0].map(|depth| {
            let (mut prover, premises) = prover_on(CONTRADICTION, &["x", "1"]);
            let identity = Identity {
                sides: premises.defined().try_into().unwrap(),

                closed: None,
            };
            let finding = prover.identity_on(&premises, identity, depth);
            finding.map(|finding| finding.verdict)
        });
        assert_eq!(verdicts, [Ok(Verdict::Proved), Ok(Verdict::Undecided)]);
    }
}
