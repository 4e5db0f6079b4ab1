//! Expressions, claims and definitions as they were written.

use std::ops::Range;

use rug::{Integer, Rational};

use crate::error::Place;
use crate::number::literal::Literal;

/// The functions that a paper cannot define. Any other built-in one gives way to a paper's own, so that
/// a new one never changes what a paper means.
const RESERVED: &str = "O sqrt abs exp log sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh \
    f64 deg rad diff subs mean root parallax parallax_generator";

pub(crate) fn is_reserved(name: &str) -> bool {
    RESERVED.split(' ').any(|reserved| reserved == name)
}

/// An expression, and the bytes of its source.
#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub(crate) kind: Kind,
    pub(crate) span: Range<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// An unsigned number, with its spelling.
    Number(Literal, String),
    Name(String),
    Neg(Box<Expr>),
    /// Two or more terms. A term marked `true` is subtracted; the first never is.
    Sum(Vec<(bool, Expr)>),
    /// One or more factors. A factor marked `true` divides; the first never does.
    Product(Vec<(bool, Expr)>),
    Power(Box<Expr>, Box<Expr>),
    Call(String, Vec<Expr>),
    /// A vector of two or more components, or a matrix by its rows.
    List(Vec<Expr>),
    /// One component, by its row and perhaps its column, counted from 1.
    Index(Box<Expr>, Vec<usize>),
    /// The first argument of `if`: conditions that must all hold.
    Test(Vec<Chain>),
}

/// How two neighbours in a chain of inequalities compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Relation {
    /// The left one is the smaller.
    pub(crate) less: bool,
    pub(crate) strict: bool,
}

/// A condition.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    pub(crate) sides: Vec<Expr>,
    pub(crate) demand: Demand,
}

/// What a condition asks of its sides.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Demand {
    /// `a < b <= c`: one more side than there are relations.
    Order(Vec<Relation>),
    Equal,
    Unequal,
    /// `integer(a, b)`.
    Integer,
}

/// What a variable tends to: a value, or infinity with a sign, 1 or -1.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Limit<T> {
    At(T),
    Infinity(i32),
}

/// `O(base^order)`, with the `as variable -> limit` that may follow.
#[derive(Clone, Debug)]
pub(crate) struct Remainder {
    pub(crate) base: Expr,
    pub(crate) order: Rational,
    /// The name after `as`, or else the first in the base.
    pub(crate) variable: Expr,
    pub(crate) limit: Option<Limit<Expr>>,
}

/// How two neighbours in a claim compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    Equal,
    Order(Relation),
}

/// What the last side of a chain is said to be, roughly.
#[derive(Clone, Debug)]
pub(crate) enum Ending {
    /// `= right + O(...)`.
    Series {
        right: Expr,
        remainder: Box<Remainder>,
    },
    /// `~ printed`.
    Rounds {
        negative: bool,
        printed: Literal,
        spelling: String,
    },
}

/// What a claim says: one more side than there are links, and perhaps an ending.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub(crate) sides: Vec<Expr>,
    pub(crate) links: Vec<Link>,
    pub(crate) ending: Option<Ending>,
}

/// `name = body`, an abbreviation, or `name(parameters) = body`, a function.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(crate) name: String,
    pub(crate) parameters: Option<Vec<String>>,
    pub(crate) body: Expr,
    pub(crate) conditions: Vec<Chain>,
}

impl Definition {
    /// Its left side.
    pub(crate) fn head(&self) -> Expr {
        match &self.parameters {
            Some(names) => Expr::call(
                &self.name,
                names.iter().map(|name| Expr::name(name)).collect(),
            ),
            None => Expr::name(&self.name),
        }
    }
}

/// A tree with the text that its spans refer to.
#[derive(Clone, Debug)]
pub(crate) struct Parsed<T> {
    pub(crate) tree: T,
    pub(crate) place: Place,
}

impl From<Kind> for Expr {
    fn from(kind: Kind) -> Self {
        Expr { kind, span: 0..0 }
    }
}

