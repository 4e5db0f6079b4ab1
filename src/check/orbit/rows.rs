//! The rows of an ephemeris, each as a time and a state.

use std::io::Read;

use rug::Rational;

use super::OrbitCheck;
use super::clock::Clock;
use super::columns::{Columns, Numerals, numerals, understood};
use super::formats;
use super::headings::Heading;
use super::units::{Units, suffixes};
use crate::check::read::{RawRow, Reading, at_line};
use crate::check::tolerance::Precision;
use crate::error::{Error, Result};
use crate::number::rounding::Rounding;
use crate::orbit::gravity::Gravity;
use crate::orbit::real::{Real, dot};
use crate::orbit::reference::distances;
use crate::orbit::sketch::sketch;

/// The first rows that are kept as they were printed.
const HEAD_ROWS: usize = 8;
/// The first two rows are far apart at so many revolutions.
const FAR_APART: f64 = 5.0;
/// A change of velocity between segments is a manoeuvre from this share of the speed, and from this
/// many times what the model fails to explain in a like time before it.
const LEAST_BURN: f64 = 1e-6;
const BURN_MARGIN: f64 = 30.0;

/// A state, in doubles, with its time from the first row. Without velocities, those are NaN.
#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub(super) t: f64,
    pub(super) state: [f64; 6],
}

pub(super) struct Row<'a> {
    pub(super) line: u64,
    /// As the file has it, in the model's unit.
    pub(super) time: Rational,
    pub(super) point: Point,
    numerals: Numerals<'a>,
    precision: Precision,
}

impl Row<'_> {
    /// The numbers as they are printed, unless one is missing.
    pub(super) fn exact(&self) -> Option<Vec<Rational>> {
        self.numerals
            .iter()
            .map(|numeral| numeral.as_ref()?.cell(self.precision.binary()).exact())
            .collect()
    }

    /// Whether it has each number, and they make a state.
    pub(super) fn is_whole(&self) -> bool {
        self.point.state[..self.numerals.len()]
            .iter()
            .all(|x| x.is_finite())
    }
}

/// What is known of a file once its first row has been met.
pub(super) struct Layout {
    pub(super) columns: Columns,
    pub(super) clock: Clock,
    pub(super) time_heading: Heading,
    pub(super) first_time: Rational,
    /// The first rows: their times from the first, and their numbers as printed.
    pub(super) head: Vec<(f64, [f64; 6])>,
    /// The unit of the last place of each number of the first row, as printed.
    pub(super) places: [f64; 6],
    notes: Vec<String>,
    /// The last two rows.
    recent: [Option<Point>; 2],
}

/// What a file held beside its states.
pub(super) struct Contents {
    pub(super) format: Option<&'static str>,
    pub(super) reading: Reading,
    pub(super) layout: Layout,
}

pub(super) fn doubles(numerals: &Numerals<'_>, precision: Precision) -> [f64; 6] {
    let binary = precision.binary().or(Some(Rounding::Binary64));
    std::array::from_fn(|k| {
        numerals
            .get(k)
            .and_then(Option::as_ref)
            .map_or(f64::NAN, |numeral| numeral.cell(binary).approximate())
    })
}

impl Layout {
    fn new(
        check: &OrbitCheck,
        texts: &[String],
        numerals: &Numerals<'_>,
        mu: f64,
    ) -> Result<Layout> {
        let (body, units) = (check.inputs.body, check.units);
        if body.is_none() && units != Units::default() {
            return Err(
                Error::input("units need a body, whose field is in km and seconds")
                    .help("add --body, or give mu= and alpha= in the file's units"),
            );
        }
        let (mut headings, mut notes) = understood(texts, body)?;
        let time_heading = headings.remove(headings.len() - 1);
        let columns = Columns::choose(
            &headings,
            units,
            body,
            mu,
            doubles(numerals, check.precision),
        );
        if !columns.has_velocities() {
            notes.push("no velocities were found, so positions alone were scored".to_owned());
        }
        // Without a body or a stated speed, mu is taken to be in the file's own unit of time.
        let own_time = columns
            .own
            .filter(|_| body.is_some() || headings.iter().any(|heading| heading.time.is_some()));
        let place = |k: usize| {
            numerals
                .get(k)?
                .as_ref()
                .filter(|numeral| numeral.remote().is_none())
                .map(|numeral| numeral.unit().to_f64())
        };
        Ok(Layout {
            clock: Clock::new(
                &time_heading,
                units,
                own_time.map(|own| own[1]),
                check.precision,
            ),
            places: std::array::from_fn(|k| place(k).unwrap_or(f64::NAN)),
            columns,
            time_heading,
            first_time: Rational::new(),
            head: Vec::new(),
            notes,
            recent: [None; 2],
        })
    }

