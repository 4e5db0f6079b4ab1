//! The compiled part of the Python package. It hands text to the library and back; `apsidal/` gives that its types.

mod checks;
#[path = "../../src/cli/mod.rs"]
mod cli;
mod formulas;
mod setting;
mod sheets;
mod work;

/// apsidal's engine. The package around it is the interface.
#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::Write;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::checks::{Check, Sample, check_orbit};
    #[pymodule_export]
    use crate::formulas::{evaluate, series, verify};
    #[pymodule_export]
    use crate::setting::Paper;
    #[pymodule_export]
    use crate::sheets::{orbit, table};
    #[pymodule_export]
    use crate::work::{DomainError, Error, Undecided};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, and gives its exit code.
    #[pyfunction]
    fn main(words: Vec<OsString>) -> u8 {
        let code = crate::cli::main(words);
        // Rust flushes this only at the end of a program of its own.
        _ = std::io::stdout().flush();
        code
    }
}
