//! Integrals at a batch of points, by one rule that is proved good for all of them.

use std::sync::Arc;

use super::double::{Double, two_to};
use super::lanes::{Batch, LANES, Mask, Width, dispatched};
use super::machine::{Machine, Program};
use crate::eval::fast::DOUBLE_STEP_TICKS;
use crate::eval::fast::boxes::{Bounds, Boxes};
use crate::eval::fast::gauss::Plan;
use crate::eval::fast::kernel::Binder;
use crate::quota;

pub(super) struct Integrator {
    binder: Arc<Binder>,
    body: Machine,
    boxes: Boxes<Plan>,
    width: Width,
}

impl Integrator {
    pub(super) fn new(binder: &Arc<Binder>, program: &Arc<Program>) -> Integrator {
        let body = Machine::of(&binder.body, program);
        Integrator {
            binder: Arc::clone(binder),
            width: body.width,
            body,
            boxes: Boxes::new(),
        }
    }

    /// The integral, from the values of the instructions before it.
    pub(super) fn integrate<'a>(
        &mut self,
        value: &dyn Fn(usize) -> &'a Batch,
        mut active: Mask,
        width: Width,
    ) -> Batch {
        let operands: Vec<&Batch> = self
            .binder
            .operands
            .iter()
            .map(|&operand| value(operand))
            .collect();
        for operand in &operands {
            active &= operand.mask(Double::is_known);
        }
        let wanted: Vec<Bounds> = operands
            .iter()
            .map(|operand| operand.hull(active))
            .collect();
        let (program, mut result) = (
            Arc::clone(&self.body.program),
            Batch::splat(Double::UNKNOWN),
        );
        let Some(plan) = program.gauss.plan(&self.binder, &mut self.boxes, &wanted) else {
            return result;
        };
        if plan.panels == 0 {
            return Batch::splat(Double::exact(1.0)).only_in(active);
        }
        let nodes = program
            .rules
            .get(plan.count, 128, |x| Some(Double::enclosing(x)));
        let runs = (LANES * self.binder.body.instructions.len()) as u64
            * u64::from(plan.panels * plan.count);
        if let Some((nodes, (captured, ends))) = nodes.zip(operands.split_last_chunk())
            && quota::charge(|| runs * DOUBLE_STEP_TICKS).is_ok()
        {
            for (input, &&value) in self.body.inputs.iter_mut().zip(captured) {
                *input = value;
            }
            (self.width, self.body.width) = (width, width);
            self.sum(&nodes, plan, *ends, active, &mut result);
        }
        result
    }

    dispatched! {
        fn sum(self: &mut Integrator, nodes: &[[Double; 2]], plan: Plan, ends: [&Batch; 2], active: Mask, result: &mut Batch) = sum_with
    }

    #[inline(always)]
    fn sum_with<const FMA: bool>(
        &mut self,
        nodes: &[[Double; 2]],
        plan: Plan,
        [a, b]: [&Batch; 2],
        active: Mask,
        result: &mut Batch,
    ) {
        let (mul, panels) = (Double::mul::<FMA>, Double::exact(plan.panels.into()));
        let length = b
            .zip(a, Double::sub)
            .zip(&Batch::splat(panels), Double::div::<FMA>);
        // It starts as the error of the rule, over all the panels.
        let error = plan.error * panels.hi * two_to(-(self.body.program.gauss.0 as i32));
        let mut sum = Batch::splat(Double::exact(0.0).widened(error));
        for panel in 0..plan.panels {
            for &[node, weight] in nodes {
                let share = Batch::splat(node.add(Double::exact(panel.into())));
                self.body
                    .set_variable(&a.zip(&length.zip(&share, mul), Double::add));
                self.body.execute(0, active);
                sum = sum.zip(
                    &self.body.output(0).zip(&Batch::splat(weight), mul),
                    Double::add,
                );
                if active & sum.mask(Double::is_known) == 0 {
                    return;
                }
            }
        }
        *result = sum.zip(&length, mul).only_in(active);
    }
}
