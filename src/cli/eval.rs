use apsidal::{Result, Status};

use super::options::{Digits, Setting, TextOrJson, trimmed};
use super::output::print;

/// Print the correctly rounded value of an expression
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  apsidal eval inclination k=4/5 sigma=0.1 --digits 50
  apsidal eval critical_inclination --body earth a=26554 e=0.72")]
pub struct Arguments {
    /// The expression, and then name=value for each of its symbols
    #[arg(value_name = "EXPR", required = true, value_parser = trimmed::<String>)]
    words: Vec<String>,
    #[command(flatten)]
    digits: Digits,
    /// The format of the value
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
    #[command(flatten)]
    setting: Setting,
}

impl Arguments {
    pub fn run(self) -> Result<Status> {
        let formula = self.setting.read(&self.words)?.fixed()?;
        let value = formula.eval(self.digits.rounding())?.to_string();
        match self.format {
            TextOrJson::Text => print(value, Status::Passed),
            TextOrJson::Json => print(
                serde_json::json!({ "formula": formula.to_string(), "value": value }),
                Status::Passed,
            ),
        }
    }
}
