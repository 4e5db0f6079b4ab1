//! What the calls have in common: a paper, values, and a rounding.

use apsidal::{Body, Formula, Inputs, Model, Result, Rounding, Work};
use pyo3::prelude::*;

use crate::cli::options::{bad, locate};
use crate::work::run;

#[pyclass(frozen, from_py_object, module = "apsidal._native")]
#[derive(Clone)]
pub struct Paper(pub apsidal::Paper);

#[pymethods]
impl Paper {
    /// The built-in paper, or that of a `name`, which is read as the command reads it.
    #[new]
    fn new(py: Python<'_>, name: Option<String>) -> PyResult<Paper> {
        let open = |name: String| {
            locate(&name).map_or_else(|| apsidal::Paper::shipped(&name), apsidal::Paper::open)
        };
        run(py, move || {
            name.map_or_else(|| Ok(apsidal::Paper::lara()), open)
        })
        .map(Paper)
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().map(ToString::to_string).collect()
    }

    /// The names of its functions.
    fn functions(&self) -> Vec<String> {
        let name = |call: String| call.split('(').take(1).collect();
        self.0
            .functions()
            .map(|function| name(function.0))
            .collect()
    }

    /// The symbol that `text` spells, unless it means anything else.
    fn symbol(&self, py: Python<'_>, text: String) -> PyResult<Option<String>> {
        let paper = self.0.clone();
        let lone = |formula: Formula| {
            Some(formula.to_string()).filter(|name| formula.symbols() == [&name[..]])
        };
        run(py, move || Ok(paper.formula(&text).ok().and_then(lone)))
    }
}

#[derive(FromPyObject)]
pub struct Setting {
    pub paper: Paper,
    /// Each as `name=values`.
    values: Vec<String>,
    body: Option<String>,
    degree: Option<u32>,
    order: u32,
    mean: bool,
    work: u32,
}

impl Setting {
    pub fn work(&self) -> Work {
        Work::units(self.work)
    }

    pub fn formula(&self, text: &str) -> Result<Formula> {
        Ok(self.paper.0.formula(text)?.work(self.work()))
    }

    pub fn inputs(&self) -> Result<Inputs> {
        let body = self.body.as_deref().map(Body::named).transpose()?;
        let inputs = Inputs::new(&self.paper.0, &self.values, body)?.order(self.order);
        let inputs = self.degree.into_iter().try_fold(inputs, Inputs::degree)?;
        Ok(if self.mean { inputs.mean() } else { inputs })
    }
}

#[derive(FromPyObject)]
pub struct Digits {
    digits: Option<u32>,
    decimals: Option<u32>,
    floats: bool,
}

impl Digits {
    pub fn rounding(&self) -> Result<Rounding> {
        match (self.digits, self.decimals, self.floats) {
            (None, None, false) => Ok(Rounding::default()),
            (Some(digits), None, false) => Ok(Rounding::Digits(digits)),
            (None, Some(places), false) => Ok(Rounding::Decimals(places)),
            (None, None, true) => Ok(Rounding::Binary64),
            _ => Err(bad("give only one of digits, decimals and floats")),
        }
    }
}

/// The one of some `choices` that has this `name`.
pub fn chosen<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> Result<T> {
    let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
    let found = choices.iter().find(|choice| choice.0 == name);
    found.map(|choice| choice.1).ok_or_else(|| {
        bad(format!(
            "{what} must be one of {}, not `{name}`",
            names.join(", ")
        ))
    })
}

pub fn model(name: &str) -> Result<Model> {
    let models = [
        ("intermediary", Model::Intermediary),
        ("primed", Model::Primed),
        ("j2", Model::J2),
        ("zonal", Model::Zonal),
        ("brouwer", Model::Brouwer),
    ];
    chosen("model", name, &models)
}
