//! A mean or an integral may be taken term by term only if the remainder is uniform over its range, the *turn*.
//!
//! It is, if each coefficient on the way is bounded over the turn, and each quantity that must not be
//! zero stays away from zero. Both follow from continuity, since the turn is closed; across a jump
//! they must be seen in an enclosure.

use super::expander::Expander;
use super::{Expanded, stuck};
use crate::algebra::frac::Frac;
use crate::algebra::poly::{Poly, Var};
use crate::number::decoration::Smoothness;

impl Expander<'_, '_> {
    /// Makes sure that a coefficient is bounded over the turns.
    pub(super) fn stays_bounded(&mut self, c: &Frac) -> Expanded<()> {
        if self.turns.is_empty() {
            return Ok(());
        }
        for var in c.num.vars() {
            let atom = Poly::power(var, 1);
            if !self.is_continuous(var)? && !self.algebra.enclose(&atom)?.is_bounded() {
                return self.not_uniform(&atom, "be unbounded");
            }
        }
        c.den
            .iter()
            .try_for_each(|(factor, _)| self.stays_off_zero(factor))
    }

    /// Makes sure that `p`, where it is not zero at any angle, does not come close to zero either.
    pub(super) fn stays_off_zero(&mut self, p: &Poly) -> Expanded<()> {
        for var in p.vars() {
            if !self.is_continuous(var)? && self.algebra.enclose(p)?.contains(0) {
                return self.not_uniform(p, "come close to zero");
            }
        }
        Ok(())
    }

    /// Whether an atom is continuous over the turns. It is defined on all of them.
    fn is_continuous(&mut self, var: Var) -> Expanded<bool> {
        let (node, graph) = (self.algebra.ring.atoms[var].node, &self.algebra.graph);
        let turns: Vec<_> = self.turns.iter().map(|turn| turn.symbol).collect();
        if !turns.iter().any(|&turn| graph.depends(node, turn)) {
            return Ok(true);
        }
        if let Some(&known) = self.continuous.get(&var) {
            return Ok(known);
        }
        let continuous =
            self.algebra.image_along(node, &turns)?.smoothness() >= Smoothness::Continuous;
        self.continuous.insert(var, continuous);
        Ok(continuous)
    }

    fn not_uniform(&mut self, p: &Poly, fault: &str) -> Expanded<()> {
        let node = self.algebra.poly_node(p)?;
        stuck(format!(
            "the expansion under a mean may not be uniform: as its variable u turns, {} may jump and {fault}",
            self.algebra.graph.tree(node)
        ))
    }
}
