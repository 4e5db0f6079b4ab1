//! The axis of a chart: its range, its ticks and their labels.

use rug::Float;

/// log10, the same on every machine.
pub(super) fn log10(x: f64) -> f64 {
    Float::with_val(53, x).log10().to_f64()
}

/// A range. For a logarithmic axis it is that of the logarithms.
pub(super) struct Scale {
    pub(super) lo: f64,
    pub(super) hi: f64,
    logarithmic: bool,
}

impl Scale {
    /// Spans finite `values`, with a `margin` on each side as a share of the span.
    pub(super) fn spanning(
        values: impl Iterator<Item = f64>,
        logarithmic: bool,
        margin: f64,
    ) -> Scale {
        let (lo, hi) = values.fold((f64::MAX, f64::MIN), |(lo, hi), x| (lo.min(x), hi.max(x)));
        let (lo, hi) = if lo > hi { (0.0, 1.0) } else { (lo, hi) };
        let size = lo.abs().max(hi.abs());
        let pad = if hi - lo > size * 1e-14 {
            (hi - lo) * margin
        } else if size > 0.0 {
            size / 10.0
        } else {
            1.0
        };
        Scale {
            lo: lo - pad,
            hi: hi + pad,
            logarithmic,
        }
    }

    /// Where `x` lies, from 0 to 1.
    pub(super) fn share(&self, x: f64) -> f64 {
        ((x - self.lo) / (self.hi - self.lo)).clamp(-1e4, 1e4)
    }

    /// At most about `most` round values, with their labels.
    pub(super) fn ticks(&self, most: u32) -> Vec<(f64, String)> {
        if self.logarithmic && self.hi - self.lo < 2.0 {
            let power = |x: f64| Float::with_val(53, x).exp10().to_f64();
            let plain = Scale {
                lo: power(self.lo),
                hi: power(self.hi),
                logarithmic: false,
            }
            .ticks(most / 2 + 1);
            return plain
                .into_iter()
                .filter(|tick| tick.0 > 0.0)
                .map(|(x, label)| (log10(x), label))
                .collect();
        }
        let rough =
            ((self.hi - self.lo) / f64::from(most)).max(if self.logarithmic { 1.0 } else { 0.0 });
        let exponent = log10(rough).floor() as i32;
        let value = |digits: i64| {
            format!("{digits}e{exponent}")
                .parse::<f64>()
                .unwrap_or(f64::NAN)
        };
        let step = [1, 2, 5, 10]
            .into_iter()
            .find(|&step| value(step) >= rough)
            .unwrap_or(10);
        let first = (self.lo / value(step) - 1e-9).ceil() as i64;
        let values =
            (0..2 * i64::from(most)).map(|k| value(first.saturating_add(k).saturating_mul(step)));
        let label = |x: f64| match x.abs() {
            _ if self.logarithmic && x != 0.0 => format!("1e{x}"),
            _ if self.logarithmic => "1".to_owned(),
            0.0 | 1e-4..1e6 => format!("{x}").replace('-', "−"),
            _ => format!("{x:e}").replace('-', "−"),
        };
        values
            .take_while(|&x| self.share(x) <= 1.0 + 1e-9)
            .map(|x| (x, label(x)))
            .collect()
    }
}
