//! The derivation document: what was found, and the steps that the prover took to each verdict.

use std::collections::BTreeMap;

use super::markdown::Markdown;
use crate::error::{Error, Result};
use crate::format::escape;
use crate::limits;
use crate::paper::assumptions::{Assumption, chains};
use crate::paper::{Claim, Content, Verdict};
use crate::prove::ProofStep;
use crate::syntax::tree::{Definition, Expr};
use crate::verify::{Outcome, Report};

impl Report {
    /// The files of the derivation document, each with its name: `derivation.md`, and the paper's
    /// figures and tables. They have the same bytes on every run.
    ///
    /// The figures and tables share the limit of work that one claim has. Past it they are refused.
    ///
    /// ```
    /// use apsidal::{Paper, Work};
    /// let files = Paper::shipped("deprit-1981")?.verify(Work::default())?.document()?;
    /// assert_eq!(files[0].0, "derivation.md");
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn document(&self) -> Result<Vec<(String, String)>> {
        let whole = !self.is_one_claim();
        let attachments = if whole {
            self.paper.attachments(self.work)?
        } else {
            Vec::new()
        };
        let claims: Vec<Claim> = self
            .outcomes()
            .iter()
            .map(|outcome| outcome.claim.clone())
            .collect();
        let report = self.paper.decide(&claims, self.work, true)?;
        let paper = &*self.paper.0;
        let mut writer = Writer {
            paper,
            markdown: Markdown(&paper.latex),
            blocks: Vec::new(),
            text: String::new(),
            defined: vec![false; paper.definitions.all.len()],
        };
        if whole {
            writer.opening(&report)?;
        }
        let shared = writer.shared_assumptions(&report);
        for (index, outcome) in report.outcomes().iter().enumerate() {
            writer.claim(index, outcome, shared.as_deref());
            writer.flush()?;
        }
        if whole {
            writer.attachments();
            writer.flush()?;
        }
        let text = ("derivation.md".to_owned(), writer.text);
        Ok(std::iter::once(text).chain(attachments).collect())
    }
}

struct Writer<'a> {
    paper: &'a Content,
    markdown: Markdown<'a>,
    /// Paragraphs, headings and formulas that are yet to join the text.
    blocks: Vec<String>,
    text: String,
    /// Which definitions have been written.
    defined: Vec<bool>,
}

/// Refuses a document that has grown to so many `bytes`, if they are too many.
fn check_length(paper: &Content, bytes: usize) -> Result<()> {
    if bytes > limits::DOCUMENT_BYTES {
        let (name, limit) = (&paper.name, limits::DOCUMENT_BYTES >> 20);
        let message = format!("the document of {name} is past the limit of {limit} MiB");
        return Err(Error::input(message).help("split the paper, or verify it without --out"));
    }
    Ok(())
}

/// A link to the heading of a claim, by the rule with which GitHub makes anchors.
fn link(index: usize, outcome: &Outcome) -> String {
    let id = escape::line(outcome.id());
    let anchor: String = id
        .to_lowercase()
        .replace(' ', "-")
        .chars()
        .filter(|&c| c.is_alphanumeric() || c == '-' || c == '_')
        .collect();
    format!("[{}](#{}-{anchor})", escape::markdown(&id), index + 1)
}

fn sentence(text: &str) -> String {
    let mut characters = text.chars();
    characters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(characters)
        .chain(['.'])
        .collect()
}

