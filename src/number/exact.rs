//! Operations on rationals whose results are rational.

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::function::{Func, Op};
use super::rounding::Decimal;
use crate::limits::EXACT_BITS;

/// Bits in the numerator and denominator.
pub(crate) fn bits(x: &Rational) -> u64 {
    u64::from(x.numer().significant_bits()) + u64::from(x.denom().significant_bits())
}

/// base^exponent. The caller bounds the exponent.
pub(crate) fn power_of(base: u32, exponent: i64) -> Rational {
    let power = Rational::from(Integer::from(base).pow(exponent.unsigned_abs() as u32));
    if exponent < 0 { power.recip() } else { power }
}

/// The nearest integer, with ties to even.
pub(crate) fn round_even(x: &Rational) -> Integer {
    let (rest, nearest) = x.clone().fract_round(Integer::new());
    if *rest.denom() == 2 && nearest.is_odd() {
        nearest + rest.numer()
    } else {
        nearest
    }
}

/// The finite decimal that equals x, if there is one.
pub(crate) fn terminating(x: &Rational) -> Option<Decimal> {
    let twos = x.denom().find_one(0)?;
    let (rest, fives) = Integer::from(x.denom() >> twos).remove_factor(&Integer::from(5));
    let places = i64::from(twos.max(fives));
    (rest == 1).then(|| Decimal::shortest((power_of(10, places) * x).numer(), -places))
}

/// The fraction with the smallest denominator in [lo, hi].
pub(crate) fn simplest_between(lo: &Rational, hi: &Rational) -> Rational {
    if *lo <= 0 && *hi >= 0 {
        return Rational::new();
    }
    if *hi < 0 {
        return -simplest_between(&-hi.clone(), &-lo.clone());
    }
    let (mut lo, mut hi) = (lo.clone(), hi.clone());
    let mut quotients = Vec::new();
    while lo.clone().ceil() > hi {
        let whole = lo.clone().floor();
        (lo, hi) = ((hi - &whole).recip(), (lo - &whole).recip());
        quotients.push(whole);
    }
    quotients
        .into_iter()
        .rev()
        .fold(lo.ceil(), |tail, whole| whole + tail.recip())
}

/// x^n, unless it is undefined or too large.
pub(crate) fn powi(x: &Rational, n: i32) -> Option<Rational> {
    let small = bits(x).saturating_sub(2) * u64::from(n.unsigned_abs()) <= EXACT_BITS;
    (small && (n >= 0 || !x.is_zero())).then(|| x.clone().pow(n))
}

/// The nonnegative q-th root of x, if it is rational.
pub(crate) fn root(x: &Rational, q: u32) -> Option<Rational> {
    let whole = |n: &Integer| {
        let (root, rest) = n.clone().root_rem(Integer::new(), q);
        rest.is_zero().then_some(root)
    };
    if *x < 0 {
        None
    } else {
        Some(Rational::from((whole(x.numer())?, whole(x.denom())?)))
    }
}

/// f(x), if it is defined and known to be rational.
pub(crate) fn unary(f: Func, x: &Rational) -> Option<Rational> {
    (f.entry().exact)(x)
}

/// The result of `op`, if it is defined, known to be rational and not too large.
pub(crate) fn binary(op: Op, a: &Rational, b: &Rational) -> Option<Rational> {
    if bits(a) + bits(b) > 2 * EXACT_BITS {
        return None;
    }
    match op {
        Op::Add => Some(Rational::from(a + b)),
        Op::Sub => Some(Rational::from(a - b)),
        Op::Mul => Some(Rational::from(a * b)),
        Op::Div => (!b.is_zero()).then(|| Rational::from(a / b)),
        Op::Pow if *a == 1 || (a.is_zero() && *b > 0) => Some(a.clone()),
        Op::Pow if *a == -1 && b.is_integer() => powi(a, b.numer().is_odd().into()),
        Op::Pow if b.is_integer() => powi(a, b.numer().to_i32()?),
        Op::Pow => powi(&root(a, b.denom().to_u32()?)?, b.numer().to_i32()?),
        Op::Atan2 => (a.is_zero() && *b > 0).then(Rational::new),
        Op::Given => Some(a.clone()),
        Op::Special(f) => (f.entry().exact)(a, b),
    }
}
