//! The values that one symbol takes: `0.1`, `0.05,0.1`, `0..1:11`, `0..1:step=0.1` or `1e-9..1:10:log`.

use rug::Rational;

use super::price::{BYTE_TICKS, pay_for_formula, pay_for_text};
use crate::error::{Error, Result};
use crate::eval::fast::cell::{Cell, Style};
use crate::eval::fast::{Evaluator, LANES, Tiers};
use crate::eval::formula::Formula;
use crate::limits::product_ticks;
use crate::number::exact::bits;
use crate::number::function::Op;
use crate::number::rounding::Rounding;
use crate::paper::Paper;
use crate::quota;
use crate::syntax::lexer::symbol_name;
use crate::syntax::tree::Expr;

/// Significant digits of the points of a range, unless they need more to stay distinct.
const POINT_DIGITS: u32 = 17;
/// An irrational count of steps that is whole to so many places is taken for whole.
const STEP_PLACES: u32 = 30;
/// Points in a range.
const MOST_POINTS: u64 = 1_000_000_000_000_000;
/// Points in a range that is part of a list, and so is held in memory.
const MOST_LISTED_POINTS: u64 = 100_000;

#[derive(Clone, Debug)]
enum Part {
    Value(Box<Formula>),
    /// A plot or a check needs no count of points.
    Range {
        ends: Box<[Formula; 2]>,
        count: Option<u64>,
        logarithmic: bool,
    },
}

/// A symbol and the values that it takes. [`Paper::axis`] makes one.
///
/// ```
/// let axis = apsidal::Paper::lara().axis("k=0.76..1.07:32")?;
/// assert_eq!((axis.name(), axis.points()), ("k", 32));
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Axis {
    name: String,
    parts: Vec<Part>,
}

/// Splits at the commas that are outside brackets.
fn items(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let separates = |c: char| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth == 0
    };
    text.split(separates).collect()
}

impl Paper {
    /// Reads `name=values`. The values are constants and ranges with commas between them; a range
    /// is `first..last:count`, `first..last:step=size`, or `first..last:count:log` for equal ratios.
    pub fn axis(&self, text: &str) -> Result<Axis> {
        pay_for_text(text)?;
        let usage = |name: &str| {
            format!(
                "write {name}=0.1, {name}=0.1,0.2, {name}=0..1:11, {name}=0..1:step=0.1 or {name}=1e-3..1:4:log"
            )
        };
        let (name, values) = text.split_once('=').unwrap_or((text, ""));
        let name = symbol_name(name).filter(|name| name != "pi");
        let name = name.ok_or_else(|| {
            Error::input(format!("`{text}` does not start with a symbol")).help(usage("x"))
        })?;
        let bad = |cause: &str| Error::input(format!("in `{text}`, {cause}")).help(usage(&name));
        let constant = |value: &str| {
            let formula = if value.trim().is_empty() {
                Err(bad("a value is missing"))
            } else {
                self.formula(value.trim())
            }?;
            pay_for_formula(&formula)?;
            formula.symbols().first().map_or(Ok(formula), |symbol| {
                Err(bad(&format!("`{symbol}` is not a constant")))
            })
        };
        let part = |item: &str| {
            let mut fields = item.split(':').map(str::trim);
            let (span, mut scale) = (fields.next().unwrap_or(""), fields.collect::<Vec<_>>());
            let count = scale
                .first()
                .is_some_and(|field| *field != "log")
                .then(|| scale.remove(0));
            let Some((first, last)) = span.split_once("..") else {
                return if item.contains(':') {
                    Err(bad("a range needs `..` between its ends"))
                } else {
                    constant(span).map(|value| Part::Value(value.into()))
                };
            };
            let most = if item == values {
                MOST_POINTS
            } else {
                MOST_LISTED_POINTS
            };
            if let Some((_, step)) = count
                .and_then(|count| count.split_once('='))
                .filter(|count| count.0.trim() == "step")
            {
                let ends = [constant(first)?, constant(last)?];
                return match scale.is_empty() {
                    true => self
                        .stepped(ends, &constant(step)?, most)
                        .map_err(|cause| bad(&cause)),
                    false => Err(bad("nothing may follow a step")),
                };
            }
            let whole = |count: &str| {
                let count = count
                    .parse::<crate::Number>()
                    .ok()
                    .filter(|count| count.0.is_integer())
                    .and_then(|count| count.0.numer().to_u64());
                count
                    .filter(|count| (1..=most).contains(count))
                    .ok_or_else(|| {
                        bad(&format!(
                            "the count of points must be a whole number from 1 to {most}"
                        ))
                    })
            };
            let count = count.map(whole).transpose()?;
            if last.starts_with('.') || !matches!(scale[..], [] | ["log"]) {
                return Err(bad(
                    "a range is first..last:count, and only `:log` may follow",
                ));
            }
            Ok(Part::Range {
                ends: Box::new([constant(first)?, constant(last)?]),
                count,
                logarithmic: !scale.is_empty(),
            })
        };
        Ok(Axis {
            parts: items(values).into_iter().map(part).collect::<Result<_>>()?,
            name,
        })
    }

