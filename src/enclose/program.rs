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
    /// The inner program gives the function and its slope; the slot holds the start.
    Root(Box<Inner>, usize),
}

/// The body of a `mean` or `root`. Its inputs are the `captures`, and last its own variable.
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
    pub(crate) outputs: Vec<usize>,
}

impl Step {
    pub(crate) fn operands(&self) -> smallvec::SmallVec<[usize; 2]> {
        match self {
            Step::Const(_) | Step::Pi | Step::Input(_) => smallvec::smallvec![],
            Step::Unary(_, a) | Step::Powi(a, _) => smallvec::smallvec![*a],
            Step::Binary(_, a, b) => smallvec::smallvec![*a, *b],
            Step::Mean(inner) => inner.captures[..].into(),
            Step::Root(inner, start) => inner.captures.iter().copied().chain([*start]).collect(),
        }
    }
}

impl Program {
    /// Whether a step is a mean, whose cost grows steeply with the precision.
    pub(crate) fn has_mean(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Mean(_)))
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
                outputs: Vec::new(),
            },
        };
        let outputs = outputs.iter().map(|&id| compiler.slot(id)).collect();
        let mut program = Program {
            outputs,
            ..compiler.program
        };
        program.valued = vec![false; program.steps.len()];
        program
            .outputs
            .iter()
            .for_each(|&slot| program.valued[slot] = true);
        for (slot, step) in program.steps.iter().enumerate().rev() {
            match step {
                Step::Binary(Op::Given, value, _) => program.valued[*value] |= program.valued[slot],
                _ => step
                    .operands()
                    .into_iter()
                    .for_each(|operand| program.valued[operand] = true),
            }
        }
        program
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
                Node::Mean { var, .. } | Node::Root { var, .. } => {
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
