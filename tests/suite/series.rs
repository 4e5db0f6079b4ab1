//! Series: the point that a verdict names, and that all which `series` prints reads back.

use crate::support::{Folder, run};

#[test]
fn a_verdict_names_its_point_and_the_terms_that_went_unchecked() {
    for (claim, point, swallowed) in [
        ("sin(x) = x + O(x^3)", "x -> 0", vec![]),
        ("sin(x) = x - x^3/7 + O(x^3)", "x -> 0", vec!["x^3/7"]),
        (
            "sin(x) = x + x^3 + x^4 + x^5 + x^6 + O(x^3)",
            "x -> 0",
            vec!["x^3", "x^4", "x^5", "x^6"],
        ),
        (
            "sin(e)*y = (e - e^3/7)*y + O(e^3)",
            "e -> 0",
            vec!["e^3/7*y"],
        ),
        ("sqrt(1 + x^2) = x + O(1/x)", "x -> inf", vec![]),
        ("1/x^2 = 1/x^2 + 5*x + O(1/x)", "x -> 0", vec!["5*x"]),
        (
            "atan(x) = -pi/2 + 3/x + O(1/x) as x -> -inf",
            "x -> -inf",
            vec!["3/x"],
        ),
        ("log(x) = O(x - 1)", "x -> 1", vec![]),
    ] {
        let json = run(&format!("verify --format json --claim '{claim}'")).json();
        let found = &json["claims"][0];
        assert_eq!(
            (&found["verdict"], &found["point"]),
            (&"proved".into(), &point.into()),
            "{claim}"
        );
        assert_eq!(found["swallowed"], serde_json::json!(swallowed), "{claim}");
        let text = run(&format!("verify --claim '{claim}'")).out;
        assert!(text.lines().last().unwrap().contains(point), "{text}");
        assert_eq!(text.contains("swallows"), !swallowed.is_empty(), "{text}");
    }
}

/// The series that is printed, once it has been proved as a claim under the conditions that come with it.
fn read_back(expression: &str, flags: &str) -> (String, Vec<String>) {
    let ran = run(&format!("series '{expression}' --in x {flags}"));
    assert_eq!(ran.code, 0, "{expression}: {ran:?}");
    let conditions = ran.err.lines().map(|line| {
        line.trim_start_matches("note: this holds where ")
            .to_owned()
    });
    let (series, conditions): (&str, Vec<String>) = (ran.out.trim(), conditions.collect());
    let paper = format!(
        "format = 1\n[[claim]]\nid = 'a'\nsays = '{expression} = {series}'\nassume = {conditions:?}"
    );
    let verdict = Folder::new().write("p.toml", paper).run("verify p.toml");
    assert_eq!(
        verdict.code, 0,
        "{series:.200}: {:.500}{:.500}",
        verdict.out, verdict.err
    );
    (series.to_owned(), conditions)
}

#[test]
fn what_is_printed_is_the_known_series_and_reads_back() {
    for (expression, flags, expected) in [
        ("sqrt(x)*exp(x)", "--order 1", "sqrt(x) + O(x^(3/2))"),
        ("sqrt(x)*exp(x)", "--order 0", "O(sqrt(x))"),
        (
            "x^(-1/3) + x^(1/2)",
            "--order 1",
            "1/x^(1/3) + sqrt(x) + O(x^2)",
        ),
        ("1/sin(x)^3", "--order=-2", "1/x^3 + O(x^(-1))"),
        (
            "sqrt(-x)*exp(x) + x",
            "--order 1",
            "sqrt(-x) + x + O((-x)^(3/2))",
        ),
        (
            "log(x)",
            "--at 1 --order 2",
            "(x - 1) - (x - 1)^2/2 + O((x - 1)^3)",
        ),
        ("1/x", "--at -1 --order 1", "-1 - (x + 1) + O((x + 1)^2)"),
        (
            "acos(x)",
            "--at 1 --order 1",
            "sqrt(1 - x)*sqrt(2) + O((1 - x)^(3/2))",
        ),
        (
            "exp(x)",
            "--at a --order 1",
            "exp(a) + (x - a)*exp(a) + O((x - a)^2)",
        ),
        (
            "sqrt(a - x)",
            "--at a --order 1",
            "sqrt(a - x) + O((a - x)^2) as x -> a",
        ),
        (
            "atan(x)",
            "--at -inf --order 3",
            "-pi/2 - 1/x + 1/(3*x^3) + O(x^(-4)) as x -> -inf",
        ),
        (
            "sqrt(x + 1)",
            "--at inf --order 1",
            "sqrt(x) + 1/(2*sqrt(x)) + O(x^(-3/2)) as x -> inf",
        ),
        ("1/x^5", "--at inf --order 2", "O(x^(-3)) as x -> inf"),
    ] {
        assert_eq!(read_back(expression, flags).0, expected);
    }
}

