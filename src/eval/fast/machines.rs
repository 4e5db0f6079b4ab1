//! One kernel in the two fast tiers.

use std::sync::Arc;

use super::cell::Cell;
use super::{builder, first, second};
use crate::eval::compiled::Compiled;
use crate::number::rounding::Rounding;

/// The most bits that the first tier is asked for; it carries about 100.
pub(super) const DOUBLE_BITS: u32 = 90;

/// Some formulas, compiled for each tier. They are shared between threads.
pub(super) struct Programs {
    rounding: Rounding,
    /// For more digits than it can settle, the first tier only finds the roots for the second.
    doubles: Option<Arc<first::Program>>,
    balls: Option<Arc<second::Program>>,
}

/// One thread's registers.
pub(super) struct Machines {
    rounding: Rounding,
    pub(super) doubles: Option<first::Machine>,
    pub(super) balls: Option<second::Rounder>,
}

impl Programs {
    pub(super) fn new(formulas: &[Arc<Compiled>], rounding: Rounding) -> Programs {
        let kernel = builder::kernel(formulas);
        let doubles = kernel
            .as_ref()
            .filter(|kernel| rounding.bits() <= DOUBLE_BITS || !kernel.code.roots.is_empty())
            .and_then(|kernel| first::Program::new(kernel, rounding.bits().min(DOUBLE_BITS)));
        let balls = kernel.and_then(|kernel| second::Program::new(&kernel, rounding));
        Programs {
            rounding,
            doubles: doubles.map(Arc::new),
            balls: balls.map(Arc::new),
        }
    }

    /// Whether there is a tier that can round.
    pub(super) fn can_round(&self) -> bool {
        self.balls.is_some() || (self.doubles.is_some() && self.rounding.bits() <= DOUBLE_BITS)
    }

    pub(super) fn machines(&self) -> Machines {
        Machines {
            rounding: self.rounding,
            doubles: self.doubles.as_ref().map(first::Machine::new),
            balls: self.balls.as_ref().map(second::Rounder::new),
        }
    }
}

impl Machines {
    /// Runs the first tier at up to `LANES` points. `inputs` has a column of `count` cells for each symbol.
    pub(super) fn enclose(&mut self, inputs: &[&[Cell]], count: usize) -> Option<&first::Machine> {
        let machine = self.doubles.as_mut()?;
        machine.run(inputs, count);
        Some(machine)
    }

    /// Rounds each output in the first tier. A cell is undecided where that cannot tell.
    pub(super) fn round(&mut self, inputs: &[&[Cell]], count: usize, outputs: &mut [Vec<Cell>]) {
        let rounding = self.rounding;
        let machine = self.enclose(inputs, count);
        for (output, results) in outputs.iter_mut().enumerate() {
            results.clear();
            if let Some(machine) = machine.filter(|_| rounding.bits() <= DOUBLE_BITS) {
                machine.settle(output, rounding, count, results);
            }
            results.resize(count, Cell::Undecided);
        }
    }

    /// Rounds the outputs that are undecided in the second tier, at one of the points that the first was last run at.
    pub(super) fn refine(&mut self, inputs: &[&[Cell]], lane: usize, outputs: &mut [Vec<Cell>]) {
        let Some(balls) = &mut self.balls else { return };
        let zone = |root: usize| self.doubles.as_ref()?.zone(root, lane);
        let is_inside = balls
            .run(&|index| &inputs[index][lane], &zone)
            .map(|result| result.is_some());
        match (is_inside, outputs) {
            (Some(true), outputs) => {
                for (output, results) in outputs.iter_mut().enumerate() {
                    if results[lane] == Cell::Undecided {
                        results[lane] = balls.rounded(output).unwrap_or(Cell::Undecided);
                    }
                }
            }
            // Of several outputs, it is not known which are undefined.
            (Some(false), [results]) => results[lane] = Cell::Outside,
            _ => {}
        }
    }
}
