//! Scores rows in batches: by double-double enclosures where they decide, and else on the plain path.

use std::ops::Range;

use rug::Rational;

use super::question::{Question, RemoteQuestion};
use super::read::at_line;
use super::read::number::{Notation, Numeral, Placeholder};
use super::scores::{Fate, ScoredRow, Scores};
use super::tolerance::{Precision, Rule, Score};
use crate::error::{Error, Result};
use crate::eval::certify::{Exists, Failure};
use crate::eval::compiled::Compiled;
use crate::eval::fast::cell::Cell;
use crate::eval::fast::double::Double;
use crate::eval::fast::{Evaluator, LANES};

/// The result of a row.
enum Found {
    Number(Cell),
    /// A number that is read again from its text.
    Remote,
    Placeholder(Placeholder),
}

pub(super) struct Scorer<'a> {
    evaluator: Evaluator,
    rule: &'a Rule,
    precision: Precision,
    scores: Scores,
    /// For the rows of the present batch: a column for each input, the results and the lines.
    inputs: Vec<Vec<Cell>>,
    found: Vec<Found>,
    lines: Vec<u64>,
    /// Their right values, as far as the first tier can tell.
    right: Vec<Option<Double>>,
    /// The cells of the batch as they are spelt, row by row.
    text: String,
    spans: Vec<Range<usize>>,
}

impl<'a> Scorer<'a> {
    pub(super) fn new(evaluator: Evaluator, rule: &'a Rule, precision: Precision) -> Self {
        let inputs = vec![Vec::new(); evaluator.tiers.plain.inputs.len()];
        Self {
            evaluator,
            rule,
            precision,
            scores: Scores::new(),
            inputs,
            found: Vec::new(),
            lines: Vec::new(),
            right: Vec::new(),
            text: String::new(),
            spans: Vec::new(),
        }
    }

    /// Takes the cells of one row.
    pub(super) fn add(
        &mut self,
        line: u64,
        inputs: &[&str],
        result: &str,
        notation: &mut Notation,
    ) -> Result<()> {
        for (index, &cell) in inputs.iter().chain([&result]).enumerate() {
            let numeral = notation
                .read(cell, line)
                .map_err(|cause| at_line(line, cause))?;
            let start = self.text.len();
            self.text
                .push_str(numeral.as_ref().map_or(cell, Numeral::text));
            self.spans.push(start..self.text.len());
            let Some(column) = self.inputs.get_mut(index) else {
                self.found.push(match numeral {
                    Some(numeral) => self
                        .rule
                        .value(&numeral)
                        .map_or(Found::Remote, Found::Number),
                    None => {
                        Found::Placeholder(Placeholder::of(cell).unwrap_or(Placeholder::Nothing))
                    }
                });
                continue;
            };
            match numeral.map(|numeral| numeral.cell(self.precision.binary())) {
                Some(input) if input.is_finite() => column.push(input),
                input => return Err(self.bad_input(line, index, cell, input.is_some())),
            }
        }
        self.lines.push(line);
        if self.lines.len() == LANES {
            self.flush();
        }
        Ok(())
    }

    fn bad_input(&self, line: u64, index: usize, cell: &str, is_number: bool) -> Error {
        let plain = &self.evaluator.tiers.plain;
        let input = format!(
            "the input `{}` is `{cell:.40}`",
            plain.graph.name(plain.inputs[index])
        );
        match (is_number, self.precision) {
            (false, _) => at_line(line, format_args!("{input}, not a finite number")),
            (true, Precision::Exact) => {
                at_line(line, format_args!("{input}, whose exponent is too large"))
            }
            (true, _) => at_line(line, format_args!("{input}, not a finite number in binary"))
                .help("--inputs exact takes it as it is written"),
        }
    }

