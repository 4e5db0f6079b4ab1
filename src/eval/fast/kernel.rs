//! A formula as a flat list of the few instructions that the fast tiers implement, with shared
//! subexpressions and hoisted constants. Where every instruction is strictly inside its domain, the
//! formula is defined and equals the result.

use rug::Rational;
use rustc_hash::FxHashMap;

use crate::enclose::Status;
use crate::enclose::program::{Program, Step};
use crate::eval::formula::Compiled;
use crate::graph::{Graph, Id, Node};
use crate::limits::{Budget, deeper};
use crate::number::function::{Func, Op};
use crate::number::interval::Interval;

/// Longer formulas take the plain path, so that the registers stay small.
const LONGEST: usize = 10_000;

/// Operands are positions of earlier instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Instruction {
    Const(usize),
    Input(usize),
    Add(usize, usize),
    Sub(usize, usize),
    Mul(usize, usize),
    Div(usize, usize),
    Neg(usize),
    Abs(usize),
    /// A negative operand puts the point outside the domain; so too for `Log` and `Require`.
    Sqrt(usize),
    Log(usize),
    /// The operand must be positive. There is no result.
    Require(usize),
    /// The operand if it is positive; otherwise this tier cannot tell.
    IfPositive(usize),
    Exp(usize),
    Sin(usize),
    Cos(usize),
    Atan2(usize, usize),
}

#[derive(Clone, Debug)]
pub(super) struct Kernel {
    pub(super) instructions: Vec<Instruction>,
    pub(super) output: usize,
    /// Instructions that must succeed although the output does not use them.
    pub(super) conditions: Vec<usize>,
    constants: Program,
}

impl Kernel {
    /// `None` if a `mean`, `root` or `f64` depends on the inputs.
    pub(super) fn new(plain: &Compiled) -> Option<Kernel> {
        let (graph, inputs) = (plain.graph.clone(), &plain.inputs[..]);
        let (instructions, constants, conditions) = (Vec::new(), Vec::new(), Vec::new());
        let mut builder = Builder {
            graph,
            inputs,
            instructions,
            constants,
            conditions,
            positions: FxHashMap::default(),
            done: FxHashMap::default(),
        };
        let output = builder.node(plain.program.nodes[plain.program.outputs[0]])?;
        Some(Kernel {
            instructions: builder.instructions,
            output,
            conditions: builder.conditions,
            constants: Program::compile(&builder.graph, &builder.constants, &[]),
        })
    }

    /// A constant that is a fraction of two words at most, which is quick to multiply by.
    pub(super) fn fraction(&self, position: usize) -> Option<&Rational> {
        let Const(index) = self.instructions[position] else {
            return None;
        };
        match &self.constants.steps[self.constants.outputs[index]] {
            Step::Const(x) if crate::number::exact::bits(x) < 128 => Some(x),
            _ => None,
        }
    }

    /// Enclosures of the constants, if they are certainly defined.
    pub(super) fn constants(&self, prec: u32) -> Option<Vec<Interval>> {
        let budget = Budget::new(self.constants.ticks(prec).saturating_add(200_000_000));
        let run = self
            .constants
            .run(&[], &[], prec, &budget)
            .ok()
            .filter(|run| run.status == Status::Defined)?;
        Some(
            self.constants
                .outputs
                .iter()
                .map(|&slot| run.values[slot].clone())
                .collect(),
        )
    }
}

struct Builder<'a> {
    graph: Graph,
    inputs: &'a [Id],
    instructions: Vec<Instruction>,
    constants: Vec<Id>,
    conditions: Vec<usize>,
    positions: FxHashMap<Instruction, usize>,
    done: FxHashMap<Id, usize>,
}

use Instruction::*;

