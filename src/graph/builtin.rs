//! The built-in functions that are not one entry of the table of functions: how each is called, and what it means.

use super::deferred::Rule;
use super::tensor::Tensor;
use super::{Graph, Id};
use crate::error::Result;
use crate::number::function::{Func, Op};
use crate::number::special::Special;
use crate::syntax::tree::Expr;

#[derive(Clone, Copy)]
pub(super) struct Builtin {
    pub(super) name: &'static str,
    /// Each way to call it. One that ends in `...` may repeat its last so many arguments: one for each dot past two.
    pub(super) calls: &'static [&'static str],
    pub(super) meaning: Meaning,
}

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Func(Func),
    /// One over a function.
    Reciprocal(Func),
    Numbers(fn(&mut Graph, &[Id]) -> Result<Id>),
    Tensors(fn(&mut Graph, &[Tensor]) -> Result<Tensor>),
    /// It does not just take the values of its arguments.
    Calculus(Calculus),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Calculus {
    Diff,
    Subs,
    Mean,
    Root,
    Integral,
    Limit,
    Fold(Op),
    Poisson,
    If,
}

impl Calculus {
    /// How many of the first arguments are functions of its variables.
    pub(super) fn bodies(self) -> usize {
        match self {
            Calculus::If => 0,
            Calculus::Poisson => 2,
            _ => 1,
        }
    }

    pub(super) fn variables(self, arguments: &[Expr]) -> Vec<&Expr> {
        match self {
            Calculus::If => Vec::new(),
            Calculus::Subs => arguments.iter().skip(1).step_by(2).collect(),
            Calculus::Poisson => arguments[2..].iter().flat_map(Expr::items).collect(),
            _ => vec![&arguments[1]],
        }
    }
}

const fn entry(name: &'static str, calls: &'static [&'static str], meaning: Meaning) -> Builtin {
    Builtin {
        name,
        calls,
        meaning,
    }
}

const X: &[&str] = &["x"];

use Meaning::{Numbers, Reciprocal, Tensors};

#[rustfmt::skip]
const BUILTINS: &[Builtin] = &[
    entry("diff", &["f, x", "f, x, n"], Meaning::Calculus(Calculus::Diff)),
    entry("subs", &["f, x, value", "f, x, a, y, b, ...."], Meaning::Calculus(Calculus::Subs)),
    entry("mean", &["f, t"], Meaning::Calculus(Calculus::Mean)),
    entry("root", &["f, x, start"], Meaning::Calculus(Calculus::Root)),
    entry("integral", &["f, x, a, b"], Meaning::Calculus(Calculus::Integral)),
    entry("limit", &["f, x, a"], Meaning::Calculus(Calculus::Limit)),
    entry("sum", &["f, n, a, b"], Meaning::Calculus(Calculus::Fold(Op::Add))),
    entry("product", &["f, n, a, b"], Meaning::Calculus(Calculus::Fold(Op::Mul))),
    entry("poisson", &["A, B, q, p"], Meaning::Calculus(Calculus::Poisson)),
    entry("if", &["condition, a, b"], Meaning::Calculus(Calculus::If)),

    entry("atan2", &["y, x"], Numbers(|g, a| Ok(g.binary(Op::Atan2, a[0], a[1])))),
    entry("arctan2", &["y, x"], Numbers(|g, a| Ok(g.binary(Op::Atan2, a[0], a[1])))),
    entry("pow", &["x, y"], Numbers(|g, a| Ok(g.binary(Op::Pow, a[0], a[1])))),
    entry("deg", X, Numbers(|g, a| Ok(g.converted(a[0], true)))),
    entry("rad", X, Numbers(|g, a| Ok(g.converted(a[0], false)))),
    entry("ln", X, Meaning::Func(Func::Log)),
    entry("arcsin", X, Meaning::Func(Func::Asin)),
    entry("arccos", X, Meaning::Func(Func::Acos)),
    entry("arctan", X, Meaning::Func(Func::Atan)),
    entry("arcsinh", X, Meaning::Func(Func::Asinh)),
    entry("arccosh", X, Meaning::Func(Func::Acosh)),
    entry("arctanh", X, Meaning::Func(Func::Atanh)),
    entry("arsinh", X, Meaning::Func(Func::Asinh)),
    entry("arcosh", X, Meaning::Func(Func::Acosh)),
    entry("artanh", X, Meaning::Func(Func::Atanh)),
    entry("sec", X, Reciprocal(Func::Cos)),
    entry("csc", X, Reciprocal(Func::Sin)),
    entry("sech", X, Reciprocal(Func::Cosh)),
    entry("csch", X, Reciprocal(Func::Sinh)),
    entry("coth", X, Reciprocal(Func::Tanh)),
    entry("cot", X, Numbers(|g, a| Ok(g.ratio((Func::Cos, a[0]), (Func::Sin, a[0]))))),
    entry("log10", X, Numbers(|g, a| Ok(g.logarithm(a[0], 10)))),
    entry("log2", X, Numbers(|g, a| Ok(g.logarithm(a[0], 2)))),
    entry("cbrt", X, Numbers(|g, a| Ok(g.cube_root(a[0])))),
    entry("hypot", &["x, y, ..."], Numbers(|g, a| Ok(g.hypotenuse(a)))),
    entry("sign", X, Numbers(|g, a| Ok(g.signum(a[0])))),
    entry("min", &["x, y, ..."], Numbers(|g, a| Ok(g.extreme(Op::Sub, a)))),
    entry("max", &["x, y, ..."], Numbers(|g, a| Ok(g.extreme(Op::Add, a)))),

    entry("gamma", X, Numbers(|g, a| Ok(g.of_order(Special::Gamma, 0, a[0])))),
    entry("factorial", &["n"], Numbers(|g, a| Ok(g.factorial(a[0])))),
    entry("double_factorial", &["n"], Numbers(|g, a| g.indexed(Rule::DoubleFactorial, a[0], a))),
    entry("binomial", &["n, k"], Numbers(|g, a| g.indexed(Rule::Binomial, a[0], &a[1..]))),
    entry("polygamma", &["n, x"], Numbers(|g, a| g.indexed(Rule::Order(Special::Polygamma), a[1], &a[..1]))),
    entry("besselj", &["n, x"], Numbers(|g, a| g.indexed(Rule::Order(Special::BesselJ), a[1], &a[..1]))),
    entry("besseli", &["n, x"], Numbers(|g, a| g.indexed(Rule::Order(Special::BesselI), a[1], &a[..1]))),
    entry("legendre", &["n, x", "n, m, x"], Numbers(|g, a| g.indexed(Rule::Legendre, a[a.len() - 1], &a[..a.len() - 1]))),
    entry("ellipk", &["m"], Numbers(|g, a| Ok(g.elliptic(-1, a)))),
    entry("ellipf", &["phi, m"], Numbers(|g, a| Ok(g.elliptic(-1, a)))),
    entry("ellipe", &["m", "phi, m"], Numbers(|g, a| Ok(g.elliptic(1, a)))),

    entry("dot", &["a, b"], Tensors(|g, a| g.dot(&a[0], &a[1], "dot").map(Tensor::from))),
    entry("cross", &["a, b"], Tensors(|g, a| g.cross(&a[0], &a[1]))),
    entry("norm", &["v"], Tensors(|g, a| g.dot(&a[0], &a[0], "norm").map(|square| g.unary(Func::Sqrt, square).into()))),
    entry("det", &["A"], Tensors(|g, a| g.determinant(&a[0]).map(Tensor::from))),
    entry("transpose", &["A"], Tensors(|_, a| Ok(a[0].transposed()))),
];

impl Builtin {
    pub(super) fn named(name: &str) -> Option<Builtin> {
        let plain = Func::named(name).and_then(|f| Some(entry(f.name()?, X, Meaning::Func(f))));
        plain.or_else(|| {
            BUILTINS
                .iter()
                .find(|builtin| builtin.name == name)
                .copied()
        })
    }

    pub(super) fn names() -> impl Iterator<Item = &'static str> {
        Func::names().chain(BUILTINS.iter().map(|builtin| builtin.name))
    }

    /// Whether it can be called with so many arguments.
    pub(super) fn takes(&self, count: usize) -> bool {
        self.calls.iter().any(|call| {
            let (named, repeated) = (
                call.split(", ")
                    .filter(|word| !word.starts_with('.'))
                    .count(),
                call.matches('.').count(),
            );
            count == named
                || (repeated > 2 && count > named && (count - named).is_multiple_of(repeated - 2))
        })
    }
}

