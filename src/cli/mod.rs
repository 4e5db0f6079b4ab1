//! One file for each command: arguments in, report out, no mathematics.

mod check;
mod destination;
mod eval;
mod lists;
pub mod options;
mod orbit;
pub mod output;
mod parallax;
mod plot;
mod resonances;
mod secular;
mod series;
mod table;
mod verify;

use std::ffi::OsString;
use std::sync::OnceLock;

use apsidal::{ErrorKind, Result, Status};
use clap::{Parser, Subcommand};

/// Verifies the formulas of satellite theory: exact proofs, certified digits, reference tables.
#[derive(Parser)]
#[command(
    name = "apsidal",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  apsidal verify
  apsidal eval inclination k=4/5 sigma=0.1

Exit codes: 0 all is as expected; 1 a verdict is not the one expected, or a check failed;
2 bad input, or a value outside the domain; 3 nothing failed, but something is undecided."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Verify(verify::Arguments),
    Eval(eval::Arguments),
    Series(series::Arguments),
    Resonances(resonances::Arguments),
    Table(table::Arguments),
    Plot(plot::Arguments),
    Check(Box<check::Arguments>),
    Orbit(orbit::Arguments),
    Parallax(parallax::Arguments),
    Secular(secular::Arguments),
    Functions(lists::Functions),
    Bodies(lists::Bodies),
    Completions(lists::Completions),
}

/// Puts a space before an expression that starts with a minus sign, so that it is not taken for a flag.
fn shielded(argument: OsString) -> OsString {
    let is_flag = |text: &str| match text.strip_prefix("--") {
        Some(rest) => rest.split('=').next().is_some_and(|name| {
            name.len() != 1 && name.chars().all(|c| c.is_ascii_alphabetic() || c == '-')
        }),
        None => ["-", "-h", "-V"].contains(&text),
    };
    match argument.to_str() {
        Some(text) if text.starts_with('-') && !is_flag(text) => format!(" {text}").into(),
        _ => argument,
    }
}

fn run(command: Command) -> Result<Status> {
    match command {
        Command::Verify(arguments) => arguments.run(),
        Command::Eval(arguments) => arguments.run(),
        Command::Series(arguments) => arguments.run(),
        Command::Resonances(arguments) => arguments.run(),
        Command::Table(arguments) => arguments.run(),
        Command::Plot(arguments) => arguments.run(),
        Command::Check(arguments) => arguments.run(),
        Command::Orbit(arguments) => arguments.run(),
        Command::Parallax(arguments) => arguments.run(),
        Command::Secular(arguments) => arguments.run(),
        Command::Functions(arguments) => arguments.run(),
        Command::Bodies(arguments) => arguments.run(),
        Command::Completions(arguments) => arguments.run(),
    }
}

/// The arguments after the name of the command.
static WORDS: OnceLock<Vec<OsString>> = OnceLock::new();

/// Runs the command, once for a process, and gives its exit code.
pub fn main(words: Vec<OsString>) -> u8 {
    let words = WORDS.get_or_init(|| words).iter().cloned().map(shielded);
    match run(Arguments::parse_from(["apsidal".into()].into_iter().chain(words)).command) {
        Ok(Status::Passed) => 0,
        Ok(Status::Failed) => 1,
        Ok(Status::Undecided) => 3,
        // The reader has all that it wants.
        Err(error) if error.kind() == ErrorKind::Io(std::io::ErrorKind::BrokenPipe) => 0,
        Err(error) => {
            let undecided = error.kind() == ErrorKind::Undecided;
            output::tell(if undecided { "undecided" } else { "error" }, &error);
            if undecided { 3 } else { 2 }
        }
    }
}
