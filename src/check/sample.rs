//! Scores what a program or a function answers at points that are picked for it.

use std::process::Command;

use super::read::number::Notation;
use super::read::{RawRow, Reading, at_line};
use super::{Check, CheckReport, Trial, points, process};
use crate::error::{Error, Result};
use crate::number::literal::Number;

/// Points of a formula's domain, crowded at the hard places. [`Check::sample`] picks them.
///
/// ```
/// use apsidal::{Check, Paper, Trial};
/// let check = Check::over(&Paper::lara().formula("x/2")?, [("x", 1.0..=2.0)])?;
/// let sample = check.sample(Trial::default())?;
/// assert_eq!((sample.symbols(), sample.points().count()), (vec!["x"], 1000));
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sample {
    /// Those of the formula, in its order; and their positions, in the order of a function's arguments.
    pub(super) symbols: Vec<String>,
    pub(super) order: Vec<usize>,
    /// For each point, the text and the value of each symbol.
    pub(super) points: Vec<Vec<(String, Number)>>,
    /// What they leave out of the ranges, in words.
    pub(super) untried: Vec<String>,
}

impl Sample {
    /// The symbols that were given values or ranges, in that order, and then the formula's others.
    pub fn symbols(&self) -> Vec<&str> {
        self.order.iter().map(|&k| &self.symbols[k][..]).collect()
    }

    /// The values of those at each point. They are doubles, unless [`Check::inputs`] says otherwise.
    pub fn points(&self) -> impl Iterator<Item = Vec<&Number>> {
        self.points
            .iter()
            .map(|point| self.order.iter().map(|&k| &point[k].1).collect())
    }
}

/// What a function gives at a point: a number, or an array of one for each component.
///
/// ```
/// use apsidal::Answer;
/// assert_eq!([0.5, -1.0].numbers(), [0.5, -1.0]);
/// ```
pub trait Answer {
    /// The components.
    fn numbers(&self) -> &[f64];
}

impl Answer for f64 {
    fn numbers(&self) -> &[f64] {
        std::slice::from_ref(self)
    }
}

impl<const N: usize> Answer for [f64; N] {
    fn numbers(&self) -> &[f64] {
        self
    }
}

impl Answer for Vec<f64> {
    fn numbers(&self) -> &[f64] {
        self
    }
}

impl Check {
    /// Picks points, for code that is best given all of them at once. [`Check::answers`] scores its results.
    ///
    /// ```
    /// use apsidal::{Check, Paper, Trial};
    /// let check = Check::over(&Paper::lara().formula("x/2")?, [("x", 1.0..=2.0)])?;
    /// assert!(check.sample(Trial::default())?.points().all(|point| point[0].to_f64() >= 1.0));
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn sample(&self, trial: Trial) -> Result<Sample> {
        points::pick(self, trial)
    }

    /// Scores a function at such points. Its arguments are in the order of [`Sample::symbols`].
    ///
    /// ```
    /// use apsidal::{Check, Paper, Trial};
    /// let eq21 = Check::over(&Paper::lara().formula("eq21")?, [("sigma", 0.0..=0.1)])?;
    /// let stable = |sigma: f64| 1.0 / 6.0 + 1.0 / (3.0 * (5.0 + (25.0 + 4.0 * sigma).sqrt()));
    /// eq21.function(|[sigma]| stable(sigma), Trial::default())?.assert_passed();
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn function<const N: usize, A: Answer>(
        &self,
        mut function: impl FnMut([f64; N]) -> A,
        trial: Trial,
    ) -> Result<CheckReport> {
        let sample = self.sample(trial)?;
        if sample.symbols.len() != N {
            let symbols = sample.symbols().join(", ");
            return Err(Error::input(format!(
                "the function must take [{symbols}], and its array has {N}"
            )));
        }
        let answer = |point: Vec<&Number>| {
            let answer = function(std::array::from_fn(|k| point[k].to_f64()));
            answer.numbers().iter().map(|x| format!("{x:?}")).collect()
        };
        let answers: Vec<Vec<String>> = sample.points().map(answer).collect();
        self.answers("the function", &sample, &answers)
    }

    /// Scores the `answers` of something that messages call `name`. They have a row for each point of
    /// the `sample`, with the text of each component, which may have any number of digits.
    ///
    /// ```
    /// use apsidal::{Check, Paper, Trial};
    /// let check = Check::over(&Paper::lara().formula("abs(x)")?, [("x", 1.0..=2.0)])?;
    /// let sample = check.sample(Trial::default())?;
    /// let answers: Vec<_> = sample.points().map(|point| vec![point[0].to_string()]).collect();
    /// check.answers("mine", &sample, &answers)?.assert_passed();
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn answers(
        &self,
        name: &str,
        sample: &Sample,
        answers: &[Vec<impl AsRef<str>>],
    ) -> Result<CheckReport> {
        if sample.symbols != self.formula.symbols() {
            return Err(Error::input("the sample is that of another formula"));
        }
        let (given, wanted) = (answers.len(), sample.points.len());
        if given != wanted {
            return Err(Error::input(format!(
                "{name} gave {given} answers for {wanted} points"
            )));
        }
        let mut report = self.score(name, self.formula.clone(), |visit| {
            let mut notation = Notation::default();
            for ((point, answer), line) in sample.points.iter().zip(answers).zip(1..) {
                let results: Vec<&str> = answer.iter().map(AsRef::as_ref).collect();
                if results.len() != self.components() {
                    let (answer, expected) = (results.join(" "), self.expected());
                    return Err(at_line(
                        line,
                        format_args!("`{answer:.80}` is not {expected}"),
                    ));
                }
                let cells: Vec<&str> = point
                    .iter()
                    .map(|cell| &cell.0[..])
                    .chain(results)
                    .collect();
                visit(RawRow {
                    line,
                    cells: &cells,
                    headings: &[],
                    notation: &mut notation,
                })?;
            }
            Ok(Reading::default())
        })?;
        for output in &mut report.outputs {
            output.untried.clone_from(&sample.untried);
        }
        Ok(report)
    }

    /// Picks points, crowded at the hard places, and scores the answers of a program. It gets a
    /// line for each point, with the formula's symbols in order, and must print a line with one number
    /// for each component.
    pub fn run(&self, command: Command, trial: Trial) -> Result<CheckReport> {
        let sample = self.sample(trial)?;
        let line = |point: &Vec<(String, Number)>| {
            point
                .iter()
                .map(|cell| &cell.0[..])
                .collect::<Vec<_>>()
                .join(" ")
                + "\n"
        };
        let (input, count) = (
            sample.points.iter().map(line).collect(),
            sample.points.len(),
        );
        let lines = process::converse(command, input, count, &self.expected(), trial.timeout)?;
        let answers = lines.iter().map(|line| match self.components() {
            1 => vec![&line[..]],
            _ => process::cells(line),
        });
        let name = format!(
            "the program's answers to lines of `{}`",
            sample.symbols.join(" ")
        );
        self.answers(&name, &sample, &answers.collect::<Vec<_>>())
    }

    fn components(&self) -> usize {
        self.formula.shape().0 * self.formula.shape().1
    }

    /// What an answer must be, in words.
    fn expected(&self) -> String {
        match self.components() {
            1 => "one number".to_owned(),
            count => format!("{count} numbers"),
        }
    }
}
