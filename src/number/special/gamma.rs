//! The gamma function, and the derivatives of its logarithm.

use rug::float::Special as Infinite;
use rug::{Float, Integer, Rational};

use super::{over, power, whole};
use crate::limits::product_ticks;
use crate::number::decoration::{Image, Smoothness};
use crate::number::interval::{Interval, down, up};

/// The largest factorial that is held exactly.
const LARGEST_FACTORIAL: u32 = 100_000;
/// The least value of gamma for x > 0 is 0.8856...
const BELOW_LEAST: f64 = 0.875;
/// Bits on top of those asked for, against the rounding of a long sum.
const GUARD_BITS: u32 = 40;

pub(super) fn exact(x: &Rational) -> Option<Rational> {
    let n = x
        .numer()
        .to_u32()
        .filter(|_| x.is_integer())?
        .checked_sub(1)?;
    (n <= LARGEST_FACTORIAL).then(|| Integer::from(Integer::factorial(n)).into())
}

/// The image of an interval that has a pole in it, if it has.
fn at_pole(x: &Interval) -> Option<Image> {
    let has_pole = x.lo <= 0 && x.lo.clone().ceil() <= x.hi;
    has_pole.then(|| match x.is_point() {
        true => Image::Empty,
        false => Image::new(Interval::entire(), false, Smoothness::Continuous),
    })
}

/// Between poles, log|gamma| is convex: it is largest at an end, and lies above its tangents.
pub(super) fn image(x: &Interval, prec: u32) -> Image {
    let positive = Interval {
        lo: Float::with_val(4, BELOW_LEAST),
        hi: Float::with_val(2, Infinite::Infinity),
    };
    if x.lo == 0 && x.hi > 0 {
        return Image::new(positive, false, Smoothness::Continuous);
    }
    if let Some(image) = at_pole(x) {
        return image;
    }
    let first = Interval::of(x.lo.gamma_ref(), prec);
    if x.is_point() {
        return Image::smooth(first);
    }
    let ends = first.hull(&Interval::of(x.hi.gamma_ref(), prec));
    let (mut sizes, slope) = (ends.abs(), down(32, x.lo.digamma_ref()));
    if slope < 0 && up(32, x.hi.digamma_ref()) > 0 {
        let fall = down(prec, down(32, &slope * &x.width()).exp_ref());
        sizes.lo = down(prec, &first.abs().lo * &fall);
        if x.lo > 0 {
            sizes.lo.max_mut(&positive.lo);
        }
    }
    Image::smooth(if first.lo < 0 { sizes.neg() } else { sizes })
}

pub(super) fn polygamma(n: u32, x: &Interval, prec: u32) -> Image {
    at_pole(x).unwrap_or_else(|| {
        Image::smooth(match n {
            0 => Interval {
                lo: down(prec, x.lo.digamma_ref()),
                hi: up(prec, x.hi.digamma_ref()),
            },
            _ => {
                let working = prec + GUARD_BITS;
                let size = hurwitz(n as i32 + 1, x, working)
                    .mul(&Interval::of(Float::factorial(n), working), prec);
                if n.is_multiple_of(2) {
                    size.neg()
                } else {
                    size
                }
            }
        })
    })
}

/// The sum of (x + k)^-s, by Euler and Maclaurin from y = x + k >= `prec` + s on. There the remainder
/// is at most the first term left out (DLMF 2.10(i)), and each term gains over five bits.
fn hurwitz(s: i32, x: &Interval, prec: u32) -> Interval {
    let (mut y, mut sum) = (x.clone(), whole(0));
    for k in 1i64.. {
        if y.lo >= i64::from(prec) + i64::from(s) {
            break;
        }
        sum = sum.add(&power(&y, -s, prec), prec);
        y = x.add(&whole(k), prec);
    }
    let first = power(&y, -s, prec);
    sum = sum.add(&over(&power(&y, 1 - s, prec), &whole(s - 1), prec), prec);
    sum = sum.add(&over(&first, &whole(2), prec), prec);
    // B(2j)/(2j)! = 2 (-1)^(j + 1) zeta(2j)/(2 pi)^(2j), and this is that term but for the zeta.
    let turn = Interval::pi(prec).mul(&whole(2), prec);
    let step = power(&turn.mul(&y, prec), -2, prec);
    let mut term = power(&y, -s - 1, prec)
        .mul(&power(&turn, -2, prec), prec)
        .mul(&whole(2 * s), prec);
    for j in 1..=prec / 5 + 1 {
        sum = sum.add(
            &term.mul(&Interval::of(Float::zeta_u(2 * j), prec), prec),
            prec,
        );
        let k = i64::from(s) + 2 * i64::from(j);
        term = term.mul(&step, prec).mul(&whole(-k * (k - 1)), prec);
    }
    sum.add(&Interval::within(term.magnitude() << 1u32), prec)
}

pub(super) fn polygamma_taylor(
    n: u32,
    x: &Interval,
    terms: usize,
    prec: u32,
) -> Option<Vec<Interval>> {
    let term = |k: u32| {
        let value = polygamma(n + k, x, prec).total()?;
        Some(over(&value, &Interval::of(Float::factorial(k), prec), prec))
    };
    (0..terms as u32).map(term).collect()
}

/// The derivative of gamma is gamma times digamma.
pub(super) fn taylor(x: &Interval, terms: usize, prec: u32) -> Option<Vec<Interval>> {
    let (slope, mut series) = (
        polygamma_taylor(0, x, terms, prec)?,
        vec![image(x, prec).total()?],
    );
    for k in 1..terms {
        let products = series.iter().rev().zip(&slope).map(|(a, b)| a.mul(b, prec));
        let sum = products.fold(whole(0), |sum, product| sum.add(&product, prec));
        series.push(over(&sum, &whole(k as i64), prec));
    }
    Some(series)
}

/// Most of the time goes to Bernoulli's numbers.
pub(super) fn ticks(prec: u32) -> u64 {
    let prec = u64::from(prec);
    (prec + 100)
        .saturating_mul(200 + product_ticks(prec))
        .saturating_mul(2 + prec / 4000)
}

pub(super) fn polygamma_ticks(n: u32, x: &Interval, prec: u32) -> u64 {
    let shifts = if at_pole(x).is_some() {
        0.0
    } else {
        (-x.lo.to_f64()).clamp(0.0, 1e12)
    };
    let terms = shifts as u64 + u64::from(n) + u64::from(prec);
    let sum = terms.saturating_mul(2000 + 20 * product_ticks(prec.into()));
    ticks(prec).saturating_add(if n == 0 { 0 } else { sum })
}
