//! Arithmetic on products of polynomials in atoms. Each atom is built from earlier ones.
//!
//! Each step keeps the value at every point where the atoms are real and no divisor is zero. So a
//! form that is zero is a proof. Atoms may depend on one another, so any other form proves nothing.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::bracket::{Bracket, Brackets};
use super::domain::{Domain, Primitive};
use super::effort::Effort;
use super::poly::{Poly, VARIABLES};

/// A fraction times powers of polynomials. Each of those is an atom, or has no common term.
/// One with a negative exponent is not zero. Zero itself has no factors.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Form {
    pub(super) scale: BigRational,
    pub(super) factors: BTreeMap<Rc<Poly>, i32>,
}

impl Form {
    pub(super) fn number(scale: BigRational) -> Form {
        let factors = BTreeMap::new();
        Form { scale, factors }
    }

    pub(super) fn whole(n: impl Into<BigInt>) -> Form {
        Form::number(BigRational::from_integer(n.into()))
    }

    /// A power of a factor of another form.
    pub(super) fn power(factor: &Rc<Poly>, exponent: i32) -> Form {
        let factor = (exponent != 0).then(|| (factor.clone(), exponent));
        Form {
            scale: BigRational::one(),
            factors: factor.into_iter().collect(),
        }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.scale.is_zero()
    }

    pub(super) fn negated(&self) -> Form {
        Form {
            scale: -&self.scale,
            factors: self.factors.clone(),
        }
    }

    /// The reciprocal of a form that is nowhere zero.
    pub(super) fn inverse(&self) -> Option<Form> {
        let factors = self.factors.iter().map(|(f, n)| (f.clone(), -n));
        (!self.is_zero()).then(|| Form {
            scale: self.scale.recip(),
            factors: factors.collect(),
        })
    }

    /// The factors below the line, with their negative exponents.
    pub(super) fn below(&self) -> Form {
        let mut factors = self.factors.clone();
        factors.retain(|_, exponent| *exponent < 0);
        let scale = BigRational::one();
        Form { scale, factors }
    }

    fn exponent(&self, factor: &Poly) -> i32 {
        self.factors.get(factor).copied().unwrap_or(0)
    }

    fn size(&self) -> u64 {
        let terms = self.factors.keys().map(|f| 2 + f.terms().len() as u64);
        terms.sum()
    }
}

/// What a variable of the polynomials stands for.
#[derive(Debug, PartialEq)]
pub(super) enum Meaning {
    Pi,
    Symbol(String),
    /// The root of a form that is not negative and has nothing below the line.
    Root(Form),
    Call(Primitive, Form),
    /// The angle in (-pi, pi] with this cosine and sine.
    Angle([Form; 2]),
}

pub(super) struct Atom {
    pub(super) meaning: Meaning,
    /// Its square, in earlier atoms.
    pub(super) square: Option<Poly>,
    /// Whether it depends on no symbol.
    constant: bool,
}

pub(super) struct Tower<'a> {
    pub(super) effort: &'a Effort,
    atoms: RefCell<Vec<Rc<Atom>>>,
}

impl<'a> Tower<'a> {
    pub(super) fn new(effort: &'a Effort) -> Self {
        let atoms = RefCell::default();
        Self { effort, atoms }
    }

    pub(super) fn atom(&self, variable: usize) -> Rc<Atom> {
        self.atoms.borrow()[variable].clone()
    }

    pub(super) fn is_constant(&self, poly: &Poly) -> bool {
        poly.degrees().all(|pair| self.atom(pair.0).constant)
    }

    /// The atom with this meaning. `square` has nothing below the line.
    pub(super) fn adjoin(&self, meaning: Meaning, square: Option<&Form>) -> Option<Form> {
        let count = self.atoms.borrow().len();
        self.effort.pay(0, 4 + count as u64)?;
        let known = (0..count).find(|&variable| self.atom(variable).meaning == meaning);
        if known.is_none() {
            (count < VARIABLES).then_some(())?;
            let fixed = |form: &Form| form.factors.keys().all(|f| self.is_constant(f));
            let constant = match &meaning {
                Meaning::Pi => true,
                Meaning::Symbol(_) => false,
                Meaning::Root(form) | Meaning::Call(_, form) => fixed(form),
                Meaning::Angle(pair) => pair.iter().all(fixed),
            };
            let square = match square {
                Some(form) => Some(self.numerator(form)?),
                None => None,
            };
            self.atoms.borrow_mut().push(Rc::new(Atom {
                meaning,
                square,
                constant,
            }));
        }
        let variable = Poly::power(known.unwrap_or(count), 1);
        Some(Form::power(&Rc::new(variable), 1))
    }

