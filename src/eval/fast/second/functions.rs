//! The elementary functions of balls. Each method adds 1 to the relative error, before its result is rounded.

use super::ball::Ball;
use super::forward::Forward;
use super::inverse::Inverses;
use super::tables::Tables;
use crate::eval::fast::double::two_to;

/// One thread's working numbers.
#[derive(Default)]
pub(super) struct Functions {
    pub(super) forward: Forward,
    inverses: Inverses,
}

impl Functions {
    /// The absolute error of the exponent is the relative error of the result.
    pub(super) fn exp(&mut self, tables: &Tables, a: &Ball, z: &mut Ball) -> Option<()> {
        self.forward.exp(tables, &a.mid, &mut z.mid);
        z.finish(|_| a.spread() + 1.0)
    }

    /// Those of the sine and the cosine that are `wanted`. The slope is at most 1.
    pub(super) fn sin_cos(
        &mut self,
        tables: &Tables,
        a: &Ball,
        mut wanted: [Option<&mut Ball>; 2],
    ) -> Option<()> {
        (a.spread() < two_to(100)).then_some(())?;
        let mids = wanted.each_mut().map(|z| z.as_mut().map(|z| &mut z.mid));
        self.forward.sin_cos(tables, &a.mid, mids);
        for z in wanted.into_iter().flatten() {
            z.within(a.spread(), 1.0)?;
            z.error += 1.0;
        }
        Some(())
    }

    /// For a positive argument, whose relative error is the absolute error of the result.
    pub(super) fn log(&mut self, tables: &Tables, a: &Ball, z: &mut Ball) -> Option<()> {
        self.inverses.log(tables, &a.firm()?.mid, &mut z.mid);
        z.within(a.error, 1.0)?;
        z.error += 1.0;
        Some(())
    }

    /// An angle t moves by |sin t cos t| <= |t| times the relative error of y/x.
    pub(super) fn atan2(
        &mut self,
        tables: &Tables,
        y: &Ball,
        x: &Ball,
        z: &mut Ball,
    ) -> Option<()> {
        self.inverses
            .atan2(tables, &y.firm()?.mid, &x.firm()?.mid, &mut z.mid);
        z.finish(|_| y.error + x.error + 1.0)
    }
}
