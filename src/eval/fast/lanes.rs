//! Runs a kernel on a batch of points at once, in loops that the compiler turns into vector
//! instructions. The widest instructions that the processor has are chosen at run time.

use std::sync::Arc;

use super::cell::Cell;
use super::double::Double;
use super::elementary;
use super::kernel::{Instruction, Kernel};
use super::settle;
use crate::number::rounding::Rounding;

/// Points in a batch.
pub(crate) const LANES: usize = 32;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Batch {
    hi: [f64; LANES],
    lo: [f64; LANES],
    rad: [f64; LANES],
}

impl Batch {
    #[inline(always)]
    pub(super) fn splat(x: Double) -> Batch {
        Batch {
            hi: [x.hi; LANES],
            lo: [x.lo; LANES],
            rad: [x.rad; LANES],
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, lane: usize) -> Double {
        Double {
            hi: self.hi[lane],
            lo: self.lo[lane],
            rad: self.rad[lane],
        }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, lane: usize, x: Double) {
        (self.hi[lane], self.lo[lane], self.rad[lane]) = (x.hi, x.lo, x.rad);
    }

    #[inline(always)]
    pub(super) fn from_fn(f: impl Fn(usize) -> Double) -> Batch {
        let mut batch = Batch::splat(Double {
            hi: 0.0,
            lo: 0.0,
            rad: 0.0,
        });
        for lane in 0..LANES {
            batch.set(lane, f(lane));
        }
        batch
    }

    #[inline(always)]
    pub(super) fn map(&self, f: impl Fn(Double) -> Double) -> Batch {
        Batch::from_fn(
            #[inline(always)]
            |lane| f(self.get(lane)),
        )
    }

    #[inline(always)]
    pub(super) fn zip(&self, other: &Batch, f: impl Fn(Double, Double) -> Double) -> Batch {
        Batch::from_fn(
            #[inline(always)]
            |lane| f(self.get(lane), other.get(lane)),
        )
    }
}

/// The instruction sets that the loops are compiled for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Width {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Width {
    /// Those that this processor has, widest first.
    pub(super) fn available() -> Vec<Width> {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            let wide = is_x86_feature_detected!("avx512f")
                && is_x86_feature_detected!("avx512dq")
                && is_x86_feature_detected!("avx512vl");
            return [Width::Avx512, Width::Avx2, Width::Portable][usize::from(!wide)..].to_vec();
        }
        vec![Width::Portable]
    }
}

/// Defines a method that runs `$generic` compiled for the machine's `width`.
macro_rules! dispatched {
    ($(#[$doc:meta])* $vis:vis fn $name:ident(self: $own:ty $(, $arg:ident: $type:ty)*) = $generic:ident) => {
        $(#[$doc])*
        $vis fn $name(self: $own $(, $arg: $type)*) {
            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2,fma")]
            fn avx2(machine: $own $(, $arg: $type)*) {
                machine.$generic::<true>($($arg),*);
            }
            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2,fma,avx512f,avx512dq,avx512vl")]
            fn avx512(machine: $own $(, $arg: $type)*) {
                machine.$generic::<true>($($arg),*);
            }
            match self.width {
                Width::Portable => self.$generic::<{ cfg!(target_arch = "aarch64") }>($($arg),*),
                // SAFETY: a width comes from `Width::available`, which found its features.
                #[cfg(target_arch = "x86_64")]
                Width::Avx2 => unsafe { avx2(self $(, $arg)*) },
                // SAFETY: as above.
                #[cfg(target_arch = "x86_64")]
                Width::Avx512 => unsafe { avx512(self $(, $arg)*) },
            }
        }
    };
}

/// A kernel with a register for each instruction.
pub(crate) struct Machine {
    program: Arc<(Kernel, Vec<Double>)>,
    registers: Vec<Batch>,
    result: Batch,
    outside: [bool; LANES],
    pub(super) width: Width,
}

impl Machine {
    pub(super) fn new(program: Arc<(Kernel, Vec<Double>)>) -> Machine {
        let register = |instruction: &Instruction| match instruction {
            Instruction::Const(index) => Batch::splat(program.1[*index]),
            _ => Batch::splat(Double::UNKNOWN),
        };
        Machine {
            registers: program.0.instructions.iter().map(register).collect(),
            program,
            result: Batch::splat(Double::UNKNOWN),
            outside: [false; LANES],
            width: Width::available()[0],
        }
    }

    /// The result in a lane, or `None` if its point is certainly outside the domain.
    pub(crate) fn result(&self, lane: usize) -> Option<Double> {
        (!self.outside[lane]).then(|| self.result.get(lane))
    }

    dispatched! {
        /// Runs the kernel on the first `count` cells of each column.
        pub(super) fn run(self: &mut Machine, inputs: &[&[Cell]], count: usize) = run_with
    }

    dispatched! {
        /// Adds a cell for each point to `results`; it is undecided where this tier cannot round.
        pub(super) fn settle(self: &Machine, rounding: Rounding, count: usize, results: &mut Vec<Cell>) = settle_with
    }

    #[inline(always)]
    fn settle_with<const FMA: bool>(
        &self,
        rounding: Rounding,
        count: usize,
        results: &mut Vec<Cell>,
    ) {
        settle::round::<FMA>(&self.result, rounding, count, results);
        results
            .iter_mut()
            .zip(self.outside)
            .filter(|result| result.1)
            .for_each(|result| *result.0 = Cell::Outside);
    }

    #[inline(always)]
    fn run_with<const FMA: bool>(&mut self, inputs: &[&[Cell]], count: usize) {
        use Instruction::*;
        self.outside = [false; LANES];
        for (position, &instruction) in self.program.0.instructions.iter().enumerate() {
            let (r, [target, ..]) = self.registers.split_at_mut(position) else {
                return;
            };
            if let Sqrt(a) | Log(a) | Require(a) = instruction {
                for lane in 0..LANES {
                    self.outside[lane] |= r[a].get(lane).neg().is_positive();
                }
            }
            match instruction {
                Const(_) => {}
                Input(index) => *target = load::<FMA>(&inputs[index][..count]),
                Add(a, b) => *target = r[a].zip(&r[b], Double::add),
                Sub(a, b) => *target = r[a].zip(&r[b], Double::sub),
                Mul(a, b) => *target = r[a].zip(&r[b], Double::mul::<FMA>),
                Div(a, b) => *target = r[a].zip(&r[b], Double::div::<FMA>),
                Neg(a) => *target = r[a].map(Double::neg),
                Abs(a) => *target = r[a].map(Double::abs),
                Sqrt(a) => *target = r[a].map(Double::sqrt::<FMA>),
                Require(a) | IfPositive(a) => {
                    *target = r[a].map(
                        #[inline(always)]
                        |a| a.only_if(a.is_positive()),
                    )
                }
                Log(a) => *target = elementary::log::<FMA>(&r[a]),
                Exp(a) => *target = elementary::exp::<FMA>(&r[a]),
                Sin(a) | Cos(a) => {
                    *target = elementary::sin::<FMA>(&r[a], usize::from(instruction == Cos(a)))
                }
                Atan2(a, b) => *target = elementary::atan2::<FMA>(&r[a], &r[b]),
            }
        }
        let Kernel {
            output,
            ref conditions,
            ..
        } = self.program.0;
        self.result = self.registers[output];
        for &condition in conditions {
            self.result = self.result.zip(
                &self.registers[condition],
                #[inline(always)]
                |result, test| result.only_if(test.rad < f64::INFINITY),
            );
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
