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
/// The same where one lies inside another, so that their work multiplies.
const MOST_NESTED_PANELS: u32 = 24;

/// The accuracy of a rule, in bits below the size of the integrand.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gauss(pub(super) u32);

/// How a range is cut.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    /// None, if the integral is only shown to be defined.
    pub(super) panels: u32,
    /// The nodes in each, which are an even number.
    pub(super) count: u32,
    /// The most that the average errs by, in units of 2 to minus the bits of the rule.
    pub(super) error: f64,
}

impl Gauss {
    /// The most nodes in a panel.
    fn count(self) -> u32 {
        (self.0 / 5).clamp(6, MOST_NODES).next_multiple_of(2)
    }

    /// A plan for an integral whose operands are within `wanted`.
    pub(super) fn plan(
        self,
        binder: &Binder,
        boxes: &mut Boxes<Plan>,
        wanted: &[Bounds],
    ) -> Option<Plan> {
        boxes.cover(wanted, &binder.is_constant, |sides, is_last| {
            // An inner one would need such a proof at each node.
            (!(is_last && binder.is_inner)).then_some(())?;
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
        let [mut least, mut most] = [(); 2].map(|()| Float::new(ROUGH));
        // Only a few sizes of rule are tried, since each has to be made.
        let count = |eighths: u32| (self.count() * eighths / 8).next_multiple_of(2);
        let mut rules = [4, 5, 6, 7, 8].map(|eighths| (count(eighths), Float::new(ROUGH)));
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
            for (count, highest) in &mut rules {
                highest.max_mut(&jet[2 * *count as usize].magnitude());
            }
            (least, most) = (least.max(&jet[0].abs().lo), most.max(&jet[0].magnitude()));
        }
        if !binder.is_valued {
            return Some(Plan {
                panels: 0,
                count: 0,
                error: 0.0,
            });
        }
        let size = if least.is_zero() { most >> 4u32 } else { least };
        let quarter = b.sub(a, ROUGH).magnitude() >> 2u32;
        let is_nested = binder.is_inner || binder.body.binders().next().is_some();
        let most = if is_nested {
            MOST_NESTED_PANELS
        } else {
            MOST_PANELS
        };
        let plan = |(count, highest): &(u32, Float)| {
            (1..=most).find_map(|panels| {
                let power = up(ROUGH, (&up(ROUGH, &quarter / panels)).pow(2 * count));
                let error = up(ROUGH, &power * highest) << (self.0 + 1);
                (error <= size && error.is_finite()).then(|| Plan {
                    panels,
                    count: *count,
                    error: error.to_f64_round(rug::float::Round::Up),
                })
            })
        };
        rules
            .iter()
            .filter_map(plan)
            .min_by_key(|plan| plan.panels * plan.count)
    }
}
