//! Gauss-Legendre rules on equal panels, with a bound on their error that holds on a box of parameters.
//!
//! With n nodes, the average over a panel of length h errs by at most 2 (h/4)^(2n) max|f_2n|, where
//! f_k is the k-th Taylor coefficient. That is DLMF 3.5.21, with binomial(2n, n)^2 >= 16^n/(4n).

use rug::ops::Pow;
use rug::{Float, Rational};

use super::boxes::{Bounds, Boxes};
use super::kernel::Binder;
use crate::limits::Budget;
use crate::number::interval::{Interval, up};

/// Past so many bits there is no rule.
const MOST_BITS: u32 = 8000;
const MOST_NODES: u32 = 512;
/// Bits for the bounds on Taylor coefficients.
const ROUGH: u32 = 63;
/// With more panels than this, a finer bound or a smaller box is tried.
const FEW_PANELS: u32 = 6;
const MOST_PANELS: u32 = 512;

/// The accuracy of a rule, in bits below the size of the integrand.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gauss(pub(super) u32);

/// How a range is cut.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    /// None, if the integral is only shown to be defined.
    pub(super) panels: u32,
    /// The most that the average errs by, in units of 2 to minus the bits of the rule.
    pub(super) error: f64,
}

/// P(n, x) and P(n - 1, x), by the recurrence, in any arithmetic. `step` is given k, P(k) and P(k - 1).
fn legendre<T>(n: u32, first: [T; 2], step: impl Fn(u32, &T, &T) -> T) -> [T; 2] {
    (1..n).fold(first, |[last, before], k| [step(k, &last, &before), last])
}

/// Near the `index`-th zero of P(n), counted from the largest.
fn zero(n: u32, index: u32, prec: u32) -> Float {
    let angle = std::f64::consts::PI * (f64::from(index) + 0.75) / (f64::from(n) + 0.5);
    let (mut x, mut schedule) = (Float::with_val(53, angle.cos()), vec![prec]);
    while let Some(&bits) = schedule.last().filter(|&&bits| bits > 63) {
        schedule.push((bits / 2 + 16).max(63));
    }
    for bits in [63; 3].into_iter().chain(schedule.into_iter().rev()) {
        x.set_prec(bits);
        let [last, before] = legendre(
            n,
            [x.clone(), Float::with_val(bits, 1)],
            |k, last, before| {
                (Float::with_val(bits, &x * last) * (2 * k + 1) - before.clone() * k) / (k + 1)
            },
        );
        x -= (x.clone().square() - 1u32) * &last / ((x.clone() * &last - before) * n);
    }
    x
}

impl Gauss {
    /// The number of nodes, which is even.
    pub(super) fn count(self) -> u32 {
        (self.0 / 5).clamp(6, MOST_NODES).next_multiple_of(2)
    }

    /// Nodes from 0 to 1, with weights that add up to 1.
    pub(super) fn nodes(self, wanted: u32) -> Option<Vec<[Interval; 2]>> {
        // The recurrence widens an interval by up to 1 + sqrt(2) at each step.
        let n = self.count();
        let (near, prec) = (wanted + 96, wanted + 128 + n * 13 / 10);
        let (one, half) = (Interval::of(1, 2), Interval::of(0.5, 2));
        let (mut nodes, mut above) = (Vec::new(), Float::with_val(2, 1));
        for index in 0..n / 2 {
            let x = Interval::point(&zero(n, index, near));
            let [last, before] = legendre(n, [x.clone(), one.clone()], |k, last, before| {
                let raised = x.mul(last, prec);
                let excess = raised.sub(before, prec);
                let [lo, hi] = [
                    (&excess.lo, rug::float::Round::Down),
                    (&excess.hi, rug::float::Round::Up),
                ]
                .map(|(end, round)| Float::with_val_round(prec, end / (k + 1), round).0);
                raised.add(&excess.sub(&Interval { lo, hi }, prec), prec)
            });
            let room = |x: &Interval| one.sub(&x.mul(x, prec), prec);
            let slope = before
                .sub(&x.mul(&last, prec), prec)
                .mul(&Interval::of(n, 32), prec);
            let slope = slope.div(&room(&x), prec).total()?;
            // A polynomial of degree n has a zero within n |P/P'| of any point, and these are all real.
            let reach = up(32, &last.div(&slope, 32).total()?.magnitude() * n);
            let x = x.add(&Interval::within(reach.clone()), prec);
            // Intervals that are apart hold different zeros, and so all of them.
            (x.hi < above && x.lo > 0).then_some(())?;
            above = x.lo.clone();
            // From -1 to 1, |P''| < n^4.
            let slope = slope.add(
                &Interval::within(up(32, &reach * u64::from(n).pow(4))),
                prec,
            );
            let below = room(&x).mul(&slope.mul(&slope, prec), prec);
            let weight = one.div(&below, prec).total()?;
            for x in [x.neg(), x] {
                nodes.push([one.add(&x, prec).mul(&half, prec), weight.clone()]);
            }
        }
        Some(nodes)
    }

