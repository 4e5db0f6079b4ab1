//! Splits a record into cells by RFC 4180. Spaces around a cell are not part of it.

use csv_core::{ReadFieldResult, ReaderBuilder, Terminator};
use smallvec::SmallVec;

/// The cells of one record. A usual one needs no allocation.
pub(super) type Cells<'a> = SmallVec<[&'a str; 16]>;

/// The delimiter that stands for any run of spaces and tabs.
pub(super) const SPACES: u8 = b' ';

pub(super) struct Splitter {
    delimiter: u8,
    reader: Box<csv_core::Reader>,
    /// The cells of the last record that had quotes, end to end and unquoted, and where each ends.
    unquoted: Vec<u8>,
    ends: Vec<usize>,
}

/// A byte other than `delimiter` that ends a cell, if there is one.
fn second_delimiter(delimiter: u8) -> u8 {
    if delimiter == SPACES {
        b'\t'
    } else {
        delimiter
    }
}

/// A table of Markdown has a bar before its first cell.
#[inline]
fn unframed(record: &str, delimiter: u8) -> &str {
    if delimiter == b'|' {
        record.trim().trim_start_matches('|')
    } else {
        record
    }
}

#[inline]
fn trimmed(cell: &str) -> &str {
    let plain = |end: Option<&u8>| end.is_some_and(u8::is_ascii_graphic);
    if plain(cell.as_bytes().first()) && plain(cell.as_bytes().last()) {
        cell
    } else {
        cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}')
    }
}

#[inline]
fn has_quote(text: &str) -> bool {
    memchr::memchr(b'"', text.as_bytes()).is_some()
}

/// The cells of a text in which a quote means nothing.
#[inline]
pub(super) fn split_plainly(text: &str, delimiter: u8) -> Cells<'_> {
    let text = unframed(text, delimiter);
    let (mut cells, mut start) = (Cells::new(), 0);
    let ends = memchr::memchr2_iter(delimiter, second_delimiter(delimiter), text.as_bytes());
    for end in ends.chain([text.len()]) {
        if delimiter != SPACES || end > start {
            cells.push(trimmed(&text[start..end]));
        }
        start = end + 1;
    }
    cells
}

/// The cells, less the empty ones at their end.
pub(super) fn filled<'a, 'b>(cells: &'a [&'b str]) -> &'a [&'b str] {
    let last = cells.iter().rposition(|cell| !cell.is_empty());
    &cells[..last.map_or(0, |last| last + 1)]
}

impl Splitter {
    pub(super) fn new(delimiter: u8) -> Splitter {
        // A record comes without its line end, so the terminator is free to be a second delimiter.
        let terminator = if delimiter == SPACES { b'\t' } else { b'\r' };
        let reader = ReaderBuilder::new()
            .delimiter(delimiter)
            .terminator(Terminator::Any(terminator))
            .build();
        Splitter {
            delimiter,
            reader: Box::new(reader),
            unquoted: Vec::new(),
            ends: Vec::new(),
        }
    }

    pub(super) fn delimiter(&self) -> u8 {
        self.delimiter
    }

    /// Unquotes the cells of a record, and says whether the last one's quote is still open.
    fn unquote(&mut self, record: &str, within_quotes: bool) -> bool {
        let Splitter {
            delimiter,
            reader,
            unquoted,
            ends,
        } = self;
        reader.reset();
        ends.clear();
        unquoted.resize(record.len() + 1, 0);
        if within_quotes {
            reader.read_field(b"\"", unquoted);
        }
        let is_padding =
            |b: &&u8| b" \t".contains(b) && (*delimiter == SPACES || **b != *delimiter);
        let (mut rest, mut end) = (record.as_bytes(), 0);
        loop {
            rest = &rest[rest.iter().take_while(is_padding).count()..];
            if rest.is_empty() {
                break;
            }
            let (result, read, written) = reader.read_field(rest, &mut unquoted[end..]);
            (rest, end) = (&rest[read..], end + written);
            if !matches!(result, ReadFieldResult::Field { .. }) {
                break;
            }
            ends.push(end);
        }
        if *delimiter != SPACES || ends.last() != Some(&end) {
            ends.push(end);
        }
        // One more delimiter would end the last cell, unless it is within quotes.
        let (result, ..) = reader.read_field(&[*delimiter], &mut unquoted[end..]);
        !matches!(result, ReadFieldResult::Field { .. })
    }

    /// Whether a record goes on past the end of `line`, which may itself start `within_quotes`.
    #[inline]
    pub(super) fn stays_open(&mut self, line: &str, within_quotes: bool) -> bool {
        match memchr::memrchr(b'"', line.as_bytes()) {
            None => within_quotes,
            // A last quote that follows a letter or a digit neither opens a cell nor is escaped.
            Some(at) if line[..at].ends_with(char::is_alphanumeric) => false,
            Some(_) => self.delimiter != SPACES && self.unquote(line, within_quotes),
        }
    }

    #[inline]
    pub(super) fn split<'a>(&'a mut self, record: &'a str) -> Cells<'a> {
        if !has_quote(record) {
            return split_plainly(record, self.delimiter);
        }
        self.unquote(unframed(record, self.delimiter), false);
        let mut start = 0;
        let cell = |&end: &usize| {
            let bytes = &self.unquoted[std::mem::replace(&mut start, end)..end];
            // Only ASCII was taken out, so this is UTF-8 still.
            trimmed(std::str::from_utf8(bytes).unwrap_or("\u{fffd}"))
        };
        self.ends.iter().map(cell).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_follow_rfc_4180() {
        let records: [(u8, &str, &[&str]); 6] = [
            (b',', r#""a,""b""",,"c""#, &["a,\"b\"", "", "c"]),
            (b',', "5\" pipe, \"a,b\" ,", &["5\" pipe", "a,b", ""]),
            (b';', "\"a\nb\";1,5", &["a\nb", "1,5"]),
            (b'\t', "\t\"a\tb\"\t\t1", &["", "a\tb", "", "1"]),
            (SPACES, " \"a b\" \t1\t2  ", &["a b", "1", "2"]),
            (b'|', "| \"a|b\" | 1", &["a|b", "1"]),
        ];
        for (delimiter, record, cells) in records {
            assert_eq!(&Splitter::new(delimiter).split(record)[..], cells);
        }
    }

    #[test]
    fn only_a_quote_that_starts_a_cell_holds_a_record_open() {
        let mut splitter = Splitter::new(b',');
        for (line, within_quotes, open) in [
            ("1,\"a", false, true),
            ("1,\"a\"\"", false, true),
            ("5\" pipe,\"", false, true),
            ("1,a \"b", false, false),
            ("1,\"\"", false, false),
            ("a,b", true, true),
            ("\"\",b", true, true),
            ("\",b", true, false),
            ("a\",\"b", true, true),
        ] {
            assert_eq!(splitter.stays_open(line, within_quotes), open, "{line}");
        }
    }
}
