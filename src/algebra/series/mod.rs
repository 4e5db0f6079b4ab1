//! Exact expansions about x = 0, from one side, with poles and fractional powers.
//!
//! With x = side t^q for t > 0, every node becomes a Laurent series in t. The region is the set of
//! values of the *other* symbols at which the premises hold for all small t, and at which no
//! [`Proviso`] vanishes. An [`Approach`] brings any other point to 0.

mod approach;
mod arithmetic;
mod calculus;
mod expander;
mod exponential;
mod function;
mod laurent;
mod limit;
mod region;
mod root;
mod special;
mod uniform;

use rug::Rational;
use rustc_hash::FxHashMap;

use super::frac::Frac;
use super::premises::{Premises, Warrant};
use super::{Algebra, Stop, Try};
use crate::graph::{Graph, Id};
use crate::limits::Budget;
pub(crate) use approach::{Approach, Point};
use expander::Expander;
use laurent::Laurent;
pub(crate) use limit::{Tendency, tendency};

/// Terms that a document shows of a part.
const SHOWN_TERMS: i64 = 12;

/// What to expand: each node that the premises say is defined. Those are the *targets*.
pub(crate) struct Request<'a> {
    pub(crate) premises: &'a Premises,
    pub(crate) x: Id,
    /// 1 for x > 0, and -1 for x < 0.
    pub(crate) side: i32,
    /// The terms below this power of x are wanted.
    pub(crate) order: &'a Rational,
}

impl Request<'_> {
    /// The first power of t that is not wanted.
    fn end(&self, ramification: i64) -> i64 {
        (self.order.clone() * ramification)
            .ceil()
            .numer()
            .to_i64_wrapping()
    }
}

/// A quantity that the expansion divides by, and that is not known to be nonzero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Proviso {
    pub(crate) value: Id,
    /// A symbol, and what it equals wherever the quantity vanishes.
    pub(crate) solution: Option<(Id, Id)>,
}

/// What an expansion rests on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Basis {
    pub(crate) provisos: Vec<Proviso>,
    /// A point at which these are defined, and at which for some x the assumptions hold and the
    /// targets are defined, is in the region.
    pub(crate) entry: Vec<Id>,
    /// Leading coefficients that are taken to be positive, because the targets are defined.
    pub(crate) positive: Vec<Frac>,
    /// Whether the other side may have another expansion, or none.
    pub(crate) sided: bool,
    /// Whether some step is not analytic at the point.
    pub(crate) singular: bool,
    /// For a limit: the parts that are free of x, which are defined wherever the target is.
    fixed: Vec<Id>,
}

/// The first step of Newton's method, on an equation divided by its lowest power of t.
#[derive(Clone, Debug)]
pub(crate) struct FirstStep {
    pub(crate) start: Frac,
    /// The coefficient of t in the equation there, and its slope at t = 0.
    pub(crate) residue: Frac,
    pub(crate) slope: Frac,
}

pub(crate) struct Expansion {
    /// One for each target, or none if the region is empty.
    series: Vec<Laurent>,
    pub(crate) basis: Basis,
    /// The series of the nodes met on the way.
    parts: FxHashMap<Id, Laurent>,
    first_steps: FxHashMap<Id, FirstStep>,
    side: i32,
    ramification: i64,
    /// The first power of t that was not asked for.
    end: i64,
}

impl Expansion {
    /// Whether the region is certainly empty.
    pub(crate) fn is_empty(&self) -> bool {
        self.series.is_empty()
    }

    /// The powers of t at which some target may have a term that was asked for.
    pub(crate) fn powers(&self) -> std::ops::Range<i64> {
        let starts = self.series.iter().map(|series| series.start);
        starts.min().unwrap_or(self.end)..self.end
    }

    /// The power of x that t^`power` is, and a target's coefficient of it. On the left, a
    /// fractional power is one of -x.
    pub(crate) fn term(&self, target: usize, power: i64) -> (Rational, Frac) {
        self.term_of(&self.series[target], power)
    }

