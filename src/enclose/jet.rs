//! Enclosures of Taylor coefficients.
//!
//! A jet encloses the coefficients of a function in one variable, about every point of a box. One
//! is returned only if the function is certainly defined and smooth on all of the box.

use std::cmp::Ordering;

use rug::Rational;

use super::program::{Program, Step};
use crate::limits::{Budget, OutOfWork};
use crate::number::elementary::{self, binary_ticks};
use crate::number::function::{Func, Op};
use crate::number::interval::{Image, Interval};
use crate::number::taylor::{self, Coefficients};

/// Coefficients from the value on; those past the end are zero.
pub(crate) type Jet = Vec<Interval>;

enum Stop {
    NotSmooth,
    OutOfWork,
}

impl From<OutOfWork> for Stop {
    fn from(_: OutOfWork) -> Self {
        Stop::OutOfWork
    }
}

struct Jets<'a> {
    prec: u32,
    /// How many coefficients are wanted.
    n: usize,
    budget: &'a Budget,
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
        match (Jets {
            prec,
            n: n.max(2),
            budget,
        })
        .run(self, &inputs)
        {
            Ok(mut outputs) => {
                outputs[0].resize(n, Interval::of(0, prec));
                Ok(Some(outputs.swap_remove(0)))
            }
            Err(Stop::NotSmooth) => Ok(None),
            Err(Stop::OutOfWork) => Err(OutOfWork),
        }
    }
}

impl Coefficients for Jets<'_> {
    type Item = Interval;
    type Stop = Stop;

    fn zero(&self) -> Interval {
        Interval::of(0, 2)
    }

    fn vanishes(&self, a: &Interval) -> bool {
        a.lo.is_zero() && a.hi.is_zero()
    }

    fn plus(&mut self, a: &Interval, b: &Interval) -> Result<Interval, Stop> {
        self.budget.spend(binary_ticks(Op::Add, self.prec))?;
        Ok(a.add(b, self.prec))
    }

    fn times(&mut self, a: &Interval, b: &Interval) -> Result<Interval, Stop> {
        self.budget.spend(binary_ticks(Op::Mul, self.prec))?;
        Ok(a.mul(b, self.prec))
    }

    fn scaled(&mut self, a: &Interval, factor: &Rational) -> Result<Interval, Stop> {
        self.budget.spend(3 * binary_ticks(Op::Mul, self.prec))?;
        Ok(a.scale(factor, self.prec))
    }
}

fn total(image: Image) -> Result<Interval, Stop> {
    image.total().ok_or(Stop::NotSmooth)
}

