//! Rounds a formula at many points, in tiers: double-double balls, then MPFR balls, then the plain
//! path. A tier answers only when its enclosure settles the rounding, so all give the same answer.

mod boxes;
mod builder;
mod cases;
pub(crate) mod cell;
pub(crate) mod columns;
mod first;
mod gauss;
mod kernel;
mod legendre;
mod machines;
mod nodes;
mod pool;
mod second;
mod series;

#[cfg(test)]
mod tests;

use std::slice;
use std::sync::{Arc, OnceLock};

use super::compiled::Compiled;
use crate::number::rounding::{Rounded, Rounding};
use crate::quota;
use cases::Cases;
use cell::Cell;
use double::Double;
pub(crate) use first::{LANES, double};
use machines::{Machines, Programs};

/// Ticks for one step of a formula at one point in the first tier.
const DOUBLE_STEP_TICKS: u64 = 30;

/// A formula, which is compiled for each tier when it is first used. It is shared between threads.
#[derive(Clone)]
pub(crate) struct Tiers {
    pub(crate) plain: Arc<Compiled>,
    rounding: Rounding,
    programs: Arc<OnceLock<Programs>>,
}

/// One thread's registers.
pub(crate) struct Evaluator {
    pub(crate) tiers: Tiers,
    machines: Machines,
    cases: Cases,
}

impl Tiers {
    pub(crate) fn new(plain: impl Into<Arc<Compiled>>, rounding: Rounding) -> Tiers {
        Tiers {
            plain: plain.into(),
            rounding,
            programs: Arc::default(),
        }
    }

    fn programs(&self) -> &Programs {
        self.programs
            .get_or_init(|| Programs::new(slice::from_ref(&self.plain), self.rounding))
    }

    pub(crate) fn evaluator(&self) -> Evaluator {
        Evaluator {
            tiers: self.clone(),
            machines: self.programs().machines(),
            cases: Cases::default(),
        }
    }

    /// Ticks for one batch in the first tier.
    fn batch_ticks(&self) -> u64 {
        (LANES * self.plain.program.steps.len()) as u64 * DOUBLE_STEP_TICKS
    }

    /// Ticks for one point in the second.
    fn point_ticks(&self) -> u64 {
        self.plain.program.ticks(self.rounding.bits())
    }

    fn plainly(&self, inputs: &[&[Cell]], lane: usize) -> Cell {
        let point: Option<Vec<_>> = inputs.iter().map(|column| column[lane].exact()).collect();
        point.map_or(Cell::Undecided, |point| {
            Cell::certified(self.plain.certify(&point, &self.rounding))
        })
    }
}

/// Does some `work` at some of the `lanes` of `inputs`, and puts each result in its place.
fn at_lanes<T>(
    inputs: &[&[Cell]],
    lanes: &[usize],
    results: &mut [T],
    work: impl FnOnce(&[&[Cell]], usize, &mut Vec<T>),
) {
    let gathered = |column: &&[Cell]| lanes.iter().map(|&lane| column[lane].clone()).collect();
    let columns: Vec<Vec<Cell>> = inputs.iter().map(gathered).collect();
    let (columns, mut found): (Vec<_>, _) =
        (columns.iter().map(Vec::as_slice).collect(), Vec::new());
    work(&columns, lanes.len(), &mut found);
    for (&lane, result) in lanes.iter().zip(found) {
        results[lane] = result;
    }
}

impl Evaluator {
    /// Encloses the formula at up to `LANES` points, in the first tier. `inputs` has a column of `count` cells for
    /// each symbol. A result is `None` if its point is certainly outside the domain.
    pub(crate) fn enclose(
        &mut self,
        inputs: &[&[Cell]],
        count: usize,
        results: &mut Vec<Option<Double>>,
    ) {
        crate::interrupt::checkpoint();
        results.clear();
        if let Some(machine) = self.machines.enclose(inputs, count) {
            return results.extend((0..count).map(|lane| machine.result(lane)));
        }
        results.resize(count, Some(Double::UNKNOWN));
        if !self.tiers.plain.awaited.is_empty() {
            self.cases
                .run(&self.tiers, inputs, results, Evaluator::enclose);
        }
    }

    /// Rounds the formula at up to `LANES` points.
    pub(crate) fn round(&mut self, inputs: &[&[Cell]], count: usize, results: &mut Vec<Cell>) {
        results.clear();
        if quota::charge(|| self.tiers.batch_ticks()).is_err() {
            return results.resize(count, Cell::Undecided);
        }
        if !self.tiers.plain.awaited.is_empty() {
            results.resize(count, Cell::Undecided);
            for lane in self
                .cases
                .run(&self.tiers, inputs, results, Evaluator::round)
            {
                results[lane] = self.tiers.plainly(inputs, lane);
            }
            return;
        }
        self.machines.round(inputs, count, slice::from_mut(results));
        for lane in 0..count {
            if !matches!(results[lane], Cell::Undecided) {
                continue;
            }
            if quota::charge(|| self.tiers.point_ticks()).is_err() {
                return;
            }
            self.machines.refine(inputs, lane, slice::from_mut(results));
            if matches!(results[lane], Cell::Undecided) {
                results[lane] = self.tiers.plainly(inputs, lane);
            }
        }
    }
}

/// Rounds a formula that has no symbols in the second tier, which is the quicker for many digits.
pub(super) fn round_constant(plain: &Arc<Compiled>, rounding: Rounding) -> Option<Rounded> {
    let mut machines = Programs::new(slice::from_ref(plain), rounding).machines();
    let mut results = [Vec::new()];
    machines.round(&[], 1, &mut results);
    machines.refine(&[], 0, &mut results);
    match results[0].pop()? {
        Cell::Rounded(rounded) => Some(rounded),
        _ => None,
    }
}
