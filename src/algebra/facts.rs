//! What is known of the region: the signs of polynomials, and from those the bounds of atoms.

use rug::Rational;
use rustc_hash::FxHashMap;

use super::factor::Product;
use super::frac::Frac;
use super::poly::{Poly, Var};
use super::sign::Signs;
use super::sign::sample::Samples;
use super::{Algebra, Kind, Stop, Try};
use crate::number::exact;
use crate::number::interval::Interval;

/// How the sign of a polynomial follows from an angle, once it is multiplied by the given sign.
#[derive(Clone, Debug)]
pub(super) enum Wave {
    /// It is that of the sine of the angle.
    Sine(Signs, Frac),
    /// It is that of the square of the sine, as for 1 + sin(u) = 2 sin(u/2 + pi/4)^2.
    Square(Signs, Frac),
}

#[derive(Debug, Default)]
pub(super) struct Facts {
    /// The signs that primitive polynomials can have, whether given or derived.
    pub(super) signs: FxHashMap<Poly, Signs>,
    /// The depth to which a sign was sought since the last new fact.
    pub(super) sought: FxHashMap<Poly, u32>,
    /// Polynomials given as nonnegative.
    pub(super) nonnegative: Vec<Poly>,
    /// Polynomials given as zero.
    pub(super) zero: Vec<Poly>,
    pub(super) waves: FxHashMap<Poly, Wave>,
    pub(super) samples: Samples,
    /// Enclosures of atoms under the present bounds.
    pub(super) ranges: FxHashMap<Var, Interval>,
}

