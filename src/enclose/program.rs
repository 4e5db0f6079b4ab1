//! A graph compiled to a flat list of steps, each of which reads the results of earlier ones.

use rug::Rational;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Graph, Id, Node};
use crate::number::function::{Func, Op};

/// One operation. Its operands are slots: positions in the list of steps.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    Const(Rational),
    Pi,
    Input(usize),
    Unary(Func, usize),
    Binary(Op, usize, usize),
    Powi(usize, i32),
    Mean(Box<Inner>),
    /// The slots hold its ends.
    Integral(Box<Inner>, [usize; 2]),
    /// A test, and the branches for where it is positive and where it is not.
    If(usize, [usize; 2]),
    /// A deferred node, of which nothing is known but the symbols that it depends on.
    Unknown(Vec<usize>),
    /// The inner program gives the function and its slope; the slot holds the start.
    Root(Box<Inner>, usize),
}

/// The body of a mean, an integral or a root. Its inputs are the `captures`, and last its own variable.
#[derive(Clone, Debug)]
pub(crate) struct Inner {
    pub(crate) program: Program,
    pub(crate) captures: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(crate) steps: Vec<Step>,
    /// The node that each step computes.
    pub(crate) nodes: Vec<Id>,
    /// Whether a step's value is used, and not just its being defined.
    pub(crate) valued: Vec<bool>,
    /// Whether only branches need a step, so that the program may be defined where it is not.
    pub(crate) conditional: Vec<bool>,
    pub(crate) outputs: Vec<usize>,
}

impl Step {
    pub(crate) fn operands(&self) -> smallvec::SmallVec<[usize; 2]> {
        match self {
            Step::Const(_) | Step::Pi | Step::Input(_) => smallvec::smallvec![],
            Step::Unary(_, a) | Step::Powi(a, _) => smallvec::smallvec![*a],
            Step::Binary(_, a, b) => smallvec::smallvec![*a, *b],
            Step::Mean(inner) => inner.captures[..].into(),
            Step::Integral(inner, ends) => inner.captures.iter().chain(ends).copied().collect(),
            Step::If(test, [a, b]) => smallvec::smallvec![*test, *a, *b],
            Step::Unknown(symbols) => symbols[..].into(),
            Step::Root(inner, start) => inner.captures.iter().copied().chain([*start]).collect(),
        }
    }
}

impl Program {
    /// Whether a step is a mean or an integral, whose cost grows steeply with the precision.
    pub(crate) fn has_mean(&self) -> bool {
        self.steps
            .iter()
            .any(|step| matches!(step, Step::Mean(_) | Step::Integral(..)))
    }

    /// Ticks that compiling it took.
    pub(crate) fn compiling_ticks(&self) -> u64 {
        200 * self.steps.len() as u64
    }

    /// Compiles `outputs` as a function of `inputs`, which must cover their free symbols.
    pub(crate) fn compile(graph: &Graph, outputs: &[Id], inputs: &[Id]) -> Program {
        let mut compiler = Compiler {
            graph,
            inputs: inputs
                .iter()
                .enumerate()
                .map(|(index, &id)| (id, index))
                .collect(),
            slots: FxHashMap::default(),
            program: Program {
                steps: Vec::new(),
                nodes: Vec::new(),
                valued: Vec::new(),
                conditional: Vec::new(),
                outputs: Vec::new(),
            },
        };
        let outputs = outputs.iter().map(|&id| compiler.slot(id)).collect();
        let mut program = Program {
            outputs,
            ..compiler.program
        };
        program.mark_uses();
        program
    }

    fn mark_uses(&mut self) {
        let count = self.steps.len();
        (self.valued, self.conditional) = (vec![false; count], vec![true; count]);
        for &slot in &self.outputs {
            (self.valued[slot], self.conditional[slot]) = (true, false);
        }
        for (slot, step) in self.steps.iter().enumerate().rev() {
            for (position, operand) in step.operands().into_iter().enumerate() {
                // A step that is defined for any value of an operand needs that only for its own value.
                self.valued[operand] |= match (step, position) {
                    (Step::Binary(Op::Given, ..), 1) => false,
                    (Step::Binary(Op::Given | Op::Add | Op::Sub | Op::Mul, ..), _)
                    | (Step::Binary(Op::Div, ..), 0)
                    | (Step::Unary(Func::Neg, _) | Step::Powi(_, 0..), _) => self.valued[slot],
                    _ => true,
                };
                self.conditional[operand] &=
                    self.conditional[slot] || matches!((step, position), (Step::If(..), 1..));
            }
        }
    }
}

