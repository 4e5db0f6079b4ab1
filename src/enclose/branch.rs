//! The order in which a run takes its steps: each in turn, but those of a branch only if it may be chosen.

use rug::Rational;

use super::program::{Program, Step};
use super::{Definedness, constant, exact_ticks};
use crate::limits::{Budget, OutOfWork, deeper};
use crate::number::decoration::{Image, Smoothness};
use crate::number::interval::Interval;

pub(super) struct Runner<'a> {
    program: &'a Program,
    inputs: &'a [Interval],
    known: &'a [Option<Rational>],
    prec: u32,
    budget: &'a Budget,
    values: Vec<Interval>,
    /// For each conditional step that has been taken, whether it and all that it needs are defined.
    taken: Vec<Option<Definedness>>,
    /// The steps that are not analytic.
    rough: Vec<(usize, Smoothness)>,
}

impl Definedness {
    /// That of two parts that are both needed.
    fn and(self, later: Definedness) -> Definedness {
        match (self, later) {
            (Definedness::Defined, _) | (Definedness::Doubtful(_), Definedness::Undefined(_)) => {
                later
            }
            _ => self,
        }
    }
}

impl<'a> Runner<'a> {
    pub(super) fn new(
        program: &'a Program,
        inputs: &'a [Interval],
        known: &'a [Option<Rational>],
        prec: u32,
        budget: &'a Budget,
    ) -> Self {
        let values = Vec::with_capacity(program.steps.len());
        Runner {
            program,
            inputs,
            known,
            prec,
            budget,
            values,
            taken: Vec::new(),
            rough: Vec::new(),
        }
    }

    pub(super) fn all(&mut self) -> Result<Definedness, OutOfWork> {
        let mut definedness = Definedness::Defined;
        for slot in 0..self.program.steps.len() {
            if self.program.conditional[slot] {
                self.taken.resize(slot + 1, None);
                self.values.push(Interval::entire());
                continue;
            }
            let (value, own) = self.step(slot)?;
            definedness = definedness.and(own);
            let Some(value) = value else { break };
            self.values.push(value);
        }
        Ok(definedness)
    }

    /// The values, with the whole line for a conditional step that may have none; and the rough steps.
    pub(super) fn finish(mut self) -> (Vec<Interval>, Vec<(usize, Smoothness)>) {
        for (value, taken) in self.values.iter_mut().zip(&self.taken) {
            if taken.is_some_and(|taken| taken != Definedness::Defined) {
                *value = Interval::entire();
            }
        }
        (self.values, self.rough)
    }

    /// One step, whose operands have been taken. It has no value if it is undefined.
    fn step(&mut self, slot: usize) -> Result<(Option<Interval>, Definedness), OutOfWork> {
        let (prec, mut inner) = (self.prec, Definedness::Defined);
        let image = match (&self.program.steps[slot], self.known.get(slot)) {
            (&Step::If(test, branches), known) => {
                let image;
                (image, inner) = self.choose(slot, test, branches)?;
                match (image, known) {
                    (Image::Values(_, own), Some(Some(exact))) => {
                        Image::Values(constant(exact, prec), own)
                    }
                    (image, _) => image,
                }
            }
            (_, Some(Some(exact))) => {
                self.budget.spend(exact_ticks(exact, prec))?;
                Image::new(constant(exact, prec), true, Smoothness::Unknown)
            }
            _ => self.program.enclose(
                slot,
                &|slot| &self.values[slot],
                self.inputs,
                prec,
                self.budget,
            )?,
        };
        let Image::Values(value, decoration) = image else {
            return Ok((None, inner.and(Definedness::Undefined(slot))));
        };
        if decoration.smoothness < Smoothness::Analytic && self.program.valued[slot] {
            self.rough.push((slot, decoration.smoothness));
        }
        Ok((
            Some(value),
            if decoration.defined {
                inner
            } else {
                inner.and(Definedness::Doubtful(slot))
            },
        ))
    }

    /// The image under the `If` in `slot`, and the definedness of its branch if that is certain.
    fn choose(
        &mut self,
        slot: usize,
        test: usize,
        branches: [usize; 2],
    ) -> Result<(Image, Definedness), OutOfWork> {
        self.budget
            .spend(self.program.steps[slot].ticks(self.prec))?;
        let test = &self.values[test];
        let smoothness = if test.contains(0) {
            Smoothness::Continuous
        } else {
            Smoothness::Analytic
        };
        let certain = [test.lo > 0, test.hi <= 0]
            .iter()
            .position(|&is_chosen| is_chosen);
        let image = |runner: &Self, branch: usize, state| match state {
            Definedness::Undefined(_) => Image::Empty,
            _ => Image::new(runner.values[branch].clone(), true, smoothness),
        };
        if let Some(index) = certain {
            let state = self.demand(branches[index])?;
            return Ok((image(self, branches[index], state), state));
        }
        let states = [self.demand(branches[0])?, self.demand(branches[1])?];
        let values = [0, 1]
            .into_iter()
            .filter_map(|index| image(self, branches[index], states[index]).values());
        let defined = states == [Definedness::Defined; 2];
        let hull = values.reduce(|a, b| a.hull(&b));
        Ok((
            hull.map_or(Image::Empty, |hull| {
                Image::new(hull, defined, Smoothness::Unknown)
            }),
            Definedness::Defined,
        ))
    }

    /// Takes a step of a branch, after those that it needs.
    fn demand(&mut self, slot: usize) -> Result<Definedness, OutOfWork> {
        if !self.program.conditional[slot] {
            return Ok(Definedness::Defined);
        }
        if let Some(state) = self.taken[slot] {
            return Ok(state);
        }
        let (step, mut state) = (&self.program.steps[slot], Definedness::Defined);
        let needed = if matches!(step, Step::If(..)) {
            1
        } else {
            usize::MAX
        };
        for operand in step.operands().into_iter().take(needed) {
            state = state.and(deeper(|| self.demand(operand))?);
        }
        if !matches!(state, Definedness::Undefined(_)) {
            let (value, own) = self.step(slot)?;
            (self.values[slot], state) = (value.unwrap_or_else(Interval::entire), state.and(own));
        }
        self.taken[slot] = Some(state);
        Ok(state)
    }
}
