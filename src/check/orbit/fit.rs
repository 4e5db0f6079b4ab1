//! Finds the start, and any constants of the field, that bring an integrated orbit nearest to some states.

use super::rows::Point;
use super::squares::{rms, solve};
use crate::orbit::gravity::Gravity;
use crate::orbit::real::{cross, dot, normalised};
use crate::orbit::sketch::sketch;

/// The relative step of the differences for the derivatives.
const NUDGE: f64 = 1e-8;
/// Steps of Gauss and Newton for each arc, and how often each may be halved.
const MOST_STEPS: u32 = 12;
const MOST_HALVINGS: i32 = 8;
/// A step that leaves this much of the error is the last.
const STALLED: f64 = 0.999;
/// Each arc is so much longer than the one before, so that its drift stays small enough to be linear.
const GROWTH: f64 = 8.0;
/// The rows of the first arc, at least.
const FIRST_ROWS: usize = 4;
/// The cosine of the angle between positions from which Gibbs's method serves better than differences.
const WIDE: f64 = 0.99;

/// A constant that a fit may change beside the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Constant {
    Mu,
    /// The zonal of this degree.
    Zonal(usize),
}

/// An orbit: its field, and its state at the time 0 of the points.
#[derive(Clone, Debug)]
pub(super) struct Guess {
    pub(super) gravity: Gravity<f64>,
    pub(super) start: [f64; 6],
}

/// States to be matched.
#[derive(Clone, Copy)]
pub(super) struct Arc<'a> {
    /// In rising time.
    pub(super) points: &'a [Point],
    /// What an error in velocity counts for, beside the like share of the radius.
    pub(super) speed_weight: f64,
}

impl Guess {
    /// The time in which a circle through the start turns by a radian.
    pub(super) fn time_scale(&self) -> f64 {
        self.gravity.circular_period(&self.start) / std::f64::consts::TAU
    }

    /// This, with each part of the start and then each constant changed by a share of its usual size.
    fn changed(&self, shares: &[f64], constants: &[Constant]) -> Guess {
        let (mut next, radius) = (self.clone(), dot(&self.start, &self.start).sqrt());
        for (k, share) in shares[..6].iter().enumerate() {
            next.start[k] += share
                * if k < 3 {
                    radius
                } else {
                    radius / self.time_scale()
                };
        }
        for (constant, share) in constants.iter().zip(&shares[6..]) {
            match *constant {
                Constant::Mu => next.gravity.mu *= 1.0 + share,
                Constant::Zonal(degree) => {
                    let zonals = &mut next.gravity.zonals;
                    zonals.resize(zonals.len().max(degree - 1), 0.0);
                    zonals[degree - 2] += share * (radius / self.gravity.alpha).powi(degree as i32);
                }
            }
        }
        next
    }
}

