//! The one polynomial type of the theory: sparse, with negative powers, and exact.

use std::collections::BTreeMap;
use std::ops::{Add, Mul, Sub};

use rug::{Integer, Rational};
use rustc_hash::FxHashMap;

use super::monomial::{Monomial, Variable};
use super::operator::{Operator, Window};

/// A fraction, times terms whose coefficients are integers with no common factor.
#[derive(Clone, Debug, Default)]
pub(crate) struct Poly {
    pub(super) scale: Rational,
    /// In the order of their monomials, and none zero.
    pub(super) terms: Vec<(Monomial, Integer)>,
}

impl Poly {
    /// `scale` times the sum of terms whose monomials are distinct.
    pub(super) fn new(
        scale: Rational,
        terms: impl IntoIterator<Item = (Monomial, Integer)>,
    ) -> Poly {
        let present = |term: &(Monomial, Integer)| !term.1.is_zero() && !scale.is_zero();
        let mut terms: Vec<_> = terms.into_iter().filter(present).collect();
        terms.sort_unstable_by_key(|term| term.0);
        let mut content = Integer::new();
        for (_, n) in &terms {
            if content != 1 && !n.is_divisible(&content) {
                content.gcd_mut(n);
            }
        }
        if content > 1 {
            for (_, n) in &mut terms {
                n.div_exact_mut(&content);
            }
        }
        Poly {
            scale: scale * content,
            terms,
        }
    }

    pub(crate) fn term(coefficient: impl Into<Rational>, monomial: Monomial) -> Poly {
        Poly::new(coefficient.into(), [(monomial, Integer::from(1))])
    }

    pub(crate) fn constant(value: impl Into<Rational>) -> Poly {
        Poly::term(value, Monomial::ONE)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    pub(crate) fn monomials(&self) -> impl Iterator<Item = Monomial> {
        self.terms.iter().map(|term| term.0)
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = (Monomial, Rational)> {
        let term = |(monomial, n): &(Monomial, Integer)| (*monomial, (&self.scale * n).into());
        self.terms.iter().map(term)
    }

    /// The largest fraction of which all these are whole multiples, and those multiples.
    pub(super) fn multipliers(scales: &[Rational]) -> (Rational, Vec<Integer>) {
        let (above, below) = scales.iter().fold(
            (Integer::new(), Integer::from(1)),
            |(above, below), scale| (above.gcd(scale.numer()), below.lcm(scale.denom())),
        );
        let unit = Rational::from((above.max(1.into()), below));
        let multiplier = |scale: &Rational| Rational::from(scale / &unit).into_numer_denom().0;
        let multipliers = scales.iter().map(multiplier).collect();
        (unit, multipliers)
    }

    pub(crate) fn sum<'a>(parts: impl IntoIterator<Item = &'a Poly>) -> Poly {
        Poly::combination(parts.into_iter().map(|part| (1, part)))
    }

    /// The sum of multiples of some polynomials.
    pub(crate) fn combination<'a>(parts: impl IntoIterator<Item = (i64, &'a Poly)>) -> Poly {
        let parts = parts.into_iter().filter(|part| !part.1.is_zero());
        let (scales, parts): (Vec<Rational>, Vec<&Poly>) = parts
            .map(|(times, part)| (part.scale.clone() * times, part))
            .unzip();
        if let [only] = parts[..] {
            return Poly::new(scales[0].clone(), only.terms.iter().cloned());
        }
        let (unit, multipliers) = Poly::multipliers(&scales);
        let mut terms: Vec<(Monomial, &Integer, &Integer)> = Vec::new();
        for (part, multiplier) in parts.iter().zip(&multipliers) {
            terms.extend(part.terms.iter().map(|(term, n)| (*term, n, multiplier)));
        }
        // This sort merges runs that are in order.
        terms.sort_by_key(|term| term.0);
        let sum = |like: &[(Monomial, &Integer, &Integer)]| {
            (
                like[0].0,
                like.iter()
                    .fold(Integer::new(), |sum, term| sum + term.1 * term.2),
            )
        };
        Poly::new(
            unit,
            terms.chunk_by(|first, second| first.0 == second.0).map(sum),
        )
    }

    pub(crate) fn scaled(mut self, factor: impl Into<Rational>) -> Poly {
        self.scale *= factor.into();
        if self.scale.is_zero() {
            self.terms.clear();
        }
        self
    }

    pub(crate) fn shifted(mut self, factor: Monomial) -> Poly {
        for (monomial, _) in &mut self.terms {
            *monomial = *monomial * factor;
        }
        self
    }

    /// Puts for each monomial a sum of small multiples of others.
    pub(crate) fn mapped<I>(&self, image: impl Fn(Monomial) -> I) -> Poly
    where
        I: IntoIterator<Item = (i64, Monomial)>,
    {
        let mut sums: FxHashMap<Monomial, Integer> = FxHashMap::default();
        sums.reserve(self.terms.len());
        for (monomial, n) in &self.terms {
            for (weight, new) in image(*monomial) {
                *sums.entry(new).or_default() += n * weight;
            }
        }
        Poly::new(self.scale.clone(), sums)
    }

    pub(crate) fn filtered(&self, keeps: impl Fn(Monomial) -> bool) -> Poly {
        let kept = self.terms.iter().filter(|term| keeps(term.0));
        Poly::new(self.scale.clone(), kept.cloned())
    }

    pub(crate) fn derivative(&self, by: Variable) -> Poly {
        self.mapped(|monomial| [(monomial.of(by).into(), monomial * by.to(-1))])
    }

    /// Sorts the terms by a key. `split` gives a monomial's key, and what is left of it.
    pub(crate) fn grouped<K: Ord>(
        &self,
        split: impl Fn(Monomial) -> (K, Monomial),
    ) -> BTreeMap<K, Poly> {
        let mut groups: BTreeMap<K, Vec<(Monomial, Integer)>> = BTreeMap::new();
        for (monomial, n) in &self.terms {
            let (key, rest) = split(*monomial);
            groups.entry(key).or_default().push((rest, n.clone()));
        }
        let group = |(key, terms)| (key, Poly::new(self.scale.clone(), terms));
        groups.into_iter().map(group).collect()
    }

    /// The coefficient of each power of a variable.
    pub(crate) fn coefficients(&self, of: Variable) -> BTreeMap<i32, Poly> {
        self.grouped(|monomial| (monomial.of(of), monomial.with(of, 0)))
    }

    /// The terms of the product that lie in a window.
    pub(crate) fn times(&self, other: &Poly, window: Window) -> Poly {
        let (short, long) = if self.terms.len() < other.terms.len() {
            (self, other)
        } else {
            (other, self)
        };
        Operator::product(long, window.grading).apply(short, window)
    }

    /// This, with `value` for a variable that has no negative power. Terms deeper than the window
    /// are dropped on the way, so neither polynomial may have one of negative depth.
    pub(crate) fn substituted(&self, variable: Variable, value: &Poly, window: Window) -> Poly {
        let coefficients = self.coefficients(variable);
        let highest = coefficients.keys().last().copied().unwrap_or(0);
        let least = value.monomials().map(window.grading.depth).min();
        let multiply = Operator::product(value, window.grading);
        (0..=highest).rev().fold(Poly::default(), |sum, power| {
            let window = window.shallower(power * least.unwrap_or(0));
            let next = coefficients.get(&power).map(|next| window.crop(next));
            Poly::sum(next.iter().chain([&multiply.apply(&sum, window)]))
        })
    }

    /// The binomial series of (1 - `small`)^`exponent`, for a polynomial of positive depth.
    pub(crate) fn binomial(small: &Poly, exponent: i32, window: Window) -> Poly {
        let mut terms = vec![Poly::constant(1)];
        for k in 1..=window.depth {
            let next = terms[terms.len() - 1].times(small, window);
            terms.push(next.scaled((k - 1 - exponent, k)));
        }
        Poly::sum(&terms)
    }
}

