//! Containment and width of every operation from 2 bits up, against exact fractions and against
//! MPFR at a far higher precision; and rounding, against the standard library's.

use std::cmp::Ordering;

use proptest::prelude::*;
use rug::ops::Pow;
use rug::{Float, Rational};

use super::decoration::{Image, Smoothness};
use super::elementary::{binary, unary};
use super::exact::{self, simplest_between};
use super::function::{Func, Op};
use super::interval::Interval;
use super::rounding::Rounding;
use crate::random::seeded;

const EXACT: u32 = 1000;

/// Doubles of all sizes, with many at the edges of domains.
fn number() -> impl Strategy<Value = f64> {
    prop_oneof![
        3 => -8.0..8.0,
        2 => (-4..=4).prop_map(|n| f64::from(n) / 2.0),
        1 => (-1.0..1.0, -60..12).prop_map(|(x, n): (f64, i32)| x * 2f64.powi(n)),
    ]
}

/// An interval, whose ends have as few bits as they need, and some points of it.
pub(crate) fn interval() -> impl Strategy<Value = (Interval, Vec<Float>)> {
    (number(), number(), 0.0..1.0, 0..4).prop_map(|(a, b, share, kind)| {
        let (lo, hi) = if kind == 0 {
            (a, a)
        } else {
            (a.min(b), a.max(b))
        };
        let short = |x: f64| {
            Float::with_val(
                if (2.0 * x).fract() == 0.0 && x.abs() < 4.0 {
                    3
                } else {
                    53
                },
                x,
            )
        };
        let inside = [lo, hi, lo + share * (hi - lo), 0.0, 1.0, -1.0, hi.floor()]
            .into_iter()
            .filter(|x| (lo..=hi).contains(x));
        let mut points: Vec<Float> = inside.map(|x| Float::with_val(EXACT, x + 0.0)).collect();
        let quarter_turn = Float::with_val(EXACT, rug::float::Constant::Pi) / 2u32;
        points.extend(
            (-5..=5)
                .map(|k| Float::with_val(200, &quarter_turn * k))
                .filter(|x| *x >= lo && *x <= hi)
                .map(|x| Float::with_val(EXACT, x)),
        );
        (
            Interval {
                lo: short(lo),
                hi: short(hi),
            },
            points,
        )
    })
}

/// The value, or `None` outside the domain.
pub(crate) fn reference(f: Func, x: &Float) -> Option<Float> {
    let x = x.clone();
    let value = match f {
        Func::Neg => -x,
        Func::Leibniz => x,
        Func::Abs => x.abs(),
        Func::Sqrt => x.sqrt(),
        Func::Exp => x.exp(),
        Func::Log => x.ln(),
        Func::Sin => x.sin(),
        Func::Cos => x.cos(),
        Func::Tan => x.tan(),
        Func::Asin => x.asin(),
        Func::Acos => x.acos(),
        Func::Atan => x.atan(),
        Func::Sinh => x.sinh(),
        Func::Cosh => x.cosh(),
        Func::Tanh => x.tanh(),
        Func::Asinh => x.asinh(),
        Func::Acosh => x.acosh(),
        Func::Atanh => x.atanh(),
        Func::Floor => x.floor(),
        Func::F64 => Float::with_val(EXACT, x.to_f64()),
        Func::Positive => Some(x).filter(|x| *x > 0)?,
        Func::NonNegative => Some(x).filter(|x| *x >= 0)?,
    };
    value.is_finite().then_some(value)
}

fn reference_of(op: Op, a: &Float, b: &Float) -> Option<Float> {
    let value = match op {
        Op::Add => a.clone() + b,
        Op::Sub => a.clone() - b,
        Op::Mul => a.clone() * b,
        Op::Div => a.clone() / b,
        Op::Pow => a.clone().pow(b),
        Op::Atan2 => Some(a.clone().atan2(b)).filter(|_| !a.is_zero() || !b.is_zero())?,
        Op::Given => a.clone(),
        Op::Special(_) => unreachable!("these have tests of their own"),
    };
    value.is_finite().then_some(value)
}

fn holds(image: &Image, value: Option<Float>) -> bool {
    match (image, value) {
        (Image::Values(x, _), Some(value)) => x.lo <= value && value <= x.hi,
        (Image::Values(_, decoration), None) => !decoration.defined,
        (Image::Empty, value) => value.is_none(),
    }
}

/// Whether the image of a point is certain, and at most 8 units of the last place wide.
fn is_tight(image: Image, value: Option<Float>, prec: u32) -> bool {
    match value {
        Some(value) => image
            .total()
            .is_some_and(|x| x.width() <= value.abs() >> (prec as i32 - 4)),
        None => image == Image::Empty,
    }
}

