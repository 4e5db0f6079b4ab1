//! A formula as a flat list of the few instructions that the fast tiers implement, with shared
//! subexpressions and hoisted constants. Where every instruction is strictly inside its domain, the
//! formula is defined and equals the result.

use rug::Rational;
use rustc_hash::FxHashMap;

use crate::enclose::Definedness;
use crate::enclose::program::{Program, Step};
use crate::eval::compiled::Compiled;
use crate::graph::{Graph, Id, Node};
use crate::limits::{Budget, deeper};
use crate::number::function::term::Operations;
use crate::number::function::{Form, Func, Inverse, Op};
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
            .filter(|run| run.definedness == Definedness::Defined)?;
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

    fn fraction(&mut self, value: impl Into<Rational>) -> Option<usize> {
        let id = self.graph.constant(value);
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
        match self.graph[id] {
            Node::Symbol(_) => {
                let index = self.inputs.iter().position(|&input| input == id)?;
                Some(self.emit(Input(index)))
            }
            Node::Unary(f, a) => self.node(a).and_then(|a| self.call(f, &a).ok()),
            Node::Powi(a, n) => {
                let power = self.node(a).and_then(|a| self.powi(a, n))?;
                Some(self.emit(power))
            }
            Node::Binary(op, a, b) => {
                let (a, b) = (self.node(a)?, self.node(b)?);
                self.join(op, &a, &b).ok()
            }
            Node::Const(_)
            | Node::Pi
            | Node::Mean { .. }
            | Node::Integral { .. }
            | Node::Root { .. }
            | Node::If { .. }
            | Node::Deferred { .. } => None,
        }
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
                let one = self.fraction(1)?;
                self.instructions[one]
            }
            ..0 => Div(self.fraction(1)?, power),
            _ => self.instructions[power],
        })
    }

    /// The angle whose sine, cosine or tangent is x.
    fn angle(&mut self, inverse: Inverse, x: usize) -> Option<Instruction> {
        let one = self.fraction(1)?;
        let mut complement = || {
            let (above, below) = (self.emit(Add(one, x)), self.emit(Sub(one, x)));
            let radicand = self.emit(Mul(above, below));
            self.emit(Sqrt(radicand))
        };
        Some(match inverse {
            Inverse::Sine => Atan2(x, complement()),
            Inverse::Cosine => Atan2(complement(), x),
            Inverse::Tangent => Atan2(x, one),
        })
    }
}

/// The fast tiers have no instruction for it.
struct Unsupported;

impl Operations for Builder<'_> {
    type Value = usize;
    type Stop = Unsupported;

    fn number(&mut self, value: Rational) -> Result<usize, Unsupported> {
        self.fraction(value).ok_or(Unsupported)
    }

    fn call(&mut self, f: Func, &x: &usize) -> Result<usize, Unsupported> {
        let instruction = match f.entry().form {
            Form::Condition => {
                let test = self.emit(Require(x));
                self.conditions.push(test);
                return Ok(x);
            }
            Form::Leibniz => return Ok(x),
            Form::Negation => Neg(x),
            Form::Magnitude => Abs(x),
            Form::SquareRoot => Sqrt(x),
            Form::Exponential => Exp(x),
            Form::Logarithm => Log(x),
            Form::Sine => Sin(x),
            Form::Cosine => Cos(x),
            Form::Angle(inverse) => self.angle(inverse, x).ok_or(Unsupported)?,
            Form::NearestDouble | Form::Floor => return Err(Unsupported),
            Form::Composed(term) => return term.at(&x, self),
        };
        Ok(self.emit(instruction))
    }

    fn square(&mut self, &a: &usize) -> Result<usize, Unsupported> {
        Ok(self.emit(Mul(a, a)))
    }

    fn join(&mut self, op: Op, &a: &usize, &b: &usize) -> Result<usize, Unsupported> {
        let instruction = match op {
            Op::Add => Add(a, b),
            Op::Sub => Sub(a, b),
            Op::Mul => Mul(a, b),
            Op::Div => Div(a, b),
            Op::Atan2 => Atan2(a, b),
            Op::Special(_) => return Err(Unsupported),
            Op::Given => {
                self.conditions.push(b);
                return Ok(a);
            }
            Op::Pow => {
                let base = self.emit(IfPositive(a));
                let log = self.emit(Log(base));
                Exp(self.emit(Mul(log, b)))
            }
        };
        Ok(self.emit(instruction))
    }
}
