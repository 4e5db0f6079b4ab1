//! What an expansion learns of the other symbols, and what it sets aside.

use super::expander::Expander;
use super::laurent::Laurent;
use super::{Expanded, Proviso, stuck, undefined};
use crate::algebra::frac::Frac;
use crate::algebra::premises::Warrant;
use crate::algebra::sign::Signs;
use crate::graph::Id;
use crate::number::function::Func;

impl Expander<'_, '_> {
    /// A node that is defined where this one is at every value of the variables of the integrals.
    pub(super) fn over_turns(&mut self, mut node: Id) -> Expanded<Id> {
        let graph = &mut *self.algebra.graph;
        for turn in self.turns.iter().rev() {
            if graph.depends(node, turn.symbol) {
                node = if turn.is_mean {
                    graph.mean(node, turn.symbol)?
                } else {
                    graph.integral(node, turn.symbol, turn.ends)?
                };
            }
        }
        Ok(node)
    }

    pub(super) fn has_logarithm(&self, c: &Frac) -> bool {
        self.logarithm.is_some_and(|symbol| {
            c.vars()
                .into_iter()
                .any(|var| self.algebra.varies(var, symbol))
        })
    }

    /// Notes that a witness must make `node` defined.
    pub(super) fn at_witness(&mut self, node: Id) -> Expanded<()> {
        let node = self.over_turns(node)?;
        if self.algebra.graph.as_constant(node).is_none() && !self.basis.entry.contains(&node) {
            self.basis.entry.push(node);
        }
        Ok(())
    }

    /// Makes sure that `value` is positive, or nonnegative, for small t. If that is `given`, its
    /// leading coefficient cannot be negative; otherwise that must be proved positive.
    pub(super) fn require(
        &mut self,
        value: &Laurent,
        strict: bool,
        given: Option<Warrant>,
    ) -> Expanded<()> {
        let value = self.stripped(value)?;
        let Some(lead) = value.terms.first() else {
            return if strict { undefined(given) } else { Ok(()) };
        };
        if self.has_logarithm(lead) {
            return stuck("a condition starts with a logarithm");
        }
        self.basis.sided |= value.start != 0;
        if given.is_none() {
            self.nonzero(lead)?;
        }
        match self.algebra.signs(lead)? {
            Signs::NEGATIVE => return undefined(given),
            signs if signs.within(Signs::positive(false)) || !self.turns.is_empty() => {}
            _ => self.basis.positive.push(lead.clone()),
        }
        let node = self.algebra.node(lead)?;
        let test = self.algebra.graph.unary(Func::Positive, node);
        self.at_witness(test)?;
        self.algebra
            .ensure(lead, Signs::positive(strict && value.is_monomial()), given)?;
        Ok(())
    }

    /// Makes sure that `c` is not zero, with a proviso for each factor that might be.
    pub(super) fn nonzero(&mut self, c: &Frac) -> Expanded<()> {
        if c.is_zero() || self.has_logarithm(c) {
            return stuck("the expansion would divide by zero, or by a logarithm");
        }
        for (factor, _) in self
            .algebra
            .product_of(c)?
            .factors
            .iter()
            .filter(|factor| factor.1 > 0)
        {
            self.stays_off_zero(factor)?;
            let algebra = &mut *self.algebra;
            if algebra.poly_signs(factor)?.within(Signs::NONZERO) {
                continue;
            }
            if let Some(inside) = algebra.ring.atoms.inside(factor) {
                let inside = algebra.ring.whole(&inside)?;
                self.nonzero(&inside)?;
                continue;
            }
            let value = algebra.poly_node(factor)?;
            if !algebra.graph.is_named(value) || algebra.graph.free(value).is_empty() {
                let key = if algebra.graph.is_named(value) {
                    ""
                } else {
                    " (u is the variable of a mean or an integral)"
                };
                return stuck(format!(
                    "the expansion divides by {}, which may be zero{key}",
                    algebra.graph.tree(value)
                ));
            }
            let proviso = Proviso {
                value,
                solution: algebra.solve(factor)?,
            };
            let warrant = Warrant::excepting(proviso, &mut self.basis.provisos);
            algebra.record(factor, Signs::NONZERO, warrant)?;
            self.basis.entry.push(algebra.graph.powi(value, -1));
        }
        Ok(())
    }
}
