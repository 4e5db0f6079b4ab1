//! The table of operations that every evaluator implements.

/// A function of one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Func {
    Neg,
    Abs,
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    /// The nearest binary64 number; undefined where that is infinite.
    F64,
    /// The identity, defined for x > 0 alone: a strict condition.
    Positive,
    /// The identity, defined for x >= 0 alone.
    NonNegative,
}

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
}

/// One end of a domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    pub(crate) at: i32,
    pub(crate) open: bool,
}

impl Func {
    /// The functions that the language names.
    pub(crate) const NAMED: [(&'static str, Func); 17] = [
        ("sqrt", Func::Sqrt),
        ("abs", Func::Abs),
        ("exp", Func::Exp),
        ("log", Func::Log),
        ("sin", Func::Sin),
        ("cos", Func::Cos),
        ("tan", Func::Tan),
        ("asin", Func::Asin),
        ("acos", Func::Acos),
        ("atan", Func::Atan),
        ("sinh", Func::Sinh),
        ("cosh", Func::Cosh),
        ("tanh", Func::Tanh),
        ("asinh", Func::Asinh),
        ("acosh", Func::Acosh),
        ("atanh", Func::Atanh),
        ("f64", Func::F64),
    ];

    pub(crate) fn named(name: &str) -> Option<Func> {
        Self::NAMED
            .iter()
            .find(|entry| entry.0 == name)
            .map(|entry| entry.1)
    }

    pub(crate) fn name(self) -> Option<&'static str> {
        Self::NAMED
            .iter()
            .find(|entry| entry.1 == self)
            .map(|entry| entry.0)
    }

    /// The lower and upper end of the domain. `Tan` and `F64` have other gaps.
    pub(crate) fn domain(self) -> [Option<Edge>; 2] {
        let edge = |at, open| Some(Edge { at, open });
        match self {
            Func::Sqrt | Func::NonNegative => [edge(0, false), None],
            Func::Log | Func::Positive => [edge(0, true), None],
            Func::Asin | Func::Acos => [edge(-1, false), edge(1, false)],
            Func::Acosh => [edge(1, false), None],
            Func::Atanh => [edge(-1, true), edge(1, true)],
            _ => [None, None],
        }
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
