//! The zonal problem in doubles, by the method of `taylor.rs`. It is a hundred times as quick, and is for
//! fitting and for trying causes: no verdict rests on it.

use super::gravity::Gravity;
use super::real::dot;

/// At this order the step for a double's precision is 1/e^2 of the radius of convergence.
const ORDER: usize = 20;
const STEP_SHARE: f64 = 0.135;
/// Steps for one call, about those of 100,000 revolutions.
const MOST_STEPS: u32 = 2_000_000;
/// A step that is this much shorter than the start's time of motion has met the centre.
const SHORTEST: f64 = 1e-9;

type Series = [f64; ORDER + 1];

fn product(a: &Series, b: &Series, k: usize, from: usize) -> f64 {
    (from..=k).map(|j| a[j] * b[k - j]).sum()
}

/// The series of the position, for mu = 1. `strengths` are J_k alpha^k, from k = 2.
fn expand(state: &[f64; 6], strengths: &[f64], q: &mut [Series]) -> [Series; 3] {
    let (mut position, [mut r2, mut across]) = ([[0.0; ORDER + 1]; 3], [[0.0; ORDER + 1]; 2]);
    for (k, axis) in position.iter_mut().enumerate() {
        axis[..2].copy_from_slice(&[state[k], state[k + 3]]);
    }
    for k in 0..ORDER - 1 {
        r2[k] = position.iter().map(|axis| product(axis, axis, k, 0)).sum();
        q[0][k] = match k {
            0 => 1.0 / (r2[0] * r2[0].sqrt()),
            _ => {
                -(1..=k)
                    .map(|j| r2[j] * q[0][k - j] * (2 * k + j) as f64)
                    .sum::<f64>()
                    / (r2[0] * (2 * k) as f64)
            }
        };
        for n in 1..q.len() {
            let earlier = if n > 1 {
                q[n - 2][k] * (n + 1) as f64
            } else {
                0.0
            };
            let sum =
                (product(&position[2], &q[n - 1], k, 0) * (2 * n + 1) as f64 - earlier) / n as f64;
            q[n][k] = (sum - product(&r2, &q[n], k, 1)) / r2[0];
        }
        let total = |from: usize| {
            strengths
                .iter()
                .zip(&q[from..])
                .map(|(strength, q)| strength * q[k])
                .sum::<f64>()
        };
        across[k] = q[0][k] - total(2);
        for (axis, polar) in position.iter_mut().zip([0.0, 0.0, total(1)]) {
            axis[k + 2] = -(product(axis, &across, k, 0) + polar) / ((k + 1) * (k + 2)) as f64;
        }
    }
    position
}

/// The position and velocity that the series of the three axes give.
pub(super) fn evaluate(position: [&[f64]; 3], at: f64) -> [f64; 6] {
    let horner = |(value, slope): (f64, f64), coefficient: &f64| {
        (value * at + coefficient, slope * at + value)
    };
    let [x, y, z] = position.map(|axis| axis.iter().rev().fold((0.0, 0.0), horner));
    [x.0, y.0, z.0, x.1, y.1, z.1]
}

/// The states at these times of the orbit that has `start` at t = 0, unless it cannot be followed to them.
pub(crate) fn sketch(
    gravity: &Gravity<f64>,
    start: &[f64; 6],
    times: impl IntoIterator<Item = f64>,
) -> Option<Vec<[f64; 6]>> {
    let length = dot(start, start).sqrt();
    let speed = (gravity.mu / length).sqrt();
    let units = [length, length, length, speed, speed, speed];
    let strength = |(zonal, k): (&f64, i32)| zonal * (gravity.alpha / length).powi(k);
    let strengths: Vec<f64> = gravity.zonals.iter().zip(2..).map(strength).collect();
    let mut q = vec![[0.0; ORDER + 1]; strengths.len() + 2];
    let mut expand = |state: &[f64; 6]| {
        let series = expand(state, &strengths, &mut q);
        let radius = dot(state, state).sqrt();
        let limit = |k: usize| {
            (radius / series.iter().map(|axis| axis[k].abs()).sum::<f64>()).powf(1.0 / k as f64)
        };
        let reach = STEP_SHARE * limit(ORDER - 1).min(limit(ORDER));
        // A step of few bits keeps the sum of the steps exact.
        (
            series,
            f64::from(reach.min(radius / dot(&state[3..], &state[3..]).sqrt()) as f32),
        )
    };
    let ((mut series, mut reach), mut now, mut steps) = (
        expand(&std::array::from_fn(|k| start[k] / units[k])),
        0.0,
        0,
    );
    let state = |t: f64| loop {
        let offset: f64 = t * speed / length - now;
        let at = |offset| evaluate(series.each_ref().map(|axis| &axis[..]), offset);
        if offset.abs() <= reach {
            let state = at(offset);
            return Some(std::array::from_fn(|k| state[k] * units[k]));
        }
        (reach > SHORTEST && steps < MOST_STEPS && offset.is_finite()).then_some(())?;
        let step = reach.copysign(offset);
        ((series, reach), now, steps) = (expand(&at(step)), now + step, steps + 1);
    };
    times.into_iter().map(state).collect()
}
