//! What ties a paper's claims to each other and to print: citations, misprints, notation and references.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;

use super::file::{Locator, Text};
use super::{Claim, Verdict};
use crate::error::{Error, Result};
use crate::limits;

/// The position of each claim, by its id.
type Positions = BTreeMap<String, usize>;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Notation {
    pub(crate) symbol: String,
    pub(crate) means: String,
}

/// An entry of the list of references.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Source {
    pub(crate) id: Text,
    pub(crate) text: String,
    pub(crate) link: Option<Text>,
}

/// One fault in the publication, however many refuted claims show it.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Misprint {
    pub(crate) about: String,
    shown_by: toml::Spanned<Vec<Text>>,
}

fn position(id: &Text, positions: &Positions, which: &str, at: Locator<'_>) -> Result<usize> {
    let name = id.get_ref();
    positions.get(name).copied().ok_or_else(|| {
        Error::input(format!("no {which} has the id `{name}`"))
            .suggest(name, positions.keys().map(String::as_str))
            .at(at(id))
    })
}

/// The positions of the claims that one `uses`. They are `earlier` ones, so no proof goes in a circle.
pub(super) fn cited(uses: &[Text], earlier: &Positions, at: Locator<'_>) -> Result<Vec<usize>> {
    if let Some(extra) = uses.get(limits::CITATIONS) {
        return Err(Error::input(format!(
            "a claim cites at most {} others",
            limits::CITATIONS
        ))
        .at(at(extra)));
    }
    uses.iter()
        .map(|id| position(id, earlier, "earlier claim", at))
        .collect()
}

/// Notes in each claim the misprint that it shows.
pub(super) fn mark_misprints(
    misprints: &[Misprint],
    claims: &mut [Claim],
    positions: &Positions,
    at: Locator<'_>,
) -> Result<()> {
    for (index, Misprint { shown_by, .. }) in misprints.iter().enumerate() {
        if shown_by.get_ref().is_empty() {
            let place = at(&Text::new(shown_by.span(), "[".to_owned()));
            return Err(Error::input("a misprint needs a claim that shows it").at(place));
        }
        for id in shown_by.get_ref() {
            let claim = &mut claims[position(id, positions, "claim", at)?];
            if claim.expected != Verdict::Refuted || claim.misprint.replace(index).is_some() {
                let message =
                    "a claim that shows a misprint has `expect = \"refuted\"`, and shows no other";
                return Err(Error::input(message).at(at(id)));
            }
        }
    }
    Ok(())
}

/// Checks that each reference has an id of its own, and a link that only leads to a page.
pub(super) fn check_sources(sources: &[Source], claims: &Positions, at: Locator<'_>) -> Result<()> {
    let mut ids = BTreeSet::new();
    for Source { id, link, .. } in sources {
        if claims.contains_key(id.get_ref()) || !ids.insert(id.get_ref()) {
            return Err(Error::input("another reference or a claim has this id").at(at(id)));
        }
        let leads_to_page = |link: &&Text| {
            let link = link.get_ref();
            ["https://", "http://"]
                .iter()
                .any(|scheme| link.starts_with(scheme))
                || !link.contains([':', '&'])
        };
        if let Some(link) = link.as_ref().filter(|link| !leads_to_page(link)) {
            return Err(Error::input(
                "a link starts with https:// or http://, or is the path of a file",
            )
            .at(at(link)));
        }
    }
    Ok(())
}
