//! Says what the points that a program is given leave out of the ranges that were asked for.

use rug::Rational;

use crate::eval::compiled::Compiled;
use crate::limits::Budget;
use crate::number::decoration::Image;
use crate::number::interval::Interval;
use crate::random::Random;
use crate::table::axis::Axis;

/// A gap of this share of a range is reported whatever its cause. A thousand points leave none by chance.
const WIDE_GAP: f64 = 0.05;
/// The widest gaps of a range that are tested for being outside the domain, beside the two at its ends.
const TESTED_GAPS: usize = 16;
/// Gaps or values that one note lists.
const LISTED: usize = 6;
/// Points at which the share of a box that is outside the domain is estimated.
const PROBES: u32 = 400;
/// Ticks for all these tests, and the bits of each.
const TICKS: u64 = 500_000_000;
const BITS: u32 = 128;

pub(super) struct Coverage<'a> {
    formula: &'a Compiled,
    /// For each symbol: the range asked for, the values if it is a list, and the values tried.
    sides: &'a [Interval],
    lists: &'a [Vec<Rational>],
    tried: Vec<Vec<f64>>,
    budget: Budget,
}

/// A number to six digits, or in full where those would pass for a rounder one.
fn shown(x: f64) -> String {
    let rounded: f64 = format!("{x:.5e}").parse().unwrap_or(x);
    let is_round = format!("{x:.2e}").parse() == Ok(rounded);
    let text = format!("{:?}", if is_round { x } else { rounded });
    text.trim_end_matches(".0").to_owned()
}

fn listed(items: &[String]) -> String {
    let first = items[..items.len().min(LISTED)].join(", ");
    match items.len().saturating_sub(LISTED) {
        0 => first,
        more => format!("{first}, and {more} more"),
    }
}

impl<'a> Coverage<'a> {
    pub(super) fn new(
        formula: &'a Compiled,
        sides: &'a [Interval],
        lists: &'a [Vec<Rational>],
    ) -> Self {
        Coverage {
            formula,
            sides,
            lists,
            tried: vec![Vec::new(); sides.len()],
            budget: Budget::new(TICKS),
        }
    }

    pub(super) fn add(&mut self, point: &[Rational]) {
        for (tried, x) in self.tried.iter_mut().zip(point) {
            tried.push(x.to_f64());
        }
    }

    /// A note on each thing that was left out. `axes` has what was given for each of the `names`.
    pub(super) fn untried(mut self, names: &[String], axes: &[Option<&Axis>]) -> Vec<String> {
        self.tried
            .iter_mut()
            .for_each(|tried| tried.sort_by(f64::total_cmp));
        let mut notes = Vec::new();
        for (index, (name, axis)) in names.iter().zip(axes).enumerate() {
            let tried = &self.tried[index];
            match (axis, tried.first().zip(tried.last())) {
                (Some(axis), _) if axis.is_range() => notes.extend(self.gaps(index, axis)),
                (Some(axis), _) => notes.extend(self.unsent(index, axis)),
                (None, ends) => notes.extend(ends.map(|(&lo, &hi)| {
                    format!(
                        "{name} has no range, and was tried only from {} to {}",
                        shown(lo),
                        shown(hi)
                    )
                })),
            }
        }
        let varying = axes.iter().flatten().filter(|axis| axis.points() > 1);
        if varying.count() > 1 {
            notes.extend(self.corners());
        }
        notes
    }

    fn is_outside(&self, sides: &[Interval]) -> bool {
        matches!(
            self.formula.program.image(sides, BITS, &self.budget),
            Ok(Image::Empty)
        )
    }

    /// The parts of a range with no point: each that is wide, or is outside the domain.
    fn gaps(&self, index: usize, axis: &Axis) -> Option<String> {
        let (lo, hi) = (self.sides[index].lo.to_f64(), self.sides[index].hi.to_f64());
        let marks = [&[lo], &self.tried[index][..], &[hi]].concat();
        // Halves keep a difference finite.
        let scale = |x: f64| {
            if axis.is_logarithmic() {
                x.abs().ln()
            } else {
                x / 2.0
            }
        };
        let share =
            |gap: usize| (scale(marks[gap + 1]) - scale(marks[gap])) / (scale(hi) - scale(lo));
        let mut gaps: Vec<usize> = (0..marks.len() - 1).collect();
        gaps.sort_by(|&a, &b| share(b).total_cmp(&share(a)));
        let wide = gaps.partition_point(|&gap| share(gap) >= WIDE_GAP);
        gaps.truncate(wide.max(TESTED_GAPS));
        gaps.extend([0, marks.len() - 2]);
        gaps.sort_unstable();
        gaps.dedup();
        let described = |gap: usize| {
            let (from, to) = (marks[gap], marks[gap + 1]);
            (from < to).then_some(())?;
            let mut sides = self.sides.to_vec();
            sides[index] = Interval::of(from / 2.0 + to / 2.0, BITS);
            let outside = self.is_outside(&sides);
            let cause = if outside { " (outside the domain)" } else { "" };
            (outside || share(gap) >= WIDE_GAP)
                .then(|| format!("from {} to {}{cause}", shown(from), shown(to)))
        };
        let parts: Vec<String> = gaps.into_iter().filter_map(described).collect();
        (!parts.is_empty()).then(|| format!("not tried: {} {}", axis.name(), listed(&parts)))
    }

    /// The values of a list that no point has.
    fn unsent(&self, index: usize, axis: &Axis) -> Option<String> {
        let is_sent = |x: &f64| {
            self.tried[index]
                .binary_search_by(|other| other.total_cmp(x))
                .is_ok()
        };
        let values = self.lists[index].iter().map(Rational::to_f64);
        let unsent: Vec<String> = values.filter(|x| !is_sent(x)).map(shown).collect();
        (!unsent.is_empty()).then(|| format!("not tried: {} = {}", axis.name(), listed(&unsent)))
    }

    /// The share of the box that is outside the domain. No one symbol shows it, as in sqrt(x - y).
    fn corners(&self) -> Option<String> {
        let mut random = Random(1);
        let mut probe = |index: usize| {
            let (side, list) = (&self.sides[index], &self.lists[index]);
            if !list.is_empty() {
                return Interval::of(&list[random.below(list.len() as u32) as usize], BITS);
            }
            let share = random.unit();
            let x = side.lo.to_f64() * (1.0 - share) + side.hi.to_f64() * share;
            if side.is_bounded() {
                Interval::of(x, BITS)
            } else {
                side.clone()
            }
        };
        let points = (0..PROBES).map(|_| (0..self.sides.len()).map(&mut probe).collect::<Vec<_>>());
        let outside = points.filter(|point| self.is_outside(point)).count() as u32;
        let percent = (100 * outside).div_ceil(PROBES);
        (outside > 0).then(|| format!("not tried: about {percent}% of the ranges taken together, which is outside the domain"))
    }
}
