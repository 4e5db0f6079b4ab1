//! The zonal problem in Cartesian coordinates, by a Taylor method at any precision.
//!
//! With Q_k = P'_(k+1)(z/r)/r^(k+3), the acceleration is -mu times
//!
//! ```text
//! (x, y, z) (Q_0 - sum of J_k alpha^k Q_k) + (0, 0, 1) sum of J_k alpha^k Q_(k-1),
//! ```
//!
//! and k r^2 Q_k = (2k + 1) z Q_(k-1) - (k + 1) Q_(k-2). Order and step follow Jorba and Zou (2005). Each
//! step is worked in fixed point, in units of its own radius and length, so a product of series is a sum
//! of integer products with one rounding.

use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use super::gravity::Gravity;
use super::sketch::evaluate;

/// Bits past the tolerance, so that the last coefficients stand above the rounding.
const GUARD: u32 = 20;
/// A step has met the centre if it is this share of the motion's time at the start or, for an orbit that
/// may come from afar, at the surface.
const SHORTEST: f64 = 1e-14;
/// An orbit with the energy to escape, that has not done so in this many steps, is held by the field.
const MOST_STEPS: u64 = 100_000;

/// One integration, with the series of its present step.
pub(super) struct Flow {
    gravity: Gravity<Float>,
    /// The local tolerance is 2^-bits.
    bits: u32,
    order: usize,
    time: Float,
    /// The position is 2^`scale` times the series in (t - time)/`unit`, which holds within `reach` of `time`.
    series: [Vec<Integer>; 3],
    /// The same series in doubles, once they are asked for.
    doubles: Option<[Vec<f64>; 3]>,
    scale: i32,
    unit: Float,
    reach: Float,
    shortest: Float,
    /// Whether the orbit has the energy to escape.
    escapes: bool,
    /// The least radius at the start of a step.
    pub(super) lowest: f64,
}

/// The k-th coefficient of a product, from the terms a[j] with j >= `from`, before its rounding.
fn product(a: &[Integer], b: &[Integer], k: usize, from: usize) -> Integer {
    (from..=k).fold(Integer::new(), |sum, j| sum + &a[j] * &b[k - j])
}

fn square(a: &[Integer], k: usize) -> Integer {
    let twice = product(a, a, k, k / 2 + 1) << 1u32;
    if k.is_multiple_of(2) {
        twice + a[k / 2].square_ref()
    } else {
        twice
    }
}

fn length(vector: &[Float]) -> Float {
    Float::with_val(53, Float::dot(vector.iter().zip(vector))).sqrt()
}

impl Flow {
    /// The precision of states, for a tolerance of 2^-`bits`.
    pub(super) fn precision(bits: u32) -> u32 {
        bits + GUARD
    }

    pub(super) fn new(state: &[Float], gravity: &Gravity<Float>, bits: u32) -> Flow {
        let prec = Flow::precision(bits);
        let (radius, speed) = (length(&state[..3]), length(&state[3..]));
        // The time in which the motion changes at a radius.
        let time_at = |r: Float| {
            (r.clone().pow(3u32) / &gravity.mu)
                .sqrt()
                .min(&(r * 2u32 / &speed))
        };
        let escapes = gravity.energy(state) >= 0;
        let nearest = if escapes {
            radius.clone().min(&gravity.alpha)
        } else {
            radius.clone()
        };
        let (shortest, unit) = (
            time_at(nearest) * SHORTEST,
            Float::with_val(24, time_at(radius) / 16u32),
        );
        let order = (f64::from(bits) * std::f64::consts::LN_2 / 2.0) as usize + 2;
        let (time, reach) = (Float::new(prec + 128), unit.clone());
        let mut flow = Flow {
            gravity: gravity.clone(),
            shortest,
            escapes,
            bits,
            order,
            time,
            series: Default::default(),
            doubles: None,
            scale: 0,
            unit,
            reach,
            lowest: f64::INFINITY,
        };
        flow.expand(state);
        flow
    }