    /// Refuses a new segment whose first state does not go on from the last.
    fn check_joint(&self, next: &Point, gravity: &Gravity<f64>, line: u64) -> Result<()> {
        let jump = |from: &Point, to: &Point| {
            let reached = sketch(gravity, &from.state, [to.t - from.t])?[0];
            Some(distances(|k| reached[k] - to.state[k])[1])
        };
        let Some((last, burn)) = self.recent[1].and_then(|last| Some((last, jump(&last, next)?)))
        else {
            return Ok(());
        };
        let usual = self.recent[0]
            .filter(|before| before.t != last.t)
            .and_then(|before| {
                Some(jump(&before, &last)? * ((next.t - last.t) / (last.t - before.t)).abs())
            });
        let speed = dot(&last.state[3..], &last.state[3..]).sqrt();
        if burn > LEAST_BURN * speed + BURN_MARGIN * usual.unwrap_or(0.0) {
            let [_, unit, _] = suffixes(self.columns.own);
            let cause = format!(
                "there is a manoeuvre between the segments: the velocity changes by {burn:.2e}{unit}"
            );
            return Err(at_line(line, cause)
                .help("the models have no thrust; score each segment in a file of its own"));
        }
        Ok(())
    }
}

impl OrbitCheck {
    /// Hands on each row of a file.
    pub(super) fn read(
        &self,
        input: impl Read,
        gravity: &Gravity<f64>,
        mut visit: impl FnMut(&Row<'_>, &Layout) -> Result<()>,
    ) -> Result<Contents> {
        let mut known: Option<Layout> = None;
        let take = &mut |RawRow {
                             line,
                             cells,
                             headings,
                             notation,
                         }: RawRow<'_>,
                         starts_segment: bool| {
            let (time, cells) = cells.split_last().unwrap_or((&"", &[]));
            let numerals = numerals(cells, notation, line)?;
            let layout = match &mut known {
                Some(layout) => layout,
                none => none.insert(Layout::new(self, headings, &numerals, gravity.mu)?),
            };
            let (time, raw) = (
                layout.clock.read(time, notation, line)?,
                doubles(&numerals, self.precision),
            );
            if layout.head.is_empty() {
                layout.first_time.clone_from(&time);
            }
            let point = Point {
                t: 0.0.like_exact(&(&time - &layout.first_time).into()),
                state: layout.columns.state(raw, &gravity.mu),
            };
            if layout.head.len() < HEAD_ROWS {
                layout.head.push((point.t, raw));
                // Times in milliseconds, taken for seconds, would be integrated for a long while to no purpose.
                let turn = gravity.circular_period(&point.state);
                let is_far = layout.head.len() == 2 && point.t.abs() > FAR_APART * turn;
                if let Some((_, units)) =
                    is_far.then(|| self.likely_units(layout, gravity)).flatten()
                {
                    return Err(
                        at_line(line, "it is many revolutions from the row before").help(units)
                    );
                }
            }
            if starts_segment {
                layout.check_joint(&point, gravity, line)?;
            }
            layout.recent = [layout.recent[1], Some(point)];
            visit(
                &Row {
                    line,
                    time,
                    point,
                    numerals,
                    precision: self.precision,
                },
                layout,
            )
        };
        let (format, mut reading) =
            formats::read(input, self.inputs.body, self.headings.clone(), take)?;
        let mut layout = known.ok_or_else(|| Error::input("holds no states"))?;
        reading
            .guesses
            .extend(layout.notes.drain(..).chain(layout.clock.note()));
        Ok(Contents {
            format,
            reading,
            layout,
        })
    }
}
