//! Runs the command in a folder of its own.

use std::path::{Path, PathBuf};
use std::process::Command;

use apsidal::Number;

pub const BINARY: &str = env!("CARGO_BIN_EXE_apsidal");

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn read(path: &str) -> String {
    std::fs::read_to_string(project(path)).unwrap()
}

pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(2014);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}

pub fn number(text: &str) -> Number {
    text.parse().unwrap()
}

#[derive(Debug)]
pub struct Ran {
    pub out: String,
    pub err: String,
    pub code: i32,
}

impl Ran {
    pub fn of(command: &mut Command) -> Ran {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Ran {
            out: text(&output.stdout),
            err: text(&output.stderr),
            code: output.status.code().unwrap_or(-1),
        }
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{self:?}"))
    }

    /// The cells of CSV, without the header.
    pub fn rows(&self) -> Vec<Vec<String>> {
        assert_eq!(self.code, 0, "{self:?}");
        self.out
            .lines()
            .skip(1)
            .map(|line| line.split(',').map(String::from).collect())
            .collect()
    }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Folder {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs a line of the shell, with `apsidal` on the path and the project's examples at hand.
    pub fn shell(&self, line: &str) -> Ran {
        _ = std::os::unix::fs::symlink(project("examples"), self.path("examples"));
        let path = format!(
            "{}:{}",
            Path::new(BINARY).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        Ran::of(
            Command::new("sh")
                .args(["-c", line])
                .current_dir(self.path(""))
                .env("PATH", path),
        )
    }

    pub fn run(&self, arguments: &str) -> Ran {
        self.shell(&format!("apsidal {arguments}"))
    }
}

pub fn run(arguments: &str) -> Ran {
    Folder::new().run(arguments)
}
