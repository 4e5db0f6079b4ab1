//! Scores a conversion between mean and osculating elements against the derived one.

use std::io::Read;
use std::process::Command;

use super::causes::conversion::diagnose;
use super::columns::{Columns, numerals, understood};
use super::finder::CONVERSION;
use super::judge::{Converted, Judge};
use super::rows::doubles;
use super::squares::length;
use super::status;
use super::thinned::Thinned;
use super::units::{KILOMETRE, SECOND, Unit, Units};
use super::verdict::Bounds;
use crate::check::Diagnosis;
use crate::check::read::number::Notation;
use crate::check::read::{self, RawRow, Reading, Wanted, at_line};
use crate::check::tolerance::{Precision, Tolerance};
use crate::check::{Trial, process};
use crate::error::{Error, Result};
use crate::orbit::brouwer::Theory;
use crate::orbit::inputs::Inputs;
use crate::orbit::model::Model;
use crate::orbit::state::Elements;
use crate::random::Random;
use crate::verify::Status;

const NAMES: [&str; 6] = Elements::NAMES;
/// Past this order the terms are lost in the rounding of doubles.
const HIGHEST_ORDER: u32 = 3;
/// The rows that the harmonics are sought in are thinned at this many; so many of the worst are listed.
const SAMPLE: usize = 1024;
const WORST_ROWS: usize = 5;
/// A semi-major axis of more radii than this is in other units than the body.
const FARTHEST: f64 = 900.0;
/// A program is not given points whose 5 sin^2 i - 4 is below this, unless its ranges leave no others.
const NEAR: f64 = 0.3;

/// Which way a conversion goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From mean elements to osculating ones.
    ToOsculating,
    /// From osculating elements to mean ones.
    ToMean,
}

/// A comparison of another program's conversion with the theory. The program is held to the inputs'
/// [order](Inputs::order): it may differ from the theory by terms of the next, as right programs do.
///
/// ```
/// use apsidal::{Body, ConversionCheck, Direction, Inputs, Paper, Status};
/// let earth = Inputs::new(&Paper::lara(), &[""; 0], Some(Body::named("earth")?))?;
/// let unchanged = "mean_a,mean_e,mean_i,mean_raan,mean_argp,mean_M,a,e,i,raan,argp,M\n7000,0.01,50,0,0,0,7000,0.01,50,0,0,0\n";
/// let report = ConversionCheck::new(&earth, Direction::ToOsculating).file("mine.csv", unchanged.as_bytes())?;
/// assert_eq!(report.status(), Status::Failed);
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ConversionCheck {
    inputs: Inputs,
    direction: Direction,
    tolerances: Vec<Tolerance>,
    headings: Option<Vec<String>>,
    units: Units,
}

/// What a [`ConversionCheck`] found. It prints as a report to read.
///
/// ```
/// use apsidal::{Body, ConversionCheck, Direction, Inputs, Status, Tolerance};
/// let check = ConversionCheck::new(&Inputs::of_body(Body::named("earth")?)?, Direction::ToOsculating)
///     .columns(&["mean_a", "mean_e", "mean_i", "mean_raan", "mean_argp", "mean_M", "a", "e", "i", "raan", "argp", "M"])
///     .units("m".parse()?)
///     .tolerance(Tolerance::Absolute(100.into()));
/// // To leave the elements as they are errs by some kilometres.
/// let report = check.file("none", "7e6,0.1,50,0,0,0,7e6,0.1,50,0,0,0".as_bytes())?;
/// assert_eq!(report.status(), Status::Passed);
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ConversionReport {
    pub(crate) source: String,
    pub(crate) direction: Direction,
    pub(crate) order: u32,
    pub(crate) tolerances: Vec<Tolerance>,
    pub(crate) unit: Option<Unit>,
    /// Rows passed, failed and undecided.
    pub(crate) counts: [u64; 3],
    /// The root mean square of the errors in position, of the rows that have one.
    pub(crate) rms: f64,
    pub(crate) worst: Vec<Converted>,
    pub(crate) reading: Reading,
    pub(crate) diagnoses: Vec<Diagnosis>,
}

impl ConversionReport {
    /// The gravest status of any row.
    pub fn status(&self) -> Status {
        status(self.counts)
    }

    /// The causes of failure that the data bear out.
    pub fn diagnoses(&self) -> impl Iterator<Item = &str> {
        self.diagnoses.iter().map(|diagnosis| &diagnosis.1[..])
    }
}

impl ConversionCheck {
    /// The inputs give the field and the order; and for [`ConversionCheck::run`], any values or ranges
    /// for `a`, `e`, `i`, `raan`, `argp` and `M`.
    pub fn new(inputs: &Inputs, direction: Direction) -> ConversionCheck {
        ConversionCheck {
            inputs: inputs.clone(),
            direction,
            tolerances: Vec::new(),
            headings: None,
            units: Units::default(),
        }
    }

