//! Translates a graph to a [`Kernel`].

use std::sync::Arc;

use rug::Rational;
use rustc_hash::FxHashMap;

use super::kernel::Instruction::{self, *};
use super::kernel::{Binder, Code, Kernel, Other, Output};
use super::pool::Pool;
use crate::enclose::program::Program;
use crate::eval::compiled::Compiled;
use crate::graph::legendre::Polynomial;
use crate::graph::{Graph, Id, Node};
use crate::limits::deeper;
use crate::number::function::term::Operations;
use crate::number::function::{Form, Func, Inverse, Op};
use crate::number::special::{Law, Parameter, Special};

/// The most instructions. Branches that share parts have each their own copy, so their number can run away.
const LONGEST: usize = 2_000_000;
const NESTING: u32 = 2;

/// The second tier takes Legendre's polynomials by their powers from this degree on, less the order; but it follows a
/// recurrence that is there already, as in a sum, until its guard bits run short.
const BY_POWERS: u32 = 4;
const BY_RECURRENCE: u32 = 12;

/// `None` if a root or an integral lies inside a root, or inside two integrals, or some part waits for an integer.
/// It has an output for each of the `formulas`, which have the same inputs; what they have in common is computed once.
pub(super) fn kernel(formulas: &[Arc<Compiled>]) -> Option<Kernel> {
    let (mut code, mut positions) = (Code::default(), FxHashMap::default());
    let (mut pool, mut constants) = (Pool::default(), Vec::new());
    for plain in formulas {
        let mut shared = Shared {
            graph: plain.graph.clone(),
            pool: &mut pool,
        };
        code.inputs = plain.inputs.len();
        let mut builder = Builder {
            code,
            positions,
            ..Builder::new(&mut shared, &plain.inputs, NESTING)
        };
        builder.output(plain.program.nodes[plain.program.outputs[0]])?;
        (code, positions) = (builder.code, builder.positions);
        constants.push(shared.pool.finish(&shared.graph));
    }
    Some(Kernel {
        code: Arc::new(code),
        constants,
    })
}

/// What a formula has in common with the bodies in it.
struct Shared<'p> {
    graph: Graph,
    pool: &'p mut Pool,
}

struct Builder<'a, 'p> {
    shared: &'a mut Shared<'p>,
    inputs: &'a [Id],
    /// How many more roots or integrals may lie inside one another here.
    room: u32,
    code: Code,
    /// The results that are at hand here, by their instruction and by their node.
    positions: FxHashMap<Instruction, usize>,
    done: FxHashMap<Id, usize>,
    /// The keys of `done`, in the order in which they came.
    history: Vec<Id>,
}

impl<'a, 'p> Builder<'a, 'p> {
    fn new(shared: &'a mut Shared<'p>, inputs: &'a [Id], room: u32) -> Self {
        Builder {
            shared,
            inputs,
            room,
            code: Code {
                inputs: inputs.len(),
                ..Code::default()
            },
            positions: FxHashMap::default(),
            done: FxHashMap::default(),
            history: Vec::new(),
        }
    }

    fn output(&mut self, id: Id) -> Option<()> {
        let position = self.node(id)?;
        let end = self.code.instructions.len();
        self.code.outputs.push(Output { position, end });
        Some(())
    }

    fn emit(&mut self, instruction: Instruction) -> usize {
        *self.positions.entry(instruction).or_insert_with(|| {
            self.code.instructions.push(instruction);
            self.code.instructions.len() - 1
        })
    }

    fn fraction(&mut self, value: impl Into<Rational>) -> Option<usize> {
        let id = self.shared.graph.constant(value);
        self.node(id)
    }

    fn node(&mut self, id: Id) -> Option<usize> {
        if let Some(&position) = self.done.get(&id) {
            return Some(position);
        }
        let position =
            deeper(|| self.translate(id)).filter(|_| self.code.instructions.len() <= LONGEST)?;
        self.done.insert(id, position);
        self.history.push(id);
        Some(position)
    }

