//! Runs a kernel on a batch of points.

use std::sync::Arc;

use super::double::Double;
use super::integral::Integrator;
use super::lanes::{Batch, LANES, Mask, Width, dispatched, has};
use super::root::{Solver, Zone};
use super::{elementary, settle, special};
use crate::eval::fast::cell::Cell;
use crate::eval::fast::gauss::Gauss;
use crate::eval::fast::kernel::{Code, Instruction, Kernel};
use crate::eval::fast::nodes::Rules;
use crate::number::rounding::Rounding;

/// Bits that an integral has past those of the result.
const SPARE_BITS: u32 = 14;

pub(in crate::eval::fast) struct Program {
    code: Arc<Code>,
    pub(super) constants: Vec<Double>,
    pub(super) gauss: Gauss,
    pub(super) rules: Rules<Double>,
}

impl Program {
    /// For results of so many `bits`.
    pub(in crate::eval::fast) fn new(kernel: &Kernel, bits: u32) -> Option<Program> {
        Some(Program {
            code: Arc::clone(&kernel.code),
            constants: kernel
                .constants(192)?
                .iter()
                .map(Double::enclosing)
                .collect(),
            gauss: Gauss(bits.max(53) + SPARE_BITS),
            rules: Rules::default(),
        })
    }
}

/// Some code with its registers.
pub(crate) struct Machine {
    pub(super) program: Arc<Program>,
    code: Arc<Code>,
    pub(super) inputs: Vec<Batch>,
    /// The register of each instruction.
    slots: Vec<usize>,
    registers: Vec<Batch>,
    solvers: Vec<Solver>,
    integrators: Vec<Integrator>,
    /// The branches that are being run: where each ends, and the lanes that were active before it.
    branches: Vec<(usize, Mask)>,
    /// The points that are certainly outside the domain, and those that a condition leaves in doubt.
    outside: Mask,
    doubtful: Mask,
    result: Batch,
    pub(in crate::eval::fast) width: Width,
}

impl Machine {
    pub(in crate::eval::fast) fn new(program: &Arc<Program>) -> Machine {
        Machine::of(&program.code, program)
    }

    pub(super) fn of(code: &Arc<Code>, program: &Arc<Program>) -> Machine {
        let ((slots, count), unknown) = (code.registers(), Batch::splat(Double::UNKNOWN));
        Machine {
            program: Arc::clone(program),
            code: Arc::clone(code),
            inputs: vec![unknown; code.inputs],
            slots,
            registers: vec![unknown; count],
            solvers: code
                .roots
                .iter()
                .map(|root| Solver::new(root, program))
                .collect(),
            integrators: code
                .integrals
                .iter()
                .map(|integral| Integrator::new(integral, program))
                .collect(),
            branches: Vec::new(),
            outside: 0,
            doubtful: 0,
            result: unknown,
            width: Width::available()[0],
        }
    }

    /// The result in a lane, or `None` if its point is certainly outside the domain.
    pub(crate) fn result(&self, lane: usize) -> Option<Double> {
        (!has(self.outside, lane)).then(|| self.result.get(lane))
    }

    /// Where one of the roots was found in a lane.
    pub(in crate::eval::fast) fn zone(&self, root: usize, lane: usize) -> Option<Zone> {
        self.solvers[root].zone(lane)
    }

    dispatched! {
        /// Runs the kernel on the first `count` cells of each column.
        pub(in crate::eval::fast) fn run(self: &mut Machine, inputs: &[&[Cell]], count: usize) = run_with
    }

    dispatched! {
        /// Computes the outputs up to the `last`, in the lanes that are `active`. The others mean nothing.
        pub(super) fn execute(self: &mut Machine, last: usize, active: Mask) = execute_with
    }

    dispatched! {
        /// Adds a cell for each point to `results`; it is undecided where this tier cannot round.
        pub(in crate::eval::fast) fn settle(self: &Machine, output: usize, rounding: Rounding, count: usize, results: &mut Vec<Cell>) = settle_with
    }

    #[inline(always)]
    pub(super) fn output(&self, index: usize) -> Batch {
        self.registers[self.slots[self.code.outputs[index].position]].only_in(!self.doubtful)
    }

    pub(super) fn output_in(&self, index: usize, lane: usize) -> Double {
        let register = &self.registers[self.slots[self.code.outputs[index].position]];
        register.get(lane).only_if(!has(self.doubtful, lane))
    }

    /// Sets the last input, which is the variable of a body.
    #[inline(always)]
    pub(super) fn set_variable(&mut self, x: &Batch) {
        self.inputs[self.code.inputs - 1] = *x;
    }

