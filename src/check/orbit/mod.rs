//! Scores another propagator's ephemeris against a model, and a conversion of mean elements against the theory.

mod causes;
mod clock;
mod columns;
pub(crate) mod conversion;
mod finder;
mod fit;
mod formats;
mod frames;
mod harmonics;
mod headings;
mod judge;
mod rows;
pub(crate) mod scorer;
mod squares;
mod start;
mod thinned;
pub(crate) mod units;
pub(crate) mod verdict;

use std::io::{Read, Seek};

use super::read::Reading;
use super::tolerance::{Precision, Tolerance};
use super::{Diagnosis, status};
use crate::error::{Error, Result};
use crate::number::exact::power_of;
use crate::orbit::gravity::Gravity;
use crate::orbit::inputs::Inputs;
use crate::orbit::model::Model;
use crate::orbit::real::dot;
use crate::verify::Status;
use causes::Evidence;
use rows::Layout;
use scorer::{Scorer, Scores};
use start::Origin;
use units::{Unit, Units, suffixes};
use verdict::Bounds;

/// The power of ten that bounds the relative error when no bound is given.
const USUAL_EXPONENT: i64 = -9;

/// A comparison of an ephemeris with a model. The file may be a CCSDS OEM, an ephemeris of STK, a report
/// of GMAT, a table from JPL Horizons, or CSV or JSON with a time and states, positions or elements.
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
    units: Units,
    fits: bool,
    epoch: Option<String>,
}

/// What an [`OrbitCheck`] found. It prints as a report to read.
#[derive(Clone, Debug)]
pub struct OrbitReport {
    pub(crate) source: String,
    pub(crate) format: Option<&'static str>,
    pub(crate) model: Model,
    pub(crate) tolerances: Vec<Tolerance>,
    /// The units of length and time, if they are known.
    pub(crate) units: Option<[Unit; 2]>,
    pub(crate) has_velocities: bool,
    pub(crate) scores: Scores,
    /// The start that was fitted, at the time of the first row.
    pub(crate) fitted: Option<[f64; 6]>,
    pub(crate) reading: Reading,
    pub(crate) warning: Option<String>,
    pub(crate) diagnoses: Vec<Diagnosis>,
}

impl OrbitReport {
    /// The largest error in position, and in velocity. That is NaN for a file of positions.
    pub fn largest_errors(&self) -> [f64; 2] {
        [0, 1].map(|part| self.scores.largest[part].errors[part])
    }

    /// The root mean square of the error in position.
    pub fn rms_error(&self) -> f64 {
        self.scores
            .trends
            .iter()
            .map(|trend| trend.rms())
            .fold(0.0, f64::hypot)
    }

    /// The causes of failure that the data bear out.
    pub fn diagnoses(&self) -> impl Iterator<Item = &str> {
        self.diagnoses.iter().map(|diagnosis| &diagnosis.1[..])
    }

    /// The gravest status of any row.
    pub fn status(&self) -> Status {
        status(self.scores.counts)
    }
}

