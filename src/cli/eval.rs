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
        let values = formula
            .components()
            .into_iter()
            .map(|part| Ok(part.eval(self.digits.rounding())?.to_string()));
        let value = nested(values.collect::<Result<_>>()?, formula.shape());
        match self.format {
            TextOrJson::Text => print(
                value.to_string().replace('"', "").replace(',', ", "),
                Status::Passed,
            ),
            TextOrJson::Json => print(
                serde_json::json!({ "formula": formula.to_string(), "value": value }),
                Status::Passed,
            ),
        }
    }
}

/// A number, a list, or a list of rows.
fn nested(mut values: Vec<String>, shape: (usize, usize)) -> serde_json::Value {
    match shape {
        (1, 1) => values.pop().into(),
        (1, _) | (_, 1) => values.into(),
        (_, columns) => values.chunks(columns).collect(),
    }
}
