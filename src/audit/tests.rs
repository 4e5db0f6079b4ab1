//! The audit is handed verdicts that are known to be right or wrong.

use super::*;
use crate::graph::definitions::Definitions;
use crate::graph::lower::Lowering;
use crate::limits::Work;

/// Audits what `assertion` makes of an expression, where the `assumptions` hold.
fn objects(
    text: &str,
    assumptions: &str,
    assertion: impl FnOnce(&mut Graph, Id) -> Assertion,
) -> bool {
    let definitions = Definitions::default();
    let mut lowering = Lowering::new(&definitions, Graph::default());
    let value = lowering.text(text);
    let conditions = lowering.conditions(assumptions).unwrap();
    let mut graph = lowering.graph;
    let subject = Subject {
        assumptions: conditions,
        defined: vec![value],
        assertion: assertion(&mut graph, value),
    };
    audit(&mut graph, &subject, &Work::default().budget()).is_some()
}

fn objects_to_sign(text: &str, strict: bool, assumptions: &str) -> bool {
    objects(text, assumptions, |_, value| {
        Assertion::Holds(vec![Condition { value, strict }])
    })
}

fn objects_to_order(text: &str, order: i32, assumptions: &str) -> bool {
    objects(text, assumptions, |graph, difference| Assertion::Bounded {
        difference,
        x: graph.symbol("x"),
        sides: vec![1, -1],
        order: order.into(),
    })
}

#[test]
fn an_inequality_that_fails_only_on_an_edge_a_kink_or_a_cut_is_caught() {
    for (text, assumptions) in [
        ("x - 1/3", "1/3 <= x <= 2"),
        ("abs(7*x - 3)", "0 < x < 1"),
        ("abs(x - 3*y) + abs(y - 1/7)", "0 < x < 1, 0 < y < 1"),
        ("3.1415926 - atan2(3*x - 1, -1)", "0 < x < 1"),
        ("(q^2 - 2)^2 - 1e-12", "0 <= q <= 2"),
    ] {
        assert!(objects_to_sign(text, true, assumptions), "{text}");
    }
}

#[test]
fn a_true_inequality_passes_where_it_is_tight_or_undefined() {
    assert!(!objects_to_sign("abs(7*x - 3)", false, "0 < x < 1"));
    assert!(!objects_to_sign("x - 1/3", true, "1/3 < x <= 2"));
    assert!(!objects_to_sign("x + 0*log(x)", true, "x < 1"));
}

#[test]
fn a_remainder_that_is_too_large_is_caught() {
    for (text, order, assumptions) in [
        ("sin(x) - x", 4, "x < 1"),
        ("sin(x) - x + 1e-400*x^2", 3, "x < 1"),
        ("abs(x) - x", 2, "x < 1"),
        ("sqrt(x)", 1, "x < 1"),
        ("x/(3*a - 1 + x)", 1, "x < 1"),
        ("root(E - sin(E)/2 - atan2(-x, -1), E, 1) - pi", 1, "x > 0"),
    ] {
        assert!(objects_to_order(text, order, assumptions), "{text}");
    }
}

#[test]
fn a_remainder_that_is_large_only_far_from_the_limit_passes() {
    for (text, order, assumptions) in [
        ("sin(x) - x", 3, "x < 1"),
        ("x/(x + 1e-400)", 1, "x < 1"),
        ("x/(x + exp(-900))", 1, "x < 1"),
        ("x/(a^2 + x - 2)", 1, "0 < a < 2"),
        ("abs(x) - x", 2, "x > 0"),
        ("1/sin(x)^3 - 1/x^3", -1, "x < 1"),
    ] {
        assert!(!objects_to_order(text, order, assumptions), "{text}");
    }
}

#[test]
fn a_refutation_must_name_the_leading_term() {
    let objects_to_term = |top: i32, power: i32, side: i32| {
        objects("a*(sin(x) - x)", "x < 1", |graph, difference| {
            Assertion::Leads {
                difference,
                x: graph.symbol("x"),
                side,
                power: power.into(),
                coefficient: graph.constant(top),
                witness: vec![(graph.symbol("a"), 6.into())],
            }
        })
    };
    assert!(!objects_to_term(-1, 3, 1) && !objects_to_term(1, 3, -1));
    assert!(objects_to_term(1, 3, 1) && objects_to_term(-1, 2, 1) && objects_to_term(-5, 3, 1));
}
