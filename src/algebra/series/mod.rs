//! Exact expansions about x = 0, from one side, with poles and fractional powers.
//!
//! With x = side t^q for t > 0, every node becomes a Laurent series in t. The region is the set of
//! values of the *other* symbols at which the nodes are defined for all small t, and at which no
//! [`Proviso`] vanishes.

mod arithmetic;
mod function;
mod root;

use rug::Rational;
use rustc_hash::FxHashMap;

use super::frac::Frac;
use super::sign::Signs;
use super::{Algebra, Kind, Stop, Try};
use crate::graph::{Condition, Graph, Id, Node};
use crate::limits::{Budget, deeper};
use crate::number::function::{Func, Op};
pub(crate) use arithmetic::Series;

/// What to expand.
pub(crate) struct Request<'a> {
    pub(crate) targets: &'a [Id],
    pub(crate) assumptions: &'a [Condition],
    pub(crate) x: Id,
    /// 1 for x > 0, and -1 for x < 0.
    pub(crate) side: i32,
    /// The terms below this power of x are wanted.
    pub(crate) order: i64,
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
}

pub(crate) struct Expansion {
    /// One for each target, or none if the region is empty.
    pub(crate) series: Vec<Series>,
    pub(crate) basis: Basis,
    /// The series of the nodes met on the way.
    parts: FxHashMap<Id, Series>,
    side: i32,
    ramification: i64,
    order: i64,
}

impl Expansion {
    /// The powers of t at which some target may have a term that was asked for.
    pub(crate) fn powers(&self) -> std::ops::Range<i64> {
        let end = self.order * self.ramification;
        self.series
            .iter()
            .map(|series| series.start)
            .min()
            .unwrap_or(end)..end
    }

    /// The power of x that t^`power` is, and a target's coefficient of it. On the left, a
    /// fractional power is one of -x.
    pub(crate) fn term(&self, target: usize, power: i64) -> (Rational, Frac) {
        self.term_of(&self.series[target], power)
    }

    /// The first few terms that were found for a node on the way, and the power of x after them.
    pub(crate) fn part(&self, id: Id) -> Option<(Vec<(Rational, Frac)>, Rational)> {
        let series = self
            .parts
            .get(&id)
            .filter(|series| !series.is_exact_zero())?;
        let end = series
            .end
            .min(series.start + 8)
            .min((self.order + 1) * self.ramification);
        Some((
            (series.start..end)
                .map(|power| self.term_of(series, power))
                .collect(),
            (end, self.ramification).into(),
        ))
    }

    fn term_of(&self, series: &Series, power: i64) -> (Rational, Frac) {
        let exponent = Rational::from((power, self.ramification));
        let flipped = self.side < 0 && exponent.is_integer() && exponent.numer().is_odd();
        (
            exponent,
            series
                .coefficient(power)
                .scaled(if flipped { -1 } else { 1 }),
        )
    }
}

enum Halt {
    Stop(Stop),
    /// More terms are needed, to find one that is not zero.
    Short,
    /// A power of t has this denominator.
    Ramify(i64),
}

type Step<T> = Result<T, Halt>;

impl<T: Into<Stop>> From<T> for Halt {
    fn from(stop: T) -> Self {
        Halt::Stop(stop.into())
    }
}

fn stuck<T>(reason: impl Into<String>) -> Step<T> {
    Err(Stop::Stuck(reason.into()).into())
}

struct Expander<'x, 'a> {
    algebra: &'x mut Algebra<'a>,
    x: Id,
    side: i32,
    /// Terms from this power of t on are not computed, except for a leading one.
    limit: i64,
    known: FxHashMap<Id, Series>,
    /// The unknowns of the roots, and the variables of the means, that are being expanded.
    unknowns: Vec<Id>,
    turns: Vec<Id>,
    basis: Basis,
}

