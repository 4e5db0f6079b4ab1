//! Legendre's functions, which are written out by the recurrence in the degree (DLMF 14.10.3).

use rug::{Integer, Rational};

use super::{Graph, Id};
use crate::error::Result;
use crate::number::function::Op;

/// The derivative of some `order` of Legendre's polynomial at x.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Polynomial {
    pub(crate) degree: u32,
    pub(crate) order: u32,
    pub(crate) x: Id,
}

impl Polynomial {
    /// The value where the degree is the order; or zero, if it is lower.
    pub(crate) fn start(self) -> Integer {
        let product = Integer::factorial_2((2 * self.order).saturating_sub(1));
        Integer::from(product) * u32::from(self.order <= self.degree)
    }

    /// For each degree from there, a and b such that the next value is a x times this one, less b times the one before.
    pub(crate) fn steps(self) -> impl Iterator<Item = [Rational; 2]> {
        let m = self.order;
        (m..self.degree).map(move |k| [2 * k + 1, k + m].map(|above| (above, k + 1 - m).into()))
    }
}

impl Graph {
    fn recurrence(&mut self, polynomial: Polynomial) -> Result<Id> {
        let (mut before, mut last) = (None, self.constant(polynomial.start()));
        for [raising, lowering] in polynomial.steps() {
            let raised = self.mul(polynomial.x, last);
            let mut next = self.scale(raised, raising);
            if let Some(before) = before.replace(last) {
                let lowered = self.scale(before, lowering);
                next = self.sub(next, lowered);
            }
            last = self.checked(next)?;
        }
        Ok(last)
    }

    /// (1 - x^2)^(m/2) times the m-th derivative of the polynomial of degree n.
    pub(super) fn legendre(&mut self, n: u32, m: u32, x: Id) -> Result<Id> {
        let polynomial = Polynomial {
            degree: n,
            order: m,
            x,
        };
        let last = self.recurrence(polynomial)?;
        if n > m + 1 {
            self.polynomials.insert(last, polynomial);
        }
        if m == 0 || m > n {
            return Ok(if n > m { last } else { self.given(last, &[x]) });
        }
        let (one, square, exponent) = (self.constant(1), self.powi(x, 2), self.constant((m, 2)));
        let complement = self.sub(one, square);
        let factor = self.binary(Op::Pow, complement, exponent);
        Ok(self.mul(last, factor))
    }

    /// The polynomial that `id` is, if it was written as one.
    pub(crate) fn as_legendre(&mut self, id: Id) -> Option<Polynomial> {
        let polynomial = *self.polynomials.get(&id)?;
        // A substitution may have changed some inner part of it.
        (self.recurrence(polynomial).ok()? == id).then_some(polynomial)
    }
}
