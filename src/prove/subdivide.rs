//! Covers a region with boxes, on each of which enclosures show that an inequality holds or that
//! the region has no point. The simplest point of any other box is tried as a witness.

use std::collections::VecDeque;

use rug::{Float, Rational};
use rustc_hash::FxHashSet;

use super::Prover;
use super::steps::Coverage;
use super::taylor::Inequality;
use super::witness::Search;
use crate::graph::Condition;
use crate::limits::OutOfWork;
use crate::number::exact::simplest_between;
use crate::number::interval::Interval;

/// The counts of boxes at which anchors are looked for: by then they pile up where it is tight.
const ANCHOR_COUNTS: [usize; 2] = [40, 120];
/// Halvings of a side, past the bits of the region, after which a box is given up.
const SPARE_CUTS: u32 = 100;
/// A side that a Taylor model finds the roughest is cut, unless it has been cut so much more often than another.
const LOPSIDED: u32 = 8;
/// Ticks of exact work for each point that is tried as a witness.
const POINT_TICKS: u64 = 3_000_000;

/// How many boxes a subdivision may use, and the share of the work that it leaves.
#[derive(Clone, Copy)]
pub(super) struct Boxes {
    pub(super) most: usize,
    pub(super) kept: (u64, u64),
}

impl Boxes {
    /// For a first try, before other methods; for the last; and where boxes are the likeliest method.
    pub(super) const FEW: Boxes = Boxes {
        most: 400,
        kept: (3, 4),
    };
    pub(super) const MANY: Boxes = Boxes {
        most: 200_000,
        kept: (1, 2),
    };
    pub(super) const ALL: Boxes = Boxes {
        kept: (1, 6),
        ..Boxes::MANY
    };
}

pub(super) enum Cover<P> {
    Complete(Coverage),
    Found(P),
    /// The search ended near this point.
    Unfinished(P),
}

struct Piece {
    sides: Vec<Interval>,
    /// How often each side was halved.
    cuts: Vec<u32>,
}

impl Prover {
    pub(super) fn subdivide(
        &mut self,
        search: &Search,
        goal: Condition,
        Boxes { most, kept }: Boxes,
    ) -> Cover<Vec<Rational>> {
        let mut last = Vec::new();
        let keep = self.budget.left() / kept.1 * kept.0;
        self.sweep(search, goal, (most, keep), &mut last)
            .unwrap_or(Cover::Unfinished(last))
    }

    /// Works through the boxes, widest first, until `most` are used or only `keep` ticks are left.
    fn sweep(
        &mut self,
        search: &Search,
        goal: Condition,
        (most, keep): (usize, u64),
        last: &mut Vec<Rational>,
    ) -> Result<Cover<Vec<Rational>>, OutOfWork> {
        let region = &search.region;
        let mut goal = Inequality::new(&mut self.graph, goal, &region.symbols);
        let mut queue = VecDeque::from([Piece {
            sides: region.everything(),
            cuts: vec![0; region.symbols.len()],
        }]);
        let (mut tried, mut coverage) = (FxHashSet::default(), Coverage::default());
        let mut hull: Option<Vec<Interval>> = None;
        for count in 0..most {
            let Some(Piece {
                mut sides,
                mut cuts,
            }) = queue.pop_front()
            else {
                let symbols = region.symbols.iter().map(|&symbol| self.graph.tree(symbol));
                coverage.ranges = symbols.zip(hull.unwrap_or_default()).collect();
                coverage.anchors = goal.anchors_used();
                return Ok(Cover::Complete(coverage));
            };
            let depth = cuts.iter().copied().max().unwrap_or(0);
            self.budget.spend(3000 + 1000 * sides.len() as u64)?;
            if self.budget.left() < keep || depth > region.prec + SPARE_CUTS {
                break;
            }
            if ANCHOR_COUNTS.contains(&count) {
                self.find_anchors(&mut goal, search, last);
            }
            let (prec, budget) = (region.prec + 2 * depth, &self.budget);
            let inside = if region.contract(&mut sides, prec, budget)? {
                region.open(&sides, prec, budget)?
            } else {
                None
            };
            let Some(mut involved) = inside else { continue };
            if let Some(method) = goal.holds(&sides, prec, budget)? {
                coverage.settled[method as usize] += 1;
                let hull = hull.get_or_insert_with(|| sides.clone());
                hull.iter_mut()
                    .zip(&sides)
                    .for_each(|(all, side)| *all = all.hull(side));
                continue;
            }
            for point in [simplest(&sides, true), simplest(&sides, false)]
                .into_iter()
                .flatten()
            {
                if tried.insert(point.clone())
                    && search.accepts(&self.graph, &point, POINT_TICKS, budget)
                {
                    return Ok(Cover::Found(point));
                }
                *last = point;
            }
            involved.push(goal.condition.value);
            let matters = |&index: &usize| {
                !sides[index].is_point()
                    && involved
                        .iter()
                        .any(|&id| self.graph.depends(id, region.symbols[index]))
            };
            let least_cut = (0..sides.len())
                .filter(matters)
                .min_by_key(|&index| cuts[index]);
            let Some(index) = goal
                .roughest
                .take()
                .filter(|&index| cuts[index] < least_cut.map_or(0, |least| cuts[least]) + LOPSIDED)
                .or(least_cut)
                .or((0..sides.len()).find(|&index| !sides[index].is_point()))
            else {
                break;
            };
            cuts[index] += 1;
            let cut = cut(&sides[index], prec);
            let mut upper = sides.clone();
            (sides[index].hi, upper[index].lo) = (cut.clone(), cut);
            queue.extend([
                Piece {
                    sides,
                    cuts: cuts.clone(),
                },
                Piece { sides: upper, cuts },
            ]);
        }
        Err(OutOfWork)
    }
}

