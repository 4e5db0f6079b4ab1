//! Absolute values and fractional powers.
//!
//! If a product is nonnegative, it is the product of the absolute values of its factors, and so is
//! each power of it. That holds at every point, zeros included, so roots are taken factor by factor.

use rug::{Integer, Rational};

use super::lemma;
use crate::algebra::atoms::Meaning;
use crate::algebra::frac::Frac;
use crate::algebra::journal::Event;
use crate::algebra::poly::Poly;
use crate::algebra::premises::Warrant;
use crate::algebra::product::Product;
use crate::algebra::sign::Signs;
use crate::algebra::units::Class;
use crate::algebra::{Algebra, Stop, Try};
use crate::number::exact;
use crate::number::function::{Func, Op};

/// Roots of a higher index are treated as exponentials.
pub(in crate::algebra) const LARGEST_INDEX: u32 = 10_000;
/// Roots of roots may have a higher one, up to this.
const LARGEST_NESTED_INDEX: u32 = 1 << 20;
/// A longer radicand is not searched for a square.
const DENESTED_TERMS: usize = 24;
/// Integers are divided by the numbers below this, and are not factored further.
const TRIAL_DIVISORS: u32 = 1000;

/// `n` as powers of its small primes and of what is left.
pub(in crate::algebra) fn small_primes(n: &Integer) -> Vec<(Integer, u32)> {
    let mut rest = n.clone().abs();
    let mut powers = Vec::new();
    for divisor in (2..TRIAL_DIVISORS).filter(|d| d % 2 == 1 || *d == 2) {
        if rest > 1 && rest.is_divisible_u(divisor) {
            powers.push((
                Integer::from(divisor),
                rest.remove_factor_mut(&Integer::from(divisor)),
            ));
        }
    }
    let mut exponent = 1;
    for index in [2, 3, 5] {
        while let Some(root) = exact::root(&Rational::from(&rest), index).filter(|_| rest > 1) {
            (rest, exponent) = (root.into_numer_denom().0, exponent * index);
        }
    }
    powers.extend((rest > 1).then_some((rest, exponent)));
    powers
}

