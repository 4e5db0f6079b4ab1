//! Sets of signs, and their arithmetic.

use std::ops::{Add, BitAnd, BitOr, Mul};

use num_bigint::{BigInt, Sign};

/// The signs that a quantity may have. A larger set says less, and is never wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Signs(u8);

impl Signs {
    pub(super) const NONE: Signs = Signs(0b000);
    pub(super) const NEGATIVE: Signs = Signs(0b100);
    pub(super) const ZERO: Signs = Signs(0b010);
    pub(super) const POSITIVE: Signs = Signs(0b001);
    pub(super) const NONPOSITIVE: Signs = Signs(0b110);
    pub(super) const NONNEGATIVE: Signs = Signs(0b011);
    pub(super) const NONZERO: Signs = Signs(0b101);
    pub(super) const ANY: Signs = Signs(0b111);

    pub(super) fn of(n: &BigInt) -> Signs {
        match n.sign() {
            Sign::Minus => Signs::NEGATIVE,
            Sign::NoSign => Signs::ZERO,
            Sign::Plus => Signs::POSITIVE,
        }
    }

    /// The signs of what is above zero, or of what is not below it.
    pub(super) fn above(strictly: bool) -> Signs {
        if strictly {
            Signs::POSITIVE
        } else {
            Signs::NONNEGATIVE
        }
    }

    pub(super) fn within(self, other: Signs) -> bool {
        self & other == self
    }

    /// Whether there is nothing more to learn.
    pub(super) fn is_settled(self) -> bool {
        self.0.count_ones() <= 1
    }

    /// Whether both the positive and the negative sign are possible.
    pub(super) fn is_mixed(self) -> bool {
        Signs::NONZERO.within(self)
    }

    fn each(self) -> impl Iterator<Item = Signs> {
        [Signs::NEGATIVE, Signs::ZERO, Signs::POSITIVE]
            .into_iter()
            .filter(move |sign| sign.within(self))
    }

    /// The union of `f` over each pair of single signs.
    fn pairs(self, other: Signs, f: impl Fn(Signs, Signs) -> Signs) -> Signs {
        self.each()
            .flat_map(|a| other.each().map(move |b| (a, b)))
            .fold(Signs::NONE, |all, (a, b)| all | f(a, b))
    }

    /// The signs of a + b, where `excess` holds those of |a| - |b|.
    pub(super) fn sum(self, other: Signs, excess: Signs) -> Signs {
        self.pairs(other, |a, b| match (a, b) {
            (Signs::ZERO, Signs::ZERO) => excess & Signs::ZERO,
            (Signs::ZERO, _) => b * (excess & Signs::NEGATIVE).pow(2),
            (_, Signs::ZERO) => a * (excess & Signs::POSITIVE),
            _ if a == b => a,
            _ => a * excess,
        })
    }

    /// The signs of a power, whose base is not zero if the `exponent` is negative.
    pub(super) fn pow(self, exponent: i32) -> Signs {
        let base = if exponent < 0 {
            self & Signs::NONZERO
        } else {
            self
        };
        if exponent % 2 == 0 {
            (base * base) & Signs::NONNEGATIVE
        } else {
            base
        }
    }

    /// The signs whose `exponent`th power, times one of `others`, can be one of these.
    pub(super) fn of_factor(self, exponent: i32, others: Signs) -> Signs {
        Signs::ANY
            .each()
            .filter(|sign| (sign.pow(exponent) * others) & self != Signs::NONE)
            .fold(Signs::NONE, BitOr::bitor)
    }
}

impl BitAnd for Signs {
    type Output = Signs;

    fn bitand(self, other: Signs) -> Signs {
        Signs(self.0 & other.0)
    }
}

impl BitOr for Signs {
    type Output = Signs;

    fn bitor(self, other: Signs) -> Signs {
        Signs(self.0 | other.0)
    }
}

impl Add for Signs {
    type Output = Signs;

    fn add(self, other: Signs) -> Signs {
        self.sum(other, Signs::ANY)
    }
}

impl Mul for Signs {
    type Output = Signs;

    fn mul(self, other: Signs) -> Signs {
        self.pairs(other, |a, b| match (a, b) {
            (Signs::ZERO, _) | (_, Signs::ZERO) => Signs::ZERO,
            _ if a == b => Signs::POSITIVE,
            _ => Signs::NEGATIVE,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arithmetic_is_that_of_the_integers() {
        let of = |n: i32| Signs::of(&n.into());
        for (a, b) in (-2..=2).flat_map(|a| (-2..=2).map(move |b| (a, b))) {
            assert_eq!(of(a) * of(b), of(a * b));
            assert_eq!(of(a).sum(of(b), of(a.abs() - b.abs())), of(a + b));
            assert!(of(a + b).within(of(a) + of(b)));
            assert_eq!(of(a).pow(2), of(a * a));
            assert!(of(a).within(of(a * b).of_factor(1, of(b))));
        }
    }

    #[test]
    fn a_factor_that_may_be_zero_hides_the_sign_of_the_other() {
        let product = Signs::NONNEGATIVE;
        assert_eq!(product.of_factor(1, Signs::NONNEGATIVE), Signs::ANY);
        assert_eq!(product.of_factor(1, Signs::NEGATIVE), Signs::NONPOSITIVE);
    }
}
