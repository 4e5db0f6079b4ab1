//! Claims `A < B`: exact sign reasoning first, then subdivision, then cases.

use rug::Rational;

use super::finding::NO_POINT;
use super::subdivide::Cover;
use super::witness::{Sampling, Search, in_prose};
use super::{CASE_DEPTH, Finding, ProofStep, Prover, written};
use crate::algebra::premises::Premises;
use crate::algebra::sign::Signs;
use crate::algebra::{Stop, Try};
use crate::audit::Assertion;
use crate::enclose::program::Program;
use crate::eval::certify::{Against, certify};
use crate::graph::{Condition, Id};
use crate::number::rounding::Rounding;
use crate::paper::Verdict;
use crate::syntax::tree::Expr;

/// Boxes for a first try, before cases are, and for the last.
const FEW_BOXES: usize = 400;
const MANY_BOXES: usize = 200_000;
/// The place where subdivision ended is named if that takes no more characters than this.
const LONGEST_PLACE: usize = 300;

/// One link of a chain.
#[derive(Clone, Copy)]
struct Link {
    goal: Condition,
    pair: [Id; 2],
}

/// What the algebra made of a difference.
#[derive(Default)]
struct Signed {
    holds: bool,
    form: Option<Expr>,
    /// A node without poles that has the sign of the difference.
    numerator: Option<Id>,
    /// A quantity whose sign might help.
    open_sign: Option<Id>,
}

impl Prover {
    /// Each of `goals` compares two neighbours among `sides`.
    pub(super) fn inequalities(
        &mut self,
        premises: &Premises,
        sides: &[Id],
        goals: &[Condition],
    ) -> Try<Finding> {
        let example = self
            .example(premises)?
            .ok_or_else(|| Stop::Stuck(NO_POINT.to_owned()))?;
        let is_chain = goals.len() > 1;
        let mut findings = Vec::new();
        for (index, (&goal, pair)) in goals.iter().zip(sides.windows(2)).enumerate() {
            if is_chain {
                self.say(format!("Link {} of the chain.", index + 1));
            }
            let link = Link {
                goal,
                pair: [pair[0], pair[1]],
            };
            let mut finding = match self.link(premises, link, 0) {
                Err(Stop::OutOfWork) => return Err(Stop::OutOfWork),
                finding => finding.unwrap_or_else(Finding::stopped),
            };
            if finding.verdict == Verdict::Refuted {
                if is_chain {
                    finding.summary = format!("link {} fails: {}", index + 1, finding.summary);
                }
                return Ok(finding);
            }
            findings.push(finding);
        }
        if let Some(open) = findings
            .iter()
            .position(|finding| finding.verdict == Verdict::Undecided)
        {
            return Ok(findings.swap_remove(open));
        }
        self.say_example(&example);
        Ok(findings
            .swap_remove(0)
            .asserting(Assertion::Holds(goals.to_vec()), premises))
    }

    fn link(&mut self, premises: &Premises, link: Link, depth: u32) -> Try<Finding> {
        let Link { goal, pair } = link;
        let search = self.search((goal.value, Signs::positive(!goal.strict).neg()), premises)?;
        let effort = if search.region.symbols.is_empty() {
            Sampling::CASE
        } else {
            Sampling::FIRST
        };
        if let Some(witness) = self.sample(&search, effort) {
            return Ok(self.refuted_at(witness, pair));
        }
        if let Some(finding) = self.constant_link(goal) {
            return Ok(finding);
        }
        let signed = match self.sign_link(premises, goal) {
            Err(Stop::Undefined) if depth > 0 => Signed {
                holds: true,
                ..Signed::default()
            },
            signed => signed.unwrap_or_default(),
        };
        if signed.holds {
            let difference =
                Expr::sum([Expr::name("larger"), Expr::name("smaller").negated_if(true)]);
            self.steps
                .extend(signed.form.map(|form| ProofStep::Equal(difference, form)));
            self.say(format!(
                "The difference is {} on the region, by the signs of its factors: roots are removed by comparing squares, \
                 and symbols by expanding between their bounds.",
                sign_name(goal)
            ));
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
        self.say(format!(
            "The larger side less the smaller is {value}, by an enclosure or by exact algebra."
        ));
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
        for (&goal, what) in goals
            .iter()
            .zip(["the difference", "the numerator of the difference"])
        {
            match self.cover(search, goal, boxes) {
                Cover::Found(witness) => return self.refuted_at(witness, pair),
                Cover::Unfinished(point) if !point.is_empty() => {
                    near = format!(" near {}", in_prose(&point))
                }
                Cover::Unfinished(_) => {}
                Cover::Complete(count, anchors) => {
                    let boxes = if count == 1 {
                        "1 box".to_owned()
                    } else {
                        format!("{count} boxes")
                    };
                    let tight: String = anchors
                        .iter()
                        .map(|anchor| format!(" Taylor's theorem is applied about {anchor}."))
                        .collect();
                    self.say(format!(
                        "The region is covered by {boxes}, and enclosures give the sign of {what} on each.{tight}"
                    ));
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
        let explain = self.explain;
        self.algebra(premises, 4, |algebra| {
            let difference = algebra.convert(goal.value)?;
            let holds = algebra
                .thorough_signs(&difference)?
                .within(Signs::positive(goal.strict))
                || (!goal.strict && algebra.is_zero(&difference)?);
            if holds {
                let form = explain.then(|| written(algebra, &difference)).flatten();
                return Ok(Signed {
                    holds,
                    form,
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
