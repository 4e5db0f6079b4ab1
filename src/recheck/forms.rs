//! The domain of exact forms: roots, angles and exponentials over a tower of atoms.

use std::cell::Cell;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::domain::{Conditions, Domain, Primitive};
use super::effort::Effort;
use super::facts::Facts;
use super::point::Point;
use super::poly::Poly;
use super::signs::Signs;
use super::tower::{Form, Meaning, Tower};

/// The primes that are taken out of a root. The zero test finds any other relation, more slowly.
const PRIMES: [u32; 6] = [2, 3, 5, 7, 11, 13];

/// The highest multiple of an angle or an exponent that is written in terms of its unit.
const MULTIPLE: i32 = 16;

/// Forms throughout a region, or at one point.
pub(super) struct Forms<'a> {
    facts: Facts<'a>,
    point: Option<&'a Point>,
    empty: Cell<bool>,
}

impl<'a> Forms<'a> {
    pub(super) fn new(effort: &'a Effort, point: Option<&'a Point>) -> Self {
        let tower = Tower::new(effort);
        // As the first atom, pi can be in the bounds of every symbol.
        tower.adjoin(Meaning::Pi, None);
        Self {
            facts: Facts::new(tower),
            point,
            empty: Cell::new(false),
        }
    }

    fn tower(&self) -> &Tower<'a> {
        &self.facts.tower
    }

    /// Whether the conditions met so far were seen to leave no point.
    pub(super) fn is_empty(&self) -> bool {
        self.empty.get()
    }

    /// The signs of `form`, with all the work that is left.
    pub(super) fn signs(&self, form: &Form) -> Signs {
        let signs = self.facts.signs(form);
        let vanishes = |(factor, n): (&_, &i32)| *n > 0 && self.no_turn(factor) == Some(true);
        let mut factors = form.factors.iter().map(|(factor, n)| (&**factor, n));
        if signs != Signs::ZERO && Signs::ZERO.within(signs) && factors.any(vanishes) {
            return Signs::ZERO;
        }
        signs
    }

    /// Whether `sum` is a multiple of an angle that has the cosine 1 and is less than a turn, so
    /// is zero. In that angle, the atoms that are angles have the least whole coefficients.
    fn no_turn(&self, sum: &Poly) -> Option<bool> {
        let (tower, mut angles) = (self.tower(), Poly::default());
        for (variable, _) in sum.degrees() {
            if matches!(tower.atom(variable).meaning, Meaning::Angle(_)) {
                let coefficient = sum.coefficients(variable)[1].as_constant()?;
                let atom = Poly::power(variable, 1);
                angles.add_product(&atom, &Poly::constant(coefficient), self.effort())?;
            }
        }
        let (multiple, ..) = angles.primitive(self.effort())?;
        let sum = tower.factored(sum, &self.whole(1))?;
        let sum = self.div(&sum, &Form::whole(multiple))?;
        let [cos, _] = self.cos_sin(&sum)?;
        let turn = self.mul(&self.pi()?, &self.whole(2))?;
        let has = |form: Form, signs| self.facts.signs(&form) == signs;
        Some(
            has(self.sub(&cos, &self.whole(1))?, Signs::ZERO)
                && has(self.add(&turn, &sum)?, Signs::POSITIVE)
                && has(self.sub(&turn, &sum)?, Signs::POSITIVE),
        )
    }

    /// Notes what is true of an atom by its nature.
    fn note(&self, form: &Form, signs: Signs) {
        self.effort().sparingly(|| self.facts.record(form, signs));
    }

    /// Notes that `form` is no further from zero than `limit`.
    fn note_within(&self, form: &Form, limit: &Form, strictly: bool) -> Option<()> {
        self.note(&self.add(limit, form)?, Signs::above(strictly));
        self.note(&self.sub(limit, form)?, Signs::above(strictly));
        Some(())
    }

    fn root_atom(&self, radicand: Form) -> Option<Form> {
        let meaning = Meaning::Root(radicand.clone());
        self.tower().adjoin(meaning, Some(&radicand))
    }

    /// The root of a positive integer.
    fn whole_root(&self, mut n: BigInt) -> Option<Form> {
        let mut root = self.whole(1);
        for prime in PRIMES {
            let mut count = 0_u32;
            while (&n % prime).is_zero() {
                self.effort().pay(n.bits(), 1)?;
                (n, count) = (n / prime, count + 1);
            }
            root = self.mul(&root, &Form::whole(BigInt::from(prime).pow(count / 2)))?;
            if count % 2 == 1 {
                root = self.mul(&root, &self.root_atom(Form::whole(prime))?)?;
            }
        }
        self.effort().pay(n.bits(), 20)?;
        let below = n.sqrt();
        if &below * &below == n {
            return self.mul(&root, &Form::whole(below));
        }
        self.mul(&root, &self.root_atom(Form::whole(n))?)
    }

    /// The root of a form that is not negative. A factor leaves the root only if what stays is
    /// still not negative: x^2 (x - 1) has a root at 0, but x - 1 has none.
    fn sqrt(&self, form: &Form) -> Option<Form> {
        let tower = self.tower();
        let factors = form.factors.iter().map(|(factor, &exponent)| {
            let signs = self.effort().sparingly(|| self.facts.of_factor(factor));
            (
                factor,
                exponent,
                signs.pow(if exponent < 0 { -1 } else { 1 }),
            )
        });
        let factors: Vec<_> = factors.collect();
        let odd = factors.iter().filter(|factor| factor.1 % 2 != 0);
        let odd = odd.fold(Signs::of(form.scale.numer()), |signs, f| signs * f.2);
        if odd.within(Signs::NONPOSITIVE) {
            return Some(self.whole(0));
        }
        let (top, bottom) = (form.scale.numer(), form.scale.denom());
        let mut inside = Form::whole(top.signum());
        let mut outside = self.mul(
            &self.whole_root(top.abs() * bottom)?,
            &Form::whole(bottom.clone()).inverse()?,
        )?;
        for (factor, exponent, signs) in factors {
            let (pairs, single) = (exponent.div_euclid(2), exponent.rem_euclid(2));
            if !signs.within(Signs::NONZERO) && !odd.within(Signs::NONNEGATIVE) {
                inside = self.mul(&inside, &Form::power(factor, exponent))?;
            } else if signs.is_mixed() {
                inside = self.mul(&inside, &Form::power(factor, single))?;
                if pairs != 0 {
                    let size = self.root_atom(Form::power(factor, 2))?;
                    outside = self.mul(&outside, &tower.pow(&size, pairs)?)?;
                }
            } else {
                let sign = self.whole(if signs.within(Signs::NONNEGATIVE) {
                    1
                } else {
                    -1
                });
                let size = self.mul(&sign, &Form::power(factor, 1))?;
                outside = self.mul(&outside, &tower.pow(&size, pairs)?)?;
                if single == 1 {
                    inside = self.mul(&inside, &sign)?;
                    outside = self.mul(&outside, &self.root_atom(size)?)?;
                }
            }
        }
        if inside == self.whole(1) {
            return Some(outside);
        }
        self.mul(&outside, &self.root_atom(inside)?)
    }

    /// `form` as a sum of small multiples of units, each of which has a positive scale.
    fn multiples(&self, form: &Form) -> Option<Vec<(i32, Form)>> {
        let tower = self.tower();
        let below = self.mul(
            &form.below(),
            &Form::whole(form.scale.denom().clone()).inverse()?,
        )?;
        let numerator = tower.numerator(form)?;
        let terms = numerator.terms().iter().map(|(monomial, coefficient)| {
            let term = tower.factored(&Poly::term(*monomial, coefficient.clone()), &below)?;
            let mut unit = self.mul(&term, &below)?;
            let top = unit.scale.numer();
            let small = top.to_i32().filter(|n| (-MULTIPLE..=MULTIPLE).contains(n));
            // Fractions seldom share a unit, and are bracketed more easily whole.
            let small = small.filter(|_| !unit.factors.is_empty() || unit.scale.is_integer());
            let count = small.or(top.signum().to_i32())?;
            unit.scale /= BigInt::from(count);
            Some((count, unit))
        });
        terms.collect()
    }

    /// The cosine and the sine, by the addition formulas.
    fn cos_sin(&self, angle: &Form) -> Option<[Form; 2]> {
        let mut sum = [self.whole(1), self.whole(0)];
        for (count, unit) in self.multiples(angle)? {
            let ([c, s], steps) = self.unit_angle(&unit)?;
            let s = if count < 0 { s.negated() } else { s };
            for _ in 0..count.abs() * steps {
                let [cos, sin] = &sum;
                sum = [
                    self.sub(&self.mul(cos, &c)?, &self.mul(sin, &s)?)?,
                    self.add(&self.mul(sin, &c)?, &self.mul(cos, &s)?)?,
                ];
            }
        }
        Some(sum)
    }

    /// The cosine and sine of a step, and how many steps make `unit`, up to whole turns.
    fn unit_angle(&self, unit: &Form) -> Option<([Form; 2], i32)> {
        let (tower, one) = (self.tower(), self.whole(1));
        let pi = self.pi()?;
        if unit.factors == pi.factors {
            let steps = |parts: i32| {
                let steps = &unit.scale * BigInt::from(parts);
                let steps = steps.is_integer().then(|| steps.to_integer() % (2 * parts));
                steps?.to_i32()
            };
            if let Some(steps) = steps(2) {
                return Some(([self.whole(0), one], steps));
            }
            if let Some(steps) = steps(12) {
                // The cosine and sine of pi/12 are (sqrt(6) + sqrt(2))/4 and (sqrt(6) - sqrt(2))/4.
                let part = |n: i32| self.div(&self.whole_root(n.into())?, &self.whole(4));
                let (six, two) = (part(6)?, part(2)?);
                return Some(([self.add(&six, &two)?, self.sub(&six, &two)?], steps));
            }
        }
        if let Some(variable) = as_atom(unit)
            && let Meaning::Angle(pair) = &tower.atom(variable).meaning
        {
            return Some((pair.clone(), 1));
        }
        let cos = tower.adjoin(Meaning::Call(Primitive::Cos, unit.clone()), None)?;
        let square = self.sub(&one, &self.mul(&cos, &cos)?)?;
        let sin = tower.adjoin(Meaning::Call(Primitive::Sin, unit.clone()), Some(&square))?;
        if self.point.is_none() {
            let signs = |form: &Form| self.effort().sparingly(|| self.facts.signs(form));
            // Positive if `x` is strictly between 0 and pi, and not negative if it is between them.
            let upper = |x: &Form| Some(signs(x) | signs(&self.sub(&pi, x)?));
            let complement = self.sub(&self.div(&pi, &self.whole(2))?, unit)?;
            let (of_sin, of_cos) = (upper(unit)?, upper(&complement)?);
            self.note_within(&cos, &one, of_sin == Signs::POSITIVE)?;
            for (atom, signs) in [(&sin, of_sin), (&cos, of_cos)] {
                if signs.within(Signs::NONNEGATIVE) {
                    self.note(atom, signs | Signs::POSITIVE);
                }
            }
        }
        Some(([cos, sin], 1))
    }

    fn exp(&self, exponent: &Form) -> Option<Form> {
        let (tower, mut product) = (self.tower(), self.whole(1));
        for (count, unit) in self.multiples(exponent)? {
            let atom = as_atom(&unit).map(|variable| tower.atom(variable));
            let base = match atom.as_ref().map(|atom| &atom.meaning) {
                Some(Meaning::Call(Primitive::Log, argument)) => argument.clone(),
                _ => tower.adjoin(Meaning::Call(Primitive::Exp, unit), None)?,
            };
            self.note(&base, Signs::POSITIVE);
            product = self.mul(&product, &tower.pow(&base, count)?)?;
        }
        Some(product)
    }
}

