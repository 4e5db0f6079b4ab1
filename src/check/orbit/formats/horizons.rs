//! Tables of vectors or elements from JPL Horizons, as text or CSV.

use std::borrow::Cow;
use std::io::BufRead;

use super::super::finder::EPHEMERIS;
use super::{Sink, each_line};
use crate::check::read::at_line;
use crate::error::{Error, Result};

/// The keys of a state and of elements, in the order in which they are handed on.
const KEYS: [[&str; 6]; 2] = [
    ["X", "Y", "Z", "VX", "VY", "VZ"],
    ["A", "EC", "IN", "OM", "W", "MA"],
];
/// The lines that one state may have, after that of its time.
const MOST_LINES: usize = 8;
/// Without labels they are the position, the velocity and the range.
const UNLABELLED_LINES: usize = 3;

#[derive(Default)]
struct Table {
    /// The units of length and time.
    units: Option<[String; 2]>,
    has_frame: bool,
    /// The last line that names the columns.
    header: Vec<String>,
    scale: String,
    is_open: bool,
    has_ended: bool,
    /// The state that is being read: its line, its date, and its lines of values.
    state: Option<(u64, String, Vec<String>)>,
    /// The keys that the first state had.
    keys: Vec<&'static str>,
}

/// The keys and values of `X = 1.0 Y =-2.0`.
fn pairs(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let parts = text.split('=');
    parts
        .clone()
        .zip(parts.skip(1))
        .filter_map(|(before, after)| {
            Some((
                before.split_whitespace().last()?,
                after.split_whitespace().next()?,
            ))
        })
}

/// A line as Horizons wrote it, if a spreadsheet has saved it since.
fn unsaved(text: &str) -> Cow<'_, str> {
    let text = text.trim_end_matches([',', ';', '\t', '"']);
    match text.contains(['"', ';', '\t']) {
        true => text.replace('"', "").replace([';', '\t'], ",").into(),
        false => text.into(),
    }
}

impl Table {
    fn heading(&mut self, line: u64, text: &str, sink: &mut Sink<'_, '_>) -> Result<()> {
        let (key, value) = text
            .split_once(':')
            .map_or((text, ""), |(key, value)| (key.trim(), value.trim()));
        let refused = |cause: &str, help: &str| {
            Err(at_line(line, format_args!("{cause} `{value:.60}`")).help(help))
        };
        match key {
            "Center body name" => sink.centre(line, value)?,
            "Center-site name" if value != "BODY CENTER" && value != "GEOCENTRIC" => {
                return refused(
                    "the states are seen from the site",
                    "ask Horizons for the centre of the body, as with CENTER='500@399'",
                );
            }
            "Output type" if value.contains("CORRECTED") || value.starts_with("ASTROMETRIC") => {
                return refused(
                    "the states are corrected for light time:",
                    "ask Horizons for VEC_CORR='NONE'",
                );
            }
            "Output units" => {
                let units = value
                    .split([',', ' '])
                    .next()
                    .and_then(|units| units.split_once('-'));
                self.units = units.map(|(length, time)| [length, time].map(str::to_lowercase));
            }
            "Reference frame" | "Coordinate systm" | "Coordinate system" | "Reference plane" => {
                self.has_frame = true;
                sink.frame(line, value).map_err(|error| error.help("ask Horizons for REF_PLANE='FRAME' about the Earth, and 'BODY EQUATOR' about another body"))?;
            }
            _ if text.starts_with("JD") => {
                self.header = text.split(',').map(|name| name.trim().to_owned()).collect();
                self.scale = self.header[0].split_whitespace().next().unwrap_or("")[2..]
                    .replace("CT", "TDB");
            }
            _ => {}
        }
        Ok(())
    }

