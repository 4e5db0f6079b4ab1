//! Quotients of polynomials, with the denominator kept in factors.

use rug::{Integer, Rational};

use super::poly::{Poly, Var};
use super::{Algebra, Stop, Try};
use crate::graph::Id;
use crate::limits::{EXACT_BITS, fraction_ticks};
use crate::number::exact::bits;
use crate::number::taylor::Coefficients;

/// `scale * num / den`. Each polynomial is primitive, with a positive leading coefficient.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Frac {
    pub(super) scale: Rational,
    pub(super) num: Poly,
    /// Distinct factors in order, with their exponents.
    pub(super) den: Vec<(Poly, u64)>,
}

impl Frac {
    pub(crate) fn rational(value: impl Into<Rational>) -> Frac {
        Frac {
            scale: value.into(),
            num: Poly::one(),
            den: Vec::new(),
        }
    }

    pub(super) fn atom(var: Var) -> Frac {
        Frac {
            num: Poly::power(var, 1),
            ..Frac::rational(1)
        }
    }

    /// Whether this is zero as it stands. [`Algebra::is_zero`] looks further.
    pub(crate) fn is_zero(&self) -> bool {
        self.scale.is_zero()
    }

    pub(crate) fn as_rational(&self) -> Option<&Rational> {
        (self.den.is_empty() && self.num.is_one()).then_some(&self.scale)
    }

    pub(super) fn as_var(&self) -> Option<Var> {
        self.num
            .as_var()
            .filter(|_| self.den.is_empty() && self.scale == 1)
    }

    pub(crate) fn scaled(&self, factor: impl Into<Rational>) -> Frac {
        let scale = factor.into() * &self.scale;
        if scale.is_zero() {
            Frac::rational(0)
        } else {
            Frac {
                scale,
                num: self.num.clone(),
                den: self.den.clone(),
            }
        }
    }

    pub(crate) fn neg(&self) -> Frac {
        self.scaled(-1)
    }

    pub(crate) fn numerator(&self) -> Frac {
        Frac {
            scale: self.scale.clone(),
            num: self.num.clone(),
            den: Vec::new(),
        }
    }

    /// One over the denominator.
    pub(crate) fn over_denominator(&self) -> Frac {
        Frac {
            den: self.den.clone(),
            ..Frac::rational(1)
        }
    }

    pub(super) fn vars(&self) -> Vec<Var> {
        let mut vars: Vec<Var> = self
            .den
            .iter()
            .flat_map(|factor| factor.0.vars())
            .chain(self.num.vars())
            .collect();
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    fn exponent(&self, factor: &Poly) -> u64 {
        self.den
            .iter()
            .find(|own| own.0 == *factor)
            .map_or(0, |own| own.1)
    }

    /// The factors of both denominators, with exponents joined by `join`.
    fn joined(&self, other: &Frac, join: fn(u64, u64) -> u64) -> Vec<(Poly, u64)> {
        let factors = self.den.iter().chain(&other.den).map(|factor| &factor.0);
        let mut den: Vec<_> = factors
            .map(|p| (p.clone(), join(self.exponent(p), other.exponent(p))))
            .collect();
        den.sort();
        den.dedup();
        den
    }
}

impl Algebra<'_> {
    /// `scale * num / den`, with common factors cancelled.
    pub(super) fn quotient(
        &mut self,
        scale: Rational,
        num: &Poly,
        mut den: Vec<(Poly, u64)>,
    ) -> Try<Frac> {
        if num.is_zero() || scale.is_zero() {
            return Ok(Frac::rational(0));
        }
        let (content, mut num) = num.primitive(self.budget)?;
        for (factor, exponent) in &mut den {
            if let Some(var) = factor.as_var() {
                let common = num
                    .terms()
                    .iter()
                    .map(|term| u64::from(term.0.get(var)))
                    .fold(*exponent, u64::min);
                let lowered = |(mono, n): &(super::poly::Mono, Integer)| {
                    (mono.with(var, mono.get(var) - common as u32), n.clone())
                };
                num = if common > 0 {
                    Poly::new(num.terms().iter().map(lowered))
                } else {
                    num
                };
                *exponent -= common;
                continue;
            }
            while *exponent > 0 {
                let Some(rest) = num.div_exact(factor, self.budget)? else {
                    break;
                };
                (num, *exponent) = (rest, *exponent - 1);
            }
        }
        den.retain(|factor| factor.1 > 0);
        Ok(Frac {
            scale: scale * content,
            num,
            den,
        })
    }

