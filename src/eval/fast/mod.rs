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
mod pool;
mod second;

#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::certify::Failure;
use super::compiled::Compiled;
use crate::number::rounding::{Rounded, Rounding};
use crate::quota;
use cases::Cases;
use cell::Cell;
pub(crate) use first::{LANES, double};

/// The most bits that the first tier is asked for; it carries about 100.
const DOUBLE_BITS: u32 = 90;
/// Ticks for one step of a formula at one point in the first tier.
const DOUBLE_STEP_TICKS: u64 = 30;

/// A formula, compiled for each tier. It is shared between threads.
#[derive(Clone)]
pub(crate) struct Tiers {
    pub(crate) plain: Arc<Compiled>,
    rounding: Rounding,
    programs: Programs,
}

/// Some formulas, compiled for the two fast tiers.
#[derive(Clone, Default)]
struct Programs {
    /// For more digits than it can settle, the first tier only finds the roots for the second.
    doubles: Option<Arc<first::Program>>,
    balls: Option<Arc<second::Program>>,
}

impl Programs {
    fn new(formulas: &[Arc<Compiled>], rounding: Rounding) -> Programs {
        let Some(kernel) = builder::kernel(formulas) else {
            return Programs::default();
        };
        let is_of_use = rounding.bits() <= DOUBLE_BITS || !kernel.code.roots.is_empty();
        let doubles = is_of_use
            .then(|| first::Program::new(&kernel, rounding.bits().min(DOUBLE_BITS)))
            .flatten();
        Programs {
            doubles: doubles.map(Arc::new),
            balls: second::Program::new(&kernel, rounding).map(Arc::new),
        }
    }
}

/// One thread's registers.
pub(crate) struct Evaluator {
    pub(crate) tiers: Tiers,
    doubles: Option<first::Machine>,
    balls: Option<second::Rounder>,
    cases: Cases,
}

impl Tiers {
    pub(crate) fn new(plain: Compiled, rounding: Rounding) -> Tiers {
        Tiers::of(Arc::new(plain), rounding)
    }

    fn of(plain: Arc<Compiled>, rounding: Rounding) -> Tiers {
        let programs = Programs::new(std::slice::from_ref(&plain), rounding);
        Tiers {
            plain,
            rounding,
            programs,
        }
    }

    /// Whether most points will be settled without the plain path.
    pub(crate) fn is_fast(&self) -> bool {
        self.programs.balls.is_some()
            || self.programs.doubles.is_some()
            || !self.plain.awaited.is_empty()
    }

    pub(crate) fn evaluator(&self) -> Evaluator {
        Evaluator {
            tiers: self.clone(),
            doubles: self.programs.doubles.as_ref().map(first::Machine::new),
            balls: self.programs.balls.as_ref().map(second::Rounder::new),
            cases: Cases::default(),
        }
    }

    /// Ticks for one batch in the first tier.
    fn batch_ticks(&self) -> u64 {
        (LANES * self.plain.program.steps.len()) as u64 * DOUBLE_STEP_TICKS
    }

    fn plainly(&self, inputs: &[&[Cell]], lane: usize) -> Cell {
        let point: Option<Vec<_>> = inputs.iter().map(|column| column[lane].exact()).collect();
        match point.map(|point| self.plain.certify(&point, &self.rounding)) {
            Some(Ok(rounded)) => Cell::Rounded(rounded),
            Some(Err(Failure::Outside(_))) => Cell::Outside,
            _ => Cell::Undecided,
        }
    }
}

impl Evaluator {
    /// Encloses the formula at up to `LANES` points. `inputs` has a column of `count` cells for each symbol.
    pub(crate) fn enclose(&mut self, inputs: &[&[Cell]], count: usize) -> Option<&first::Machine> {
        self.doubles.as_mut().map(|machine| {
            machine.run(inputs, count);
            &*machine
        })
    }

    /// Rounds the formula at up to `LANES` points.
    pub(crate) fn round(&mut self, inputs: &[&[Cell]], count: usize, results: &mut Vec<Cell>) {
        results.clear();
        if quota::charge(|| self.tiers.batch_ticks()).is_err() {
            return results.resize(count, Cell::Undecided);
        }
        if !self.tiers.plain.awaited.is_empty() {
            results.resize(count, Cell::Undecided);
            for lane in self.cases.round(&self.tiers, inputs, results) {
                results[lane] = self.tiers.plainly(inputs, lane);
            }
            return;
        }
        let rounding = self.tiers.rounding;
        if let Some(machine) = self
            .enclose(inputs, count)
            .filter(|_| rounding.bits() <= DOUBLE_BITS)
        {
            machine.settle(0, rounding, count, results);
        }
        results.resize(count, Cell::Undecided);
        for (lane, result) in results.iter_mut().enumerate() {
            if !matches!(result, Cell::Undecided) {
                continue;
            }
            if quota::charge(|| self.tiers.plain.program.ticks(rounding.bits())).is_err() {
                return;
            }
            *result = self
                .by_balls(inputs, lane)
                .unwrap_or_else(|| self.tiers.plainly(inputs, lane));
        }
    }

    /// Rounds the formula at some of the `lanes` of `inputs`, and puts each result in its place.
    fn round_some(&mut self, inputs: &[&[Cell]], lanes: &[usize], results: &mut [Cell]) {
        let gathered = |column: &&[Cell]| lanes.iter().map(|&lane| column[lane].clone()).collect();
        let (columns, mut found): (Vec<Vec<Cell>>, _) =
            (inputs.iter().map(gathered).collect(), Vec::new());
        let columns: Vec<&[Cell]> = columns.iter().map(Vec::as_slice).collect();
        self.round(&columns, lanes.len(), &mut found);
        for (&lane, cell) in lanes.iter().zip(found) {
            results[lane] = cell;
        }
    }

    /// The second tier at one of the points that were last enclosed.
    fn by_balls(&mut self, inputs: &[&[Cell]], lane: usize) -> Option<Cell> {
        let zone = |root: usize| self.doubles.as_ref()?.zone(root, lane);
        self.balls
            .as_mut()?
            .round(&|index| &inputs[index][lane], &zone)
    }
}

/// Rounds a formula that has no symbols in the second tier, which is the quicker for many digits.
pub(super) fn round_constant(plain: &Compiled, rounding: Rounding) -> Option<Rounded> {
    let mut evaluator = Tiers::new(plain.clone(), rounding).evaluator();
    evaluator.enclose(&[], 1);
    match evaluator.by_balls(&[], 0)? {
        Cell::Rounded(rounded) => Some(rounded),
        _ => None,
    }
}
