//! How far a result may be from the right value, and the quick decision for one row.

use rug::Rational;

use super::modulus::Modulus;
use super::read::number::Numeral;
use crate::error::{Error, Result};

use crate::eval::fast::cell::Cell;
use crate::eval::fast::double::{Double, SLACK};

use crate::number::literal::Number;
use crate::number::rounding::Rounding;

/// The bound when none is given: what a short formula on a good maths library meets.
const USUAL_ULPS: i64 = 4;
/// Digits that a program prints of a double at most, as NumPy's `%.18e` does.
const BINARY_DIGITS: usize = 19;
/// The relative radius below which a ball measures an error to a thousandth of an ulp.
const SHARP_BALL: f64 = 2e-19;
/// Bounds whose products with a unit neither overflow nor underflow in the quick test.
const QUICK_BOUNDS: std::ops::Range<f64> = 1e-100..1e100;
/// An error of so many units is worth reporting even where the unit is in doubt by a factor of 2.
const GROSS_ERROR: f64 = 1e3;
/// A right value is first sought to the digits of the result, or this many, and some bits more.
const LEAST_DIGITS: usize = 20;
const GUARD_BITS: u32 = 16;

/// How the numbers of a file are taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// As the nearest double, which is what the other program held.
    #[default]
    F64,
    /// As the nearest single.
    F32,
    /// As the very number that is written.
    Exact,
}

impl Precision {
    pub(crate) fn binary(self) -> Option<Rounding> {
        match self {
            Precision::F64 => Some(Rounding::Binary64),
            Precision::F32 => Some(Rounding::Binary32),
            Precision::Exact => None,
        }
    }
}

/// A bound on the error of a result. A row passes if it meets any of the bounds of a check.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tolerance {
    /// So many units in the last place of the right value, in the binary format of the results.
    Ulps(Number),
    /// This share of the right value.
    Relative(Number),
    /// This much.
    Absolute(Number),
    /// Half a unit in the last place that the result prints.
    Printed,
}

/// The bounds of a check. Errors are reported in the unit of the first.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) tolerances: Vec<Tolerance>,
    /// The bound of each in its unit, to within 2^-52.
    factors: Vec<f64>,
    pub(crate) results: Precision,
    pub(crate) modulus: Option<Modulus>,
}

/// The verdict on a row that has both a result and a right value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Score {
    pub(crate) passed: bool,
    /// Roughly, in the unit of the rule.
    pub(crate) error: f64,
}

impl Tolerance {
    pub(super) fn factor(&self) -> Rational {
        match self {
            Tolerance::Ulps(factor) | Tolerance::Relative(factor) | Tolerance::Absolute(factor) => {
                factor.0.clone()
            }
            Tolerance::Printed => Rational::from((1, 2)),
        }
    }
}

impl Rule {
    pub(crate) fn new(
        tolerances: &[Tolerance],
        results: Precision,
        modulus: Option<Modulus>,
    ) -> Result<Rule> {
        let tolerances = if tolerances.is_empty() {
            vec![Tolerance::Ulps(USUAL_ULPS.into())]
        } else {
            tolerances.to_vec()
        };
        if tolerances.iter().any(|tolerance| tolerance.factor() < 0) {
            return Err(Error::input("a tolerance must not be negative"));
        }
        Ok(Rule {
            factors: tolerances
                .iter()
                .map(|tolerance| tolerance.factor().to_f64())
                .collect(),
            tolerances,
            results,
            modulus,
        })
    }

    /// The bits of a result, and the exponent of its least normal number.
    pub(super) fn format(&self) -> (i32, i32) {
        if self.results == Precision::F32 {
            (24, -126)
        } else {
            (53, -1022)
        }
    }

    /// The value that a result stands for, or `None` if that is remote. One that prints no more than
    /// a binary number needs is that number, if the format has room for it.
    #[inline]
    pub(crate) fn value(&self, numeral: &Numeral<'_>) -> Option<Cell> {
        let ulps = matches!(self.tolerances[0], Tolerance::Ulps(_));
        let is_short = || {
            numeral
                .significant()
                .is_none_or(|digits| digits <= BINARY_DIGITS)
        };
        let binary = self.results.binary();
        let binary = binary
            .filter(|_| !self.tolerances.contains(&Tolerance::Printed) && (ulps || is_short()));
        let rounded = binary.map(|binary| numeral.cell(Some(binary)));
        // An ulp has a least size, so in ulps a result may underflow; by no other bound may it.
        let underflows = |cell: &Cell| cell.ball().hi == 0.0 && numeral.significant() != Some(0);
        rounded
            .filter(|cell| cell.is_finite() && (ulps || !underflows(cell)))
            .or_else(|| numeral.remote().is_none().then(|| numeral.cell(None)))
    }

    /// The bits to which a right value is first sought.
    pub(super) fn bits(numeral: &Numeral<'_>) -> u32 {
        let digits = numeral.significant().unwrap_or(0);
        let digits = digits.clamp(LEAST_DIGITS, crate::limits::DIGITS as usize);
        Rounding::Digits(digits as u32).bits() + GUARD_BITS
    }

    /// Decides a row from a double-double enclosure of the right value, where that is enough.
    #[inline]
    pub(crate) fn quickly(&self, right: Double, found: &Cell) -> Option<Score> {
        let (error, size, widest) = match &self.modulus {
            None => (right.sub(found.ball()), right.hi.abs(), f64::INFINITY),
            Some(modulus) => modulus.quick_error(right, found.ball())?,
        };
        (right.rad < size * SHARP_BALL).then_some(())?;
        let (most, least) = (error.size(), (error.hi.abs() / SLACK - error.rad) / SLACK);
        let (mut failed, mut first) = (true, None);
        for (tolerance, factor) in self.tolerances.iter().zip(&self.factors) {
            // The least and the greatest that the unit can be.
            let units = match (tolerance, found) {
                (Tolerance::Ulps(_), _) => [size / SLACK, size * SLACK].map(|size| {
                    let (bits, least) = self.format();
                    f64::from_bits(
                        ((((size.to_bits() >> 52) as i32 - 1023).max(least) - (bits - 1) + 1023)
                            as u64)
                            << 52,
                    )
                }),
                (Tolerance::Relative(_), _) => [size; 2],
                (Tolerance::Absolute(_), _) => [1.0; 2],
                (Tolerance::Printed, Cell::Short(_, place)) => {
                    [Some(Cell::Short(1, *place).ball())
                        .filter(|unit| unit.rad < unit.hi * SHARP_BALL)?
                        .hi; 2]
                }
                (Tolerance::Printed, _) => return None,
            };
            // The error is also reported, so it must be known to a small part of its unit.
            let measured = *first.get_or_insert(error.hi.abs() / units[1]);
            (*factor == 0.0 || QUICK_BOUNDS.contains(factor)).then_some(())?;
            (factor * units[1] <= widest).then_some(())?;
            if most <= factor * units[0] / SLACK {
                return Some(Score {
                    passed: true,
                    error: measured,
                });
            }
            failed &= least > factor * units[1] * SLACK
                && (units[0] == units[1] || least > GROSS_ERROR * units[1]);
        }
        first.filter(|_| failed).map(|error| Score {
            passed: false,
            error,
        })
    }
}
