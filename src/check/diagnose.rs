//! Looks for the cause of a failed check. A cause is named only if it explains nearly all of a
//! sample of the failed rows, and far better than the right formula does.

use super::read::number::Spelt;
use super::stability::Arithmetic;
use super::tally::{Fate, Row};
use super::tolerance::{Precision, Rule, Tolerance};
use super::{Check, CheckReport, stability, value_at};
use crate::eval::compiled::Compiled;
use crate::eval::fast::cell::Cell;
use crate::eval::formula::Formula;
use crate::number::rounding::Rounding;

/// Failed rows that are looked at.
const SAMPLE: usize = 60;

/// A keyword for programs, and a few sentences.
pub(super) type Diagnosis = (&'static str, String);

/// A failed row that has a result.
#[derive(Clone, Copy)]
pub(super) struct Case<'a> {
    pub(super) row: &'a Row,
    pub(super) found: f64,
    /// NaN outside the domain.
    pub(super) right: f64,
    pub(super) condition: f64,
}

impl Case<'_> {
    pub(super) fn relative_error(&self) -> f64 {
        ((self.found - self.right) / self.right).abs()
    }

    fn spelt(&self) -> Spelt<'_> {
        self.row.found().into()
    }

    /// Whether `other` is the result to within rounding, and `margin` times nearer to it than the right value.
    fn explained_by(&self, other: f64, margin: f64) -> bool {
        let (near, far) = ((self.found - other).abs(), (self.found - self.right).abs());
        let printed = self
            .spelt()
            .significant()
            .filter(|&digits| digits > 2)
            .map_or(0.0, |_| self.spelt().unit().to_f64());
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

pub(super) fn diagnose(check: &Check, report: &CheckReport) -> Vec<Diagnosis> {
    let (failed, compiled) = (&report.tally.samples[1], &*report.compiled);
    let mut rows: Vec<&Row> = failed
        .iter()
        .step_by(failed.len().div_ceil(SAMPLE).max(1))
        .collect();
    rows.extend(
        report
            .tally
            .worst
            .iter()
            .take(3)
            .filter(|worst| worst.fate.failed() && rows.iter().all(|row| row.line != worst.line))
            .collect::<Vec<_>>(),
    );
    let case = |&row| {
        Some(Case {
            row,
            found: Row::number(row)?,
            right: double(compiled, &row.inputs),
            condition: stability::condition(compiled, &row.inputs),
        })
    };
    let cases: Vec<Case<'_>> = rows.iter().filter_map(case).collect();
    if cases.is_empty() {
        return Vec::new();
    }
    let (ill, well): (Vec<_>, Vec<_>) = cases
        .iter()
        .partition(|case| Arithmetic::of(report).excuses(case));
    let others = other_functions(report);
    let cause = |cases: &[Case<'_>]| {
        spelling(check, report, cases)
            .or_else(|| slip(check, report, &others, cases))
            .or_else(|| single_precision(report, cases))
    };
    if let Some(found) = cause(&cases) {
        return vec![found];
    }
    let found = (!ill.is_empty() && well.len() >= 5)
        .then(|| cause(&well))
        .flatten()
        .or_else(|| stability::cancellation(report, &others, &well));
    found
        .into_iter()
        .chain(stability::ill_conditioned(&ill, rows.len()))
        .collect()
}

/// The paper's functions that take only what the checked formula does, with its constants in them.
fn other_functions(report: &CheckReport) -> Vec<(Formula, Compiled)> {
    let definitions = &report.formula.definitions;
    let other = |name: &str| {
        let formula = Formula::new(
            definitions,
            crate::error::Place::whole(None, name),
            crate::graph::lower::Setting::Outside,
        )
        .ok()?;
        let mut fixed = formula.clone();
        for (symbol, value) in report
            .formula
            .given
            .iter()
            .filter(|given| formula.has(&given.0))
        {
            fixed = fixed.with(symbol, value).ok()?;
        }
        Some((formula, fixed.compile(&report.symbols).ok()?))
    };
    definitions
        .functions()
        .take(200)
        .filter_map(|function| other(function.0))
        .collect()
}

/// The results are right, but are not read as they were meant.
fn spelling(check: &Check, report: &CheckReport, cases: &[Case<'_>]) -> Option<Diagnosis> {
    let passes = |compiled: &Compiled, rule: &Rule, case: &Case<'_>, inputs: &[Cell]| {
        let point: Option<Vec<_>> = inputs.iter().map(Cell::exact).collect();
        let asked = point
            .zip(rule.value(&case.spelt()).exact())
            .map(|(point, found)| compiled.certify(&point, &rule.question(&case.spelt(), found)));
        matches!(asked, Some(Ok(score)) if score.passed)
    };
    let few = |case: &Case<'_>| case.spelt().significant().is_some_and(|digits| digits < 17);
    let to_places = |case: &Case<'_>| {
        let (unit, error) = (
            case.spelt().unit().to_f64(),
            (case.found - case.right).abs(),
        );
        few(case) && error <= unit / 2.0 + (4.0 * f64::EPSILON * case.right.abs()).min(unit)
    };
    // A result such as 0 or 1 is right to its places by chance.
    let telling = cases
        .iter()
        .any(|case| case.spelt().significant().is_some_and(|digits| digits > 1));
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
            .map(|text| Spelt::from(&text[..]).cell(None))
            .collect();
        passes(&exact, &report.rule, case, &inputs)
    };
    let text = "The results are right for the inputs as they are written, rather than for the nearest binary numbers. Use --inputs exact.";
    mostly(cases, as_written).then(|| ("exact-inputs", text.to_owned()))
}

