//! States of an orbit over time, in either model.

use std::io::Write;

use rug::Rational;

use super::coordinates::{CARTESIAN, ELEMENTS, POLAR_NODAL, Printed};
use super::inputs::{Inputs, below_surface};
use super::integrated::Integrated;
use super::intermediary::Intermediary;
use super::start::Start;
use crate::error::{Error, ErrorKind, Result};
use crate::eval::certify::Goal;
use crate::eval::fast::LANES;
use crate::eval::fast::cell::Cell;
use crate::format::sheet::{Column, Layout, Sheet};
use crate::number::literal::Number;
use crate::number::rounding::{Rounding, Value};
use crate::table::Tally;
use crate::table::axis::Axis;

/// The most digits, and the most revolutions at up to 30 digits, that are integrated.
const MOST_DIGITS: u32 = 500;
const MOST_REVOLUTIONS: f64 = 100_000.0;

/// A model of the motion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// Deprit's radial intermediary, with the first-order corrections of Lara's appendix subtracted
    /// at the start and added to each state. Its digits are certified.
    Intermediary,
    /// The intermediary without the corrections: the start and the states are the primed ones.
    Primed,
    /// The full J2 problem, integrated. Its digits are estimated, not certified.
    J2,
}

impl Model {
    /// What the model is, and what its digits are worth.
    pub(crate) fn description(self) -> &'static str {
        match self {
            Model::Intermediary => {
                "the radial intermediary, with its first-order corrections; digits certified"
            }
            Model::Primed => "the radial intermediary, in its primed variables; digits certified",
            Model::J2 => "the full J2 problem; digits estimated, from two integrations that agree",
        }
    }
}

/// The six numbers of a state. Angles are in degrees, from 0 to 360.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coordinates {
    /// x, y, z, vx, vy, vz.
    #[default]
    Cartesian,
    /// r, theta, nu, R, Theta, N.
    PolarNodal,
    /// The osculating a, e, i, raan, argp, M.
    Elements,
}

enum Engine {
    Closed(Box<Intermediary>),
    Integrated(Box<Integrated>),
}

/// An orbit from its state at t = 0.
///
/// ```
/// use apsidal::{Coordinates, Inputs, Model, Orbit, Paper, Rounding};
/// let start = ["mu=1", "alpha=0.5", "J2=0", "x=1", "y=0", "z=0", "vx=0", "vy=1", "vz=0"];
/// let inputs = Inputs::new(&Paper::lara(), &start, None)?;
/// let mut orbit = Orbit::new(&inputs, Model::Intermediary, Coordinates::Cartesian, Rounding::Digits(8))?;
/// assert_eq!(orbit.state(&1.into())?[0].to_string(), "0.54030231"); // cos(1)
/// # Ok::<(), apsidal::Error>(())
/// ```
pub struct Orbit {
    engine: Engine,
    model: Model,
    columns: [&'static str; 6],
    goals: [Printed; 6],
    /// The largest |t| that may be asked for.
    horizon: f64,
    radius: f64,
    warning: Option<String>,
    times: Option<Axis>,
}

impl std::fmt::Debug for Orbit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Orbit")
            .field("model", &self.model)
            .finish_non_exhaustive()
    }
}

impl Orbit {
    /// The inputs give the field, by a body or by `mu`, `alpha` and `J2`, and the start, by `x` to
    /// `vz` or by `a`, `e`, `i`, `raan`, `argp` and `M`. For [`Orbit::write`] they also give `t`.
    pub fn new(
        inputs: &Inputs,
        model: Model,
        coordinates: Coordinates,
        rounding: Rounding,
    ) -> Result<Orbit> {
        let columns = match coordinates {
            Coordinates::Cartesian => CARTESIAN,
            Coordinates::PolarNodal => POLAR_NODAL,
            Coordinates::Elements => ELEMENTS,
        };
        let rounding = rounding.validate()?;
        let goals = columns.map(|name| Printed {
            rounding,
            angle: ["theta", "nu", "raan", "argp", "M"].contains(&name),
        });
        let (mut start, times) = (Start::new(inputs)?, inputs.get("t").cloned());
        let span = times
            .as_ref()
            .map(Axis::extremes)
            .transpose()?
            .map_or(0.0, |[first, last]| first.abs().max(last.abs()));
        let (warning, radius) = (
            start.warning.take(),
            start.symbolic.approximate("alpha", &start.field)?,
        );
        // The work of a step grows with the cube of the precision.
        let horizon = if model == Model::J2 {
            start.period * MOST_REVOLUTIONS / (f64::from(rounding.bits()) / 100.0).max(1.0).powi(3)
        } else {
            f64::INFINITY
        };
        if model == Model::J2 && rounding.bits() > Rounding::Digits(MOST_DIGITS).bits() {
            return Err(Error::input(format!(
                "the J2 model is past its limit of {MOST_DIGITS} digits"
            )));
        }
        reachable(span, horizon)?;
        let engine = match model {
            Model::J2 => Engine::Integrated(Box::new(Integrated::new(
                start,
                columns,
                goals[0].bits() + 8,
                span,
            )?)),
            _ => Engine::Closed(Box::new(Intermediary::new(
                start,
                model == Model::Intermediary,
                columns,
            )?)),
        };
        Ok(Orbit {
            engine,
            model,
            columns,
            goals,
            horizon,
            radius,
            warning,
            times,
        })
    }

