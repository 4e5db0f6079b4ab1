//! Laurent series in t, as t falls to 0, with forms for coefficients. A function of a series is
//! found by putting the series into the function's own Maclaurin series.
//!
//! An expansion holds for every value of the other symbols, special ones too. So a leading
//! coefficient is divided by only if it is shown not to be zero, or is all that there is.

use std::cell::Cell;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

use super::domain::{Conditions, Domain, Primitive};
use super::effort::Effort;
use super::forms::Forms;
use super::signs::Signs;
use super::tower::Form;

/// Powers of t stay below this, so that no sum of a few of them overflows.
const FARTHEST_POWER: i64 = 1 << 40;

/// The sum of `terms[k] t^(start + k)`. The first term is not the form zero.
#[derive(Clone)]
pub(super) struct Expansion {
    start: i64,
    terms: Vec<Form>,
    /// Whether all later terms are zero. If not, they are unknown.
    exact: bool,
}

pub(super) struct Expansions<'a> {
    forms: &'a Forms<'a>,
    /// The most terms that an expansion keeps.
    length: i64,
    short: Cell<bool>,
}

impl Expansion {
    fn new(start: i64, mut terms: Vec<Form>, exact: bool) -> Self {
        while exact && terms.last().is_some_and(Form::is_zero) {
            terms.pop();
        }
        let zeros = terms.iter().take_while(|term| term.is_zero()).count();
        terms.drain(..zeros);
        Self {
            start: start + zeros as i64,
            terms,
            exact,
        }
    }

    pub(super) fn monomial(coefficient: Form, power: i64) -> Self {
        Self::new(power, vec![coefficient], true)
    }

    fn constant(value: Form) -> Self {
        Self::monomial(value, 0)
    }

    fn end(&self) -> i64 {
        self.start + self.terms.len() as i64
    }

    /// The first power whose term is unknown.
    fn reach(&self) -> i64 {
        if self.exact {
            4 * FARTHEST_POWER
        } else {
            self.end()
        }
    }

    fn is_zero(&self) -> bool {
        self.exact && self.terms.is_empty()
    }

    fn is_monomial(&self) -> bool {
        self.exact && self.terms.len() <= 1
    }

    fn is_constant(&self) -> bool {
        self.is_zero() || (self.is_monomial() && self.start == 0)
    }

    /// The coefficient of a power below the reach.
    fn at(&self, power: i64) -> Form {
        let index = usize::try_from(power - self.start).ok();
        let term = index.and_then(|index| self.terms.get(index));
        term.cloned().unwrap_or_else(|| Form::whole(0))
    }
}

fn ratio(top: i64, bottom: i64) -> BigRational {
    BigRational::new(top.into(), bottom.into())
}

/// 1, 0, -1, 0, 1, ... from k = `first` on.
fn alternating(k: i64, first: i64) -> BigRational {
    let sign = if k % 2 == first {
        1 - 2 * (k / 2 % 2)
    } else {
        0
    };
    ratio(sign, 1)
}

impl<'a> Expansions<'a> {
    pub(super) fn new(forms: &'a Forms<'a>, length: i64) -> Self {
        let short = Cell::new(false);
        Self {
            forms,
            length,
            short,
        }
    }

    /// Whether a term was wanted that a greater length might supply.
    pub(super) fn fell_short(&self) -> bool {
        self.short.get()
    }

    /// Whether the terms below t^`order` are all zero, or one of them is nowhere zero.
    pub(super) fn vanishes(&self, u: &Expansion, order: i64) -> Option<bool> {
        for (_, term) in (u.start..order).zip(&u.terms) {
            match self.forms.signs(term) {
                Signs::ZERO => {}
                signs => return signs.within(Signs::NONZERO).then_some(false),
            }
        }
        self.reaches(u, order).map(|()| true)
    }

    fn reaches(&self, u: &Expansion, power: i64) -> Option<()> {
        self.short.set(self.short.get() || u.reach() < power);
        (u.reach() >= power).then_some(())
    }

    /// `u` as a monomial, or from a first term that is nowhere zero.
    fn led(&self, u: &Expansion) -> Option<Expansion> {
        let mut u = u.clone();
        while !u.is_monomial() {
            self.reaches(&u, u.start + 1)?;
            let signs = self.effort().sparingly(|| self.forms.signs(&u.terms[0]));
            if signs != Signs::ZERO {
                return signs.within(Signs::NONZERO).then_some(u);
            }
            u = Expansion::new(u.start + 1, u.terms.split_off(1), u.exact);
        }
        Some(u)
    }

    /// The constant term of a series without a pole, and the rest.
    fn split(&self, u: &Expansion) -> Option<(Form, Expansion)> {
        self.reaches(u, 1)?;
        (u.start >= 0 || u.is_zero()).then_some(())?;
        Some((u.at(0), self.sub(u, &Expansion::constant(u.at(0)))?))
    }

