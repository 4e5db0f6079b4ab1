//! Points of the region: one to show that a claim is not vacuous, or one at which it fails.
//!
//! Sampling only proposes points. Each one is then certified.

use std::cmp::Ordering;

use rug::Rational;

use super::subdivide::Cover;
use super::{Finding, Prover, Witness};
use crate::algebra::Try;
use crate::algebra::sign::Signs;
use crate::enclose::program::Program;
use crate::eval::certify::{Against, Goal, certify};
use crate::eval::region::{Region, simple_fraction};
use crate::graph::{Condition, Graph, Id};
use crate::limits::Budget;
use crate::number::function::Op;
use crate::number::interval::Interval;
use crate::number::rounding::Rounding;
use crate::paper::Verdict;
use crate::random::Random;

/// A search for a point of a region at which a value has one of the wanted signs.
pub(super) struct Quest {
    pub(super) region: Region,
    /// The value, defined just on the region.
    program: Program,
    wanted: Signs,
}

impl Quest {
    /// Whether `point` is certified. One enclosure is tried, and then up to `ticks` of exact work.
    pub(super) fn accepts(
        &self,
        graph: &Graph,
        point: &[Rational],
        ticks: u64,
        budget: &Budget,
    ) -> bool {
        let prec = if self.program.has_mean() {
            24
        } else {
            self.region.prec
        };
        let inputs: Vec<Interval> = point.iter().map(|x| Interval::of(x, prec)).collect();
        let Ok(image) = budget.portion(budget.left() / 3, || {
            self.program.image(&inputs, prec, budget)
        }) else {
            return false;
        };
        let certain = image.clone().total().is_some();
        match image.values().map(|values| Signs::within_interval(&values)) {
            Some(signs) if certain && signs.within(self.wanted) => true,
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
    /// The search for where `value` has a `wanted` sign, `region` holds and the `defined` nodes are.
    pub(super) fn quest(
        &mut self,
        (value, wanted): (Id, Signs),
        region: &[Condition],
        defined: &[Id],
    ) -> Try<Quest> {
        let guarded = defined.iter().fold(value, |value, &other| {
            self.graph.binary(Op::Given, value, other)
        });
        let guarded = self.graph.provided(guarded, region);
        let symbols = self.graph.free(guarded).to_vec();
        let program = Program::compile(&self.graph, &[guarded], &symbols);
        Ok(Quest {
            region: Region::new(&mut self.graph, &symbols, region, &[guarded], &self.budget)?,
            program,
            wanted,
        })
    }

    fn named(&self, quest: &Quest, point: Vec<Rational>) -> Witness {
        quest
            .region
            .symbols
            .iter()
            .map(|&symbol| self.graph.name(symbol))
            .zip(point)
            .collect()
    }

    /// Tries up to `count` points. The first `patient` of them get exact work if they need it.
    pub(super) fn sample(&mut self, quest: &Quest, count: u32, patient: u32) -> Option<Witness> {
        let (mut random, budget) = (Random(count.into()), &self.budget);
        let mut tried = Vec::new();
        let found = budget.portion(budget.left() / 3, || {
            for attempt in 0..count {
                let choose = |_, range: &Interval, random: &mut Random| {
                    simple_fraction(range, attempt >= 12, random)
                };
                let point = quest
                    .region
                    .sample(quest.region.everything(), &mut random, budget, choose)
                    .ok()?;
                let Some(point) = point.filter(|point| !tried.contains(point)) else {
                    continue;
                };
                let ticks = if point.is_empty() {
                    budget.left()
                } else {
                    budget.left() / 6
                };
                if quest.accepts(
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
        found.map(|point| self.named(quest, point))
    }

    /// Searches by subdivision, which may instead show that `goal` holds on all the region.
    pub(super) fn cover(
        &mut self,
        quest: &Quest,
        goal: Condition,
        region: &[Condition],
        boxes: usize,
    ) -> Cover<Witness> {
        match self.subdivide(quest, goal, region, boxes) {
            Cover::Found(point) => Cover::Found(self.named(quest, point)),
            Cover::Complete(boxes, anchors) => Cover::Complete(boxes, anchors),
            Cover::Unfinished(point) => Cover::Unfinished(self.named(quest, point)),
        }
    }

    /// A point at which the assumptions hold and the `defined` nodes are.
    pub(super) fn inhabitant(
        &mut self,
        region: &[Condition],
        defined: &[Id],
    ) -> Try<Option<Witness>> {
        let value = self.graph.constant(-1);
        let quest = self.quest((value, Signs::ANY), region, defined)?;
        Ok(self.sample(&quest, 300, 40).or_else(|| {
            match self.cover(
                &quest,
                Condition {
                    value,
                    strict: true,
                },
                region,
                5000,
            ) {
                Cover::Found(point) => Some(point),
                _ => None,
            }
        }))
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
            .aside(150_000_000, || {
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
            format!("at {}, {values}", spelt(&witness))
        };
        Finding {
            witness: Some(witness),
            data,
            ..Finding::new(Verdict::Refuted, summary)
        }
    }

    /// Notes the point that keeps a proof from being vacuous.
    pub(super) fn say_inhabited(&mut self, witness: &Witness) {
        if !witness.is_empty() {
            self.say(format!(
                "The claim is not vacuous: at {} the assumptions hold and both sides are defined.",
                spelt(witness)
            ));
        }
    }
}

/// A point in prose.
pub(super) fn spelt(witness: &Witness) -> String {
    witness
        .iter()
        .map(|(name, value)| format!("`{name} = {value}`"))
        .collect::<Vec<_>>()
        .join(", ")
}
