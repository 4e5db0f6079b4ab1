//! The figures and reference tables that a paper declares.

use toml::Spanned;

use crate::error::{Error, Result};
use crate::eval::formula::Formula;
use crate::format::chart::Chart;
use crate::format::sheet::Format;
use crate::graph::lower::Setting;
use crate::limits::{self, Work};
use crate::number::rounding::Rounding;
use crate::paper::Paper;
use crate::paper::file::{Figure, Reference, locate};
use crate::quota::{self, Quota};
use crate::table::Table;
use crate::table::axis::Axis;
use crate::table::plot::Plot;
use crate::table::price::{BYTE_TICKS, pay_for_formula, pay_for_text};

/// Ticks to set up a figure or a table, and to make its file.
const FILE_TICKS: u64 = 500_000;
/// Significant digits of a table that asks for none.
const USUAL_DIGITS: u32 = 20;
/// Bytes that a cell is reckoned to need beyond its digits: sign, exponent, and its share of the inputs.
const CELL_BYTES: u64 = 20;

impl Figure {
    pub(super) fn file_name(&self) -> String {
        format!("{}.svg", self.id.get_ref())
    }
}

impl Reference {
    pub(super) fn file_name(&self) -> String {
        format!("{}.csv", self.id.get_ref())
    }
}

impl Paper {
    /// The files of the figures and then the tables, with their names. They share one limit of `work`.
    pub(super) fn attachments(&self, work: Work) -> Result<Vec<(String, String)>> {
        let mut quota = Quota::new(work.budget().left());
        let mut make = |id, task: &dyn Fn() -> Result<String>| {
            let made = quota.run(|| {
                quota::charge(|| FILE_TICKS)?;
                task()
            });
            made.unwrap_or_else(|_| {
                let error =
                    Error::input("the figures and tables up to this one are past the work limit")
                        .help("--work raises it; or give them fewer curves, points or digits");
                self.located(id, Err(error))
            })
        };
        let mut files = Vec::new();
        for figure in &self.0.figures {
            files.push((figure.file_name(), make(&figure.id, &|| self.draw(figure))?));
        }
        for table in &self.0.tables {
            files.push((
                table.file_name(),
                make(&table.id, &|| self.tabulate(table))?,
            ));
        }
        Ok(files)
    }

    fn own_formula(&self, text: &Spanned<String>) -> Result<Formula> {
        pay_for_text(text.get_ref())?;
        let formula = Formula::new(
            &self.0.definitions,
            locate(&self.0.file, &self.0.name, text),
            Setting::Paper,
        )?;
        pay_for_formula(&formula).map(|()| formula)
    }

    fn own_axes(&self, texts: &[Spanned<String>]) -> Result<Vec<Axis>> {
        texts
            .iter()
            .map(|text| self.located(text, self.axis(text.get_ref())))
            .collect()
    }

    fn located<T>(&self, text: &Spanned<String>, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.at(locate(&self.0.file, &self.0.name, text)))
    }

    fn draw(&self, figure: &Figure) -> Result<String> {
        let mut chart = Chart {
            polar: figure.polar,
            panels: figure.panels,
            ..Chart::default()
        };
        for curve in &figure.curves {
            let axes = self.own_axes(curve.over.as_ref().unwrap_or(&figure.over))?;
            let plot =
                self.located(&curve.of, Plot::new(&[self.own_formula(&curve.of)?], &axes))?;
            let mut part = plot.chart;
            if let ([trace], Some(label)) = (&mut part.traces[..], &curve.label) {
                trace.label.clone_from(label);
            }
            (chart.labels, chart.logarithmic) = (part.labels, part.logarithmic);
            for trace in part.traces {
                quota::charge(|| chart.trace_ticks(trace.points.len(), figure.marks.len()))?;
                chart.traces.push(trace);
            }
        }
        if !figure.curves.is_empty() {
            chart.relabel([figure.x_label.as_deref(), figure.y_label.as_deref()]);
        }
        for mark in &figure.marks {
            let value = |text| {
                self.located(text, self.own_formula(text)?.eval(Rounding::Binary64))
                    .map(|value| value.to_f64())
            };
            chart
                .marks
                .push((value(&mark.x)?, value(&mark.y)?, mark.label.clone()));
        }
        Ok(chart.svg())
    }

    fn tabulate(&self, reference: &Reference) -> Result<String> {
        let too_large = |limit: String| {
            let message =
                format!("this table is past the limit of {limit}; make it with `apsidal table`");
            self.located(&reference.id, Err(Error::input(message)))
        };
        if reference.columns.len() + reference.over.len() > limits::TABLE_COLUMNS {
            return too_large(format!("{} columns", limits::TABLE_COLUMNS));
        }
        let formulas = reference
            .columns
            .iter()
            .map(|text| self.own_formula(text))
            .collect::<Result<_>>()?;
        let axes = self.own_axes(&reference.over)?;
        let table = self.located(&reference.id, Table::new(formulas, axes.clone()))?;
        let digits = reference.digits.unwrap_or(USUAL_DIGITS);
        let cells = table.rows().saturating_mul(reference.columns.len() as u64);
        let bytes = cells.saturating_mul(u64::from(digits) + CELL_BYTES);
        if bytes > limits::TABLE_BYTES {
            return too_large(format!("{} MB", limits::TABLE_BYTES / 1_000_000));
        }
        quota::charge(|| bytes * BYTE_TICKS)?;
        axes.iter().try_for_each(|axis| axis.pay_for_uses(cells))?;
        let mut csv = Vec::new();
        self.located(
            &reference.id,
            table
                .rounding(Rounding::Digits(digits))
                // A quota holds only on this thread.
                .threads(1)
                .write(&Format::Csv.into(), &mut csv, |_| {}),
        )?;
        Ok(String::from_utf8_lossy(&csv).into_owned())
    }
}
