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
fn the_second_opinion_confirms_the_published_numbers() {
    let report = Paper::lara().verify(Work::default()).unwrap();
    for id in [
        "eq22",
        "resonance-19-25",
        "resonance-4-5",
        "resonance-1-1",
        "resonance-14-13",
    ] {
        let outcome = report
            .outcomes()
            .iter()
            .find(|outcome| outcome.id() == id)
            .unwrap();
        assert_eq!(outcome.second_opinion(), SecondOpinion::Confirmed, "{id}");
    }
}
