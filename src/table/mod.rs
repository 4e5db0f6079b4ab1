//! Formulas over a grid of points.

pub(crate) mod axis;
pub(crate) mod plot;
pub(crate) mod price;

use std::collections::BTreeSet;
use std::io::Write;

use crate::error::{Error, Result};
use crate::eval::fast::cell::{Cell, Style};
use crate::eval::fast::columns::{Columns, Joint};
use crate::eval::fast::{LANES, Tiers};
use crate::eval::formula::{Formula, unknown_symbol};
use crate::format::sheet::{Column, Layout, Row, Sheet};
use crate::number::rounding::Rounding;
use crate::parallel;
use crate::syntax::latex::Latex;
use crate::syntax::tree::Expr;
use crate::verify::Status;
use axis::{Axis, Points, Reader};
use price::{pay_for_formula, pay_for_text};

/// Counts of what was written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// Rows.
    pub rows: u64,
    /// Cells that are empty because their point is outside the domain.
    pub outside: u64,
    /// Cells marked `undecided`.
    pub undecided: u64,
}

impl Tally {
    /// Whether any cell is undecided.
    pub fn status(&self) -> Status {
        if self.undecided > 0 {
            Status::Undecided
        } else {
            Status::Passed
        }
    }

    /// Counts a result if it is not a number.
    #[inline]
    fn count(&mut self, cell: &Cell) {
        self.outside += u64::from(matches!(cell, Cell::Outside));
        self.undecided += u64::from(matches!(cell, Cell::Undecided));
    }

    /// Counts and writes a result.
    #[inline(always)]
    pub(crate) fn put(&mut self, cell: &Cell, style: Style, row: &mut Row<'_>) {
        self.count(cell);
        match cell {
            Cell::Outside => row.empty(),
            Cell::Undecided => row.undecided(),
            _ => row.number(|out| cell.write(style, out)),
        }
    }

    fn add(&mut self, other: Tally) {
        *self = Tally {
            rows: self.rows + other.rows,
            outside: self.outside + other.outside,
            undecided: self.undecided + other.undecided,
        };
    }
}

/// Correctly rounded values of formulas over a grid, in which the last axis varies fastest.
///
/// ```
/// use apsidal::{Format, Paper, Rounding, Table};
/// let lara = Paper::lara();
/// let table = Table::new(vec![lara.formula("inclination")?], vec![lara.axis("k=1/2,4/5")?, lara.axis("sigma=0.1")?])?;
/// let mut csv = Vec::new();
/// let tally = table.rounding(Rounding::Decimals(2)).write(&Format::Csv.into(), &mut csv, |_| {})?;
/// assert_eq!(String::from_utf8_lossy(&csv), "k,sigma,inclination\n1/2,0.1,\n4/5,0.1,23.66\n");
/// assert_eq!(tally.outside, 1);
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Table {
    formulas: Vec<Formula>,
    axes: Vec<Axis>,
    rows: u64,
    rounding: Rounding,
    hex: bool,
    threads: usize,
}

/// An input column.
enum Input {
    /// A single value, which is already in the formulas: its spelling, or its tree if it is not a number.
    Fixed(std::result::Result<Vec<u8>, Expr>),
    /// Points, how many they are, and the rows that each lasts for.
    Varying(Points, u64, u64),
}

impl Table {
    /// The axes must name each symbol of the formulas once, and nothing else. A vector has a column for each component.
    pub fn new(formulas: Vec<Formula>, axes: Vec<Axis>) -> Result<Table> {
        check_axes(&formulas, &axes)?;
        let formulas = formulas.iter().flat_map(Formula::components).collect();
        let rows = axes.iter().try_fold(1u64, |rows, axis| {
            rows.checked_mul(axis.points())
                .filter(|&rows| rows < 1 << 62)
        });
        let rows =
            rows.ok_or_else(|| Error::input("the grid has more rows than can be counted"))?;
        Ok(Table {
            formulas,
            axes,
            rows,
            rounding: Rounding::default(),
            hex: false,
            threads: parallel::cores(),
        })
    }

    /// Sets the rounding. A binary one makes test vectors: the inputs are first rounded to it too.
    #[must_use]
    pub fn rounding(self, rounding: Rounding) -> Table {
        Table { rounding, ..self }
    }