impl Writer<'_> {
    /// Adds the blocks to the text.
    fn flush(&mut self) -> Result<()> {
        for block in self.blocks.drain(..) {
            let gap = if self.text.is_empty() { "" } else { "\n" };
            self.text.extend([gap, &block, "\n"]);
        }
        check_length(self.paper, self.text.len())
    }

    fn opening(&mut self, report: &Report) -> Result<()> {
        let (paper, markdown) = (self.paper, &self.markdown);
        let mut blocks = vec![format!(
            "# {}",
            escape::markdown(&escape::line(&paper.title))
        )];
        let source = paper.source.as_ref().map_or(String::new(), |source| {
            format!("{}. ", markdown.prose(source))
        });
        blocks.push(format!(
            "{source}This document is written by `apsidal verify --out` from the paper file."
        ));
        blocks.extend(["## What was found".to_owned(), report.tally()]);
        let outcomes = || report.outcomes().iter().enumerate();
        let notable = outcomes().filter(|(_, outcome)| {
            outcome.verdict() != Verdict::Proved || outcome.expected() != Verdict::Proved
        });
        let notable: Vec<String> = notable
            .map(|(index, outcome)| format!("- {}: {}.", link(index, outcome), outcome.headline()))
            .collect();
        blocks.extend((!notable.is_empty()).then(|| notable.join("\n")));
        blocks.extend(
            paper
                .summary
                .iter()
                .flat_map(|summary| markdown.paragraphs(summary)),
        );
        if !paper.equations.is_empty() {
            blocks.push(self.equations(report)?);
        }
        if report.outcomes()[0].claim.section.is_none() {
            blocks.push("## The claims".to_owned());
        }
        self.blocks.extend(blocks);
        Ok(())
    }

    /// The table of the publication's equations, and the claims that check each.
    fn equations(&self, report: &Report) -> Result<String> {
        let mut checkers: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        let mut links = Vec::new();
        for (index, outcome) in report.outcomes().iter().enumerate() {
            links.push(match outcome.verdict() {
                Verdict::Proved => link(index, outcome),
                verdict => format!("{} (**{verdict}**)", link(index, outcome)),
            });
            for number in &outcome.claim.checks {
                let claims = checkers.entry(number).or_default();
                claims.extend((claims.last() != Some(&index)).then_some(index));
            }
        }
        let mut table = "| Equation | What it gives | Checked by |\n|---|---|---|".to_owned();
        for equation in &self.paper.equations {
            let status = match checkers.get(&equation.number[..]) {
                Some(claims) => {
                    let links: Vec<&str> = claims.iter().map(|&index| &links[index][..]).collect();
                    links.join(", ")
                }
                None if equation.definition => "a definition".to_owned(),
                None => "**not checked**".to_owned(),
            };
            let [number, about] =
                [&equation.number, &equation.about].map(|text| self.markdown.cell(text));
            table += &format!("\n| {number} | {about} | {status} |");
            check_length(self.paper, table.len())?;
        }
        Ok(table)
    }

    /// Assumptions as a list in a sentence, if there are any.
    fn listed(&self, assumptions: &[Assumption]) -> Option<String> {
        let typeset: Vec<String> = chains(assumptions)
            .map(|chain| self.markdown.inline(&self.markdown.0.chain(chain)))
            .collect();
        (!typeset.is_empty()).then(|| typeset.join(", "))
    }

    /// How each claim states the paper's assumptions. If they are long, they are written once, here.
    fn shared_assumptions(&mut self, report: &Report) -> Option<String> {
        let listed = self.listed(report.shared_assumptions())?;
        if report.repeats_assumptions() {
            return Some(listed);
        }
        self.blocks
            .push(format!("**The paper's assumptions** are {listed}."));
        Some("the paper's assumptions".to_owned())
    }

    /// Shows the figures, and links to the tables.
    fn attachments(&mut self) {
        let Content {
            figures, tables, ..
        } = self.paper;
        self.blocks
            .extend((!figures.is_empty()).then(|| "## Figures".to_owned()));
        for figure in figures {
            let id = escape::markdown(figure.id.get_ref());
            self.blocks.extend([
                format!("![{id}]({})", figure.file_name()),
                self.markdown.prose(&figure.caption),
            ]);
        }
        self.blocks
            .extend((!tables.is_empty()).then(|| "## Reference tables".to_owned()));
        for table in tables {
            let name = table.file_name();
            self.blocks.push(format!(
                "[{}]({name}): {}",
                escape::markdown(&name),
                self.markdown.prose(&table.caption)
            ));
        }
    }

    /// Writes the definitions at these positions that are new, each after those that it uses.
    fn define(&mut self, positions: Vec<usize>) {
        for position in positions {
            if std::mem::replace(&mut self.defined[position], true) {
                continue;
            }
            let definition @ Definition {
                name,
                parameters,
                body,
                conditions,
            } = &self.paper.definitions.all[position].tree;
            let used = self.paper.definitions.used(
                definition.expressions(),
                parameters.as_deref().unwrap_or_default(),
            );
            limits::deeper(|| self.define(used));
            let head = parameters.as_ref().map_or_else(
                || Expr::name(name),
                |names| Expr::call(name, names.iter().map(|name| Expr::name(name)).collect()),
            );
            if let Some(description) = self.paper.descriptions.get(name) {
                self.blocks.push(format!(
                    "{} is {}:",
                    self.markdown.expr(&Expr::name(name)),
                    self.markdown.prose(description)
                ));
            }
            self.blocks.push(self.markdown.equation(&head, body));
            let conditions: Vec<String> = conditions
                .iter()
                .map(|chain| self.markdown.inline(&self.markdown.0.chain(chain)))
                .collect();
            self.blocks.extend(
                (!conditions.is_empty()).then(|| format!("where {}.", conditions.join(", "))),
            );
        }
    }

    /// Writes a claim, which states the paper's assumptions as `shared`.
    fn claim(&mut self, index: usize, outcome: &Outcome, shared: Option<&str>) {
        let Outcome { claim, finding, .. } = outcome;
        self.blocks.extend(
            claim
                .section
                .iter()
                .map(|section| format!("## {}", self.markdown.prose(section))),
        );
        self.blocks.push(format!(
            "### {}. {}",
            index + 1,
            escape::markdown(&escape::line(outcome.id()))
        ));
        // The first claim brings in the definitions that the paper's assumptions use.
        let inherited = if index == 0 {
            &claim.assumptions.shared[..]
        } else {
            &[]
        };
        let assumed = chains(inherited).chain(chains(&claim.assumptions.own));
        let sides = claim
            .statement
            .tree
            .sides()
            .into_iter()
            .chain(assumed.flat_map(|chain| &chain.sides));
        let mut used = self.paper.definitions.used(sides, &[]);
        used.retain(|&position| {
            claim.setting == crate::graph::lower::Setting::Paper
                || self.paper.definitions.all[position]
                    .tree
                    .parameters
                    .is_some()
        });
        self.blocks.extend(
            used.iter()
                .any(|&position| !self.defined[position])
                .then(|| "**Definitions.**".to_owned()),
        );
        self.define(used);
        let own = self.listed(&claim.assumptions.own);
        let assumed: Vec<&str> = shared.into_iter().chain(own.as_deref()).collect();
        let (markdown, blocks) = (&self.markdown, &mut self.blocks);
        blocks.push(if assumed.is_empty() {
            "**Claim.**".to_owned()
        } else {
            format!("**Claim.** For {}:", assumed.join(", "))
        });
        blocks.push(markdown.display(&markdown.0.statement(&claim.statement.tree)));
        blocks.extend(claim.note.iter().flat_map(|note| markdown.paragraphs(note)));
        for step in &finding.steps {
            match step {
                ProofStep::Say(prose) => blocks.push(markdown.prose(prose)),
                ProofStep::Show(form) => blocks.push(markdown.display(&markdown.0.terms(form))),
                ProofStep::Equal(left, right) => blocks.push(markdown.equation(left, right)),
                ProofStep::Coefficients(rows) if rows.is_empty() => {
                    blocks.push("All are zero.".to_owned())
                }
                ProofStep::Coefficients(rows) => {
                    for (power, left, right) in rows {
                        let term = markdown.0.expr(power);
                        let sides = right.as_ref().map_or(vec![("both", left)], |right| {
                            vec![("left", left), ("right", right)]
                        });
                        for (side, coefficient) in sides {
                            let head = format!("{term}, \\text{{ {side}:}} \\quad");
                            blocks
                                .push(markdown.display(
                                    &[vec![head], markdown.0.terms(coefficient)].concat(),
                                ));
                        }
                    }
                }
            }
        }
        blocks.push(format!(
            "**{}** {}",
            sentence(&outcome.headline()),
            markdown.prose(&sentence(&finding.account()))
        ));
    }
}
