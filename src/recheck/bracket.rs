//! Numbers bracketed between two fractions with the denominator 2^bits.

use std::cell::OnceCell;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::domain::{Conditions, Domain, Primitive};
use super::effort::Effort;
use super::signs::Signs;

/// The numerators of the two fractions.
#[derive(Clone)]
pub(super) struct Bracket(BigInt, BigInt);

pub(super) struct Brackets<'a> {
    bits: u64,
    effort: &'a Effort,
    pi: OnceCell<Option<Bracket>>,
}

/// The integers just below and above a/b.
fn quotient(a: BigInt, b: &BigInt) -> Bracket {
    let ratio = BigRational::new_raw(if b.is_negative() { -a } else { a }, b.abs());
    Bracket(ratio.floor().to_integer(), ratio.ceil().to_integer())
}

impl Bracket {
    pub(super) fn signs(&self) -> Signs {
        let ends = Signs::of(&self.0) | Signs::of(&self.1);
        if ends.is_mixed() { Signs::ANY } else { ends }
    }

    fn size(&self) -> BigInt {
        self.0.abs().max(self.1.abs())
    }
}

impl<'a> Brackets<'a> {
    pub(super) fn new(bits: u64, effort: &'a Effort) -> Self {
        Self {
            bits,
            effort,
            pi: OnceCell::new(),
        }
    }

    fn one(&self) -> BigInt {
        BigInt::one() << self.bits
    }

    pub(super) fn ends(&self, x: &Bracket) -> (BigRational, BigRational) {
        (
            BigRational::new(x.0.clone(), self.one()),
            BigRational::new(x.1.clone(), self.one()),
        )
    }

    /// Covers `f` at the four pairs of ends.
    fn corners(
        &self,
        a: &Bracket,
        b: &Bracket,
        f: impl Fn(&BigInt, &BigInt) -> Bracket,
    ) -> Option<Bracket> {
        self.effort
            .pay(a.size().bits() + b.size().bits() + self.bits, 8)?;
        [f(&a.0, &b.0), f(&a.0, &b.1), f(&a.1, &b.0), f(&a.1, &b.1)]
            .into_iter()
            .reduce(|x, y| Bracket(x.0.min(y.0), x.1.max(y.1)))
    }

    /// The sum of `first * x^k * weight(k)`, where |x| <= 1/2 and no weight is larger than the one
    /// before. `ratio(k)` is weight(k)/weight(k - 1). All that follows a term is then no larger than it.
    fn sum(
        &self,
        first: &Bracket,
        x: &Bracket,
        ratio: impl Fn(i32) -> (i32, i32),
    ) -> Option<Bracket> {
        (x.size() * 2 <= self.one()).then_some(())?;
        let (mut sum, mut term) = (first.clone(), first.clone());
        for k in 1..20_000 {
            if term.size() <= BigInt::from(4) {
                return Some(Bracket(sum.0 - term.size(), sum.1 + term.size()));
            }
            let (top, bottom) = ratio(k);
            term = self.div(
                &self.mul(&self.mul(&term, x)?, &self.whole(top))?,
                &self.whole(bottom),
            )?;
            sum = self.add(&sum, &term)?;
        }
        None
    }

    /// x over a power of two that makes it small, and that power.
    fn shrunk(&self, x: &Bracket) -> Option<(Bracket, u64)> {
        let halvings = (x.size().bits() + 3).saturating_sub(self.bits);
        (halvings < 40).then(|| (Bracket(&x.0 >> halvings, (&x.1 >> halvings) + 1), halvings))
    }

    fn atan(&self, x: &Bracket) -> Option<Bracket> {
        let mut x = x.clone();
        for _ in 0..3 {
            let radius = self.primitive(
                Primitive::Sqrt,
                &self.add(&self.whole(1), &self.mul(&x, &x)?)?,
            )?;
            x = self.div(&x, &self.add(&self.whole(1), &radius)?)?;
        }
        self.mul(
            &self.whole(8),
            &self.sum(&x, &self.mul(&x, &x)?, |k| (1 - 2 * k, 2 * k + 1))?,
        )
    }

