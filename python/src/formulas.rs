//! Verdicts, values and series.

use apsidal::{Formula, Report, Result, Status};
use pyo3::prelude::*;

use crate::setting::{Digits, Setting};
use crate::work::run;

/// What any report says.
#[derive(IntoPyObject)]
pub struct Account {
    status: &'static str,
    text: String,
    json: String,
}

fn named(status: Status) -> &'static str {
    match status {
        Status::Passed => "passed",
        Status::Undecided => "undecided",
        Status::Failed => "failed",
    }
}

impl Account {
    pub fn new(status: Status, text: &impl ToString, json: String) -> Account {
        Account {
            status: named(status),
            text: text.to_string(),
            json,
        }
    }
}

/// The report on a `claim`, or else on the paper; and the status of each verdict, with its LaTeX.
#[pyfunction]
pub fn verify(
    py: Python<'_>,
    setting: Setting,
    claim: Option<String>,
    assume: Vec<String>,
) -> PyResult<(Account, Vec<(&'static str, String)>)> {
    run(py, move || {
        let (paper, assume) = (
            &setting.paper.0,
            Vec::from_iter(assume.iter().map(String::as_str)),
        );
        let report = match claim {
            Some(claim) => paper.verify_claim(&claim, &assume, setting.work())?,
            None => paper.verify(setting.work())?,
        };
        let json = Report::to_json(std::slice::from_ref(&report));
        let each = report
            .outcomes()
            .iter()
            .map(|outcome| named(outcome.status()));
        Ok((
            Account::new(report.status(), &report, json),
            each.zip(report.to_latex()).collect(),
        ))
    })
}

/// Something of each component of a formula.
#[derive(IntoPyObject)]
pub struct Components<T> {
    parts: Vec<T>,
    shape: (usize, usize),
    warning: Option<String>,
}

fn components<T>(
    setting: &Setting,
    text: &str,
    of: impl Fn(&Formula) -> Result<T>,
) -> Result<Components<T>> {
    let inputs = setting.inputs()?;
    let formula = inputs.fix(&setting.formula(text)?)?;
    Ok(Components {
        parts: formula.components().iter().map(of).collect::<Result<_>>()?,
        shape: formula.shape(),
        warning: inputs.warning(),
    })
}

#[pyfunction]
pub fn evaluate(
    py: Python<'_>,
    setting: Setting,
    text: String,
    digits: Digits,
) -> PyResult<Components<String>> {
    run(py, move || {
        components(&setting, &text, |part| {
            Ok(part.eval(digits.rounding()?)?.to_string())
        })
    })
}

#[derive(IntoPyObject)]
pub struct Expansion {
    text: String,
    latex: String,
    conditions: Vec<String>,
    /// The power, the coefficient, and whether that is rational.
    terms: Vec<(String, String, bool)>,
}

#[pyfunction]
pub fn series(
    py: Python<'_>,
    setting: Setting,
    text: String,
    variable: String,
    point: String,
    order: i64,
    assume: Vec<String>,
) -> PyResult<Components<Expansion>> {
    run(py, move || {
        let assume = Vec::from_iter(assume.iter().map(String::as_str));
        components(&setting, &text, |part| {
            let series = part.series_at(&variable, &point, order, &assume)?;
            let terms = series.terms().zip(series.coefficients());
            Ok(Expansion {
                text: series.to_string(),
                latex: series.to_latex(),
                conditions: series.conditions().into(),
                terms: terms
                    .map(|((power, text), (_, number))| (power.to_string(), text, number.is_some()))
                    .collect(),
            })
        })
    })
}
