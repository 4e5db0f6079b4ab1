//! A formula that waits for some inputs, such as the order of a function, has tiers for each of their values.

use std::collections::BTreeMap;

use rug::Rational;

use super::cell::Cell;
use super::{Evaluator, Tiers, at_lanes};

/// The most cases whose registers are kept.
const KEPT: usize = 256;

#[derive(Default)]
pub(super) struct Cases(BTreeMap<Vec<Rational>, Evaluator>);

impl Cases {
    /// Fills in the `results` by the `work` of each case, and gives the lanes that it leaves: those for which the formula has no case.
    pub(super) fn run<T>(
        &mut self,
        tiers: &Tiers,
        inputs: &[&[Cell]],
        results: &mut [T],
        work: fn(&mut Evaluator, &[&[Cell]], usize, &mut Vec<T>),
    ) -> Vec<usize> {
        let awaited = &tiers.plain.awaited;
        let (mut pending, mut left): (Vec<usize>, _) = ((0..results.len()).collect(), Vec::new());
        while let Some(&first) = pending.first() {
            let is_alike = |&lane: &usize| {
                lane == first || awaited.iter().all(|&k| inputs[k][lane] == inputs[k][first])
            };
            let group: Vec<usize>;
            (group, pending) = pending.into_iter().partition(is_alike);
            let Some(evaluator) = self.at(tiers, inputs, first) else {
                left.extend(group);
                continue;
            };
            at_lanes(inputs, &group, results, |inputs, count, found| {
                work(evaluator, inputs, count, found)
            });
        }
        left
    }

    fn at(&mut self, tiers: &Tiers, inputs: &[&[Cell]], lane: usize) -> Option<&mut Evaluator> {
        let value = |&input: &usize| inputs[input][lane].exact();
        let key: Vec<Rational> = tiers
            .plain
            .awaited
            .iter()
            .map(value)
            .collect::<Option<_>>()?;
        if !self.0.contains_key(&key) {
            let case = tiers.plain.case_for(key.clone()).ok()?;
            if self.0.len() >= KEPT {
                self.0.pop_last();
            }
            self.0
                .insert(key.clone(), Tiers::new(case, tiers.rounding).evaluator());
        }
        self.0.get_mut(&key)
    }
}
