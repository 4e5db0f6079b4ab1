//! Runs the library's work without the interpreter's lock, and turns its failures into exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use apsidal::ErrorKind;
use pyo3::create_exception;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

create_exception!(
    apsidal,
    Error,
    PyException,
    "Bad input, or a file that cannot be read."
);
create_exception!(
    apsidal,
    DomainError,
    Error,
    "The value certainly does not exist."
);
create_exception!(
    apsidal,
    Undecided,
    Error,
    "The work ran out before an answer was certain."
);

/// Advice on the command's `--flag` is advice on the keyword `flag=`.
fn in_keywords(advice: &str) -> String {
    let word = |word: &str| match word.strip_prefix("--") {
        Some(rest) if rest.starts_with(char::is_alphabetic) => {
            let (name, after) = rest.split_at(
                rest.find(|c: char| !c.is_alphabetic())
                    .unwrap_or(rest.len()),
            );
            format!("{name}={after}")
        }
        _ => word.to_owned(),
    };
    advice.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

fn exception(error: apsidal::Error) -> PyErr {
    let text = error.to_string();
    let text = text
        .rsplit_once("\nhelp: ")
        .map_or(text.clone(), |(cause, advice)| {
            format!("{cause}\nhelp: {}", in_keywords(advice))
        });
    match error.kind() {
        ErrorKind::Domain => DomainError::new_err(text),
        ErrorKind::Undecided => Undecided::new_err(text),
        _ => Error::new_err(text),
    }
}

/// The result of a `task`; or what a signal's handler raised meanwhile, as that of Ctrl-C does.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    task: impl FnOnce() -> apsidal::Result<T> + Send + 'static,
) -> PyResult<T> {
    let mut signal = Ok(());
    let is_wanted = || {
        signal = Python::attach(|py| py.check_signals());
        signal.is_ok()
    };
    let outcome =
        py.detach(|| catch_unwind(AssertUnwindSafe(|| apsidal::interruptible(task, is_wanted))));
    signal?;
    let fault = |panic: Box<dyn std::any::Any + Send>| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        Error::new_err(format!(
            "a fault in apsidal: {}",
            text.unwrap_or("it panicked")
        ))
    };
    outcome.map_err(fault)?.map_err(exception)
}