    /// The lowest power of x asked for whose coefficient in the first target is not proved to be zero.
    pub(crate) fn first_power(&self, algebra: &mut Algebra<'_>) -> Try<Option<Rational>> {
        for (power, coefficient) in self.powers().map(|power| self.term(0, power)) {
            if !algebra.is_zero(&coefficient)? {
                return Ok(Some(power));
            }
        }
        Ok(None)
    }

    /// The first few terms that were found for a node on the way, and the power of x after them.
    pub(crate) fn part(&self, id: Id) -> Option<(Vec<(Rational, Frac)>, Rational)> {
        let series = self
            .parts
            .get(&id)
            .filter(|series| !series.is_exact_zero())?;
        let end = series
            .end
            .min(series.start + SHOWN_TERMS)
            .min(self.end + self.ramification);
        let terms = (series.start..end).map(|power| self.term_of(series, power));
        Some((terms.collect(), (end, self.ramification).into()))
    }

    /// The power of x that the series of a node on the way starts at.
    pub(crate) fn start(&self, id: Id) -> Option<Rational> {
        self.parts
            .get(&id)
            .map(|series| (series.start, self.ramification).into())
    }

    /// How the series of a root was begun, if that was in whole powers of x from the right.
    pub(crate) fn first_step(&self, root: Id) -> Option<&FirstStep> {
        self.first_steps
            .get(&root)
            .filter(|_| self.ramification == 1 && self.side == 1)
    }

    fn term_of(&self, series: &Laurent, power: i64) -> (Rational, Frac) {
        let exponent = Rational::from((power, self.ramification));
        let coefficient = series
            .coefficient(power)
            .scaled(parity(self.side, &exponent));
        (exponent, coefficient)
    }
}

/// The `terms` found on a `side`, as they are written, and the sign of their base. On the left, fractional
/// powers are those of -x, and then the whole ones are written so too.
pub(crate) fn rebased(terms: Vec<(Rational, Frac)>, side: i32) -> (Vec<(Rational, Frac)>, i32) {
    if terms.iter().all(|term| term.0.is_integer()) {
        return (terms, 1);
    }
    let signed = |(power, coefficient): (Rational, Frac)| {
        let coefficient = coefficient.scaled(parity(side, &power));
        (power, coefficient)
    };
    (terms.into_iter().map(signed).collect(), side)
}

/// The sign by which a power of x, as [`Expansion::term`] means it, differs from that of |x| on a side.
pub(crate) fn parity(side: i32, power: &Rational) -> i32 {
    if power.is_integer() && power.numer().is_odd() {
        side
    } else {
        1
    }
}

enum Halt {
    Stop(Stop),
    /// More terms are needed, to find one that is not zero.
    Short,
    /// A power of t has this denominator.
    Ramify(i64),
    /// It is the exponential of a pole, which only another can cancel.
    Exponential,
}

type Expanded<T> = Result<T, Halt>;

impl<T: Into<Stop>> From<T> for Halt {
    fn from(stop: T) -> Self {
        Halt::Stop(stop.into())
    }
}

fn stuck<T>(reason: impl Into<String>) -> Expanded<T> {
    Err(Stop::Stuck(reason.into()).into())
}

/// A step is undefined for all small t. That empties the region only if it was `given` to be defined.
fn undefined<T>(given: Option<Warrant>) -> Expanded<T> {
    match given {
        Some(_) => Err(Stop::Undefined.into()),
        None => stuck("a formula that the expansion needs is undefined near the point"),
    }
}

/// Expands, and hands the result to `then` with the algebra that its coefficients belong to.
pub(crate) fn expand<T>(
    graph: &mut Graph,
    budget: &Budget,
    request: &Request<'_>,
    mut then: impl FnMut(&mut Algebra<'_>, Expansion) -> Try<T>,
) -> Try<T> {
    Algebra::run(graph, budget, request.premises, |algebra| {
        let mut expander = Expander::new(algebra, request);
        let (series, ramification) = match expander.all(request) {
            Err(Stop::Undefined) => (Vec::new(), 1),
            result => result?,
        };
        let Expander {
            basis,
            known: parts,
            first_steps,
            ..
        } = expander;
        let (side, end) = (request.side, request.end(ramification));
        then(
            algebra,
            Expansion {
                series,
                basis,
                parts,
                first_steps,
                side,
                ramification,
                end,
            },
        )
    })
}
