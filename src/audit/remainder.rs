//! Watches the difference of two sides at x = 2^-k, as k doubles.
//!
//! No finite set of points shows how a function behaves in the limit. So the ladder starts below
//! every scale that the constants and the point have, and one rung that looks right ends it.

use rug::{Float, Rational};

use super::Probe;
use crate::enclose::Definedness;
use crate::enclose::program::Step;
use crate::graph::Graph;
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
        graph: &Graph,
        probe: &'a Probe<'a>,
        point: &'a [Rational],
        variable: usize,
        side: i32,
    ) -> Result<Self, OutOfWork> {
        let mut ladder = Ladder {
            probe,
            point,
            variable,
            side,
            first: 0,
        };
        let written = probe.program.steps.iter().map(|step| match step {
            Step::Const(value) => bits(value),
            Step::Powi(_, n) => (n.unsigned_abs() | 1).ilog2().into(),
            _ => 0,
        });
        let scale = written.chain(point.iter().map(bits)).max().unwrap_or(0);
        ladder.first = u32::try_from(scale).unwrap_or(u32::MAX).min(DEEPEST_START) + CLEARANCE;
        // A part that is free of x may be far larger or smaller than any number that is written.
        let prec = if probe.program.has_mean() {
            super::MEAN_BITS
        } else {
            probe.region.prec
        };
        let run = probe.run(&ladder.at(ladder.first), prec, |_| false)?;
        let x = probe.region.symbols[variable];
        let fixed = run.values.iter().zip(&probe.program.nodes);
        let fixed = fixed.filter(|(value, node)| !value.contains(0) && !graph.depends(**node, x));
        let size = fixed
            .filter_map(|(value, _)| value.hi.get_exp())
            .map(i32::unsigned_abs)
            .max();
        ladder.first = ladder.first.max(size.unwrap_or(0) + CLEARANCE);
        Ok(ladder)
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

    /// Whether every rung looks `wrong`. After the first two, the work comes from the reserve.
    fn all_wrong(
        &self,
        mut wrong: impl FnMut(u32) -> Result<bool, OutOfWork>,
    ) -> Result<bool, OutOfWork> {
        if self.first > DEEPEST_START || !wrong(self.first)? || !wrong(2 * self.first)? {
            return Ok(false);
        }
        Ok(self.probe.budget.aside(u64::MAX, || {
            for rung in 2..MOST_RUNGS {
                match wrong(self.first << rung) {
                    Ok(true) => {}
                    Ok(false) => return false,
                    Err(OutOfWork) => return rung >= FEWEST_RUNGS,
                }
            }
            true
        }))
    }

    /// Whether the difference, over |x|^order, keeps growing.
    pub(super) fn grows(&self, order: &Rational) -> Result<bool, OutOfWork> {
        let order = order.to_f64();
        let mut before: Option<f64> = None;
        self.all_wrong(|k| {
            let Sight::Values(difference, _) = self.look(k, order)? else {
                return Ok(false);
            };
            let ratio = log2(&difference) + order * f64::from(k);
            let least = LEAST_DEFICIT * f64::from(k / 2);
            let grown = before.is_none_or(|before| ratio - before >= least);
            before = Some(ratio);
            Ok(grown && ratio.is_finite())
        })
    }

    /// Whether the difference keeps away from the probe's second value times |x|^power.
    pub(super) fn strays(&self, power: &Rational) -> Result<bool, OutOfWork> {
        let power = power.to_f64();
        self.all_wrong(|k| {
            Ok(match self.look(k, power)? {
                Sight::Values(_, coefficient) if coefficient.contains(0) => false,
                Sight::Values(difference, coefficient) => {
                    let excess = log2(&difference) + power * f64::from(k) - log2(&coefficient);
                    difference.sign() != coefficient.sign() || excess.abs() > 1.0
                }
                Sight::Outside => true,
                Sight::Unclear => false,
            })
        })
    }
}