/// The results are those of a slightly different formula.
fn slip(
    check: &Check,
    report: &CheckReport,
    others: &[(Formula, Compiled)],
    cases: &[Case<'_>],
) -> Option<Diagnosis> {
    use std::f64::consts::PI;
    type Change = fn(f64) -> f64;
    let changes: [(&str, &str, Change); 7] = [
        ("sign", "The sign is flipped.", |y| -y),
        (
            "radians",
            "The results are in radians, but degrees are expected.",
            f64::to_radians,
        ),
        (
            "degrees",
            "The results are in degrees, but radians are expected.",
            f64::to_degrees,
        ),
        (
            "retrograde",
            "The results are the retrograde angle: 180 degrees less the right one.",
            |y| 180.0 - y,
        ),
        (
            "retrograde",
            "The results are the retrograde angle, in radians.",
            |y| PI - y.to_radians(),
        ),
        (
            "retrograde",
            "The results are the retrograde angle: pi less the right one.",
            |y| PI - y,
        ),
        (
            "reciprocal",
            "The results are inverted: each is 1 over the right value.",
            f64::recip,
        ),
    ];
    // A row that passed with a large margin under the change speaks against it.
    let passed: Vec<&Row> = report.tally.samples[0]
        .iter()
        .filter(|row| matches!(row.fate, Fate::Passed(_)))
        .take(SAMPLE)
        .collect();
    let scope = |text: String, other: &dyn Fn(&Row) -> f64| {
        let differs = |row: &&Row| {
            row.number()
                .is_some_and(|found| (other(row) - found).abs() > 1e-6 * found.abs())
        };
        if passed.iter().any(differs) {
            format!("In the rows that fail: {text}")
        } else {
            text
        }
    };
    if let Some((key, text, change)) = changes
        .into_iter()
        .find(|change| mostly(cases, |case| case.explained_by(change.2(case.right), 200.0)))
    {
        return Some((
            key,
            scope(text.to_owned(), &|row| {
                change(double(&report.compiled, &row.inputs))
            }),
        ));
    }
    type Other<'a> = Box<dyn Fn(&Row) -> f64 + 'a>;
    let of =
        |compiled: Compiled| -> Other<'_> { Box::new(move |row| double(&compiled, &row.inputs)) };
    // A changed formula, with the constants put into it.
    let completed = |changed: Formula| {
        let mut constants = report.formula.given.iter().skip(check.formula.given.len());
        constants
            .try_fold(changed, |changed, given| changed.with(&given.0, &given.1))
            .and_then(|changed| changed.compile(&report.symbols))
            .ok()
            .map(of)
    };
    let mut variants: Vec<(&str, String, Option<Other<'_>>)> = Vec::new();
    for (other, compiled) in others {
        variants.push((
            "other-function",
            format!("The results match {other}, not {}.", report.formula),
            Some(of(compiled.clone())),
        ));
    }
    for (inner, other, changed) in exchanges(&check.formula) {
        variants.push((
            "other-function",
            format!("The results are those with {other} in place of {inner}."),
            completed(changed),
        ));
    }
    let functions = variants.len();
    for x in check.formula.symbols() {
        let slips = [
            (
                "inverted",
                format!("1/{x}"),
                format!("{x} is inverted: the results are those for 1/{x}."),
            ),
            (
                "input-sign",
                format!("-{x}"),
                format!("The sign of {x} is flipped: the results are those for -{x}."),
            ),
            (
                "input-radians",
                format!("deg({x})"),
                format!("The program takes {x} in radians, but it is in degrees."),
            ),
            (
                "input-degrees",
                format!("rad({x})"),
                format!("The program takes {x} in degrees, but it is in radians."),
            ),
        ];
        variants.extend(slips.map(|(key, value, text)| {
            (
                key,
                text,
                check.formula.with(&x, &value).ok().and_then(completed),
            )
        }));
    }
    for (first, second) in (0..report.symbols.len().min(6))
        .flat_map(|second| (0..second).map(move |first| (first, second)))
    {
        let swapped = move |row: &Row| {
            let mut inputs = row.inputs.clone();
            inputs.swap(first, second);
            double(&report.compiled, &inputs)
        };
        variants.push((
            "swapped",
            format!(
                "{} and {} are exchanged.",
                report.symbols[first], report.symbols[second]
            ),
            Some(Box::new(swapped)),
        ));
    }
    let singles = |row: &Row| {
        double(
            &report.compiled,
            &row.inputs
                .iter()
                .map(|cell| Cell::double((cell.approximate() as f32).into()))
                .collect::<Vec<_>>(),
        )
    };
    variants.push((
        "single-precision",
        "The inputs were rounded to single precision.".to_owned(),
        Some(Box::new(singles)),
    ));
    // Another function is a likely slip, and may differ by only a few ulps; the rest need stronger evidence.
    variants
        .into_iter()
        .enumerate()
        .find_map(|(index, (key, text, other))| {
            let (other, margin) = (other?, if index < functions { 4.0 } else { 200.0 });
            mostly(cases, |case| case.explained_by(other(case.row), margin))
                .then(|| (key, scope(text, &other)))
        })
}

/// The formula with one of the functions inside it replaced by another that has the same parameters.
fn exchanges(formula: &Formula) -> Vec<(String, String, Formula)> {
    let (mut base, mut found) = (formula.clone(), Vec::new());
    let functions: Vec<_> = formula
        .definitions
        .functions()
        .take(40)
        .filter_map(|(name, parameters)| Some((name, parameters, base.include(name).ok()?)))
        .collect();
    let inside = base.graph.below(&[base.root], |_| false);
    for (inner, parameters, old) in functions
        .iter()
        .filter(|function| function.2 != base.root && inside.contains(&function.2))
    {
        for (other, _, new) in functions
            .iter()
            .filter(|other| other.1 == *parameters && other.2 != *old)
        {
            let mut changed = base.clone();
            let root = changed.graph.substitute(base.root, &[(*old, *new)]).ok();
            found.extend(
                root.map(|root| ((*inner).to_owned(), (*other).to_owned(), changed.part(root))),
            );
        }
    }
    found
}

/// The results are singles, and about as accurate as those can be.
fn single_precision(report: &CheckReport, cases: &[Case<'_>]) -> Option<Diagnosis> {
    let is_single = |case: &Case<'_>| {
        let (single, digits) = (case.found as f32, case.spelt().significant().unwrap_or(17));
        f64::from(single) == case.found
            || (f64::from(single) - case.found).abs() <= case.spelt().unit().to_f64() * 0.5001
                && digits > 5
    };
    // Any decimal of 7 digits is some single, so only longer ones are evidence. So is the want of a 10th digit.
    let long = cases
        .iter()
        .filter(|case| case.spelt().significant().is_none_or(|digits| digits > 7))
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
