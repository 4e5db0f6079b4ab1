//! What has been proved on boxes of values. The points of a table lie close together, so one proof serves many.

use crate::number::interval::Interval;

/// The least and the greatest that a value may be.
pub(super) type Bounds = [f64; 2];

/// The most boxes that are kept.
const KEPT: usize = 256;

pub(super) struct Boxes<T> {
    /// The one that served last comes first.
    known: Vec<(Vec<Bounds>, T)>,
    /// Proofs that have failed in a row, and the requests for one that are yet to be refused because of that.
    failures: u32,
    pause: u32,
}

impl<T: Copy> Boxes<T> {
    pub(super) fn new() -> Self {
        Boxes {
            known: Vec::new(),
            failures: 0,
            pause: 0,
        }
    }

    /// What holds on all of `wanted`. If no box has it, `prove` is tried on ever smaller ones around
    /// it, and is told when it has the last. A side that `is_constant` needs no room.
    pub(super) fn cover(
        &mut self,
        wanted: &[Bounds],
        is_constant: &[bool],
        prove: impl Fn(&[Interval], bool) -> Option<T>,
    ) -> Option<T> {
        let is_bounded = |[lo, hi]: &Bounds| lo.is_finite() && hi.is_finite() && lo <= hi;
        wanted.iter().all(is_bounded).then_some(())?;
        let holds = |sides: &[Bounds]| {
            let mut pairs = sides.iter().zip(wanted);
            pairs.all(|(outer, inner)| outer[0] <= inner[0] && inner[1] <= outer[1])
        };
        if let Some(index) = self.known.iter().position(|known| holds(&known.0)) {
            self.known[..=index].rotate_right(1);
            return Some(self.known[0].1);
        }
        if self.pause > 0 {
            self.pause -= 1;
            return None;
        }
        for (share, stride) in [(1.0 / 8.0, 64.0), (1.0 / 128.0, 0.0), (0.0, 0.0)] {
            let padded = |(&[lo, hi], &is_constant): (&Bounds, &bool)| {
                let room = share * (lo.abs().max(hi.abs()) + (stride * (hi - lo)).min(0.5));
                if is_constant {
                    [lo, hi]
                } else {
                    [lo - room, hi + room]
                }
            };
            let sides: Vec<Bounds> = wanted.iter().zip(is_constant).map(padded).collect();
            let interval = |&[lo, hi]: &Bounds| Interval::of(lo, 53).hull(&Interval::of(hi, 53));
            let intervals: Vec<Interval> = sides.iter().map(interval).collect();
            if let Some(proved) = prove(&intervals, share == 0.0) {
                self.failures = 0;
                self.known.truncate(KEPT - 1);
                self.known.insert(0, (sides, proved));
                return Some(proved);
            }
        }
        (self.pause, self.failures) = ((1 << self.failures) - 1, (self.failures + 1).min(8));
        None
    }
}
