//! Reads the rows of a file of numbers, as people save it, in constant memory.
//!
//! No line that could be a row is dropped in silence: it is handed on, refused, or counted in the
//! [`Reading`].

mod aside;
mod cells;
pub(super) mod dates;
mod delimited;
mod detect;
mod header;
mod json;
pub(super) mod lines;
pub(crate) mod number;

use std::borrow::Cow;
use std::io::{BufRead, BufReader, Read};

use crate::error::{Error, Result};
pub(crate) use header::{Finder, Wanted, list};
use lines::Lines;
use number::Notation;

/// Bytes that are enough to tell text from a binary file, and JSON from delimited text.
const SNIFFED_BYTES: u64 = 4096;
/// Large enough that system calls cost little beside parsing.
const BUFFER_BYTES: usize = 1 << 16;
/// The header and the first row are sought among so many lines that are not empty, and so many
/// bytes. These are held in memory.
const HEAD_LINES: usize = 2000;
const HEAD_BYTES: usize = 8 << 20;
/// Skipped rows whose lines are kept. The rest are only counted, so that memory stays constant.
const LISTED_SKIPS: usize = 100;

/// One row: the wanted cells, in the order wanted.
pub(crate) struct RawRow<'a> {
    pub(crate) line: u64,
    pub(crate) cells: &'a [&'a str],
    /// Their headings, each followed by its cell in a row of units.
    pub(crate) headings: &'a [String],
    pub(crate) notation: &'a mut Notation,
}

/// Takes each row as it is read.
pub(crate) type Visit<'a> = dyn FnMut(RawRow<'_>) -> Result<()> + 'a;

/// What a file held beside its rows, and how it was understood.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reading {
    /// The lines that were taken for titles.
    pub(crate) titles: Vec<u64>,
    /// How many lines could be rows and were not handed on, and the first of them.
    pub(crate) skipped: u64,
    pub(crate) skipped_lines: Vec<u64>,
    /// The heading of each wanted column, followed by its cell in a row of units.
    pub(crate) headings: Vec<String>,
    /// The choices of columns that the headings did not dictate, in words.
    pub(crate) guesses: Vec<String>,
}

impl Reading {
    fn skip(&mut self, line: u64) {
        self.skipped += 1;
        if self.skipped_lines.len() < LISTED_SKIPS {
            self.skipped_lines.push(line);
        }
    }
}

/// An error on a line of the file.
pub(crate) fn at_line(line: u64, cause: impl std::fmt::Display) -> Error {
    Error::input(format!("line {line}: {cause}"))
}

fn unreadable(error: std::io::Error) -> Error {
    Error::io("cannot be read", &error)
}

/// The first bytes of a text file, and the whole of it, in UTF-8 or its own code page.
pub(crate) fn open(input: impl Read) -> Result<(Vec<u8>, impl BufRead)> {
    let mut text = crate::text::unicode(input).map_err(unreadable)?;
    let mut head = Vec::new();
    text.by_ref()
        .take(SNIFFED_BYTES)
        .read_to_end(&mut head)
        .map_err(unreadable)?;
    if head.starts_with(b"DAF/") {
        return Err(Error::input("is a binary SPICE kernel, which is not read")
            .help("export its states as an OEM or as CSV"));
    }
    if head.contains(&0) || head.starts_with(b"PK\x03\x04") {
        return Err(Error::input("is not a text file")
            .help("save a workbook as CSV, and unpack a compressed file"));
    }
    let whole =
        BufReader::with_capacity(BUFFER_BYTES, std::io::Cursor::new(head.clone()).chain(text));
    Ok((head, whole))
}

/// Hands each row of `input` to `visit`. A file with no rows is an error.
pub(crate) fn read(input: impl Read, wanted: &Wanted, visit: &mut Visit<'_>) -> Result<Reading> {
    let (head, mut input) = open(input)?;
    read_opened(&head, &mut input, wanted, visit)
}

pub(crate) fn read_opened(
    head: &[u8],
    input: &mut dyn BufRead,
    wanted: &Wanted,
    visit: &mut Visit<'_>,
) -> Result<Reading> {
    let mut rows = 0u64;
    let visit = &mut |row: RawRow<'_>| {
        rows += 1;
        visit(row)
    };
    let reading = if json::starts(head) {
        json::read(input, wanted, visit)?
    } else {
        read_lines(input, wanted, visit)?
    };
    if rows == 0 {
        Err(no_rows())
    } else {
        Ok(reading)
    }
}

pub(crate) fn no_rows() -> Error {
    Error::input("has no rows of numbers")
}

/// A line without the spaces in a date, or in constants such as `sqrt(2) + 1`, which aligned columns would split.
#[inline]
fn closed_up<'a>(line: &'a [u8], constants: &[&str], is_dated: bool) -> Cow<'a, [u8]> {
    constants.iter().fold(
        if is_dated {
            dates::joined(line)
        } else {
            Cow::Borrowed(line)
        },
        |line, value| match std::str::from_utf8(&line) {
            Ok(text) => text
                .replace(value, &value.replace(' ', ""))
                .into_bytes()
                .into(),
            Err(_) => line,
        },
    )
}

fn read_lines(input: &mut dyn BufRead, wanted: &Wanted, visit: &mut Visit<'_>) -> Result<Reading> {
    let constants = wanted.constants.iter().map(|constant| &constant.1[..]);
    let spaced: Vec<&str> = constants.filter(|value| value.contains(' ')).collect();
    let is_dated = wanted.finder.is_some_and(|finder| finder.is_dated);
    let (mut lines, mut head, mut size) = (Lines::new(input), Vec::new(), 0);
    while head.len() < HEAD_LINES && size < HEAD_BYTES {
        let Some((number, bytes)) = lines.next()? else {
            break;
        };
        size += bytes.len();
        head.extend(
            (!bytes.trim_ascii().is_empty())
                .then(|| (number, closed_up(bytes, &spaced, is_dated).into_owned())),
        );
    }
    let mut rows = delimited::Rows::new(detect::dialect(&head, wanted)?);
    for (number, bytes) in &head {
        rows.line(*number, &crate::text::decode(bytes), visit)?;
    }
    while let Some((number, bytes)) = lines.next()? {
        rows.line(
            number,
            &crate::text::decode(&closed_up(bytes, &spaced, is_dated)),
            visit,
        )?;
    }
    rows.finish()
}
