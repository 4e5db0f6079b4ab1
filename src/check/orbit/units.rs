//! Units of length, time and angle, as headings and `--units` spell them.

use std::str::FromStr;

use rug::Rational;

use crate::check::slips::ANGULAR_UNITS;
use crate::error::{Error, Result};

/// A unit: its symbol, and its size in kilometres or seconds as a fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unit {
    pub(crate) symbol: &'static str,
    size: (u64, u64),
    /// Its other names.
    names: &'static [&'static str],
}

const fn unit(symbol: &'static str, size: (u64, u64), names: &'static [&'static str]) -> Unit {
    Unit {
        symbol,
        size,
        names,
    }
}

pub(super) const KILOMETRE: Unit = unit(
    "km",
    (1, 1),
    &["kilometres", "kilometre", "kilometers", "kilometer"],
);
pub(super) const METRE: Unit = unit("m", (1, 1000), &["metres", "metre", "meters", "meter"]);
pub(super) const LENGTHS: [Unit; 7] = [
    KILOMETRE,
    METRE,
    unit("au", (1_495_978_707, 10), &["astronomical units"]),
    unit("ft", (3_048, 10_000_000), &["feet", "foot"]),
    unit("mi", (1_609_344, 1_000_000), &["miles", "mile"]),
    unit(
        "nmi",
        (1_852, 1000),
        &["nautical miles", "nauticalmiles", "nm"],
    ),
    unit("cm", (1, 100_000), &["centimetres", "centimeters"]),
];
pub(super) const SECOND: Unit = unit("s", (1, 1), &["seconds", "second", "sec", "secs", "epsec"]);
pub(super) const DAY: Unit = unit("day", (86_400, 1), &["days", "d", "epday"]);
pub(super) const TIMES: [Unit; 7] = [
    SECOND,
    unit("min", (60, 1), &["minutes", "minute", "mins", "epmin"]),
    unit("h", (3_600, 1), &["hours", "hour", "hr", "hrs", "ephr"]),
    DAY,
    unit("ms", (1, 1000), &["milliseconds", "msec"]),
    unit("us", (1, 1_000_000), &["microseconds", "µs"]),
    unit("ns", (1, 1_000_000_000), &["nanoseconds"]),
];

impl Unit {
    pub(super) fn among(units: &[Unit], word: &str) -> Option<Unit> {
        units
            .iter()
            .copied()
            .find(|unit| unit.symbol == word || unit.names.contains(&word))
    }

    /// Its name in the plural.
    pub(super) fn name(self) -> &'static str {
        self.names[0]
    }

    /// How many of this unit of time a day has.
    pub(crate) fn per_day(self) -> f64 {
        DAY.over(self).to_f64()
    }

    /// How many of `other` it is.
    pub(super) fn over(self, other: Unit) -> Rational {
        Rational::from(self.size) / Rational::from(other.size)
    }
}

/// What follows a number in a unit: a space and its symbol, or nothing if the unit is not known.
pub(crate) fn suffix(unit: Option<Unit>) -> String {
    unit.map_or(String::new(), |unit| format!(" {}", unit.symbol))
}

/// The same for a length, a speed and a time, from the units of length and time.
pub(crate) fn suffixes(units: Option<[Unit; 2]>) -> [String; 3] {
    let speed = units.map_or(String::new(), |[length, time]| {
        format!(" {}/{}", length.symbol, time.symbol)
    });
    [
        suffix(units.map(|units| units[0])),
        speed,
        suffix(units.map(|units| units[1])),
    ]
}

/// The words of a heading or of a unit, in lower case.
pub(super) fn words(text: &str) -> Vec<String> {
    let text = text.replace('°', " deg").to_lowercase();
    let words = text
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty());
    words.map(str::to_owned).collect()
}

/// The unit of speed that some words spell, as a length over a time.
pub(super) fn speed(words: &[&str]) -> Option<[Unit; 2]> {
    let fused = |word: &str| {
        let length = ["ps", "s"]
            .iter()
            .find_map(|per| Unit::among(&LENGTHS, word.strip_suffix(per)?));
        length.map(|length| [length, SECOND])
    };
    match words {
        [word] => fused(word),
        [word, "1"] => fused(word),
        [length, time] | [length, "per", time] | [length, time, "1"] => {
            Some([Unit::among(&LENGTHS, length)?, Unit::among(&TIMES, time)?])
        }
        _ => None,
    }
}

/// Whether a word for a unit of angle is one for radians.
pub(super) fn is_radian(word: &str) -> Option<bool> {
    let unit = ANGULAR_UNITS
        .iter()
        .find(|unit| unit.marks.contains(&word))?;
    Some(unit.name == "radians")
}

/// The units of the columns that state none. It is read from a list such as `m,min`: any of a length, a
/// speed, a time and an angle. A speed is otherwise the length over a second.
///
/// ```
/// assert!("m,km/s,day,rad".parse::<apsidal::Units>().is_ok());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Units {
    pub(super) length: Option<Unit>,
    pub(super) speed: Option<[Unit; 2]>,
    pub(super) time: Option<Unit>,
    pub(super) in_radians: bool,
}

impl FromStr for Units {
    type Err = Error;

    fn from_str(text: &str) -> Result<Units> {
        let mut units = Units::default();
        for item in text.split(',').map(|item| item.trim().to_lowercase()) {
            let parts: Vec<&str> = item.split('/').collect();
            if let Some(length) = Unit::among(&LENGTHS, &item) {
                units.length = Some(length);
            } else if let Some(time) = Unit::among(&TIMES, &item) {
                units.time = Some(time);
            } else if let Some(in_radians) = is_radian(&item) {
                units.in_radians = in_radians;
            } else {
                let known = LENGTHS
                    .iter()
                    .chain(&TIMES)
                    .map(|unit| unit.symbol)
                    .collect::<Vec<_>>()
                    .join(", ");
                let unknown = || {
                    Error::input(format!(
                        "`{item}` is not a unit; they are {known}, deg, rad, and speeds such as m/s"
                    ))
                };
                units.speed = Some(speed(&parts).ok_or_else(unknown)?);
            }
        }
        Ok(units)
    }
}

impl std::fmt::Display for Units {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let parts = [
            self.length.map(|unit| unit.symbol.to_owned()),
            self.speed
                .map(|[length, time]| format!("{}/{}", length.symbol, time.symbol)),
            self.time.map(|unit| unit.symbol.to_owned()),
            self.in_radians.then(|| "rad".to_owned()),
        ];
        f.write_str(&parts.into_iter().flatten().collect::<Vec<_>>().join(","))
    }
}
