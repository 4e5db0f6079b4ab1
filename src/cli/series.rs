use apsidal::{Format, Formula, Result, Series, Status};

use super::options::{Setting, trimmed};
use super::output::{Rows, tell};

/// Print the exact series of an expression
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  apsidal series eq21 --in sigma --order 5
  apsidal series eq19 --in sigma --order 1 --format csv
  apsidal series 'sqrt(1 + x^2)' --in x --at inf --order 3")]
pub struct Arguments {
    /// The expression, and then name=value for any symbols that are fixed
    #[arg(value_name = "EXPR", required = true, value_parser = trimmed::<String>)]
    words: Vec<String>,
    /// The variable; or several with commas, for a series in total degree
    #[arg(long = "in", value_name = "SYMBOL")]
    variable: String,
    /// The point about which to expand: a value, inf or -inf
    #[arg(long, value_name = "POINT", default_value = "0", allow_hyphen_values = true, value_parser = trimmed::<String>)]
    at: String,
    /// The highest power; at infinity, that of 1/x
    #[arg(long, value_name = "N", value_parser = trimmed::<i64>)]
    order: i64,
    /// An inequality that settles signs, or the side of the point; give it again for more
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
        let components = self.setting.read(&self.words)?.fixed()?.components();
        let expand =
            |part: &Formula| part.series_at(&self.variable, &self.at, self.order, &assumptions);
        let all: Vec<Series> = components.iter().map(expand).collect::<Result<_>>()?;
        let conditions: std::collections::BTreeSet<&String> =
            all.iter().flat_map(Series::conditions).collect();
        conditions
            .iter()
            .for_each(|condition| tell("note", format_args!("this holds where {condition}")));
        self.rows
            .write(Format::Text, |layout, out| {
                Series::write_all(&all, layout, out)
            })
            .map(|()| Status::Passed)
    }
}
