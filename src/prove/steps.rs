//! The steps that each method takes, as data. A document puts them into words.

use crate::algebra::journal::Working;
use crate::algebra::sign::SignLine;
use crate::number::interval::Interval;
use crate::syntax::tree::{Expr, Relation};

#[derive(Clone, Debug)]
pub(crate) enum ProofStep {
    /// What follows is about this link of a chain, counted from 1.
    Link(usize),
    /// What follows is about the points where a quantity compares so with zero.
    Case(Expr, Relation),
    /// Sentences, with any formulas in backquotes.
    Remark(String),
    /// An argument by the derivative in a symbol, in the same way.
    Slope(Expr, String),
    EmptyCase,
    /// What follows is about the points where a symbol has this value.
    Special(Expr, Expr),
    /// The claim at this position lets the first be replaced by the second.
    Cites(usize, Expr, Expr),
    /// The link is the claim at this position.
    Restates(usize),

    /// The value of a call, a derivative, a substitution or a mean.
    Value(Expr, Expr),
    Algebra(Working),
    /// The normal form of both sides, unless one of them is written so.
    BothSides(Option<Expr>),
    /// Times the first, both sides are the second.
    Cleared(Expr, Expr),
    /// The left side less the right is this, unless it is too long to write; and why that is zero, if it is.
    Difference(Option<Expr>, Option<&'static str>),
    /// The larger side less the smaller, in factors, and their signs.
    Factors(Option<Expr>, Vec<SignLine>),
    /// The larger side less the smaller, which has no symbols.
    Margin(String),
    /// By the claim at a position, that difference rises with a symbol, or falls; at its bound it is this.
    Monotone {
        cited: usize,
        symbol: Expr,
        rises: bool,
        bound: Expr,
        value: Option<Expr>,
    },
    Boxes(Coverage),
    /// What follows is about one side of the point of a series, 1 or -1.
    Side(i32),
    /// The series of a part. In a sum, the terms before the power given have cancelled.
    Part {
        part: Expr,
        series: Expr,
        cancelled: Option<Expr>,
    },
    /// At its start a root's equation is the residue and has the slope, to leading order.
    Newton {
        start: Expr,
        residue: Expr,
        slope: Expr,
    },
    /// The series of both sides, unless the right side is written so.
    Agree(Option<Expr>),
    /// A power, and its coefficients on the left and on the right.
    Differ(Expr, [Option<Expr>; 2]),
    /// Decimals that bracket a value.
    Bracket(String, Expr, String),
}

impl ProofStep {
    /// How much a reader must work through, in characters of algebra, where the claim's sides have `sides`.
    pub(super) fn length(&self, sides: usize) -> usize {
        let parts = match self {
            ProofStep::BothSides(None)
            | ProofStep::Difference(None, _)
            | ProofStep::Factors(None, _) => return sides,
            ProofStep::Cleared(a, b)
            | ProofStep::Algebra(
                Working::Root([a, b], _) | Working::Wave([_, a, b]) | Working::Squares([a, b], ..),
            ) => vec![a, b],
            ProofStep::Value(_, form)
            | ProofStep::BothSides(Some(form))
            | ProofStep::Difference(Some(form), _)
            | ProofStep::Factors(Some(form), _)
            | ProofStep::Agree(Some(form))
            | ProofStep::Part { series: form, .. } => vec![form],
            _ => Vec::new(),
        };
        parts.iter().map(|part| part.to_string().len()).sum()
    }

    pub(super) fn sign_lines(&mut self) -> &mut [SignLine] {
        match self {
            ProofStep::Factors(_, lines)
            | ProofStep::Algebra(Working::Root(_, lines) | Working::Squares(_, _, lines)) => lines,
            _ => &mut [],
        }
    }
}

/// How a box was settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BoxMethod {
    Enclosure,
    Slopes,
    Taylor,
    Anchor,
}

/// A region that is covered by boxes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Coverage {
    /// If it was the numerator of the difference that was enclosed, that.
    pub(crate) numerator: Option<Expr>,
    /// How many boxes each method settled, in the order of [`BoxMethod`].
    pub(crate) settled: [usize; 4],
    /// The range of each symbol over them all.
    pub(crate) ranges: Vec<(Expr, Interval)>,
    /// Each symbol and place at which the difference vanishes, with the order to which it does.
    pub(crate) anchors: Vec<(Expr, Expr, usize)>,
}

impl Coverage {
    pub(crate) fn count(&self) -> usize {
        self.settled.iter().sum()
    }
}
