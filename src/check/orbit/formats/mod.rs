//! Tells the format of an ephemeris by its content. Each reader hands on rows under headings that
//! state their units, with the time last, so that what follows is the same for all.

mod horizons;
mod oem;
mod stk;

use std::io::{BufRead, Read};

use super::finder::EPHEMERIS;
use super::frames::{centre_in, check_centre, check_frame};
use crate::check::read::lines::Lines;
use crate::check::read::number::Notation;
use crate::check::read::{RawRow, Reading, Wanted, at_line, no_rows, open, read_opened};
use crate::error::{Error, Result};
use crate::orbit::body::Body;
use crate::text::decode;

const READ: &str = "apsidal reads CCSDS OEM, STK .e, GMAT reports, Horizons vectors, and CSV or JSON with a header";

/// Takes each row, and whether it starts a segment after the first.
pub(super) type Visit<'a> = dyn FnMut(RawRow<'_>, bool) -> Result<()> + 'a;

/// Where a reader puts what it finds.
struct Sink<'a, 'v> {
    visit: &'a mut Visit<'v>,
    body: Option<Body>,
    notation: Notation,
    reading: Reading,
    rows: u64,
    starts_segment: bool,
}

impl Sink<'_, '_> {
    fn row(&mut self, line: u64, cells: &[&str]) -> Result<()> {
        let is_later = std::mem::take(&mut self.starts_segment) && self.rows > 0;
        self.rows += 1;
        (self.visit)(
            RawRow {
                line,
                cells,
                headings: &self.reading.headings,
                notation: &mut self.notation,
            },
            is_later,
        )
    }

    /// Sets the headings: so many parts of a state, in a length and a time, and then the column of times.
    fn head(&mut self, count: usize, [length, time]: [&str; 2], times: &str) {
        let names = crate::Cartesian::NAMES.into_iter().take(count);
        let heading = |name: &str| {
            if name.len() == 1 {
                format!("{name} ({length})")
            } else {
                format!("{name} ({length}/{time})")
            }
        };
        self.reading.headings = names.map(heading).chain([times.to_owned()]).collect();
    }

    fn note(&mut self, note: String) {
        if !self.reading.guesses.contains(&note) && self.reading.guesses.len() < MOST_NOTES {
            self.reading.guesses.push(note);
        }
    }

    fn frame(&mut self, line: u64, name: &str) -> Result<()> {
        let note =
            check_frame(name, self.body).map_err(|error| error.about(&format!("line {line}")))?;
        note.into_iter().for_each(|note| self.note(note));
        Ok(())
    }

    fn centre(&self, line: u64, name: &str) -> Result<()> {
        check_centre(name, self.body).map_err(|error| error.about(&format!("line {line}")))
    }
}

/// A file of many segments could otherwise have a note for each.
const MOST_NOTES: usize = 20;

/// Hands on each line that is not empty, without the spaces around it.
fn each_line(input: &mut dyn BufRead, mut take: impl FnMut(u64, &str) -> Result<()>) -> Result<()> {
    let mut lines = Lines::new(input);
    while let Some((number, bytes)) = lines.next()? {
        let text = decode(bytes);
        if !text.trim().is_empty() {
            take(number, text.trim())?;
        }
    }
    Ok(())
}

fn wrong_count(line: u64, found: usize, wanted: &str) -> Error {
    at_line(
        line,
        format_args!("it has {found} numbers after its time, but a state has {wanted}"),
    )
}