    pub(super) fn whole(&mut self, p: &Poly) -> Try<Frac> {
        self.quotient(Rational::from(1), p, Vec::new())
    }

    fn pay_for_scales(&self, a: &Frac, b: &Frac) -> Try<()> {
        let (m, n) = (bits(&a.scale), bits(&b.scale));
        if m + n > 4 * EXACT_BITS {
            return Err(Stop::Stuck(
                "a coefficient has grown too long to hold exactly".to_owned(),
            ));
        }
        Ok(self
            .budget
            .spend(150 + fraction_ticks(m.min(n)) + (m + n) / 4)?)
    }

    pub(crate) fn add(&mut self, a: &Frac, b: &Frac) -> Try<Frac> {
        if a.is_zero() || b.is_zero() {
            return Ok(if a.is_zero() { b.clone() } else { a.clone() });
        }
        self.pay_for_scales(a, b)?;
        if a.num == b.num && a.den == b.den {
            return Ok(Frac {
                scale: Rational::from(1),
                num: a.num.clone(),
                den: a.den.clone(),
            }
            .scaled(&a.scale + &b.scale));
        }
        let den = a.joined(b, u64::max);
        let (m, n) = Rational::from(&a.scale / &b.scale).into_numer_denom();
        let scale = Rational::from(&b.scale / &n);
        let mut sum = Poly::default();
        for (part, weight) in [(a, m), (b, n)] {
            let mut num = part.num.scale(&weight);
            for (factor, exponent) in &den {
                let missing = self.raised(factor, exponent - part.exponent(factor))?;
                num = self.times(&num, &missing)?;
            }
            sum = sum.add(&num, self.budget)?;
        }
        self.quotient(scale, &sum, den)
    }

    pub(crate) fn sub(&mut self, a: &Frac, b: &Frac) -> Try<Frac> {
        self.add(a, &b.neg())
    }

    /// The sum, taken in halves so that long sums stay cheap.
    pub(super) fn sum(&mut self, terms: &[Frac]) -> Try<Frac> {
        match terms {
            [] => Ok(Frac::rational(0)),
            [only] => Ok(only.clone()),
            _ => {
                let (left, right) = terms.split_at(terms.len() / 2);
                let (left, right) = (self.sum(left)?, self.sum(right)?);
                self.add(&left, &right)
            }
        }
    }

    pub(crate) fn mul(&mut self, a: &Frac, b: &Frac) -> Try<Frac> {
        self.pay_for_scales(a, b)?;
        match (a.as_rational(), b.as_rational()) {
            (Some(factor), _) => Ok(b.scaled(factor)),
            (_, Some(factor)) => Ok(a.scaled(factor)),
            _ => {
                let num = self.times(&a.num, &b.num)?;
                self.quotient(
                    Rational::from(&a.scale * &b.scale),
                    &num,
                    a.joined(b, u64::saturating_add),
                )
            }
        }
    }

    /// The product of two complex numbers, each given as its real and imaginary part.
    pub(super) fn complex_mul(&mut self, [a, b]: &[Frac; 2], [c, d]: &[Frac; 2]) -> Try<[Frac; 2]> {
        let [ac, bd, ad, bc] = [
            self.mul(a, c)?,
            self.mul(b, d)?,
            self.mul(a, d)?,
            self.mul(b, c)?,
        ];
        Ok([self.sub(&ac, &bd)?, self.add(&ad, &bc)?])
    }