    #[inline(always)]
    fn settle_with<const FMA: bool>(
        &self,
        output: usize,
        rounding: Rounding,
        count: usize,
        results: &mut Vec<Cell>,
    ) {
        settle::round::<FMA>(&self.output(output), rounding, count, results);
        // Of several outputs, it is not known which are undefined.
        let outside = if self.code.outputs.len() == 1 {
            self.outside
        } else {
            0
        };
        for lane in (0..count).filter(|&lane| has(outside, lane)) {
            results[lane] = Cell::Outside;
        }
    }

    #[inline(always)]
    fn run_with<const FMA: bool>(&mut self, inputs: &[&[Cell]], count: usize) {
        for (input, column) in self.inputs.iter_mut().zip(inputs) {
            *input = load::<FMA>(&column[..count]);
        }
        self.execute(
            self.code.outputs.len() - 1,
            ((1u64 << count.min(LANES)) - 1) as Mask,
        );
        self.result = self.output(0);
    }

    #[inline(always)]
    fn execute_with<const FMA: bool>(&mut self, last: usize, mut active: Mask) {
        use Instruction::*;
        (self.outside, self.doubtful) = (0, 0);
        self.branches.clear();
        self.solvers.iter_mut().for_each(Solver::forget);
        let mut next = 0;
        while next < self.code.outputs[last].end {
            let (position, instruction) = (next, self.code.instructions[next]);
            next += 1;
            while let Some((_, before)) = self.branches.pop_if(|branch| branch.0 == position) {
                active = before;
            }
            let r = |operand: usize| &self.registers[self.slots[operand]];
            if let Sqrt(a) | Log(a) | Require(a) = instruction {
                self.outside |= active & r(a).mask(Double::is_negative);
            }
            let result = match instruction {
                Const(index) => Batch::splat(self.program.constants[index]),
                Input(index) => self.inputs[index],
                Add(a, b) => r(a).zip(r(b), Double::add),
                Sub(a, b) => r(a).zip(r(b), Double::sub),
                Mul(a, b) => r(a).zip(r(b), Double::mul::<FMA>),
                Div(a, b) => r(a).zip(r(b), Double::div::<FMA>),
                Neg(a) => r(a).map(Double::neg),
                Abs(a) => r(a).map(Double::abs),
                Sqrt(a) => r(a).map(Double::sqrt::<FMA>),
                IfPositive(a) => r(a).only_in(r(a).mask(Double::is_positive)),
                Require(a) => {
                    self.doubtful |= active & !r(a).mask(Double::is_positive);
                    continue;
                }
                Needs(a) => {
                    self.doubtful |= active & !r(a).mask(Double::is_known);
                    continue;
                }
                Log(a) => elementary::log::<FMA>(r(a)),
                Exp(a) => elementary::exp::<FMA>(r(a)),
                Sin(a) => {
                    let [sin, cos] = elementary::sin_cos::<FMA>(r(a));
                    // If the two share a register, it is the sine that is not used.
                    self.registers[self.slots[position]] = sin;
                    self.registers[self.slots[next]] = cos;
                    continue;
                }
                Cos(_) => continue,
                Atan2(a, b) => elementary::atan2::<FMA>(r(a), r(b)),
                Bessel { sign, order, x } => special::bessel::<FMA>(sign, order, r(x), active),
                Legendre { recurrence, .. } => *r(recurrence),
                Complete { second, m, root } => {
                    special::complete::<FMA>(second, r(m), r(root), active)
                }
                Borrowed(f, a, b) => special::borrowed::<FMA>(f, [r(a), r(b)], active),
                Branch {
                    test,
                    positive,
                    end,
                } => {
                    let chosen = match positive {
                        true => r(test).mask(Double::is_positive),
                        false => r(test).mask(Double::is_negative),
                    };
                    self.branches.push((end, active));
                    active &= chosen;
                    next = if active == 0 { end } else { next };
                    continue;
                }
                Select(test, a, b) => {
                    let (test, a, b) = (r(test), r(a), r(b));
                    Batch::from_fn(
                        #[inline(always)]
                        |lane| match test.get(lane) {
                            test if test.is_positive() => a.get(lane),
                            test => b.get(lane).only_if(test.is_negative()),
                        },
                    )
                }
                Root(index) => self.solvers[index].solve(&r, active, self.width),
                Integral(index) => self.integrators[index].integrate(&r, active, self.width),
            };
            self.registers[self.slots[position]] = result;
        }
    }
}

#[inline(always)]
fn load<const FMA: bool>(cells: &[Cell]) -> Batch {
    let [mut digits, mut powers] = [Batch::splat(Double::exact(1.0)); 2];
    let tens = &*settle::TENS;
    for (lane, cell) in cells.iter().enumerate() {
        let value = match cell {
            Cell::Short(n, exponent) => {
                powers.set(lane, tens.get(*exponent));
                Double::integer(*n)
            }
            _ => cell.ball(),
        };
        digits.set(lane, value);
    }
    digits.zip(&powers, Double::mul::<FMA>)
}
