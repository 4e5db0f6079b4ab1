use apsidal::{Format, Result, Rounding, Status, Table};

use super::options::{Digits, Setting, trimmed};
use super::output::{Rows, account};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Binary {
    F64,
    F32,
}

/// Tabulate expressions over a grid, with every digit correctly rounded
#[derive(clap::Args)]
#[command(after_help = "\
A value is a constant, a list a,b,c, a range first..last:count, or first..last:count:log.
The last name varies fastest.

Examples:
  apsidal table inclination k=0.76..1.07:32 sigma=0.05,0.1
  apsidal table eq21 sigma=1e-9..0.1:9:log --vectors f64 --hex")]
pub struct Arguments {
    /// The expressions, and then name=values for each of their symbols
    #[arg(value_name = "EXPR", required = true, value_parser = trimmed::<String>)]
    words: Vec<String>,
    #[command(flatten)]
    digits: Digits,
    /// Make test vectors: round the inputs to this binary format first, and the results to it
    #[arg(long, value_enum, value_name = "FORMAT", conflicts_with_all = ["digits", "decimals"])]
    vectors: Option<Binary>,
    /// Write test vectors in hexadecimal, not as the shortest decimals that read back
    #[arg(long, requires = "vectors")]
    hex: bool,
    /// Threads, which change no byte [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    rows: Rows,
    #[command(flatten)]
    setting: Setting,
}

impl Arguments {
    pub fn run(self) -> Result<Status> {
        let words = self.setting.read(&self.words)?;
        let (formulas, axes) = words.inputs.grid(&words.formulas()?)?;
        let rounding = match self.vectors {
            Some(Binary::F64) => Rounding::Binary64,
            Some(Binary::F32) => Rounding::Binary32,
            None => self.digits.rounding(),
        };
        let mut table = Table::new(formulas, axes)?.rounding(rounding).hex(self.hex);
        if let Some(threads) = self.threads {
            table = table.threads(threads.into());
        }
        let bar = self.rows.progress(table.rows());
        self.rows
            .write(Format::Csv, move |layout, out| {
                table.write(layout, out, |done| bar.set_position(done))
            })
            .map(account)
    }
}