    fn translate(&mut self, id: Id) -> Option<usize> {
        let shared = &mut *self.shared;
        // With no inputs there is nothing to hoist constants out of.
        let hoisted = shared.graph.free(id).is_empty()
            && (!self.inputs.is_empty() || shared.graph[id].children().is_empty());
        if hoisted {
            let index = shared.pool.index(&shared.graph, id);
            return Some(self.emit(Const(index)));
        }
        if let Some(index) = self.inputs.iter().position(|&input| input == id) {
            return Some(self.emit(Input(index)));
        }
        if let Some(polynomial) = shared.graph.as_legendre(id) {
            return self.legendre(polynomial);
        }
        match shared.graph[id] {
            Node::Unary(f, a) => self.node(a).and_then(|a| self.call(f, &a).ok()),
            Node::Powi(a, n) => self.node(a).and_then(|a| self.powi(a, n)),
            Node::Binary(Op::Special(f), p, x) => self.special(f, p, x),
            Node::Binary(Op::Given, a, b) => {
                let is_integral =
                    matches!(shared.graph[b], Node::Mean { .. } | Node::Integral { .. });
                let needed = match is_integral {
                    true => self.integral(b, false)?,
                    false => self.node(b)?,
                };
                self.emit(Needs(needed));
                self.node(a)
            }
            Node::Binary(op, a, b) => {
                let (a, b) = (self.node(a)?, self.node(b)?);
                self.join(op, &a, &b).ok()
            }
            Node::If { test, branches } => {
                let test = self.node(test)?;
                let first = self.branch(test, true, branches[0])?;
                let second = self.branch(test, false, branches[1])?;
                Some(self.emit(Select(test, first, second)))
            }
            Node::Mean { .. } | Node::Integral { .. } => self.integral(id, true),
            Node::Root {
                body,
                slope,
                var,
                start,
            } => {
                let binder = self.binder(id, &[slope, body], var, &[start])?;
                let index = place(&mut self.code.roots, binder);
                Some(self.emit(Root(index)))
            }
            Node::Const(_) | Node::Pi | Node::Symbol(_) | Node::Deferred { .. } => None,
        }
    }

    fn branch(&mut self, test: usize, positive: bool, value: Id) -> Option<usize> {
        let (start, earlier) = (self.code.instructions.len(), self.history.len());
        let opening = |end| Branch {
            test,
            positive,
            end,
        };
        self.code.instructions.push(opening(0));
        let position = self.node(value)?;
        self.code.instructions[start] = opening(self.code.instructions.len());
        // What was computed in a branch is not at hand after it.
        for instruction in &self.code.instructions[start..] {
            self.positions.remove(instruction);
        }
        for id in self.history.drain(earlier..) {
            self.done.remove(&id);
        }
        Some(position)
    }

    /// The mean or the integral `id`.
    fn integral(&mut self, id: Id, is_valued: bool) -> Option<usize> {
        let graph = &mut self.shared.graph;
        let pi = graph.pi();
        let turn = [graph.constant(0), graph.scale(pi, 2)];
        let (body, var, ends) = match graph[id] {
            Node::Mean { body, var } => (body, var, None),
            Node::Integral { body, var, ends } => (body, var, Some(ends)),
            _ => return self.node(id),
        };
        let binder = self.binder(id, &[body], var, &ends.unwrap_or(turn))?;
        let index = place(
            &mut self.code.integrals,
            Binder {
                is_valued,
                ..binder
            },
        );
        let integral = self.emit(Integral(index));
        match ends {
            Some(_) => Some(integral),
            None => self
                .node(turn[1])
                .map(|turn| self.emit(Div(integral, turn))),
        }
    }

    /// The node `whole`. The last of its `parts` is its body, and any other the slope of that.
    fn binder(&mut self, whole: Id, parts: &[Id], var: Id, others: &[Id]) -> Option<Binder> {
        let (graph, body) = (&self.shared.graph, *parts.last().filter(|_| self.room > 0)?);
        // The largest parts without the variable are computed outside, if the body is undefined where they are.
        let (written, symbols) = (graph.written_parts(body), graph.free(whole));
        let is_outer = |id: Id| {
            written.contains(&id) && graph.free(id).iter().all(|symbol| symbols.contains(symbol))
        };
        let mut inputs = graph.below(&[body], is_outer);
        inputs.retain(|&id| is_outer(id) && !graph.free(id).is_empty());
        inputs.extend(graph.free(body).iter().filter(|&&symbol| symbol != var));
        inputs.sort_unstable();
        inputs.dedup();
        let operands = [&inputs[..], others].concat();
        let is_constant = operands
            .iter()
            .map(|&id| graph.free(id).is_empty())
            .collect();
        inputs.push(var);
        let program = Program::compile(graph, parts, &inputs);
        let operands = operands
            .into_iter()
            .map(|id| self.node(id))
            .collect::<Option<_>>()?;
        let room = if parts.len() > 1 { 0 } else { self.room - 1 };
        let mut inner = Builder::new(self.shared, &inputs, room);
        parts
            .iter()
            .rev()
            .try_for_each(|&part| inner.output(part))?;
        if let [slope, _] = *parts
            && let Ok(curvature) = inner.shared.graph.diff(slope, var)
        {
            inner.output(curvature)?;
        }
        Some(Binder {
            operands,
            is_constant,
            body: Arc::new(inner.code),
            program,
            is_valued: true,
            is_inner: self.room < NESTING,
        })
    }

