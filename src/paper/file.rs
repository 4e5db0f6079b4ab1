//! The paper file, format 1: its keys, and the reading of them into a [`Content`].

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

use super::{Claim, Content, Verdict};
use crate::error::{Error, Place, Result};
use crate::graph::definitions::Definitions;
use crate::syntax::latex::Latex;
use crate::syntax::lexer::{GREEK, symbol_name};
use crate::syntax::parser;
use crate::syntax::tree::{Chain, Parsed};

const FORMAT: i64 = 1;

type Text = Spanned<String>;

#[derive(Deserialize)]
struct Version {
    format: Option<Spanned<i64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: Option<i64>,
    title: Option<String>,
    source: Option<String>,
    summary: Option<String>,
    #[serde(default)]
    assume: Vec<Text>,
    #[serde(default)]
    define: Vec<Text>,
    #[serde(default)]
    describe: BTreeMap<Text, String>,
    #[serde(default)]
    latex: BTreeMap<Text, Text>,
    #[serde(default)]
    equations: Vec<Equation>,
    #[serde(default)]
    claim: Vec<ClaimKeys>,
    #[serde(default)]
    figure: Vec<Figure>,
    #[serde(default)]
    table: Vec<Reference>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ClaimKeys {
    id: Text,
    says: Text,
    #[serde(default)]
    assume: Vec<Text>,
    note: Option<String>,
    expect: Option<Verdict>,
    section: Option<String>,
    #[serde(default)]
    checks: Vec<Text>,
}

/// A numbered equation of the publication.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Equation {
    pub(crate) number: String,
    pub(crate) about: String,
    #[serde(default)]
    pub(crate) definition: bool,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Figure {
    pub(crate) id: Text,
    pub(crate) caption: String,
    pub(crate) over: Vec<Text>,
    pub(crate) curves: Vec<Curve>,
    #[serde(default)]
    pub(crate) marks: Vec<Mark>,
    #[serde(default)]
    pub(crate) polar: bool,
    #[serde(default)]
    pub(crate) panels: bool,
    pub(crate) x_label: Option<String>,
    pub(crate) y_label: Option<String>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Curve {
    pub(crate) of: Text,
    pub(crate) label: Option<String>,
    /// In place of the figure's.
    pub(crate) over: Option<Vec<Text>>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Mark {
    pub(crate) x: Text,
    pub(crate) y: Text,
    pub(crate) label: String,
}

/// A reference table that is written beside the document.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Reference {
    pub(crate) id: Text,
    pub(crate) caption: String,
    pub(crate) columns: Vec<Text>,
    pub(crate) over: Vec<Text>,
    pub(crate) digits: Option<u32>,
}

/// Where the content of a TOML string is. One with escapes is shown on its own, under its line number.
pub(crate) fn locate(file: &Place, name: &str, text: &Text) -> Place {
    let quoted = file.with(text.span());
    match quoted.text().find(text.get_ref().as_str()) {
        Some(offset) => {
            file.with(text.span().start + offset..text.span().start + offset + text.get_ref().len())
        }
        None => Place::whole(
            Some(&format!(
                "the string at {name}:{}, line and column",
                quoted.line()
            )),
            text.get_ref(),
        ),
    }
}

fn deserialize<T: DeserializeOwned>(file: &Place) -> Result<T> {
    toml::from_str(file.text()).map_err(|error| {
        let message = error
            .message()
            .trim()
            .replace("field", "key")
            .replace("variant", "value");
        let quoted: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
        let found = match (
            message.starts_with("unknown"),
            message.split_once(", expected "),
        ) {
            (true, Some((unknown, known))) => Error::input(unknown)
                .help(format!("expected {known}"))
                .suggest(quoted[0], quoted[1..].iter().copied()),
            _ if message.contains("expected a sequence") => {
                Error::input(&message).help("a list goes in brackets, as in [\"x > 0\"]")
            }
            _ => Error::input(&message),
        };
        let span = error
            .span()
            .filter(|span| file.text().get(span.clone()).is_some());
        found.at(file.with(span.unwrap_or(0..0)))
    })
}

/// Reads a paper from `text`, which errors call `name`.
pub(super) fn read(name: &str, text: &str) -> Result<Content> {
    let file = Place::whole(
        Some(name),
        &text
            .trim_start_matches('\u{feff}')
            .replace("\r\n", "\n")
            .replace('\r', "\n"),
    );
    match deserialize::<Version>(&file)?.format {
        Some(format) if *format.get_ref() == FORMAT => {}
        Some(format) => {
            let error = Error::input(format!(
                "this release reads format {FORMAT}, not format {}",
                format.get_ref()
            ));
            return Err(error.at(file.with(format.span())));
        }
        None => {
            return Err(Error::input(format!("{name} does not say its format"))
                .help("make its first line `format = 1`"));
        }
    }
    let keys: File = deserialize(&file)?;
    let at = |text: &Text| locate(&file, name, text);
    let definitions = keys
        .define
        .iter()
        .map(|text| parser::definition(at(text)))
        .collect::<Result<_>>()?;
    let definitions = Definitions::new(definitions, &crate::parallax::FAMILIES[..])?;
    let conditions = |texts: &[Text]| {
        texts
            .iter()
            .map(|text| parser::assumptions(at(text)))
            .collect::<Result<Vec<Parsed<Vec<Chain>>>>>()
    };
    let shared = conditions(&keys.assume)?;
    let mut claims: Vec<Claim> = Vec::new();
    let mut ids = std::collections::BTreeSet::new();
    for claim in &keys.claim {
        if !ids.insert(claim.id.get_ref()) {
            return Err(
                Error::input(format!("two claims have the id `{}`", claim.id.get_ref()))
                    .at(at(&claim.id)),
            );
        }
        if let Some(unknown) = claim.checks.iter().find(|number| {
            keys.equations
                .iter()
                .all(|equation| equation.number != *number.get_ref())
        }) {
            return Err(Error::input(format!(
                "equation {} is not in the list `equations`",
                unknown.get_ref()
            ))
            .at(at(unknown)));
        }
        let assumptions = shared
            .iter()
            .cloned()
            .chain(conditions(&claim.assume)?)
            .collect();
        claims.push(Claim {
            note: claim.note.clone(),
            section: claim.section.clone(),
            expected: claim.expect.unwrap_or(Verdict::Proved),
            checks: claim
                .checks
                .iter()
                .map(|number| number.get_ref().clone())
                .collect(),
            ..Claim::new(
                claim.id.get_ref(),
                parser::claim(at(&claim.says))?,
                assumptions,
                &definitions,
            )?
        });
    }
    let mut files = std::collections::BTreeSet::new();
    for id in keys
        .figure
        .iter()
        .map(|figure| &figure.id)
        .chain(keys.table.iter().map(|table| &table.id))
    {
        let plain = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
        if id.get_ref().is_empty()
            || !id.get_ref().chars().all(plain)
            || !files.insert(id.get_ref().to_lowercase())
        {
            return Err(Error::input(
                "this id names a file, so it must be unique and made of letters, digits, `-` and `_`",
            )
            .at(at(id)));
        }
    }
    let mut descriptions = BTreeMap::new();
    for (key, description) in &keys.describe {
        let known = symbol_name(key.get_ref()).filter(|name| definitions.get(name).is_some());
        let unknown = || {
            Error::input(format!("`{}` is described but not defined", key.get_ref())).at(at(key))
        };
        descriptions.insert(known.ok_or_else(unknown)?, description.clone());
    }
    let mut latex = Latex::default();
    for (key, value) in &keys.latex {
        let name = symbol_name(key.get_ref())
            .ok_or_else(|| Error::input("this is not a name").at(at(key)))?;
        if !is_symbol_markup(value.get_ref()) {
            let help = "use letters, digits, Greek letters, ' _ ^ { } and commands such as \\mathcal, \\mathrm, \\dot and \\bar";
            return Err(Error::input("this is not LaTeX for one symbol")
                .help(help)
                .at(at(value)));
        }
        latex.names.insert(name, value.get_ref().clone());
    }
    Ok(Content {
        title: keys.title.unwrap_or_else(|| name.to_owned()),
        name: name.to_owned(),
        source: keys.source,
        summary: keys.summary,
        definitions: Arc::new(definitions),
        descriptions,
        latex,
        equations: keys.equations,
        claims,
        figures: keys.figure,
        tables: keys.table,
        file,
    })
}

/// Whether `markup` has only harmless commands and balanced braces, and so cannot leave its formula.
fn is_symbol_markup(markup: &str) -> bool {
    const COMMANDS: &str = "mathcal mathrm mathbf mathit mathsf dot ddot bar hat tilde overline ell prime star \
                            oplus odot varphi varepsilon vartheta varrho infty";
    let known = |command: &str| {
        COMMANDS
            .split(' ')
            .chain(GREEK.iter().map(|entry| entry.1))
            .any(|known| known == command)
    };
    let command = |rest: &str| {
        known(
            rest.split(|c: char| !c.is_ascii_alphabetic())
                .next()
                .unwrap_or(""),
        )
    };
    let depth = markup.chars().try_fold(0u32, |depth, c| match c {
        '{' => Some(depth + 1),
        '}' => depth.checked_sub(1),
        _ => (c.is_ascii_alphanumeric() || "\\_^'*+-,() ".contains(c)).then_some(depth),
    });
    depth == Some(0) && markup.split('\\').skip(1).all(command)
}
