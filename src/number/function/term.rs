//! Small formulas in one variable, which the table holds as data and any layer can evaluate.

use rug::Rational;

use super::{Func, Op};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Term {
    X,
    Fraction(i32, i32),
    Call(Func, &'static Term),
    Square(&'static Term),
    Add(&'static Term, &'static Term),
    Sub(&'static Term, &'static Term),
    Mul(&'static Term, &'static Term),
    Div(&'static Term, &'static Term),
}

/// The operations of the language on some kind of value.
pub(crate) trait Operations {
    type Value: Clone;
    type Stop;

    fn number(&mut self, value: Rational) -> Result<Self::Value, Self::Stop>;
    fn call(&mut self, f: Func, a: &Self::Value) -> Result<Self::Value, Self::Stop>;
    fn square(&mut self, a: &Self::Value) -> Result<Self::Value, Self::Stop>;
    fn join(&mut self, op: Op, a: &Self::Value, b: &Self::Value)
    -> Result<Self::Value, Self::Stop>;
}

impl Term {
    /// The value where the variable is `x`.
    pub(crate) fn at<O: Operations>(&self, x: &O::Value, on: &mut O) -> Result<O::Value, O::Stop> {
        let (op, a, b) = match *self {
            Term::X => return Ok(x.clone()),
            Term::Fraction(top, bottom) => return on.number((top, bottom).into()),
            Term::Call(f, a) => return a.at(x, on).and_then(|a| on.call(f, &a)),
            Term::Square(a) => return a.at(x, on).and_then(|a| on.square(&a)),
            Term::Add(a, b) => (Op::Add, a, b),
            Term::Sub(a, b) => (Op::Sub, a, b),
            Term::Mul(a, b) => (Op::Mul, a, b),
            Term::Div(a, b) => (Op::Div, a, b),
        };
        let (a, b) = (a.at(x, on)?, b.at(x, on)?);
        on.join(op, &a, &b)
    }
}
