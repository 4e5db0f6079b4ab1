//! The commands that list what there is.

use apsidal::{Body, Format, Result, Status};
use clap::CommandFactory;

use super::options::open;
use super::output::{Rows, print};

/// List the functions of a paper
#[derive(clap::Args)]
#[command(after_help = "Example:\n  apsidal functions kepler")]
pub struct Functions {
    /// A paper file, or the name of a shipped one
    #[arg(default_value = "lara-2014")]
    paper: String,
}

impl Functions {
    pub fn run(self) -> Result<Status> {
        let described = |(call, description): (String, Option<&str>)| match description {
            Some(description) => {
                format!(
                    "{call}\n    {}\n",
                    description.replace('`', "").replace(char::is_control, " ")
                )
            }
            None => format!("{call}\n"),
        };
        print(
            open(&self.paper)?
                .functions()
                .map(described)
                .collect::<String>(),
            Status::Passed,
        )
    }
}

/// List the bodies that --body knows, in km and s, with their sources
#[derive(clap::Args)]
#[command(after_help = "\
The values were read from copies in public software (SGP4, GMAT, Orekit, brahe, Principia), not from
the original papers.

Example:
  apsidal bodies --format csv")]
pub struct Bodies {
    #[command(flatten)]
    rows: Rows,
}

impl Bodies {
    pub fn run(self) -> Result<Status> {
        self.rows
            .write(Format::Text, Body::write_all)
            .map(|()| Status::Passed)
    }
}

/// Print the completions for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  apsidal completions bash")]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self) -> Result<Status> {
        let mut script = Vec::new();
        clap_complete::generate(
            self.shell,
            &mut super::Arguments::command(),
            "apsidal",
            &mut script,
        );
        print(String::from_utf8_lossy(&script), Status::Passed)
    }
}
