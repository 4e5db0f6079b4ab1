//! Orbits whose digits are estimated: they are those on which two runs agree, the second at a higher
//! precision and, if it integrates, a higher order.

use std::sync::OnceLock;

use rug::{Float, Rational};

use super::brouwer::convergence::Convergence;
use super::gravity::Gravity;
use super::model::Coordinates;
use super::pair::Pair;
use super::printed::Printed;
use super::real::{cross, dot};
use super::run::{Plan, Run};
use super::start::Start;
use super::state::{Cartesian, Elements, PolarNodal};
use super::taylor::Flow;
use super::term::Term;
use crate::enclose::program::Program;
use crate::error::Result;
use crate::eval::certify::Goal;
use crate::eval::fast::cell::Cell;
use crate::limits::Budget;
use crate::number::interval::Interval;
use crate::number::rounding::Rounding;

/// What decides the formulas of the columns.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Kind {
    /// For a state on the equator, cos i.
    equator: Option<i32>,
    /// Whether the osculating elements of a hyperbola are wanted.
    is_hyperbolic: bool,
}

pub(super) struct Estimated {
    plan: Plan,
    coordinates: Coordinates,
    rounding: Rounding,
    /// The columns at t = 0, if the start gives them exactly. Each is rounded when it is first wanted.
    first: Option<[OnceLock<Cell>; 6]>,
    /// Which columns keep their first value in the true motion. No estimate could show that one is zero.
    constant: [bool; 6],
    /// The columns as functions of what a run gives, for each kind of state that has been met.
    programs: Vec<(Kind, Program)>,
    runs: Pair,
    pub(super) convergence: Option<Convergence>,
    pub(super) drift: [f64; 2],
}

/// The energy and N of a state, each with the size that its drift is measured by.
fn integrals(state: &[Float], gravity: &Gravity<Float>) -> [(Float, f64); 2] {
    let state: Vec<Float> = state
        .iter()
        .map(|x| Float::with_val(gravity.mu.prec(), x))
        .collect();
    let (position, velocity) = state.split_at(3);
    let (energy, momentum) = (gravity.energy(&state), cross(position, velocity));
    // An energy of nearly zero is no measure for an orbit that escapes.
    let size = if energy < 0 {
        -energy.to_f64()
    } else {
        dot(velocity, velocity).to_f64() / 2.0
    };
    [
        (energy, size),
        (
            momentum[2].clone(),
            dot(&momentum, &momentum).sqrt().to_f64(),
        ),
    ]
}

/// The columns of a kind of state, as functions of what a run gives.
fn columns_of<'a>(
    plan: &'a Plan,
    coordinates: Coordinates,
    kind: Kind,
    given: [Term<'a>; 6],
) -> [Term<'a>; 6] {
    let (start, s) = (&plan.start, &plan.start.symbolic);
    let node = plan.node.map_or_else(|| s.number(0), |node| s.term(node));
    if plan.prints_mean {
        let mut mean = Elements::from(given);
        mean.raan = mean.raan + node;
        return Elements {
            a: mean.a,
            e: mean.e,
            ..mean.map(Term::to_degrees)
        }
        .into_array();
    }
    if coordinates == Coordinates::Cartesian {
        return Cartesian::from(given).turned(node).into_array();
    }
    let mut polar = Cartesian::from(given).polar(kind.equator.map(|cosine| s.number(cosine)));
    polar.state.nu = polar.state.nu + node;
    let columns = polar.columns(coordinates, start.field().mu, kind.is_hyperbolic);
    if coordinates.are_elements()
        && start.is_keplers()
        && Elements::from(start.columns(coordinates)).e.is_zero()
    {
        // A circle has its perigee at the node, so its anomaly is the argument of latitude.
        return Elements {
            mean_anomaly: polar.in_degrees().theta,
            ..columns.into()
        }
        .into_array();
    }
    columns
}

/// Which columns are constant in the true motion.
fn constants(start: &Start, coordinates: Coordinates) -> [bool; 6] {
    let (kepler, none) = (start.is_keplers(), [false; 6]);
    let plane =
        kepler || start.polar().state.polar_momentum.is_zero() || start.keeps_to_the_equator();
    match coordinates {
        Coordinates::Cartesian => none,
        Coordinates::PolarNodal => PolarNodal {
            nu: plane,
            momentum: kepler,
            polar_momentum: true,
            ..none.into()
        }
        .into_array(),
        Coordinates::Elements | Coordinates::Mean => Elements {
            i: plane,
            raan: plane,
            mean_anomaly: false,
            ..[kepler; 6].into()
        }
        .into_array(),
    }
}

impl Estimated {
    /// `span` is the largest |t| that will be asked for, if it is known.
    pub(super) fn new(
        plan: Plan,
        coordinates: Coordinates,
        rounding: Rounding,
        span: f64,
    ) -> Result<Estimated> {
        let [goal, ..] = Printed::all(coordinates, rounding, false);
        // The error along the track grows with the square of the time.
        let bits = goal.bits() + 8 + 2 * (span / plan.start.period + 2.0).log2().min(1100.0) as u32;
        let runs = Pair::new(&plan, bits)?;
        let mut estimated = Estimated {
            coordinates,
            rounding,
            first: (!plan.uses_theory).then(Default::default),
            constant: constants(&plan.start, coordinates),
            programs: Vec::new(),
            convergence: runs.coarse.convergence()?,
            runs,
            plan,
            drift: [0.0; 2],
        };
        estimated.allow_for_a_parabola();
        Ok(estimated)
    }

