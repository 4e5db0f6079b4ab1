//! Reads the rows of a file of numbers, as people save it, in constant memory.

mod header;
mod json;
mod layout;
mod lines;
pub(crate) mod number;

use std::io::{BufRead, BufReader, Read};

use crate::error::{Error, Result};
pub(crate) use header::Wanted;
use layout::Layout;
use lines::Lines;
use number::Notation;

/// One row: the wanted cells, in the order wanted.
pub(crate) struct Record<'a> {
    pub(crate) line: u64,
    pub(crate) cells: &'a [&'a str],
    pub(crate) notation: &'a mut Notation,
}

/// An error on a line of the file.
pub(crate) fn at_line(line: u64, cause: impl std::fmt::Display) -> Error {
    Error::input(format!("line {line}: {cause}"))
}

fn unreadable(error: std::io::Error) -> Error {
    Error::io("cannot be read", &error)
}

/// Hands each row of `input` to `visit`, and gives the lines that were taken for titles. A file with
/// no rows is an error.
pub(crate) fn read(
    input: impl Read,
    wanted: &Wanted,
    visit: &mut dyn FnMut(Record<'_>) -> Result<()>,
) -> Result<Vec<u64>> {
    let mut text = crate::text::unicode(input).map_err(unreadable)?;
    let mut head = Vec::new();
    text.by_ref()
        .take(4096)
        .read_to_end(&mut head)
        .map_err(unreadable)?;
    if head.contains(&0) || head.starts_with(b"PK\x03\x04") {
        return Err(Error::input("is not a text file")
            .help("save a workbook as CSV, and unpack a compressed file"));
    }
    let is_json = json::starts(&head);
    let mut input = BufReader::with_capacity(1 << 16, std::io::Cursor::new(head).chain(text));
    let mut rows = 0u64;
    let visit = &mut |record: Record<'_>| {
        rows += 1;
        visit(record)
    };
    let titles = if is_json {
        json::read(&mut input, wanted, visit).map(|()| Vec::new())?
    } else {
        read_lines(&mut input, wanted, visit)?
    };
    if rows == 0 {
        Err(no_rows())
    } else {
        Ok(titles)
    }
}

fn no_rows() -> Error {
    Error::input("has no rows of numbers")
}

fn read_lines(
    input: &mut dyn BufRead,
    wanted: &Wanted,
    visit: &mut dyn FnMut(Record<'_>) -> Result<()>,
) -> Result<Vec<u64>> {
    /// Lines, other than empty ones, among which the header and the first row are sought.
    const HEAD: usize = 2000;
    let (mut lines, mut head, mut size) = (Lines::new(input), Vec::new(), 0);
    while head.len() < HEAD && size < 1 << 23 {
        let Some((number, bytes)) = lines.next()? else {
            break;
        };
        size += bytes.len();
        head.extend((!bytes.trim_ascii().is_empty()).then(|| (number, bytes.to_vec())));
    }
    let (mut layout, first, titles) = Layout::detect(&head, wanted)?;
    for (number, bytes) in &head[first..] {
        layout.row(*number, &crate::text::decode(bytes), visit)?;
    }
    while let Some((number, bytes)) = lines.next()? {
        layout.row(number, &crate::text::decode(bytes), visit)?;
    }
    Ok(titles)
}