impl Jets<'_> {
    fn run(&mut self, program: &Program, inputs: &[Jet]) -> Result<Vec<Jet>, Stop> {
        let values: Vec<Interval> = inputs.iter().map(|jet| jet[0].clone()).collect();
        let mut jets: Vec<Jet> = Vec::with_capacity(program.steps.len());
        for (slot, step) in program.steps.iter().enumerate() {
            let varies = program.valued[slot]
                && step
                    .operands()
                    .iter()
                    .any(|&operand| jets[operand].len() > 1);
            let value = || {
                total(program.enclose(
                    slot,
                    &|slot| &jets[slot][0],
                    &values,
                    self.prec,
                    self.budget,
                )?)
            };
            let captured = |slots: &[usize]| slots.iter().map(|&slot| jets[slot].clone()).collect();
            let mut jet = match step {
                Step::Input(index) => inputs[*index].clone(),
                Step::Mean(inner) if varies => {
                    self.mean(&inner.program, captured(&inner.captures))?
                }
                Step::Root(inner, _) if varies => {
                    value().and_then(|y| self.root(&inner.program, captured(&inner.captures), y))?
                }
                Step::Unary(f, a) if varies => {
                    value().and_then(|first| self.unary(*f, &jets[*a], first))?
                }
                Step::Binary(op, a, b) if varies => {
                    value().and_then(|first| self.binary(*op, &jets[*a], &jets[*b], first))?
                }
                Step::Powi(a, n) if varies => value()
                    .and_then(|first| self.powi(&jets[*a], *n).map(|jet| with_first(jet, first)))?,
                _ => vec![value()?],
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

    fn one(&self) -> Jet {
        vec![Interval::of(1, 2)]
    }

    fn inverse(&self, a: &Interval) -> Result<Interval, Stop> {
        total(Interval::of(1, 2).div(a, self.prec))
    }

    fn at(&self, f: Func, a: &Interval) -> Result<Interval, Stop> {
        total(elementary::unary(f, a, self.prec))
    }

    fn neg(a: &[Interval]) -> Jet {
        a.iter().map(Interval::neg).collect()
    }

    fn mul(&mut self, a: &[Interval], b: &[Interval]) -> Result<Jet, Stop> {
        taylor::mul(self, a, b, self.n)
    }

    fn div(&mut self, a: &[Interval], b: &[Interval]) -> Result<Jet, Stop> {
        taylor::div(self, a, b, &self.inverse(&b[0])?, self.n)
    }

    fn powi(&mut self, a: &[Interval], n: i32) -> Result<Jet, Stop> {
        let mut power = self.one();
        for bit in (0..u32::BITS - n.unsigned_abs().leading_zeros()).rev() {
            power = self.mul(&power, &power)?;
            if n.unsigned_abs() >> bit & 1 == 1 {
                power = self.mul(&power, a)?;
            }
        }
        if n % 2 == 0 {
            power[0] = power[0].abs();
        }
        if n < 0 {
            self.div(&self.one(), &power)
        } else {
            Ok(power)
        }
    }

    fn sqrt(&mut self, a: &[Interval]) -> Result<Jet, Stop> {
        let ends = (self.at(Func::Sqrt, &a[0])?, &self.inverse(&a[0])?);
        taylor::pow(self, a, &Rational::from((1, 2)), ends, self.n)
    }

    /// The function with the value `first` whose derivative is a'/`divisor`.
    fn antiderivative(
        &mut self,
        a: &[Interval],
        divisor: &[Interval],
        first: Interval,
    ) -> Result<Jet, Stop> {
        let slope = taylor::derivative(self, a)?;
        let slope = self.div(&slope, divisor)?;
        taylor::integral(self, &slope, first)
    }

    fn unary(&mut self, f: Func, a: &[Interval], first: Interval) -> Result<Jet, Stop> {
        use Func::*;
        let jet = match f {
            Positive | NonNegative => a.to_vec(),
            Neg => Self::neg(a),
            Abs if a[0].sign() == Some(Ordering::Greater) => a.to_vec(),
            Abs if a[0].sign() == Some(Ordering::Less) => Self::neg(a),
            Abs | F64 => return Err(Stop::NotSmooth),
            Sqrt => self.sqrt(a)?,
            Exp => taylor::exp(self, a, first.clone(), self.n)?,
            Log => self.antiderivative(a, a, first.clone())?,
            Sin | Cos | Tan | Sinh | Cosh | Tanh => {
                let (odd, even, sign) = if matches!(f, Sin | Cos | Tan) {
                    (Sin, Cos, -1)
                } else {
                    (Sinh, Cosh, 1)
                };
                let [sin, cos] = taylor::pair(
                    self,
                    a,
                    [self.at(odd, &a[0])?, self.at(even, &a[0])?],
                    sign,
                    self.n,
                )?;
                if f == odd {
                    sin
                } else if f == even {
                    cos
                } else {
                    self.div(&sin, &cos)?
                }
            }
            Asin | Acos | Atan | Asinh | Acosh | Atanh => {
                let square = self.powi(a, 2)?;
                let square = if matches!(f, Atan | Asinh) {
                    square
                } else {
                    Self::neg(&square)
                };
                let sum = taylor::add(self, &self.one(), &square)?;
                let divisor = match f {
                    Atan | Atanh => sum,
                    Acosh => self.sqrt(&Self::neg(&sum))?,
                    Acos => Self::neg(&self.sqrt(&sum)?),
                    _ => self.sqrt(&sum)?,
                };
                self.antiderivative(a, &divisor, first.clone())?
            }
        };
        Ok(with_first(jet, first))
    }

    fn binary(
        &mut self,
        op: Op,
        a: &[Interval],
        b: &[Interval],
        first: Interval,
    ) -> Result<Jet, Stop> {
        match op {
            Op::Given => Ok(a.to_vec()),
            Op::Add => taylor::add(self, a, b),
            Op::Sub => taylor::add(self, a, &Self::neg(b)),
            Op::Mul => self.mul(a, b),
            Op::Div => self.div(a, b),
            Op::Pow => match b[0]
                .lo
                .to_i32_saturating()
                .filter(|&n| b.len() == 1 && b[0].is_point() && b[0].lo == n)
            {
                Some(n) => self.powi(a, n),
                None => {
                    let log = self.unary(Func::Log, a, self.at(Func::Log, &a[0])?)?;
                    let exponent = self.mul(&log, b)?;
                    taylor::exp(self, &exponent, first, self.n)
                }
            },
            Op::Atan2 if a[0].contains(0) && b[0].lo <= 0 => Err(Stop::NotSmooth),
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

    /// Each coefficient of a mean is the mean of that coefficient, enclosed here piece by piece.
    fn mean(&mut self, body: &Program, mut inputs: Vec<Jet>) -> Result<Jet, Stop> {
        const PIECES: u32 = 16;
        let mut sum = Vec::new();
        for piece in 0..PIECES {
            let share = Interval::of(piece, 32).hull(&Interval::of(piece + 1, 32));
            let angle = share
                .mul(&Interval::pi(self.prec), self.prec)
                .scale(&Rational::from((2, PIECES)), self.prec);
            inputs.push(vec![angle]);
            let jet = self.run(body, &inputs)?;
            inputs.pop();
            sum = taylor::add(self, &sum, &jet[0])?;
        }
        taylor::scale(self, &sum, &Rational::from((1, PIECES)))
    }

    /// With m coefficients of a root right, the next m are those of -f/f' at that much of it.
    fn root(&mut self, body: &Program, mut inputs: Vec<Jet>, first: Interval) -> Result<Jet, Stop> {
        let mut y = vec![first];
        while y.len() < self.n {
            let (m, n) = (y.len(), self.n.min(2 * y.len()));
            inputs.push(y.clone());
            let outputs = Jets { n, ..*self }.run(body, &inputs)?;
            inputs.pop();
            let residue = Self::neg(outputs[0].get(m..).unwrap_or_default());
            y.extend(Jets { n: n - m, ..*self }.div(&residue, &outputs[1])?);
            y.resize(n, self.zero());
        }
        Ok(y)
    }
}

fn with_first(mut jet: Jet, first: Interval) -> Jet {
    jet[0] = first;
    jet
}