/// The variable of a form that is one atom.
fn as_atom(form: &Form) -> Option<usize> {
    let (factor, &exponent) = form.factors.first_key_value()?;
    (form.scale.is_one() && form.factors.len() == 1 && exponent == 1).then_some(())?;
    factor.as_variable()
}

impl Domain for Forms<'_> {
    type Value = Form;

    fn effort(&self) -> &Effort {
        self.tower().effort
    }

    fn conditions(&self) -> Conditions {
        match self.point {
            Some(_) => Conditions::Checked,
            None => Conditions::Assumed,
        }
    }

    fn number(&self, x: &BigRational) -> Form {
        Form::number(x.clone())
    }

    fn symbol(&self, name: &str) -> Option<Form> {
        match self.point {
            Some(point) => Some(Form::number(point.value(name))),
            None => self.tower().adjoin(Meaning::Symbol(name.to_owned()), None),
        }
    }

    fn pi(&self) -> Option<Form> {
        let pi = self.tower().adjoin(Meaning::Pi, None)?;
        // Archimedes' bounds.
        for (top, bottom, signs) in [(223, 71, Signs::POSITIVE), (22, 7, Signs::NEGATIVE)] {
            let bound = Form::number(BigRational::new(top.into(), bottom.into()));
            self.note(&self.sub(&pi, &bound)?, signs);
        }
        Some(pi)
    }

    fn add(&self, a: &Form, b: &Form) -> Option<Form> {
        self.tower().add(a, b)
    }

    fn sub(&self, a: &Form, b: &Form) -> Option<Form> {
        self.add(a, &b.negated())
    }

    fn mul(&self, a: &Form, b: &Form) -> Option<Form> {
        self.tower().mul(a, b)
    }

    fn div(&self, a: &Form, b: &Form) -> Option<Form> {
        self.require(b, Signs::NONZERO)?;
        self.mul(a, &b.inverse()?)
    }

    fn primitive(&self, function: Primitive, x: &Form) -> Option<Form> {
        match function {
            Primitive::Sqrt => {
                self.require(x, Signs::NONNEGATIVE)?;
                self.sqrt(x)
            }
            Primitive::Abs => self.sqrt(&self.mul(x, x)?),
            Primitive::Exp => self.exp(x),
            Primitive::Log if *x == self.whole(1) => Some(self.whole(0)),
            Primitive::Log => {
                self.require(x, Signs::POSITIVE)?;
                let meaning = Meaning::Call(function, x.clone());
                self.tower().adjoin(meaning, None)
            }
            Primitive::Cos => self.cos_sin(x).map(|[cos, _]| cos),
            Primitive::Sin => self.cos_sin(x).map(|[_, sin]| sin),
        }
    }

    fn angle(&self, y: &Form, x: &Form) -> Option<Form> {
        let rightward = self.surely(x, Signs::POSITIVE);
        if y.is_zero() && rightward {
            return Some(self.whole(0));
        }
        let square = self.add(&self.mul(x, x)?, &self.mul(y, y)?)?;
        self.require(&square, Signs::POSITIVE)?;
        let inverse = self.sqrt(&square)?.inverse()?;
        let pair = [self.mul(x, &inverse)?, self.mul(y, &inverse)?];
        let pi = self.pi()?;
        let angle = self.tower().adjoin(Meaning::Angle(pair), None)?;
        let limit = self.div(&pi, &self.whole(if rightward { 2 } else { 1 }))?;
        self.note_within(&angle, &limit, rightward)?;
        Some(angle)
    }

    fn surely(&self, x: &Form, signs: Signs) -> bool {
        self.effort().sparingly(|| self.signs(x)).within(signs)
    }

    fn require(&self, x: &Form, signs: Signs) -> Option<()> {
        if self.point.is_some() {
            return self.signs(x).within(signs).then_some(());
        }
        // A divisor is seldom zero throughout, and divisors are many.
        let possible = if signs == Signs::NONZERO && !x.is_zero() {
            Signs::ANY
        } else {
            self.effort().sparingly(|| self.facts.signs(x))
        };
        if possible & signs == Signs::NONE {
            self.empty.set(true);
            return None;
        }
        self.note(x, signs);
        Some(())
    }
}
