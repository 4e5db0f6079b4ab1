//! Claims `A ~ 3.75`: the printed decimal is A, rounded to the places printed.

use std::cmp::Ordering;

use rug::{Integer, Rational};

use super::finding::NO_POINT;
use super::{Finding, ProofStep, Prover};
use crate::algebra::premises::Premises;
use crate::algebra::{Stop, Try};
use crate::audit::Assertion;
use crate::enclose::program::Program;
use crate::eval::certify::{Against, Failure, Goal, certify};
use crate::graph::{Condition, Id};
use crate::number::exact::power_of;
use crate::number::function::Func;
use crate::number::interval::Interval;
use crate::number::literal::Literal;
use crate::number::rounding::{Decimal, Rounded, Rounding};
use crate::paper::Verdict;
use crate::syntax::tree::{Expr, Relation};

/// A value with so many more digits than are printed is not written out, and a decimal with so many
/// places is written with an exponent.
const FAR_DIGITS: i64 = 30;

/// The nearest integer, which is expected to have so many bits.
struct Nearest(u32);

impl Goal for Nearest {
    type Answer = Rounded;

    fn bits(&self) -> u32 {
        self.0
    }

    fn exact(&self, x: &Rational) -> Rounded {
        Rounding::Decimals(0).round(x)
    }

    fn enclosed(&self, x: &Interval) -> Option<Rounded> {
        Rounding::Decimals(0).settle(x)
    }

    fn boundary(&self, x: &Interval) -> Option<Rational> {
        Rounding::Decimals(0).boundary(x)
    }
}

impl Prover {
    /// Whether the one node of the premises, which is written as `tree`, rounds to what is `printed`.
    pub(super) fn rounds(
        &mut self,
        premises: &Premises,
        tree: &Expr,
        negative: bool,
        printed: &Literal,
    ) -> Try<Finding> {
        let value = premises.defined()[0];
        let digits = if negative {
            -printed.digits.clone()
        } else {
            printed.digits.clone()
        };
        let unit = power_of(10, printed.exponent);
        let spell = |digits: &Integer, finer: i64| {
            Decimal::new(
                digits,
                printed.exponent - finer,
                printed.exponent > -FAR_DIGITS,
            )
            .to_string()
        };
        let tenths = [-5, 5].map(|half| Integer::from(&digits * 10) + half);
        // A tie belongs to the even neighbour.
        let [low, high] = tenths.map(|edge| self.graph.constant(unit.clone() * edge / 10u32));
        let links =
            [self.graph.sub(value, low), self.graph.sub(high, value)].map(|value| Condition {
                value,
                strict: digits.is_odd(),
            });
        if !self.graph.free(value).is_empty() {
            return self.stays_between(premises, [low, value, high], digits.is_odd());
        }
        let scaled = self.graph.scale(value, unit.recip());
        if !premises.assumptions().is_empty() && self.example(premises)?.is_none() {
            return Err(Stop::Stuck(NO_POINT.to_owned()));
        }
        // A value of quite another size is not worth writing out to the places printed.
        let size = self.graph.unary(Func::Abs, scaled);
        let far = Against(power_of(10, FAR_DIGITS) * (digits.clone().abs() + 1u32));
        if self.at(size, &Vec::new(), &far) == Some(Ordering::Greater) {
            let right = self
                .at(value, &Vec::new(), &Rounding::Digits(12))
                .map_or("far larger".to_owned(), |right| format!("`{right}`"));
            return Ok(Finding::new(
                Verdict::Refuted,
                format!("the value is {right}"),
            ));
        }
        let program = Program::compile(&self.graph, &[scaled], &[]);
        let rounded = match certify(
            &self.graph,
            &program,
            &[],
            &Nearest(digits.significant_bits()),
            &self.budget,
        ) {
            Ok(rounded) => {
                rounded
                    .exact()
                    .ok_or_else(|| Stop::Stuck("the value is too long to write out".to_owned()))?
                    .into_numer_denom()
                    .0
            }
            Err(Failure::Outside(_)) => {
                return Err(Stop::Stuck(
                    "the left side is outside its domain; `apsidal eval` says why".to_owned(),
                ));
            }
            Err(Failure::OutOfWork) => return Err(Stop::OutOfWork),
            Err(_) => {
                return Err(Stop::Stuck(
                    "the value could not be told from a tie, or from the edge of its domain"
                        .to_owned(),
                ));
            }
        };
        let finer = self.graph.scale(scaled, 1_000_000);
        let finer = self
            .at(finer, &Vec::new(), &Nearest(digits.significant_bits() + 20))
            .and_then(|finer| finer.exact())
            .map(|finer| finer.into_numer_denom().0);
        let bracket = finer.as_ref().map(|finer| {
            let [lo, hi] = [-1, 1].map(|step| spell(&Integer::from(finer + step), 6));
            ProofStep::Bracket(lo, tree.clone(), hi)
        });
        let more = finer.map_or(String::new(), |finer| {
            format!(" (`{}` to six more places)", spell(&finer, 6))
        });
        let right = spell(&rounded, 0);
        if rounded == digits {
            let finding = Finding::new(
                Verdict::Proved,
                format!("the value rounds to `{right}`{more}"),
            );
            let finding = Finding {
                steps: bracket.into_iter().collect(),
                ..finding
            };
            return Ok(finding.asserting(Assertion::Holds(links.into()), premises));
        }
        // The digits were cut off if they are one short of the rounding, and the value is below that.
        let outward = rounded.cmp0();
        let short = Integer::from(&rounded - &digits) == outward as i32;
        let truncated = short
            && self.at(scaled, &Vec::new(), &Against(Rational::from(&rounded)))
                == Some(Ordering::reverse(outward));
        let remark = if truncated {
            "; the printed digits were truncated, not rounded"
        } else {
            ""
        };
        let data = vec![
            ("rounded", right.clone()),
            ("truncated", truncated.to_string()),
        ];
        Ok(Finding {
            data,
            steps: bracket.into_iter().collect(),
            ..Finding::new(
                Verdict::Refuted,
                format!("the value rounds to `{right}`{more}{remark}"),
            )
        })
    }

    /// Whether a value that has symbols stays between the two numbers at which its rounding changes.
    fn stays_between(
        &mut self,
        premises: &Premises,
        [low, value, high]: [Id; 3],
        strict: bool,
    ) -> Try<Finding> {
        let example = self
            .example(premises)?
            .ok_or_else(|| Stop::Stuck(NO_POINT.to_owned()))?;
        let mut findings = Vec::new();
        for (pair, fault) in [([low, value], "low"), ([value, high], "high")] {
            let finding = self.inequality(premises, pair, Relation { less: true, strict })?;
            let mut finding = self.audited(finding);
            if finding.verdict == Verdict::Refuted {
                finding.summary = format!("the value can be too {fault}: {}", finding.summary);
                return Ok(finding);
            }
            findings.push(finding);
        }
        let open = findings
            .iter()
            .position(|finding| finding.verdict == Verdict::Undecided);
        Ok(Finding {
            example,
            ..findings.swap_remove(open.unwrap_or(0))
        })
    }
}
