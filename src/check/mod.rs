//! Scores the results of another implementation against certified values.

mod coverage;
mod diagnose;
mod modulus;
mod names;
pub(crate) mod orbit;
mod points;
mod process;
mod question;
pub(crate) mod read;
pub(crate) mod sample;
mod scorer;
pub(crate) mod scores;
mod slips;
mod stability;
pub(crate) mod tolerance;

use std::io::Read;
use std::ops::RangeInclusive;
use std::time::Duration;

use crate::error::{Error, Result};
use crate::eval::compiled::Compiled;
use crate::eval::fast::Tiers;
use crate::eval::fast::cell::Cell;
use crate::eval::formula::Formula;
use crate::number::literal::Number;
use crate::number::rounding::{Rounded, Rounding};
use crate::orbit::inputs::Inputs;
use crate::paper::Paper;
use crate::table::axis::Axis;
use crate::verify::Status;
use modulus::Modulus;
use read::{Reading, Visit, Wanted};
use scorer::Scorer;
use scores::Scores;
use tolerance::{Precision, Rule, Tolerance};

/// A comparison of another program's results with a formula.
///
/// ```
/// use apsidal::{Check, Inputs, Paper, Status};
/// let lara = Paper::lara();
/// let check = Check::new(&lara.formula("eq21")?, &Inputs::new(&lara, &[] as &[&str], None)?)?;
/// let report = check.file("results", "sigma,eq21\n0.1,0.1998677227847175\n0.2,0.3\n".as_bytes())?;
/// assert_eq!((report.passed(), report.failed(), report.status()), (1, 1, Status::Failed));
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Check {
    formula: Formula,
    axes: Vec<Axis>,
    tolerances: Vec<Tolerance>,
    inputs: Precision,
    results: Option<Precision>,
    modulus: Option<Modulus>,
    column: Option<String>,
    headings: Option<Vec<String>>,
}

/// How a program or a function is tried.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Trial {
    /// How many points it is given. The default is 1000.
    pub points: usize,
    /// The seed for the points. The default is 1.
    pub seed: u64,
    /// How long a program may go without an answer. The default is 10 seconds.
    pub timeout: Duration,
}

impl Trial {
    fn validate(self) -> Result<()> {
        const MOST_POINTS: usize = 1_000_000;
        match (1..=MOST_POINTS).contains(&self.points) {
            true => Ok(()),
            false => Err(Error::input(format!(
                "the number of points must be from 1 to {MOST_POINTS}"
            ))),
        }
    }
}

impl Default for Trial {
    fn default() -> Trial {
        Trial {
            points: 1000,
            seed: 1,
            timeout: Duration::from_secs(10),
        }
    }
}

/// What a check found. It prints as a report to read. For a vector, each row counts once for each component.
pub struct CheckReport {
    pub(crate) formula: Formula,
    /// One for each component.
    pub(crate) outputs: Vec<Output>,
}

/// What was found of one column of results.
pub(crate) struct Output {
    pub(crate) source: String,
    pub(crate) formula: Formula,
    pub(crate) compiled: std::sync::Arc<Compiled>,
    /// The inputs of each row.
    pub(crate) symbols: Vec<String>,
    pub(crate) rule: Rule,
    pub(crate) scores: Scores,
    pub(crate) reading: Reading,
    /// The parts of the ranges that a program was not given, in words.
    pub(crate) untried: Vec<String>,
    pub(crate) diagnoses: Vec<Diagnosis>,
}

