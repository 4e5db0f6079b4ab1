//! Interval evaluation of a graph at one precision, over a point or a box.

mod branch;
pub(crate) mod jet;
mod mean;
mod point;
pub(crate) mod program;
mod root;

#[cfg(test)]
mod tests;

use rug::Rational;

use crate::limits::{Budget, OutOfWork, product_ticks};
use crate::number::decoration::{Image, Smoothness};
use crate::number::elementary::{self, binary_ticks, unary_ticks};
use crate::number::exact::bits;
use crate::number::function::Op;
use crate::number::interval::Interval;
use crate::number::special::ORDER_BITS;
use branch::Runner;
use program::{Program, Step};

/// Whether a program is defined on the inputs of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Definedness {
    Defined,
    /// This step is the first that may be undefined somewhere.
    Doubtful(usize),
    /// This step is defined nowhere, and the run ended there.
    Undefined(usize),
}

/// Enclosures of each step, which hold wherever the program is defined.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(crate) values: Vec<Interval>,
    pub(crate) definedness: Definedness,
    /// That of the outputs, as functions of the inputs that move.
    pub(crate) smoothness: Smoothness,
}

impl Run {
    /// The image of the inputs under the output in `slot`.
    pub(crate) fn image(&self, slot: usize) -> Image {
        match self.definedness {
            Definedness::Undefined(_) => Image::Empty,
            definedness => Image::new(
                self.values[slot].clone(),
                definedness == Definedness::Defined,
                self.smoothness,
            ),
        }
    }
}

impl Program {
    /// Ticks for one run, if no `mean` takes part and each `root` takes a few steps.
    pub(crate) fn ticks(&self, prec: u32) -> u64 {
        let inner = |step: &Step| {
            if let Step::Root(inner, _) = step {
                inner.program.ticks(prec).saturating_mul(10)
            } else {
                0
            }
        };
        self.steps
            .iter()
            .map(|step| step.ticks(prec).saturating_add(inner(step)))
            .fold(0, u64::saturating_add)
    }

    /// The image of `inputs` under the first output.
    pub(crate) fn image(
        &self,
        inputs: &[Interval],
        prec: u32,
        budget: &Budget,
    ) -> Result<Image, OutOfWork> {
        Ok(self.run(inputs, &[], prec, budget)?.image(self.outputs[0]))
    }

    /// The same, decorated as a function of the inputs that are `moving`, with the others held fixed.
    pub(crate) fn image_along(
        &self,
        inputs: &[Interval],
        moving: impl Fn(usize) -> bool,
        prec: u32,
        budget: &Budget,
    ) -> Result<Image, OutOfWork> {
        Ok(self
            .run_along(inputs, &[], &moving, prec, budget)?
            .image(self.outputs[0]))
    }

    /// Encloses every step. Those that are `known` to have an exact value are not computed.
    pub(crate) fn run(
        &self,
        inputs: &[Interval],
        known: &[Option<Rational>],
        prec: u32,
        budget: &Budget,
    ) -> Result<Run, OutOfWork> {
        self.run_along(inputs, known, &|_| true, prec, budget)
    }

    fn run_along(
        &self,
        inputs: &[Interval],
        known: &[Option<Rational>],
        moving: &dyn Fn(usize) -> bool,
        prec: u32,
        budget: &Budget,
    ) -> Result<Run, OutOfWork> {
        let mut runner = Runner::new(self, inputs, known, prec, budget);
        let definedness = runner.all()?;
        let (values, mut rough) = runner.finish();
        rough.sort_unstable();
        Ok(Run {
            values,
            definedness,
            smoothness: self.least_smoothness(&rough, moving),
        })
    }

    /// The least smoothness among the `rough` steps that depend on a `moving` input.
    fn least_smoothness(
        &self,
        rough: &[(usize, Smoothness)],
        moving: &dyn Fn(usize) -> bool,
    ) -> Smoothness {
        let mut moves: Vec<bool> = Vec::new();
        for step in &self.steps[..rough.last().map_or(0, |last| last.0 + 1)] {
            let input = matches!(step, Step::Input(index) if moving(*index));
            moves.push(input || step.operands().iter().any(|&operand| moves[operand]));
        }
        let counted = rough.iter().filter(|step| moves[step.0]).map(|step| step.1);
        counted.min().unwrap_or(Smoothness::Analytic)
    }

