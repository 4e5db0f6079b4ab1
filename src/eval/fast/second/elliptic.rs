//! The elliptic integrals of MPFR balls, by the arithmetic-geometric mean.

use std::f64::consts::TAU;
use std::mem::swap;

use rug::float::Constant;
use rug::{Assign, Float};

use super::ball::Ball;
use super::functions::Functions;
use super::tables::Tables;
use crate::eval::fast::double::two_to;
use crate::eval::fast::kernel::Other;

/// The mean converges in about as many steps as its precision and its exponent have bits.
const MOST_STEPS: i32 = 60;
/// The amplitude doubles at each step. Up to this, doubles tell how many turns it has.
const WIDEST: f64 = two_to(36);

/// K(m), or E(m) if it is of the `second` kind, by the arithmetic-geometric mean of 1 and the `root` of 1 - m (DLMF 19.8).
pub(super) fn complete(second: bool, m: &Ball, root: &Ball, z: &mut Ball) -> Option<()> {
    let prec = z.mid.prec();
    let [mut a, mut b, mut gap, mut rest, mut term] = [(); 5].map(|()| Ball::zero(prec));
    a.mid.assign(1);
    a.finish(|_| 0.0)?;
    b.copy(root);
    term.copy(m);
    term.shift(-1)?;
    rest.sub(&a, &term)?;
    for step in 0..MOST_STEPS {
        gap.sub(&a, &b)?;
        let scale = a.mid.get_exp()?;
        let is_last = gap
            .mid
            .get_exp()
            .is_none_or(|bits| bits < scale - (prec / 2 + 2) as i32);
        if second {
            term.mul(&gap, &gap)?;
            term.shift(step - 2)
                .or_else(|| term.within(term.spread(), term.size))?;
            z.sub(&rest, &term)?;
            swap(z, &mut rest);
        }
        gap.add(&a, &b)?;
        if !is_last {
            z.mul(&a, &b)?;
            b.sqrt(z)?;
        }
        swap(&mut a, &mut gap);
        a.shift(-1)?;
        if is_last {
            // The mean is within (a - b)^2/(4 a) of the new a, and the later terms add up to less than 2^-prec of this one.
            a.error += 1.0;
            b.mid.assign(Constant::Pi);
            b.finish(|_| 0.0)?;
            b.shift(-1)?;
            if !second {
                return z.div(&b, &a);
            }
            gap.div(&b, &a)?;
            rest.within(rest.spread() + term.size, rest.size)?;
            return z.mul(&gap, &rest);
        }
    }
    None
}

/// A ball around a value that MPFR can round.
fn rounded<T>(value: T, prec: u32) -> Option<Ball>
where
    Float: Assign<T>,
{
    let mut z = Ball::zero(prec);
    z.mid.assign(value);
    z.finish(|_| 0.0).map(|()| z)
}

/// F(phi, m) or E(phi, m) for m < 1, if `f` is one of them, by Landen's descending steps (Abramowitz and Stegun, 17.6).
///
/// With each step of the mean of a and b, the amplitude gains the angle of (a cos phi, b sin phi). After n
/// steps F is phi/2^n over a number between a and b. And E is F times E/K of the complete integrals, plus the sum
/// of (a - b)/2 times the sine of the next amplitude.
pub(super) fn incomplete(
    functions: &mut Functions,
    tables: &Tables,
    f: Other,
    [phi, m]: [&Ball; 2],
    z: &mut Ball,
) -> Option<()> {
    let second = f.as_elliptic()?;
    let prec = z.mid.prec();
    let new = |op: &dyn Fn(&mut Ball) -> Option<()>| {
        let mut z = Ball::zero(prec);
        op(&mut z).map(|()| z)
    };
    let [add, sub, mul, div] = [Ball::add, Ball::sub, Ball::mul, Ball::div]
        .map(|op| move |a: &Ball, b: &Ball| new(&|z| op(z, a, b)));
    let shifted = |mut x: Ball, n: i32| x.shift(n).map(|()| x);
    let sqrt = |x: Ball| {
        new(&|z| {
            x.sign()
                .filter(|sign| sign.is_gt())
                .and_then(|_| z.sqrt(&x))
        })
    };
    let (mut a, [mut sin, mut cos, mut waves]) =
        (rounded(1, prec)?, [(); 3].map(|()| Ball::zero(prec)));
    let (mut b, mut rest) = (sqrt(sub(&a, m)?)?, sub(&a, &shifted(m.clone(), -1)?)?);
    functions.sin_cos(tables, phi.firm()?, [Some(&mut sin), Some(&mut cos)])?;
    let mut rough = phi.mid.to_f64();
    for step in 0..MOST_STEPS {
        let gap = sub(&a, &b)?;
        (rough.abs() < WIDEST && step < 30).then_some(())?;
        if gap
            .mid
            .get_exp()
            .is_none_or(|bits| Some(bits + prec as i32 - 12) < a.mid.get_exp())
        {
            // All that later steps would add to either sum is less than this, for the gap is below 2^-60.
            let spread = (Float::with_val(53, gap.mid.abs_ref()) << prec).to_f64() + gap.spread();
            (gap.size < two_to(28)).then_some(())?;
            a.within(a.spread() + spread, a.size)?;
            functions.atan2(tables, &sin, &cos, z)?;
            let turns = ((rough - z.mid.to_f64()) / TAU).round();
            let angle = match rounded(2.0 * turns, prec) {
                Some(halves) => add(z, &mul(&halves, &rounded(Constant::Pi, prec)?)?)?,
                None => z.clone(),
            };
            *z = div(&shifted(angle, -step)?, &a)?;
            if second {
                rest.within(rest.spread() + spread, rest.size)?;
                waves.within(waves.spread() + 2.0 * spread, waves.size + 1.0)?;
                *z = add(&mul(z, &rest)?, &waves)?;
            }
            return Some(());
        }
        let (x, y) = (mul(&a, &cos)?, mul(&b, &sin)?);
        // The two angles are in one quadrant, and each is known to far more than a double holds.
        let angle = |y: &Ball, x: &Ball| Some(y.firm()?.mid.to_f64().atan2(x.firm()?.mid.to_f64()));
        rough = 2.0 * rough + angle(&y, &x)? - angle(&sin, &cos)?;
        let length = sqrt(add(&mul(&x, &x)?, &mul(&y, &y)?)?)?;
        (cos, sin) = (
            div(&sub(&mul(&cos, &x)?, &mul(&sin, &y)?)?, &length)?,
            div(&add(&mul(&sin, &x)?, &mul(&cos, &y)?)?, &length)?,
        );
        if second {
            waves = add(&waves, &mul(&gap, &shifted(sin.clone(), -1)?)?)?;
            let weight = rounded(two_to(step - 2), prec)?;
            rest = sub(&rest, &mul(&mul(&gap, &gap)?, &weight)?)?;
        }
        (a, b) = (shifted(add(&a, &b)?, -1)?, sqrt(mul(&a, &b)?)?);
    }
    None
}
