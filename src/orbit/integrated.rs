//! The full J2 problem. Its digits are estimated: they are those on which two integrations agree,
//! the second at a higher precision and order.

use rug::{Float, Rational};

use super::coordinates::{CARTESIAN, ELEMENTS, Printed};
use super::start::Start;
use super::symbolic::with;
use super::taylor::Flow;
use crate::enclose::program::Program;
use crate::error::{Error, ErrorKind, Result};
use crate::eval::certify::Goal;
use crate::eval::fast::cell::Cell;
use crate::graph::Id;
use crate::limits::{Budget, OutOfWork};
use crate::number::interval::Interval;

/// Bits by which the second run is finer than the first.
const FINER: u32 = 24;
/// How often both runs are started again at a higher precision.
const RESTARTS: u32 = 2;

pub(super) struct Integrated {
    start: Start,
    first: [Id; 6],
    /// Which columns keep their first value in the true motion. No estimate could show that one is zero.
    constant: [bool; 6],
    /// The columns, the energy and N, as functions of a Cartesian state.
    program: Program,
    flows: [Flow; 2],
    bits: u32,
    restarts: u32,
    /// The energy and N at the start, each with the size that its drift is measured by.
    integrals: [(Float, f64); 2],
    pub(super) drift: [f64; 2],
}

fn values(start: &Start, ids: &[Id], prec: u32) -> Result<Vec<Float>> {
    let program = Program::compile(&start.symbolic.graph, ids, &[]);
    let run = program.run(&[], &[], 2 * prec + 256, &Budget::new(u64::MAX))?;
    let value = |&slot: &usize| {
        run.image(slot)
            .values()
            .filter(Interval::is_bounded)
            .map(|x| Float::with_val(prec, &x.lo))
    };
    program
        .outputs
        .iter()
        .map(value)
        .collect::<Option<_>>()
        .ok_or_else(|| OutOfWork.into())
}

fn flows(start: &Start, bits: u32) -> Result<[Flow; 2]> {
    let ids: Vec<Id> = start
        .cartesian
        .into_iter()
        .chain(start.field.iter().map(|constant| constant.1))
        .collect();
    let v = values(start, &ids, Flow::precision(bits + FINER))?;
    Ok([bits, bits + FINER].map(|bits| Flow::new(&v[..6], [&v[6], &v[7], &v[8]], bits)))
}

impl Integrated {
    /// `span` is the largest |t| that will be asked for, if it is known.
    pub(super) fn new(
        mut start: Start,
        columns: [&str; 6],
        wanted: u32,
        span: f64,
    ) -> Result<Integrated> {
        // The error along the track grows with the square of the time.
        let bits = wanted + 2 * ((span / start.period) as u64 + 2).ilog2();
        let first = start.printed(columns)?;
        let s = &mut start.symbolic;
        let (kepler, fixed_plane) = (
            s.is_zero(start.field[2].1),
            s.is_zero(start.polar.state[5]) || start.polar.equatorial.is_some(),
        );
        let constant = columns.map(|name| match name {
            "N" => true,
            "nu" | "raan" | "i" => kepler || fixed_plane,
            "a" | "e" | "argp" | "Theta" => kepler,
            _ => false,
        });
        let inputs = CARTESIAN.map(|name| s.graph.symbol(name));
        let polar = s.polar_of_cartesian(inputs, start.polar.equatorial)?;
        let mut printed = if columns == CARTESIAN {
            inputs
        } else {
            s.printed(&polar, &start.field, columns)?
        };
        if kepler && columns == ELEMENTS && s.is_zero(first[1]) {
            // A circle has its perigee at the node, so its anomaly is the argument of latitude.
            printed[5] = s.printed_polar(&polar)?[1];
        }
        let energy = "(vx^2 + vy^2 + vz^2)/2 - mu/r*(1 - J2*(alpha/r)^2*(3*(z/r)^2 - 1)/2)";
        let integrals = s.all(
            [energy, "x*vy - y*vx"],
            &with(&start.field, ["r"], [polar.state[0]]),
        )?;
        let program = Program::compile(&s.graph, &[&printed[..], &integrals].concat(), &inputs);
        let scope = s.polar_scope(&start.polar, &start.field)?;
        let initial = s.all(["main_problem", "N", "Theta"], &scope)?;
        let [energy, polar, momentum]: [Float; 3] = values(&start, &initial, 4 * bits + 256)?
            .try_into()
            .map_err(|_| OutOfWork)?;
        let integrals = [
            (energy.clone(), energy.to_f64().abs()),
            (polar, momentum.to_f64()),
        ];
        Ok(Integrated {
            flows: flows(&start, bits)?,
            start,
            first,
            constant,
            program,
            bits,
            restarts: 0,
            integrals,
            drift: [0.0; 2],
        })
    }

    pub(super) fn lowest(&self) -> f64 {
        self.flows[1].lowest
    }

    pub(super) fn at(&mut self, t: &Rational, goals: &[Printed; 6]) -> Result<[Cell; 6]> {
        let initial = |k: usize| self.start.symbolic.certify(self.first[k], &goals[k]).ok();
        if t.is_zero() {
            return Ok(std::array::from_fn(|k| {
                initial(k).map_or(Cell::Undecided, Cell::Rounded)
            }));
        }
        let ([coarse, fine], shortest) = (&mut self.flows, self.start.period * 1e-15);
        let advance = |flow: &mut Flow| {
            crate::parallel::free_caches_at_exit();
            flow.at(t, shortest)
        };
        let (coarse, fine) = rayon::join(|| advance(coarse), || advance(fine));
        let (coarse, fine) = coarse.zip(fine).ok_or_else(|| {
            Error::new(
                ErrorKind::Domain,
                format!(
                    "the orbit falls into the centre before t = {}",
                    crate::Number(t.clone())
                ),
            )
        })?;
        let prec = Flow::precision(self.bits + FINER) + 32;
        let run =
            |state: Vec<Interval>| self.program.run(&state, &[], prec, &Budget::new(u64::MAX));
        let around = |(coarse, fine): (&Float, &Float)| {
            Interval::point(fine).add(
                &Interval::within(Float::with_val(53, coarse - fine).abs()),
                prec,
            )
        };
        let estimate = run(coarse.iter().zip(&fine).map(around).collect())?;
        let cell = |k: usize| {
            estimate
                .image(self.program.outputs[k])
                .values()
                .and_then(|values| goals[k].enclosed(&values))
        };
        let cells: [Cell; 6] = std::array::from_fn(|k| {
            if self.constant[k] {
                initial(k)
            } else {
                cell(k)
            }
            .map_or(Cell::Undecided, Cell::Rounded)
        });
        if cells.contains(&Cell::Undecided) && self.restarts < RESTARTS {
            (self.restarts, self.bits) = (self.restarts + 1, self.bits + 40);
            self.flows = flows(&self.start, self.bits)?;
            return self.at(t, goals);
        }
        let best = run(fine.iter().map(Interval::point).collect())?;
        for ((drift, (initial, size)), &slot) in self
            .drift
            .iter_mut()
            .zip(&self.integrals)
            .zip(&self.program.outputs[6..])
        {
            let change = best.image(slot).values().map_or(f64::NAN, |value| {
                Float::with_val(53, &value.lo - initial).to_f64()
            });
            *drift = drift.max(change.abs() / size);
        }
        Ok(cells)
    }
}
