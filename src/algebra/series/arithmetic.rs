//! Laurent series that know where their knowledge ends, and their arithmetic.

use rug::Rational;

use super::{Expander, Halt, Step, stuck};
use crate::algebra::frac::Frac;
use crate::algebra::sign::Signs;
use crate::algebra::{Algebra, Stop, Try};
use crate::number::taylor;

/// The `end` of a series that has no remainder.
const EXACT: i64 = 1 << 60;

pub(super) const NOT_SMOOTH: &str =
    "the equation of a root is not smooth, or the root not simple, where the expansion starts";

/// The sum of `terms[k] t^(start + k)`, plus O(t^end).
#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub(super) start: i64,
    pub(super) terms: Vec<Frac>,
    pub(super) end: i64,
    /// Inside the equation of a root: the series is t^floor times a smooth function of t and the
    /// unknown. `None` if it does not depend on an unknown.
    pub(super) floor: Option<i64>,
}

impl Series {
    pub(super) fn monomial(coefficient: Frac, power: i64) -> Series {
        Series {
            start: power,
            terms: vec![coefficient],
            end: EXACT,
            floor: None,
        }
        .trimmed()
    }

    pub(super) fn rational(value: i32) -> Series {
        Series::monomial(Frac::rational(value), 0)
    }

    /// Drops the plain zeros at both ends. A series with no terms starts at its end.
    pub(super) fn trimmed(mut self) -> Series {
        self.end = if self.end > EXACT / 2 {
            EXACT
        } else {
            self.end
        };
        self.terms.truncate((self.end - self.start).max(0) as usize);
        self.terms.truncate(
            self.terms
                .iter()
                .rposition(|term| !term.is_zero())
                .map_or(0, |last| last + 1),
        );
        let zeros = self.terms.iter().take_while(|term| term.is_zero()).count();
        self.terms.drain(..zeros);
        self.start = if self.terms.is_empty() {
            self.end
        } else {
            self.start + zeros as i64
        };
        self
    }

    pub(super) fn coefficient(&self, power: i64) -> Frac {
        let term = usize::try_from(power - self.start)
            .ok()
            .and_then(|index| self.terms.get(index));
        term.cloned().unwrap_or_else(|| Frac::rational(0))
    }

    pub(super) fn is_exact_zero(&self) -> bool {
        self.start == EXACT
    }

    /// The floor of what `join` makes of the floors of two operands.
    fn joint_floor(&self, other: &Series, join: fn(i64, i64) -> i64) -> Option<i64> {
        let floor = |series: &Series| series.floor.unwrap_or(series.start);
        self.floor
            .or(other.floor)
            .map(|_| join(floor(self), floor(other)).clamp(-EXACT, EXACT))
    }

    pub(super) fn with_floor(self, floor: Option<i64>) -> Series {
        Series { floor, ..self }
    }

    /// How many terms are known, from the first on.
    fn known(&self) -> i64 {
        self.end - self.start
    }

    /// The coefficients of the powers from `start` to below `end`, less the zeros that end them.
    pub(super) fn window(&self, start: i64, end: i64) -> Vec<Frac> {
        let top = if self.terms.is_empty() {
            start
        } else {
            self.start + self.terms.len() as i64
        };
        (start..end.min(top))
            .map(|power| self.coefficient(power))
            .collect()
    }

    pub(super) fn scaled(&self, factor: i32) -> Series {
        Series {
            terms: self.terms.iter().map(|term| term.scaled(factor)).collect(),
            ..*self
        }
    }

    /// This times t^`power`.
    pub(super) fn shifted(&self, power: i64) -> Series {
        let floor = self.floor.map(|floor| floor + power);
        Series {
            start: self.start + power,
            terms: self.terms.clone(),
            end: self.end + power,
            floor,
        }
        .trimmed()
    }

    pub(super) fn derivative(&self) -> Series {
        let terms = self
            .terms
            .iter()
            .zip(self.start..)
            .map(|(term, power)| term.scaled(power))
            .collect();
        Series {
            terms,
            floor: None,
            ..*self
        }
        .shifted(-1)
    }
}

