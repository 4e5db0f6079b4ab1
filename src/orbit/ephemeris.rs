//! States of an orbit over time, in any model.

use std::io::Write;

use rug::Rational;

use super::brouwer::convergence::Convergence;
use super::estimated::Estimated;
use super::inputs::{Inputs, below_surface};
use super::intermediary::Intermediary;
use super::model::{Coordinates, Model};
use super::printed::Printed;
use super::run::Plan;
use super::start::{Horizon, Start};
use crate::error::{Error, ErrorKind, Result};
use crate::eval::fast::LANES;
use crate::eval::fast::cell::Cell;
use crate::format::sheet::{Column, Layout, Record, Sheet};
use crate::number::literal::Number;
use crate::number::rounding::{Rounding, Value};
use crate::table::Tally;
use crate::table::axis::Axis;
use crate::theory::limits::{Purpose, check_order};

/// The most digits that are estimated.
const MOST_DIGITS: u32 = 500;

enum Engine {
    Closed(Box<Intermediary>),
    Estimated(Box<Estimated>),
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
    pub(super) inputs: Inputs,
    pub(super) model: Model,
    pub(super) coordinates: Coordinates,
    pub(super) rounding: Rounding,
    /// The same orbit in the other coordinates that have been asked for.
    pub(super) others: Vec<Orbit>,
    horizon: Horizon,
    radius: f64,
    warning: Option<String>,
    times: Option<Axis>,
    /// The highest zonal, and the order of the theory if that is used.
    degree: u32,
    order: Option<u32>,
}

impl std::fmt::Debug for Orbit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Orbit")
            .field("model", &self.model)
            .finish_non_exhaustive()
    }
}

impl Orbit {
    /// The inputs give the field, by a body or by `mu`, `alpha`, `J2` and any of `J3`, `J4` and so on;
    /// and the start, by `x` to `vz` or by `a`, `e`, `i`, `raan`, `argp` and `M`. For [`Orbit::write`]
    /// they also give `t`.
    pub fn new(
        inputs: &Inputs,
        model: Model,
        coordinates: Coordinates,
        rounding: Rounding,
    ) -> Result<Orbit> {
        let prints_mean = coordinates == Coordinates::Mean;
        let uses_theory = prints_mean || inputs.is_mean || model == Model::Brouwer;
        let rounding = rounding.validate()?;
        let (mut start, times) = (
            Start::new(inputs, model, prints_mean)?,
            inputs.get("t").cloned(),
        );
        let span = times
            .as_ref()
            .map(Axis::extremes)
            .transpose()?
            .map_or(0.0, |[first, last]| first.abs().max(last.abs()));
        let (warning, radius) = (start.warning.take(), start.field().alpha.approximate());
        let (degree, kepler) = (start.zonals.len() as u32 + 1, start.is_keplers());
        if uses_theory {
            check_order(Purpose::Orbit, inputs.order, degree)?;
        }
        // In Kepler's field the mean elements are the osculating ones, and the series end at once.
        start.is_mean &= !kepler;
        let is_estimated = model.is_integrated() || (uses_theory && !kepler);
        if is_estimated && rounding.bits() > Rounding::Digits(MOST_DIGITS).bits() {
            return Err(Error::input(format!(
                "{} is past its limit of {MOST_DIGITS} digits",
                model.title()
            )));
        }
        let horizon = start.horizon(model, rounding.bits());
        horizon.admits(span)?;
        let engine = if is_estimated {
            let plan = Plan::new(start, inputs, model, prints_mean && !kepler, true);
            Engine::Estimated(Box::new(Estimated::new(plan, coordinates, rounding, span)?))
        } else {
            Engine::Closed(Box::new(Intermediary::new(
                start,
                model == Model::Intermediary,
                coordinates,
            )?))
        };
        Ok(Orbit {
            engine,
            model,
            inputs: inputs.clone(),
            coordinates,
            rounding,
            others: Vec::new(),
            horizon,
            radius,
            warning,
            times,
            degree,
            order: uses_theory.then_some(inputs.order),
        })
    }

    pub(crate) fn cells(&mut self, t: &Rational) -> Result<[Cell; 6]> {
        self.horizon.admits(t.to_f64())?;
        match &mut self.engine {
            Engine::Closed(closed) => {
                Ok(closed.at(t, &Printed::all(self.coordinates, self.rounding, false)))
            }
            Engine::Estimated(estimated) => estimated.at(t),
        }
    }

    /// The state at a time. An integration goes on from the time last asked for.
    pub fn state(&mut self, t: &Number) -> Result<Vec<Value>> {
        self.values(t).map(Vec::from)
    }

