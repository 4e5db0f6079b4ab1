//! The verdicts of a paper, as words and as JSON.

use std::collections::BTreeMap;

use serde_json::{Map, Value};

use crate::limits;
use crate::paper::Verdict;
use crate::paper::assumptions::{Assumption, chains};
use crate::verify::{Outcome, Report, SecondOpinion};

/// Bytes of indentation and punctuation around an assumption in a report.
const ASSUMPTION_MARGIN: usize = 12;

fn texts(assumptions: &[Assumption]) -> Vec<String> {
    chains(assumptions).map(ToString::to_string).collect()
}

impl Outcome {
    /// The verdict, with how it stands to the one expected.
    pub(super) fn headline(&self) -> String {
        match (self.verdict(), self.expected()) {
            (Verdict::Refuted, Verdict::Refuted) if self.claim.misprint.is_some() => {
                "refuted, a misprint".to_owned()
            }
            (Verdict::Refuted, Verdict::Refuted) => "refuted, a known erratum".to_owned(),
            (found, expected) if found == expected || expected == Verdict::Proved => {
                found.to_string()
            }
            (found, expected) => format!("{found}, but expected to be {expected}"),
        }
    }

    /// `shared` holds the paper's assumptions, unless they are stated apart.
    fn to_json(&self, paper: &str, shared: Option<&[String]>) -> Value {
        let mut object = Map::new();
        let mut put = |key: &str, value: Value| object.insert(key.to_owned(), value);
        put("id", self.id().into());
        put("verdict", self.verdict().to_string().into());
        put("expected", self.expected().to_string().into());
        put("paper", paper.into());
        put("says", self.claim.statement.tree.to_string().into());
        let own = texts(&self.claim.assumptions.own);
        put("assume", [shared.unwrap_or_default(), &own].concat().into());
        if shared.is_none() {
            put("assume_shared", true.into());
        }
        put("detail", self.detail().into());
        if let Some(point) = &self.finding.point {
            put("point", point.name.clone().into());
            put(
                "swallowed",
                point.swallowed.iter().map(ToString::to_string).collect(),
            );
        }
        if let Some(witness) = &self.finding.witness {
            put(
                "witness",
                witness
                    .iter()
                    .map(|(name, value)| (name, value.to_string()))
                    .chain(
                        self.finding
                            .irrational
                            .iter()
                            .map(|(name, value)| (name, value.to_string())),
                    )
                    .map(|(name, value)| (name.clone(), Value::from(value)))
                    .collect(),
            );
        }
        for (key, value) in &self.finding.data {
            put(
                key,
                value
                    .parse::<bool>()
                    .map_or_else(|_| value[..].into(), Value::from),
            );
        }
        let opinion = match self.second_opinion() {
            SecondOpinion::Confirmed => "confirmed",
            SecondOpinion::NotCovered => "not covered",
            SecondOpinion::Disagreed => "disagreed",
        };
        put("second_opinion", opinion.into());
        object.into()
    }
}

impl Report {
    /// The claims of several reports as one JSON document: `{"claims": [{"id": …, "verdict": …}]}`.
    pub fn to_json(reports: &[Report]) -> String {
        let (mut claims, mut apart) = (Vec::new(), Map::new());
        for report in reports {
            let (paper, shared) = (&report.paper.0.name, texts(report.shared_assumptions()));
            let repeated = report.repeats_assumptions().then_some(&shared[..]);
            claims.extend(
                report
                    .outcomes()
                    .iter()
                    .map(|outcome| outcome.to_json(paper, repeated)),
            );
            if repeated.is_none() {
                apart.insert(paper.clone(), shared.into());
            }
        }
        let mut document = Map::from_iter([("claims".to_owned(), claims.into())]);
        if !apart.is_empty() {
            document.insert("shared_assumptions".to_owned(), apart.into());
        }
        format!("{:#}", Value::from(document))
    }

    /// The assumptions that every claim makes.
    pub(super) fn shared_assumptions(&self) -> &[Assumption] {
        self.outcomes()
            .first()
            .map_or(&[], |outcome| &outcome.claim.assumptions.shared)
    }

    /// Whether those are short enough to be stated with each claim, rather than once.
    fn repeats_assumptions(&self) -> bool {
        let texts = texts(self.shared_assumptions());
        let bytes: usize = texts
            .iter()
            .map(|text| text.len() + ASSUMPTION_MARGIN)
            .sum();
        bytes.saturating_mul(self.outcomes().len()) <= limits::REPEATED_BYTES
    }

    /// The positions of the claims that show each misprint, if they were all refuted.
    pub(super) fn misprints(&self) -> BTreeMap<usize, Vec<usize>> {
        let mut misprints: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (position, outcome) in self.outcomes().iter().enumerate() {
            if let Some(index) = outcome.claim.misprint {
                misprints.entry(index).or_default().push(position);
            }
        }
        misprints.retain(|_, claims| {
            claims
                .iter()
                .all(|&position| self.outcomes()[position].verdict() == Verdict::Refuted)
        });
        misprints
    }

    /// How many claims had each outcome, in a sentence.
    pub(super) fn tally(&self) -> String {
        let misprints = match self.misprints().len() {
            0 => String::new(),
            1 => " for one misprint".to_owned(),
            count => format!(" for {count} misprints"),
        };
        let mut counts: Vec<(String, usize)> = Vec::new();
        let mut sorted: Vec<&Outcome> = self.outcomes().iter().collect();
        sorted.sort_by_key(|outcome| outcome.verdict() as u8);
        for headline in sorted.into_iter().map(|outcome| {
            outcome
                .headline()
                .replace(", a known erratum", " as known errata")
                .replace(", a misprint", &misprints)
        }) {
            match counts.iter_mut().find(|count| count.0 == headline) {
                Some(count) => count.1 += 1,
                None => counts.push((headline, 1)),
            }
        }
        let counts: Vec<String> = counts
            .iter()
            .map(|(headline, count)| format!("{count} {headline}"))
            .collect();
        let confirmed = self
            .outcomes()
            .iter()
            .filter(|outcome| outcome.second_opinion() == SecondOpinion::Confirmed)
            .count();
        let opinion = if confirmed > 0 {
            format!("; {confirmed} confirmed by the second opinion")
        } else {
            String::new()
        };
        let total = self.outcomes().len();
        format!(
            "{total} claim{}: {}{opinion}.",
            if total == 1 { "" } else { "s" },
            counts.join(", ")
        )
    }
}
