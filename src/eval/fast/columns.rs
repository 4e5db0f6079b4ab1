//! Rounds several formulas at the same points, with what they have in common computed once.
//!
//! They are run as one kernel. A cell that this does not settle, as where any of them is undefined, is left to its own formula.

use super::cell::Cell;
use super::machines::{DOUBLE_BITS, Machines, Programs};
use super::{Evaluator, Tiers, at_lanes};
use crate::quota;

/// Formulas with the same inputs and the same rounding. It is shared between threads.
pub(crate) struct Columns {
    tiers: Vec<Tiers>,
    joint: Option<Programs>,
}

/// One thread's registers.
pub(crate) struct Joint<'a> {
    tiers: &'a [Tiers],
    machines: Option<Machines>,
    /// Each formula's own, once it has needed them.
    evaluators: Vec<Option<Evaluator>>,
    /// For each formula, its cells at the last points.
    pub(crate) results: Vec<Vec<Cell>>,
}

impl Columns {
    pub(crate) fn new(tiers: Vec<Tiers>) -> Columns {
        let formulas: Vec<_> = tiers.iter().map(|tiers| tiers.plain.clone()).collect();
        let joint = tiers
            .get(1)
            .map(|second| Programs::new(&formulas, second.rounding));
        Columns {
            tiers,
            joint: joint.filter(Programs::can_round),
        }
    }

    /// Whether most points will be settled without the plain path.
    pub(crate) fn is_fast(&self) -> bool {
        let is_fast =
            |tiers: &Tiers| tiers.programs().can_round() || !tiers.plain.awaited.is_empty();
        self.joint.is_some() || self.tiers.iter().all(is_fast)
    }

    pub(crate) fn evaluator(&self) -> Joint<'_> {
        Joint {
            tiers: &self.tiers,
            machines: self.joint.as_ref().map(Programs::machines),
            evaluators: self.tiers.iter().map(|_| None).collect(),
            results: vec![Vec::new(); self.tiers.len()],
        }
    }
}

impl Joint<'_> {
    /// Rounds each formula at up to `LANES` points.
    pub(crate) fn round(&mut self, inputs: &[&[Cell]], count: usize) {
        let is_begun = self.round_together(inputs, count).is_some();
        let columns = self.tiers.iter().zip(&mut self.evaluators);
        for ((tiers, own), results) in columns.zip(&mut self.results) {
            let mut alone = |inputs: &[&[Cell]], count: usize, results: &mut Vec<Cell>| {
                own.get_or_insert_with(|| tiers.evaluator())
                    .round(inputs, count, results);
            };
            if !is_begun {
                alone(inputs, count, results);
                continue;
            }
            let is_left = |&lane: &usize| matches!(results[lane], Cell::Undecided);
            let left: Vec<usize> = (0..count).filter(is_left).collect();
            if !left.is_empty() {
                at_lanes(inputs, &left, results, alone);
            }
        }
    }

    fn round_together(&mut self, inputs: &[&[Cell]], count: usize) -> Option<()> {
        let (machines, all) = (self.machines.as_mut()?, self.tiers);
        let pay = |price: fn(&Tiers) -> u64| {
            quota::charge(|| all.iter().map(price).fold(0, u64::saturating_add)).ok()
        };
        pay(Tiers::batch_ticks)?;
        machines.round(inputs, count, &mut self.results);
        if all[0].rounding.bits() > DOUBLE_BITS {
            for lane in (0..count).take_while(|_| pay(Tiers::point_ticks).is_some()) {
                machines.refine(inputs, lane, &mut self.results);
            }
        }
        Some(())
    }
}
