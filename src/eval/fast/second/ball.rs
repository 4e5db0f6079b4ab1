//! MPFR balls, and their arithmetic.
//!
//! **Containment**: the true value is within `error * 2^-prec * size` of `mid`. A ball is given up
//! unless `size` < 2^900 and `error` < 2^100, with prec >= 191. So each error is below 2^-90 of the size, and
//! `SLACK` covers both the terms of second order in it and the rounding of the bound itself.
//! Rounding a midpoint to nearest adds 1 to `error`.
//!
//! A ball is *firm* if `size` is |mid|, and above 2^-900. Then its sign is certain, and its error is
//! relative. What is left after heavy cancellation is *loose*: `size` only bounds |mid|. It is 0 for an exact zero.

use std::cmp::Ordering;

use rug::float::Round;
use rug::ops::NegAssign;
use rug::{Assign, Float};

use crate::eval::fast::boxes::Bounds;
use crate::eval::fast::double::{SLACK, two_to};
use crate::number::interval::{Interval, up};

#[derive(Clone)]
pub(in crate::eval::fast) struct Ball {
    pub(super) mid: Float,
    /// For a firm ball, |mid| to within 2^-52 of it.
    pub(super) size: f64,
    pub(in crate::eval::fast) error: f64,
    pub(super) is_firm: bool,
}

/// |x| to within 2^-52 of it, if it is in the range of a firm ball.
#[inline(always)]
pub(super) fn size(x: &Float) -> Option<f64> {
    let exponent = x.get_exp().filter(|exponent| exponent.abs() < 900)?;
    let significand = x.get_significand()?;
    match significand.as_limbs() {
        [.., top] if size_of_val(top) == 8 => Some((*top >> 11) as f64 * two_to(exponent - 53)),
        _ => Some(x.to_f64().abs()),
    }
}

impl Ball {
    pub(super) fn zero(prec: u32) -> Ball {
        Ball {
            mid: Float::new(prec),
            size: 0.0,
            error: 0.0,
            is_firm: false,
        }
    }

    pub(super) fn enclosing(x: &Interval, prec: u32) -> Option<Ball> {
        let mut ball = Ball::zero(prec);
        if x.is_point() && x.lo.is_zero() {
            return Some(ball);
        }
        x.is_bounded().then_some(())?;
        ball.mid.assign(&x.lo);
        let distance = x.sub(&Interval::point(&ball.mid), 64).magnitude();
        let spread = (up(53, &distance) << prec).to_f64_round(Round::Up);
        let scale = x.magnitude().to_f64_round(Round::Up).max(spread);
        ball.within(spread, scale).map(|()| ball)
    }

    pub(in crate::eval::fast) fn interval(&self) -> Interval {
        let prec = self.mid.prec();
        let radius = up(53, &Float::with_val(53, self.size) * (self.error * SLACK)) >> prec;
        Interval::point(&self.mid).add(&Interval::within(radius), prec + 64)
    }

    /// Doubles on either side of it.
    pub(super) fn bounds(&self) -> Bounds {
        let (mid, reach) = (self.mid.to_f64(), self.size * two_to(-50));
        [mid - reach, mid + reach]
    }

    /// The sign, if it is certain.
    #[inline(always)]
    pub(super) fn sign(&self) -> Option<Ordering> {
        match self.is_firm {
            true if self.mid.is_sign_negative() => Some(Ordering::Less),
            true => Some(Ordering::Greater),
            false => (self.size == 0.0).then_some(Ordering::Equal),
        }
    }

    #[inline(always)]
    pub(super) fn firm(&self) -> Option<&Ball> {
        self.is_firm.then_some(self)
    }

    /// The absolute error, in units of 2^-prec.
    #[inline(always)]
    pub(super) fn spread(&self) -> f64 {
        self.error * self.size
    }

    /// Completes a firm ball whose midpoint was just rounded. Its relative `error` is given the size of that.
    #[inline(always)]
    pub(super) fn finish(&mut self, error: impl FnOnce(f64) -> f64) -> Option<()> {
        self.size = size(&self.mid)?;
        (self.error, self.is_firm) = ((error(self.size) + 1.0) * SLACK, true);
        (self.error < two_to(100)).then_some(())
    }

