//! Enclosures of the elementary functions, from MPFR's correctly rounded values at the ends.

use std::cmp::Ordering;

use rug::Float;
use rug::float::{Round, Special};
use rug::ops::Pow;

use super::function::{Func, Op};
use super::interval::{Image, Interval, down, up};
use crate::limits::product_ticks;

/// The image of `x` under `f`.
pub(crate) fn unary(f: Func, x: &Interval, prec: u32) -> Image {
    let Some((x, total)) = restrict(f, x) else {
        return Image::Empty;
    };
    macro_rules! increasing {
        ($x:expr, $f:ident) => {
            match $x.is_point() {
                true => Interval::of($x.lo.$f(), prec),
                false => Interval {
                    lo: down(prec, $x.lo.$f()),
                    hi: up(prec, $x.hi.$f()),
                },
            }
        };
    }
    let values = match f {
        Func::Neg => x.neg(),
        Func::Abs => x.abs(),
        Func::Positive | Func::NonNegative => x,
        Func::Sqrt => increasing!(x, sqrt_ref),
        Func::Exp => increasing!(x, exp_ref),
        Func::Log => increasing!(x, ln_ref),
        Func::Asin => increasing!(x, asin_ref),
        Func::Acos => Interval {
            lo: down(prec, x.hi.acos_ref()),
            hi: up(prec, x.lo.acos_ref()),
        },
        Func::Atan => increasing!(x, atan_ref),
        Func::Sinh => increasing!(x, sinh_ref),
        Func::Cosh => increasing!(x.abs(), cosh_ref),
        Func::Tanh => increasing!(x, tanh_ref),
        Func::Asinh => increasing!(x, asinh_ref),
        Func::Acosh => increasing!(x, acosh_ref),
        Func::Atanh => increasing!(x, atanh_ref),
        Func::Sin => sin_cos(&x, prec).0,
        Func::Cos => sin_cos(&x, prec).1,
        Func::Tan => {
            let (sin, cos) = sin_cos(&x, prec);
            return sin.div(&cos, prec);
        }
        Func::F64 => return nearest_double(&x),
    };
    Image::new(values, total)
}

/// The part of `x` in the closure of the domain, and whether all of `x` is in the domain.
fn restrict(f: Func, x: &Interval) -> Option<(Interval, bool)> {
    let [lower, upper] = f.domain();
    let (mut x, mut total) = (x.clone(), true);
    if let Some(edge) = lower {
        let outside = |end: &Float| {
            if edge.open {
                *end <= edge.at
            } else {
                *end < edge.at
            }
        };
        if outside(&x.hi) {
            return None;
        }
        if outside(&x.lo) {
            (x.lo, total) = (Float::with_val(2, edge.at), false);
        }
    }
    if let Some(edge) = upper {
        let outside = |end: &Float| {
            if edge.open {
                *end >= edge.at
            } else {
                *end > edge.at
            }
        };
        if outside(&x.lo) {
            return None;
        }
        if outside(&x.hi) {
            (x.hi, total) = (Float::with_val(2, edge.at), false);
        }
    }
    Some((x, total))
}

fn nearest_double(x: &Interval) -> Image {
    let (lo, hi) = (x.lo.to_f64(), x.hi.to_f64());
    if lo == f64::INFINITY || hi == f64::NEG_INFINITY {
        return Image::Empty;
    }
    let values = Interval {
        lo: Float::with_val(53, lo),
        hi: Float::with_val(53, hi),
    };
    Image::new(values, lo.is_finite() && hi.is_finite())
}

/// The images under sine and cosine.
pub(crate) fn sin_cos(x: &Interval, prec: u32) -> (Interval, Interval) {
    let unit = || Interval::within(Float::with_val(2, 1));
    // Reducing an argument takes as many bits of pi as its exponent.
    let huge = x
        .magnitude()
        .get_exp()
        .is_some_and(|size| i64::from(size) > 2 * i64::from(prec) + 1024);
    let width = x.width();
    if width >= 6 || huge {
        return (unit(), unit());
    }
    if width > 3 {
        let middle = x.middle(x.lo.prec().max(x.hi.prec()) + 8);
        let left = sin_cos(
            &Interval {
                lo: x.lo.clone(),
                hi: middle.clone(),
            },
            prec,
        );
        let right = sin_cos(
            &Interval {
                lo: middle,
                hi: x.hi.clone(),
            },
            prec,
        );
        return (left.0.hull(&right.0), left.1.hull(&right.1));
    }
    let start = sin_cos_at(&x.lo, prec);
    if x.is_point() {
        return start;
    }
    let end = sin_cos_at(&x.hi, prec);
    // The interval is shorter than pi, so a slope has at most one zero in it, and changes sign there.
    let wave = |mut values: Interval, first: &Interval, last: &Interval| {
        if first.hi > 0 && last.lo < 0 {
            values.hi = Float::with_val(2, 1);
        }
        if first.lo < 0 && last.hi > 0 {
            values.lo = Float::with_val(2, -1);
        }
        values
    };
    (
        wave(start.0.hull(&end.0), &start.1, &end.1),
        wave(start.1.hull(&end.1), &start.0.neg(), &end.0.neg()),
    )
}