/// The name of a format that is known and is not read.
fn foreign(head: &str) -> Option<String> {
    let first = head.trim_start().lines().next().unwrap_or("").as_bytes();
    let is_card = |mark: &str| {
        head.lines().take(40).any(|line| {
            line.starts_with(mark)
                && line.trim_end().len() == 69
                && line.as_bytes()[7..9].contains(&b' ')
                && !line.contains(',')
        })
    };
    let mut messages = ["OPM", "OMM", "OCM", "AEM", "APM", "TDM", "CDM"].into_iter();
    match first {
        [
            b'#',
            b'a'..=b'd',
            b'P' | b'V' | b' ',
            b'1' | b'2',
            b'0'..=b'9',
            ..,
        ] => Some("an SP3 file, whose frame rotates with the Earth".to_owned()),
        _ if first.starts_with(b"H1 CPF") => {
            Some("a CPF file, whose frame rotates with the Earth".to_owned())
        }
        [b'{', ..] if head.contains("Horizons API") => {
            Some("an answer of Horizons wrapped in JSON (ask it for format=text)".to_owned())
        }
        _ if is_card("1 ") && is_card("2 ") => Some(
            "a two-line element set (TLE), which holds SGP4's mean elements and no states"
                .to_owned(),
        ),
        _ => messages
            .find(|name| head.contains(&format!("CCSDS_{name}_VERS")))
            .map(|name| format!("a CCSDS {name}, not an OEM")),
    }
}

/// Refuses JSON that starts by naming a frame or a centre that cannot be the model's.
fn check_keys(head: &str, body: Option<Body>) -> Result<()> {
    let strings: Vec<&str> = head.split('"').collect();
    for entry in strings.windows(3).filter(|entry| entry[1].trim() == ":") {
        match &entry[0].to_lowercase()[..] {
            "frame" | "ref_frame" | "reference_frame" => drop(check_frame(entry[2], None)?),
            "center" | "centre" | "center_name" | "central_body"
                if centre_in(&entry[2].to_lowercase()).is_some() =>
            {
                check_centre(entry[2], body)?
            }
            _ => {}
        }
    }
    Ok(())
}

type Reader = fn(&mut dyn BufRead, &mut Sink<'_, '_>) -> Result<()>;

/// Hands on each state of a file, and gives the name of its format if it has one of its own.
pub(super) fn read(
    input: impl Read,
    body: Option<Body>,
    headings: Option<Vec<String>>,
    visit: &mut Visit<'_>,
) -> Result<(Option<&'static str>, Reading)> {
    let (bytes, mut input) = open(input)?;
    let head = String::from_utf8_lossy(&bytes).replace('\r', "\n");
    let starts = |mark: &str| {
        head.lines().any(|line| {
            line.trim_start_matches([' ', '\t', '"'])
                .get(..mark.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(mark))
        })
    };
    let is_xml = head.trim_start().starts_with('<');
    let (name, reader): (&str, Reader) =
        if is_xml && (head.contains("CCSDS_OEM_VERS") || head.contains("<oem")) {
            ("CCSDS OEM in XML", oem::read_xml)
        } else if starts("CCSDS_OEM_VERS") {
            ("CCSDS OEM", oem::read_text)
        } else if starts("stk.v.") {
            ("STK ephemeris", stk::read)
        } else if !head.trim_start().starts_with('{')
            && [
                "$$SOE",
                "Target body name",
                "API SOURCE: NASA/JPL",
                "JPL/HORIZONS",
            ]
            .into_iter()
            .any(starts)
        {
            ("JPL Horizons", horizons::read)
        } else if let Some(format) =
            foreign(&head).or(is_xml.then(|| "XML, but no CCSDS OEM".to_owned()))
        {
            return Err(Error::input(format!("is {format}; that format is not read")).help(READ));
        } else {
            check_keys(&head, body)?;
            let wanted = Wanted {
                named: ["t", "x", "y", "z"].map(str::to_owned).into(),
                example: Some("t,x,y,z,vx,vy,vz"),
                finder: Some(EPHEMERIS),
                headings,
                ..Wanted::default()
            };
            let reading = read_opened(&bytes, &mut input, &wanted, &mut |row| visit(row, false));
            return reading.map(|reading| (None, reading)).map_err(|error| {
                match error.message() == no_rows().message() {
                    true => Error::input("holds no states in a format that is read").help(READ),
                    false => error,
                }
            });
        };
    let mut sink = Sink {
        visit,
        body,
        notation: Notation::default(),
        reading: Reading::default(),
        rows: 0,
        starts_segment: false,
    };
    reader(&mut input, &mut sink)?;
    if sink.rows == 0 {
        return Err(Error::input(format!(
            "starts as a file of the format {name}, but holds no states"
        )));
    }
    Ok((Some(name), sink.reading))
}
