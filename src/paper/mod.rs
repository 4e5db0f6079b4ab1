//! Papers: definitions and claims, from a file or shipped with the crate.

pub(crate) mod apparatus;
pub(crate) mod assumptions;
pub(crate) mod file;
mod markup;

use std::collections::BTreeMap;
use std::fmt;
use std::io::Read;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use crate::error::{Error, Place, Result};
use crate::eval::formula::Formula;
use crate::graph::definitions::Definitions;
use crate::graph::lower::Setting;
use crate::limits;
use crate::syntax::latex::Latex;
use crate::syntax::parser;
use crate::syntax::tree::{Chain, Demand, Parsed, Statement};
use assumptions::{Assumption, Assumptions};

macro_rules! shipped {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../derivations/", $name, "/paper.toml")))),*] };
}

const SHIPPED: [(&str, &str); 10] = shipped![
    "lara-2014",
    "brouwer-1959",
    "deprit-1981",
    "kepler",
    "stability-edge",
    "lara-2020",
    "healy-2000",
    "libraries",
    "elliptic-motion",
    "ellipsoid"
];

/// The outcome of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// True, by exact algebra or by enclosures.
    Proved,
    /// False, at a certified witness.
    Refuted,
    /// Neither could be shown.
    Undecided,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Verdict::Proved => "proved",
            Verdict::Refuted => "refuted",
            Verdict::Undecided => "undecided",
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub(crate) id: String,
    pub(crate) statement: Arc<Parsed<Statement>>,
    pub(crate) assumptions: Assumptions,
    pub(crate) setting: Setting,
    pub(crate) expected: Verdict,
    pub(crate) note: Option<String>,
    /// The heading of the section that starts at this claim.
    pub(crate) section: Option<String>,
    /// The numbers of the equations that it checks.
    pub(crate) checks: Vec<String>,
    /// The positions of the earlier claims that it cites.
    pub(crate) uses: Vec<usize>,
    /// What it says, in words.
    pub(crate) title: Option<String>,
    /// Whether it is among the findings that head the document and end the list.
    pub(crate) is_highlight: bool,
    /// The position of the misprint that its refutation shows.
    pub(crate) misprint: Option<usize>,
}

impl Claim {
    /// Its own assumptions, if it has integers: without their ranges it would seem to say more than it does.
    pub(crate) fn ranges(&self) -> Vec<&Chain> {
        let own: Vec<&Chain> = assumptions::chains(&self.assumptions.own).collect();
        if own.iter().any(|chain| chain.demand == Demand::Integer) {
            own
        } else {
            Vec::new()
        }
    }

    /// A claim that has only assumptions of its `own`.
    pub(crate) fn new(
        id: &str,
        statement: Parsed<Statement>,
        own: Vec<Assumption>,
        definitions: &Definitions,
    ) -> Result<Claim> {
        statement
            .tree
            .expressions()
            .try_for_each(|side| definitions.check(side, &statement.place))?;
        assumptions::check(&own, definitions)?;
        let (setting, expected) = (Setting::Paper, Verdict::Proved);
        Ok(Claim {
            id: id.to_owned(),
            statement: Arc::new(statement),
            assumptions: Assumptions {
                shared: Arc::default(),
                own,
            },
            setting,
            expected,
            note: None,
            section: None,
            checks: Vec::new(),
            uses: Vec::new(),
            title: None,
            is_highlight: false,
            misprint: None,
        })
    }
}

#[derive(Debug)]
pub(crate) struct Content {
    /// What messages call the file.
    pub(crate) name: String,
    pub(crate) file: Place,
    pub(crate) title: String,
    pub(crate) source: Option<String>,
    pub(crate) summary: Option<String>,
    pub(crate) definitions: Arc<Definitions>,
    pub(crate) descriptions: BTreeMap<String, String>,
    pub(crate) latex: Latex,
    pub(crate) equations: Vec<file::Equation>,
    pub(crate) claims: Vec<Claim>,
    pub(crate) figures: Vec<file::Figure>,
    pub(crate) tables: Vec<file::Reference>,
    pub(crate) notation: Vec<apparatus::Notation>,
    pub(crate) sources: Vec<apparatus::Source>,
    pub(crate) misprints: Vec<apparatus::Misprint>,
    warnings: Vec<Error>,
}

/// A set of definitions, and of claims about them. It is cheap to clone.
///
/// ```
/// use apsidal::{Paper, Rounding};
/// let paper = Paper::parse("circle.toml", "format = 1\ndefine = ['area(r) = pi*r^2']")?;
/// assert_eq!(paper.formula("area(2)")?.eval(Rounding::Digits(5))?.to_string(), "12.566");
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Paper(pub(crate) Arc<Content>);

