//! Rounds several formulas at the same points, with what they have in common computed once.
//!
//! They are run as one kernel. A cell that this does not settle, as where any of them is undefined, is left to its own formula.

use super::cell::Cell;
use super::{DOUBLE_BITS, Evaluator, Programs, Tiers, first, second};
use crate::quota;

/// Formulas with the same inputs and the same rounding. It is shared between threads.
pub(crate) struct Columns {
    tiers: Vec<Tiers>,
    joint: Programs,
}

/// One thread's registers.
pub(crate) struct Joint {
    doubles: Option<first::Machine>,
    balls: Option<second::Rounder>,
    evaluators: Vec<Evaluator>,
    /// For each formula, its cells at the last points.
    pub(crate) results: Vec<Vec<Cell>>,
}

impl Columns {
    pub(crate) fn new(tiers: Vec<Tiers>) -> Columns {
        let formulas: Vec<_> = tiers.iter().map(|tiers| tiers.plain.clone()).collect();
        let joint = match &tiers[..] {
            [first, _, ..] => Programs::new(&formulas, first.rounding),
            _ => Programs::default(),
        };
        Columns { tiers, joint }
    }

    pub(crate) fn evaluator(&self) -> Joint {
        Joint {
            doubles: self.joint.doubles.as_ref().map(first::Machine::new),
            balls: self.joint.balls.as_ref().map(second::Rounder::new),
            evaluators: self.tiers.iter().map(Tiers::evaluator).collect(),
            results: vec![Vec::new(); self.tiers.len()],
        }
    }
}

impl Joint {
    /// Rounds each formula at up to `LANES` points.
    pub(crate) fn round(&mut self, inputs: &[&[Cell]], count: usize) {
        let price = |evaluator: &Evaluator| evaluator.tiers.batch_ticks();
        let is_joint = self.doubles.is_some() || self.balls.is_some();
        if !is_joint || quota::charge(|| self.evaluators.iter().map(price).sum()).is_err() {
            let columns = self.evaluators.iter_mut().zip(&mut self.results);
            return columns
                .for_each(|(evaluator, results)| evaluator.round(inputs, count, results));
        }
        let rounding = self.evaluators[0].tiers.rounding;
        if let Some(machine) = &mut self.doubles {
            machine.run(inputs, count);
        }
        for (output, results) in self.results.iter_mut().enumerate() {
            results.clear();
            if let Some(machine) = self
                .doubles
                .as_ref()
                .filter(|_| rounding.bits() <= DOUBLE_BITS)
            {
                machine.settle(output, rounding, count, results);
            }
            results.resize(count, Cell::Undecided);
        }
        if let Some(balls) = self
            .balls
            .as_mut()
            .filter(|_| rounding.bits() > DOUBLE_BITS)
        {
            let price =
                |evaluator: &Evaluator| evaluator.tiers.plain.program.ticks(rounding.bits());
            for lane in 0..count {
                let zone = |root: usize| self.doubles.as_ref()?.zone(root, lane);
                if quota::charge(|| {
                    self.evaluators
                        .iter()
                        .map(price)
                        .fold(0, u64::saturating_add)
                })
                .is_ok()
                    && balls
                        .run(&|index| &inputs[index][lane], &zone)
                        .flatten()
                        .is_some()
                {
                    for (output, results) in self.results.iter_mut().enumerate() {
                        results[lane] = balls.rounded(output).unwrap_or(Cell::Undecided);
                    }
                }
            }
        }
        for (evaluator, results) in self.evaluators.iter_mut().zip(&mut self.results) {
            let left: Vec<usize> = (0..count)
                .filter(|&lane| matches!(results[lane], Cell::Undecided))
                .collect();
            if !left.is_empty() {
                evaluator.round_some(inputs, &left, results);
            }
        }
    }
}
