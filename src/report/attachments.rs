//! The figures and reference tables that a paper declares.

use toml::Spanned;

use crate::error::Result;
use crate::eval::formula::Formula;
use crate::format::chart::Chart;
use crate::format::sheet::Format;
use crate::graph::lower::Setting;
use crate::number::rounding::Rounding;
use crate::paper::Paper;
use crate::paper::file::{Figure, Reference, locate};
use crate::table::Table;
use crate::table::axis::Axis;
use crate::table::plot::Plot;

impl Paper {
    fn own_formula(&self, text: &Spanned<String>) -> Result<Formula> {
        Formula::new(
            &self.0.definitions,
            locate(&self.0.file, &self.0.name, text),
            Setting::Paper,
        )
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

    pub(super) fn draw(&self, figure: &Figure) -> Result<String> {
        let mut chart = Chart {
            polar: figure.polar,
            panels: figure.panels,
            ..Chart::default()
        };
        for curve in &figure.curves {
            let axes = self.own_axes(curve.over.as_ref().unwrap_or(&figure.over))?;
            let plot =
                self.located(&curve.of, Plot::new(&[self.own_formula(&curve.of)?], &axes))?;
            let mut part = plot
                .labels(figure.x_label.as_deref(), figure.y_label.as_deref())
                .chart;
            if let ([trace], Some(label)) = (&mut part.traces[..], &curve.label) {
                trace.label.clone_from(label);
            }
            chart.traces.append(&mut part.traces);
            (chart.labels, chart.logarithmic) = (part.labels, part.logarithmic);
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

    pub(super) fn tabulate(&self, reference: &Reference) -> Result<String> {
        const MOST_CHARACTERS: u64 = 10_000_000;
        let formulas = reference
            .columns
            .iter()
            .map(|text| self.own_formula(text))
            .collect::<Result<_>>()?;
        let table = self.located(
            &reference.id,
            Table::new(formulas, self.own_axes(&reference.over)?),
        )?;
        let digits = reference.digits.unwrap_or(20);
        if table
            .rows()
            .saturating_mul((u64::from(digits) + 20) * reference.columns.len() as u64)
            > MOST_CHARACTERS
        {
            return self.located(
                &reference.id,
                Err(crate::Error::input(
                    "this table is past the limit of 10 MB; make it with `apsidal table`",
                )),
            );
        }
        let mut csv = Vec::new();
        self.located(
            &reference.id,
            table
                .rounding(Rounding::Digits(digits))
                .write(&Format::Csv.into(), &mut csv, |_| {}),
        )?;
        Ok(String::from_utf8_lossy(&csv).into_owned())
    }
}
