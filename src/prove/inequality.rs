//! Claims `A < B`: exact sign reasoning first, then subdivision, then cases.

use rug::Rational;

use super::subdivide::Cover;
use super::witness::{Sampling, Search, in_prose};
use super::{CASE_DEPTH, Finding, ProofStep, Prover, written_by};
use crate::algebra::premises::Premises;
use crate::algebra::sign::Signs;
use crate::algebra::{Stop, Try};
use crate::audit::Assertion;
use crate::enclose::program::Program;
use crate::eval::certify::{Against, certify};
use crate::graph::{Condition, Id};
use crate::number::rounding::Rounding;
use crate::paper::Verdict;
use crate::syntax::tree::Relation;

/// Boxes for a first try, before cases are, and for the last.
const FEW_BOXES: usize = 400;
const MANY_BOXES: usize = 200_000;
/// The place where subdivision ended is named if that takes no more characters than this.
const LONGEST_PLACE: usize = 300;

/// Two sides, and the condition on their difference.
#[derive(Clone, Copy)]
struct Ordered {
    goal: Condition,
    pair: [Id; 2],
}

/// What the algebra made of a difference.
#[derive(Default)]
struct Signed {
    holds: bool,
    steps: Vec<ProofStep>,
    /// A node without poles that has the sign of the difference.
    numerator: Option<Id>,
    /// A quantity whose sign might help.
    open_sign: Option<Id>,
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
        let finding = self.link(premises, Ordered { goal, pair }, 0)?;
        Ok(match finding.verdict {
            Verdict::Proved => finding.asserting(Assertion::Holds(vec![goal]), premises),
            Verdict::Refuted | Verdict::Undecided => finding,
        })
    }

    fn link(&mut self, premises: &Premises, link: Ordered, depth: u32) -> Try<Finding> {
        let Ordered { goal, pair } = link;
        let search = self.search((goal.value, Signs::positive(!goal.strict).neg()), premises)?;
        let effort = if search.region.symbols.is_empty() {
            Sampling::CASE
        } else {
            Sampling::FIRST
        };
        if let Some(witness) = self.sample(&search, effort) {
            return Ok(self.refuted_at(witness, pair));
        }
        if let Some(finding) = self
            .constant_link(goal)
            .or_else(|| self.by_monotony(premises, goal))
        {
            return Ok(finding);
        }
        let signed = match self.sign_link(premises, goal) {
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
        let mut finding = self.by_boxes(&search, pair, &goals, FEW_BOXES);
        if finding.verdict != Verdict::Undecided {
            return Ok(finding);
        }
        if let Some(witness) = self.sample(&search, Sampling::THOROUGH) {
            return Ok(self.refuted_at(witness, pair));
        }
        if let Some(value) = signed.open_sign.filter(|_| depth < CASE_DEPTH) {
            finding = self.by_cases(premises, value, |prover, half| {
                prover.link(half, link, depth + 1)
            });
        }
        if finding.verdict == Verdict::Undecided {
            finding = self.by_boxes(&search, pair, &goals, MANY_BOXES);
        }
        Ok(finding)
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

    /// Subdivides for the difference itself, and then for its numerator.
    fn by_boxes(
        &mut self,
        search: &Search,
        pair: [Id; 2],
        goals: &[Condition],
        boxes: usize,
    ) -> Finding {
        let mut near = String::new();
        for (index, &goal) in goals.iter().enumerate() {
            match self.cover(search, goal, boxes) {
                Cover::Found(witness) => return self.refuted_at(witness, pair),
                Cover::Unfinished(point) if !point.is_empty() => {
                    near = format!(" near {}", in_prose(&point))
                }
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
                    return Finding::new(Verdict::Proved, format!("by enclosures on {boxes}"));
                }
            }
        }
        let near = if near.len() > LONGEST_PLACE {
            ""
        } else {
            &near
        };
        Finding::undecided(format!(
            "neither sign reasoning nor subdivision settled it{near}; it may be tight there, or need bounds on its symbols or more --work"
        ))
    }

    fn sign_link(&mut self, premises: &Premises, goal: Condition) -> Try<Signed> {
        let explain = self.wording.is_some();
        self.algebra(premises, 4, |algebra| {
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
                open_sign: algebra.open_sign(&difference)?,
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
        let finding = prover.link(&premises, Ordered { goal, pair }, 1).unwrap();
        assert_eq!(finding.verdict, Verdict::Proved);
    }
}