    /// The same for a loose one that is not an exact zero, where |mid| is at most `size`.
    fn loosen(&mut self, size: f64, error: f64) -> Option<()> {
        self.size = (size * SLACK).max(two_to(-800));
        (self.error, self.is_firm) = ((error + 1.0) * SLACK, false);
        (size < two_to(900) && self.error < two_to(100)).then_some(())
    }

    /// The same for an absolute error. If that is too large for a firm ball, |mid| must be at most `scale`.
    #[inline(always)]
    pub(super) fn within(&mut self, spread: f64, scale: f64) -> Option<()> {
        self.finish(|size| spread / size).or_else(|| {
            let scale = scale.max(two_to(-800));
            (*self.mid.as_abs() <= scale * SLACK).then_some(())?;
            self.loosen(scale, spread / scale)
        })
    }

    pub(super) fn clear(&mut self) {
        self.mid.assign(0);
        (self.size, self.error, self.is_firm) = (0.0, 0.0, false);
    }

    /// Takes the value of a ball of the same precision, or a higher one.
    #[inline(always)]
    pub(super) fn copy(&mut self, a: &Ball) {
        self.mid.assign(&a.mid);
        let rounding = f64::from(self.mid.prec() < a.mid.prec());
        (self.size, self.error, self.is_firm) = (a.size, a.error + rounding, a.is_firm);
    }

    pub(super) fn negate(&mut self) {
        self.mid.neg_assign();
    }

    /// Multiplies by 2^n, for a small n.
    pub(super) fn shift(&mut self, n: i32) -> Option<()> {
        self.mid <<= n;
        self.size *= two_to(n);
        (self.size == 0.0 || (two_to(-900)..two_to(900)).contains(&self.size)).then_some(())
    }

    /// Absolute errors add in a sum or a difference.
    #[inline(always)]
    fn summed(&mut self, a: &Ball, b: &Ball) -> Option<()> {
        if a.size + b.size == 0.0 {
            self.clear();
            return Some(());
        }
        self.within(a.spread() + b.spread(), a.size + b.size)
    }

    #[inline(always)]
    pub(super) fn add(&mut self, a: &Ball, b: &Ball) -> Option<()> {
        self.mid.assign(&a.mid + &b.mid);
        self.summed(a, b)
    }

    #[inline(always)]
    pub(super) fn sub(&mut self, a: &Ball, b: &Ball) -> Option<()> {
        self.mid.assign(&a.mid - &b.mid);
        self.summed(a, b)
    }

    /// Relative errors add in a product or a quotient, whose midpoint is no larger than `size`.
    #[inline(always)]
    fn multiplied(&mut self, a: &Ball, b: &Ball, size: impl FnOnce() -> f64) -> Option<()> {
        let error = a.error + b.error;
        if a.is_firm && b.is_firm && self.finish(|_| error).is_some() {
            return Some(());
        }
        if a.size == 0.0 || b.size == 0.0 {
            self.clear();
            return Some(());
        }
        self.loosen(size(), error)
    }

    #[inline(always)]
    pub(super) fn mul(&mut self, a: &Ball, b: &Ball) -> Option<()> {
        match std::ptr::eq(a, b) {
            true => self.mid.assign(a.mid.square_ref()),
            false => self.mid.assign(&a.mid * &b.mid),
        }
        self.multiplied(a, b, || a.size * b.size)
    }

    #[inline(always)]
    pub(super) fn div(&mut self, a: &Ball, b: &Ball) -> Option<()> {
        self.mid.assign(&a.mid / &b.firm()?.mid);
        self.multiplied(a, b, || a.size / b.size)
    }

    /// a b, where b is a short fraction. This takes linear time, and the error of b stands for its second rounding.
    pub(super) fn scale(&mut self, a: &Ball, b: &Ball, &(above, below): &(i64, u64)) -> Option<()> {
        self.mid.assign(&a.mid * above);
        self.mid /= below;
        self.multiplied(a, b, || a.size * b.size)
    }

    /// The same for a/b.
    pub(super) fn shrink(
        &mut self,
        a: &Ball,
        b: &Ball,
        &(above, below): &(i64, u64),
    ) -> Option<()> {
        b.firm()?;
        self.mid.assign(&a.mid * below);
        self.mid /= above;
        self.multiplied(a, b, || a.size / b.size)
    }

    #[inline(always)]
    pub(super) fn sqrt(&mut self, a: &Ball) -> Option<()> {
        self.mid.assign(a.firm()?.mid.sqrt_ref());
        self.finish(|_| a.error / 2.0)
    }
}
