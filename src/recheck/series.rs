//! Laurent series with fractions for coefficients. A function of a series is found by putting the
//! series into the function's own Maclaurin series.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::interpret::{Domain, Effort};

/// The sum of `terms[k] x^(start + k)`. All later terms are unknown.
#[derive(Clone)]
pub(super) struct Expansion {
    start: i64,
    terms: Vec<BigRational>,
}

pub(super) struct Expansions {
    /// How many terms a number and the variable start with.
    length: usize,
    effort: Effort,
}

impl Expansion {
    fn end(&self) -> i64 {
        self.start + self.terms.len() as i64
    }

    fn at(&self, power: i64) -> BigRational {
        usize::try_from(power - self.start)
            .map_or_else(|_| BigRational::zero(), |index| self.terms[index].clone())
    }

    fn without_leading_zeros(mut self) -> Self {
        let zeros = self.terms.iter().take_while(|term| term.is_zero()).count();
        self.terms.drain(..zeros);
        Self {
            start: self.start + zeros as i64,
            terms: self.terms,
        }
    }
}

fn ratio(top: i64, bottom: i64) -> BigRational {
    BigRational::new(top.into(), bottom.into())
}

impl Expansions {
    pub(super) fn new(length: usize) -> Self {
        Self {
            length,
            effort: Effort::new(),
        }
    }

    pub(super) fn variable(&self) -> Expansion {
        Expansion {
            start: 1,
            ..self.whole(1)
        }
    }

    /// Whether the terms below x^`order` are the same, if enough of them are known to say.
    pub(super) fn agree(&self, a: &Expansion, b: &Expansion, order: i64) -> Option<bool> {
        let difference = self.sub(a, b)?;
        if difference.start >= order {
            Some(true)
        } else {
            (!difference.terms.is_empty()).then_some(false)
        }
    }

    fn product(&self, a: &BigRational, b: &BigRational) -> Option<BigRational> {
        self.effort.pay(
            [a, b]
                .iter()
                .map(|x| x.numer().bits() + x.denom().bits())
                .sum(),
            20,
        )?;
        Some(a * b)
    }

    /// The sum of a[j] b[k - j].
    fn convolution(&self, a: &[BigRational], b: &[BigRational], k: usize) -> Option<BigRational> {
        self.effort.pay(0, 1 + k as u64 / 16)?;
        let pairs = (0..=k)
            .filter_map(|j| a.get(j).zip(b.get(k - j)))
            .filter(|(x, y)| !x.is_zero() && !y.is_zero());
        pairs.map(|(x, y)| self.product(x, y)).sum()
    }

    /// The sum of `keep(k)` c(k) u^k, where u has no constant term, c(0) = 1 and c(k) = `next(k)` c(k - 1).
    fn compose(
        &self,
        u: &Expansion,
        next: impl Fn(i64) -> BigRational,
        keep: impl Fn(i64) -> BigRational,
    ) -> Option<Expansion> {
        (u.start >= 1).then_some(())?;
        let (mut power, mut weight) = (self.whole(1), BigRational::one());
        let end = u.end().min(self.length as i64);
        let mut terms = vec![BigRational::zero(); end as usize];
        for k in 0..end {
            let factor = self.product(&weight, &keep(k))?;
            for (index, term) in terms
                .iter_mut()
                .enumerate()
                .skip(power.start as usize)
                .filter(|_| !factor.is_zero())
            {
                let part = power.at(index as i64);
                *term += if part.is_zero() {
                    part
                } else {
                    self.product(&factor, &part)?
                };
            }
            (power, weight) = (self.mul(&power, u)?, weight * next(k + 1));
        }
        Some(Expansion { start: 0, terms }.without_leading_zeros())
    }
}

impl Domain for Expansions {
    type Value = Expansion;

    fn effort(&self) -> &Effort {
        &self.effort
    }

    fn number(&self, x: &BigRational) -> Expansion {
        let terms = (0..self.length)
            .map(|k| {
                if k == 0 {
                    x.clone()
                } else {
                    BigRational::zero()
                }
            })
            .collect();
        Expansion { start: 0, terms }.without_leading_zeros()
    }

    fn pi(&self) -> Option<Expansion> {
        None
    }

    fn add(&self, a: &Expansion, b: &Expansion) -> Option<Expansion> {
        let start = a.start.min(b.start);
        let terms = (start..a.end().min(b.end()))
            .map(|power| self.product(&BigRational::one(), &(a.at(power) + b.at(power))));
        Some(
            Expansion {
                start,
                terms: terms.collect::<Option<_>>()?,
            }
            .without_leading_zeros(),
        )
    }

    fn mul(&self, a: &Expansion, b: &Expansion) -> Option<Expansion> {
        let terms =
            (0..a.terms.len().min(b.terms.len())).map(|k| self.convolution(&a.terms, &b.terms, k));
        Some(Expansion {
            start: Some(a.start + b.start).filter(|start| start.abs() < 1 << 40)?,
            terms: terms.collect::<Option<_>>()?,
        })
    }

    fn div(&self, a: &Expansion, b: &Expansion) -> Option<Expansion> {
        let inverse = b.terms.first()?.recip();
        let mut terms = Vec::new();
        for k in 0..a.terms.len().min(b.terms.len()) {
            terms.push(self.product(
                &(&a.terms[k] - self.convolution(&b.terms, &terms, k)?),
                &inverse,
            )?);
        }
        Some(Expansion {
            start: a.start - b.start,
            terms,
        })
    }

    fn primitive(&self, name: &str, u: &Expansion) -> Option<Expansion> {
        let (all, factorial) = (|_| ratio(1, 1), |k| ratio(1, k));
        let alternate = |k: i64, parity| {
            ratio(
                if k % 2 == parity {
                    1 - 2 * (k / 2 % 2)
                } else {
                    0
                },
                1,
            )
        };
        let constant = u.terms.first().filter(|_| u.start == 0);
        match name {
            "exp" => self.compose(u, factorial, all),
            "sin" => self.compose(u, factorial, |k| alternate(k, 1)),
            "cos" => self.compose(u, factorial, |k| alternate(k, 0)),
            "atan" => self.compose(u, all, |k| alternate(k, 1) / BigInt::from(k.max(1))),
            "log" => self.compose(
                &self.sub(u, &self.whole(1))?,
                |_| ratio(-1, 1),
                |k| ratio(-k.min(1), k.max(1)),
            ),
            "abs" => self.mul(u, &self.number(&constant?.signum())),
            "sqrt" => {
                let square = constant.filter(|c| c.is_positive())?;
                let root = Some(BigRational::new(
                    square.numer().sqrt(),
                    square.denom().sqrt(),
                ))
                .filter(|root| root * root == *square)?;
                let excess = self.sub(&self.div(u, &self.number(square))?, &self.whole(1))?;
                self.mul(
                    &self.number(&root),
                    &self.compose(&excess, |k| ratio(3 - 2 * k, 2 * k), all)?,
                )
            }
            _ => None,
        }
    }
}
