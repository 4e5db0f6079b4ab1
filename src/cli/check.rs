use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use apsidal::{
    Check, ConversionCheck, Direction, Model, Number, OrbitCheck, Precision, Result, Status,
    Tolerance, Trial, Units,
};

use super::options::{ModelName, Setting, TextOrJson, Theory, Words, bad, trimmed};
use super::output::{failed, print, save};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Taken {
    F64,
    F32,
    Exact,
}

impl From<Taken> for Precision {
    fn from(taken: Taken) -> Precision {
        match taken {
            Taken::F64 => Precision::F64,
            Taken::F32 => Precision::F32,
            Taken::Exact => Precision::Exact,
        }
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Conversion {
    MeanToOsculating,
    OsculatingToMean,
}

/// Score another implementation, from a file of its results or by running it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  apsidal check inclination results.csv sigma=0.1 --ulps 8
  apsidal check eq21 --run 'python3 mine.py' sigma=0..0.1
  apsidal check --model j2 --body earth ephemeris.oem --fit --abs 0.001
  apsidal check --conversion mean-to-osculating --body earth --run 'python3 mine.py'")]
#[command(group = clap::ArgGroup::new("orbital").args(["model", "conversion"]))]
pub struct Arguments {
    /// The expression, a file or - for standard input, and name=value for constants or ranges
    #[arg(value_name = "EXPR FILE", required_unless_present = "conversion", value_parser = trimmed::<String>)]
    words: Vec<String>,
    /// Allow so many units in the last place [default: 4]
    #[arg(long, value_name = "N", help_heading = "Tolerance")]
    ulps: Option<Number>,
    /// Allow this relative error
    #[arg(long, value_name = "X", help_heading = "Tolerance")]
    rel: Option<Number>,
    /// Allow this absolute error (of an orbit's position, and the like share of its speed); a row passes if it meets any bound given
    #[arg(long, value_name = "X", help_heading = "Tolerance")]
    abs: Option<Number>,
    /// Hold each result to its own printed places
    #[arg(long, conflicts_with_all = ["ulps", "rel", "abs"], help_heading = "Tolerance")]
    printed: bool,
    /// Compare modulo this constant, such as 2*pi or 360
    #[arg(long, value_name = "X", help_heading = "Tolerance", value_parser = trimmed::<String>)]
    modulo: Option<String>,
    /// How the inputs are taken
    #[arg(long, value_enum, default_value = "f64", help_heading = "Files")]
    inputs: Taken,
    /// How the results are taken, and so what an ulp is [default: as the inputs; for ulps, f64 if those are exact]
    #[arg(long, value_enum, help_heading = "Files")]
    results: Option<Taken>,
    /// The column of results, or for a vector one for each component, with commas [default: the one named after the function, or the only one left]
    #[arg(long, value_name = "NAME", help_heading = "Files", value_parser = trimmed::<String>)]
    column: Option<String>,
    /// The names of all columns, for a file with no header
    #[arg(
        long,
        value_name = "A,B,C",
        value_delimiter = ',',
        help_heading = "Files"
    )]
    columns: Vec<String>,
    /// A shell command that reads a line of inputs for each point and prints a line of results for each
    #[arg(long, value_name = "COMMAND", conflicts_with_all = ["column", "columns", "model"], help_heading = "Programs")]
    run: Option<String>,
    /// How many points it is given [default: 1000]
    #[arg(long, value_name = "N", requires = "run", help_heading = "Programs")]
    points: Option<usize>,
    /// The seed for the points [default: 1]
    #[arg(long, value_name = "N", requires = "run", help_heading = "Programs")]
    seed: Option<u64>,
    /// Seconds that it may go without an answer [default: 10]
    #[arg(long, value_name = "S", requires = "run", value_parser = seconds, help_heading = "Programs")]
    timeout: Option<Duration>,
    /// Score an ephemeris (OEM, STK, GMAT, Horizons, CSV or JSON) against this model; there is then no expression
    #[arg(long, value_enum, conflicts_with_all = ["ulps", "printed", "modulo", "column", "results", "against"], help_heading = "Orbits")]
    model: Option<ModelName>,
    /// The intermediary without its corrections
    #[arg(long, requires = "model", help_heading = "Orbits")]
    primed: bool,
    /// Start the model from the state that fits the file best
    #[arg(long, requires = "model", help_heading = "Orbits")]
    fit: bool,
    /// The time of a start that you give, as the file writes times, or `first` [default: 0; for dates, first]
    #[arg(long, value_name = "TIME", requires = "model", value_parser = trimmed::<String>, help_heading = "Orbits")]
    epoch: Option<String>,
    /// The units of columns that state none, such as m,min or m,rad [default: km,s,deg]
    #[arg(
        long,
        value_name = "LIST",
        requires = "orbital",
        requires = "body",
        help_heading = "Orbits"
    )]
    units: Option<Units>,
    /// Score a conversion of elements, from a file or by --run; there is then no expression
    #[arg(long, value_enum, conflicts_with_all = ["ulps", "printed", "modulo", "column", "results", "plot", "mean"], help_heading = "Orbits")]
    conversion: Option<Conversion>,
    #[command(flatten)]
    theory: Theory,
    /// The format of the report
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
    /// Also draw the errors
    #[arg(long, value_name = "FILE.svg", value_parser = super::destination::name())]
    plot: Option<PathBuf>,
    /// The input to draw them against [default: the first]
    #[arg(long, value_name = "SYMBOL", requires = "plot")]
    against: Option<String>,
    #[command(flatten)]
    setting: Setting,
}

