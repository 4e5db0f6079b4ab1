//! Prose and mathematics in the Markdown that GitHub renders.

use crate::error::Place;
use crate::format::escape;
use crate::syntax::latex::Latex;
use crate::syntax::parser;
use crate::syntax::tree::Expr;

/// About how many characters fit across a page of typeset mathematics.
const LINE: usize = 80;

pub(super) struct Markdown<'a>(pub(super) &'a Latex);

/// A rough width of typeset LaTeX.
fn width(latex: &str) -> usize {
    let visible = latex.split('\\').enumerate().map(|(index, part)| {
        match part.trim_start_matches(|c: char| c.is_ascii_alphabetic()) {
            rest if index > 0 => {
                rest.chars().filter(|c| !" {}^_".contains(*c)).count()
                    + usize::from(!part.starts_with(['l', 'r', 'm', 'f']))
            }
            _ => part.chars().filter(|c| !" {}^_".contains(*c)).count(),
        }
    });
    let operators = latex.matches(['+', '-', '=']).count();
    (visible.sum::<usize>() + operators) * if latex.contains("\\frac") { 3 } else { 4 } / 4
}

impl Markdown<'_> {
    pub(super) fn inline(&self, latex: &str) -> String {
        format!("$`{latex}`$")
    }

    pub(super) fn expr(&self, expr: &Expr) -> String {
        self.inline(&self.0.expr(expr))
    }

    /// A displayed formula, broken into lines between its pieces.
    pub(super) fn display(&self, pieces: &[String]) -> String {
        let mut lines: Vec<String> = Vec::new();
        for piece in pieces {
            match lines.last_mut() {
                Some(line) if width(line) + width(piece) <= LINE || width(line) < 12 => {
                    *line = format!("{line} {piece}")
                }
                _ => lines.push(piece.clone()),
            }
        }
        match &lines[..] {
            [only] => format!("```math\n{only}\n```"),
            _ => format!(
                "```math\n\\begin{{aligned}}\n& {}\n\\end{{aligned}}\n```",
                lines.join(" \\\\\n& \\quad {} ")
            ),
        }
    }

    pub(super) fn equation(&self, left: &Expr, right: &Expr) -> String {
        let mut pieces = self.0.terms(right);
        pieces[0] = format!("= {}", pieces[0]);
        self.display(&[self.0.terms(left), pieces].concat())
    }

    /// One line of prose. What stands between backticks is typeset if it is mathematics, and is
    /// otherwise code; all else is text.
    pub(super) fn prose(&self, text: &str) -> String {
        let text = escape::line(text);
        let parts: Vec<&str> = text.split('`').collect();
        let written = parts.iter().enumerate().map(|(index, part)| {
            let place = || Place::whole(None, part);
            match index % 2 {
                0 => escape::markdown(part),
                _ if index + 1 == parts.len() => escape::markdown(&format!("`{part}")),
                _ => match (parser::expression(place()), parser::claim(place())) {
                    (Ok(expr), _) => self.expr(&expr.tree),
                    (_, Ok(claim)) => self.inline(&self.0.statement(&claim.tree).join(" ")),
                    _ => escape::code(part),
                },
            }
        });
        written.collect()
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