fn sin_cos_at(x: &Float, prec: u32) -> (Interval, Interval) {
    let (mut sin, mut cos) = (Float::new(prec), Float::new(prec));
    let orders = rug::ops::AssignRound::assign_round(
        &mut (&mut sin, &mut cos),
        x.sin_cos_ref(),
        Round::Down,
    );
    let enclose = |lo: Float, order| {
        let mut hi = lo.clone();
        if order != Ordering::Equal {
            hi.next_up();
        }
        Interval { lo, hi }
    };
    (enclose(sin, orders.0), enclose(cos, orders.1))
}

/// The image of `a` and `b` under `op`.
pub(crate) fn binary(op: Op, a: &Interval, b: &Interval, prec: u32) -> Image {
    match op {
        Op::Add => Image::Total(a.add(b, prec)),
        Op::Sub => Image::Total(a.sub(b, prec)),
        Op::Mul => Image::Total(a.mul(b, prec)),
        Op::Div => a.div(b, prec),
        Op::Pow => pow(a, b, prec),
        Op::Atan2 => atan2(a, b, prec),
        Op::Given => Image::Total(a.clone()),
    }
}

/// The hull of `f` at the corners of a box, on which it is monotone in each argument.
fn corners(a: &Interval, b: &Interval, f: impl Fn(&Float, &Float) -> Interval) -> Interval {
    let edge = |x| {
        if b.is_point() {
            f(x, &b.lo)
        } else {
            f(x, &b.lo).hull(&f(x, &b.hi))
        }
    };
    if a.is_point() {
        edge(&a.lo)
    } else {
        edge(&a.lo).hull(&edge(&a.hi))
    }
}

fn pow(base: &Interval, exponent: &Interval, prec: u32) -> Image {
    let integer = exponent.is_point() && exponent.lo.is_integer();
    if let Some(n) = exponent
        .lo
        .to_i32_saturating()
        .filter(|&n| integer && exponent.lo == n)
    {
        return base.powi(n, prec);
    }
    if base.sign() == Some(Ordering::Equal) && exponent.hi < 0 {
        return Image::Empty;
    }
    let powers = |base: &Interval| {
        let mut values = corners(base, exponent, |x, y| {
            Interval::of((&*x.as_abs()).pow(y), prec)
        });
        if values.lo.is_infinite() {
            values.lo = Float::with_val(prec, Special::Infinity);
            values.lo.next_down();
        }
        values
    };
    let defined_at_zero = !base.contains(0) || exponent.lo >= 0;
    let holds_integer = exponent.lo.clone().ceil() <= exponent.hi;
    if base.lo >= 0 {
        Image::new(powers(base), defined_at_zero)
    } else if integer && base.hi < 0 {
        let odd = !(exponent.lo.clone() >> 1u32).is_integer();
        Image::Total(if odd {
            powers(&base.abs()).neg()
        } else {
            powers(&base.abs())
        })
    } else if holds_integer {
        Image::new(
            Interval::within(powers(&base.abs()).hi),
            integer && defined_at_zero,
        )
    } else if base.hi >= 0 {
        Image::Partial(powers(&Interval {
            lo: Float::new(2),
            hi: base.hi.clone(),
        }))
    } else {
        Image::Empty
    }
}

fn atan2(y: &Interval, x: &Interval, prec: u32) -> Image {
    let zero = Some(Ordering::Equal);
    if y.sign() == zero && x.sign() == zero {
        return Image::Empty;
    }
    let origin = y.contains(0) && x.contains(0);
    if x.lo < 0 && y.lo < 0 && y.hi >= 0 {
        // The box reaches the cut from below.
        return Image::new(Interval::within(Interval::pi(prec).hi), !origin);
    }
    // Off the cut, the extreme directions in a box are those of its corners. A corner at the origin
    // adds the direction 0, which only widens the result. MPFR would take -0 to be below the cut.
    let unsigned = |x: &Float| {
        if x.is_zero() {
            Float::new(2)
        } else {
            x.clone()
        }
    };
    Image::new(
        corners(y, x, |y, x| {
            Interval::of(unsigned(y).atan2_ref(&unsigned(x)), prec)
        }),
        !origin,
    )
}

/// Ticks for `f` on an interval of `prec` bits.
pub(crate) fn unary_ticks(f: Func, prec: u32) -> u64 {
    match f {
        Func::Neg | Func::Abs | Func::Positive | Func::NonNegative | Func::F64 => {
            linear_ticks(prec)
        }
        Func::Sqrt => 200 + 3 * product_ticks(prec.into()),
        _ => transcendental_ticks(prec),
    }
}

/// Ticks for `op` on intervals of `prec` bits.
pub(crate) fn binary_ticks(op: Op, prec: u32) -> u64 {
    match op {
        Op::Add | Op::Sub | Op::Given => linear_ticks(prec),
        Op::Mul => 80 + 2 * product_ticks(prec.into()),
        Op::Div => 150 + 4 * product_ticks(prec.into()),
        Op::Pow | Op::Atan2 => 5 * transcendental_ticks(prec),
    }
}

fn linear_ticks(prec: u32) -> u64 {
    120 + u64::from(prec) / 16
}

fn transcendental_ticks(prec: u32) -> u64 {
    5000 + 16 * u64::from(prec.ilog2()) * product_ticks(prec.into())
}
