//! Rounds a formula at many points, in tiers: double-double balls, then MPFR balls, then the plain
//! path. A tier answers only when its enclosure settles the rounding, so all give the same answer.

mod ball;
pub(crate) mod cell;
pub(crate) mod double;
mod elementary;
mod inverse;
mod kernel;
mod lanes;
mod settle;
mod splitting;

#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::certify::Failure;
use super::compiled::Compiled;
use crate::number::rounding::Rounding;
use crate::quota;
use ball::{BallMachine, BallProgram};
use cell::Cell;
use double::Double;
use kernel::Kernel;
pub(crate) use lanes::LANES;
use lanes::Machine;

/// The most bits that the first tier is asked for; it carries about 100.
const DOUBLE_BITS: u32 = 90;
/// Ticks for one step of a formula at one point in the first tier.
const DOUBLE_STEP_TICKS: u64 = 30;

/// A formula, compiled for each tier. It is shared between threads.
#[derive(Clone)]
pub(crate) struct Tiers {
    pub(crate) plain: Arc<Compiled>,
    rounding: Rounding,
    doubles: Option<Arc<(Kernel, Vec<Double>)>>,
    balls: Option<Arc<BallProgram>>,
}

/// One thread's registers.
pub(crate) struct Evaluator {
    pub(crate) tiers: Tiers,
    doubles: Option<Machine>,
    balls: Option<BallMachine>,
}

impl Tiers {
    pub(crate) fn new(plain: Compiled, rounding: Rounding) -> Tiers {
        let kernel = Kernel::new(&plain);
        let doubles = kernel
            .clone()
            .filter(|_| rounding.bits() <= DOUBLE_BITS)
            .and_then(|kernel| {
                let constants = kernel
                    .constants(192)?
                    .iter()
                    .map(Double::enclosing)
                    .collect();
                Some(Arc::new((kernel, constants)))
            });
        let balls = kernel
            .and_then(|kernel| BallProgram::new(kernel, rounding))
            .map(Arc::new);
        Tiers {
            plain: Arc::new(plain),
            rounding,
            doubles,
            balls,
        }
    }

    /// Whether most points will be settled without the plain path.
    pub(crate) fn is_fast(&self) -> bool {
        self.balls.is_some() || self.doubles.is_some()
    }

    pub(crate) fn evaluator(&self) -> Evaluator {
        let doubles = self.doubles.clone().map(Machine::new);
        Evaluator {
            tiers: self.clone(),
            doubles,
            balls: self.balls.clone().map(BallMachine::new),
        }
    }
}

impl Evaluator {
    /// Encloses the formula at up to `LANES` points. `inputs` has a column of `count` cells for each symbol.
    pub(crate) fn enclose(&mut self, inputs: &[&[Cell]], count: usize) -> Option<&Machine> {
        self.doubles.as_mut().map(|machine| {
            machine.run(inputs, count);
            &*machine
        })
    }

    /// Rounds the formula at up to `LANES` points.
    pub(crate) fn round(&mut self, inputs: &[&[Cell]], count: usize, results: &mut Vec<Cell>) {
        results.clear();
        let steps = self.tiers.plain.program.steps.len();
        if quota::charge(|| (LANES * steps) as u64 * DOUBLE_STEP_TICKS).is_err() {
            return results.resize(count, Cell::Undecided);
        }
        self.enclose(inputs, count);
        if let Some(machine) = &self.doubles {
            machine.settle(self.tiers.rounding, count, results);
        }
        results.resize(count, Cell::Undecided);
        for (lane, result) in results
            .iter_mut()
            .enumerate()
            .filter(|result| matches!(result.1, Cell::Undecided))
        {
            if quota::charge(|| self.tiers.plain.program.ticks(self.tiers.rounding.bits())).is_err()
            {
                return;
            }
            let input = |index: usize| &inputs[index][lane];
            *result = self
                .balls
                .as_mut()
                .and_then(|balls| balls.round(&input))
                .unwrap_or_else(|| {
                    let point: Option<Vec<_>> = (0..inputs.len())
                        .map(|index| input(index).exact())
                        .collect();
                    match point.map(|point| self.tiers.plain.certify(&point, &self.tiers.rounding))
                    {
                        Some(Ok(rounded)) => Cell::Rounded(rounded),
                        Some(Err(Failure::Outside(_))) => Cell::Outside,
                        _ => Cell::Undecided,
                    }
                });
        }
    }
}

/// Rounds a formula that has no symbols in the second tier, which is the quicker for many digits.
pub(super) fn round_constant(
    plain: &Compiled,
    rounding: Rounding,
) -> Option<crate::number::rounding::Rounded> {
    let program = BallProgram::new(Kernel::new(plain)?, rounding)?;
    match BallMachine::new(Arc::new(program)).round(&|_| &Cell::Undecided)? {
        Cell::Rounded(rounded) => Some(rounded),
        _ => None,
    }
}