    /// The points from the first end in equal steps, as far as they stay within the other.
    fn stepped(&self, ends: [Formula; 2], step: &Formula, most: u64) -> Result<Part, String> {
        let [first, last] = &ends;
        let formula = |text: String| {
            self.formula(&text)
                .map_err(|error| error.message().to_owned())
        };
        let steps = formula(format!("(({last}) - ({first}))/({step})"))?;
        let rough = || steps.eval(Rounding::Decimals(STEP_PLACES)).ok()?.0.exact();
        let steps = steps
            .as_rational()
            .cloned()
            .or_else(rough)
            .filter(|steps| *steps >= 0);
        let steps = steps.ok_or("the step must lead from the first end towards the last")?;
        let steps = steps.floor().numer().to_u64().filter(|steps| *steps < most);
        let steps = steps.ok_or_else(|| format!("the step gives more than {most} points"))?;
        Ok(Part::Range {
            ends: Box::new([
                first.clone(),
                formula(format!("({first}) + {steps}*({step})"))?,
            ]),
            count: Some(steps + 1),
            logarithmic: false,
        })
    }
}

/// The points of an axis, ready to be read.
pub(crate) enum Points {
    /// Each with its spelling, if it is a fraction that stays one.
    Listed(Vec<(Cell, Option<String>)>),
    /// A formula of the index.
    Computed(Tiers),
}

impl Axis {
    /// The symbol.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many values it takes.
    pub fn points(&self) -> u64 {
        self.parts
            .iter()
            .map(|part| {
                if let Part::Range { count, .. } = part {
                    count.unwrap_or(2)
                } else {
                    1
                }
            })
            .sum()
    }

    /// The value, if the axis is a single one.
    pub(crate) fn single(&self) -> Option<&Formula> {
        if let [Part::Value(value)] = &self.parts[..] {
            Some(value)
        } else {
            None
        }
    }

    /// The value, which must be a single one.
    pub(crate) fn only(&self) -> Result<&Formula> {
        let several = || {
            Error::input(format!("`{}` takes one value here", self.name))
                .help("`apsidal table` takes lists and ranges")
        };
        self.single().ok_or_else(several)
    }

    pub(crate) fn is_range(&self) -> bool {
        matches!(self.parts[..], [Part::Range { .. }])
    }

    /// The axis with so many points in each range that gives no count.
    pub(crate) fn counted(&self, points: u64) -> Axis {
        let mut axis = self.clone();
        for part in &mut axis.parts {
            if let Part::Range { count, .. } = part {
                count.get_or_insert(points);
            }
        }
        axis
    }

    /// The listed values, and the ends of the ranges.
    fn constants(&self) -> impl Iterator<Item = &Formula> {
        self.parts.iter().flat_map(|part| match part {
            Part::Value(value) => std::slice::from_ref(&**value),
            Part::Range { ends, .. } => &ends[..],
        })
    }

