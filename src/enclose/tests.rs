//! Means, roots and Taylor coefficients, against closed forms.

use proptest::prelude::*;
use rug::Float;

use super::program::Program;
use crate::limits::Budget;
use crate::number::decoration::{Image, Smoothness};
use crate::number::interval::Interval;
use crate::random::seeded;

/// A formula of `x`, with no mean replaced by a closed form.
fn program(text: &str) -> Program {
    let mut formula = crate::Paper::lara().formula(text).unwrap();
    let x = formula.graph.symbol("x");
    Program::compile(&formula.graph, &[formula.root], &[x])
}

fn image(text: &str, x: &Interval, prec: u32) -> Image {
    program(text)
        .image(std::slice::from_ref(x), prec, &Budget::new(u64::MAX))
        .unwrap()
}

/// Formulas with a mean or a root, and what they equal for 0 < x < 1.
const CLOSED: [(&str, &str); 14] = [
    ("mean(1/(1 + x*cos(t)/2), t)", "1/sqrt(1 - x^2/4)"),
    ("mean(abs(t - x), t)", "(x^2 + (2*pi - x)^2)/(4*pi)"),
    ("mean(x*abs(sin(t)), t)", "2*x/pi"),
    ("mean(exp(x*t), t)", "(exp(2*pi*x) - 1)/(2*pi*x)"),
    ("mean(t^9*x, t)", "x*(2*pi)^9/10"),
    ("integral(1/(1 + t^2), t, 0, 9*x)", "atan(9*x)"),
    ("integral(t^9, t, 3, -x)", "(x^10 - 3^10)/10"),
    ("integral(abs(t - x), t, 0, 1)", "(x^2 + (1 - x)^2)/2"),
    ("integral(if(t < x, 1, t), t, 0, 1)", "x + (1 - x^2)/2"),
    ("integral(sqrt(1 - x*sin(t)^2), t, 0, 2)", "ellipe(2, x)"),
    ("root(y^2 - x, y, 3)", "sqrt(x)"),
    ("root(y^2 - x, y, -0.01)", "-sqrt(x)"),
    ("root(sinh(y) - x, y, 40)", "asinh(x)"),
    ("root(cos(y) - x, y, 7.5)", "2*pi + acos(x)"),
];

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn means_and_roots_contain_their_values_and_are_narrow(x in 0.05..0.95f64, prec in 2..130u32) {
        let x = Interval::of(x, 53);
        for (text, closed) in CLOSED {
            let (found, right) = (image(text, &x, prec), image(closed, &x, 500).total().unwrap());
            prop_assert!(found.clone().values().unwrap().contains(right.lo.clone()), "{text}");
            prop_assert!(prec < 40 || found.total().unwrap().width() < right.magnitude() >> (prec - 16), "{text}");
        }
    }

    #[test]
    fn jets_are_the_derivatives(x in 0.1..0.9f64, prec in 30..130u32) {
        let names = crate::number::function::Func::names().filter(|name| *name != "f64");
        let calls = names.map(|name| format!("{name}({})", if name == "acosh" { "1 + x^2" } else { "x/(1 + x)" }));
        let others = ["abs(x - 1)", "x^x", "(x + 1)^(-3)", "(x - 2)^3", "(x - 2)^4", "x^(3/2)", "x^pi", "atan2(x, x^2 - 2)", "root(y + y^3 - x, y, 0)", "mean(exp(x*cos(t)), t)", "integral(exp(t^2), t, -x, x^2)", "if(x > 0, exp(x), log(-x))",
            "besselj(2, 9*x)", "besseli(1, x^2)", "gamma(x + 1)", "polygamma(1, 1 + x)", "ellipk(x/2)", "ellipe(-x)", "ellipf(3*x, 0.7)", "ellipe(1 + x, x^2/2)"];
        for text in calls.chain(others.map(String::from)) {
            let x = Interval::of(x, 53);
            let jet = program(&text).jet(std::slice::from_ref(&x), 0, 4, prec, &Budget::new(u64::MAX)).unwrap().unwrap();
            let right = image(&format!("diff(diff(diff({text}, x), x), x)/6"), &x, if text.starts_with("ellip") { 40 } else { 150 }).total().unwrap();
            prop_assert!(jet[0].intersect(&image(&text, &x, 150).total().unwrap()).is_some(), "{text}");
            prop_assert!(jet[3].intersect(&right).is_some() && (text.starts_with("mean") || jet[3].width() < 0.01), "{text}");
        }
    }
}

