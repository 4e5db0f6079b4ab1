//! Scores functions, files and ephemerides.

use std::io::{Cursor, Read};
use std::path::PathBuf;
use std::sync::Arc;

use apsidal::{CheckReport, Number, OrbitCheck, Precision, Result, Tolerance, Trial};
use pyo3::prelude::*;

use crate::cli::output::failed;
use crate::formulas::Account;
use crate::setting::{Setting, chosen, model};
use crate::work::run;

/// How results are judged.
#[derive(FromPyObject)]
pub struct Rule {
    ulps: Option<String>,
    rel: Option<String>,
    abs: Option<String>,
    printed: bool,
    inputs: String,
    columns: Option<Vec<String>>,
}

impl Rule {
    fn tolerances(&self) -> Result<Vec<Tolerance>> {
        let kinds = [Tolerance::Ulps, Tolerance::Relative, Tolerance::Absolute];
        let bounds = [&self.ulps, &self.rel, &self.abs].into_iter().zip(kinds);
        let bounds = bounds.filter_map(|(bound, kind)| Some(bound.as_ref()?.parse().map(kind)));
        bounds
            .chain(self.printed.then_some(Ok(Tolerance::Printed)))
            .collect()
    }
}

fn precision(name: &str) -> Result<Precision> {
    chosen(
        "inputs",
        name,
        &[
            ("f64", Precision::F64),
            ("f32", Precision::F32),
            ("exact", Precision::Exact),
        ],
    )
}

/// A file, or the text of one.
#[derive(FromPyObject)]
pub enum Source {
    Text(String, String),
    File(PathBuf),
}

impl Source {
    fn open(self) -> Result<(String, Box<dyn Read>)> {
        let path = match self {
            Source::Text(name, text) => return Ok((name, Box::new(Cursor::new(text)))),
            Source::File(path) => path,
        };
        let file = std::fs::File::open(&path).map_err(|error| failed("read", &path, &error))?;
        Ok((path.display().to_string(), Box::new(file)))
    }
}

/// A report, and its diagnoses.
type Scored = (Account, Vec<String>);

fn scored(report: CheckReport) -> Scored {
    let diagnoses = report.diagnoses().map(str::to_owned).collect();
    (
        Account::new(report.status(), &report, report.to_json()),
        diagnoses,
    )
}

#[pyclass(frozen, module = "apsidal._native")]
pub struct Sample(Arc<apsidal::Sample>);

impl Sample {
    fn each<T>(&self, convert: impl Fn(&Number) -> T) -> Vec<Vec<T>> {
        self.0
            .points()
            .map(|point| point.into_iter().map(&convert).collect())
            .collect()
    }
}

#[pymethods]
impl Sample {
    fn symbols(&self) -> Vec<&str> {
        self.0.symbols()
    }

    fn floats(&self) -> Vec<Vec<f64>> {
        self.each(Number::to_f64)
    }

    fn texts(&self) -> Vec<Vec<String>> {
        self.each(Number::to_string)
    }
}

#[pyclass(frozen, module = "apsidal._native")]
pub struct Check {
    check: apsidal::Check,
    /// The rows and columns of the formula.
    #[pyo3(get)]
    shape: (usize, usize),
}

#[pymethods]
impl Check {
    #[new]
    fn new(
        py: Python<'_>,
        setting: Setting,
        text: String,
        rule: Rule,
        modulo: Option<String>,
    ) -> PyResult<Check> {
        run(py, move || {
            let formula = setting.formula(&text)?;
            let check =
                apsidal::Check::new(&formula, &setting.inputs()?)?.inputs(precision(&rule.inputs)?);
            let check = rule
                .tolerances()?
                .into_iter()
                .fold(check, apsidal::Check::tolerance);
            let check = rule
                .columns
                .iter()
                .fold(check, |check, names| check.columns(names));
            let check = modulo
                .iter()
                .try_fold(check, |check, text| check.modulo(&setting.formula(text)?));
            Ok(Check {
                check: check?,
                shape: formula.shape(),
            })
        })
    }

    fn sample(&self, py: Python<'_>, points: usize, seed: u64) -> PyResult<Sample> {
        let (check, mut trial) = (self.check.clone(), Trial::default());
        (trial.points, trial.seed) = (points, seed);
        run(py, move || Ok(Sample(Arc::new(check.sample(trial)?))))
    }

    /// The answers may be said to be `results` of some precision.
    fn answers(
        &self,
        py: Python<'_>,
        name: String,
        sample: &Sample,
        answers: Vec<Vec<String>>,
        results: Option<String>,
    ) -> PyResult<Scored> {
        let (check, sample) = (self.check.clone(), Arc::clone(&sample.0));
        run(py, move || {
            let results = results.as_deref().map(precision).transpose()?;
            let check = results.into_iter().fold(check, apsidal::Check::results);
            check.answers(&name, &sample, &answers).map(scored)
        })
    }

    fn file(&self, py: Python<'_>, source: Source, column: Option<String>) -> PyResult<Scored> {
        let check = column
            .iter()
            .fold(self.check.clone(), |check, name| check.column(name));
        run(py, move || {
            let (name, input) = source.open()?;
            check.file(&name, input).map(scored)
        })
    }
}

/// How an ephemeris is read, and what it is held against.
#[derive(FromPyObject)]
pub struct Against {
    model: String,
    fit: bool,
    epoch: Option<String>,
    units: Option<String>,
}

#[pyfunction]
pub fn check_orbit(
    py: Python<'_>,
    setting: Setting,
    source: Source,
    rule: Rule,
    against: Against,
) -> PyResult<Scored> {
    run(py, move || {
        let check = OrbitCheck::new(&setting.inputs()?, model(&against.model)?)
            .inputs(precision(&rule.inputs)?);
        let check = rule
            .tolerances()?
            .into_iter()
            .fold(check, OrbitCheck::tolerance);
        let check = rule
            .columns
            .iter()
            .fold(check, |check, names| check.columns(names));
        let check = against
            .epoch
            .iter()
            .fold(check, |check, time| check.epoch(time));
        let units = against.units.as_deref().map(str::parse).transpose()?;
        let check = units.into_iter().fold(check, OrbitCheck::units);
        let (name, input) = source.open()?;
        let report = if against.fit { check.fit() } else { check }.file(&name, input)?;
        let diagnoses = report.diagnoses().map(str::to_owned).collect();
        Ok((
            Account::new(report.status(), &report, report.to_json()),
            diagnoses,
        ))
    })
}
