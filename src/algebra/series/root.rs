//! Series of roots, by Newton's method on series, which doubles the known terms at each step.
//!
//! The equation must be smooth where the expansion starts, with a slope that is not zero. By the
//! implicit function theorem it then has one branch of zeros through that point, and Newton's
//! method reaches that branch for small x if it reaches the point at x = 0.

use rug::Float;

use super::arithmetic::NOT_SMOOTH;
use super::expander::Expander;
use super::laurent::Laurent;
use super::{Expanded, FirstStep, Halt, stuck};
use crate::algebra::Stop;
use crate::algebra::frac::Frac;
use crate::enclose::program::Program;
use crate::graph::Id;
use crate::number::interval::Interval;

/// A root is shown to be continuous for x from 0 to 2 to minus this, by an enclosure of so many bits.
const NEARNESS: u32 = 200;
const BITS: u32 = 256;

#[derive(Clone, Copy)]
struct Implicit {
    /// The node of the root.
    id: Id,
    /// The function and its slope, in the unknown `y`.
    parts: [Id; 2],
    y: Id,
    /// What is solved for is y over this power of t.
    scale: i64,
}

impl Expander<'_, '_> {
    pub(super) fn root(&mut self, id: Id, parts: [Id; 2], var: Id, start: Id) -> Expanded<Laurent> {
        let start = self.series(start)?;
        let graph = &mut *self.algebra.graph;
        let y = graph.opened(id);
        let parts = [
            graph.substitute(parts[0], &[(var, y)])?,
            graph.substitute(parts[1], &[(var, y)])?,
        ];
        let scalable = start.start != 0 && !start.terms.is_empty() && start.floor.is_none();
        let open = (self.unknowns.len(), self.turns.len());
        let plain = self.finite(&start).and_then(|start| {
            self.solve(
                Implicit {
                    id,
                    parts,
                    y,
                    scale: 0,
                },
                start.coefficient(0),
            )
        });
        match plain {
            // A root that is multiple or infinite at the origin may be simple in units of its start.
            // Newton's method does not depend on the unit.
            Err(Halt::Stop(Stop::Stuck(_))) if scalable => {
                self.unknowns.truncate(open.0);
                self.turns.truncate(open.1);
                let scale = start.start;
                let root = self.solve(
                    Implicit {
                        id,
                        parts,
                        y,
                        scale,
                    },
                    start.terms[0].clone(),
                )?;
                // For other values of an outer unknown its first term may be there, though it vanishes at this one.
                Ok(root.shifted(scale).with_floor(Some(scale.min(0))))
            }
            Err(Halt::Stop(Stop::Stuck(_))) if start.terms.is_empty() && !start.is_exact_zero() => {
                Err(Halt::Short)
            }
            solved => solved,
        }
    }

    fn solve(&mut self, equation: Implicit, start: Frac) -> Expanded<Laurent> {
        self.unknowns.push(equation.y);
        let first = self.first_term(equation, start)?;
        self.stays_bounded(&first)?;
        let mut root = Laurent {
            end: 1,
            ..Laurent::monomial(first, 0)
        }
        .trimmed();
        // The first step is always taken, for it checks the slope.
        while root.end < self.limit.max(2) {
            let known = root.end;
            let trial = Laurent {
                end: 2 * known,
                ..root
            }
            .trimmed();
            let [value, slope] = self.evaluate(equation, &trial)?;
            if known == 1 && equation.scale == 0 && value.end > 1 {
                let step = FirstStep {
                    start: trial.coefficient(0),
                    residue: value.coefficient(1),
                    slope: slope.coefficient(0),
                };
                self.first_steps.insert(equation.id, step);
            }
            // The terms of the value below t^known are zero, plainly or not.
            let end = value.end.clamp(known, 2 * known);
            let value = Laurent {
                start: known,
                terms: value.window(known, end),
                end,
                floor: None,
            };
            root = self
                .div(&value.trimmed(), &slope, None)
                .and_then(|step| self.sub(&trial, &step))?;
            if root.end <= known {
                break;
            }
        }
        self.unknowns.pop();
        Ok(root.with_floor(None))
    }

