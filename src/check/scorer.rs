//! Scores rows in batches: by double-double enclosures where they decide, and else on the plain path.

use std::ops::Range;

use rug::Rational;

use super::read::number::Spelt;
use super::read::{Record, at_line};
use super::tally::{Fate, Row, Tally};
use super::tolerance::{Precision, Rule};
use crate::error::Result;
use crate::eval::certify::{Exists, Failure};
use crate::eval::fast::cell::Cell;
use crate::eval::fast::{Evaluator, LANES};

pub(super) struct Scorer<'a> {
    evaluator: Evaluator,
    rule: &'a Rule,
    precision: Precision,
    tally: Tally,
    /// For the rows of the present batch: a column for each input, the results and the lines.
    inputs: Vec<Vec<Cell>>,
    found: Vec<Option<Cell>>,
    lines: Vec<u64>,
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
            tally: Tally::new(),
            inputs,
            found: Vec::new(),
            lines: Vec::new(),
            text: String::new(),
            spans: Vec::new(),
        }
    }

    /// Takes a record that holds the inputs and then the result.
    pub(super) fn add(
        &mut self,
        Record {
            line,
            cells,
            notation,
        }: Record<'_>,
    ) -> Result<()> {
        for (index, &cell) in cells.iter().enumerate() {
            let spelt = notation
                .read(cell, line)
                .map_err(|cause| at_line(line, cause))?;
            let start = self.text.len();
            self.text.push_str(spelt.as_ref().map_or(cell, Spelt::text));
            self.spans.push(start..self.text.len());
            let Some(column) = self.inputs.get_mut(index) else {
                self.found.push(
                    spelt
                        .map(|spelt| self.rule.value(&spelt))
                        .filter(Cell::is_finite),
                );
                continue;
            };
            let input = spelt
                .map(|spelt| spelt.cell(self.precision.binary()))
                .filter(Cell::is_finite);
            let name = || {
                self.evaluator
                    .tiers
                    .plain
                    .graph
                    .name(self.evaluator.tiers.plain.inputs[index])
            };
            column.push(input.ok_or_else(|| {
                at_line(
                    line,
                    format_args!("the input `{}` is `{cell}`, not a finite number", name()),
                )
            })?);
        }
        self.lines.push(line);
        if self.lines.len() == LANES {
            self.flush();
        }
        Ok(())
    }

    fn flush(&mut self) {
        let columns: smallvec::SmallVec<[&[Cell]; 8]> =
            self.inputs.iter().map(Vec::as_slice).collect();
        let (plain, width) = (
            std::sync::Arc::clone(&self.evaluator.tiers.plain),
            columns.len() + 1,
        );
        let machine = self.evaluator.enclose(&columns, self.lines.len());
        for (lane, (found, &line)) in self.found.iter().zip(&self.lines).enumerate() {
            let texts = || {
                self.spans[lane * width..][..width]
                    .iter()
                    .map(|span| &self.text[span.clone()])
            };
            let scored = |score: super::tolerance::Score| {
                if score.passed {
                    Fate::Passed(score.error)
                } else {
                    Fate::Failed(score.error)
                }
            };
            let outside = if found.is_some() {
                Fate::Spurious
            } else {
                Fate::Absent
            };
            let quick = machine.and_then(|machine| match (machine.result(lane), found) {
                (None, _) => Some(outside),
                (Some(right), None) => right.rad.is_finite().then_some(Fate::Missing),
                (Some(right), Some(found)) => self.rule.quickly(right, found).map(scored),
            });
            let fate = quick.unwrap_or_else(|| {
                let point: Vec<Rational> = columns
                    .iter()
                    .filter_map(|column| column[lane].exact())
                    .collect();
                let answer = match (found.as_ref().and_then(Cell::exact), texts().next_back()) {
                    (Some(found), Some(text)) => plain
                        .certify(&point, &self.rule.question(&text.into(), found))
                        .map(scored),
                    _ => plain.certify(&point, &Exists).map(|()| Fate::Missing),
                };
                answer.unwrap_or_else(|failure| {
                    if matches!(failure, Failure::Outside(_)) {
                        outside
                    } else {
                        Fate::Undecided
                    }
                })
            });
            let inputs = || columns.iter().map(|column| column[lane].clone()).collect();
            self.tally.add(fate, || Row {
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

    pub(super) fn finish(mut self) -> Tally {
        self.flush();
        self.tally
    }
}
