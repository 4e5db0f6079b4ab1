//! Enclosures of Taylor coefficients.
//!
//! A jet encloses the coefficients of a function in one variable, about every point of a box. One
//! is returned only if each step that varies is decorated as analytic on all of the box.

mod compound;

use rug::Rational;

use super::program::{Program, Step};
use crate::limits::{Budget, OutOfWork};
use crate::number::decoration::Image;
use crate::number::elementary::{self, binary_ticks};
use crate::number::function::term::Operations;
use crate::number::function::{Func, Op, Pair, Recurrence, Slope};
use crate::number::interval::Interval;
use crate::number::taylor::{self, Coefficients};

/// Coefficients from the value on; those past the end are zero.
pub(crate) type Jet = Vec<Interval>;

enum NoJet {
    NotSmooth,
    OutOfWork,
}

impl From<OutOfWork> for NoJet {
    fn from(_: OutOfWork) -> Self {
        NoJet::OutOfWork
    }
}

struct Jets<'a> {
    prec: u32,
    /// How many coefficients are wanted.
    n: usize,
    budget: &'a Budget,
    /// Room for a product.
    term: Interval,
}

impl Program {
    /// The first `n` coefficients of the first output, in input `along`.
    pub(crate) fn jet(
        &self,
        inputs: &[Interval],
        along: usize,
        n: usize,
        prec: u32,
        budget: &Budget,
    ) -> Result<Option<Jet>, OutOfWork> {
        let mut inputs: Vec<Jet> = inputs
            .iter()
            .map(|value| vec![value.rounded(prec)])
            .collect();
        inputs[along].push(Interval::of(1, prec));
        Ok(self
            .jets(&inputs, n, prec, budget)?
            .map(|mut jets| jets.swap_remove(0)))
    }

    /// Those of each output along any curve, which is given by the jets of the inputs.
    pub(crate) fn jets(
        &self,
        inputs: &[Jet],
        n: usize,
        prec: u32,
        budget: &Budget,
    ) -> Result<Option<Vec<Jet>>, OutOfWork> {
        match (Jets {
            prec,
            n: n.max(2),
            budget,
            term: Interval::of(0, prec),
        })
        .run(self, inputs)
        {
            Ok(mut outputs) => {
                outputs
                    .iter_mut()
                    .for_each(|jet| jet.resize(n, Interval::of(0, prec)));
                Ok(Some(outputs))
            }
            Err(NoJet::NotSmooth) => Ok(None),
            Err(NoJet::OutOfWork) => Err(OutOfWork),
        }
    }
}

impl Coefficients for Jets<'_> {
    type Item = Interval;
    type Stop = NoJet;

    fn zero(&self) -> Interval {
        Interval::of(0, self.prec)
    }

    fn vanishes(&self, a: &Interval) -> bool {
        a.lo.is_zero() && a.hi.is_zero()
    }

    fn plus(&mut self, a: &Interval, b: &Interval) -> Result<Interval, NoJet> {
        self.budget.spend(binary_ticks(Op::Add, self.prec))?;
        Ok(a.add(b, self.prec))
    }

    fn times(&mut self, a: &Interval, b: &Interval) -> Result<Interval, NoJet> {
        self.budget.spend(binary_ticks(Op::Mul, self.prec))?;
        Ok(a.mul(b, self.prec))
    }

    fn scaled(&mut self, a: &Interval, factor: &Rational) -> Result<Interval, NoJet> {
        self.budget.spend(3 * binary_ticks(Op::Mul, self.prec))?;
        Ok(a.scale(factor, self.prec))
    }

    fn add_product(&mut self, sum: &mut Interval, a: &Interval, b: &Interval) -> Result<(), NoJet> {
        self.budget
            .spend(binary_ticks(Op::Mul, self.prec) + binary_ticks(Op::Add, self.prec))?;
        self.term.assign_product(a, b);
        sum.increase(&self.term);
        Ok(())
    }
}

fn total(image: Image) -> Result<Interval, NoJet> {
    image.total().ok_or(NoJet::NotSmooth)
}

fn analytic(image: Image) -> Result<Interval, NoJet> {
    image.analytic().ok_or(NoJet::NotSmooth)
}

