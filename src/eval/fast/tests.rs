//! Containment in each fast tier, against exact fractions and MPFR; and the same bytes as the plain path.

use proptest::prelude::*;
use rug::{Float, Rational};

use super::cell::{Cell, Style};
use super::double::{Double, TINY, two_to};
use super::first::lanes::Width;
use super::{LANES, Tiers};
use crate::eval::certify::Failure;
use crate::number::interval::Interval;
use crate::number::rounding::{Decimal, Rounded, Rounding};
use crate::random::seeded;

fn exact(x: f64) -> Rational {
    Rational::from_f64(x).unwrap()
}

/// Both ends of a ball.
fn ends(x: Double) -> [Rational; 2] {
    [-x.rad, x.rad].map(|offset| exact(x.hi) + exact(x.lo) + exact(offset))
}

fn contains(x: Double, value: &Rational) -> bool {
    !x.rad.is_finite() || (ends(x)[0] <= *value && *value <= ends(x)[1])
}

/// Balls that are exact, narrow or wide, some of them near underflow or overflow.
fn ball() -> impl Strategy<Value = Double> {
    let scale = prop_oneof![4 => -3..3, 1 => -1000..1000];
    (
        1.0..2.0,
        any::<bool>(),
        scale,
        -1.0..1.0,
        prop_oneof![2 => Just(-1000), 1 => -110..-90, 1 => -60..0],
    )
        .prop_map(
            |(x, negative, scale, low, width): (f64, bool, i32, f64, i32)| {
                let hi = x * two_to(scale) * if negative { -1.0 } else { 1.0 };
                Double {
                    hi,
                    lo: low * two_to(scale) * two_to(-53),
                    rad: hi.abs() * two_to(width) + TINY,
                }
            },
        )
}

fn arithmetic<const FMA: bool>(a: Double, b: Double) -> bool {
    let root = a.sqrt::<FMA>();
    ends(a).iter().all(|x| {
        let rooted = !root.rad.is_finite()
            || (ends(root)[0].clone().max(Rational::new()).square() <= *x
                && *x <= ends(root)[1].clone().square());
        let pair = |y: &Rational| {
            contains(a.add(b), &(x.clone() + y))
                && contains(a.sub(b), &(x.clone() - y))
                && contains(a.mul::<FMA>(b), &(x.clone() * y))
                && contains(a.div::<FMA>(b), &(x.clone() / y))
        };
        rooted
            && contains(a.abs(), &x.clone().abs())
            && ends(b).iter().filter(|y| !y.is_zero()).all(pair)
    })
}

/// Each function alone, and then in formulas whose errors add up or cancel.
const FORMULAS: [&str; 34] = [
    "x",
    "x + 1/3",
    "x*x",
    "1/x",
    "abs(x)",
    "x^-7",
    "sqrt(x)",
    "exp(x)",
    "log(x)",
    "sin(x)",
    "cos(x)",
    "tan(x)",
    "asin(x)",
    "acos(x)",
    "atan(x)",
    "sinh(x)",
    "cosh(x)",
    "tanh(x)",
    "asinh(x)",
    "acosh(x)",
    "atanh(x)",
    "atan2(x, -0.3)",
    "atan2(-0.7, x)",
    "x^x",
    "x^0*2",
    "inclination(x, 0.1)",
    "eq21(x)",
    "exp(x + 1e9 - 1e9)",
    "sin(x + 1e9 - 1e9)",
    "log(x + 1e9 - 1e9)",
    "atan(x + 1e9 - 1e9)",
    "atan2(1, x + 1e9 - 1e9)",
    "7/3*(x + 1e9 - 1e9)/(-5/11)",
    "1/sqrt(x + 1e9 - 1e9)*(1e9 - (1e9 - x))",
];

