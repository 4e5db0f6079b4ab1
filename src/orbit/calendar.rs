//! Dates as people and programs write them, read and written exactly. The calendar and the table of
//! leap seconds are hifitime's.

use std::sync::LazyLock;

use hifitime::leap_seconds::LatestLeapSeconds;
use hifitime::{Epoch, TimeScale};
use rug::{Integer, Rational};

use crate::number::exact::power_of;

pub(crate) const DAY: i64 = 86_400;
/// The modified Julian date of 1 January 1900, from which days are counted here.
pub(crate) const FIRST_MJD: i64 = 15_020;
const MONTHS: [&str; 12] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec",
];
/// The scales whose days all have 86,400 of their seconds.
const UNIFORM: [&str; 11] = [
    "TAI", "TT", "TDT", "TDB", "ET", "GPS", "GPST", "A1", "TCG", "TCB", "UT1",
];
/// The places of a second that are written.
pub(crate) const WRITTEN_PLACES: i64 = 15;

/// Each day that starts with another TAI - UTC, and that difference.
static LEAPS: LazyLock<Vec<(i64, i64)>> = LazyLock::new(|| {
    let announced = LatestLeapSeconds::default().filter(|leap| leap.announced_by_iers);
    announced
        .map(|leap| (leap.timestamp_tai_s as i64 / DAY, leap.delta_at as i64))
        .collect()
});

/// A scale of time, by its usual name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scale(pub(crate) &'static str);

impl Scale {
    pub(crate) const UTC: Scale = Scale("UTC");

    pub(crate) fn named(name: &str) -> Option<Scale> {
        let is_name = |known: &&str| known.eq_ignore_ascii_case(name);
        match ["UTC", "UT", "GMT", "Z"].into_iter().find(is_name) {
            Some(_) => Some(Scale::UTC),
            None => UNIFORM.into_iter().find(is_name).map(Scale),
        }
    }

    /// The name that CCSDS gives it.
    pub(crate) fn standard(self) -> &'static str {
        match self.0 {
            "TDT" => "TT",
            "ET" => "TDB",
            "GPST" => "GPS",
            name => name,
        }
    }

    /// The seconds that have been added before a day, and some constant more.
    pub(crate) fn leaps(self, day: i64) -> i64 {
        let last = LEAPS.iter().rfind(|leap| leap.0 <= day).or(LEAPS.first());
        last.filter(|_| self == Scale::UTC).map_or(0, |leap| leap.1)
    }

    /// The seconds from 1900 to the start of a day.
    fn midnight(self, day: i64) -> i64 {
        day * DAY + self.leaps(day)
    }

    /// The date at so many seconds from 1900, as ISO 8601 has it, if its year has four digits.
    pub(crate) fn write(self, seconds: &Rational) -> Option<String> {
        let whole = seconds.clone().floor().numer().to_i64()?;
        let rough = whole.div_euclid(DAY);
        let day = rough - i64::from(self.midnight(rough) > whole);
        let noon = Epoch::from_tai_days(
            f64::from(
                i32::try_from(day)
                    .ok()
                    .filter(|day| day.abs() < 3_000_000)?,
            ) + 0.5,
        );
        let ((year, month, date, ..), second) =
            (noon.to_gregorian_tai(), whole - self.midnight(day));
        let minute = second.min(DAY - 1) / 60;
        let fraction = (seconds.clone() - whole) * power_of(10, WRITTEN_PLACES);
        let fraction = format!(
            "{:0>1$}",
            fraction.floor().numer().to_string(),
            WRITTEN_PLACES as usize
        );
        (1..=9999).contains(&year).then(|| {
            let (hour, minute, second) = (minute / 60, minute % 60, second - 60 * minute);
            format!(
                "{year:04}-{month:02}-{date:02}T{hour:02}:{minute:02}:{second:02}.{:0<3}",
                fraction.trim_end_matches('0')
            )
        })
    }
}

/// A date and a time of day, as they were written.
#[derive(Clone, Debug)]
pub(crate) struct Date {
    /// From 1 January 1900.
    pub(crate) day: i64,
    /// The whole minutes of the day, and the seconds after them.
    minute: i64,
    second: Rational,
    /// The decimal places of the seconds.
    pub(crate) places: u32,
    /// The scale, if the text names one.
    pub(crate) scale: Option<Scale>,
}

fn whole(text: &str, most_digits: usize) -> Option<i64> {
    let is_plain = text.len() <= most_digits && text.bytes().all(|b| b.is_ascii_digit());
    text.parse().ok().filter(|_| is_plain)
}

fn day_of(year: i64, month: i64, day: i64) -> Option<i64> {
    let noon = Epoch::maybe_from_gregorian(
        year as i32,
        month as u8,
        day as u8,
        12,
        0,
        0,
        0,
        TimeScale::TAI,
    )
    .ok()?;
    Some(noon.to_tai_days().floor() as i64)
}