    /// Adds a bound as [`OrbitCheck::tolerance`](crate::OrbitCheck::tolerance) does, in place of the order's own.
    #[must_use]
    pub fn tolerance(mut self, tolerance: Tolerance) -> ConversionCheck {
        self.tolerances.push(tolerance);
        self
    }

    /// Names all the columns, for a file with no header.
    #[must_use]
    pub fn columns(self, names: &[impl AsRef<str>]) -> ConversionCheck {
        ConversionCheck {
            headings: Some(names.iter().map(|name| name.as_ref().to_owned()).collect()),
            ..self
        }
    }

    /// Gives the units of the columns that state none, or of a program. They are otherwise the field's, and degrees.
    #[must_use]
    pub fn units(self, units: Units) -> ConversionCheck {
        ConversionCheck { units, ..self }
    }

    fn own_units(&self) -> Option<[Unit; 2]> {
        self.inputs.body.map(|_| [KILOMETRE, SECOND])
    }

    fn judge(&self) -> Result<Judge> {
        let order = self.inputs.order;
        if !(1..=HIGHEST_ORDER).contains(&order) {
            return Err(Error::input(format!(
                "the order of a conversion must be from 1 to {HIGHEST_ORDER}, not {order}"
            )));
        }
        let gravity = self
            .inputs
            .gravity(Model::Brouwer, f64::MANTISSA_DIGITS)?
            .doubles();
        let next = Theory::new(&gravity, order + 1).map_err(|error| {
            error.help("a conversion is compared with the theory of the next order")
        })?;
        Ok(Judge {
            theories: [Theory::new(&gravity, order)?, next],
            bounds: (!self.tolerances.is_empty())
                .then(|| Bounds::new(&self.tolerances))
                .transpose()?,
            gravity,
            order,
            direction: self.direction,
        })
    }

    /// Scores a file with the columns `mean_a` to `mean_M` and `osc_a` to `osc_M`, which messages call
    /// `name`. One of the two sets may go without its mark.
    pub fn file(&self, name: &str, input: impl Read) -> Result<ConversionReport> {
        let wanted = Wanted {
            named: NAMES.map(str::to_owned).into(),
            example: Some("mean_a,mean_e,mean_i,mean_raan,mean_argp,mean_M,a,e,i,raan,argp,M"),
            finder: Some(CONVERSION),
            headings: self.headings.clone(),
            ..Wanted::default()
        };
        let judge = self.judge()?;
        self.score(name, &judge, |visit| read::read(input, &wanted, visit))
            .map_err(|error| error.about(name))
    }

    /// Gives a program lines of `a e i raan argp M`, and scores the six numbers that it prints for each.
    pub fn run(&self, command: Command, trial: Trial) -> Result<ConversionReport> {
        let judge = self.judge()?;
        let points = self.points(trial, judge.gravity.alpha)?;
        let lines = points.iter().map(|point| point.join(" ") + "\n").collect();
        let answers =
            process::converse(command, lines, points.len(), "six numbers", trial.timeout)?;
        let headings: Vec<String> = [NAMES, NAMES]
            .concat()
            .into_iter()
            .map(str::to_owned)
            .collect();
        self.score(
            "the program's answers to lines of `a e i raan argp M`",
            &judge,
            |visit| {
                let mut notation = Notation::default();
                for ((point, answer), line) in points.iter().zip(&answers).zip(1..) {
                    let answer = process::cells(answer);
                    if answer.len() != NAMES.len() {
                        return Err(at_line(
                            line,
                            format_args!(
                                "the program printed {} numbers, not the six elements",
                                answer.len()
                            ),
                        ));
                    }
                    let mut sets = [point.iter().map(String::as_str).collect(), answer];
                    sets.rotate_left(usize::from(self.direction == Direction::ToMean));
                    visit(RawRow {
                        line,
                        cells: &sets.concat(),
                        headings: &headings,
                        notation: &mut notation,
                    })?;
                }
                Ok(Reading::default())
            },
        )
    }

