//! Tells an ill-conditioned point from an unstable formula.
//!
//! The condition number bounds what any formula loses to the rounding of its inputs. An enclosure at
//! the program's own precision bounds what one formula, as it is written, loses to all its roundings.

use super::CheckReport;
use super::diagnose::{Case, double, mostly};
use super::tolerance::Precision;
use crate::enclose::program::Step;
use crate::eval::fast::cell::Cell;
use crate::eval::formula::{Compiled, Formula};
use crate::limits::Budget;
use crate::number::function::Op;
use crate::number::interval::Interval;

fn intervals(inputs: &[Cell], prec: u32) -> Vec<Interval> {
    inputs.iter().map(|cell| cell.exact().map_or_else(Interval::entire, |x| Interval::of(x, prec))).collect()
}

/// The sum over the inputs of |x df/dx / f|.
fn condition(compiled: &Compiled, inputs: &[Cell]) -> f64 {
    let (point, budget) = (intervals(inputs, 256), Budget::new(100_000_000));
    let term = |index: usize| {
        let jet = compiled.program.jet(&point, index, 2, 256, &budget).ok().flatten();
        jet.map_or(f64::NAN, |jet| (jet[1].lo.to_f64() * point[index].lo.to_f64() / jet[0].lo.to_f64()).abs())
    };
    (0..inputs.len()).map(term).sum()
}

/// A bound on the relative error of a formula that is evaluated as it is written, with `bits` bits.
fn loss(compiled: &Compiled, case: &Case<'_>, bits: u32) -> f64 {
    let image = compiled.program.image(&intervals(&case.row.inputs, bits), bits, &Budget::new(100_000_000));
    image.ok().and_then(|image| image.values()).map_or(f64::NAN, |values| values.width().to_f64() / case.right.abs())
}

/// The sum or difference that cancels most at a point.
fn worst_step(compiled: &Compiled, inputs: &[Cell]) -> Option<String> {
    let run = compiled.program.run(&intervals(inputs, 1200), &[], 1200, &Budget::new(100_000_000)).ok()?;
    let lost = |(slot, step): (usize, &Step)| match step {
        Step::Binary(Op::Add | Op::Sub, a, _) => {
            Some((run.values.get(*a)?.lo.get_exp()? - run.values.get(slot)?.lo.get_exp()?, slot))
        }
        _ => None,
    };
    let (_, slot) = compiled.program.steps.iter().enumerate().filter_map(lost).max()?;
    Some(compiled.graph.tree(compiled.program.nodes[slot]).to_string()).filter(|text| text.len() < 200)
}

/// Whether the errors change sign from row to row along every input, as rounding errors do and a
/// wrong formula's do not.
fn scattered(cases: &[&Case<'_>]) -> bool {
    let scatters = |input: usize| {
        let mut signs: Vec<(f64, bool)> =
            cases.iter().map(|case| (case.row.inputs[input].approximate(), case.found > case.right)).collect();
        signs.sort_by(|a, b| a.0.total_cmp(&b.0));
        4 * signs.windows(2).filter(|pair| pair[0].1 != pair[1].1).count() >= cases.len()
    };
    let small = cases.iter().filter(|case| case.relative_error() < 1e-6).count();
    cases.len() >= 8 && 2 * small >= cases.len() && (0..cases[0].row.inputs.len()).all(scatters)
}

pub(super) fn diagnose(
    report: &CheckReport,
    others: &[(Formula, Compiled)],
    cases: &[Case<'_>],
) -> Vec<(&'static str, String)> {
    let (bits, epsilon) =
        if report.rule.results == Precision::F32 { (24, f64::from(f32::EPSILON)) } else { (53, f64::EPSILON) };
    let measured = cases
        .iter()
        .filter(|case| case.relative_error().is_finite())
        .map(|case| (case, condition(&report.compiled, &case.row.inputs)));
    let (ill, rest): (Vec<_>, Vec<_>) =
        measured.partition(|(case, condition)| *condition > 4.0 && case.relative_error() <= 4.0 * condition * epsilon);
    let mut found = Vec::new();
    if let Some(highest) = ill.iter().map(|case| case.1).reduce(f64::max).filter(|_| 4 * ill.len() >= cases.len()) {
        let which = if rest.is_empty() { "The failed rows" } else { "Some of the failed rows" };
        found.push(("ill-conditioned", format!(
            "{which} are ill-conditioned points: the condition number reaches {highest:.1e}, so rounding an input by half an ulp moves the \
             result about as far. The program is as accurate there as can be expected; allow more with --ulps or --abs."
        )));
    }
    let unstable: Vec<Case<'_>> = rest.iter().map(|(case, _)| Case { ..**case }).collect();
    let Some(worst) = unstable.iter().max_by(|a, b| a.relative_error().total_cmp(&b.relative_error())) else {
        return found;
    };
    let same = |other: &Compiled| {
        mostly(&unstable, |case| {
            Some(double(other, &case.row.inputs)).is_some_and(|value| value == case.right || value.is_nan())
        })
    };
    let equal = others.iter().filter(|other| double(&other.1, &worst.row.inputs) == worst.right && same(&other.1));
    let forms: Vec<(&Formula, &Compiled)> =
        [(&report.formula, &*report.compiled)].into_iter().chain(equal.map(|other| (&other.0, &other.1))).collect();
    // Within its bound, and not by accident: a wrong formula would be far inside it at some rows and outside at others.
    let fits = |form: &Compiled| {
        let near =
            unstable.iter().filter(|case| case.relative_error() >= loss(form, case, bits).min(1.0) / 1000.0).count();
        mostly(&unstable, |case| case.relative_error() <= 2.0 * loss(form, case, bits)) && 2 * near >= unstable.len()
    };
    let amplified = worst.relative_error() > 16.0 * epsilon;
    let cause = match forms.iter().find(|form| amplified && fits(form.1)) {
        Some((formula, compiled)) => {
            let step = worst_step(compiled, &worst.row.inputs).map_or(String::new(), |step| format!(" in {step}"));
            format!("The errors are those of {formula} as it is written, which cancels{step}.")
        }
        None if amplified && scattered(&unstable.iter().collect::<Vec<_>>()) => {
            "The errors scatter like rounding errors: the program's formula cancels.".to_owned()
        }
        None => return found,
    };
    let stable = forms.iter().find(|form| loss(form.1, worst, bits) <= worst.relative_error() / 8.0);
    let remedy = stable.map_or(String::new(), |(formula, _)| format!(" A stable form is {}.", formula.spelt_out()));
    let number = condition(&report.compiled, &worst.row.inputs);
    let blame = if number.is_finite() {
        format!(" The points are not to blame: the condition number at the worst is {number:.1e}.")
    } else {
        String::new()
    };
    found.insert(0, ("cancellation", format!("{cause}{blame}{remedy}")));
    found
}