impl Operations for Jets<'_> {
    type Value = Jet;
    type Stop = NoJet;

    fn number(&mut self, value: Rational) -> Result<Jet, NoJet> {
        Ok(vec![Interval::of(&value, self.prec)])
    }

    fn call(&mut self, f: Func, a: &Jet) -> Result<Jet, NoJet> {
        self.unary(f, a, self.at(f, &a[0])?)
    }

    fn square(&mut self, a: &Jet) -> Result<Jet, NoJet> {
        self.powi(a, 2)
    }

    fn join(&mut self, op: Op, a: &Jet, b: &Jet) -> Result<Jet, NoJet> {
        let first = analytic(elementary::binary(op, &a[0], &b[0], self.prec))?;
        self.binary(op, a, b, first)
    }
}

impl Jets<'_> {
    fn run(&mut self, program: &Program, inputs: &[Jet]) -> Result<Vec<Jet>, NoJet> {
        let values: Vec<Interval> = inputs.iter().map(|jet| jet[0].clone()).collect();
        let mut jets: Vec<Jet> = Vec::with_capacity(program.steps.len());
        for slot in 0..program.steps.len() {
            // A step of a branch that has no jet is left empty, and matters only if that branch is chosen.
            let mut jet = match self.step(program, slot, &jets, (inputs, &values)) {
                Err(NoJet::NotSmooth) if program.conditional[slot] => Vec::new(),
                jet => jet?,
            };
            jet.truncate(self.n);
            jets.push(jet);
        }
        Ok(program
            .outputs
            .iter()
            .map(|&slot| jets[slot].clone())
            .collect())
    }

    /// The jet of one step, from those of the earlier ones.
    fn step(
        &mut self,
        program: &Program,
        slot: usize,
        jets: &[Jet],
        (inputs, values): (&[Jet], &[Interval]),
    ) -> Result<Jet, NoJet> {
        let (step, prec, budget) = (&program.steps[slot], self.prec, self.budget);
        let operands = step.operands();
        let varies =
            program.valued[slot] && operands.iter().any(|&operand| jets[operand].len() > 1);
        let image = || program.enclose(slot, &|slot| &jets[slot][0], values, prec, budget);
        let captured = |slots: &[usize]| slots.iter().map(|&slot| jets[slot].clone()).collect();
        let fixed_integer = |slot: usize| jets[slot][0].as_i32().filter(|_| jets[slot].len() == 1);
        Ok(match *step {
            Step::If(test, branches) => {
                let chosen = match &jets[test][..] {
                    [value, ..] if value.lo > 0 => &jets[branches[0]],
                    [value, rest @ ..] if value.hi < 0 || (value.hi == 0 && rest.is_empty()) => {
                        &jets[branches[1]]
                    }
                    _ => return Err(NoJet::NotSmooth),
                };
                Some(chosen.clone())
                    .filter(|jet| !jet.is_empty())
                    .ok_or(NoJet::NotSmooth)?
            }
            _ if operands.iter().any(|&operand| jets[operand].is_empty()) => {
                return Err(NoJet::NotSmooth);
            }
            Step::Input(index) => inputs[index].clone(),
            Step::Const(_) | Step::Pi | Step::Unknown(_) => vec![total(image()?)?],
            _ if !varies => vec![total(image()?)?],
            Step::Mean(ref inner) => {
                let turn = [0, 2]
                    .map(|halves| vec![Interval::pi(prec).mul(&Interval::of(halves, 2), prec)]);
                self.mean(&inner.program, captured(&inner.captures), &turn)?
            }
            Step::Integral(ref inner, ends) => {
                let first = analytic(image()?)?;
                with_first(
                    self.integral(
                        &inner.program,
                        captured(&inner.captures),
                        &ends.map(|end| jets[end].clone()),
                    )?,
                    first,
                )
            }
            Step::Root(ref inner, _) => self.root(
                &inner.program,
                captured(&inner.captures),
                analytic(image()?)?,
            )?,
            Step::Unary(f, a) => self.unary(f, &jets[a], analytic(image()?)?)?,
            Step::Binary(op, a, b) => match fixed_integer(b).filter(|_| op == Op::Pow) {
                Some(n) => self.powi(&jets[a], n)?,
                None => self.binary(op, &jets[a], &jets[b], analytic(image()?)?)?,
            },
            Step::Powi(a, n) => self.powi(&jets[a], n)?,
        })
    }

    fn one(&self) -> Jet {
        vec![Interval::of(1, 2)]
    }

    fn inverse(&self, a: &Interval) -> Result<Interval, NoJet> {
        total(Interval::of(1, 2).div(a, self.prec))
    }

    fn at(&self, f: Func, a: &Interval) -> Result<Interval, NoJet> {
        analytic(elementary::unary(f, a, self.prec))
    }

    fn neg(a: &[Interval]) -> Jet {
        a.iter().map(Interval::neg).collect()
    }

    fn mul(&mut self, a: &[Interval], b: &[Interval]) -> Result<Jet, NoJet> {
        taylor::mul(self, a, b, self.n)
    }

    fn div(&mut self, a: &[Interval], b: &[Interval]) -> Result<Jet, NoJet> {
        taylor::div(self, a, b, &self.inverse(&b[0])?, self.n)
    }

    fn powi(&mut self, a: &[Interval], n: i32) -> Result<Jet, NoJet> {
        self.budget.spend(2 * binary_ticks(Op::Mul, self.prec))?;
        let first = analytic(a[0].powi(n, self.prec))?;
        let mut power = self.one();
        for bit in (0..u32::BITS - n.unsigned_abs().leading_zeros()).rev() {
            power = self.mul(&power, &power)?;
            if n.unsigned_abs() >> bit & 1 == 1 {
                power = self.mul(&power, a)?;
            }
        }
        if n < 0 {
            power[0] = if n % 2 == 0 {
                power[0].abs()
            } else {
                power[0].clone()
            };
            power = self.div(&self.one(), &power)?;
        }
        Ok(with_first(power, first))
    }

    fn pair(&mut self, Pair { odd, even, sign }: Pair, a: &[Interval]) -> Result<[Jet; 2], NoJet> {
        let firsts = [self.at(odd, &a[0])?, self.at(even, &a[0])?];
        taylor::pair(self, a, firsts, sign, self.n)
    }

    /// f(a), where f is analytic and has the value `first`.
    fn unary(&mut self, f: Func, a: &Jet, first: Interval) -> Result<Jet, NoJet> {
        let jet = match f.entry().recurrence {
            Recurrence::Identity => a.clone(),
            Recurrence::Negation => Self::neg(a),
            Recurrence::Magnitude if a[0].lo > 0 => a.clone(),
            Recurrence::Magnitude => Self::neg(a),
            Recurrence::SquareRoot => {
                let ends = (first.clone(), &self.inverse(&a[0])?);
                taylor::pow(self, a, &Rational::from((1, 2)), ends, self.n)?
            }
            Recurrence::Exponential => taylor::exp(self, a, first.clone(), self.n)?,
            Recurrence::Odd(pair) => self.pair(pair, a).map(|[odd, _]| odd)?,
            Recurrence::Even(pair) => self.pair(pair, a).map(|[_, even]| even)?,
            Recurrence::Ratio(pair) => {
                let [odd, even] = self.pair(pair, a)?;
                self.div(&odd, &even)?
            }
            Recurrence::Integral => {
                let inner = taylor::derivative(self, a)?;
                let slope = match f.entry().slope {
                    Slope::Times(term) => term
                        .at(a, self)
                        .and_then(|factor| self.mul(&inner, &factor))?,
                    Slope::Over(term) => term
                        .at(a, self)
                        .and_then(|divisor| self.div(&inner, &divisor))?,
                    Slope::Missing => return Err(NoJet::NotSmooth),
                };
                taylor::integral(self, &slope, first.clone())?
            }
            Recurrence::Constant => self.one(),
            Recurrence::Missing => return Err(NoJet::NotSmooth),
        };
        Ok(with_first(jet, first))
    }

    /// op(a, b), where op is analytic and has the value `first`.
    fn binary(&mut self, op: Op, a: &Jet, b: &Jet, first: Interval) -> Result<Jet, NoJet> {
        match op {
            Op::Given => Ok(a.to_vec()),
            Op::Special(f) => self.special(f, a, b, first),
            Op::Add => taylor::add(self, a, b),
            Op::Sub => taylor::add(self, a, &Self::neg(b)),
            Op::Mul => self.mul(a, b),
            Op::Div => self.div(a, b),
            Op::Pow => {
                let log = self.call(Func::Log, a)?;
                let exponent = self.mul(&log, b)?;
                taylor::exp(self, &exponent, first, self.n)
            }
            Op::Atan2 => {
                let (da, db) = (taylor::derivative(self, a)?, taylor::derivative(self, b)?);
                let cross = (self.mul(&da, b)?, Self::neg(&self.mul(&db, a)?));
                let squares = (self.powi(a, 2)?, self.powi(b, 2)?);
                let (top, norm) = (
                    taylor::add(self, &cross.0, &cross.1)?,
                    taylor::add(self, &squares.0, &squares.1)?,
                );
                let slope = self.div(&top, &norm)?;
                taylor::integral(self, &slope, first)
            }
        }
    }
}

fn with_first(mut jet: Jet, first: Interval) -> Jet {
    jet[0] = first;
    jet
}