    /// Points for a program, as text in its units. Unless the inputs say otherwise, they have a perigee
    /// from 1.05 to 1.6 radii, e from 0.001 to 0.3, and i from 10 to 150 degrees.
    fn points(&self, trial: Trial, radius: f64) -> Result<Vec<[String; 6]>> {
        trial.validate()?;
        let ranges: Vec<Option<[f64; 2]>> = NAMES
            .iter()
            .map(|name| {
                self.inputs
                    .get(name)
                    .map(|axis| axis.extremes())
                    .transpose()
            })
            .collect::<Result<_>>()?;
        let per_length = self
            .units
            .length
            .filter(|_| self.inputs.body.is_some())
            .map_or(1.0, |unit| KILOMETRE.over(unit).to_f64());
        let per_degree = if self.units.in_radians {
            1f64.to_radians()
        } else {
            1.0
        };
        let mut random = Random(trial.seed);
        let mut point = || {
            let mut draw = |k: usize, usual: [f64; 2]| {
                let [low, high] = ranges[k].unwrap_or(usual);
                low + (high - low) * random.unit()
            };
            let e = if ranges[1].is_some() {
                draw(1, [0.0; 2])
            } else {
                draw(1, [0.001f64.ln(), 0.3f64.ln()]).exp()
            };
            let mut i = draw(2, [10.0, 150.0]);
            for _ in 0..100 {
                if (5.0 * i.to_radians().sin().powi(2) - 4.0).abs() < NEAR {
                    i = draw(2, [10.0, 150.0]);
                }
            }
            let a = draw(0, [1.05, 1.6].map(|perigee| perigee * radius / (1.0 - e)));
            let [raan, argp, anomaly] = [3, 4, 5].map(|k| draw(k, [0.0, 360.0]) * per_degree);
            [a * per_length, e, i * per_degree, raan, argp, anomaly].map(|x| x.to_string())
        };
        Ok((0..trial.points).map(|_| point()).collect())
    }

    /// Each row has the mean elements, and then the osculating ones.
    fn score(
        &self,
        source: &str,
        judge: &Judge,
        rows: impl FnOnce(&mut read::Visit<'_>) -> Result<Reading>,
    ) -> Result<ConversionReport> {
        let (mut counts, mut squares, mut worst, mut sample) = (
            [0; 3],
            [0.0; 2],
            Vec::<Converted>::new(),
            Thinned::new(SAMPLE),
        );
        let (mut columns, mut notes): (Option<[Columns; 2]>, _) = (None, Vec::new());
        let mut reading = rows(&mut |RawRow {
                                         line,
                                         cells,
                                         headings,
                                         notation,
                                     }| {
            let columns = match &mut columns {
                Some(columns) => columns,
                none => {
                    let headings = understood(headings, self.inputs.body)?;
                    notes = headings.1;
                    none.insert([0, 6].map(|first| {
                        Columns::new(&headings.0[first..][..6], self.units, self.own_units())
                    }))
                }
            };
            let mut printed = [
                doubles(&numerals(&cells[..6], notation, line)?, Precision::F64),
                doubles(&numerals(&cells[6..], notation, line)?, Precision::F64),
            ];
            let mut sets = [0, 1].map(|k| columns[k].scaled(printed[k]));
            if self.direction == Direction::ToMean {
                (printed, sets) = ([printed[1], printed[0]], [sets[1], sets[0]]);
            }
            let [a, e, ..] = sets[0];
            if !(a > 0.0 && (0.0..1.0).contains(&e) && length(&sets[0]).is_finite()) {
                return Err(at_line(
                    line,
                    "the elements that were converted are not those of an ellipse",
                ));
            }
            if self.inputs.body.is_some() && a > FARTHEST * judge.gravity.alpha {
                return Err(at_line(
                    line,
                    format_args!("a is {a} km, so the file seems to be in metres"),
                )
                .help("add --units m"));
            }
            let scored = judge.score(line, printed[0], sets);
            counts[scored
                .and_then(|scored| scored.1)
                .map_or(2, |passed| usize::from(!passed))] += 1;
            if let Some((row, _)) = scored {
                worst.insert(worst.partition_point(|worse| worse.error >= row.error), row);
                worst.truncate(WORST_ROWS);
                if length(&row.errors).is_finite() {
                    squares = [squares[0] + row.error.powi(2), squares[1] + 1.0];
                    sample.push(row);
                }
            }
            Ok(())
        })?;
        reading.guesses.extend(notes);
        reading
            .guesses
            .extend((counts[2] > 0 && judge.bounds.is_none()).then(|| {
                "a row is undecided where the series diverge, as near the critical inclination"
                    .to_owned()
            }));
        let unit = self.own_units().map(|own| own[0]);
        let most = if judge.bounds.is_some() {
            i32::MAX
        } else {
            judge.order as i32
        };
        let diagnosis = (counts[1] > 0)
            .then(|| diagnose(&sample.finish(), most, unit))
            .flatten();
        Ok(ConversionReport {
            source: source.to_owned(),
            direction: self.direction,
            order: judge.order,
            tolerances: self.tolerances.clone(),
            unit,
            counts,
            rms: (squares[0] / squares[1]).sqrt(),
            worst,
            reading,
            diagnoses: diagnosis.into_iter().collect(),
        })
    }
}
