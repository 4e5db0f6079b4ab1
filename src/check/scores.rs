//! What a check keeps of its rows, in constant memory: counts, a histogram, the worst, and samples.

use crate::eval::fast::cell::Cell;
use crate::random::Random;

/// How many of the worst rows are kept, and how many rows of each kind at random.
const WORST: usize = 10;
const SAMPLED: usize = 1500;
/// A bin of the fine histogram spans a sixteenth of a binade.
const BIN_SHIFT: u32 = 48;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fate {
    /// With this error.
    Passed(f64),
    Failed(f64),
    /// There is no result, but there is a right value.
    Missing,
    /// There is a result, but the point is outside the domain.
    Spurious,
    /// There is neither, which passes.
    Absent,
    /// The result is the infinity that the right value rounds to, which passes.
    Overflow,
    Undecided,
}

impl Fate {
    pub(crate) fn error(self) -> Option<f64> {
        if let Fate::Passed(error) | Fate::Failed(error) = self {
            Some(error)
        } else {
            None
        }
    }

    pub(crate) fn failed(self) -> bool {
        matches!(self, Fate::Failed(_) | Fate::Missing | Fate::Spurious)
    }

    /// Failures come first, and among them the larger errors.
    fn rank(self) -> (bool, f64) {
        (
            self.failed(),
            self.error()
                .unwrap_or(if matches!(self, Fate::Absent | Fate::Overflow) {
                    -1.0
                } else {
                    f64::INFINITY
                }),
        )
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ScoredRow {
    pub(crate) line: u64,
    pub(crate) inputs: Vec<Cell>,
    /// The inputs as they were written, and last the result.
    pub(crate) texts: Vec<String>,
    pub(crate) fate: Fate,
}

impl ScoredRow {
    pub(crate) fn found(&self) -> &str {
        &self.texts[self.inputs.len()]
    }

    /// The result, if it is a number.
    pub(crate) fn number(&self) -> Option<f64> {
        self.found()
            .parse::<crate::Number>()
            .ok()
            .map(|number| Cell::Exact(number.0).approximate())
    }
}

pub(crate) struct Scores {
    pub(crate) passed: u64,
    pub(crate) failed: u64,
    pub(crate) undecided: u64,
    pub(crate) missing: u64,
    pub(crate) spurious: u64,
    pub(crate) absent: u64,
    pub(crate) overflows: u64,
    pub(crate) largest: f64,
    bins: Vec<u64>,
    /// Worst first.
    pub(crate) worst: Vec<ScoredRow>,
    /// Uniform samples of the rows that passed, and of those that failed.
    pub(crate) samples: [Vec<ScoredRow>; 2],
    random: Random,
}

impl Scores {
    pub(super) fn new() -> Scores {
        let (bins, samples) = (vec![0; 1 << (63 - BIN_SHIFT)], Default::default());
        Scores {
            passed: 0,
            failed: 0,
            undecided: 0,
            missing: 0,
            spurious: 0,
            absent: 0,
            overflows: 0,
            largest: 0.0,
            bins,
            worst: Vec::new(),
            samples,
            random: Random(1),
        }
    }

    /// Counts a row. `row` is called only if it is to be kept.
    #[inline]
    pub(super) fn add(&mut self, fate: Fate, row: impl Fn() -> ScoredRow) {
        self.missing += u64::from(fate == Fate::Missing);
        self.spurious += u64::from(fate == Fate::Spurious);
        self.absent += u64::from(fate == Fate::Absent);
        self.overflows += u64::from(fate == Fate::Overflow);
        let count = if fate.failed() {
            &mut self.failed
        } else if fate == Fate::Undecided {
            &mut self.undecided
        } else {
            &mut self.passed
        };
        *count += 1;
        let (sample, position) = (
            &mut self.samples[usize::from(fate.failed())],
            (self.random.unit() * *count as f64) as usize,
        );
        if fate != Fate::Undecided && sample.len() < SAMPLED {
            sample.push(row());
        } else if fate != Fate::Undecided && position < SAMPLED {
            sample[position] = row();
        }
        if let Some(error) = fate.error() {
            // A bin includes its upper edge.
            self.bins[(error.abs().to_bits().div_ceil(1 << BIN_SHIFT) as usize)
                .min((1 << (63 - BIN_SHIFT)) - 1)] += 1;
            self.largest = self.largest.max(error);
        }
        if self.worst.len() < WORST || fate.rank() > self.worst[WORST - 1].fate.rank() {
            self.worst.insert(
                self.worst
                    .partition_point(|kept| kept.fate.rank() >= fate.rank()),
                row(),
            );
            self.worst.truncate(WORST);
        }
    }

    pub(crate) fn rows(&self) -> u64 {
        self.passed + self.failed + self.undecided
    }

    /// The upper edge and the count of each bin that has rows.
    fn filled(&self) -> impl Iterator<Item = (f64, u64)> {
        (0u64..)
            .zip(&self.bins)
            .filter(|bin| *bin.1 > 0)
            .map(|(index, &count)| (f64::from_bits(index << BIN_SHIFT), count))
    }

    /// The median error, to within a sixteenth; `None` if no row has an error.
    pub(crate) fn typical(&self) -> Option<f64> {
        let (total, mut seen) = (self.filled().map(|bin| bin.1).sum::<u64>(), 0);
        let middle = self.filled().find(|bin| {
            seen += bin.1;
            2 * seen >= total
        });
        middle.map(|bin| bin.0.min(self.largest))
    }

    /// About a dozen bins: the largest error in each, which is a power of two, and its count.
    pub(crate) fn histogram(&self, floor: f64) -> Vec<(f64, u64)> {
        let level = |edge: f64| edge.max(floor).to_bits().div_ceil(1 << 52) as i64;
        let levels: Vec<i64> = self
            .filled()
            .filter(|bin| bin.0 > 0.0 || floor > 0.0)
            .map(|bin| level(bin.0))
            .collect();
        let first = levels.first().copied().unwrap_or(0);
        let stride = (levels.last().map_or(0, |last| last - first) / 12 + 1).min(8);
        let mut bins: Vec<(f64, u64)> = Vec::new();
        for (edge, count) in self.filled() {
            let top = if level(edge) < first {
                0
            } else {
                first + (level(edge) - first + stride - 1) / stride * stride
            };
            let top = f64::from_bits((top.min(2047) as u64) << 52);
            match bins.last_mut().filter(|last| last.0 == top) {
                Some(last) => last.1 += count,
                None => bins.push((top, count)),
            }
        }
        bins
    }
}
