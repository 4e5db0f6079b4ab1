//! Products of factors. Factoring is partial: it finds repeated factors, factors free of some
//! variable, and factors met before. A factorisation is always exact, however coarse.

use rug::Rational;

use super::frac::Frac;
use super::gcd::{content, gcd};
use super::poly::Poly;
use super::{Algebra, Kind, Stop, Try};
use crate::number::exact;

/// Ticks for one factorisation, after which the polynomial is left whole.
const FACTOR_TICKS: u64 = 40_000_000;

/// `scale` times powers of distinct primitive polynomials with positive leading coefficients.
#[derive(Clone, Debug)]
pub(super) struct Product {
    pub(super) scale: Rational,
    pub(super) factors: Vec<(Poly, i64)>,
}

fn too_large() -> Stop {
    Stop::Stuck("an exponent is too large to multiply out".to_owned())
}

impl Product {
    pub(super) fn rational(scale: impl Into<Rational>) -> Product {
        Product {
            scale: scale.into(),
            factors: Vec::new(),
        }
    }

    pub(super) fn power(factor: Poly, exponent: i64) -> Product {
        Product {
            scale: Rational::from(1),
            factors: vec![(factor, exponent)],
        }
    }

    pub(super) fn mul(mut self, other: &Product) -> Product {
        self.scale *= &other.scale;
        for (factor, exponent) in &other.factors {
            match self.factors.iter_mut().find(|own| own.0 == *factor) {
                Some(own) => own.1 += exponent,
                None => self.factors.push((factor.clone(), *exponent)),
            }
        }
        self.factors.retain(|factor| factor.1 != 0);
        self
    }

    pub(super) fn pow(mut self, n: i64) -> Try<Product> {
        if self.scale.is_zero() && n < 0 {
            return Err(Stop::Undefined);
        }
        self.scale = i32::try_from(n)
            .ok()
            .and_then(|n| exact::powi(&self.scale, n))
            .ok_or_else(too_large)?;
        for (_, exponent) in &mut self.factors {
            *exponent = exponent
                .checked_mul(n)
                .filter(|n| n.abs() < 1 << 30)
                .ok_or_else(too_large)?;
        }
        self.factors.retain(|factor| factor.1 != 0);
        Ok(self)
    }

    fn count(&self) -> i64 {
        self.factors.iter().map(|factor| factor.1).sum()
    }
}

