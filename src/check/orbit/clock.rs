//! Reads a column of times exactly: numbers in a unit, Julian dates, or dates of the calendar.

use rug::Rational;

use super::headings::{Heading, Origin, Role};
use super::units::{DAY, SECOND, Unit, Units};
use crate::check::read::at_line;
use crate::check::read::number::{Notation, Numeral};
use crate::check::tolerance::Precision;
use crate::error::Result;
use crate::eval::fast::cell::Cell;
use crate::number::exact::power_of;
use crate::orbit::calendar::{self, Date, FIRST_MJD, Scale};

/// A number with this many digits may be the shortest spelling of a double, and not meant as it stands.
const DOUBLE_DIGITS: std::ops::RangeInclusive<usize> = 16..=17;

#[derive(Clone)]
pub(super) struct Clock {
    origin: Origin,
    /// The unit of the numbers, if it is known; and how many of the model's that is.
    pub(super) unit: Option<Unit>,
    factor: Rational,
    per_second: Rational,
    scale: Option<Scale>,
    precision: Precision,
    /// Whether the cells are dates, once one has been read.
    has_dates: Option<bool>,
    /// The leap seconds at the first time, and whether another count was met.
    leaps: Option<i64>,
    has_leapt: bool,
    /// The most digits that a time had, and the unit of the last of them, in the model's time.
    finest: (usize, f64),
}

impl Clock {
    /// `own` is the model's unit of time, if that is known.
    pub(super) fn new(
        heading: &Heading,
        units: Units,
        own: Option<Unit>,
        precision: Precision,
    ) -> Clock {
        let origin = if let Role::Time { origin, .. } = heading.role {
            origin
        } else {
            Origin::Unstated
        };
        let unit = if origin == Origin::Unstated {
            heading.time.or(units.time)
        } else {
            Some(DAY)
        };
        Clock {
            origin,
            unit,
            factor: unit
                .zip(own.or((origin != Origin::Unstated).then_some(SECOND)))
                .map_or(1.into(), |(unit, own)| unit.over(own)),
            per_second: SECOND.over(own.unwrap_or(SECOND)),
            scale: heading.scale,
            precision,
            has_dates: None,
            leaps: None,
            has_leapt: false,
            finest: (0, 0.0),
        }
    }

    /// Whether the times are dates, whose zero means nothing.
    pub(super) fn is_absolute(&self) -> bool {
        self.has_dates == Some(true) || self.origin != Origin::Unstated
    }

    /// The unit of the last place printed.
    pub(super) fn resolution(&self) -> f64 {
        self.finest.1
    }

    /// Says so if a leap second was counted.
    pub(super) fn note(&self) -> Option<String> {
        self.has_leapt.then(|| match self.scale {
            Some(_) => "the dates are in UTC, and a leap second among them was counted".to_owned(),
            None => "the dates were taken for UTC, and a leap second among them was counted; if not, head them as `epoch (TAI)`".to_owned(),
        })
    }

    fn see(&mut self, digits: usize, resolution: impl FnOnce() -> f64) {
        if digits >= self.finest.0 {
            let resolution = resolution();
            self.finest = (
                digits,
                if digits > self.finest.0 {
                    resolution
                } else {
                    resolution.max(self.finest.1)
                },
            );
        }
    }

    fn count_leaps(&mut self, scale: Scale, day: i64) -> i64 {
        let leaps = scale.leaps(day);
        self.has_leapt |= *self.leaps.get_or_insert(leaps) != leaps;
        leaps
    }

    /// The time in a cell, in the model's unit.
    pub(super) fn read(
        &mut self,
        cell: &str,
        notation: &mut Notation,
        line: u64,
    ) -> Result<Rational> {
        let is_date = cell.contains(':')
            || cell
                .get(4..5)
                .is_some_and(|mark| "-/".contains(mark) && Date::read(cell).is_some());
        if *self.has_dates.get_or_insert(is_date) != is_date && !cell.is_empty() {
            return Err(at_line(
                line,
                "the times are dates in some rows and numbers in others",
            ));
        }
        if is_date {
            return self.date(cell, line);
        }
        let numeral = notation
            .read(cell, line)
            .map_err(|cause| at_line(line, cause))?;
        let time = numeral.and_then(|numeral| self.number(&numeral));
        time.ok_or_else(|| at_line(line, "it has no time"))
    }

    fn date(&mut self, cell: &str, line: u64) -> Result<Rational> {
        let unread = |cause: &str| {
            at_line(
                line,
                format_args!(
                    "`{:.50}` {cause}",
                    cell.replace('_', " ").escape_debug().to_string()
                ),
            )
        };
        let date = Date::read(cell).ok_or_else(|| {
            unread("is not a date")
                .help("write it as 2024-03-01T00:10:00, 2024-061T00:10:00 or 1 Mar 2024 00:10:00")
        })?;
        if date
            .scale
            .zip(self.scale)
            .is_some_and(|(own, stated)| own != stated)
        {
            return Err(unread("is in another time scale than the rest"));
        }
        self.scale = self.scale.or(date.scale);
        let scale = self.scale.unwrap_or(Scale::UTC);
        self.count_leaps(scale, date.day);
        let per_second = self.per_second.to_f64();
        self.see(date.places as usize, || {
            power_of(10, -i64::from(date.places)).to_f64() * per_second
        });
        let seconds = date
            .seconds(scale)
            .ok_or_else(|| unread(&format!("has a second that {} does not have", scale.0)))?;
        Ok(seconds * &self.per_second)
    }

    fn number(&mut self, numeral: &Numeral<'_>) -> Option<Rational> {
        numeral.remote().is_none().then_some(())?;
        let digits = numeral.significant().unwrap_or(0);
        let is_binary = self.precision == Precision::F32
            || (self.origin == Origin::Unstated && DOUBLE_DIGITS.contains(&digits));
        let cell: Cell = numeral.cell(self.precision.binary().filter(|_| is_binary));
        let (value, factor) = (
            cell.exact().filter(|_| cell.approximate().is_finite())?,
            self.factor.to_f64(),
        );
        // The writer held the time in a double, whatever it printed.
        let spacing = cell.approximate().abs() * f64::EPSILON;
        self.see(digits, || numeral.unit().to_f64().max(spacing) * factor);
        let Origin::Days(origin) = self.origin else {
            return Some(value * &self.factor);
        };
        let days = value + Rational::from((origin, 2)) - FIRST_MJD;
        let leaps = self.count_leaps(
            self.scale.unwrap_or(Scale::UTC),
            days.to_f64().floor() as i64,
        );
        Some((days * calendar::DAY + leaps) * &self.per_second)
    }
}