impl Builder<'_> {
    fn emit(&mut self, instruction: Instruction) -> usize {
        *self.positions.entry(instruction).or_insert_with(|| {
            self.instructions.push(instruction);
            self.instructions.len() - 1
        })
    }

    fn number(&mut self, top: i32, bottom: i32) -> Option<usize> {
        let id = self.graph.constant((top, bottom));
        self.node(id)
    }

    fn node(&mut self, id: Id) -> Option<usize> {
        if let Some(&position) = self.done.get(&id) {
            return Some(position);
        }
        let position =
            deeper(|| self.translate(id)).filter(|_| self.instructions.len() <= LONGEST)?;
        self.done.insert(id, position);
        Some(position)
    }

    fn translate(&mut self, id: Id) -> Option<usize> {
        // With no inputs there is nothing to hoist constants out of.
        let hoisted = self.graph.free(id).is_empty()
            && (!self.inputs.is_empty() || self.graph[id].children().is_empty());
        if hoisted {
            self.constants.push(id);
            return Some(self.emit(Const(self.constants.len() - 1)));
        }
        let instruction = match self.graph[id] {
            Node::Symbol(_) => Input(self.inputs.iter().position(|&input| input == id)?),
            Node::Unary(Func::Positive | Func::NonNegative, a) => {
                let a = self.node(a)?;
                let test = self.emit(Require(a));
                self.conditions.push(test);
                return Some(a);
            }
            Node::Unary(f, a) => self.node(a).and_then(|a| self.unary(f, a))?,
            Node::Powi(a, n) => self.node(a).and_then(|a| self.powi(a, n))?,
            Node::Binary(op, a, b) => match (op, self.node(a)?, self.node(b)?) {
                (Op::Add, a, b) => Add(a, b),
                (Op::Sub, a, b) => Sub(a, b),
                (Op::Mul, a, b) => Mul(a, b),
                (Op::Div, a, b) => Div(a, b),
                (Op::Atan2, a, b) => Atan2(a, b),
                (Op::Given, a, b) => {
                    self.conditions.push(b);
                    return Some(a);
                }
                (Op::Pow, a, b) => {
                    let base = self.emit(IfPositive(a));
                    let log = self.emit(Log(base));
                    Exp(self.emit(Mul(log, b)))
                }
            },
            _ => return None,
        };
        Some(self.emit(instruction))
    }

    fn powi(&mut self, a: usize, n: i32) -> Option<Instruction> {
        let mut power = a;
        for bit in (0..n.unsigned_abs().checked_ilog2().unwrap_or(0)).rev() {
            power = self.emit(Mul(power, power));
            if n.unsigned_abs() >> bit & 1 == 1 {
                power = self.emit(Mul(power, a));
            }
        }
        Some(match n {
            0 => {
                self.conditions.push(a);
                let one = self.number(1, 1)?;
                self.instructions[one]
            }
            ..0 => Div(self.number(1, 1)?, power),
            _ => self.instructions[power],
        })
    }

    fn unary(&mut self, f: Func, x: usize) -> Option<Instruction> {
        Some(match f {
            Func::Neg => Neg(x),
            Func::Abs => Abs(x),
            Func::Sqrt => Sqrt(x),
            Func::Exp => Exp(x),
            Func::Log => Log(x),
            Func::Sin => Sin(x),
            Func::Cos => Cos(x),
            Func::Tan => Div(self.emit(Sin(x)), self.emit(Cos(x))),
            Func::Atan => Atan2(x, self.number(1, 1)?),
            Func::F64 | Func::Positive | Func::NonNegative => return None,
            _ => self.derived(f, x)?,
        })
    }

    fn derived(&mut self, f: Func, x: usize) -> Option<Instruction> {
        let (one, half) = (self.number(1, 1)?, self.number(1, 2)?);
        if matches!(f, Func::Sinh | Func::Cosh | Func::Tanh) {
            let rising = self.emit(Exp(x));
            let falling = self.emit(Div(one, rising));
            return Some(match f {
                Func::Sinh => Mul(self.emit(Sub(rising, falling)), half),
                Func::Cosh => Mul(self.emit(Add(rising, falling)), half),
                _ => Div(
                    self.emit(Sub(rising, falling)),
                    self.emit(Add(rising, falling)),
                ),
            });
        }
        if matches!(f, Func::Asinh | Func::Acosh) {
            let square = self.emit(Mul(x, x));
            let radicand = self.emit(if f == Func::Asinh {
                Add(square, one)
            } else {
                Sub(square, one)
            });
            let root = self.emit(Sqrt(radicand));
            return Some(Log(self.emit(Add(x, root))));
        }
        let (above, below) = (self.emit(Add(one, x)), self.emit(Sub(one, x)));
        if f == Func::Atanh {
            let ratio = self.emit(Div(above, below));
            return Some(Mul(self.emit(Log(ratio)), half));
        }
        let radicand = self.emit(Mul(above, below));
        let other = self.emit(Sqrt(radicand));
        Some(if f == Func::Asin {
            Atan2(x, other)
        } else {
            Atan2(other, x)
        })
    }
}
