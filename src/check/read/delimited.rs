//! Streams the rows of delimited text. Records are put together first, and only then told from comments.

use super::aside::{before_remark, comment, is_blank};
use super::cells::{SPACES, Splitter, filled, split_plainly};
use super::header::Selection;
use super::number::{Notation, is_number, is_value};
use super::{Reading, Visit, at_line};
use crate::error::{Error, Result};
use crate::limits::LINE_BYTES;

/// How a file lays out its rows.
pub(super) struct Dialect {
    pub(super) delimiter: u8,
    pub(super) selection: Selection,
    /// The least next number in a column of row numbers that has no heading.
    pub(super) index: Option<u64>,
    /// The first and the last line of the header.
    pub(super) header: Option<[u64; 2]>,
    /// The line of the first row that is sound. Faulty ones may come before it.
    pub(super) first_row: u64,
}

impl Dialect {
    fn width(&self) -> usize {
        self.selection.headings.len()
    }

    /// Whether there is a cell for each column. Only the last may be left out.
    #[inline]
    fn fits(&self, cells: &[&str]) -> bool {
        cells.len() + 1 >= self.width() && filled(cells).len() <= self.width()
    }

    /// Why the cells do not fit, if they do not.
    #[inline]
    pub(super) fn fit(&self, cells: &[&str], line: u64) -> Result<()> {
        if self.fits(cells) {
            return Ok(());
        }
        let (found, wanted) = (cells.len(), self.width());
        let plural = if found == 1 { "" } else { "s" };
        let error = at_line(
            line,
            format_args!("it has {found} cell{plural}, but there are {wanted} columns"),
        );
        Err(if !cells.iter().any(|cell| is_number(cell)) {
            error.help("start a line of text with #")
        } else if self.delimiter == b',' && found > wanted {
            error.help("with decimal commas, separate the cells by semicolons or tabs")
        } else {
            error
        })
    }

    /// Whether the cells fit, with a number for each input.
    fn has_inputs(&self, cells: &[&str]) -> bool {
        let has_number =
            |&position: &usize| cells.get(position).is_some_and(|cell| is_number(cell));
        self.fits(cells)
            && self.selection.inputs().iter().all(has_number)
            && self.selection.positions.iter().any(has_number)
    }

    /// Whether cells that start like a comment are a row, whose first cell is a label such as `#2`.
    pub(super) fn is_labelled_row(&self, cells: &[&str]) -> bool {
        self.index.is_none() && !self.selection.positions.contains(&0) && self.has_inputs(cells)
    }

    /// Whether a line that is not scored has the numbers of a row.
    fn could_be_row(&self, text: &str) -> bool {
        let text = comment(text).unwrap_or(text).replace(['"', '`'], "");
        let cells = split_plainly(&text, self.delimiter);
        let numbers = cells.iter().filter(|cell| is_number(cell)).count();
        numbers >= self.selection.positions.len() || self.has_inputs(&cells)
    }

    /// Whether a line before the first sound row is a faulty row, rather than a title or the units.
    fn is_faulty_row(&self, cells: &[&str]) -> bool {
        let cells = filled(cells);
        let starts_as_number = |cell: &&str| {
            cell.trim_start_matches(['-', '+', '.'])
                .starts_with(|c: char| c.is_ascii_digit())
        };
        let lacks_numbers = cells.iter().all(|cell| is_value(cell))
            && cells.iter().any(|cell| !["", "-"].contains(cell));
        (cells.iter().any(starts_as_number) || lacks_numbers)
            && (self.header.is_some() || cells.len() == self.width())
    }

    fn repeats_header(&self, cells: &[&str]) -> bool {
        let headings = self.selection.headings.iter();
        headings
            .filter(|heading| !heading.is_empty())
            .eq(cells.iter().filter(|cell| !cell.is_empty()))
    }

    /// Checks that a first column with no heading still counts the rows.
    #[inline]
    fn count(&mut self, cells: &[&str], line: u64) -> Result<()> {
        let Some(next) = &mut self.index else {
            return Ok(());
        };
        let unheaded = || {
            let cause = "the first column has no heading, and does not count the rows";
            at_line(line, cause).help("name all the columns with --columns")
        };
        let number = cells.first().and_then(|cell| cell.parse::<u64>().ok());
        let number = number.filter(|number| number >= next);
        *next = number.ok_or_else(unheaded)?.saturating_add(1);
        Ok(())
    }
}

/// A record whose quoted cell goes on past the end of a line.
struct Unfinished {
    text: String,
    first_line: u64,
    last_line: u64,
}

impl Unfinished {
    fn unclosed(&self) -> Error {
        at_line(self.first_line, "a quote opens a cell, and is never closed")
            .help("a cell that has a quote in it is written in quotes, with that one doubled")
    }
}

/// Between spaces an empty cell leaves no trace, so the numbers of a spare last column could slip
/// into the place of a result. That is ruled out while no row is short, or that column has no number.
#[derive(Default)]
struct SpareColumn {
    short_row: Option<u64>,
    has_number: bool,
}