    pub(super) fn values(&mut self, t: &Number) -> Result<[Value; 6]> {
        let (cells, names) = (self.cells(&t.0)?, self.coordinates.columns());
        let [a, b, c, d, e, f] = std::array::from_fn(|k| match &cells[k] {
            Cell::Rounded(rounded) => Ok(Value(rounded.clone())),
            Cell::Outside => Err(Error::new(
                ErrorKind::Domain,
                format!("{} does not exist at t = {t}", names[k]),
            )),
            _ => Err(Error::undecided(format!(
                "{} at t = {t} could not be told from zero",
                names[k]
            ))),
        });
        Ok([a?, b?, c?, d?, e?, f?])
    }

    /// How many rows [`Orbit::write`] writes.
    pub fn rows(&self) -> u64 {
        self.times.as_ref().map_or(0, Axis::points)
    }

    /// Says so if the path goes below the surface.
    pub fn warning(&self) -> Option<String> {
        let lowest = match &self.engine {
            Engine::Estimated(estimated) => estimated.lowest(),
            Engine::Closed(closed) => closed.lowest,
        };
        let own = || (lowest < self.radius).then(|| below_surface(lowest, self.radius));
        let others = || self.others.iter().find_map(Orbit::warning);
        self.warning.clone().or_else(own).or_else(others)
    }

    fn estimated(&self) -> Option<&Estimated> {
        match &self.engine {
            Engine::Estimated(estimated) => Some(estimated),
            Engine::Closed(_) => None,
        }
    }

    /// For an integration, the largest change so far of the energy, relative to itself or, if it is not
    /// negative, to the kinetic energy at the start; and of N, relative to the angular momentum. Both
    /// are constant in the true motion.
    pub fn drift(&self) -> Option<[f64; 2]> {
        let integrated = self.estimated().filter(|_| self.model.is_integrated());
        integrated.map(|estimated| estimated.drift)
    }

    fn convergence(&self) -> Option<Convergence> {
        self.estimated()?.convergence
    }

    /// Where the analytical theory is used, about the most that its last periodic terms move the
    /// position, whatever the argument of perigee.
    ///
    /// ```
    /// use apsidal::{Body, Coordinates, Inputs, Model, Orbit, Paper, Rounding};
    /// let start = ["a=7000", "e=0.01", "i=50", "raan=0", "argp=0", "M=0"];
    /// let inputs = Inputs::new(&Paper::lara(), &start, Some(Body::named("earth")?))?.order(3);
    /// let orbit = Orbit::new(&inputs, Model::Brouwer, Coordinates::Cartesian, Rounding::Digits(8))?;
    /// assert!(orbit.last_term().is_some_and(|km| km < 1e-4) && orbit.divergence().is_none());
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn last_term(&self) -> Option<f64> {
        self.convergence().map(|convergence| convergence.last_term)
    }

    /// Says so, with the sizes of the terms, if the theory is used near the critical inclination, or
    /// wherever else its terms fall slowly.
    pub fn divergence(&self) -> Option<String> {
        self.convergence()?.warning()
    }

    /// How the rows were made.
    pub(super) fn record(&self) -> Record {
        let is_converted = self.estimated().is_some() && self.model == Model::Intermediary;
        let model = match is_converted {
            true => {
                "the radial intermediary, with mean elements; digits estimated, from two precisions that agree"
            }
            false => self.model.description(),
        };
        let mut record = vec![("model", model.into()), self.rounding.entry()];
        record.extend(
            self.model
                .is_zonal()
                .then(|| ("degree", self.degree.into())),
        );
        record.extend(self.order.map(|order| ("order", order.into())));
        record.extend(
            self.last_term()
                .map(|size| ("last_term", format!("{size:.1e}").into())),
        );
        record.extend(self.divergence().map(|warning| ("warning", warning.into())));
        record
    }

    pub(super) fn times(&self) -> Result<Axis> {
        self.times.clone().ok_or_else(|| {
            Error::input("`t` has no value").help("add the times, as in t=0..86400:25")
        })
    }

    /// Streams the states at the times of the input `t`. `progress` is told how many are written.
    /// Where the digits are not certified, a last column `digits` says `estimated`.
    pub fn write(
        &mut self,
        layout: &Layout,
        out: &mut dyn Write,
        mut progress: impl FnMut(u64),
    ) -> Result<Tally> {
        let times = self.times()?;
        let (rounding, estimated) = (self.rounding, self.estimated().is_some());
        let mut columns = vec![Column::word("t", 20)];
        columns.extend(
            self.coordinates
                .columns()
                .map(|name| Column::word(name, rounding.width())),
        );
        columns.extend(estimated.then(|| Column::word("digits", 9)));
        let sheet = Sheet::new(layout, columns, self.record());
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
