//! Why a polynomial has its signs: what each method found, kept so that a document can print it.

use rug::Integer;

use crate::algebra::frac::Frac;
use crate::algebra::poly::{Poly, Var};
use crate::algebra::premises::Source;
use crate::algebra::product::Product;
use crate::number::interval::Interval;

/// W^d p, written as the sum of c_k U^k V^(d - k), where U and V are nonnegative.
#[derive(Clone, Debug)]
pub(in crate::algebra) struct Bernstein {
    pub(super) weight: Poly,
    pub(super) bounds: [Poly; 2],
    pub(super) coefficients: Vec<Poly>,
}

#[derive(Clone, Debug)]
pub(in crate::algebra) enum Ground {
    Learnt(Source),
    /// Each term has that sign.
    Terms,
    Enclosure(Interval),
    Constant,
    /// The zero test.
    Zero,
    /// It is a root, or the absolute value, of this.
    Inside(Poly),
    Factors(Product),
    /// It has the sign of the sine of this angle, or of its square.
    Angle(Frac),
    /// It compares a wave of this angle with a constant, and the angle stays on one side of where they are equal.
    Arc(Frac),
    /// It is the sum of two parts, with this difference of squares if their signs differ.
    Parts([Poly; 2], Option<Poly>),
    /// Forms that each hold on the region, or two that hold on the two sides of zero.
    Forms(Vec<Bernstein>),
    /// It is quadratic in an atom, with this leading coefficient a and this 4 a c - b^2.
    Discriminant(Var, Poly, Poly),
    /// The first number times it is the second times a fact, plus a rest.
    Multiple([Integer; 2], Poly, Poly),
}