impl OrbitCheck {
    /// The inputs are those of [`Orbit::new`](crate::Orbit::new).
    pub fn new(inputs: &Inputs, model: Model) -> OrbitCheck {
        OrbitCheck {
            inputs: inputs.clone(),
            model,
            tolerances: Vec::new(),
            precision: Precision::F64,
            headings: None,
            units: Units::default(),
            fits: false,
            epoch: None,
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

    /// Gives the units of the columns that state none. They need a body.
    #[must_use]
    pub fn units(self, units: Units) -> OrbitCheck {
        OrbitCheck { units, ..self }
    }

    /// Starts the model from the state that fits the file's positions best, by least squares.
    ///
    /// ```
    /// use apsidal::{Inputs, Model, OrbitCheck, Paper};
    /// let field = Inputs::new(&Paper::lara(), &["mu=1", "alpha=0.5", "J2=0"], None)?;
    /// let circle: String = (0..9).map(f64::from).map(|t| format!("{t},{},{},0\n", t.cos(), t.sin())).collect();
    /// let report = OrbitCheck::new(&field, Model::J2).columns(&["t", "x", "y", "z"]).fit().file("circle", circle.as_bytes())?;
    /// assert!(report.rms_error() < 1e-12 && report.diagnoses().next().is_none());
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    #[must_use]
    pub fn fit(self) -> OrbitCheck {
        OrbitCheck { fits: true, ..self }
    }

    /// Puts a start that the inputs give at this time, written as the file writes its own, or at `first`
    /// for that of the first row. It is otherwise at t = 0, or at the first row if the times are dates.
    #[must_use]
    pub fn epoch(self, time: &str) -> OrbitCheck {
        OrbitCheck {
            epoch: Some(time.to_owned()),
            ..self
        }
    }

    /// Scores each row of a file, which messages call `name`.
    pub fn file(&self, name: &str, mut input: impl Read) -> Result<OrbitReport> {
        let mut tolerances = self.tolerances.clone();
        if tolerances.is_empty() {
            tolerances.push(Tolerance::Relative(crate::Number(power_of(
                10,
                USUAL_EXPONENT,
            ))));
        }
        let (bounds, gravity) = (
            Bounds::new(&tolerances)?,
            self.inputs
                .gravity(self.model, f64::MANTISSA_DIGITS)?
                .doubles(),
        );
        let report = if self.fits {
            // The file is read twice, and it may be a pipe.
            let spooled = tempfile::tempfile()
                .and_then(|mut copy| std::io::copy(&mut input, &mut copy).map(|_| copy));
            let copy = spooled.map_err(|error| {
                Error::io(format_args!("cannot copy {name} for the fit"), &error)
            })?;
            let rewound = || (&copy).rewind().map(|()| &copy);
            self.fitted_start(rewound()?, &gravity)
                .and_then(|start| self.score(rewound()?, &gravity, bounds, Some(start)))
        } else {
            self.score(input, &gravity, bounds, None)
        };
        let report = report.map_err(|error| error.about(name))?;
        Ok(OrbitReport {
            source: name.to_owned(),
            tolerances,
            ..report
        })
    }

    fn score(
        &self,
        input: impl Read,
        gravity: &Gravity<f64>,
        bounds: Bounds,
        fitted: Option<[f64; 6]>,
    ) -> Result<OrbitReport> {
        let (mut started, mut evidence): (Option<(Scorer, Origin)>, _) = (None, Evidence::new());
        let mut contents = self.read(input, gravity, |row, layout| {
            let (scorer, _) = match &mut started {
                Some(started) => started,
                none => none.insert(
                    self.begin(row, layout, bounds, fitted)
                        .map_err(|error| self.with_units(error, layout, gravity))?,
                ),
            };
            let error = scorer
                .add(row, layout)
                .map_err(|error| self.with_units(error, layout, gravity))?;
            evidence.add(row.point, error, gravity);
            Ok(())
        })?;
        let ((scorer, origin), layout) = (
            started.ok_or_else(|| Error::input("holds no states"))?,
            &contents.layout,
        );
        let series = scorer
            .reference
            .convergence()?
            .and_then(|convergence| convergence.warning());
        let warning = [scorer.reference.warning(), series]
            .into_iter()
            .flatten()
            .reduce(|first, second| format!("{first}; {second}"));
        let (start, coarse) = (
            scorer.reference.start(),
            coarse_times(&scorer, layout, bounds),
        );
        let (has_moved, mut scores) = (scorer.interval.is_some(), scorer.finish());
        if origin == Origin::FirstRow && !has_moved && status(scores.counts) != Status::Failed {
            let cause = "there is nothing to score: the first row starts the orbit, and no row is at another time";
            let help = "add later rows, or give the start, as in a=... e=... i=... raan=... argp=... M=...";
            return Err(Error::input(cause).help(help));
        }
        contents.reading.guesses.extend(origin.note());
        let diagnoses = match coarse.filter(|_| scores.counts[1] > 0) {
            Some((true, text)) => {
                scores.counts = [scores.counts[0], 0, scores.counts[2] + scores.counts[1]];
                scores.first_failure = None;
                vec![(
                    "coarse-times",
                    format!("{text}. That explains each error, so those rows are undecided"),
                )]
            }
            _ if scores.counts[1] == 0 => Vec::new(),
            _ if !has_moved && scores.history.len() > 1 => {
                vec![("same-time", "all the rows have the same time; a time that is split over two columns is not read".to_owned())]
            }
            coarse => {
                contents
                    .reading
                    .guesses
                    .extend(coarse.map(|coarse| coarse.1));
                evidence.diagnose(self, layout, gravity, origin, start)
            }
        };
        Ok(OrbitReport {
            source: String::new(),
            format: contents.format,
            model: self.model,
            tolerances: Vec::new(),
            units: layout.columns.own,
            has_velocities: layout.columns.has_velocities(),
            scores,
            fitted,
            reading: contents.reading,
            warning,
            diagnoses,
        })
    }
}

/// Says so if the times seem rounded, by more than the tolerance allows; and whether that explains each
/// failure. Times in equal, round steps are taken to be exact, and so are whole seconds.
fn coarse_times(scorer: &Scorer, layout: &Layout, bounds: Bounds) -> Option<(bool, String)> {
    let (start, resolution) = (scorer.reference.start(), layout.clock.resolution());
    let (radius, speed) = (
        dot(&start, &start).sqrt(),
        dot(&start[3..], &start[3..]).sqrt(),
    );
    let is_whole = |x: f64| x >= 0.5 && (x - x.round()).abs() < 1e-6;
    let is_rounded =
        scorer.is_uneven || (layout.clock.is_absolute() && !is_whole(scorer.interval?.abs() * 1e3));
    let blur = resolution * speed;
    (is_rounded && blur > bounds.share(radius) * radius).then(|| {
        let [length, _, time] = suffixes(layout.columns.own);
let text = format!(
            "the times are printed to {resolution:.1e}{time}, in which the orbit moves {blur:.1e}{length}: too coarsely for this tolerance, unless they are exact. Print more places, or allow --abs {:.0e}",
            3.0 * blur
        );
        (scorer.shift <= 1.01 * resolution && !is_whole(resolution), text)
    })
}
