//! Undoes a root, an angle or a logarithm that an equation can be solved for.

use super::atoms::{Atom, Meaning};
use super::frac::Frac;
use super::poly::{Poly, Var};
use super::sign::Signs;
use super::{Algebra, Try};
use crate::graph::{Id, Node};
use crate::number::function::{Func, Inverse};

impl Algebra<'_> {
    /// Each root, angle or logarithm in which `p` is linear, with the value at which it would make `p` zero,
    /// and the sign of its factor.
    pub(super) fn solved_for(&mut self, p: &Poly) -> Try<Vec<(Var, Frac, Signs)>> {
        let mut found = Vec::new();
        for var in p.vars().into_iter().rev().filter(|&var| p.degree(var) == 1) {
            let Atom { node, meaning, .. } = &self.ring.atoms[var];
            if matches!(self.graph[*node], Node::Root { .. })
                || matches!(meaning, Meaning::Inverse(..) | Meaning::Log(_))
            {
                let [rest, lead] = [
                    self.ring.whole(&p.coefficient(var, 0))?,
                    self.ring.whole(&p.coefficient(var, 1))?,
                ];
                let signs = self.signs(&lead)?;
                if signs.within(Signs::NONZERO) {
                    found.push((var, self.div(&rest.neg(), &lead)?, signs));
                }
            }
        }
        Ok(found)
    }

    /// A node with the sign of `a`, if that compares a root, an angle or a logarithm with another value. It has
    /// the monotone function that this is the inverse of, at that value, instead.
    pub(crate) fn without_inverse(&mut self, a: &Frac) -> Try<Option<Id>> {
        let outer = self.signs(&a.over_denominator().scaled(&a.scale))?;
        for (atom, other, lead) in self.solved_for(&a.num)? {
            let (node, value) = (self.ring.atoms[atom].node, self.node(&other)?);
            if !lead.mul(outer).is_strict() || self.graph.below(&[value], |_| false).contains(&node)
            {
                continue;
            }
            if let Some(excess) = self.excess_of(atom, &other)? {
                return Ok(Some(self.graph.scale(
                    excess,
                    if lead.mul(outer) == Signs::POSITIVE {
                        1
                    } else {
                        -1
                    },
                )));
            }
        }
        Ok(None)
    }

    /// Whether `p` compares an angle with a value in its range that has the same sine, cosine or tangent.
    pub(super) fn by_inverse(&mut self, p: &Poly) -> Try<bool> {
        let is_angle = |algebra: &Self, var: Var| {
            matches!(algebra.ring.atoms[var].meaning, Meaning::Inverse(..))
        };
        let Some(last) = p.vars().into_iter().rfind(|&var| is_angle(self, var)) else {
            return Ok(false);
        };
        let Some((_, other, _)) = self
            .solved_for(p)?
            .into_iter()
            .find(|found| found.0 == last)
        else {
            return Ok(false);
        };
        let Some(excess) = self.excess_of(last, &other)? else {
            return Ok(false);
        };
        let excess = self.convert(excess)?;
        self.is_zero(&excess)
    }

    /// A node with the sign of an atom less `other`.
    fn excess_of(&mut self, atom: Var, other: &Frac) -> Try<Option<Id>> {
        let (Atom { node, meaning, .. }, value) =
            (self.ring.atoms[atom].clone(), self.node(other)?);
        let [sin, cos, exp] = [Func::Sin, Func::Cos, Func::Exp].map(|f| self.graph.unary(f, value));
        Ok(match (meaning, self.graph[node].clone()) {
            (Meaning::Inverse(inverse, u), _) => {
                // The other must be in the range of the angle, which is within a quarter turn of its middle.
                let (quarter, u) = (self.pi()?.scaled((1, 2)), self.node(&u)?);
                let offset = self.ring.sub(
                    other,
                    &quarter.scaled(i32::from(inverse == Inverse::Cosine)),
                )?;
                for side in [offset.neg(), offset] {
                    if !self
                        .signs(&self.ring.add(&quarter, &side)?)?
                        .within(Signs::positive(false))
                    {
                        return Ok(None);
                    }
                }
                let ahead = self.graph.mul(u, cos);
                Some(match inverse {
                    Inverse::Sine => self.graph.sub(u, sin),
                    Inverse::Cosine => self.graph.sub(cos, u),
                    Inverse::Tangent => self.graph.sub(ahead, sin),
                })
            }
            // An exponential is no simpler, unless it undoes other logarithms.
            (Meaning::Log(_), Node::Unary(_, size))
                if self
                    .linear_in(&other.num, |kind| matches!(kind, Meaning::Log(_)))?
                    .is_some() =>
            {
                Some(self.graph.sub(size, exp))
            }
            (
                _,
                Node::Root {
                    body, slope, var, ..
                },
            ) => {
                let (direction, there) = (
                    self.slope_signs([body, slope], var)?,
                    self.graph.substitute(body, &[(var, value)])?,
                );
                direction.is_strict().then(|| {
                    self.graph
                        .scale(there, if direction == Signs::POSITIVE { -1 } else { 1 })
                })
            }
            _ => None,
        })
    }
}
