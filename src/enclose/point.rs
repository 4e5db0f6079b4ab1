//! Runs at a rational point, where the steps that take rationals to rationals can be exact.

use rug::Rational;

use super::Run;
use super::program::{Program, Step};
use crate::limits::{Budget, OutOfWork, fraction_ticks};
use crate::number::exact::{self, bits};
use crate::number::function::Op;
use crate::number::interval::Interval;

impl Program {
    /// Adds to `known` the value of each step that is rational because its operands are.
    pub(crate) fn rational_steps(
        &self,
        point: &[Rational],
        known: &mut Vec<Option<Rational>>,
        budget: &Budget,
    ) {
        known.resize(self.steps.len(), None);
        for (slot, step) in self.steps.iter().enumerate() {
            let operand = |slot: &usize| {
                let value = known[*slot].as_ref();
                value.filter(|x| budget.spend(fraction_ticks(bits(x))).is_ok())
            };
            let value = match step {
                _ if known[slot].is_some() => continue,
                Step::Const(value) => Some(value.clone()),
                Step::Input(index) => Some(point[*index].clone()),
                Step::Unary(f, a) => operand(a).and_then(|a| exact::unary(*f, a)),
                Step::Powi(a, n) => operand(a).and_then(|a| exact::powi(a, *n)),
                Step::Binary(Op::Given, a, _) => operand(a).cloned(),
                Step::Binary(op, a, b) => operand(a)
                    .zip(operand(b))
                    .and_then(|(a, b)| exact::binary(*op, a, b)),
                Step::If(test, branches) => operand(test)
                    .and_then(|test| operand(&branches[usize::from(*test <= 0)]))
                    .cloned(),
                Step::Pi
                | Step::Mean(_)
                | Step::Integral(..)
                | Step::Root(..)
                | Step::Unknown(_) => None,
            };
            known[slot] = value.filter(|x| budget.spend(fraction_ticks(bits(x)) / 4).is_ok());
        }
    }

    /// Encloses every step at `point`. Those that are `known` are not computed.
    pub(crate) fn run_at(
        &self,
        point: &[Rational],
        known: &[Option<Rational>],
        prec: u32,
        budget: &Budget,
    ) -> Result<Run, OutOfWork> {
        let inputs: Vec<Interval> = point.iter().map(|x| Interval::of(x, prec)).collect();
        self.run(&inputs, known, prec, budget)
    }
}
