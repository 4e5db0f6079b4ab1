//! Roots: atoms that satisfy their equations. Where an equation is monotone on the whole line, its
//! root is its only zero, which lets it be recognised, and lets a mean over it change its variable.

use rug::Rational;

use super::convert::CONDITION_TICKS;
use super::frac::Frac;
use super::poly::Poly;
use super::sign::Signs;
use super::{Algebra, Try};
use crate::enclose::program::Program;
use crate::graph::{Id, Node};
use crate::number::exact::simplest_between;
use crate::number::function::Func;
use crate::number::interval::Interval;

impl Algebra<'_> {
    /// A root is an atom at which its function vanishes and its slope does not.
    pub(super) fn convert_root(&mut self, id: Id, [body, slope]: [Id; 2], var: Id) -> Try<Frac> {
        let form = self.opaque(id)?;
        if self.is_constant(&form.num)
            && let Some(value) = self.rational_root(id, body, var)?
        {
            return Ok(Frac::rational(value));
        }
        self.forms.insert(id, form.clone());
        for (part, signs) in [(body, Signs::ZERO), (slope, Signs::NONZERO)] {
            let part = self.graph.substitute(part, &[(var, id)])?;
            self.attempt(CONDITION_TICKS, |algebra| {
                algebra
                    .convert(part)
                    .and_then(|value| algebra.assume(&value, signs))
            })?;
        }
        Ok(form)
    }

    /// The simplest fraction in the enclosure of a constant root, if it is a zero. The function is
    /// defined on a certified enclosure, and has only one zero there.
    fn rational_root(&mut self, id: Id, body: Id, var: Id) -> Try<Option<Rational>> {
        let program = Program::compile(self.graph, &[id], &[]);
        let Some((lo, hi)) = program
            .image(&[], 512, self.budget)?
            .total()
            .and_then(|x| x.fractions())
        else {
            return Ok(None);
        };
        let guess = simplest_between(&lo, &hi);
        if guess.denom().significant_bits() > 200 {
            return Ok(None);
        }
        let at = self.graph.constant(&guess);
        Ok(self.solves(body, var, at)?.then_some(guess))
    }

    /// Whether the equation of a root is defined and strictly monotone for all values of its unknown.
    fn is_monotone(&mut self, slope: Id, var: Id) -> Try<bool> {
        let y = self.graph.fresh();
        let slope = self.graph.substitute(slope, &[(var, y)])?;
        let symbols = self.graph.free(slope).to_vec();
        let inputs: Vec<Interval> = symbols
            .iter()
            .map(|&symbol| self.symbol_bounds(symbol))
            .collect();
        let total = Program::compile(self.graph, &[slope], &symbols)
            .image(&inputs, 64, self.budget)?
            .total()
            .is_some();
        Ok(total
            && self
                .convert(slope)
                .and_then(|slope| self.signs(&slope))?
                .is_strict())
    }

    /// Whether the equation of a root vanishes at `value`. It must be defined there.
    fn solves(&mut self, body: Id, var: Id, value: Id) -> Try<bool> {
        let residue = self.graph.substitute(body, &[(var, value)])?;
        self.convert(residue)
            .and_then(|residue| self.is_zero(&residue))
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
            } = self.graph[self.atoms[atom].node]
            else {
                continue;
            };
            let (lead, rest) = (
                self.whole(&p.coefficient(atom, 1))?,
                self.whole(&p.coefficient(atom, 0))?,
            );
            if self.signs(&lead)?.within(Signs::NONZERO) && self.is_monotone(slope, var)? {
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
        let outermost = |id| {
            !self.graph.depends(id, t)
                || matches!(self.graph[id], Node::Root { .. } | Node::Mean { .. })
        };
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
            || !self.is_monotone(slope, var)?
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
