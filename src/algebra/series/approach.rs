//! The point about which a series is taken.

use rug::Rational;

use crate::algebra::premises::Premises;
use crate::error::Result;
use crate::graph::{Graph, Id};
use crate::syntax::tree::{Expr, Limit};

/// A node that is free of the variable, or infinity.
pub(crate) type Point = Limit<Id>;

/// A symbol that tends to a point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Approach {
    pub(crate) x: Id,
    pub(crate) point: Point,
}

impl Approach {
    pub(crate) fn is_infinite(&self) -> bool {
        matches!(self.point, Limit::Infinity(_))
    }

    pub(crate) fn is_origin(&self, graph: &Graph) -> bool {
        matches!(self.point, Limit::At(at) if graph.is(at, 0))
    }

    /// The premises with x standing for what tends to 0: x less the point, or 1/x.
    pub(crate) fn centred(&self, graph: &mut Graph, premises: &Premises) -> Result<Premises> {
        let old = match self.point {
            Limit::At(at) => graph.add(at, self.x),
            Limit::Infinity(_) => graph.powi(self.x, -1),
        };
        premises.substituted(graph, &[(self.x, old)])
    }

    /// The sides from which that tends to 0.
    pub(crate) fn sides(&self) -> Vec<i32> {
        match self.point {
            Limit::At(_) => vec![1, -1],
            Limit::Infinity(side) => vec![side],
        }
    }

    /// What the series is in powers of, on the side where it is positive: x - a or a - x, and x or -x.
    pub(crate) fn base(&self, graph: &Graph, side: i32) -> Expr {
        let x = graph.tree(self.x);
        match self.point {
            Limit::At(at) if !graph.is(at, 0) => {
                let (first, second) = if side > 0 {
                    (x, graph.tree(at))
                } else {
                    (graph.tree(at), x)
                };
                Expr::sum([first, second.negated_if(true)])
            }
            Limit::At(_) | Limit::Infinity(_) => x.negated_if(side < 0),
        }
    }

    /// The power of the base that a power of the centred variable is, and the reverse.
    pub(crate) fn exponent(&self, power: &Rational) -> Rational {
        power.clone() * if self.is_infinite() { -1 } else { 1 }
    }

    /// A power of the centred variable, as [`Expansion::term`](super::Expansion::term) means it.
    pub(crate) fn power(&self, graph: &Graph, side: i32, power: &Rational) -> Expr {
        let side = if power.is_integer() { 1 } else { side };
        self.base(graph, side).pow(&self.exponent(power))
    }

    pub(crate) fn limit(&self, graph: &Graph) -> Limit<Expr> {
        match self.point {
            Limit::At(at) => Limit::At(graph.tree(at)),
            Limit::Infinity(side) => Limit::Infinity(side),
        }
    }

    /// As in `x -> 0`.
    pub(crate) fn name(&self, graph: &Graph) -> String {
        format!("{} -> {}", graph.name(self.x), self.limit(graph))
    }
}