fn seconds(text: &str) -> Result<Duration> {
    let duration = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or_else(|| bad("it must be a positive number of seconds"))
}

/// The file that is the last plain word, at `position`, and what to call it.
fn source(words: &Words, position: usize) -> Result<(&str, Box<dyn Read>)> {
    words.at_most(position + 1)?;
    words
        .plain
        .get(position)
        .inspect(|name| super::output::protect(name));
    match words.plain.get(position).map(String::as_str) {
        None => Err(bad("there is nothing to check")
            .help("give the expression and then a file, - for standard input, or --run COMMAND")),
        Some("-") => Ok(("standard input", Box::new(std::io::stdin().lock()))),
        Some(name) => Ok((
            name,
            Box::new(
                std::fs::File::open(name)
                    .map_err(|error| failed("read", Path::new(name), &error))?,
            ),
        )),
    }
}

impl Arguments {
    fn tolerances(&self) -> impl Iterator<Item = Tolerance> {
        let bounds = [
            self.ulps.clone().map(Tolerance::Ulps),
            self.rel.clone().map(Tolerance::Relative),
            self.abs.clone().map(Tolerance::Absolute),
        ];
        bounds
            .into_iter()
            .flatten()
            .chain(self.printed.then_some(Tolerance::Printed))
    }

    fn finish(
        &self,
        [text, json]: [&dyn Fn() -> String; 2],
        svg: impl Fn() -> Result<String>,
        status: Status,
    ) -> Result<Status> {
        if let Some(path) = &self.plot {
            save(&[(path.clone(), svg()?)])?;
        }
        print(
            if self.format == TextOrJson::Json {
                json()
            } else {
                text()
            },
            status,
        )
    }

    /// The program of `--run`, and how it is run.
    fn program(&self, line: &str) -> (Command, Trial) {
        super::output::protect_named_in(line);
        let (mut trial, mut shell) = (
            Trial::default(),
            Command::new(if cfg!(windows) { "cmd" } else { "sh" }),
        );
        (trial.points, trial.seed) = (
            self.points.unwrap_or(trial.points),
            self.seed.unwrap_or(trial.seed),
        );
        trial.timeout = self.timeout.unwrap_or(trial.timeout);
        shell.args([if cfg!(windows) { "/C" } else { "-c" }, line]);
        (shell, trial)
    }

    fn ephemeris(&self, words: &Words, model: Model) -> Result<Status> {
        self.setting.note_field(model, &self.words);
        let inputs = self
            .theory
            .applied(&words.inputs, model == Model::Brouwer)?;
        let check = OrbitCheck::new(&inputs, model)
            .inputs(self.inputs.into())
            .units(self.units.unwrap_or_default());
        let mut check = self.tolerances().fold(check, OrbitCheck::tolerance);
        check = self
            .epoch
            .iter()
            .fold(check, |check, time| check.epoch(time));
        check = if self.fit { check.fit() } else { check };
        check = if self.columns.is_empty() {
            check
        } else {
            check.columns(&self.columns)
        };
        let report = source(words, 0).and_then(|(name, input)| check.file(name, input))?;
        self.finish(
            [&|| report.to_string(), &|| report.to_json()],
            || Ok(report.svg()),
            report.status(),
        )
    }

    fn conversion(&self, words: &Words, conversion: Conversion) -> Result<Status> {
        let direction = match conversion {
            Conversion::MeanToOsculating => Direction::ToOsculating,
            Conversion::OsculatingToMean => Direction::ToMean,
        };
        let check = ConversionCheck::new(&self.theory.applied(&words.inputs, true)?, direction)
            .units(self.units.unwrap_or_default());
        let check = self.tolerances().fold(check, ConversionCheck::tolerance);
        let check = if self.columns.is_empty() {
            check
        } else {
            check.columns(&self.columns)
        };
        let report = match &self.run {
            Some(line) => {
                words.at_most(0)?;
                let (shell, trial) = self.program(line);
                check.run(shell, trial)?
            }
            None => source(words, 0).and_then(|(name, input)| check.file(name, input))?,
        };
        self.finish(
            [&|| report.to_string(), &|| report.to_json()],
            || Err(bad("a conversion has no plot")),
            report.status(),
        )
    }

    pub fn run(self) -> Result<Status> {
        let words = self.setting.read(&self.words)?;
        if let Some(model) = self.model {
            return self.ephemeris(&words, model.model(self.primed)?);
        }
        if let Some(conversion) = self.conversion {
            return self.conversion(&words, conversion);
        }
        let formula = words.formula(
            words
                .plain
                .first()
                .ok_or_else(|| bad("there is no expression"))?,
        )?;
        let mut check = self.tolerances().fold(
            Check::new(&formula, &words.inputs)?.inputs(self.inputs.into()),
            Check::tolerance,
        );
        check = self
            .results
            .into_iter()
            .fold(check, |check, results| check.results(results.into()));
        check = self
            .column
            .iter()
            .fold(check, |check, name| check.column(name));
        check = if self.columns.is_empty() {
            check
        } else {
            check.columns(&self.columns)
        };
        if let Some(modulus) = &self.modulo {
            check = check.modulo(&words.formula(modulus)?)?;
        }
        let report = if let Some(line) = &self.run {
            words.at_most(1)?;
            let (shell, trial) = self.program(line);
            check.run(shell, trial)?
        } else {
            source(&words, 1).and_then(|(name, input)| check.file(name, input))?
        };
        self.finish(
            [&|| report.to_string(), &|| report.to_json()],
            || report.svg(self.against.as_deref()),
            report.status(),
        )
    }
}
