//! Roots: atoms that satisfy their equations. Where an equation is monotone on the whole line, its
//! root is its only zero, which lets it be recognised, and lets a mean over it change its variable.

use rug::Rational;

use super::atoms::Meaning;
use super::frac::Frac;
use super::learn::CONDITION_TICKS;
use super::poly::Poly;
use super::sign::Signs;
use super::{Algebra, Try};
use crate::enclose::program::Program;
use crate::graph::{Id, Node};
use crate::number::exact::simplest_between;
use crate::number::function::Func;

/// A constant root is enclosed to so many bits, in search of a fraction with a denominator of so many.
const ROOT_BITS: u32 = 512;
const DENOMINATOR_BITS: u32 = 200;

impl Algebra<'_> {
    /// A root is an atom at which its function vanishes and its slope does not.
    pub(super) fn convert_root(&mut self, id: Id, [body, slope]: [Id; 2], var: Id) -> Try<Frac> {
        let warrant = self.warrant(id)?;
        let form = self.atom_form(id, Meaning::Opaque)?;
        if self.ring.atoms.is_constant(&form.num)
            && let Some(value) = self.rational_root(id, body, var)?
        {
            return Ok(Frac::rational(value));
        }
        self.memo.forms.insert(id, form.clone());
        let residue = self.graph.substitute(body, &[(var, id)])?;
        let slope = self.graph.substitute(slope, &[(var, id)])?;
        // The function is defined at its zero. The formula for its slope need not be, so that teaches
        // something only if it is proved to be.
        self.givens.admit(self.graph, residue, warrant);
        for (part, signs) in [(residue, Signs::ZERO), (slope, Signs::NONZERO)] {
            self.attempt(CONDITION_TICKS, |algebra| {
                let value = algebra.convert(part)?;
                algebra.assume(&value, signs, warrant)
            })?;
        }
        Ok(form)
    }

    /// The simplest fraction in the enclosure of a constant root, if it is a zero. The function is
    /// defined on a certified enclosure, and has only one zero there.
    fn rational_root(&mut self, id: Id, body: Id, var: Id) -> Try<Option<Rational>> {
        let program = Program::compile(self.graph, &[id], &[]);
        let Some((lo, hi)) = program
            .image(&[], ROOT_BITS, self.budget)?
            .total()
            .and_then(|x| x.fractions())
        else {
            return Ok(None);
        };
        let guess = simplest_between(&lo, &hi);
        if guess.denom().significant_bits() > DENOMINATOR_BITS {
            return Ok(None);
        }
        let at = self.graph.constant(&guess);
        Ok(self.solves(body, var, at)?.then_some(guess))
    }

    /// Whether the equation of a root is continuous and strictly monotone for all values of its unknown.
    fn is_monotone(&mut self, [body, slope]: [Id; 2], var: Id) -> Try<bool> {
        let y = self.graph.fresh();
        let body = self.graph.substitute(body, &[(var, y)])?;
        let slope = self.graph.substitute(slope, &[(var, y)])?;
        let (Some(_), Some(warrant)) =
            (self.continuity(body, &[y])?, self.continuity(slope, &[y])?)
        else {
            return Ok(false);
        };
        self.givens.admit(self.graph, slope, warrant);
        let slope = self.convert(slope)?;
        Ok(self.signs(&slope)?.is_strict())
    }

    /// Whether the equation of a root is proved to be defined at `value`, and to vanish there.
    fn solves(&mut self, body: Id, var: Id, value: Id) -> Try<bool> {
        let residue = self.graph.substitute(body, &[(var, value)])?;
        let zero = self.attempt(u64::MAX, |algebra| {
            let residue = algebra.convert(residue)?;
            algebra.is_zero(&residue)
        })?;
        Ok(zero == Some(true))
    }

    /// Whether `p` is a multiple of a root less another zero of its equation, which has only one.
    pub(super) fn by_uniqueness(&mut self, p: &Poly) -> Try<bool> {
        for atom in p
            .vars()
            .into_iter()
            .rev()
            .filter(|&atom| p.degree(atom) == 1)
        {
            let Node::Root {
                body, slope, var, ..
            } = self.graph[self.ring.atoms[atom].node]
            else {
                continue;
            };
            let (lead, rest) = (
                self.ring.whole(&p.coefficient(atom, 1))?,
                self.ring.whole(&p.coefficient(atom, 0))?,
            );
            if self.signs(&lead)?.within(Signs::NONZERO) && self.is_monotone([body, slope], var)? {
                let other = self
                    .div(&rest.neg(), &lead)
                    .and_then(|other| self.node(&other))?;
                return self.solves(body, var, other);
            }
        }
        Ok(false)
    }

    /// A function with the same mean over `t` as `body`. If that has a root y(t) that runs from 0 to
    /// 2 pi as t does, such as the eccentric anomaly, then y becomes the variable.
    pub(super) fn over_root(&mut self, body: Id, t: Id) -> Try<Id> {
        let outermost = |id| !self.graph.depends(id, t) || self.graph[id].is_binder();
        let roots = self
            .graph
            .below(&[body], outermost)
            .into_iter()
            .filter(|&id| self.graph.depends(id, t));
        let roots: Vec<Id> = roots.filter(|&id| outermost(id)).collect();
        let [root] = roots[..] else { return Ok(body) };
        let Node::Root {
            body: equation,
            slope,
            var,
            ..
        } = self.graph[root]
        else {
            return Ok(body);
        };
        let Some([lead, offset]) = self.graph.as_linear(equation, t) else {
            return Ok(body);
        };
        if self.graph.as_constant(lead).is_none_or(Rational::is_zero)
            || !self.is_monotone([equation, slope], var)?
        {
            return Ok(body);
        }
        // The equation says t = -offset(y)/lead.
        let minus = self.graph.unary(Func::Neg, lead);
        let [time, rate] = [offset, slope].map(|part| self.graph.div(part, minus));
        let (zero, pi) = (self.graph.constant(0), self.graph.pi());
        let (turn, lag) = (self.graph.scale(pi, 2), self.graph.sub(time, var));
        if !(self.solves(lag, var, zero)? && self.solves(lag, var, turn)?) {
            return Ok(body);
        }
        let time = self.graph.substitute(time, &[(var, t)])?;
        let rate = self.graph.substitute(rate, &[(var, t), (t, time)])?;
        let body = self.graph.substitute(body, &[(root, t), (t, time)])?;
        Ok(self.graph.mul(body, rate))
    }
}