    /// The product, with each known square written out.
    pub(super) fn product(&self, a: &Poly, b: &Poly) -> Option<Poly> {
        let mut product = a.times(b, self.effort)?;
        loop {
            let mut high = product.degrees().rev().filter(|pair| pair.1 > 1);
            let Some((variable, square)) = high
                .find_map(|(variable, _)| Some((variable, self.atom(variable).square.clone()?)))
            else {
                return Some(product);
            };
            let coefficients = std::mem::take(&mut product).coefficients(variable);
            for pair in coefficients.chunks(2).rev() {
                product = product.times(&square, self.effort)?;
                for (power, coefficient) in (0..).zip(pair) {
                    product.add_product(coefficient, &Poly::power(variable, power), self.effort)?;
                }
            }
        }
    }

    /// All that is above the line, multiplied out.
    pub(super) fn numerator(&self, form: &Form) -> Option<Poly> {
        let mut product = Poly::constant(form.scale.numer().clone());
        for (factor, &exponent) in &form.factors {
            for _ in 0..exponent {
                product = self.product(&product, factor)?;
            }
        }
        Some(product)
    }

    /// `poly` as a form, with as much divided out as cancels against what `near` has below the line.
    pub(super) fn factored(&self, poly: &Poly, near: &Form) -> Option<Form> {
        if poly.is_zero() {
            return Some(Form::whole(0));
        }
        let (content, common, mut rest) = poly.primitive(self.effort)?;
        let mut form = Form::whole(content);
        for (variable, exponent) in common.into_iter().enumerate().filter(|pair| pair.1 > 0) {
            let atom = Rc::new(Poly::power(variable, 1));
            form.factors.insert(atom, exponent.into());
        }
        for (factor, &exponent) in near.factors.iter().filter(|f| f.0.terms().len() > 1) {
            for _ in exponent..0 {
                let Some(quotient) = rest.over(factor, self.effort) else {
                    break;
                };
                rest = quotient;
                *form.factors.entry(factor.clone()).or_default() += 1;
            }
        }
        if rest.as_constant().is_none() {
            *form.factors.entry(Rc::new(rest)).or_default() += 1;
        }
        Some(form)
    }

    /// The product, in which each root has the exponent one.
    pub(super) fn mul(&self, a: &Form, b: &Form) -> Option<Form> {
        if a.is_zero() || b.is_zero() {
            return Some(Form::whole(0));
        }
        self.effort.pay_fractions(&a.scale, &b.scale)?;
        self.effort.pay(0, a.size() + b.size())?;
        let mut factors = a.factors.clone();
        for (factor, exponent) in &b.factors {
            let sum = factors.entry(factor.clone()).or_default();
            *sum = i16::try_from(*sum + exponent).ok()?.into();
        }
        let mut squares = Vec::new();
        for (factor, exponent) in factors.iter_mut().filter(|f| !matches!(*f.1, 0 | 1)) {
            let atom = factor.as_variable().map(|variable| self.atom(variable));
            if let Some(Meaning::Root(radicand)) = atom.as_ref().map(|atom| &atom.meaning) {
                squares.push(self.pow(radicand, exponent.div_euclid(2))?);
                *exponent = exponent.rem_euclid(2);
            }
        }
        factors.retain(|_, exponent| *exponent != 0);
        let scale = &a.scale * &b.scale;
        let product = Form { scale, factors };
        squares.iter().try_fold(product, |a, b| self.mul(&a, b))
    }

