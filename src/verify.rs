//! Puts claims to the prover and to the second opinion, in parallel.

use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::graph::lower::Setting;
use crate::limits::{self, Work};
use crate::number::literal::Number;
use crate::paper::assumptions::chains;
use crate::paper::{Claim, Paper, Verdict};
use crate::prove::{Brief, Finding, SeriesPoint, prove};
use crate::recheck::recheck;

/// How a verification, a table or a check ended. The variants are in order of gravity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// All is as expected.
    Passed,
    /// Nothing failed, but something is undecided.
    Undecided,
    /// A verdict is not the one expected, or a row failed.
    Failed,
}

/// What the second opinion, which shares no arithmetic with the prover, made of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SecondOpinion {
    /// It reached the same verdict.
    Confirmed,
    /// The claim is of a kind that it does not decide.
    NotCovered,
    /// It reached the opposite verdict, so one of the two has a fault. The claim is then undecided.
    Disagreed,
}

/// The verdict on one claim.
///
/// ```
/// use apsidal::{Paper, Verdict, Work};
/// let report = Paper::lara().verify_claim("eq21(sigma) = 1/5 - sigma/570 + O(sigma^2)", &[], Work::default())?;
/// let outcome = &report.outcomes()[0];
/// assert_eq!(outcome.verdict(), Verdict::Refuted);
/// assert_eq!(outcome.detail(), "the coefficient of sigma is -1/750, not -1/570");
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) claim: Claim,
    pub(crate) finding: Finding,
    second_opinion: SecondOpinion,
}

impl Outcome {
    /// Joins the prover's finding and the second opinion.
    fn new(claim: &Claim, mut finding: Finding, opinion: Option<(bool, String)>) -> Outcome {
        let second_opinion = match opinion {
            None => SecondOpinion::NotCovered,
            Some((holds, _)) if holds == (finding.verdict == Verdict::Proved) => {
                SecondOpinion::Confirmed
            }
            Some((_, how)) => {
                let summary = format!(
                    "THE SECOND OPINION DISAGREES, which is a fault in apsidal or in its build of GMP: \
                     the prover says {}, but {how}",
                    finding.verdict
                );
                finding = Finding::new(Verdict::Undecided, summary);
                SecondOpinion::Disagreed
            }
        };
        Outcome {
            claim: claim.clone(),
            finding,
            second_opinion,
        }
    }

    /// The claim's id.
    pub fn id(&self) -> &str {
        &self.claim.id
    }

    /// What was found.
    pub fn verdict(&self) -> Verdict {
        self.finding.verdict
    }

    /// What the paper expects.
    pub fn expected(&self) -> Verdict {
        self.claim.expected
    }

    /// The method of a proof, the counterexample of a refutation, or what stopped the prover.
    /// For a series it names the point, unless that can only be 0.
    pub fn detail(&self) -> String {
        let is_news = |point: &SeriesPoint| !point.is_plain || !point.swallowed.is_empty();
        let finding = &self.finding;
        let text = if finding.point.as_ref().is_some_and(is_news) {
            finding.account()
        } else {
            finding.summary.clone()
        };
        text.replace('`', "")
    }

    /// For a series, the point at which it was taken.
    ///
    /// ```
    /// let report = apsidal::Paper::lara().verify_claim("atan(x) = pi/2 + O(1/x)", &[], Default::default())?;
    /// assert_eq!(report.outcomes()[0].point(), Some("x -> inf"));
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn point(&self) -> Option<&str> {
        self.finding.point.as_ref().map(|point| &point.name[..])
    }

    /// For a refutation, the values of the symbols at which the claim fails. One that is not rational, such
    /// as pi, is named in the [detail](Outcome::detail) alone.
    pub fn witness(&self) -> Vec<(String, Number)> {
        self.finding
            .witness
            .iter()
            .flatten()
            .map(|(name, value)| (name.clone(), Number(value.clone())))
            .collect()
    }

