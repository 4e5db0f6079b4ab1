//! One computation of an orbit at one precision, in any model, with mean elements at either end.

use rug::{Float, Rational};

use super::brouwer::Theory;
use super::brouwer::convergence::{Convergence, diverges};
use super::brouwer::mean::{Conic, Torus};
use super::gravity::Gravity;
use super::inputs::Inputs;
use super::intermediary::Intermediary;
use super::model::{Coordinates, Model};
use super::real::Complex;
use super::start::Start;
use super::state::Elements;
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
    pub(super) uses_theory: bool,
    /// The angle by which states are to be turned back, if they are held with the first node on the x axis.
    pub(super) node: Option<Id>,
}

enum Path {
    Integrated(Box<Flow>),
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
    /// The series in doubles, once they are asked for.
    doubles: Option<(Theory<f64>, Torus<f64>)>,
    /// The least radius of a state that was given out.
    nearest: f64,
}

impl Plan {
    /// States that come from the theory `may_turn` to put the first node on the x axis. A symmetric state
    /// then has exact zeros.
    pub(super) fn new(
        start: Start,
        inputs: &Inputs,
        model: Model,
        prints_mean: bool,
        may_turn: bool,
    ) -> Plan {
        let uses_theory = prints_mean || start.is_mean || model == Model::Brouwer;
        Plan {
            uses_theory,
            node: (uses_theory && may_turn).then_some(start.polar.state.nu),
            start,
            model,
            inputs: inputs.clone(),
            prints_mean,
        }
    }

    /// The first state, as it is held.
    fn first_state(&self, prec: u32) -> Result<Vec<Float>> {
        let (s, mut polar) = (&self.start.symbolic, self.start.polar());
        polar.state.nu = s.number(0);
        let state = match self.node {
            Some(_) => polar.cartesian().map(|term| term.id),
            None => self.start.cartesian,
        };
        s.floats(&state.into_array(), prec)
    }

    /// The same for a start in `mean` elements.
    fn first_conic(&self, mean: Elements<Id>, prec: u32) -> Result<Conic<Float>> {
        let s = &self.start.symbolic;
        let raan = self.node.map_or(mean.raan, |_| s.number(0).id);
        let wave = |degrees: Id| -> Result<Complex<Float>> {
            let angle = s.term(degrees).to_radians();
            Ok(Complex {
                re: s.float(angle.cos().id, prec)?,
                im: s.float(angle.sin().id, prec)?,
            })
        };
        Ok(Conic {
            a: s.float(mean.a, prec)?,
            e: s.float(mean.e, prec)?,
            tilt: wave(mean.i)?,
            angles: [wave(raan)?, wave(mean.argp)?, wave(mean.mean_anomaly)?],
        })
    }

    /// The run whose states have a relative error of about 2^-`bits`.
    pub(super) fn run(&self, bits: u32) -> Result<Run> {
        let prec = Flow::precision(bits) + GUARD;
        let gravity = self.start.gravity(prec)?;
        let theory = self
            .uses_theory
            .then(|| Theory::new(&gravity, self.inputs.order))
            .transpose()?;
        let (first, given) = match (&theory, self.start.elements) {
            (Some(theory), Some(mean)) if self.start.is_mean => {
                let torus = theory.torus(self.first_conic(mean, prec)?);
                let Some(state) = theory.state(&torus, &torus.start) else {
                    theory.judged(&torus)?;
                    return Err(diverges("they give these mean elements no state"));
                };
                (state.into(), Some(torus))
            }
            _ => (self.first_state(prec)?, None),
        };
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
            (None, Model::Intermediary | Model::Primed) => {
                let corrections = self.model == Model::Intermediary;
                Path::Closed(Box::new(Intermediary::new(
                    self.start.clone(),
                    corrections,
                    Coordinates::Cartesian,
                )?))
            }
            (_, Model::Intermediary) => {
                let state: Vec<Rational> = first.iter().filter_map(Float::to_rational).collect();
                let start = Start::new(&self.inputs.starting_at(&state)?, self.model, false)?;
                Path::Closed(Box::new(Intermediary::new(
                    start,
                    true,
                    Coordinates::Cartesian,
                )?))
            }
            _ => Path::Integrated(Box::new(Flow::new(&first, &gravity, bits))),
        };
        Ok(Run {
            gravity,
            theory,
            path,
            first,
            given,
            doubles: None,
            nearest: f64::INFINITY,
        })
    }
}

fn stopped(cause: &str, t: &Rational) -> Error {
    Error::new(
        ErrorKind::Domain,
        format!("{cause} before t = {}", crate::Number(t.clone())),
    )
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
        self.nearest.min(match &self.path {
            Path::Integrated(flow) => flow.lowest,
            Path::Series(_) => f64::INFINITY,
            Path::Closed(closed) => closed.lowest,
        })
    }

    fn time(&self, t: &Rational) -> Float {
        Float::with_val(self.gravity.mu.prec(), t)
    }

    /// The position and velocity at a time, unless this precision does not give them.
    pub(super) fn state(&mut self, t: &Rational) -> Result<Option<Vec<Float>>> {
        crate::parallel::free_caches_at_exit();
        let time = self.time(t);
        let state = match &mut self.path {
            Path::Integrated(flow) => Some(flow.at(t).map_err(|cause| stopped(cause, t))?),
            Path::Series(torus) => {
                let state = |theory: &Theory<Float>| theory.state(torus, &torus.at(&time));
                self.theory.as_ref().and_then(state).map(Vec::from)
            }
            Path::Closed(closed) => closed.floats(t, time.prec()),
        };
        let radius =
            |state: &Vec<Float>| state[..3].iter().map(Float::to_f64).fold(0.0, f64::hypot);
        self.nearest = state.iter().map(radius).fold(self.nearest, f64::min);
        Ok(state)
    }

    /// The same in doubles, which is quicker.
    pub(super) fn rough(&mut self, t: &Rational) -> Result<Option<[f64; 6]>> {
        crate::interrupt::checkpoint();
        let prec = self.gravity.mu.prec();
        Ok(match (&mut self.path, &self.theory) {
            (Path::Integrated(flow), _) => Some(flow.rough(t).map_err(|cause| stopped(cause, t))?),
            (Path::Series(torus), Some(theory)) => {
                let mean = torus.rough(&Float::with_val(prec, t));
                let (theory, torus) = match &mut self.doubles {
                    Some(doubles) => doubles,
                    none => {
                        let theory = Theory::new(&self.gravity.doubles(), theory.order)?;
                        let torus = theory.torus(mean.clone());
                        none.insert((theory, torus))
                    }
                };
                theory.state(torus, &mean)
            }
            (Path::Closed(closed), _) => closed.rough(t).or_else(|| {
                closed
                    .floats(t, prec)
                    .map(|state| std::array::from_fn(|k| state[k].to_f64()))
            }),
            (Path::Series(_), None) => None,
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