    /// Pays for reading or writing a point so many times. One such as 1e-999999 is dear.
    pub(crate) fn pay_for_uses(&self, uses: u64) -> Result<()> {
        let ticks = |value: &Formula| {
            let rough = || value.eval(Rounding::Digits(1)).ok()?.0.exact();
            let size = value
                .as_rational()
                .cloned()
                .or_else(rough)
                .map_or(0, |x| bits(&x));
            product_ticks(size) + (size / 3 + value.tree.span.len() as u64) * BYTE_TICKS
        };
        Ok(quota::charge(|| {
            uses.saturating_mul(self.constants().map(ticks).max().unwrap_or(0))
        })?)
    }

    /// The least and the greatest value, each to the nearest double.
    pub(crate) fn extremes(&self) -> Result<[f64; 2]> {
        let mut extremes = [f64::INFINITY, f64::NEG_INFINITY];
        for value in self.constants() {
            let x = value.eval(Rounding::Binary64)?.to_f64();
            extremes = [extremes[0].min(x), extremes[1].max(x)];
        }
        let finite = extremes.iter().all(|x| x.is_finite());
        if finite {
            Ok(extremes)
        } else {
            Err(Error::input(format!(
                "a value of `{}` is too large",
                self.name
            )))
        }
    }

    /// Each value of a short axis, as text.
    pub(crate) fn spellings(&self) -> Result<Vec<String>> {
        if let Some(single) = self.single() {
            return Ok(vec![single.to_string()]);
        }
        let points = self.resolve(None)?;
        let mut reader = points.reader();
        let spelling = |index| {
            let mut text = Vec::new();
            reader
                .read(index..index + 1)
                .map(|()| reader.write(0, false, &mut text))?;
            Ok(String::from_utf8_lossy(&text).into_owned())
        };
        (0..self.points()).map(spelling).collect()
    }

    pub(crate) fn is_logarithmic(&self) -> bool {
        matches!(
            self.parts[..],
            [Part::Range {
                logarithmic: true,
                ..
            }]
        )
    }

    /// The points: rounded to a `binary` format, or else exact decimals and fractions.
    pub(crate) fn resolve(&self, binary: Option<Rounding>) -> Result<Points> {
        let mut listed = Vec::new();
        for part in &self.parts {
            match part {
                Part::Value(value) => listed.push(match (binary, value.as_rational()) {
                    (None, Some(x)) => (
                        Cell::of(x),
                        value.to_string().contains('/').then(|| x.to_string()),
                    ),
                    _ => (
                        Cell::Rounded(
                            value
                                .eval(binary.unwrap_or(Rounding::Digits(POINT_DIGITS)))?
                                .0,
                        ),
                        None,
                    ),
                }),
                Part::Range {
                    ends,
                    count,
                    logarithmic,
                } => {
                    let help = format!("add it, as in {}={}..{}:11", self.name, ends[0], ends[1]);
                    let count = count.ok_or_else(|| {
                        Error::input(format!(
                            "the range of `{}` has no count of points",
                            self.name
                        ))
                        .help(help)
                    })?;
                    let points = Points::Computed(self.range(ends, count, *logarithmic, binary)?);
                    if self.parts.len() == 1 {
                        return Ok(points);
                    }
                    listed.extend(points.all(count)?.into_iter().map(|cell| (cell, None)));
                }
            }
        }
        if !listed.iter().all(|point| point.0.is_finite()) {
            return Err(Error::input(format!(
                "a value of `{}` is too large or too small",
                self.name
            )));
        }
        Ok(Points::Listed(listed))
    }

