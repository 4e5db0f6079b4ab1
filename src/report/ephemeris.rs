//! The reports on an ephemeris and on a conversion of mean elements, as text, JSON and SVG.

use std::fmt;

use serde_json::{Value, json};

use super::check::{aligned, bounds, notes, skipped_lines};
use crate::check::orbit::OrbitReport;
use crate::check::orbit::conversion::{ConversionReport, Direction};
use crate::check::orbit::scorer::Deviation;
use crate::check::orbit::units::{suffix, suffixes};
use crate::check::orbit::verdict::Trend;
use crate::check::read::Reading;
use crate::format::chart::{Chart, Trace};
use crate::format::escape::line;
use crate::format::figure;

const PARTS: [&str; 2] = ["position", "velocity"];
const AXES: [&str; 3] = ["radial", "along-track", "cross-track"];
/// The rows of the history that the text shows.
const SHOWN_ROWS: usize = 12;

/// The keys that both reports have.
fn counts_json(
    source: &str,
    counts: [u64; 3],
    reading: &Reading,
    diagnoses: &[(&str, String)],
) -> Value {
    json!({
        "source": source,
        "rows": counts.iter().sum::<u64>(),
        "passed": counts[0],
        "failed": counts[1],
        "undecided": counts[2],
        "skipped_lines": skipped_lines(reading),
        "skipped_rows": reading.skipped,
        "notes": notes(reading).collect::<Value>(),
        "diagnoses": diagnoses.iter().map(|(kind, text)| json!({ "kind": kind, "text": text })).collect::<Value>(),
    })
}

fn joined(mut first: Value, second: Value) -> String {
    if let (Some(first), Value::Object(second)) = (first.as_object_mut(), second) {
        first.extend(second);
    }
    format!("{first:#}")
}

fn write_counts(
    f: &mut fmt::Formatter<'_>,
    [passed, failed, undecided]: [u64; 3],
    within: &str,
    reading: &Reading,
) -> fmt::Result {
    writeln!(
        f,
        "{} rows, within {within}: {passed} passed, {failed} failed, {undecided} undecided",
        passed + failed + undecided
    )?;
    notes(reading).try_for_each(|note| writeln!(f, "  {note}"))
}

fn write_diagnoses(f: &mut fmt::Formatter<'_>, diagnoses: &[(&str, String)]) -> fmt::Result {
    diagnoses
        .iter()
        .try_for_each(|diagnosis| writeln!(f, "\nDiagnosis: {}.", diagnosis.1))
}

impl OrbitReport {
    /// The time that a drift is given for, and its name.
    fn drift_time(&self) -> (f64, &'static str) {
        match self.units {
            Some([_, time]) => (time.per_day(), "a day"),
            None => (1.0, "per unit of t"),
        }
    }

    /// The report as a JSON object. A long history is thinned.
    pub fn to_json(&self) -> String {
        let row = |row: &Deviation| {
            let [radial, along, across] = row.local;
            json!({
                "line": row.line, "t": row.t, "position_error": row.errors[0], "velocity_error": row.errors[1],
                "radial_error": radial, "along_track_error": along, "cross_track_error": across,
            })
        };
        let part = |trend: &Trend| json!({ "largest": trend.largest, "rms": trend.rms(), "drift": trend.drift(), "periodic_rms": trend.periodic() });
        let [radial, along, across] = &self.scores.trends;
        let own = json!({
            "model": self.model.description(),
            "format": self.format,
            "units": self.units.map(|[length, time]| json!({ "length": length.symbol, "time": time.symbol })),
            "tolerance": bounds(&self.tolerances),
            "largest_position_error": self.largest_errors()[0],
            "largest_velocity_error": self.largest_errors()[1],
            "rms_position_error": self.rms_error(),
            "largest_radial_error": radial.largest,
            "largest_along_track_error": along.largest,
            "largest_cross_track_error": across.largest,
            "parts": { "radial": part(radial), "along_track": part(along), "cross_track": part(across) },
            "fitted_start": self.fitted,
            "first_failure": self.scores.first_failure.as_ref().map(row),
            "warning": self.warning,
            "history": self.scores.history.iter().map(row).collect::<Value>(),
        });
        joined(
            counts_json(
                &self.source,
                self.scores.counts,
                &self.reading,
                &self.diagnoses,
            ),
            own,
        )
    }

    /// A chart of the radial, along-track and cross-track errors over time.
    pub fn svg(&self) -> String {
        let trace = |k: usize| Trace {
            label: AXES[k].to_owned(),
            points: self
                .scores
                .history
                .iter()
                .map(|row| (row.t, row.local[k]))
                .collect(),
            dots: false,
        };
        let label = |name: &str, unit: &str| {
            if unit.is_empty() {
                name.to_owned()
            } else {
                format!("{name},{unit}")
            }
        };
        let [length, _, time] = suffixes(self.units);
        let against = if self.model.is_integrated() || self.model == crate::Model::Brouwer {
            ", against estimated digits"
        } else {
            ""
        };
        Chart {
            traces: [1, 0, 2].map(trace).into(),
            labels: [label("t", &time), label("error", &length) + against],
            ..Chart::default()
        }
        .svg()
    }