impl Expr {
    /// The name that stands for what cannot be written out.
    pub(crate) const CUT: &str = "...";

    pub(crate) fn is_cut_off(&self) -> bool {
        self.find(&|part| part.as_name() == Some(Expr::CUT))
            .is_some()
    }

    pub(crate) fn name(name: &str) -> Expr {
        Kind::Name(name.to_owned()).into()
    }

    pub(crate) fn call(name: &str, arguments: Vec<Expr>) -> Expr {
        Kind::Call(name.to_owned(), arguments).into()
    }

    pub(crate) fn integer(n: impl Into<Integer>) -> Expr {
        let n: Integer = n.into();
        let (negative, digits) = (n.is_negative(), n.abs());
        let spelling = digits.to_string();
        Expr::from(Kind::Number(
            Literal {
                digits,
                base: 10,
                exponent: 0,
            },
            spelling,
        ))
        .negated_if(negative)
    }

    pub(crate) fn rational(x: &Rational) -> Expr {
        Expr::term(x, Vec::new(), Vec::new())
    }

    /// `coefficient * above / below`, without factors of one.
    pub(crate) fn term(coefficient: &Rational, mut above: Vec<Expr>, mut below: Vec<Expr>) -> Expr {
        if *coefficient.numer().as_abs() != 1 || above.is_empty() {
            above.insert(0, Expr::integer(coefficient.numer().clone().abs()));
        }
        if *coefficient.denom() != 1 {
            below.insert(0, Expr::integer(coefficient.denom()));
        }
        let product = |mut factors: Vec<(bool, Expr)>| match factors.len() {
            0 | 1 => factors.pop().map(|factor| factor.1),
            _ => Some(Kind::Product(factors).into()),
        };
        let below = product(below.into_iter().map(|factor| (false, factor)).collect());
        let factors = above
            .into_iter()
            .map(|factor| (false, factor))
            .chain(below.map(|below| (true, below)));
        product(factors.collect())
            .unwrap_or_else(|| Expr::integer(1))
            .negated_if(*coefficient < 0)
    }

    /// The sum of `terms`, with negated ones subtracted.
    pub(crate) fn sum(terms: impl IntoIterator<Item = Expr>) -> Expr {
        let mut flat = Vec::new();
        for term in terms {
            let parts = if let Kind::Sum(parts) = term.kind {
                parts
            } else {
                vec![(false, term)]
            };
            for (minus, part) in parts {
                flat.push(match part.kind {
                    Kind::Neg(inner) if !flat.is_empty() => (!minus, *inner),
                    _ => (minus, part),
                });
            }
        }
        match flat.len() {
            0 | 1 => flat.pop().map_or_else(|| Expr::integer(0), |term| term.1),
            _ => Kind::Sum(flat).into(),
        }
    }

    /// The sum of the terms `coefficient * x^power`, with each power inside its fraction, and O(x^`end`).
    pub(crate) fn series(terms: &[(Rational, Expr)], x: &Expr, end: &Rational) -> Expr {
        let is = |expr: &Expr, n: i32| matches!(&expr.kind, Kind::Number(literal, _) if literal.digits == n);
        let term = |(power, coefficient): &(Rational, Expr)| {
            if power.is_zero() {
                return coefficient.clone();
            }
            let negative = matches!(coefficient.kind, Kind::Neg(_));
            let size = coefficient.clone().negated_if(negative);
            let factors = if let Kind::Product(factors) = size.kind {
                factors
            } else {
                vec![(false, size)]
            };
            let (mut above, mut below) = (Vec::new(), Vec::new());
            for (divides, factor) in factors.into_iter().filter(|factor| !is(&factor.1, 1)) {
                match factor.kind {
                    Kind::Product(parts) if divides && parts.iter().all(|part| !part.0) => {
                        below.extend(parts.into_iter().map(|part| part.1))
                    }
                    _ if divides => below.push(factor),
                    _ => above.push(factor),
                }
            }
            let side = if *power > 0 { &mut above } else { &mut below };
            let numbers = side
                .iter()
                .take_while(|factor| matches!(factor.kind, Kind::Number(..)))
                .count();
            side.insert(numbers, x.clone().pow(&power.clone().abs()));
            Expr::term(&Rational::from(1), above, below)
                .bracketed()
                .negated_if(negative)
        };
        Expr::sum(
            terms
                .iter()
                .filter(|term| !is(&term.1, 0))
                .map(term)
                .chain([Expr::call("O", vec![x.clone().pow(end)])]),
        )
    }

