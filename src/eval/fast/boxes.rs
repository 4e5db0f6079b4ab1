//! What has been proved on boxes of values. The points of a table lie close together, so one proof serves many.
//!
//! The boxes around some values depend on those values alone. So an answer does not depend on what the thread did before.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::number::interval::Interval;

/// The least and the greatest that a value may be.
pub(super) type Bounds = [f64; 2];

/// The most boxes that are kept.
const KEPT: usize = 4096;

/// The outcome of each proof, by the bits of the sides of its box.
pub(super) struct Boxes<T>(FxHashMap<SmallVec<[[u64; 2]; 4]>, Option<T>>);

/// Moves the ends out to a grid, whose step is a power of two and up to a `share` of their size. It is wider for
/// values that move by a `stride`, so that many more of them fit.
fn widened([lo, hi]: Bounds, share: f64, stride: f64) -> Bounds {
    let room = share * (lo.abs().max(hi.abs()) + (stride * (hi - lo)).min(0.5));
    let step = f64::from_bits(room.to_bits() & f64::INFINITY.to_bits());
    match step.is_normal() {
        true => [
            ((lo / step).floor() * step).min(lo),
            ((hi / step).ceil() * step).max(hi),
        ],
        false => [lo, hi],
    }
}

impl<T: Copy> Boxes<T> {
    pub(super) fn new() -> Self {
        Boxes(FxHashMap::default())
    }

    /// What holds on all of `wanted`. `prove` is tried on ever smaller boxes around it, and is told when
    /// it has the last, which is `wanted` itself. A side that `is_constant` needs no room.
    pub(super) fn cover(
        &mut self,
        wanted: &[Bounds],
        is_constant: &[bool],
        prove: impl Fn(&[Interval], bool) -> Option<T>,
    ) -> Option<T> {
        let is_bounded = |[lo, hi]: &Bounds| lo.is_finite() && hi.is_finite() && lo <= hi;
        wanted.iter().all(is_bounded).then_some(())?;
        if self.0.len() > KEPT {
            self.0.clear();
        }
        let interval = |&[lo, hi]: &Bounds| Interval::of(lo, 53).hull(&Interval::of(hi, 53));
        let on = |sides: &[Bounds], is_last: bool| {
            prove(&sides.iter().map(interval).collect::<Vec<_>>(), is_last)
        };
        let roomy =
            [(1.0 / 4.0, 64.0), (1.0 / 64.0, 0.0)]
                .into_iter()
                .find_map(|(share, stride)| {
                    let side = |(&side, &is_constant): (&Bounds, &bool)| match is_constant {
                        true => side,
                        false => widened(side, share, stride),
                    };
                    let sides: SmallVec<[Bounds; 4]> =
                        wanted.iter().zip(is_constant).map(side).collect();
                    let key = sides.iter().map(|side| side.map(f64::to_bits)).collect();
                    *self.0.entry(key).or_insert_with(|| on(&sides, false))
                });
        roomy.or_else(|| on(wanted, true))
    }
}
