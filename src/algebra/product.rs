//! Products of powers of polynomials.

use rug::Rational;

use super::poly::Poly;
use super::{Stop, Try};
use crate::limits::Budget;
use crate::number::exact;

/// Exponents stay below this, so that their sums cannot overflow.
pub(super) const LARGEST_EXPONENT: i64 = 1 << 30;

/// `scale` times powers of distinct primitive polynomials with positive leading coefficients.
#[derive(Clone, Debug)]
pub(super) struct Product {
    pub(super) scale: Rational,
    pub(super) factors: Vec<(Poly, i64)>,
}

pub(super) fn too_large() -> Stop {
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

    /// A polynomial as its content times the rest, which is not factored.
    pub(super) fn unfactored(p: &Poly, budget: &Budget) -> Try<Product> {
        let (content, rest) = p.primitive(budget)?;
        Ok(Product {
            scale: content.into(),
            factors: Vec::from_iter((!rest.is_one()).then_some((rest, 1))),
        })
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
                .filter(|n| n.abs() < LARGEST_EXPONENT)
                .ok_or_else(too_large)?;
        }
        self.factors.retain(|factor| factor.1 != 0);
        Ok(self)
    }

    pub(super) fn count(&self) -> i64 {
        self.factors.iter().map(|factor| factor.1).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn factors_stay_distinct_and_those_that_cancel_go() {
        let (x, y) = (Poly::power(0, 1), Poly::power(1, 1));
        let product = Product::rational(-2)
            .mul(&Product::power(x.clone(), 3))
            .mul(&Product::power(y.clone(), 1));
        let quotient = product.pow(-2).unwrap().mul(&Product::power(y, 2));
        assert_eq!(
            (quotient.count(), quotient.scale, quotient.factors),
            (-6, (1, 4).into(), vec![(x.clone(), -6)])
        );
        assert_eq!(Product::rational(0).pow(-1).err(), Some(Stop::Undefined));
        assert!(Product::power(x, 1 << 20).pow(1 << 10).is_err());
    }
}