impl Arc<'_> {
    /// The points less these states, as lengths. `time_scale` turns speeds into those.
    pub(super) fn misses_of(&self, states: &[[f64; 6]], time_scale: f64) -> Vec<f64> {
        let weights = [1.0, self.speed_weight * time_scale];
        let parts = |(point, state): (&Point, &[f64; 6])| {
            let (found, state) = (point.state, *state);
            (0..6)
                .filter(move |&k| !found[k].is_nan())
                .map(move |k| (found[k] - state[k]) * weights[k / 3])
        };
        self.points.iter().zip(states).flat_map(parts).collect()
    }

    pub(super) fn states(&self, guess: &Guess) -> Option<Vec<[f64; 6]>> {
        sketch(
            &guess.gravity,
            &guess.start,
            self.points.iter().map(|point| point.t),
        )
    }

    /// How many numbers there are to match.
    pub(super) fn numbers(&self) -> usize {
        self.points
            .iter()
            .flat_map(|point| point.state)
            .filter(|x| !x.is_nan())
            .count()
    }

    /// The root mean square of the error in position.
    pub(super) fn error(&self, guess: &Guess) -> f64 {
        let square = |(point, state): (&Point, &[f64; 6])| {
            (0..3)
                .map(|k| (point.state[k] - state[k]).powi(2))
                .sum::<f64>()
        };
        let mean = |states: Vec<[f64; 6]>| {
            self.points.iter().zip(&states).map(square).sum::<f64>() / states.len() as f64
        };
        self.states(guess)
            .map_or(f64::INFINITY, |states| mean(states).sqrt())
    }

    /// Steps from a guess while the error falls. The states that are matched come from `states`, and
    /// their derivatives from the integration, which need only be like them.
    pub(super) fn improve(
        &self,
        mut guess: Guess,
        constants: &[Constant],
        states: impl Fn(&Guess) -> Option<Vec<[f64; 6]>>,
    ) -> Option<Guess> {
        let (count, time_scale) = (6 + constants.len(), guess.time_scale());
        let misses_by = |states: Option<Vec<[f64; 6]>>| {
            states.map(|states| self.misses_of(&states, time_scale))
        };
        let mut misses = misses_by(states(&guess))?;
        for _ in 0..MOST_STEPS {
            let nudged = |k: usize, size: f64| {
                let shares: Vec<f64> = (0..count)
                    .map(|j| if j == k { size } else { 0.0 })
                    .collect();
                misses_by(self.states(&guess.changed(&shares, constants)))
            };
            let slope = |k: usize| {
                Some(
                    nudged(k, -NUDGE)?
                        .iter()
                        .zip(nudged(k, NUDGE)?)
                        .map(|(low, high)| (low - high) / (2.0 * NUDGE))
                        .collect(),
                )
            };
            let step = solve(&(0..count).map(slope).collect::<Option<Vec<_>>>()?, &misses).0;
            let tried = |halvings: i32| {
                let shares: Vec<f64> = step
                    .iter()
                    .map(|share| share * 0.5f64.powi(halvings))
                    .collect();
                let next = guess.changed(&shares, constants);
                // A step that would make the orbit far quicker has gone astray, and would be slow to follow.
                (next.time_scale() > time_scale / 2.0).then_some(())?;
                misses_by(states(&next))
                    .filter(|less| rms(less) < rms(&misses))
                    .map(|less| (next, less))
            };
            let Some((next, less)) = (0..MOST_HALVINGS).find_map(tried) else {
                break;
            };
            let has_stalled = rms(&less) > STALLED * rms(&misses);
            (guess, misses) = (next, less);
            if has_stalled {
                break;
            }
        }
        Some(guess)
    }

    /// The best orbit near a guess, found over ever longer arcs.
    pub(super) fn fit(&self, mut guess: Guess, constants: &[Constant]) -> Option<Guess> {
        let mut nearest: Vec<f64> = self.points.iter().map(|point| point.t.abs()).collect();
        nearest.sort_by(f64::total_cmp);
        let least = nearest[nearest.len().min(FIRST_ROWS + 2 * constants.len()) - 1];
        let mut reach = least.max(std::f64::consts::TAU * guess.time_scale());
        loop {
            let points: Vec<Point> = self
                .points
                .iter()
                .copied()
                .filter(|point| point.t.abs() <= reach)
                .collect();
            let arc = Arc {
                points: &points,
                ..*self
            };
            guess = arc.improve(guess, constants, |guess| arc.states(guess))?;
            if points.len() == self.points.len() {
                return Some(guess);
            }
            reach *= GROWTH;
        }
    }
}

/// A start at the time 0, from the first points: the first itself if it has a velocity, and else by the
/// method of Gibbs or of Herrick and Gibbs on three positions less than half a turn apart.
pub(super) fn first_guess(points: &[Point], gravity: &Gravity<f64>) -> Option<[f64; 6]> {
    let at_zero = |point: Point| Some(sketch(gravity, &point.state, [-point.t])?[0]);
    if let Some(&first) = points.first().filter(|first| !first.state[3].is_nan()) {
        return at_zero(first);
    }
    let three = points.get(..3)?;
    let [(r1, u1), (r2, u2), (r3, _)] = [0, 1, 2].map(|k| normalised(&three[k].state));
    let [p1, p2, p3] = [0, 1, 2].map(|k| &three[k].state[..3]);
    let velocity: [f64; 3] = if dot(&u1, &u2) < WIDE {
        let crosses = [cross(p2, p3), cross(p3, p1), cross(p1, p2)];
        let sum = |weights: [f64; 3]| -> [f64; 3] {
            std::array::from_fn(|k| (0..3).map(|j| weights[j] * crosses[j][k]).sum())
        };
        let (n, d) = (sum([r1, r2, r3]), sum([1.0; 3]));
        let (turned, size) = (
            cross(&d, &u2),
            (gravity.mu / dot(&n, &d))
                .sqrt()
                .copysign(three[2].t - three[0].t),
        );
        std::array::from_fn(|k| {
            size * (turned[k] + p1[k] * (r2 - r3) + p2[k] * (r3 - r1) + p3[k] * (r1 - r2))
        })
    } else {
        let (early, late) = (three[1].t - three[0].t, three[2].t - three[1].t);
        let weight = |product: f64, r: f64| 1.0 / product + gravity.mu / (12.0 * r.powi(3));
        let weights = [
            -late * weight(early * (early + late), r1),
            (late - early) * weight(early * late, r2),
            early * weight(late * (early + late), r3),
        ];
        std::array::from_fn(|k| weights[0] * p1[k] + weights[1] * p2[k] + weights[2] * p3[k])
    };
    let state = std::array::from_fn(|k| if k < 3 { p2[k] } else { velocity[k - 3] });
    at_zero(Point {
        t: three[1].t,
        state,
    })
    .filter(|start| start.iter().all(|x| x.is_finite()))
}
