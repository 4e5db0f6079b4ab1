//! Finds the delimiter, the header and the first row of a file of lines.

use std::borrow::Cow;

use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1253};

use super::aside::{before_remark, comment, is_blank};
use super::cells::{SPACES, Splitter, filled};
use super::delimited::Dialect;
use super::number::{is_number, is_value};
use super::{Wanted, at_line, no_rows};
use crate::error::{Error, Result};
use crate::text::decode;

/// In the order in which they are tried.
const DELIMITERS: [u8; 5] = [b'\t', b';', b'|', b',', SPACES];

// Each record that is tried as the first row is tried with each one above it as the header. These
// keep that search short.
const MOST_FIRST_ROWS: usize = 100;
const MOST_ABOVE_FIRST_ROW: usize = 50;
const MOST_HEADINGS: usize = 1_000_000;
/// Lines that one record may span while the delimiter is unknown, so that a stray quote costs little.
const MOST_RECORD_LINES: usize = 50;

/// One line, or several that a quoted cell joins.
struct HeadRecord {
    lines: [u64; 2],
    bytes: Vec<u8>,
}

/// How well a header suits a first row. The fields are in order of weight.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    readable: bool,
    /// The wanted columns that it names.
    matched: usize,
    uncommented: bool,
}

/// The dialect of a file that starts with the lines of `head`.
pub(super) fn dialect(head: &[(u64, Vec<u8>)], wanted: &Wanted) -> Result<Dialect> {
    let mut splitters = DELIMITERS.map(Splitter::new);
    let records = records(head, &mut splitters);
    let mut search = Search {
        texts: records.iter().map(|record| decode(&record.bytes)).collect(),
        records: &records,
        wanted,
        headings_tried: 0,
    };
    match search.among_plain_lines(&mut splitters)? {
        Some(dialect) => Ok(dialect),
        None => search.among_comments(&mut splitters).ok_or_else(no_rows),
    }
}

/// Joins the lines that a quoted cell spans, by the first delimiter that opens and closes one.
fn records(mut head: &[(u64, Vec<u8>)], splitters: &mut [Splitter]) -> Vec<HeadRecord> {
    let mut records = Vec::new();
    while let [(first, bytes), rest @ ..] = head {
        let text = decode(bytes);
        let further = |splitter: &mut Splitter| {
            splitter.stays_open(&text, false).then_some(())?;
            let mut lines = rest.iter().take(MOST_RECORD_LINES);
            let last = lines.position(|line| !splitter.stays_open(&decode(&line.1), true))?;
            Some(last + 1)
        };
        // Above the header a comment is free text, in which a quote means nothing.
        let is_free_text = comment(&text).is_some() && !text.starts_with('"');
        let further = splitters.iter_mut().find_map(further);
        let further = further.filter(|_| !is_free_text).unwrap_or(0);
        let lines: Vec<&[u8]> = head[..=further].iter().map(|line| &line.1[..]).collect();
        records.push(HeadRecord {
            lines: [*first, head[further].0],
            bytes: lines.join(&b'\n'),
        });
        head = &rest[further..];
    }
    records
}

/// The ways to read a record as a header: in each code page that has Greek, and with spaces inside headings.
fn readings(bytes: &[u8], splitter: &mut Splitter) -> Vec<Vec<String>> {
    let mut texts = vec![decode(bytes)];
    if std::str::from_utf8(bytes).is_err() {
        texts.extend(
            [WINDOWS_1253, SHIFT_JIS, GBK, EUC_KR]
                .map(|encoding| encoding.decode_without_bom_handling(bytes).0),
        );
    }
    let (mut readings, spaces) = (Vec::new(), splitter.delimiter() == SPACES);
    let owned = |parts: &mut dyn Iterator<Item = &str>| {
        parts
            .map(|part| part.trim().trim_matches('"').to_owned())
            .filter(|part| !part.is_empty())
            .collect()
    };
    for whole in &texts {
        let text = comment(whole)
            .filter(|_| !whole.starts_with('"'))
            .unwrap_or(whole);
        let mut words: Vec<String> = Vec::new();
        for &word in filled(&splitter.split(text)) {
            // Between spaces, a unit or the rest of a call belongs to the word before it.
            match words.last_mut().filter(|last| {
                spaces
                    && (word.starts_with(['(', '['])
                        || last.matches('(').count() > last.matches(')').count())
            }) {
                Some(last) => *last = format!("{last} {word}"),
                None => words.push(word.to_owned()),
            }
        }
        readings.push(words);
        // NumPy writes a header as it is given, whatever the delimiter of the rows.
        if comment(whole).is_some() {
            readings.push(owned(&mut text.split([',', ';', ' ', '\t'])));
        }
        if spaces {
            readings.push(owned(
                &mut text.split("  ").flat_map(|part| part.split('\t')),
            ));
        }
    }
    readings
}

struct Search<'a> {
    records: &'a [HeadRecord],
    texts: Vec<Cow<'a, str>>,
    wanted: &'a Wanted,
    headings_tried: usize,
}

/// What came of taking one record for the first row.
#[derive(Default)]
struct Attempt {
    /// Whether it is all numbers, and so is a row whatever is above it.
    is_surely_row: bool,
    best: Option<(Merit, Result<Dialect>)>,
}

