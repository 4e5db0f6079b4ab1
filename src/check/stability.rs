//! Tells an ill-conditioned point from an unstable formula.
//!
//! The condition number bounds what any formula loses to the rounding of its inputs. An enclosure at
//! the program's own precision bounds what one formula, as it is written, loses to all its roundings.
//!
//! A program's inputs are exact, so a large condition number alone excuses nothing. Near e = 1 the
//! true anomaly is sensitive to e, but only through 1 - e, which binary arithmetic gets exactly.

use rug::Float;

use super::Diagnosis;
use super::diagnose::{Case, mostly};
use super::question::Question;
use super::tolerance::Precision;
use super::{Output, value_at};
use crate::enclose::program::Step;
use crate::eval::compiled::Compiled;
use crate::eval::fast::cell::Cell;
use crate::eval::formula::Formula;
use crate::limits::Budget;
use crate::number::elementary::{binary, unary};
use crate::number::function::Op;
use crate::number::interval::Interval;
use crate::number::rounding::Rounding;

/// Ticks for one enclosure. A diagnosis that needs more is left out.
const TICKS: u64 = 30_000_000;
/// Bits that leave a derivative accurate after any cancellation that doubles can show.
const DERIVATIVE_BITS: u32 = 256;
/// A condition number up to this is that of an ordinary point.
const WELL_CONDITIONED: f64 = 4.0;
/// The roundings, each as large as an input's, that an ill-conditioned point excuses.
const EXCUSED_ROUNDINGS: f64 = 4.0;
/// An input is rounded to each of these numbers of bits to find an edge near it, such as 1 or 3/4.
const EDGE_BITS: [u32; 3] = [1, 4, 8];
/// Bits that show how much a difference of doubles cancels, however small it is.
const CANCELLING_BITS: u32 = 1200;
/// Steps in the longest formula that is imitated, and the bits of each before it is rounded.
const IMITATED_STEPS: usize = 2000;
const IMITATION_BITS: u32 = 128;
/// A point 2^-INSIDE_BITS of the way back from an edge shows that the formula reaches it.
const INSIDE_BITS: u32 = 80;
/// A condition number that is too small to account for a cancellation worth reporting.
const BLAMELESS: f64 = 100.0;

fn intervals(inputs: &[Cell], prec: u32) -> Vec<Interval> {
    inputs
        .iter()
        .map(|cell| {
            cell.exact()
                .map_or_else(Interval::entire, |x| Interval::of(x, prec))
        })
        .collect()
}

/// How sensitive a formula is to its inputs at a point.
#[derive(Clone, Copy)]
pub(super) struct Sensitivity {
    /// The condition number: the sum over the inputs of |x df/dx / f|.
    number: f64,
    /// The same, with x - c in place of x where x is near an edge c, for that difference is exact.
    unavoidable: f64,
    /// The last such input, and its edge.
    edge: Option<(usize, f64)>,
}

impl Sensitivity {
    pub(super) fn at(compiled: &Compiled, inputs: &[Cell]) -> Sensitivity {
        let (point, budget) = (intervals(inputs, DERIVATIVE_BITS), Budget::new(TICKS));
        let mut condition = Sensitivity {
            number: 0.0,
            unavoidable: 0.0,
            edge: None,
        };
        for (index, input) in inputs.iter().enumerate() {
            let jet = compiled
                .program
                .jet(&point, index, 2, DERIVATIVE_BITS, &budget);
            let slope = jet.ok().flatten().map_or(f64::NAN, |jet| {
                jet.get(1)
                    .map_or(0.0, |slope| slope.lo.to_f64() / jet[0].lo.to_f64())
            });
            let x = input.approximate();
            let edge = ((x * slope).abs() > WELL_CONDITIONED)
                .then(|| edge_near(compiled, &point, index))
                .flatten();
            condition.number += (x * slope).abs();
            condition.unavoidable += ((x - edge.unwrap_or(0.0)) * slope).abs();
            condition.edge = edge.map(|edge| (index, edge)).or(condition.edge);
        }
        condition
    }
}