/// Expands, and hands the result to `then` with the algebra that its coefficients belong to.
pub(crate) fn expand<T>(
    graph: &mut Graph,
    budget: &Budget,
    request: &Request<'_>,
    mut then: impl FnMut(&mut Algebra<'_>, Expansion) -> Try<T>,
) -> Try<T> {
    Algebra::run(graph, budget, |algebra| {
        let Request { x, side, order, .. } = *request;
        let (known, basis) = (FxHashMap::default(), Basis::default());
        let mut expander = Expander {
            algebra,
            x,
            side,
            limit: 0,
            known,
            unknowns: vec![],
            turns: vec![],
            basis,
        };
        let (series, ramification) = match expander.all(request) {
            Err(Stop::Undefined) => (Vec::new(), 1),
            result => result?,
        };
        let Expander {
            basis,
            known: parts,
            ..
        } = expander;
        then(
            algebra,
            Expansion {
                series,
                basis,
                parts,
                side,
                ramification,
                order,
            },
        )
    })
}

impl Expander<'_, '_> {
    /// Expands with more and more terms, until those asked for are all known.
    fn all(&mut self, request: &Request<'_>) -> Try<(Vec<Series>, i64)> {
        self.algebra.restrict(request.assumptions, &[])?;
        let graph = &*self.algebra.graph;
        let fixed = |id| !graph.depends(id, self.x);
        let parts = graph.below(request.targets, |id| {
            fixed(id) || matches!(graph[id], Node::Mean { .. } | Node::Root { .. })
        });
        let parts: Vec<Id> = parts.into_iter().filter(|&id| fixed(id)).collect();
        self.algebra.restrict(&[], &parts)?;
        parts
            .into_iter()
            .try_for_each(|id| self.algebra.convert(id).map(drop))?;
        let (mut ramification, mut slack) = (1, 0);
        loop {
            let end = request.order * ramification;
            self.limit = end.max(1) + slack;
            self.known = FxHashMap::from_iter([(
                self.x,
                Series::monomial(Frac::rational(self.side), ramification),
            )]);
            (self.unknowns, self.turns) = (Vec::new(), Vec::new());
            match self.attempt(request) {
                Ok(series) => match series.iter().map(|series| end - series.end).max() {
                    Some(missing) if missing > 0 => slack += missing.max(slack / 2),
                    _ => return Ok((series, ramification)),
                },
                Err(Halt::Short) if slack < 200 => slack = 2 * slack + 2,
                Err(Halt::Short) => {
                    return Err(Stop::Stuck(
                        "a divisor, radicand or condition vanishes to every order tried".into(),
                    ));
                }
                Err(Halt::Ramify(factor)) => ramification *= factor,
                Err(Halt::Stop(stop)) => return Err(stop),
            }
            if ramification > 360 || slack > 20_000 {
                return Err(Stop::Stuck(
                    "its powers are too fine, or its poles too high".into(),
                ));
            }
        }
    }

    fn attempt(&mut self, request: &Request<'_>) -> Step<Vec<Series>> {
        for assumption in request.assumptions {
            if self.algebra.graph.depends(assumption.value, self.x) {
                self.series(assumption.value)
                    .and_then(|value| self.require(&value, assumption.strict))?;
            }
        }
        request
            .targets
            .iter()
            .map(|&target| self.series(target))
            .collect()
    }

    fn series(&mut self, id: Id) -> Step<Series> {
        if let Some(known) = self.known.get(&id) {
            self.algebra.budget.spend(200 * known.terms.len() as u64)?;
            return Ok(known.clone());
        }
        let graph = &*self.algebra.graph;
        let implicit = self
            .unknowns
            .iter()
            .any(|&unknown| graph.depends(id, unknown));
        if !implicit && !graph.depends(id, self.x) {
            return Ok(Series::monomial(self.algebra.convert(id)?, 0));
        }
        let mut series = deeper(|| self.node(id))?;
        series.floor = implicit.then(|| series.floor.unwrap_or(series.start.min(0)));
        self.known.insert(id, series.clone());
        Ok(series)
    }

    fn node(&mut self, id: Id) -> Step<Series> {
        match self.algebra.graph[id] {
            Node::Const(_) | Node::Pi | Node::Symbol(_) => {
                Ok(Series::monomial(self.algebra.convert(id)?, 0))
            }
            Node::Unary(f, a) => self.series(a).and_then(|a| self.unary(f, &a)),
            Node::Powi(a, n) => self.series(a).and_then(|a| self.powi(&a, n.into())),
            Node::Binary(Op::Given, a, b) => self.series(b).and_then(|_| self.series(a)),
            Node::Binary(op, a, b) => match self.rationalised(op, a, b)? {
                Some(other) => self.series(other),
                None => {
                    let (a, b) = (self.series(a)?, self.series(b)?);
                    self.binary(op, &a, &b)
                }
            },
            Node::Mean { body, var } => {
                let t = self.algebra.open_mean(id)?;
                let body = self.algebra.graph.substitute(body, &[(var, t)])?;
                self.turns.push(t);
                let mut series = self.series(body)?;
                self.turns.pop();
                series.terms = series
                    .terms
                    .iter()
                    .map(|term| self.algebra.mean(term, t))
                    .collect::<Try<_>>()?;
                Ok(series.trimmed())
            }
            Node::Root {
                body,
                slope,
                var,
                start,
            } => self.root(id, [body, slope], var, start),
        }
    }

    /// In a long series, a/b with a square root moved out of b: dividing by a polynomial takes
    /// linear time, and dividing by a full series quadratic.
    fn rationalised(&mut self, op: Op, a: Id, b: Id) -> Step<Option<Id>> {
        let algebra = &mut *self.algebra;
        if op != Op::Div
            || self.limit < 100
            || algebra.graph.free(b) != [self.x]
            || algebra.graph.has_binder(b)
        {
            return Ok(None);
        }
        self.series(b)?;
        let algebra = &mut *self.algebra;
        let divisor = algebra.convert(b)?;
        let plain =
            |var: usize| matches!(algebra.atoms[var].kind, Kind::Symbol | Kind::Radical(..));
        let Some(parts) = algebra
            .conjugate_parts(&divisor.num)
            .filter(|_| divisor.vars().into_iter().all(plain))
        else {
            return Ok(None);
        };
        let norm = algebra.norm(&parts)?;
        if !norm
            .vars()
            .into_iter()
            .all(|var| matches!(algebra.atoms[var].kind, Kind::Symbol))
            || norm.is_zero()
        {
            return Ok(None);
        }
        let conjugate = algebra.poly_node(&parts[0].sub(&parts[1], algebra.budget)?)?;
        let below = algebra.node(&Frac {
            num: norm,
            ..divisor
        })?;
        let above = algebra.graph.mul(a, conjugate);
        Ok(Some(algebra.graph.div(above, below)))
    }

    /// Notes that a witness must make `node` defined, at every value of the variables of the means.
    fn at_witness(&mut self, mut node: Id) -> Step<()> {
        for &turn in self.turns.iter().rev() {
            node = self.algebra.graph.mean(node, turn)?;
        }
        if !self.basis.entry.contains(&node) {
            self.basis.entry.push(node);
        }
        Ok(())
    }

    /// Restricts the region to where `value` is positive, or nonnegative, for small t.
    fn require(&mut self, value: &Series, strict: bool) -> Step<()> {
        let value = self.stripped(value)?;
        let Some(lead) = value.terms.first() else {
            return if strict {
                Err(Stop::Undefined.into())
            } else {
                Ok(())
            };
        };
        self.basis.sided |= value.start != 0;
        match self.algebra.signs(lead)? {
            Signs::NEGATIVE => return Err(Stop::Undefined.into()),
            signs if signs.within(Signs::positive(false)) || !self.turns.is_empty() => {}
            _ => self.basis.positive.push(lead.clone()),
        }
        let node = self.algebra.node(lead)?;
        let test = self.algebra.graph.unary(Func::Positive, node);
        self.at_witness(test)?;
        Ok(self.algebra.assume(lead, Signs::positive(false))?)
    }

    /// Restricts the region to where `c` is not zero, with a proviso for each factor that might be.
    fn nonzero(&mut self, c: &Frac) -> Step<()> {
        for (factor, _) in self
            .algebra
            .product_of(c)?
            .factors
            .iter()
            .filter(|factor| factor.1 > 0)
        {
            let algebra = &mut *self.algebra;
            // Over a turn, a quantity that is never zero stays away from zero only if it is continuous.
            let graph = &*algebra.graph;
            let parts = graph.below(
                &factor
                    .vars()
                    .iter()
                    .map(|&var| algebra.atoms[var].node)
                    .collect::<Vec<_>>(),
                |_| self.turns.is_empty(),
            );
            let jumps = |&id: &Id| match graph[id] {
                Node::Binary(Op::Pow, _, exponent) => graph.as_constant(exponent).is_none(),
                ref node => matches!(
                    node,
                    Node::Binary(Op::Atan2, ..) | Node::Unary(Func::F64, _) | Node::Root { .. }
                ),
            };
            if let Some(part) = parts
                .into_iter()
                .filter(jumps)
                .find(|&id| self.turns.iter().any(|&turn| graph.depends(id, turn)))
            {
                return stuck(format!(
                    "the expansion under a mean divides by {}, which may jump as its variable u turns",
                    graph.tree(part)
                ));
            }
            if algebra.poly_signs(factor)?.within(Signs::NONZERO) {
                continue;
            }
            if let Some(Kind::Radical(inside, _) | Kind::Abs(inside)) =
                factor.as_var().map(|var| algebra.atoms[var].kind.clone())
            {
                algebra
                    .whole(&inside)
                    .map_err(Halt::from)
                    .and_then(|inside| self.nonzero(&inside))?;
                continue;
            }
            let value = algebra.poly_node(factor)?;
            if !algebra.graph.is_named(value) || algebra.graph.free(value).is_empty() {
                let key = if algebra.graph.is_named(value) {
                    ""
                } else {
                    " (u is the variable of a mean)"
                };
                return stuck(format!(
                    "the expansion divides by {}, which may be zero{key}",
                    algebra.graph.tree(value)
                ));
            }
            let solution = algebra.solve(factor)?;
            algebra.record(factor, Signs::NONZERO)?;
            let inverse = algebra.graph.powi(value, -1);
            self.basis.provisos.push(Proviso { value, solution });
            self.basis.entry.push(inverse);
        }
        Ok(())
    }
}

impl Algebra<'_> {
    /// A symbol in which `p` is linear with a constant slope, and its value where `p` is zero.
    fn solve(&mut self, p: &super::poly::Poly) -> Try<Option<(Id, Id)>> {
        for var in p.vars() {
            let (symbol, slope) = (self.atoms[var].node, p.coefficient(var, 1));
            if let (Kind::Symbol, 1, Some(slope)) =
                (&self.atoms[var].kind, p.degree(var), slope.as_integer())
            {
                let value = self.whole(&p.coefficient(var, 0))?.scaled((-1, slope));
                let value = self.node(&value)?;
                if !self.graph.depends(value, symbol) {
                    return Ok(Some((symbol, value)));
                }
            }
        }
        Ok(None)
    }
}
