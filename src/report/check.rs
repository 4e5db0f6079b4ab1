//! What a check found of one column of results, as text, JSON and SVG.

use std::fmt;

use serde_json::{Value, json};

use crate::check::read::Reading;
use crate::check::scores::{Fate, ScoredRow};
use crate::check::tolerance::{Precision, Tolerance};
use crate::check::{Output, value_at};
use crate::error::Result;
use crate::eval::formula::unknown_symbol;
use crate::format::chart::{Chart, Trace};
use crate::format::escape::line;
use crate::format::figure;
use crate::number::rounding::Rounding;

/// The bounds of a check, in words.
pub(super) fn bounds(tolerances: &[Tolerance]) -> String {
    let spelt = |tolerance: &Tolerance| match tolerance {
        Tolerance::Ulps(bound) => format!("{bound} ulps"),
        Tolerance::Relative(bound) => format!("relative {bound}"),
        Tolerance::Absolute(bound) => format!("absolute {bound}"),
        Tolerance::Printed => "half a unit in the last place printed".to_owned(),
    };
    tolerances
        .iter()
        .map(spelt)
        .collect::<Vec<_>>()
        .join(" or ")
}

/// Says which lines were not taken for rows, and what was assumed of the columns.
pub(super) fn notes(reading: &Reading) -> impl Iterator<Item = String> {
    let listed = |lines: &[u64]| {
        lines
            .iter()
            .map(u64::to_string)
            .collect::<Vec<_>>()
            .join(", ")
    };
    let titles = (!reading.titles.is_empty()).then(|| {
        format!(
            "taken for titles, not rows: line {}",
            listed(&reading.titles)
        )
    });
    let more = match reading.skipped - reading.skipped_lines.len() as u64 {
        0 => String::new(),
        more => format!(", and {more} more"),
    };
    let rows = (reading.skipped > 0).then(|| {
        format!(
            "skipped and not scored, though each could be a row: line {}{more}",
            listed(&reading.skipped_lines)
        )
    });
    let guesses = reading.guesses.iter().map(|guess| line(guess));
    titles.into_iter().chain(rows).chain(guesses)
}

/// The titles and the first of the skipped rows, in order.
pub(super) fn skipped_lines(reading: &Reading) -> Vec<u64> {
    let mut lines = [&reading.titles[..], &reading.skipped_lines].concat();
    lines.sort_unstable();
    lines
}

/// Rows of cells in right-aligned columns.
pub(super) fn aligned(f: &mut fmt::Formatter<'_>, rows: &[Vec<String>]) -> fmt::Result {
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
            .min(200)
    };
    let spelt = |row: &Vec<String>| {
        row.iter()
            .enumerate()
            .map(|(column, cell)| format!("  {cell:>0$}", width(column)))
            .collect::<String>()
    };
    rows.iter()
        .try_for_each(|row| writeln!(f, "{}", spelt(row).trim_end()))
}

impl Output {
    pub(super) fn notes(&self) -> impl Iterator<Item = String> {
        notes(&self.reading).chain(self.untried.iter().cloned())
    }

    fn unit(&self) -> &'static str {
        match self.rule.tolerances[0] {
            Tolerance::Ulps(_) if self.rule.results == Precision::F32 => "ulps of binary32",
            Tolerance::Ulps(_) => "ulps",
            Tolerance::Relative(_) => "relative",
            Tolerance::Absolute(_) => "absolute",
            Tolerance::Printed => "units of the last place",
        }
    }

    fn histogram(&self) -> Vec<(f64, u64)> {
        self.scores.histogram(
            if matches!(
                self.rule.tolerances[0],
                Tolerance::Ulps(_) | Tolerance::Printed
            ) {
                0.5
            } else {
                0.0
            },
        )
    }

    /// The rows worth showing: those that did not pass, or else the least accurate few.
    fn worst(&self) -> impl Iterator<Item = &ScoredRow> {
        let clean = self.scores.failed + self.scores.undecided == 0;
        self.scores
            .worst
            .iter()
            .filter(move |row| clean || row.fate.failed() || row.fate == Fate::Undecided)
            .take(if clean { 3 } else { 10 })
    }

    /// The right value, to a few more digits than the result has.
    fn right(&self, row: &ScoredRow) -> Option<String> {
        let digits = row
            .found()
            .bytes()
            .filter(u8::is_ascii_digit)
            .count()
            .clamp(17, 2000) as u32
            + 3;
        value_at(&self.compiled, &row.inputs, Rounding::Digits(digits))
            .map(|value| value.to_string())
    }

    pub(super) fn to_json(&self) -> Value {
        let number = |x: f64| {
            if x.is_finite() {
                Value::from(x)
            } else {
                Value::from("inf")
            }
        };
        let worst = self.worst().map(|row| {
            let inputs: Value = self.symbols.iter().cloned().zip(row.texts.iter().cloned()).collect();
            json!({ "line": row.line, "inputs": inputs, "found": row.found(), "right": self.right(row), "error": row.fate.error().map(number), "outcome": outcome(row.fate) })
        });
        json!({
            "formula": self.formula.to_string(),
            "source": self.source,
            "tolerance": bounds(&self.rule.tolerances),
            "modulo": self.rule.modulus.as_ref().map(ToString::to_string),
            "unit": self.unit(),
            "rows": self.scores.rows(),
            "passed": self.scores.passed,
            "failed": self.scores.failed,
            "undecided": self.scores.undecided,
            "missing": self.scores.missing,
            "spurious": self.scores.spurious,
            "outside": self.scores.absent,
            "overflows": self.scores.overflows,
            "skipped_lines": skipped_lines(&self.reading),
            "skipped_rows": self.reading.skipped,
            "untried": self.untried,
            "notes": self.notes().collect::<Value>(),
            "largest_error": self.scores.typical().map(|_| number(self.scores.largest)),
            "typical_error": self.scores.typical().map(number),
            "histogram": self.histogram().into_iter().map(|(top, rows)| json!({ "up_to": number(top), "rows": rows })).collect::<Value>(),
            "worst": worst.collect::<Value>(),
            "diagnoses": self.diagnoses.iter().map(|(kind, text)| json!({ "kind": kind, "text": text })).collect::<Value>(),
        })
    }

    pub(super) fn svg(&self, against: Option<&str>) -> Result<String> {
        let name = against.map_or_else(
            || self.symbols.first().cloned(),
            crate::syntax::lexer::symbol_name,
        );
        let input = self
            .symbols
            .iter()
            .position(|symbol| Some(symbol) == name.as_ref());
        let input = input.ok_or_else(|| {
            unknown_symbol(against.unwrap_or("an input"), "the rows", &self.symbols)
        })?;
        let rows = || {
            self.scores
                .samples
                .iter()
                .flatten()
                .chain(&self.scores.worst)
        };
        // An error of zero has no place on a logarithmic scale, so the smallest errors share a floor.
        let least = rows()
            .filter_map(|row| row.fate.error())
            .filter(|&error| error > 0.0)
            .reduce(f64::min)
            .unwrap_or(1.0);
        let floor = if matches!(
            self.rule.tolerances[0],
            Tolerance::Ulps(_) | Tolerance::Printed
        ) {
            0.01
        } else {
            least
        };
        let points = |failed| {
            rows()
                .filter(move |row| row.fate.failed() == failed)
                .filter_map(|row| {
                    Some((
                        row.inputs[input].approximate(),
                        row.fate.error()?.max(floor),
                    ))
                })
        };
        let traces = [("passed", false), ("failed", true)].map(|(label, failed)| Trace {
            label: label.to_owned(),
            points: points(failed).collect(),
            dots: true,
        });
        let across = || {
            traces
                .iter()
                .flat_map(|trace| &trace.points)
                .map(|point| point.0)
        };
        let (lo, hi) = (
            across().fold(f64::INFINITY, f64::min),
            across().fold(0.0, f64::max),
        );
        let labels = [
            self.symbols[input].clone(),
            format!("error of {}, {}", self.formula, self.unit()),
        ];
        Ok(Chart {
            logarithmic: [lo > 0.0 && hi > 300.0 * lo, true],
            traces: traces.into(),
            labels,
            ..Chart::default()
        }
        .svg())
    }
}

