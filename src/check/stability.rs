//! Tells an ill-conditioned point from an unstable formula.
//!
//! The condition number bounds what any formula loses to the rounding of its inputs. An enclosure at
//! the program's own precision bounds what one formula, as it is written, loses to all its roundings.

use rug::Float;

use super::diagnose::{Case, Diagnosis, mostly};
use super::tolerance::Precision;
use super::{CheckReport, value_at};
use crate::enclose::program::Step;
use crate::eval::compiled::Compiled;
use crate::eval::fast::cell::Cell;
use crate::eval::formula::Formula;
use crate::limits::Budget;
use crate::number::elementary::{binary, unary};
use crate::number::function::Op;
use crate::number::interval::Interval;
use crate::number::rounding::Rounding;

const TICKS: u64 = 30_000_000;

fn intervals(inputs: &[Cell], prec: u32) -> Vec<Interval> {
    inputs
        .iter()
        .map(|cell| {
            cell.exact()
                .map_or_else(Interval::entire, |x| Interval::of(x, prec))
        })
        .collect()
}

/// The sum over the inputs of |x df/dx / f|.
pub(super) fn condition(compiled: &Compiled, inputs: &[Cell]) -> f64 {
    let (point, budget) = (intervals(inputs, 256), Budget::new(TICKS));
    let term = |index: usize| {
        let jet = compiled
            .program
            .jet(&point, index, 2, 256, &budget)
            .ok()
            .flatten();
        jet.map_or(f64::NAN, |jet| {
            (jet[1].lo.to_f64() * point[index].lo.to_f64() / jet[0].lo.to_f64()).abs()
        })
    };
    (0..inputs.len()).map(term).sum()
}

/// The arithmetic of the program.
#[derive(Clone, Copy)]
pub(super) struct Arithmetic {
    bits: u32,
    epsilon: f64,
}

impl Arithmetic {
    pub(super) fn of(report: &CheckReport) -> Arithmetic {
        let (bits, epsilon) = if report.rule.results == Precision::F32 {
            (24, f32::EPSILON.into())
        } else {
            (53, f64::EPSILON)
        };
        Arithmetic { bits, epsilon }
    }

    /// Whether the error is no more than the rounding of the inputs could cause.
    pub(super) fn excuses(self, case: &Case<'_>) -> bool {
        case.condition > 4.0 && case.relative_error() <= 4.0 * case.condition * self.epsilon
    }

    /// A bound on the relative error of a formula that is evaluated as it is written.
    fn loss(self, compiled: &Compiled, case: &Case<'_>) -> f64 {
        let image = compiled.program.image(
            &intervals(&case.row.inputs, self.bits),
            self.bits,
            &Budget::new(TICKS),
        );
        image
            .ok()
            .and_then(|image| image.values())
            .map_or(f64::NAN, |values| {
                values.width().to_f64() / case.right.abs()
            })
    }

    /// The formula as it is written, with each step rounded to nearest.
    fn imitate(self, compiled: &Compiled, inputs: &[Cell]) -> Option<f64> {
        let (inputs, mut values) = (intervals(inputs, 128), Vec::<Interval>::new());
        for step in compiled
            .program
            .steps
            .get(..compiled.program.steps.len().min(2000))?
        {
            let value = match step {
                Step::Const(x) => Interval::of(x, 128),
                Step::Pi => Interval::pi(128),
                Step::Input(index) => inputs[*index].clone(),
                Step::Unary(f, a) => unary(*f, &values[*a], 128).values()?,
                Step::Binary(op, a, b) => binary(*op, &values[*a], &values[*b], 128).values()?,
                Step::Powi(a, n) => values[*a].powi(*n, 128).values()?,
                Step::Mean(_) | Step::Root(..) => return None,
            };
            values.push(Interval::point(
                &Some(Float::with_val(self.bits, &value.lo)).filter(Float::is_finite)?,
            ));
        }
        Some(values.get(compiled.program.outputs[0])?.lo.to_f64())
    }

    /// Whether a formula, as it is written, makes these errors: the very same, or noise of their size.
    fn makes(self, form: &Compiled, cases: &[Case<'_>]) -> bool {
        let same = |case: &Case<'_>| {
            self.imitate(form, &case.row.inputs).is_some_and(|value| {
                4.0 * (value - case.found).abs() <= (case.right - case.found).abs()
            })
        };
        let sized = || {
            let near = cases
                .iter()
                .filter(|case| case.relative_error() >= self.loss(form, case).min(1.0) / 1000.0)
                .count();
            2 * near >= cases.len()
                && mostly(cases, |case| {
                    case.relative_error() <= 2.0 * self.loss(form, case)
                })
        };
        mostly(cases, same) || (scattered(cases) && sized())
    }
}

