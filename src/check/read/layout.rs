//! Finds the delimiter, the header and the first row of a file of lines, and splits its rows.

use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1253};
use smallvec::SmallVec;

use super::number::{Notation, is_number, is_value};
use super::{Record, Wanted, at_line, no_rows};
use crate::error::{Error, Result};

/// In the order in which they are tried. A space stands for any run of white space.
const DELIMITERS: [u8; 5] = *b"\t;|, ";

/// Headings that are tried in the search for the header.
const MOST_HEADINGS: usize = 1_000_000;

type Cells<'a> = SmallVec<[&'a str; 16]>;

pub(super) struct Layout {
    delimiter: u8,
    headings: Vec<String>,
    positions: Vec<usize>,
    /// The least next number in a column of row numbers that has no heading.
    index: Option<u64>,
    notation: Notation,
}

/// The text of a comment, if the line is one. A spreadsheet's `#VALUE!` or `####` starts a row instead.
fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start().trim_start_matches('"');
    let (first, rest) = line
        .split_once([',', ';', '\t', ' ', '"'])
        .unwrap_or((line, ""));
    let overflow = first.len() > 3
        && rest.contains(|c: char| c.is_ascii_digit())
        && !rest.contains(|c: char| c.is_alphabetic() && !"eE".contains(c));
    let cell = first.starts_with('#') && is_value(first) && (overflow || !first.ends_with('#'));
    (!cell && (line.starts_with(['#', '%', '!']) || line.starts_with("//")))
        .then(|| line.trim_start_matches(['#', '%', '!', '/']))
}

/// Whether a line is empty but for delimiters, or only rules off the header.
fn is_blank(line: &str) -> bool {
    let rule = ["--", "==", "__"].iter().any(|run| line.contains(run));
    line.starts_with("```")
        || line.chars().all(|c| {
            c.is_whitespace() || "\u{1a},;|\"".contains(c) || (rule && "-=_+:".contains(c))
        })
}

#[inline]
fn clean(cell: &str) -> &str {
    let plain = |end: Option<&u8>| end.is_some_and(|b| b.is_ascii_alphanumeric() || *b == b'-');
    if plain(cell.as_bytes().first()) && plain(cell.as_bytes().last()) {
        return cell;
    }
    let cell = cell.trim();
    cell.strip_prefix('"')
        .and_then(|inner| inner.strip_suffix('"'))
        .map_or(cell, str::trim)
}

/// The cells of a line, without their quotes. A delimiter between quotes is part of its cell.
#[inline]
fn split(line: &str, delimiter: u8) -> Cells<'_> {
    let line = if delimiter == b'|' {
        line.trim().trim_start_matches('|')
    } else {
        line
    };
    let (mut cells, mut start, mut quoted) = (Cells::new(), 0, false);
    let spaces = delimiter == b' ';
    for at in memchr::memchr3_iter(
        delimiter,
        b'"',
        if spaces { b'\t' } else { delimiter },
        line.as_bytes(),
    )
    .chain([line.len()])
    {
        quoted ^= line.as_bytes().get(at) == Some(&b'"');
        if at == line.len() || !(quoted || line.as_bytes()[at] == b'"') {
            if !spaces || at > start {
                cells.push(clean(&line[start..at]));
            }
            start = at + 1;
        }
    }
    cells
}

/// The cells of a line, less the empty ones at its end.
fn filled(line: &str, delimiter: u8) -> Cells<'_> {
    let mut cells = split(line, delimiter);
    cells.truncate(
        cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1),
    );
    cells
}

