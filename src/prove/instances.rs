//! A claim as many chains of numbers: one for each value of its integer symbols, and each component.

use rug::Integer;

use super::finding::NO_POINT;
use super::glossary::Glossary;
use super::point::Written;
use super::witness::in_prose;
use super::{Brief, Finding, ProofStep, Prover, Witness};
use crate::algebra::premises::{Citation, Premises};
use crate::error::{Error, ErrorKind, Result};
use crate::eval::region::Region;
use crate::graph::tensor::Tensor;
use crate::graph::{Condition, Id, Node};
use crate::paper::Verdict;

/// The points of a box of integers that are looked at, and the cases of an endless one that are decided.
const MOST_POINTS: usize = 200_000;
const ENDLESS_CASES: usize = 100;
/// How far from its start an endless range is searched for a witness, once a case is undecided.
const OPEN_REACH: u32 = 12;
/// A range with more cases is first tried as one of real numbers.
const FEW_CASES: f64 = 64.0;

/// What a claim is made of.
pub(super) struct Nodes<'a> {
    /// They have one shape. The right side of a series is the last.
    pub(super) sides: Vec<Tensor>,
    /// For a series, one for each component.
    pub(super) written: Vec<Written<'a>>,
    pub(super) assumptions: Vec<Condition>,
}

pub(super) struct Instances<'a> {
    pub(super) prover: &'a mut Prover,
    pub(super) brief: Brief<'a>,
    pub(super) citations: &'a [Citation],
    pub(super) glossary: Option<&'a Glossary>,
}

/// The integers that a symbol may be.
struct Span {
    symbol: Id,
    ends: [Option<Integer>; 2],
}

/// What the cases so far have come to.
#[derive(Default)]
struct Tally {
    proved: usize,
    empty: usize,
    first: Option<Finding>,
    open: Option<Finding>,
}

impl Nodes<'_> {
    pub(super) fn changed(&self, mut change: impl FnMut(Id) -> Result<Id>) -> Result<Self> {
        let sides = self
            .sides
            .iter()
            .map(|side| side.map(&mut change))
            .collect::<Result<_>>()?;
        let written = self
            .written
            .iter()
            .map(|written| written.changed(&mut change))
            .collect::<Result<_>>()?;
        let assumptions = self.assumptions.iter().map(|&given| {
            Ok(Condition {
                value: change(given.value)?,
                ..given
            })
        });
        Ok(Nodes {
            sides,
            written,
            assumptions: assumptions.collect::<Result<_>>()?,
        })
    }

    pub(super) fn parts(&self) -> Vec<Id> {
        self.sides
            .iter()
            .flat_map(|side| side.parts.clone())
            .collect()
    }

    pub(super) fn all(&self) -> Vec<Id> {
        self.parts()
            .into_iter()
            .chain(self.assumptions.iter().map(|given| given.value))
            .collect()
    }
}

impl Span {
    /// The integer nearest to zero, and those within `reach` of it.
    fn around_start(&self, reach: u32) -> (Integer, [Integer; 2]) {
        let within = |n: Integer| {
            let n = self.ends[0].iter().cloned().fold(n, Integer::max);
            self.ends[1].iter().cloned().fold(n, Integer::min)
        };
        let start = within(Integer::new());
        let ends = [within(start.clone() - reach), within(start.clone() + reach)];
        (start, ends)
    }

    fn count(&self) -> f64 {
        match &self.ends {
            [Some(lo), Some(hi)] => (Integer::from(hi - lo).to_f64() + 1.0).max(0.0),
            _ => f64::INFINITY,
        }
    }
}

/// The points whose greatest distance from the start is `reach`.
fn shell(spans: &[Span], reach: u32, is_far: bool) -> Vec<Vec<Integer>> {
    let Some((span, rest)) = spans.split_last() else {
        return Vec::from_iter((is_far || reach == 0).then(Vec::new));
    };
    let ((start, [lo, hi]), mut points) = (span.around_start(reach), Vec::new());
    let steps = Integer::from(&hi - &lo).to_u32().unwrap_or(0);
    let is_rim = |step: &u32| !rest.is_empty() || is_far || *step == 0 || *step == steps;
    for value in (0..=steps).filter(is_rim).map(|step| lo.clone() + step) {
        let inner = shell(
            rest,
            reach,
            is_far || Integer::from(&value - &start).abs() == reach,
        );
        points.extend(
            inner
                .into_iter()
                .map(|point| [point, vec![value.clone()]].concat())
                .take(MOST_POINTS.saturating_sub(points.len())),
        );
    }
    points
}

