//! The verdicts of a paper, as a list to read and as JSON.

use std::fmt;

use serde_json::{Map, Value};

use crate::format::escape::line;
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
                    .map(|(name, value)| (name.clone(), Value::from(value.to_string())))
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
    pub(super) fn repeats_assumptions(&self) -> bool {
        let texts = texts(self.shared_assumptions());
        let bytes: usize = texts
            .iter()
            .map(|text| text.len() + ASSUMPTION_MARGIN)
            .sum();
        bytes.saturating_mul(self.outcomes().len()) <= limits::REPEATED_BYTES
    }

    /// How many claims had each outcome, in a sentence.
    pub(super) fn tally(&self) -> String {
        let mut counts: Vec<(String, usize)> = Vec::new();
        let mut sorted: Vec<&Outcome> = self.outcomes().iter().collect();
        sorted.sort_by_key(|outcome| outcome.verdict() as u8);
        for headline in sorted.into_iter().map(|outcome| {
            outcome
                .headline()
                .replace(", a known erratum", " as known errata")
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

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let alone = self.is_one_claim();
        if !alone {
            let source = self
                .paper
                .0
                .source
                .as_ref()
                .map_or(String::new(), |source| format!(" ({})", line(source)));
            writeln!(f, "{}{source}\n", line(self.paper.title()))?;
        }
        let width = self
            .outcomes()
            .iter()
            .map(|outcome| outcome.id().chars().count())
            .max()
            .unwrap_or(0)
            .min(30);
        for outcome in self.outcomes() {
            let mut says = outcome.claim.statement.tree.to_string();
            if let Some((cut, _)) = says
                .char_indices()
                .nth(77)
                .filter(|_| !alone && says.len() > 80)
            {
                says.replace_range(cut.., "...");
            }
            let id = if alone {
                String::new()
            } else {
                format!("{:width$}  ", line(outcome.id()))
            };
            let confirmed = if outcome.second_opinion() == SecondOpinion::Confirmed {
                "  [confirmed]"
            } else {
                ""
            };
            writeln!(f, "{:9}  {id}{says}{confirmed}", outcome.verdict())?;
            if alone
                || outcome.verdict() != Verdict::Proved
                || outcome.expected() != Verdict::Proved
            {
                let remark = outcome
                    .headline()
                    .split_once(", ")
                    .map_or(String::new(), |parts| format!("{}: ", parts.1));
                writeln!(
                    f,
                    "{:11}{remark}{}",
                    "",
                    outcome.finding.summary.replace('`', "")
                )?;
            }
            if let Some(point) = &outcome.finding.point {
                writeln!(f, "{:11}{}", "", point.remark().replace('`', ""))?;
            }
        }
        if alone {
            Ok(())
        } else {
            writeln!(f, "\n{}", self.tally())
        }
    }
}
