//! Exact normal forms: quotients of polynomials in *atoms*, which are symbols, radicals, sines and
//! cosines, exponentials, logarithms, angles, special functions and integrals.
//!
//! All work is relative to a **region**, which [`Premises`] fix before it starts. At *each* point of
//! the region, every atom is defined, every factor of a denominator is nonzero, every recorded sign
//! holds, and a normal form equals the node that it came from. A form that is zero therefore proves
//! an identity. The converse may fail, since atoms can be related in ways that the form does not
//! show; `zero` looks for those.
//!
//! The state is held by small types that each keep one invariant: [`atoms`], [`ring`], [`units`],
//! [`premises`], [`facts`] and [`factors`]. [`Algebra`] joins them for the methods that need several.

mod atoms;
mod constant;
mod convert;
mod factor;
mod factors;
mod facts;
mod fourier;
pub(crate) mod frac;
mod functions;
mod gcd;
mod inverse;
pub(crate) mod journal;
mod learn;
mod names;
mod node;
mod poly;
pub(crate) mod premises;
mod print;
mod product;
mod ring;
mod root;
mod separation;
pub(crate) mod series;
pub(crate) mod sign;
pub(crate) mod split;
mod stop;
mod units;
mod zero;

#[cfg(test)]
mod tests;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::enclose::program::Program;
use crate::graph::{Graph, Id};
use crate::limits::Budget;
use crate::syntax::tree::Expr;
use atoms::Meaning;
use factors::Factors;
use facts::Facts;
use frac::Frac;
use poly::{Poly, Var};
use premises::{Givens, Premises};
use ring::Ring;
use sign::sample::Samples;
pub(crate) use stop::{Stop, Try};
use units::Units;

/// Results that do not go out of date.
#[derive(Default)]
struct Memo {
    forms: FxHashMap<Id, Frac>,
    /// The cosine and sine of each angle.
    waves: FxHashMap<Frac, [Frac; 2]>,
    programs: FxHashMap<Var, Rc<Program>>,
    /// The sums of integrals that have been put under one sign.
    joined: rustc_hash::FxHashSet<Poly>,
}

pub(crate) struct Algebra<'a> {
    pub(crate) graph: &'a mut Graph,
    pub(crate) budget: &'a Budget,
    pub(crate) ring: Ring<'a>,
    units: &'a mut Units,
    givens: Givens,
    facts: Facts,
    factors: Factors,
    samples: Samples,
    memo: Memo,
    /// What it would have helped to know.
    open: Vec<split::Doubt>,
    /// How many integrals are being split or rewritten, each for the sake of the last.
    integrating: u32,
    /// How deeply the zero test has called itself.
    depth: u32,
    /// For a document: the steps taken, and the quantities that are printed by name.
    journal: Option<Vec<journal::Event>>,
    /// Text for some nodes, if forms are written for a reader.
    labels: Option<Vec<(Expr, Id)>>,
    names: Vec<names::Name>,
}

impl Algebra<'_> {
    /// Runs `task` on a region, and runs it again from the start whenever a unit is refined.
    pub(crate) fn run<T>(
        graph: &mut Graph,
        budget: &Budget,
        premises: &Premises,
        mut task: impl FnMut(&mut Algebra<'_>) -> Try<T>,
    ) -> Try<T> {
        let mut units = Units::default();
        loop {
            let givens = Givens::new(graph, premises);
            budget.spend(100_000 + 50 * givens.len() as u64)?;
            let mut algebra = Algebra {
                graph,
                budget,
                ring: Ring::new(budget),
                units: &mut units,
                givens,
                facts: Facts::default(),
                factors: Factors::default(),
                samples: Samples::default(),
                memo: Memo::default(),
                open: Vec::new(),
                integrating: 0,
                depth: 0,
                journal: None,
                labels: None,
                names: Vec::new(),
            };
            match task(&mut algebra) {
                Err(Stop::Restart) => {}
                result => return result,
            }
        }
    }

    /// Whether a node is proved to be zero wherever it is defined.
    pub(crate) fn vanishes(graph: &mut Graph, budget: &Budget, id: Id) -> bool {
        let zero = Algebra::run(graph, budget, &Premises::domain_of(id), |algebra| {
            let form = algebra.convert(id)?;
            algebra.is_zero(&form)
        });
        zero == Ok(true)
    }

    /// Whether a node is proved to be defined everywhere.
    pub(crate) fn is_defined(graph: &mut Graph, budget: &Budget, id: Id) -> bool {
        let everywhere = Premises::stated(Vec::new(), Vec::new());
        Algebra::run(graph, budget, &everywhere, |algebra| algebra.convert(id)).is_ok()
    }

    /// Runs an optional `task` on at most `ticks`, and gives `None` if that or the method falls short.
    fn attempt<T>(&mut self, ticks: u64, task: impl FnOnce(&mut Self) -> Try<T>) -> Try<Option<T>> {
        let (budget, depths) = (self.budget, (self.depth, self.integrating));
        let all = ticks >= budget.left();
        let result = budget.portion(ticks, || task(self));
        (self.depth, self.integrating) = depths;
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Stop::OutOfWork) if !all => Ok(None),
            Err(Stop::Stuck(_)) => Ok(None),
            Err(stop) => Err(stop),
        }
    }

    /// The atom for `node`, and whether it is new.
    fn atom(&mut self, node: Id, meaning: Meaning) -> Try<(Var, bool)> {
        // Two nodes that fold to one number would be taken for one atom, whatever they were meant to be.
        if self.graph.as_constant(node).is_some() {
            return Err(Stop::Stuck("a number was not recognised as one".to_owned()));
        }
        if let Some(var) = self.ring.atoms.find(node) {
            return Ok((var, false));
        }
        self.budget
            .spend(2000 + 100 * self.ring.atoms.len() as u64)?;
        let relation = match &meaning {
            Meaning::Radical(base, index) => Some((*index, base.clone())),
            Meaning::Abs(inside) => Some((2, self.ring.times(inside, inside)?)),
            _ => None,
        };
        let node = self.graph.checked(node)?;
        Ok((
            self.ring.atoms.push(self.graph, node, meaning, relation),
            true,
        ))
    }

    fn varies(&self, var: Var, symbol: Id) -> bool {
        self.graph.depends(self.ring.atoms[var].node, symbol)
    }

    /// Whether `p` has an atom that depends on `symbol`.
    fn has(&self, p: &Poly, symbol: Id) -> bool {
        p.vars().into_iter().any(|var| self.varies(var, symbol))
    }

    /// The atoms of `a`, and those inside them.
    fn atoms_within(&self, a: &Frac) -> Vec<Var> {
        let nodes: Vec<Id> = a
            .vars()
            .iter()
            .map(|&var| self.ring.atoms[var].node)
            .collect();
        let inside = self.graph.below(&nodes, |_| false).into_iter();
        let mut vars: Vec<Var> = inside
            .filter_map(|node| self.ring.atoms.find(node))
            .collect();
        vars.sort_unstable();
        vars
    }

    /// The form that is just the atom for `node`.
    fn atom_form(&mut self, node: Id, meaning: Meaning) -> Try<Frac> {
        self.atom(node, meaning).map(|(var, _)| Frac::atom(var))
    }

    fn pi(&mut self) -> Try<Frac> {
        let node = self.graph.pi();
        self.atom_form(node, Meaning::Pi)
    }
}
