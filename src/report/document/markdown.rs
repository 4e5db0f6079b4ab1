//! Prose and mathematics in the Markdown that GitHub renders.
//!
//! Formulas and the targets of links stay between [marks](super::pages) until their page is known.

use std::collections::BTreeMap;

use super::pages::{FORMULA_BUDGET, Mark};
use crate::format::escape;
use crate::paper::Content;
use crate::syntax::latex::Latex;
use crate::syntax::layout::{Rows, width};
use crate::syntax::tree::Expr;
use crate::verify::Outcome;

/// The ems that fit across GitHub's 830 pixels, with a margin for the error of the estimate.
const LINE: f64 = 38.0;
/// A formula in a sentence cannot wrap, so a wider one is set as several.
const INLINE: f64 = 30.0;
/// A line this short is not left alone above the rest.
const STUB: f64 = 6.0;
/// The space between equations that stand side by side.
const GAP: f64 = 2.5;

pub(super) struct Markdown<'a> {
    pub(super) latex: &'a Latex,
    /// The link that `[[id]]` stands for in prose.
    links: BTreeMap<&'a str, String>,
}

/// Fills lines of a `room` in ems with pieces.
fn fill(pieces: impl IntoIterator<Item = String>, room: f64, lines: &mut Vec<(String, f64)>) {
    let start = lines.len();
    for piece in pieces {
        let (own, is_open) = (width(&piece), lines.len() > start);
        match lines.last_mut() {
            Some(line) if is_open && (line.1 + own <= room || line.1 < STUB) => {
                line.0.extend([" ", &piece]);
                line.1 += own;
            }
            _ => lines.push((piece, own)),
        }
    }
}

/// Text in which each web address and each DOI is a link.
fn linked(text: &str) -> String {
    let (mut written, mut done) = (String::new(), 0);
    let mut starts = text.match_indices(['h', '1']).map(|found| found.0);
    while let Some(start) = starts.find(|&start| {
        start >= done && !text[..start].ends_with(|c: char| c.is_alphanumeric() || c == '.')
    }) {
        let rest = &text[start..];
        let is_doi = rest.strip_prefix("10.").is_some_and(|rest| {
            let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
            digits >= 4
                && rest[digits..].starts_with('/')
                && rest[digits + 1..].starts_with(char::is_alphanumeric)
        });
        if !(is_doi || rest.starts_with("https://") || rest.starts_with("http://")) {
            continue;
        }
        let mut address = rest.split([' ', '"']).next().unwrap_or(rest);
        // The sentence keeps its punctuation, and the brackets that it opened.
        let mut unopened = address
            .matches(')')
            .count()
            .saturating_sub(address.matches('(').count());
        while address.ends_with(['.', ',', ';', ':', '!', '?', '>', '\'', ']'])
            || (address.ends_with(')') && unopened > 0)
        {
            unopened -= usize::from(address.ends_with(')'));
            address = &address[..address.len() - 1];
        }
        let target = if is_doi {
            format!(
                "https://doi.org/{}",
                address.replace('#', "%23").replace('?', "%3F")
            )
        } else {
            address.to_owned()
        };
        written += &escape::markdown(&text[done..start]);
        written += &link(address, &target);
        done = start + address.len();
    }
    written + &escape::markdown(&text[done..])
}

/// A link with some `text`, whose `target` can neither end it nor be read as markup.
pub(super) fn link(text: &str, target: &str) -> String {
    let encoded = target.chars().map(|c| match c {
        _ if c.is_ascii_control() || " <>()[]\\`\"|$*".contains(c) => {
            format!("%{:02X}", u32::from(c))
        }
        '&' if target.contains(';') => "&amp;".to_owned(),
        _ => c.to_string(),
    });
    format!(
        "[{}]({})",
        escape::markdown(text),
        encoded.collect::<String>()
    )
}

/// The number of the claim at a position, after a `lead`, as a link to it.
pub(super) fn claim_link(lead: &str, position: usize) -> String {
    format!(
        "[{lead}{}]({})",
        position + 1,
        Mark::Target.around(&position.to_string())
    )
}

impl<'a> Markdown<'a> {
    pub(super) fn new(paper: &'a Content, outcomes: &'a [Outcome]) -> Self {
        let claims = outcomes
            .iter()
            .enumerate()
            .map(|(position, outcome)| (outcome.id(), Self::claim(position)));
        let sources = paper.sources.iter().enumerate().map(|(index, source)| {
            let number = format!("[{}]", index + 1);
            let target = source
                .link
                .as_ref()
                .map(|target| link(&number, target.get_ref()));
            (
                &source.id.get_ref()[..],
                target.unwrap_or_else(|| escape::markdown(&number)),
            )
        });
        Markdown {
            latex: &paper.latex,
            links: claims.chain(sources).collect(),
        }
    }

    /// A link to the claim at a position.
    pub(super) fn claim(position: usize) -> String {
        claim_link("Claim ", position)
    }

    pub(super) fn inline(&self, rows: Rows) -> String {
        let mut parts = Vec::new();
        fill(rows.into_iter().flatten(), INLINE, &mut parts);
        let parts = parts.iter().enumerate().map(|(index, part)| {
            Mark::Inline.around(&format!("{}{}", if index > 0 { "{} " } else { "" }, part.0))
        });
        parts.collect::<Vec<_>>().join(" ")
    }

