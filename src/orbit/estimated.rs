//! Orbits whose digits are estimated: they are those on which two runs agree, the second at a higher
//! precision and, if it integrates, a higher order.

use rug::{Float, Rational};

use super::brouwer::convergence::Convergence;
use super::coordinates::{CARTESIAN, ELEMENTS, Printed};
use super::gravity::Gravity;
use super::pair::Pair;
use super::real::{cross, dot};
use super::run::{Plan, Run};
use super::symbolic::with;
use super::taylor::Flow;
use crate::enclose::program::Program;
use crate::error::Result;
use crate::eval::certify::{Failure, Goal};
use crate::eval::fast::cell::Cell;
use crate::graph::Id;
use crate::limits::Budget;
use crate::number::interval::Interval;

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
    /// The columns at t = 0, if the start gives them exactly.
    first: Option<[Id; 6]>,
    /// Which columns keep their first value in the true motion. No estimate could show that one is zero.
    constant: [bool; 6],
    columns: [&'static str; 6],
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

/// The columns of a kind of state, as functions of these symbols.
fn columns_of(
    plan: &mut Plan,
    columns: [&str; 6],
    kind: Kind,
    symbols: [Id; 6],
) -> Result<[Id; 6]> {
    let equatorial = kind
        .equator
        .map(|cosine| plan.start.symbolic.graph.constant(cosine));
    let kepler = plan.start.is_keplers();
    let circle = kepler && columns == ELEMENTS && {
        let e = plan.start.printed(columns)?[1];
        plan.start.symbolic.is_zero(e)
    };
    let (s, field) = (&mut plan.start.symbolic, &plan.start.field);
    let node = plan.node.unwrap_or_else(|| s.graph.constant(0));
    if plan.prints_mean || columns == CARTESIAN {
        let texts = match plan.prints_mean {
            true => ["x", "y", "deg(z)", "deg(vx + node)", "deg(vy)", "deg(vz)"],
            false => [
                "cos(node)*x - sin(node)*y",
                "sin(node)*x + cos(node)*y",
                "z",
                "cos(node)*vx - sin(node)*vy",
                "sin(node)*vx + cos(node)*vy",
                "vz",
            ],
        };
        return s.all(texts, &with(&vec![("node", node)], CARTESIAN, symbols));
    }
    let mut polar = s.polar_of_cartesian(symbols, equatorial)?;
    polar.state[2] = s.graph.add(polar.state[2], node);
    let mut printed = s.printed(&polar, field, columns)?;
    if circle {
        // A circle has its perigee at the node, so its anomaly is the argument of latitude.
        printed[5] = s.printed_polar(&polar)?[1];
    }
    if kind.is_hyperbolic {
        printed[5] = s.hyperbolic_anomaly(&polar, field)?;
    }
    Ok(printed)
}

impl Estimated {
    /// `span` is the largest |t| that will be asked for, if it is known.
    pub(super) fn new(
        mut plan: Plan,
        columns: [&'static str; 6],
        wanted: u32,
        span: f64,
    ) -> Result<Estimated> {
        // The error along the track grows with the square of the time.
        let bits = wanted + 2 * (span / plan.start.period + 2.0).log2().min(1100.0) as u32;
        let start = &mut plan.start;
        let first = (!plan.uses_theory)
            .then(|| start.printed(columns))
            .transpose()?;
        let kepler = start.is_keplers();
        let fixed_plane =
            start.symbolic.is_zero(start.polar.state[5]) || start.lasting_equator().is_some();
        let constant = columns.map(|name| match name {
            "N" => true,
            "nu" | "raan" | "i" => kepler || fixed_plane,
            "a" | "e" | "argp" | "Theta" => kepler,
            _ => false,
        });
        let runs = Pair::new(&plan, bits)?;
        Ok(Estimated {
            columns,
            programs: Vec::new(),
            convergence: runs.coarse.convergence()?,
            runs,
            plan,
            first,
            constant,

            drift: [0.0; 2],
        })
    }

    pub(super) fn lowest(&self) -> f64 {
        self.runs.fine.lowest()
    }

    /// Whether the elements of the start are wanted, and it has no a. It has no mean anomaly either.
    fn is_parabola(&self, goals: &[Printed; 6]) -> bool {
        self.columns == ELEMENTS && self.initial(0, goals) == Some(Cell::Outside)
    }

    /// Column `k` at t = 0, if the start gives it exactly.
    fn initial(&self, k: usize, goals: &[Printed; 6]) -> Option<Cell> {
        if k == 5 && self.is_parabola(goals) {
            return Some(Cell::Outside);
        }
        let angle = goals[k].angle && !(k == 5 && self.plan.start.is_hyperbolic);
        let goal = Printed { angle, ..goals[k] };
        Some(
            match self.plan.start.symbolic.certify(self.first?[k], &goal) {
                Ok(rounded) => Cell::Rounded(rounded),
                Err(Failure::Outside(_)) => Cell::Outside,
                Err(_) => Cell::Undecided,
            },
        )
    }

    fn kind(&self, state: &[Float]) -> Kind {
        let is_derived = !self.plan.prints_mean && self.columns != CARTESIAN;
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
            is_hyperbolic: is_derived && self.columns == ELEMENTS && kepler.energy(state) > 0,
        }
    }

    /// The columns, as far as both runs agree on them.
    fn agreed(
        &mut self,
        coarse: &[Float],
        fine: &[Float],
        goals: &[Printed; 6],
    ) -> Result<[Cell; 6]> {
        let prec = Flow::precision(self.runs.fine_bits()) + 32;
        let around = |(coarse, fine): (&Float, &Float)| {
            let gap = Interval::within(Float::with_val(53, coarse - fine).abs());
            Interval::point(fine).add(&gap, prec)
        };
        let state: Vec<Interval> = coarse.iter().zip(fine).map(around).collect();
        let kind = self.kind(fine);
        if self.programs.iter().all(|known| known.0 != kind) {
            let symbols = CARTESIAN.map(|name| self.plan.start.symbolic.graph.symbol(name));
            let printed = columns_of(&mut self.plan, self.columns, kind, symbols)?;
            self.programs.push((
                kind,
                Program::compile(&self.plan.start.symbolic.graph, &printed, &symbols),
            ));
        }
        let program = &self.programs[self
            .programs
            .iter()
            .take_while(|known| known.0 != kind)
            .count()]
        .1;
        let estimate = program.run(&state, &[], prec, &Budget::new(u64::MAX))?;
        let cell = |k: usize| {
            let angle = goals[k].angle && !(k == 5 && kind.is_hyperbolic);
            Printed { angle, ..goals[k] }.enclosed(&estimate.image(program.outputs[k]).values()?)
        };
        Ok(std::array::from_fn(|k| {
            let is_kept =
                self.constant[k] || (k == 5 && self.constant[0] && self.is_parabola(goals));
            let kept = is_kept.then(|| self.initial(k, goals)).flatten();
            kept.unwrap_or_else(|| cell(k).map_or(Cell::Undecided, Cell::Rounded))
        }))
    }

    pub(super) fn at(&mut self, t: &Rational, goals: &[Printed; 6]) -> Result<[Cell; 6]> {
        if t.is_zero() && self.first.is_some() {
            return Ok(std::array::from_fn(|k| {
                self.initial(k, goals).unwrap_or(Cell::Undecided)
            }));
        }
        let prints_mean = self.plan.prints_mean;
        let advance = |run: &mut Run| match prints_mean {
            true => run.mean(t),
            false => run.state(t).map(|state| [state.clone(), state]),
        };
        let ([coarse, _], [fine, state]) = self.runs.both(advance)?;
        let cells = match coarse.zip(fine) {
            Some((coarse, fine)) => self.agreed(&coarse, &fine, goals)?,
            None => std::array::from_fn(|_| Cell::Undecided),
        };
        if cells.contains(&Cell::Undecided) && self.runs.refine(&self.plan)? {
            return self.at(t, goals);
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
