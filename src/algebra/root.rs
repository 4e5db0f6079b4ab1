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
    pub(super) fn is_monotone(&mut self, parts: [Id; 2], var: Id) -> Try<bool> {
        Ok(self.slope_signs(parts, var)?.is_strict())
    }

    /// The signs of the slope of an equation on the whole line, if both are continuous there.
    fn slope_signs(&mut self, [body, slope]: [Id; 2], var: Id) -> Try<Signs> {
        let y = self.graph.fresh();
        let body = self.graph.substitute(body, &[(var, y)])?;
        let slope = self.graph.substitute(slope, &[(var, y)])?;
        let (Some(_), Some(warrant)) = (self.continuity(body, &[y])?, self.continuity(slope, &[y])?) else {
            return Ok(Signs::ANY);
        };
        self.givens.admit(self.graph, slope, warrant);
        let slope = self.convert(slope)?;
        self.signs(&slope)
    }

    /// Whether the equation of a root is proved to be defined at `value`, and to vanish there.
    pub(super) fn solves(&mut self, body: Id, var: Id, value: Id) -> Try<bool> {
        let residue = self.graph.substitute(body, &[(var, value)])?;
        let zero = self.attempt(u64::MAX, |algebra| {
            let residue = algebra.convert(residue)?;
            algebra.is_zero(&residue)
        })?;
        Ok(zero == Some(true))
    }

    /// Whether an equation has just one zero, which is simple, since its slope keeps away from zero on the whole line.
    pub(super) fn has_one_zero(&mut self, [body, slope]: [Id; 2], var: Id, start: Id) -> Try<bool> {
        self.convert(start)?;
        let y = self.graph.fresh();
        let [body, slope] = [self.graph.substitute(body, &[(var, y)])?, self.graph.substitute(slope, &[(var, y)])?];
        // A slope that has y only in its sine and cosine takes all its values on one closed turn.
        let waves = [Func::Sin, Func::Cos].map(|f| self.graph.unary(f, y));
        let bare = self.graph.bare(slope)?;
        let is_periodic = !self.graph.below(&[bare], |id| waves.contains(&id)).contains(&y);
        Ok(is_periodic && self.is_monotone([body, slope], y)?)
    }

    /// Each root in which `p` is linear, with the value at which it would make `p` zero, and the sign of its factor.
    pub(super) fn roots_in(&mut self, p: &Poly) -> Try<Vec<(Id, Frac, Signs)>> {
        let mut found = Vec::new();
        for atom in p.vars().into_iter().rev().filter(|&atom| p.degree(atom) == 1) {
            let root = self.ring.atoms[atom].node;
            if matches!(self.graph[root], Node::Root { .. }) {
                let [rest, lead] = [self.ring.whole(&p.coefficient(atom, 0))?, self.ring.whole(&p.coefficient(atom, 1))?];
                let signs = self.signs(&lead)?;
                if signs.within(Signs::NONZERO) {
                    found.push((root, self.div(&rest.neg(), &lead)?, signs));
                }
            }
        }
        Ok(found)
    }

    /// Whether `p` is a multiple of a root less another zero of its equation, which has only one.
    pub(super) fn by_uniqueness(&mut self, p: &Poly) -> Try<bool> {
        for (root, other, _) in self.roots_in(p)? {
            if let Node::Root { body, slope, var, .. } = self.graph[root] && self.is_monotone([body, slope], var)? {
                let other = self.node(&other)?;
                return self.solves(body, var, other);
            }
        }
        Ok(false)
    }

    /// A node with the sign of `a` and without its root, if `a` compares that with a value and its equation
    /// is monotone: the equation at that value tells on which side the root is.
    pub(crate) fn without_root(&mut self, a: &Frac) -> Try<Option<Id>> {
        let outer = self.signs(&a.over_denominator().scaled(&a.scale))?;
        for (root, other, lead) in self.roots_in(&a.num)? {
            let Node::Root { body, slope, var, .. } = self.graph[root] else { continue };
            let other = self.node(&other)?;
            let signs = self.slope_signs([body, slope], var)?.mul(lead).mul(outer);
            if signs.is_strict() && !self.graph.below(&[other], |_| false).contains(&root) {
                let value = self.graph.substitute(body, &[(var, other)])?;
                return Ok(Some(self.graph.scale(value, if signs == Signs::POSITIVE { -1 } else { 1 })));
            }
        }
        Ok(None)
    }

    /// A function with the same integral over `t` as `body`. If that has a root y(t) that equals t at both
    /// `ends`, such as the eccentric anomaly, then y becomes the variable.
    pub(super) fn over_root(&mut self, body: Id, t: Id, ends: [Id; 2]) -> Try<Id> {
        let outermost = |id| !self.graph.depends(id, t) || self.graph[id].is_scope();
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
        let lag = self.graph.sub(time, var);
        if !(self.solves(lag, var, ends[0])? && self.solves(lag, var, ends[1])?) {
            return Ok(body);
        }
        let time = self.graph.substitute(time, &[(var, t)])?;
        let rate = self.graph.substitute(rate, &[(var, t), (t, time)])?;
        let body = self.graph.substitute(body, &[(root, t), (t, time)])?;
        Ok(self.graph.mul(body, rate))
    }
}
