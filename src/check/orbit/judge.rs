//! Holds one conversion of elements to the theory, and to what right theories of its order differ by.

use super::conversion::Direction;
use super::harmonics::element_errors;
use super::squares::length;
use super::verdict::{Bounds, Miss};
use crate::orbit::brouwer::Theory;
use crate::orbit::brouwer::mean::Conic;
use crate::orbit::conic::true_anomaly;
use crate::orbit::gravity::Gravity;
use crate::orbit::real::Complex;
use crate::orbit::reference::{Estimate, distances};

/// Right theories of an order differ by up to this many times the terms of the next.
const ALLOWANCE: f64 = 10.0;
/// A correction that is more than this share of its divisor shows a singularity, which is not excused.
const LARGEST_SHARE: f64 = 0.2;
/// The share of a state that doubles keep through the theory.
const ROUNDING: f64 = 1e-13;

/// One conversion, scored.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Converted {
    pub(crate) line: u64,
    /// What was converted, as it was printed.
    pub(crate) given: [f64; 6],
    /// The distance between the positions of the right elements and of those found.
    pub(crate) error: f64,
    /// The errors of `element_errors`, about the mean perigee; and those of a conversion that did nothing.
    pub(super) errors: [f64; 6],
    pub(super) untouched: [f64; 6],
    pub(super) sigma: f64,
    /// The mean a, e, cos i, argument of perigee and true anomaly.
    pub(super) mean: [f64; 5],
    /// The whole turns in the mean anomaly that was given.
    pub(super) turns: f64,
}

/// The theories of the order that is checked, and of the next.
pub(super) struct Judge {
    pub(super) gravity: Gravity<f64>,
    pub(super) theories: [Theory<f64>; 2],
    pub(super) order: u32,
    pub(super) direction: Direction,
    pub(super) bounds: Option<Bounds>,
}

impl Judge {
    /// The mean elements of a row, and the state that has the right results for its Keplerian elements.
    fn convert(&self, theory: &Theory<f64>, given: &Conic<f64>) -> Option<(Conic<f64>, [f64; 6])> {
        Some(match self.direction {
            Direction::ToOsculating => (
                given.clone(),
                theory.state(&theory.torus(given.clone()), given)?,
            ),
            Direction::ToMean => {
                let mean = theory.through(&given.state(&self.gravity.mu))?.start;
                (mean.clone(), mean.state(&self.gravity.mu))
            }
        })
    }

    /// The score of a row, and whether it passes if that can be told. It has none if the theory fails there.
    pub(super) fn score(
        &self,
        line: u64,
        printed: [f64; 6],
        [given, found]: [[f64; 6]; 2],
    ) -> Option<(Converted, Option<bool>)> {
        let turns = (given[5] / std::f64::consts::TAU).round();
        let (mu, given) = (self.gravity.mu, Conic::of(given));
        let ((_, lower), (mean, right)) = (
            self.convert(&self.theories[0], &given)?,
            self.convert(&self.theories[1], &given)?,
        );
        let [perigee, node] =
            [mean.angles[1].clone(), Complex::real(1.0)].map(|angle| mean.directions(&angle)[0]);
        let errors_of = |state: &[f64; 6]| element_errors(state, &right, mu, &perigee, &node);
        let found = Conic::of(found).state(&mu);
        let (errors, untouched, next) = (
            errors_of(&found),
            errors_of(&given.state(&mu)),
            length(&errors_of(&lower)),
        );
        let sigma = self.gravity.zonals[0]
            * (self.gravity.alpha / (mean.a * (1.0 - mean.e * mean.e))).powi(2);
        let first = length(&untouched).max(sigma.abs());
        // Where the next order is as large as the first, nothing can be told.
        (next <= first / ALLOWANCE / 2.0 + ROUNDING).then_some(())?;
        let (gaps, sizes) = (distances(|k| lower[k] - right[k]), distances(|k| right[k]));
        let doubt = [0, 1].map(|k| {
            ALLOWANCE * (first * gaps[k] + first.powi(self.order as i32 + 2) * sizes[k])
                + ROUNDING * sizes[k]
        });
        let miss = Miss::new(
            &found,
            &Estimate {
                state: right,
                doubt,
            },
        );
        // Codes add their corrections to classical elements, or to Lyddane's, and so have these divisors.
        let divided = |change: f64, divisor: f64| match change / divisor {
            share if share < LARGEST_SHARE => change * share.powi(self.order as i32),
            _ => 0.0,
        };
        let singular = divided(length(&untouched[1..3]), mean.e)
            + divided(2.0 * first, ((1.0 + mean.tilt.re) / 2.0).sqrt());
        let allowed = ALLOWANCE * (first.powi(self.order as i32 + 1) + next) + singular + ROUNDING;
        let verdict = match self.bounds {
            _ if !length(&errors).is_finite() => Some(false),
            Some(bounds) => miss.verdict(bounds),
            None => Some(length(&errors) <= allowed),
        };
        let anomaly = true_anomaly(mean.angles[2].argument(), &mean.e).argument();
        let error = if miss.sizes()[0].is_nan() {
            f64::INFINITY
        } else {
            miss.sizes()[0]
        };
        let mean = [
            mean.a,
            mean.e,
            mean.tilt.re,
            mean.angles[1].argument(),
            anomaly,
        ];
        Some((
            Converted {
                line,
                given: printed,
                error,
                errors,
                untouched,
                sigma,
                mean,
                turns,
            },
            verdict,
        ))
    }
}
