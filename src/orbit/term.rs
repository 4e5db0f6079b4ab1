//! Formulas of an orbit, written with Rust's operators.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use rug::Rational;

use super::symbolic::Symbolic;
use crate::error::{Error, ErrorKind, Result};
use crate::eval::certify::{Against, Failure};
use crate::graph::Id;
use crate::number::function::{Func, Op};
use crate::number::rounding::{Rounding, Value};

/// A node of a graph, to which operations add more.
#[derive(Clone, Copy)]
pub(super) struct Term<'a> {
    pub(super) home: &'a Symbolic,
    pub(super) id: Id,
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<'a> $name for Term<'a> {
            type Output = Term<'a>;

            fn $method(self, other: Term<'a>) -> Term<'a> {
                self.home.build(|graph| graph.binary(Op::$name, self.id, other.id))
            }
        }

        impl<'a> $name<i32> for Term<'a> {
            type Output = Term<'a>;

            fn $method(self, other: i32) -> Term<'a> {
                self.$method(self.home.number(other))
            }
        }

        impl<'a> $name<Term<'a>> for i32 {
            type Output = Term<'a>;

            fn $method(self, other: Term<'a>) -> Term<'a> {
                other.home.number(self).$method(other)
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

macro_rules! functions {
    ($($method:ident $name:ident),*) => {$(
        pub(super) fn $method(self) -> Self {
            self.home.build(|graph| graph.unary(Func::$name, self.id))
        }
    )*};
}

impl Neg for Term<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self.home.build(|graph| graph.unary(Func::Neg, self.id))
    }
}

impl Term<'_> {
    functions!(abs Abs, sqrt Sqrt, sin Sin, cos Cos, atan Atan, sinh Sinh, cosh Cosh, tanh Tanh, asinh Asinh);

    pub(super) fn powi(self, n: i32) -> Self {
        self.home.build(|graph| graph.powi(self.id, n))
    }

    pub(super) fn atan2(self, x: Self) -> Self {
        self.home
            .build(|graph| graph.binary(Op::Atan2, self.id, x.id))
    }

    pub(super) fn to_degrees(self) -> Self {
        self.home.build(|graph| graph.converted(self.id, true))
    }

    pub(super) fn to_radians(self) -> Self {
        self.home.build(|graph| graph.converted(self.id, false))
    }

    /// The zero of an `equation` that is reached from this start.
    pub(super) fn solving(self, equation: impl FnOnce(Self) -> Self) -> Result<Self> {
        let unknown = self.home.unknown();
        let body = equation(unknown);
        let root = self.home.graph().root(body.id, unknown.id, self.id)?;
        Ok(self.home.term(root))
    }

    /// Whether it is plainly zero.
    pub(super) fn is_zero(self) -> bool {
        self.home.graph().is(self.id, 0)
    }

    /// The sign of a constant; one that does not exist counts as negative.
    pub(super) fn sign(self) -> Result<Ordering> {
        match self.home.certify(self.id, &Against(Rational::new())) {
            Ok(sign) => Ok(sign),
            Err(Failure::Outside(_)) => Ok(Ordering::Less),
            Err(_) => Err(Error::undecided(format!(
                "the sign of {:.200} at the start could not be settled",
                self.home.graph().tree(self.id).to_string()
            ))),
        }
    }

    /// Fails with `message` unless this constant is positive.
    pub(super) fn require_positive(self, message: &str) -> Result<()> {
        match self.sign()? {
            Ordering::Greater => Ok(()),
            _ => Err(Error::new(ErrorKind::Domain, message)),
        }
    }

    /// The nearest double to a constant, or NaN.
    pub(super) fn approximate(self) -> f64 {
        let rounded = self.home.certify(self.id, &Rounding::Binary64);
        rounded.map_or(f64::NAN, |value| Value(value).to_f64())
    }
}
