//! The CCSDS Orbit Ephemeris Message (502.0-B), as text and as XML. Accelerations and covariances are passed over.

use std::io::BufRead;

use quick_xml::events::Event;

use super::{Sink, each_line, wrong_count};
use crate::check::read::at_line;
use crate::error::Result;
use crate::orbit::calendar::{Date, Scale};

/// The elements of a state in XML, in the order in which they are handed on.
const PARTS: [&str; 7] = ["X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT", "EPOCH"];
/// What each segment must state.
const REQUIRED: [&str; 3] = ["CENTER_NAME", "REF_FRAME", "TIME_SYSTEM"];
/// What must be the same in all segments, for them to be one orbit.
const LASTING: [&str; 4] = ["OBJECT_ID", "CENTER_NAME", "REF_FRAME", "TIME_SYSTEM"];

#[derive(Default)]
struct Metadata {
    first: [Option<String>; 4],
    stated: [bool; 3],
    /// The last STOP_TIME, and the date of the last state.
    stop: String,
    last: String,
}

impl Metadata {
    fn begin(&mut self, sink: &mut Sink<'_, '_>) {
        (self.stated, sink.starts_segment) = ([false; 3], true);
    }

    fn take(&mut self, line: u64, key: &str, value: &str, sink: &mut Sink<'_, '_>) -> Result<()> {
        if let Some(index) = LASTING.iter().position(|known| *known == key) {
            let first = self.first[index].get_or_insert_with(|| value.to_owned());
            if !first.eq_ignore_ascii_case(value) {
                let cause = format!(
                    "{key} is `{value:.40}` in this segment, but `{first:.40}` in the first"
                );
                return Err(at_line(line, cause).help("score each segment in a file of its own"));
            }
        }
        for (stated, known) in self.stated.iter_mut().zip(REQUIRED) {
            *stated |= known == key;
        }
        match key {
            "CENTER_NAME" => sink.centre(line, value),
            "REF_FRAME" => sink.frame(line, value),
            "STOP_TIME" => {
                value.clone_into(&mut self.stop);
                Ok(())
            }
            "TIME_SYSTEM" => {
                let unread = || {
                    at_line(
                        line,
                        format_args!("the time system `{value:.40}` is not read"),
                    )
                    .help("export the states in UTC, TAI, TT, TDB or GPS")
                };
                sink.head(
                    6,
                    ["km", "s"],
                    &format!("epoch ({})", Scale::named(value).ok_or_else(unread)?.0),
                );
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Says so if the file may have been cut short.
    fn end(&self, sink: &mut Sink<'_, '_>) {
        let [stop, last] = [&self.stop, &self.last]
            .map(|text| Date::read(text).and_then(|date| date.seconds(Scale::UTC)));
        if stop
            .zip(last)
            .is_some_and(|(stop, last)| stop > last + 1u32)
        {
            sink.note(format!(
                "the last state is at {:.40}, before the STOP_TIME {:.40}",
                self.last, self.stop
            ));
        }
    }

    fn state(&mut self, line: u64, cells: &[&str], sink: &mut Sink<'_, '_>) -> Result<()> {
        cells[PARTS.len() - 1].clone_into(&mut self.last);
        match self.stated.iter().position(|stated| !stated) {
            Some(index) => Err(at_line(
                line,
                format_args!("the segment of this state has no {}", REQUIRED[index]),
            )),
            None => sink.row(line, cells),
        }
    }
}

pub(super) fn read_text(input: &mut dyn BufRead, sink: &mut Sink<'_, '_>) -> Result<()> {
    // The line on which a block of covariances started.
    let (mut metadata, mut covariance) = (Metadata::default(), None);
    each_line(input, |line, text| {
        match text {
            "COVARIANCE_STOP" => covariance = None,
            "META_START" if covariance.is_none() => metadata.begin(sink),
            _ if covariance.is_some() && text != "META_START" => {}
            "META_START" => {
                return Err(at_line(
                    line,
                    "a segment starts, but the covariances before it have no COVARIANCE_STOP",
                ));
            }
            "COVARIANCE_START" => covariance = Some(line),
            _ if text == "META_STOP" || text.starts_with("COMMENT") => {}
            _ => {
                if let Some((key, value)) = text
                    .split_once('=')
                    .filter(|_| text.starts_with(char::is_alphabetic))
                {
                    return metadata.take(line, key.trim(), value.trim(), sink);
                }
                let mut cells: smallvec::SmallVec<[&str; 10]> =
                    text.split_ascii_whitespace().collect();
                if !matches!(cells.len(), 7 | 10) {
                    return Err(wrong_count(
                        line,
                        cells.len().saturating_sub(1),
                        "6, or 9 with its acceleration",
                    ));
                }
                cells[..7].rotate_left(1);
                return metadata.state(line, &cells[..7], sink);
            }
        }
        Ok(())
    })?;
    metadata.end(sink);
    covariance.map_or(Ok(()), |line| {
        Err(at_line(
            line,
            "the covariances that start here have no COVARIANCE_STOP",
        ))
    })
}

pub(super) fn read_xml(input: &mut dyn BufRead, sink: &mut Sink<'_, '_>) -> Result<()> {
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(input), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    let (mut metadata, mut in_metadata, mut line, mut depth) =
        (Metadata::default(), false, 1, 0u64);
    // The text since the last tag, and the state that is open, with its line.
    let (mut text, mut state) = (String::new(), None::<(u64, [Option<String>; 7])>);
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer);
        let event = event.map_err(|error| {
            at_line(
                line,
                format_args!("the XML is malformed: {:.200}", error.to_string()),
            )
        })?;
        line += event.matches('\n').count() as u64;
        match event {
            Event::Start(tag) => {
                text.clear();
                depth += 1;
                match tag.local_name().as_ref() {
                    "metadata" => {
                        metadata.begin(sink);
                        in_metadata = true;
                    }
                    "stateVector" => state = Some((line, Default::default())),
                    name => {
                        let units = tag
                            .try_get_attribute("units")
                            .ok()
                            .flatten()
                            .filter(|_| PARTS.contains(&name));
                        if let Some(units) =
                            units.filter(|units| !["km", "km/s"].contains(&&units.value[..]))
                        {
                            return Err(at_line(
                                line,
                                format_args!(
                                    "{name} is in `{:.20}`, but an OEM is in km and km/s",
                                    units.value
                                ),
                            ));
                        }
                    }
                }
            }
            Event::Text(part) => text.push_str(&part),
            Event::CData(part) => text.push_str(&part),
            Event::End(tag) => {
                depth = depth.saturating_sub(1);
                match (tag.local_name().as_ref(), &mut state) {
                    ("metadata", _) => in_metadata = false,
                    (key, _) if in_metadata => metadata.take(line, key, text.trim(), sink)?,
                    ("stateVector", Some((first, parts))) => {
                        let part = |k: usize| {
                            parts[k].as_deref().ok_or_else(|| {
                                at_line(*first, format_args!("the state has no {}", PARTS[k]))
                            })
                        };
                        metadata.state(
                            *first,
                            &(0..PARTS.len()).map(part).collect::<Result<Vec<_>>>()?,
                            sink,
                        )?;
                        state = None;
                    }
                    (name, Some((_, parts))) => {
                        if let Some(k) = PARTS.iter().position(|part| *part == name) {
                            parts[k] = Some(text.trim().to_owned());
                        }
                    }
                    _ => {}
                }
            }
            Event::Eof if depth > 0 => return Err(at_line(line, "the XML is cut short")),
            Event::Eof => {
                metadata.end(sink);
                return Ok(());
            }
            _ => {}
        }
    }
}
