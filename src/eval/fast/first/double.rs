//! Double-double balls, and their arithmetic.
//!
//! **Containment**: the true value is within `rad` of `hi + lo`, where |lo| <= u |hi| and u = 2^-53.
//! A radius that is NaN or infinite says nothing, not even that the value is defined.
//!
//! Only the IEEE 754 operations + - * / sqrt and fused multiply-add are used. Each radius is
//! computed from the result, so an overflow makes it NaN or infinite. It gains `TINY`, which covers
//! every underflow, and is multiplied by `SLACK`, which covers its own rounding errors and the use
//! of |hi| for |hi + lo|.

use rug::Float;
use rug::float::Round;

use crate::number::interval::{Interval, up};

/// 2^n, for the exponents of normal numbers.
pub(in crate::eval::fast) const fn two_to(n: i32) -> f64 {
    f64::from_bits(((n + 1023) as u64) << 52)
}

pub(in crate::eval::fast) const TINY: f64 = two_to(-900);
pub(crate) const SLACK: f64 = 1.0 + two_to(-40);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Double {
    pub(crate) hi: f64,
    pub(crate) lo: f64,
    pub(crate) rad: f64,
}

/// a + b = s + e exactly (Knuth).
#[inline(always)]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let s = a + b;
    let v = s - a;
    (s, (a - (s - v)) + (b - v))
}

/// a b = p + e, exactly but for underflow: by one fused operation, or by Dekker's splitting.
#[inline(always)]
fn two_product<const FMA: bool>(a: f64, b: f64) -> (f64, f64) {
    let p = a * b;
    if FMA {
        return (p, a.mul_add(b, -p));
    }
    let split = |x: f64| {
        let t = x * (two_to(27) + 1.0);
        (t - (t - x), x - (t - (t - x)))
    };
    let ((a1, a2), (b1, b2)) = (split(a), split(b));
    (p, ((a1 * b1 - p) + a1 * b2 + a2 * b1) + a2 * b2)
}

impl Double {
    pub(crate) const UNKNOWN: Double = Double {
        hi: 1.0,
        lo: 0.0,
        rad: f64::NAN,
    };

    #[inline(always)]
    pub(crate) fn exact(x: f64) -> Double {
        Double {
            hi: x,
            lo: 0.0,
            rad: TINY + x * 0.0,
        }
    }

    /// An integer of up to 106 bits.
    #[inline(always)]
    pub(in crate::eval::fast) fn integer(n: i128) -> Double {
        let (hi, lo) = two_sum(
            (n >> 53) as i64 as f64 * two_to(53),
            (n as i64 & ((1 << 53) - 1)) as f64,
        );
        Double {
            hi,
            lo,
            rad: if n.unsigned_abs() >> 106 == 0 {
                TINY
            } else {
                f64::NAN
            },
        }
    }

    pub(in crate::eval::fast) fn enclosing(x: &Interval) -> Double {
        let hi = x.lo.to_f64();
        if !hi.is_finite() {
            return Double::UNKNOWN;
        }
        let (hi, lo) = two_sum(hi, Float::with_val(53, &x.lo - hi).to_f64());
        let rest = x
            .sub(&Interval::of(hi, 53), 256)
            .sub(&Interval::of(lo, 53), 256);
        Double {
            hi,
            lo,
            rad: up(53, &rest.magnitude() + TINY).to_f64_round(Round::Up) + hi * 0.0,
        }
    }

    /// `big + small`, where |small| <= |big|, with `spread` plus `relative` times itself for a radius.
    #[inline(always)]
    fn finish(big: f64, small: f64, spread: f64, relative: f64) -> Double {
        let hi = big + small;
        Double {
            hi,
            lo: small - (hi - big),
            rad: (spread + hi.abs() * relative + TINY) * SLACK,
        }
    }

    /// This, if `certain`; otherwise a ball that says nothing.
    #[inline(always)]
    pub(in crate::eval::fast) fn only_if(self, certain: bool) -> Double {
        Double {
            rad: if certain { self.rad } else { f64::NAN },
            ..self
        }
    }

    #[inline(always)]
    pub(in crate::eval::fast) fn widened(self, error: f64) -> Double {
        Double {
            rad: (self.rad + error) * SLACK,
            ..self
        }
    }

    /// An upper bound on the absolute value.
    #[inline(always)]
    pub(crate) fn size(self) -> f64 {
        (self.hi.abs() + self.rad) * SLACK
    }