    /// A start on a parabola has no a, and no mean anomaly either; in Kepler's field it never gets one.
    fn allow_for_a_parabola(&mut self) {
        let column = Elements::from([0, 1, 2, 3, 4, 5]);
        if self.coordinates.are_elements()
            && self.initial(column.a) == Some(Cell::Outside)
            && let Some(first) = &mut self.first
        {
            first[column.mean_anomaly] = Cell::Outside.into();
            self.constant[column.mean_anomaly] = self.constant[column.a];
        }
    }

    pub(super) fn lowest(&self) -> f64 {
        self.runs.fine.lowest()
    }

    /// Column `k` at t = 0, if the start gives it exactly.
    fn initial(&self, k: usize) -> Option<Cell> {
        let (start, coordinates) = (&self.plan.start, self.coordinates);
        let goals = Printed::all(coordinates, self.rounding, start.is_hyperbolic);
        let cell =
            self.first.as_ref()?[k].get_or_init(|| goals[k].cell(start.columns(coordinates)[k]));
        Some(cell.clone())
    }

    fn kind(&self, state: &[Float]) -> Kind {
        let is_derived = !self.plan.prints_mean && self.coordinates != Coordinates::Cartesian;
        let kepler = Gravity {
            zonals: Vec::new(),
            ..self.runs.fine.gravity.clone()
        };
        let is_flat = is_derived && state[2].is_zero() && state[5].is_zero();
        Kind {
            equator: is_flat.then(|| {
                if cross(state, &state[3..])[2] > 0 {
                    1
                } else {
                    -1
                }
            }),
            is_hyperbolic: is_derived
                && self.coordinates.are_elements()
                && kepler.energy(state) > 0,
        }
    }

    /// The columns, as far as both runs agree on them.
    fn agreed(&mut self, coarse: &[Float], fine: &[Float]) -> Result<[Cell; 6]> {
        let prec = Flow::precision(self.runs.fine_bits()) + 32;
        let around = |(coarse, fine): (&Float, &Float)| {
            let gap = Interval::within(Float::with_val(53, coarse - fine).abs());
            Interval::point(fine).add(&gap, prec)
        };
        let state: Vec<Interval> = coarse.iter().zip(fine).map(around).collect();
        let kind = self.kind(fine);
        if self.programs.iter().all(|known| known.0 != kind) {
            let s = &self.plan.start.symbolic;
            let given = [(); 6].map(|()| s.unknown());
            let columns = columns_of(&self.plan, self.coordinates, kind, given);
            let [outputs, inputs] = [columns, given].map(|terms| terms.map(|term| term.id));
            self.programs.push((kind, s.compile(&outputs, &inputs)));
        }
        let program = &self.programs[self
            .programs
            .iter()
            .take_while(|known| known.0 != kind)
            .count()]
        .1;
        let estimate = program.run(&state, &[], prec, &Budget::new(u64::MAX))?;
        let goals = Printed::all(self.coordinates, self.rounding, kind.is_hyperbolic);
        let cell = |k: usize| goals[k].enclosed(&estimate.image(program.outputs[k]).values()?);
        Ok(std::array::from_fn(|k| {
            let kept = self.constant[k].then(|| self.initial(k)).flatten();
            kept.unwrap_or_else(|| cell(k).map_or(Cell::Undecided, Cell::Rounded))
        }))
    }

    pub(super) fn at(&mut self, t: &Rational) -> Result<[Cell; 6]> {
        if t.is_zero() && self.first.is_some() {
            return Ok(std::array::from_fn(|k| {
                self.initial(k).unwrap_or(Cell::Undecided)
            }));
        }
        let prints_mean = self.plan.prints_mean;
        let advance = |run: &mut Run| match prints_mean {
            true => run.mean(t),
            false => run.state(t).map(|state| [state.clone(), state]),
        };
        let ([coarse, _], [fine, state]) = self.runs.both(advance)?;
        let cells = match coarse.zip(fine) {
            Some((coarse, fine)) => self.agreed(&coarse, &fine)?,
            None => std::array::from_fn(|_| Cell::Undecided),
        };
        if cells.contains(&Cell::Undecided) && self.runs.refine(&self.plan)? {
            return self.at(t);
        }
        if let Some(state) = state.filter(|_| self.plan.model.is_integrated()) {
            let [first, now] = [&self.runs.fine.first, &state]
                .map(|state| integrals(state, &self.runs.fine.gravity));
            for (drift, ((first, size), (now, _))) in
                self.drift.iter_mut().zip(first.into_iter().zip(now))
            {
                *drift = drift.max((now - first).to_f64().abs() / size);
            }
        }
        Ok(cells)
    }
}
