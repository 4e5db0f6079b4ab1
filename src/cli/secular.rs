use apsidal::{Format, Result, Secular, Status};

use super::output::{Rows, watcher};

/// Derive the energy of the zonal problem in the mean actions, in exact rationals
#[derive(clap::Args)]
#[command(after_help = "\
The energy is -mu^2/(2 L^2) + mu^2 G/L^3 times the sum of sigma^order times each term. Here
sigma = J2 (alpha/p)^2, p = G^2/mu, eta = G/L and s = sin i. Each zonal beyond J2 is of order 2, and
enters as jk = Jk (alpha/p)^k/sigma^2.

Examples:
  apsidal secular --order 3
  apsidal secular --order 3 --degree 4 --format latex")]
pub struct Arguments {
    /// The highest power of sigma
    #[arg(long, value_name = "N")]
    order: u32,
    /// The highest zonal
    #[arg(long, value_name = "D", default_value_t = 2)]
    degree: u32,
    #[command(flatten)]
    rows: Rows,
}

impl Arguments {
    pub fn run(self) -> Result<Status> {
        let secular = Secular::derive_watched(self.order, self.degree, watcher())?;
        self.rows.write(Format::Text, |layout, out| {
            if self.rows.format().is_none_or(|format| format == "text") {
                writeln!(out, "{}\n", secular.legend().join("\n"))?;
            }
            secular.write(layout, out).map(|()| Status::Passed)
        })
    }
}
