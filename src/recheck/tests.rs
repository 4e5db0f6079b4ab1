//! The second opinion by itself, with no verdict of the prover to lean on.

use super::*;
use crate::paper::Paper;

/// A paper with one claim, written as `claim; assumption; ...`.
fn paper(text: &str) -> Paper {
    let parts: Vec<&str> = text.split(';').collect();
    let (says, assume) = (parts[0], &parts[1..]);
    let define = [
        "right(x) = x where x > 0",
        "slope(y) = diff(x*y, x)",
        "double = 2*x",
        "at(x) = double",
    ];
    let claim = format!("id = 'a'\nsays = '{says}'\nassume = {assume:?}");
    let file = format!("format = 1\ndefine = {define:?}\n[[claim]]\n{claim}");
    Paper::parse("p", &file).unwrap()
}

fn opinion(text: &str, hint: Option<&[(String, String)]>) -> Option<bool> {
    let paper = paper(text);
    recheck(&paper.0.claims[0], &paper.0.definitions, hint, false).map(|found| found.0)
}

#[test]
fn true_claims_are_found_true() {
    for claim in [
        "sqrt(x^2) = -x; x < 0",
        "sqrt(x^2 + 2*x + 1) = abs(x + 1)",
        "sqrt(1 - e^2) = sqrt(1 - e)*sqrt(1 + e)",
        "sqrt(17)*sqrt(19) = sqrt(323)",
        "sqrt(3 + 2*sqrt(2)) = 1 + sqrt(2)",
        "sqrt(a^2 - 2*a*b + b^2) = a - b; a > b > 0",
        "abs(right(x)) = x",
        "sin(x)^4 = 3/8 - cos(2*x)/2 + cos(4*x)/8",
        "sqrt(1 - cos(i)^2) = sin(i); 0 <= i <= pi",
        "cos(rad(150)) = -sqrt(3)/2",
        "4*atan(1/5) - atan(1/239) = pi/4",
        "atan(tan(x)) = x; -pi/2 < x < pi/2",
        "cosh(x)^2 - sinh(x)^2 = 1",
        "diff(diff(x^3*y^2, x), y) = 6*x^2*y",
        "diff(x*diff(x + y, y), x) = 1",
        "diff(atan2(y, x), x) = -y/(x^2 + y^2)",
        "slope(x) = x",
        "at(3) + at = 6 + double",
        "x^2 - x + 1 > 0",
        "abs(x) = -x + O(x^5); x < 0",
        "x/(a + x) = x/a + O(x^2)",
        "cos(a + x) = cos(a) - x*sin(a) + O(x^2)",
        "atan(1/x) = pi/2 - x + O(x^3); x > 0",
        "(exp(x) - 1 - x)/x^2 = 1/2 + x/6 + O(x^2)",
    ] {
        assert_eq!(opinion(claim, None), Some(true), "{claim}");
    }
}

#[test]
fn plainly_false_claims_are_found_false() {
    for claim in [
        "sqrt(x^2) = x",
        "sqrt(3 - 2*sqrt(2)) = 1 - sqrt(2)",
        "sqrt(x*y) = sqrt(x)*sqrt(y) + 1e-300",
        "asin(sin(x)) = x",
        "4*atan(1/5) - atan(1/239) = pi/4 + 2*pi",
        "abs(x) = x + O(x^2)",
        "sin(a*x) = a*x + O(x^4)",
        "atan(1/x) = pi/2 + O(x)",
    ] {
        assert_eq!(opinion(claim, None), Some(false), "{claim}");
    }
}

