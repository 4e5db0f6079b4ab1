//! Paper files.
#![no_main]

use apsidal::{Paper, Work};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let report = Paper::parse("paper", text).and_then(|paper| paper.verify(Work::units(0)));
    drop(
        report
            .map(|report| report.to_string())
            .map_err(|error| error.to_string()),
    );
});