/// Roots, branches, special functions and integrals. The fast tiers settle the first `SETTLED` near x = 0.8.
const COMPOUND: [&str; 36] = [
    "root(E - 0.7*sin(E) - x, E, x)",
    "root(E - 0.999*sin(E) - x/1000, E, 3)",
    "root(E - x/4*sin(E) - 1, E, 0)",
    "root(1.5*sinh(H) - H - x, H, 0)",
    "root(v^2 - x, v, -3)",
    "root(sin(v) - x/4, v, 1.4)",
    "root(v + besselj(1, v) - x, v, 0)",
    "if(x > 0.8, sqrt(x - 0.8), log(0.8 - x))",
    "max(x, 0) + min(sin(x), cos(x))",
    "if(x > 0, if(x > 1, 1/x, exp(x)), sqrt(-x)) + exp(x)",
    "floor(3*x) + x",
    "root(400*v + legendre(4, sin(v)) - 150*x, v, 0)",
    "legendre(12, x)",
    "legendre(7, 2, x)",
    "sum(legendre(n, x)/n, n, 2, 15)",
    "legendre(9, 1 + x/1e12)",
    "besselj(0, x)",
    "besselj(5, 9*x)",
    "besseli(2, 20*x)",
    "ellipk(x)",
    "ellipe(x)",
    "gamma(x)",
    "ellipf(x, 0.5)",
    "ellipe(2, x/4)",
    "ellipe(-9*x, -2*x)",
    "ellipf(x/2, 3*x)",
    "integral(exp(-t^2), t, 0, x)",
    "integral(1/(2 + x*cos(t))^(1/3), t, 1, -1)",
    "mean(exp(x*sin(t) + cos(t)/3), t)",
    "besselj(1, 70*x)",
    "legendre(75, 3, x/3)",
    "root(v + v^3 - x, v, sqrt(x - 1))",
    "root(v + floor(v) - 3*x, v, 0)",
    "exp(x/3 + 1e70 - 1e70)*1e-60 + 1",
    "(sin(x)^2 + cos(x)^2 - 1)*x + x",
    "integral(abs(t - x)*exp(t^2), t, 1, 2)",
];
const SETTLED: usize = 29;

/// Whether the plain path takes long over it.
fn is_slow(text: &str) -> bool {
    text.contains("integral") || text.contains("mean")
}

fn tiers(text: &str, rounding: Rounding) -> Tiers {
    let formula = crate::Paper::lara().formula(text).unwrap();
    Tiers::new(formula.compile(&["x".to_owned()]).unwrap(), rounding)
}

fn inputs() -> impl Strategy<Value = Vec<Cell>> {
    let cell = prop_oneof![
        3 => (-30_000_000_000_000_000..30_000_000_000_000_000i128).prop_map(|digits| Cell::Short(digits, -16)),
        1 => (-999..999i128, -12..1).prop_map(|(digits, exponent)| Cell::Short(digits, exponent)),
        1 => (0.7..1.1).prop_map(Cell::double),
        1 => (-30..30, 1..9).prop_map(|fraction: (i32, i32)| Cell::Exact(fraction.into())),
    ];
    prop::collection::vec(cell, LANES)
}

/// A narrow enclosure from the plain path, or `None` if the point is not certainly inside the domain.
fn reference(tiers: &Tiers, x: &Cell, prec: u32) -> Option<Interval> {
    let budget = crate::limits::Budget::new(1 << 50);
    tiers
        .plain
        .program
        .image(&[Interval::of(x.exact().unwrap(), prec)], prec, &budget)
        .unwrap()
        .total()
}

fn spelt(cell: &Cell, rounding: Rounding) -> String {
    let mut text = Vec::new();
    cell.write(rounding.style(), &mut text);
    if *cell == Cell::Outside {
        "outside".to_owned()
    } else {
        String::from_utf8(text).unwrap()
    }
}

