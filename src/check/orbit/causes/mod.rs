//! Why an ephemeris fails. Each cause is tried on the first revolutions of the file, by integrating with
//! it, and is named only if it removes most of the error there.

mod constants;
pub(super) mod conversion;
mod reading;

use super::OrbitCheck;
use super::fit::{Arc, Guess, first_guess};
use super::harmonics::{
    Harmonic, Part, account, element_errors, node_of, order_of, share_of, standing,
};
use super::rows::{Layout, Point};
use super::squares::{rms, solve};
use super::start::{Origin, SPEED_WEIGHT};
use super::thinned::Thinned;
use super::units::suffixes;
use crate::check::Diagnosis;
use crate::format::figure;
use crate::orbit::conic::{local_axes, shape};
use crate::orbit::gravity::Gravity;
use crate::orbit::real::{cross, dot};

/// The rows of so many revolutions are tried, and at least so many rows; the sample is thinned at so many.
const REVOLUTIONS: f64 = 32.0;
const LEAST_ROWS: u64 = 24;
const MOST_ROWS: usize = 400;
/// Rows past so many revolutions are never tried.
const MOST_REVOLUTIONS: f64 = 2000.0;
/// A cause removes most of an error if it leaves no more than this share.
const LEFT: f64 = 0.25;
/// The error of an integration in doubles, as a share of the radius.
const NOISE: f64 = 1e-13;
/// The highest harmonic of the argument of latitude that is tried.
const HIGHEST_HARMONIC: u32 = 6;

/// The first rows of a file, each with its error in position.
pub(super) struct Evidence {
    sample: Thinned<(Point, f64)>,
    /// The time of a revolution, roughly.
    period: Option<f64>,
}

/// What each cause is tried against.
struct Case<'a> {
    check: &'a OrbitCheck,
    layout: &'a Layout,
    gravity: &'a Gravity<f64>,
    /// In the order of the file, and in rising time.
    listed: &'a [Point],
    arc: Arc<'a>,
    radius: f64,
    /// The root mean square of the errors that were reported.
    reported: f64,
}

impl Evidence {
    pub(super) fn new() -> Evidence {
        Evidence {
            sample: Thinned::new(MOST_ROWS),
            period: None,
        }
    }

    pub(super) fn add(&mut self, point: Point, error: f64, gravity: &Gravity<f64>) {
        if !error.is_finite() {
            return;
        }
        let size = Some(shape(&point.state, &gravity.mu).0).filter(|a| *a > 0.0);
        let size = size.unwrap_or_else(|| dot(&point.state, &point.state).sqrt());
        let turns = point.t.abs()
            / *self
                .period
                .get_or_insert(std::f64::consts::TAU * (size.powi(3) / gravity.mu).sqrt());
        if turns
            <= if self.sample.seen() < LEAST_ROWS {
                MOST_REVOLUTIONS
            } else {
                REVOLUTIONS
            }
        {
            self.sample.push((point, error));
        }
    }

    /// `start` is the model's, and came from `origin`.
    pub(super) fn diagnose(
        self,
        check: &OrbitCheck,
        layout: &Layout,
        gravity: &Gravity<f64>,
        origin: Origin,
        start: [f64; 6],
    ) -> Vec<Diagnosis> {
        let (listed, errors): (Vec<Point>, Vec<f64>) = self.sample.finish().into_iter().unzip();
        let mut points = listed.clone();
        points.sort_by(|a, b| a.t.total_cmp(&b.t));
        let Some(first) = listed.first() else {
            return Vec::new();
        };
        let case = Case {
            check,
            layout,
            gravity,
            listed: &listed,
            arc: Arc {
                points: &points,
                speed_weight: SPEED_WEIGHT,
            },
            radius: dot(&first.state, &first.state).sqrt(),
            reported: rms(&errors),
        };
        let found = case.misread().map_or_else(
            || case.physical(origin, start).unwrap_or_default(),
            |cause| vec![cause],
        );
        found
            .into_iter()
            .filter(|_| case.reported > NOISE * case.radius)
            .collect()
    }
}

