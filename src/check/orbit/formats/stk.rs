//! STK's ephemeris file, `.e`.

use std::io::BufRead;

use super::super::units::{LENGTHS, TIMES, Unit};
use super::{Sink, each_line, wrong_count};
use crate::check::read::{at_line, dates};
use crate::error::{Error, Result};

/// Each layout that is read, in lower case, with the numbers after each time.
const LAYOUTS: [(&str, usize); 3] = [
    ("ephemeristimepos", 3),
    ("ephemeristimeposvel", 6),
    ("ephemeristimeposvelacc", 9),
];

/// What the lines of numbers are, where they stand.
#[derive(Clone, Copy)]
enum Section {
    Keywords,
    States(usize),
    /// Covariances, or the times at which segments meet.
    Other,
}

struct File {
    section: Section,
    length: &'static str,
    times: String,
    has_frame: bool,
    promised: Option<u64>,
    last_time: String,
    has_ended: bool,
}

impl File {
    fn keyword(
        &mut self,
        line: u64,
        key: &str,
        value: &str,
        sink: &mut Sink<'_, '_>,
    ) -> Result<()> {
        let unread = |what: &str, value: &str| {
            at_line(line, format_args!("the {what} `{value:.40}` is not read"))
        };
        let lower = value.to_lowercase();
        match &key.to_lowercase()[..] {
            "centralbody" => sink.centre(line, value)?,
            "coordinatesystem" => {
                self.has_frame = true;
                sink.frame(line, value)?;
            }
            "distanceunit" => {
                self.length = Unit::among(&LENGTHS, &lower)
                    .ok_or_else(|| unread("unit", value))?
                    .symbol
            }
            "numberofephemerispoints" => self.promised = value.parse().ok(),
            "timeformat" => {
                self.times = match (&lower[..], Unit::among(&TIMES, &lower)) {
                    (_, Some(unit)) => format!("t ({})", unit.symbol),
                    ("utcg" | "iso-ymd", _) => "epoch (UTC)".to_owned(),
                    ("taig" | "tdtg" | "tdbg" | "gpsg", _) => format!("epoch ({})", &value[..3]),
                    ("jdate", _) => "jd (UTC)".to_owned(),
                    ("modjdate", _) => "mjd (UTC)".to_owned(),
                    _ => return Err(unread("time format", value)),
                }
            }
            "end" if lower == "ephemeris" => {
                (self.section, self.has_ended) = (Section::Keywords, true)
            }
            "begin" if lower == "ephemeris" => {}
            "end" => self.section = Section::Keywords,
            key if key == "begin"
                || key.starts_with("covariancetime")
                || key.starts_with("stateerror") =>
            {
                self.section = Section::Other
            }
            lower if lower.starts_with("ephemeris") => {
                let layout = LAYOUTS
                    .iter()
                    .find(|layout| layout.0 == lower.replace("eci", ""));
                let count = layout
                    .ok_or_else(|| {
                        unread("layout", key)
                            .help("export EphemerisTimePosVel, in an inertial frame")
                    })?
                    .1;
                if !self.has_frame && !lower.contains("eci") {
                    return Err(at_line(
                        line,
                        "no CoordinateSystem is stated, so the frame is STK's rotating one, Fixed",
                    )
                    .help("export the states in J2000 or ICRF"));
                }
                self.section = Section::States(count);
                sink.head(count.min(6), [self.length, "s"], &self.times);
            }
            _ if matches!(self.section, Section::States(_)) => {
                return Err(at_line(
                    line,
                    format_args!("`{key:.40}` stands among the states"),
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn state(
        &mut self,
        line: u64,
        text: &str,
        count: usize,
        sink: &mut Sink<'_, '_>,
    ) -> Result<()> {
        let joined = dates::joined(text.as_bytes());
        let text = String::from_utf8_lossy(&joined);
        let mut cells: smallvec::SmallVec<[&str; 10]> = text.split_ascii_whitespace().collect();
        if cells.len() != count + 1 {
            return Err(wrong_count(line, cells.len() - 1, &count.to_string()));
        }
        // Two segments meet where a time is repeated.
        sink.starts_segment = self.last_time == cells[0];
        cells[0].clone_into(&mut self.last_time);
        cells.truncate(count.min(6) + 1);
        cells.rotate_left(1);
        sink.row(line, &cells)
    }
}

pub(super) fn read(input: &mut dyn BufRead, sink: &mut Sink<'_, '_>) -> Result<()> {
    let mut file = File {
        section: Section::Keywords,
        length: "m",
        times: "t (s)".to_owned(),
        has_frame: false,
        promised: None,
        last_time: String::new(),
        has_ended: false,
    };
    each_line(input, |line, text| match file.section {
        _ if text.starts_with('#') => Ok(()),
        _ if text.starts_with(char::is_alphabetic) => {
            let (key, value) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
            file.keyword(line, key, value.trim(), sink)
        }
        Section::States(count) => file.state(line, text, count, sink),
        Section::Other => Ok(()),
        Section::Keywords => Err(at_line(
            line,
            "these numbers follow no keyword such as EphemerisTimePosVel",
        )),
    })?;
    if !file.has_ended && sink.rows > 0 {
        return Err(Error::input("is cut short: it has no END Ephemeris"));
    }
    if let Some(promised) = file.promised.filter(|promised| *promised != sink.rows) {
        sink.note(format!(
            "NumberOfEphemerisPoints is {promised}, but there are {} states",
            sink.rows
        ));
    }
    Ok(())
}