    /// Hands on one state, given its time and its values by key.
    fn hand_on(
        &mut self,
        line: u64,
        time: &str,
        values: &[(&str, &str)],
        sink: &mut Sink<'_, '_>,
    ) -> Result<()> {
        let value = |key: &str| values.iter().find(|pair| pair.0 == key).map(|pair| pair.1);
        if self.keys.is_empty() {
            let lacking = |what: &str| {
                at_line(line, format_args!("the table has no {what}"))
                    .help("ask Horizons for EPHEM_TYPE='VECTORS', and keep its header")
            };
            let keys = KEYS
                .iter()
                .find(|keys| keys[..3].iter().all(|key| value(key).is_some()));
            self.keys = keys
                .ok_or_else(|| lacking("X, Y and Z"))?
                .iter()
                .copied()
                .take_while(|key| value(key).is_some())
                .collect();
            let [length, unit] = self
                .units
                .as_ref()
                .ok_or_else(|| lacking("line of Output units"))?;
            let times = format!(
                "{} ({})",
                if time.contains(':') { "epoch" } else { "jd" },
                self.scale
            );
            sink.head(self.keys.len(), [length, unit], &times);
            if self.keys[0] == "A" {
                sink.reading.headings = [
                    &format!("a ({length})"),
                    "e",
                    "i (deg)",
                    "raan (deg)",
                    "argp (deg)",
                    "M (deg)",
                ]
                .map(str::to_owned)[..self.keys.len()]
                    .into();
                sink.reading.headings.push(times);
            }
            (EPHEMERIS.find)(&sink.reading.headings).1?;
            if !self.has_frame {
                sink.note("no frame is stated, and it was taken for equatorial; Horizons gives the ecliptic unless asked".to_owned());
            }
        }
        let cell = |key: &&str| {
            value(key).ok_or_else(|| at_line(line, format_args!("the state has no {key}")))
        };
        let cells: Vec<&str> = self
            .keys
            .iter()
            .map(cell)
            .chain([Ok(time)])
            .collect::<Result<_>>()?;
        sink.row(line, &cells)
    }

    fn finish_state(&mut self, sink: &mut Sink<'_, '_>) -> Result<()> {
        let Some((line, time, lines)) = self.state.take() else {
            return Ok(());
        };
        let mut values: Vec<(&str, &str)> = lines.iter().flat_map(|text| pairs(text)).collect();
        if values.is_empty() {
            // Without labels, the position and the velocity are a line each.
            values.extend(
                KEYS[0]
                    .into_iter()
                    .zip(lines.iter().flat_map(|text| text.split_whitespace())),
            );
        }
        let is_new = |(index, pair): (usize, &(&str, &str))| {
            pair.0.starts_with(char::is_alphabetic)
                && values[..index].iter().all(|other| other.0 != pair.0)
        };
        if !values.iter().enumerate().all(is_new)
            || (lines.len() > UNLABELLED_LINES && !lines[0].contains('='))
        {
            return Err(at_line(
                line,
                "another state follows this one, without a date that is read",
            ));
        }
        self.hand_on(line, &time, &values, sink)
    }

    /// The calendar date is used where there is one, since the Julian date is rounded to 86 microseconds.
    fn body(&mut self, line: u64, text: &str, sink: &mut Sink<'_, '_>) -> Result<()> {
        if self.header.len() > 1 {
            let (header, cells): (_, Vec<&str>) = (
                self.header.clone(),
                text.split(',').map(str::trim).collect(),
            );
            let values: Vec<(&str, &str)> = header
                .iter()
                .map(String::as_str)
                .zip(cells.iter().copied())
                .collect();
            let date = values.iter().find(|pair| pair.0.starts_with("Calendar"));
            return self.hand_on(line, date.map_or(cells[0], |pair| pair.1), &values, sink);
        }
        match (text.split_once("A.D."), &mut self.state) {
            (Some((_, date)), _) => {
                self.finish_state(sink)?;
                self.state = Some((
                    line,
                    date.split('[').next().unwrap_or(date).trim().to_owned(),
                    Vec::new(),
                ));
                Ok(())
            }
            (None, Some((_, _, lines))) if lines.len() < MOST_LINES => {
                lines.push(text.to_owned());
                Ok(())
            }
            _ => Err(at_line(line, "this is no line of a table of vectors")
                .help("ask Horizons for EPHEM_TYPE='VECTORS'")),
        }
    }
}

pub(super) fn read(input: &mut dyn BufRead, sink: &mut Sink<'_, '_>) -> Result<()> {
    let mut table = Table::default();
    each_line(input, |line, text| match &*unsaved(text) {
        "$$SOE" if table.has_ended => {
            Err(at_line(line, "a second table starts here").help("score each in a file of its own"))
        }
        "$$SOE" => {
            table.is_open = true;
            Ok(())
        }
        "$$EOE" => {
            (table.is_open, table.has_ended) = (false, true);
            table.finish_state(sink)
        }
        text if table.is_open => table.body(line, text, sink),
        _ if table.has_ended => Ok(()),
        text => table.heading(line, text, sink),
    })?;
    match table.is_open {
        true => Err(Error::input("is cut short: it has no $$EOE")),
        false => Ok(()),
    }
}
