//! The factors met so far, and factoring by them.
//!
//! Factoring is partial: it finds repeated factors, factors free of some variable, and factors met
//! before. A factorisation is always exact, however coarse.

use rug::Rational;
use rustc_hash::FxHashMap;

use super::Try;
use super::gcd::{content, gcd};
use super::poly::Poly;
use super::product::Product;
use crate::limits::Budget;

/// Each polynomial here is primitive, with a positive leading coefficient.
#[derive(Debug, Default)]
pub(super) struct Factors {
    /// In the order in which they were met.
    met: Vec<Poly>,
    settled: FxHashMap<Poly, Product>,
}

impl Factors {
    /// The factorisation that was settled on for `p`. It never changes, so that equal forms stay equal.
    pub(super) fn settled(&self, p: &Poly) -> Option<&Product> {
        self.settled.get(p)
    }

    pub(super) fn settle(&mut self, p: Poly, product: Product) -> &Product {
        self.settled.entry(p).or_insert(product)
    }

    /// Factors a polynomial that is not reduced, and so must not be met again.
    pub(super) fn split_in_passing(&mut self, p: &Poly, budget: &Budget) -> Try<Product> {
        let known = self.met.len();
        let product = self.split(p, budget);
        self.met.truncate(known);
        product
    }

    /// Factors a primitive polynomial with a positive leading coefficient, ignoring the relations.
    pub(super) fn split(&mut self, p: &Poly, budget: &Budget) -> Try<Product> {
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
        if let Some(divisor) = self.divisor(p, budget)?
            && let Some(rest) = p.div_exact(&divisor, budget)?
        {
            return crate::limits::deeper(|| {
                Ok(self
                    .split(&divisor, budget)?
                    .mul(&self.split(&rest, budget)?))
            });
        }
        if !self.met.contains(p) {
            self.met.push(p.clone());
        }
        Ok(Product::power(p.clone(), 1))
    }

    /// A proper divisor of `p`, if one is found.
    fn divisor(&self, p: &Poly, budget: &Budget) -> Try<Option<Poly>> {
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
        for known in self.met.iter().filter(|&known| known != p) {
            if p.div_exact(known, budget)?.is_some() {
                return Ok(Some(known.clone()));
            }
        }
        for &var in &vars {
            let common = content(p, var, None, budget)?;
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
            .map(|var| gcd(p, &p.derivative(var), budget))
            .transpose()?;
        Ok(repeated.filter(|common| !common.is_one()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeated_separate_and_known_factors_are_found() {
        let budget = Budget::new(u64::MAX);
        let linear = |var, n: i32| Poly::power(var, 1).add(&Poly::integer(n), &budget).unwrap();
        let times = |parts: &[&Poly]| {
            parts
                .iter()
                .fold(Poly::one(), |all, part| all.mul(part, &budget).unwrap())
        };
        let (a, b, c, y) = (linear(0, 1), linear(0, -2), linear(1, 3), Poly::power(1, 1));
        let mut factors = Factors::default();
        assert_eq!(factors.split_in_passing(&a, &budget).unwrap().count(), 1);
        assert_eq!(
            factors
                .split_in_passing(&times(&[&a, &b]), &budget)
                .unwrap()
                .count(),
            1
        );
        let mut found = factors
            .split(&times(&[&a, &a, &c, &y]), &budget)
            .unwrap()
            .factors;
        found.sort();
        let mut expected = [(a.clone(), 2), (c, 1), (y, 1)];
        expected.sort();
        assert_eq!(found, expected);
        assert_eq!(
            factors.split(&times(&[&a, &b]), &budget).unwrap().factors,
            [(a, 1), (b, 1)]
        );
    }
}
