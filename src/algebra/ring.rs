//! Arithmetic on polynomials and forms. It knows the relations between atoms, and nothing of the region.
//!
//! Each result is reduced: an atom that has a relation stands below the power in it.

use rug::{Integer, Rational};

use super::atoms::{Atoms, Meaning};
use super::frac::Frac;
use super::poly::{Mono, Poly};
use super::product::{LARGEST_EXPONENT, too_large};
use super::{Stop, Try};
use crate::limits::{Budget, EXACT_BITS, fraction_ticks};
use crate::number::exact::bits;
use crate::number::taylor::Coefficients;

/// Long division is for taking the whole part of an angle or exponent, and stops at so many terms.
const WHOLE_TERMS: usize = 32;
/// It is not tried with a factor of the denominator to this power.
const STEEPEST_POLE: u64 = 8;

pub(crate) struct Ring<'a> {
    pub(super) atoms: Atoms,
    pub(super) budget: &'a Budget,
}

impl<'a> Ring<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        Ring {
            atoms: Atoms::default(),
            budget,
        }
    }

    /// Brings each atom that has a relation below the power in it.
    pub(super) fn reduce(&self, mut p: Poly) -> Try<Poly> {
        let mut degrees = p.degrees();
        for var in (0..degrees.len()).rev() {
            let Some((index, value)) = &self.atoms[var].relation else {
                continue;
            };
            if degrees.get(var).is_some_and(|degree| degree >= index) {
                p = p.replace_power(var, *index, value, self.budget)?;
                degrees = p.degrees();
            }
        }
        Ok(p)
    }

    /// The reduced product.
    pub(super) fn times(&self, a: &Poly, b: &Poly) -> Try<Poly> {
        self.reduce(a.mul(b, self.budget)?)
    }

    /// The reduced power.
    pub(super) fn raised(&self, p: &Poly, n: u64) -> Try<Poly> {
        let mut power = Poly::one();
        for bit in (0..u64::BITS - n.leading_zeros()).rev() {
            power = self.times(&power, &power)?;
            if n >> bit & 1 == 1 {
                power = self.times(&power, p)?;
            }
        }
        Ok(power)
    }

    /// `scale * num / den`, with common factors cancelled.
    pub(super) fn quotient(
        &self,
        scale: Rational,
        num: &Poly,
        mut den: Vec<(Poly, u64)>,
    ) -> Try<Frac> {
        if num.is_zero() || scale.is_zero() {
            return Ok(Frac::rational(0));
        }
        if den.iter().any(|factor| factor.1 >= LARGEST_EXPONENT as u64) {
            return Err(too_large());
        }
        let (content, mut num) = num.primitive(self.budget)?;
        for (factor, exponent) in &mut den {
            if let Some(var) = factor.as_var() {
                let common = num
                    .terms()
                    .iter()
                    .map(|term| u64::from(term.0.get(var)))
                    .fold(*exponent, u64::min);
                let lowered = |(mono, n): &(Mono, Integer)| {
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

    pub(super) fn whole(&self, p: &Poly) -> Try<Frac> {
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

    pub(crate) fn add(&self, a: &Frac, b: &Frac) -> Try<Frac> {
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

    pub(crate) fn sub(&self, a: &Frac, b: &Frac) -> Try<Frac> {
        self.add(a, &b.neg())
    }

    /// The sum, taken in halves so that long sums stay cheap.
    pub(super) fn sum(&self, terms: &[Frac]) -> Try<Frac> {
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

    pub(crate) fn mul(&self, a: &Frac, b: &Frac) -> Try<Frac> {
        self.pay_for_scales(a, b)?;
        match (a.as_rational(), b.as_rational()) {
            (Some(factor), _) => Ok(b.scaled(factor)),
            (_, Some(factor)) => Ok(a.scaled(factor)),
            _ => {
                let num = self.times(&a.num, &b.num)?;
                self.quotient(
                    Rational::from(&a.scale * &b.scale),
                    &num,
                    a.joined(b, |m, n| m + n),
                )
            }
        }
    }

    /// The product of two complex numbers, each given as its real and imaginary part.
    pub(super) fn complex_mul(&self, [a, b]: &[Frac; 2], [c, d]: &[Frac; 2]) -> Try<[Frac; 2]> {
        let [ac, bd, ad, bc] = [
            self.mul(a, c)?,
            self.mul(b, d)?,
            self.mul(a, d)?,
            self.mul(b, c)?,
        ];
        Ok([self.sub(&ac, &bd)?, self.add(&ad, &bc)?])
    }

    /// The cosine and sine of n times the angle that has these.
    pub(super) fn multiple(&self, wave: &[Frac; 2], n: i64) -> Try<[Frac; 2]> {
        let mut result = [Frac::rational(1), Frac::rational(0)];
        for bit in (0..u64::BITS - n.unsigned_abs().leading_zeros()).rev() {
            result = self.complex_mul(&result, &result)?;
            if n.unsigned_abs() >> bit & 1 == 1 {
                result = self.complex_mul(&result, wave)?;
            }
        }
        Ok([result[0].clone(), result[1].scaled(n.signum())])
    }

    /// `a` as a sum of rational multiples of monomials, and of monomials over the denominator.
    pub(super) fn split(&self, a: &Frac) -> Try<Vec<(Rational, Frac)>> {
        let (mut rest, mut terms) = (a.clone(), Vec::new());
        while terms.len() < WHOLE_TERMS
            && !rest.den.is_empty()
            && rest.den.iter().all(|factor| factor.1 < STEEPEST_POLE)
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

    fn numerator_terms(&self, a: &Frac) -> Try<Vec<(Rational, Frac)>> {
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

    /// Also cancels the factors of the denominator that divide the numerator only by the relations.
    pub(crate) fn tidy(&self, a: &Frac) -> Try<Frac> {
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

    /// Splits `p` into the part that is even, and the part that is odd, in its last root of even
    /// index or absolute value. The product of their sum and difference is simpler in that atom.
    pub(super) fn conjugate_parts(&self, p: &Poly) -> Option<[Poly; 2]> {
        p.vars().into_iter().rev().find_map(|var| {
            let (Meaning::Radical(..) | Meaning::Abs(_), Some((index, _))) =
                (&self.atoms[var].meaning, &self.atoms[var].relation)
            else {
                return None;
            };
            let level = p
                .terms()
                .iter()
                .map(|term| term.0.get(var).trailing_zeros())
                .min()?;
            let part = |odd| {
                Poly::new(
                    p.terms()
                        .iter()
                        .filter(|term| term.0.get(var) >> level & 1 == odd)
                        .cloned(),
                )
            };
            (level < index.trailing_zeros()).then(|| [part(0), part(1)])
        })
    }

    /// even^2 - odd^2.
    pub(super) fn norm(&self, [even, odd]: &[Poly; 2]) -> Try<Poly> {
        self.times(even, even)?
            .sub(&self.times(odd, odd)?, self.budget)
    }
}

impl Coefficients for Ring<'_> {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::tests::cost;
    use crate::graph::Graph;

    /// A ring with the atoms x and r = sqrt(x).
    fn ring(budget: &Budget) -> (Ring<'_>, Frac, Frac) {
        let (mut graph, mut ring) = (Graph::default(), Ring::new(budget));
        let (x, r) = (graph.symbol("x"), graph.symbol("r"));
        let x = ring.atoms.push(&graph, x, Meaning::Symbol, None);
        let base = Poly::power(x, 1);
        let r = ring.atoms.push(
            &graph,
            r,
            Meaning::Radical(base.clone(), 2),
            Some((2, base)),
        );
        (ring, Frac::atom(x), Frac::atom(r))
    }

    #[test]
    fn products_are_reduced_by_the_relations() {
        let budget = Budget::new(u64::MAX);
        let (ring, x, r) = ring(&budget);
        let one = Frac::rational(1);
        let (sum, difference) = (ring.add(&r, &one).unwrap(), ring.sub(&r, &one).unwrap());
        assert_eq!(ring.mul(&sum, &difference), ring.sub(&x, &one));
        let parts = ring.conjugate_parts(&sum.num).unwrap();
        assert_eq!(ring.norm(&parts), Poly::one().sub(&x.num, &budget));
        assert!(ring.conjugate_parts(&x.num).is_none());
    }

    #[test]
    fn common_factors_cancel_also_through_a_relation() {
        let budget = Budget::new(u64::MAX);
        let (ring, x, r) = ring(&budget);
        let one = Frac::rational(1);
        let over = |below: &Frac| Frac {
            den: vec![(below.num.clone(), 1)],
            ..Frac::rational(1)
        };
        let (sum, excess) = (ring.add(&r, &one).unwrap(), ring.sub(&x, &one).unwrap());
        assert_eq!(
            ring.mul(&excess.scaled(3), &over(&excess)),
            Ok(Frac::rational(3))
        );
        let quotient = ring.mul(&excess, &over(&sum)).unwrap();
        assert_eq!(ring.tidy(&quotient), ring.sub(&r, &one));
        // x/(x - 1) = 1 + 1/(x - 1).
        let terms = ring.split(&ring.mul(&x, &over(&excess)).unwrap()).unwrap();
        assert_eq!(terms, [(1.into(), one), (1.into(), over(&excess))]);
    }

    #[test]
    fn multiples_of_an_angle_are_powers_of_its_wave() {
        let budget = Budget::new(u64::MAX);
        let wave =
            |cos: i32, sin: i32, radius: i32| [cos, sin].map(|part| Frac::rational((part, radius)));
        let triple = Ring::new(&budget).multiple(&wave(3, 4, 5), -3);
        assert_eq!(triple, Ok(wave(-117, -44, 125)));
    }

    #[test]
    fn a_factor_stays_if_cancelling_it_would_lengthen_the_numerator() {
        let budget = Budget::new(u64::MAX);
        let (ring, _, r) = ring(&budget);
        // (x^3 - 1)/(r - 1) = 1 + r + ... + r^5.
        let quotient = Frac {
            scale: 1.into(),
            num: Poly::power(0, 3).sub(&Poly::one(), &budget).unwrap(),
            den: vec![(r.num.sub(&Poly::one(), &budget).unwrap(), 1)],
        };
        assert_eq!(ring.tidy(&quotient), Ok(quotient));
    }

    #[test]
    fn a_long_coefficient_is_charged_by_its_length_up_to_a_limit() {
        let budget = Budget::new(u64::MAX);
        let ring = Ring::new(&budget);
        let plus_one = |bits: u64| {
            let long = Frac::rational(Integer::from(1) << bits as u32);
            ring.add(&long, &Frac::rational(1))
        };
        // Adding a short number is one pass over the long one.
        let ticks = cost(&budget, || plus_one(EXACT_BITS).unwrap());
        assert!((EXACT_BITS / 64..EXACT_BITS).contains(&ticks), "{ticks}");
        let refused = plus_one(5 * EXACT_BITS);
        assert!(matches!(refused, Err(Stop::Stuck(why)) if why.contains("too long")));
    }
}
