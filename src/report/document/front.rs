//! What stands around the claims: the findings, the method, the notation, the references and the appendix.

use std::collections::BTreeMap;

use super::markdown::{Markdown, claim_link, link, listed, sentence};
use super::pages::FRONT;
use super::{Page, Writer};
use crate::error::Result;
use crate::format::escape;
use crate::paper::{Content, Verdict};
use crate::verify::SecondOpinion;

const METHOD: &str = "Each claim is about all real values of its symbols at which its assumptions hold and its \
    sides are defined. An equality is proved by exact algebra over the rational numbers. An inequality is proved \
    from the signs of its factors, from monotonicity, or by interval enclosures on boxes that cover its region. A series \
    is expanded exactly, with the other symbols held fixed, so the constant of its O term may depend on them. A decimal \
    is proved by an enclosure that rounds to it. A refutation gives a point at which the claim fails. In a chain, each \
    link is decided on its own. The steps under a claim are those that the program took. Titles and notes come from the \
    paper file, and are no part of a proof.";

impl Writer<'_> {
    fn title(&self) -> String {
        format!(
            "A verification of “{}”",
            escape::markdown(&escape::line(&self.paper.title))
        )
    }

    pub(super) fn opening(&self) -> Result<Vec<String>> {
        let (paper, markdown) = (self.paper, &self.markdown);
        let source = paper.source.as_ref().map_or(String::new(), |source| {
            format!("The work verified: {}. ", markdown.prose(source))
        });
        let mut blocks = vec![
            format!("# {}", self.title()),
            format!(
                "{source}This document was written by apsidal {}, with `apsidal verify --out`, from a paper file that lists the claims.",
                env!("CARGO_PKG_VERSION")
            ),
            "## What was found".to_owned(),
            self.report.tally(),
        ];
        blocks.extend(
            paper
                .summary
                .iter()
                .flat_map(|summary| markdown.paragraphs(summary)),
        );
        blocks.extend(self.findings());
        if !paper.equations.is_empty() {
            blocks.push(self.equations()?);
        }
        blocks.extend(["## Method".to_owned(), METHOD.to_owned()]);
        if !paper.notation.is_empty() {
            let rows = paper.notation.iter().map(|entry| {
                format!(
                    "\n| {} | {} |",
                    markdown.cell(&entry.symbol),
                    markdown.cell(&entry.means)
                )
            });
            blocks.extend([
                "## Notation".to_owned(),
                format!(
                    "| Symbol | Meaning |\n|---|---|{}",
                    rows.collect::<String>()
                ),
            ]);
        }
        Ok(blocks)
    }

    /// The list of the highlights, the misprints, and every other claim that was not simply proved.
    fn findings(&self) -> Option<String> {
        let (markdown, misprints) = (&self.markdown, self.report.misprints());
        let mut items = Vec::new();
        for (position, outcome) in self.outcomes.iter().enumerate() {
            let (claim, link) = (&outcome.claim, Markdown::claim(position));
            let name = claim.title.as_ref().map_or_else(
                || escape::markdown(&escape::line(&claim.id)),
                |title| markdown.prose(title),
            );
            let is_listed = claim
                .misprint
                .is_some_and(|index| misprints.contains_key(&index));
            if claim.is_highlight {
                let says = markdown.inline(markdown.latex.statement(&claim.statement.tree));
                let ranges: Vec<String> = claim
                    .ranges()
                    .into_iter()
                    .map(|chain| markdown.inline(markdown.latex.chain(chain)))
                    .collect();
                let ranges = if ranges.is_empty() {
                    String::new()
                } else {
                    format!(" for {}", ranges.join(", "))
                };
                items.push(format!(
                    "- {name}: {says} is **{}**{ranges} ({link}).",
                    outcome.headline()
                ));
            } else if !is_listed
                && (outcome.verdict(), outcome.expected()) != (Verdict::Proved, Verdict::Proved)
            {
                items.push(format!("- {name}: **{}** ({link}).", outcome.headline()));
            }
        }
        for (&index, positions) in &misprints {
            let links: Vec<String> = positions
                .iter()
                .map(|&position| Markdown::claim(position))
                .collect();
            let about = markdown.prose(&sentence(&self.paper.misprints[index].about));
            items.push(format!(
                "- **A misprint.** {about} It is shown by the refutation of {}.",
                listed(&links)
            ));
        }
        (!items.is_empty()).then(|| items.join("\n"))
    }

    /// The table of the publication's equations, and the claims that check each.
    fn equations(&self) -> Result<String> {
        let mut checkers: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (position, outcome) in self.outcomes.iter().enumerate() {
            for number in &outcome.claim.checks {
                let claims = checkers.entry(number).or_default();
                claims.extend((claims.last() != Some(&position)).then_some(position));
            }
        }
        let link = |&position: &usize| match self.outcomes[position].verdict() {
            Verdict::Proved => claim_link("", position),
            verdict => format!("{} (**{verdict}**)", claim_link("", position)),
        };
        let mut table =
            "| Equation | What it gives | Checked by claims |\n|---|---|---|".to_owned();
        for equation in &self.paper.equations {
            let status = match checkers.get(&equation.number[..]) {
                Some(claims) => claims.iter().map(link).collect::<Vec<_>>().join(", "),
                None if equation.definition => "a definition".to_owned(),
                None => "**not checked**".to_owned(),
            };
            let [number, about] =
                [&equation.number, &equation.about].map(|text| self.markdown.cell(text));
            table += &format!("\n| {number} | {about} | {status} |");
            self.check_length(table.len())?;
        }
        Ok(table)
    }

    /// The list of the sections, if there are several pages.
    pub(super) fn contents(&self, pages: &[Page]) -> Vec<String> {
        if pages.len() == 1 {
            return Vec::new();
        }
        let mut items = Vec::new();
        for page in pages {
            let section = |position: usize| self.outcomes[position].claim.section.as_ref();
            let starts: Vec<usize> = page
                .claims
                .clone()
                .filter(|&position| position == page.claims.start || section(position).is_some())
                .collect();
            for (&start, &end) in starts
                .iter()
                .zip(starts[1..].iter().chain([&page.claims.end]))
            {
                let name = section(start).map_or(
                    if start == 0 {
                        "The claims"
                    } else {
                        "Continued"
                    }
                    .to_owned(),
                    |name| self.markdown.prose(name),
                );
                let place = if page.name == FRONT {
                    "below".to_owned()
                } else {
                    format!("in {}", link(&page.name, &page.name))
                };
                items.push(format!(
                    "- {name}: claims {} to {end}, {place}.",
                    claim_link("", start)
                ));
            }
        }
        vec!["## Contents".to_owned(), items.join("\n")]
    }

    /// The top of a further page, whose first claim is at `position`.
    pub(super) fn page_head(&self, heading: &str, position: usize) -> Vec<String> {
        let continued = if self.outcomes[position].claim.section.is_some() {
            ""
        } else {
            ", continued"
        };
        vec![
            format!("# {}{continued}", self.markdown.prose(heading)),
            format!(
                "This is part of [{}]({FRONT}), which gives the findings, the method and the notation.",
                self.title()
            ),
        ]
    }

    /// The figures, the tables and the references.
    pub(super) fn closing(&self) -> Result<Vec<String>> {
        let Content {
            figures,
            tables,
            sources,
            ..
        } = self.paper;
        let mut blocks = Vec::from_iter((!figures.is_empty()).then(|| "## Figures".to_owned()));
        for figure in figures {
            blocks.extend([
                format!("!{}", link(figure.id.get_ref(), &figure.file_name())),
                self.markdown.prose(&figure.caption),
            ]);
        }
        blocks.extend((!tables.is_empty()).then(|| "## Reference tables".to_owned()));
        for table in tables {
            let name = table.file_name();
            blocks.push(format!(
                "{}: {}",
                link(&name, &name),
                self.markdown.prose(&table.caption)
            ));
        }
        let entries = sources.iter().enumerate().map(|(index, source)| {
            let address = source.link.as_ref().map_or(String::new(), |target| {
                format!(
                    " {}",
                    link(&escape::line(target.get_ref()), target.get_ref())
                )
            });
            format!(
                "{}. {}{address}",
                index + 1,
                self.markdown.prose(&source.text)
            )
        });
        if !sources.is_empty() {
            blocks.extend([
                "## References".to_owned(),
                entries.collect::<Vec<_>>().join("\n"),
            ]);
        }
        self.check_length(blocks.iter().map(String::len).sum())?;
        Ok(blocks)
    }

    /// The points that show that no proof is vacuous, and the second opinion. They are text, which costs nothing.
    pub(super) fn appendix(&self) -> Vec<String> {
        let mut table =
            "| Claim | A point of its region | Second opinion |\n|--:|---|---|".to_owned();
        for (position, outcome) in self.outcomes.iter().enumerate() {
            let values = outcome
                .finding
                .example
                .iter()
                .map(|(name, value)| format!("{name} = {value}"));
            let point = values.collect::<Vec<_>>().join(", ");
            let point = match outcome.verdict() {
                Verdict::Proved if point.is_empty() => "none is needed".to_owned(),
                Verdict::Proved => escape::code(&point),
                verdict => verdict.to_string(),
            };
            let opinion = match outcome.second_opinion() {
                SecondOpinion::Confirmed => "agrees",
                SecondOpinion::NotCovered => "does not reach it",
                SecondOpinion::Disagreed => "**disagrees**",
            };
            table += &format!("\n| {} | {point} | {opinion} |", claim_link("", position));
        }
        let about = "A claim whose assumptions cannot be met would be true and say nothing. At the points below they are met and the \
            sides are defined; a series needs values only for the symbols that it holds fixed. The second opinion is a separate checker, \
            which shares no arithmetic with the prover.";
        vec![
            "## Appendix: no proof is vacuous".to_owned(),
            about.to_owned(),
            table,
        ]
    }
}