impl Algebra<'_> {
    /// `base` to a fractional power, which the `warrant` says is defined.
    pub(in crate::algebra) fn power(
        &mut self,
        base: &Product,
        exponent: &Rational,
        warrant: Warrant,
    ) -> Try<Frac> {
        self.assume_product(base, Signs::positive(*exponent < 0), warrant)?;
        // Factors of unknown sign stay under one root, since the sign of their product is known.
        let (mut signed, mut together) = (base.clone(), Poly::one());
        for (factor, n) in signed.factors.iter_mut().filter(|factor| factor.1 % 2 != 0) {
            if !self.poly_signs(factor)?.is_one_sided() {
                together = self.ring.times(&together, factor)?;
                *n -= 1;
            }
        }
        let together = Product::unfactored(&together, self.budget)?;
        let value = self.absolute_power(&signed.mul(&together), exponent)?;
        self.note(|| Event::Root(base.clone(), exponent.clone(), value.clone()));
        Ok(value)
    }

    pub(in crate::algebra) fn magnitude(&mut self, base: &Product) -> Try<Frac> {
        let value = self.absolute_power(base, &Rational::from(1))?;
        self.note(|| Event::Root(base.clone(), Rational::from(1), value.clone()));
        Ok(value)
    }

    /// |base|^exponent, where the base is not zero if the exponent is negative.
    pub(super) fn absolute_power(&mut self, base: &Product, exponent: &Rational) -> Try<Frac> {
        if base.scale.is_zero() {
            return if *exponent > 0 {
                Ok(Frac::rational(0))
            } else {
                Err(Stop::Undefined)
            };
        }
        self.budget.spend(20_000 + 200 * exact::bits(&base.scale))?;
        let mut result = Frac::rational(1);
        for (whole, sign) in [(base.scale.numer(), 1), (base.scale.denom(), -1)] {
            for (prime, n) in small_primes(whole) {
                let part =
                    self.nonnegative_power(&Poly::integer(prime), &(exponent.clone() * n * sign))?;
                result = self.ring.mul(&result, &part)?;
            }
        }
        for (factor, n) in &base.factors {
            let exponent = exponent.clone() * *n;
            let even = exponent.is_integer() && exponent.numer().is_even();
            let size = if even {
                factor.clone()
            } else {
                self.absolute(factor)?
            };
            let part = self.nonnegative_power(&size, &exponent)?;
            result = self.ring.mul(&result, &part)?;
        }
        Ok(result)
    }

    fn absolute(&mut self, p: &Poly) -> Try<Poly> {
        let signs = self.poly_signs(p)?;
        if signs.is_one_sided() {
            return Ok(signs.orient(p));
        }
        let node = self.poly_node(p)?;
        let node = self.graph.unary(Func::Abs, node);
        let size = Poly::power(self.atom(node, Meaning::Abs(p.clone()))?.0, 1);
        self.record(
            &size,
            Signs::positive(signs.within(Signs::NONZERO)),
            lemma(),
        )?;
        Ok(size)
    }

    /// `p` as a number times a square, if it has symbols and a square root, and that square is found.
    ///
    /// If a^2 - b^2 = n^2, then a + b is the square of sqrt((a + n)/2) +- sqrt((a - n)/2).
    fn denested(&mut self, p: &Poly) -> Try<Option<(Rational, Poly)>> {
        let is_fit = |parts: &[Poly; 2]| {
            !parts[0].is_zero()
                && !self.ring.atoms.is_constant(p)
                && p.terms().len() <= DENESTED_TERMS
        };
        let Some(parts) = self.ring.conjugate_parts(p).filter(is_fit) else {
            return Ok(None);
        };
        let norm = self.ring.norm(&parts)?;
        let Some((scale, n)) = self.formal_root(&norm)? else {
            return Ok(None);
        };
        let Some(size) = exact::root(&scale, 2) else {
            return Ok(None);
        };
        let (a, n) = (
            self.ring.whole(&parts[0])?,
            self.ring.whole(&n)?.scaled(size),
        );
        let halves = [self.ring.add(&a, &n)?, self.ring.sub(&a, &n)?];
        let (Some(u), Some(v)) = (
            self.formal_root(&halves[0].num)?,
            self.formal_root(&halves[1].num)?,
        ) else {
            return Ok(None);
        };
        let ratio =
            (!halves[0].is_zero()).then(|| v.0 * &halves[1].scale / (u.0 * &halves[0].scale));
        let Some(ratio) = ratio.and_then(|ratio| exact::root(&ratio, 2)) else {
            return Ok(None);
        };
        let whole = self.ring.whole(p)?;
        for sign in [1, -1] {
            let root = self
                .ring
                .add(
                    &self.ring.whole(&u.1)?,
                    &self.ring.whole(&v.1)?.scaled(ratio.clone() * sign),
                )?
                .num;
            let square = self.ring.whole(&self.ring.times(&root, &root)?)?;
            if square.num == whole.num && !square.is_zero() && root.terms().len() < p.terms().len()
            {
                return Ok(Some((whole.scale / square.scale, root)));
            }
        }
        Ok(None)
    }

    /// `p` as a number times the square of a polynomial in the atoms that there are.
    fn formal_root(&mut self, p: &Poly) -> Try<Option<(Rational, Poly)>> {
        let (product, mut root) = (self.factor(p)?, Poly::one());
        let mut odd = Poly::one();
        for (factor, n) in &product.factors {
            root = self
                .ring
                .times(&root, &self.ring.raised(factor, *n as u64 / 2)?)?;
            odd = if n % 2 == 1 {
                self.ring.times(&odd, factor)?
            } else {
                odd
            };
        }
        for (var, atom) in self
            .ring
            .atoms
            .iter()
            .enumerate()
            .filter(|atom| !atom.1.constant)
        {
            if let Meaning::Radical(base, 2) = &atom.meaning
                && let Some(rest) = odd.div_exact(base, self.budget)?
            {
                (odd, root) = (rest, self.ring.times(&root, &Poly::power(var, 1))?);
            }
        }
        Ok(odd
            .as_integer()
            .filter(|_| !p.is_zero())
            .map(|n| (product.scale * n, root)))
    }

    /// base^exponent, where the base is nonnegative unless the exponent is an integer.
    fn nonnegative_power(&mut self, base: &Poly, exponent: &Rational) -> Try<Frac> {
        let (part, whole) = exponent.clone().fract_floor(Integer::new());
        match base
            .as_var()
            .filter(|_| !part.is_zero())
            .map(|var| self.ring.atoms[var].meaning.clone())
        {
            Some(Meaning::Radical(inner, index)) => {
                return self.nonnegative_power(&inner, &(exponent.clone() / index));
            }
            Some(Meaning::Exp(argument)) => return self.exp(&argument.scaled(exponent)),
            _ => {}
        }
        if *part.denom() == 2
            && let Some((scale, root)) = self.denested(base)?
        {
            let square = Product {
                scale,
                factors: vec![(root, 2)],
            };
            return self.absolute_power(&square, exponent);
        }
        let too_large = || {
            Stop::Stuck(format!(
                "the exponent {exponent} is too large to work with exactly"
            ))
        };
        let product = Product::unfactored(base, self.budget)?;
        let whole = self.expand(&product.pow(whole.to_i64().ok_or_else(too_large)?)?)?;
        if part.is_zero() {
            return Ok(whole);
        }
        let node = self.poly_node(base)?;
        let step = Rational::from((
            1,
            part.denom()
                .to_u32()
                .filter(|&index| index < LARGEST_NESTED_INDEX)
                .ok_or_else(too_large)?,
        ));
        let (unit, _) = self.units.count(Class::Radical, node, &step)?;
        let (index, count) = (
            unit.denom().to_u32_wrapping(),
            (part / &unit).numer().to_u32_wrapping(),
        );
        let unit = self.graph.constant(unit);
        let node = self.graph.binary(Op::Pow, node, unit);
        if let Some(root) = self.graph.as_constant(node) {
            let power = self.expand(&Product::rational(root).pow(count.into())?)?;
            return self.ring.mul(&whole, &power);
        }
        let (var, new) = self.atom(node, Meaning::Radical(base.clone(), index))?;
        if new {
            let strict = self.quick_signs(base)?.within(Signs::NONZERO);
            self.record(&Poly::power(var, 1), Signs::positive(strict), lemma())?;
        }
        let root = self.ring.whole(&Poly::power(var, count))?;
        self.ring.mul(&whole, &root)
    }
}
