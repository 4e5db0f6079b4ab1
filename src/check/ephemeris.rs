//! Scores another propagator's ephemeris against a model, as position and velocity error over time.

use std::io::Read;

use rug::Rational;

use super::read::{self, RawRow, Reading, Wanted, at_line};
use super::tolerance::{Precision, Tolerance};
use crate::error::{Error, Result};
use crate::eval::fast::cell::Cell;
use crate::number::exact::power_of;
use crate::number::rounding::Rounding;
use crate::orbit::ephemeris::Orbit;
use crate::orbit::inputs::Inputs;
use crate::orbit::model::{Coordinates, Model};
use crate::verify::Status;

const COLUMNS: [&str; 7] = ["t", "x", "y", "z", "vx", "vy", "vz"];
/// The history is thinned by half whenever it reaches this many rows.
const HISTORY: usize = 2048;
/// The power of ten that bounds the relative error when no bound is given.
const USUAL_EXPONENT: i64 = -9;
/// The model is computed to the places of the finest bound, or this many, and some more.
const LEAST_PLACES: u32 = 14;
const GUARD_PLACES: u32 = 10;

/// The error of one row: position, and velocity.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Deviation {
    pub(crate) line: u64,
    pub(crate) t: f64,
    pub(crate) errors: [f64; 2],
}

/// A comparison of a file with the columns `t,x,y,z,vx,vy,vz` and a model.
///
/// The orbit starts from the inputs if they give a start, and otherwise from the file's first row.
/// That row is then no evidence, so a file with none at another time is an error.
#[derive(Clone, Debug)]
pub struct OrbitCheck {
    inputs: Inputs,
    model: Model,
    tolerances: Vec<Tolerance>,
    precision: Precision,
    headings: Option<Vec<String>>,
}

/// What an [`OrbitCheck`] found. It prints as a report to read.
#[derive(Clone, Debug)]
pub struct OrbitReport {
    pub(crate) source: String,
    pub(crate) model: Model,
    pub(crate) tolerances: Vec<Tolerance>,
    /// Rows passed, failed and undecided.
    pub(crate) counts: [u64; 3],
    pub(crate) first_failure: Option<Deviation>,
    /// The rows with the largest error in position, and in velocity.
    pub(crate) largest: [Deviation; 2],
    /// Evenly spaced rows, and the last.
    pub(crate) history: Vec<Deviation>,
    pub(crate) reading: Reading,
    pub(crate) warning: Option<String>,
}

impl OrbitReport {
    /// The largest error in position, and in velocity.
    pub fn largest_errors(&self) -> [f64; 2] {
        [self.largest[0].errors[0], self.largest[1].errors[1]]
    }

    /// The gravest status of any row.
    pub fn status(&self) -> Status {
        if self.counts[1] > 0 {
            Status::Failed
        } else if self.counts[2] > 0 {
            Status::Undecided
        } else {
            Status::Passed
        }
    }
}

impl OrbitCheck {
    /// The inputs are those of [`Orbit::new`].
    pub fn new(inputs: &Inputs, model: Model) -> OrbitCheck {
        OrbitCheck {
            inputs: inputs.clone(),
            model,
            tolerances: Vec::new(),
            precision: Precision::F64,
            headings: None,
        }
    }

    /// Adds a bound on the error in position: absolute, or relative to the radius. The velocity may
    /// err by the same share of the speed. With none, the bound is a relative 1e-9.
    #[must_use]
    pub fn tolerance(mut self, tolerance: Tolerance) -> OrbitCheck {
        self.tolerances.push(tolerance);
        self
    }

    /// Sets how the numbers of the file are taken.
    #[must_use]
    pub fn inputs(self, precision: Precision) -> OrbitCheck {
        OrbitCheck { precision, ..self }
    }

    /// Names all the columns, for a file with no header.
    #[must_use]
    pub fn columns(self, names: &[impl AsRef<str>]) -> OrbitCheck {
        OrbitCheck {
            headings: Some(names.iter().map(|name| name.as_ref().to_owned()).collect()),
            ..self
        }
    }

    fn starts_from_file(&self) -> bool {
        self.inputs.get("x").is_none() && self.inputs.get("a").is_none()
    }

    /// The orbit and its epoch, given the first row.
    fn start(&self, row: &[Option<Rational>], places: u32) -> Result<(Orbit, Rational)> {
        let (mut inputs, mut epoch) = (self.inputs.clone(), Rational::new());
        if self.starts_from_file() {
            for (name, value) in COLUMNS.into_iter().zip(row) {
                let value = value.as_ref().ok_or_else(|| {
                    Error::input(format!(
                        "the first row starts the orbit, but has no `{name}`"
                    ))
                })?;
                if name == "t" {
                    epoch.clone_from(value)
                } else {
                    inputs
                        .axes
                        .push(inputs.paper.axis(&format!("{name}={value}"))?)
                }
            }
        }
        Ok((
            Orbit::new(
                &inputs,
                self.model,
                Coordinates::Cartesian,
                Rounding::Decimals(places),
            )?,
            epoch,
        ))
    }