    /// What the second opinion made of it.
    pub fn second_opinion(&self) -> SecondOpinion {
        self.second_opinion
    }

    /// How the verdict stands to the one expected.
    ///
    /// ```
    /// let report = apsidal::Paper::lara().verify_claim("1 = 2", &[], Default::default())?;
    /// assert_eq!(report.outcomes()[0].status(), apsidal::Status::Failed);
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn status(&self) -> Status {
        match self.verdict() {
            _ if self.second_opinion == SecondOpinion::Disagreed => Status::Failed,
            _ if self.finding.withdrawn => Status::Undecided,
            verdict if verdict == self.expected() => Status::Passed,
            Verdict::Undecided => Status::Undecided,
            _ => Status::Failed,
        }
    }
}

/// The verdicts on the claims of a paper. It prints as a readable list.
///
/// ```
/// use apsidal::{Paper, Status, Work};
/// let report = Paper::lara().verify(Work::default())?;
/// assert_eq!(report.status(), Status::Passed);
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) paper: Paper,
    pub(crate) work: Work,
    outcomes: Vec<Outcome>,
}

impl Report {
    /// One for each claim, in the paper's order.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.outcomes
    }

    /// Whether this is the report on a claim from outside the paper.
    pub(crate) fn is_one_claim(&self) -> bool {
        self.outcomes
            .iter()
            .any(|outcome| outcome.claim.setting == Setting::Outside)
    }

    /// The gravest status of any claim.
    pub fn status(&self) -> Status {
        self.outcomes
            .iter()
            .map(Outcome::status)
            .max()
            .unwrap_or(Status::Passed)
    }
}

impl Paper {
    /// Decides every claim, each within its own limit of `work`.
    pub fn verify(&self, work: Work) -> Result<Report> {
        if self.0.claims.is_empty() {
            let help = "add a [[claim]] with an `id` and what it `says`";
            return Err(Error::input(format!("{} has no claims", self.0.name)).help(help));
        }
        self.bound_repetition(work)?;
        self.decide(&self.0.claims, work, None)
    }

    /// Decides one claim that may call the paper's functions. It sees none of the paper's
    /// abbreviations or assumptions.
    pub fn verify_claim(&self, claim: &str, assumptions: &[&str], work: Work) -> Result<Report> {
        self.decide(&[self.outside_claim(claim, assumptions)?], work, None)
    }

    /// Each claim works through the paper's assumptions anew, so a short file could ask for endless work.
    fn bound_repetition(&self, work: Work) -> Result<()> {
        let claims = &self.0.claims;
        let shared = claims
            .first()
            .map_or(&[][..], |claim| &claim.assumptions.shared);
        let bytes: usize = shared.iter().map(|parsed| parsed.place.text().len()).sum();
        let count: usize = chains(shared)
            .map(|chain| chain.sides.len().max(2) - 1)
            .sum();
        let each =
            count as u64 * limits::ASSUMPTION_TICKS + bytes as u64 * limits::ASSUMPTION_BYTE_TICKS;
        let repeated =
            each.saturating_sub(limits::FREE_ASSUMPTION_TICKS) * (claims.len() as u64 - 1);
        work.budget().spend(repeated).map_err(|_| {
            let message = format!(
                "{} makes {count} assumptions, in {bytes} bytes, for each of {} claims, which is past the work limit",
                self.0.name,
                claims.len()
            );
            Error::undecided(message).help("give each claim only the assumptions that it needs, or raise --work")
        })
    }