impl Graph {
    pub(crate) fn converted(&mut self, angle: Id, to_degrees: bool) -> Id {
        let (pi, half_turn) = (self.pi(), self.constant(180));
        let factor = if to_degrees {
            self.div(half_turn, pi)
        } else {
            self.div(pi, half_turn)
        };
        self.mul(angle, factor)
    }

    fn ratio(&mut self, above: (Func, Id), below: (Func, Id)) -> Id {
        let (above, below) = (self.unary(above.0, above.1), self.unary(below.0, below.1));
        self.div(above, below)
    }

    fn logarithm(&mut self, x: Id, base: u32) -> Id {
        let base = self.constant(base);
        self.ratio((Func::Log, x), (Func::Log, base))
    }

    /// The real one, which has the sign of x.
    fn cube_root(&mut self, x: Id) -> Id {
        let (third, opposite) = (self.constant((1, 3)), self.unary(Func::Neg, x));
        let [below, above] = [opposite, x].map(|size| self.binary(Op::Pow, size, third));
        let below = self.unary(Func::Neg, below);
        self.choice(opposite, [below, above])
    }

    fn hypotenuse(&mut self, sides: &[Id]) -> Id {
        let mut sum = self.constant(0);
        for &side in sides {
            let square = self.powi(side, 2);
            sum = self.add(sum, square);
        }
        self.unary(Func::Sqrt, sum)
    }

    fn signum(&mut self, x: Id) -> Id {
        let ([less, zero, more], opposite) = (
            [-1, 0, 1].map(|sign| self.constant(sign)),
            self.unary(Func::Neg, x),
        );
        let rest = self.choice(opposite, [less, zero]);
        self.choice(x, [more, rest])
    }

    /// (a + b +- |a - b|)/2, which unlike a choice is plainly continuous.
    fn extreme(&mut self, op: Op, values: &[Id]) -> Id {
        values[1..].iter().fold(values[0], |a, &b| {
            let (sum, difference) = (self.add(a, b), self.sub(a, b));
            let distance = self.unary(Func::Abs, difference);
            let twice = self.binary(op, sum, distance);
            self.scale(twice, (1, 2))
        })
    }

    fn elliptic(&mut self, power: i32, arguments: &[Id]) -> Id {
        match *arguments {
            [phi, m] => self.binary(Op::Special(Special::elliptic(power, false)), phi, m),
            _ => self.of_order(Special::elliptic(power, true), 0, arguments[0]),
        }
    }
}