    /// Computes the series about `state`, and how far it can be trusted.
    fn expand(&mut self, state: &[Float]) {
        let prec = Flow::precision(self.bits);
        let radius = length(&state[..3]);
        (self.scale, self.lowest) = (
            radius.get_exp().unwrap_or(0),
            self.lowest.min(radius.to_f64()),
        );
        self.unit = Float::with_val(24, &self.reach * 1.2);
        if self.escapes {
            // A nearly straight path would seem to allow any step, even one past the body.
            self.unit
                .min_mut(&(radius.clone() / length(&state[3..]) / 2u32));
        }
        let fixed = |x: Float, lengths: i32| {
            (x << (prec as i32 - lengths * self.scale))
                .to_integer()
                .unwrap_or_default()
        };
        let Gravity { mu, alpha, zonals } = &self.gravity;
        let pull = fixed(Float::with_val(prec, mu) * &self.unit * &self.unit, 3);
        // Each Q_k is kept times the k-th power of this radius, so that all are of one size.
        let short = Float::with_val(prec, Float::with_val(24, &radius));
        let closeness = Float::with_val(prec, alpha / &short);
        let strength = |(zonal, k): (&Float, u32)| closeness.clone().pow(k) * zonal;
        let strengths = zonals.iter().zip(2..).map(strength);
        let strengths: Vec<[Integer; 2]> = strengths
            .map(|x| [fixed(x.clone(), 0), fixed(x * &short, 1)])
            .collect();
        let (near, near_squared) = (fixed(short.clone(), 1), fixed(short.square(), 2));
        let mut position: [Vec<Integer>; 3] = std::array::from_fn(|k| {
            vec![
                fixed(Float::with_val(prec, &state[k]), 1),
                fixed(Float::with_val(prec, &state[k + 3] * &self.unit), 1),
            ]
        });
        // r^2, z times the radius, and the factor of the position in the acceleration.
        let [mut r2, mut height, mut across]: [Vec<Integer>; 3] = Default::default();
        let mut q: Vec<Vec<Integer>> = vec![Vec::new(); zonals.len() + 2];
        for k in 0..self.order - 1 {
            r2.push(position.iter().map(|axis| square(axis, k)).sum::<Integer>() >> prec);
            height.push(Integer::from(&position[2][k] * &near) >> prec);
            let next = if k == 0 {
                (Integer::from(1) << (5 * prec)) / r2[0].clone().pow(3u32)
            } else {
                // For w = u^p: k u_0 w_k = sum of (p j - (k - j)) u_j w_(k - j), and here p = -3/2.
                -(1..=k).fold(Integer::new(), |sum, j| {
                    sum + Integer::from(&r2[j] * (2 * k + j) as u32) * &q[0][k - j]
                }) / &r2[0]
                    / (2 * k) as u32
            };
            q[0].push(if k == 0 { next.sqrt() } else { next });
            for n in 1..q.len() {
                let mut sum = product(&height, &q[n - 1], k, 0) * (2 * n + 1) as u32;
                if n > 1 {
                    sum -= Integer::from(&q[n - 2][k] * &near_squared) * (n + 1) as u32;
                }
                let next = (sum / n as u32 - product(&r2, &q[n], k, 1)) / &r2[0];
                q[n].push(next);
            }
            let total = |side: usize| {
                let terms = strengths.iter().zip(&q[2 - side..]);
                terms.fold(Integer::new(), |sum, (strength, q)| {
                    sum + &strength[side] * &q[k]
                }) >> prec
            };
            across.push(((&q[0][k] - total(0)) * &pull) >> prec);
            for (axis, polar) in
                position
                    .iter_mut()
                    .zip([Integer::new(), Integer::new(), total(1) * &pull])
            {
                axis.push(
                    -((product(axis, &across, k, 0) + polar) >> prec) / ((k + 1) * (k + 2)) as u32,
                );
            }
        }
        // The step at which each of the last two terms is the tolerance, and no longer than the unit.
        let size = |k: usize| {
            position
                .iter()
                .map(|axis| axis[k].significant_bits())
                .max()
                .unwrap_or(0)
        };
        let shrink = [self.order - 1, self.order]
            .map(|k| (f64::from(size(k)) - f64::from(GUARD) + 4.0) / k as f64);
        self.reach = Float::with_val(
            24,
            Float::with_val(24, -shrink[0].max(shrink[1]).max(0.0)).exp2() * &self.unit,
        );
        (self.series, self.doubles) = (position, None);
    }

    /// The state at `offset` from the start of the step.
    fn evaluate(&self, offset: &Float) -> Vec<Float> {
        let prec = Flow::precision(self.bits);
        let x = Float::with_val(prec, offset / &self.unit);
        let (mut positions, mut velocities) = (Vec::new(), Vec::new());
        for axis in &self.series {
            let (mut value, mut slope) = (Float::new(prec), Float::new(prec));
            for coefficient in axis.iter().rev() {
                slope = slope * &x + &value;
                value = value * &x + coefficient;
            }
            positions.push(value << (self.scale - prec as i32));
            velocities.push((slope << (self.scale - prec as i32)) / &self.unit);
        }
        [positions, velocities].concat()
    }

    /// The state at time `t`, or what keeps the orbit from reaching it.
    pub(super) fn at(&mut self, t: &Rational) -> Result<Vec<Float>, &'static str> {
        self.advance(t).map(|offset| self.evaluate(&offset))
    }

    /// The same, summed in doubles.
    pub(super) fn rough(&mut self, t: &Rational) -> Result<[f64; 6], &'static str> {
        let (offset, unit) = (self.advance(t)?.to_f64(), self.unit.to_f64());
        let shift = self.scale - Flow::precision(self.bits) as i32;
        let double = |n: &Integer| (Float::with_val(f64::MANTISSA_DIGITS, n) << shift).to_f64();
        let series = &self.series;
        let doubles = self.doubles.get_or_insert_with(|| {
            series
                .each_ref()
                .map(|axis| axis.iter().map(double).collect())
        });
        let mut state = evaluate(doubles.each_ref().map(Vec::as_slice), offset / unit);
        state[3..].iter_mut().for_each(|speed| *speed /= unit);
        Ok(state)
    }

    /// Steps until `t` is within reach, and gives its offset from the start of the step.
    fn advance(&mut self, t: &Rational) -> Result<Float, &'static str> {
        for _ in 0..if self.escapes { MOST_STEPS } else { u64::MAX } {
            let offset = Float::with_val(self.time.prec(), t - &self.time);
            if *offset.as_abs() <= self.reach {
                return Ok(offset);
            }
            if self.reach <= self.shortest {
                return Err("the orbit falls into the centre");
            }
            crate::interrupt::checkpoint();
            let step = self.reach.clone().copysign(&offset);
            let state = self.evaluate(&step);
            self.time += step;
            self.expand(&state);
        }
        Err(
            "the field holds the orbit, though its energy is not negative: the limit of steps is reached",
        )
    }
}
