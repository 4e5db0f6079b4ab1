//! Roots: atoms that satisfy their equations. Where an equation is monotone on the whole line, its
//! root is its only zero, which lets it be recognised, and lets a mean over it change its variable.

use rug::Rational;

use super::atoms::Meaning;
use super::frac::Frac;
use super::learn::CONDITION_TICKS;
use super::poly::{Poly, Var};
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
        if let Some(value) = self.plain_root([body, slope], var)? {
            return self.convert(value);
        }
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

    /// The zero of a monotone equation, if it is a value that the equation puts through the same function as
    /// its unknown, as E0 is in E - e sin(E) - (E0 - e sin(E0)).
    pub(super) fn plain_root(&mut self, [body, slope]: [Id; 2], var: Id) -> Try<Option<Id>> {
        let parts = self.graph.below(&[body], |id| self.graph[id].is_scope());
        let has = |node: Node| parts.iter().any(|&id| self.graph[id] == node);
        let twin = |&id: &Id| match self.graph[id] {
            Node::Unary(f, a) if f != Func::Neg && has(Node::Unary(f, var)) => Some(a),
            Node::Powi(a, n) if has(Node::Powi(var, n)) => Some(a),
            _ => None,
        };
        let twins: Vec<Id> = parts
            .iter()
            .filter_map(twin)
            .filter(|&a| !self.graph.depends(a, var))
            .collect();
        for value in twins {
            if self.solves(body, var, value)? && self.is_monotone([body, slope], var)? {
                return Ok(Some(value));
            }
        }
        Ok(None)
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
    pub(in crate::algebra) fn is_monotone(&mut self, parts: [Id; 2], var: Id) -> Try<bool> {
        Ok(self.slope_signs(parts, var)?.is_strict())
    }

    /// The signs of the slope of an equation on the whole line, if both are continuous there.
    pub(super) fn slope_signs(&mut self, [body, slope]: [Id; 2], var: Id) -> Try<Signs> {
        let y = self.graph.fresh();
        let body = self.graph.substitute(body, &[(var, y)])?;
        let slope = self.graph.substitute(slope, &[(var, y)])?;
        let (Some(_), Some(warrant)) =
            (self.continuity(body, &[y])?, self.continuity(slope, &[y])?)
        else {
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
        let [body, slope] = [
            self.graph.substitute(body, &[(var, y)])?,
            self.graph.substitute(slope, &[(var, y)])?,
        ];
        // A slope that has y only in its sine and cosine takes all its values on one closed turn.
        let waves = [Func::Sin, Func::Cos].map(|f| self.graph.unary(f, y));
        let bare = self.graph.bare(slope)?;
        let is_periodic = !self
            .graph
            .below(&[bare], |id| waves.contains(&id))
            .contains(&y);
        let direction = self.slope_signs([body, slope], y)?;
        if is_periodic || !direction.is_strict() {
            return Ok(direction.is_strict());
        }
        // Any other must be least at 0. It has been shown to be defined.
        let zero = self.graph.constant(0);
        let least = self.graph.substitute(slope, &[(y, zero)])?;
        let excess = self.graph.sub(slope, least);
        let excess = self.convert(excess)?;
        Ok(self
            .signs(&excess)?
            .mul(direction)
            .within(Signs::positive(false)))
    }

    /// The same for the roots alone, as nodes.
    pub(super) fn roots_in(&mut self, p: &Poly) -> Try<Vec<(Id, Frac)>> {
        let is_root = |algebra: &Self, var: Var| {
            matches!(
                algebra.graph[algebra.ring.atoms[var].node],
                Node::Root { .. }
            )
        };
        let found = if p.vars().into_iter().any(|var| is_root(self, var)) {
            self.solved_for(p)?
        } else {
            Vec::new()
        };
        Ok(found
            .into_iter()
            .filter(|found| is_root(self, found.0))
            .map(|(var, other, _)| (self.ring.atoms[var].node, other))
            .collect())
    }

    /// Whether `p` is a multiple of a root less another zero of its equation, which has only one.
    pub(super) fn by_uniqueness(&mut self, p: &Poly) -> Try<bool> {
        for (root, other) in self.roots_in(p)? {
            if let Node::Root {
                body, slope, var, ..
            } = self.graph[root]
                && self.is_monotone([body, slope], var)?
            {
                let other = self.node(&other)?;
                return self.solves(body, var, other);
            }
        }
        Ok(false)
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