impl Search<'_> {
    /// Tries the records that are neither comments nor blank. One with no more numbers than words
    /// is taken for a row only if it fits a header.
    fn among_plain_lines(&mut self, splitters: &mut [Splitter]) -> Result<Option<Dialect>> {
        let mut failure = None;
        for first in self.records_that(|text| comment(text).is_none() && !is_blank(text)) {
            let attempt = self.attempt(first, splitters);
            match attempt.best {
                Some((_, Ok(dialect))) => return Ok(Some(dialect)),
                // A header that names half of the inputs is the one meant.
                Some((merit, Err(error)))
                    if attempt.is_surely_row
                        || 2 * merit.matched >= self.wanted.named.len().max(1) =>
                {
                    failure.get_or_insert(error);
                }
                _ => {}
            }
            if attempt.is_surely_row || self.headings_tried >= MOST_HEADINGS {
                return Err(failure.unwrap_or_else(|| self.no_header(first)));
            }
        }
        failure.map_or(Ok(None), Err)
    }

    /// Tries the comments, for a file in which each row has a label such as `#1`.
    fn among_comments(&mut self, splitters: &mut [Splitter]) -> Option<Dialect> {
        let comments = self.records_that(|text| comment(text).is_some() || is_blank(text));
        comments.into_iter().find_map(|first| {
            let dialect = self.attempt(first, splitters).best?.1.ok()?;
            let mut splitter = Splitter::new(dialect.delimiter);
            let is_row = dialect.is_labelled_row(&splitter.split(&self.texts[first]));
            is_row.then_some(dialect)
        })
    }

    fn records_that(&self, test: impl Fn(&str) -> bool) -> Vec<usize> {
        (0..self.texts.len())
            .filter(|&index| test(&self.texts[index]))
            .take(MOST_FIRST_ROWS)
            .collect()
    }

    fn no_header(&self, first: usize) -> Error {
        let result = self.wanted.result.as_ref().map(|_| "result");
        let names = self.wanted.named.iter().map(String::as_str).chain(result);
        let example = self
            .wanted
            .example
            .map_or_else(|| names.collect::<Vec<_>>().join(","), str::to_owned);
        at_line(
            self.records[first].lines[0],
            "the numbers start with no header",
        )
        .help(format!("name the columns, as in --columns {example}"))
    }

    /// Takes the record `first` for the first row, with each delimiter and each header above it.
    fn attempt(&mut self, first: usize, splitters: &mut [Splitter]) -> Attempt {
        let (mut attempt, whole) = (Attempt::default(), self.texts[first].to_string());
        for text in [&whole[..]].into_iter().chain(before_remark(&whole)) {
            for splitter in &mut *splitters {
                let cells: Vec<String> = splitter
                    .split(text)
                    .iter()
                    .map(|&cell| cell.into())
                    .collect();
                let cells: Vec<&str> = cells.iter().map(String::as_str).collect();
                let numbers = cells.iter().filter(|cell| is_number(cell)).count();
                if numbers == 0 || (cells.len() == 1 && splitter.delimiter() != SPACES) {
                    continue;
                }
                attempt.is_surely_row |=
                    cells.iter().all(|cell| is_value(cell)) && numbers >= self.wanted.named.len();
                for (header, headings) in self.headers(first, splitter) {
                    let matched = self.wanted.matches(&headings);
                    let dialect =
                        self.dialect(splitter.delimiter(), header, headings, first, &cells);
                    let merit = Merit {
                        readable: dialect.is_ok(),
                        matched,
                        uncommented: header
                            .is_none_or(|header| comment(&self.texts[header]).is_none()),
                    };
                    if (merit.readable || matched > 0 || merit.uncommented)
                        && attempt.best.as_ref().is_none_or(|best| merit > best.0)
                    {
                        attempt.best = Some((merit, dialect));
                    }
                }
            }
        }
        attempt
    }

    /// The headings that the record `first` may have, each with the record that they come from.
    fn headers(
        &mut self,
        first: usize,
        splitter: &mut Splitter,
    ) -> Vec<(Option<usize>, Vec<String>)> {
        if let Some(given) = &self.wanted.headings {
            return vec![(None, given.clone())];
        }
        let mut headers = Vec::new();
        for header in (first.saturating_sub(MOST_ABOVE_FIRST_ROW)..first).rev() {
            for headings in readings(&self.records[header].bytes, splitter) {
                self.headings_tried += headings.len();
                if self.headings_tried >= MOST_HEADINGS {
                    return headers;
                }
                headers.push((Some(header), headings));
            }
        }
        headers
    }

    /// The dialect in which `headings` head `cells`, which are those of the record `first`.
    fn dialect(
        &self,
        delimiter: u8,
        header: Option<usize>,
        mut headings: Vec<String>,
        first: usize,
        cells: &[&str],
    ) -> Result<Dialect> {
        // R and pandas write row numbers with no heading.
        let index = cells[0].parse::<u64>().ok().filter(|_| {
            filled(cells).len() == headings.len() + 1
                && header.is_some()
                && (delimiter != b',' || cells.iter().any(|cell| cell.contains('.')))
        });
        if index.is_some() {
            headings.insert(0, String::new());
        }
        let line = self.records[first].lines[0];
        let dialect = Dialect {
            delimiter,
            selection: self.wanted.select(headings, cells)?,
            index,
            header: header.map(|header| self.records[header].lines),
            first_row: line,
        };
        dialect.fit(cells, line)?;
        for &position in dialect.selection.inputs() {
            let cell = cells.get(position).copied().unwrap_or("");
            if !is_number(cell) {
                let name = &dialect.selection.headings[position];
                let error = at_line(line, format_args!("the column `{name}` has no number"));
                return Err(if is_value(cell) || self.wanted.result.is_none() {
                    error
                } else {
                    error.help(format!("if it is constant, add '{name}={cell:.80}'"))
                });
            }
        }
        Ok(dialect)
    }
}
