//! The options that several commands share.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use apsidal::{Body, Error, ErrorKind, Formula, Inputs, Model, Paper, Result, Rounding, Work};
use clap::{Args, ValueEnum};

use super::output::{protect, tell};

/// Warnings about one paper that are shown in full.
const SHOWN_WARNINGS: usize = 10;

/// Parses a value, which may have been shielded by a space.
pub fn trimmed<T: FromStr>(text: &str) -> Result<T, T::Err> {
    text.trim_start().parse()
}

/// The `=` of a condition is inside the brackets of its `if`.
fn is_value(word: &str) -> bool {
    word.split_once('=')
        .is_some_and(|(name, _)| name.matches('(').count() <= name.matches(')').count())
}

pub fn bad(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Input, message)
}

/// The file of a paper, which may be named by its folder; or `None` if the name is that of a shipped one.
pub fn locate(name: &str) -> Option<PathBuf> {
    let path = Path::new(name);
    if path.is_dir() && Paper::shipped_names().all(|shipped| shipped != name) {
        return Some(path.join("paper.toml"));
    }
    ((path.exists() && !path.is_dir()) || name.contains(['.', '/', '\\'])).then(|| path.to_owned())
}

pub fn open(name: &str) -> Result<Paper> {
    let Some(file) = locate(name) else {
        return Paper::shipped(name);
    };
    protect(&file);
    let paper = Paper::open(file)?;
    for warning in paper.warnings().iter().take(SHOWN_WARNINGS) {
        tell("warning", warning);
    }
    if let more @ 1.. = paper.warnings().len().saturating_sub(SHOWN_WARNINGS) {
        tell("warning", format_args!("{name} has {more} more like these"));
    }
    Ok(paper)
}

#[derive(Args)]
pub struct Source {
    /// Take the functions from this paper: a file, or the name of a shipped one
    #[arg(long, value_name = "FILE", value_parser = trimmed::<String>)]
    pub paper: Option<String>,
    /// The work for each claim or value before it is undecided, in units of about a second
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    work: u32,
}

impl Source {
    pub fn paper(&self) -> Result<Paper> {
        self.paper
            .as_deref()
            .map_or_else(|| Ok(Paper::lara()), open)
    }

    pub fn work(&self) -> Work {
        Work::units(self.work)
    }
}

#[derive(Args)]
pub struct Setting {
    #[command(flatten)]
    source: Source,
    /// A body, which gives mu, alpha and J2; and with p=, or a= and e=, sigma. `apsidal bodies` lists them
    #[arg(long, value_name = "NAME")]
    body: Option<String>,
    /// Take the body's zonals J3, J4, ... too, up to this degree
    #[arg(long, value_name = "D", requires = "body")]
    degree: Option<u32>,
}

/// The words of a command line, sorted out.
pub struct Words {
    paper: Paper,
    work: Work,
    /// Those that are not `name=value`.
    pub plain: Vec<String>,
    pub inputs: Inputs,
}

impl Setting {
    /// Says what the field is, if a model for many zonals is left with the body's J2 alone.
    pub fn note_field(&self, model: Model, words: &[String]) {
        let is_zonal =
            |word: &String| word.starts_with('J') && !word.starts_with("J2=") && word.contains('=');
        let body = self.body.as_deref().and_then(|name| Body::named(name).ok());
        match body.filter(|_| self.degree.is_none() && !words.iter().any(is_zonal)) {
            Some(body)
                if body.zonals.is_empty() && matches!(model, Model::Zonal | Model::Brouwer) =>
            {
                tell(
                    "note",
                    format_args!(
                        "{} has no zonals beyond J2 in apsidal; give any as J3= J4= and so on",
                        body.name
                    ),
                )
            }
            Some(body) if model == Model::Zonal => tell(
                "note",
                format_args!(
                    "the field is J2 alone; --degree {} adds all the zonals of {}",
                    body.zonals.len() + 2,
                    body.name
                ),
            ),
            _ => {}
        }
    }