fn functions() -> impl Iterator<Item = Func> {
    Func::ALL.iter().copied()
}

const OPS: [Op; 7] = [
    Op::Add,
    Op::Sub,
    Op::Mul,
    Op::Div,
    Op::Pow,
    Op::Atan2,
    Op::Given,
];

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn functions_contain_their_values((x, points) in interval(), prec in 2..150u32) {
        for f in functions() {
            let image = unary(f, &x, prec);
            prop_assert!(points.iter().all(|point| holds(&image, reference(f, point))), "{f:?}: {image:?}");
        }
    }

    #[test]
    fn operations_contain_their_values((x, xs) in interval(), (y, ys) in interval(), prec in 2..150u32) {
        for op in OPS {
            let image = binary(op, &x, &y, prec);
            let all = xs.iter().take(5).all(|a| ys.iter().take(7).all(|b| holds(&image, reference_of(op, a, b))));
            prop_assert!(all, "{op:?}: {image:?}");
        }
    }

    #[test]
    fn powers_and_measures_contain_their_values((x, points) in interval(), n in -5..6i32, prec in 2..150u32) {
        for point in &points {
            prop_assert!(holds(&x.powi(n, prec), Some(point.clone().pow(n)).filter(Float::is_finite)));
            prop_assert!(x.rounded(prec).contains(point.clone()) && x.contains(x.middle(prec)));
            prop_assert!(x.magnitude() >= point.clone().abs() && x.width() >= point.clone() - &x.lo);
            prop_assert!(x.scale(&Rational::from((n, 7)), prec).contains(point.to_rational().unwrap() * n / 7u32));
            prop_assert!(x.sign().is_none_or(|sign| Some(sign) == point.cmp0()));
        }
    }

    #[test]
    fn the_image_of_a_point_is_narrow(a in number(), b in number(), prec in 8..150u32) {
        let [(x, a), (y, b)] = [a, b].map(|x| (Interval::of(x, 53), Float::with_val(EXACT, x + 0.0)));
        for f in functions() {
            prop_assert!(is_tight(unary(f, &x, prec), reference(f, &a), prec), "{f:?}");
        }
        for op in OPS {
            prop_assert!(is_tight(binary(op, &x, &y, prec), reference_of(op, &a, &b), prec), "{op:?}");
        }
    }

    #[test]
    fn exact_results_are_the_values(a in -9..10i32, b in -9..10i32, c in 1..10i32) {
        let (x, y) = (Rational::from((a, c)), Rational::from((b, 2)));
        let near = |exact: Option<Rational>, value: Option<Float>| exact.is_none_or(|exact| value.is_some_and(|value| (value - exact).abs() < 1e-200));
        let (a, b) = (Float::with_val(EXACT, &x), Float::with_val(EXACT, &y));
        prop_assert!(functions().all(|f| near(exact::unary(f, &x), reference(f, &a))));
        prop_assert!(OPS.into_iter().all(|op| near(exact::binary(op, &x, &y), reference_of(op, &a, &b))));
    }

    #[test]
    fn decimals_are_those_of_the_standard_library(x in number(), eighths in -9999..9999, digits in 1..25usize) {
        for x in [x, f64::from(eighths) / 8.0].into_iter().filter(|x| *x != 0.0) {
            let expected = [(Rounding::Digits(digits as u32), format!("{x:.0$e}", digits - 1)), (Rounding::Decimals(digits as u32 - 1), format!("{x:.0$}", digits - 1))];
            for (rounding, text) in expected {
                let rounded = rounding.round(&Rational::from_f64(x).unwrap());
                prop_assert_eq!(rounded.to_string().parse::<crate::Number>().unwrap(), text.parse().unwrap());
                prop_assert_eq!(Some(rounded), rounding.settle(&Interval::of(x, 53)));
            }
        }
    }

    #[test]
    fn binary_roundings_are_those_of_the_standard_library(digits in -99_999_999_999_999_999..99_999_999_999_999_999i64, exponent in -345..310) {
        for text in [format!("{digits}e{exponent}"), format!("{}e{}", digits / 999_999_999, exponent / 7)] {
            let x = text.parse::<crate::Number>().unwrap().0;
            prop_assert_eq!(crate::Value(Rounding::Binary64.round(&x)).to_f64(), text.parse::<f64>().unwrap());
            prop_assert_eq!(crate::Value(Rounding::Binary32.round(&x)).to_f64(), f64::from(text.parse::<f32>().unwrap()));
        }
    }

    #[test]
    fn the_simplest_fraction_has_the_least_denominator(a in -200..200i32, width in 0..30i32) {
        let (lo, hi) = (Rational::from((a, 61)), Rational::from((a + width, 61)));
        let least = (1..=61).find(|&q| Rational::from(&lo * q).ceil() <= Rational::from(&hi * q)).unwrap();
        let found = simplest_between(&lo, &hi);
        prop_assert!(lo <= found && found <= hi && *found.denom() == least);
    }
}