    /// A power of a form, which is nowhere zero if the exponent is negative.
    pub(super) fn pow(&self, base: &Form, exponent: i32) -> Option<Form> {
        let inverse = (exponent < 0).then(|| base.inverse());
        let base = inverse.unwrap_or_else(|| Some(base.clone()))?;
        (0..exponent.abs()).try_fold(Form::whole(1), |power, _| self.mul(&power, &base))
    }

    pub(super) fn add(&self, a: &Form, b: &Form) -> Option<Form> {
        if a.is_zero() || b.is_zero() {
            return Some(if a.is_zero() { b } else { a }.clone());
        }
        self.effort.pay_fractions(&a.scale, &b.scale)?;
        self.effort.pay(0, 2 * (a.size() + b.size()))?;
        if a.factors == b.factors {
            let (scale, factors) = (&a.scale + &b.scale, a.factors.clone());
            let sum = Some(Form { scale, factors }).filter(|sum| !sum.is_zero());
            return sum.or_else(|| Some(Form::whole(0)));
        }
        let factors = || a.factors.keys().chain(b.factors.keys());
        let least = |f: &Rc<Poly>| a.exponent(f).min(b.exponent(f));
        let mut sum = Poly::default();
        for (term, other) in [(a, b), (b, a)] {
            let rest = factors().map(|f| (f.clone(), term.exponent(f) - least(f)));
            let rest = self.numerator(&Form {
                scale: term.scale.clone(),
                factors: rest.collect(),
            })?;
            let weight = Poly::constant(other.scale.denom().clone());
            sum.add_product(&rest, &weight, self.effort)?;
        }
        let common = Form {
            scale: BigRational::new_raw(BigInt::one(), a.scale.denom() * b.scale.denom()),
            factors: factors().map(|f| (f.clone(), least(f))).collect(),
        };
        self.mul(&self.factored(&sum, &common)?, &common)
    }

    /// A bracket of a constant.
    pub(super) fn bracket(&self, poly: &Poly, brackets: &Brackets<'_>) -> Option<Bracket> {
        let value = |form: &Form| {
            let scale = brackets.number(&form.scale);
            form.factors.iter().try_fold(scale, |product, (f, &n)| {
                let exponent = BigRational::from_integer(n.into());
                let power = brackets.power(&self.bracket(f, brackets)?, &exponent)?;
                brackets.mul(&product, &power)
            })
        };
        let atoms = poly.degrees().map(|(variable, _)| {
            let bracket = match &self.atom(variable).meaning {
                Meaning::Pi => brackets.pi(),
                Meaning::Symbol(_) => None,
                Meaning::Root(form) => brackets.primitive(Primitive::Sqrt, &value(form)?),
                Meaning::Call(function, form) => brackets.primitive(*function, &value(form)?),
                Meaning::Angle([cos, sin]) => brackets.angle(&value(sin)?, &value(cos)?),
            };
            Some((variable, bracket?))
        });
        let atoms: Vec<(usize, Bracket)> = atoms.collect::<Option<_>>()?;
        let mut sum = brackets.whole(0);
        for (monomial, coefficient) in poly.terms() {
            let mut term = brackets.number(&coefficient.clone().into());
            for (variable, atom) in &atoms {
                term = (0..monomial[*variable]).try_fold(term, |x, _| brackets.mul(&x, atom))?;
            }
            sum = brackets.add(&sum, &term)?;
        }
        Some(sum)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_squares_to_its_radicand_and_a_common_factor_cancels() {
        let effort = Effort::new(u64::MAX);
        let tower = Tower::new(&effort);
        let x = tower.adjoin(Meaning::Symbol("x".into()), None).unwrap();
        let root = tower.adjoin(Meaning::Root(x.clone()), Some(&x)).unwrap();
        let plus = |form: &Form, n: i32| tower.add(form, &Form::whole(n)).unwrap();
        let product = tower.mul(&plus(&root, 1), &plus(&root, -1)).unwrap();
        assert_eq!(plus(&product, 1), x);
        assert_eq!(tower.pow(&root, -2), x.inverse());
        let below = plus(&x, 1).inverse().unwrap();
        let sum = tower.add(&tower.mul(&x, &below).unwrap(), &below);
        assert_eq!(sum, Some(Form::whole(1)));
    }
}
