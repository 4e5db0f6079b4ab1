//! Deprit's radial intermediary in closed form, as formulas of the time, with certified digits.

use rug::{Float, Rational};

use super::coordinates::{ELEMENTS, POLAR_NODAL, Polar, Printed};
use super::start::Start;
use super::symbolic::{Scope, Symbolic, floats, with};
use crate::enclose::program::Program;
use crate::error::Result;
use crate::eval::certify::{Failure, Goal};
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

impl Symbolic {
    /// The state plus `sign` times the appendix's corrections, evaluated on the state itself.
    fn corrected(&mut self, polar: &Polar, sign: i32, field: &Scope) -> Result<Polar> {
        let scope = with(
            &with(field, POLAR_NODAL, polar.state),
            ["sign"],
            [self.graph.constant(sign)],
        );
        // On the equator sin i is zero, and with it the correction to Theta.
        let momentum = if polar.equatorial.is_some() {
            "Theta"
        } else {
            "Theta + sign*d_Theta"
        };
        let radial = if polar.equatorial.is_some() {
            "R"
        } else {
            "R + sign*d_R"
        };
        let state = self.all(
            [
                "r + sign*d_r",
                "theta + sign*d_theta",
                "nu + sign*d_nu",
                radial,
                momentum,
                "N",
            ],
            &scope,
        )?;
        Ok(Polar { state, ..*polar })
    }
}

impl Intermediary {
    /// With `corrections`, they are subtracted from the start and added to each state. Without, the
    /// start and the states are the primed ones.
    pub(super) fn new(
        mut start: Start,
        corrections: bool,
        columns: [&str; 6],
    ) -> Result<Intermediary> {
        let unmoved = start.printed(columns)?;
        let Start {
            symbolic: mut s,
            field,
            polar,
            ..
        } = start;
        let kepler = s.is_zero(field[2].1);
        let corrections = corrections && !kepler;
        let primed = if corrections {
            s.corrected(&polar, -1, &field)?
        } else {
            polar
        };
        let scope = with(&field, POLAR_NODAL, primed.state);
        for quantity in [
            "r",
            "Theta",
            "Q",
            if primed.equatorial.is_some() {
                "1"
            } else {
                "s2"
            },
        ] {
            s.demand(quantity, &scope, TOO_STRONG)?;
        }
        s.demand(
            "-K",
            &scope,
            "the start is unbound in the intermediary: its energy is not negative",
        )?;
        let scope = s.conic("Q", "0", &scope)?;
        let mut lowest = f64::INFINITY;
        for perigee in ["subs(d_r, theta, 0)", "subs(d_r, theta, pi/2)"] {
            lowest = lowest.min(s.approximate(
                &format!(
                    "Q^2/mu/(1 + e) + {}",
                    if corrections { perigee } else { "0" }
                ),
                &scope,
            )?);
        }
        let t = s.graph.symbol("t");
        let [anomaly, advance, v_0] = s.all(["M_E + n*t", "deg(n*t)", "v"], &scope)?;
        let scope = with(&scope, ["E"], [s.kepler(anomaly, &scope)?]);
        let scope = with(&scope, ["v"], [s.of("v_E", &scope)?]);
        let [r, radial] = s.all(["r_v", "R_v"], &scope)?;
        let turned = with(
            &scope,
            ["v_0", "theta_0", "nu_0"],
            [v_0, primed.state[1], primed.state[2]],
        );
        let turned = with(&turned, ["v"], [s.of("v - v_0", &turned)?]);
        let [theta, nu] = s.all(["theta_v", "nu_v"], &turned)?;
        let later = Polar {
            state: [r, theta, nu, radial, primed.state[4], primed.state[5]],
            ..primed
        };
        let mut printed = |state: &Polar| {
            let state = if corrections {
                s.corrected(state, 1, &field)?
            } else {
                *state
            };
            s.printed(&state, &field, columns)
        };
        let (mut moving, first) = (
            printed(&later)?,
            if corrections {
                printed(&primed)?
            } else {
                unmoved
            },
        );
        if kepler && columns == ELEMENTS {
            // Five elements stand still, which no enclosure could show of one that is zero.
            moving = unmoved;
            moving[5] = s.graph.add(unmoved[5], advance);
        }
        Ok(Intermediary {
            program: Program::compile(&s.graph, &moving, &[t]),
            symbolic: s,
            t,
            moving,
            first,
            lowest,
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
            match quick.map_or_else(|| self.carefully(k, t, &goals[k]), Ok) {
                Ok(rounded) => Cell::Rounded(rounded),
                Err(Failure::Outside(_)) => Cell::Outside,
                Err(_) => Cell::Undecided,
            }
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

    fn carefully(
        &self,
        k: usize,
        t: &Rational,
        goal: &Printed,
    ) -> Result<crate::number::rounding::Rounded, Failure> {
        let mut s = self.symbolic.clone();
        let time = s.graph.constant(t);
        let id = if t.is_zero() {
            Ok(self.first[k])
        } else {
            s.graph.substitute(self.moving[k], &[(self.t, time)])
        };
        s.certify(id.map_err(|_| Failure::OutOfWork)?, goal)
    }
}
