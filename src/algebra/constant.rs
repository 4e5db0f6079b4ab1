//! Enclosures of polynomials in atoms, and with them the signs of constants.

use std::rc::Rc;

use super::poly::{Poly, Var};
use super::sign::Signs;
use super::{Algebra, Kind, Try};
use crate::enclose::program::Program;
use crate::graph::Id;
use crate::number::elementary::binary_ticks;
use crate::number::function::Op;
use crate::number::interval::Interval;

/// Bits for enclosures over the whole region.
const ROUGH: u32 = 64;

impl Algebra<'_> {
    pub(super) fn symbol_bounds(&self, symbol: Id) -> Interval {
        self.atom_of
            .get(&symbol)
            .map_or_else(Interval::entire, |&var| self.atoms[var].bounds.clone())
    }

    /// Encloses an atom over the bounds of its symbols.
    fn enclose_atom(&mut self, var: Var, prec: u32) -> Try<Interval> {
        if let Some(known) = self.facts.ranges.get(&var).filter(|_| prec == ROUGH) {
            return Ok(known.clone());
        }
        let node = self.atoms[var].node;
        let symbols = self.graph.free(node);
        let inputs: Vec<Interval> = symbols
            .iter()
            .map(|&symbol| self.symbol_bounds(symbol))
            .collect();
        let compile = || Rc::new(Program::compile(self.graph, &[node], symbols));
        let program = Rc::clone(self.atoms[var].program.get_or_insert_with(compile));
        let ticks = if inputs.is_empty() {
            u64::MAX
        } else {
            2_000_000
        };
        let image = self.attempt(ticks, |algebra| {
            Ok(program.image(&inputs, prec, algebra.budget)?)
        })?;
        let bounds = &self.atoms[var].bounds;
        let range = image
            .and_then(|image| image.values()?.intersect(bounds))
            .unwrap_or_else(|| bounds.clone());
        if prec == ROUGH {
            self.facts.ranges.insert(var, range.clone());
        }
        Ok(range)
    }

    /// Encloses a polynomial over the region.
    pub(super) fn enclose(&mut self, p: &Poly) -> Try<Interval> {
        self.enclose_constant(p, ROUGH)
    }

    /// Encloses a polynomial; if it is constant, more narrowly at a higher precision.
    pub(super) fn enclose_constant(&mut self, p: &Poly, prec: u32) -> Try<Interval> {
        let mut values = vec![Interval::entire(); p.degrees().len()];
        for var in p.vars() {
            values[var] = self.enclose_atom(var, prec)?;
        }
        let mut sum = Interval::of(0, 2);
        for (mono, n) in p.terms() {
            let mut term = Interval::of(n, prec);
            for (var, exponent) in mono.powers() {
                self.budget
                    .spend(binary_ticks(Op::Mul, prec) * u64::from(2 * exponent.ilog2() + 3))?;
                term = term.mul(
                    &values[var]
                        .powi(exponent as i32, prec)
                        .values()
                        .unwrap_or_else(Interval::entire),
                    prec,
                );
            }
            sum = sum.add(&term, prec);
        }
        Ok(sum)
    }

    /// The sign of a constant: from enclosures, and where they hold zero, from the zero test.
    pub(super) fn constant_signs(&mut self, p: &Poly) -> Try<Signs> {
        let most = 4096 + 8 * p.bits() + self.separation(p).unwrap_or(0).min(1 << 20) * 2;
        let mut prec = ROUGH;
        loop {
            let signs = Signs::within_interval(&self.enclose_constant(p, prec)?);
            if signs.is_strict() || signs == Signs::ZERO || u64::from(prec) > most {
                return Ok(signs);
            }
            if prec == 4 * ROUGH && self.poly_is_zero(p)? {
                return Ok(Signs::ZERO);
            }
            prec *= 4;
        }
    }

    /// Whether an algebraic constant is zero, by its being smaller than a nonzero one could be.
    pub(super) fn below_separation(&mut self, p: &Poly) -> Try<bool> {
        let Some(bits) = self.separation(p).filter(|&bits| bits < 1 << 20) else {
            return Ok(false);
        };
        let value = self.enclose_constant(p, 2 * bits as u32 + 128)?;
        Ok((value.magnitude() << bits as u32) < 1)
    }

    /// For an algebraic constant p, an n such that p = 0 or |p| >= 2^-n.
    ///
    /// 2^d p is an algebraic integer of degree at most D, whose conjugates are below 2^(d + u). If
    /// it is not zero its norm is at least 1, so |p| >= 2^-(D (d + u)).
    fn separation(&self, p: &Poly) -> Option<u64> {
        let mut degrees = vec![None; self.atoms.len()];
        let (d, u) = self.height(p, &mut degrees)?;
        let degree = degrees
            .into_iter()
            .flatten()
            .try_fold(1u64, |degree, atom| degree.checked_mul(atom.0))?;
        degree.checked_mul(d.checked_add(u)?)
    }

    /// The d and u above. `atoms` gets, for each atom met, a bound on its degree and its d and u.
    fn height(&self, p: &Poly, atoms: &mut [Option<(u64, u64, u64)>]) -> Option<(u64, u64)> {
        let (mut d, mut u) = (0u64, 0u64);
        for (mono, n) in p.terms() {
            let (mut term_d, mut term_u) = (0u64, u64::from(n.significant_bits()));
            for (var, exponent) in mono.powers() {
                let (_, own_d, own_u) = match atoms[var] {
                    Some(known) => known,
                    None => crate::limits::deeper(|| self.atom_height(var, atoms))
                        .inspect(|&found| atoms[var] = Some(found))?,
                };
                term_d = term_d.checked_add(own_d.checked_mul(exponent.into())?)?;
                term_u = term_u.checked_add(own_u.checked_mul(exponent.into())?)?;
            }
            (d, u) = (d.max(term_d), u.max(term_u));
        }
        Some((
            d,
            u.checked_add(u64::from(p.terms().len().next_power_of_two().ilog2()))?,
        ))
    }

    fn atom_height(
        &self,
        var: Var,
        atoms: &mut [Option<(u64, u64, u64)>],
    ) -> Option<(u64, u64, u64)> {
        match &self.atoms[var].kind {
            Kind::Radical(base, index) => {
                let ((d, u), index) = (self.height(base, atoms)?, u64::from(*index));
                Some((index, d.div_ceil(index), u.div_ceil(index)))
            }
            // Twice the sine of p pi/q is an algebraic integer with conjugates in [-2, 2]. With the
            // cosine it lies in the real cyclotomic field of order 4q, whose degree is at most q.
            Kind::Sin(angle) => {
                let turn = angle.num.as_var().filter(|&var| {
                    angle.den.is_empty() && matches!(self.atoms[var].kind, Kind::Pi)
                });
                Some((turn.and(angle.scale.denom().to_u64())?, 1, 0))
            }
            Kind::Cos(_) => self
                .height(&Poly::power(var - 1, 1), atoms)
                .map(|_| (1, 1, 0)),
            _ => None,
        }
    }
}
