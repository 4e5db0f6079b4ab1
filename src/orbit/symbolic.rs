//! Builds the formulas of an orbit in one graph, from text that may use the built-in paper's own
//! abbreviations. So the closed form is the one that the paper file proves.

use std::cmp::Ordering;

use rug::{Float, Rational};
use rustc_hash::FxHashMap;

use crate::algebra::Algebra;
use crate::enclose::program::Program;
use crate::error::{Error, Place, Result};
use crate::eval::certify::{Against, Failure, Goal, certify};
use crate::graph::lower::{Lowering, Setting};
use crate::graph::{Graph, Id, Node};
use crate::limits::{Budget, OutOfWork, Work, deeper};
use crate::number::function::{Func, Op};
use crate::number::interval::Interval;
use crate::number::rounding::Rounding;
use crate::paper::Paper;
use crate::syntax::parser;

/// A number is sought at these multiples of its precision, since its formula may cancel.
const FLOAT_PRECISIONS: [u32; 3] = [2, 6, 18];

/// Values for symbols. A later one hides an earlier one of its name.
pub(super) type Scope = Vec<(&'static str, Id)>;

/// `scope`, with more values.
pub(super) fn with<const N: usize>(
    scope: &Scope,
    names: [&'static str; N],
    values: [Id; N],
) -> Scope {
    scope
        .iter()
        .copied()
        .chain(names.into_iter().zip(values))
        .collect()
}

#[derive(Clone, Debug, Default)]
pub(super) struct Symbolic {
    pub(super) graph: Graph,
    snapped: FxHashMap<Id, Id>,
}

impl Symbolic {
    /// The expression `text`, with the values of `scope` for its symbols.
    pub(super) fn of(&mut self, text: &str, scope: &Scope) -> Result<Id> {
        let (lara, parsed) = (Paper::lara(), parser::expression(Place::whole(None, text))?);
        let mut lowering = Lowering::new(&lara.0.definitions, std::mem::take(&mut self.graph));
        let id = lowering.expression(&parsed.tree, &parsed.place, Setting::Paper);
        self.graph = lowering.graph;
        let values: FxHashMap<Id, Id> = scope
            .iter()
            .map(|&(name, value)| (self.graph.symbol(name), value))
            .collect();
        let id = self.graph.substitute(id?, &Vec::from_iter(values))?;
        self.snap(id)
    }

    pub(super) fn all<const N: usize>(
        &mut self,
        texts: [&str; N],
        scope: &Scope,
    ) -> Result<[Id; N]> {
        let mut ids = [self.graph.constant(0); N];
        for (id, text) in ids.iter_mut().zip(texts) {
            *id = self.of(text, scope)?;
        }
        Ok(ids)
    }

    /// Replaces each constant that is proved to be zero by 0, and drops the products with it. A
    /// circular, polar or equatorial orbit then has zeros that enclosures can see. The start has been
    /// checked, so no factor that is dropped is undefined.
    pub(super) fn snap(&mut self, id: Id) -> Result<Id> {
        snap(&mut self.graph, id, &mut self.snapped)
    }

    pub(super) fn is_zero(&self, id: Id) -> bool {
        self.graph.as_constant(id).is_some_and(Rational::is_zero)
    }

    pub(super) fn certify<G: Goal>(&self, id: Id, goal: &G) -> Result<G::Answer, Failure> {
        let program = Program::compile(&self.graph, &[id], &[]);
        certify(
            &self.graph,
            &program,
            &[],
            goal,
            &Budget::new(Work::default().budget().left() + 4 * program.ticks(goal.bits() + 64)),
        )
    }

    /// The sign of a constant; one that does not exist counts as negative.
    pub(super) fn sign(&mut self, text: &str, scope: &Scope) -> Result<Ordering> {
        let id = self.of(text, scope)?;
        match self.certify(id, &Against(Rational::new())) {
            Ok(sign) => Ok(sign),
            Err(Failure::Outside(_)) => Ok(Ordering::Less),
            Err(_) => Err(Error::undecided(format!(
                "the sign of {text} at the start could not be settled"
            ))),
        }
    }

    /// Constants, to `prec` bits. One that cannot be told from zero is that near to it, and more.
    pub(super) fn floats(&self, ids: &[Id], prec: u32) -> Result<Vec<Float>> {
        floats(&Program::compile(&self.graph, ids, &[]), &[], prec).ok_or_else(|| OutOfWork.into())
    }

    pub(super) fn approximate(&mut self, text: &str, scope: &Scope) -> Result<f64> {
        let id = self.of(text, scope)?;
        Ok(self
            .certify(id, &Rounding::Binary64)
            .map_or(f64::NAN, |value| crate::Value(value).to_f64()))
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

fn snap(graph: &mut Graph, id: Id, done: &mut FxHashMap<Id, Id>) -> Result<Id> {
    if let Some(&known) = done.get(&id) {
        return Ok(known);
    }
    let binder = matches!(graph[id], Node::Root { .. });
    let new = if binder {
        id
    } else {
        deeper(|| graph.rebuild(id, &mut |graph, child| snap(graph, child, done)))?
    };
    let zero = graph.constant(0);
    let vanishes = match graph[new] {
        Node::Binary(Op::Mul, a, b) => a == zero || b == zero,
        Node::Binary(Op::Div, a, b) => a == zero && b != zero,
        Node::Binary(Op::Sub, a, b) if a == b => true,
        Node::Binary(Op::Add | Op::Sub, ..) | Node::Unary(Func::Sin | Func::Cos, _)
            if graph.free(new).is_empty() =>
        {
            let budget = Budget::new(200_000_000);
            let value = Program::compile(graph, &[new], &[])
                .image(&[], 256, &budget)
                .ok()
                .and_then(|image| image.total());
            value.is_some_and(|value| {
                value.contains(0) && (value.is_point() || Algebra::vanishes(graph, &budget, new))
            })
        }
        _ => false,
    };
    let new = if vanishes { zero } else { new };
    done.extend([(id, new), (new, new)]);
    Ok(new)
}
