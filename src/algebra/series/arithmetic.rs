//! The arithmetic of series.

use rug::Rational;

use super::expander::Expander;
use super::laurent::{EXACT, Laurent};
use super::{Expanded, Halt, stuck, undefined};
use crate::algebra::frac::Frac;
use crate::algebra::premises::Warrant;
use crate::algebra::sign::Signs;
use crate::algebra::{Algebra, Try};
use crate::number::taylor;

/// The highest power at which a series may start, and the most terms that it may span.
const HIGHEST_START: i64 = 1 << 30;
const LONGEST: i64 = 1 << 20;

pub(super) const NOT_SMOOTH: &str =
    "the equation of a root is not smooth, or the root not simple, where the expansion starts";

impl Expander<'_, '_> {
    /// A series from `start` of which `known` terms can be computed. It ends after `length` terms,
    /// if the arguments are exact.
    pub(super) fn build(
        &mut self,
        (start, known, length): (i64, i64, Option<usize>),
        terms: impl FnOnce(&mut Algebra<'_>, usize) -> Try<Vec<Frac>>,
    ) -> Expanded<Laurent> {
        let is_zero = start > EXACT / 2;
        if !is_zero && (start.abs() > HIGHEST_START || self.limit - start > LONGEST) {
            return stuck("a power of the variable is too high");
        }
        if is_zero || known <= 0 {
            return Ok(Laurent {
                start,
                terms: Vec::new(),
                end: start,
                floor: None,
            }
            .trimmed());
        }

        let n = known.min((self.limit - start).max(1));
        let whole = known > EXACT / 2 && length.is_some_and(|length| length as i64 <= n);
        let written = length.map_or(n as u64, |length| (n as u64).min(length as u64));
        self.algebra.budget.spend(500 + 200 * written)?;
        let terms = terms(self.algebra, n as usize)?;
        terms.iter().try_for_each(|term| self.stays_bounded(term))?;
        let end = if whole { EXACT } else { start + n };
        Ok(Laurent {
            start,
            terms,
            end,
            floor: None,
        }
        .trimmed())
    }

    pub(super) fn add(&mut self, a: &Laurent, b: &Laurent) -> Expanded<Laurent> {
        let start = a.start.min(b.start);
        let top = |s: &Laurent| {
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
                    &mut algebra.ring,
                    &a.window(start, start + n as i64),
                    &b.window(start, start + n as i64),
                )
            },
        )?;
        Ok(sum.with_floor(a.joint_floor(b, i64::min)))
    }

    pub(super) fn sub(&mut self, a: &Laurent, b: &Laurent) -> Expanded<Laurent> {
        self.add(a, &b.scaled(-1))
    }

    pub(super) fn mul(&mut self, a: &Laurent, b: &Laurent) -> Expanded<Laurent> {
        let length = (a.terms.len() + b.terms.len()).saturating_sub(1);
        let shape = (a.start + b.start, a.known().min(b.known()), Some(length));
        let product = self.build(shape, |algebra, n| {
            taylor::mul(&mut algebra.ring, &a.terms, &b.terms, n)
        })?;
        Ok(product.with_floor(a.joint_floor(b, |a, b| a + b)))
    }

    /// a/b, where it may be `given` that b is not zero.
    pub(super) fn div(
        &mut self,
        a: &Laurent,
        b: &Laurent,
        given: Option<Warrant>,
    ) -> Expanded<Laurent> {
        if let Some(warrant) = given.filter(|_| b.is_monomial()) {
            self.algebra.assume(&b.terms[0], Signs::NONZERO, warrant)?;
            // It may be that one term only for small t, so a witness must keep the term from vanishing.
            let lead = self.algebra.node(&b.terms[0])?;
            let inverse = self.algebra.graph.powi(lead, -1);
            self.at_witness(inverse)?;
        }
        let Some(b) = self.leading(b)? else {
            return undefined(given);
        };
        let shape = (
            a.start - b.start,
            a.known().min(b.known()),
            (b.terms.len() == 1).then_some(a.terms.len()),
        );
        let quotient = self.build(shape, |algebra, n| {
            let inverse = algebra.inverse(&b.terms[0])?;
            taylor::div(&mut algebra.ring, &a.terms, &b.terms, &inverse, n)
        })?;
        Ok(quotient.with_floor(a.joint_floor(&b, |a, b| a - b)))
    }

    pub(super) fn powi(
        &mut self,
        a: &Laurent,
        n: i64,
        given: Option<Warrant>,
    ) -> Expanded<Laurent> {
        let base = if n < 0 {
            self.div(&Laurent::rational(1), a, given)?
        } else {
            a.clone()
        };
        let mut power = Laurent::rational(1);
        for bit in (0..u64::BITS - n.unsigned_abs().leading_zeros()).rev() {
            power = self.mul(&power, &power)?;
            if n.unsigned_abs() >> bit & 1 == 1 {
                power = self.mul(&power, &base)?;
            }
        }
        Ok(power)
    }

    /// a^p for a fraction p, where it may be `given` that `a` is nonnegative for small t.
    pub(super) fn power(
        &mut self,
        a: &Laurent,
        p: &Rational,
        given: Option<Warrant>,
    ) -> Expanded<Laurent> {
        let Some(a) = self.leading(a)? else {
            return if *p > 0 {
                Ok(Laurent::rational(0))
            } else {
                undefined(given)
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
                let warrant = algebra.ensure(&a.terms[0], Signs::POSITIVE, given)?;
                let lead = algebra.product_of(&a.terms[0])?;
                let (first, inverse) = (
                    algebra.power(&lead, p, warrant)?,
                    algebra.inverse(&a.terms[0])?,
                );
                taylor::pow(&mut algebra.ring, &a.terms, p, (first, &inverse), n)
            },
        )?;
        Ok(power.with_floor(a.floor.and(Some(top.into()))))
    }

    /// `a` without the leading terms, below t^`below`, that are proved to be zero.
    pub(super) fn without_zeros(&mut self, a: &Laurent, below: i64) -> Expanded<Laurent> {
        let mut a = a.clone();
        while a.start < below && !a.terms.is_empty() && self.algebra.is_zero(&a.terms[0])? {
            a.terms[0] = Frac::rational(0);
            a = a.trimmed();
        }
        Ok(a)
    }

    /// `a` from its first term that is not proved to be zero. It has no terms only if it is zero.
    pub(super) fn stripped(&mut self, a: &Laurent) -> Expanded<Laurent> {
        let a = self.without_zeros(a, EXACT)?;
        match a.floor {
            Some(floor) if a.start > floor => stuck(NOT_SMOOTH),
            _ if a.terms.is_empty() && !a.is_exact_zero() => Err(Halt::Short),
            _ => Ok(a),
        }
    }

    /// `a` from its first term, which is nonzero throughout the region; `None` if `a` is zero.
    pub(super) fn leading(&mut self, a: &Laurent) -> Expanded<Option<Laurent>> {
        let a = self.stripped(a)?;
        self.basis.singular |= a.start != 0 && !a.terms.is_empty();
        a.terms
            .first()
            .map(|lead| self.nonzero(lead))
            .transpose()
            .map(|found| found.map(|()| a.clone()))
    }

    /// `a`, which must have no pole and a known constant term.
    pub(super) fn finite(&mut self, a: &Laurent) -> Expanded<Laurent> {
        let a = self.without_zeros(a, 0)?;
        match a.start {
            ..0 if !a.terms.is_empty() => {
                stuck("the argument of a function has a pole, or a logarithm a zero")
            }
            _ if a.floor.is_some_and(|floor| floor < 0) => stuck(NOT_SMOOTH),
            _ if a.end <= 0 => Err(Halt::Short),
            _ if self.has_logarithm(&a.coefficient(0)) => {
                stuck("a function takes a logarithm that is unbounded")
            }
            _ => Ok(a),
        }
    }
}
