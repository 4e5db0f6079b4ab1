//! Enclosures of the elementary functions, from MPFR's correctly rounded values at the ends.

use std::cmp::Ordering;

use rug::Float;
use rug::float::{Round, Special};
use rug::ops::Pow;

use super::decoration::{Image, Smoothness};
use super::function::{Cost, Func, Op};
use super::interval::{Interval, down, up};
use crate::limits::product_ticks;

/// The image of `x` under `f`.
pub(crate) fn unary(f: Func, x: &Interval, prec: u32) -> Image {
    let Some((x, defined)) = restrict(f, x) else {
        return Image::Empty;
    };
    let inside = f.edges().all(|(edge, _)| !x.contains(edge.at));
    (f.entry().image)(&x, prec).at_most(defined, analytic_if(inside))
}

/// The smoothness of a function that is continuous in any case.
fn analytic_if(analytic: bool) -> Smoothness {
    if analytic {
        Smoothness::Analytic
    } else {
        Smoothness::Continuous
    }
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

pub(super) fn magnitude(x: &Interval) -> Image {
    Image::new(x.abs(), true, analytic_if(!x.contains(0)))
}

pub(super) fn arccosine(x: &Interval, prec: u32) -> Image {
    Image::smooth(Interval {
        lo: down(prec, x.hi.acos_ref()),
        hi: up(prec, x.lo.acos_ref()),
    })
}

pub(super) fn tangent(x: &Interval, prec: u32) -> Image {
    let (sin, cos) = sin_cos(x, prec);
    sin.div(&cos, prec)
}

pub(super) fn nearest_double(x: &Interval) -> Image {
    let (lo, hi) = (x.lo.to_f64(), x.hi.to_f64());
    if lo == f64::INFINITY || hi == f64::NEG_INFINITY {
        return Image::Empty;
    }
    let values = Interval {
        lo: Float::with_val(53, lo),
        hi: Float::with_val(53, hi),
    };
    let smoothness = if values.is_point() {
        Smoothness::Continuous
    } else {
        Smoothness::Unknown
    };
    Image::new(values, lo.is_finite() && hi.is_finite(), smoothness)
}

pub(super) fn floor(x: &Interval) -> Image {
    let [lo, hi] = [&x.lo, &x.hi].map(|end| Float::with_val(end.prec() + 1, end.floor_ref()));
    let smoothness = if lo == hi {
        analytic_if(lo < x.lo)
    } else {
        Smoothness::Unknown
    };
    Image::new(Interval { lo, hi }, true, smoothness)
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
        Op::Add => Image::smooth(a.add(b, prec)),
        Op::Sub => Image::smooth(a.sub(b, prec)),
        Op::Mul => Image::smooth(a.mul(b, prec)),
        Op::Div => a.div(b, prec),
        Op::Pow => pow(a, b, prec),
        Op::Atan2 => atan2(a, b, prec),
        Op::Given => Image::smooth(a.clone()),
        Op::Special(f) => (f.entry().image)(a, b, prec),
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
    // The only jump is at 0^0, and it takes a change of the exponent to see it.
    let smoothness = if base.contains(0) && exponent.contains(0) && !exponent.is_point() {
        Smoothness::Unknown
    } else {
        analytic_if(base.lo > 0)
    };
    let integer = exponent.is_point() && exponent.lo.is_integer();
    if let Some(n) = exponent.as_i32() {
        return base.powi(n, prec).at_most(true, smoothness);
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
    let (values, defined) = if base.lo >= 0 {
        (powers(base), defined_at_zero)
    } else if integer && base.hi < 0 {
        let odd = !(exponent.lo.clone() >> 1u32).is_integer();
        let sizes = powers(&base.abs());
        (if odd { sizes.neg() } else { sizes }, true)
    } else if holds_integer {
        (
            Interval::within(powers(&base.abs()).hi),
            integer && defined_at_zero,
        )
    } else if base.hi >= 0 {
        (
            powers(&Interval {
                lo: Float::new(2),
                hi: base.hi.clone(),
            }),
            false,
        )
    } else {
        return Image::Empty;
    };
    Image::new(values, defined, smoothness)
}

fn atan2(y: &Interval, x: &Interval, prec: u32) -> Image {
    let zero = Some(Ordering::Equal);
    if y.sign() == zero && x.sign() == zero {
        return Image::Empty;
    }
    let origin = y.contains(0) && x.contains(0);
    if x.lo < 0 && y.lo < 0 && y.hi >= 0 {
        // The box reaches the cut from below.
        return Image::new(
            Interval::within(Interval::pi(prec).hi),
            !origin,
            Smoothness::Unknown,
        );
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
    let angle = |y: &Float, x: &Float| Interval::of(unsigned(y).atan2_ref(&unsigned(x)), prec);
    Image::new(
        corners(y, x, angle),
        !origin,
        analytic_if(x.lo > 0 || !y.contains(0)),
    )
}

/// Ticks for `f` on an interval of `prec` bits.
pub(crate) fn unary_ticks(f: Func, prec: u32) -> u64 {
    match f.entry().cost {
        Cost::Sum => linear_ticks(prec),
        Cost::Root => 200 + 3 * product_ticks(prec.into()),
        Cost::Series => transcendental_ticks(prec),
    }
}

/// Ticks for `op` on intervals of `prec` bits.
pub(crate) fn binary_ticks(op: Op, prec: u32) -> u64 {
    match op {
        Op::Add | Op::Sub | Op::Given => linear_ticks(prec),
        Op::Mul => 80 + 2 * product_ticks(prec.into()),
        Op::Div => 150 + 4 * product_ticks(prec.into()),
        Op::Pow | Op::Atan2 | Op::Special(_) => 5 * transcendental_ticks(prec),
    }
}

fn linear_ticks(prec: u32) -> u64 {
    120 + u64::from(prec) / 16
}

fn transcendental_ticks(prec: u32) -> u64 {
    5000 + 16 * u64::from(prec.ilog2()) * product_ticks(prec.into())
}
