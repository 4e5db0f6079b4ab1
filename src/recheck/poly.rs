//! Polynomials with integer coefficients, in numbered variables.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::effort::Effort;

/// The most variables. So few keep a monomial in half a cache line.
pub(super) const VARIABLES: usize = 32;

/// The exponent of each variable.
pub(super) type Monomial = [u8; VARIABLES];

/// No coefficient is zero. The last term is the leading one.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Poly(BTreeMap<Monomial, BigInt>);

/// `f` of each pair of exponents, unless one is out of range.
fn combined(a: &Monomial, b: &Monomial, f: fn(u8, u8) -> Option<u8>) -> Option<Monomial> {
    let mut result = *a;
    for (exponent, other) in result.iter_mut().zip(b) {
        *exponent = f(*exponent, *other)?;
    }
    Some(result)
}

impl Poly {
    pub(super) fn constant(n: impl Into<BigInt>) -> Poly {
        Poly::term([0; VARIABLES], n.into())
    }

    pub(super) fn term(monomial: Monomial, coefficient: BigInt) -> Poly {
        let term = (!coefficient.is_zero()).then_some((monomial, coefficient));
        Poly(term.into_iter().collect())
    }

    pub(super) fn power(variable: usize, exponent: u8) -> Poly {
        let mut monomial = [0; VARIABLES];
        monomial[variable] = exponent;
        Poly::term(monomial, BigInt::one())
    }

    pub(super) fn terms(&self) -> &BTreeMap<Monomial, BigInt> {
        &self.0
    }

    pub(super) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The length of the longest coefficient.
    pub(super) fn bits(&self) -> u64 {
        self.0.values().map(BigInt::bits).max().unwrap_or(0)
    }

    /// The variables that occur, in order, each with its degree.
    pub(super) fn degrees(&self) -> impl DoubleEndedIterator<Item = (usize, u8)> + use<> {
        let highest = self.0.keys().fold([0; VARIABLES], |highest, monomial| {
            std::array::from_fn(|variable| monomial[variable].max(highest[variable]))
        });
        highest.into_iter().enumerate().filter(|pair| pair.1 > 0)
    }

    pub(super) fn as_constant(&self) -> Option<BigInt> {
        let constant = self.degrees().next().is_none();
        constant.then(|| self.0.values().sum())
    }

    pub(super) fn as_variable(&self) -> Option<usize> {
        (self.0.len() == 1).then_some(())?;
        let (variable, _) = self.degrees().next()?;
        (*self == Poly::power(variable, 1)).then_some(variable)
    }

    /// Adds the product of `a` and `b`.
    pub(super) fn add_product(&mut self, a: &Poly, b: &Poly, effort: &Effort) -> Option<()> {
        let pairs = (a.0.len() * b.0.len()) as u64;
        effort.pay(a.bits() + b.bits(), 2 + 4 * pairs)?;
        for (left, x) in &a.0 {
            for (right, y) in &b.0 {
                let monomial = combined(left, right, u8::checked_add)?;
                let sum = self.0.entry(monomial).or_default();
                *sum += x * y;
                if sum.is_zero() {
                    self.0.remove(&monomial);
                }
            }
        }
        Some(())
    }

    pub(super) fn times(&self, other: &Poly, effort: &Effort) -> Option<Poly> {
        let mut product = Poly::default();
        product.add_product(self, other, effort)?;
        Some(product)
    }

    /// The quotient, if it is found to leave no remainder.
    pub(super) fn over(&self, divisor: &Poly, effort: &Effort) -> Option<Poly> {
        effort.pay(0, self.0.len() as u64)?;
        // The last terms must divide as the first do, which ends most trials at once.
        let (last, lowest) = (self.0.keys().next()?, divisor.0.keys().next()?);
        combined(last, lowest, u8::checked_sub)?;
        let (leading, unit) = divisor.0.last_key_value()?;
        let (mut rest, mut quotient) = (self.clone(), Poly::default());
        while let Some((monomial, coefficient)) = rest.0.last_key_value() {
            let monomial = combined(monomial, leading, u8::checked_sub)?;
            let share = (coefficient % unit).is_zero().then(|| coefficient / unit)?;
            rest.add_product(&Poly::term(monomial, -&share), divisor, effort)?;
            quotient.0.insert(monomial, share);
        }
        Some(quotient)
    }

    /// The coefficient of each power of `variable`, from the zeroth.
    pub(super) fn coefficients(&self, variable: usize) -> Vec<Poly> {
        let mut coefficients = vec![Poly::default()];
        for (mut monomial, coefficient) in self.0.clone() {
            let power = usize::from(std::mem::take(&mut monomial[variable]));
            coefficients.resize(coefficients.len().max(power + 1), Poly::default());
            coefficients[power].0.insert(monomial, coefficient);
        }
        coefficients
    }

    /// The greatest term that divides this, and the quotient, whose leading term is positive.
    pub(super) fn primitive(&self, effort: &Effort) -> Option<(BigInt, Monomial, Poly)> {
        effort.pay(self.bits(), 4 * self.0.len() as u64)?;
        let (&(mut common), leading) = self.0.last_key_value()?;
        let mut content = leading.abs();
        for (monomial, coefficient) in &self.0 {
            common = std::array::from_fn(|variable| monomial[variable].min(common[variable]));
            let rest = coefficient % &content;
            if !rest.is_zero() {
                effort.pay(2 * content.bits(), 20)?;
                content = &content / BigRational::new(rest, content.clone()).denom();
            }
        }
        content *= leading.signum();
        let terms = self.0.iter().map(|(monomial, coefficient)| {
            let monomial = combined(monomial, &common, u8::checked_sub)?;
            Some((monomial, coefficient / &content))
        });
        let quotient = Poly(terms.collect::<Option<_>>()?);
        Some((content, common, quotient))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The polynomial in one variable with these coefficients, from the constant term.
    fn poly(coefficients: &[i32]) -> Poly {
        let (mut sum, effort) = (Poly::default(), Effort::new(u64::MAX));
        for (power, &n) in (0..).zip(coefficients) {
            sum.add_product(&Poly::power(0, power), &Poly::constant(n), &effort)
                .unwrap();
        }
        sum
    }

    #[test]
    fn a_quotient_is_exact_or_absent() {
        let effort = Effort::new(u64::MAX);
        let (cubic, linear) = (poly(&[-1, 0, 0, 1]), poly(&[-1, 1]));
        assert_eq!(cubic.over(&linear, &effort), Some(poly(&[1, 1, 1])));
        assert_eq!(cubic.over(&poly(&[1, 1]), &effort), None);
        assert_eq!(cubic.over(&poly(&[-2, 2]), &effort), None);
    }

    #[test]
    fn the_common_term_takes_the_sign() {
        let effort = Effort::new(u64::MAX);
        let (content, common, rest) = poly(&[0, 0, 4, -6]).primitive(&effort).unwrap();
        assert_eq!((content, common[0], rest), ((-2).into(), 2, poly(&[-2, 3])));
    }

    #[test]
    fn a_product_out_of_reach_is_refused() {
        let high = Poly::power(0, 200);
        assert_eq!(high.times(&high, &Effort::new(u64::MAX)), None);
        assert_eq!(poly(&[1, 1]).times(&poly(&[1, 1]), &Effort::new(9)), None);
    }
}
