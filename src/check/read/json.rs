//! Streams the rows of JSON and JSON Lines. A row is an object with the wanted keys, at any depth, or
//! an array among arrays; an object of columns is read too. Numbers keep their spelling, and Python's
//! `NaN` and `Infinity` are allowed, which a general JSON parser would not do.

use std::io::BufRead;

use rustc_hash::FxHashMap;

use super::header::Selection;
use super::number::{Notation, is_number, is_value};
use super::{Reading, Visit, Wanted, at_line, no_rows, unreadable};
use crate::error::{Error, Result};
use crate::limits::LINE_BYTES;

/// Values in an object of columns, which must be held whole.
const MOST_HELD: usize = 3_000_000;

/// Arrays and objects inside one another. No file of results has more, and each takes a stack frame.
const MOST_DEPTH: u32 = 16;

/// What starts a comment, or a fence of Markdown, that runs to the end of its line.
const COMMENTS: [u8; 3] = *b"#/`";

/// Whether a file that starts with `head` is JSON, rather than text with a bracket in its title.
pub(super) fn starts(head: &[u8]) -> bool {
    let lines = head.split(|&b| b == b'\n').skip_while(|line| {
        line.trim_ascii()
            .first()
            .is_none_or(|b| COMMENTS.contains(b))
    });
    let mut marks = lines.flatten().filter(|b| !b.is_ascii_whitespace());
    matches!(
        (marks.next(), marks.next()),
        (Some(b'{'), Some(b'"' | b'}'))
            | (
                Some(b'['),
                Some(b'{' | b'[' | b']' | b'"' | b'-' | b'0'..=b'9')
            )
    )
}

struct Parser<'a, 'v> {
    input: &'a mut dyn BufRead,
    line: u64,
    wanted: &'a Wanted,
    visit: &'a mut Visit<'v>,
    notation: Notation,
    reading: Reading,
    /// The columns, which are the keys of the first row.
    selection: Option<Selection>,
    /// The keys of the last row, and where each column is among them.
    keys: Vec<String>,
    places: Vec<Option<usize>>,
    /// The names for rows that are arrays.
    columns: Option<Vec<String>>,
    rows: u64,
    /// Values read since the last row.
    held: usize,
}

/// The scalars directly inside an array or an object.
struct Group {
    line: u64,
    object: bool,
    keys: Vec<String>,
    values: Vec<String>,
}

enum Item {
    Scalar(String),
    /// Not a row by its own keys, and with no rows in it.
    Group(Group),
    Done,
}

pub(super) fn read(
    input: &mut dyn BufRead,
    wanted: &Wanted,
    visit: &mut Visit<'_>,
) -> Result<Reading> {
    let mut parser = Parser {
        input,
        line: 1,
        wanted,
        visit,
        notation: Notation::default(),
        reading: Reading::default(),
        selection: None,
        keys: Vec::new(),
        places: Vec::new(),
        columns: wanted.headings.clone(),
        rows: 0,
        held: 0,
    };
    while parser.peek()?.is_some() {
        match parser.value(0, false)? {
            Item::Scalar(_) => return Err(parser.malformed("an object or an array")),
            Item::Group(group) => parser
                .element(group)?
                .map_or(Ok(()), |stray| Err(parser.refusal(&stray)))?,
            Item::Done => {}
        }
    }
    parser.reading.skipped_lines.sort_unstable();
    Ok(parser.reading)
}

impl Parser<'_, '_> {
    fn byte(&mut self) -> Result<Option<u8>> {
        Ok(self.input.fill_buf().map_err(unreadable)?.first().copied())
    }

