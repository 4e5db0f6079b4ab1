//! The algebra against enclosures and known signs, and what its unit tests share.

use rug::Integer;

use super::frac::Frac;
use super::poly::Poly;
use super::premises::{Givens, Premises, Warrant};
use super::sign::Signs;
use super::{Algebra, Try};
use crate::enclose::program::Program;
use crate::eval::region::{Region, simple_fraction};
use crate::graph::definitions::Definitions;
use crate::graph::lower::Lowering;
use crate::graph::{Condition, Graph, Id};
use crate::limits::{Budget, Work};
use crate::number::elementary::binary_ticks;
use crate::number::function::{Func, Op};
use crate::number::interval::Interval;
use crate::random::Random;

pub(super) fn warrant() -> Warrant {
    let mut graph = Graph::default();
    let x = graph.symbol("x");
    Givens::new(&graph, &Premises::domain_of(x))
        .node(x)
        .unwrap()
}

/// Runs `task` where the assumptions hold and the `given` expressions are defined. It gets their
/// nodes, and then those of the `others`.
pub(super) fn with<T, const N: usize>(
    assumptions: &str,
    given: &[&str],
    others: &[&str],
    task: impl Fn(&mut Algebra<'_>, [Id; N]) -> Try<T>,
) -> Try<T> {
    let definitions = Definitions::default();
    let mut lowering = Lowering::new(&definitions, Graph::default());
    let ids: Vec<Id> = given
        .iter()
        .chain(others)
        .map(|text| lowering.text(text))
        .collect();
    let premises = Premises::stated(
        lowering.conditions(assumptions).unwrap(),
        ids[..given.len()].to_vec(),
    );
    Algebra::run(
        &mut lowering.graph,
        &Work::default().budget(),
        &premises,
        |algebra| {
            algebra.study(&ids)?;
            task(algebra, ids.clone().try_into().unwrap())
        },
    )
}

/// The first so many points of a region that are certainly in it.
fn points(algebra: &mut Algebra<'_>, guard: Id, assumptions: &[Condition]) -> Vec<Vec<Interval>> {
    let (graph, budget) = (&mut *algebra.graph, Budget::new(u64::MAX));
    let symbols = graph.free(guard).to_vec();
    let region = Region::new(graph, &symbols, assumptions, &[guard], &budget).unwrap();
    let (program, mut random) = (Program::compile(graph, &[guard], &symbols), Random(1));
    let found = (0..200).filter_map(|round| {
        let choose = |_, range: &Interval, random: &mut Random| {
            simple_fraction(range, round % 2 == 1, random)
        };
        let point = region
            .sample(region.everything(), &mut random, &budget, choose)
            .unwrap()?;
        let point: Vec<Interval> = point.iter().map(|x| Interval::of(x, 400)).collect();
        program
            .image(&point, 40, &budget)
            .unwrap()
            .total()
            .map(|_| point)
    });
    found.take(12).collect()
}

/// Checks the contract of the region by enclosures: at points of it, the form equals its node, as does
/// the text that it is printed as, and every sign that is found holds.
fn keeps_its_contract(line: &str) {
    let (text, assumptions) = line.split_once("; ").unwrap_or((line, "0 < 1"));
    let checked = with(assumptions, &[text], &[], |algebra, [id]| {
        let form = algebra.convert(id)?;
        let (node, printed) = (algebra.node(&form)?, algebra.tree(&form)?.to_string());
        let definitions = Definitions::default();
        let mut lowering = Lowering::new(&definitions, std::mem::take(algebra.graph));
        let (read, assumptions) = (
            lowering.text(&printed),
            lowering.conditions(assumptions).unwrap(),
        );
        *algebra.graph = lowering.graph;
        let mut claims = vec![(id, algebra.thorough_signs(&form)?)];
        claims.extend([node, read].map(|other| (algebra.graph.sub(id, other), Signs::ZERO)));
        let atoms = (0..algebra.ring.atoms.len()).map(|var| Poly::power(var, 1));
        for p in atoms
            .chain(algebra.facts.nonnegative().to_vec())
            .collect::<Vec<_>>()
        {
            claims.push((algebra.poly_node(&p)?, algebra.poly_signs(&p)?));
        }
        let guard = algebra.graph.provided(id, &assumptions);
        let (points, symbols) = (
            points(algebra, guard, &assumptions),
            algebra.graph.free(guard).to_vec(),
        );
        assert!(!points.is_empty(), "{line}");
        claims.retain(|claim| algebra.graph.is_named(claim.0));
        for (value, signs) in claims {
            let program = Program::compile(algebra.graph, &[value], &symbols);
            let (prec, count) = if program.has_mean() {
                (14, 2)
            } else {
                (200, points.len())
            };
            for point in points.iter().take(count) {
                let values = program.image(point, prec, &Budget::new(u64::MAX))?.values();
                let holds =
                    values.is_some_and(|values| Signs::within_interval(&values).meets(signs));
                assert!(
                    holds,
                    "{line}: {} is not {signs:?} at {point:?}",
                    algebra.graph.tree(value)
                );
            }
        }
        Ok(())
    });
    assert_eq!(checked, Ok(()), "{line}");
}

/// The lines of a file of test data that are not comments.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
}

