//! From normal forms back to nodes.

use super::frac::Frac;
use super::poly::Poly;
use super::{Algebra, Try};
use crate::graph::Id;
use crate::number::function::Op;

impl Algebra<'_> {
    /// A node with the value of `a`, defined throughout the region.
    pub(crate) fn node(&mut self, a: &Frac) -> Try<Id> {
        let mut node = self.poly_node(&a.num)?;
        for (factor, exponent) in &a.den {
            let (base, exponent) = (self.poly_node(factor)?, self.graph.constant(*exponent));
            let power = self.graph.binary(Op::Pow, base, exponent);
            node = self.graph.div(node, power);
        }
        Ok(self.graph.scale(node, &a.scale))
    }

    pub(super) fn poly_node(&mut self, p: &Poly) -> Try<Id> {
        self.budget.spend(20 * p.ticks())?;
        let mut sum = self.graph.constant(0);
        for (mono, n) in p.terms() {
            let mut term = self.graph.constant(n);
            for (var, exponent) in mono.powers() {
                let power = self.graph.powi(self.ring.atoms[var].node, exponent as i32);
                term = self.graph.mul(term, power);
            }
            sum = self.graph.add(sum, term);
            self.graph.checked(sum)?;
        }
        Ok(sum)
    }
}
