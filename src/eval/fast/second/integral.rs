//! An integral at one point, by a rule that is proved good for the points near it too.

use std::sync::Arc;

use rug::Assign;

use super::ball::Ball;
use super::machine::{Level, Machine};
use crate::eval::fast::boxes::{Bounds, Boxes};
use crate::eval::fast::double::two_to;
use crate::eval::fast::gauss::Plan;
use crate::eval::fast::kernel::Binder;
use crate::quota;

pub(super) struct Integrator {
    binder: Arc<Binder>,
    body: Machine,
    boxes: Boxes<Plan>,
}

impl Integrator {
    pub(super) fn new(binder: &Arc<Binder>, level: &Arc<Level>) -> Integrator {
        Integrator {
            binder: Arc::clone(binder),
            body: Machine::of(&binder.body, level),
            boxes: Boxes::new(),
        }
    }

    /// Sets `z` to the integral, from the registers before it.
    pub(super) fn integrate(&mut self, registers: &[Ball], z: &mut Ball) -> Option<()> {
        let (level, operands) = (Arc::clone(&self.body.level), &self.binder.operands);
        let wanted: Vec<Bounds> = operands
            .iter()
            .map(|&operand| registers[operand].bounds())
            .collect();
        let (plan, prec) = (
            level.gauss.plan(&self.binder, &mut self.boxes, &wanted)?,
            level.prec,
        );
        z.mid.assign(plan.panels.max(1));
        z.finish(|_| 0.0)?;
        if plan.panels == 0 {
            return Some(());
        }
        let runs = u64::from(plan.panels * plan.count);
        quota::charge(|| runs.saturating_mul(self.binder.program.ticks(prec))).ok()?;
        let nodes = level
            .rules
            .get(plan.count, prec, |x| Ball::enclosing(x, prec))?;
        let (captured, &[a, b]) = operands.split_last_chunk()?;
        for (input, &operand) in self.body.inputs.iter_mut().zip(captured) {
            input.copy(&registers[operand]);
        }
        let [mut length, mut start, mut sum, mut term, mut next] =
            [(); 5].map(|()| Ball::zero(prec));
        term.sub(&registers[b], &registers[a])?;
        length.div(&term, z)?;
        start.copy(&registers[a]);
        for _ in 0..plan.panels {
            for [node, weight] in nodes.iter() {
                term.mul(&length, node)?;
                self.body.variable().add(&start, &term)?;
                self.body.execute(0, &|_| None).ok()?;
                term.mul(self.body.output(0), weight)?;
                next.add(&sum, &term)?;
                std::mem::swap(&mut sum, &mut next);
            }
            next.add(&start, &length)?;
            std::mem::swap(&mut start, &mut next);
        }
        let error = plan.error * f64::from(plan.panels) * two_to((prec - level.gauss.0) as i32);
        sum.within(sum.spread() + error, sum.size)?;
        z.mul(&sum, &length)
    }
}