impl Paper {
    /// The built-in paper: M. Lara, "A polar variables view on the critical inclination problem" (2014).
    pub fn lara() -> Paper {
        // Not a LazyLock, which would be poisoned if the first reading were interrupted.
        static LARA: OnceLock<Paper> = OnceLock::new();
        let read = || Paper::shipped("lara-2014").expect("the tests read every shipped paper");
        LARA.get_or_init(read).clone()
    }

    /// The names of the papers that come with the crate.
    pub fn shipped_names() -> impl Iterator<Item = &'static str> {
        SHIPPED.iter().map(|paper| paper.0)
    }

    /// One of the papers that come with the crate.
    pub fn shipped(name: &str) -> Result<Paper> {
        let unknown = || {
            let help = format!(
                "the shipped papers are {}",
                Paper::shipped_names().collect::<Vec<_>>().join(", ")
            );
            Error::input(format!("`{name}` is neither a file nor a shipped paper"))
                .help(help)
                .suggest(name, Paper::shipped_names())
        };
        Paper::parse(
            name,
            SHIPPED
                .iter()
                .find(|paper| paper.0 == name)
                .ok_or_else(unknown)?
                .1,
        )
    }

    /// Reads a paper file, in UTF-8 or UTF-16.
    pub fn open(path: impl AsRef<Path>) -> Result<Paper> {
        let name = path.as_ref().display().to_string();
        let mut bytes = Vec::new();
        let read = std::fs::File::open(path)
            .and_then(crate::text::unicode)
            .and_then(|text| text.take(limits::PAPER_BYTES + 1).read_to_end(&mut bytes));
        read.map_err(|error| Error::io(format_args!("cannot read {name}"), &error))?;
        match std::str::from_utf8(&bytes) {
            Err(error) if bytes.len() as u64 <= limits::PAPER_BYTES => {
                let line = 1 + bytes[..error.valid_up_to()]
                    .iter()
                    .filter(|&&byte| byte == b'\n')
                    .count();
                Err(
                    Error::input(format!("{name}: line {line} is in an unknown code page"))
                        .help("save the file as UTF-8"),
                )
            }
            _ => Paper::parse(&name, &String::from_utf8_lossy(&bytes)),
        }
    }

    /// Reads a paper from the `text` of a file, which messages call `name`.
    pub fn parse(name: &str, text: &str) -> Result<Paper> {
        if text.len() as u64 > limits::PAPER_BYTES {
            return Err(Error::input(format!(
                "{name} is past the limit of {} MiB for a paper",
                limits::PAPER_BYTES >> 20
            )));
        }
        file::read(name, text).map(|content| Paper(Arc::new(content)))
    }

    /// The title, or else the name of the file.
    pub fn title(&self) -> &str {
        &self.0.title
    }

    /// What is amiss in the file but did not keep it from opening, each with its place.
    ///
    /// ```
    /// let paper = apsidal::Paper::parse("p.toml", "format = 1\nlatex.x = 'a_b_c'")?;
    /// assert!(paper.warnings()[0].to_string().contains("p.toml:2:12"));
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn warnings(&self) -> &[Error] {
        &self.0.warnings
    }

    /// Each function, as its call on its own parameters, with its description if it has one.
    pub fn functions(&self) -> impl Iterator<Item = (String, Option<&str>)> {
        let described = |(name, parameters): (&str, &[String])| {
            (
                format!("{name}({})", parameters.join(", ")),
                self.0.descriptions.get(name).map(String::as_str),
            )
        };
        self.0.definitions.functions().map(described)
    }

    /// A claim that is not the paper's own, and sees only its functions.
    pub(crate) fn outside_claim(&self, claim: &str, assumptions: &[&str]) -> Result<Claim> {
        let statement = parser::claim(Place::whole(None, claim))?;
        let assumptions = assumptions
            .iter()
            .map(|text| parser::assumptions(Place::whole(None, text)));
        let claim = Claim::new(
            "claim",
            statement,
            assumptions.collect::<Result<_>>()?,
            &self.0.definitions,
        )?;
        Ok(Claim {
            setting: Setting::Outside,
            ..claim
        })
    }

    /// Parses an expression that may call the paper's functions. It sees no abbreviations.
    pub fn formula(&self, text: &str) -> Result<Formula> {
        Formula::new(
            &self.0.definitions,
            Place::whole(None, text),
            Setting::Outside,
        )
    }
}
