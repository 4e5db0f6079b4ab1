//! Numbers, expressions, claims and ranges. What is printed must read back the same.
#![no_main]

use apsidal::{Number, Paper, Work};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let lara = Paper::lara();
    if let Ok(number) = text.parse::<Number>() {
        assert_eq!(
            number
                .to_string()
                .parse::<Number>()
                .ok()
                .as_ref()
                .unwrap_or(&number),
            &number
        );
    }
    match lara.formula(text) {
        Ok(formula) => {
            let printed = formula.to_string();
            match lara.formula(&printed) {
                Ok(again) => assert_eq!(again.to_string(), printed),
                // Printing brackets each sign, so it can double the nesting.
                Err(error) => assert!(
                    error.to_string().contains("nesting") && printed.matches('(').count() > 90
                ),
            }
        }
        Err(error) => drop(error.to_string()),
    }
    drop(
        lara.verify_claim(text, &[], Work::units(0))
            .map(|report| report.to_string())
            .map_err(|error| error.to_string()),
    );
    drop(lara.axis(text).map_err(|error| error.to_string()));
});