/// The ways to read a line as a header: in each code page that has Greek, and with spaces inside headings.
fn readings(bytes: &[u8], delimiter: u8) -> Vec<Vec<String>> {
    let mut texts = vec![crate::text::decode(bytes)];
    if std::str::from_utf8(bytes).is_err() {
        texts.extend(
            [WINDOWS_1253, SHIFT_JIS, GBK, EUC_KR]
                .map(|encoding| encoding.decode_without_bom_handling(bytes).0),
        );
    }
    let mut readings = Vec::new();
    for text in &texts {
        let text = comment(text)
            .filter(|_| !text.starts_with('"'))
            .unwrap_or(text);
        let mut words: Vec<String> = Vec::new();
        for word in filled(text, delimiter) {
            // Between spaces, a unit or the rest of a call belongs to the word before it.
            match words.last_mut().filter(|last| {
                delimiter == b' '
                    && (word.starts_with(['(', '['])
                        || last.matches('(').count() > last.matches(')').count())
            }) {
                Some(last) => *last = format!("{last} {word}"),
                None => words.push(word.to_owned()),
            }
        }
        readings.push(words);
        // NumPy writes a header as it is given, whatever the delimiter of the rows.
        if comment(&texts[0]).is_some() {
            readings.push(
                text.split([',', ';', ' ', '\t'])
                    .filter(|word| !word.is_empty())
                    .map(str::to_owned)
                    .collect(),
            );
        }
        if delimiter == b' ' {
            readings.push(
                text.split("  ")
                    .flat_map(|part| part.split('\t'))
                    .map(clean)
                    .filter(|part| !part.is_empty())
                    .map(str::to_owned)
                    .collect(),
            );
        }
    }
    readings
}

impl Layout {
    /// The layout of a file that starts with `head`, the position there of its first row, and its titles.
    pub(super) fn detect(
        head: &[(u64, Vec<u8>)],
        wanted: &Wanted,
    ) -> Result<(Layout, usize, Vec<u64>)> {
        let texts: Vec<_> = head
            .iter()
            .map(|line| crate::text::decode(&line.1))
            .collect();
        let (mut failure, mut effort) = (None, 0);
        // A line with no more numbers than words is taken for a row only if it fits a header.
        for first in (0..head.len())
            .filter(|&first| comment(&texts[first]).is_none() && !is_blank(&texts[first]))
            .take(100)
        {
            let mut sure = false;
            let mut best: Option<(usize, Result<Layout>, Option<usize>)> = None;
            for delimiter in DELIMITERS {
                let cells = split(&texts[first], delimiter);
                let numbers = cells.iter().filter(|cell| is_number(cell)).count();
                if numbers == 0 || (cells.len() == 1 && delimiter != b' ') {
                    continue;
                }
                sure |= cells.iter().all(|cell| is_value(cell)) && numbers >= wanted.named.len();
                let lines = (first.saturating_sub(50)..first).rev().flat_map(|line| {
                    readings(&head[line].1, delimiter)
                        .into_iter()
                        .map(move |words| (Some(line), words))
                });
                let given = wanted.headings.clone().map(|given| (None, given));
                let candidates =
                    given
                        .into_iter()
                        .chain(lines.take(if wanted.headings.is_some() {
                            0
                        } else {
                            usize::MAX
                        }));
                for (line, headings) in candidates.take_while(|candidate| {
                    effort += candidate.1.len();
                    effort < MOST_HEADINGS
                }) {
                    let matched = wanted.matches(&headings);
                    let layout = Layout::new(delimiter, headings, &cells, head[first].0, wanted);
                    let plain = line.is_none_or(|line| comment(&texts[line]).is_none());
                    let rank =
                        if layout.is_ok() { 1000 } else { 0 } + 4 * matched + usize::from(plain);
                    if (layout.is_ok() || matched > 0 || plain)
                        && best.as_ref().is_none_or(|best| rank > best.0)
                    {
                        best = Some((rank, layout, line));
                    }
                }
            }
            match best {
                Some((_, Ok(layout), header)) => {
                    let (first, skipped) = layout.preamble(head, first, header);
                    return Ok((layout, first, skipped));
                }
                Some((rank, Err(error), _)) if sure || rank >= 2 * wanted.named.len().max(2) => {
                    _ = failure.get_or_insert(error)
                }
                _ => {}
            }
            if sure || effort >= MOST_HEADINGS {
                let example = wanted
                    .named
                    .iter()
                    .map(String::as_str)
                    .chain(wanted.result.as_ref().map(|_| "result"))
                    .collect::<Vec<_>>()
                    .join(",");
                return Err(failure.unwrap_or_else(|| {
                    at_line(head[first].0, "the numbers start with no header")
                        .help(format!("name the columns, as in --columns {example}"))
                }));
            }
        }
        Err(failure.unwrap_or_else(no_rows))
    }

