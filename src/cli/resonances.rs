use apsidal::{Format, Resonances, Result, Status};

use super::options::{Digits, Setting};
use super::output::{Rows, account};

/// List every rational frequency ratio that has a real inclination
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  apsidal resonances sigma=0.1 --max-denominator 25
  apsidal resonances --body earth p=6378.1363 --max-denominator 309")]
pub struct Arguments {
    /// sigma=; or p=, or a= and e=, with --body or with J2= and alpha=
    #[arg(value_name = "NAME=VALUE")]
    words: Vec<String>,
    /// The largest denominator of k
    #[arg(long, value_name = "N", default_value_t = 25)]
    max_denominator: u64,
    #[command(flatten)]
    digits: Digits,
    #[command(flatten)]
    rows: Rows,
    #[command(flatten)]
    setting: Setting,
}

impl Arguments {
    pub fn run(self) -> Result<Status> {
        let words = self.setting.read(&self.words)?;
        words.at_most(0)?;
        let resonances = Resonances::new(&words.inputs, self.max_denominator)?;
        self.rows
            .write(Format::Csv, |layout, out| {
                resonances.write(self.digits.rounding(), layout, out)
            })
            .map(account)
    }
}
