//! Scores the rows of an ephemeris, one by one, against a model.

use rug::Rational;

use super::rows::{Layout, Row};
use super::thinned::Thinned;
use super::verdict::{Bounds, Miss, Trend};
use crate::error::Result;
use crate::orbit::real::Real;
use crate::orbit::reference::{Estimate, Reference, distances};

/// The history is thinned by half whenever it reaches this many rows.
const HISTORY: usize = 2048;
/// So many rows are scored at full precision. After them a row is scored in doubles where that settles
/// it, but one in so many still measures how good those are.
const PRECISE_ROWS: u64 = 500;
const PRECISE_STRIDE: u64 = 512;
/// The doubt on a state in doubles is so many times the most that was measured, and at least this share of it.
const MARGIN: f64 = 16.0;
const LEAST_DOUBT: f64 = 1e-14;
/// Intervals that differ by this share are not the same.
const UNEVEN: f64 = 1e-7;

/// The error of one row.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Deviation {
    pub(crate) line: u64,
    pub(crate) t: f64,
    /// In position and in velocity.
    pub(crate) errors: [f64; 2],
    /// Radial, along-track and cross-track.
    pub(crate) local: [f64; 3],
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Scores {
    /// Rows passed, failed and undecided.
    pub(crate) counts: [u64; 3],
    pub(crate) first_failure: Option<Deviation>,
    /// The rows with the largest error in position, and in velocity.
    pub(crate) largest: [Deviation; 2],
    pub(crate) trends: [Trend; 3],
    /// Evenly spaced rows, and the last.
    pub(crate) history: Vec<Deviation>,
}

pub(super) struct Scorer {
    pub(super) reference: Reference,
    /// The time of the model's start, and that which the report calls 0.
    epoch: Rational,
    zero: Rational,
    bounds: Bounds,
    scores: Scores,
    history: Thinned<Deviation>,
    /// The most that a state in doubles was out, as shares of the radius and the speed, up to this |t|.
    measured: ([f64; 2], f64),
    /// The largest change of time that a failed row needs in order to pass.
    pub(super) shift: f64,
    /// The last time, the first interval, and whether another has differed from it.
    last: Option<f64>,
    pub(super) interval: Option<f64>,
    pub(super) is_uneven: bool,
}

impl Scorer {
    pub(super) fn new(
        reference: Reference,
        epoch: Rational,
        zero: Rational,
        bounds: Bounds,
    ) -> Scorer {
        Scorer {
            reference,
            epoch,
            zero,
            bounds,
            scores: Scores::default(),
            history: Thinned::new(HISTORY),
            measured: ([0.0; 2], 0.0),
            shift: 0.0,
            last: None,
            interval: None,
            is_uneven: false,
        }
    }

    fn roughly(&mut self, row: &Row<'_>, t: &Rational) -> Result<Option<Miss>> {
        let rows = self.history.seen();
        // The doubt grows with the time, so it is measured again before that has doubled.
        if rows < PRECISE_ROWS
            || rows.is_multiple_of(PRECISE_STRIDE)
            || t.to_f64().abs() > 1.5 * self.measured.1
        {
            return Ok(None);
        }
        let miss = self.reference.rough(t)?.map(|state| {
            let lengths = distances(|k| state[k]);
            let doubt = [0, 1].map(|k| (MARGIN * self.measured.0[k] + LEAST_DOUBT) * lengths[k]);
            Miss::new(&row.point.state, &Estimate { state, doubt })
        });
        Ok(miss.filter(|miss| miss.verdict(self.bounds).is_some()))
    }

    fn precisely(&mut self, row: &Row<'_>, layout: &Layout, t: &Rational) -> Result<Option<Miss>> {
        loop {
            let mut miss = None;
            if let Some((right, raw)) = self.reference.precise(t)?.zip(row.exact()) {
                let found = layout
                    .columns
                    .precise_state(&raw, &self.reference.gravity().mu);
                miss = Some(Miss::new(&found, &right));
                if self.history.seen() >= PRECISE_ROWS / 2 {
                    let rough = self.reference.rough(t)?.unwrap_or([f64::INFINITY; 6]);
                    // Elements in doubles are rounded again on their way to a state.
                    let own = |k: usize| (found[k].to_f64() - row.point.state[k]).abs().max(0.0);
                    let gaps = distances(|k| (right.state[k].to_f64() - rough[k]).abs() + own(k));
                    let lengths = distances(|k| right.state[k].to_f64());
                    let shares = [0, 1]
                        .map(|k| self.measured.0[k].max((gaps[k] + right.doubt[k]) / lengths[k]));
                    self.measured = (shares, self.measured.1.max(t.to_f64().abs()));
                }
            }
            if miss.is_some_and(|miss| miss.verdict(self.bounds).is_some())
                || !self.reference.refine()?
            {
                return Ok(miss);
            }
            self.measured = ([0.0; 2], 0.0);
        }
    }

    /// Scores a row, and gives its error in position.
    pub(super) fn add(&mut self, row: &Row<'_>, layout: &Layout) -> Result<f64> {
        if let Some(interval) = self
            .last
            .replace(row.point.t)
            .map(|last| row.point.t - last)
            .filter(|interval| *interval != 0.0)
        {
            let rounding = 4.0 * f64::EPSILON * row.point.t.abs();
            let change = (interval - *self.interval.get_or_insert(interval)).abs();
            self.is_uneven |= change > rounding + UNEVEN * layout.clock.resolution();
        }
        let (t, shown) = (
            Rational::from(&row.time - &self.epoch),
            0.0.like_exact(&(&row.time - &self.zero).into()),
        );
        let miss = match row.is_whole() {
            true => self
                .roughly(row, &t)
                .transpose()
                .or_else(|| self.precisely(row, layout, &t).transpose())
                .transpose()?,
            false => None,
        };
        let verdict = if row.is_whole() {
            miss.and_then(|miss| miss.verdict(self.bounds))
        } else {
            Some(false)
        };
        let lacking = if row.is_whole() {
            f64::NAN
        } else {
            f64::INFINITY
        };
        let deviation = Deviation {
            line: row.line,
            t: shown,
            errors: miss.map_or([lacking; 2], |miss| miss.sizes()),
            local: miss.map_or([f64::NAN; 3], |miss| miss.local()),
        };
        let scores = &mut self.scores;
        scores.counts[verdict.map_or(2, |passed| usize::from(!passed))] += 1;
        if verdict == Some(false) {
            scores.first_failure.get_or_insert(deviation);
            let excuse = miss
                .and_then(|miss| miss.excuse(self.bounds, self.reference.gravity().mu.to_f64()));
            self.shift = self.shift.max(excuse.unwrap_or(f64::INFINITY));
        }
        for (part, largest) in scores.largest.iter_mut().enumerate() {
            if largest.line == 0
                || largest.errors[part].is_nan()
                || deviation.errors[part] > largest.errors[part]
            {
                *largest = deviation;
            }
        }
        for (trend, error) in scores
            .trends
            .iter_mut()
            .zip(deviation.local)
            .filter(|_| miss.is_some())
        {
            trend.add(row.point.t, error);
        }
        self.history.push(deviation);
        Ok(deviation.errors[0])
    }

    pub(super) fn finish(self) -> Scores {
        Scores {
            history: self.history.finish(),
            ..self.scores
        }
    }
}
