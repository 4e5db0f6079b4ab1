//! Deprit's radial intermediary in closed form, as formulas of the time, with certified digits.

use rug::{Float, Rational};

use super::coordinates::{Polar, eccentric_anomaly};
use super::lara::{Lara, mean_anomaly, true_anomaly};
use super::model::Coordinates;
use super::printed::Printed;
use super::start::Start;
use super::state::{Elements, Field, PolarNodal};
use super::symbolic::{Symbolic, floats};
use super::term::Term;
use crate::enclose::program::Program;
use crate::error::Result;
use crate::eval::certify::Goal;
use crate::eval::fast::cell::Cell;
use crate::graph::Id;
use crate::limits::Budget;
use crate::number::interval::Interval;

/// Enough for a double, after what the enclosures lose.
const ROUGH_BITS: u32 = 80;
const TOO_STRONG: &str =
    "the start is degenerate for the intermediary: J2 is too large for this orbit";

pub(super) struct Intermediary {
    symbolic: Symbolic,
    t: Id,
    /// The columns at any time, and at t = 0.
    moving: [Id; 6],
    first: [Id; 6],
    program: Program,
    /// The least radius, whatever the argument of perigee.
    pub(super) lowest: f64,
}

/// The state plus `sign` times the appendix's corrections, evaluated on the state itself.
fn corrected<'a>(polar: Polar<Term<'a>>, sign: i32, field: Field<Term<'a>>) -> Polar<Term<'a>> {
    let (old, change) = (
        polar.state,
        Lara {
            field,
            state: polar.state,
        }
        .corrections(),
    );
    let mut state = PolarNodal {
        r: old.r + sign * change.r,
        theta: old.theta + sign * change.theta,
        nu: old.nu + sign * change.nu,
        ..old
    };
    // On the equator sin i is zero, and with it these two.
    if polar.equatorial.is_none() {
        state.radial_velocity = old.radial_velocity + sign * change.radial_velocity;
        state.momentum = old.momentum + sign * change.momentum;
    }
    Polar { state, ..polar }
}

impl Intermediary {
    /// With `corrections`, they are subtracted from the start and added to each state. Without, the
    /// start and the states are the primed ones.
    pub(super) fn new(
        start: Start,
        corrections: bool,
        coordinates: Coordinates,
    ) -> Result<Intermediary> {
        let (s, field, unmoved) = (&start.symbolic, start.field(), start.columns(coordinates));
        let corrections = corrections && !field.j2.is_zero();
        let shifted = |polar, sign| {
            if corrections {
                corrected(polar, sign, field)
            } else {
                polar
            }
        };
        let primed = shifted(start.polar(), -1);
        let lara = Lara {
            field,
            state: primed.state,
        };
        let inclined = primed.equatorial.is_none().then(|| primed.state.sin2_i());
        for quantity in [primed.state.r, primed.state.momentum, lara.q()]
            .into_iter()
            .chain(inclined)
        {
            quantity.require_positive(TOO_STRONG)?;
        }
        (-lara.energy(lara.q())).require_positive(
            "the start is unbound in the intermediary: its energy is not negative",
        )?;
        let (phase, zero) = (primed.phase(field.mu, lara.q()), s.number(0));
        let (e, [eccentric, v]) = (phase.e, phase.anomalies(zero));
        let at_perigee = |theta| {
            let lift = Lara {
                field,
                state: PolarNodal {
                    theta,
                    ..primed.state
                },
            }
            .corrections()
            .r;
            (lara.q().powi(2) / field.mu / (1 + e) + i32::from(corrections) * lift).approximate()
        };
        let lowest = [zero, s.pi() / 2]
            .map(at_perigee)
            .into_iter()
            .fold(f64::INFINITY, f64::min);
        let t = s.unknown();
        let advance = lara.mean_motion(e) * t;
        let later = eccentric_anomaly(e, mean_anomaly(e, eccentric) + advance)?;
        let later = Polar {
            state: lara.advanced(e, v, true_anomaly(e, later)),
            ..primed
        };
        let columns = |polar| shifted(polar, 1).columns(coordinates, field.mu, false);
        let moving = if field.j2.is_zero() && coordinates.are_elements() {
            // Five elements stand still, which no enclosure could show of one that is zero.
            let first = Elements::from(unmoved);
            Elements {
                mean_anomaly: first.mean_anomaly + advance.to_degrees(),
                ..first
            }
            .into_array()
        } else {
            columns(later)
        };
        let first = if corrections {
            columns(primed)
        } else {
            unmoved
        };
        let [moving, first] = [moving, first].map(|terms| terms.map(|term| term.id));
        Ok(Intermediary {
            program: s.compile(&moving, &[t.id]),
            t: t.id,
            moving,
            first,
            lowest,
            symbolic: start.symbolic,
        })
    }

    pub(super) fn at(&self, t: &Rational, goals: &[Printed; 6]) -> [Cell; 6] {
        let prec = goals[0].bits() + 40;
        let run = self
            .program
            .run(&[Interval::of(t, prec)], &[], prec, &Budget::new(u64::MAX))
            .ok()
            .filter(|_| !t.is_zero());
        std::array::from_fn(|k| {
            let quick = run
                .as_ref()
                .and_then(|run| goals[k].enclosed(&run.image(self.program.outputs[k]).total()?));
            quick.map_or_else(|| self.carefully(k, t, &goals[k]), Cell::Rounded)
        })
    }

    /// The columns at a time, to `prec` bits.
    pub(super) fn floats(&self, t: &Rational, prec: u32) -> Option<Vec<Float>> {
        floats(&self.program, &[t], prec)
    }

    /// The columns at a time, to the precision of doubles beside the largest of them.
    pub(super) fn rough(&self, t: &Rational) -> Option<[f64; 6]> {
        let prec = ROUGH_BITS + t.to_f64().abs().max(1.0).log2().min(1e4) as u32;
        let run = self
            .program
            .run(&[Interval::of(t, prec)], &[], prec, &Budget::new(u64::MAX))
            .ok()?;
        let values = self
            .program
            .outputs
            .iter()
            .map(|&slot| run.image(slot).total());
        let values: Vec<[f64; 2]> = values
            .map(|x| x.map(|x| [x.lo.to_f64(), x.hi.to_f64()]))
            .collect::<Option<_>>()?;
        let is_narrow = |vector: &[[f64; 2]]| {
            let size = vector.iter().map(|x| x[0].abs()).fold(0.0, f64::max);
            vector
                .iter()
                .all(|x| x[1] - x[0] <= 2.0 * f64::EPSILON * size)
        };
        values
            .chunks(3)
            .all(is_narrow)
            .then(|| std::array::from_fn(|k| values[k][0]))
    }

    fn carefully(&self, k: usize, t: &Rational, goal: &Printed) -> Cell {
        if t.is_zero() {
            return goal.cell(self.symbolic.term(self.first[k]));
        }
        // A copy, so that the graph does not grow with the rows.
        let s = self.symbolic.clone();
        let time = s.number(t).id;
        let id = s.graph().substitute(self.moving[k], &[(self.t, time)]);
        id.map_or(Cell::Undecided, |id| goal.cell(s.term(id)))
    }
}
