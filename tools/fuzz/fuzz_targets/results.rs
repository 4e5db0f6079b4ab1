//! Files of results: delimited text, JSON and JSON Lines, in any encoding.
#![no_main]

use std::sync::LazyLock;

use apsidal::{Check, Inputs, Paper, Tolerance};

static CHECKS: LazyLock<[Check; 3]> = LazyLock::new(|| {
    let paper = Paper::parse("none", "format = 1").unwrap();
    let none = Inputs::new(&paper, &[] as &[&str], None).unwrap();
    let check = Check::new(&paper.formula("k*sigma").unwrap(), &none).unwrap();
    [
        check.clone(),
        check
            .clone()
            .modulo(&paper.formula("2*pi").unwrap())
            .unwrap(),
        check
            .tolerance(Tolerance::Printed)
            .columns(&["k", "sigma", "y"]),
    ]
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for check in &*CHECKS {
        drop(
            check
                .file("file", bytes)
                .map(|report| report.to_string())
                .map_err(|error| error.to_string()),
        );
    }
});
