//! Points of the region: one to show that a claim is not vacuous, or one at which it fails.
//!
//! Sampling only proposes points. Each one is then certified.

use std::cmp::Ordering;

use rug::Rational;

use super::subdivide::{Boxes, Cover};
use super::{Finding, Prover, Witness};
use crate::algebra::Try;
use crate::algebra::premises::Premises;
use crate::algebra::sign::Signs;
use crate::enclose::program::Program;
use crate::eval::certify::{Against, Goal, certify};
use crate::eval::region::{Region, simple_fraction};
use crate::graph::{Condition, Graph, Id};
use crate::limits::Budget;

use crate::number::decoration::Image;
use crate::number::interval::Interval;
use crate::number::rounding::Rounding;
use crate::paper::Verdict;
use crate::random::Random;

/// Bits for a first enclosure of a mean, whose cost grows steeply with them, and of a long formula.
const MEAN_BITS: u32 = 24;
const GLANCE_BITS: u32 = 128;
/// So many points are plain ones, before edges and extremes are tried.
const PLAIN_POINTS: u32 = 12;
/// Boxes in which a point of the region is looked for, if sampling finds none.
const EXAMPLE_BOXES: usize = 5000;
const EMPTY_BOXES: usize = 200;
/// Ticks from the reserve for a value that is only shown.
const SHOWING_TICKS: u64 = 150_000_000;

/// How many points are tried, and how many of the first get exact work if they need it.
#[derive(Clone, Copy)]
pub(super) struct Sampling {
    points: u32,
    patient: u32,
}

impl Sampling {
    /// Before any algebra, for an identity and for an inequality.
    pub(super) const GLANCE: Sampling = Sampling {
        points: 2,
        patient: 0,
    };
    pub(super) const FIRST: Sampling = Sampling {
        points: 30,
        patient: 0,
    };
    /// After it, in one case of many and on the whole region.
    pub(super) const CASE: Sampling = Sampling {
        points: 40,
        patient: 4,
    };
    pub(super) const THOROUGH: Sampling = Sampling {
        points: 200,
        patient: 4,
    };
    /// For the point without which there is no proof.
    const EXAMPLE: Sampling = Sampling {
        points: 300,
        patient: 40,
    };

    pub(super) fn impatient(self) -> Sampling {
        Sampling { patient: 0, ..self }
    }
}

/// A search for a point of a region at which a value has one of the wanted signs.
pub(super) struct Search {
    pub(super) region: Region,
    pub(super) assumptions: Vec<Condition>,
    /// The value, defined just on the region.
    pub(super) value: Id,
    pub(super) program: Program,
    wanted: Signs,
}

impl Search {
    /// Up to so many different simple points, which are not plainly outside.
    pub(super) fn plain_points(&self, count: usize, budget: &Budget) -> Vec<Vec<Rational>> {
        let (mut random, mut points) = (Random(0), Vec::new());
        for _ in 0..8 * count {
            let choose =
                |_, range: &Interval, random: &mut Random| simple_fraction(range, false, random);
            let point = self
                .region
                .sample(self.region.everything(), &mut random, budget, choose)
                .ok()
                .flatten();
            points.extend(point.filter(|point| points.len() < count && !points.contains(point)));
        }
        points
    }

    /// Whether `point` is certified. One enclosure is tried, and then up to `ticks` of exact work.
    pub(super) fn accepts(
        &self,
        graph: &Graph,
        point: &[Rational],
        ticks: u64,
        budget: &Budget,
    ) -> bool {
        let enclose = |prec| {
            let run = budget.portion(budget.left() / 3, || {
                self.program.run_at(point, &[], prec, budget)
            });
            run.map(|run| run.image(self.program.outputs[0]))
        };
        let is_wanted = |image: Image| {
            image
                .total()
                .is_some_and(|x| Signs::within_interval(&x).within(self.wanted))
        };
        // Long constants ask for many bits, which most points do not need.
        if self.region.prec > 4 * GLANCE_BITS
            && !self.program.has_mean()
            && enclose(GLANCE_BITS).is_ok_and(is_wanted)
        {
            return true;
        }
        let Ok(image) = enclose(if self.program.has_mean() {
            MEAN_BITS
        } else {
            self.region.prec
        }) else {
            return false;
        };
        if is_wanted(image.clone()) {
            return true;
        }

        match image.values().map(|values| Signs::within_interval(&values)) {
            Some(signs) if signs.meets(self.wanted) => {
                let sign = budget.portion(ticks, || {
                    certify(
                        graph,
                        &self.program,
                        point,
                        &Against(Rational::new()),
                        budget,
                    )
                });
                sign.is_ok_and(|sign: Ordering| Signs::of(sign).within(self.wanted))
            }
            _ => false,
        }
    }
}

impl Prover {
    /// The search for where `value` is defined and has a `wanted` sign, on a region.
    pub(super) fn search(
        &mut self,
        (value, wanted): (Id, Signs),
        premises: &Premises,
    ) -> Try<Search> {
        let assumptions = premises.assumptions().to_vec();
        let guarded = self.graph.given(value, premises.defined());
        let guarded = self.graph.provided(guarded, &assumptions);
        let symbols = self.graph.free(guarded).to_vec();
        let program = Program::compile(&self.graph, &[guarded], &symbols);
        self.budget.spend(3 * program.compiling_ticks())?;
        let region = Region::new(
            &mut self.graph,
            &symbols,
            &assumptions,
            &[guarded],
            &self.budget,
        )?;
        Ok(Search {
            region,
            assumptions,
            value: guarded,
            program,
            wanted,
        })
    }

