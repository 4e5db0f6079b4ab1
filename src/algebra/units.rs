//! The units in which angles, exponents and roots are counted.
//!
//! All the multipliers of one quantity that share a unit are integer multiples of it. When a new one
//! is not, the unit is refined and the work must start again, so units outlive the algebra that uses them.

use rug::{Integer, Rational};
use rustc_hash::FxHashMap;

use super::{Stop, Try};
use crate::graph::Id;

/// Which kind of atom a unit is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Class {
    Angle,
    Exponent,
    Radical,
}

impl Class {
    /// The largest multiple of a unit. Past it the polynomials would cost more than they can show.
    pub(super) fn largest_multiple(self) -> i64 {
        match self {
            Class::Angle => 200,
            Class::Exponent => 10_000,
            Class::Radical => 64,
        }
    }
}

/// For each quantity, its unit and the largest multiplier met.
#[derive(Debug, Default)]
pub(super) struct Units(FxHashMap<(Class, Id), (Rational, Rational)>);

impl Units {
    /// Writes `multiplier` as a unit times an integer. It is its own unit if the shared one is too fine.
    pub(super) fn count(
        &mut self,
        class: Class,
        key: Id,
        multiplier: &Rational,
    ) -> Try<(Rational, i64)> {
        let size = multiplier.clone().abs();
        let (unit, largest) = self
            .0
            .entry((class, key))
            .or_insert_with(|| (size.clone(), size.clone()));
        let above = Integer::from(unit.numer().gcd_ref(size.numer()));
        let common = Rational::from((above, unit.denom().clone().lcm(size.denom())));
        let top = size.clone().max(largest.clone());
        if Rational::from(&top / &common) > class.largest_multiple() {
            return Ok((size, multiplier.cmp0() as i64));
        }
        *largest = top;
        if common != *unit {
            *unit = common;
            return Err(Stop::Restart);
        }
        let count = Rational::from(multiplier / &common)
            .numer()
            .to_i64_wrapping();
        Ok((common, count))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_is_refined_until_it_divides_every_multiplier_within_reach() {
        let (mut units, x) = (Units::default(), crate::graph::Graph::default().symbol("x"));
        let mut count = |top: i32, bottom: i32| units.count(Class::Angle, x, &(top, bottom).into());
        assert_eq!(count(2, 1), Ok((2.into(), 1)));
        assert_eq!(count(-3, 2), Err(Stop::Restart));
        assert_eq!(count(-3, 2), Ok(((1, 2).into(), -3)));
        assert_eq!(count(100, 1), Ok(((1, 2).into(), 200)));
        assert_eq!(count(-101, 1), Ok((101.into(), -1)));
        assert_eq!(count(1, 4), Ok(((1, 4).into(), 1)));
    }
}
