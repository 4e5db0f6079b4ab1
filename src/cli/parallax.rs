use apsidal::{Format, Parallax, Result, Status};

use super::output::{Rows, watcher};

/// Derive the Hamiltonian after the elimination of the parallax, in exact rationals
#[derive(clap::Args)]
#[command(after_help = "\
A row n,a,b,m,c is the term c sigma^n e^a s^b cos(m g), with s = sin i. The Hamiltonian is Kepler's
plus (Theta/r)^2 times their sum.

Example:
  apsidal parallax --order 2")]
pub struct Arguments {
    /// The highest power of sigma
    #[arg(long, value_name = "N")]
    order: u32,
    #[command(flatten)]
    rows: Rows,
}

impl Arguments {
    pub fn run(self) -> Result<Status> {
        let parallax = Parallax::derive_watched(self.order, watcher())?;
        self.rows
            .write(Format::Csv, |layout, out| parallax.write(layout, out))
            .map(|()| Status::Passed)
    }
}
