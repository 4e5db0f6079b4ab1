//! Where the model starts: from the inputs, from the first row, or from a fit.

use std::io::Read;

use rug::{Float, Rational};

use super::OrbitCheck;
use super::fit::{Arc, Guess, first_guess};
use super::rows::{Layout, Point, Row};
use super::scorer::Scorer;
use super::thinned::Thinned;
use super::verdict::Bounds;
use crate::check::read::at_line;
use crate::check::read::number::Notation;
use crate::error::{Error, Result};
use crate::orbit::gravity::Gravity;
use crate::orbit::inputs::Inputs;
use crate::orbit::real::dot;
use crate::orbit::reference::{Reference, distances};

/// The model is computed to at least so many bits, and to so many more than the tolerance needs.
const LEAST_BITS: u32 = 64;
const GUARD_BITS: f64 = 34.0;
/// A tolerance of zero, or one below the range of doubles, gets no more than this.
const MOST_BITS: f64 = 1100.0;
/// A first row so many revolutions from t = 0 has a timestamp, if it lies within this share of the start.
const FAR_REVOLUTIONS: f64 = 1000.0;
const SAME_PLACE: f64 = 1e-2;
/// A fit takes a sample of the rows that is thinned at this many, and the first few of them too.
const FITTED_ROWS: usize = 2048;
const FIRST_ROWS: usize = 16;
/// A fit integrates the whole span some hundreds of times.
const FITTED_REVOLUTIONS: f64 = 20_000.0;
/// The rows on which a fit is made good for a model in closed form.
const POLISHED_ROWS: usize = 256;
/// Velocities count just enough to settle what the positions leave open.
pub(super) const SPEED_WEIGHT: f64 = 1e-3;

/// Where the model's start came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    FirstRow,
    Fit,
    /// The inputs, at t = 0 or at the time that they give.
    Given,
    /// The inputs, at the time of the first row, which nobody asked for.
    Moved,
}

impl Origin {
    pub(super) fn note(self) -> Option<String> {
        (self == Origin::Moved).then(|| {
            "the start was put at the time of the first row; --epoch puts it elsewhere".to_owned()
        })
    }
}

fn rationals(state: &[f64; 6]) -> Vec<Rational> {
    state
        .iter()
        .filter_map(|&x| Rational::from_f64(x))
        .collect()
}

impl OrbitCheck {
    /// The inputs, with the first row for their start.
    fn starting_from(&self, row: &Row<'_>, layout: &Layout, bits: u32) -> Result<Inputs> {
        if self.inputs.is_mean {
            return Err(Error::input("--mean needs a start, a= e= i= raan= argp= M=; the rows of an ephemeris are osculating")
                .help("to score a conversion of mean elements, use --conversion"));
        }
        if !layout.columns.has_velocities() {
            return Err(Error::input(
                "holds positions alone, so its first row cannot start the orbit",
            )
            .help(
                "add --fit, or give the start, as in a=... e=... i=... raan=... argp=... M=...",
            ));
        }
        let raw = row.exact().filter(|_| row.is_whole());
        let raw = raw.ok_or_else(|| {
            at_line(
                row.line,
                "the first row starts the orbit, but its numbers make no state",
            )
        })?;
        let state = match layout.columns.exact_state(&raw) {
            Some(state) => state,
            None => {
                let mu = self.inputs.gravity(self.model, 4 * bits)?.mu;
                layout
                    .columns
                    .precise_state(&raw, &mu)
                    .iter()
                    .filter_map(Float::to_rational)
                    .collect()
            }
        };
        self.inputs.starting_at(&state)
    }

    /// The time of a start that the inputs give.
    fn given_epoch(
        &self,
        reference: &Reference,
        first: &Row<'_>,
        layout: &Layout,
    ) -> Result<(Rational, Origin)> {
        let (start, t) = (reference.start(), first.time.to_f64().abs());
        let is_there = distances(|k| start[k] - first.point.state[k])[0]
            < SAME_PLACE * dot(&start, &start).sqrt();
        let is_timestamp =
            reference.reaches(t).is_err() || (is_there && t > FAR_REVOLUTIONS * reference.period());
        Ok(match self.epoch.as_deref().map(str::trim) {
            Some("first") => (first.time.clone(), Origin::Given),
            Some(time) => {
                let read = layout.clock.clone().read(time, &mut Notation::default(), 0);
                let unlike = |_| {
                    Error::input(format!(
                        "the epoch `{time:.50}` is not a time as the file writes them"
                    ))
                };
                (read.map_err(unlike)?, Origin::Given)
            }
            None if layout.clock.is_absolute() || is_timestamp => {
                (first.time.clone(), Origin::Moved)
            }
            None => (Rational::new(), Origin::Given),
        })
    }

