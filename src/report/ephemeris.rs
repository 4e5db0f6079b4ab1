//! The report on an ephemeris, as text, JSON and SVG.

use std::fmt;

use serde_json::{Value, json};

use super::check::{aligned, bounds, figure, notes, skipped_lines};
use crate::check::ephemeris::{Deviation, OrbitReport};
use crate::format::chart::{Chart, Trace};
use crate::format::escape::line;

const PARTS: [&str; 2] = ["position", "velocity"];

impl OrbitReport {
    /// The report as a JSON object. A long history is thinned.
    pub fn to_json(&self) -> String {
        let row = |row: &Deviation| json!({ "line": row.line, "t": row.t, "position_error": row.errors[0], "velocity_error": row.errors[1] });
        let report = json!({
            "source": self.source,
            "model": self.model.description(),
            "tolerance": bounds(&self.tolerances),
            "rows": self.counts.iter().sum::<u64>(),
            "passed": self.counts[0],
            "failed": self.counts[1],
            "undecided": self.counts[2],
            "largest_position_error": self.largest_errors()[0],
            "largest_velocity_error": self.largest_errors()[1],
            "first_failure": self.first_failure.as_ref().map(row),
            "skipped_lines": skipped_lines(&self.reading),
            "skipped_rows": self.reading.skipped,
            "notes": notes(&self.reading).collect::<Value>(),
            "warning": self.warning,
            "history": self.history.iter().map(row).collect::<Value>(),
        });
        format!("{report:#}")
    }

    /// A chart of the errors over time.
    pub fn svg(&self) -> String {
        let trace = |part: usize| Trace {
            label: PARTS[part].to_owned(),
            points: self
                .history
                .iter()
                .map(|row| (row.t, row.errors[part]))
                .collect(),
            dots: false,
        };
        let labels = [
            "t".to_owned(),
            if self.model.is_integrated() || self.model == crate::Model::Brouwer {
                "error, against estimated digits"
            } else {
                "error"
            }
            .to_owned(),
        ];
        Chart {
            traces: vec![trace(0), trace(1)],
            labels,
            logarithmic: [false, true],
            ..Chart::default()
        }
        .svg()
    }
}

impl fmt::Display for OrbitReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [passed, failed, undecided] = self.counts;
        writeln!(
            f,
            "{} against {}",
            line(&self.source),
            self.model.description()
        )?;
        writeln!(
            f,
            "{} rows, within {}: {passed} passed, {failed} failed, {undecided} undecided",
            passed + failed + undecided,
            bounds(&self.tolerances)
        )?;
        notes(&self.reading).try_for_each(|note| writeln!(f, "  {note}"))?;
        for (part, row) in self.largest.iter().enumerate() {
            writeln!(
                f,
                "Largest {} error: {}, at t = {} (line {})",
                PARTS[part],
                figure(row.errors[part]),
                row.t,
                row.line
            )?;
        }
        self.first_failure
            .iter()
            .try_for_each(|row| writeln!(f, "First failure: t = {} (line {})", row.t, row.line))?;
        self.warning
            .iter()
            .try_for_each(|warning| writeln!(f, "Warning: {warning}"))?;
        let (last, stride) = (self.history.len() - 1, self.history.len().div_ceil(12));
        let shown = self
            .history
            .iter()
            .enumerate()
            .filter(|(index, _)| index % stride == 0 || *index == last);
        let rows = shown.map(|(_, row)| {
            vec![
                row.line.to_string(),
                row.t.to_string(),
                figure(row.errors[0]),
                figure(row.errors[1]),
            ]
        });
        writeln!(f, "\nError over time")?;
        aligned(
            f,
            &[["line", "t", PARTS[0], PARTS[1]].map(str::to_owned).into()]
                .into_iter()
                .chain(rows)
                .collect::<Vec<_>>(),
        )
    }
}
