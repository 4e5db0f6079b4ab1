//! Runs a kernel at one point.

use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use rug::Rational;

use super::ball::Ball;
use super::forward::Forward;
use super::integral::Integrator;
use super::inverse::Inverses;
use super::root::Refiner;
use super::special;
use super::tables::Tables;
use crate::eval::fast::first::Zone;
use crate::eval::fast::gauss::Gauss;
use crate::eval::fast::kernel::{Code, Instruction, Kernel};
use crate::number::rounding::Rounding;

/// Bits past those of the result.
const GUARD: u32 = 24;
/// The least precision.
const LEAST: u32 = 191;
/// The most bits that the registers of one thread may take.
const MEMORY: u64 = 1 << 32;
/// From this precision on, a product with a short fraction is taken as such.
const LONG: u32 = 2000;

/// Where the first tier found each root at this point.
pub(in crate::eval::fast) type Zones<'a> = &'a dyn Fn(usize) -> Option<Zone>;

/// What is shared by all work at one precision.
pub(super) struct Level {
    pub(super) prec: u32,
    constants: Vec<Ball>,
    fractions: Vec<Option<Rational>>,
    tables: Tables,
    pub(super) gauss: Gauss,
    pub(super) nodes: OnceLock<Option<Vec<[Ball; 2]>>>,
}

pub(in crate::eval::fast) struct Program {
    code: Arc<Code>,
    pub(super) rounding: Rounding,
    /// The working precision. If there is a root, it is followed by those from which Newton's method climbs to it.
    pub(super) levels: Vec<Arc<Level>>,
}

/// The next precision from `bits` on. MPFR is quickest just below a whole number of words.
fn precision(bits: u32) -> u32 {
    (bits + 1).next_multiple_of(64).max(LEAST + 1) - 1
}

impl Program {
    pub(in crate::eval::fast) fn new(kernel: &Kernel, rounding: Rounding) -> Option<Program> {
        let whole_part = if matches!(rounding, Rounding::Decimals(_)) {
            24
        } else {
            0
        };
        let bits = rounding.bits() + whole_part + GUARD;
        let (code, mut precisions) = (&kernel.code, vec![precision(bits)]);
        let bodies = code
            .roots
            .iter()
            .chain(&code.integrals)
            .map(|binder| &binder.body);
        let length: usize = bodies
            .chain([code])
            .map(|code| code.instructions.len())
            .sum();
        (length as u64 * u64::from(precisions[0]) < MEMORY).then_some(())?;
        while let Some(&prec) = precisions
            .last()
            .filter(|&&prec| prec > LEAST && !code.roots.is_empty())
        {
            precisions.push(precision(prec / 2 + 32));
        }
        let constants = kernel.constants(precisions[0] + 64)?;
        let level = |prec: u32| {
            Some(Arc::new(Level {
                prec,
                constants: constants
                    .iter()
                    .map(|x| Ball::enclosing(x, prec))
                    .collect::<Option<_>>()?,
                fractions: if prec > LONG {
                    kernel.fractions()
                } else {
                    Vec::new()
                },
                tables: Tables::new(prec),
                gauss: Gauss(bits.max(prec - 80)),
                nodes: OnceLock::new(),
            }))
        };
        Some(Program {
            code: Arc::clone(code),
            rounding,
            levels: precisions.into_iter().map(level).collect::<Option<_>>()?,
        })
    }
}

/// Why there is no result.
pub(super) enum Stop {
    /// The point is certainly outside the domain.
    Outside,
    Unknown,
}

/// Some code with a register for each instruction.
pub(super) struct Machine {
    code: Arc<Code>,
    pub(super) level: Arc<Level>,
    pub(super) inputs: Vec<Ball>,
    registers: Vec<Ball>,
    last_uses: Vec<usize>,
    forward: Forward,
    inverses: Inverses,
    refiners: Vec<Refiner>,
    integrators: Vec<Integrator>,
}

impl Machine {
    pub(super) fn new(program: &Program) -> Machine {
        let (code, level) = (&program.code, &program.levels[0]);
        Machine {
            refiners: code
                .roots
                .iter()
                .map(|root| Refiner::new(root, &program.levels))
                .collect(),
            integrators: code
                .integrals
                .iter()
                .map(|integral| Integrator::new(integral, level))
                .collect(),
            ..Machine::of(code, level)
        }
    }

    /// For code with no root or integral in it.
    pub(super) fn of(code: &Arc<Code>, level: &Arc<Level>) -> Machine {
        let register = |instruction: &Instruction| match instruction {
            Instruction::Const(index) => level.constants[*index].clone(),
            _ => Ball::zero(level.prec),
        };
        Machine {
            code: Arc::clone(code),
            level: Arc::clone(level),
            inputs: vec![Ball::zero(level.prec); code.inputs],
            registers: code.instructions.iter().map(register).collect(),
            last_uses: code.last_uses(),
            forward: Forward::default(),
            inverses: Inverses::default(),
            refiners: Vec::new(),
            integrators: Vec::new(),
        }
    }

