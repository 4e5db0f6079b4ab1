//! The one graph that holds the formulas of an orbit.
//!
//! Each constant in it that is proved to be zero is replaced by 0, and the products with it are dropped. A
//! circular, polar or equatorial orbit then has zeros that enclosures can see. The start has been
//! checked, so no factor that is dropped is undefined.

use std::sync::{Mutex, MutexGuard};

use rug::{Float, Rational};
use rustc_hash::FxHashMap;

use super::term::Term;
use crate::algebra::Algebra;
use crate::enclose::program::Program;
use crate::error::Result;
use crate::eval::certify::{Failure, Goal, certify};
use crate::graph::{Graph, Id, Node};
use crate::limits::{Budget, OutOfWork, Work, deeper};
use crate::number::function::{Func, Op};
use crate::number::interval::Interval;
use crate::parallel::locked;

/// A number is sought at these multiples of its precision, since its formula may cancel.
const FLOAT_PRECISIONS: [u32; 3] = [2, 6, 18];
/// The bits and the ticks with which a constant is tried for zero.
const ZERO_BITS: u32 = 256;
const ZERO_TICKS: u64 = 200_000_000;

/// The locks let many terms add to it; no two threads do.
#[derive(Debug, Default)]
pub(super) struct Symbolic {
    graph: Mutex<Graph>,
    /// Whether each node that has been tried is zero.
    tried: Mutex<FxHashMap<Id, bool>>,
}

impl Clone for Symbolic {
    fn clone(&self) -> Self {
        Symbolic {
            graph: Mutex::new(self.graph().clone()),
            tried: Mutex::new(locked(&self.tried).clone()),
        }
    }
}

impl Symbolic {
    pub(super) fn graph(&self) -> MutexGuard<'_, Graph> {
        locked(&self.graph)
    }

    pub(super) fn term(&self, id: Id) -> Term<'_> {
        Term { home: self, id }
    }

    /// The node that one `operation` makes.
    pub(super) fn build(&self, operation: impl FnOnce(&mut Graph) -> Id) -> Term<'_> {
        let mut graph = self.graph();
        let id = operation(&mut graph);
        self.term(self.or_zero(&mut graph, id))
    }

    pub(super) fn number(&self, value: impl Into<Rational>) -> Term<'_> {
        self.build(|graph| graph.constant(value))
    }

    pub(super) fn pi(&self) -> Term<'_> {
        self.build(Graph::pi)
    }

    /// A symbol unlike any other.
    pub(super) fn unknown(&self) -> Term<'_> {
        self.build(Graph::fresh)
    }

    /// An expression that was copied into the graph, with its zeros replaced.
    pub(super) fn adopt(&self, id: Id) -> Result<Term<'_>> {
        let id = self.rebuilt(&mut self.graph(), id, &mut FxHashMap::default())?;
        Ok(self.term(id))
    }

    fn rebuilt(&self, graph: &mut Graph, id: Id, done: &mut FxHashMap<Id, Id>) -> Result<Id> {
        if let Some(&known) = done.get(&id) {
            return Ok(known);
        }
        let new = match graph[id] {
            Node::Root { .. } => id,
            _ => deeper(|| graph.rebuild(id, &mut |graph, part| self.rebuilt(graph, part, done)))?,
        };
        let new = self.or_zero(graph, new);
        done.insert(id, new);
        Ok(new)
    }

    fn or_zero(&self, graph: &mut Graph, id: Id) -> Id {
        match *locked(&self.tried)
            .entry(id)
            .or_insert_with(|| vanishes(graph, id))
        {
            true => graph.constant(0),
            false => id,
        }
    }

    pub(super) fn compile(&self, outputs: &[Id], inputs: &[Id]) -> Program {
        Program::compile(&self.graph(), outputs, inputs)
    }

    pub(super) fn certify<G: Goal>(&self, id: Id, goal: &G) -> Result<G::Answer, Failure> {
        let program = self.compile(&[id], &[]);
        let ticks = Work::default().budget().left() + 4 * program.ticks(goal.bits() + 64);
        certify(&self.graph(), &program, &[], goal, &Budget::new(ticks))
    }

    /// Constants, to `prec` bits. One that cannot be told from zero is that near to it, and more.
    pub(super) fn floats(&self, ids: &[Id], prec: u32) -> Result<Vec<Float>> {
        floats(&self.compile(ids, &[]), &[], prec).ok_or_else(|| OutOfWork.into())
    }

    /// The same for one.
    pub(super) fn float(&self, id: Id, prec: u32) -> Result<Float> {
        self.floats(&[id], prec)?
            .pop()
            .ok_or_else(|| OutOfWork.into())
    }
}

/// The outputs of a program, to `prec` bits.
pub(super) fn floats(program: &Program, inputs: &[&Rational], prec: u32) -> Option<Vec<Float>> {
    let mut best = None;
    for working in FLOAT_PRECISIONS.map(|times| times * (prec + 128)) {
        let inputs: Vec<Interval> = inputs.iter().map(|&x| Interval::of(x, working)).collect();
        let run = program
            .run(&inputs, &[], working, &Budget::new(u64::MAX))
            .ok()?;
        let value = |&slot: &usize| run.image(slot).values().filter(Interval::is_bounded);
        let Some(values) = program
            .outputs
            .iter()
            .map(value)
            .collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        let is_narrow = |x: &Interval| Float::with_val(53, &x.hi - &x.lo) << prec <= *x.lo.as_abs();
        best = Some(
            values
                .iter()
                .map(|x| Float::with_val(prec, &x.lo))
                .collect(),
        );
        if values.iter().all(is_narrow) {
            break;
        }
    }
    best
}

/// Whether a node is zero, given that those of its operands that are have been replaced.
fn vanishes(graph: &mut Graph, id: Id) -> bool {
    match graph[id] {
        Node::Binary(Op::Mul, a, b) => graph.is(a, 0) || graph.is(b, 0),
        Node::Binary(Op::Div, a, b) => graph.is(a, 0) && !graph.is(b, 0),
        Node::Binary(Op::Sub, a, b) if a == b => true,
        Node::Binary(Op::Add | Op::Sub, ..) | Node::Unary(Func::Sin | Func::Cos, _)
            if graph.free(id).is_empty() =>
        {
            let budget = Budget::new(ZERO_TICKS);
            let image = Program::compile(graph, &[id], &[]).image(&[], ZERO_BITS, &budget);
            image
                .ok()
                .and_then(|image| image.total())
                .is_some_and(|value| {
                    value.contains(0) && (value.is_point() || Algebra::vanishes(graph, &budget, id))
                })
        }
        _ => false,
    }
}