/// A short binary number near an input, at which the formula ends, is not smooth, or has a difference
/// that vanishes. It is within a factor of 2 of the input, so their difference is exact (Sterbenz).
fn edge_near(compiled: &Compiled, point: &[Interval], index: usize) -> Option<f64> {
    let (program, budget) = (&compiled.program, Budget::new(TICKS));
    let here = program.run(point, &[], DERIVATIVE_BITS, &budget).ok()?;
    let moved = |x: &Float| {
        let mut moved = point.to_vec();
        moved[index] = Interval::of(x, DERIVATIVE_BITS);
        moved
    };
    let is_smooth = |x: &Float| {
        Some(
            program
                .jet(&moved(x), index, 2, DERIVATIVE_BITS, &budget)
                .ok()?
                .is_some(),
        )
    };
    let is_edge = |edge: &Float| {
        let there = program
            .run(&moved(edge), &[], DERIVATIVE_BITS, &budget)
            .ok()?;
        let inside =
            (Float::with_val(DERIVATIVE_BITS, &point[index].lo - edge) >> INSIDE_BITS) + edge;
        let values = here.values.iter().zip(&there.values);
        let vanishes = program
            .steps
            .iter()
            .zip(values)
            .any(|(step, (here, there))| {
                matches!(step, Step::Binary(Op::Add | Op::Sub, ..))
                    && there.contains(0)
                    && !here.contains(0)
            });
        Some((vanishes || !is_smooth(edge)?) && is_smooth(&inside)?)
    };
    let edges = EDGE_BITS.map(|bits| Float::with_val(bits, &point[index].lo));
    let edge = edges
        .iter()
        .rev()
        .find(|edge| is_edge(edge) == Some(true))?;
    Some(edge.to_f64())
}

/// The arithmetic of the program.
#[derive(Clone, Copy)]
pub(super) struct Arithmetic {
    bits: u32,
    epsilon: f64,
}

impl Arithmetic {
    pub(super) fn of(report: &Output) -> Arithmetic {
        let (bits, epsilon) = if report.rule.results == Precision::F32 {
            (24, f32::EPSILON.into())
        } else {
            (53, f64::EPSILON)
        };
        Arithmetic { bits, epsilon }
    }

    /// The cases that their points excuse, and the rest. A point excuses an error that the rounding of
    /// the inputs could cause, unless a known form, in the same arithmetic, passes at such points.
    pub(super) fn partition<'a>(
        self,
        report: &Output,
        others: &[(Formula, Compiled)],
        cases: &[Case<'a>],
    ) -> (Vec<Case<'a>>, Vec<Case<'a>>) {
        let (ill, well): (Vec<_>, Vec<_>) = cases.iter().partition(|case| {
            let condition = case.condition.unavoidable;
            condition > WELL_CONDITIONED
                && case.relative_error() <= EXCUSED_ROUNDINGS * condition * self.epsilon
        });
        let mut forms = [&*report.compiled]
            .into_iter()
            .chain(others.iter().map(|other| &other.1));
        if forms.any(|form| self.passes(report, form, &ill)) {
            (Vec::new(), cases.to_vec())
        } else {
            (ill, well)
        }
    }

