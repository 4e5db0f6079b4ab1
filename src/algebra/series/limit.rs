//! What a function tends to from one side, by its series.
//!
//! Here a series may hold the logarithm of t, as a symbol of its own. Each coefficient is then a polynomial
//! in that, and so is the constant of the remainder: nothing divides by it, or takes a function of it.

use rug::Rational;

use super::expander::Expander;
use super::laurent::Laurent;
use super::{Basis, Expanded, Request, undefined};
use crate::algebra::premises::{Premises, Warrant};
use crate::algebra::{Algebra, Stop, Try};
use crate::graph::{Graph, Id};
use crate::limits::Budget;
use crate::number::function::Func;

pub(crate) enum Tendency {
    /// The function is not defined near the point on this side.
    Absent,
    /// A coefficient of an unbounded term, which is not proved to be zero.
    Unbounded(Id),
    Value(Id),
}

impl Basis {
    /// The parts of the function that are free of x.
    pub(crate) fn fixed(&self) -> &[Id] {
        &self.fixed
    }
}

/// What the one node of the `premises` tends to, as `x` tends to 0 from a `side`.
pub(crate) fn tendency(
    graph: &mut Graph,
    budget: &Budget,
    premises: &Premises,
    (x, side): (Id, i32),
) -> Try<(Tendency, Basis)> {
    // The least power that a series can have.
    let (order, logarithm) = (&Rational::from((1, 1000)), graph.fresh());
    let request = Request {
        premises,
        x,
        side,
        order,
    };
    Algebra::run(graph, budget, premises, |algebra| {
        let mut expander = Expander::new(algebra, &request);
        expander.logarithm = Some(logarithm);
        let series = match expander.all(&request) {
            Err(Stop::Undefined) => return Ok((Tendency::Absent, expander.basis)),
            found => found?.0.swap_remove(0),
        };
        let Expander { algebra, basis, .. } = expander;
        for power in series.start..0 {
            let coefficient = series.coefficient(power);
            if !algebra.is_zero(&coefficient)? {
                return Ok((Tendency::Unbounded(algebra.node(&coefficient)?), basis));
            }
        }
        let constant = algebra.node(&series.coefficient(0))?;
        let zero = algebra.graph.constant(0);
        let value = algebra.graph.substitute(constant, &[(logarithm, zero)])?;
        let excess = algebra.graph.sub(constant, value);
        let form = algebra.convert(excess)?;
        if algebra.is_zero(&form)? {
            return algebra
                .convert(value)
                .and_then(|form| algebra.node(&form))
                .map(|value| (Tendency::Value(value), basis));
        }
        Ok((Tendency::Unbounded(excess), basis))
    })
}

impl Expander<'_, '_> {
    /// The logarithm of t^n times a series that starts with a constant, where `symbol` is that of t.
    pub(super) fn log_of_power(
        &mut self,
        u: &Laurent,
        symbol: Id,
        given: Option<Warrant>,
    ) -> Expanded<Laurent> {
        self.require(u, true, given)?;
        let Some(u) = self.leading(u)? else {
            return undefined(given);
        };
        let rest = self.by_integral(Func::Log, &u.shifted(-u.start), given)?;
        let power = self.algebra.convert(symbol)?.scaled(u.start);
        self.add(&rest, &Laurent::monomial(power, 0))
    }
}