impl Case<'_> {
    fn length(&self, length: f64) -> String {
        let [unit, ..] = suffixes(self.layout.columns.own);
        format!("{}{unit}", figure(length))
    }

    /// The error of an orbit, and no less than what the integration can show.
    fn error(&self, guess: &Guess) -> f64 {
        self.arc.error(guess).max(NOISE * self.radius)
    }

    fn falls(&self, to: f64) -> String {
        format!(
            "the RMS error on the rows tried falls from {} to {}",
            self.length(self.reported),
            self.length(to)
        )
    }

    fn guess(&self, start: [f64; 6]) -> Guess {
        Guess {
            gravity: self.gravity.clone(),
            start,
        }
    }

    /// The causes that lie in the start, the field or the theory.
    fn physical(&self, origin: Origin, start: [f64; 6]) -> Option<Vec<Diagnosis>> {
        let own = self.guess(start);
        if origin == Origin::Given
            && self.error(&own) < LEFT * self.reported
            && self.layout.first_time != 0
            && self.check.model.is_integrated()
        {
            let text = format!(
                "the start belongs to the time of the first row: with --epoch first, {}",
                self.falls(self.error(&own))
            );
            return Some(vec![("epoch", text)]);
        }
        if !self.check.model.is_integrated()
            && origin != Origin::Given
            && self.error(&own) < LEFT * self.reported
        {
            let text = format!(
                "the error is that of this model, not of the file: against the integrated field, --model zonal, {}",
                self.falls(self.error(&own))
            );
            return Some(vec![("model", text)]);
        }
        (self.arc.numbers() >= 12).then_some(())?;
        let guesses = [first_guess(self.listed, self.gravity), Some(start)]
            .into_iter()
            .flatten();
        let fits = guesses.filter_map(|start| self.arc.fit(self.guess(start), &[]));
        let best = fits.min_by(|a, b| self.error(a).total_cmp(&self.error(b)))?;
        let fixed = (origin != Origin::Fit).then_some(&own);
        if let Some(causes) = self.other_constants(&best, fixed) {
            return Some(causes);
        }
        let is_start = origin != Origin::Fit && self.error(&best) < LEFT * self.reported;
        let start = is_start.then(|| self.poor_start(origin, &best));
        let is_rounded = start
            .as_ref()
            .is_some_and(|start| start.0 == "rounded-start");
        // What a fit leaves is the theory's own error only if it is well above the rounding of the file.
        let order = (!is_rounded && self.error(&best) > 1e3 * NOISE * self.radius)
            .then(|| self.order(&best))
            .flatten();
        Some(start.into_iter().chain(order).collect())
    }

    fn poor_start(&self, origin: Origin, best: &Guess) -> Diagnosis {
        let (columns, raw, falls) = (
            &self.layout.columns,
            self.layout.head[0].1,
            self.falls(self.error(best)),
        );
        let first = columns.state(raw, &self.gravity.mu);
        // How far each part of the state moves when each printed number does, by its last place.
        let moved = |j: usize| {
            columns.state(
                std::array::from_fn(|k| raw[k] + if j == k { self.layout.places[k] } else { 0.0 }),
                &self.gravity.mu,
            )
        };
        let blur = |k: usize| (0..6).map(|j| (moved(j)[k] - first[k]).abs()).sum::<f64>();
        let is_within = |k: usize| {
            (best.start[k] - first[k]).abs()
                <= blur(k) + self.error(best) * if k < 3 { 1.0 } else { 1.0 / best.time_scale() }
        };
        let is_small = self.error(best) <= 2.0 * (0..3).map(blur).sum::<f64>();
        match origin {
            Origin::FirstRow if is_small && (0..6).all(is_within) => (
                "rounded-start",
                format!(
                    "the first row starts the orbit, and it is rounded: from a start within its last printed place, which --fit finds, {falls}"
                ),
            ),
            Origin::FirstRow => (
                "start",
                format!(
                    "most of the error is drift from the first row, which is a poor start for this file: with --fit, {falls}"
                ),
            ),
            _ => (
                "start",
                format!("the start that was given is not the file's: with --fit, {falls}"),
            ),
        }
    }

    /// The order and the harmonics of what the best orbit leaves.
    fn order(&self, best: &Guess) -> Option<Diagnosis> {
        let (states, mu) = (self.arc.states(best)?, self.gravity.mu);
        let (a, z) = shape(&best.start, &mu);
        let sigma = self.gravity.zonals[0] * (self.gravity.alpha / (a * (1.0 - z.norm()))).powi(2);
        let pairs = || self.arc.points.iter().zip(&states);
        let parts: Vec<Part> = if self.layout.columns.has_velocities() {
            let errors: Vec<[f64; 6]> = pairs()
                .map(|(point, right)| {
                    element_errors(&point.state, right, mu, &node_of(right), &node_of(right))
                })
                .collect();
            let names = [
                ("the semi-major axis", 0..1),
                ("the eccentricity vector", 1..3),
                ("the inclination", 3..4),
                ("the node", 4..5),
                ("the mean longitude", 5..6),
            ];
            names
                .map(|(name, range)| Part {
                    name,
                    errors: range
                        .map(|k| errors.iter().map(|row| row[k]).collect())
                        .collect(),
                })
                .into()
        } else {
            let along = |k: usize| {
                pairs()
                    .map(|(point, right)| {
                        (dot(&local_axes(right)[k], &point.state)
                            - dot(&local_axes(right)[k], right))
                            / a
                    })
                    .collect()
            };
            let names = [
                "the radius",
                "the place along the track",
                "the place across the track",
            ];
            (0..3)
                .map(|k| Part {
                    name: names[k],
                    errors: vec![along(k)],
                })
                .collect()
        };
        let latitude = |right: &[f64; 6]| {
            let (node, [outward, _, normal]) = (node_of(right), local_axes(right));
            dot(&outward, &cross(&normal, &node)).atan2(dot(&outward, &node))
        };
        let wave = |k: u32| Harmonic {
            name: format!("harmonic {k} of the argument of latitude"),
            columns: [f64::cos, f64::sin]
                .map(|wave| {
                    states
                        .iter()
                        .map(|right| wave(f64::from(k) * latitude(right)))
                        .collect()
                })
                .into(),
        };
        let steady = [
            Harmonic {
                name: "a constant".to_owned(),
                columns: vec![vec![1.0; states.len()]],
            },
            Harmonic {
                name: "a drift".to_owned(),
                columns: vec![
                    vec![1.0; states.len()],
                    self.arc.points.iter().map(|point| point.t).collect(),
                ],
            },
        ];
        let harmonics: Vec<Harmonic> = steady
            .into_iter()
            .chain((1..=HIGHEST_HARMONIC).map(wave))
            .collect();
        let (left, lies) = (
            self.error(best),
            account(&parts, &harmonics, |share| self.length(share * a))?,
        );
        // A drift is judged by its rate, and the rest by its size.
        let [steady, drifting] = [0, 1].map(|k| share_of(&parts, &harmonics[k]));
        let slope = |errors: &Vec<f64>| solve(&harmonics[1].columns, errors).0[1];
        let rate = parts
            .iter()
            .flat_map(|part| &part.errors)
            .map(slope)
            .fold(0.0, f64::hypot)
            * (a.powi(3) / mu).sqrt();
        let periodic = left / a * (1.0 - drifting + steady).max(0.0).sqrt();
        let order = order_of(periodic.max(rate), sigma);
        (order >= 1 && sigma != 0.0 && sigma.abs() < 1.0).then(|| {
            let scale = sigma.abs().powi(order);
            let sizes = match drifting - steady > 0.5 {
                true => format!("its rates err by {rate:.1e} of the mean motion, and sigma^{order} is {scale:.1e}"),
                false => format!("the best start leaves {} RMS, and a*sigma^{order} is {}", self.length(left), self.length(a * scale)),
            };
            (
                "order",
                format!(
                    "if the file is from an analytical theory of this field, that is {}: {sizes}. {lies}",
                    standing(order)
                ),
            )
        })
    }
}