    /// The scorer for a file that has this first row.
    pub(super) fn begin(
        &self,
        first: &Row<'_>,
        layout: &Layout,
        bounds: Bounds,
        fitted: Option<[f64; 6]>,
    ) -> Result<(Scorer, Origin)> {
        let share = bounds.share(dot(&first.point.state, &first.point.state).sqrt());
        let bits = LEAST_BITS.max(if share > 0.0 {
            (GUARD_BITS - share.log2()).min(MOST_BITS) as u32
        } else {
            0
        });
        let (inputs, origin) = match fitted {
            Some(start) => (self.inputs.starting_at(&rationals(&start))?, Origin::Fit),
            None if self.inputs.has_start() => (self.inputs.clone(), Origin::Given),
            None if self.epoch.is_some() => {
                return Err(Error::input(
                    "--epoch is the time of a start, and none is given",
                ));
            }
            None => (self.starting_from(first, layout, bits)?, Origin::FirstRow),
        };
        let reference = Reference::new(&inputs, self.model, bits)?;
        let (epoch, origin) = match origin {
            Origin::Given => self.given_epoch(&reference, first, layout)?,
            _ => (first.time.clone(), origin),
        };
        let zero = if layout.clock.is_absolute() {
            first.time.clone()
        } else {
            Rational::new()
        };
        Ok((Scorer::new(reference, epoch, zero, bounds), origin))
    }

    /// The model's own states at the times of some points.
    fn states(&self, start: &[f64; 6], points: &[Point]) -> Option<Vec<[f64; 6]>> {
        let mut reference = Reference::new(
            &self.inputs.starting_at(&rationals(start)).ok()?,
            self.model,
            LEAST_BITS,
        )
        .ok()?;
        points
            .iter()
            .map(|point| reference.rough(&Rational::from_f64(point.t)?).ok()?)
            .collect()
    }

    /// The state at the time of the first row that brings the model nearest to a file's positions.
    pub(super) fn fitted_start(
        &self,
        input: impl Read,
        gravity: &Gravity<f64>,
    ) -> Result<[f64; 6]> {
        let (mut sample, mut first, mut given) = (Thinned::new(FITTED_ROWS), Vec::new(), None);
        let contents = self.read(input, gravity, |row, layout| {
            if self.inputs.has_start() && given.is_none() {
                let mut reference = Reference::new(&self.inputs, self.model, LEAST_BITS)?;
                let epoch = self.given_epoch(&reference, row, layout)?.0;
                given = Some(reference.rough(&(row.time.clone() - epoch))?);
            }
            if row.is_whole() {
                sample.push(row.point);
                first.extend((first.len() < FIRST_ROWS).then_some(row.point));
            }
            Ok(())
        })?;
        let mut points = [sample.finish(), first.clone()].concat();
        points.sort_by(|a, b| a.t.total_cmp(&b.t));
        points.dedup_by_key(|point| point.t);
        let arc = Arc {
            points: &points,
            speed_weight: SPEED_WEIGHT,
        };
        if arc.numbers() <= 6 {
            return Err(Error::input(
                "there is nothing to score: a fit takes six numbers, and the file has no more",
            )
            .help("add later rows"));
        }
        let turn = gravity.circular_period(&points[0].state);
        if points[points.len() - 1].t - points[0].t > FITTED_REVOLUTIONS * turn {
            let error = Error::input(format!(
                "the rows span more than the {FITTED_REVOLUTIONS} revolutions that a fit takes"
            ));
            return Err(self.with_units(error, &contents.layout, gravity));
        }
        let guesses = [first_guess(&first, gravity), given.flatten()]
            .into_iter()
            .flatten();
        let fits = guesses.filter_map(|start| {
            arc.fit(
                Guess {
                    gravity: gravity.clone(),
                    start,
                },
                &[],
            )
        });
        let best = fits
            .map(|guess| (arc.error(&guess), guess))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        let none = || {
            let error = Error::input("no orbit could be fitted to these rows").help("give a start for the fit to begin from, as in a=... e=... i=... raan=... argp=... M=...");
            self.with_units(error, &contents.layout, gravity)
        };
        let best = best.ok_or_else(none)?.1;
        if self.model.is_integrated() {
            return Ok(best.start);
        }
        let points: Vec<Point> = points
            .iter()
            .copied()
            .step_by(points.len().div_ceil(POLISHED_ROWS))
            .collect();
        let polished = Arc {
            points: &points,
            ..arc
        }
        .improve(best.clone(), &[], |guess| {
            self.states(&guess.start, &points)
        });
        Ok(polished.unwrap_or(best).start)
    }
}
