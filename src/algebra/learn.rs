//! Turns an inequality into facts, and draws its plain consequences.

use rug::Rational;

use super::atoms::Meaning;
use super::frac::Frac;
use super::poly::{Poly, Var};
use super::premises::Warrant;
use super::product::Product;
use super::sign::Signs;
use super::{Algebra, Stop, Try};
use crate::graph::Id;
use crate::number::exact;
use crate::number::interval::Interval;

/// Ticks for learning from one condition, which a proof may well do without.
pub(super) const CONDITION_TICKS: u64 = 100_000_000;
/// Bits for the bounds of an atom.
const BOUND_BITS: u32 = 64;

impl Algebra<'_> {
    /// Learns from the assumptions, and from the domains of those `nodes` that are given.
    pub(crate) fn study(&mut self, nodes: &[Id]) -> Try<()> {
        let (assumptions, domain) = (
            self.givens.assumptions(),
            self.givens.domain(self.graph, nodes),
        );
        // A second pass lets an early assumption gain from a later one.
        for &(condition, warrant) in assumptions.iter().chain(&assumptions).chain(&domain) {
            self.attempt(CONDITION_TICKS, |algebra| {
                let value = algebra.product(condition.value)?;
                algebra.assume_product(&value, Signs::positive(condition.strict), warrant)
            })?;
        }
        Ok(())
    }

    /// Learns that `a` has one of these signs.
    pub(super) fn assume(&mut self, a: &Frac, signs: Signs, warrant: Warrant) -> Try<()> {
        match signs {
            Signs::ANY => Ok(()),
            Signs::ZERO if !a.is_zero() => self.record(&a.num, signs, warrant),
            _ => {
                let product = self.product_of(a)?;
                self.assume_product(&product, signs, warrant)
            }
        }
    }

    pub(super) fn assume_product(
        &mut self,
        product: &Product,
        signs: Signs,
        warrant: Warrant,
    ) -> Try<()> {
        if product.scale.is_zero() {
            return self.record(&Poly::default(), signs, warrant);
        }
        let mut signs = signs.mul(Signs::of(product.scale.cmp0()));
        for (factor, n) in &product.factors {
            if *n < 0 || signs.within(Signs::NONZERO) {
                self.record(factor, Signs::NONZERO, warrant)?;
            }
        }
        if !signs.is_one_sided() {
            return Ok(());
        }
        // What is left when the factors of one strict sign are divided out.
        let mut rest = Poly::one();
        for (factor, n) in &product.factors {
            let own = self.quick_signs(factor)?.pow(*n);
            if own.is_strict() {
                signs = signs.mul(own);
            } else {
                let part = self.ring.raised(factor, 2 - n.unsigned_abs() % 2)?;
                rest = self.ring.times(&rest, &part)?;
            }
        }
        self.record(&rest, signs, warrant)
    }

    /// Learns the signs of a polynomial, as it stands.
    pub(super) fn record(&mut self, p: &Poly, signs: Signs, warrant: Warrant) -> Try<()> {
        let (content, p) = p.primitive(self.budget)?;
        let outer = Signs::of(content.cmp0());
        if p.is_one() {
            return if outer.within(signs) {
                Ok(())
            } else {
                Err(Stop::Undefined)
            };
        }
        self.budget
            .spend(10 * self.facts.nonnegative().len() as u64)?;
        let Some(signs) = self.facts.learn(&p, signs.mul(outer), warrant) else {
            return Ok(());
        };
        if let Some(inside) = self.ring.atoms.inside(&p) {
            let zeros = [Signs::NONZERO, Signs::ZERO]
                .into_iter()
                .find(|&known| signs.within(known))
                .unwrap_or(Signs::ANY);
            self.record(&inside, zeros, warrant)?;
        }
        if signs.is_one_sided() {
            self.consequences(&signs.orient(&p), signs.is_strict(), warrant)?;
        }
        Ok(())
    }

    /// Draws conclusions from p >= 0, or p > 0.
    fn consequences(&mut self, p: &Poly, strict: bool, warrant: Warrant) -> Try<()> {
        let (vars, signs) = (p.vars(), Signs::positive(strict));
        // An upper bound on |u| is one on u and on -u.
        if let Some(&var) = vars.last()
            && let Meaning::Abs(inside) = self.ring.atoms[var].meaning.clone()
            && p.coefficient(var, 1).as_integer().is_some_and(|n| *n < 0)
        {
            for side in [inside.neg(), inside] {
                let bound = p.replace_power(var, 1, &side, self.budget)?;
                self.record(&bound, signs, warrant)?;
            }
        }
        let varying: Vec<Var> = vars
            .into_iter()
            .filter(|&var| !self.ring.atoms[var].constant)
            .collect();
        let [var] = varying[..] else { return Ok(()) };
        let [c, b, a] = [0, 1, 2].map(|power| p.coefficient(var, power));
        match (
            p.degree(var),
            a.as_integer(),
            b.as_integer(),
            c.as_integer(),
        ) {
            (1, ..) => self.bound(var, [&b, &c], signs, warrant)?,
            // With a < 0, the atom is between the roots: |2 a x + b| <= sqrt(b^2 - 4 a c).
            (2, Some(a), Some(b), Some(c)) if *a < 0 => {
                let discriminant = Rational::from(b * b) - Rational::from(a * c) * 4u32;
                let Some(root) = exact::root(&discriminant, 2) else {
                    return Ok(());
                };
                for side in [p.derivative(var), p.derivative(var).neg()] {
                    let bound = side.add(&Poly::integer(root.numer()), self.budget)?;
                    self.record(&bound, signs, warrant)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Learns from `slope * atom + offset` having these nonnegative `signs`, where both are constants.
    fn bound(
        &mut self,
        var: Var,
        [slope, offset]: [&Poly; 2],
        signs: Signs,
        warrant: Warrant,
    ) -> Try<()> {
        let (rate, start) = (
            self.enclose_constant(slope, BOUND_BITS)?,
            self.enclose_constant(offset, BOUND_BITS)?,
        );
        let Some(allowed) = Interval::where_nonnegative(&rate, &start, BOUND_BITS) else {
            return Ok(());
        };
        self.facts.learn_bound(var, &allowed, warrant)?;
        match self.ring.atoms[var].meaning.clone() {
            Meaning::Symbol => self.samples.forget(),
            // exp(u) - 1 has the sign of u.
            Meaning::Exp(exponent) if *slope == offset.neg() => {
                self.assume(
                    &exponent.scaled(if rate.lo > 0 { 1 } else { -1 }),
                    signs,
                    warrant,
                )?;
            }
            _ => {}
        }
        Ok(())
    }
}