    /// Encloses one step, from the `value` of earlier ones.
    fn enclose<'a>(
        &self,
        slot: usize,
        value: &dyn Fn(usize) -> &'a Interval,
        inputs: &[Interval],
        prec: u32,
        budget: &Budget,
    ) -> Result<Image, OutOfWork> {
        let captured = |slots: &[usize]| slots.iter().map(|&slot| value(slot).clone()).collect();
        budget.spend(self.steps[slot].ticks(prec))?;
        Ok(match &self.steps[slot] {
            Step::Const(exact) => Image::smooth(constant(exact, prec)),
            Step::Pi => Image::smooth(Interval::pi(prec)),
            Step::Input(index) => Image::smooth(inputs[*index].clone()),
            Step::Unary(f, a) => elementary::unary(*f, value(*a), prec),
            Step::Binary(op, a, b) => {
                if let Op::Special(f) = op {
                    budget.spend((f.entry().ticks)(value(*a), value(*b), prec))?;
                }
                elementary::binary(*op, value(*a), value(*b), prec)
            }
            Step::If(..) | Step::Unknown(_) => Image::unknown(),
            Step::Integral(inner, ends) => {
                let ends = ends.map(|end| value(end).clone());
                mean::integral(
                    &inner.program,
                    captured(&inner.captures),
                    ends,
                    self.valued[slot],
                    prec,
                    budget,
                )?
            }
            Step::Powi(a, n) => value(*a).powi(*n, prec),
            Step::Mean(inner) => mean::enclose(
                &inner.program,
                captured(&inner.captures),
                self.valued[slot],
                prec,
                budget,
            )?,
            Step::Root(inner, start) => root::enclose(
                &inner.program,
                captured(&inner.captures),
                value(*start),
                prec,
                budget,
            )?,
        })
    }
}

/// A small integer stays exact at any precision, since it may be the order of a function.
fn constant(exact: &Rational, prec: u32) -> Interval {
    Interval::of(
        exact,
        if exact.is_integer() {
            prec.max(ORDER_BITS)
        } else {
            prec
        },
    )
}

fn exact_ticks(exact: &Rational, prec: u32) -> u64 {
    2 * binary_ticks(Op::Add, prec)
        + 4 * product_ticks(bits(exact).min(prec.into()))
        + bits(exact) / 8
}

impl Step {
    /// Ticks for this step, without those for any body.
    fn ticks(&self, prec: u32) -> u64 {
        match self {
            Step::Const(exact) => exact_ticks(exact, prec),
            Step::Pi => 2 * binary_ticks(Op::Div, prec),
            Step::Unary(f, _) => unary_ticks(*f, prec),
            Step::Binary(op, ..) => binary_ticks(*op, prec),
            Step::Powi(_, n) => {
                binary_ticks(Op::Mul, prec) * u64::from(2 * (n.unsigned_abs() | 1).ilog2() + 1)
            }
            Step::Input(_)
            | Step::Mean(_)
            | Step::Integral(..)
            | Step::Root(..)
            | Step::If(..)
            | Step::Unknown(_) => binary_ticks(Op::Add, prec),
        }
    }
}

/// The body of an integral or a root, with values for all but its variable.
struct Applied<'a> {
    program: &'a Program,
    /// The captured values, and last the variable.
    inputs: Vec<Interval>,
    budget: &'a Budget,
}

impl<'a> Applied<'a> {
    fn new(program: &'a Program, mut inputs: Vec<Interval>, budget: &'a Budget) -> Self {
        inputs.push(Interval::entire());
        Self {
            program,
            inputs,
            budget,
        }
    }

    fn set(&mut self, variable: Interval) {
        self.inputs.pop();
        self.inputs.push(variable);
    }

    fn at(&mut self, variable: Interval, prec: u32) -> Result<Run, OutOfWork> {
        self.along(variable, |_| true, prec)
    }

    fn along(
        &mut self,
        variable: Interval,
        moving: impl Fn(usize) -> bool,
        prec: u32,
    ) -> Result<Run, OutOfWork> {
        self.set(variable);
        self.program
            .run_along(&self.inputs, &[], &moving, prec, self.budget)
    }
}
