//! Two runs of one plan, the second the finer. How far they agree is the estimate of their error.

use super::run::{Plan, Run};
use crate::error::Result;

/// Bits by which the second run is finer than the first.
const FINER: u32 = 24;
/// How often both runs are started again, and by how many bits the precision then rises.
const RESTARTS: u32 = 2;
const RISE: u32 = 40;

pub(super) struct Pair {
    pub(super) coarse: Run,
    pub(super) fine: Run,
    /// Those of the coarse run.
    pub(super) bits: u32,
    restarts: u32,
}

impl Pair {
    pub(super) fn new(plan: &Plan, bits: u32) -> Result<Pair> {
        Ok(Pair {
            coarse: plan.run(bits)?,
            fine: plan.run(bits + FINER)?,
            bits,
            restarts: 0,
        })
    }

    pub(super) fn fine_bits(&self) -> u32 {
        self.bits + FINER
    }

    /// Starts both again at a higher precision, unless that has been done too often.
    pub(super) fn refine(&mut self, plan: &Plan) -> Result<bool> {
        if self.restarts == RESTARTS {
            return Ok(false);
        }
        *self = Pair {
            restarts: self.restarts + 1,
            ..Pair::new(plan, self.bits + RISE)?
        };
        Ok(true)
    }

    /// What the coarse and the fine run give, side by side.
    pub(super) fn both<T: Send>(
        &mut self,
        ask: impl Fn(&mut Run) -> Result<T> + Sync,
    ) -> Result<(T, T)> {
        let (coarse, fine) = rayon::join(|| ask(&mut self.coarse), || ask(&mut self.fine));
        Ok((coarse?, fine?))
    }
}
