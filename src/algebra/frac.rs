//! Quotients of polynomials, with the denominator kept in factors.

use rug::Rational;

use super::poly::{Poly, Var};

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

    /// Whether this is zero as it stands. `Algebra::is_zero` looks further.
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

    pub(super) fn exponent(&self, factor: &Poly) -> u64 {
        self.den
            .iter()
            .find(|own| own.0 == *factor)
            .map_or(0, |own| own.1)
    }

    /// The factors of both denominators, with exponents joined by `join`.
    pub(super) fn joined(&self, other: &Frac, join: fn(u64, u64) -> u64) -> Vec<(Poly, u64)> {
        let factors = self.den.iter().chain(&other.den).map(|factor| &factor.0);
        let mut den: Vec<_> = factors
            .map(|p| (p.clone(), join(self.exponent(p), other.exponent(p))))
            .collect();
        den.sort();
        den.dedup();
        den
    }
}