    /// A plan for an integral whose operands are within `wanted`.
    pub(super) fn plan(
        self,
        binder: &Binder,
        boxes: &mut Boxes<Plan>,
        wanted: &[Bounds],
    ) -> Option<Plan> {
        boxes.cover(wanted, &binder.is_constant, |sides, is_last| {
            let n = u64::from(self.count());
            let budget = Budget::new(100_000_000 + 40_000 * n * n);
            let tries = if n > 64 && binder.is_valued {
                [4, 16]
            } else {
                [8, 64]
            };
            let mut best = None;
            for pieces in tries {
                best = self.by_pieces(binder, sides, pieces, &budget).or(best);
                if best.is_some_and(|plan| plan.panels <= FEW_PANELS * self.excess()) {
                    break;
                }
            }
            best.filter(|plan| is_last || plan.panels <= 4 * FEW_PANELS * self.excess())
        })
    }

    /// How many times more panels it takes because its nodes are at their limit.
    fn excess(self) -> u32 {
        (1u32 << (self.0 / (2 * self.count())).min(9)).div_ceil(4)
    }

    /// The same on a box, from bounds on so many `pieces` of all that the variable runs over.
    fn by_pieces(
        self,
        binder: &Binder,
        sides: &[Interval],
        pieces: u32,
        budget: &Budget,
    ) -> Option<Plan> {
        let (captured, [a, b]) = sides.split_last_chunk()?;
        let (whole, order) = (a.hull(b), 2 * self.count());
        (whole.is_bounded() && (self.0 <= MOST_BITS || !binder.is_valued)).then_some(())?;
        let [start, end] = [&whole.lo, &whole.hi].map(Interval::point);
        let cut = |k: u32| {
            let way = end
                .sub(&start, ROUGH)
                .scale(&Rational::from((k, pieces)), ROUGH);
            start.add(&way, ROUGH)
        };
        let [mut highest, mut least, mut most] = [(); 3].map(|()| Float::new(ROUGH));
        for k in 0..pieces {
            let inputs = [captured, &[cut(k).hull(&cut(k + 1)).intersect(&whole)?]].concat();
            if !binder.is_valued {
                binder.program.image(&inputs, ROUGH, budget).ok()?.total()?;
                continue;
            }
            let terms = order as usize + 1;
            let jet = binder
                .program
                .jet(&inputs, captured.len(), terms, ROUGH, budget)
                .ok()??;
            highest = highest.max(&jet[terms - 1].magnitude());
            (least, most) = (least.max(&jet[0].abs().lo), most.max(&jet[0].magnitude()));
        }
        if !binder.is_valued {
            return Some(Plan {
                panels: 0,
                error: 0.0,
            });
        }
        let size = if least.is_zero() { most >> 4u32 } else { least };
        let quarter = b.sub(a, ROUGH).magnitude() >> 2u32;
        (1..=MOST_PANELS).find_map(|panels| {
            let power = up(ROUGH, (&up(ROUGH, &quarter / panels)).pow(order));
            let error = up(ROUGH, &power * &highest) << (self.0 + 1);
            (error <= size && error.is_finite()).then(|| Plan {
                panels,
                error: error.to_f64_round(rug::float::Round::Up),
            })
        })
    }
}
