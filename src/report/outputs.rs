//! The report of a check, from those on its columns of results.

use std::fmt;

use serde_json::{Value, json};

use crate::check::{CheckReport, Output};
use crate::error::Result;

impl CheckReport {
    /// What the counts leave out or rest on: lines that were skipped, parts of a range that were not
    /// tried, and columns that were chosen by a guess.
    ///
    /// ```
    /// use apsidal::{Check, Inputs, Paper};
    /// let lara = Paper::lara();
    /// let check = Check::new(&lara.formula("2*x")?, &Inputs::new(&lara, &[] as &[&str], None)?)?;
    /// let report = check.file("results", "x,y\n1,2\n# 2,5\n".as_bytes())?;
    /// assert!(report.notes().any(|note| note.ends_with("could be a row: line 3")));
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.outputs[0].notes()
    }

    /// The report as a JSON object. For a vector it has the sums of the counts, and one such object for each
    /// component under `outputs`.
    pub fn to_json(&self) -> String {
        let mut each: Vec<Value> = self.outputs.iter().map(Output::to_json).collect();
        let report = match &self.outputs[..] {
            [_] => each.swap_remove(0),
            outputs => json!({
                "formula": self.formula.to_string(), "source": outputs[0].source, "rows": outputs[0].scores.rows(),
                "passed": self.passed(), "failed": self.failed(), "undecided": self.undecided(), "outputs": each,
            }),
        };
        format!("{report:#}")
    }

    /// A chart of the error against an input, by default the first. A long file is sampled. For a vector
    /// it is of the component with the most failures, or else the largest error.
    pub fn svg(&self, against: Option<&str>) -> Result<String> {
        let badness = |output: &Output| (output.scores.failed, output.scores.largest);
        let worse = |worst, output| {
            if badness(output) > badness(worst) {
                output
            } else {
                worst
            }
        };
        self.outputs
            .iter()
            .fold(&self.outputs[0], worse)
            .svg(against)
    }
}

impl fmt::Display for CheckReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let [only] = &self.outputs[..] {
            return only.fmt(f);
        }
        self.outputs
            .iter()
            .try_for_each(|output| writeln!(f, "== {output}"))?;
        let (passed, failed, undecided) = (self.passed(), self.failed(), self.undecided());
        writeln!(
            f,
            "== In all {} components: {passed} passed, {failed} failed, {undecided} undecided",
            self.outputs.len()
        )?;
        let mut failing = self
            .outputs
            .iter()
            .filter(|output| output.scores.failed > 0);
        failing.try_for_each(|output| {
            writeln!(
                f,
                "  {} fails in {} rows",
                output.formula, output.scores.failed
            )
        })
    }
}
