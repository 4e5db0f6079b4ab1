//! The rigorous decision for one row, on the plain path: is the right value within tolerance of the result?
//!
//! Each answer is `None` if the row cannot be scored.

use rug::float::Round;
use rug::{Float, Rational};

use super::read::number::{Numeral, Remote};
use super::tolerance::{Rule, Score, Tolerance};
use crate::eval::certify::Goal;
use crate::eval::fast::cell::Cell;
use crate::number::exact::{bits, round_even, simplest_between};
use crate::number::interval::Interval;

/// An enclosure measures an error if it is so many bits narrower than the error or the bound.
const MEASURING_BITS: u32 = 10;
/// An enclosure below 2^-NEGLIGIBLE_BITS is widened to that, so that its ends can be written out.
const NEGLIGIBLE_BITS: u32 = 500_000;
/// A result that is not remote is far below 2^VAST_BITS, unless it has millions of digits.
const VAST_BITS: i32 = 1 << 23;
/// Further bits for the one enclosure that is tried when the right value is exact.
const EXACT_GUARD_BITS: u32 = 256;

/// A lower and an upper bound.
type Ends = (Rational, Rational);

/// For a result that is held exactly.
pub(super) struct Question<'a> {
    rule: &'a Rule,
    found: Rational,
    /// The unit of the last place printed.
    place: Rational,
    bits: u32,
}

/// The least and the greatest distance from `from` of a number between two ends.
fn distances((lo, hi): &Ends, from: &Rational) -> [Rational; 2] {
    let (below, above) = (Rational::from(from - lo), Rational::from(hi - from));
    [
        (-below.clone()).max(-above.clone()).max(Rational::new()),
        below.max(above),
    ]
}

/// The ends as fractions. One of no size at all is moved outwards, so that it can be written.
fn ends(x: &Interval) -> Option<Ends> {
    let floor = Float::with_val(2, 1) >> NEGLIGIBLE_BITS;
    if x.magnitude() < floor && x.sign() != Some(std::cmp::Ordering::Equal) {
        Interval::within(floor).fractions()
    } else {
        x.fractions()
    }
}

impl Rule {
    /// The power of two that is an ulp of a number of this size.
    fn ulp_exponent(&self, size: &Float) -> i32 {
        let (bits, least) = self.format();
        size.get_exp()
            .map_or(least, |exponent| (exponent - 1).max(least))
            - (bits - 1)
    }
}

impl<'a> Question<'a> {
    /// `found` is the value that the rule gives to `numeral`.
    pub(super) fn new(rule: &'a Rule, numeral: &Numeral<'_>, found: &Cell) -> Option<Self> {
        let printed = rule.tolerances.contains(&Tolerance::Printed);
        Some(Question {
            rule,
            found: found.exact()?,
            place: if printed {
                numeral.unit()
            } else {
                Rational::new()
            },
            bits: Rule::bits(numeral),
        })
    }

    /// The unit of a tolerance at a right value of this size. It never falls as the size grows.
    fn unit(&self, tolerance: &Tolerance, size: &Rational) -> Rational {
        match tolerance {
            Tolerance::Ulps(_) => {
                let size = Float::with_val_round(2, size, Round::Zero).0;
                Rational::from(1) << self.rule.ulp_exponent(&size)
            }
            Tolerance::Relative(_) => size.clone(),
            Tolerance::Absolute(_) => Rational::from(1),
            Tolerance::Printed => self.place.clone(),
        }
    }

    fn allowed(&self, size: &Rational) -> Rational {
        let bound = |tolerance: &Tolerance| tolerance.factor() * self.unit(tolerance, size);
        self.rule
            .tolerances
            .iter()
            .map(bound)
            .max()
            .unwrap_or_default()
    }

    /// The score, if it is the same for each right value in `right` and the error can be measured.
    /// A modulus is enclosed to `prec` bits.
    fn judge(&self, right: &Ends, prec: u32) -> Option<Option<Score>> {
        let [mut small, mut large] = distances(right, &Rational::new());
        let mut target = right.clone();
        if let Some(modulus) = &self.rule.modulus {
            let (lo, hi) = modulus.ends(prec)?;
            let turns = round_even(&((self.found.clone() - &right.0) / &lo));
            let [least, most] = [&lo, &hi].map(|end| self.found.clone().abs().min(end.clone()));
            if turns != 0 {
                (small, large) = (small.max(least), large.max(most.clone()));
            }
            // With a bound of half the modulus, every number would pass.
            if self.allowed(&small) * 2u32 >= lo {
                return Some(None);
            }
            let mut shifts = [lo.clone() * &turns, hi * &turns];
            shifts.sort();
            target = (target.0 + &shifts[0], target.1 + &shifts[1]);
            // Either this multiple passes, or no other can.
            let [_, error] = distances(&target, &self.found);
            (error <= self.allowed(&small) || lo - error > self.allowed(&large.clone().max(most)))
                .then_some(())?;
        }
        let ([least, most], tight) = (distances(&target, &self.found), self.allowed(&small));
        let passed = most <= tight;
        (passed || least > self.allowed(&large)).then_some(())?;
        let width = (target.1 - target.0) << MEASURING_BITS;
        (width <= tight || width <= least).then_some(())?;
        let unit = self.unit(&self.rule.tolerances[0], &large);
        let error = if least.is_zero() {
            0.0
        } else if unit.is_zero() {
            f64::INFINITY
        } else {
            (least / unit).to_f64()
        };
        Some(Some(Score { passed, error }))
    }
}