#[test]
fn forms_and_facts_hold_at_points_of_the_region() {
    lines(include_str!("../../tests/data/forms.txt")).for_each(keeps_its_contract);
}

#[test]
fn signs_are_found_exactly() {
    for line in lines(include_str!("../../tests/data/signs.txt")) {
        let (expected, rest) = line.split_once(" | ").unwrap();
        let (text, assumptions) = rest.split_once("; ").unwrap_or((rest, "0 < 1"));
        let signs = with(assumptions, &[text], &[], |algebra, [id]| {
            let form = algebra.convert(id)?;
            if algebra.is_zero(&form)? {
                Ok(Signs::ZERO)
            } else {
                algebra.thorough_signs(&form)
            }
        });
        let marks = [
            ('-', Signs::NEGATIVE),
            ('0', Signs::ZERO),
            ('+', Signs::POSITIVE),
        ];
        let found: String = marks
            .iter()
            .filter(|mark| mark.1.within(signs.clone().unwrap()))
            .map(|mark| mark.0)
            .collect();
        assert_eq!(found, expected, "{line}");
    }
}

/// The ticks that `task` spends.
pub(super) fn cost<T>(budget: &Budget, task: impl FnOnce() -> T) -> u64 {
    let before = budget.left();
    task();
    before - budget.left()
}

#[test]
fn constant_square_roots_leave_the_denominator() {
    for (quotient, sum) in [
        ("1/(1 + sqrt(2))", "sqrt(2) - 1"),
        ("1/(2 - sqrt(5))^2", "9 + 4*sqrt(5)"),
        ("4/(1 + sqrt(2) + sqrt(3))", "2 + sqrt(2) - sqrt(6)"),
    ] {
        let forms = with("0 < 1", &[quotient, sum], &[], |algebra, [a, b]| {
            Ok((algebra.convert(a)?, algebra.convert(b)?))
        });
        let (found, expected) = forms.unwrap();
        assert_eq!(found, expected, "{quotient}");
    }
}

#[test]
fn squared_sines_become_cosines_only_for_more_factors() {
    for (text, factors) in [
        ("13 + 12*cos(x) - 4*sin(x)^2", ["3 + 2*cos(x)"; 2]),
        // This is also (4 - 5 cos x)(4 + 5 cos x).
        ("25*sin(x)^2 - 9", ["5*sin(x) - 3", "5*sin(x) + 3"]),
    ] {
        let products = with("0 < 1", &[text], &factors, |algebra, [whole, a, b]| {
            let whole = algebra.convert(whole)?;
            let expected = algebra.product(a)?.mul(&algebra.product(b)?);
            Ok((algebra.product_of(&whole)?.factors, expected.factors))
        });
        let (found, expected) = products.unwrap();
        assert_eq!(found, expected, "{text}");
    }
}

#[test]
fn a_root_is_recognised_as_a_fraction_with_a_denominator_of_200_bits() {
    let root = "root(y^3 + y - 1/3^378 - 1/3^126, y, 0)";
    let form = with("0 < 1", &[root], &[], |algebra, [id]| algebra.convert(id));
    let denominator = Integer::from(Integer::u_pow_u(3, 126));
    assert_eq!(denominator.significant_bits(), 200);
    assert_eq!(form, Ok(Frac::rational((1, denominator))));
}

#[test]
fn an_enclosed_power_is_charged_for_each_of_its_products() {
    const BITS: u32 = 4096;
    let costs = with("1 < x < 2", &["x"], &[], |algebra, [x]| {
        let (var, budget) = (algebra.convert(x)?.as_var().unwrap(), algebra.budget);
        Ok([1, 1023].map(|n| {
            let power = Poly::power(var, n);
            cost(budget, || algebra.enclose_constant(&power, BITS).unwrap())
        }))
    });
    // x^1023 takes nine squares and nine other products.
    let [plain, power] = costs.unwrap();
    assert!(power - plain >= 18 * binary_ticks(Op::Mul, BITS));
}

#[test]
fn a_run_is_charged_for_each_node_of_its_premises() {
    let [short, long] = [0, 1000].map(|sines| {
        let (mut graph, budget) = (Graph::default(), Work::default().budget());
        let x = graph.symbol("x");
        let nested = (0..sines).fold(x, |inner, _| graph.unary(Func::Sin, inner));
        let premises = Premises::domain_of(nested);
        cost(&budget, || {
            Algebra::run(&mut graph, &budget, &premises, |_| Ok(())).unwrap()
        })
    });
    assert!(long >= short + 1000, "{short} and {long}");
}

#[test]
fn a_division_that_the_degrees_rule_out_costs_less_than_a_copy() {
    let budget = Budget::new(u64::MAX);
    let add = |sum: Poly, n| sum.add(&Poly::power(0, n), &budget).unwrap();
    let (sum, divisor) = ((1..50).fold(Poly::one(), add), Poly::power(0, 50));
    let ticks = cost(&budget, || {
        assert_eq!(sum.div_exact(&divisor, &budget), Ok(None));
    });
    assert!((50..sum.ticks()).contains(&ticks), "{ticks}");
}
