//! Watches the difference of two sides at x = 2^-k, as k doubles.
//!
//! No finite set of points shows how a function behaves in the limit. So the ladder starts below
//! every scale that the constants and the point have, and one rung that looks right ends it.

use rug::{Float, Rational};

use super::Probe;
use crate::enclose::Definedness;
use crate::enclose::program::Step;

use crate::limits::OutOfWork;
use crate::number::exact::bits;
use crate::number::interval::Interval;

/// So many rungs must look wrong, and no rung that the work reaches may look right.
const FEWEST_RUNGS: u32 = 4;
const MOST_RUNGS: u32 = 7;
/// Bits between the largest scale and the first rung.
const CLEARANCE: u32 = 6;
/// A ladder that would start further down is not climbed.
const DEEPEST_START: u32 = 100_000;
/// A remainder is too large if it misses the order by this much of a power.
const LEAST_DEFICIT: f64 = 1.0 / 16.0;
/// A later term that still hides the leading one fades by at least this much of a power.
const LEAST_APPROACH: f64 = 1.0 / 2048.0;
/// Bits on top of those that the order is expected to cancel, and how often all are doubled.
const GUARD_BITS: u32 = 24;
const DOUBLINGS: u32 = 2;

pub(super) struct Ladder<'a> {
    probe: &'a Probe<'a>,
    point: &'a [Rational],
    variable: usize,
    side: i32,
    first: u32,
}

/// What is seen on one rung.
enum Sight {
    /// The difference, to a few bits, and the probe's second value.
    Values(Interval, Interval),
    Outside,
    Unclear,
}

/// log2 |x|, for a narrow x that is not zero.
fn log2(x: &Interval) -> f64 {
    Float::with_val(53, x.magnitude().log2_ref()).to_f64()
}

impl<'a> Ladder<'a> {
    pub(super) fn new(
        probe: &'a Probe<'a>,
        point: &'a [Rational],
        variable: usize,
        side: i32,
    ) -> Self {
        let written = probe.program.steps.iter().map(|step| match step {
            Step::Const(value) => bits(value),
            Step::Powi(_, n) => (n.unsigned_abs() | 1).ilog2().into(),
            _ => 0,
        });
        let scale = written.chain(point.iter().map(bits)).max().unwrap_or(0);
        let first = scale.min(DEEPEST_START.into()) as u32 + CLEARANCE;
        Ladder {
            probe,
            point,
            variable,
            side,
            first,
        }
    }

    /// A first rung below the factor that each step has besides its power of x. That may be far larger
    /// or smaller than any number that is written.
    fn below_all_steps(&self) -> Result<u32, OutOfWork> {
        let prec = if self.probe.program.has_mean() {
            super::MEAN_BITS
        } else {
            4 * self.first + self.probe.region.prec
        };
        let [near, far] =
            [1, 2].map(|rung| self.probe.run(&self.at(rung * self.first), prec, |_| false));
        let size = |x: &Interval| x.hi.get_exp().filter(|_| !x.contains(0)).map(i64::from);
        let factor = |(near, far)| Some((2 * size(near)? - size(far)?).unsigned_abs());
        let largest = near?
            .values
            .iter()
            .zip(&far?.values)
            .filter_map(factor)
            .max();
        Ok(self
            .first
            .max(largest.unwrap_or(0).min(DEEPEST_START.into()) as u32 + CLEARANCE))
    }

    fn at(&self, k: u32) -> Vec<Rational> {
        let mut point = self.point.to_vec();
        point[self.variable] = Rational::from(self.side) >> k;
        point
    }

    /// The rung at x = 2^-k, where the difference is expected to be about x^power.
    fn look(&self, k: u32, power: f64) -> Result<Sight, OutOfWork> {
        let cancelled = (f64::from(k) * power.abs().max(1.0)) as u32;
        for doublings in 0..=DOUBLINGS {
            let prec = cancelled.saturating_add(GUARD_BITS).min(1 << 24) << doublings;
            let run = self.probe.run(&self.at(k), prec, |_| false)?;
            match (self.probe.value(&run, 0), self.probe.value(&run, 1)) {
                _ if matches!(run.definedness, Definedness::Undefined(_)) => {
                    return Ok(Sight::Outside);
                }
                (Some(value), Some(other))
                    if value.is_point() || value.width() << 4u32 < value.magnitude() =>
                {
                    return Ok(Sight::Values(value, other));
                }
                _ => {}
            }
        }
        Ok(Sight::Unclear)
    }

    /// Whether every rung looks `wrong`, given what it noted of the rung before. If the first two do,
    /// the ladder is climbed afresh and further, on the reserve.
    fn all_wrong(
        &self,
        wrong: impl Fn(u32, &mut Option<f64>) -> Result<bool, OutOfWork>,
    ) -> Result<bool, OutOfWork> {
        let climb = |first: u32, rungs: u32| {
            let mut before = None;
            for rung in 0..rungs {
                match wrong(first << rung, &mut before) {
                    Ok(true) => {}
                    Err(OutOfWork) if rung >= FEWEST_RUNGS => break,
                    end => return end,
                }
            }
            Ok(true)
        };
        if self.first > DEEPEST_START || !climb(self.first, 2)? {
            return Ok(false);
        }
        self.probe.budget.aside(u64::MAX, || {
            let first = self.below_all_steps()?;
            Ok(first <= DEEPEST_START && climb(first, MOST_RUNGS)?)
        })
    }

    /// Whether the difference, over |x|^order, keeps growing.
    pub(super) fn grows(&self, order: &Rational) -> Result<bool, OutOfWork> {
        let order = order.to_f64();
        self.all_wrong(|k, before| {
            let Sight::Values(difference, _) = self.look(k, order)? else {
                return Ok(false);
            };
            let ratio = log2(&difference) + order * f64::from(k);
            let least = LEAST_DEFICIT * f64::from(k / 2);
            Ok(ratio.is_finite()
                && before
                    .replace(ratio)
                    .is_none_or(|before| ratio - before >= least))
        })
    }

    /// Whether the difference keeps away from the probe's second value times |x|^power, and comes no closer.
    pub(super) fn strays(&self, power: &Rational) -> Result<bool, OutOfWork> {
        let power = power.to_f64();
        self.all_wrong(|k, before| {
            Ok(match self.look(k, power)? {
                Sight::Values(_, coefficient) if coefficient.contains(0) => false,
                Sight::Values(difference, coefficient) => {
                    let excess =
                        (log2(&difference) + power * f64::from(k) - log2(&coefficient)).abs();
                    let nears = before
                        .replace(excess)
                        .is_some_and(|before| before - excess > LEAST_APPROACH * f64::from(k));
                    !nears && (difference.sign() != coefficient.sign() || excess > 1.0)
                }
                Sight::Outside => true,
                Sight::Unclear => false,
            })
        })
    }
}
