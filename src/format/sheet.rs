//! Rows of cells in each format. Rows are written independently, so that threads can share the work.

use std::collections::HashMap;
use std::io::{self, Write};
use std::str::FromStr;

use super::escape;
use crate::error::{Error, Result};
use crate::number::rounding::Rounding;
use crate::syntax::latex::{Latex, number};
use crate::syntax::tree::Expr;

/// A format of output.
///
/// ```
/// assert_eq!("markdown".parse::<apsidal::Format>()?, apsidal::Format::Markdown);
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Aligned columns, for a terminal.
    Text,
    /// A header and rows, and nothing else.
    #[default]
    Csv,
    /// An object with the record of how it was made, and `rows`. Numbers are strings.
    Json,
    /// A table, with the record below it.
    Markdown,
    /// A `tabular` for each 40 rows, which needs no package, with the record in comments.
    Latex,
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Format> {
        let all = [
            ("text", Format::Text),
            ("csv", Format::Csv),
            ("json", Format::Json),
            ("markdown", Format::Markdown),
            ("latex", Format::Latex),
        ];
        let found = all
            .iter()
            .find(|format| format.0 == text)
            .map(|format| format.1);
        found.ok_or_else(|| Error::input("the formats are text, csv, json, markdown and latex"))
    }
}

/// How rows are written: the format, and the command that made them if it is to be recorded.
///
/// ```
/// use apsidal::{Format, Layout};
/// let layout = Layout::from(Format::Json).command("apsidal table ratio i=0..90:10 sigma=0.1");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub(crate) format: Format,
    command: Option<String>,
}

impl From<Format> for Layout {
    fn from(format: Format) -> Layout {
        Layout {
            format,
            command: None,
        }
    }
}

impl Layout {
    /// Records the command, in the formats that can carry it.
    #[must_use]
    pub fn command(self, command: impl Into<String>) -> Layout {
        Layout {
            command: Some(command.into()),
            ..self
        }
    }
}

/// A `tabular` cannot break across pages, so a new one starts after so many rows.
const PAGE_ROWS: u64 = 40;
const END_TABULAR: &str = "\\hline\n\\end{tabular}\n";

/// What stands in a cell that could not be decided.
pub(crate) const UNDECIDED: &str = "undecided";

/// The heading of a column.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    name: String,
    latex: String,
    /// The width of its cells in aligned text.
    width: usize,
}

impl Column {
    pub(crate) fn word(name: &str, width: usize) -> Column {
        Column {
            name: name.to_owned(),
            latex: escape::latex(name),
            width,
        }
    }

    pub(crate) fn math(tree: &Expr, latex: &Latex, width: usize) -> Column {
        Column {
            name: tree.to_string(),
            latex: format!("${}$", latex.expr(tree)),
            width,
        }
    }
}