    fn special(&mut self, f: Special, p: Id, x: Id) -> Option<usize> {
        let (entry, graph) = (f.entry(), &self.shared.graph);
        let order = match entry.parameter {
            Parameter::Amplitude => None,
            Parameter::Order | Parameter::Unused => Some(graph.as_constant(p)?.numer().to_u32()?),
        };
        let instruction = match (entry.law, order) {
            (Law::Bessel { sign }, Some(order)) => Bessel {
                sign,
                order,
                x: self.node(x)?,
            },
            (Law::Elliptic { power }, Some(_)) => {
                let (one, m) = (self.fraction(1)?, self.node(x)?);
                let complement = self.emit(Sub(one, m));
                Complete {
                    second: power > 0,
                    m,
                    root: self.emit(Sqrt(complement)),
                }
            }
            _ => Borrowed(Other::Special(f, order), self.node(p)?, self.node(x)?),
        };
        Some(self.emit(instruction))
    }

    fn legendre(&mut self, polynomial: Polynomial) -> Option<usize> {
        let (x, mut before) = (self.node(polynomial.x)?, None);
        let (mut last, mut fresh) = (self.fraction(polynomial.start())?, 0);
        for [raising, lowering] in polynomial.steps() {
            fresh += u32::from(!self.positions.contains_key(&Mul(x, last)));
            let (factor, raised) = (self.fraction(raising)?, self.emit(Mul(x, last)));
            let mut next = self.emit(Mul(factor, raised));
            if let Some(before) = before.replace(last) {
                let factor = self.fraction(lowering)?;
                let lowered = self.emit(Mul(factor, before));
                next = self.emit(Sub(next, lowered));
            }
            last = next;
        }
        let Polynomial { degree, order, .. } = polynomial;
        let is_direct = fresh >= BY_POWERS || degree - order > BY_RECURRENCE;
        Some(match is_direct {
            true => self.emit(Legendre {
                degree,
                order,
                x,
                recurrence: last,
            }),
            false => last,
        })
    }

    fn powi(&mut self, a: usize, n: i32) -> Option<usize> {
        let mut power = a;
        for bit in (0..n.unsigned_abs().checked_ilog2().unwrap_or(0)).rev() {
            power = self.emit(Mul(power, power));
            if n.unsigned_abs() >> bit & 1 == 1 {
                power = self.emit(Mul(power, a));
            }
        }
        match n {
            0 => {
                self.emit(Needs(a));
                self.fraction(1)
            }
            ..0 => self.fraction(1).map(|one| self.emit(Div(one, power))),
            _ => Some(power),
        }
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

/// The index of a `binder`, which is added unless the list has one that computes the same.
fn place(list: &mut Vec<Arc<Binder>>, binder: Binder) -> usize {
    let is_same = |other: &Arc<Binder>| {
        binder.body.binders().next().is_none()
            && (&other.operands, other.is_valued) == (&binder.operands, binder.is_valued)
            && (&other.body.instructions, &other.body.outputs)
                == (&binder.body.instructions, &binder.body.outputs)
    };
    list.iter().position(is_same).unwrap_or_else(|| {
        list.push(Arc::new(binder));
        list.len() - 1
    })
}

/// The fast tiers have no instruction for it.
struct Unsupported;

impl Operations for Builder<'_, '_> {
    type Value = usize;
    type Stop = Unsupported;

    fn number(&mut self, value: Rational) -> Result<usize, Unsupported> {
        self.fraction(value).ok_or(Unsupported)
    }

    fn call(&mut self, f: Func, &x: &usize) -> Result<usize, Unsupported> {
        let instruction = match f.entry().form {
            Form::Condition => {
                self.emit(Require(x));
                return Ok(x);
            }
            Form::Leibniz => return Ok(x),
            Form::Negation => Neg(x),
            Form::Magnitude => Abs(x),
            Form::SquareRoot => Sqrt(x),
            // The hyperbolic functions take both exp(x) and exp(-x), and a quotient is the cheaper.
            Form::Exponential => match self.code.instructions[x] {
                Neg(y) if self.positions.contains_key(&Exp(y)) => {
                    Div(self.number(1.into())?, self.emit(Exp(y)))
                }
                _ => Exp(x),
            },
            Form::Logarithm => Log(x),
            form @ (Form::Sine | Form::Cosine) => {
                let both = [self.emit(Sin(x)), self.emit(Cos(x))];
                return Ok(both[usize::from(matches!(form, Form::Cosine))]);
            }
            Form::Angle(inverse) => self.angle(inverse, x).ok_or(Unsupported)?,
            Form::NearestDouble | Form::Floor => Borrowed(Other::Unary(f), x, x),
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
            Op::Special(_) | Op::Given => return Err(Unsupported),
            Op::Pow => {
                let base = self.emit(IfPositive(a));
                let log = self.emit(Log(base));
                Exp(self.emit(Mul(log, b)))
            }
        };
        Ok(self.emit(instruction))
    }
}