/// The sum or difference that cancels most at a point.
fn worst_step(compiled: &Compiled, inputs: &[Cell]) -> Option<String> {
    let run = compiled
        .program
        .run(&intervals(inputs, 1200), &[], 1200, &Budget::new(TICKS))
        .ok()?;
    let size = |slot: usize| run.values.get(slot)?.lo.get_exp().map(i64::from);
    let lost = |(slot, step): (usize, &Step)| match step {
        Step::Binary(Op::Add | Op::Sub, a, _) => Some((size(*a)? - size(slot)?, slot)),
        _ => None,
    };
    let (_, slot) = compiled
        .program
        .steps
        .iter()
        .enumerate()
        .filter_map(lost)
        .max()?;
    Some(
        compiled
            .graph
            .tree(compiled.program.nodes[slot])
            .to_string(),
    )
    .filter(|text| text.len() < 200)
}

/// Whether the errors change sign from row to row along every input, as rounding errors do and a
/// wrong formula's do not.
fn scattered(cases: &[Case<'_>]) -> bool {
    let scatters = |input: usize| {
        let mut signs: Vec<(f64, bool)> = cases
            .iter()
            .map(|case| {
                (
                    case.row.inputs[input].approximate(),
                    case.found > case.right,
                )
            })
            .collect();
        signs.sort_by(|a, b| a.0.total_cmp(&b.0));
        4 * signs
            .windows(2)
            .filter(|pair| pair[0].1 != pair[1].1)
            .count()
            >= cases.len()
    };
    let small = cases
        .iter()
        .filter(|case| case.relative_error() < 1e-6)
        .count();
    cases.len() >= 8 && 4 * small >= cases.len() && (0..cases[0].row.inputs.len()).all(scatters)
}

/// Says how many of the `looked` at rows are the ill-conditioned ones.
pub(super) fn ill_conditioned(ill: &[Case<'_>], looked: usize) -> Option<Diagnosis> {
    let highest = ill
        .iter()
        .map(|case| case.condition)
        .reduce(f64::max)
        .filter(|_| 4 * ill.len() >= looked)?;
    let (count, others) = (
        ill.len(),
        if ill.len() < looked {
            " That does not excuse the others."
        } else {
            ""
        },
    );
    let text = format!(
        "Of {looked} failed rows looked at, {count} are at ill-conditioned points: the condition number reaches {highest:.1e}, so rounding \
         an input by half an ulp moves the result about as far as the error. To allow for that, raise --ulps or add --abs.{others}"
    );
    Some(("ill-conditioned", text))
}

/// Whether `cases`, which are not excused by their points, show a formula that cancels.
pub(super) fn cancellation(
    report: &CheckReport,
    others: &[(Formula, Compiled)],
    cases: &[Case<'_>],
) -> Option<Diagnosis> {
    let arithmetic = Arithmetic::of(report);
    let cases: Vec<Case<'_>> = cases
        .iter()
        .filter(|case| case.relative_error().is_finite())
        .copied()
        .collect();
    let mut ranked = cases.clone();
    ranked.sort_by(|a, b| a.relative_error().total_cmp(&b.relative_error()));
    // A bad row, but not one of the few that may have another cause.
    let bad = ranked
        .get(ranked.len() * 4 / 5)
        .filter(|case| case.relative_error() > 8.0 * arithmetic.epsilon)?;
    let closely = |compiled: &Compiled, case: &Case<'_>| {
        value_at(compiled, &case.row.inputs, Rounding::Digits(300))
    };
    let equal = |other: &Compiled| {
        closely(other, bad).is_some()
            && [bad].into_iter().chain(cases.iter().take(6)).all(|case| {
                closely(other, case)
                    .is_none_or(|value| Some(value) == closely(&report.compiled, case))
            })
    };
    let equals = others
        .iter()
        .filter(|other| equal(&other.1))
        .map(|other| (&other.0, &other.1));
    let forms: Vec<(&Formula, &Compiled)> = [(&report.formula, &*report.compiled)]
        .into_iter()
        .chain(equals)
        .collect();
    let is_stable = |form: &Compiled| {
        let small = |case: &Case<'_>| {
            let loss = arithmetic.loss(form, case);
            loss.is_nan() || loss <= 64.0 * arithmetic.epsilon * case.condition.max(1.0)
        };
        arithmetic.loss(form, bad) <= bad.relative_error() / 4.0 && mostly(&cases, small)
    };
    let cause = match forms.iter().find(|form| !is_stable(form.1) && arithmetic.makes(form.1, &cases)) {
        Some((formula, compiled)) => {
            let step = worst_step(compiled, &bad.row.inputs).map_or(String::new(), |step| format!(" in {step}"));
            format!("The errors are those of {formula} as it is written, which cancels{step}.")
        }
        None if scattered(&cases) => "The errors scatter like rounding errors, and are larger than the points account for: the program's formula cancels.".to_owned(),
        None => return None,
    };
    let blame = if bad.condition < 100.0 {
        format!(
            " The points are not to blame: the condition number is about {:.1e}.",
            bad.condition
        )
    } else {
        String::new()
    };
    let remedy = forms
        .iter()
        .find(|form| is_stable(form.1))
        .map_or(String::new(), |(formula, _)| {
            format!(" A stable form is {}.", formula.spelt_out())
        });
    Some(("cancellation", format!("{cause}{blame}{remedy}")))
}
