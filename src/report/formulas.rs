//! A verdict or a series as one formula in LaTeX, as a notebook shows it.

use crate::error::Place;
use crate::format::escape;
use crate::paper::assumptions::chains;
use crate::prove::Series;
use crate::syntax::latex::Latex;
use crate::syntax::parser;
use crate::syntax::tree::Expr;
use crate::verify::Report;

/// Words, with the mathematics that stands in backticks.
fn prose(latex: &Latex, text: &str) -> String {
    let words = |text: &str| format!("\\text{{{}}}", escape::latex(text));
    let math = |text: &str| {
        let place = || Place::whole(None, text);
        let expression = || Some(latex.expr(&parser::expression(place()).ok()?.tree));
        let approach = || {
            let (variable, limit) = parser::approach(place()).ok()?.tree;
            Some(latex.approach(&variable, &limit))
        };
        let claim = || {
            Some(
                latex
                    .statement(&parser::claim(place()).ok()?.tree)
                    .concat()
                    .join(" "),
            )
        };
        expression()
            .or_else(approach)
            .or_else(claim)
            .unwrap_or_else(|| words(text))
    };
    let parts = text
        .split('`')
        .enumerate()
        .filter(|part| !part.1.is_empty());
    parts
        .map(|(index, part)| {
            if index % 2 == 0 {
                words(part)
            } else {
                math(part)
            }
        })
        .collect()
}

impl Series {
    /// The series and its conditions as LaTeX, to go between dollar signs.
    ///
    /// ```
    /// let series = apsidal::Paper::lara().formula("eq21")?.series("sigma", 1, &[])?;
    /// assert!(series.to_latex().starts_with(r"\frac{1}{5} - \frac{\sigma}{750} + O"));
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn to_latex(&self) -> String {
        let (latex, (sum, has_point)) = (Latex::default(), self.sum());
        let point = || {
            format!(
                "\\text{{as }} {}",
                latex.approach(&Expr::name(&self.variable), &self.limit)
            )
        };
        let conditions = self
            .conditions()
            .iter()
            .map(|condition| prose(&latex, &format!("where `{condition}`")));
        let parts = [latex.expr(&sum)]
            .into_iter()
            .chain(has_point.then(point))
            .chain(conditions);
        parts.collect::<Vec<_>>().join(" \\quad ")
    }
}

impl Report {
    /// For each outcome, its claim, own assumptions, verdict and reason as LaTeX, to go between dollar signs.
    ///
    /// ```
    /// let report = apsidal::Paper::lara().verify_claim("sqrt(x^2) = x", &["x > 0"], Default::default())?;
    /// assert!(report.to_latex()[0].contains(r"\textbf{proved} \quad \sqrt{x^{2}} = x"));
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn to_latex(&self) -> Vec<String> {
        let latex = &self.paper.0.latex;
        let each = self.outcomes().iter().map(|outcome| {
            let mut claim = latex
                .statement(&outcome.claim.statement.tree)
                .concat()
                .join(" ");
            for (index, chain) in chains(&outcome.claim.assumptions.own).enumerate() {
                claim += if index == 0 {
                    " \\quad \\text{for } "
                } else {
                    ",\\ "
                };
                claim += &latex.chain(chain).concat().join(" ");
            }
            format!(
                "\\begin{{array}}{{l}} \\textbf{{{}}} \\quad {claim} \\\\ {{}}{} \\end{{array}}",
                outcome.verdict(),
                prose(latex, &outcome.finding.account())
            )
        });
        each.collect()
    }
}