/// The day of `2024-03-01`, `2024-061`, `2024-Mar-01` or `1 Mar 2024`.
fn day(parts: &[&str]) -> Option<i64> {
    let year = |text: &str| whole(text, 4).filter(|_| text.len() == 4);
    let named = |text: &str| {
        (1..)
            .zip(MONTHS)
            .find(|month| month.1.eq_ignore_ascii_case(text))
            .map(|month| month.0)
    };
    match *parts {
        [first, number] if number.len() == 3 => {
            let (year, number) = (year(first)?, whole(number, 3)?);
            let day = day_of(year, 1, 1)? + number - 1;
            (number > 0 && day < day_of(year + 1, 1, 1)?).then_some(day)
        }
        [first, month, last] if first.len() == 4 => day_of(
            year(first)?,
            named(month).or(whole(month, 2))?,
            whole(last, 2)?,
        ),
        [first, month, last] => day_of(year(last)?, named(month)?, whole(first, 2)?),
        _ => None,
    }
}

impl Date {
    /// Reads a day, and any time of day and scale after it. An underscore counts as a space.
    pub(crate) fn read(text: &str) -> Option<Date> {
        let mut text = text
            .trim()
            .trim_start_matches("A.D.")
            .trim_start_matches([' ', '_']);
        let unnamed = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let name = text
            .rsplit([' ', '_'])
            .next()
            .filter(|name| Scale::named(name).is_some());
        let name = name.unwrap_or(&text[unnamed.len()..]);
        let mut scale = if name.is_empty() {
            None
        } else {
            Some(Scale::named(name)?)
        };
        text = text[..text.len() - name.len()].trim_end_matches([' ', '_']);
        let (days, clock) = match text.find(':') {
            Some(colon) => text[..colon]
                .rfind(['T', ' ', '_'])
                .map(|gap| (&text[..gap], &text[gap + 1..]))?,
            None => (text, "0:0"),
        };
        let parts: Vec<&str> = days
            .split(['-', '/', ' ', '_'])
            .filter(|part| !part.is_empty())
            .collect();
        let (clock, zone) = clock.split_at(clock.find(['+', '-']).unwrap_or(clock.len()));
        let mut fields = clock.splitn(3, ':');
        let (hour, minute) = (whole(fields.next()?, 2)?, whole(fields.next()?, 2)?);
        let seconds = fields.next().unwrap_or("0");
        let (second, fraction) = seconds.split_once(['.', ',']).unwrap_or((seconds, ""));
        (hour < 24
            && minute < 60
            && fraction.len() <= 30
            && fraction.bytes().all(|b| b.is_ascii_digit()))
        .then_some(())?;
        let mut minute = 60 * hour + minute;
        if !zone.is_empty() {
            let digits = zone[1..].replace(':', "");
            let offset = whole(&digits, 4).filter(|_| matches!(digits.len(), 2 | 4))?;
            let offset = if digits.len() == 2 {
                60 * offset
            } else {
                60 * (offset / 100) + offset % 100
            };
            minute += if zone.starts_with('-') {
                offset
            } else {
                -offset
            };
            scale = Some(Scale::UTC);
        }
        let places = fraction.len() as u32;
        let fraction =
            power_of(10, -i64::from(places)) * fraction.parse::<Integer>().unwrap_or_default();
        Some(Date {
            day: day(&parts)? + minute.div_euclid(DAY / 60),
            minute: minute.rem_euclid(DAY / 60),
            second: fraction + whole(second, 2)?,
            places,
            scale,
        })
    }

    /// The seconds from 1900, unless that minute has no such second in this scale.
    pub(crate) fn seconds(&self, scale: Scale) -> Option<Rational> {
        let start = scale.midnight(self.day) + 60 * self.minute;
        let is_last = self.minute == DAY / 60 - 1;
        let length = if is_last {
            scale.midnight(self.day + 1) - start
        } else {
            60
        };
        (self.second < length).then(|| self.second.clone() + start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seconds(text: &str) -> Option<Rational> {
        Date::read(text).and_then(|date| date.seconds(date.scale.unwrap_or(Scale::UTC)))
    }

    #[test]
    fn each_spelling_is_the_same_instant() {
        // 1 March 2024 is the modified Julian date 60370, and TAI - UTC was then 37 s.
        let instant = Rational::from((1, 4)) + ((60_370 - FIRST_MJD) * DAY + 37 + 600);
        for text in [
            "2024-03-01T00:10:00.25Z",
            "2024-061T00:10:00.250",
            "1 Mar 2024 00:10:00.25 UTC",
            "01_Mar_2024_00:10:00.25",
            "A.D. 2024-Mar-01 00:10:00.2500",
            "2024/03/01 01:40:00,25+01:30",
            "2024-02-29 19:10:00.25-0500",
            "2024-03-01T00:10:37.25 TAI",
        ] {
            assert_eq!(seconds(text).as_ref(), Some(&instant), "{text}");
        }
        for text in [
            "2023-02-29",
            "2023-366",
            "03/01/2024",
            "2024-03-01T24:00",
            "2024-03-01T23:59:60",
            "2016-12-31T23:59:60 TT",
            "2024-03-01 EST",
            "600",
        ] {
            assert_eq!(seconds(text), None, "{text}");
        }
    }

    #[test]
    fn a_leap_second_is_counted_and_written() {
        let before = seconds("2016-12-31T23:59:59.5").unwrap();
        let dates = [
            "2016-12-31T23:59:59.500",
            "2016-12-31T23:59:60.500",
            "2017-01-01T00:00:00.500",
        ];
        for (later, date) in (0..).zip(dates) {
            let instant = before.clone() + later;
            assert_eq!(
                (Scale::UTC.write(&instant).unwrap().as_str(), seconds(date)),
                (date, Some(instant))
            );
        }
    }
}