#[test]
fn there_is_no_jet_where_a_function_may_not_be_smooth() {
    let around_zero = [Interval::within(Float::with_val(2, 0.5))];
    for text in [
        "abs(x)",
        "sqrt(x^2)",
        "atan2(x, -1)",
        "f64(x)",
        "floor(x)",
        "if(x > 0, x, 0)",
        "gamma(x)",
        "integral(abs(t), t, -1, x)",
        "1/x",
        "asin(2*x)",
    ] {
        assert!(
            program(text)
                .jet(&around_zero, 0, 3, 64, &Budget::new(u64::MAX))
                .unwrap()
                .is_none(),
            "{text}"
        );
    }
}

#[test]
fn a_root_or_mean_that_does_not_exist_is_never_certified() {
    for text in [
        "root(y^2 + x, y, 0.3)",
        "root(y^3 - 2*y + 2*x, y, 0)",
        "root(atan(y)*x, y, 2)",
        "root(y^2*x, y, 1)",
        "root(y^2 - x, y, 0)",
        "mean(x/cos(t), t)",
        "mean(sqrt(t - x), t)",
    ] {
        assert!(
            image(text, &Interval::of(1, 2), 100).total().is_none(),
            "{text}"
        );
    }
}

/// A rough input lowers the accuracy aimed at, so that the rule's own error is far above all rounding.
#[test]
fn the_error_of_the_rule_is_counted() {
    for bits in [6, 12, 24] {
        let x = Interval::of(&rug::Rational::from((1, 3)), bits);
        let found = image("mean(exp(t) + x/10^60, t)", &x, 200).total().unwrap();
        let right = image("(exp(2*pi) - 1)/(2*pi) + x/10^60", &x, 500)
            .total()
            .unwrap();
        assert!(found.contains(right.lo), "{bits}");
    }
}

#[test]
fn a_root_or_mean_is_only_as_smooth_as_what_it_is_made_of() {
    use Smoothness::{Analytic, Continuous, Unknown};
    let x = Interval::of(0, 2).hull(&Interval::of(0.001, 53));
    for (text, expected) in [
        ("root(y + y^3 - x, y, 0)", Analytic),
        ("root(y^2 - 1 - x, y, 3)", Analytic),
        ("root(y + y^3 - sqrt(x), y, 0)", Continuous),
        ("root(y - sin(y)/2 - atan2(-x, -1), y, 1)", Unknown),
        ("root(y - sin(y)/2 - atan2(y*0 - x, -1), y, 1)", Unknown),
        ("root(y^2 - 1, y, atan2(-x, -1))", Unknown),
        ("root(y - 1000*x*sin(y) - 1, y, 1)", Unknown),
        ("root(y - cos(x)*sin(y) - x, y, 1)", Continuous),
        ("mean(x*atan2(sin(t), cos(t)), t)", Analytic),
        ("mean(abs(t - x), t)", Continuous),
        ("mean(atan2(t - x, -1), t)", Unknown),
        ("mean(1/(t + x), t)", Continuous),
        ("sqrt(2 - sqrt(4))*x + abs(pi - pi)", Analytic),
    ] {
        assert_eq!(image(text, &x, 64).smoothness(), expected, "{text}");
    }
}

#[test]
fn the_one_zero_of_a_monotone_function_is_found_from_any_start() {
    let right = image("asinh(x)", &Interval::of(7, 8), 200).total().unwrap();
    for start in ["1e5", "-1e5", "1e12", "-1e300"] {
        let program = program(&format!("root(sinh(y) - x, y, {start})"));
        let found = program.image(&[Interval::of(7, 8)], 100, &Budget::new(50_000_000));
        let found = found.unwrap().total().unwrap();
        assert!(
            found.contains(right.lo.clone()) && found.width() < 1e-25,
            "{start}"
        );
    }
}
