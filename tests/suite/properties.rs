//! Properties of values, series and verdicts.

use apsidal::{Paper, Rounding, SecondOpinion, Verdict, Work};
use proptest::prelude::*;

use crate::support::seeded;

fn outcome(claim: &str, assumptions: &[&str]) -> apsidal::Outcome {
    Paper::lara()
        .verify_claim(claim, assumptions, Work::default())
        .unwrap()
        .outcomes()[0]
        .clone()
}

fn value(text: &str, digits: u32) -> String {
    Paper::lara()
        .formula(text)
        .unwrap()
        .eval(Rounding::Digits(digits))
        .unwrap()
        .to_string()
}

/// Expressions in x that are smooth and defined everywhere, and whose series have rational coefficients.
fn smooth() -> impl Strategy<Value = String> {
    (1..6, 1..4)
        .prop_map(|(p, q)| format!("({p}*x/{q})"))
        .prop_recursive(3, 8, 2, |inner| {
            let forms = vec![
                "sin(A)",
                "atan(A)",
                "(exp(A) - 1)",
                "(sqrt(4 + A^2) - 2 + B)",
                "log(1 + A^2)",
                "(A/(2 + cos(B)))",
                "(A - B/7)",
                "(A*B)",
                "tanh(A)",
                "asinh(A)",
                "asin(sin(A)/2)",
            ];
            (prop::sample::select(forms), inner.clone(), inner)
                .prop_map(|(form, a, b)| form.replace('A', &a).replace('B', &b))
        })
}

/// True claims, with their assumptions. `C` stands for the coefficient that is beside it.
const TRUTHS: [(&str, &str, &str); 10] = [
    (
        "eq21(sigma) = 1/5 - sigma/750 + C*sigma^2 + O(sigma^3)",
        "1/9375",
        "sigma > 0",
    ),
    (
        "eq19(k, sigma) = eq20(k, sigma) + (C - 1)*sigma*k + O(sigma^2)",
        "1",
        "k > 0",
    ),
    (
        "eq19(1, sigma) = 1/6 - 5/(12*sigma)*(1 - sqrt(1 + C*sigma))",
        "4/25",
        "sigma > 0",
    ),
    ("sin(x)^4 = 3/8 - cos(2*x)/2 + C*cos(4*x)", "1/8", "x > 0"),
    ("sqrt(5 + 2*sqrt(6)) = sqrt(2) + sqrt(C)", "3", "x > 0"),
    ("cos(pi/9)*cos(2*pi/9)*cos(4*pi/9) = C", "1/8", "x > 0"),
    ("C*atan(1/5) - atan(1/239) = pi/4", "4", "x > 0"),
    (
        "mean(1/(1 + e*cos(f))^2, f) = C/(1 - e^2)^(3/2)",
        "1",
        "0 < e < 1",
    ),
    (
        "root(E - e*sin(E) - M, E, M) = M + e*sin(M) + C*e^2*sin(2*M) + O(e^3)",
        "1/2",
        "e > 0",
    ),
    ("0 <= 1 - cos(x) + (C - 1)*x <= x^2/2", "1", "0 <= x <= 1"),
];

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn fewer_digits_agree_with_more(f in smooth(), x in -300..300, few in 1..40u32) {
        let text = format!("subs({f} + pi, x, {x}/100)");
        prop_assert_eq!(value(&text, few), value(&value(&text, 90), few));
    }

    #[test]
    fn more_terms_never_change_earlier_ones(f in smooth(), g in smooth(), order in 0..7i64) {
        let formula = Paper::lara().formula(&format!("{f}/(x^2 + x^2*{g})")).unwrap();
        let terms = |order| formula.series("x", order, &[]).unwrap().terms().collect::<Vec<_>>();
        prop_assert!(terms(order + 3).starts_with(&terms(order)));
    }

    #[test]
    fn the_second_opinion_confirms_series_and_digits(f in smooth(), x in -300..300) {
        let series = Paper::lara().formula(&f).unwrap().series("x", 6, &[]).unwrap();
        let at = format!("subs({f} + pi, x, {x}/100)");
        for (claim, verdict) in [(format!("{f} = {series}"), Verdict::Proved), (format!("{f} + x^6/1e30 = {series}"), Verdict::Refuted), (format!("{at} ~ {}", value(&at, 25)), Verdict::Proved), (format!("{at} + 1e-9 ~ {}", value(&at, 25)), Verdict::Refuted)] {
            let found = outcome(&claim, &[]);
            prop_assert_eq!((found.verdict(), found.second_opinion()), (verdict, SecondOpinion::Confirmed), "{}", claim);
        }
    }

    #[test]
    fn eq18_and_eq19_invert_each_other(x in 0..=1000, sigma in prop_oneof![-399..0, 1..1000]) {
        let (x, sigma) = (format!("{x}/1000"), format!("{sigma}/1000"));
        prop_assert_eq!(value(&format!("eq19(eq18({x}, {sigma}), {sigma})"), 30), value(&x, 30));
        let k = value(&format!("eq18({x}, {sigma})"), 12);
        prop_assert_eq!(value(&format!("eq18(eq19({k}, {sigma}), {sigma})"), 30), value(&k, 30));
    }

    #[test]
    fn a_changed_coefficient_is_never_proved((claim, coefficient, assumption) in prop::sample::select(&TRUTHS[..]), sign in "[-+]", size in 1..300) {
        prop_assert_eq!(outcome(&claim.replace('C', &format!("({coefficient})")), &[assumption]).verdict(), Verdict::Proved);
        prop_assert_ne!(outcome(&claim.replace('C', &format!("({coefficient} {sign} 1e-{size})")), &[assumption]).verdict(), Verdict::Proved);
    }

    #[test]
    fn a_bound_is_proved_only_if_the_values_keep_to_it(f in smooth(), bound in -20..20, lo in -30..30) {
        let (claim, range) = (format!("{f} < {bound}/10"), format!("{lo}/10 <= x <= {lo}/10 + 1"));
        let found = outcome(&claim, &[&range]);
        let below = |x: String| value(&format!("subs({f} - {bound}/10, x, {x})"), 5).starts_with('-');
        match found.verdict() {
            Verdict::Proved => prop_assert!((0..=10).all(|step| below(format!("({lo} + {step})/10"))), "{}", claim),
            Verdict::Refuted => prop_assert!(!below(found.witness()[0].1.to_string())),
            Verdict::Undecided => {}
        }
    }
}