    /// Decides the `claims` in waves, each after the claims that it cites. If their outcomes are
    /// `known`, that is done for the sake of the steps.
    pub(crate) fn decide(
        &self,
        claims: &[Claim],
        work: Work,
        known: Option<&[Outcome]>,
    ) -> Result<Report> {
        let mut outcomes: Vec<Option<Outcome>> = vec![None; claims.len()];
        for wave in waves(claims) {
            let decide = |&position: &usize| {
                let claim = &claims[position];
                if let Some(known) = known
                    && claim.statement.place.text().len() > limits::EXPLAINED_BYTES
                {
                    return Ok(known[position].clone());
                }
                let is_proved = |cited: &usize| {
                    outcomes[*cited]
                        .as_ref()
                        .is_some_and(|outcome| outcome.verdict() == Verdict::Proved)
                };
                let (proved, open): (Vec<usize>, Vec<usize>) =
                    claim.uses.iter().copied().partition(is_proved);
                let cited: Vec<_> = proved
                    .into_iter()
                    .map(|cited| (cited, &claims[cited]))
                    .collect();
                let mut finding = prove(Brief {
                    claim,
                    cited: &cited,
                    definitions: &self.0.definitions,
                    work,
                    explain: known.is_some(),
                })?;
                if let (Some(&open), Verdict::Proved) = (open.first(), finding.verdict) {
                    let reason = format!("it cites {}, which is not proved", claims[open].id);
                    finding = Finding::new(Verdict::Undecided, reason);
                }
                let known = known.map(|known| &known[position]);
                Ok(
                    match known.filter(|known| known.verdict() == finding.verdict) {
                        // The second opinion has been asked about this verdict already.
                        Some(known) => Outcome {
                            claim: claim.clone(),
                            finding,
                            second_opinion: known.second_opinion,
                        },
                        None => self.outcome(claim, finding),
                    },
                )
            };
            let decided: Vec<Result<Outcome>> =
                wave.par_iter().with_max_len(1).map(decide).collect();
            for (position, outcome) in wave.into_iter().zip(decided) {
                outcomes[position] = Some(outcome?);
            }
        }
        Ok(Report {
            paper: self.clone(),
            work,
            outcomes: outcomes.into_iter().flatten().collect(),
        })
    }

    /// Asks the second opinion about a claim that the prover has decided.
    fn outcome(&self, claim: &Claim, finding: Finding) -> Outcome {
        let hint: Option<Vec<_>> = finding.witness.as_ref().map(|witness| {
            let values = witness
                .iter()
                .map(|(name, x)| (name.clone(), x.to_string()));
            values.collect()
        });
        let at_infinity = finding
            .point
            .as_ref()
            .is_some_and(|point| point.is_infinite);
        let opinion = (finding.verdict != Verdict::Undecided)
            .then(|| recheck(claim, &self.0.definitions, hint.as_deref(), at_infinity))
            .flatten();
        Outcome::new(claim, finding, opinion)
    }
}

/// The positions of the claims, in groups that cite only earlier groups.
fn waves(claims: &[Claim]) -> Vec<Vec<usize>> {
    let (mut waves, mut depths): (Vec<Vec<usize>>, Vec<usize>) = (Vec::new(), Vec::new());
    for (position, claim) in claims.iter().enumerate() {
        let depth = claim
            .uses
            .iter()
            .map(|&cited| depths[cited] + 1)
            .max()
            .unwrap_or(0);
        waves.resize(waves.len().max(depth + 1), Vec::new());
        waves[depth].push(position);
        depths.push(depth);
    }
    waves
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_disagreement_fails_loudly_and_proves_nothing() {
        let paper = Paper::parse(
            "p",
            "format = 1\n[[claim]]\nid = 'a'\nsays = '1/3 ~ 0.33'\nexpect = 'undecided'",
        )
        .unwrap();
        let proved = Finding::new(Verdict::Proved, "");
        let outcome = Outcome::new(
            &paper.0.claims[0],
            proved,
            Some((false, "it finds 0.34".into())),
        );
        assert_eq!(
            (outcome.verdict(), outcome.status()),
            (Verdict::Undecided, Status::Failed)
        );
        assert!(outcome.detail().contains("DISAGREES"));
    }
}
