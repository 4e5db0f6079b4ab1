//! Runs a kernel at one point.

use std::cmp::Ordering;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ball::Ball;
use super::functions::Functions;
use super::integral::Integrator;
use super::root::Refiner;
use super::tables::Tables;
use super::{elliptic, special};
use crate::eval::fast::first::Zone;
use crate::eval::fast::gauss::Gauss;
use crate::eval::fast::kernel::{Code, Instruction, Kernel};
use crate::eval::fast::legendre;
use crate::eval::fast::nodes::Rules;
use crate::number::rounding::Rounding;

/// Bits past those of the result.
const GUARD: u32 = 24;
/// The least precision.
const LEAST: u32 = 191;
/// The most bits that the registers of one thread may take.
const MEMORY: u64 = 1 << 32;
/// From this precision on, a product with a short fraction, or a quotient by one, is taken as such.
const LONG: u32 = 2000;

/// Where the first tier found each root at this point.
pub(in crate::eval::fast) type Zones<'a> = &'a dyn Fn(usize) -> Option<Zone>;

/// What is shared by all work at one precision.
pub(super) struct Level {
    pub(super) prec: u32,
    constants: Vec<Ball>,
    fractions: Vec<Option<(i64, u64)>>,
    tables: Tables,
    pub(super) gauss: Gauss,
    pub(super) rules: Rules<Ball>,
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
        let bodies = code.binders().map(|binder| &binder.body);
        // A root inside an integral would need a zone from the first tier at each node.
        bodies
            .clone()
            .all(|body| body.binders().next().is_none())
            .then_some(())?;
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
                rules: Rules::default(),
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
    needed: Vec<bool>,
    /// By their degree and order.
    polynomials: FxHashMap<(u32, u32), legendre::Legendre>,
    functions: Functions,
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
            needed: code.needed(),
            polynomials: FxHashMap::default(),
            functions: Functions::default(),
            refiners: Vec::new(),
            integrators: Vec::new(),
        }
    }

    pub(super) fn outputs(&self) -> usize {
        self.code.outputs.len()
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
                Sub(..) | Mul(..) if !self.needed[position] => {}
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
            Div(a, b) => match fraction(b) {
                Some(short) => z.shrink(&r[a], &r[b], short)?,
                None => z.div(&r[a], &r[b])?,
            },
            Sqrt(a) => z.sqrt(&r[a])?,
            Exp(a) => self.functions.exp(tables, &r[a], z)?,
            Sin(a) => {
                let both = [(z, position), (later.first_mut()?, position + 1)];
                let used = both.map(|(z, position)| self.needed[position].then_some(z));
                self.functions.sin_cos(tables, &r[a], used)?;
            }
            Log(a) => self.functions.log(tables, &r[a], z)?,
            Atan2(y, x) => self.functions.atan2(tables, &r[y], &r[x], z)?,
            Bessel { sign, order, x } => {
                special::bessel(&mut self.functions.forward.series, sign, order, &r[x], z)?
            }
            Legendre {
                degree, order, x, ..
            } => {
                let f = self.polynomials.entry((degree, order));
                let f = f.or_insert_with(|| legendre::Legendre::new(degree, order));
                special::legendre(&mut self.functions.forward.series, f, &r[x], z)?
            }
            Complete { second, m, root } => elliptic::complete(second, &r[m], &r[root], z)?,
            Borrowed(f, a, b) => {
                elliptic::incomplete(&mut self.functions, tables, f, [&r[a], &r[b]], z)
                    .or_else(|| special::borrowed(f, [&r[a], &r[b]], z))?
            }
            Root(index) => self.refiners[index].refine(zones(index)?, r, z)?,
            Integral(index) => self.integrators[index].integrate(r, z)?,
        }
        Some(())
    }
}