/// A keyword for programs, and the cause in words.
pub(crate) type Diagnosis = (&'static str, String);

/// The gravest status of rows that passed, failed and are undecided.
fn status(counts: [u64; 3]) -> Status {
    match counts {
        [_, 0, 0] => Status::Passed,
        [_, 0, _] => Status::Undecided,
        _ => Status::Failed,
    }
}

impl std::fmt::Debug for CheckReport {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}

impl CheckReport {
    /// Rows within the tolerance, or rightly without a value.
    pub fn passed(&self) -> u64 {
        self.outputs.iter().map(|output| output.scores.passed).sum()
    }

    /// Rows past the tolerance, with a value where none exists, or without one where one does.
    pub fn failed(&self) -> u64 {
        self.outputs.iter().map(|output| output.scores.failed).sum()
    }

    /// Rows that could not be decided.
    pub fn undecided(&self) -> u64 {
        self.outputs
            .iter()
            .map(|output| output.scores.undecided)
            .sum()
    }

    /// The causes of failure that the data bear out.
    pub fn diagnoses(&self) -> impl Iterator<Item = &str> {
        self.outputs
            .iter()
            .flat_map(|output| &output.diagnoses)
            .map(|diagnosis| &diagnosis.1[..])
    }

    /// The gravest status of any row.
    pub fn status(&self) -> Status {
        status([self.passed(), self.failed(), self.undecided()])
    }

    /// For a test.
    ///
    /// # Panics
    ///
    /// With the whole report, unless every row passed.
    ///
    /// ```should_panic
    /// use apsidal::{Check, Paper, Trial};
    /// let check = Check::over(&Paper::lara().formula("1 - cos(x)")?, [("x", 0.0..=1.0)])?;
    /// check.function(|[x]| 1.0 - x.cos(), Trial::default())?.assert_passed(); // It cancels.
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    #[track_caller]
    pub fn assert_passed(&self) {
        assert!(self.status() == Status::Passed, "{self}");
    }
}

impl Check {
    /// `inputs` give the symbols that are constant, and the ranges for [`Check::run`].
    pub fn new(formula: &Formula, inputs: &Inputs) -> Result<Check> {
        names::refuse_foreign_function(formula)?;
        let (formulas, axes) = inputs.grid(std::slice::from_ref(formula))?;
        axes.iter()
            .try_for_each(|axis| formulas[0].symbol(axis.name()).map(drop))?;
        Ok(Check {
            formula: formulas[0].clone(),
            axes,
            tolerances: Vec::new(),
            inputs: Precision::F64,
            results: None,
            modulus: None,
            column: None,
            headings: None,
        })
    }

    /// The same with a range for each of some symbols. The others take their whole domain.
    ///
    /// ```
    /// use apsidal::{Check, Paper, Trial};
    /// let check = Check::over(&Paper::lara().formula("x - y")?, [("y", 0.0..=1.0), ("x", 2.0..=2.0)])?;
    /// check.function(|[y, x]| x - y, Trial::default())?.assert_passed();
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn over<'a>(
        formula: &Formula,
        ranges: impl IntoIterator<Item = (&'a str, RangeInclusive<f64>)>,
    ) -> Result<Check> {
        let argument = |(name, range): (&str, RangeInclusive<f64>)| {
            let [first, last] = [*range.start(), *range.end()].map(Number::try_from);
            Ok(match (first?, last?) {
                (first, last) if first == last => format!("{name}={first}"),
                (first, last) => format!("{name}={first}..{last}"),
            })
        };
        let arguments: Vec<String> = ranges.into_iter().map(argument).collect::<Result<_>>()?;
        Check::new(formula, &Inputs::new(&Paper::lara(), &arguments, None)?)
    }

    /// Adds a bound. With none, the bound is 4 ulps.
    #[must_use]
    pub fn tolerance(mut self, tolerance: Tolerance) -> Check {
        self.tolerances.push(tolerance);
        self
    }

    /// Compares results modulo a positive constant, so that angles may differ by whole turns.
    ///
    /// ```
    /// use apsidal::{Check, Inputs, Paper};
    /// let lara = Paper::lara();
    /// let check = Check::new(&lara.formula("2*x")?, &Inputs::new(&lara, &[] as &[&str], None)?)?;
    /// let report = check.modulo(&lara.formula("360")?)?.file("results", "x,y\n100,-160\n".as_bytes())?;
    /// assert_eq!(report.passed(), 1);
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn modulo(self, modulus: &Formula) -> Result<Check> {
        Ok(Check {
            modulus: Some(Modulus::new(modulus)?),
            ..self
        })
    }

    /// Sets how inputs are taken, those given as constants too.
    #[must_use]
    pub fn inputs(self, inputs: Precision) -> Check {
        Check { inputs, ..self }
    }

    /// Sets how results are taken, and so what an ulp is. The default is as the inputs; but with
    /// exact inputs, a bound in ulps takes the results as doubles.
    #[must_use]
    pub fn results(self, results: Precision) -> Check {
        Check {
            results: Some(results),
            ..self
        }
    }

    /// Names the column of results. The default is the one named after the function, or the only one left.
    /// For a vector it names one for each component, with commas between them.
    #[must_use]
    pub fn column(self, name: &str) -> Check {
        Check {
            column: Some(name.to_owned()),
            ..self
        }
    }

    /// Names all the columns, for a file with no header.
    #[must_use]
    pub fn columns(self, names: &[impl AsRef<str>]) -> Check {
        Check {
            headings: Some(names.iter().map(|name| name.as_ref().to_owned()).collect()),
            ..self
        }
    }

    /// A constant, as the other program held it.
    fn held(&self, axis: &Axis) -> Result<String> {
        let value = axis.only()?;
        let rounded = self
            .inputs
            .binary()
            .map(|binary| value.eval(binary))
            .transpose()?;
        let exact = rounded
            .map(|rounded| {
                rounded
                    .0
                    .exact()
                    .ok_or_else(|| Error::input(format!("`{}` is too large", axis.name())))
            })
            .transpose()?;
        Ok(exact.map_or_else(|| value.to_string(), |exact| exact.to_string()))
    }

    /// Scores the records that `feed` hands on, for `formula` as a function of its symbols.
    fn score(
        &self,
        source: &str,
        formula: Formula,
        feed: impl FnOnce(&mut Visit<'_>) -> Result<Reading>,
    ) -> Result<CheckReport> {
        let ulps = self
            .tolerances
            .first()
            .is_none_or(|tolerance| matches!(tolerance, Tolerance::Ulps(_)));
        let rule = Rule::new(
            &self.tolerances,
            self.results
                .unwrap_or(if ulps && self.inputs == Precision::Exact {
                    Precision::F64
                } else {
                    self.inputs
                }),
            self.modulus.clone(),
        )?;
        let symbols = formula.symbols();
        let components: Vec<Formula> = formula
            .components()
            .iter()
            .map(|part| part.with_symbols_of(&formula))
            .collect();
        let tiers = components
            .iter()
            .map(|part| Ok(Tiers::new(part.compile(&symbols)?, Rounding::Binary64)));
        let tiers: Vec<Tiers> = tiers.collect::<Result<_>>()?;
        let mut scorers: Vec<Scorer<'_>> = tiers
            .iter()
            .map(|tiers| Scorer::new(tiers.evaluator(), &rule, self.inputs))
            .collect();
        let reading = feed(&mut |row| {
            let (inputs, results) = row.cells.split_at(symbols.len());
            let mut each = scorers.iter_mut().zip(results);
            each.try_for_each(|(scorer, result)| scorer.add(row.line, inputs, result, row.notation))
        });
        let reading = reading.map_err(|error| error.about(source))?;
        let checks = self.formula.components().into_iter().map(|part| Check {
            formula: part.with_symbols_of(&self.formula),
            ..self.clone()
        });
        let output =
            |(((formula, tiers), scorer), check): (((Formula, Tiers), Scorer<'_>), Check)| {
                let mut output = Output {
                    source: source.to_owned(),
                    formula,
                    compiled: tiers.plain,
                    symbols: symbols.clone(),
                    rule: rule.clone(),
                    scores: scorer.finish(),
                    reading: reading.clone(),
                    untried: Vec::new(),
                    diagnoses: Vec::new(),
                };
                output.diagnoses = diagnose::diagnose(&check, &output);
                output
            };
        let outputs = components
            .into_iter()
            .zip(tiers)
            .zip(scorers)
            .zip(checks)
            .map(output)
            .collect();
        Ok(CheckReport { formula, outputs })
    }

    /// Scores each row of a file, which messages call `name`, in constant memory.
    pub fn file(&self, name: &str, input: impl Read) -> Result<CheckReport> {
        let held = self
            .axes
            .iter()
            .map(|axis| Ok((axis.name(), self.held(axis)?)));
        let formula = self.formula.with_all(held)?;
        let results = names::of_results(&formula, self.column.as_deref())?;
        let wanted = Wanted {
            named: formula.symbols(),
            result: Some(results.concat()),
            components: if results.len() > 1 {
                results
            } else {
                Vec::new()
            },
            chosen: self.column.is_some(),
            constants: self
                .axes
                .iter()
                .map(|axis| Ok((axis.name().to_owned(), axis.only()?.to_string())))
                .collect::<Result<_>>()?,
            reserved: names::mentioned(&formula),
            headings: self.headings.clone(),
            ..Wanted::default()
        };
        self.score(name, formula, |visit| read::read(input, &wanted, visit))
    }
}

/// Ticks for one value of a report or a diagnosis, beyond those that its digits take.
const VALUE_TICKS: u64 = 50_000_000;

/// A rounding of a compiled formula at a row's inputs.
pub(crate) fn value_at(
    compiled: &Compiled,
    inputs: &[Cell],
    rounding: Rounding,
) -> Option<Rounded> {
    let point: Vec<_> = inputs.iter().map(Cell::exact).collect::<Option<_>>()?;
    let ticks = |program: &crate::enclose::program::Program| {
        program.ticks(rounding.bits()).saturating_mul(4) + VALUE_TICKS
    };
    compiled.certify_on(&point, &rounding, &ticks).ok()
}