    fn flush(&mut self) {
        let columns: smallvec::SmallVec<[&[Cell]; 8]> =
            self.inputs.iter().map(Vec::as_slice).collect();
        let (plain, width) = (
            std::sync::Arc::clone(&self.evaluator.tiers.plain),
            columns.len() + 1,
        );
        self.evaluator
            .enclose(&columns, self.lines.len(), &mut self.right);
        for (lane, (found, &line)) in self.found.iter().zip(&self.lines).enumerate() {
            let texts = || {
                self.spans[lane * width..][..width]
                    .iter()
                    .map(|span| &self.text[span.clone()])
            };
            let quick = match (self.right[lane], found) {
                (_, Found::Placeholder(Placeholder::Undecided)) => Some(Fate::Undecided),
                (None, _) => Some(found.outside()),
                (Some(right), Found::Number(found)) => self.rule.quickly(right, found).map(scored),
                (Some(right), Found::Placeholder(Placeholder::Nothing)) => {
                    right.rad.is_finite().then_some(Fate::Missing)
                }
                (Some(_), Found::Remote | Found::Placeholder(Placeholder::Infinite(_))) => None,
            };
            let fate = quick.unwrap_or_else(|| {
                let point: Vec<Rational> = columns
                    .iter()
                    .filter_map(|column| column[lane].exact())
                    .collect();
                let text = texts().next_back().unwrap_or("");
                match found.certify(text, self.rule, &plain, &point) {
                    Ok(fate) => fate,
                    Err(Failure::Outside(_)) => found.outside(),
                    Err(_) => Fate::Undecided,
                }
            });
            let inputs = || columns.iter().map(|column| column[lane].clone()).collect();
            self.scores.add(fate, || ScoredRow {
                line,
                inputs: inputs(),
                texts: texts().map(str::to_owned).collect(),
                fate,
            });
        }
        drop(columns);
        self.inputs.iter_mut().for_each(Vec::clear);
        self.found.clear();
        self.lines.clear();
        self.text.clear();
        self.spans.clear();
    }

    pub(super) fn finish(mut self) -> Scores {
        self.flush();
        self.scores
    }
}

fn scored(score: Score) -> Fate {
    if score.passed {
        Fate::Passed(score.error)
    } else {
        Fate::Failed(score.error)
    }
}

impl Found {
    /// The fate of this result at a point outside the domain.
    fn outside(&self) -> Fate {
        match self {
            Found::Number(_) | Found::Remote => Fate::Spurious,
            Found::Placeholder(Placeholder::Undecided) => Fate::Undecided,
            Found::Placeholder(Placeholder::Nothing | Placeholder::Infinite(_)) => Fate::Absent,
        }
    }

    /// The fate of this result, which is spelt `text`, on the plain path.
    fn certify(
        &self,
        text: &str,
        rule: &Rule,
        formula: &Compiled,
        point: &[Rational],
    ) -> Result<Fate, Failure> {
        let numeral = Numeral::from(text);
        let score = match (self, rule.results.binary()) {
            (Found::Number(cell), _) => {
                let question = Question::new(rule, &numeral, cell).ok_or(Failure::OutOfRange)?;
                formula.certify(point, &question)?
            }
            (Found::Remote, _) => {
                let question = RemoteQuestion::new(rule, &numeral).ok_or(Failure::OutOfRange)?;
                formula.certify(point, &question)?
            }
            (Found::Placeholder(Placeholder::Undecided), _) => None,
            // An infinity is the correct rounding of a value that overflows.
            (Found::Placeholder(Placeholder::Infinite(infinity)), Some(binary)) => {
                let right = crate::Value(formula.certify(point, &binary)?).to_f64();
                return Ok(if right == *infinity {
                    Fate::Overflow
                } else {
                    Fate::Missing
                });
            }
            (Found::Placeholder(_), _) => {
                return formula.certify(point, &Exists).map(|()| Fate::Missing);
            }
        };
        Ok(score.map_or(Fate::Undecided, scored))
    }
}
