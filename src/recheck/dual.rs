//! Dual numbers over any domain, which carry out `diff` by the chain rule.

use std::rc::Rc;

use num_rational::BigRational;
use num_traits::{One, Zero};

use super::domain::{Conditions, Domain, Primitive};
use super::effort::Effort;
use super::signs::Signs;
use crate::limits::deeper;

#[derive(Clone)]
pub(super) enum Dual<V> {
    Plain(V),
    /// A value and its slope, for the `diff` of this level. Both hold only lower levels.
    Sloped(usize, Rc<[Dual<V>; 2]>),
}

impl<V> Dual<V> {
    pub(super) fn sloped(level: usize, value: Self, slope: Self) -> Self {
        Dual::Sloped(level, Rc::new([value, slope]))
    }

    /// The value, and the slope if there is one. No level of this number is above `level`.
    pub(super) fn parts(&self, level: usize) -> (&Self, Option<&Self>) {
        match self {
            Dual::Sloped(own, parts) if *own == level => (&parts[0], Some(&parts[1])),
            _ => (self, None),
        }
    }

    /// The value without any slope.
    pub(super) fn plain(&self) -> &V {
        match self {
            Dual::Plain(value) => value,
            Dual::Sloped(_, parts) => parts[0].plain(),
        }
    }

    fn level(&self) -> Option<usize> {
        match self {
            Dual::Plain(_) => None,
            Dual::Sloped(level, _) => Some(*level),
        }
    }
}

pub(super) struct Duals<'a, D>(pub(super) &'a D);

type Value<D> = Dual<<D as Domain>::Value>;

impl<D: Domain> Duals<'_, D> {
    /// Applies a function, which is `plain` in the domain below. `change` gives the part of the
    /// slope that is due to one argument, from the arguments, the result, and that one's position
    /// and slope.
    fn chain<const N: usize>(
        &self,
        arguments: [&Value<D>; N],
        plain: &impl Fn([&D::Value; N]) -> Option<D::Value>,
        change: &impl Fn([&Value<D>; N], &Value<D>, usize, &Value<D>) -> Option<Value<D>>,
    ) -> Option<Value<D>> {
        let Some(level) = arguments.iter().filter_map(|x| x.level()).max() else {
            return plain(arguments.map(Dual::plain)).map(Dual::Plain);
        };
        self.effort().pay(0, 8)?;
        deeper(|| {
            let parts = arguments.map(|x| x.parts(level));
            let values = parts.map(|part| part.0);
            let (result, mut total) = (self.chain(values, plain, change)?, self.whole(0));
            for (position, (_, slope)) in parts.into_iter().enumerate() {
                if let Some(slope) = slope {
                    total = self.add(&total, &change(values, &result, position, slope)?)?;
                }
            }
            Some(Dual::sloped(level, result, total))
        })
    }
}

impl<D: Domain> Domain for Duals<'_, D> {
    type Value = Value<D>;

    fn effort(&self) -> &Effort {
        self.0.effort()
    }

    fn conditions(&self) -> Conditions {
        self.0.conditions()
    }

    fn number(&self, x: &BigRational) -> Value<D> {
        Dual::Plain(self.0.number(x))
    }

    fn symbol(&self, name: &str) -> Option<Value<D>> {
        self.0.symbol(name).map(Dual::Plain)
    }

    fn pi(&self) -> Option<Value<D>> {
        self.0.pi().map(Dual::Plain)
    }

    fn add(&self, a: &Value<D>, b: &Value<D>) -> Option<Value<D>> {
        let Some(level) = a.level().max(b.level()) else {
            return self.0.add(a.plain(), b.plain()).map(Dual::Plain);
        };
        self.effort().pay(0, 4)?;
        let ((a, first), (b, second)) = (a.parts(level), b.parts(level));
        let slope = match first.zip(second) {
            Some((first, second)) => deeper(|| self.add(first, second))?,
            None => first.or(second)?.clone(),
        };
        Some(Dual::sloped(level, deeper(|| self.add(a, b))?, slope))
    }

    fn mul(&self, a: &Value<D>, b: &Value<D>) -> Option<Value<D>> {
        self.chain(
            [a, b],
            &|[a, b]| self.0.mul(a, b),
            &|factors, _, at, slope| self.mul(factors[1 - at], slope),
        )
    }

    fn div(&self, a: &Value<D>, b: &Value<D>) -> Option<Value<D>> {
        self.chain(
            [a, b],
            &|[a, b]| self.0.div(a, b),
            &|[_, b], quotient, at, slope| {
                let share = self.div(slope, b)?;
                match at {
                    0 => Some(share),
                    _ => self.sub(&self.whole(0), &self.mul(quotient, &share)?),
                }
            },
        )
    }

    fn primitive(&self, function: Primitive, x: &Value<D>) -> Option<Value<D>> {
        self.chain(
            [x],
            &|[x]| self.0.primitive(function, x),
            &|[x], y, _, slope| {
                let rate = match function {
                    Primitive::Sqrt => self.div(&self.whole(1), &self.add(y, y)?),
                    Primitive::Abs => self.div(y, x),
                    Primitive::Exp => Some(y.clone()),
                    Primitive::Log => self.div(&self.whole(1), x),
                    Primitive::Sin => self.primitive(Primitive::Cos, x),
                    Primitive::Cos => self.sub(&self.whole(0), &self.primitive(Primitive::Sin, x)?),
                };
                self.mul(&rate?, slope)
            },
        )
    }

    fn angle(&self, y: &Value<D>, x: &Value<D>) -> Option<Value<D>> {
        self.chain(
            [y, x],
            &|[y, x]| self.0.angle(y, x),
            &|[y, x], _, at, slope| {
                // The angle jumps across the negative axis, so it has no slope there.
                let off_cut = || self.surely(y, Signs::NONZERO) || self.surely(x, Signs::POSITIVE);
                (self.conditions() != Conditions::Checked || off_cut()).then_some(())?;
                let arm = match at {
                    0 => x.clone(),
                    _ => self.sub(&self.whole(0), y)?,
                };
                let square = self.add(&self.mul(x, x)?, &self.mul(y, y)?)?;
                self.div(&self.mul(&arm, slope)?, &square)
            },
        )
    }

    /// A power is one step: x^(3/2) has a slope at 0, though the root of x has none.
    fn power(&self, base: &Value<D>, exponent: &BigRational) -> Option<Value<D>> {
        if exponent.is_zero() {
            return Some(self.whole(1));
        }
        self.chain(
            [base],
            &|[x]| self.0.power(x, exponent),
            &|[x], _, _, slope| {
                let lower = self.power(x, &(exponent - BigRational::one()))?;
                self.mul(&self.mul(&self.number(exponent), &lower)?, slope)
            },
        )
    }

    fn surely(&self, x: &Value<D>, signs: Signs) -> bool {
        self.0.surely(x.plain(), signs)
    }

    fn require(&self, x: &Value<D>, signs: Signs) -> Option<()> {
        self.0.require(x.plain(), signs)
    }
}