    /// 1/a, where a is nonzero throughout the region.
    pub(super) fn inverse(&mut self, a: &Frac) -> Try<Frac> {
        let factors = self.product_of(a)?;
        self.expand(&factors.pow(-1)?)
    }

    /// a/b, where b is nonzero throughout the region.
    pub(super) fn div(&mut self, a: &Frac, b: &Frac) -> Try<Frac> {
        let inverse = self.inverse(b)?;
        self.mul(a, &inverse)
    }

    /// `a` as a sum of rational multiples of monomials, and of monomials over the denominator.
    pub(super) fn split(&mut self, a: &Frac) -> Try<Vec<(Rational, Frac)>> {
        let (mut rest, mut terms) = (a.clone(), Vec::new());
        while terms.len() < 32 && !rest.den.is_empty() && rest.den.iter().all(|factor| factor.1 < 8)
        {
            // One step of long division.
            let below = rest
                .den
                .iter()
                .try_fold(Poly::one(), |below, (factor, n)| {
                    (0..*n).try_fold(below, |below, _| below.mul(factor, self.budget))
                })?;
            let Some((lead, m)) = below.terms().last() else {
                break;
            };
            let Some((mono, n)) = rest
                .num
                .terms()
                .iter()
                .rev()
                .find_map(|(mono, n)| Some((mono.div(lead)?, n)))
            else {
                break;
            };
            let (multiplier, key) = (
                Rational::from((n, m)) * &rest.scale,
                self.whole(&Poly::monomial(mono))?,
            );
            rest = self.sub(&rest, &key.scaled(&multiplier))?;
            terms.push((multiplier, key));
        }
        terms.extend(self.numerator_terms(&rest)?);
        Ok(terms)
    }

    fn numerator_terms(&mut self, a: &Frac) -> Try<Vec<(Rational, Frac)>> {
        let terms = a
            .num
            .terms()
            .iter()
            .filter(|_| !a.is_zero())
            .map(|(mono, n)| {
                let key = self.quotient(
                    Rational::from(1),
                    &Poly::monomial(mono.clone()),
                    a.den.clone(),
                )?;
                Ok((Rational::from(&a.scale * n), key))
            });
        terms.collect()
    }

    /// A node with the value of `a`, defined throughout the region.
    pub(crate) fn node(&mut self, a: &Frac) -> Try<Id> {
        let mut node = self.poly_node(&a.num)?;
        for (factor, exponent) in &a.den {
            let (base, exponent) = (self.poly_node(factor)?, self.graph.constant(*exponent));
            let power = self
                .graph
                .binary(crate::number::function::Op::Pow, base, exponent);
            node = self.graph.div(node, power);
        }
        Ok(self.graph.scale(node, &a.scale))
    }

    pub(super) fn poly_node(&mut self, p: &Poly) -> Try<Id> {
        self.budget.spend(20 * p.ticks())?;
        let mut sum = self.graph.constant(0);
        for (mono, n) in p.terms() {
            let mut term = self.graph.constant(n);
            for (var, exponent) in mono.powers() {
                let power = self.graph.powi(self.atoms[var].node, exponent as i32);
                term = self.graph.mul(term, power);
            }
            sum = self.graph.add(sum, term);
            self.graph.checked(sum)?;
        }
        Ok(sum)
    }
}

impl Coefficients for Algebra<'_> {
    type Item = Frac;
    type Stop = Stop;

    fn zero(&self) -> Frac {
        Frac::rational(0)
    }

    fn vanishes(&self, a: &Frac) -> bool {
        a.is_zero()
    }

    fn plus(&mut self, a: &Frac, b: &Frac) -> Try<Frac> {
        self.add(a, b)
    }

    fn times(&mut self, a: &Frac, b: &Frac) -> Try<Frac> {
        self.mul(a, b)
    }

    fn scaled(&mut self, a: &Frac, factor: &Rational) -> Try<Frac> {
        self.mul(a, &Frac::rational(factor))
    }
}
