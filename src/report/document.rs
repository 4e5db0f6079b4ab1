//! The derivation document: what was found, and the steps that the prover took to each verdict.

use super::markdown::Markdown;
use crate::error::Result;
use crate::format::escape;
use crate::paper::{Claim, Content, Verdict};
use crate::prove::ProofStep;
use crate::syntax::tree::{Definition, Expr};
use crate::verify::{Outcome, Report};

impl Report {
    /// The files of the derivation document, each with its name: `derivation.md`, and the paper's
    /// figures and tables. They have the same bytes on every run.
    ///
    /// ```
    /// use apsidal::{Paper, Work};
    /// let files = Paper::shipped("deprit-1981")?.verify(Work::default())?.document()?;
    /// assert_eq!(files[0].0, "derivation.md");
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn document(&self) -> Result<Vec<(String, String)>> {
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
            defined: vec![false; paper.definitions.all.len()],
        };
        let whole = !report.is_one_claim();
        if whole {
            writer.opening(&report);
        }
        report
            .outcomes()
            .iter()
            .enumerate()
            .for_each(|(index, outcome)| writer.claim(index, outcome));
        let mut files = Vec::new();
        let (figures, tables) = if whole {
            (&paper.figures[..], &paper.tables[..])
        } else {
            (&[][..], &[][..])
        };
        writer
            .blocks
            .extend((!figures.is_empty()).then(|| "## Figures".to_owned()));
        for figure in figures {
            let id = figure.id.get_ref();
            files.push((format!("{id}.svg"), self.paper.draw(figure)?));
            writer.blocks.extend([
                format!("![{}]({id}.svg)", escape::markdown(id)),
                writer.markdown.prose(&figure.caption),
            ]);
        }
        writer
            .blocks
            .extend((!tables.is_empty()).then(|| "## Reference tables".to_owned()));
        for table in tables {
            let name = format!("{}.csv", table.id.get_ref());
            writer.blocks.push(format!(
                "[{}]({name}): {}",
                escape::markdown(&name),
                writer.markdown.prose(&table.caption)
            ));
            files.push((name, self.paper.tabulate(table)?));
        }
        files.insert(
            0,
            (
                "derivation.md".to_owned(),
                writer.blocks.join("\n\n") + "\n",
            ),
        );
        Ok(files)
    }
}

struct Writer<'a> {
    paper: &'a Content,
    markdown: Markdown<'a>,
    blocks: Vec<String>,
    /// Which definitions have been written.
    defined: Vec<bool>,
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
    fn opening(&mut self, report: &Report) {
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
            let rows = paper.equations.iter().map(|equation| {
                let checks = outcomes()
                    .filter(|(_, outcome)| outcome.claim.checks.contains(&equation.number));
                let marked = |(index, outcome): (usize, &Outcome)| match outcome.verdict() {
                    Verdict::Proved => link(index, outcome),
                    verdict => format!("{} (**{verdict}**)", link(index, outcome)),
                };
                let checks = checks.map(marked).collect::<Vec<_>>().join(", ");
                let status = if !checks.is_empty() {
                    &checks
                } else if equation.definition {
                    "a definition"
                } else {
                    "**not checked**"
                };
                format!(
                    "| {} | {} | {status} |",
                    markdown.cell(&equation.number),
                    markdown.cell(&equation.about)
                )
            });
            blocks.push(format!(
                "| Equation | What it gives | Checked by |\n|---|---|---|\n{}",
                rows.collect::<Vec<_>>().join("\n")
            ));
        }
        if report.outcomes()[0].claim.section.is_none() {
            blocks.push("## The claims".to_owned());
        }
        self.blocks.extend(blocks);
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
            crate::limits::deeper(|| self.define(used));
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

    fn claim(&mut self, index: usize, outcome: &Outcome) {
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
        let sides = claim
            .statement
            .tree
            .sides()
            .into_iter()
            .chain(claim.chains().flat_map(|chain| &chain.sides));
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
        let (markdown, blocks) = (&self.markdown, &mut self.blocks);
        let assumed: Vec<String> = claim
            .chains()
            .map(|chain| markdown.inline(&markdown.0.chain(chain)))
            .collect();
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
            markdown.prose(&sentence(&finding.summary))
        ));
    }
}