/// Checks each tier alone against the plain path, and gives how many points each settled.
fn agree(text: &str, rounding: Rounding, cells: &[Cell]) -> [usize; 2] {
    let tiers = tiers(text, rounding);
    let plain = |cell: &Cell| match tiers.plain.certify(&[cell.exact().unwrap()], &rounding) {
        Ok(rounded) => spelt(&Cell::Rounded(rounded), rounding),
        Err(failure) => if matches!(failure, Failure::Outside(_)) {
            "outside"
        } else {
            "undecided"
        }
        .to_owned(),
    };
    let (expected, mut evaluator, mut settled) = (
        cells.iter().map(plain).collect::<Vec<_>>(),
        tiers.evaluator(),
        [0; 2],
    );
    let mut compare = |tier: usize, found: Vec<Cell>| {
        let answered = found
            .iter()
            .enumerate()
            .filter(|(_, cell)| **cell != Cell::Undecided);
        settled[tier] = answered
            .inspect(|&(lane, cell)| {
                assert_eq!(
                    spelt(cell, rounding),
                    expected[lane],
                    "{text}, tier {tier}, {:?}, {rounding:?}",
                    cells[lane]
                )
            })
            .count();
    };
    for width in Width::available() {
        if let Some(machine) = &mut evaluator.machines.doubles {
            let mut found = Vec::new();
            machine.width = width;
            machine.run(&[cells], cells.len());
            if rounding.bits() <= super::machines::DOUBLE_BITS {
                machine.settle(0, rounding, cells.len(), &mut found);
            }
            compare(0, found);
        }
    }
    let mut found = [vec![Cell::Undecided; cells.len()]];
    for lane in 0..cells.len() {
        evaluator.machines.refine(&[cells], lane, &mut found);
    }
    compare(1, found.concat());
    settled
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_word_is_written_as_a_long_number_is(word in any::<i64>(), cut in 0..64u32, zeros in 0..19u32, exponent in -24..3i32) {
        let word = i128::from((word >> cut) / 10i64.pow(zeros) * 10i64.pow(zeros));
        let long = Decimal { negative: word < 0, digits: word.unsigned_abs().to_string(), exponent: exponent.into(), fixed: false };
        for style in [Style::Significant, Style::Fixed, Style::Trimmed] {
            let [ours, expected] = [Cell::Short(word, exponent), Cell::Rounded(Rounded::Decimal(long.clone()))].map(|cell| {
                let mut text = b"1,".to_vec();
                cell.write(style, &mut text);
                String::from_utf8(text).unwrap()
            });
            prop_assert_eq!(ours, expected);
        }
    }

    #[test]
    fn double_arithmetic_contains_its_values(a in ball(), b in ball(), n in -(1i128 << 105)..1 << 105) {
        let opposite = Double { hi: -a.hi, lo: b.lo / b.hi * a.hi / 2.0, rad: TINY };
        prop_assert!(arithmetic::<true>(a, b) && arithmetic::<false>(a, b) && arithmetic::<true>(a, opposite));
        prop_assert!(contains(Double::integer(n), &n.into()) && exact(a.size()) >= ends(a.abs())[1]);
        let third = ends(a)[0].clone() / 3u32;
        prop_assert!(contains(Double::enclosing(&Interval::of(&third, 200)), &third));
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn both_tiers_contain_their_values(cells in inputs(), digits in prop::sample::select(vec![17, 50])) {
        for (text, digits) in FORMULAS.into_iter().chain(COMPOUND).flat_map(|text| [(text, digits), (text, digits + 60), (text, 700)]).filter(|(text, digits)| *digits < 60 || !is_slow(text)) {
            let (mut doubles, mut balls) = (tiers(text, Rounding::Digits(17)).evaluator(), tiers(text, Rounding::Digits(digits)).evaluator());
            let (plain, prec) = (doubles.tiers.clone(), Rounding::Digits(digits).bits() + 200);
            let machine = doubles.machines.enclose(&[&cells], LANES).unwrap();
            for (lane, cell) in cells.iter().enumerate().take(if is_slow(text) { 3 } else { LANES }) {
                let right = reference(&plain, cell, prec).map(|right| right.middle(prec));
                prop_assert!(machine.result(lane).is_some() || right.is_none(), "{text} at {cell:?}");
                if let Some(found) = machine.result(lane).filter(|found| found.rad.is_finite()) {
                    prop_assert!(right.as_ref().is_some_and(|right| contains(found, &right.to_rational().unwrap())), "{text} at {cell:?}");
                }
                if let Some(Some(found)) = balls.machines.balls.as_mut().unwrap().run(&|_| cell, &|root| machine.zone(root, lane)) {
                    prop_assert!(right.is_some_and(|right| found.interval().contains(right)), "{text} at {cell:?}");
                }
            }
        }
    }

    #[test]
    fn every_tier_gives_the_bytes_of_the_plain_path(cells in inputs(), digits in 1..28u32) {
        for text in FORMULAS {
            for rounding in [Rounding::Digits(digits), Rounding::Digits(digits + 30), Rounding::Decimals(digits - 1), Rounding::Binary64, Rounding::Binary32] {
                agree(text, rounding, &cells);
            }
        }
    }

    #[test]
    fn near_ties_and_powers_of_ten_are_rounded_right_or_passed_on(tie in 1000..9999i64, offsets in prop::collection::vec((-9..10i32, 12..250u32), LANES)) {
        let binary = Rational::from((2 * (tie + (1 << 52)) + 1, 1i64 << 53));
        let ties = [(Rounding::Digits(4), Rational::from((10 * tie + 5, 1000))), (Rounding::Decimals(2), Rational::from((10 * tie + 5, -1000))), (Rounding::Binary64, binary), (Rounding::Digits(1), Rational::from((tie / 1000 * 10 + 5, 100)))];
        let tens = [(100_000, 1), (99_995, 1), (99_995, 1000), (1, 10)].map(|fraction| (Rounding::Digits(4), Rational::from(fraction)));
        for (rounding, tie) in ties.into_iter().chain(tens).chain([(Rounding::Binary32, Rational::from(((1 << 24) + 1, 1 << 24)))]) {
            let cells: Vec<Cell> = offsets.iter().map(|&(count, bits)| Cell::Exact((Rational::from(count) >> bits) + &tie)).collect();
            for text in ["x", "sqrt(x^2)*(x/abs(x))", "x + 1e6 - 1e6"] {
                // Alone, a point is not sent the slower way by its neighbours.
                cells.chunks(1).take(8).for_each(|cell| _ = agree(text, rounding, cell));
                agree(text, rounding, &cells);
            }
        }
    }
}

#[test]
fn the_fast_tiers_settle_ordinary_points() {
    let cells: Vec<Cell> = (0..LANES as i128)
        .map(|k| Cell::Short(7_612_345 + 71_111 * k, -7))
        .collect();
    for text in &FORMULAS[..27] {
        for rounding in [Rounding::Digits(20), Rounding::Binary64, Rounding::Binary32] {
            assert_eq!(agree(text, rounding, &cells), [LANES; 2], "{text}");
        }
    }
    for (digits, count) in [(1000, 6), (10_000, 3)] {
        for text in [
            "inclination(x, 0.1)",
            "log(3*x)",
            "atan2(-x, -1e-3)",
            "sin(x)*exp(x)",
            "cos(9*x)",
            "tan(-900*x)",
            "sinh(-70*x)",
            "log(x/1e9)",
            "exp(-4.9*x)*exp(4.9*x^2)",
            "sin(-4.9*x)",
            "log(x/24)*log(19*x)",
            "atan2(x, -0.8)*atan2(-x, 0.8)",
        ] {
            assert_eq!(
                agree(text, Rounding::Digits(digits), &cells[..count])[1],
                count,
                "{text}"
            );
        }
    }
}

#[test]
fn so_they_do_for_roots_branches_special_functions_and_integrals() {
    let cells = [7_612_345, 7_923_456, 8_234_567].map(|digits| Cell::Short(digits, -7));
    for (index, text) in COMPOUND.into_iter().enumerate() {
        let found = [17, 40].map(|digits| agree(text, Rounding::Digits(digits), &cells));
        assert!(
            index >= SETTLED || found == [[3, 3], [0, 3]],
            "{text}: {found:?}"
        );
        if index < SETTLED && !is_slow(text) {
            assert_eq!(agree(text, Rounding::Digits(1000), &cells)[1], 3, "{text}");
        }
    }
    let far = agree(COMPOUND[0], Rounding::Digits(10_000), &cells[..1]);
    assert_eq!(far, [0, 1]);
}

#[test]
fn a_rule_encloses_the_integral_of_each_power_that_it_is_exact_for() {
    for (count, bits) in [(4, 30), (14, 70), (40, 200), (140, 700)] {
        let nodes = super::nodes::nodes(count, bits).unwrap();
        for power in [0, 1, 2 * count - 1, 2 * count] {
            let (prec, mut sum) = (2 * bits + 200, Interval::of(0, 2));
            for [node, weight] in &nodes {
                sum = sum.add(
                    &node
                        .powi(power as i32, prec)
                        .total()
                        .unwrap()
                        .mul(weight, prec),
                    prec,
                );
            }
            assert_eq!(
                sum.contains(Rational::from((1, power + 1))),
                power < 2 * count
            );
            assert!(sum.width() << bits < 1);
        }
    }
}

#[test]
fn an_integral_is_not_taken_across_a_pole_that_some_rows_have() {
    let cells = [-30, 5, 15, 25, 40].map(|digits| Cell::Short(digits, -1));
    let (text, mut found) = ("integral(exp(t)/(t - x)^2, t, 1, 2)", Vec::new());
    tiers(text, Rounding::Digits(17))
        .evaluator()
        .round(&[&cells], 5, &mut found);
    let outside: Vec<bool> = found.iter().map(|cell| *cell == Cell::Outside).collect();
    assert_eq!(outside, [false, false, true, false, false]);
    assert_eq!(agree(text, Rounding::Digits(17), &cells), [0, 4]);
}

#[test]
fn a_long_sum_keeps_to_the_fast_tiers_and_to_few_registers() {
    let text = "sum(cos(k*x)/k, k, 1, 4000)";
    assert_eq!(
        agree(text, Rounding::Digits(17), &[Cell::Short(7, -1)]),
        [1, 1]
    );
    let plain = tiers(text, Rounding::Digits(17)).plain;
    let kernel = super::builder::kernel(&[plain]).unwrap();
    assert!(kernel.code.registers().1 < 40);
}

#[test]
fn each_value_of_an_integer_has_tiers_of_its_own() {
    let cells = [2, 3, 2, -1, 25].map(|n| Cell::Short(n, if n == 25 { -1 } else { 0 }));
    let (rounding, mut found) = (Rounding::Decimals(4), Vec::new());
    tiers("legendre(abs(x), 1/2)", rounding)
        .evaluator()
        .round(&[&cells], 5, &mut found);
    let found: Vec<String> = found.iter().map(|cell| spelt(cell, rounding)).collect();
    assert_eq!(
        found,
        ["-0.1250", "-0.4375", "-0.1250", "0.5000", "outside"]
    );
    let (mut evaluator, mut balls) = (
        tiers("legendre(x, 1/2)*x", Rounding::Binary64).evaluator(),
        Vec::new(),
    );
    evaluator.enclose(&[&cells], 2, &mut balls);
    assert_eq!([0, 1].map(|lane| balls[lane].unwrap().hi), [-0.25, -1.3125]);
}

#[test]
fn columns_share_their_work_and_keep_their_own_domains() {
    let kepler = |f: &str| format!("{f}(root(E - sqrt(0.5)*sin(E) - x, E, x))");
    let texts = [
        kepler("cos"),
        kepler("sin"),
        "sqrt(x - 1)*sqrt(0.6)".to_owned(),
        kepler("log"),
    ];
    let cells = [-7, 3, 0, 14, 29].map(|digits| Cell::Short(digits, -1));
    for rounding in [17, 50, 1000].map(Rounding::Digits) {
        let all: Vec<Tiers> = texts.iter().map(|text| tiers(text, rounding)).collect();
        let plains: Vec<_> = all.iter().map(|tiers| tiers.plain.clone()).collect();
        let kernel = super::builder::kernel(&plains).unwrap();
        assert_eq!(kernel.code.roots.len(), 1);
        let columns = super::columns::Columns::new(all.clone());
        let mut joint = columns.evaluator();
        joint.round(&[&cells], cells.len());
        for (tiers, found) in all.iter().zip(&joint.results) {
            for (lane, cell) in found.iter().enumerate() {
                assert_eq!(
                    spelt(cell, rounding),
                    spelt(&tiers.plainly(&[&cells], lane), rounding)
                );
            }
        }
    }
}

/// The method seldom uses its whole allowance, so containment alone would not miss it.
#[test]
fn a_logarithm_allows_for_its_method_and_its_rounding() {
    let (mut balls, x) = (
        tiers("log(x)", Rounding::Digits(50))
            .evaluator()
            .machines
            .balls
            .unwrap(),
        Cell::Short(7, 30),
    );
    assert!(balls.run(&|_| &x, &|_| None).unwrap().unwrap().error >= 2.0);
}

#[test]
fn hexadecimal_reads_back() {
    for (x, text) in [
        (0.75, "0x1.8p-1"),
        (-1.0, "-0x1p+0"),
        (0.0, "0x0p+0"),
        (5e-324, "0x0.0000000000001p-1022"),
    ] {
        let mut found = Vec::new();
        Cell::double(x).write(Style::Hex, &mut found);
        assert_eq!(String::from_utf8(found).unwrap(), text);
        assert_eq!(
            Float::with_val(53, text.parse::<crate::Number>().unwrap().0),
            x
        );
    }
}

#[test]
fn legendre_functions_of_high_degree_keep_to_the_second_tier() {
    let cells = [-9_999_999, -3_000_000, 1, 7_612_345, 10_000_000].map(|n| Cell::Short(n, -7));
    for text in [
        "legendre(360, x)",
        "legendre(201, 1.5*x)",
        "legendre(120, 40, x/1.01)",
        "subs(legendre(91, t), t, x^3/2 + 0.1)",
        "sum(legendre(n, x/2)*0.9^n, n, 0, 100)",
    ] {
        for digits in [17, 50, 300] {
            assert_eq!(
                agree(text, Rounding::Digits(digits), &cells)[1],
                5,
                "{text}"
            );
        }
    }
}

#[test]
fn the_first_tier_takes_a_root_or_an_integral_inside_an_integral() {
    let cells = [3, 4].map(|digits| Cell::Short(digits, -1));
    for text in [
        "integral(exp(root(E - x*sin(E) - M, E, M)), M, 0, 1)",
        "integral(exp(-s^2)*integral(exp(-s*t^2), t, 0, x), s, 0, 1)",
    ] {
        assert_eq!(agree(text, Rounding::Digits(12), &cells), [2, 0], "{text}");
    }
    let hard = "integral(cos(3000*s)*integral(exp(x*s*t)/(1 + 10^8*t^2), t, 0, 1), s, 0, 1)";
    let (mut evaluator, mut found) = (tiers(hard, Rounding::Digits(12)).evaluator(), Vec::new());
    let work =
        crate::quota::Quota::new(1_000_000_000).run(|| evaluator.enclose(&[&cells], 1, &mut found));
    assert!(work.is_ok() && !found[0].unwrap().rad.is_finite());
}

#[test]
fn the_boxes_around_some_values_do_not_depend_on_those_before() {
    let cover = |boxes: &mut super::boxes::Boxes<[f64; 2]>, x: f64| {
        boxes.cover(&[[x, x]], &[false], |sides, _| {
            (sides[0].hi < 1.1).then(|| [sides[0].lo.to_f64(), sides[0].hi.to_f64()])
        })
    };
    let mut used = super::boxes::Boxes::new();
    for x in [0.8, 0.81, 1.2, 1.3, 1.4, 1.05, 1.099, 0.7, 0.0, -3.3] {
        let found = cover(&mut used, x);
        assert_eq!(found, cover(&mut super::boxes::Boxes::new(), x));
        assert_eq!(found.is_some_and(|[lo, hi]| lo <= x && x <= hi), x < 1.1);
    }
}

#[test]
fn so_many_digits_that_angles_are_taken_in_pieces() {
    for text in ["log(3*x)*sin(x)", "exp(-x)*atan(x)"] {
        assert_eq!(
            agree(
                text,
                Rounding::Digits(145_000),
                &[Cell::Short(7_612_345, -7)]
            ),
            [0, 1]
        );
    }
}