fn outcome(fate: Fate) -> &'static str {
    match fate {
        Fate::Passed(_) | Fate::Absent | Fate::Overflow => "passed",
        Fate::Failed(_) => "failed",
        Fate::Missing => "no result",
        Fate::Spurious => "outside the domain",
        Fate::Undecided => "undecided",
    }
}

impl fmt::Display for Output {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scores = &self.scores;
        writeln!(
            f,
            "{} against {}, within {}{}",
            self.formula,
            line(&self.source),
            bounds(&self.rule.tolerances),
            self.rule
                .modulus
                .as_ref()
                .map_or(String::new(), |modulus| format!(", modulo {modulus}"))
        )?;
        writeln!(
            f,
            "{} rows: {} passed, {} failed, {} undecided",
            scores.rows(),
            scores.passed,
            scores.failed,
            scores.undecided
        )?;
        let remarks = [
            (
                scores.missing,
                "failed with no result, or an infinite one, where a value exists",
            ),
            (
                scores.spurious,
                "failed with a result where no value exists",
            ),
            (
                scores.absent,
                "passed with no result, being outside the domain",
            ),
            (
                scores.overflows,
                "passed with the infinity that the right value rounds to",
            ),
        ];
        remarks
            .into_iter()
            .filter(|remark| remark.0 > 0)
            .try_for_each(|(count, remark)| writeln!(f, "  {count} {remark}"))?;
        self.notes().try_for_each(|note| writeln!(f, "  {note}"))?;
        if let Some(typical) = scores.typical() {
            writeln!(
                f,
                "\nError, {}: largest {}, typical {}",
                self.unit(),
                figure(scores.largest),
                figure(typical)
            )?;
            let bins = self.histogram();
            let most = bins.iter().map(|bin| bin.1).max().unwrap_or(1);
            let bar = |(top, count): (f64, u64)| {
                vec![
                    "up to".to_owned(),
                    figure(top),
                    count.to_string(),
                    format!("{:30}", "#".repeat((30 * count).div_ceil(most) as usize)),
                ]
            };
            aligned(f, &bins.into_iter().map(bar).collect::<Vec<_>>())?;
        }
        let heading = ["line"]
            .into_iter()
            .chain(self.symbols.iter().map(String::as_str))
            .chain(["found", "right", "error"])
            .map(str::to_owned);
        let spelt = |row: &ScoredRow| {
            let texts = row.texts.iter().map(|text| {
                if text.is_empty() {
                    "(empty)".to_owned()
                } else {
                    text.clone()
                }
            });
            let last = [
                self.right(row).unwrap_or_else(|| "-".to_owned()),
                row.fate
                    .error()
                    .map_or_else(|| outcome(row.fate).to_owned(), figure),
            ];
            [row.line.to_string()]
                .into_iter()
                .chain(texts)
                .chain(last)
                .collect()
        };
        writeln!(f, "\nWorst rows")?;
        aligned(
            f,
            &[heading.collect()]
                .into_iter()
                .chain(self.worst().map(spelt))
                .collect::<Vec<_>>(),
        )?;
        self.diagnoses
            .iter()
            .try_for_each(|(_, diagnosis)| writeln!(f, "\nDiagnosis: {diagnosis}"))
    }
}
