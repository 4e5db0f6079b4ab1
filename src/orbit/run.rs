//! One computation of an orbit at one precision, in any model, with mean elements at either end.

use rug::{Float, Rational};

use super::brouwer::Theory;
use super::brouwer::convergence::{Convergence, diverges};
use super::brouwer::mean::{Elements, Torus};
use super::coordinates::{CARTESIAN, Polar};
use super::gravity::Gravity;
use super::inputs::Inputs;
use super::intermediary::Intermediary;
use super::model::Model;
use super::real::Complex;
use super::start::Start;
use super::symbolic::with;
use super::taylor::Flow;
use crate::error::{Error, ErrorKind, Result};
use crate::graph::Id;

/// Bits past those of a state at which the theory is evaluated, since its sums cancel.
const GUARD: u32 = 24;

/// What is to be computed.
pub(super) struct Plan {
    pub(super) start: Start,
    pub(super) model: Model,
    inputs: Inputs,
    /// Whether mean elements are printed.
    pub(super) prints_mean: bool,
    /// Where the theory is used, states are held with the first node on the x axis, so that a symmetric
    /// one has exact zeros. This is then the angle by which to turn them back.
    pub(super) node: Option<Id>,
    /// The first state; or a, e, and the cosines and sines of the mean i, argp and M.
    first: Vec<Id>,
}

enum Path {
    Integrated(Flow),
    Series(Box<Torus<Float>>),
    Closed(Box<Intermediary>),
}

pub(super) struct Run {
    pub(super) gravity: Gravity<Float>,
    theory: Option<Theory<Float>>,
    path: Path,
    /// The first state, and the mean elements if they were given.
    pub(super) first: Vec<Float>,
    given: Option<Torus<Float>>,
}

impl Plan {
    pub(super) fn new(
        mut start: Start,
        inputs: &Inputs,
        model: Model,
        prints_mean: bool,
    ) -> Result<Plan> {
        let uses_theory = prints_mean || start.is_mean || model == Model::Brouwer;
        let s = &mut start.symbolic;
        let first = match start.elements.filter(|_| start.is_mean) {
            Some(elements) => {
                let scope = with(&Vec::new(), super::coordinates::ELEMENTS, elements);
                let waves = [
                    "a",
                    "e",
                    "cos(rad(i))",
                    "sin(rad(i))",
                    "cos(rad(argp))",
                    "sin(rad(argp))",
                    "cos(rad(M))",
                    "sin(rad(M))",
                ];
                s.all(waves, &scope)?.into()
            }
            None if uses_theory => {
                let mut state = start.polar.state;
                state[2] = s.graph.constant(0);
                s.cartesian_of(&Polar {
                    state,
                    ..start.polar
                })?
                .into()
            }
            None => start.cartesian.into(),
        };
        Ok(Plan {
            node: uses_theory.then_some(start.polar.state[2]),
            start,
            model,
            inputs: inputs.clone(),
            prints_mean,
            first,
        })
    }

    /// The run whose states have a relative error of about 2^-`bits`.
    pub(super) fn run(&self, bits: u32) -> Result<Run> {
        let prec = Flow::precision(bits) + GUARD;
        let (gravity, mut first) = (
            self.start.gravity(prec)?,
            self.start.symbolic.floats(&self.first, prec)?,
        );
        let theory = self
            .node
            .map(|_| Theory::new(&gravity, self.inputs.order))
            .transpose()?;
        let mut given = None;
        if let Some(theory) = theory.as_ref().filter(|_| self.start.is_mean) {
            let wave = |k: usize| Complex {
                re: first[k].clone(),
                im: first[k + 1].clone(),
            };
            let torus = theory.torus(Elements {
                a: first[0].clone(),
                e: first[1].clone(),
                tilt: wave(2),
                angles: [Complex::real(Float::with_val(prec, 1)), wave(4), wave(6)],
            });
            let Some(state) = theory.state(&torus, &torus.start) else {
                theory.judged(&torus)?;
                return Err(diverges("they give these mean elements no state"));
            };
            (first, given) = (state.into(), Some(torus));
        }
        let path = match (&theory, self.model) {
            (Some(theory), Model::Brouwer) => {
                match given.clone().or_else(|| theory.through(&first)) {
                    Some(torus) => Path::Series(Box::new(torus)),
                    None => {
                        theory.judged_through(&first)?;
                        return Err(diverges("they give this state no mean elements"));
                    }
                }
            }
            (_, Model::Intermediary) => {
                let state: Vec<Rational> = first.iter().filter_map(Float::to_rational).collect();
                let start = Start::new(&self.inputs.starting_at(&state)?, self.model, false)?;
                Path::Closed(Box::new(Intermediary::new(start, true, CARTESIAN)?))
            }
            _ => Path::Integrated(Flow::new(&first, &gravity, bits)),
        };
        Ok(Run {
            gravity,
            theory,
            path,
            first,
            given,
        })
    }
}

impl Run {
    /// How the series serve this orbit, if they are used. It is an error if they mean nothing.
    pub(super) fn convergence(&self) -> Result<Option<Convergence>> {
        let judged = |theory: &Theory<Float>| match &self.given {
            Some(torus) => theory.judged(torus),
            None => theory.judged_through(&self.first),
        };
        self.theory.as_ref().map(judged).transpose()
    }

    /// The least radius that was met, where that is known.
    pub(super) fn lowest(&self) -> f64 {
        match &self.path {
            Path::Integrated(flow) => flow.lowest,
            Path::Series(_) => f64::INFINITY,
            Path::Closed(closed) => closed.lowest,
        }
    }

    fn time(&self, t: &Rational) -> Float {
        Float::with_val(self.gravity.mu.prec(), t)
    }

    /// The position and velocity at a time, unless this precision does not give them.
    pub(super) fn state(&mut self, t: &Rational) -> Result<Option<Vec<Float>>> {
        crate::parallel::free_caches_at_exit();
        let time = self.time(t);
        Ok(match &mut self.path {
            Path::Integrated(flow) => Some(flow.at(t).map_err(|cause| {
                Error::new(
                    ErrorKind::Domain,
                    format!("{cause} before t = {}", crate::Number(t.clone())),
                )
            })?),
            Path::Series(torus) => {
                let state = |theory: &Theory<Float>| theory.state(torus, &torus.at(&time));
                self.theory.as_ref().and_then(state).map(Vec::from)
            }
            Path::Closed(closed) => closed.floats(t, time.prec()),
        })
    }

    /// The mean elements at a time, with their angles in radians; and the state, if it was needed.
    pub(super) fn mean(&mut self, t: &Rational) -> Result<[Option<Vec<Float>>; 2]> {
        if let Path::Series(torus) = &self.path {
            crate::parallel::free_caches_at_exit();
            return Ok([Some(torus.at(&self.time(t)).numbers().into()), None]);
        }
        if let Some(given) = self.given.as_ref().filter(|_| t.is_zero()) {
            return Ok([Some(given.start.numbers().into()), None]);
        }
        let (state, prec) = (self.state(t)?, self.gravity.mu.prec());
        let mean = state
            .as_ref()
            .zip(self.theory.as_ref())
            .and_then(|(state, theory)| {
                theory.through(
                    &state
                        .iter()
                        .map(|x| Float::with_val(prec, x))
                        .collect::<Vec<_>>(),
                )
            });
        Ok([mean.map(|torus| torus.start.numbers().into()), state])
    }
}
