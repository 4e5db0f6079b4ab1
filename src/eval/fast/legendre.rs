//! The m-th derivative of Legendre's polynomial of degree n, from its powers of x, with as many more bits as they cancel.
//!
//! The recurrence in the degree loses nothing, but a bound that is carried through it grows by up to 1 + sqrt(2) at each step.

use rug::float::Round;
use rug::{Assign, Float, Integer};

use super::double::two_to;
use super::series::{Series, load};
use crate::number::interval::up;

pub(super) struct Legendre {
    degree: u32,
    order: u32,
    /// The coefficient of the lowest power, exactly.
    lowest: Float,
    /// The bits that cover the error of the series, for |x| up to 1.
    guard: u32,
    /// The slope at 1, and the root of (n + m + 1)!/(n - m - 1)!.
    steepest: f64,
    envelope: f64,
}

impl Legendre {
    /// For an `order` below the `degree`.
    pub(super) fn new(degree: u32, order: u32) -> Legendre {
        let (n, m, odd) = (degree, order, (degree - order) % 2);
        let double_factorial = |n: u32| Integer::from(Integer::factorial_2(n));
        let factorial = |n: u32| Integer::from(Integer::factorial(n));
        // It is (n + m + odd - 1)!!/(n - m - odd)!!, whose denominator is a power of 2.
        let above = (double_factorial(n + m + odd - 1) << n) / double_factorial(n - m - odd);
        let sign = if (n - m) / 2 % 2 == 0 { 1 } else { -1 };
        let rising = factorial(n + m + 1) / factorial(n - m - 1);
        let steepest = up(53, &up(53, &rising) / &factorial(m + 1)) >> (m + 1);
        let mut polynomial = Legendre {
            degree,
            order,
            lowest: Float::with_val(above.significant_bits(), above * sign) >> n,
            guard: 0,
            steepest: steepest.to_f64_round(Round::Up),
            envelope: up(53, up(53, &rising).sqrt_ref()).to_f64_round(Round::Up),
        };
        let mut term = up(53, polynomial.lowest.abs_ref());
        let mut total = up(53, &term + 1u32);
        for k in 1..=u64::from(n - m) / 2 {
            let (above, below) = polynomial.ratio(k);
            term = up(53, &up(53, &term * above.unsigned_abs()) / below);
            total = up(53, &total + &term);
        }
        // 8 (terms + 1) for the series, and 2 for each term from the error of x^2.
        let error = up(53, &total * (16 * (n + 2)));
        polynomial.guard = error.get_exp().unwrap_or(0).unsigned_abs();
        polynomial
    }

    /// Of the k-th coefficient to the one before it, from the differential equation.
    fn ratio(&self, k: u64) -> (i64, u64) {
        let (n, m) = (i64::from(self.degree), i64::from(self.order));
        let power = 2 * k as i64 - 2 + (n - m) % 2;
        (
            -(n - m - power) * (n + m + power + 1),
            ((power + 1) * (power + 2)) as u64,
        )
    }

    /// Its value at x, if that is of moderate size. Before its two roundings it errs by under 2^-prec.
    pub(super) fn value(&self, series: &mut Series, x: &Float, result: &mut Float) -> Option<()> {
        let powers = self.degree - self.order;
        let growth = x.get_exp().unwrap_or(0).max(0).unsigned_abs();
        let growth = growth.checked_mul(powers).filter(|&bits| bits < 10_000)?;
        let (bits, mut w) = (result.prec() + self.guard + growth, Integer::new());
        let square = Float::with_val(2 * x.prec(), x.square_ref());
        load(&mut w, &square, bits as i32);
        result.assign(&self.lowest * series.sum(&w, bits, |k| self.ratio(k)));
        *result >>= bits;
        if powers % 2 == 1 {
            *result *= x;
        }
        Some(())
    }

    /// A bound on its slope for |x| up to `size`, if that is well below 1. By the addition theorem
    /// (DLMF 14.18.1), (1 - x^2)^((m + 1)/2) times the slope is at most the envelope.
    pub(super) fn slope_within(&self, size: f64) -> Option<f64> {
        (size < 1.0 - two_to(-36)).then_some(())?;
        let room = (1.0 - size * size - two_to(-46)).sqrt();
        let curved = (0..=self.order).fold(self.envelope, |bound, _| bound / room);
        Some(self.steepest.min(curved) * 1.001)
    }

    /// A bound on x times its slope over its value, for the other x. That falls beyond the last
    /// zero, which for any degree within the limit is more than 2^-26 from 1.
    pub(super) fn sensitivity(&self) -> f64 {
        f64::from(self.degree) * f64::from(self.degree + 1)
    }
}