    /// The next byte that is not white space or part of a comment.
    fn peek(&mut self) -> Result<Option<u8>> {
        // A comment with a bracket and then a digit could be a row.
        let (mut comment, mut bracket, mut counted) = (false, false, false);
        while let Some(skipped) = self
            .byte()?
            .filter(|b| comment || b.is_ascii_whitespace() || COMMENTS.contains(b))
        {
            comment = skipped != b'\n' && (comment || COMMENTS.contains(&skipped));
            bracket = comment && (bracket || b"{[".contains(&skipped));
            if bracket && !counted && skipped.is_ascii_digit() {
                self.reading.skip(self.line);
            }
            counted = bracket && (counted || skipped.is_ascii_digit());
            self.line += u64::from(skipped == b'\n');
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
        at_line(
            self.line,
            format_args!("the JSON is malformed or cut short; expected {what}"),
        )
    }

    fn scalar(&mut self) -> Result<String> {
        let (quoted, mut bytes, mut escaped) = (self.eat(b'"')?, Vec::new(), false);
        loop {
            let buffer = self.input.fill_buf().map_err(unreadable)?;
            let ends = |&b: &u8| {
                let literal = escaped;
                escaped = b == b'\\' && !literal;
                if quoted {
                    b == b'"' && !literal
                } else {
                    b",:]}[{".contains(&b) || b <= b' '
                }
            };
            let (length, available) = (buffer.iter().position(ends), buffer.len());
            bytes.extend_from_slice(&buffer[..length.unwrap_or(available)]);
            self.input
                .consume(length.map_or(available, |length| length + usize::from(quoted)));
            if bytes.len() > LINE_BYTES
                || (quoted && available == 0)
                || (!quoted && bytes.is_empty())
            {
                return Err(self.malformed("a value"));
            }
            if length.is_some() || available == 0 {
                let text = crate::text::decode(&bytes);
                let unescaped = || {
                    serde_json::from_str(&format!("\"{text}\""))
                        .map_err(|_| self.malformed("a string"))
                };
                return if text.contains('\\') {
                    unescaped()
                } else {
                    Ok(text.trim().to_owned())
                };
            }
        }
    }

    /// Whether an object with these keys is a row.
    fn is_row(&self, keys: &[String]) -> bool {
        (self.rows > 0 && self.keys == keys) || self.wanted.is_covered(keys)
    }

    /// Counts a group that is not handed on, if it has keys for half of the inputs, or the numbers of a row.
    fn pass_over(&mut self, group: &Group) {
        let inputs = self.wanted.named.len().max(1);
        let numbers = group.values.iter().filter(|value| is_number(value)).count();

        let could_be_row = if group.object {
            numbers > 0 && 2 * self.wanted.matches(&group.keys) >= inputs
        } else {
            numbers >= inputs && self.columns.is_some()
        };
        if could_be_row {
            self.reading.skip(group.line);
        }
    }

    /// Reads a value, and hands on the rows in it unless it is `inert`, as all inside a row is.
    fn value(&mut self, depth: u32, inert: bool) -> Result<Item> {
        let object = self.eat(b'{')?;
        if !object && !self.eat(b'[')? {
            return self.scalar().map(Item::Scalar);
        }
        if depth > MOST_DEPTH {
            return Err(at_line(self.line, "the JSON is nested too deeply"));
        }
        let (close, rows) = (if object { b'}' } else { b']' }, self.rows);
        let mut group = Group {
            line: self.line,
            object,
            keys: Vec::new(),
            values: Vec::new(),
        };
        let (mut columns, mut stray) = (Vec::new(), None);
        while !self.eat(close)? {
            let key = if object {
                self.scalar()?
            } else {
                String::new()
            };
            if object && !self.eat(b':')? {
                return Err(self.malformed("`:`"));
            }
            let nested = matches!(self.peek()?, Some(b'{' | b'['));
            let spread = self
                .wanted
                .finder
                .map(|finder| finder.spread)
                .filter(|_| nested && !inert);
            let names = spread.and_then(|spread| spread(&key, 3).or_else(|| spread(&key, 6)));
            let item = match names {
                Some(names) => self.vector(&key, names, &mut group, &mut columns)?,
                None => self.value(
                    depth + 1,
                    inert || (nested && object && self.is_row(&group.keys)),
                )?,
            };
            match item {
                Item::Scalar(value) => {
                    group.keys.extend(object.then_some(key));
                    group.values.push(value);
                }
                Item::Done => {}
                Item::Group(_) if inert => {}
                Item::Group(names) if key == "columns" => {
                    self.columns = self.columns.take().or(Some(names.values))
                }
                Item::Group(column) if object => columns.push((key, column)),
                Item::Group(element) => {
                    if let Some(other) = self.element(element)? {
                        // One that is an object was counted as it ended.
                        if !other.object {
                            self.pass_over(&other);
                        }
                        stray.get_or_insert(other);
                    }
                }
            }
            if self.rows > rows && !object {
                self.held = 0;
            } else {
                self.hold(1)?;
            }
            if !self.eat(b',')? && self.peek()? != Some(close) {
                return Err(self.malformed(if object { "`,` or `}`" } else { "`,` or `]`" }));
            }
        }
        let names: Vec<String> = columns.iter().map(|column| column.0.clone()).collect();
        match stray {
            _ if inert => {
                if object {
                    self.pass_over(&group);
                }
                return Ok(Item::Done);
            }
            Some(stray) if self.rows > rows || depth == 0 => return Err(self.refusal(&stray)),
            _ if self.rows > rows
                && (if object {
                    self.is_row(&group.keys)
                } else {
                    !group.values.is_empty()
                }) =>
            {
                return Err(at_line(
                    group.line,
                    "this holds both values and rows, so it is not clear which to check",
                ));
            }
            _ if self.rows > rows && self.wanted.is_covered(&names) => {
                self.reading.skip(group.line)
            }
            _ if self.rows > rows => {}
            _ if object && self.is_row(&group.keys) => {
                self.row(group.line, &group.keys, &group.values)?
            }
            _ if !names.is_empty() && self.wanted.is_covered(&names) => {
                self.transposed(group.line, &names, &columns)?
            }
            _ => {
                if object {
                    self.pass_over(&group);
                }
                return Ok(Item::Group(group));
            }
        }
        self.held = 0;
        Ok(Item::Done)
    }

    /// Reads the scalars of an array or an object that has just been opened.
    fn scalars(&mut self, object: bool) -> Result<Group> {
        let mut group = Group {
            line: self.line,
            object,
            keys: Vec::new(),
            values: Vec::new(),
        };
        while !self.eat(if object { b'}' } else { b']' })? {
            if object {
                group.keys.push(self.scalar()?);
                self.eat(b':')?;
            }
            group.values.push(self.scalar()?);
            self.eat(b',')?;
            self.hold(1)?;
        }
        Ok(group)
    }

    fn hold(&mut self, count: usize) -> Result<()> {
        self.held += count;
        match self.held > MOST_HELD {
            true => Err(at_line(
                self.line,
                "too many values are held in columns; write rows, as JSON Lines or CSV",
            )),
            false => Ok(()),
        }
    }

    /// Reads the value of a `key` such as `position`, whose parts have these `names`. One vector adds keys
    /// to its `row`, and an array of them adds `columns`.
    fn vector(
        &mut self,
        key: &str,
        names: Vec<String>,
        row: &mut Group,
        columns: &mut Vec<(String, Group)>,
    ) -> Result<Item> {
        let object = !self.eat(b'[')? && self.eat(b'{')?;
        if object || self.peek()? != Some(b'[') {
            let parts = self.scalars(object)?;
            if parts.values.len() != names.len() || (object && parts.keys != ["x", "y", "z"]) {
                return Ok(Item::Group(parts));
            }
            row.keys.extend(names);
            row.values.extend(parts.values);
            return Ok(Item::Done);
        }
        let (first, line) = (columns.len(), self.line);
        columns.extend(names.into_iter().map(|name| {
            (
                name,
                Group {
                    line,
                    object,
                    keys: Vec::new(),
                    values: Vec::new(),
                },
            )
        }));
        while self.eat(b'[')? {
            let parts = self.scalars(false)?;
            if first + parts.values.len() != columns.len() {
                return Err(at_line(
                    parts.line,
                    format_args!("a vector of `{key:.40}` has {} parts", parts.values.len()),
                ));
            }
            columns[first..]
                .iter_mut()
                .zip(parts.values)
                .for_each(|(column, part)| column.1.values.push(part));
            self.eat(b',')?;
        }
        self.eat(b']')?
            .then_some(Item::Done)
            .ok_or_else(|| self.malformed("`]`"))
    }

    /// Hands on the rows of an object of columns.
    fn transposed(
        &mut self,
        line: u64,
        names: &[String],
        columns: &[(String, Group)],
    ) -> Result<()> {
        let first = &columns[0].1;
        if columns.iter().any(|(_, column)| {
            column.keys != first.keys || column.values.len() != first.values.len()
        }) {
            return Err(at_line(line, "the columns do not have the same rows"));
        }
        let row = |index: usize| {
            columns
                .iter()
                .map(|(_, column)| column.values[index].clone())
                .collect::<Vec<_>>()
        };
        (0..first.values.len()).try_for_each(|index| self.row(line, names, &row(index)))
    }

    /// Takes an array that stands where a row may, as a row or as the header. Anything else comes back.
    fn element(&mut self, group: Group) -> Result<Option<Group>> {
        let words = !group.values.is_empty() && !group.values.iter().any(|value| is_value(value));
        match self.columns.clone() {
            _ if group.object => return Ok(Some(group)),
            given if self.rows == 0 && words => self.columns = given.or(Some(group.values)),
            Some(names) if names.len() == group.values.len() => {
                self.row(group.line, &names, &group.values)?
            }
            _ => return Ok(Some(group)),
        }
        Ok(None)
    }

    /// Why something that stands among the rows is not one.
    fn refusal(
        &self,
        Group {
            line,
            object,
            keys,
            values,
        }: &Group,
    ) -> Error {
        match &self.columns {
            _ if values.is_empty() && self.rows == 0 => no_rows(),
            _ if *object => self
                .wanted
                .select(keys.clone(), &[])
                .err()
                .unwrap_or_else(no_rows)
                .about(&format!("line {line}")),
            Some(names) => at_line(
                *line,
                format_args!(
                    "it has {} values, but there are {} columns",
                    values.len(),
                    names.len()
                ),
            ),
            None => at_line(*line, "the numbers start with no header")
                .help("name the columns with --columns"),
        }
    }

    fn row(&mut self, line: u64, keys: &[String], values: &[String]) -> Result<()> {
        let select = || {
            let cells: Vec<&str> = values.iter().map(String::as_str).collect();
            self.wanted.select(keys.to_vec(), &cells)
        };
        let selection = match &mut self.selection {
            Some(selection) => selection,
            none => {
                let selection = none.insert(select()?);
                selection.describe(&mut self.reading);
                selection
            }
        };
        if self.keys != keys {
            self.places = places(selection, keys).map_err(|cause| at_line(line, cause))?;
            // The first row may have lacked the key that is truly the result.
            if keys.iter().any(|key| !selection.headings.contains(key)) {
                let afresh = select().map_err(|error| error.about(&format!("line {line}")))?;
                if let Some(key) = afresh
                    .wanted_headings()
                    .find(|&key| selection.wanted_headings().all(|other| other != key))
                {
                    return Err(at_line(
                        line,
                        format_args!("the first row has no key `{key:.40}`"),
                    ));
                }
            }
            self.keys = keys.to_vec();
        }
        self.rows += 1;
        let cell = |column: usize| self.places[column].map_or("", |place| &values[place]);
        selection.hand_on(line, cell, &mut self.notation, &self.reading, self.visit)
    }
}

/// Where each column is among the `keys` of a row. One that is left out is empty.
fn places(selection: &Selection, keys: &[String]) -> Result<Vec<Option<usize>>, String> {
    let columns = &selection.headings;
    let mut index = FxHashMap::default();
    for (place, key) in keys.iter().enumerate() {
        let is_wanted = || selection.wanted_headings().any(|heading| heading == key);
        if index.insert(key, place).is_some() && is_wanted() {
            return Err(format!("more than one key is called `{key:.40}`"));
        }
    }
    let places: Vec<_> = columns
        .iter()
        .map(|column| index.get(column).copied())
        .collect();
    let lacks_one = selection
        .positions
        .iter()
        .any(|&column| places[column].is_none());
    match keys.iter().find(|key| lacks_one && !columns.contains(key)) {
        Some(new) => Err(format!(
            "a key of the first row is missing, and `{new:.40}` is new"
        )),
        None => Ok(places),
    }
}