/// Where to cut a side: at zero, or by its scale if it spans many, or else in the middle.
fn cut(side: &Interval, prec: u32) -> Float {
    if side.lo < 0 && side.hi > 0 {
        Float::new(2)
    } else if side.hi <= 0 {
        -cut(&side.neg(), prec)
    } else if side.hi.is_infinite() {
        let far = Float::with_val(prec, &side.lo + 1u32) * 2u32;
        far << (side.lo.get_exp().unwrap_or(0).clamp(0, 1 << 12) as u32 / 2)
    } else if side.lo >= 1 && side.hi.clone() >> 4u32 > side.lo {
        Float::with_val(8, &side.lo * &side.hi).sqrt()
    } else {
        side.middle(prec)
    }
}

/// The point of a box with the simplest coordinates, in all of it or in its `inner` half.
fn simplest(sides: &[Interval], inner: bool) -> Option<Vec<Rational>> {
    let coordinate = |side: &Interval| {
        let reach = [&side.lo, &side.hi]
            .into_iter()
            .filter(|end| end.is_finite())
            .fold(Float::with_val(32, 2), |reach, end| {
                reach + 2 * end.clone().abs()
            });
        let (lo, hi) = side.intersect(&Interval::within(reach))?.fractions()?;
        let margin = if inner {
            Rational::from(&hi - &lo) / 4u32
        } else {
            Rational::new()
        };
        Some(simplest_between(&(lo + &margin), &(hi - margin)))
    };
    sides.iter().map(coordinate).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::sign::Signs;
    use crate::prove::tests::prover_on;

    fn side(lo: f64, hi: f64) -> Interval {
        Interval {
            lo: Float::with_val(64, lo),
            hi: Float::with_val(64, hi),
        }
    }

    #[test]
    fn a_side_is_cut_at_zero_by_its_scale_or_in_the_middle() {
        for (lo, hi, at) in [
            (-1.0, 7.0, 0.0),
            (1.0, 256.0, 16.0),
            (-256.0, -1.0, -16.0),
            (0.0, 256.0, 128.0),
            (2.0, 5.0, 3.5),
        ] {
            assert_eq!(cut(&side(lo, hi), 64), at, "{lo} to {hi}");
        }
    }

    /// Doubling alone would take 200 cuts.
    #[test]
    fn a_few_cuts_of_a_ray_reach_far_out() {
        let mut ray = side(0.0, f64::INFINITY);
        for _ in 0..12 {
            ray.lo = cut(&ray, 64);
        }
        assert!(ray.lo.is_finite() && ray.lo > 2f64.powi(200), "{}", ray.lo);
    }

    #[test]
    fn the_simplest_point_is_taken_from_the_box_or_its_inner_half() {
        let sides = [side(0.0, 1.0), side(-3.0, -2.0), side(1.0, 9.0)];
        let point = |coordinates: [(i32, i32); 3]| Some(coordinates.map(Rational::from).to_vec());
        assert_eq!(simplest(&sides, false), point([(0, 1), (-2, 1), (1, 1)]));
        assert_eq!(simplest(&sides, true), point([(1, 2), (-5, 2), (3, 1)]));
    }

    #[test]
    fn a_cover_that_cannot_finish_leaves_work_for_other_methods() {
        let (mut prover, premises) = prover_on("0 < x < 1", &["sin(x)^2 + cos(x)^2 - 1"]);
        let value = premises.defined()[0];
        let search = prover.search((value, Signs::NEGATIVE), &premises).unwrap();
        let goal = Condition {
            value,
            strict: false,
        };
        let before = prover.budget.left();
        let cover = prover.subdivide(&search, goal, Boxes::MANY);
        assert!(matches!(cover, Cover::Unfinished(_)));
        assert!(prover.budget.left() > before / 3);
    }
}
