//! Looks for the cause of a failed check. A cause is named only if it explains nearly all of a
//! sample of the failed rows, and far better than the right formula does.

use super::Diagnosis;
use super::question::Question;
use super::read::number::Numeral;
use super::scores::ScoredRow;
use super::slips::{angular_units, other_functions, slip, turns};
use super::stability::{Arithmetic, Sensitivity};
use super::tolerance::{Precision, Rule, Tolerance};
use super::{Check, Output, stability, value_at};
use crate::eval::compiled::Compiled;
use crate::eval::fast::cell::Cell;
use crate::number::rounding::Rounding;

/// Failed rows that are looked at.
pub(super) const SAMPLE: usize = 60;
/// Fewer rows than this, once the ill-conditioned ones are set aside, show no cause.
const FEWEST_CASES: usize = 5;
/// A result within this share of the modulus from the right value, but for whole turns, has wrapped.
const WRAPPED: f64 = 1e-3;

/// A failed row that has a result.
#[derive(Clone, Copy)]
pub(super) struct Case<'a> {
    pub(super) row: &'a ScoredRow,
    pub(super) found: f64,
    /// NaN outside the domain.
    pub(super) right: f64,
    pub(super) condition: Sensitivity,
}

impl Case<'_> {
    pub(super) fn relative_error(&self) -> f64 {
        ((self.found - self.right) / self.right).abs()
    }

    fn numeral(&self) -> Numeral<'_> {
        self.row.found().into()
    }

    /// Whether `other` is the result to within rounding, and `margin` times nearer to it than the right value.
    pub(super) fn explained_by(&self, other: f64, margin: f64) -> bool {
        let (near, far) = ((self.found - other).abs(), (self.found - self.right).abs());
        let printed = self
            .numeral()
            .significant()
            .filter(|&digits| digits > 2)
            .map_or(0.0, |_| self.numeral().unit().to_f64());
        let noise = printed
            .max(16.0 * f64::EPSILON * other.abs())
            .max((1e-4 * far).min(1e-6 * other.abs()));
        near <= noise
            && (margin * near.max(f64::EPSILON * other.abs() / 4.0) <= far || far.is_nan())
    }
}

pub(super) fn double(compiled: &Compiled, inputs: &[Cell]) -> f64 {
    value_at(compiled, inputs, Rounding::Binary64)
        .map_or(f64::NAN, |value| crate::Value(value).to_f64())
}

/// Whether nine in ten of the cases pass a test. It stops as soon as too many have not.
pub(super) fn mostly(cases: &[Case<'_>], test: impl Fn(&Case<'_>) -> bool) -> bool {
    !cases.is_empty()
        && cases
            .iter()
            .filter(|case| !test(case))
            .nth(cases.len() / 10)
            .is_none()
}

pub(super) fn diagnose(check: &Check, report: &Output) -> Vec<Diagnosis> {
    let (failed, compiled) = (&report.scores.samples[1], &*report.compiled);
    let mut rows: Vec<&ScoredRow> = failed
        .iter()
        .step_by(failed.len().div_ceil(SAMPLE).max(1))
        .collect();
    rows.extend(
        report
            .scores
            .worst
            .iter()
            .take(3)
            .filter(|worst| worst.fate.failed() && rows.iter().all(|row| row.line != worst.line))
            .collect::<Vec<_>>(),
    );
    let case = |&row| {
        Some(Case {
            row,
            found: ScoredRow::number(row)?,
            right: double(compiled, &row.inputs),
            condition: Sensitivity::at(compiled, &row.inputs),
        })
    };
    // The error of a row that wrapped is not its distance from the right value.
    let wrapped = |case: &Case<'_>| {
        report.rule.modulus.as_ref().is_some_and(|modulus| {
            let turns = (case.found - case.right) / modulus.approximate();
            turns.round() != 0.0 && (turns - turns.round()).abs() < WRAPPED
        })
    };
    let mut cases: Vec<Case<'_>> = rows.iter().filter_map(case).collect();
    let looked = rows.len() - cases.extract_if(.., |case| wrapped(case)).count();
    account(check, report, &cases, looked).into_iter().collect()
}