    pub(super) fn output(&self, index: usize) -> &Ball {
        &self.registers[self.code.outputs[index].position]
    }

    /// The last input, which is the variable of a body.
    pub(super) fn variable(&mut self) -> &mut Ball {
        &mut self.inputs[self.code.inputs - 1]
    }

    /// Computes the outputs up to the `last`.
    pub(super) fn execute(&mut self, last: usize, zones: Zones<'_>) -> Result<(), Stop> {
        use Instruction::*;
        let mut position = 0;
        while position < self.code.outputs[last].end {
            let sign = |a: usize| self.registers[a].sign();
            match self.code.instructions[position] {
                Const(_) | Needs(_) | Cos(_) => {}
                Sqrt(a) | Log(a) | Require(a) if sign(a) == Some(Ordering::Less) => {
                    return Err(Stop::Outside);
                }
                Log(a) | Require(a) | IfPositive(a) if sign(a) != Some(Ordering::Greater) => {
                    return Err(Stop::Unknown);
                }
                Require(_) => {}
                Branch {
                    test,
                    positive,
                    end,
                } => {
                    if sign(test).ok_or(Stop::Unknown)?.is_gt() != positive {
                        position = end - 1;
                    }
                }
                instruction => self
                    .compute(position, instruction, zones)
                    .ok_or(Stop::Unknown)?,
            }
            position += 1;
        }
        Ok(())
    }

    #[inline(always)]
    fn compute(
        &mut self,
        position: usize,
        instruction: Instruction,
        zones: Zones<'_>,
    ) -> Option<()> {
        use Instruction::*;
        let (r, [z, later @ ..]) = self.registers.split_at_mut(position) else {
            return None;
        };
        let Level {
            tables, fractions, ..
        } = &*self.level;
        let fraction = |a: usize| match self.code.instructions[a] {
            Const(index) => fractions.get(index)?.as_ref(),
            _ => None,
        };
        match instruction {
            Const(_) | Needs(_) | Cos(_) | Require(_) | Branch { .. } => {}
            Input(index) => z.copy(&self.inputs[index]),
            IfPositive(a) | Neg(a) | Abs(a) => {
                z.copy(&r[a]);
                if instruction == Neg(a) || (instruction == Abs(a) && z.mid.is_sign_negative()) {
                    z.negate();
                }
            }
            Select(test, a, b) => z.copy(&r[if r[test].sign()?.is_gt() { a } else { b }]),
            Add(a, b) => z.add(&r[a], &r[b])?,
            Sub(a, b) => z.sub(&r[a], &r[b])?,
            Mul(a, b) => match (fraction(a), fraction(b)) {
                (Some(short), _) => z.scale(&r[b], &r[a], short)?,
                (_, Some(short)) => z.scale(&r[a], &r[b], short)?,
                _ => z.mul(&r[a], &r[b])?,
            },
            Div(a, b) => z.div(&r[a], &r[b])?,
            Sqrt(a) => z.sqrt(&r[a])?,
            // Each of these methods adds 1 to the relative error.
            // The absolute error of an exponent is the relative error of the result.
            Exp(a) => {
                self.forward.exp(tables, &r[a].mid, &mut z.mid);
                z.finish(|_| r[a].spread() + 1.0)?;
            }
            // The slope is at most 1.
            Sin(a) => {
                let mut both = [(z, position), (later.first_mut()?, position + 1)]
                    .map(|(z, position)| (self.last_uses[position] != position).then_some(z));
                let mids = both.each_mut().map(|z| z.as_mut().map(|z| &mut z.mid));
                (r[a].spread() < 1e30).then_some(())?;
                self.forward.sin_cos(tables, &r[a].mid, mids);
                for z in both.into_iter().flatten() {
                    z.within(r[a].spread(), 1.0)?;
                    z.error += 1.0;
                }
            }
            // The relative error of the argument is the absolute error of the result.
            Log(a) => {
                self.inverses.log(tables, &r[a].mid, &mut z.mid);
                z.within(r[a].error, 1.0)?;
                z.error += 1.0;
            }
            // An angle t moves by |sin t cos t| <= |t| times the relative error of y/x.
            Atan2(y, x) => {
                self.inverses
                    .atan2(tables, &r[y].firm()?.mid, &r[x].firm()?.mid, &mut z.mid);
                z.finish(|_| r[y].error + r[x].error + 1.0)?;
            }
            Bessel { sign, order, x } => {
                special::bessel(&mut self.forward.series, sign, order, &r[x], z)?
            }
            Complete { second, m, root } => special::complete(second, &r[m], &r[root], z)?,
            Borrowed(f, a, b) => special::borrowed(f, [&r[a], &r[b]], z)?,
            Root(index) => self.refiners[index].refine(zones(index)?, r, z)?,
            Integral(index) => self.integrators[index].integrate(r, z)?,
        }
        Some(())
    }
}
