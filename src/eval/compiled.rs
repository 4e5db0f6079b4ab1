//! A formula as a function of its inputs, on the plain path: MPFR intervals and exact algebra.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use rug::Rational;

use super::certify::{Failure, Goal, certify};
use super::explain::Scene;
use super::limit::with_limits;
use super::prepare::{CLOSING_TICKS, with_closed_means};
use crate::enclose::program::Program;
use crate::error::{Error, ErrorKind, Result};
use crate::graph::{Graph, Id};
use crate::limits::{Budget, Work};
use crate::parallel::locked;

/// Past so many bits, the digits that are asked for are paid for on top of the limit.
const FREE_BITS: u32 = 1000;
/// The cases that are kept hold up to so many nodes between them.
const KEPT_NODES: usize = 2_000_000;

type Cases = BTreeMap<Vec<Rational>, Result<Arc<Compiled>>>;

#[derive(Clone, Debug)]
pub(crate) struct Compiled {
    pub(crate) graph: Graph,
    pub(crate) program: Program,
    pub(crate) inputs: Vec<Id>,
    work: Work,
    /// The inputs without whose values some part cannot be written out, such as the bound of a sum.
    pub(super) awaited: Vec<usize>,
    /// The formula for each of their values that has been met.
    cases: Arc<Mutex<Cases>>,
}

impl Compiled {
    pub(super) fn new(mut graph: Graph, root: Id, inputs: Vec<Id>, work: Work) -> Result<Compiled> {
        let root = match with_limits(&mut graph, root, &[], &work.budget()) {
            // It may still be found at each point.
            Err(error)
                if error.kind() == ErrorKind::Undecided && !graph.awaited(&[root]).is_empty() =>
            {
                root
            }
            found => found?,
        };
        let symbols = graph.awaited(&[root]);
        let awaited: Vec<usize> = (0..inputs.len())
            .filter(|&index| symbols.contains(&inputs[index]))
            .collect();
        let root = if awaited.is_empty() {
            with_closed_means(&mut graph, root, &Budget::new(CLOSING_TICKS))
        } else {
            root
        };
        Ok(Compiled {
            program: Program::compile(&graph, &[root], &inputs),
            graph,
            inputs,
            work,
            awaited,
            cases: Arc::default(),
        })
    }

    /// If the formula waits for some inputs, what it is for their values at `point`.
    pub(crate) fn case(&self, point: &[Rational]) -> Option<Result<Arc<Compiled>>> {
        let key = self.awaited.iter().map(|&index| point[index].clone());
        (!self.awaited.is_empty()).then(|| self.case_for(key.collect()))
    }

    /// The same from those values alone.
    pub(super) fn case_for(&self, key: Vec<Rational>) -> Result<Arc<Compiled>> {
        let cases = || locked(&self.cases);
        if let Some(known) = cases().get(&key) {
            return known.clone();
        }
        let mut graph = self.graph.clone();
        let pairs: Vec<(Id, Id)> = self
            .awaited
            .iter()
            .zip(&key)
            .map(|(&index, value)| (self.inputs[index], graph.constant(value)))
            .collect();
        let root = graph.substitute(self.program.nodes[self.program.outputs[0]], &pairs);
        let case = root
            .and_then(|root| Compiled::new(graph, root, self.inputs.clone(), self.work))
            .map(Arc::new);
        let size = case.as_ref().map_or(1, |case| case.graph.len());
        let mut cases = cases();
        if cases.len().saturating_mul(size) > KEPT_NODES {
            cases.clear();
        }
        cases.insert(key, case.clone());
        case
    }

    pub(crate) fn certify<G: Goal>(
        &self,
        point: &[Rational],
        goal: &G,
    ) -> Result<G::Answer, Failure> {
        self.certify_on(point, goal, &|program| {
            let expected = if goal.bits() > FREE_BITS {
                program.ticks(goal.bits()).saturating_mul(4)
            } else {
                0
            };
            self.work.budget().left().saturating_add(expected)
        })
    }

    /// The same, with so many `ticks` for a program.
    pub(crate) fn certify_on<G: Goal>(
        &self,
        point: &[Rational],
        goal: &G,
        ticks: &dyn Fn(&Program) -> u64,
    ) -> Result<G::Answer, Failure> {
        match self.case(point) {
            None => certify(
                &self.graph,
                &self.program,
                point,
                goal,
                &Budget::new(ticks(&self.program)),
            ),
            Some(Ok(case)) => case.certify_on(point, goal, ticks),
            Some(Err(error)) if error.kind() == ErrorKind::Domain => {
                Err(Failure::Outside(self.program.outputs[0]))
            }
            Some(Err(_)) => Err(Failure::OutOfWork),
        }
    }

    pub(crate) fn explain(&self, failure: Failure, point: &[Rational]) -> Error {
        match self.case(point) {
            None => Scene {
                graph: &self.graph,
                program: &self.program,
                inputs: &self.inputs,
                point,
            }
            .explain(failure),
            Some(case) => case.map_or_else(|error| error, |case| case.explain(failure, point)),
        }
    }
}