impl From<Monomial> for Poly {
    fn from(monomial: Monomial) -> Poly {
        Poly::term(1, monomial)
    }
}

impl From<Variable> for Poly {
    fn from(variable: Variable) -> Poly {
        variable.to(1).into()
    }
}

impl From<i32> for Poly {
    fn from(value: i32) -> Poly {
        Poly::constant(value)
    }
}

impl<T: Into<Poly>> Add<T> for Poly {
    type Output = Poly;

    fn add(self, other: T) -> Poly {
        Poly::sum([&self, &other.into()])
    }
}

impl<T: Into<Poly>> Sub<T> for Poly {
    type Output = Poly;

    fn sub(self, other: T) -> Poly {
        self.add(other.into().scaled(-1))
    }
}

impl<T: Into<Poly>> Mul<T> for Poly {
    type Output = Poly;

    fn mul(self, other: T) -> Poly {
        self.times(&other.into(), Window::ALL)
    }
}

#[cfg(test)]
mod tests {
    use super::super::operator::Grading;
    use super::*;

    const X: Variable = Variable(0);
    const Y: Variable = Variable(1);

    fn through(depth: i32) -> Window {
        Window::through(Grading::by_depth(|monomial| monomial.of(X)), depth)
    }

    #[test]
    fn a_binomial_series_times_its_inverse_is_one() {
        let small = Poly::from(X) * (Poly::term((3, 7), Y.to(-2)) + X);
        let [up, down] = [5, -5].map(|exponent| Poly::binomial(&small, exponent, through(9)));
        assert!((up.times(&down, through(9)) - 1).is_zero());
        assert!(!(up.times(&down, through(10)) - 1).is_zero());
    }

    #[test]
    fn substitution_drops_only_what_is_too_deep() {
        let (cube, value) = (Poly::from(Y.to(3)) + Y, Poly::from(X) + X.to(2));
        let expected = Poly::from(X) + X.to(2) + X.to(3) + Poly::term(3, X.to(4));
        assert!((cube.substituted(Y, &value, through(4)) - expected).is_zero());
    }
}
