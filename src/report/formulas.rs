//! A verdict or a series as one formula in LaTeX, as a notebook shows it.

use crate::format::escape;
use crate::paper::assumptions::chains;
use crate::prove::Series;
use crate::syntax::latex::Latex;
use crate::syntax::tree::Expr;
use crate::verify::Report;

/// Text, with its spaces at either end. No dollar sign may stand inside a formula, so signs are set outside the text.
fn words(text: &str) -> String {
    let piece = |piece: &str| match piece {
        " " => piece.to_owned(),
        "<" | ">" | "|" => format!("}}{piece}\\text{{"),
        "^" => "}\\hat{}\\text{".to_owned(),
        _ => escape::latex(piece),
    };
    let pieces: String = text.split("").map(piece).collect();
    format!("\\text{{{pieces}}}")
}

/// Words, with the mathematics that stands in backticks.
fn prose(latex: &Latex, text: &str) -> String {
    let written = |(index, part): (usize, &str)| match (index % 2 == 1).then(|| latex.parsed(part))
    {
        Some(Some(rows)) => rows.concat().join(" "),
        _ => words(part),
    };
    text.split('`')
        .enumerate()
        .filter(|part| !part.1.is_empty())
        .map(written)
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
        let conditions = (!self.conditions().is_empty()).then(|| {
            prose(
                &latex,
                &format!("where `{}`", self.conditions().join("`, `")),
            )
        });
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
