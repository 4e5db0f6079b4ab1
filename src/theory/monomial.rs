//! Products of powers of a few variables, packed into one word so that multiplying is adding.

use std::ops::{Div, Mul};

/// The variables whose exponents run from -128 to 127. The others' run from 0 to 15.
pub(crate) const SIGNED: usize = 8;
pub(crate) const VARIABLES: usize = 24;

/// A variable, by its position. Each problem gives the positions its own meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Variable(pub(crate) usize);

/// A product of powers. The limits on the order and the degree keep each exponent in its range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Monomial(u128);

impl Variable {
    pub(crate) fn all() -> impl Iterator<Item = Variable> {
        (0..VARIABLES).map(Variable)
    }

    /// The lowest bit of its field.
    const fn place(self) -> usize {
        if self.0 < SIGNED {
            8 * self.0
        } else {
            4 * (self.0 + SIGNED)
        }
    }

    pub(crate) const fn to(self, exponent: i32) -> Monomial {
        let field = (exponent as i128) << self.place();
        Monomial(Monomial::ONE.0.wrapping_add_signed(field))
    }
}

impl Monomial {
    /// A signed exponent is stored with 128 added.
    pub(crate) const ONE: Monomial = Monomial(0x8080_8080_8080_8080);

    pub(crate) fn of(self, variable: Variable) -> i32 {
        let field = (self.0 >> variable.place()) as u8;
        if variable.0 < SIGNED {
            i32::from(field) - 128
        } else {
            i32::from(field & 15)
        }
    }

    /// This, with another exponent for one variable.
    pub(crate) fn with(self, variable: Variable, exponent: i32) -> Monomial {
        self * variable.to(exponent - self.of(variable))
    }

    /// This, with the exponents of two variables exchanged.
    pub(crate) fn swapped(self, first: Variable, second: Variable) -> Monomial {
        let excess = self.of(first) - self.of(second);
        self * first.to(-excess) * second.to(excess)
    }
}

impl Mul for Monomial {
    type Output = Monomial;

    fn mul(self, other: Monomial) -> Monomial {
        Monomial(self.0.wrapping_add(other.0).wrapping_sub(Monomial::ONE.0))
    }
}

impl Div for Monomial {
    type Output = Monomial;

    fn div(self, other: Monomial) -> Monomial {
        Monomial(self.0.wrapping_sub(other.0).wrapping_add(Monomial::ONE.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exponents_add_without_touching_their_neighbours() {
        let exponent = |k: usize| {
            if k < SIGNED {
                35 * k as i32 - 125
            } else {
                k as i32 - 8
            }
        };
        let all = Variable::all().fold(Monomial::ONE, |all, x| all * x.to(exponent(x.0)));
        assert!(Variable::all().all(|x| all.of(x) == exponent(x.0)));
        let (first, last) = (Variable(0), Variable(7));
        let swapped = all.swapped(first, last);
        assert_eq!([swapped.of(first), swapped.of(last)], [120, -125]);
        assert_eq!(swapped / all, first.to(245) * last.to(-245));
        assert_eq!(all.with(last, 0) * last.to(120), all);
    }
}