#[test]
fn claims_that_fail_only_at_special_points_are_not_found_true() {
    for claim in [
        "x/(a + x) = O(x)",
        "sqrt(a^2 + x^2) = abs(a) + O(x^2)",
        "abs(a + x) = a + x + O(x^2); a >= 0",
        "atan2(x, -1) = pi - x + O(x^2)",
        "atan2(y, x) = 2*atan(y/(abs(x) + 1)); 0 <= y <= 0",
        "abs(x - 1) = x - 1; x^2*(x - 1) >= 0",
        "sqrt(x^2*(x - 1)) + abs(x - 1) = sqrt(x^2*(x - 1)) + x - 1",
        "abs(x^(1 + 1)*x) = x^3",
        "x^y > 0; x >= 0",
        "diff(x^(3/2), x) > 0",
        "x^2 > 0",
        "(x - 1/3)^2 > 1e-40; 0 < x < 1",
        "sin(x) > 0; 0 < x <= pi",
        "1 - cos(x) > 0; 0 <= x < pi",
        "acos(x) < pi",
    ] {
        assert_ne!(opinion(claim, None), Some(true), "{claim}");
    }
}

#[test]
fn a_true_claim_is_not_found_false_whatever_the_hint() {
    for claim in [
        "log(x^2) = 2*log(x)",
        "right(x) = abs(x)",
        "(x^(1/3))^3 = abs(x)",
        "cos(pi/5) = (1 + sqrt(5))/4",
        "tan(x/2) = sin(x)/(1 + cos(x))",
        "sqrt(x - 1e-90)^2 = abs(x - 1e-90)",
        "x > 0; mean(x + cos(t), t) > 0",
        "diff(atan2(x, -1), x)*atan2(x, -1)*x < 0",
        "x/(a + x) = O(x); a^2 > 0",
        "abs(x) = x + O(x^2); sin(x)^3 > 0",
    ] {
        for value in ["0", "-1", "1/3", "no number"] {
            let hint = ["x", "a"].map(|name| (name.to_owned(), value.to_owned()));
            assert_ne!(opinion(claim, Some(&hint)), Some(false), "{claim}, {value}");
        }
    }
}

#[test]
fn an_empty_region_has_no_verdict() {
    for claim in [
        "x = x; x > 1; x < 0",
        "x = x + 1; x > 1; x < 0",
        "sqrt(-1 - x^2)^2 = -1 - x^2",
        "x = x + O(x^2); x > 1",
    ] {
        assert_eq!(opinion(claim, None), None, "{claim}");
    }
}

#[test]
fn a_series_may_be_about_any_point_and_in_any_root() {
    let holds = |text: &str, centre, power, sides, order| {
        let paper = paper(text);
        let (claim, definitions) = (&paper.0.claims[0], &paper.0.definitions);
        let case = Case {
            claim,
            definitions,
            hint: None,
        };
        let approach = Approach {
            centre,
            power,
            sides,
        };
        case.series(
            claim
                .statement
                .tree
                .expressions()
                .collect::<Vec<_>>()
                .try_into()
                .unwrap(),
            "x",
            order,
            &approach,
        )
    };
    let (a, hyperbola) = (Expr::name("a"), "sqrt(1 + x^2) = x + 1/(2*x)");
    assert_eq!(holds(hyperbola, None, -1, &[1], 3), Some(true));
    assert_eq!(holds(hyperbola, None, -1, &[1], 4), Some(false));
    assert_eq!(holds(hyperbola, None, -1, &[-1], 3), Some(false));
    assert_eq!(
        holds("x^2 = 2*a*x - a^2", Some(&a), 1, &[1, -1], 2),
        Some(true)
    );
    assert_eq!(
        holds("acos(1 - x) = sqrt(2*x)", None, 2, &[1, -1], 3),
        Some(true)
    );
}

#[test]
fn what_is_out_of_reach_is_given_up() {
    for claim in [
        "(a + b + c + d + 1)^200 + 1 = (a + b + c + d + 1)^200 + sqrt(f^2)/abs(f)",
        "(1 + x)^4000000000 = (1 + x)^4000000000",
        "exp(sin(a + x)) = exp(sin(a + x)) + O(x^9000)",
    ] {
        assert_eq!(opinion(claim, None), None, "{claim}");
    }
}