    /// Writes binary numbers in hexadecimal, rather than as the shortest decimal that reads back.
    #[must_use]
    pub fn hex(self, hex: bool) -> Table {
        Table {
            hex: hex && self.binary().is_some(),
            ..self
        }
    }

    /// Sets the number of threads, which changes no byte. The default is all cores.
    #[must_use]
    pub fn threads(self, threads: usize) -> Table {
        Table {
            threads: threads.clamp(1, 1024),
            ..self
        }
    }

    /// How many rows it has.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    fn binary(&self) -> Option<Rounding> {
        matches!(self.rounding, Rounding::Binary64 | Rounding::Binary32).then_some(self.rounding)
    }

    /// Puts single values into the formulas, so that what depends on them alone is computed once.
    fn prepare(&self) -> Result<(Vec<Input>, Vec<Tiers>)> {
        let (mut formulas, mut inputs, mut varying, mut stride) =
            (self.formulas.clone(), Vec::new(), Vec::new(), self.rows);
        for axis in &self.axes {
            stride /= axis.points();
            let points = axis.resolve(self.binary())?;
            let Some(single) = axis.single() else {
                varying.push(axis.name().to_owned());
                inputs.push(Input::Varying(points, axis.points(), stride));
                continue;
            };
            let (mut reader, mut spelling) = (points.reader(), Vec::new());
            reader.read(0..1)?;
            reader.write(0, self.hex, &mut spelling);
            let exact = reader.cells[0]
                .exact()
                .filter(|_| self.binary().is_some() || single.as_rational().is_some());
            let value = exact
                .as_ref()
                .map_or_else(|| single.to_string(), ToString::to_string);
            for formula in formulas
                .iter_mut()
                .filter(|formula| formula.has(axis.name()))
            {
                pay_for_text(&value)?;
                pay_for_formula(formula)?;
                *formula = formula.with(axis.name(), &value)?;
            }
            inputs.push(Input::Fixed(
                exact.map(|_| spelling).ok_or_else(|| single.tree.clone()),
            ));
        }
        let tiers = formulas.iter().map(|formula| {
            pay_for_formula(formula)?;
            Ok(Tiers::new(
                formula.compile(&varying)?,
                self.rounding.validate()?,
            ))
        });
        Ok((inputs, tiers.collect::<Result<_>>()?))
    }

    /// Streams the table in constant memory. `progress` is told how many rows are written.
    pub fn write(
        &self,
        layout: &Layout,
        out: &mut dyn Write,
        mut progress: impl FnMut(u64),
    ) -> Result<Tally> {
        let (inputs, tiers) = self.prepare()?;
        let latex = Latex {
            own: self.formulas[0].definitions.own_names(),
            ..Latex::default()
        };
        let headings = self.axes.iter().map(|axis| {
            Column::math(
                &axis.tree(),
                &latex,
                if axis.single().is_some() { 8 } else { 23 },
            )
        });
        let headings = headings.chain(
            self.formulas
                .iter()
                .map(|formula| Column::math(&formula.tree, &latex, self.rounding.width())),
        );
        let formulas = self.formulas.iter().map(Formula::spelt_out).collect();
        let sheet = Sheet::new(
            layout,
            headings.collect(),
            vec![("formula", formulas), self.rounding.entry()],
        );
        // A job is a few milliseconds of work, or one slow row, and well under a megabyte.
        let width = (self.rounding.bits() as u64 / 3 + 30) * (tiers.len() + inputs.len()) as u64;
        let columns = Columns::new(tiers);
        let most = if columns.is_fast() {
            (400_000 / width).min(40_000_000 / u64::from(self.rounding.bits()).pow(2) * 32)
        } else {
            8
        };
        // The jobs are the same for any number of threads, so that the same rows share their proofs.
        let job = most
            .min(self.rows / 128)
            .max(1)
            .next_multiple_of(if most > 256 { LANES as u64 } else { 1 });
        let worker = || {
            let readers = inputs.iter().filter_map(|input| {
                if let Input::Varying(points, ..) = input {
                    Some(points.reader())
                } else {
                    None
                }
            });
            let mut worker = Worker {
                table: self,
                sheet: &sheet,
                inputs: &inputs,
                readers: readers.collect(),
                joint: columns.evaluator(),
            };
            move |index: u64| worker.rows(index * job..self.rows.min((index + 1) * job), width)
        };
        let mut total = Tally::default();
        sheet.begin(out)?;
        parallel::ordered(
            self.rows.div_ceil(job),
            self.threads,
            worker,
            |(bytes, tally): (Vec<u8>, Tally)| {
                out.write_all(&bytes)?;
                total.add(tally);
                progress(total.rows);
                Ok(out.flush()?)
            },
        )?;
        sheet.end(out)?;
        Ok(total)
    }
}