impl SpareColumn {
    fn see(&mut self, cell: Option<&&str>, line: u64) -> Result<()> {
        match cell {
            Some(cell) => self.has_number = self.has_number || is_number(cell),
            None => self.short_row = self.short_row.or(Some(line)),
        }
        self.short_row
            .filter(|_| self.has_number)
            .map_or(Ok(()), |line| {
                Err(
                    at_line(line, "a cell is missing, and spaces do not show which")
                        .help("write NaN in its place, or separate the cells by commas"),
                )
            })
    }
}

/// Takes the lines of a file in order.
pub(super) struct Rows {
    dialect: Dialect,
    splitter: Splitter,
    notation: Notation,
    reading: Reading,
    unfinished: Option<Unfinished>,
    spare: Option<SpareColumn>,
    /// Whether a row has been met, after which there are no titles.
    started: bool,
}

impl Rows {
    pub(super) fn new(dialect: Dialect) -> Rows {
        let mut reading = Reading::default();
        dialect.selection.describe(&mut reading);
        let mut positions = dialect.selection.positions.iter();
        let has_spare =
            dialect.delimiter == SPACES && positions.all(|position| position + 1 < dialect.width());
        Rows {
            spare: has_spare.then(SpareColumn::default),
            splitter: Splitter::new(dialect.delimiter),
            dialect,
            notation: Notation::default(),
            reading,
            unfinished: None,
            started: false,
        }
    }

    #[inline]
    pub(super) fn line(&mut self, line: u64, text: &str, visit: &mut Visit<'_>) -> Result<()> {
        if let Some([first, _]) = self.dialect.header.filter(|header| line <= header[1]) {
            if line < first {
                self.above_header(line, text);
            }
            return Ok(());
        }
        let open = self.splitter.stays_open(text, self.unfinished.is_some());
        if !open && self.unfinished.is_none() {
            return self.record(line, text, visit);
        }
        let mut record = self.unfinished.take().unwrap_or(Unfinished {
            text: String::new(),
            first_line: line,
            last_line: line,
        });
        let breaks = (line - record.last_line).min(LINE_BYTES as u64) as usize;
        record.text.extend(std::iter::repeat_n('\n', breaks));
        record.text.push_str(text);
        record.last_line = line;
        if record.text.len() > LINE_BYTES {
            return Err(record.unclosed());
        }
        if open {
            self.unfinished = Some(record);
            return Ok(());
        }
        self.note_quoted_rows(&record);
        self.record(record.first_line, &record.text, visit)
    }

    fn above_header(&mut self, line: u64, text: &str) {
        if self.dialect.could_be_row(text) {
            self.reading.skip(line);
        } else if comment(text).is_none() && !is_blank(text) {
            self.reading.titles.push(line);
        }
    }

    /// Counts the rows that a pair of stray quotes may have made into one cell.
    fn note_quoted_rows(&mut self, record: &Unfinished) {
        let mut line = record.first_line;
        for cell in self.splitter.split(&record.text) {
            for (part, number) in cell.split('\n').zip(line..) {
                line = number;
                if !is_number(cell) && self.dialect.could_be_row(part) {
                    self.reading.skip(line);
                }
            }
        }
    }

    #[inline]
    fn record(&mut self, line: u64, text: &str, visit: &mut Visit<'_>) -> Result<()> {
        let dialect = &mut self.dialect;
        let mut cells = self.splitter.split(text);
        let numeric = text
            .trim_start_matches([' ', '-', '"'])
            .starts_with(|c: char| c.is_ascii_digit())
            && !text.starts_with("- ");
        let is_aside = !numeric
            && (comment(text).is_some()
                || (is_blank(text) && text != "\"\"")
                || (dialect.delimiter == b'|' && text.starts_with("- ")));
        if is_aside && !dialect.is_labelled_row(&cells) {
            if dialect.could_be_row(text) {
                self.reading.skip(line);
            }
            return Ok(());
        }
        if let Some(bare) = before_remark(text) {
            let is_sound =
                |&position: &usize| cells.get(position).is_some_and(|cell| is_value(cell));
            if !(dialect.fits(&cells) && dialect.selection.positions.iter().all(is_sound)) {
                drop(cells);
                cells = self.splitter.split(bare);
            }
        }
        self.started = self.started || line >= dialect.first_row || dialect.is_faulty_row(&cells);
        if !self.started {
            if dialect.could_be_row(text) {
                self.reading.skip(line);
            } else {
                self.reading.titles.push(line);
            }
            if dialect.fits(&cells) {
                let headings = self.reading.headings.iter_mut();
                for (heading, &position) in headings.zip(&dialect.selection.positions) {
                    heading.extend([" ", cells.get(position).copied().unwrap_or("")]);
                }
            }
            return Ok(());
        }
        if !numeric && dialect.repeats_header(&cells) {
            return Ok(());
        }
        dialect.fit(&cells, line)?;
        dialect.count(&cells, line)?;
        if let Some(spare) = &mut self.spare {
            spare.see(cells.get(dialect.width() - 1), line)?;
        }
        let cell = |position: usize| cells.get(position).copied().unwrap_or("");
        dialect
            .selection
            .hand_on(line, cell, &mut self.notation, &self.reading, visit)
    }

    pub(super) fn finish(self) -> Result<Reading> {
        self.unfinished
            .map_or(Ok(self.reading), |record| Err(record.unclosed()))
    }
}
