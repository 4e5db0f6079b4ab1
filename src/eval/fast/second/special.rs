//! The Bessel and Legendre functions of MPFR balls, and the functions that are left to intervals.

use rug::ops::Pow;
use rug::{Assign, Float, Integer};

use super::ball::{Ball, size};
use crate::eval::fast::kernel::Other;
use crate::eval::fast::legendre::Legendre;
use crate::eval::fast::series::{Series, load};
use crate::number::special::Special;

pub(super) fn borrowed(f: Other, operands: [&Ball; 2], z: &mut Ball) -> Option<()> {
    let prec = z.mid.prec();
    *z = Ball::enclosing(&f.image(operands.map(Ball::interval), prec + 16)?, prec)?;
    Some(())
}

/// P S, where P = (x/2)^n/n! and S is the sum of w^k/(k! (n + 1)...(n + k)), with w = `sign` (x/2)^2.
pub(super) fn bessel(series: &mut Series, sign: i32, n: u32, x: &Ball, z: &mut Ball) -> Option<()> {
    let prec = z.mid.prec();
    // Far out, MPFR has a shorter series for J; and I is soon too large for a ball.
    if !x.is_firm || x.size > f64::from(prec).min(20_000.0) {
        let f = if sign < 0 {
            Special::BesselJ
        } else {
            Special::BesselI
        };
        return borrowed(Other::Special(f, Some(n)), [x, x], z);
    }
    // The terms add up to less than 3 exp(|x|) in size, and P < exp(|x|/2). So P S errs by under min(1, P) 2^-prec.
    let (bits, half) = (
        prec + 48 + (2.2 * x.size) as u32,
        Float::with_val(prec, &x.mid >> 1u32),
    );
    let mut w = Integer::new();
    load(
        &mut w,
        &Float::with_val(bits + 32, half.square_ref()),
        bits as i32,
    );
    let sum = series.sum(&(w * sign), bits, |k| (1, k * (k + u64::from(n))));
    let factor = half.pow(n) / Float::with_val(prec, Float::factorial(n));
    z.mid.assign(&factor * sum);
    z.mid >>= bits;
    // P has three roundings. The slope is n/x times the function, and the next function, which for J is at most
    // 1 and P |x|/2, and for I at most this one (DLMF 10.6.2, 10.14, 10.37).
    let (factor, relative) = (size(&factor)?, x.error * f64::from(n) + 3.0);
    let next = (factor * x.size / 2.0).min(1.0);
    z.finish(|size| match sign {
        ..0 => relative + (x.spread() * next + factor.min(1.0)) / size,
        _ => relative + x.spread() + 1.0,
    })
}

pub(super) fn legendre(series: &mut Series, f: &Legendre, x: &Ball, z: &mut Ball) -> Option<()> {
    f.value(series, &x.mid, &mut z.mid)?;
    match f.slope_within(x.size) {
        Some(slope) => z.within(x.spread() * slope + 1.0, 1.0)?,
        None => {
            let moved = x.firm()?.error * f.sensitivity();
            z.finish(|size| moved + 1.0 / size)?
        }
    }
    // The other rounding.
    z.error += 1.0;
    Some(())
}
