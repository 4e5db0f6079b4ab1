//! The functions of the language on normal forms, and the atoms that they make.

mod angle;
mod choice;
mod explog;
pub(super) mod integral;
mod newton;
mod radical;
mod special;
mod trig;

use rug::Rational;

use super::frac::Frac;
use super::premises::Warrant;
use super::sign::Signs;
use super::{Algebra, Stop, Try};
use crate::graph::Id;
use crate::number::function::term::Operations;
use crate::number::function::{Form, Func, Op};
pub(super) use radical::LARGEST_INDEX;

/// A theorem about a function, such as cos(u) <= 1. It holds wherever the function is defined, and
/// so narrows no region. Only this module can cite one.
pub(super) struct Lemma(());

fn lemma() -> Warrant {
    Lemma(()).into()
}

impl Algebra<'_> {
    /// f(u), which the `warrant` says is defined.
    pub(super) fn apply(&mut self, f: Func, u: &Frac, warrant: Warrant) -> Try<Frac> {
        match f.entry().form {
            Form::Condition => self.in_domain(f, u, Some(warrant)).map(|_| u.clone()),
            Form::Negation => Ok(u.neg()),
            Form::SquareRoot => self
                .product_of(u)
                .and_then(|base| self.power(&base, &Rational::from((1, 2)), warrant)),
            Form::Magnitude => self.product_of(u).and_then(|base| self.magnitude(&base)),
            Form::Logarithm => self
                .product_of(u)
                .and_then(|argument| self.log(&argument, warrant)),
            Form::Exponential => self.exp(u),
            Form::Cosine => self.wave(u).map(|[cos, _]| cos),
            Form::Sine => self.wave(u).map(|[_, sin]| sin),
            Form::Angle(inverse) => self.angle(inverse, u, warrant),
            Form::Floor => self.floor(u),
            Form::NearestDouble | Form::Leibniz => {
                let node = self.node(u)?;
                let node = self.graph.unary(f, node);
                self.convert_defined(node, warrant)
            }
            Form::Composed(_) if f == Func::Tan && self.halves_an_angle(u)? => {
                let [cos, sin] = self.cos_sin(&u.scaled(2))?;
                let below = self.ring.add(&Frac::rational(1), &cos)?;
                self.assume(&below, Signs::POSITIVE, warrant)
                    .and_then(|()| self.div(&sin, &below))
            }
            Form::Composed(term) => {
                self.in_domain(f, u, Some(warrant))?;
                term.at(u, &mut Inside(self, warrant))
            }
        }
    }

    /// f(u), if that is `given` to be defined or can be proved to be.
    pub(super) fn call(&mut self, f: Func, u: &Frac, given: Option<Warrant>) -> Try<Frac> {
        let warrant = self.in_domain(f, u, given)?;
        self.apply(f, u, warrant)
    }

    fn convert_defined(&mut self, id: Id, warrant: Warrant) -> Try<Frac> {
        self.givens.admit(self.graph, id, warrant);
        self.convert(id)
    }
}

/// The algebra, inside the formula of a function that is defined.
struct Inside<'x, 'a>(&'x mut Algebra<'a>, Warrant);

impl Operations for Inside<'_, '_> {
    type Value = Frac;
    type Stop = Stop;

    fn number(&mut self, value: Rational) -> Try<Frac> {
        Ok(Frac::rational(value))
    }

    fn call(&mut self, f: Func, a: &Frac) -> Try<Frac> {
        self.0.apply(f, a, self.1)
    }

    fn square(&mut self, a: &Frac) -> Try<Frac> {
        self.0.ring.mul(a, a)
    }

    fn join(&mut self, op: Op, a: &Frac, b: &Frac) -> Try<Frac> {
        let Inside(algebra, warrant) = self;
        match op {
            Op::Add => algebra.ring.add(a, b),
            Op::Sub => algebra.ring.sub(a, b),
            Op::Mul => algebra.ring.mul(a, b),
            Op::Div => algebra
                .assume(b, Signs::NONZERO, *warrant)
                .and_then(|()| algebra.div(a, b)),
            Op::Pow | Op::Atan2 | Op::Given | Op::Special(_) => {
                let (a, b) = (algebra.node(a)?, algebra.node(b)?);
                let node = algebra.graph.binary(op, a, b);
                algebra.convert_defined(node, *warrant)
            }
        }
    }
}
