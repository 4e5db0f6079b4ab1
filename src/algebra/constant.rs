//! Enclosures of polynomials in atoms, and with them the signs of constants.

use std::rc::Rc;

use super::poly::{Poly, Var};
use super::sign::Signs;
use super::{Algebra, Try};
use crate::enclose::program::Program;
use crate::graph::Id;
use crate::number::elementary::binary_ticks;
use crate::number::function::Op;
use crate::number::interval::Interval;

/// Bits for enclosures over the whole region.
const ROUGH: u32 = 64;
/// Ticks for the range of an atom that varies, after which its bounds will do.
const RANGE_TICKS: u64 = 2_000_000;
/// Bits up to which the sign of a constant is sought, on top of those that its size calls for.
const PATIENT_BITS: u64 = 4096;
/// A separation bound of more bits than this is of no use.
const LONGEST_SEPARATION: u64 = 1 << 20;

impl Algebra<'_> {
    pub(super) fn symbol_bounds(&self, symbol: Id) -> Interval {
        let var = self.ring.atoms.find(symbol);
        var.map_or_else(Interval::entire, |var| self.facts.bounds(var))
    }

    /// Encloses an atom over the bounds of its symbols.
    fn enclose_atom(&mut self, var: Var, prec: u32) -> Try<Interval> {
        if let Some(known) = self.facts.range(var).filter(|_| prec == ROUGH) {
            return Ok(known.clone());
        }
        let node = self.ring.atoms[var].node;
        let symbols = self.graph.free(node);
        let inputs: Vec<Interval> = symbols
            .iter()
            .map(|&symbol| self.symbol_bounds(symbol))
            .collect();
        let compile = || Rc::new(Program::compile(self.graph, &[node], symbols));
        let program = Rc::clone(self.memo.programs.entry(var).or_insert_with(compile));
        let ticks = if inputs.is_empty() {
            u64::MAX
        } else {
            RANGE_TICKS
        };
        let image = self.attempt(ticks, |algebra| {
            Ok(program.image(&inputs, prec, algebra.budget)?)
        })?;
        let bounds = self.facts.bounds(var);
        let range = image
            .and_then(|image| image.values()?.intersect(&bounds))
            .unwrap_or(bounds);
        if prec == ROUGH {
            self.facts.keep_range(var, range.clone());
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
        let separation = self.ring.atoms.separation(p).unwrap_or(0);
        let most = PATIENT_BITS + 8 * p.bits() + 2 * separation.min(LONGEST_SEPARATION);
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
        let Some(bits) = self
            .ring
            .atoms
            .separation(p)
            .filter(|&bits| bits < LONGEST_SEPARATION)
        else {
            return Ok(false);
        };
        let value = self.enclose_constant(p, 2 * bits as u32 + 128)?;
        Ok((value.magnitude() << bits as u32) < 1)
    }
}
