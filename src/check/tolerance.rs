//! How far a result may be from the right value, and the rigorous decision for one row.

use rug::float::Round;
use rug::{Float, Rational};

use super::read::number::Spelt;
use crate::error::{Error, Result};
use crate::eval::certify::Goal;
use crate::eval::fast::cell::Cell;
use crate::eval::fast::double::{Double, SLACK};
use crate::number::interval::Interval;
use crate::number::literal::Number;
use crate::number::rounding::Rounding;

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
}

/// The verdict on a row that has both a result and a right value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Score {
    pub(crate) passed: bool,
    /// Roughly, in the unit of the rule.
    pub(crate) error: f64,
}

impl Tolerance {
    fn factor(&self) -> Rational {
        match self {
            Tolerance::Ulps(factor) | Tolerance::Relative(factor) | Tolerance::Absolute(factor) => {
                factor.0.clone()
            }
            Tolerance::Printed => Rational::from((1, 2)),
        }
    }
}

impl Rule {
    pub(crate) fn new(tolerances: &[Tolerance], results: Precision) -> Result<Rule> {
        let tolerances = if tolerances.is_empty() {
            vec![Tolerance::Ulps(4.into())]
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
        })
    }

    /// The bits of a result, and the exponent of its least normal number.
    fn format(&self) -> (i32, i32) {
        if self.results == Precision::F32 {
            (24, -126)
        } else {
            (53, -1022)
        }
    }

    /// The value that a result stands for. One that prints no more than a binary number needs is that number.
    #[inline]
    pub(crate) fn value(&self, spelt: &Spelt<'_>) -> Cell {
        let binary = match self.tolerances[0] {
            _ if self.tolerances.contains(&Tolerance::Printed) => false,
            Tolerance::Ulps(_) => true,
            _ => spelt.significant().is_none_or(|digits| digits <= 19),
        };
        spelt.cell(self.results.binary().filter(|_| binary))
    }

    /// Decides a row from a double-double enclosure of the right value, where that is enough.
    #[inline]
    pub(crate) fn quickly(&self, right: Double, found: &Cell) -> Option<Score> {
        let size = right.hi.abs();
        (right.rad < size * 2e-19).then_some(())?;
        let error = right.sub(found.ball());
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
                        .filter(|unit| unit.rad < unit.hi * 1e-6 * 1e-12)?
                        .hi; 2]
                }
                (Tolerance::Printed, _) => return None,
            };
            // The error is also reported, so it must be known to a small part of its unit.
            let measured = *first.get_or_insert(error.hi.abs() / units[1]);
            (*factor == 0.0 || (1e-100..1e100).contains(factor)).then_some(())?;
            if most <= factor * units[0] / SLACK {
                return Some(Score {
                    passed: true,
                    error: measured,
                });
            }
            failed &= least > factor * units[1] * SLACK
                && (units[0] == units[1] || least > 1e3 * units[1]);
        }
        first.filter(|_| failed).map(|error| Score {
            passed: false,
            error,
        })
    }

    /// The question that decides a row on the plain path.
    pub(crate) fn question<'a>(&'a self, spelt: &Spelt<'_>, found: Rational) -> Question<'a> {
        let digits = spelt
            .significant()
            .unwrap_or(20)
            .clamp(20, crate::limits::DIGITS as usize);
        Question {
            rule: self,
            found,
            place: spelt.unit(),
            bits: Rounding::Digits(digits as u32).bits() + 16,
        }
    }
}

/// Is the right value within tolerance of `found`?
pub(crate) struct Question<'a> {
    rule: &'a Rule,
    found: Rational,
    /// The unit of the last place printed.
    place: Rational,
    bits: u32,
}

impl Question<'_> {
    /// The unit of a tolerance at a right value of this size. It never falls as the size grows.
    fn unit(&self, tolerance: &Tolerance, size: &Rational) -> Rational {
        match tolerance {
            Tolerance::Ulps(_) => {
                let (bits, least) = self.rule.format();
                let exponent = Float::with_val_round(2, size, Round::Zero)
                    .0
                    .get_exp()
                    .map_or(least, |exponent| (exponent - 1).max(least));
                Rational::from(1) << (exponent - (bits - 1))
            }
            Tolerance::Relative(_) => size.clone(),
            Tolerance::Absolute(_) => Rational::from(1),
            Tolerance::Printed => self.place.clone(),
        }
    }

    fn allowed(&self, size: &Rational) -> Rational {
        self.rule
            .tolerances
            .iter()
            .map(|tolerance| tolerance.factor() * self.unit(tolerance, size))
            .max()
            .unwrap_or_default()
    }

    /// The least and the greatest distance from `from` of a number between two ends.
    fn distances((lo, hi): &(Rational, Rational), from: &Rational) -> [Rational; 2] {
        let (below, above) = (Rational::from(from - lo), Rational::from(hi - from));
        [
            (-below.clone()).max(-above.clone()).max(Rational::new()),
            below.max(above),
        ]
    }
}

/// The ends as fractions. One of no size at all is moved outwards, so that it can be written.
fn ends(x: &Interval) -> Option<(Rational, Rational)> {
    let floor = Float::with_val(2, 1) >> 500_000u32;
    if x.magnitude() < floor && x.sign() != Some(std::cmp::Ordering::Equal) {
        Interval::within(floor).fractions()
    } else {
        x.fractions()
    }
}

impl Goal for Question<'_> {
    type Answer = Score;

    fn bits(&self) -> u32 {
        self.bits
    }

    fn exact(&self, x: &Rational) -> Score {
        let (error, size) = (Rational::from(&self.found - x).abs(), x.clone().abs());
        let unit = self.unit(&self.rule.tolerances[0], &size);
        let measured = if error.is_zero() {
            0.0
        } else if unit.is_zero() {
            f64::INFINITY
        } else {
            Rational::from(&error / &unit).to_f64()
        };
        Score {
            passed: error <= self.allowed(&size),
            error: measured,
        }
    }

    fn enclosed(&self, x: &Interval) -> Option<Score> {
        let Some(ends) = ends(x) else {
            // No file can write a number near one this large.
            return (!x.contains(0) && x.abs().lo.get_exp()? > 1 << 23).then_some(Score {
                passed: false,
                error: f64::INFINITY,
            });
        };
        let ([least, most], [small, large]) = (
            Self::distances(&ends, &self.found),
            Self::distances(&ends, &Rational::new()),
        );
        let (width, tight) = (
            Rational::from(&ends.1 - &ends.0) << 10u32,
            self.allowed(&small),
        );
        // The enclosure must also be narrow enough to measure the error by.
        let narrow = width <= tight || width <= least;
        let passed = if most <= tight {
            true
        } else {
            (least > self.allowed(&large)).then_some(false)?
        };
        narrow.then(|| Score {
            passed,
            ..self.exact(if ends.1 > 0 { &ends.1 } else { &ends.0 })
        })
    }

    fn boundary(&self, x: &Interval) -> Option<Rational> {
        let (lo, hi) = ends(x)?;
        let simplest = crate::number::exact::simplest_between(&lo, &hi);
        let reach = self.allowed(&simplest.clone().abs());
        let edges = [self.found.clone() - &reach, reach + &self.found];
        Some(
            edges
                .into_iter()
                .find(|edge| lo <= *edge && *edge <= hi && !simplest.is_zero())
                .unwrap_or(simplest),
        )
    }
}
