//! Streams the rows of JSON and JSON Lines: objects or arrays, alone, in an array, or in an array
//! inside an object; or an object of columns. Numbers keep their spelling, and Python's `NaN` and
//! `Infinity` are allowed, which a general JSON parser would not do.

use std::io::BufRead;

use super::number::{Notation, is_number};
use super::{Record, Wanted, at_line, unreadable};
use crate::error::{Error, Result};
use crate::limits::LINE_BYTES;

/// Values in an object of columns, which must be held whole.
const MOST_HELD: usize = 3_000_000;

/// Whether a file that starts with `head` is JSON, rather than text with a bracket in its title.
pub(super) fn starts(head: &[u8]) -> bool {
    let mut marks = head.iter().filter(|b| !b.is_ascii_whitespace());
    matches!(
        (marks.next(), marks.next()),
        (Some(b'{'), Some(b'"' | b'}')) | (Some(b'['), Some(b'{' | b'[' | b']' | b'"' | b'-' | b'0'..=b'9'))
    )
}

struct Parser<'a> {
    input: &'a mut dyn BufRead,
    line: u64,
    wanted: &'a Wanted,
    visit: &'a mut dyn FnMut(Record<'_>) -> Result<()>,
    notation: Notation,
    /// The keys last matched, and where the wanted ones are among them.
    layout: Option<(Vec<String>, Vec<usize>)>,
    /// The names for rows that are arrays.
    columns: Option<Vec<String>>,
    /// The keys of the wanted columns.
    headings: Vec<String>,
    rows: u64,
    held: usize,
}

/// A value that was read: a scalar, or the scalars directly inside an array or object.
enum Item {
    Scalar(String),
    Group(Vec<String>, Vec<String>),
}

