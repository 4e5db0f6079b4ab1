//! The verdicts of a paper as a list for the terminal: by section, and then what was found.

use std::fmt;

use crate::format::escape::line;
use crate::paper::Verdict;
use crate::verify::{Outcome, Report, SecondOpinion};

/// A longer claim is given by its title, or is cut off if it has none.
const TITLED_LENGTH: usize = 56;
const CUT_LENGTH: usize = 80;
/// A longer id does not push the others' claims to the right.
const ID_WIDTH: usize = 30;

/// Prose without the marks around its mathematics.
fn plain(text: &str) -> String {
    line(text).replace('`', "")
}

impl Outcome {
    /// What the claim says, within a line.
    fn gist(&self) -> String {
        let says = self.claim.statement.tree.to_string();
        match &self.claim.title {
            Some(title) if says.len() > TITLED_LENGTH => plain(title),
            _ if says.chars().nth(CUT_LENGTH).is_some() => says
                .chars()
                .take(CUT_LENGTH - 3)
                .chain("...".chars())
                .collect(),
            _ => says,
        }
    }

    /// Writes the verdict and `subject`, and below them any reason, which a claim that stands `alone` always has.
    fn list(&self, f: &mut fmt::Formatter<'_>, subject: &str, alone: bool) -> fmt::Result {
        let confirmed = if self.second_opinion() == SecondOpinion::Confirmed {
            "  [confirmed]"
        } else {
            ""
        };
        writeln!(f, "{:9}  {subject}{confirmed}", self.verdict())?;
        if alone || self.verdict() != Verdict::Proved || self.expected() != Verdict::Proved {
            let remark = self
                .headline()
                .split_once(", ")
                .map_or(String::new(), |parts| format!("{}: ", parts.1));
            writeln!(f, "{:11}{remark}{}", "", plain(&self.finding.summary))?;
        }
        self.finding
            .point
            .iter()
            .try_for_each(|point| writeln!(f, "{:11}{}", "", plain(&point.remark())))
    }
}

impl Report {
    /// A line for each highlight and each misprint.
    fn findings(&self) -> Vec<String> {
        let highlights = self
            .outcomes()
            .iter()
            .filter(|outcome| outcome.claim.is_highlight)
            .map(|outcome| {
                let name = outcome.claim.title.as_deref().unwrap_or(outcome.id());
                let ranges: Vec<String> = outcome
                    .claim
                    .ranges()
                    .iter()
                    .map(ToString::to_string)
                    .collect();
                let ranges = if ranges.is_empty() {
                    String::new()
                } else {
                    format!(" for {}", ranges.join(", "))
                };
                format!(
                    "{}: {} is {}{ranges}.",
                    plain(name),
                    outcome.claim.statement.tree,
                    outcome.headline()
                )
            });
        let misprints = self.misprints().into_keys().map(|index| {
            format!(
                "A misprint: {}",
                plain(&self.paper.0.misprints[index].about)
            )
        });
        highlights.chain(misprints).collect()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let outcomes = self.outcomes();
        if self.is_one_claim() {
            return outcomes.iter().try_for_each(|outcome| {
                outcome.list(f, &outcome.claim.statement.tree.to_string(), true)
            });
        }
        let source = self
            .paper
            .0
            .source
            .as_ref()
            .map_or(String::new(), |source| format!(" ({})", line(source)));
        writeln!(f, "{}{source}", line(self.paper.title()))?;
        for section in outcomes.chunk_by(|_, next| next.claim.section.is_none()) {
            writeln!(f)?;
            section[0]
                .claim
                .section
                .iter()
                .try_for_each(|heading| writeln!(f, "== {}", plain(heading)))?;
            let width = section
                .iter()
                .map(|outcome| outcome.id().chars().count())
                .max()
                .unwrap_or(0)
                .min(ID_WIDTH);
            for outcome in section {
                outcome.list(
                    f,
                    &format!("{:width$}  {}", line(outcome.id()), outcome.gist()),
                    false,
                )?;
            }
        }
        let findings = self.findings();
        if !findings.is_empty() {
            writeln!(f, "\n== What was found")?;
            findings
                .iter()
                .try_for_each(|finding| writeln!(f, "- {finding}"))?;
        }
        writeln!(f, "\n{}", self.tally())
    }
}