/// The one account of `cases`, which are those with a result among `looked` failed rows.
fn account(check: &Check, report: &Output, cases: &[Case<'_>], looked: usize) -> Option<Diagnosis> {
    cases.first()?;
    let others = other_functions(report);
    let cause = |cases: &[Case<'_>]| {
        spelling(check, report, cases)
            .or_else(|| slip(check, report, &others, cases))
            .or_else(|| angular_units(report, cases))
            .or_else(|| turns(cases))
            .or_else(|| single_precision(report, cases))
    };
    if let Some(found) = cause(cases) {
        return Some(found);
    }
    let (ill, well) = Arithmetic::of(report).partition(report, &others, cases);
    let found = (!ill.is_empty() && well.len() >= FEWEST_CASES)
        .then(|| cause(&well))
        .flatten()
        .or_else(|| stability::cancellation(report, &others, &well));
    match found {
        Some((kind, text)) if !ill.is_empty() => {
            let rest = format!(
                "That is judged from {} of {looked} failed rows looked at; at the points of {} more, no cause can be told from the rounding of the inputs.",
                well.len(),
                ill.len()
            );
            Some((kind, format!("{text} {rest}")))
        }
        found => found.or_else(|| stability::ill_conditioned(&ill, looked)),
    }
}

/// The results are right, but are not read as they were meant.
fn spelling(check: &Check, report: &Output, cases: &[Case<'_>]) -> Option<Diagnosis> {
    let passes = |compiled: &Compiled, rule: &Rule, case: &Case<'_>, inputs: &[Cell]| {
        let point: Option<Vec<_>> = inputs.iter().map(Cell::exact).collect();
        let found = rule.value(&case.numeral());
        let question = found.and_then(|found| Question::new(rule, &case.numeral(), &found));
        let asked = point
            .zip(question)
            .map(|(point, question)| compiled.certify(&point, &question));
        matches!(asked, Some(Ok(Some(score))) if score.passed)
    };
    let few = |case: &Case<'_>| {
        case.numeral()
            .significant()
            .is_some_and(|digits| digits < 17)
    };
    let to_places = |case: &Case<'_>| {
        let (unit, error) = (
            case.numeral().unit().to_f64(),
            (case.found - case.right).abs(),
        );
        few(case) && error <= unit / 2.0 + (4.0 * f64::EPSILON * case.right.abs()).min(unit)
    };
    // A result such as 0 or 1 is right to its places by chance.
    let telling = cases.iter().any(|case| {
        case.numeral()
            .significant()
            .is_some_and(|digits| digits > 1)
    });
    if report.rule.tolerances[0] != Tolerance::Printed && telling && mostly(cases, to_places) {
        let text = "Too few digits are printed: the results are right to the places that they show. Use --printed, or print 17 significant digits.";
        return Some(("few-digits", text.to_owned()));
    }
    let constants = check
        .axes
        .iter()
        .filter(|axis| !report.symbols.iter().any(|symbol| symbol == axis.name()));
    let exact = constants
        .into_iter()
        .try_fold(check.formula.clone(), |formula, axis| {
            formula.with(axis.name(), &axis.only()?.to_string())
        });
    let exact = exact
        .and_then(|formula| formula.compile(&report.symbols))
        .ok()
        .filter(|_| check.inputs != Precision::Exact)?;
    let as_written = |case: &Case<'_>| {
        let inputs: Vec<Cell> = case.row.texts[..case.row.inputs.len()]
            .iter()
            .map(|text| Numeral::from(&text[..]).cell(None))
            .collect();
        passes(&exact, &report.rule, case, &inputs)
    };
    let text = "The results are right for the inputs as they are written, rather than for the nearest binary numbers. Use --inputs exact.";
    mostly(cases, as_written).then(|| ("exact-inputs", text.to_owned()))
}

/// The results are singles, and about as accurate as those can be.
fn single_precision(report: &Output, cases: &[Case<'_>]) -> Option<Diagnosis> {
    let is_single = |case: &Case<'_>| {
        let (single, digits) = (
            case.found as f32,
            case.numeral().significant().unwrap_or(17),
        );
        f64::from(single) == case.found
            || (f64::from(single) - case.found).abs() <= case.numeral().unit().to_f64() * 0.5001
                && digits > 5
    };
    // Any decimal of 7 digits is some single, so only longer ones are evidence. So is the want of a 10th digit.
    let long = cases
        .iter()
        .filter(|case| case.numeral().significant().is_none_or(|digits| digits > 7))
        .count();
    let close = cases
        .iter()
        .filter(|case| (1e-10..1e-4).contains(&case.relative_error()))
        .count();
    let text = "The results are single precision. Compute in doubles; or, if singles are meant, use --inputs f32.";
    let borne_out = report.rule.results != Precision::F32
        && 4 * long >= cases.len()
        && 2 * close >= cases.len()
        && mostly(cases, is_single);
    borne_out.then(|| ("single-precision", text.to_owned()))
}
