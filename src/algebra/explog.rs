//! Exponentials and logarithms, and the hyperbolic functions in terms of them.

use super::factor::Product;
use super::frac::Frac;
use super::poly::Poly;
use super::radical::{LARGEST_INDEX, small_primes};
use super::sign::Signs;
use super::{Algebra, Class, Kind, Stop, Try};
use crate::number::function::Func;

impl Algebra<'_> {
    /// The exponential of a sum is the product of the exponentials of its terms.
    pub(super) fn exp(&mut self, u: &Frac) -> Try<Frac> {
        let mut result = Frac::rational(1);
        for (multiplier, key) in self.split(u)? {
            let small = *multiplier.denom() <= LARGEST_INDEX
                && *multiplier.numer().as_abs() <= LARGEST_INDEX;
            let part = match key.as_var().map(|var| self.atoms[var].kind.clone()) {
                Some(Kind::Log(inside)) if small => self
                    .factor(&inside)
                    .and_then(|base| self.absolute_power(&base, &multiplier))?,
                _ => {
                    let node = self.node(&key)?;
                    let (unit, count) = self.unit(Class::Exponent, node, &multiplier, 10_000)?;
                    let (exponent, node) = (key.scaled(&unit), self.graph.scale(node, &unit));
                    let node = self.graph.unary(Func::Exp, node);
                    let (var, new) = self.atom(node, Kind::Exp(exponent.clone()))?;
                    let atom = Poly::power(var, 1);
                    if new {
                        self.record(&atom, Signs::POSITIVE)?;
                        let signs = self.signs(&exponent)?;
                        self.record(&atom.sub(&Poly::one(), self.budget)?, signs)?;
                    }
                    self.expand(&Product::power(atom, count))?
                }
            };
            result = self.mul(&result, &part)?;
        }
        Ok(result)
    }

    /// The logarithm of a product, which from now on is taken to be positive throughout the region.
    pub(super) fn log(&mut self, u: &Product) -> Try<Frac> {
        self.assume_product(u, Signs::POSITIVE)?;
        self.absolute_log(u)
    }

    /// log|u| is the sum over the factors, none of which is zero.
    fn absolute_log(&mut self, u: &Product) -> Try<Frac> {
        if u.scale.is_zero() {
            return Err(Stop::Undefined);
        }
        self.budget
            .spend(20_000 + 200 * crate::number::exact::bits(&u.scale))?;
        let primes = |whole, sign: i64| {
            small_primes(whole)
                .into_iter()
                .map(move |(p, n)| (Poly::integer(p), sign * i64::from(n)))
        };
        let mut terms = Vec::new();
        for (factor, n) in primes(u.scale.numer(), 1)
            .chain(primes(u.scale.denom(), -1))
            .chain(u.factors.iter().cloned())
        {
            terms.push(self.factor_log(&factor)?.scaled(n));
        }
        self.sum(&terms)
    }

    fn factor_log(&mut self, p: &Poly) -> Try<Frac> {
        let (inside, index) = match p.as_var().map(|var| self.atoms[var].kind.clone()) {
            Some(Kind::Exp(exponent)) => return Ok(exponent),
            Some(Kind::Radical(base, index)) => (base, index),
            Some(Kind::Abs(inside)) => (inside, 1),
            _ => {
                let node = self.poly_node(p)?;
                let node = self.graph.unary(Func::Abs, node);
                let node = self.graph.unary(Func::Log, node);
                let (var, new) = self.atom(node, Kind::Log(p.clone()))?;
                if new {
                    let excess = self.times(p, p)?.sub(&Poly::one(), self.budget)?;
                    let signs = self.poly_signs(&excess)?;
                    self.record(&Poly::power(var, 1), signs)?;
                }
                return Ok(Frac::atom(var));
            }
        };
        let inside = self.factor(&inside)?;
        Ok(self.absolute_log(&inside)?.scaled((1, index)))
    }

    pub(super) fn hyperbolic(&mut self, f: Func, u: &Frac) -> Try<Frac> {
        let (rising, falling) = (self.exp(u)?, self.exp(&u.neg())?);
        let (sinh, cosh) = (
            self.sub(&rising, &falling)?.scaled((1, 2)),
            self.add(&rising, &falling)?.scaled((1, 2)),
        );
        match f {
            Func::Sinh => Ok(sinh),
            Func::Cosh => Ok(cosh),
            _ => self.div(&sinh, &cosh),
        }
    }

    pub(super) fn inverse_hyperbolic(&mut self, f: Func, u: &Frac) -> Try<Frac> {
        let one = Frac::rational(1);
        if f == Func::Atanh {
            let (above, below) = (self.add(&one, u)?, self.sub(&one, u)?);
            let logs = [
                self.apply(Func::Log, &above)?,
                self.apply(Func::Log, &below)?.neg(),
            ];
            return Ok(self.sum(&logs)?.scaled((1, 2)));
        }
        if f == Func::Acosh {
            self.sub(u, &one)
                .and_then(|excess| self.assume(&excess, Signs::positive(false)))?;
        }
        let parts = [
            self.mul(u, u)?,
            if f == Func::Asinh { one } else { one.neg() },
        ];
        let root = self
            .sum(&parts)
            .and_then(|radicand| self.apply(Func::Sqrt, &radicand))?;
        self.add(u, &root)
            .and_then(|sum| self.apply(Func::Log, &sum))
    }
}