    /// The i-th point of a range, as a formula of i.
    fn range(
        &self,
        ends: &[Formula; 2],
        count: u64,
        logarithmic: bool,
        binary: Option<Rounding>,
    ) -> Result<Tiers> {
        let bad = |cause: &str| Error::input(format!("in the range of `{}`, {cause}", self.name));
        ends.iter().try_for_each(pay_for_formula)?;
        let mut formula = ends[0].clone();
        let (first, last) = (formula.root, formula.include(&ends[1].to_string())?);
        let (index, steps) = (
            formula.graph.symbol("i"),
            formula.graph.constant((count - 1).max(1)),
        );
        let (share, span) = (
            formula.graph.div(index, steps),
            formula.graph.sub(last, first),
        );
        let rough = |formula: &Formula, id| {
            formula
                .part(id)
                .eval(Rounding::Digits(3))
                .map(|value| value.0.exact())
        };
        let sizes = [
            rough(&formula, first)?,
            rough(&formula, last)?,
            rough(&formula, span)?,
        ];
        let [Some(low), Some(high), Some(width)] = sizes else {
            return Err(bad("an end is too large or too small"));
        };
        if (count == 1) != width.is_zero() {
            return Err(
                bad("one point needs equal ends, and more need different ones")
                    .help(format!("for one value, write {}={}", self.name, ends[0])),
            );
        }
        let (graph, scale) = (
            &mut formula.graph,
            low.clone().abs().max(high.clone().abs()),
        );
        formula.root = if logarithmic {
            if low * high <= 0 {
                return Err(bad(
                    "equal ratios need ends that are both positive or both negative",
                ));
            }
            let ratio = graph.div(last, first);
            let growth = graph.binary(Op::Pow, ratio, share);
            graph.mul(first, growth)
        } else {
            let offset = graph.mul(span, share);
            graph.add(first, offset)
        };
        // Neighbours differ by at least width/(scale count) of their size, on either scale.
        let fineness: Rational = if width.is_zero() {
            1.into()
        } else {
            scale * count / width.abs()
        };
        let needed = fineness.ceil().numer().to_string().len() as u32 + 2;
        let rounding = binary.unwrap_or(Rounding::Digits(needed.max(POINT_DIGITS)));
        Ok(Tiers::new(formula.compile(&["i".to_owned()])?, rounding))
    }

    pub(crate) fn tree(&self) -> Expr {
        Expr::name(&self.name)
    }
}

/// One thread's view of the points of an axis.
pub(crate) struct Reader<'a> {
    points: &'a Points,
    evaluator: Option<Evaluator>,
    indices: Vec<Cell>,
    /// The points last read.
    pub(crate) cells: Vec<Cell>,
}

impl Points {
    pub(crate) fn reader(&self) -> Reader<'_> {
        let evaluator = if let Points::Computed(tiers) = self {
            Some(tiers.evaluator())
        } else {
            None
        };
        Reader {
            points: self,
            evaluator,
            indices: Vec::new(),
            cells: Vec::new(),
        }
    }

    /// The first `count` points.
    pub(crate) fn all(&self, count: u64) -> Result<Vec<Cell>> {
        let (mut reader, mut all) = (self.reader(), Vec::new());
        for start in (0..count).step_by(LANES) {
            reader.read(start..count.min(start + LANES as u64))?;
            all.append(&mut reader.cells);
        }
        Ok(all)
    }
}

impl Reader<'_> {
    /// Reads the points at up to `LANES` indices.
    pub(crate) fn read(&mut self, indices: impl Iterator<Item = u64>) -> Result<()> {
        self.indices.clear();
        self.indices
            .extend(indices.map(|index| Cell::Short(index.into(), 0)));
        if let Some(evaluator) = &mut self.evaluator {
            evaluator.round(&[&self.indices], self.indices.len(), &mut self.cells);
        } else {
            self.cells = (0..self.indices.len())
                .filter_map(|lane| Some(self.listed(lane)?.0.clone()))
                .collect();
        }
        if self.cells.iter().all(Cell::is_finite) {
            Ok(())
        } else {
            Err(Error::input(
                "a point of a range could not be rounded; give its ends as plain numbers in range",
            ))
        }
    }

    fn listed(&self, lane: usize) -> Option<&(Cell, Option<String>)> {
        match (self.points, &self.indices[lane]) {
            (Points::Listed(listed), Cell::Short(index, _)) => listed.get(*index as usize),
            _ => None,
        }
    }

    /// Writes a point that was just read, so that it reads back as the same number.
    #[inline]
    pub(crate) fn write(&self, lane: usize, hex: bool, out: &mut Vec<u8>) {
        match self.listed(lane) {
            Some((_, Some(fraction))) => out.extend_from_slice(fraction.as_bytes()),
            _ => self.cells[lane].write(if hex { Style::Hex } else { Style::Trimmed }, out),
        }
    }
}