impl Instances<'_> {
    pub(super) fn decide(&mut self, nodes: &Nodes<'_>) -> Result<Finding> {
        let spans = self.spans(nodes)?;
        let count: f64 = spans.iter().map(Span::count).product();
        if spans.is_empty() {
            return self.components(nodes);
        }
        let mut directions = nodes.written.iter().flat_map(|written| &written.directions);
        if let Some(&n) = directions.find(|&&x| spans.iter().any(|span| span.symbol == x)) {
            return Err(Error::input(format!(
                "`{}` is an integer, so there is no expansion in it",
                self.prover.graph.name(n)
            )));
        }
        let mut whole = None;
        if count > FEW_CASES
            && !nodes
                .all()
                .into_iter()
                .any(|id| self.prover.graph.waits(id))
        {
            let held = self.prover.budget.withhold(self.prover.budget.left() / 3);
            whole = self
                .components(nodes)
                .ok()
                .filter(|whole| whole.verdict != Verdict::Undecided);
            self.prover.budget.restore(held);
        }
        // The cases may give a smaller witness.
        match whole {
            Some(whole) if whole.verdict == Verdict::Proved => Ok(whole),
            _ => {
                let by_cases = self.case_by_case(nodes, &spans, count.is_infinite())?;
                Ok(whole
                    .filter(|_| by_cases.verdict == Verdict::Undecided)
                    .unwrap_or(by_cases))
            }
        }
    }

    /// The integer symbols, with the bounds that the assumptions give them.
    fn spans(&mut self, nodes: &Nodes<'_>) -> Result<Vec<Span>> {
        let Prover { graph, budget, .. } = &mut *self.prover;
        let mut integers: Vec<Id> = nodes
            .assumptions
            .iter()
            .filter_map(|&given| graph.as_integrality(given))
            .collect();
        integers.retain(|&id| matches!(graph[id], Node::Symbol(_)));
        integers.sort_unstable();
        integers.dedup();
        if integers.is_empty() {
            return Ok(Vec::new());
        }
        let one = graph.constant(1);
        let guard = graph.provided(one, &nodes.assumptions);
        let symbols = graph.free(guard).to_vec();
        let region = Region::new(graph, &symbols, &nodes.assumptions, &[], budget)?;
        let mut sides = region.everything();
        if !region.contract(&mut sides, region.prec, budget)? {
            return Err(Error::undecided(NO_POINT));
        }
        let span = |(&symbol, side): (&Id, crate::number::interval::Interval)| Span {
            symbol,
            ends: [side.lo.ceil(), side.hi.floor()].map(|end| {
                end.get_exp()
                    .is_none_or(|bits| bits < 4096)
                    .then(|| end.to_integer())?
            }),
        };
        Ok(symbols
            .iter()
            .zip(sides)
            .filter(|pair| integers.contains(pair.0))
            .map(span)
            .collect())
    }

    fn case_by_case(
        &mut self,
        nodes: &Nodes<'_>,
        spans: &[Span],
        is_endless: bool,
    ) -> Result<Finding> {
        let (mut tally, mut seen, mut reached) = (Tally::default(), 0, None);
        let reserve = if is_endless {
            self.prover.budget.left() / 3 * 2
        } else {
            0
        };
        let glossary = self.glossary.take();
        for reach in 0.. {
            let points = if spans.iter().any(|span| span.count() == 0.0) {
                Vec::new()
            } else {
                shell(spans, reach, false)
            };
            if points.is_empty() {
                return Ok(self.all_cases(spans, tally));
            }
            seen += points.len();
            for point in points {
                let pairs: Vec<(Id, Id)> = spans
                    .iter()
                    .zip(point)
                    .map(|(span, n)| (span.symbol, self.prover.graph.constant(n)))
                    .collect();
                if seen >= MOST_POINTS
                    || self.prover.budget.left() <= reserve
                    || self.prover.budget.spend(20_000).is_err()
                {
                    return Ok(self.some_cases(spans, reached, tally, is_endless));
                }
                let Some(finding) = self.case(nodes, &pairs, &mut tally)? else {
                    continue;
                };
                // A document shows the working of the one case that fails.
                self.glossary = glossary;
                let shown = glossary
                    .map(|_| self.case(nodes, &pairs, &mut tally))
                    .transpose()?
                    .flatten();
                return Ok(self.prover.found_at(shown.unwrap_or(finding), &pairs));
            }
            if tally.open.is_none() {
                reached = Some(reach);
            }
            if is_endless
                && (tally.proved >= ENDLESS_CASES || (tally.open.is_some() && reach >= OPEN_REACH))
            {
                break;
            }
        }
        Ok(self.some_cases(spans, reached, tally, is_endless))
    }

    /// Decides the claim for values of its integers. It gives a refutation, and counts any other finding.
    fn case(
        &mut self,
        nodes: &Nodes<'_>,
        pairs: &[(Id, Id)],
        tally: &mut Tally,
    ) -> Result<Option<Finding>> {
        let (graph, mut is_excluded) = (&mut self.prover.graph, false);
        for given in &nodes.assumptions {
            let value = graph.substitute(given.value, pairs)?;
            is_excluded |= graph
                .as_constant(value)
                .is_some_and(|value| *value < 0 || (given.strict && value.is_zero()));
        }
        if is_excluded {
            return Ok(None);
        }
        let values: Witness = pairs
            .iter()
            .filter_map(|&(symbol, n)| Some((graph.name(symbol), graph.as_constant(n)?.clone())))
            .collect();
        let held = self.prover.budget.withhold(self.prover.budget.left() / 2);
        let case = nodes.changed(|id| self.prover.graph.substitute(id, pairs));
        let found = case.and_then(|mut case| {
            case.assumptions
                .retain(|given| self.prover.graph.as_constant(given.value).is_none());
            let finding = self.components(&case)?;
            let region = Premises::stated(case.assumptions.clone(), case.parts());
            let is_empty =
                finding.summary.contains(NO_POINT) && self.prover.is_empty(&region) == Ok(true);
            Ok((!is_empty).then_some(finding))
        });
        self.prover.budget.restore(held);
        let found = match found {
            Err(error) if error.kind() != ErrorKind::Input => {
                Some(Finding::undecided(error.message()))
            }
            found => found?,
        };
        match found {
            None => tally.empty += 1,
            Some(finding) if finding.verdict == Verdict::Refuted => return Ok(Some(finding)),
            Some(mut finding) if finding.verdict == Verdict::Proved => {
                finding.example.splice(0..0, values);
                tally.proved += 1;
                tally.first.get_or_insert(finding);
            }
            Some(finding) => {
                let summary = format!("for {}, {}", in_prose(&values), finding.summary);
                tally.open.get_or_insert(Finding { summary, ..finding });
            }
        }
        Ok(None)
    }

    /// The finding when every case has been tried, and none has failed.
    fn all_cases(
        &self,
        spans: &[Span],
        Tally {
            proved,
            empty,
            first,
            open,
        }: Tally,
    ) -> Finding {
        let Some(first) = first.filter(|_| open.is_none()) else {
            return open.unwrap_or_else(|| Finding::undecided(NO_POINT));
        };
        let names: Vec<String> = spans
            .iter()
            .map(|span| format!("`{}`", self.prover.graph.name(span.symbol)))
            .collect();
        let cases = if proved == 1 {
            "the one case".to_owned()
        } else {
            format!("each of the {proved} cases")
        };
        let rest = if empty > 0 {
            format!("; in {empty} more it has no point")
        } else {
            String::new()
        };
        let summary = format!("it holds in {cases} of {}{rest}", names.join(", "));
        let steps = vec![ProofStep::Remark(format!(
            "It is proved in {cases} of {}, one at a time{rest}.",
            names.join(", ")
        ))];
        Finding {
            summary,
            steps,
            ..first
        }
    }

    /// The finding when cases are left, and those as far as `reached` are proved.
    fn some_cases(
        &self,
        spans: &[Span],
        reached: Option<u32>,
        tally: Tally,
        is_endless: bool,
    ) -> Finding {
        let range = |span: &Span| {
            let [lo, hi] = span.around_start(reached.unwrap_or(0)).1;
            format!(
                "`{}` from {lo} to {hi}",
                self.prover.graph.name(span.symbol)
            )
        };
        let so_far = format!(
            "it holds for {}",
            spans.iter().map(range).collect::<Vec<_>>().join(" and ")
        );
        let rest = match (&tally.open, is_endless) {
            (Some(open), _) => &open.summary[..],
            (None, true) => {
                "the range has no end, and each case is decided on its own; with a bound it can be proved"
            }
            (None, false) => "the work limit was reached before the rest; --work raises it",
        };
        let summary = if reached.is_some() && tally.proved > 0 {
            format!("{so_far}, but {rest}")
        } else {
            rest.to_owned()
        };
        Finding {
            withdrawn: tally.open.is_some_and(|open| open.withdrawn),
            point: tally.first.and_then(|first| first.point),
            ..Finding::undecided(summary)
        }
    }
}
