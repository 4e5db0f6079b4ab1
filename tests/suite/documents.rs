//! The committed derivation documents.

use apsidal::{Paper, SecondOpinion, Status, Work};

use crate::support::{project, read};

#[test]
fn every_shipped_paper_verifies_and_its_document_is_fresh() {
    for name in Paper::shipped_names() {
        let report = Paper::shipped(name)
            .unwrap()
            .verify(Work::default())
            .unwrap();
        assert_eq!(report.status(), Status::Passed, "{report}");
        let files = report.document().unwrap();
        for (file, content) in &files {
            assert!(
                read(&format!("derivations/{name}/{file}")) == *content,
                "{name}/{file} is stale: run `make documents`"
            );
        }
        assert_eq!(
            project(&format!("derivations/{name}"))
                .read_dir()
                .unwrap()
                .count(),
            files.len() + 1
        );
        assert!(!files[0].1.contains("not checked"));
    }
}

#[test]
fn the_second_opinion_confirms_every_claim_of_lara() {
    let report = Paper::lara().verify(Work::default()).unwrap();
    for outcome in report.outcomes() {
        let opinion = outcome.second_opinion();
        assert_eq!(opinion, SecondOpinion::Confirmed, "{}", outcome.id());
    }
}