    /// This, but if it is a sum, one that keeps its brackets as a term of another.
    pub(crate) fn bracketed(self) -> Expr {
        if matches!(self.kind, Kind::Sum(_)) {
            Kind::Product(vec![(false, self)]).into()
        } else {
            self
        }
    }

    pub(crate) fn negated_if(self, negative: bool) -> Expr {
        match self.kind {
            Kind::Neg(inner) if negative => *inner,
            _ if negative => Kind::Neg(Box::new(self)).into(),
            _ => self,
        }
    }

    /// This to the power `exponent`, written as a person would.
    pub(crate) fn pow(self, exponent: &Rational) -> Expr {
        if *exponent == 1 {
            self
        } else if *exponent == Rational::from((1, 2)) {
            Expr::call("sqrt", vec![self])
        } else {
            Kind::Power(Box::new(self), Box::new(Expr::rational(exponent))).into()
        }
    }

    pub(crate) fn as_name(&self) -> Option<&str> {
        if let Kind::Name(name) = &self.kind {
            Some(name)
        } else {
            None
        }
    }

    /// As the bound of an integral or the point of a limit: the sign of `inf` or `-inf`, if it is one.
    pub(crate) fn as_infinity(&self) -> Option<i32> {
        match &self.kind {
            Kind::Neg(inner) => inner.as_infinity().map(|sign| -sign),
            _ => (self.as_name() == Some("inf")).then_some(1),
        }
    }

    /// The components of a list, or else just this.
    pub(crate) fn items(&self) -> &[Expr] {
        match &self.kind {
            Kind::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// The terms of a sum, or else just this.
    pub(crate) fn summands(&self) -> Vec<&Expr> {
        if matches!(self.kind, Kind::Sum(_)) {
            self.children()
        } else {
            vec![self]
        }
    }

    /// The first part, in the order written, that `wanted` accepts.
    pub(crate) fn find(&self, wanted: &dyn Fn(&Expr) -> bool) -> Option<&Expr> {
        if wanted(self) {
            return Some(self);
        }
        crate::limits::deeper(|| {
            self.children()
                .into_iter()
                .find_map(|child| child.find(wanted))
        })
    }

    pub(crate) fn children(&self) -> Vec<&Expr> {
        match &self.kind {
            Kind::Number(..) | Kind::Name(_) => Vec::new(),
            Kind::Neg(inner) => vec![inner],
            Kind::Sum(parts) | Kind::Product(parts) => parts.iter().map(|part| &part.1).collect(),
            Kind::Power(base, exponent) => vec![base, exponent],
            Kind::Call(_, parts) | Kind::List(parts) => parts.iter().collect(),
            Kind::Index(whole, _) => vec![whole],
            Kind::Test(chains) => chains.iter().flat_map(|chain| &chain.sides).collect(),
        }
    }
}

impl Statement {
    /// The expressions that the claim is about.
    pub(crate) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let right = match &self.ending {
            Some(Ending::Series { right, .. }) => Some(right),
            Some(Ending::Rounds { .. }) | None => None,
        };
        self.sides.iter().chain(right)
    }

    /// The side that the ending is about.
    pub(crate) fn last(&self) -> &Expr {
        &self.sides[self.links.len()]
    }
}

impl Definition {
    /// The body, and the sides of the conditions.
    pub(crate) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        std::iter::once(&self.body).chain(self.conditions.iter().flat_map(|chain| &chain.sides))
    }
}