impl Algebra<'_> {
    pub(super) fn product_of(&mut self, a: &Frac) -> Try<Product> {
        let a = self.tidy(a)?;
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
                self.raised(factor, n)
                    .and_then(|power| self.whole(&power))?
            } else {
                self.reciprocal(factor, n)?
            };
            result = self.mul(&result, &part)?;
        }
        Ok(result)
    }

    /// factor^-n. Radicals are moved to the numerator where that cannot bring in a new zero.
    fn reciprocal(&mut self, factor: &Poly, n: u64) -> Try<Frac> {
        let radical = factor
            .as_var()
            .filter(|&var| !matches!(self.atoms[var].kind, Kind::Cos(_)));
        let (above, below) = if let Some((var, (index, base))) =
            radical.and_then(|var| Some((var, self.atoms[var].relation.clone()?)))
        {
            let rounds = n.div_ceil(index.into());
            (
                Poly::power(var, (rounds * u64::from(index) - n) as u32),
                self.factor(&base)?.pow(-(rounds as i64))?,
            )
        } else if let Some((conjugate, norm)) = self.constant_conjugate(factor)? {
            (
                self.raised(&conjugate, n)?,
                self.factor(&norm)?.pow(-(n as i64))?,
            )
        } else {
            return Ok(Frac {
                den: vec![(factor.clone(), n)],
                ..Frac::rational(1)
            });
        };
        let (above, below) = (self.whole(&above)?, self.expand(&below)?);
        self.mul(&above, &below)
    }

    /// For a constant in a few square roots, a nonzero conjugate and their product.
    fn constant_conjugate(&mut self, p: &Poly) -> Try<Option<(Poly, Poly)>> {
        let vars = p.vars();
        let square_root = |&var: &usize| {
            self.atoms[var].constant && matches!(self.atoms[var].kind, Kind::Radical(_, 2))
        };
        if vars.len() > 3 || !vars.iter().all(square_root) {
            return Ok(None);
        }
        let Some([even, odd]) = self.conjugate_parts(p) else {
            return Ok(None);
        };
        let conjugate = even.sub(&odd, self.budget)?;
        if self.enclose_constant(&conjugate, 128)?.contains(0) {
            return Ok(None);
        }
        Ok(Some((conjugate.clone(), self.times(p, &conjugate)?)))
    }

    /// Also cancels the factors of the denominator that divide the numerator only by the relations.
    pub(super) fn tidy(&mut self, a: &Frac) -> Try<Frac> {
        let mut a = a.clone();
        for (factor, exponent) in a.den.clone() {
            let top = factor
                .vars()
                .into_iter()
                .rfind(|&var| self.atoms[var].relation.as_ref().is_some_and(|r| r.0 == 2));
            let Some(var) = top.filter(|_| a.num.terms().len() >= factor.terms().len()) else {
                continue;
            };
            let conjugate = factor
                .coefficient(var, 0)
                .scale(&2.into())
                .sub(&factor, self.budget)?;
            let (content, norm) = self.times(&factor, &conjugate)?.primitive(self.budget)?;
            for _ in 0..if content.is_zero() { 0 } else { exponent } {
                let Some(guess) = self
                    .times(&a.num, &conjugate)?
                    .div_exact(&norm, self.budget)?
                else {
                    break;
                };
                let guess = self.reduce(guess)?;
                // The conjugate may vanish, so the quotient is checked by multiplying back.
                let Some(position) = a.den.iter().position(|own| own.0 == factor) else {
                    break;
                };
                if guess.terms().len() > a.num.terms().len()
                    || self.times(&guess, &factor)? != a.num.scale(&content)
                {
                    break;
                }
                a.den[position].1 -= 1;
                a = self.quotient(a.scale / &content, &guess, a.den)?;
            }
        }
        Ok(a)
    }

    pub(super) fn factor(&mut self, p: &Poly) -> Try<Product> {
        let (content, p) = p.primitive(self.budget)?;
        if p.is_one() {
            return Ok(Product::rational(content));
        }
        if !self.factored.contains_key(&p) {
            let found = self.attempt(FACTOR_TICKS, |algebra| algebra.factor_with_cosines(&p))?;
            self.factored.insert(
                p.clone(),
                found.unwrap_or_else(|| Product::power(p.clone(), 1)),
            );
        }
        Ok(Product::rational(content).mul(&self.factored[&p]))
    }

    /// A reduced form has no squared cosine, which hides factors such as (1 + e cos f)^2.
    fn factor_with_cosines(&mut self, p: &Poly) -> Try<Product> {
        let mut best = self.split_factors(p)?;
        for sine in p.vars() {
            if !matches!(self.atoms[sine].kind, Kind::Sin(_))
                || p.degree(sine) < 2
                || best.factors.iter().any(|f| f.0.as_var() == Some(sine))
            {
                continue;
            }
            let square = Poly::one().sub(&Poly::power(sine + 1, 2), self.budget)?;
            let (content, other) = p
                .replace_power(sine, 2, &square, self.budget)?
                .primitive(self.budget)?;
            let known = self.factors.len();
            let other = self.split_factors(&other)?;
            self.factors.truncate(known);
            if other.count() > best.count() {
                best = Product::rational(content);
                for (factor, exponent) in other.factors {
                    let (content, factor) = self.reduce(factor)?.primitive(self.budget)?;
                    best = best.mul(
                        &Product {
                            scale: content.into(),
                            factors: vec![(factor, 1)],
                        }
                        .pow(exponent)?,
                    );
                }
            }
        }
        Ok(best)
    }

    /// Factors a primitive polynomial with a positive leading coefficient, ignoring the relations.
    fn split_factors(&mut self, p: &Poly) -> Try<Product> {
        if p.is_one() {
            return Ok(Product::rational(1));
        }
        if let [(mono, _)] = p.terms() {
            let factors = mono
                .powers()
                .map(|(var, n)| (Poly::power(var, 1), n.into()))
                .collect();
            return Ok(Product {
                scale: Rational::from(1),
                factors,
            });
        }
        if let Some(divisor) = self.divisor(p)?
            && let Some(rest) = p.div_exact(&divisor, self.budget)?
        {
            return crate::limits::deeper(|| {
                Ok(self
                    .split_factors(&divisor)?
                    .mul(&self.split_factors(&rest)?))
            });
        }
        if !self.factors.contains(p) {
            self.factors.push(p.clone());
        }
        Ok(Product::power(p.clone(), 1))
    }

    /// A proper divisor of `p`, if one is found.
    fn divisor(&mut self, p: &Poly) -> Try<Option<Poly>> {
        let vars = p.vars();
        for &var in &vars {
            let least = p
                .terms()
                .iter()
                .map(|term| term.0.get(var))
                .min()
                .unwrap_or(0);
            if least > 0 {
                return Ok(Some(Poly::power(var, least)));
            }
        }
        for known in self.factors.iter().filter(|&known| known != p) {
            if p.div_exact(known, self.budget)?.is_some() {
                return Ok(Some(known.clone()));
            }
        }
        for &var in &vars {
            let common = content(p, var, None, self.budget)?;
            if !common.is_one() {
                return Ok(Some(common));
            }
        }
        // Each factor has every variable in it now, so a polynomial linear in one is irreducible.
        let lowest = vars
            .into_iter()
            .min_by_key(|&var| p.degree(var))
            .filter(|&var| p.degree(var) > 1);
        let repeated = lowest
            .map(|var| gcd(p, &p.derivative(var), self.budget))
            .transpose()?;
        Ok(repeated.filter(|common| !common.is_one()))
    }
}
