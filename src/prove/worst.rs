//! Where a bound on an error fails most. The search is rough, and the point that it ends at is then certified.

use rug::{Float, Rational};

use super::witness::Search;
use super::{Finding, Prover, Witness};
use crate::graph::{Condition, Id, Node};
use crate::number::exact::simplest_between;
use crate::number::function::{Func, Op};
use crate::number::interval::Interval;

/// The points of the first grid, and how often the steps are then halved.
const GRID: f64 = 400.0;
const HALVINGS: u32 = 10;
/// Bits for a formula that has an integral.
const INTEGRAL_BITS: u32 = 60;
/// The share of the work that the search may take.
const SHARE: u64 = 3;

impl Prover {
    /// Whether a condition bounds an absolute value, in one or two symbols, by a constant.
    pub(super) fn is_error_bound(&self, goal: Condition) -> bool {
        let Node::Binary(Op::Sub, bound, error) = self.graph[goal.value] else {
            return false;
        };
        let parts = self.graph.below(&[error], |id| {
            !matches!(
                self.graph[id],
                Node::Binary(Op::Mul | Op::Div | Op::Given, ..)
            )
        });
        let has_size = parts
            .into_iter()
            .any(|id| matches!(self.graph[id], Node::Unary(Func::Abs, _)));
        has_size
            && self.graph.free(bound).is_empty()
            && matches!(self.graph.free(error).len(), 1 | 2)
    }

    /// The refutation of `goal`, which compares a `pair`: at the `witness`, or for a bound on an error at a worse point.
    pub(super) fn refuted_at_worst(
        &mut self,
        search: &Search,
        witness: Witness,
        goal: Condition,
        pair: [Id; 2],
    ) -> Finding {
        let start: Vec<Rational> = witness
            .iter()
            .map(|coordinate| coordinate.1.clone())
            .collect();
        let worst = (self.nesting == 0 && self.is_error_bound(goal))
            .then(|| self.sparingly(SHARE, |prover| prover.descend(search, goal, start)));
        match worst.flatten() {
            Some(point)
                if search.accepts(&self.graph, &point, self.budget.left() / 2, &self.budget) =>
            {
                let mut finding = self.refuted_at(self.named(search, point), pair);
                finding.summary += "; this is the worst point found";
                finding
            }
            _ => self.refuted_at(witness, pair),
        }
    }

    /// The point with the least value: of a grid, and then by ever smaller steps from the best of that.
    fn descend(
        &self,
        search: &Search,
        goal: Condition,
        start: Vec<Rational>,
    ) -> Option<Vec<Rational>> {
        let (region, budget) = (&search.region, &self.budget);
        let mut sides = region.everything();
        region.contract(&mut sides, region.prec, budget).ok()?;
        let moving =
            (0..sides.len()).filter(|&index| self.graph.depends(goal.value, region.symbols[index]));
        let ranges: Vec<(usize, (Rational, Rational))> = moving
            .map(|index| Some((index, sides[index].fractions()?)))
            .collect::<Option<_>>()?;
        let bits = if search.program.has_mean() {
            INTEGRAL_BITS
        } else {
            region.prec
        };
        let value = |point: &[Rational]| {
            let run = search.program.run_at(point, &[], bits, budget).ok()?;
            run.image(search.program.outputs[0])
                .total()
                .map(|values: Interval| values.hi)
        };
        let mut best: (Float, Vec<Rational>) = (value(&start)?, start);
        let parts = GRID.powf(1.0 / ranges.len() as f64) as u32
            / if search.program.has_mean() { 8 } else { 1 };
        let mut steps: Vec<Rational> = ranges
            .iter()
            .map(|(_, (lo, hi))| Rational::from(hi - lo) / parts)
            .collect();
        // Each coordinate is the simplest fraction within a small part of a step.
        let try_at =
            |best: &mut (Float, Vec<Rational>), places: Vec<Rational>, steps: &[Rational]| {
                let mut point = best.1.clone();
                for (((index, (lo, hi)), place), step) in ranges.iter().zip(places).zip(steps) {
                    let [near, far] = [-1, 1]
                        .map(|side: i32| (step.clone() * side / 16u32 + &place).clamp(lo, hi));
                    point[*index] = simplest_between(&near, &far);
                }
                if let Some(found) = value(&point).filter(|found| *found < best.0) {
                    *best = (found, point);
                }
            };
        let digit = |cell: u32, base: u32, k: usize| cell / base.pow(k as u32) % base;
        for cell in 0..(parts + 1).pow(ranges.len() as u32) {
            let places = ranges
                .iter()
                .zip(&steps)
                .enumerate()
                .map(|(k, (range, step))| step.clone() * digit(cell, parts + 1, k) + &range.1.0);
            try_at(&mut best, places.collect(), &steps);
        }
        for _ in 0..HALVINGS {
            steps.iter_mut().for_each(|step| *step /= 2u32);
            let centre = best.1.clone();
            for cell in 0..3u32.pow(ranges.len() as u32) {
                let places = ranges
                    .iter()
                    .zip(&steps)
                    .enumerate()
                    .map(|(k, (range, step))| {
                        step.clone() * (digit(cell, 3, k) as i32 - 1) + &centre[range.0]
                    });
                try_at(&mut best, places.collect(), &steps);
            }
        }
        Some(best.1)
    }
}
