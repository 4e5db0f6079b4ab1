//! The prover by itself: no second opinion stands behind it here, and the audit must stay silent.

use rayon::prelude::*;

use super::{Brief, prove};
use crate::limits::Work;
use crate::paper::{Paper, Verdict};

/// What the prover makes of `claim; assumption; ...`, in the words of the acceptance cases.
fn outcome(text: &str, work: Work) -> String {
    let mut parts = text.split(';').map(str::trim);
    let lara = Paper::lara();
    let finding = lara
        .outside_claim(parts.next().unwrap(), &parts.collect::<Vec<_>>())
        .and_then(|claim| {
            prove(Brief {
                claim: &claim,
                cited: &[],
                definitions: &lara.0.definitions,
                work,
                explain: false,
            })
        });
    match finding {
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
    use super::{Finding, Premises, Prover};
    use crate::audit::Assertion;
    use crate::graph::{Condition, Graph};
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
