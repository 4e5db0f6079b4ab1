//! An orbit to score another program against: states with the doubt on them, in place of rounded digits.

use rug::{Float, Rational};

use super::brouwer::convergence::Convergence;
use super::gravity::Gravity;
use super::inputs::{Inputs, below_surface};
use super::model::Model;
use super::pair::Pair;
use super::run::Plan;
use super::start::Start;
use crate::error::Result;

/// A state, and how far its position and its velocity may be from the model's.
pub(crate) struct Estimate<T> {
    pub(crate) state: [T; 6],
    pub(crate) doubt: [f64; 2],
}

pub(crate) struct Reference {
    plan: Plan,
    runs: Pair,
}

/// The distances between the positions, and between the velocities, whose parts differ by `gap`.
pub(crate) fn distances(gap: impl Fn(usize) -> f64) -> [f64; 2] {
    [0, 3].map(|first| gap(first).hypot(gap(first + 1)).hypot(gap(first + 2)))
}

impl Reference {
    /// Each step of the coarser run errs by about 2^-`bits`.
    pub(crate) fn new(inputs: &Inputs, model: Model, bits: u32) -> Result<Reference> {
        let plan = Plan::new(
            Start::new(inputs, model, false)?,
            inputs,
            model,
            false,
            false,
        );
        Ok(Reference {
            runs: Pair::new(&plan, bits)?,
            plan,
        })
    }

    /// How the series serve this orbit, if they are used. It is an error if they mean nothing.
    pub(crate) fn convergence(&self) -> Result<Option<Convergence>> {
        self.runs.coarse.convergence()
    }

    pub(crate) fn gravity(&self) -> &Gravity<Float> {
        &self.runs.fine.gravity
    }

    /// The osculating state at t = 0.
    pub(crate) fn start(&self) -> [f64; 6] {
        std::array::from_fn(|k| self.runs.fine.first[k].to_f64())
    }

    /// Infinite, if the orbit escapes.
    pub(crate) fn period(&self) -> f64 {
        self.plan.start.period
    }

    /// Fails if a time is past the limit of an integration.
    pub(crate) fn reaches(&self, t: f64) -> Result<()> {
        self.plan
            .start
            .horizon(self.plan.model, self.runs.bits)
            .admits(t)
    }

    /// Says so if the path goes below the surface.
    pub(crate) fn warning(&self) -> Option<String> {
        let (lowest, radius) = (self.runs.fine.lowest(), self.gravity().alpha.to_f64());
        let later = || (lowest < radius).then(|| below_surface(lowest, radius));
        self.plan.start.warning.clone().or_else(later)
    }

    /// Starts again at a higher precision, unless that has been done too often.
    pub(crate) fn refine(&mut self) -> Result<bool> {
        self.runs.refine(&self.plan)
    }

    /// The state of the finer run. The doubt is its distance from the coarser.
    pub(crate) fn precise(&mut self, t: &Rational) -> Result<Option<Estimate<Float>>> {
        self.reaches(t.to_f64())?;
        let (coarse, fine) = self.runs.both(|run| run.state(t))?;
        Ok(coarse.zip(fine).map(|(coarse, fine)| {
            let floor = |k: usize| (fine[k].clone().abs() >> self.runs.bits).to_f64();
            Estimate {
                doubt: distances(|k| (fine[k].clone() - &coarse[k]).to_f64().abs() + floor(k)),
                state: std::array::from_fn(|k| fine[k].clone()),
            }
        }))
    }

    /// The state of the finer run in doubles, which is far quicker.
    pub(crate) fn rough(&mut self, t: &Rational) -> Result<Option<[f64; 6]>> {
        self.reaches(t.to_f64())?;
        self.runs.fine.rough(t)
    }
}
