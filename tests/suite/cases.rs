//! The acceptance cases.

use std::process::Command;

use rayon::prelude::*;

use crate::support::{BINARY, Ran, read};

fn outcome(command: &str, input: &str) -> String {
    let mut apsidal = Command::new(BINARY);
    let Some(digits) = command.strip_prefix("eval ") else {
        let mut parts = input.split(';').map(str::trim);
        apsidal.args([
            "verify",
            "--format",
            "json",
            "--claim",
            parts.next().unwrap(),
        ]);
        let ran = Ran::of(apsidal.args(parts.flat_map(|assumption| ["--assume", assumption])));
        let verdict = ["proved", "refuted", "exit 2", "undecided"][ran.code as usize];
        assert!(
            ran.code == 2 || ran.json()["claims"][0]["verdict"] == verdict,
            "{ran:?}"
        );
        return verdict.to_owned();
    };
    let ran = Ran::of(apsidal.args(["eval", "--digits", digits, input]));
    if ran.code == 0 {
        ran.out.trim().to_owned()
    } else {
        format!("exit {}", ran.code)
    }
}

#[test]
fn every_case_comes_out_as_it_must() {
    let text = read("tests/data/cases.txt");
    let lines: Vec<&str> = text
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .collect();
    let fault = |line: &&str| {
        let [command, input, wanted] = line.split(" | ").collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let found = outcome(command, input);
        let value = |text: &str| text.parse::<apsidal::Number>().ok();
        let is_right = wanted.split('/').any(|option| {
            option == found || value(option).is_some_and(|x| Some(x) == value(&found))
        });
        (!is_right).then(|| format!("{line}: found {found}"))
    };
    let wrong: Vec<String> = lines.par_iter().filter_map(fault).collect();
    assert!(
        lines.len() > 400 && wrong.is_empty(),
        "{}",
        wrong.join("\n")
    );
}
