//! The `apsidal` command. It uses only the library's public API.

mod cli;

fn main() -> std::process::ExitCode {
    cli::main(std::env::args_os().skip(1).collect()).into()
}