pub(crate) fn check_distinct(axes: &[Axis]) -> Result<()> {
    let mut seen = BTreeSet::new();
    axes.iter()
        .map(Axis::name)
        .find(|&name| !seen.insert(name))
        .map_or(Ok(()), |name| {
            Err(
                Error::input(format!("`{name}` is given twice")).help(format!(
                    "give it once; a table takes a list, as in {name}=0.1,0.2"
                )),
            )
        })
}

/// Checks that `axes` name each symbol of `formulas` once, and nothing else.
pub(crate) fn check_axes(formulas: &[Formula], axes: &[Axis]) -> Result<()> {
    if formulas.is_empty() {
        return Err(Error::input("there is no expression")
            .help("give one before the values, as in: inclination k=0.8..1:3 sigma=0.1"));
    }
    let mut symbols: Vec<String> = formulas.iter().flat_map(Formula::symbols).collect();
    let mut distinct = BTreeSet::new();
    symbols.retain(|symbol| distinct.insert(symbol.clone()));
    let names: Vec<String> = axes.iter().map(|axis| axis.name().to_owned()).collect();
    check_distinct(axes)?;
    for name in &names {
        if let [only] = formulas {
            only.symbol(name)?;
        } else if !distinct.contains(name) {
            return Err(unknown_symbol(
                name,
                &formulas
                    .iter()
                    .map(ToString::to_string)
                    .collect::<Vec<_>>()
                    .join(" or "),
                &symbols,
            ));
        }
    }
    formulas
        .iter()
        .try_for_each(|formula| formula.covered_by(&names))
}

struct Worker<'a> {
    table: &'a Table,
    sheet: &'a Sheet,
    inputs: &'a [Input],
    readers: Vec<Reader<'a>>,
    joint: Joint<'a>,
}

impl Worker<'_> {
    fn rows(&mut self, rows: std::ops::Range<u64>, width: u64) -> Result<(Vec<u8>, Tally)> {
        let mut bytes = Vec::with_capacity(((rows.end - rows.start) * width) as usize);
        let mut tally = Tally {
            rows: rows.end - rows.start,
            ..Tally::default()
        };
        let style = if self.table.hex {
            Style::Hex
        } else {
            self.table.rounding.style()
        };
        for start in rows.clone().step_by(LANES) {
            let batch = start..rows.end.min(start + LANES as u64);
            let grid = self.inputs.iter().filter_map(|input| {
                if let Input::Varying(_, count, stride) = input {
                    Some((*count, *stride))
                } else {
                    None
                }
            });
            for (reader, (count, stride)) in self.readers.iter_mut().zip(grid) {
                reader.read(batch.clone().map(|row| {
                    if stride == 1 && row < count {
                        row
                    } else {
                        row / stride % count
                    }
                }))?;
            }
            let columns: smallvec::SmallVec<[&[Cell]; 8]> = self
                .readers
                .iter()
                .map(|reader| &reader.cells[..])
                .collect();
            self.joint.round(&columns, (batch.end - start) as usize);
            for (lane, index) in batch.enumerate() {
                let (mut row, mut readers) =
                    (self.sheet.row(&mut bytes, index), self.readers.iter());
                for input in self.inputs {
                    match input {
                        Input::Fixed(Ok(spelling)) => {
                            row.number(|out| out.extend_from_slice(spelling))
                        }
                        Input::Fixed(Err(tree)) => row.math(tree),
                        Input::Varying(..) => row.number(|out| {
                            readers
                                .next()
                                .into_iter()
                                .for_each(|reader| reader.write(lane, self.table.hex, out))
                        }),
                    }
                }
                self.joint
                    .results
                    .iter()
                    .for_each(|results| tally.put(&results[lane], style, &mut row));
                row.finish();
            }
        }
        Ok((bytes, tally))
    }
}