    pub(super) fn expr(&self, expr: &Expr) -> String {
        self.inline(vec![self.latex.pieces(expr)])
    }

    /// A displayed formula. If it is too wide, each side after the first starts a line.
    pub(super) fn display(&self, mut rows: Rows) -> String {
        let measure = |row: &[String]| row.iter().map(|piece| width(piece)).sum::<f64>();
        if rows.iter().map(|row| measure(row)).sum::<f64>() <= LINE {
            return Mark::Display.around(&rows.concat().join(" "));
        }
        if rows.len() == 2 && measure(&rows[0]) < LINE / 3.0 {
            let second = rows.remove(1);
            rows[0].extend(second);
        }
        let mut lines = Vec::new();
        for row in rows {
            let start = lines.len();
            fill(row, LINE - 2.0, &mut lines);
            lines
                .iter_mut()
                .skip(start + 1)
                .for_each(|line| line.0.insert_str(0, "\\qquad {} "));
        }
        // Lines that would pass the budget of one formula go on in another.
        let mut spent = 0;
        let displays = lines
            .iter()
            .fold(vec![Vec::new()], |mut displays, (line, _)| {
                let cost = line.matches('{').count();
                if spent + cost > FORMULA_BUDGET / 2 && spent > 0 {
                    displays.push(Vec::new());
                    spent = 0;
                }
                spent += cost;
                displays
                    .last_mut()
                    .into_iter()
                    .for_each(|display| display.push(&line[..]));
                displays
            });
        let aligned = |lines: &Vec<&str>| {
            Mark::Display.around(&format!(
                "\\begin{{aligned}}\n& {}\n\\end{{aligned}}",
                lines.join(" \\\\\n& ")
            ))
        };
        displays
            .iter()
            .map(aligned)
            .collect::<Vec<_>>()
            .join("\n\n")
    }

    pub(super) fn show(&self, expr: &Expr) -> String {
        self.display(vec![self.latex.pieces(expr)])
    }

    pub(super) fn equation(&self, left: &Expr, right: &Expr) -> String {
        self.display(self.latex.equation(left, right))
    }

    /// Equations, with short ones side by side.
    pub(super) fn equations(&self, equations: &[(Expr, &Expr)]) -> Vec<String> {
        let (mut blocks, mut short) = (Vec::new(), Vec::<String>::new());
        let flush = |short: &mut Vec<String>, blocks: &mut Vec<String>| {
            blocks.extend(
                (!short.is_empty()).then(|| Mark::Display.around(&short.join(", \\qquad "))),
            );
            short.clear();
        };
        for (left, right) in equations {
            let rows = self.latex.equation(left, right);
            let own: f64 = rows.iter().flatten().map(|piece| width(piece)).sum();
            if short.iter().map(|text| width(text) + GAP).sum::<f64>() + own + GAP > LINE {
                flush(&mut short, &mut blocks);
            }
            if own > LINE {
                blocks.push(self.display(rows));
            } else {
                short.push(rows.concat().join(" "));
            }
        }
        flush(&mut short, &mut blocks);
        blocks
    }

    /// One line of prose. What stands between backticks is typeset if it is mathematics, and is
    /// otherwise code; all else is text.
    pub(super) fn prose(&self, text: &str) -> String {
        let text = escape::line(text);
        let parts: Vec<&str> = text.split('`').collect();
        let written = parts
            .iter()
            .enumerate()
            .map(|(index, part)| match index % 2 {
                0 => self.words(part),
                _ if index + 1 == parts.len() => self.words(&format!("`{part}")),
                _ => self
                    .latex
                    .parsed(part)
                    .map_or_else(|| escape::code(part), |rows| self.inline(rows)),
            });
        written.collect()
    }

    /// Text, with a link for each `[[id]]` of a claim or a reference.
    fn words(&self, text: &str) -> String {
        let (mut written, mut done) = (String::new(), 0);
        for (start, _) in text.match_indices("[[") {
            let inside = &text[start + 2..];
            let id = inside
                .find(['[', ']'])
                .filter(|&end| inside[end..].starts_with("]]"))
                .map(|end| &inside[..end]);
            if let Some((id, link)) = id.and_then(|id| self.links.get_key_value(id)) {
                written.extend([&linked(&text[done..start]), link].map(String::as_str));
                done = start + id.len() + 4;
            }
        }
        // After an exclamation mark a link would be an image.
        (written + &linked(&text[done..])).replace("![", "\\![")
    }

    /// Prose in a cell of a table, where a bar would end the cell even inside code.
    pub(super) fn cell(&self, text: &str) -> String {
        self.prose(text).replace("\\|", "|").replace('|', "\\|")
    }

    /// Prose with an empty line between its paragraphs.
    pub(super) fn paragraphs(&self, text: &str) -> Vec<String> {
        text.split("\n\n")
            .filter(|paragraph| !paragraph.trim().is_empty())
            .map(|paragraph| self.prose(paragraph))
            .collect()
    }
}

/// `text` with a capital and a full stop.
pub(super) fn sentence(text: &str) -> String {
    let mut characters = text.chars();
    let capital = characters.next().into_iter().flat_map(char::to_uppercase);
    capital
        .chain(characters)
        .chain((!text.ends_with(['.', '?'])).then_some('.'))
        .collect()
}

/// As in "a, b and c".
pub(super) fn listed(items: &[String]) -> String {
    match items {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}
