//! Files of results and ephemerides: delimited text, JSON and the formats of flight dynamics, in any encoding.
#![no_main]

use std::sync::LazyLock;

use apsidal::{Body, Check, Inputs, Model, OrbitCheck, Paper, Tolerance};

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

/// The analytical model costs the same at any time.
static ORBIT: LazyLock<OrbitCheck> = LazyLock::new(|| {
    let earth = Inputs::new(&Paper::lara(), &[""; 0], Body::named("earth").ok()).unwrap();
    OrbitCheck::new(&earth, Model::Brouwer)
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    drop(ORBIT.file("file", bytes).map(|report| report.to_string()));
    for check in &*CHECKS {
        drop(
            check
                .file("file", bytes)
                .map(|report| report.to_string())
                .map_err(|error| error.to_string()),
        );
    }
});