#[test]
fn two_thousand_terms_read_back() {
    let (series, _) = read_back("(1 - sqrt(1 - 4*x))/(2*x)", "--order 2000");
    assert!(series.starts_with("1 + x + 2*x^2 + 5*x^3 + 14*x^4") && series.ends_with("O(x^2001)"));
}

#[test]
fn both_sides_count_by_their_values_and_their_conditions() {
    // From the left this divides by a + x, and from the right by 1 + a^2 + x.
    let (_, conditions) = read_back("x^2/(a + x + (1 + a^2 - a)*(1 + x/abs(x))/2)", "--order 1");
    assert_eq!(conditions, ["abs(a) > 0"]);
    // The two sides are written differently, and are equal.
    read_back(
        "atan(1/2) + atan(1/3) + (1 + x/abs(x))*(pi/4 - atan(1/2) - atan(1/3))",
        "--order 1",
    );
    for differing in ["abs(x)", "sqrt(abs(x))", "a*abs(x)"] {
        let ran = run(&format!("series '{differing}' --in x --order 1"));
        assert!(ran.code == 2 && ran.err.contains("differ"), "{ran:?}");
    }
}

#[test]
fn only_what_is_defined_for_no_parameters_is_outside_the_domain() {
    let special = run("series 'sqrt(2*x/(a + x) - 1)' --in x --order 1");
    assert!(
        special.code == 3 && special.err.contains("abs(a) > 0"),
        "{special:?}"
    );
    assert_eq!(
        run("series 'sqrt(2*x/(a + x) - 1)' a=0 --in x --order 1").out,
        "1 + O(x^2)\n"
    );
    let never = run("series 'sqrt(x - 1 - a^2)' --in x --order 1");
    assert!(
        never.code == 2 && never.err.contains("outside the domain"),
        "{never:?}"
    );
}

#[test]
fn a_derivative_that_may_not_go_under_its_mean_is_not_printed_there() {
    let slope = "subs(diff(mean(atan(x/(atan2(sin(t), cos(t)) + pi))^3, t), x), x, 0)";
    let ran = run(&format!("series 'y*{slope}' --in y --order 1"));
    assert!(ran.code == 3 && ran.out.is_empty(), "{ran:?}");
}

#[test]
fn what_is_defined_nowhere_has_no_series() {
    for expression in [
        "x + mean(1/cos(t), t)",
        "mean(tan(t) + x, t)",
        "x*mean(log(cos(t))*sin(t), t) + 1",
        "x*sqrt(sin(a) + cos(a) - 1.5)^2",
        "x*(-2)^pi",
        "x + root(y^2 + 1, y, 2)",
    ] {
        let ran = run(&format!("series --in x --order 2 '{expression}'"));
        assert!(
            [2, 3].contains(&ran.code) && ran.out.is_empty(),
            "{expression}: {ran:?}"
        );
    }
}

#[test]
fn a_given_value_reaches_the_point_and_the_assumptions() {
    let ran = run("series --in x --order 2 'x*a' a=2 --at a");
    assert!(ran.out.contains("4 + 2*(x - 2) + O("), "{ran:?}");
    let ran = run("series --in x --order 2 'x/(x + a)' --assume 'a > 0' a=0");
    assert!(ran.code == 2 && ran.out.is_empty(), "{ran:?}");
}

#[test]
fn a_side_on_which_no_point_is_found_still_counts() {
    for words in [
        "'abs(x)*sqrt(1 - x*exp(1e7))'",
        "'abs(x)' --assume 'x < exp(-1e7)'",
        "'abs(x)' --assume 'x*((a - pi)^2 - 1e-20) < abs(x) - x'",
    ] {
        let ran = run(&format!("series --in x --order 2 {words}"));
        assert!(
            [2, 3].contains(&ran.code) && ran.out.is_empty(),
            "{words}: {ran:?}"
        );
    }
}