    /// Takes each word that has `=` outside any call, and is not a file, as `name=value`.
    pub fn read(&self, words: &[String]) -> Result<Words> {
        let (values, plain): (Vec<_>, Vec<_>) = words
            .iter()
            .cloned()
            .partition(|word| is_value(word) && !Path::new(word).is_file());
        let paper = self.source.paper()?;
        let inputs = Inputs::new(
            &paper,
            &values,
            self.body.as_deref().map(Body::named).transpose()?,
        )?;
        let inputs = self.degree.into_iter().try_fold(inputs, Inputs::degree)?;
        inputs
            .warning()
            .into_iter()
            .for_each(|warning| tell("warning", warning));
        Ok(Words {
            paper,
            work: self.source.work(),
            plain,
            inputs,
        })
    }
}

impl Words {
    pub fn formula(&self, text: &str) -> Result<Formula> {
        Ok(self.paper.formula(text)?.work(self.work))
    }

    pub fn formulas(&self) -> Result<Vec<Formula>> {
        self.plain.iter().map(|text| self.formula(text)).collect()
    }

    /// The one expression, with the values in it.
    pub fn fixed(&self) -> Result<Formula> {
        self.at_most(1)?;
        self.inputs.fix(
            &self.formula(
                self.plain
                    .first()
                    .ok_or_else(|| bad("there is no expression"))?,
            )?,
        )
    }

    /// Refuses more than `count` words that are not `name=value`.
    pub fn at_most(&self, count: usize) -> Result<()> {
        self.plain.get(count).map_or(Ok(()), |extra| {
            Err(bad(format!("`{extra}` is not expected here")).help(
                "write a value as name=value, with no spaces, and put quotes around an expression",
            ))
        })
    }
}

#[derive(Args)]
pub struct Digits {
    /// Significant digits [default: 20]
    #[arg(long, value_name = "N", conflicts_with = "decimals")]
    digits: Option<u32>,
    /// Places after the decimal point, in place of --digits
    #[arg(long, value_name = "N")]
    decimals: Option<u32>,
}

impl Digits {
    pub fn rounding(&self) -> Rounding {
        self.digits
            .map(Rounding::Digits)
            .or(self.decimals.map(Rounding::Decimals))
            .unwrap_or_default()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum TextOrJson {
    Text,
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ModelName {
    /// Deprit's radial intermediary, in closed form; its digits are certified
    Intermediary,
    /// The full J2 problem, integrated; its digits are estimated
    J2,
    /// The field of all the zonals given, integrated; its digits are estimated
    Zonal,
    /// The analytical solution in that field, to --order; its digits are estimated
    Brouwer,
}

impl ModelName {
    pub fn model(self, primed: bool) -> Result<Model> {
        match (self, primed) {
            (ModelName::Intermediary, false) => Ok(Model::Intermediary),
            (ModelName::Intermediary, true) => Ok(Model::Primed),
            (_, true) => Err(bad("--primed goes with --model intermediary")),
            (ModelName::J2, false) => Ok(Model::J2),
            (ModelName::Zonal, false) => Ok(Model::Zonal),
            (ModelName::Brouwer, false) => Ok(Model::Brouwer),
        }
    }
}

#[derive(Args)]
pub struct Theory {
    /// The order of the analytical theory, for --model brouwer and for mean elements [default: 1]
    #[arg(long, value_name = "N", requires = "orbital", help_heading = "Orbits")]
    order: Option<u32>,
    /// The start's a= e= i= raan= argp= M= are mean elements
    #[arg(long, requires = "model", help_heading = "Orbits")]
    mean: bool,
}

impl Theory {
    pub fn order(&self) -> u32 {
        self.order.unwrap_or(1)
    }

    /// The inputs, with these options. The theory may be `used` by more than a start in mean elements.
    pub fn applied(&self, inputs: &Inputs, used: bool) -> Result<Inputs> {
        if self.order.is_some() && !used && !self.mean {
            return Err(bad(
                "--order goes with --model brouwer, or with mean elements",
            ));
        }
        let inputs = inputs.clone().order(self.order());
        Ok(if self.mean { inputs.mean() } else { inputs })
    }
}
