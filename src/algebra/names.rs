//! Prints a form in the symbols of a paper. All this changes how a value is written, and never the value.

use rug::Rational;

use super::atoms::Meaning;
use super::frac::Frac;
use super::poly::{Poly, Var};
use super::product::Product;
use super::sign::Signs;
use super::{Algebra, Try};
use crate::graph::Id;
use crate::syntax::tree::Expr;

/// The powers of a named quantity that are looked for in a form.
const POWERS: [i64; 4] = [1, -1, 2, -2];
/// A form with more terms is not worth searching.
const MOST_TERMS: usize = 60;

/// A symbol that stands for a form.
#[derive(Clone, Debug)]
pub(super) struct Name {
    symbol: Var,
    value: Product,
    /// What it is the square root of, if that is a polynomial.
    square: Option<Poly>,
}

/// A measure of how long a form is to write.
fn length(product: &Product) -> usize {
    let size = |p: &Poly| {
        p.terms()
            .iter()
            .map(|term| 1 + term.0.powers().count())
            .sum::<usize>()
    };
    product.factors.iter().map(|factor| size(&factor.0)).sum()
}

impl Algebra<'_> {
    /// From now on, writes forms for a reader, with these `labels` for some nodes.
    pub(crate) fn label(&mut self, labels: &[(Expr, Id)]) {
        self.labels = Some(labels.to_vec());
    }

    pub(crate) fn is_for_a_reader(&self) -> bool {
        self.labels.is_some()
    }

    /// A power of `base`, as one of the name of its square root if it has one.
    pub(super) fn named_root(&self, base: &Poly, exponent: &Rational) -> Option<Expr> {
        let name = self
            .names
            .iter()
            .find(|name| name.square.as_ref() == Some(base) && *exponent.denom() == 2)?;
        Some(
            self.graph
                .tree(self.ring.atoms[name.symbol].node)
                .pow(&exponent.numer().into()),
        )
    }

    /// The polynomial of which `value` is the square root, if it is a product of square roots.
    fn square_of(&self, value: &Product) -> Try<Option<Poly>> {
        let mut square = Poly::one();
        for (factor, n) in &value.factors {
            let (Some(Meaning::Radical(base, 2)), 1) = (self.ring.atoms.meaning(factor), n) else {
                return Ok(None);
            };
            square = self.ring.times(&square, &base)?;
        }
        Ok((value.scale == 1).then_some(square))
    }

    /// From now on, prints the value of the node `value` as `symbol` where that is shorter.
    pub(crate) fn name(&mut self, symbol: Id, value: Id) -> Try<()> {
        let value = self
            .convert(value)
            .and_then(|form| self.product_of(&form))?;
        if !value.scale.is_zero() {
            let symbol = self.atom(symbol, Meaning::Symbol)?.0;
            let square = self.square_of(&value)?;
            self.names.push(Name {
                symbol,
                value,
                square,
            });
        }
        Ok(())
    }

    fn never_vanishes(&self, p: &Poly) -> bool {
        self.facts.signs(p).within(Signs::NONZERO)
    }

    /// `a`, with symbols for the named quantities among its factors and its roots.
    pub(super) fn named(&mut self, a: &Frac) -> Try<Frac> {
        if self.names.is_empty() || a.as_rational().is_some() || a.num.terms().len() > MOST_TERMS {
            return Ok(a.clone());
        }
        let (mut rest, mut symbols) = (self.product_of(a)?, Product::rational(1));
        let names = self.names.clone();
        // Each symbol that is taken out must leave the whole shorter, so this ends.
        loop {
            let mut best: Option<(Product, Product)> = None;
            for (name, n) in names.iter().flat_map(|name| POWERS.map(|n| (name, n))) {
                let quotient = self.expand(&rest.clone().mul(&name.value.clone().pow(-n)?))?;
                let (quotient, symbol) = (
                    self.product_of(&quotient)?,
                    Product::power(Poly::power(name.symbol, 1), n),
                );
                let least = best
                    .as_ref()
                    .map_or(length(&rest), |best| length(&best.0) + length(&best.1));
                // No new sum comes in, and no divisor that might vanish.
                let is_fit = |(p, power): &(Poly, i64)| {
                    let is_old = rest
                        .factors
                        .iter()
                        .any(|old| old.0 == *p && (*power > 0 || old.1 < 0));
                    is_old || (p.as_var().is_some() && (*power > 0 || self.never_vanishes(p)))
                };
                let is_sound = n > 0
                    || name
                        .value
                        .factors
                        .iter()
                        .all(|factor| self.never_vanishes(&factor.0));
                if length(&quotient) + length(&symbol) < least
                    && is_sound
                    && quotient.factors.iter().all(is_fit)
                {
                    best = Some((quotient, symbol));
                }
            }
            let Some((quotient, symbol)) = best else {
                break;
            };
            (rest, symbols) = (quotient, symbols.mul(&symbol));
        }
        let mut form = if symbols.factors.is_empty() {
            a.clone()
        } else {
            self.expand(&rest.mul(&symbols))?
        };
        for name in &names {
            form = self.with_root_named(&form, name)?;
        }
        Ok(form)
    }

    /// If the named quantity is a monomial times a square root, `a` with that root written by the name.
    fn with_root_named(&mut self, a: &Frac, name: &Name) -> Try<Frac> {
        let is_symbol = |p: &Poly| {
            matches!(self.ring.atoms.meaning(p), Some(Meaning::Symbol)) && self.never_vanishes(p)
        };
        let others: Vec<&(Poly, i64)> = name
            .value
            .factors
            .iter()
            .filter(|factor| !is_symbol(&factor.0))
            .collect();
        let [(root, 1)] = others[..] else {
            return Ok(a.clone());
        };
        let (Some(var), Some(Meaning::Radical(_, 2))) =
            (root.as_var(), self.ring.atoms.meaning(root))
        else {
            return Ok(a.clone());
        };
        let value =
            Product::power(Poly::power(name.symbol, 1), 1).mul(&Product::power(root.clone(), 1));
        let value = self.expand(&value.mul(&name.value.clone().pow(-1)?))?;
        let replaced = |algebra: &Self, p: &Poly| {
            let [even, odd] = [0, 1].map(|power| algebra.ring.whole(&p.coefficient(var, power)));
            algebra.ring.add(&even?, &algebra.ring.mul(&odd?, &value)?)
        };
        let mut form = replaced(self, &a.num)?.scaled(&a.scale);
        for (factor, n) in &a.den {
            let factor = self.product_of(&replaced(self, factor)?)?;
            let inverse = self.expand(&factor.pow(-(*n as i64))?)?;
            form = self.ring.mul(&form, &inverse)?;
        }
        Ok(form)
    }

    /// If `value` is a monomial, one of the `free` symbols in it, as a node in terms of `name`. The
    /// change of variable is one to one on the region.
    pub(crate) fn solve_for(
        &mut self,
        name: Id,
        value: Id,
        free: impl Fn(Id) -> bool,
    ) -> Try<Option<(Id, Id)>> {
        let product = self
            .convert(value)
            .and_then(|form| self.product_of(&form))?;
        let symbol = |algebra: &Self, p: &Poly| {
            p.as_var()
                .filter(|&var| matches!(algebra.ring.atoms[var].meaning, Meaning::Symbol))
        };
        if product.scale.is_zero()
            || product
                .factors
                .iter()
                .any(|factor| symbol(self, &factor.0).is_none())
        {
            return Ok(None);
        }
        for (p, n) in [1, -1]
            .iter()
            .flat_map(|n| product.factors.iter().filter(move |factor| factor.1 == *n))
        {
            let Some(old) = symbol(self, p)
                .map(|var| self.ring.atoms[var].node)
                .filter(|&node| free(node))
            else {
                continue;
            };
            let rest = self.expand(&product.clone().mul(&Product::power(p.clone(), -n)))?;
            if self.signs(&rest)?.within(Signs::NONZERO) {
                let rest = self.node(&rest)?;
                return Ok(Some((
                    old,
                    if *n > 0 {
                        self.graph.div(name, rest)
                    } else {
                        self.graph.div(rest, name)
                    },
                )));
            }
        }
        Ok(None)
    }

    /// The least common denominator of two forms, and the first of them times that.
    pub(crate) fn cleared(&mut self, a: &Frac, b: &Frac) -> Try<[Frac; 2]> {
        let (mut multiplier, mut product) = (
            Product::rational(a.scale.denom().clone()),
            self.ring.whole(&a.num)?.scaled(a.scale.numer()),
        );
        for (factor, n) in a.joined(b, u64::max) {
            let own = a.exponent(&factor);
            product = self.ring.mul(
                &product,
                &self.ring.whole(&self.ring.raised(&factor, n - own)?)?,
            )?;
            multiplier = multiplier.mul(&Product::power(factor, n as i64));
        }
        Ok([self.expand(&multiplier)?, product])
    }
}