    pub(super) fn named(&self, search: &Search, point: Vec<Rational>) -> Witness {
        search
            .region
            .symbols
            .iter()
            .map(|&symbol| self.graph.name(symbol))
            .zip(point)
            .collect()
    }

    pub(super) fn sample(&mut self, search: &Search, effort: Sampling) -> Option<Witness> {
        let Sampling {
            points: count,
            patient,
        } = effort;
        let (mut random, budget) = (Random(count.into()), &self.budget);
        let mut tried = Vec::new();
        let found = budget.portion(budget.left() / 3, || {
            for attempt in 0..count {
                let choose = |_, range: &Interval, random: &mut Random| {
                    simple_fraction(range, attempt >= PLAIN_POINTS, random)
                };
                let point = search
                    .region
                    .sample(search.region.everything(), &mut random, budget, choose)
                    .ok()?;
                let Some(point) = point.filter(|point| !tried.contains(point)) else {
                    continue;
                };
                let ticks = if point.is_empty() {
                    budget.left()
                } else {
                    budget.left() / 6
                };
                if search.accepts(
                    &self.graph,
                    &point,
                    if tried.len() < patient as usize {
                        ticks
                    } else {
                        0
                    },
                    budget,
                ) {
                    return Some(point);
                }
                tried.push(point);
            }
            None
        });
        found.map(|point| self.named(search, point))
    }

    /// Searches by subdivision, which may instead show that `goal` holds on all the region.
    pub(super) fn cover(
        &mut self,
        search: &Search,
        goal: Condition,
        boxes: usize,
    ) -> Cover<Witness> {
        match self.subdivide(
            search,
            goal,
            Boxes {
                most: boxes,
                ..Boxes::MANY
            },
        ) {
            Cover::Found(point) => Cover::Found(self.named(search, point)),
            Cover::Complete(coverage) => Cover::Complete(coverage),
            Cover::Unfinished(point) => Cover::Unfinished(self.named(search, point)),
        }
    }

    /// A point of the region, which shows that a claim about it is not vacuous.
    pub(super) fn example(&mut self, premises: &Premises) -> Try<Option<Witness>> {
        self.example_where(premises, &[])
    }

    /// Whether enclosures show that the region has no point.
    pub(super) fn is_empty(&mut self, premises: &Premises) -> Try<bool> {
        let never = Condition {
            value: self.graph.constant(-1),
            strict: true,
        };
        let search = self.search((never.value, Signs::ANY), premises)?;
        let image = search.program.image(
            &search.region.everything(),
            search.region.prec,
            &self.budget,
        )?;
        Ok(image == Image::Empty
            || matches!(self.cover(&search, never, EMPTY_BOXES), Cover::Complete(_)))
    }

    /// A point of the region at which some further nodes are defined.
    pub(super) fn example_where(
        &mut self,
        premises: &Premises,
        defined: &[Id],
    ) -> Try<Option<Witness>> {
        let never = self.graph.constant(-1);
        let value = self.graph.given(never, defined);
        let search = self.search((value, Signs::ANY), premises)?;
        if let Some(point) = self.sample(&search, Sampling::EXAMPLE) {
            return Ok(Some(point));
        }
        Ok(
            match self.cover(
                &search,
                Condition {
                    value: never,
                    strict: true,
                },
                EXAMPLE_BOXES,
            ) {
                Cover::Found(point) => Some(point),
                Cover::Complete(..) | Cover::Unfinished(_) => None,
            },
        )
    }

    /// Answers a `goal` for a node at a witness, with a little work of its own.
    pub(super) fn at<G: Goal>(&mut self, id: Id, witness: &Witness, goal: &G) -> Option<G::Answer> {
        let symbols: Vec<Id> = witness
            .iter()
            .map(|(name, _)| self.graph.symbol(name))
            .collect();
        let point: Vec<Rational> = witness
            .iter()
            .map(|coordinate| coordinate.1.clone())
            .collect();
        self.graph
            .free(id)
            .iter()
            .all(|symbol| symbols.contains(symbol))
            .then_some(())?;
        let program = Program::compile(&self.graph, &[id], &symbols);
        self.budget
            .aside(SHOWING_TICKS, || {
                certify(&self.graph, &program, &point, goal, &self.budget)
            })
            .ok()
    }

    /// The refutation by a witness at which two sides do not compare as claimed.
    pub(super) fn refuted_at(&mut self, witness: Witness, [left, right]: [Id; 2]) -> Finding {
        let difference = self.graph.sub(left, right);
        let mut data = Vec::new();
        for (key, id, digits) in [
            ("left", left, 12),
            ("right", right, 12),
            ("difference", difference, 6),
        ] {
            data.extend(
                self.at(id, &witness, &Rounding::Digits(digits))
                    .map(|value| (key, value.to_string())),
            );
        }
        let values = data.iter().map(|(key, value)| match *key {
            "difference" => format!("their difference is `{value}`"),
            _ => format!("the {key} side is `{value}`"),
        });
        let values = if data.is_empty() {
            "it fails".to_owned()
        } else {
            values.collect::<Vec<_>>().join(", ")
        };
        let summary = if witness.is_empty() {
            values
        } else {
            format!("at {}, {values}", in_prose(&witness))
        };
        Finding {
            witness: Some(witness),
            data,
            ..Finding::new(Verdict::Refuted, summary)
        }
    }
}

/// A point in prose.
pub(crate) fn in_prose(witness: &Witness) -> String {
    witness
        .iter()
        .map(|(name, value)| format!("`{name} = {value}`"))
        .collect::<Vec<_>>()
        .join(", ")
}