    /// The value and slope of the equation at `trial`, over the power of t that is a factor of the
    /// equation. The slope then starts with a nonzero constant.
    fn evaluate(
        &mut self,
        Implicit {
            parts: [body, slope],
            y,
            scale,
            ..
        }: Implicit,
        trial: &Laurent,
    ) -> Expanded<[Laurent; 2]> {
        let graph = &*self.algebra.graph;
        self.known.retain(|&id, _| !graph.depends(id, y));
        self.known
            .insert(y, trial.clone().with_floor(Some(0)).shifted(scale));
        let (value, slope) = (self.series(body)?, self.series(slope)?.shifted(scale));
        match self.leading(&slope.with_floor(value.floor))? {
            Some(slope) if Some(slope.start) == value.floor => Ok([
                self.finite(&value.shifted(-slope.start))?,
                slope.shifted(-slope.start),
            ]),
            _ => stuck(NOT_SMOOTH),
        }
    }

    /// The zero at x = 0, if it is plain there and the equation has only one for every x.
    fn plain_first_term(&mut self, Implicit { parts, y, .. }: Implicit) -> Expanded<Option<Frac>> {
        let algebra = &mut *self.algebra;
        let origin = [(self.x, algebra.graph.constant(0))];
        let there = [
            algebra.graph.substitute(parts[0], &origin)?,
            algebra.graph.substitute(parts[1], &origin)?,
        ];
        Ok(match algebra.plain_root(there, y)? {
            Some(value) if algebra.is_monotone(parts, y)? => Some(algebra.convert(value)?),
            _ => None,
        })
    }

    /// The root at x = 0: the start, or the result of one step from it, or a root of its own.
    fn first_term(&mut self, equation: Implicit, mut guess: Frac) -> Expanded<Frac> {
        if equation.scale == 0
            && self.unknowns.len() == 1
            && self.turns.is_empty()
            && let Some(plain) = self.plain_first_term(equation)?
        {
            guess = plain;
        }
        for _ in 0..2 {
            let trial = Laurent {
                end: 1,
                ..Laurent::monomial(guess.clone(), 0)
            }
            .trimmed();
            let [value, slope] = self
                .evaluate(equation, &trial)?
                .map(|series| series.coefficient(0));
            if self.algebra.is_zero(&value)? {
                return Ok(guess);
            }
            guess = self
                .algebra
                .div(&value, &slope)
                .and_then(|step| self.algebra.ring.sub(&guess, &step))?;
        }
        // One enclosure for all small x shows that the root is defined and continuous there.
        let (algebra, id) = (&mut *self.algebra, equation.id);
        let symbols = algebra.graph.free(id).to_vec();
        let small = Interval::of(0, 2).hull(&Interval::point(
            &(Float::with_val(2, self.side) >> NEARNESS),
        ));
        let bounds = |&symbol: &Id| {
            if symbol == self.x {
                small.clone()
            } else {
                algebra.symbol_bounds(symbol)
            }
        };
        let inputs: Vec<Interval> = symbols.iter().map(bounds).collect();
        let moves = |input: usize| {
            symbols[input] == self.x || self.turns.iter().any(|turn| turn.symbol == symbols[input])
        };
        let image = Program::compile(algebra.graph, &[id], &symbols).image_along(
            &inputs,
            moves,
            BITS,
            algebra.budget,
        )?;
        let implicit = self
            .unknowns
            .iter()
            .any(|unknown| symbols.contains(unknown));
        // So does an equation that is continuous in x and has one zero for every x, once it is seen to be smooth at that zero.
        let is_followed = image.continuous().is_some()
            || (self.turns.is_empty()
                && algebra.has_no_jump(equation.parts[0], self.x)?
                && algebra.is_monotone(equation.parts, equation.y)?);
        if !is_followed || equation.scale != 0 || implicit {
            return stuck(
                "the root at the origin is not its start, and cannot be certified; start it there",
            );
        }
        self.basis.sided = true;
        let zero = algebra.graph.constant(0);
        let origin = algebra.graph.substitute(id, &[(self.x, zero)])?;
        Ok(algebra.convert(origin)?)
    }
}