    /// The c, n and v of u = c t^n (1 + v), where v tends to 0.
    fn normalised(&self, u: &Expansion) -> Option<(Form, i64, Expansion)> {
        let u = self.led(u)?;
        let lead = u.at(u.start);
        if u.is_monomial() {
            return Some((lead, if u.is_zero() { 0 } else { u.start }, self.whole(0)));
        }
        let rest = Expansion::new(u.start + 1, u.terms[1..].to_vec(), u.exact);
        let excess = self.div(&rest, &Expansion::monomial(lead.clone(), u.start))?;
        Some((lead, u.start, excess))
    }

    /// The sum of a[j] b[k - j].
    fn convolution(&self, a: &[Form], b: &[Form], k: usize) -> Option<Form> {
        self.effort().pay(0, 2 + k as u64 / 16)?;
        (0..=k)
            .filter_map(|j| a.get(j).zip(b.get(k - j)))
            .filter(|(x, y)| !x.is_zero() && !y.is_zero())
            .try_fold(Form::whole(0), |sum, (x, y)| {
                self.forms.add(&sum, &self.forms.mul(x, y)?)
            })
    }

    /// The product, as far as the power `end`.
    fn product(&self, a: &Expansion, b: &Expansion, end: i64) -> Option<Expansion> {
        if a.is_zero() || b.is_zero() {
            return Some(self.whole(0));
        }
        let start = Some(a.start + b.start).filter(|start| start.abs() < FARTHEST_POWER)?;
        let end = end
            .min(start + self.length)
            .min(a.reach() + b.start)
            .min(b.reach() + a.start);
        let whole = a.end() + b.end() - 1;
        let exact = a.exact && b.exact && whole <= end;
        let count = if exact { whole } else { end } - start;
        let terms = (0..count).map(|k| self.convolution(&a.terms, &b.terms, k as usize));
        Some(Expansion::new(start, terms.collect::<Option<_>>()?, exact))
    }

    /// The sum of `keep(k)` c(k) u^k, where u tends to 0, c(0) = 1 and c(k) = `next(k)` c(k - 1).
    fn compose(
        &self,
        u: &Expansion,
        next: impl Fn(i64) -> BigRational,
        keep: impl Fn(i64) -> BigRational,
    ) -> Option<Expansion> {
        let mut sum = self.number(&keep(0));
        if u.is_zero() {
            return Some(sum);
        }
        self.reaches(u, 1)?;
        (u.start >= 1).then_some(())?;
        let end = self.length + if sum.is_zero() { u.start } else { 0 };
        let (mut power, mut weight) = (self.whole(1), BigRational::one());
        for k in (1..).take_while(|k| k * u.start < end) {
            self.effort().pay_fractions(&weight, &weight)?;
            (power, weight) = (self.product(&power, u, end)?, weight * next(k));
            sum = self.add(&sum, &self.mul(&power, &self.number(&(&weight * keep(k))))?)?;
        }
        self.add(&sum, &Expansion::new(end, Vec::new(), false))
    }

    fn scaled(&self, u: &Expansion, factor: Form) -> Option<Expansion> {
        self.mul(u, &Expansion::constant(factor))
    }
}

