//! Whether one state is within the tolerance of another, and how its error is made up.

use crate::check::tolerance::Tolerance;
use crate::error::{Error, Result};
use crate::orbit::conic::local_axes;
use crate::orbit::real::{Real, dot};
use crate::orbit::reference::{Estimate, distances};

/// The comparison itself is in doubles, and so is good to this share.
const ROUNDING: f64 = 1e-15;
/// The share of the acceleration that Kepler's term may miss.
const UNMODELLED: f64 = 5e-3;

/// The largest relative and absolute error in position that are allowed; a state may meet either.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    relative: f64,
    absolute: f64,
}

impl Bounds {
    pub(super) fn new(tolerances: &[Tolerance]) -> Result<Bounds> {
        let mut bounds = Bounds {
            relative: 0.0,
            absolute: 0.0,
        };
        for tolerance in tolerances {
            let (slot, bound) = match tolerance {
                Tolerance::Relative(bound) if bound.0 >= 0 => (&mut bounds.relative, bound),
                Tolerance::Absolute(bound) if bound.0 >= 0 => (&mut bounds.absolute, bound),
                _ => {
                    return Err(Error::input(
                        "an ephemeris takes --rel or --abs, and not a negative one",
                    ));
                }
            };
            *slot = slot.max(bound.0.to_f64());
        }
        Ok(bounds)
    }

    /// The share of the radius, and so of the speed, that is allowed.
    pub(super) fn share(self, radius: f64) -> f64 {
        self.relative.max(self.absolute / radius)
    }
}

/// A state, less the model's.
#[derive(Clone, Copy, Debug)]
pub(super) struct Miss {
    /// NaN for the velocity, if the state has none.
    parts: [f64; 6],
    right: [f64; 6],
    doubt: [f64; 2],
}

impl Miss {
    pub(super) fn new<T: Real>(found: &[T; 6], right: &Estimate<T>) -> Miss {
        Miss {
            parts: std::array::from_fn(|k| (found[k].clone() - &right.state[k]).double()),
            right: right.state.each_ref().map(T::double),
            doubt: right.doubt,
        }
    }

    /// The errors in position and in velocity.
    pub(super) fn sizes(&self) -> [f64; 2] {
        distances(|k| self.parts[k])
    }

    /// The radial, along-track and cross-track errors in position.
    pub(super) fn local(&self) -> [f64; 3] {
        local_axes(&self.right).map(|axis| dot(&axis, &self.parts))
    }

    /// Whether the state passes, if that can be told.
    pub(super) fn verdict(&self, bounds: Bounds) -> Option<bool> {
        let (lengths, sizes) = (distances(|k| self.right[k]), self.sizes());
        let within = |side: f64| {
            let allowed =
                |k: usize| bounds.share(lengths[0]) * lengths[k] * (1.0 - side * ROUNDING);
            let meets =
                |k: usize| sizes[k] + side * (self.doubt[k] + f64::MIN_POSITIVE) <= allowed(k);
            meets(0) && (self.parts[3].is_nan() || meets(1))
        };
        if within(1.0) {
            Some(true)
        } else {
            (!within(-1.0)).then_some(false)
        }
    }

    /// The change of time that brings the model nearest to the state, if the state could then pass.
    pub(super) fn excuse(&self, bounds: Bounds, mu: f64) -> Option<f64> {
        let (velocity, [radius, speed]) = (&self.right[3..], distances(|k| self.right[k]));
        let (shift, pull) = (
            dot(&self.parts, velocity) / speed.powi(2),
            mu / radius.powi(2),
        );
        let rate = |k: usize| {
            if k < 3 {
                velocity[k]
            } else {
                -pull * self.right[k - 3] / radius
            }
        };
        let shifted = Miss {
            parts: std::array::from_fn(|k| self.parts[k] - shift * rate(k)),
            doubt: [
                self.doubt[0] + pull * shift * shift,
                self.doubt[1] + UNMODELLED * pull * shift.abs(),
            ],
            ..*self
        };
        (shifted.verdict(bounds) != Some(false)).then_some(shift.abs())
    }
}

/// One part of the error in position over time, split into a straight line and the rest.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Trend {
    pub(crate) largest: f64,
    count: f64,
    /// The means of the time and of the error, and the sums of their products about those.
    means: [f64; 2],
    sums: [f64; 3],
}

impl Trend {
    pub(super) fn add(&mut self, t: f64, error: f64) {
        (self.count, self.largest) = (self.count + 1.0, self.largest.max(error.abs()));
        let before = [t - self.means[0], error - self.means[1]];
        self.means = [0, 1].map(|k| self.means[k] + before[k] / self.count);
        let after = [t - self.means[0], error - self.means[1]];
        for (sum, (j, k)) in self.sums.iter_mut().zip([(0, 0), (0, 1), (1, 1)]) {
            *sum += before[j] * after[k];
        }
    }

    pub(crate) fn rms(&self) -> f64 {
        (self.sums[2] / self.count + self.means[1].powi(2)).sqrt()
    }

    /// The slope of the line.
    pub(crate) fn drift(&self) -> f64 {
        if self.sums[0] > 0.0 {
            self.sums[1] / self.sums[0]
        } else {
            0.0
        }
    }

    /// The root mean square of what the line leaves.
    pub(crate) fn periodic(&self) -> f64 {
        ((self.sums[2] - self.drift() * self.sums[1]).max(0.0) / self.count).sqrt()
    }
}