impl Algebra<'_> {
    pub(super) fn known(&self, p: &Poly) -> Signs {
        self.facts.signs.get(p).copied().unwrap_or(Signs::ANY)
    }

    /// Notes that these forms are the cosine and sine of `angle`.
    pub(super) fn note_wave(&mut self, wave: &[Frac; 2], angle: &Frac) -> Try<()> {
        for (value, quarters) in wave.iter().zip([1, 0]) {
            if !value.den.is_empty() || self.is_constant(&value.num) || value.num.terms().len() > 8
            {
                continue;
            }
            // A common factor such as sqrt(2) is left out.
            let positive = |var: Var| {
                self.atoms[var].constant && matches!(self.atoms[var].kind, Kind::Radical(..))
            };
            let mut parts = value.num.collect(positive).into_values();
            let p = parts
                .next()
                .filter(|_| parts.next().is_none())
                .unwrap_or_else(|| value.num.clone());
            let pi = self.pi()?;
            let phase = self.add(angle, &pi.scaled((quarters, 2)))?;
            for side in [1, -1] {
                let sum = self.add(&Frac::rational(1), &value.scaled(side))?;
                let half = self.add(&phase, &pi.scaled((side, 2)))?.scaled((1, 2));
                self.facts
                    .waves
                    .entry(sum.num)
                    .or_insert_with(|| Wave::Square(Signs::of(sum.scale.cmp0()), half));
            }
            self.facts
                .waves
                .entry(p)
                .or_insert_with(|| Wave::Sine(Signs::of(value.scale.cmp0()), phase));
        }
        Ok(())
    }

    /// Restricts the region to where `a` has one of these signs.
    pub(crate) fn assume(&mut self, a: &Frac, signs: Signs) -> Try<()> {
        match signs {
            Signs::ANY => Ok(()),
            Signs::ZERO if !a.is_zero() => self.record(&a.num, signs),
            _ => self
                .product_of(a)
                .and_then(|product| self.assume_product(&product, signs)),
        }
    }

    pub(super) fn assume_product(&mut self, product: &Product, signs: Signs) -> Try<()> {
        if product.scale.is_zero() {
            return if signs.meets(Signs::ZERO) {
                Ok(())
            } else {
                Err(Stop::Undefined)
            };
        }
        let mut signs = signs.mul(Signs::of(product.scale.cmp0()));
        for (factor, _) in product
            .factors
            .iter()
            .filter(|factor| factor.1 < 0 || signs.within(Signs::NONZERO))
        {
            self.record(factor, Signs::NONZERO)?;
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
                let part = self.raised(factor, 2 - n.unsigned_abs() % 2)?;
                rest = self.times(&rest, &part)?;
            }
        }
        self.record(&rest, signs)
    }

    /// Notes the signs of a polynomial, and draws the plain consequences.
    pub(super) fn record(&mut self, p: &Poly, signs: Signs) -> Try<()> {
        let (content, p) = p.primitive(self.budget)?;
        if p.is_one() {
            return if Signs::of(content.cmp0()).within(signs) {
                Ok(())
            } else {
                Err(Stop::Undefined)
            };
        }
        let before = self.known(&p);
        let signs = signs.mul(Signs::of(content.cmp0())).and(before);
        self.facts.signs.insert(p.clone(), signs);
        let oriented = if signs.within(Signs::positive(false)) {
            p.clone()
        } else {
            p.neg()
        };
        let new = signs.is_one_sided() && !self.facts.nonnegative.contains(&oriented);
        if signs == before && !new {
            return Ok(());
        }
        self.facts.sought.clear();
        if signs == Signs::ZERO {
            self.facts.zero.push(p.clone());
            self.facts.nonnegative.push(p.neg());
        }
        if let Some(Kind::Radical(inside, _) | Kind::Abs(inside)) =
            p.as_var().map(|var| self.atoms[var].kind.clone())
        {
            self.record(
                &inside,
                if signs.within(Signs::NONZERO) {
                    Signs::NONZERO
                } else {
                    Signs::ANY
                },
            )?;
        }
        if new {
            self.facts.nonnegative.push(oriented.clone());
        }
        if signs.is_one_sided() {
            self.consequences(&oriented, signs.is_strict())
        } else {
            Ok(())
        }
    }

    /// Draws conclusions from p >= 0, or p > 0, when p has just one atom that varies.
    fn consequences(&mut self, p: &Poly, strict: bool) -> Try<()> {
        let vars = p.vars();
        if let Some((var, Kind::Abs(inside))) =
            vars.last().map(|&var| (var, self.atoms[var].kind.clone()))
            && p.coefficient(var, 1).as_integer().is_some_and(|n| *n < 0)
        {
            for side in [inside.neg(), inside] {
                self.record(
                    &p.replace_power(var, 1, &side, self.budget)?,
                    Signs::positive(strict),
                )?;
            }
        }
        let varying: Vec<Var> = vars
            .into_iter()
            .filter(|&var| !self.atoms[var].constant)
            .collect();
        let [var] = varying[..] else { return Ok(()) };
        let [c, b, a] = [0, 1, 2].map(|power| p.coefficient(var, power));
        match (
            p.degree(var),
            a.as_integer(),
            b.as_integer(),
            c.as_integer(),
        ) {
            (1, ..) => {
                let slope = self.enclose_constant(&b, 64)?;
                let Some(edge) = self.enclose_constant(&c, 64)?.neg().div(&slope, 64).total()
                else {
                    return Ok(());
                };
                let bounds = &mut self.atoms[var].bounds;
                let side = if slope.lo > 0 {
                    Interval {
                        lo: edge.lo,
                        ..Interval::entire()
                    }
                } else {
                    Interval {
                        hi: edge.hi,
                        ..Interval::entire()
                    }
                };
                *bounds = bounds.intersect(&side).ok_or(Stop::Undefined)?;
                self.facts.ranges.clear();
                if matches!(self.atoms[var].kind, Kind::Symbol) {
                    self.facts.samples = Samples::default();
                }
                // exp(u) - 1 has the sign of u.
                if let Kind::Exp(exponent) = self.atoms[var].kind.clone()
                    && b == c.neg()
                {
                    self.assume(
                        &exponent.scaled(if slope.lo > 0 { 1 } else { -1 }),
                        Signs::positive(strict),
                    )?;
                }
            }
            // With a < 0, the atom is between the roots: |2 a x + b| <= sqrt(b^2 - 4 a c).
            (2, Some(a), Some(b), Some(c)) if *a < 0 => {
                let discriminant = Rational::from(b * b) - Rational::from(a * c) * 4u32;
                let Some(root) = exact::root(&discriminant, 2) else {
                    return Ok(());
                };
                for side in [p.derivative(var), p.derivative(var).neg()] {
                    self.record(
                        &side.add(&Poly::integer(root.numer()), self.budget)?,
                        Signs::positive(strict),
                    )?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}