pub(super) fn read(
    input: &mut dyn BufRead,
    wanted: &Wanted,
    visit: &mut dyn FnMut(Record<'_>) -> Result<()>,
) -> Result<()> {
    let (notation, headings, columns) = (Notation::default(), Vec::new(), wanted.headings.clone());
    let mut parser =
        Parser { input, line: 1, wanted, visit, notation, layout: None, columns, headings, rows: 0, held: 0 };
    while parser.peek()?.is_some() {
        parser.value(0, true)?;
    }
    Ok(())
}

impl Parser<'_> {
    fn byte(&mut self) -> Result<Option<u8>> {
        Ok(self.input.fill_buf().map_err(unreadable)?.first().copied())
    }

    /// The next byte that is not white space.
    fn peek(&mut self) -> Result<Option<u8>> {
        while let Some(space) = self.byte()?.filter(u8::is_ascii_whitespace) {
            self.line += u64::from(space == b'\n');
            self.input.consume(1);
        }
        self.byte()
    }

    fn eat(&mut self, mark: u8) -> Result<bool> {
        let found = self.peek()? == Some(mark);
        self.input.consume(found.into());
        Ok(found)
    }

    fn malformed(&self, what: &str) -> Error {
        at_line(self.line, format_args!("the JSON is malformed or cut short; expected {what}"))
    }

    fn scalar(&mut self) -> Result<String> {
        let (quoted, mut bytes, mut escaped) = (self.eat(b'"')?, Vec::new(), false);
        loop {
            let buffer = self.input.fill_buf().map_err(unreadable)?;
            let ends = |&b: &u8| {
                let literal = escaped;
                escaped = b == b'\\' && !literal;
                if quoted { b == b'"' && !literal } else { b",:]}[{".contains(&b) || b <= b' ' }
            };
            let (length, available) = (buffer.iter().position(ends), buffer.len());
            bytes.extend_from_slice(&buffer[..length.unwrap_or(available)]);
            self.input.consume(length.map_or(available, |length| length + usize::from(quoted)));
            if bytes.len() > LINE_BYTES || (quoted && available == 0) || (!quoted && bytes.is_empty()) {
                return Err(self.malformed("a value"));
            }
            if length.is_some() || available == 0 {
                let text = crate::text::decode(&bytes);
                let unescaped = || serde_json::from_str(&format!("\"{text}\"")).map_err(|_| self.malformed("a string"));
                return if text.contains('\\') { unescaped() } else { Ok(text.trim().to_owned()) };
            }
        }
    }

    /// Reads a value. If it `may_be_row`, it is a row when it holds numbers.
    fn value(&mut self, depth: u32, may_be_row: bool) -> Result<Item> {
        let object = self.eat(b'{')?;
        if !object && !self.eat(b'[')? {
            let scalar = self.scalar()?;
            return if depth == 0 { Err(self.malformed("an object or an array")) } else { Ok(Item::Scalar(scalar)) };
        }
        if depth > 16 {
            return Err(at_line(self.line, "the JSON is nested too deeply"));
        }
        let (close, line, rows, held) = (if object { b'}' } else { b']' }, self.line, self.rows, self.held);
        let (mut keys, mut values, mut columns) = (Vec::new(), Vec::new(), Vec::new());
        while !self.eat(close)? {
            let key = if object { self.scalar()? } else { String::new() };
            if object && !self.eat(b':')? {
                return Err(self.malformed("`:`"));
            }
            // The elements of an array are rows, unless the array is inside a row or a record of the file.
            let holds_rows = !object && (depth == 0 || (depth == 1 && !may_be_row));
            match self.value(depth + 1, holds_rows)? {
                Item::Group(_, names) if object && key == "columns" => {
                    self.columns = self.columns.take().or(Some(names))
                }
                Item::Group(index, column) if object && depth == 0 && !column.is_empty() => {
                    columns.push((key, index, column))
                }
                Item::Group(..) if !object => {}
                Item::Scalar(value) if holds_rows && self.rows > rows => {
                    return Err(at_line(self.line, format_args!("`{value:.40}` is not a row")));
                }
                item => {
                    keys.extend(object.then_some(key));
                    values.push(if let Item::Scalar(value) = item { value } else { "a list".to_owned() });
                    self.held += 1;
                }
            }
            if self.held > MOST_HELD {
                return Err(at_line(
                    self.line,
                    "too many values are held in columns; write rows, as JSON Lines or CSV",
                ));
            }
            if !self.eat(b',')? && self.peek()? != Some(close) {
                return Err(self.malformed(if object { "`,` or `}`" } else { "`,` or `]`" }));
            }
        }
        if !may_be_row {
            return Ok(Item::Group(keys, values));
        }
        self.held = held;
        if self.rows == rows {
            self.finish(line, object.then_some(keys), values, columns)?;
        }
        Ok(Item::Group(Vec::new(), Vec::new()))
    }

    /// Hands on a value that held no rows: an object of columns, a row, or a header.
    fn finish(
        &mut self,
        line: u64,
        keys: Option<Vec<String>>,
        values: Vec<String>,
        columns: Vec<(String, Vec<String>, Vec<String>)>,
    ) -> Result<()> {
        let names: Vec<String> = columns.iter().map(|column| column.0.clone()).collect();
        if let Some(first) = columns.first().filter(|_| self.wanted.matches(&names) > 0) {
            if columns.iter().any(|column| column.1 != first.1 || column.2.len() != first.2.len()) {
                return Err(at_line(line, "the columns do not have the same rows"));
            }
            return (0..first.2.len()).try_for_each(|row| {
                self.row(line, &names, &columns.iter().map(|column| column.2[row].clone()).collect::<Vec<_>>())
            });
        }
        match (keys, self.columns.clone()) {
            // An object with no number in it, before any row, is the record of an empty table or a title.
            (Some(keys), _)
                if self.rows == 0
                    && self.wanted.matches(&keys) == 0
                    && (keys.iter().any(|key| key == "rows") || !values.iter().any(|value| is_number(value))) =>
            {
                Ok(())
            }
            (Some(keys), _) => self.row(line, &keys, &values),
            (None, _) if values.is_empty() && self.rows == 0 => Ok(()),
            (None, given)
                if self.rows == 0
                    && values
                        .iter()
                        .all(|value| value.starts_with(char::is_alphabetic) && !super::number::is_value(value)) =>
            {
                self.columns = given.or(Some(values));
                Ok(())
            }
            (None, Some(names)) if names.len() == values.len() => self.row(line, &names, &values),
            (None, Some(names)) => Err(at_line(
                line,
                format_args!("it has {} values, but there are {} columns", values.len(), names.len()),
            )),
            (None, None) => {
                Err(at_line(line, "the numbers start with no header").help("name the columns with --columns"))
            }
        }
    }

    fn row(&mut self, line: u64, keys: &[String], values: &[String]) -> Result<()> {
        if self.layout.as_ref().is_none_or(|layout| layout.0 != keys) {
            // After the first row, each column keeps its name; one that is left out is empty.
            let known =
                self.headings.iter().map(|heading| keys.iter().position(|key| key == heading).unwrap_or(usize::MAX));
            let positions = if self.rows > 0 { known.collect() } else { self.wanted.select(keys)? };
            if self.rows == 0 {
                self.headings = positions.iter().map(|&position| keys[position].clone()).collect();
            }
            self.layout = Some((keys.to_vec(), positions));
        }
        let positions = self.layout.iter().flat_map(|layout| &layout.1);
        let cells: Vec<&str> = positions.map(|&position| values.get(position).map_or("", String::as_str)).collect();
        self.rows += 1;
        (self.visit)(Record { line, cells: &cells, notation: &mut self.notation })
    }
}
