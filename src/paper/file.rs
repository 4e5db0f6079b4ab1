//! The paper file, format 1: its keys, and the reading of them into a [`Content`].

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, Deserializer};
use toml_parser::lexer::TokenKind;

use super::apparatus::{self, Misprint, Notation, Source};
use super::assumptions::{self, Assumption};
use super::markup::{Markup, judge};
use super::{Claim, Content, Verdict};
use crate::error::{Error, Place, Result};
use crate::graph::definitions::Definitions;
use crate::limits;
use crate::syntax::latex::Latex;
use crate::syntax::lexer::symbol_name;
use crate::syntax::parser;

const FORMAT: i64 = 1;

pub(super) type Text = Spanned<String>;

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
    #[serde(default)]
    notation: Vec<Notation>,
    #[serde(default)]
    reference: Vec<Source>,
    #[serde(default)]
    misprint: Vec<Misprint>,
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
    #[serde(default)]
    uses: Vec<Text>,
    title: Option<String>,
    #[serde(default)]
    highlight: bool,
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

/// An error of TOML, in the words of the manual.
fn reworded(file: &Place, error: &toml::de::Error) -> Error {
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
}

/// Refuses a file that cannot be a paper, and whose tree would fill the memory before that was seen.
fn check_tables(file: &Place) -> Result<()> {
    let mut tables = 0usize;
    for token in toml_parser::Source::new(file.text()).lex() {
        let span = token.span().start()..token.span().end();
        match token.kind() {
            TokenKind::Dot | TokenKind::LeftCurlyBracket => tables += 1,
            // A curve is so short that a valid file can hold more than the limit of them.
            _ if file.text()[span.clone()].trim_matches(['"', '\'']) == "of" => {
                tables = tables.saturating_sub(1)
            }
            _ => {}
        }
        if tables > limits::PAPER_TABLES {
            let message = format!(
                "the file is past the limit of {} tables of TOML",
                limits::PAPER_TABLES
            );
            return Err(Error::input(message).at(file.with(span)));
        }
    }
    Ok(())
}

/// The keys of the file. Its format is looked at first, since a later one may have others.
fn keys(file: &Place, name: &str) -> Result<File> {
    check_tables(file)?;
    let reworded = |error| reworded(file, &error);
    let table = DeTable::parse(file.text()).map_err(reworded)?;
    let entry = table.get_ref().get_key_value("format");
    let head: DeTable<'_> = entry
        .map(|(key, value)| (key.clone(), value.clone()))
        .into_iter()
        .collect();
    let head = Deserializer::from(Spanned::new(table.span(), head));
    match Version::deserialize(head).map_err(reworded)?.format {
        Some(format) if *format.get_ref() == FORMAT => {
            File::deserialize(Deserializer::from(table)).map_err(reworded)
        }
        Some(format) => {
            let error = Error::input(format!(
                "this release reads format {FORMAT}, not format {}",
                format.get_ref()
            ));
            Err(error.at(file.with(format.span())))
        }
        None => Err(Error::input(format!("{name} does not say its format"))
            .help("make its first line `format = 1`")),
    }
}

/// Finds the place of a string of the file.
pub(super) type Locator<'a> = &'a dyn Fn(&Text) -> Place;

fn claims(keys: &File, definitions: &Definitions, at: Locator<'_>) -> Result<Vec<Claim>> {
    let assumed = |texts: &[Text]| -> Result<Vec<Assumption>> {
        texts
            .iter()
            .map(|text| assumptions::read(at(text)))
            .collect()
    };
    let shared: Arc<[Assumption]> = assumed(&keys.assume)?.into();
    // In format 1, assumptions that no claim makes may call anything.
    if !keys.claim.is_empty() {
        assumptions::check(&shared, definitions)?;
    }
    let numbers: BTreeSet<&String> = keys
        .equations
        .iter()
        .map(|equation| &equation.number)
        .collect();
    let mut ids = BTreeMap::new();
    let claim = |keys: &ClaimKeys| {
        let id = keys.id.get_ref();
        let uses = apparatus::cited(&keys.uses, &ids, at)?;
        if ids.insert(id.clone(), ids.len()).is_some() {
            return Err(Error::input(format!("two claims have the id `{id}`")).at(at(&keys.id)));
        }
        if let Some(unknown) = keys
            .checks
            .iter()
            .find(|number| !numbers.contains(number.get_ref()))
        {
            let message = format!(
                "equation {} is not in the list `equations`",
                unknown.get_ref()
            );
            return Err(Error::input(message).at(at(unknown)));
        }
        let own = assumed(&keys.assume)?;
        let mut claim = Claim::new(id, parser::claim(at(&keys.says))?, own, definitions)?;
        claim.assumptions.shared = Arc::clone(&shared);
        Ok(Claim {
            note: keys.note.clone(),
            uses,
            title: keys.title.clone(),
            is_highlight: keys.highlight,
            section: keys.section.clone(),
            expected: keys.expect.unwrap_or(Verdict::Proved),
            checks: keys
                .checks
                .iter()
                .map(|number| number.get_ref().clone())
                .collect(),
            ..claim
        })
    };
    let mut claims: Vec<Claim> = keys.claim.iter().map(claim).collect::<Result<_>>()?;
    apparatus::mark_misprints(&keys.misprint, &mut claims, &ids, at)?;
    apparatus::check_sources(&keys.reference, &ids, at)?;
    Ok(claims)
}

/// The printer with the paper's markup, and a warning for each entry that it cannot use.
fn latex(entries: &BTreeMap<Text, Text>, at: Locator<'_>) -> Result<(Latex, Vec<Error>)> {
    let (mut latex, mut warnings) = (Latex::default(), Vec::new());
    for (key, value) in entries {
        let name = symbol_name(key.get_ref())
            .ok_or_else(|| Error::input("this is not a name").at(at(key)))?;
        match judge(value.get_ref()) {
            Markup::Sound(markup) => _ = latex.names.insert(name, markup),
            Markup::Unsound(reason) => {
                let message = format!(
                    "this LaTeX is not used, and `{name}` is set in the usual way: {reason}"
                );
                warnings.push(Error::input(message).at(at(value)));
            }
            Markup::Foreign => {
                let help = "use letters, digits, Greek letters, ' _ ^ { } and commands such as \\mathcal, \\mathrm, \\dot and \\bar";
                return Err(Error::input("this is not LaTeX for one symbol")
                    .help(help)
                    .at(at(value)));
            }
        }
    }
    Ok((latex, warnings))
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
    let keys = keys(&file, name)?;
    let at = |text: &Text| locate(&file, name, text);
    let definitions = keys
        .define
        .iter()
        .map(|text| parser::definition(at(text)))
        .collect::<Result<_>>()?;
    let definitions = Definitions::new(definitions, &crate::theory::families::FAMILIES[..])?;
    let claims = claims(&keys, &definitions, &at)?;
    let mut files = BTreeSet::new();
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
    let (mut latex, warnings) = latex(&keys.latex, &at)?;
    latex.own = definitions.own_names();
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
        notation: keys.notation,
        sources: keys.reference,
        misprints: keys.misprint,
        warnings,
        file,
    })
}
