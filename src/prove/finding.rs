//! What was found about a claim, as data.

use rug::Rational;

use super::steps::ProofStep;
use crate::algebra::Stop;
use crate::algebra::premises::Premises;
use crate::audit::{Assertion, Subject};
use crate::paper::Verdict;
use crate::syntax::tree::Expr;

pub(super) const NO_POINT: &str =
    "no point was found at which the assumptions hold and both sides are defined";

/// So many swallowed terms are named in words.
const NAMED_TERMS: usize = 3;

/// Values for symbols, by name.
pub(crate) type Witness = Vec<(String, Rational)>;

/// Where a series was taken.
#[derive(Clone, Debug)]
pub(crate) struct SeriesPoint {
    /// As in `x -> 0`.
    pub(crate) name: String,
    pub(crate) is_infinite: bool,
    /// Whether the claim can mean no other point.
    pub(crate) is_plain: bool,
    /// Printed terms that are no larger there than the O term, and so were not checked.
    pub(crate) swallowed: Vec<Expr>,
}

impl SeriesPoint {
    /// The point and what it swallows, in words.
    pub(crate) fn remark(&self) -> String {
        let named = self.swallowed.iter().take(NAMED_TERMS);
        let mut terms: Vec<String> = named.map(|term| format!("`{term}`")).collect();
        let others = self.swallowed.len() - terms.len();
        terms.extend((others > 0).then(|| format!("{others} more")));
        match terms.len() {
            0 => format!("as `{}`", self.name),
            count => format!(
                "as `{}`, where the O term swallows {}, so that {} not checked",
                self.name,
                terms.join(" and "),
                if count == 1 { "it is" } else { "they are" }
            ),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub(crate) verdict: Verdict,
    /// One or two sentences: the method, the counterexample, or the obstacle.
    pub(crate) summary: String,
    pub(crate) witness: Option<Witness>,
    /// The rest of the witness, where that is not rational.
    pub(crate) irrational: Vec<(String, Expr)>,
    /// For programs: the parts of a refutation, by name.
    pub(crate) data: Vec<(&'static str, String)>,
    pub(crate) steps: Vec<ProofStep>,
    /// For a proof, a point at which the assumptions hold and the sides are defined. For a refutation, the
    /// witness without the symbols that the claim is not about.
    pub(crate) example: Witness,
    pub(crate) point: Option<SeriesPoint>,
    /// What the verdict asserts, if it rests on more than a witness.
    pub(super) subject: Option<Subject>,
    /// Whether the audit took a verdict away.
    pub(crate) withdrawn: bool,
}

impl Finding {
    pub(crate) fn new(verdict: Verdict, summary: impl Into<String>) -> Finding {
        Finding {
            verdict,
            summary: summary.into(),
            witness: None,
            irrational: Vec::new(),
            data: Vec::new(),
            steps: Vec::new(),
            example: Vec::new(),
            point: None,
            subject: None,
            withdrawn: false,
        }
    }

    pub(super) fn undecided(reason: impl Into<String>) -> Finding {
        Finding::new(Verdict::Undecided, reason)
    }

    pub(super) fn stopped(stop: Stop) -> Finding {
        Finding::undecided(match stop {
            Stop::OutOfWork | Stop::Restart => {
                "the work limit was reached; --work raises it".to_owned()
            }
            Stop::Undefined => NO_POINT.to_owned(),
            Stop::Stuck(reason) => reason,
        })
    }

    /// Notes what the verdict asserts of a region, for the audit.
    pub(super) fn asserting(self, assertion: Assertion, premises: &Premises) -> Finding {
        Finding {
            subject: Some(subject(assertion, premises)),
            ..self
        }
    }

    /// The summary, with the point of a series.
    pub(crate) fn account(&self) -> String {
        match &self.point {
            Some(point) => format!("{} ({})", self.summary, point.remark()),
            None => self.summary.clone(),
        }
    }
}

pub(super) fn subject(assertion: Assertion, premises: &Premises) -> Subject {
    Subject {
        assumptions: premises.assumptions().to_vec(),
        defined: premises.defined().to_vec(),
        assertion,
    }
}
