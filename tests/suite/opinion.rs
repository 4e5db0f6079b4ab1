//! The second opinion on claims typed from outside the paper.

use apsidal::{Paper, SecondOpinion, Verdict, Work};

/// Checks that each `claim; assumption; ...` has the verdict, and that it is confirmed.
fn confirmed(verdict: Verdict, claims: &[&str]) {
    for text in claims {
        let parts: Vec<&str> = text.split(';').collect();
        let report = Paper::lara().verify_claim(parts[0], &parts[1..], Work::default());
        let outcome = report.unwrap().outcomes()[0].clone();
        let found = (outcome.verdict(), outcome.second_opinion());
        assert_eq!(found, (verdict, SecondOpinion::Confirmed), "{text}");
    }
}

#[test]
fn true_forms_of_eqs_18_to_22_are_confirmed() {
    confirmed(
        Verdict::Proved,
        &[
            "eq19(1, s) = eq21(s)",
            "eq18(eq19(k, sigma), sigma)^2 = k^2; k > 0; 0 < sigma < 1",
            "eq18(eq19(k, sigma), sigma) = k; k > 0; 0 < sigma < 1",
            "eq19(eq18(x, sigma), sigma) = x; 0 < x < 1; -1/4 < sigma < 0",
            "eq19(ratio(i, sigma), sigma) = cos(rad(i))^2",
            "inclination(1, sigma) = critical_inclination(sigma)",
            "ratio(inclination(k, sigma), sigma) = k",
            "inclination(ratio(i, sigma), sigma) = i; 0 <= i <= 90",
            "eq18(eq21(sigma), sigma) = 1; 0 < sigma < 1",
            "sin(rad(inclination(k, sigma)))^2 = 1 - cos2i(k, sigma)",
            "eq19(k, sigma) = eq20(k, sigma) + O(sigma^2); k > 0",
            "eq19(k, sigma) = eq20(k, sigma) + O(sigma^2); k < 0; sigma < 0",
            "eq20(1, sigma) = eq22(sigma) + O(sigma^2)",
            "eq18(x, sigma) = 1 + 3/4*(1 - 5*x)*sigma + O(sigma^2)",
            "cos2i(1, sigma) = eq22(sigma) + O(sigma^3)",
        ],
    );
}

#[test]
fn false_forms_of_eqs_18_to_22_are_confirmed_as_refuted() {
    confirmed(
        Verdict::Refuted,
        &[
            "eq19(1, sigma) = eq22(sigma)",
            "eq18(eq19(k, sigma), sigma) = k",
            "eq19(eq18(x, sigma), sigma) = x",
            "cos2i(k, sigma) = eq19(k, sigma) + 1e-200",
            "sin(rad(inclination(k, sigma)))^2 = eq19(k, sigma)",
            "eq19(k, sigma) = eq20(k, sigma) + O(sigma^3)",
            "eq19(k, sigma) = eq20(k, sigma) + k^2*sigma/(3*(1 + 24*k^2)^(3/2)) + O(sigma^2); k > 0",
            "eq21(sigma) = 1/5 - (1/750 + 1e-400)*sigma + O(sigma^2)",
            "rad(critical_inclination(sigma)) = atan(2) + sigma/601 + O(sigma^2)",
        ],
    );
}
