//! The report of a check, as text, JSON and SVG.

use std::fmt;

use serde_json::{Value, json};

use crate::check::tally::{Fate, Row};
use crate::check::tolerance::{Precision, Tolerance};
use crate::check::{CheckReport, value_at};
use crate::error::Result;
use crate::eval::formula::unknown_symbol;
use crate::format::chart::{Chart, Trace};
use crate::format::escape::line;
use crate::number::rounding::Rounding;

/// A measured error, to three digits.
pub(super) fn figure(x: f64) -> String {
    match x.abs() {
        0.0 => "0".to_owned(),
        0.1..1.0 => format!("{x:.3}"),
        1.0..10.0 => format!("{x:.2}"),
        10.0..100.0 => format!("{x:.1}"),
        100.0..10_000.0 => format!("{x:.0}"),
        _ => format!("{x:.2e}"),
    }
}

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

/// Says which lines were not taken for rows.
pub(super) fn titles(f: &mut fmt::Formatter<'_>, lines: &[u64]) -> fmt::Result {
    let numbers: Vec<String> = lines.iter().map(u64::to_string).collect();
    if lines.is_empty() {
        Ok(())
    } else {
        writeln!(
            f,
            "  taken for titles, not rows: line {}",
            numbers.join(", ")
        )
    }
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

impl CheckReport {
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
        self.tally.histogram(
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
    fn worst(&self) -> impl Iterator<Item = &Row> {
        let clean = self.failed() + self.undecided() == 0;
        self.tally
            .worst
            .iter()
            .filter(move |row| clean || row.fate.failed() || row.fate == Fate::Undecided)
            .take(if clean { 3 } else { 10 })
    }

    /// The right value, to a few more digits than the result has.
    fn right(&self, row: &Row) -> Option<String> {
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

    /// The report as a JSON object.
    pub fn to_json(&self) -> String {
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
        let report = json!({
            "formula": self.formula.to_string(),
            "source": self.source,
            "tolerance": bounds(&self.rule.tolerances),
            "unit": self.unit(),
            "rows": self.tally.rows(),
            "passed": self.passed(),
            "failed": self.failed(),
            "undecided": self.undecided(),
            "missing": self.tally.missing,
            "spurious": self.tally.spurious,
            "outside": self.tally.absent,
            "skipped_lines": self.skipped,
            "largest_error": self.tally.typical().map(|_| number(self.tally.largest)),
            "typical_error": self.tally.typical().map(number),
            "histogram": self.histogram().into_iter().map(|(top, rows)| json!({ "up_to": number(top), "rows": rows })).collect::<Value>(),
            "worst": worst.collect::<Value>(),
            "diagnoses": self.diagnoses.iter().map(|(kind, text)| json!({ "kind": kind, "text": text })).collect::<Value>(),
        });
        format!("{report:#}")
    }

    /// A chart of the error against an input, by default the first. A long file is sampled.
    pub fn svg(&self, against: Option<&str>) -> Result<String> {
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
        let rows = || self.tally.samples.iter().flatten().chain(&self.tally.worst);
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
        Fate::Passed(_) | Fate::Absent => "passed",
        Fate::Failed(_) => "failed",
        Fate::Missing => "no result",
        Fate::Spurious => "outside the domain",
        Fate::Undecided => "undecided",
    }
}

impl fmt::Display for CheckReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tally = &self.tally;
        writeln!(
            f,
            "{} against {}, within {}",
            self.formula,
            line(&self.source),
            bounds(&self.rule.tolerances)
        )?;
        writeln!(
            f,
            "{} rows: {} passed, {} failed, {} undecided",
            tally.rows(),
            tally.passed,
            tally.failed,
            tally.undecided
        )?;
        let remarks = [
            (
                tally.missing,
                "failed with no result, or an infinite one, where a value exists",
            ),
            (tally.spurious, "failed with a result where no value exists"),
            (
                tally.absent,
                "passed with no result, being outside the domain",
            ),
        ];
        remarks
            .into_iter()
            .filter(|remark| remark.0 > 0)
            .try_for_each(|(count, remark)| writeln!(f, "  {count} {remark}"))?;
        titles(f, &self.skipped)?;
        if let Some(typical) = tally.typical() {
            writeln!(
                f,
                "\nError, {}: largest {}, typical {}",
                self.unit(),
                figure(tally.largest),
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
        let spelt = |row: &Row| {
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
        self.diagnoses()
            .try_for_each(|diagnosis| writeln!(f, "\nDiagnosis: {diagnosis}"))
    }
}
