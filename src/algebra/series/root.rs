//! Series of roots, by Newton's method on series, which doubles the known terms at each step.
//!
//! The equation must be smooth where the expansion starts, with a slope that is not zero. By the
//! implicit function theorem it then has one branch of zeros through that point, and Newton's
//! method reaches that branch for small x if it reaches the point at x = 0.

use rug::Float;

use super::arithmetic::NOT_SMOOTH;
use super::{Expander, Series, Step, stuck};
use crate::algebra::frac::Frac;
use crate::enclose::program::Program;
use crate::graph::Id;
use crate::number::interval::Interval;

impl Expander<'_, '_> {
    pub(super) fn root(&mut self, id: Id, parts: [Id; 2], var: Id, start: Id) -> Step<Series> {
        let start = self.series(start).and_then(|start| self.finite(&start))?.coefficient(0);
        let graph = &mut *self.algebra.graph;
        let y = graph.opened(id);
        let parts = [graph.substitute(parts[0], &[(var, y)])?, graph.substitute(parts[1], &[(var, y)])?];
        self.unknowns.push(y);
        let first = self.first_term(id, parts, y, start)?;
        let mut root = Series { end: 1, ..Series::monomial(first, 0) }.trimmed();
        // The first step is always taken, for it checks the slope.
        while root.end < self.limit.max(2) {
            let known = root.end;
            let trial = Series { end: 2 * known, ..root }.trimmed();
            let [value, slope] = self.equation(parts, y, &trial)?;
            // The terms of the value below t^known are zero, plainly or not.
            let end = value.end.clamp(known, 2 * known);
            let value = Series { start: known, terms: value.window(known, end), end, floor: None };
            root = self.div(&value.trimmed(), &slope).and_then(|step| self.sub(&trial, &step))?;
            if root.end <= known {
                break;
            }
        }
        self.unknowns.pop();
        Ok(root.with_floor(None))
    }

    /// The value and slope of the equation at `trial`, over the power of t that is a factor of the
    /// equation. The slope then starts with a nonzero constant.
    fn equation(&mut self, [body, slope]: [Id; 2], y: Id, trial: &Series) -> Step<[Series; 2]> {
        let graph = &*self.algebra.graph;
        self.known.retain(|&id, _| !graph.depends(id, y));
        self.known.insert(y, trial.clone().with_floor(Some(0)));
        let (value, slope) = (self.series(body)?, self.series(slope)?);
        match self.leading(&slope.with_floor(value.floor))? {
            Some(slope) if Some(slope.start) == value.floor => {
                Ok([self.finite(&value.shifted(-slope.start))?, slope.shifted(-slope.start)])
            }
            _ => stuck(NOT_SMOOTH),
        }
    }

    /// The root at x = 0: the start, or the result of one step from it, or a root of its own.
    fn first_term(&mut self, id: Id, parts: [Id; 2], y: Id, mut guess: Frac) -> Step<Frac> {
        for _ in 0..2 {
            let trial = Series { end: 1, ..Series::monomial(guess.clone(), 0) }.trimmed();
            let [value, slope] = self.equation(parts, y, &trial)?.map(|series| series.coefficient(0));
            if self.algebra.is_zero(&value)? {
                return Ok(guess);
            }
            guess = self.algebra.div(&value, &slope).and_then(|step| self.algebra.sub(&guess, &step))?;
        }
        // One enclosure for all small x shows that the root is defined and continuous there.
        let algebra = &mut *self.algebra;
        let symbols = algebra.graph.free(id).to_vec();
        let small = Interval::of(0, 2).hull(&Interval::point(&(Float::with_val(2, self.side) >> 200u32)));
        let bounds = |&symbol: &Id| if symbol == self.x { small.clone() } else { algebra.symbol_bounds(symbol) };
        let inputs: Vec<Interval> = symbols.iter().map(bounds).collect();
        let enclosed = Program::compile(algebra.graph, &[id], &symbols).image(&inputs, 256, algebra.budget)?.total();
        if enclosed.is_none() || self.unknowns.iter().any(|unknown| symbols.contains(unknown)) {
            return stuck("the root at the origin is not its start, and cannot be certified; start it there");
        }
        self.basis.sided = true;
        let zero = algebra.graph.constant(0);
        let origin = algebra.graph.substitute(id, &[(self.x, zero)])?;
        Ok(algebra.convert(origin)?)
    }
}
