//! Curves of formulas.

use super::axis::Axis;
use super::price::{pay_for_formula, pay_for_text};
use super::{Tally, check_axes};
use crate::error::{Error, Result};
use crate::eval::fast::cell::Cell;
use crate::eval::fast::{LANES, Tiers};
use crate::eval::formula::Formula;
use crate::format::chart::{Chart, Trace};
use crate::number::rounding::Rounding;

/// Points on a curve whose range gives no count.
const USUAL_POINTS: u64 = 401;
const MOST_POINTS: u64 = 100_000;
const MOST_CURVES: u64 = 24;

/// Curves of formulas along the last range among the axes, one for each value of the other axes.
///
/// ```
/// use apsidal::{Paper, Plot};
/// let lara = Paper::lara();
/// let plot = Plot::new(&[lara.formula("ratio")?], &[lara.axis("sigma=0.05,0.1")?, lara.axis("i=0..90")?])?;
/// assert!(plot.svg().contains("sigma = 0.05"));
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plot {
    pub(crate) chart: Chart,
    tally: Tally,
}

impl Plot {
    /// Evaluates the curves. A point outside the domain is a gap.
    pub fn new(formulas: &[Formula], axes: &[Axis]) -> Result<Plot> {
        check_axes(formulas, axes)?;
        let no_range = || {
            Error::input("a plot needs a range to run along")
                .help("give one, as in x=0..1 or x=0..1:200")
        };
        let formulas = &formulas
            .iter()
            .flat_map(Formula::components)
            .collect::<Vec<_>>()[..];
        let along = axes.iter().rposition(Axis::is_range).ok_or_else(no_range)?;
        let (x, others) = (
            axes[along].counted(USUAL_POINTS),
            [&axes[..along], &axes[along + 1..]].concat(),
        );
        let curves = others.iter().fold(formulas.len() as u64, |curves, axis| {
            curves.saturating_mul(axis.points())
        });
        if x.points() > MOST_POINTS || curves > MOST_CURVES {
            let message = format!(
                "a plot has at most {MOST_CURVES} curves of {MOST_POINTS} points, not {curves} of {}",
                x.points()
            );
            return Err(Error::input(message).help(
                "the last range is the horizontal axis; each value of the others is a curve",
            ));
        }
        x.pay_for_uses(x.points() * curves)?;
        let mut curves: Vec<(Formula, Vec<String>)> = Vec::new();
        for formula in formulas {
            let named = formulas.len() > 1 || others.iter().all(|axis| axis.points() == 1);
            curves.push((
                formula.clone(),
                Vec::from_iter(named.then(|| formula.to_string())),
            ));
        }
        for axis in &others {
            let values = axis.spellings()?;
            let mut next = Vec::new();
            for (formula, label) in curves {
                if !formula.has(axis.name()) {
                    next.push((formula, label));
                    continue;
                }
                for value in &values {
                    pay_for_text(value)?;
                    pay_for_formula(&formula)?;
                    next.push((
                        formula.with(axis.name(), value)?,
                        [label.clone(), vec![format!("{} = {value}", axis.name())]].concat(),
                    ));
                }
            }
            curves = next;
        }
        let (cells, mut tally) = (x.resolve(None)?.all(x.points())?, Tally::default());
        let across: Vec<f64> = cells.iter().map(Cell::approximate).collect();
        let mut traces = Vec::new();
        for (formula, label) in curves {
            pay_for_formula(&formula)?;
            let mut evaluator =
                Tiers::new(formula.compile(&[x.name().to_owned()])?, Rounding::Binary64)
                    .evaluator();
            let (mut points, mut results) = (Vec::new(), Vec::new());
            for (batch, across) in cells.chunks(LANES).zip(across.chunks(LANES)) {
                evaluator.round(&[batch], batch.len(), &mut results);
                results.iter().for_each(|cell| tally.count(cell));
                points.extend(
                    across
                        .iter()
                        .copied()
                        .zip(results.iter().map(Cell::approximate)),
                );
            }
            tally.rows += cells.len() as u64;
            traces.push(Trace {
                label: label.join(", "),
                points,
                dots: false,
            });
        }
        if tally.outside == tally.rows {
            return Err(Error::new(
                crate::ErrorKind::Domain,
                "every point of the plot is outside the domain",
            ));
        }
        let y_label = if let [only] = formulas {
            only.to_string()
        } else {
            "value".to_owned()
        };
        let logarithmic = [x.is_logarithmic() && across[0] > 0.0, false];
        Ok(Plot {
            chart: Chart {
                traces,
                labels: [x.name().to_owned(), y_label],
                logarithmic,
                ..Chart::default()
            },
            tally,
        })
    }

    /// Takes the range as an angle in radians, and the values as radii.
    #[must_use]
    pub fn polar(mut self, polar: bool) -> Plot {
        self.chart.polar = polar;
        self
    }

    /// Gives the vertical axis a logarithmic scale. Values that are not positive become gaps.
    #[must_use]
    pub fn log_y(mut self, logarithmic: bool) -> Plot {
        self.chart.logarithmic[1] = logarithmic;
        self
    }

    /// Replaces the labels of the axes.
    #[must_use]
    pub fn labels(mut self, x: Option<&str>, y: Option<&str>) -> Plot {
        self.chart.relabel([x, y]);
        self
    }

    /// Counts of the points, and of the gaps among them.
    pub fn tally(&self) -> Tally {
        self.tally
    }

    /// The picture.
    pub fn svg(&self) -> String {
        self.chart.svg()
    }
}
