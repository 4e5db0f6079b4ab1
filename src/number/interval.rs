//! Closed intervals with MPFR ends, and their arithmetic.
//!
//! **Containment**: the result of an operation contains its exact value at every point of the
//! arguments where it is defined. Lower ends round down and upper ends round up, to `prec` bits.
//! An infinite end means that the interval is unbounded; an end is never NaN.

use std::cmp::Ordering;

use rug::float::{Constant, Round, Special};
use rug::ops::{AddAssignRound, AssignRound, Pow};
use rug::{Float, Rational};

use super::decoration::{Image, Smoothness};

/// The real numbers from `lo` to `hi`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Interval {
    pub(crate) lo: Float,
    pub(crate) hi: Float,
}

pub(crate) fn down<T>(prec: u32, value: T) -> Float
where
    Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    Float::with_val_round(prec, value, Round::Down).0
}

pub(crate) fn up<T>(prec: u32, value: T) -> Float
where
    Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    Float::with_val_round(prec, value, Round::Up).0
}

impl Interval {
    /// Encloses one value that MPFR can round.
    pub(crate) fn of<T>(value: T, prec: u32) -> Self
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        let (lo, order) = Float::with_val_round(prec, value, Round::Down);
        let mut hi = lo.clone();
        if order != Ordering::Equal {
            hi.next_up();
        }
        Self { lo, hi }
    }

    pub(crate) fn point(x: &Float) -> Self {
        Self {
            lo: x.clone(),
            hi: x.clone(),
        }
    }

    pub(crate) fn pi(prec: u32) -> Self {
        Self::of(Constant::Pi, prec)
    }

    pub(crate) fn entire() -> Self {
        Self {
            lo: Float::with_val(2, Special::NegInfinity),
            hi: Float::with_val(2, Special::Infinity),
        }
    }

    /// From -radius to radius.
    pub(crate) fn within(radius: Float) -> Self {
        Self {
            lo: -radius.clone(),
            hi: radius,
        }
    }

    pub(crate) fn contains<T>(&self, x: T) -> bool
    where
        Float: PartialOrd<T>,
    {
        self.lo <= x && self.hi >= x
    }

    pub(crate) fn is_point(&self) -> bool {
        self.lo == self.hi
    }

    /// The integer that this is, if it is just one and that is short.
    pub(crate) fn as_i32(&self) -> Option<i32> {
        self.lo
            .to_i32_saturating()
            .filter(|&n| self.lo == n && self.hi == n)
    }

    pub(crate) fn is_bounded(&self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    /// The sign that every point has, if they have the same one.
    pub(crate) fn sign(&self) -> Option<Ordering> {
        let sign = self.lo.cmp0();
        sign.filter(|_| sign == self.hi.cmp0())
    }

    /// An upper bound on the width.
    pub(crate) fn width(&self) -> Float {
        up(32, &self.hi - &self.lo)
    }

    /// The largest absolute value.
    pub(crate) fn magnitude(&self) -> Float {
        (if *self.lo.as_abs() > *self.hi.as_abs() {
            &self.lo
        } else {
            &self.hi
        })
        .clone()
        .abs()
    }

    /// A point of a bounded interval near its middle.
    pub(crate) fn middle(&self, prec: u32) -> Float {
        let halves = (self.lo.clone() >> 1u32, self.hi.clone() >> 1u32);
        let prec = prec.max(self.lo.prec()).max(self.hi.prec());
        Float::with_val(prec, &halves.0 + &halves.1).clamp(&self.lo, &self.hi)
    }

    /// The ends as fractions, unless one is infinite or has an exponent too large to write out.
    pub(crate) fn fractions(&self) -> Option<(Rational, Rational)> {
        let fraction = |x: &Float| {
            (x.get_exp().unwrap_or(0).unsigned_abs() < 1 << 20).then(|| x.to_rational())?
        };
        Some((fraction(&self.lo)?, fraction(&self.hi)?))
    }

    pub(crate) fn hull(&self, other: &Self) -> Self {
        let lo = if self.lo <= other.lo {
            &self.lo
        } else {
            &other.lo
        };
        let hi = if self.hi >= other.hi {
            &self.hi
        } else {
            &other.hi
        };
        Self {
            lo: lo.clone(),
            hi: hi.clone(),
        }
    }

    pub(crate) fn intersect(&self, other: &Self) -> Option<Self> {
        let lo = if self.lo >= other.lo {
            &self.lo
        } else {
            &other.lo
        };
        let hi = if self.hi <= other.hi {
            &self.hi
        } else {
            &other.hi
        };
        (lo <= hi).then(|| Self {
            lo: lo.clone(),
            hi: hi.clone(),
        })
    }

    pub(crate) fn rounded(&self, prec: u32) -> Self {
        Self {
            lo: down(prec, &self.lo),
            hi: up(prec, &self.hi),
        }
    }

    pub(crate) fn neg(&self) -> Self {
        Self {
            lo: -self.hi.clone(),
            hi: -self.lo.clone(),
        }
    }

    pub(crate) fn abs(&self) -> Self {
        if self.lo >= 0 {
            self.clone()
        } else if self.hi <= 0 {
            self.neg()
        } else {
            Self {
                lo: Float::new(2),
                hi: self.magnitude(),
            }
        }
    }

    pub(crate) fn add(&self, other: &Self, prec: u32) -> Self {
        Self {
            lo: down(prec, &self.lo + &other.lo),
            hi: up(prec, &self.hi + &other.hi),
        }
    }

    pub(crate) fn sub(&self, other: &Self, prec: u32) -> Self {
        Self {
            lo: down(prec, &self.lo - &other.hi),
            hi: up(prec, &self.hi - &other.lo),
        }
    }

    /// The pairs of ends whose products are the least and the greatest, unless both hold zero inside.
    fn extremes<'a>(&'a self, other: &'a Self) -> Option<[(&'a Float, &'a Float); 2]> {
        let (a, b, c, d) = (&self.lo, &self.hi, &other.lo, &other.hi);
        Some(match (self.side(), other.side()) {
            (Ordering::Greater, Ordering::Greater) => [(a, c), (b, d)],
            (Ordering::Greater, Ordering::Less) => [(b, c), (a, d)],
            (Ordering::Greater, Ordering::Equal) => [(b, c), (b, d)],
            (Ordering::Less, Ordering::Greater) => [(a, d), (b, c)],
            (Ordering::Less, Ordering::Less) => [(b, d), (a, c)],
            (Ordering::Less, Ordering::Equal) => [(a, d), (a, c)],
            (Ordering::Equal, Ordering::Greater) => [(a, d), (b, d)],
            (Ordering::Equal, Ordering::Less) => [(b, c), (a, c)],
            (Ordering::Equal, Ordering::Equal) => return None,
        })
    }

    /// Sets this to a b, at the precision that it has.
    pub(crate) fn assign_product(&mut self, a: &Self, b: &Self) {
        // An infinite end stands for finite numbers, so zero times it is zero.
        let set = |end: &mut Float, (x, y): (&Float, &Float), round| {
            match x.is_zero() || y.is_zero() {
                true => end.assign_round(0, round),
                false => end.assign_round(x * y, round),
            };
        };
        let extremes = a.extremes(b);
        let [least, most] = extremes.unwrap_or([(&a.lo, &b.hi), (&a.lo, &b.lo)]);
        set(&mut self.lo, least, Round::Down);
        set(&mut self.hi, most, Round::Up);
        if extremes.is_none() {
            self.lo.min_mut(&down(self.lo.prec(), &a.hi * &b.lo));
            self.hi.max_mut(&up(self.hi.prec(), &a.hi * &b.hi));
        }
    }

    /// Adds to this, at the precision that it has.
    pub(crate) fn increase(&mut self, other: &Self) {
        self.lo.add_assign_round(&other.lo, Round::Down);
        self.hi.add_assign_round(&other.hi, Round::Up);
    }

    pub(crate) fn mul(&self, other: &Self, prec: u32) -> Self {
        let mut product = Self {
            lo: Float::new(prec),
            hi: Float::new(prec),
        };
        product.assign_product(self, other);
        product
    }

    /// `Greater` if no point is negative, `Less` if none is positive, and otherwise `Equal`.
    fn side(&self) -> Ordering {
        match (self.lo.cmp0(), self.hi.cmp0()) {
            (Some(Ordering::Less), Some(Ordering::Greater)) => Ordering::Equal,
            (Some(Ordering::Less), _) => Ordering::Less,
            _ => Ordering::Greater,
        }
    }

    pub(crate) fn scale(&self, factor: &Rational, prec: u32) -> Self {
        self.mul(&Self::of(factor, prec), prec)
    }

    pub(crate) fn div(&self, other: &Self, prec: u32) -> Image {
        if other.sign() == Some(Ordering::Equal) {
            return Image::Empty;
        }
        match other.side() {
            Ordering::Equal if self.sign() == Some(Ordering::Equal) => {
                Image::new(self.clone(), false, Smoothness::Continuous)
            }
            Ordering::Equal => Image::new(Self::entire(), false, Smoothness::Continuous),
            Ordering::Less => self.neg().div(&other.neg(), prec),
            Ordering::Greater => {
                // The divisor's lower end may be -0, which must divide like +0.
                let (least, most) = (&*other.lo.as_abs(), &other.hi);
                let lo = down(prec, &self.lo / if self.lo >= 0 { most } else { least });
                let hi = up(prec, &self.hi / if self.hi <= 0 { most } else { least });
                Image::new(Self { lo, hi }, other.lo > 0, Smoothness::Analytic)
            }
        }
    }

    /// A half-line that holds every x with `slope * x + offset >= 0`, if the slope is not zero.
    pub(crate) fn where_nonnegative(slope: &Self, offset: &Self, prec: u32) -> Option<Self> {
        let edge = offset.neg().div(slope, prec).total()?;
        Some(if slope.lo > 0 {
            Self {
                lo: edge.lo,
                ..Self::entire()
            }
        } else {
            Self {
                hi: edge.hi,
                ..Self::entire()
            }
        })
    }

    /// x^n, with 0^0 = 1.
    pub(crate) fn powi(&self, n: i32, prec: u32) -> Image {
        let m = n.unsigned_abs();
        let base = if m.is_multiple_of(2) {
            self.abs()
        } else {
            self.clone()
        };
        let power = Self {
            lo: down(prec, (&base.lo).pow(m)),
            hi: up(prec, (&base.hi).pow(m)),
        };
        if n < 0 {
            Self::of(1, prec).div(&power, prec)
        } else {
            Image::smooth(power)
        }
    }
}
