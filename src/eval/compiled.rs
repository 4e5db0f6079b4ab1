//! A formula as a function of its inputs, on the plain path: MPFR intervals and exact algebra.

use rug::Rational;

use super::certify::{Failure, Goal, certify};
use super::explain::Scene;
use crate::enclose::program::Program;
use crate::error::Error;
use crate::graph::{Graph, Id};
use crate::limits::{Budget, Work};

/// Past so many bits, the digits that are asked for are paid for on top of the limit.
const FREE_BITS: u32 = 1000;

#[derive(Clone, Debug)]
pub(crate) struct Compiled {
    pub(crate) graph: Graph,
    pub(crate) program: Program,
    pub(crate) inputs: Vec<Id>,
    pub(super) work: Work,
}

impl Compiled {
    pub(crate) fn certify<G: Goal>(
        &self,
        point: &[Rational],
        goal: &G,
    ) -> Result<G::Answer, Failure> {
        let expected = if goal.bits() > FREE_BITS {
            self.program.ticks(goal.bits()).saturating_mul(4)
        } else {
            0
        };
        let budget = Budget::new(self.work.budget().left().saturating_add(expected));
        certify(&self.graph, &self.program, point, goal, &budget)
    }

    pub(crate) fn explain(&self, failure: Failure, point: &[Rational]) -> Error {
        Scene {
            graph: &self.graph,
            program: &self.program,
            inputs: &self.inputs,
            point,
        }
        .explain(failure)
    }
}
