//! Exponentials and logarithms.

use super::lemma;
use super::radical::{LARGEST_INDEX, small_primes};
use crate::algebra::atoms::Meaning;
use crate::algebra::frac::Frac;
use crate::algebra::poly::Poly;
use crate::algebra::premises::Warrant;
use crate::algebra::product::Product;
use crate::algebra::sign::Signs;
use crate::algebra::units::Class;
use crate::algebra::{Algebra, Stop, Try};
use crate::number::function::Func;

impl Algebra<'_> {
    /// The exponential of a sum is the product of the exponentials of its terms.
    pub(in crate::algebra) fn exp(&mut self, u: &Frac) -> Try<Frac> {
        let mut result = Frac::rational(1);
        for (multiplier, key) in self.ring.split(u)? {
            let small = *multiplier.denom() <= LARGEST_INDEX
                && *multiplier.numer().as_abs() <= LARGEST_INDEX;
            let part = match key.as_var().map(|var| self.ring.atoms[var].meaning.clone()) {
                Some(Meaning::Log(inside)) if small => self
                    .factor(&inside)
                    .and_then(|base| self.absolute_power(&base, &multiplier))?,
                _ => {
                    let node = self.node(&key)?;
                    let (unit, count) = self.units.count(Class::Exponent, node, &multiplier)?;
                    let (exponent, node) = (key.scaled(&unit), self.graph.scale(node, &unit));
                    let node = self.graph.unary(Func::Exp, node);
                    let (var, new) = self.atom(node, Meaning::Exp(exponent.clone()))?;
                    let atom = Poly::power(var, 1);
                    if new {
                        self.record(&atom, Signs::POSITIVE, lemma())?;
                        let signs = self.signs(&exponent)?;
                        self.record(&atom.sub(&Poly::one(), self.budget)?, signs, lemma())?;
                    }
                    self.expand(&Product::power(atom, count))?
                }
            };
            result = self.ring.mul(&result, &part)?;
        }
        // exp(u) - 1 has the sign of u. For one atom that is known from when it was made.
        let is_exponential = |var: &usize| matches!(self.ring.atoms[*var].meaning, Meaning::Exp(_));
        if result.vars().len() > 1 && result.vars().iter().all(is_exponential) {
            let excess = self.ring.sub(&result, &Frac::rational(1))?;
            let signs = self.signs(u)?.and(self.signs(&excess)?);
            [u, &excess]
                .into_iter()
                .try_for_each(|part| self.assume(part, signs, lemma()))?;
        }
        Ok(result)
    }

    /// The logarithm of a product, which the `warrant` says is positive.
    pub(in crate::algebra) fn log(&mut self, u: &Product, warrant: Warrant) -> Try<Frac> {
        self.assume_product(u, Signs::POSITIVE, warrant)?;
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
        self.ring.sum(&terms)
    }

    fn factor_log(&mut self, p: &Poly) -> Try<Frac> {
        let (inside, index) = match self.ring.atoms.meaning(p) {
            Some(Meaning::Exp(exponent)) => return Ok(exponent),
            Some(Meaning::Radical(base, index)) => (base, index),
            Some(Meaning::Abs(inside)) => (inside, 1),
            _ => {
                let node = self.poly_node(p)?;
                let node = self.graph.unary(Func::Abs, node);
                let node = self.graph.unary(Func::Log, node);
                let (var, new) = self.atom(node, Meaning::Log(p.clone()))?;
                if new {
                    let excess = self.ring.times(p, p)?.sub(&Poly::one(), self.budget)?;
                    let signs = self.poly_signs(&excess)?;
                    self.record(&Poly::power(var, 1), signs, lemma())?;
                }
                return Ok(Frac::atom(var));
            }
        };
        let inside = self.factor(&inside)?;
        Ok(self.absolute_log(&inside)?.scaled((1, index)))
    }
}
