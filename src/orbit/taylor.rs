//! The main problem in Cartesian coordinates, by a Taylor method at any precision.
//!
//! The acceleration is -mu/r^3 (x A, y A, z (A + 3 J2 alpha^2/r^2)), with
//! A = 1 + 3/2 J2 (alpha/r)^2 (1 - 5 z^2/r^2): the gradient of Eq. 1 with the right sign. Order and step
//! follow Jorba and Zou (2005). Each step is worked in fixed point, in units of its own radius and
//! length, so a product of series is a sum of integer products with one rounding.

use rug::ops::Pow;
use rug::{Float, Integer};

/// Bits past the tolerance, so that the last coefficients stand above the rounding.
const GUARD: u32 = 20;

/// One integration, with the series of its present step.
pub(super) struct Flow {
    /// mu, and 3/2 J2 alpha^2.
    field: [Float; 2],
    /// The local tolerance is 2^-bits.
    bits: u32,
    order: usize,
    time: Float,
    /// The position is 2^`scale` times the series in (t - time)/`unit`, which holds within `reach` of `time`.
    series: [Vec<Integer>; 3],
    scale: i32,
    unit: Float,
    reach: Float,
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

impl Flow {
    /// The precision of states, for a tolerance of 2^-`bits`.
    pub(super) fn precision(bits: u32) -> u32 {
        bits + GUARD
    }

    pub(super) fn new(state: &[Float], [mu, alpha, j2]: [&Float; 3], bits: u32) -> Flow {
        let prec = Flow::precision(bits);
        let field = [
            Float::with_val(prec, mu),
            Float::with_val(prec, alpha.square_ref()) * j2 * 1.5,
        ];
        let radius = Float::with_val(53, Float::dot(state[..3].iter().zip(state))).sqrt();
        let unit = Float::with_val(24, (radius.pow(3u32) / mu).sqrt() / 16u32);
        let order = (f64::from(bits) * std::f64::consts::LN_2 / 2.0) as usize + 2;
        let (time, reach) = (Float::new(prec + 128), unit.clone());
        let mut flow = Flow {
            field,
            bits,
            order,
            time,
            series: Default::default(),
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
        let radius = Float::with_val(53, Float::dot(state[..3].iter().zip(state))).sqrt();
        (self.scale, self.lowest) = (
            radius.get_exp().unwrap_or(0),
            self.lowest.min(radius.to_f64()),
        );
        self.unit = Float::with_val(24, &self.reach * 1.2);
        let fixed = |x: Float, lengths: i32| {
            (x << (prec as i32 - lengths * self.scale))
                .to_integer()
                .unwrap_or_default()
        };
        let pull = fixed(self.field[0].clone() * &self.unit * &self.unit, 3);
        let bulge = fixed(self.field[1].clone(), 2);
        let mut position: [Vec<Integer>; 3] = std::array::from_fn(|k| {
            vec![
                fixed(Float::with_val(prec, &state[k]), 1),
                fixed(Float::with_val(prec, &state[k + 3] * &self.unit), 1),
            ]
        });
        // r^2, z^2, r^-3, r^-5, r^-7, and the factors of x and of z in the acceleration.
        let [mut r2, mut z2, mut r3, mut r5, mut r7, mut across, mut up]: [Vec<Integer>; 7] =
            Default::default();
        for k in 0..self.order - 1 {
            let zz = square(&position[2], k);
            r2.push((square(&position[0], k) + square(&position[1], k) + &zz) >> prec);
            z2.push(zz >> prec);
            let next = if k == 0 {
                (Integer::from(1) << (5 * prec)) / r2[0].clone().pow(3u32)
            } else {
                // For w = u^p: k u_0 w_k = sum of (p j - (k - j)) u_j w_(k - j), and here p = -3/2.
                -(1..=k).fold(Integer::new(), |sum, j| {
                    sum + Integer::from(&r2[j] * (2 * k + j) as u32) * &r3[k - j]
                }) / &r2[0]
                    / (2 * k) as u32
            };
            r3.push(if k == 0 { next.sqrt() } else { next });
            r5.push((Integer::from(&r3[k] << prec) - product(&r2, &r5, k, 1)) / &r2[0]);
            r7.push((Integer::from(&r5[k] << prec) - product(&r2, &r7, k, 1)) / &r2[0]);
            let flat = &r5[k] - (product(&z2, &r7, k, 0) >> prec) * 5u32;
            let factor = |shape: Integer| ((((shape * &bulge) >> prec) + &r3[k]) * &pull) >> prec;
            across.push(factor(flat.clone()));
            up.push(factor(flat + &r5[k] * 2u32));
            for (axis, factor) in position.iter_mut().zip([&across, &across, &up]) {
                axis.push(-(product(axis, factor, k, 0) >> prec) / ((k + 1) * (k + 2)) as u32);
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
        self.series = position;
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

    /// The state at time `t`, unless the steps fall below `shortest` on the way.
    pub(super) fn at(&mut self, t: &rug::Rational, shortest: f64) -> Option<Vec<Float>> {
        loop {
            let offset = Float::with_val(self.time.prec(), t - &self.time);
            if *offset.as_abs() <= self.reach {
                return Some(self.evaluate(&offset));
            }
            (self.reach > shortest).then_some(())?;
            let step = self.reach.clone().copysign(&offset);
            let state = self.evaluate(&step);
            self.time += step;
            self.expand(&state);
        }
    }
}