    pub(crate) fn cells(&mut self, t: &Rational) -> Result<[Cell; 6]> {
        reachable(t.to_f64().abs(), self.horizon)?;
        match &mut self.engine {
            Engine::Closed(closed) => Ok(closed.at(t, &self.goals)),
            Engine::Integrated(integrated) => integrated.at(t, &self.goals),
        }
    }

    /// The state at a time. The J2 model integrates from the time last asked for.
    pub fn state(&mut self, t: &Number) -> Result<Vec<Value>> {
        let value = |(cell, name): (Cell, &str)| match cell {
            Cell::Rounded(rounded) => Ok(Value(rounded)),
            Cell::Outside => Err(Error::new(
                ErrorKind::Domain,
                format!("{name} does not exist at t = {t}"),
            )),
            _ => Err(Error::undecided(format!(
                "{name} at t = {t} could not be told from zero"
            ))),
        };
        self.cells(&t.0)?
            .into_iter()
            .zip(self.columns)
            .map(value)
            .collect()
    }

    /// How many rows [`Orbit::write`] writes.
    pub fn rows(&self) -> u64 {
        self.times.as_ref().map_or(0, Axis::points)
    }

    /// Says so if the path goes below the surface.
    pub fn warning(&self) -> Option<String> {
        let lowest = match &self.engine {
            Engine::Integrated(integrated) => integrated.lowest(),
            Engine::Closed(closed) => closed.lowest,
        };
        self.warning
            .clone()
            .or_else(|| (lowest < self.radius).then(|| below_surface(lowest, self.radius)))
    }

    /// For the J2 model, the largest change so far of the energy, relative to itself, and of N,
    /// relative to the angular momentum. Both are constant in the true motion.
    pub fn drift(&self) -> Option<[f64; 2]> {
        if let Engine::Integrated(integrated) = &self.engine {
            Some(integrated.drift)
        } else {
            None
        }
    }

    /// Streams the states at the times of the input `t`. `progress` is told how many are written.
    /// The J2 model adds the column `digits`, which says `estimated`.
    pub fn write(
        &mut self,
        layout: &Layout,
        out: &mut dyn Write,
        mut progress: impl FnMut(u64),
    ) -> Result<Tally> {
        let times = self.times.clone().ok_or_else(|| {
            Error::input("`t` has no value").help("add the times, as in t=0..86400:25")
        })?;
        let (rounding, estimated) = (self.goals[0].rounding, self.model == Model::J2);
        let mut columns = vec![Column::word("t", 20)];
        columns.extend(
            self.columns
                .map(|name| Column::word(name, rounding.width())),
        );
        columns.extend(estimated.then(|| Column::word("digits", 9)));
        let sheet = Sheet::new(
            layout,
            columns,
            vec![("model", self.model.description().into()), rounding.entry()],
        );
        let (points, mut tally, mut bytes) = (times.resolve(None)?, Tally::default(), Vec::new());
        let mut reader = points.reader();
        sheet.begin(out)?;
        for first in (0..times.points()).step_by(LANES) {
            reader.read(first..times.points().min(first + LANES as u64))?;
            for (lane, t) in reader.cells.iter().enumerate() {
                let cells = self.cells(&t.exact().unwrap_or_default())?;
                let mut row = sheet.row(&mut bytes, tally.rows);
                row.number(|out| reader.write(lane, false, out));
                cells
                    .iter()
                    .for_each(|cell| tally.put(cell, rounding.style(), &mut row));
                if estimated {
                    row.text("estimated");
                }
                row.finish();
                out.write_all(&bytes)?;
                bytes.clear();
                tally.rows += 1;
                progress(tally.rows);
            }
        }
        sheet.end(out)?;
        Ok(tally)
    }
}

fn reachable(t: f64, horizon: f64) -> Result<()> {
    if t <= horizon {
        return Ok(());
    }
    let message = format!(
        "|t| = {t:.3e} is past the limit of {horizon:.3e} for the J2 model at these digits"
    );
    Err(Error::input(message)
        .help("ask for fewer digits or a shorter time, or use --model intermediary"))
}