/// How a sheet was made, as keys and values.
pub(crate) type Record = Vec<(&'static str, serde_json::Value)>;

impl Rounding {
    /// The entry that records this rounding.
    pub(crate) fn entry(self) -> (&'static str, serde_json::Value) {
        match self {
            Rounding::Digits(n) => ("digits", n.into()),
            Rounding::Decimals(n) => ("decimals", n.into()),
            Rounding::Binary64 => ("binary", 64.into()),
            Rounding::Binary32 => ("binary", 32.into()),
        }
    }

    /// The width that a rounded number usually has.
    pub(crate) fn width(self) -> usize {
        (self.bits() as usize * 3 / 10 + 9).min(200)
    }
}

pub(crate) struct Sheet {
    format: Format,
    columns: Vec<Column>,
    /// What comes before each column's cells.
    leads: Vec<String>,
    record: Record,
}

impl Sheet {
    pub(crate) fn new(layout: &Layout, mut columns: Vec<Column>, mut record: Record) -> Sheet {
        // Each heading that is taken, with the last one that was made from it.
        let mut taken: HashMap<String, String> = HashMap::new();
        for column in &mut columns {
            let mut name = taken.get(&column.name).unwrap_or(&column.name).clone();
            // A spreadsheet would run a heading that starts with a sign, and JSON needs distinct keys.
            while escape::starts_formula(&name) || taken.contains_key(&name) {
                name = format!("({name})");
            }
            taken.insert(name.clone(), name.clone());
            taken.insert(std::mem::replace(&mut column.name, name.clone()), name);
            column.width = column.width.max(column.name.len());
        }
        let lead = |(index, column): (usize, &Column)| match (layout.format, index) {
            (Format::Json, _) => format!(
                "{}{}: ",
                if index == 0 { "    {" } else { ", " },
                escape::json(&column.name)
            ),
            (Format::Markdown, _) => (if index == 0 { "| " } else { " | " }).to_owned(),
            (_, 0) => String::new(),
            (Format::Csv, _) => ",".to_owned(),
            (Format::Latex, _) => " & ".to_owned(),
            (Format::Text, _) => "  ".to_owned(),
        };
        record.push((
            "version",
            concat!("apsidal ", env!("CARGO_PKG_VERSION")).into(),
        ));
        record.extend(
            layout
                .command
                .as_deref()
                .map(|command| ("command", command.into())),
        );
        Sheet {
            format: layout.format,
            leads: columns.iter().enumerate().map(lead).collect(),
            columns,
            record,
        }
    }

    /// The record, as lines of plain text.
    fn notes(&self) -> impl Iterator<Item = (&str, String)> {
        let plain = |value: &serde_json::Value| {
            value
                .as_str()
                .map_or_else(|| value.to_string(), escape::line)
        };
        self.record
            .iter()
            .flat_map(move |(key, value)| match value.as_array() {
                Some(values) => values.iter().map(|value| (*key, plain(value))).collect(),
                None => vec![(*key, plain(value))],
            })
    }

    fn begin_tabular(&self) -> String {
        let headings: Vec<&str> = self
            .columns
            .iter()
            .map(|column| &column.latex[..])
            .collect();
        format!(
            "\\begin{{tabular}}{{{}}}\n\\hline\n{} \\\\\n\\hline\n",
            "r".repeat(headings.len()),
            headings.join(" & ")
        )
    }

    pub(crate) fn begin(&self, out: &mut dyn Write) -> io::Result<()> {
        let headings = |heading: &dyn Fn(&Column) -> String, between| {
            self.columns
                .iter()
                .map(heading)
                .collect::<Vec<_>>()
                .join(between)
        };
        match self.format {
            Format::Csv => writeln!(
                out,
                "{}",
                headings(&|column| escape::csv(&column.name), ",")
            ),
            Format::Text => {
                writeln!(
                    out,
                    "{}",
                    headings(
                        &|column| format!("{:>1$}", column.name, column.width.min(200)),
                        "  "
                    )
                )
            }
            Format::Markdown => writeln!(
                out,
                "| {} |\n|{}|",
                headings(&|column| escape::code(&column.name), " | "),
                headings(&|_| "--:".into(), "|")
            ),
            Format::Latex => {
                self.notes()
                    .try_for_each(|(key, value)| writeln!(out, "% {key}: {value}"))?;
                write!(out, "{}", self.begin_tabular())
            }
            Format::Json => {
                writeln!(out, "{{")?;
                self.record
                    .iter()
                    .try_for_each(|(key, value)| writeln!(out, "  \"{key}\": {value},"))?;
                write!(
                    out,
                    "  \"columns\": [{}],\n  \"rows\": [",
                    headings(&|column| escape::json(&column.name), ", ")
                )
            }
        }
    }

    pub(crate) fn end(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.format {
            Format::Csv | Format::Text => {}
            Format::Json => writeln!(out, "\n  ]\n}}")?,
            Format::Latex => write!(out, "{END_TABULAR}")?,
            Format::Markdown => {
                writeln!(out)?;
                self.notes().try_for_each(|(key, value)| {
                    writeln!(out, "- {key}: {}", escape::code(&value))
                })?;
            }
        }
        out.flush()
    }

    /// Starts the row with this `index` in `out`.
    #[inline]
    pub(crate) fn row<'a>(&'a self, out: &'a mut Vec<u8>, index: u64) -> Row<'a> {
        if self.format == Format::Json {
            out.extend_from_slice(if index == 0 { b"\n" } else { b",\n" });
        } else if self.format == Format::Latex && index > 0 && index.is_multiple_of(PAGE_ROWS) {
            _ = write!(out, "{END_TABULAR}\n{}", self.begin_tabular());
        }
        Row {
            sheet: self,
            out,
            column: 0,
        }
    }

    /// Writes a whole sheet, with one row for each item.
    pub(crate) fn write<T>(
        &self,
        out: &mut dyn Write,
        items: impl IntoIterator<Item = Result<T>>,
        mut fill: impl FnMut(T, &mut Row<'_>),
    ) -> Result<()> {
        self.begin(out)?;
        let mut bytes = Vec::new();
        for (index, item) in items.into_iter().enumerate() {
            let mut row = self.row(&mut bytes, index as u64);
            fill(item?, &mut row);
            row.finish();
            out.write_all(&bytes)?;
            bytes.clear();
        }
        Ok(self.end(out)?)
    }
}

/// A row that is being written, cell by cell.
pub(crate) struct Row<'a> {
    sheet: &'a Sheet,
    out: &'a mut Vec<u8>,
    column: usize,
}

/// Sets the cell that begins at `start` to the right of its `width`.
#[inline(never)]
fn pad(out: &mut Vec<u8>, start: usize, width: usize) {
    let padding = width.min(200).saturating_sub(out.len() - start);
    out.splice(start..start, std::iter::repeat_n(b' ', padding));
}

impl Row<'_> {
    /// A cell as it is to stand in the format.
    #[inline(always)]
    fn cell(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        match self.sheet.leads[self.column].as_bytes() {
            [] => {}
            [mark] => self.out.push(*mark),
            lead => self.out.extend_from_slice(lead),
        }
        let start = self.out.len();
        write(self.out);
        if self.sheet.format == Format::Text {
            pad(self.out, start, self.sheet.columns[self.column].width);
        }
        self.column += 1;
    }

    /// A number, which `write` spells.
    #[inline(always)]
    pub(crate) fn number(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        let format = self.sheet.format;
        self.cell(|out| {
            let start = out.len();
            if format == Format::Json {
                out.push(b'"');
            }
            write(out);
            match format {
                Format::Json => out.push(b'"'),
                Format::Latex => {
                    let plain = out.split_off(start);
                    _ = write!(out, "${}$", number(&String::from_utf8_lossy(&plain)));
                }
                _ => {}
            }
        });
    }

    pub(crate) fn shown(&mut self, value: impl std::fmt::Display) {
        self.number(|out| _ = write!(out, "{value}"));
    }

    /// A small integer, which is a number in JSON too.
    pub(crate) fn count(&mut self, count: i64) {
        let latex = self.sheet.format == Format::Latex;
        self.cell(|out| {
            _ = if latex {
                write!(out, "${count}$")
            } else {
                write!(out, "{count}")
            }
        });
    }

    /// Words.
    pub(crate) fn text(&mut self, text: &str) {
        let text = match self.sheet.format {
            Format::Text => escape::line(text),
            Format::Csv => escape::csv_words(text),
            Format::Json => escape::json(text),
            Format::Markdown => escape::markdown(text),
            Format::Latex => escape::latex(text),
        };
        self.cell(|out| out.extend_from_slice(text.as_bytes()));
    }

    /// An expression.
    pub(crate) fn math(&mut self, tree: &Expr) {
        let text = tree.to_string();
        let text = match self.sheet.format {
            Format::Text => text,
            Format::Csv => escape::csv_expression(&text),
            Format::Json => escape::json(&text),
            Format::Markdown => escape::code(&text),
            Format::Latex => format!("${}$", Latex::default().expr(tree)),
        };
        self.cell(|out| out.extend_from_slice(text.as_bytes()));
    }

    /// A point outside the domain.
    pub(crate) fn empty(&mut self) {
        let text = match self.sheet.format {
            Format::Json => "null",
            Format::Text => "-",
            _ => "",
        };
        self.cell(|out| out.extend_from_slice(text.as_bytes()));
    }

    pub(crate) fn undecided(&mut self) {
        self.text(UNDECIDED);
    }

    #[inline(always)]
    pub(crate) fn finish(self) {
        match self.sheet.format {
            Format::Csv | Format::Text => self.out.push(b'\n'),
            Format::Json => self.out.push(b'}'),
            Format::Markdown => self.out.extend_from_slice(b" |\n"),
            Format::Latex => self.out.extend_from_slice(b" \\\\\n"),
        }
    }
}
