use std::path::PathBuf;

use apsidal::{Plot, Result, Status};

use super::destination::{self, STANDARD_OUTPUT};
use super::options::{Setting, trimmed};
use super::output::{account, save};

/// Draw curves of expressions as SVG
#[derive(clap::Args)]
#[command(after_help = "\
The last range is the horizontal axis, or the angle. Each value of the other names is a curve.

Examples:
  apsidal plot ratio sigma=0.05,0.1 i=0..90 --out ratio.svg
  apsidal plot eq16 k=4/5 e=0.8 theta_0=0 'theta=0..10*pi:900' --polar --out rosette.svg")]
pub struct Arguments {
    /// The expressions, and then name=values for each of their symbols
    #[arg(value_name = "EXPR", required = true, value_parser = trimmed::<String>)]
    words: Vec<String>,
    /// Write to this file; - is standard output
    #[arg(long, value_name = "FILE.svg", default_value = STANDARD_OUTPUT, value_parser = destination::name())]
    out: PathBuf,
    /// Take the range as an angle in radians, and the values as radii
    #[arg(long)]
    polar: bool,
    /// Give the vertical axis a logarithmic scale; a range with :log gives the horizontal one
    #[arg(long, conflicts_with = "polar")]
    log_y: bool,
    /// The label of the horizontal axis
    #[arg(long, value_name = "TEXT", value_parser = trimmed::<String>)]
    x_label: Option<String>,
    /// The label of the vertical axis
    #[arg(long, value_name = "TEXT", value_parser = trimmed::<String>)]
    y_label: Option<String>,
    #[command(flatten)]
    setting: Setting,
}

impl Arguments {
    pub fn run(self) -> Result<Status> {
        let words = self.setting.read(&self.words)?;
        let (formulas, axes) = words.inputs.grid(&words.formulas()?)?;
        let plot = Plot::new(&formulas, &axes)?
            .polar(self.polar)
            .log_y(self.log_y)
            .labels(self.x_label.as_deref(), self.y_label.as_deref());
        let status = account(plot.tally());
        save(&[(self.out, plot.svg())]).map(|()| status)
    }
}