    /// log x = 2^(n + 1) atanh((r - 1)/(r + 1)), where r is x after n square roots.
    fn log(&self, x: &Bracket) -> Option<Bracket> {
        x.0.is_positive().then_some(())?;
        let root = (0..12).try_fold(x.clone(), |x, _| self.primitive(Primitive::Sqrt, &x))?;
        let z = self.div(
            &self.sub(&root, &self.whole(1))?,
            &self.add(&root, &self.whole(1))?,
        )?;
        self.mul(
            &self.whole(1 << 13),
            &self.sum(&z, &self.mul(&z, &z)?, |k| (2 * k - 1, 2 * k + 1))?,
        )
    }

    fn sin_cos(&self, x: &Bracket) -> Option<[Bracket; 2]> {
        let (x, halvings) = self.shrunk(x)?;
        let square = self.mul(&x, &x)?;
        let small = [
            self.sum(&x, &square, |k| (-1, 2 * k * (2 * k + 1)))?,
            self.sum(&self.whole(1), &square, |k| (-1, 2 * k * (2 * k - 1)))?,
        ];
        (0..halvings).try_fold(small, |[sin, cos], _| {
            let twice = self.add(&sin, &sin)?;
            Some([
                self.mul(&twice, &cos)?,
                self.sub(&self.whole(1), &self.mul(&twice, &sin)?)?,
            ])
        })
    }
}

impl Domain for Brackets<'_> {
    type Value = Bracket;

    fn effort(&self) -> &Effort {
        self.effort
    }

    fn conditions(&self) -> Conditions {
        Conditions::Ignored
    }

    fn symbol(&self, _: &str) -> Option<Bracket> {
        None
    }

    fn number(&self, x: &BigRational) -> Bracket {
        quotient(x.numer() << self.bits, x.denom())
    }

    fn pi(&self) -> Option<Bracket> {
        self.pi
            .get_or_init(|| self.mul(&self.whole(4), &self.atan(&self.whole(1))?))
            .clone()
    }

    fn add(&self, a: &Bracket, b: &Bracket) -> Option<Bracket> {
        Some(Bracket(&a.0 + &b.0, &a.1 + &b.1))
    }

    fn mul(&self, a: &Bracket, b: &Bracket) -> Option<Bracket> {
        self.corners(a, b, |x, y| {
            let product = x * y;
            Bracket(&product >> self.bits, -(-product >> self.bits))
        })
    }

    fn div(&self, a: &Bracket, b: &Bracket) -> Option<Bracket> {
        (b.0.is_positive() || b.1.is_negative())
            .then(|| self.corners(a, b, |x, y| quotient(x << self.bits, y)))?
    }

    fn primitive(&self, function: Primitive, x: &Bracket) -> Option<Bracket> {
        let zero = BigInt::zero();
        match function {
            Primitive::Sqrt => {
                (!x.1.is_negative()).then_some(())?;
                self.effort.pay(x.1.bits() + self.bits, 40)?;
                Some(Bracket(
                    (x.0.clone().max(zero) << self.bits).sqrt(),
                    (&x.1 << self.bits).sqrt() + 1,
                ))
            }
            Primitive::Abs => Some(Bracket(x.0.clone().max(-&x.1).max(zero), x.size())),
            Primitive::Exp => {
                let (small, halvings) = self.shrunk(x)?;
                (0..halvings).try_fold(self.sum(&self.whole(1), &small, |k| (1, k))?, |power, _| {
                    self.mul(&power, &power)
                })
            }
            Primitive::Log => self.log(x),
            Primitive::Sin => self.sin_cos(x).map(|[sin, _]| sin),
            Primitive::Cos => self.sin_cos(x).map(|[_, cos]| cos),
        }
    }

    /// The angle of a point at distance r is twice that of the point moved r to the right.
    fn angle(&self, y: &Bracket, x: &Bracket) -> Option<Bracket> {
        let square = self.add(&self.mul(x, x)?, &self.mul(y, y)?)?;
        let moved = self.add(x, &self.primitive(Primitive::Sqrt, &square)?)?;
        self.mul(&self.whole(2), &self.atan(&self.div(y, &moved)?)?)
    }

    fn surely(&self, x: &Bracket, signs: Signs) -> bool {
        x.signs().within(signs)
    }

    fn require(&self, _: &Bracket, _: Signs) -> Option<()> {
        Some(())
    }
}
