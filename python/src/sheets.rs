//! Tables and orbits, as CSV in memory.

use std::io::{self, Write};

use apsidal::{Coordinates, Format, Orbit, Result, Table, Tally};
use pyo3::prelude::*;

use crate::cli::options::bad;
use crate::setting::{Digits, Setting, chosen, model};
use crate::work::run;

/// Rust would end the process if memory ran out, and Python's numbers take many times as much as their text.
const MOST_BYTES: usize = 256 << 20;
const TOO_LARGE: &str =
    "it is past the limit of 256 MiB of text in memory; the command streams any number of rows";

struct Bounded(Vec<u8>);

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.0.len() + bytes.len() > MOST_BYTES {
            true => Err(io::Error::other(TOO_LARGE)),
            false => self.0.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(IntoPyObject)]
pub struct Sheet {
    csv: String,
    undecided: u64,
    warnings: Vec<String>,
}

fn written(rows: u64, write: impl FnOnce(&mut dyn Write) -> Result<Tally>) -> Result<Sheet> {
    // A row has at least a number, a comma, another and its end.
    if rows > MOST_BYTES as u64 / 4 {
        return Err(bad(format!("the table has {rows} rows: {TOO_LARGE}")));
    }
    let mut out = Bounded(Vec::new());
    Ok(Sheet {
        undecided: write(&mut out)?.undecided,
        csv: String::from_utf8_lossy(&out.0).into_owned(),
        warnings: Vec::new(),
    })
}

#[pyfunction]
pub fn table(
    py: Python<'_>,
    setting: Setting,
    texts: Vec<String>,
    digits: Digits,
) -> PyResult<Sheet> {
    run(py, move || {
        let (inputs, formulas) = (
            setting.inputs()?,
            texts.iter().map(|text| setting.formula(text)),
        );
        let (formulas, axes) = inputs.grid(&formulas.collect::<Result<Vec<_>>>()?)?;
        let table = Table::new(formulas, axes)?.rounding(digits.rounding()?);
        let mut sheet = written(table.rows(), |out| {
            table.write(&Format::Csv.into(), out, |_| {})
        })?;
        sheet.warnings.extend(inputs.warning());
        Ok(sheet)
    })
}

#[pyfunction]
pub fn orbit(
    py: Python<'_>,
    setting: Setting,
    name: String,
    coordinates: String,
    digits: Digits,
) -> PyResult<Sheet> {
    let kinds = [
        ("cartesian", Coordinates::Cartesian),
        ("polar-nodal", Coordinates::PolarNodal),
        ("elements", Coordinates::Elements),
        ("mean", Coordinates::Mean),
    ];
    run(py, move || {
        let coordinates = chosen("coordinates", &coordinates, &kinds)?;
        let mut orbit = Orbit::new(
            &setting.inputs()?,
            model(&name)?,
            coordinates,
            digits.rounding()?,
        )?;
        let mut sheet = written(orbit.rows(), |out| {
            orbit.write(&Format::Csv.into(), out, |_| {})
        })?;
        sheet
            .warnings
            .extend(orbit.warning().into_iter().chain(orbit.divergence()));
        Ok(sheet)
    })
}