struct Compiler<'a> {
    graph: &'a Graph,
    inputs: FxHashMap<Id, usize>,
    slots: FxHashMap<Id, usize>,
    program: Program,
}

impl Compiler<'_> {
    fn slot(&mut self, id: Id) -> usize {
        if let Some(&slot) = self.slots.get(&id) {
            return slot;
        }
        let step = crate::limits::deeper(|| self.step(id));
        self.program.steps.push(step);
        self.program.nodes.push(id);
        self.slots.insert(id, self.slots.len());
        self.slots.len() - 1
    }

    fn step(&mut self, id: Id) -> Step {
        if let Some(&index) = self.inputs.get(&id) {
            return Step::Input(index);
        }
        match self.graph[id] {
            Node::Const(ref value) => Step::Const(value.clone()),
            Node::Pi => Step::Pi,
            Node::Symbol(ref symbol) => unreachable!("{symbol:?} is not among the inputs"),
            Node::Unary(f, a) => Step::Unary(f, self.slot(a)),
            Node::Powi(a, n) => Step::Powi(self.slot(a), n),
            // A condition is tested first, so that it is the one to explain a failure.
            Node::Binary(Op::Given, a, b) => {
                let b = self.slot(b);
                Step::Binary(Op::Given, self.slot(a), b)
            }
            Node::Binary(op, a, b) => Step::Binary(op, self.slot(a), self.slot(b)),
            Node::Mean { body, var } => Step::Mean(self.inner(&[body], var)),
            Node::Integral { body, var, ends } => {
                Step::Integral(self.inner(&[body], var), ends.map(|end| self.slot(end)))
            }
            Node::If { test, branches } => {
                Step::If(self.slot(test), branches.map(|branch| self.slot(branch)))
            }
            Node::Deferred { .. } => Step::Unknown(
                self.graph
                    .free(id)
                    .iter()
                    .map(|&symbol| self.slot(symbol))
                    .collect(),
            ),
            Node::Root {
                body,
                slope,
                var,
                start,
            } => Step::Root(self.inner(&[body, slope], var), self.slot(start)),
        }
    }

    /// Compiles a body. What does not depend on `var` is computed outside it, once.
    fn inner(&mut self, outputs: &[Id], var: Id) -> Box<Inner> {
        let mut inputs = Vec::new();
        let written = self.graph.written_parts(outputs[0]);
        self.capture(
            outputs,
            &written,
            &mut vec![var],
            &mut FxHashSet::default(),
            &mut inputs,
        );
        inputs.sort_unstable();
        inputs.dedup();
        let captures = inputs.iter().map(|&id| self.slot(id)).collect();
        inputs.push(var);
        Box::new(Inner {
            program: Program::compile(self.graph, outputs, &inputs),
            captures,
        })
    }

    /// Finds the largest parts of `roots` that depend on none of the `bound` variables. Only those that
    /// are `written` may fail outside: a part of a slope may be undefined where its root is not.
    fn capture(
        &self,
        roots: &[Id],
        written: &FxHashSet<Id>,
        bound: &mut Vec<Id>,
        seen: &mut FxHashSet<Id>,
        found: &mut Vec<Id>,
    ) {
        let mut pending = roots.to_vec();
        while let Some(id) = pending.pop() {
            if !seen.insert(id) {
                continue;
            }
            let may_leave = written.contains(&id) || self.graph[id].children().is_empty();
            match self.graph[id] {
                _ if may_leave && !bound.iter().any(|&var| self.graph.depends(id, var)) => {
                    found.push(id)
                }
                Node::Deferred { .. } => pending.extend(self.graph.free(id)),
                Node::Mean { var, .. } | Node::Integral { var, .. } | Node::Root { var, .. } => {
                    bound.push(var);
                    self.capture(
                        &self.graph[id].children(),
                        written,
                        bound,
                        &mut FxHashSet::default(),
                        found,
                    );
                    bound.pop();
                }
                ref node => pending.extend(node.children()),
            }
        }
    }
}
