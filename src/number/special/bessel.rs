//! The Bessel functions J and I of whole order.

use rug::ops::Pow;
use rug::{Float, Rational};

use super::{over, power, whole};
use crate::limits::product_ticks;
use crate::number::interval::{Interval, down, up};

/// Bits on top of those asked for, against the rounding of a long sum.
const GUARD_BITS: u32 = 40;
/// J0 falls from 0 to the first zero of J1, which is past this.
const J0_FALLS_TO: f64 = 3.8;

pub(super) fn exact(n: &Rational, x: &Rational) -> Option<Rational> {
    x.is_zero().then(|| Rational::from(u8::from(n.is_zero())))
}

/// An upper bound on |J(n, x)| for |x| <= `size`: it is at most 1, and at most (size/2)^n/n! (DLMF 10.14).
fn bound(n: u32, size: &Float) -> Float {
    let raised = up(32, (&(size.clone() >> 1u32)).pow(n));
    up(32, &raised / &down(32, Float::factorial(n))).min(&Float::with_val(2, 1))
}

pub(super) fn first_kind(n: u32, x: &Interval, prec: u32) -> Interval {
    let (at, size) = (
        |x: &Float| Interval::of(x.jn_ref(n as i32), prec),
        x.magnitude(),
    );
    let most = Interval::within(bound(n, &size));
    if !x.is_bounded() || is_remote(&size, prec) {
        return most;
    }
    if x.is_point() {
        return at(&x.lo);
    }
    // For n > 0 the first maximum is past n (DLMF 10.21.3), and J is even or odd.
    if size <= if n == 0 { J0_FALLS_TO } else { n.into() } {
        let x = if n.is_multiple_of(2) {
            x.abs()
        } else {
            x.clone()
        };
        return at(&x.lo).hull(&at(&x.hi));
    }
    // The slope is half the difference of two neighbours, and so at most 1.
    let middle = x.middle(prec);
    let reach = x.sub(&Interval::point(&middle), 32).magnitude();
    let values = at(&middle).add(&Interval::within(reach), prec);
    values.intersect(&most).unwrap_or(most)
}

/// Reducing an argument takes as many bits of pi as its exponent.
fn is_remote(size: &Float, prec: u32) -> bool {
    size.get_exp()
        .is_some_and(|bits| i64::from(bits) > 2 * i64::from(prec) + 1024)
}

/// I is even or odd, and rises with |x|.
pub(super) fn modified(n: u32, x: &Interval, prec: u32) -> Interval {
    let at = |x: &Float| {
        let size = if x.is_finite() {
            series(n, &x.as_abs(), prec)
        } else {
            Interval::entire().abs()
        };
        if *x < 0 { size.neg() } else { size }
    };
    let x = if n.is_multiple_of(2) {
        x.abs()
    } else {
        x.clone()
    };
    let low = at(&x.lo);
    Interval {
        hi: if x.is_point() { low.hi } else { at(&x.hi).hi },
        lo: low.lo,
    }
}

/// The sum of (x/2)^(n + 2k)/(k! (n + k)!), for x >= 0.
fn series(n: u32, x: &Float, wanted: u32) -> Interval {
    let (prec, half) = (wanted + GUARD_BITS, Interval::point(&(x.clone() >> 1u32)));
    let square = half.mul(&half, prec);
    let mut term = over(
        &power(&half, n as i32, prec),
        &Interval::of(Float::factorial(n), prec),
        prec,
    );
    let mut sum = term.clone();
    for k in 1i64.. {
        let ratio = over(&square, &whole(k * (k + i64::from(n))), prec);
        // The ratios fall. Once they are below 1/2, all that follows a term is less than it.
        if ratio.hi < 0.5 && (term.hi.clone() << prec <= sum.hi || term.lo.is_zero()) {
            break;
        }
        term = term.mul(&ratio, prec);
        sum = sum.add(&term, prec);
    }
    sum.add(&term.hull(&whole(0)), wanted)
}

/// Each derivative is half of a neighbour below plus `sign` times one above.
pub(super) fn taylor(sign: i32, n: u32, x: &Interval, terms: usize, prec: u32) -> Vec<Interval> {
    let (n, reach) = (i64::from(n), terms as i64 - 1);
    let value = |order: i64| {
        let size = order.unsigned_abs() as u32;
        match sign {
            1 => modified(size, x, prec),
            _ if order < 0 && size % 2 == 1 => first_kind(size, x, prec).neg(),
            _ => first_kind(size, x, prec),
        }
    };
    let mut row: Vec<Interval> = (n - reach..=n + reach).map(value).collect();
    let next = |k: usize| {
        let middle = row[row.len() / 2].clone();
        let step = |three: &[Interval]| {
            let sum = three[0].add(&three[2].mul(&whole(sign), prec), prec);
            over(&sum, &whole(2 * k as i64), prec)
        };
        row = row.windows(3).map(step).collect();
        middle
    };
    (1..=terms).map(next).collect()
}

/// A series takes about |x| terms, and for J as many further bits. Far out, MPFR has a shorter one for J.
pub(super) fn ticks(sign: i32, n: u32, x: &Interval, prec: u32) -> u64 {
    let finite = [&x.lo, &x.hi].into_iter().filter(|end| end.is_finite());
    let size = finite.map(|end| end.to_f64().abs()).fold(0.0, f64::max);
    let (n, prec) = (u64::from(n), u64::from(prec));
    let is_far = sign < 0 && size > (n * n + prec) as f64;
    let size = if is_far { prec } else { size.min(1e12) as u64 };
    let bits = prec + if sign < 0 { 2 * size } else { 0 };
    let terms = 2 * size + prec / 4 + n / 8 + 8;
    terms.saturating_mul(if sign < 0 { 200 } else { 800 } + 4 * product_ticks(bits))
}