    /// Whether a form, evaluated as it is written, passes the check at the points of these cases.
    fn passes(self, report: &Output, form: &Compiled, cases: &[Case<'_>]) -> bool {
        let passes = |case: &Case<'_>| {
            let value = Cell::double(self.imitate(form, &case.row.inputs)?);
            let question = Question::new(&report.rule, &case.row.found().into(), &value)?;
            let point: Vec<_> = case
                .row
                .inputs
                .iter()
                .map(Cell::exact)
                .collect::<Option<_>>()?;
            Some(report.compiled.certify(&point, &question).ok()??.passed)
        };
        mostly(cases, |case| passes(case) == Some(true))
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
        let (inputs, mut values) = (intervals(inputs, IMITATION_BITS), Vec::<Interval>::new());
        for step in compiled
            .program
            .steps
            .get(..compiled.program.steps.len().min(IMITATED_STEPS))?
        {
            let value = match step {
                Step::Mean(_)
                | Step::Integral(..)
                | Step::Root(..)
                | Step::If(..)
                | Step::Unknown(_)
                | Step::Binary(Op::Special(_), ..) => return None,
                Step::Const(x) => Interval::of(x, IMITATION_BITS),
                Step::Pi => Interval::pi(IMITATION_BITS),
                Step::Input(index) => inputs[*index].clone(),
                Step::Unary(f, a) => unary(*f, &values[*a], IMITATION_BITS).values()?,
                Step::Binary(op, a, b) => {
                    binary(*op, &values[*a], &values[*b], IMITATION_BITS).values()?
                }
                Step::Powi(a, n) => values[*a].powi(*n, IMITATION_BITS).values()?,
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
        .run(
            &intervals(inputs, CANCELLING_BITS),
            &[],
            CANCELLING_BITS,
            &Budget::new(TICKS),
        )
        .ok()?;
    let size = |slot: usize| run.values.get(slot)?.lo.get_exp().map(i64::from);
    let lost = |(slot, step): (usize, &Step)| match step {
        // A condition of the domain is no part of the computation.
        Step::Binary(Op::Add | Op::Sub, a, _) if compiled.program.valued[slot] => {
            Some((size(*a)? - size(slot)?, slot))
        }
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

/// Says how many of the `looked` at rows are the ill-conditioned ones. It advises a looser bound only
/// if they are nine in ten.
pub(super) fn ill_conditioned(ill: &[Case<'_>], looked: usize) -> Option<Diagnosis> {
    let highest = ill
        .iter()
        .map(|case| case.condition.number)
        .reduce(f64::max)
        .filter(|_| 4 * ill.len() >= looked)?;
    let count = ill.len();
    let advice = match looked - count {
        0 => "To allow for that, raise --ulps or add --abs.",
        others if others <= looked / 10 => {
            "To allow for that, raise --ulps or add --abs. That does not excuse the others."
        }
        _ => "That does not excuse the others.",
    };
    let text = format!(
        "Of {looked} failed rows looked at, {count} are at ill-conditioned points: the condition number reaches {highest:.1e}, so rounding \
         an input by half an ulp moves the result about as far as the error. {advice}"
    );
    Some(("ill-conditioned", text))
}

/// Whether `cases`, which are not excused by their points, show a formula that cancels.
pub(super) fn cancellation(
    report: &Output,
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
    // A root or a mean says what is wanted, and not how to compute it.
    let is_explicit = |form: &Compiled| arithmetic.imitate(form, &bad.row.inputs).is_some();
    let is_stable = |form: &Compiled| {
        let small = |case: &Case<'_>| {
            let loss = arithmetic.loss(form, case);
            loss.is_nan() || loss <= 64.0 * arithmetic.epsilon * case.condition.unavoidable.max(1.0)
        };
        arithmetic.loss(form, bad) <= bad.relative_error() / 4.0 && mostly(&cases, small)
    };
    let cause = match forms
        .iter()
        .find(|form| is_explicit(form.1) && !is_stable(form.1) && arithmetic.makes(form.1, &cases))
    {
        Some((formula, compiled)) => {
            let step = worst_step(compiled, &bad.row.inputs)
                .map_or(String::new(), |step| format!(" in {step}"));
            format!("The errors are those of {formula} as it is written, which cancels{step}.")
        }
        None if scattered(&cases) => {
            let iterates = report
                .compiled
                .program
                .steps
                .iter()
                .any(|step| matches!(step, Step::Root(..)));
            let or_stops = if iterates {
                ", or its iteration stops too soon"
            } else {
                ""
            };
            format!(
                "The errors scatter like rounding errors, and are larger than the points account for: the program's formula cancels{or_stops}."
            )
        }
        None => return None,
    };
    let blame = match bad.condition {
        Sensitivity { unavoidable, .. } if unavoidable.is_nan() || unavoidable >= BLAMELESS => {
            String::new()
        }
        Sensitivity {
            edge: Some((input, edge)),
            ..
        } => format!(
            " The points are not to blame: the result is sensitive only to the distance of {} from {edge}, which a program can compute exactly.",
            report.symbols[input]
        ),
        Sensitivity { number, .. } => {
            format!(" The points are not to blame: the condition number is about {number:.1e}.")
        }
    };
    let remedy = match forms
        .iter()
        .position(|form| is_explicit(form.1) && is_stable(form.1))
    {
        Some(0) => format!(
            " Evaluated just as it is written, {} keeps these digits.",
            report.formula.spelt_out()
        ),
        Some(other) => format!(" A stable form is {}.", forms[other].0.spelt_out()),
        None => String::new(),
    };
    Some(("cancellation", format!("{cause}{blame}{remedy}")))
}