impl Expander<'_, '_> {
    /// A series from `start` of which `known` terms can be computed. It ends after `length` terms,
    /// if the arguments are exact.
    pub(super) fn build(
        &mut self,
        (start, known, length): (i64, i64, Option<usize>),
        terms: impl FnOnce(&mut Algebra<'_>, usize) -> Try<Vec<Frac>>,
    ) -> Step<Series> {
        if known <= 0 || start > EXACT / 2 {
            return Ok(Series {
                start,
                terms: Vec::new(),
                end: start,
                floor: None,
            }
            .trimmed());
        }
        if start.abs() > 1 << 30 || self.limit - start > 1 << 20 {
            return stuck("a power of the variable is too high");
        }
        let n = known.min((self.limit - start).max(1));
        let whole = known > EXACT / 2 && length.is_some_and(|length| length as i64 <= n);
        self.algebra.budget.spend(500 + 200 * n as u64)?;
        let end = if whole { EXACT } else { start + n };
        Ok(Series {
            start,
            terms: terms(self.algebra, n as usize)?,
            end,
            floor: None,
        }
        .trimmed())
    }

    pub(super) fn add(&mut self, a: &Series, b: &Series) -> Step<Series> {
        let start = a.start.min(b.start);
        let top = |s: &Series| {
            if s.terms.is_empty() {
                0
            } else {
                (s.start - start) as usize + s.terms.len()
            }
        };
        let sum = self.build(
            (start, a.end.min(b.end) - start, Some(top(a).max(top(b)))),
            |algebra, n| {
                taylor::add(
                    algebra,
                    &a.window(start, start + n as i64),
                    &b.window(start, start + n as i64),
                )
            },
        )?;
        Ok(sum.with_floor(a.joint_floor(b, i64::min)))
    }

    pub(super) fn sub(&mut self, a: &Series, b: &Series) -> Step<Series> {
        self.add(a, &b.scaled(-1))
    }

    pub(super) fn mul(&mut self, a: &Series, b: &Series) -> Step<Series> {
        let length = (a.terms.len() + b.terms.len()).saturating_sub(1);
        let shape = (a.start + b.start, a.known().min(b.known()), Some(length));
        let product = self.build(shape, |algebra, n| {
            taylor::mul(algebra, &a.terms, &b.terms, n)
        })?;
        Ok(product.with_floor(a.joint_floor(b, |a, b| a + b)))
    }

    pub(super) fn div(&mut self, a: &Series, b: &Series) -> Step<Series> {
        if let ([only], EXACT, None) = (&b.terms[..], b.end, b.floor) {
            // The divisor is this one term, so nothing is defined where it vanishes.
            self.algebra.assume(only, Signs::NONZERO)?;
        }
        let b = self.leading(b)?.ok_or(Stop::Undefined)?;
        let shape = (
            a.start - b.start,
            a.known().min(b.known()),
            (b.terms.len() == 1).then_some(a.terms.len()),
        );
        let quotient = self.build(shape, |algebra, n| {
            let inverse = algebra.inverse(&b.terms[0])?;
            taylor::div(algebra, &a.terms, &b.terms, &inverse, n)
        })?;
        Ok(quotient.with_floor(a.joint_floor(&b, |a, b| a - b)))
    }

    pub(super) fn powi(&mut self, a: &Series, n: i64) -> Step<Series> {
        let base = if n < 0 {
            self.div(&Series::rational(1), a)?
        } else {
            a.clone()
        };
        let mut power = Series::rational(1);
        for bit in (0..u64::BITS - n.unsigned_abs().leading_zeros()).rev() {
            power = self.mul(&power, &power)?;
            if n.unsigned_abs() >> bit & 1 == 1 {
                power = self.mul(&power, &base)?;
            }
        }
        Ok(power)
    }

    /// a^p for a fraction p, where `a` is nonnegative for small t.
    pub(super) fn power(&mut self, a: &Series, p: &Rational) -> Step<Series> {
        let Some(a) = self.leading(a)? else {
            return if *p > 0 {
                Ok(Series::rational(0))
            } else {
                Err(Stop::Undefined.into())
            };
        };
        let start = p.clone() * a.start;
        let (Some(top), Some(bottom)) = (start.numer().to_i32(), start.denom().to_i32()) else {
            return stuck("a power of the variable is too high");
        };
        if bottom > 1 {
            return Err(Halt::Ramify(bottom.into()));
        }
        let power = self.build(
            (top.into(), a.known(), (a.terms.len() == 1).then_some(1)),
            |algebra, n| {
                let lead = algebra.product_of(&a.terms[0])?;
                let (first, inverse) = (algebra.power(&lead, p)?, algebra.inverse(&a.terms[0])?);
                taylor::pow(algebra, &a.terms, p, (first, &inverse), n)
            },
        )?;
        Ok(power.with_floor(a.floor.and(Some(top.into()))))
    }

    /// `a` without the leading terms, below t^`below`, that are proved to be zero.
    fn without_zeros(&mut self, a: &Series, below: i64) -> Step<Series> {
        let mut a = a.clone();
        while a.start < below && !a.terms.is_empty() && self.algebra.is_zero(&a.terms[0])? {
            a.terms[0] = Frac::rational(0);
            a = a.trimmed();
        }
        Ok(a)
    }

    /// `a` from its first term that is not proved to be zero. It has no terms only if it is zero.
    pub(super) fn stripped(&mut self, a: &Series) -> Step<Series> {
        let a = self.without_zeros(a, EXACT)?;
        match a.floor {
            Some(floor) if a.start > floor => stuck(NOT_SMOOTH),
            _ if a.terms.is_empty() && !a.is_exact_zero() => Err(Halt::Short),
            _ => Ok(a),
        }
    }

    /// `a` from its first term, which is nonzero throughout the region; `None` if `a` is zero.
    pub(super) fn leading(&mut self, a: &Series) -> Step<Option<Series>> {
        let a = self.stripped(a)?;
        a.terms
            .first()
            .map(|lead| self.nonzero(lead))
            .transpose()
            .map(|found| found.map(|()| a.clone()))
    }

    /// `a`, which must have no pole and a known constant term.
    pub(super) fn finite(&mut self, a: &Series) -> Step<Series> {
        let a = self.without_zeros(a, 0)?;
        match a.start {
            ..0 if !a.terms.is_empty() => {
                stuck("the argument of a function has a pole, or a logarithm a zero")
            }
            _ if a.floor.is_some_and(|floor| floor < 0) => stuck(NOT_SMOOTH),
            _ if a.end <= 0 => Err(Halt::Short),
            _ => Ok(a),
        }
    }
}