impl Domain for Expansions<'_> {
    type Value = Expansion;

    fn effort(&self) -> &Effort {
        self.forms.effort()
    }

    fn conditions(&self) -> Conditions {
        self.forms.conditions()
    }

    fn number(&self, x: &BigRational) -> Expansion {
        Expansion::constant(self.forms.number(x))
    }

    fn symbol(&self, name: &str) -> Option<Expansion> {
        self.forms.symbol(name).map(Expansion::constant)
    }

    fn pi(&self) -> Option<Expansion> {
        self.forms.pi().map(Expansion::constant)
    }

    fn add(&self, a: &Expansion, b: &Expansion) -> Option<Expansion> {
        if a.is_zero() || b.is_zero() {
            return Some(if a.is_zero() { b } else { a }.clone());
        }
        let (start, whole) = (a.start.min(b.start), a.end().max(b.end()));
        let end = a.reach().min(b.reach()).min(start + self.length);
        let exact = a.exact && b.exact && whole <= end;
        let end = if exact { whole } else { end };
        self.effort().pay(0, 4 * (end - start) as u64)?;
        let terms = (start..end).map(|power| self.forms.add(&a.at(power), &b.at(power)));
        Some(Expansion::new(start, terms.collect::<Option<_>>()?, exact))
    }

    fn mul(&self, a: &Expansion, b: &Expansion) -> Option<Expansion> {
        self.product(a, b, i64::MAX)
    }

    fn div(&self, a: &Expansion, b: &Expansion) -> Option<Expansion> {
        let (forms, b) = (self.forms, self.led(b)?);
        let inverse = forms.div(&forms.whole(1), &b.at(b.start))?;
        if b.is_monomial() || a.is_zero() {
            return self.mul(a, &Expansion::monomial(inverse, -b.start));
        }
        let start = Some(a.start - b.start).filter(|start| start.abs() < FARTHEST_POWER)?;
        let mut terms = Vec::new();
        for k in 0..self
            .length
            .min(a.reach() - a.start)
            .min(b.reach() - b.start)
        {
            let known = self.convolution(&b.terms, &terms, k as usize)?;
            terms.push(forms.mul(&forms.sub(&a.at(a.start + k), &known)?, &inverse)?);
        }
        Some(Expansion::new(start, terms, false))
    }

    fn primitive(&self, function: Primitive, u: &Expansion) -> Option<Expansion> {
        let of = |function, x: &Form| self.forms.primitive(function, x);
        if u.is_constant() {
            return of(function, &u.at(0)).map(Expansion::constant);
        }
        let (all, factorial) = (|_| ratio(1, 1), |k| ratio(1, k));
        match function {
            Primitive::Exp => {
                let (constant, rest) = self.split(u)?;
                self.scaled(
                    &self.compose(&rest, factorial, all)?,
                    of(function, &constant)?,
                )
            }
            Primitive::Sin | Primitive::Cos => {
                let (constant, rest) = self.split(u)?;
                let slope = match function {
                    Primitive::Sin => of(Primitive::Cos, &constant)?,
                    _ => of(Primitive::Sin, &constant)?.negated(),
                };
                let part = |first, factor: Form| {
                    let rest = if factor.is_zero() {
                        &self.whole(0)
                    } else {
                        &rest
                    };
                    self.scaled(
                        &self.compose(rest, factorial, |k| alternating(k, first))?,
                        factor,
                    )
                };
                self.add(&part(0, of(function, &constant)?)?, &part(1, slope)?)
            }
            Primitive::Log => {
                let (lead, power, excess) = self.normalised(u)?;
                let constant = of(function, &lead).filter(|_| power == 0)?;
                let rest =
                    self.compose(&excess, |_| ratio(-1, 1), |k| ratio(-k.min(1), k.max(1)))?;
                self.add(&Expansion::constant(constant), &rest)
            }
            Primitive::Abs => {
                let (lead, power, excess) = self.normalised(u)?;
                let size = Expansion::monomial(of(function, &lead)?, power);
                self.mul(&size, &self.add(&self.whole(1), &excess)?)
            }
            Primitive::Sqrt => {
                let (lead, power, excess) = self.normalised(u)?;
                let root = of(function, &lead).filter(|_| power % 2 == 0)?;
                let rest = self.compose(&excess, |k| ratio(3 - 2 * k, 2 * k), all)?;
                self.mul(&Expansion::monomial(root, power / 2), &rest)
            }
        }
    }

    /// The angle of the limiting direction, which must be off the cut, plus the angle from there.
    fn angle(&self, y: &Expansion, x: &Expansion) -> Option<Expansion> {
        let forms = self.forms;
        if y.is_constant() && x.is_constant() {
            return forms.angle(&y.at(0), &x.at(0)).map(Expansion::constant);
        }
        let present = [y, x].into_iter().filter(|u| !u.is_zero());
        let power = present.map(|u| u.start).min()?;
        self.reaches(y, power + 1).and(self.reaches(x, power + 1))?;
        let (up, along) = (y.at(power), x.at(power));
        (forms.surely(&along, Signs::POSITIVE) || forms.surely(&up, Signs::NONZERO))
            .then_some(())?;
        let limit = Expansion::constant(forms.angle(&up, &along)?);
        // The leading terms of the cross product are the same forms, so they cancel.
        let cross = self.sub(
            &self.scaled(y, along.clone())?,
            &self.scaled(x, up.clone())?,
        )?;
        let dot = self.add(&self.scaled(x, along)?, &self.scaled(y, up)?)?;
        let weight = |k: i64| alternating(k, 1) / BigInt::from(k.max(1));
        let turned = self.compose(&self.div(&cross, &dot)?, |_| ratio(1, 1), weight)?;
        self.add(&limit, &turned)
    }

    fn surely(&self, u: &Expansion, signs: Signs) -> bool {
        let led = self.led(u);
        led.is_some_and(|u| self.forms.surely(&u.at(u.start), signs))
    }

    fn require(&self, u: &Expansion, signs: Signs) -> Option<()> {
        match self.led(u) {
            Some(u) => self.forms.require(&u.at(u.start), signs),
            // A first term that may be zero can still not have the wrong sign.
            None if self.conditions() == Conditions::Assumed => {
                self.forms.require(u.terms.first()?, signs | Signs::ZERO)
            }
            None => None,
        }
    }
}
