use apsidal::{Format, Result, Status};

use super::options::{Setting, trimmed};
use super::output::{Rows, tell};

/// Print the exact series of an expression about zero
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  apsidal series eq21 --in sigma --order 5
  apsidal series eq19 --in sigma --order 1 --format csv")]
pub struct Arguments {
    /// The expression, and then name=value for any symbols that are fixed
    #[arg(value_name = "EXPR", required = true, value_parser = trimmed::<String>)]
    words: Vec<String>,
    /// The variable
    #[arg(long = "in", value_name = "SYMBOL")]
    variable: String,
    /// The highest power
    #[arg(long, value_name = "N", value_parser = trimmed::<i64>)]
    order: i64,
    /// An inequality that settles signs, or the side of zero; give it again for more
    #[arg(long, value_name = "TEXT", value_parser = trimmed::<String>)]
    assume: Vec<String>,
    #[command(flatten)]
    rows: Rows,
    #[command(flatten)]
    setting: Setting,
}

impl Arguments {
    pub fn run(self) -> Result<Status> {
        let assumptions: Vec<&str> = self.assume.iter().map(String::as_str).collect();
        let series = self.setting.read(&self.words)?.fixed()?.series(
            &self.variable,
            self.order,
            &assumptions,
        )?;
        series
            .conditions()
            .iter()
            .for_each(|condition| tell("note", format_args!("this holds where {condition}")));
        self.rows
            .write(Format::Text, |layout, out| series.write(layout, out))
            .map(|()| Status::Passed)
    }
}