    /// The layout in which `headings` head `cells`, the first row.
    fn new(
        delimiter: u8,
        mut headings: Vec<String>,
        cells: &[&str],
        line: u64,
        wanted: &Wanted,
    ) -> Result<Layout> {
        let used = cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1);
        // R and pandas write row numbers with no heading.
        let index = cells[0].parse::<u64>().ok().filter(|_| {
            used == headings.len() + 1
                && wanted.headings.is_none()
                && (delimiter != b',' || cells.iter().any(|cell| cell.contains('.')))
        });
        if index.is_some() {
            headings.insert(0, String::new());
        }
        let layout = Layout {
            delimiter,
            positions: wanted.select(&headings)?,
            headings,
            index,
            notation: Notation::default(),
        };
        layout.fit(cells, line)?;
        match layout.positions[..wanted.named.len()]
            .iter()
            .find(|&&position| !cells.get(position).is_some_and(|cell| is_number(cell)))
        {
            Some(&position) => Err(at_line(
                line,
                format_args!("the column `{}` has no number", layout.headings[position]),
            )),
            None => Ok(layout),
        }
    }

    /// Where the rows start, and the titles before that. A line that looks like a faulty row is one.
    fn preamble(
        &self,
        head: &[(u64, Vec<u8>)],
        first: usize,
        header: Option<usize>,
    ) -> (usize, Vec<u64>) {
        let mut skipped = Vec::new();
        for (index, (number, bytes)) in head[..first].iter().enumerate() {
            let text = crate::text::decode(bytes);
            if Some(index) == header || comment(&text).is_some() || is_blank(&text) {
                continue;
            }
            let cells = filled(&text, self.delimiter);
            let row = cells.iter().any(|cell| {
                cell.trim_start_matches(['-', '+', '.'])
                    .starts_with(|c: char| c.is_ascii_digit())
            }) || (cells.iter().all(|cell| is_value(cell))
                && cells.iter().any(|cell| *cell != "-"));
            if row && header.map_or(cells.len() == self.headings.len(), |header| index > header) {
                return (index, skipped);
            }
            skipped.push(*number);
        }
        (first, skipped)
    }

    /// Checks the number of cells. Only the last may be left out.
    fn fit(&self, cells: &[&str], line: u64) -> Result<()> {
        let (found, wanted) = (cells.len(), self.headings.len());
        if found + 1 >= wanted && cells.iter().skip(wanted).all(|cell| cell.is_empty()) {
            return Ok(());
        }
        let error = at_line(
            line,
            format_args!(
                "it has {found} cell{}, but there are {wanted} columns",
                if found == 1 { "" } else { "s" }
            ),
        );
        Err(if self.delimiter == b',' && found > wanted {
            error.help("with decimal commas, separate the cells by semicolons or tabs")
        } else {
            error
        })
    }

    #[inline]
    pub(super) fn row(
        &mut self,
        line: u64,
        text: &str,
        visit: &mut dyn FnMut(Record<'_>) -> Result<()>,
    ) -> Result<()> {
        if !text.starts_with(|c: char| c.is_ascii_digit())
            && (comment(text).is_some()
                || (is_blank(text) && text != "\"\"")
                || (self.delimiter == b'|' && text.starts_with("- ")))
        {
            return Ok(());
        }
        let remark = memchr::memchr(b'#', text.as_bytes())
            .filter(|&at| text[..at].ends_with([' ', '\t']) && text[at + 1..].starts_with(' '));
        let cells = split(remark.map_or(text, |at| &text[..at]), self.delimiter);
        let repeats = || {
            self.headings
                .iter()
                .filter(|heading| !heading.is_empty())
                .eq(cells.iter().filter(|cell| !cell.is_empty()))
        };
        if !text.starts_with(|c: char| c.is_ascii_digit()) && repeats() {
            return Ok(());
        }
        self.fit(&cells, line).map_err(|error: Error| {
            if cells.iter().any(|cell| is_number(cell)) {
                error
            } else {
                error.help("start a line of text with #")
            }
        })?;
        if let Some(next) = &mut self.index {
            let unheaded = || {
                at_line(
                    line,
                    "the first column has no heading, and does not count the rows",
                )
                .help("name all the columns with --columns")
            };
            *next = cells[0]
                .parse::<u64>()
                .ok()
                .filter(|number| number >= next)
                .ok_or_else(unheaded)?
                .saturating_add(1);
        }
        let wanted: Cells<'_> = self
            .positions
            .iter()
            .map(|&position| cells.get(position).copied().unwrap_or(""))
            .collect();
        visit(Record {
            line,
            cells: &wanted,
            notation: &mut self.notation,
        })
    }
}