    /// Scores each row of a file, which messages call `name`.
    pub fn file(&self, name: &str, input: impl Read) -> Result<OrbitReport> {
        let usual = Tolerance::Relative(crate::Number(power_of(10, USUAL_EXPONENT)));
        let tolerances = if self.tolerances.is_empty() {
            vec![usual]
        } else {
            self.tolerances.clone()
        };
        let bounds = tolerances.iter().map(|tolerance| match tolerance {
            Tolerance::Relative(bound) | Tolerance::Absolute(bound) if bound.0 >= 0 => {
                Ok((matches!(tolerance, Tolerance::Relative(_)), bound.0.clone()))
            }
            _ => Err(Error::input(
                "an ephemeris takes --rel or --abs, and not a negative one",
            )),
        });
        let bounds: Vec<(bool, Rational)> = bounds.collect::<Result<_>>()?;
        let finest = bounds
            .iter()
            .map(|bound| {
                bound
                    .1
                    .denom()
                    .significant_bits()
                    .saturating_sub(bound.1.numer().significant_bits())
                    / 3
            })
            .max();
        let places = finest.unwrap_or(0).max(LEAST_PLACES) + GUARD_PLACES;
        let (counts, largest) = Default::default();
        let mut report = OrbitReport {
            source: name.to_owned(),
            model: self.model,
            tolerances,
            counts,
            first_failure: None,
            largest,
            history: Vec::new(),
            reading: Reading::default(),
            warning: None,
        };
        let (mut started, mut stride, mut last): (Option<(Orbit, Rational)>, u64, _) =
            (None, 1, Deviation::default());
        let mut left_the_start = false;
        let mut visit = |row: RawRow<'_>| {
            let RawRow {
                line,
                cells,
                notation,
            } = row;
            let number = |cell: &&str| {
                notation.read(cell, line).map(|numeral| {
                    numeral.and_then(|numeral| numeral.cell(self.precision.binary()).exact())
                })
            };
            let row: Vec<Option<Rational>> = cells
                .iter()
                .map(number)
                .collect::<Result<_, _>>()
                .map_err(|cause| at_line(line, cause))?;
            let t = row[0]
                .clone()
                .ok_or_else(|| at_line(line, "it has no time"))?;
            let (orbit, epoch) = match &mut started {
                Some(started) => started,
                None => started.insert(self.start(&row, places)?),
            };
            left_the_start |= t != *epoch;
            let right = orbit.cells(&(t.clone() - &*epoch))?;
            let (verdict, errors) = compare(
                &row[1..],
                &right,
                &bounds,
                &power_of(10, -i64::from(places)),
            );
            last = Deviation {
                line,
                t: t.to_f64(),
                errors,
            };
            if report.counts.iter().sum::<u64>().is_multiple_of(stride) {
                report.history.push(last);
            }
            if report.history.len() == HISTORY {
                (report.history, stride) = (
                    report.history.iter().step_by(2).copied().collect(),
                    2 * stride,
                );
            }
            report.counts[verdict.map_or(2, |passed| usize::from(!passed))] += 1;
            report.first_failure = report
                .first_failure
                .or((verdict == Some(false)).then_some(last));
            for (part, largest) in report.largest.iter_mut().enumerate() {
                if largest.line == 0 || errors[part] > largest.errors[part] {
                    *largest = last;
                }
            }
            Ok(())
        };
        let wanted = Wanted {
            named: COLUMNS.map(str::to_owned).into(),
            headings: self.headings.clone(),
            ..Wanted::default()
        };
        report.reading =
            read::read(input, &wanted, &mut visit).map_err(|error| error.about(name))?;
        if self.starts_from_file() && !left_the_start && report.status() != Status::Failed {
            let cause = "there is nothing to score: the first row starts the orbit, and no row is at another time";
            let help = "add later rows, or give the start, as in a=... e=... i=... raan=... argp=... M=...";
            return Err(Error::input(cause).help(help).about(name));
        }
        report.history.extend(Some(last).filter(|last| {
            report
                .history
                .last()
                .is_none_or(|kept| kept.line != last.line)
        }));
        Ok(OrbitReport {
            warning: started.and_then(|started| started.0.warning()),
            ..report
        })
    }
}

/// Whether a state passes, if that can be told, and its errors. Each of `right` is within `unit`/2.
fn compare(
    found: &[Option<Rational>],
    right: &[Cell; 6],
    bounds: &[(bool, Rational)],
    unit: &Rational,
) -> (Option<bool>, [f64; 2]) {
    let Some(right) = right.iter().map(Cell::exact).collect::<Option<Vec<_>>>() else {
        return (None, [f64::NAN; 2]);
    };
    let Some(found) = found.iter().cloned().collect::<Option<Vec<_>>>() else {
        return (Some(false), [f64::INFINITY; 2]);
    };
    // The square of the length of a vector, with each part moved outwards by `margin`.
    let square = |parts: &[Rational], margin: &Rational| {
        parts
            .iter()
            .map(|x| (x.clone().abs() + margin).max(Rational::new()).square())
            .sum::<Rational>()
    };
    let misses: Vec<Rational> = found
        .iter()
        .zip(&right)
        .map(|(found, right)| (found - right).into())
        .collect();
    let meets = |margin: &Rational| {
        bounds.iter().any(|(relative, bound)| {
            // The allowed share of each vector is the bound over this length.
            let length = if *relative {
                Rational::from(1)
            } else {
                square(&right[..3], margin)
            };
            let within = |part: usize| {
                square(&misses[part..part + 3], margin) * &length
                    <= square(&right[part..part + 3], &-margin.clone()) * bound * bound
            };
            within(0) && within(3)
        })
    };
    let errors = [0, 3].map(|part| {
        rug::Float::with_val(53, square(&misses[part..part + 3], &Rational::new()))
            .sqrt()
            .to_f64()
    });
    (
        if meets(unit) {
            Some(true)
        } else {
            (!meets(&-unit.clone())).then_some(false)
        },
        errors,
    )
}