#[test]
fn an_enclosure_around_a_tie_or_zero_does_not_settle() {
    let around =
        |x: f64| Interval::of(x, 53).add(&Interval::within(Float::with_val(2, 1) >> 1200u32), 2000);
    for (rounding, x) in [
        (Rounding::Digits(2), 0.125),
        (Rounding::Decimals(0), 2.5),
        (Rounding::Digits(5), 0.0),
        (Rounding::Binary64, 0.0),
    ] {
        assert_eq!(
            (rounding.settle(&around(x)), rounding.boundary(&around(x))),
            (None, Rational::from_f64(x))
        );
    }
}

#[test]
fn unbounded_intervals_stay_sound() {
    let (all, zero) = (Interval::entire(), Interval::of(0, 2));
    assert_eq!(all.mul(&zero, 8).sign(), Some(Ordering::Equal));
    assert_eq!(
        unary(Func::Sin, &all, 8),
        Image::smooth(Interval::within(Float::with_val(2, 1)))
    );
    assert_eq!(
        binary(Op::Div, &Interval::of(1, 2), &all.abs(), 8),
        Image::new(all.abs(), false, Smoothness::Continuous)
    );
    assert_eq!(
        unary(
            Func::F64,
            &Interval::point(&(Float::with_val(2, 1) << 1024u32)),
            8
        ),
        Image::Empty
    );
    let overflow = unary(Func::Exp, &Interval::of(1e30, 53), 8)
        .total()
        .unwrap();
    assert!(overflow.lo.is_finite() && overflow.hi.is_infinite());
}

#[test]
fn decorations_are_those_of_the_functions() {
    use Smoothness::{Analytic, Continuous, Unknown};
    let range = |(lo, hi): (f64, f64)| Interval::of(lo, 53).hull(&Interval::of(hi, 53));
    let decoration = |image: Image| (image.clone().total().is_some(), image.smoothness());
    for (f, x, expected) in [
        (Func::Abs, (0.0, 1.0), (true, Continuous)),
        (Func::Abs, (-2.0, -1.0), (true, Analytic)),
        (Func::Sqrt, (0.0, 1.0), (true, Continuous)),
        (Func::Sqrt, (-1.0, 1.0), (false, Continuous)),
        (Func::Log, (0.0, 1.0), (false, Continuous)),
        (Func::Asin, (0.0, 1.0), (true, Continuous)),
        (Func::Acos, (-0.5, 0.5), (true, Analytic)),
        (Func::Tan, (1.0, 2.0), (false, Continuous)),
        (Func::F64, (1.0, 2.0), (true, Unknown)),
        (Func::F64, (1.0, 1.0), (true, Continuous)),
    ] {
        assert_eq!(decoration(unary(f, &range(x), 64)), expected, "{f:?} {x:?}");
    }
    for (op, a, b, expected) in [
        (Op::Atan2, (-1.0, 0.0), (-2.0, -1.0), (true, Unknown)),
        (Op::Atan2, (0.0, 1.0), (-2.0, -1.0), (true, Continuous)),
        (Op::Atan2, (-1.0, 1.0), (1.0, 2.0), (true, Analytic)),
        (Op::Atan2, (-2.0, -1.0), (-1.0, 1.0), (true, Analytic)),
        (Op::Atan2, (-1.0, 1.0), (0.0, 1.0), (false, Continuous)),
        (Op::Pow, (0.0, 1.0), (0.0, 1.0), (true, Unknown)),
        (Op::Pow, (0.0, 1.0), (0.5, 1.0), (true, Continuous)),
        (Op::Pow, (-1.0, 1.0), (2.0, 2.0), (true, Continuous)),
        (Op::Pow, (1.0, 2.0), (-1.0, 1.0), (true, Analytic)),
        (Op::Div, (1.0, 2.0), (-1.0, 1.0), (false, Continuous)),
    ] {
        let image = binary(op, &range(a), &range(b), 64);
        assert_eq!(decoration(image), expected, "{op:?} {a:?} {b:?}");
    }
}
