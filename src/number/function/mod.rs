//! The operations of the language. Each function of one argument is described once, in [`table`].
//!
//! A layer that needs code of its own for a function matches on its [`Form`] or its [`Recurrence`],
//! with no catch-all arm. So a function that is built from those is one new entry, and any other
//! does not compile until every layer knows it.

mod table;
pub(crate) mod term;

use rug::Rational;

use super::decoration::Image;
use super::interval::Interval;
use super::special::Special;
pub(crate) use table::Func;
use term::Term;

/// A function of two arguments. It is undefined wherever either argument is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Add,
    Sub,
    Mul,
    Div,
    /// a^b. A negative a needs an integer b, a = 0 needs b >= 0, and 0^0 is 1.
    Pow,
    /// atan2(a, b), in (-pi, pi]; undefined at the origin.
    Atan2,
    /// The first argument, provided that the second is defined.
    Given,
    /// A special function, of its parameter and its argument.
    Special(Special),
}

/// All that is known of a function of one argument.
pub(crate) struct Entry {
    /// Its name, if the language has one for it.
    pub(crate) name: Option<&'static str>,
    pub(crate) typeset: Typeset,
    /// The lower and the upper end of the domain. It is continuous up to an end that is closed.
    pub(crate) domain: [Option<Edge>; 2],
    pub(crate) singular: Singular,
    /// The image of an interval in the closure of the domain, at a precision. It is decorated as if
    /// the interval did not reach the ends of the domain.
    pub(crate) image: fn(&Interval, u32) -> Image,
    /// The value at a point, if it is defined and known to be rational.
    pub(crate) exact: fn(&Rational) -> Option<Rational>,
    pub(crate) cost: Cost,
    pub(crate) slope: Slope,
    pub(crate) recurrence: Recurrence,
    pub(crate) form: Form,
}

/// How a call is written in LaTeX.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Typeset {
    /// As any other name.
    Upright,
    Command(&'static str),
    /// A command that takes its power before its argument.
    Wave(&'static str),
    /// The argument between these two.
    Around(&'static str, &'static str),
}

/// One end of a domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    pub(crate) at: i32,
    pub(crate) open: bool,
}

/// Where a function is not analytic, between the ends of its domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Singular {
    Nowhere,
    KinkAtZero,
    /// It is undefined where this function of the argument is zero.
    Poles(Func),
    /// It jumps half way between doubles, and is undefined past the largest.
    Ties,
    /// It jumps at each integer.
    Integers,
}

/// What an enclosure costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cost {
    Sum,
    Root,
    Series,
}

/// The derivative, as a factor or a divisor. It is undefined where the function has none.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Slope {
    Times(Term),
    Over(Term),
    Missing,
}

/// How the function of a power series is found, for exact and for enclosed coefficients alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Recurrence {
    Identity,
    Negation,
    /// The series times its sign.
    Magnitude,
    SquareRoot,
    Exponential,
    /// The odd or the even function of a pair.
    Odd(Pair),
    Even(Pair),
    /// The odd one over the even one.
    Ratio(Pair),
    /// The integral of its slope.
    Integral,
    /// It is constant between its jumps.
    Constant,
    Missing,
}

/// Two functions with odd' = even and even' = sign odd.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pair {
    pub(crate) odd: Func,
    pub(crate) even: Func,
    pub(crate) sign: i32,
}

/// What the function is to the exact algebra and to the fast tiers.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Form {
    /// The identity, on a domain.
    Condition,
    Negation,
    Magnitude,
    SquareRoot,
    Exponential,
    Logarithm,
    Sine,
    Cosine,
    Angle(Inverse),
    NearestDouble,
    Floor,
    /// The identity, if a derivative may be taken under its mean.
    Leibniz,
    /// A formula in other functions, which has the same domain.
    Composed(Term),
}

/// The function whose inverse gives an angle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Inverse {
    Sine,
    Cosine,
    Tangent,
}

impl Inverse {
    pub(crate) fn func(self) -> Func {
        match self {
            Inverse::Sine => Func::Asin,
            Inverse::Cosine => Func::Acos,
            Inverse::Tangent => Func::Atan,
        }
    }
}

impl Func {
    /// The names that the language has for functions.
    pub(crate) fn names() -> impl Iterator<Item = &'static str> {
        Func::ALL.iter().filter_map(|f| f.name())
    }

    pub(crate) fn named(name: &str) -> Option<Func> {
        Func::ALL.iter().copied().find(|f| f.name() == Some(name))
    }

    pub(crate) fn name(self) -> Option<&'static str> {
        self.entry().name
    }

    pub(crate) fn domain(self) -> [Option<Edge>; 2] {
        self.entry().domain
    }

    /// Each end of the domain, with the sign that x less that end has inside.
    pub(crate) fn edges(self) -> impl Iterator<Item = (Edge, i32)> {
        let ends = self.domain().into_iter().zip([1, -1]);
        ends.filter_map(|(edge, side)| Some((edge?, side)))
    }

    /// The condition x > 0 or x >= 0.
    pub(crate) fn condition(strict: bool) -> Func {
        if strict {
            Func::Positive
        } else {
            Func::NonNegative
        }
    }
}