    /// Whether it says anything.
    #[inline(always)]
    pub(super) fn is_known(self) -> bool {
        self.rad < f64::INFINITY
    }

    /// Doubles on either side of a ball that is known.
    #[inline(always)]
    pub(super) fn bounds(self) -> [f64; 2] {
        let reach = (self.hi.abs() * two_to(-51) + self.rad) * SLACK;
        [self.hi - reach, self.hi + reach]
    }

    /// A ball that is known, as an interval.
    pub(super) fn interval(self) -> Interval {
        let middle = Interval::of(self.hi, 53).add(&Interval::of(self.lo, 53), 128);
        middle.add(&Interval::within(Float::with_val(53, self.rad)), 128)
    }

    #[inline(always)]
    pub(in crate::eval::fast) fn is_positive(self) -> bool {
        self.hi > 2.0 * self.rad
    }

    #[inline(always)]
    pub(super) fn is_negative(self) -> bool {
        self.neg().is_positive()
    }

    #[inline(always)]
    pub(in crate::eval::fast) fn neg(self) -> Double {
        Double {
            hi: -self.hi,
            lo: -self.lo,
            rad: self.rad,
        }
    }

    #[inline(always)]
    pub(crate) fn abs(self) -> Double {
        Double {
            hi: self.hi.abs(),
            lo: if self.hi < 0.0 { -self.lo } else { self.lo },
            rad: self.rad,
        }
    }

    #[inline(always)]
    pub(in crate::eval::fast) fn add(self, other: Double) -> Double {
        let (s, e) = two_sum(self.hi, other.hi);
        let (hi, lo) = two_sum(s, e + (self.lo + other.lo));
        // With m = |a| + |b|, the two rounded sums err by at most u^2 m and 2 u^2 m; 4 u^2 = 2^-104.
        let error = (self.hi.abs() + other.hi.abs() + hi.abs()) * two_to(-104);
        Double {
            hi,
            lo,
            rad: (self.rad + other.rad + error) * SLACK,
        }
    }

    #[inline(always)]
    pub(crate) fn sub(self, other: Double) -> Double {
        self.add(other.neg())
    }

    #[inline(always)]
    pub(in crate::eval::fast) fn mul<const FMA: bool>(self, other: Double) -> Double {
        let (p, e) = two_product::<FMA>(self.hi, other.hi);
        let spread = self.hi.abs() * other.rad + (other.hi.abs() + other.rad) * self.rad;
        // In units of u^2 |p|: 1 for the dropped lo*lo, 2 for the products, 2 and 3 for the sums. 16 u^2 = 2^-102.
        Double::finish(
            p,
            e + (self.hi * other.lo + self.lo * other.hi),
            spread,
            two_to(-102),
        )
    }

    #[inline(always)]
    pub(in crate::eval::fast) fn div<const FMA: bool>(self, other: Double) -> Double {
        let q = self.hi / other.hi;
        let (p, e) = two_product::<FMA>(q, other.hi);
        let residue = (self.hi - p - e + self.lo) - q * other.lo;
        // |a/b - A/B| <= (ra + |a/b| rb)/(|b| - rb). An underflow in the residue is far below ra >= TINY.
        let spread = (self.rad + (q.abs() + TINY) * other.rad) / (other.hi.abs() - other.rad);
        // The residue is at most 3 u |a| and errs by 7 u^2 |a|; dividing by hi alone, rounded, adds 6 u^2. 32 u^2 = 2^-101.
        Double::finish(q, residue / other.hi, spread, two_to(-101))
            .only_if(other.abs().is_positive())
    }

    #[inline(always)]
    pub(in crate::eval::fast) fn sqrt<const FMA: bool>(self) -> Double {
        let s = self.hi.sqrt();
        let (p, e) = two_product::<FMA>(s, s);
        // The residue r is at most 3 u a. In units of u^2 s: 9/8 for the dropped r^2/(8 s^3), 5/2 for
        // rounding r, 3/2 for the division. 16 u^2 = 2^-102. And |sqrt(a) - sqrt(A)| <= ra/sqrt(a).
        Double::finish(
            s,
            (self.hi - p - e + self.lo) / (2.0 * s),
            self.rad / s,
            two_to(-102),
        )
        .only_if(self.is_positive())
    }
}
