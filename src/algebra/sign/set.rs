//! Sets of signs, and their arithmetic.

use std::cmp::Ordering;

use crate::algebra::poly::Poly;
use crate::number::interval::Interval;

/// A set of signs. It is empty only if the region is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Signs(u8);

impl Signs {
    pub(super) const NONE: Signs = Signs(0);
    pub(crate) const NEGATIVE: Signs = Signs(1);
    pub(crate) const ZERO: Signs = Signs(2);
    pub(crate) const POSITIVE: Signs = Signs(4);
    pub(crate) const NONZERO: Signs = Signs(5);
    pub(crate) const ANY: Signs = Signs(7);

    /// Positive, or also zero if not `strict`.
    pub(crate) fn positive(strict: bool) -> Signs {
        if strict { Signs::POSITIVE } else { Signs(6) }
    }

    pub(crate) fn of(sign: Ordering) -> Signs {
        Signs(1 << (sign as i8 + 1))
    }

    pub(crate) fn within_interval(x: &Interval) -> Signs {
        Signs(u8::from(x.lo < 0) | u8::from(x.contains(0)) << 1 | u8::from(x.hi > 0) << 2)
    }

    pub(crate) fn within(self, other: Signs) -> bool {
        self.0 & !other.0 == 0
    }

    pub(crate) fn meets(self, other: Signs) -> bool {
        self.0 & other.0 != 0
    }

    pub(crate) fn is_strict(self) -> bool {
        self == Signs::POSITIVE || self == Signs::NEGATIVE
    }

    pub(crate) fn is_one_sided(self) -> bool {
        !Signs::NONZERO.within(self)
    }

    /// Whether there is at most one sign in it.
    pub(super) fn is_settled(self) -> bool {
        self.0.count_ones() <= 1
    }

    /// `p` or its negative, whichever is nonnegative if `p` has these signs and they are one-sided.
    pub(in crate::algebra) fn orient(self, p: &Poly) -> Poly {
        if self.within(Signs::positive(false)) {
            p.clone()
        } else {
            p.neg()
        }
    }

    pub(crate) fn and(self, other: Signs) -> Signs {
        Signs(self.0 & other.0)
    }

    pub(in crate::algebra) fn or(self, other: Signs) -> Signs {
        Signs(self.0 | other.0)
    }

    pub(crate) fn neg(self) -> Signs {
        Signs(self.0 & 2 | (self.0 & 1) << 2 | self.0 >> 2)
    }

    /// The union of `rule` over each sign in this set.
    pub(super) fn each(self, rule: impl Fn(Signs) -> Signs) -> Signs {
        [Signs::NEGATIVE, Signs::ZERO, Signs::POSITIVE]
            .into_iter()
            .filter(|sign| sign.within(self))
            .map(rule)
            .fold(Signs(0), Signs::or)
    }

    pub(crate) fn mul(self, other: Signs) -> Signs {
        self.each(|sign| {
            if sign == Signs::ZERO {
                sign
            } else if sign == Signs::POSITIVE {
                other
            } else {
                other.neg()
            }
        })
    }

    pub(super) fn add(self, other: Signs) -> Signs {
        self.each(|a| {
            other.each(|b| {
                if a == b || b == Signs::ZERO {
                    a
                } else if a == Signs::ZERO {
                    b
                } else {
                    Signs::ANY
                }
            })
        })
    }

    /// The signs of a power that is defined, with an exponent other than zero.
    pub(crate) fn pow(self, n: i64) -> Signs {
        let base = if n < 0 {
            self.and(Signs::NONZERO)
        } else {
            self
        };
        if n % 2 == 0 {
            base.each(|sign| sign.mul(sign))
        } else {
            base
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The integers from -2 to 2 that have one of these signs.
    fn members(signs: Signs) -> Vec<i32> {
        (-2..=2)
            .filter(|n: &i32| Signs::of(n.cmp(&0)).within(signs))
            .collect()
    }

    fn signs_of(values: impl IntoIterator<Item = i32>) -> Signs {
        values
            .into_iter()
            .map(|n| Signs::of(n.cmp(&0)))
            .fold(Signs::NONE, Signs::or)
    }

    #[test]
    fn the_arithmetic_is_that_of_the_members() {
        for (a, b) in (1..8).flat_map(|a| (1..8).map(move |b| (Signs(a), Signs(b)))) {
            let pairs = || {
                members(a)
                    .into_iter()
                    .flat_map(|x| members(b).into_iter().map(move |y| (x, y)))
            };
            assert_eq!(a.add(b), signs_of(pairs().map(|(x, y)| x + y)));
            assert_eq!(a.mul(b), signs_of(pairs().map(|(x, y)| x * y)));
            assert_eq!(a.meets(b), pairs().any(|(x, y)| x == y));
            assert_eq!(a.neg(), signs_of(members(a).into_iter().map(|x| -x)));
            assert_eq!(a.pow(2), signs_of(members(a).into_iter().map(|x| x * x)));
            assert_eq!(
                a.pow(-3),
                signs_of(members(a).into_iter().filter(|&x| x != 0))
            );
        }
    }
}
