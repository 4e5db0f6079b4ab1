//! Says why a value is outside the domain, or undecided.

use rug::Rational;

use super::certify::{Failure, certify};
use crate::enclose::program::{Program, Step};
use crate::error::{Error, ErrorKind};
use crate::graph::{Graph, Id};
use crate::limits::{OutOfWork, Work};
use crate::number::function::{Func, Op, Singular};
use crate::number::rounding::Rounding;

/// A program that failed at a point.
pub(super) struct Scene<'a> {
    pub(super) graph: &'a Graph,
    pub(super) program: &'a Program,
    pub(super) inputs: &'a [Id],
    pub(super) point: &'a [Rational],
}

impl Scene<'_> {
    pub(super) fn explain(&self, failure: Failure) -> Error {
        let located = |error: Error, slot: usize| match self
            .graph
            .origin(self.program.nodes[slot])
            .and_then(|origin| origin.place.clone())
        {
            Some(place) => error.at(place),
            None => error,
        };
        match failure {
            Failure::Outside(slot) => {
                located(Error::new(ErrorKind::Domain, format!("outside the domain: {}", self.breach(slot))), slot)
            }
            Failure::Doubtful(slot) => {
                let reason = match self.program.steps[slot] {
                    Step::Root(..) => "Newton's method was not shown to reach a simple zero from this start",
                    Step::Mean(_) => "the function was not shown to be defined over the whole turn",
                    Step::Integral(..) => "the function was not shown to be defined over the whole range, with its ends",
                    Step::If(..) => "its condition could not be told from a tie",
                    Step::Unknown(_) => "its bounds or its order are not plain integers",
                    _ => "the point could not be told from the edge of the domain",
                };
                located(Error::undecided(reason), slot)
            }
            Failure::Unsettled => Error::undecided(
                "no precision tried settled the digits; the value may be zero, or a tie between two roundings",
            )
            .help("--decimals settles a value that is zero, and --work raises the precision tried"),
            Failure::OutOfRange => Error::undecided("a number on the way is past the limit of about 10^±300000000"),
            Failure::OutOfWork => OutOfWork.into(),
        }
    }

    /// A few digits of a node at the point.
    fn value(&self, id: Id) -> String {
        if !self
            .graph
            .free(id)
            .iter()
            .all(|symbol| self.inputs.contains(symbol))
        {
            return self.graph.tree(id).to_string();
        }
        let program = Program::compile(self.graph, &[id], self.inputs);
        let budget = Work::default().budget();
        let rounded = |digits| {
            budget.portion(100_000_000, || {
                certify(
                    self.graph,
                    &program,
                    self.point,
                    &Rounding::Digits(digits),
                    &budget,
                )
            })
        };
        match (rounded(10), rounded(200)) {
            (Ok(few), Ok(many)) => {
                match few.exact().filter(|few| Some(few) == many.exact().as_ref()) {
                    Some(exact) => crate::Number(exact).to_string(),
                    None => format!("≈{few}"),
                }
            }
            _ => self.graph.tree(id).to_string(),
        }
    }

    fn breach(&self, slot: usize) -> String {
        let operand = |slot: usize| self.value(self.program.nodes[slot]);
        let origin = self.graph.origin(self.program.nodes[slot]);
        match self.program.steps[slot] {
            Step::Unary(Func::Positive | Func::NonNegative, _) => {
                match origin.and_then(|origin| origin.condition.as_ref()) {
                    Some((needs, sides, _)) if sides.is_empty() => needs.clone(),
                    Some((needs, sides, demand)) => {
                        let sides: Vec<String> = sides.iter().map(|&side| self.value(side)).collect();
                        format!("{needs}, which here reads {}", demand.between(&sides))
                    }
                    None => "a condition does not hold, or the function has no derivative here"
                        .to_owned(),
                }
            }
            Step::Unary(f, _) if matches!(f.entry().singular, Singular::Poles(_)) => {
                format!("{} has a pole here", f.name().unwrap_or_default())
            }
            Step::Unary(f, _) if f.entry().singular == Singular::Ties => {
                "the number is too large for a double".to_owned()
            }
            Step::Unary(f, a) => {
                let [lower, upper] = f.domain();
                let mark = |open| if open { "<" } else { "<=" };
                let lower = lower.map_or(String::new(), |edge| {
                    format!("{} {} ", edge.at, mark(edge.open))
                });
                let upper = upper.map_or(String::new(), |edge| {
                    format!(" {} {}", mark(edge.open), edge.at)
                });
                format!(
                    "{}(x) needs {lower}x{upper}, and here x = {}",
                    f.name().unwrap_or_default(),
                    operand(a)
                )
            }
            Step::Binary(Op::Pow, a, b) => format!(
                "a negative base needs a whole exponent, and 0 one that is not negative; here {} is raised to {}",
                operand(a),
                operand(b)
            ),
            Step::Binary(Op::Atan2, ..) => "atan2(0, 0) has no direction".to_owned(),
            Step::Mean(_) => "the function is undefined on part of the turn".to_owned(),
            Step::Integral(..) => "the function is undefined on part of the range, or at an end; for an end, take a `limit`".to_owned(),
            Step::Binary(Op::Special(f), _, x) => {
                format!("{} of x needs {}, and here x = {}", f.entry().name, f.entry().needs, operand(x))
            }
            Step::Root(..) => {
                "Newton's method meets a zero slope, or a point where the function is undefined"
                    .to_owned()
            }
            Step::Binary(Op::Div, ..) | Step::Powi(..) if origin.is_none() => {
                "division by zero, or a derivative at a point where the chain rule does not apply"
                    .to_owned()
            }
            Step::Binary(Op::Div, ..) | Step::Powi(..) => "division by zero".to_owned(),
            Step::Binary(Op::Add | Op::Sub | Op::Mul | Op::Given, ..)
            | Step::Const(_)
            | Step::Pi
            | Step::Input(_) | Step::If(..) | Step::Unknown(_) => "a part of it is undefined".to_owned(),
        }
    }
}