impl Goal for Question<'_> {
    type Answer = Option<Score>;

    fn bits(&self) -> u32 {
        self.bits
    }

    fn exact(&self, x: &Rational) -> Option<Score> {
        let sizes = u32::try_from(bits(x) + bits(&self.found)).ok()?;
        let prec = sizes.checked_add(self.bits + EXACT_GUARD_BITS)?;
        self.judge(&(x.clone(), x.clone()), prec).flatten()
    }

    fn enclosed(&self, x: &Interval) -> Option<Option<Score>> {
        if let Some(right) = ends(x) {
            return self.judge(&right, x.lo.prec().max(self.bits));
        }
        (!x.contains(0) && x.abs().lo.get_exp()? > VAST_BITS).then_some(())?;
        // Too large to write out, it is compared as with a remote result; and no result is near one
        // that is too large to enclose.
        let prec = x.lo.prec();
        let failed = Score {
            passed: false,
            error: f64::INFINITY,
        };
        compare(
            self.rule,
            x,
            &Interval::of(&self.found, prec),
            &Interval::of(&self.place, prec),
        )
        .or((!x.is_bounded()).then_some(Some(failed)))
    }

    fn boundary(&self, x: &Interval) -> Option<Rational> {
        let (lo, hi) = ends(x)?;
        let simplest = simplest_between(&lo, &hi);
        let reach = self.allowed(&simplest.clone().abs());
        let edges = [self.found.clone() - &reach, reach + &self.found];
        let is_inside = |edge: &Rational| lo <= *edge && *edge <= hi && !simplest.is_zero();
        Some(edges.into_iter().find(is_inside).unwrap_or(simplest))
    }
}

/// The score by enclosures alone, if they settle it. `place` is the unit of the last place printed.
fn compare(
    rule: &Rule,
    right: &Interval,
    found: &Interval,
    place: &Interval,
) -> Option<Option<Score>> {
    if rule.modulus.is_some() {
        return Some(None);
    }
    let (prec, size) = (found.lo.prec(), right.abs());
    let error = right.sub(found, prec).abs();
    let ulp = |size: &Float| Interval::point(&(Float::with_val(2, 1) << rule.ulp_exponent(size)));
    let unit = |tolerance: &Tolerance| match tolerance {
        Tolerance::Ulps(_) if size.is_bounded() => ulp(&size.lo).hull(&ulp(&size.hi)),
        Tolerance::Ulps(_) => ulp(&size.lo).hull(&size),
        Tolerance::Relative(_) => size.clone(),
        Tolerance::Absolute(_) => Interval::of(1, prec),
        Tolerance::Printed => place.clone(),
    };
    let bounds = || {
        rule.tolerances
            .iter()
            .map(|tolerance| unit(tolerance).scale(&tolerance.factor(), prec))
    };
    let passed = error.is_bounded() && bounds().any(|bound| error.hi <= bound.lo);
    (passed || bounds().all(|bound| error.lo > bound.hi)).then_some(())?;
    let error = Float::with_val(53, &error.hi / &unit(&rule.tolerances[0]).lo).to_f64();
    let error = if error.is_nan() { 0.0 } else { error };
    Some(Some(Score { passed, error }))
}

/// For a result that can only be enclosed.
pub(super) struct RemoteQuestion<'a> {
    rule: &'a Rule,
    found: Remote,
    bits: u32,
}

impl<'a> RemoteQuestion<'a> {
    pub(super) fn new(rule: &'a Rule, numeral: &Numeral<'_>) -> Option<Self> {
        Some(RemoteQuestion {
            rule,
            found: numeral.remote()?,
            bits: Rule::bits(numeral),
        })
    }
}

impl Goal for RemoteQuestion<'_> {
    type Answer = Option<Score>;

    fn bits(&self) -> u32 {
        self.bits
    }

    fn exact(&self, x: &Rational) -> Option<Score> {
        self.enclosed(&Interval::of(x, self.bits + EXACT_GUARD_BITS))
            .flatten()
    }

    fn enclosed(&self, x: &Interval) -> Option<Option<Score>> {
        let prec = x.lo.prec().max(self.bits);
        compare(
            self.rule,
            x,
            &self.found.value(prec)?,
            &self.found.unit(prec)?,
        )
    }

    fn boundary(&self, _: &Interval) -> Option<Rational> {
        None
    }
}
