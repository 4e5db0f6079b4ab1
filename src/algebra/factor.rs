//! Takes forms apart into factors and multiplies them out again, which is how they are divided.

use super::atoms::Meaning;
use super::frac::Frac;
use super::poly::Poly;
use super::product::{Product, too_large};
use super::{Algebra, Try};

/// Ticks for one factorisation, after which the polynomial is left whole.
const FACTOR_TICKS: u64 = 40_000_000;
/// A constant with more square roots than this stays below the line: each doubles its terms.
const CONJUGATED_ROOTS: usize = 3;
/// Bits for telling a conjugate from zero.
const CONJUGATE_BITS: u32 = 128;

impl Algebra<'_> {
    pub(super) fn product_of(&mut self, a: &Frac) -> Try<Product> {
        let a = self.ring.tidy(a)?;
        let factors = a.den.iter().map(|(factor, n)| {
            Ok((
                factor.clone(),
                -i64::from(i32::try_from(*n).map_err(|_| too_large())?),
            ))
        });
        let rest = Product {
            scale: a.scale.clone(),
            factors: factors.collect::<Try<_>>()?,
        };
        Ok(self.factor(&a.num)?.mul(&rest))
    }

    /// Multiplies out. Factors with negative exponents must be nonzero throughout the region.
    pub(super) fn expand(&mut self, product: &Product) -> Try<Frac> {
        let mut result = Frac::rational(&product.scale);
        for (factor, exponent) in &product.factors {
            let n = exponent.unsigned_abs();
            let part = if *exponent > 0 {
                self.ring
                    .raised(factor, n)
                    .and_then(|power| self.ring.whole(&power))?
            } else {
                self.reciprocal(factor, n)?
            };
            result = self.ring.mul(&result, &part)?;
        }
        Ok(result)
    }

    /// 1/a, where a is nonzero throughout the region.
    pub(super) fn inverse(&mut self, a: &Frac) -> Try<Frac> {
        let factors = self.product_of(a)?;
        self.expand(&factors.pow(-1)?)
    }

    /// a/b, where b is nonzero throughout the region.
    pub(crate) fn div(&mut self, a: &Frac, b: &Frac) -> Try<Frac> {
        let inverse = self.inverse(b)?;
        self.ring.mul(a, &inverse)
    }

    /// factor^-n. Radicals are moved to the numerator where that cannot bring in a new zero.
    fn reciprocal(&mut self, factor: &Poly, n: u64) -> Try<Frac> {
        let radical = factor
            .as_var()
            .filter(|&var| !matches!(self.ring.atoms[var].meaning, Meaning::Cos(_)));
        let (above, below) = if let Some((var, (index, base))) =
            radical.and_then(|var| Some((var, self.ring.atoms[var].relation.clone()?)))
        {
            let rounds = n.div_ceil(index.into());
            (
                Poly::power(var, (rounds * u64::from(index) - n) as u32),
                self.factor(&base)?.pow(-(rounds as i64))?,
            )
        } else if let Some((conjugate, norm)) = self.constant_conjugate(factor)? {
            (
                self.ring.raised(&conjugate, n)?,
                self.factor(&norm)?.pow(-(n as i64))?,
            )
        } else {
            return Ok(Frac {
                den: vec![(factor.clone(), n)],
                ..Frac::rational(1)
            });
        };
        let (above, below) = (self.ring.whole(&above)?, self.expand(&below)?);
        self.ring.mul(&above, &below)
    }

    /// For a constant in a few square roots, a nonzero conjugate and their product.
    fn constant_conjugate(&mut self, p: &Poly) -> Try<Option<(Poly, Poly)>> {
        let vars = p.vars();
        let square_root = |&var: &usize| {
            self.ring.atoms[var].constant
                && matches!(self.ring.atoms[var].meaning, Meaning::Radical(_, 2))
        };
        if vars.len() > CONJUGATED_ROOTS || !vars.iter().all(square_root) {
            return Ok(None);
        }
        let Some([even, odd]) = self.ring.conjugate_parts(p) else {
            return Ok(None);
        };
        let conjugate = even.sub(&odd, self.budget)?;
        if self
            .enclose_constant(&conjugate, CONJUGATE_BITS)?
            .contains(0)
        {
            return Ok(None);
        }
        Ok(Some((conjugate.clone(), self.ring.times(p, &conjugate)?)))
    }

    pub(super) fn factor(&mut self, p: &Poly) -> Try<Product> {
        let (content, p) = p.primitive(self.budget)?;
        if p.is_one() {
            return Ok(Product::rational(content));
        }
        if let Some(known) = self.factors.settled(&p) {
            return Ok(Product::rational(content).mul(known));
        }
        let found = self.attempt(FACTOR_TICKS, |algebra| algebra.factor_with_cosines(&p))?;
        let found = found.unwrap_or_else(|| Product::power(p.clone(), 1));
        Ok(Product::rational(content).mul(self.factors.settle(p, found)))
    }

    /// A reduced form has no squared cosine, which hides factors such as (1 + e cos f)^2.
    fn factor_with_cosines(&mut self, p: &Poly) -> Try<Product> {
        let mut best = self.factors.split(p, self.budget)?;
        for sine in p.vars() {
            if !matches!(self.ring.atoms[sine].meaning, Meaning::Sin(_))
                || p.degree(sine) < 2
                || best.factors.iter().any(|f| f.0.as_var() == Some(sine))
            {
                continue;
            }
            let square = Poly::one().sub(&Poly::power(sine + 1, 2), self.budget)?;
            let (content, other) = p
                .replace_power(sine, 2, &square, self.budget)?
                .primitive(self.budget)?;
            let other = self.factors.split_in_passing(&other, self.budget)?;
            if other.count() > best.count() {
                best = Product::rational(content);
                for (factor, exponent) in other.factors {
                    let reduced = Product::unfactored(&self.ring.reduce(factor)?, self.budget)?;
                    best = best.mul(&reduced.pow(exponent)?);
                }
            }
        }
        Ok(best)
    }
}
