//! What an expansion learns of the other symbols, and what it sets aside.

use super::expander::Expander;
use super::laurent::Laurent;
use super::{Expanded, Proviso, stuck, undefined};
use crate::algebra::atoms::Meaning;
use crate::algebra::frac::Frac;
use crate::algebra::poly::Poly;
use crate::algebra::premises::Warrant;
use crate::algebra::sign::Signs;
use crate::algebra::{Algebra, Try};
use crate::graph::Id;
use crate::number::function::Func;

impl Expander<'_, '_> {
    /// Notes that a witness must make `node` defined, at every value of the variables of the means.
    pub(super) fn at_witness(&mut self, mut node: Id) -> Expanded<()> {
        for &turn in self.turns.iter().rev() {
            node = self.algebra.graph.mean(node, turn)?;
        }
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
        if c.is_zero() {
            return stuck("the expansion would divide by zero");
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
                    " (u is the variable of a mean)"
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

impl Algebra<'_> {
    /// A symbol in which `p` is linear with a constant slope, and its value where `p` is zero.
    fn solve(&mut self, p: &Poly) -> Try<Option<(Id, Id)>> {
        for var in p.vars() {
            let (symbol, slope) = (self.ring.atoms[var].node, p.coefficient(var, 1));
            if let (Meaning::Symbol, 1, Some(slope)) = (
                &self.ring.atoms[var].meaning,
                p.degree(var),
                slope.as_integer(),
            ) {
                let value = self.ring.whole(&p.coefficient(var, 0))?.scaled((-1, slope));
                let value = self.node(&value)?;
                if !self.graph.depends(value, symbol) {
                    return Ok(Some((symbol, value)));
                }
            }
        }
        Ok(None)
    }
}
