//! The prover by itself: no second opinion stands behind it here, and the audit must stay silent.

use rayon::prelude::*;

use super::{Brief, Finding, Premises, Prover, prove};
use crate::graph::definitions::Definitions;
use crate::graph::lower::Lowering;
use crate::graph::{Condition, Graph};
use crate::limits::Work;
use crate::paper::{Paper, Verdict};

/// No point satisfies this, which the algebra sees and enclosures do not.
pub(super) const CONTRADICTION: &str = "sin(x)^2 + cos(x)^2 > 1";

/// A prover with little work, and the region where the assumptions hold and the sides are defined.
pub(super) fn prover_on(assumptions: &str, sides: &[&str]) -> (Prover, Premises) {
    let definitions = Definitions::default();
    let mut lowering = Lowering::new(&definitions, Graph::default());
    let sides = sides.iter().map(|side| lowering.text(side)).collect();
    let premises = Premises::stated(lowering.conditions(assumptions).unwrap(), sides);
    (Prover::new(lowering.graph, Work::BRIEF), premises)
}

/// What the prover finds about `claim; assumption; ...`.
fn decided(text: &str, work: Work) -> crate::error::Result<Finding> {
    let (mut parts, lara) = (text.split(';').map(str::trim), Paper::lara());
    let claim = lara.outside_claim(parts.next().unwrap(), &parts.collect::<Vec<_>>())?;
    prove(Brief {
        claim: &claim,
        cited: &[],
        definitions: &lara.0.definitions,
        work,
        explain: false,
    })
}

fn finding(text: &str) -> Finding {
    decided(text, Work::default()).unwrap()
}

/// The same, in the words of the acceptance cases.
fn outcome(text: &str, work: Work) -> String {
    match decided(text, work) {
        Ok(finding) if finding.withdrawn => finding.summary,
        Ok(finding) => finding.verdict.to_string(),
        Err(_) => "exit 2".to_owned(),
    }
}

/// Decides the claims among the acceptance cases whose verdicts are `chosen`, and counts them.
fn decide_cases(chosen: impl Fn(&str) -> bool, work: Work) -> usize {
    let cases = include_str!("../../tests/data/cases.txt").lines();
    let claims = cases.filter_map(|line| line.strip_prefix("verify | ")?.split_once(" | "));
    let claims: Vec<(&str, &str)> = claims.filter(|claim| chosen(claim.1)).collect();
    claims
        .par_iter()
        .with_max_len(1)
        .panic_fuse()
        .for_each(|(text, wanted)| {
            let found = outcome(text, work);
            assert!(
                wanted.split('/').any(|option| option == found),
                "{text}: {found}"
            );
        });
    claims.len()
}

#[test]
fn every_claim_within_reach_gets_its_verdict() {
    assert!(decide_cases(|wanted| !wanted.contains('/'), Work::default()) > 200);
}

/// These would only use up more work. The command's tests give them all of it.
#[test]
fn no_claim_out_of_reach_gets_a_wrong_verdict() {
    assert!(decide_cases(|wanted| wanted.contains('/'), Work::BRIEF) > 30);
}

#[test]
fn an_objection_of_the_audit_takes_a_proof_away() {
    use crate::audit::Assertion;
    let mut graph = Graph::default();
    let value = graph.symbol("x");
    let positive = Assertion::Holds(vec![Condition {
        value,
        strict: true,
    }]);
    let proof = Finding::new(Verdict::Proved, "").asserting(positive, &Premises::domain_of(value));
    let finding = Prover::new(graph, Work::default()).audited(proof);
    assert!(finding.withdrawn && finding.verdict == Verdict::Undecided);
    assert!(
        finding.summary.starts_with("THE AUDIT OBJECTS"),
        "{}",
        finding.summary
    );
}

#[test]
fn wrong_digits_come_with_the_right_ones_and_whether_they_were_cut_off() {
    for (claim, rounded, truncated) in [
        ("2/3 ~ 0.66", "0.67", "true"),
        ("-2/3 ~ -0.66", "-0.67", "true"),
        ("2/3 ~ 0.68", "0.67", "false"),
        ("1/3 ~ 0.32", "0.33", "false"),
    ] {
        let expected = [
            ("rounded", rounded.to_owned()),
            ("truncated", truncated.to_owned()),
        ];
        assert_eq!(finding(claim).data, expected, "{claim}");
    }
}

#[test]
fn an_inequality_of_constants_is_proved_with_its_margin() {
    for (claim, margin) in [("pi > 3", "0.141593"), ("pi < 22/7", "0.00126449")] {
        let found = finding(claim);
        assert_eq!(found.verdict, Verdict::Proved, "{claim}");
        assert_eq!(found.summary, format!("the difference is `{margin}`"));
    }
}