    fn write_parts(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (span, name) = self.drift_time();
        let heading = [
            "",
            "largest",
            "RMS",
            &format!("drift {name}"),
            "RMS about the drift",
        ]
        .map(str::to_owned);
        let part = |(axis, trend): (&str, &Trend)| {
            let figures = [
                trend.largest,
                trend.rms(),
                trend.drift() * span,
                trend.periodic(),
            ]
            .map(figure);
            [axis.to_owned()].into_iter().chain(figures).collect()
        };
        let rows = AXES.into_iter().zip(&self.scores.trends).map(part);
        aligned(
            f,
            &[heading.into()].into_iter().chain(rows).collect::<Vec<_>>(),
        )
    }

    fn write_history(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (history, parts) = (
            &self.scores.history,
            if self.has_velocities { 2 } else { 1 },
        );
        let stride = history.len().div_ceil(SHOWN_ROWS);
        let shown = history
            .iter()
            .enumerate()
            .filter(|(index, _)| index % stride == 0 || index + 1 == history.len());
        let rows = shown.map(|(_, row)| {
            [row.line.to_string(), row.t.to_string()]
                .into_iter()
                .chain(row.errors[..parts].iter().copied().map(figure))
                .collect()
        });
        let heading = ["line", "t"]
            .iter()
            .chain(&PARTS[..parts])
            .map(|&name| name.to_owned())
            .collect();
        aligned(f, &[heading].into_iter().chain(rows).collect::<Vec<_>>())
    }
}

impl fmt::Display for OrbitReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (units, scores) = (suffixes(self.units), &self.scores);
        writeln!(
            f,
            "{} against {}",
            line(&self.source),
            self.model.description()
        )?;
        write_counts(f, scores.counts, &bounds(&self.tolerances), &self.reading)?;
        self.format
            .iter()
            .try_for_each(|format| writeln!(f, "  read as {format}"))?;
        if self.units.is_none() {
            writeln!(f, "  lengths and times are in the units of mu")?;
        }
        if let Some([x, y, z, vx, vy, vz]) = self.fitted {
            writeln!(
                f,
                "Fitted start, at the first row: x={x} y={y} z={z} vx={vx} vy={vy} vz={vz}"
            )?;
        }
        for (part, row) in scores
            .largest
            .iter()
            .enumerate()
            .take(if self.has_velocities { 2 } else { 1 })
        {
            let error = figure(row.errors[part]);
            writeln!(
                f,
                "Largest {} error: {error}{}, at t = {}{} (line {})",
                PARTS[part], units[part], row.t, units[2], row.line
            )?;
        }
        writeln!(
            f,
            "RMS position error: {}{}",
            figure(self.rms_error()),
            units[0]
        )?;
        scores.first_failure.iter().try_for_each(|row| {
            writeln!(
                f,
                "First failure: t = {}{} (line {})",
                row.t, units[2], row.line
            )
        })?;
        self.warning
            .iter()
            .try_for_each(|warning| writeln!(f, "Warning: {warning}"))?;
        let in_units = |units: &[String]| {
            if self.units.is_some() {
                format!(", in{}", units.join(","))
            } else {
                String::new()
            }
        };
        writeln!(
            f,
            "\nParts of the error in position{}",
            in_units(&units[..1])
        )?;
        self.write_parts(f)?;
        writeln!(f, "\nError over time")?;
        self.write_history(f)?;
        write_diagnoses(f, &self.diagnoses)
    }
}

impl ConversionReport {
    fn what(&self) -> &'static str {
        match self.direction {
            Direction::ToOsculating => "mean to osculating",
            Direction::ToMean => "osculating to mean",
        }
    }

    fn within(&self) -> String {
        match self.tolerances.is_empty() {
            true => format!("what right theories of order {} differ by", self.order),
            false => bounds(&self.tolerances),
        }
    }

    /// The report as a JSON object.
    pub fn to_json(&self) -> String {
        let worst = self.worst.iter().map(
            |row| json!({ "line": row.line, "elements": row.given, "position_error": row.error }),
        );
        let own = json!({
            "conversion": self.what(),
            "order": self.order,
            "units": self.unit.map(|length| json!({ "length": length.symbol })),
            "tolerance": self.within(),
            "largest_position_error": self.worst.first().map(|row| row.error),
            "rms_position_error": self.rms,
            "worst": worst.collect::<Value>(),
        });
        joined(
            counts_json(&self.source, self.counts, &self.reading, &self.diagnoses),
            own,
        )
    }
}

impl fmt::Display for ConversionReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{}, {}, against the derived theory of order {}",
            line(&self.source),
            self.what(),
            self.order + 1
        )?;
        write_counts(f, self.counts, &self.within(), &self.reading)?;
        if let Some(worst) = self.worst.first() {
            let unit = suffix(self.unit);
            writeln!(
                f,
                "Position error: largest {}{unit}, RMS {}{unit}\n\nWorst rows",
                figure(worst.error),
                figure(self.rms)
            )?;
            let heading = ["line", "a", "e", "i", "raan", "argp", "M", "error"].map(str::to_owned);
            let rows = self.worst.iter().map(|row| {
                [row.line.to_string()]
                    .into_iter()
                    .chain(row.given.into_iter().chain([row.error]).map(figure))
                    .collect()
            });
            aligned(
                f,
                &[heading.into()].into_iter().chain(rows).collect::<Vec<_>>(),
            )?;
        }
        write_diagnoses(f, &self.diagnoses)
    }
}
