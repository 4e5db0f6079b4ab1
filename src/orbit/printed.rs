//! Rounds the columns of an orbit.

use rug::{Float, Rational};

use super::model::Coordinates;
use super::term::Term;
use crate::eval::certify::Goal;
use crate::eval::fast::cell::Cell;
use crate::number::interval::Interval;
use crate::number::rounding::{Rounded, Rounding};

/// Rounds a value, after bringing it into [0, 360) if it is an `angle` in degrees.
#[derive(Clone, Copy)]
pub(super) struct Printed {
    rounding: Rounding,
    angle: bool,
}

impl Printed {
    /// One for each column.
    pub(super) fn all(
        coordinates: Coordinates,
        rounding: Rounding,
        is_hyperbolic: bool,
    ) -> [Printed; 6] {
        coordinates
            .angles(is_hyperbolic)
            .map(|angle| Printed { rounding, angle })
    }

    /// The cell of a constant.
    pub(super) fn cell(&self, term: Term<'_>) -> Cell {
        Cell::certified(term.home.certify(term.id, self))
    }

    /// The largest multiple of 360 that is not above `x`.
    fn turns(&self, x: &Rational) -> Rational {
        if self.angle {
            Rational::from(x / 360u32).floor() * 360u32
        } else {
            Rational::new()
        }
    }

    /// The turns of the upper end, and the enclosure less those.
    fn reduced(&self, x: &Interval) -> Option<(Rational, Interval)> {
        let turns = if self.angle {
            self.turns(&x.fractions()?.1)
        } else {
            return Some((Rational::new(), x.clone()));
        };
        let prec =
            x.lo.prec()
                .max(x.hi.prec())
                .max(turns.numer().significant_bits())
                + 8;
        Some((
            turns.clone(),
            x.sub(&Interval::point(&Float::with_val(prec, turns)), prec),
        ))
    }
}

impl Goal for Printed {
    type Answer = Rounded;

    fn bits(&self) -> u32 {
        self.rounding.bits() + 24
    }

    fn exact(&self, x: &Rational) -> Rounded {
        self.rounding.round(&(x - self.turns(x)))
    }

    /// An angle that is a whole number of turns to all the places printed is 0, from either side.
    fn enclosed(&self, x: &Interval) -> Option<Rounded> {
        let rounded = self.rounding.settle(&self.reduced(x)?.1)?;
        let full =
            self.angle && matches!(self.rounding, Rounding::Decimals(_)) && rounded.exact()? == 360;
        Some(if full {
            self.rounding.round(&Rational::new())
        } else {
            rounded
        })
    }

    fn boundary(&self, x: &Interval) -> Option<Rational> {
        self.reduced(x)
            .and_then(|(turns, rest)| Some(self.rounding.boundary(&rest)? + turns))
    }
}
