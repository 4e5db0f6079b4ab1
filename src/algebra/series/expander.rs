//! Walks a graph for its series, with more and more terms until those asked for are known.

use rustc_hash::FxHashMap;

use super::laurent::Laurent;
use super::{Basis, Expanded, FirstStep, Halt, Request};
use crate::algebra::atoms::Meaning;
use crate::algebra::frac::Frac;
use crate::algebra::functions::integral::Range;
use crate::algebra::poly::Var;
use crate::algebra::premises::Warrant;
use crate::algebra::{Algebra, Stop, Try};
use crate::graph::{Id, Node};
use crate::limits::deeper;
use crate::number::function::{Func, Op};

/// Extra terms that are taken in search of one that is not zero, and to make up for poles.
const ZERO_SLACK: i64 = 200;
const POLE_SLACK: i64 = 20_000;
/// The largest common denominator of the powers.
const FINEST_POWER: i64 = 360;
/// From so many terms on, it pays to move a square root out of a divisor.
const LONG_SERIES: i64 = 100;

pub(super) struct Expander<'x, 'a> {
    pub(super) algebra: &'x mut Algebra<'a>,
    pub(super) x: Id,
    pub(super) side: i32,
    /// Terms from this power of t on are not computed, except for a leading one.
    pub(super) limit: i64,
    pub(super) known: FxHashMap<Id, Laurent>,
    /// The nodes that hold exponentials of poles.
    pub(super) scales: FxHashMap<Id, super::exponential::Scaled>,
    /// The unknowns of the roots, and the variables of the means, that are being expanded.
    pub(super) unknowns: Vec<Id>,
    pub(super) turns: Vec<Range>,
    /// For the atoms met under a mean, whether they are continuous over its turn.
    pub(super) continuous: FxHashMap<Var, bool>,
    pub(super) basis: Basis,
    pub(super) first_steps: FxHashMap<Id, FirstStep>,
    /// For a limit, the symbol that stands for the logarithm of t.
    pub(super) logarithm: Option<Id>,
}

impl<'x, 'a> Expander<'x, 'a> {
    pub(super) fn new(algebra: &'x mut Algebra<'a>, request: &Request<'_>) -> Self {
        Expander {
            algebra,
            x: request.x,
            side: request.side,
            limit: 0,
            known: FxHashMap::default(),
            scales: FxHashMap::default(),
            unknowns: Vec::new(),
            turns: Vec::new(),
            continuous: FxHashMap::default(),
            basis: Basis::default(),
            first_steps: FxHashMap::default(),
            logarithm: None,
        }
    }

    /// The series of the targets, and the power of t that x is.
    pub(super) fn all(&mut self, request: &Request<'_>) -> Try<(Vec<Laurent>, i64)> {
        let graph = &*self.algebra.graph;
        let fixed = |id| !graph.depends(id, self.x);
        let parts = graph.below(request.premises.defined(), |id| {
            fixed(id) || graph[id].is_scope()
        });
        let parts: Vec<Id> = parts.into_iter().filter(|&id| fixed(id)).collect();
        self.algebra.study(&parts)?;
        parts
            .into_iter()
            .try_for_each(|id| self.algebra.convert(id).map(drop))?;
        let (mut ramification, mut slack) = (1, 0);
        loop {
            let end = request.end(ramification);
            self.limit = end.max(1) + slack;
            let variable = Laurent::monomial(Frac::rational(self.side), ramification);
            self.known = FxHashMap::from_iter([(self.x, variable)]);
            (self.unknowns, self.turns) = (Vec::new(), Vec::new());
            self.scales.clear();
            match self.attempt(request) {
                Ok(series) => match series.iter().map(|series| end - series.end).max() {
                    Some(missing) if missing > 0 => slack += missing.max(slack / 2),
                    _ => return Ok((series, ramification)),
                },
                Err(Halt::Short) if slack < ZERO_SLACK => slack = 2 * slack + 2,
                Err(Halt::Short) => {
                    return Err(Stop::Stuck(
                        "a divisor, radicand or condition vanishes to every order tried".into(),
                    ));
                }
                Err(Halt::Ramify(factor)) => ramification *= factor,
                Err(Halt::Exponential) => {
                    return Err(Stop::Stuck(
                        "it grows exponentially there, or has a part that does".into(),
                    ));
                }
                Err(Halt::Stop(stop)) => return Err(stop),
            }
            if ramification > FINEST_POWER || slack > POLE_SLACK {
                return Err(Stop::Stuck(
                    "its powers are too fine, or its poles too high".into(),
                ));
            }
        }
    }

    fn attempt(&mut self, request: &Request<'_>) -> Expanded<Vec<Laurent>> {
        for (assumption, warrant) in self.algebra.givens.assumptions() {
            if self.algebra.graph.depends(assumption.value, self.x) {
                let value = self.series(assumption.value)?;
                self.require(&value, assumption.strict, Some(warrant))?;
            }
        }
        let targets = request.premises.defined().iter();
        targets.map(|&target| self.series(target)).collect()
    }

    /// Whether a node depends on the unknown of a root that is being expanded.
    fn is_implicit(&self, id: Id) -> bool {
        self.unknowns
            .iter()
            .any(|&unknown| self.algebra.graph.depends(id, unknown))
    }

    pub(super) fn is_fixed(&self, id: Id) -> bool {
        !self.is_implicit(id) && !self.algebra.graph.depends(id, self.x)
    }

    pub(super) fn series(&mut self, id: Id) -> Expanded<Laurent> {
        if let Some(known) = self.known.get(&id) {
            self.algebra.budget.spend(200 * known.terms.len() as u64)?;
            return Ok(known.clone());
        }
        if self.is_fixed(id) {
            return self.fixed(id);
        }
        let is_scaled = self.scales.contains_key(&id);
        let mut series = match if is_scaled {
            Err(Halt::Exponential)
        } else {
            deeper(|| self.node(id))
        } {
            Err(Halt::Exponential) => deeper(|| self.tamed(id))?,
            series => series?,
        };
        series.floor = self
            .is_implicit(id)
            .then(|| series.floor.unwrap_or(series.start.min(0)));
        self.known.insert(id, series.clone());
        Ok(series)
    }

    fn fixed(&mut self, id: Id) -> Expanded<Laurent> {
        let form = self.algebra.convert(id)?;
        self.stays_bounded(&form)?;
        if self.logarithm.is_some() && !self.algebra.graph[id].children().is_empty() {
            let whole = self.over_turns(id)?;
            self.basis.fixed.push(whole);
        }
        Ok(Laurent::monomial(form, 0))
    }

    pub(super) fn node(&mut self, id: Id) -> Expanded<Laurent> {
        let given = self.algebra.givens.node(id);
        match self.algebra.graph[id] {
            Node::Const(_) | Node::Pi | Node::Symbol(_) => self.fixed(id),
            Node::Unary(f, a) => match self.respelt(id, f, a)? {
                Some(other) => self.alike(other, given),
                None => self.series(a).and_then(|a| self.unary(f, &a, given)),
            },
            Node::Binary(Op::Special(f), p, x) => self.special(f, [p, x], given),
            Node::If { test, branches } => self.choice(test, branches, given),
            Node::Deferred { .. } => self.fixed(id),
            Node::Integral { body, var, ends } => self.definite(id, [body, var], ends),
            Node::Powi(a, n) => self.series(a).and_then(|a| self.powi(&a, n.into(), given)),
            Node::Binary(Op::Given, a, b) => self.series(b).and_then(|_| self.series(a)),
            Node::Binary(Op::Add | Op::Sub, ..) => {
                let whole = |part| self.is_fixed(part) || self.known.contains_key(&part);
                self.sum(&self.algebra.graph.summands(id, whole))
            }
            Node::Binary(op @ (Op::Mul | Op::Div | Op::Pow | Op::Atan2), a, b) => {
                if let Some(other) = self.rationalised(op, a, b)? {
                    return self.series(other);
                }
                let given = if op == Op::Div {
                    self.algebra.givens.divisor(b)
                } else {
                    given
                };
                let (a, b) = (self.series(a)?, self.series(b)?);
                self.binary(op, &a, &b, given)
            }
            Node::Mean { body, var } => self.termwise(id, [body, var], None),
            Node::Root {
                body,
                slope,
                var,
                start,
            } => self.root(id, [body, slope], var, start),
        }
    }

    /// The series of a node that has the value of another wherever that is defined, as it may be `given` to be.
    pub(super) fn alike(&mut self, id: Id, given: Option<Warrant>) -> Expanded<Laurent> {
        if let Some(warrant) = given {
            self.algebra.givens.admit(self.algebra.graph, id, warrant);
        }
        self.series(id)
    }

    /// The node `id`, which is f(a), without the cut of an angle inside a wave, or the pole of a tangent
    /// inside an angle. It must be given, since the other spelling is defined at more points.
    fn respelt(&mut self, id: Id, f: Func, a: Id) -> Expanded<Option<Id>> {
        if self.algebra.givens.node(id).is_none() {
            return Ok(None);
        }
        let graph = &mut *self.algebra.graph;
        Ok(match f {
            Func::Cos => graph.unwound(a, self.x).map(|[cos, _]| cos),
            Func::Sin => graph.unwound(a, self.x).map(|[_, sin]| sin),
            Func::Tan => graph
                .unwound(a, self.x)
                .map(|[cos, sin]| graph.div(sin, cos)),
            Func::Atan if !self.turns.is_empty() => None,
            Func::Atan => graph
                .continued(id)
                .filter(|found| graph.free(found.0) != [self.x])
                .map(|found| found.1),
            _ => None,
        })
    }

    /// A sum, taken in halves and with no partial sum kept, so that its cost follows its length.
    fn sum(&mut self, terms: &[(i32, Id)]) -> Expanded<Laurent> {
        if let [(sign, only)] = *terms {
            return Ok(self.series(only)?.scaled(sign));
        }
        let (left, right) = terms.split_at(terms.len() / 2);
        let (left, right) = (self.sum(left)?, self.sum(right)?);
        self.add(&left, &right)
    }

    /// In a long series, a/b with a square root moved out of b: dividing by a polynomial takes
    /// linear time, and dividing by a full series quadratic.
    fn rationalised(&mut self, op: Op, a: Id, b: Id) -> Expanded<Option<Id>> {
        let algebra = &mut *self.algebra;
        if op != Op::Div
            || self.limit < LONG_SERIES
            || algebra.graph.free(b) != [self.x]
            || algebra.graph.has_binder(b)
        {
            return Ok(None);
        }
        self.series(b)?;
        let algebra = &mut *self.algebra;
        let divisor = algebra.convert(b)?;
        let plain = |var: usize| {
            matches!(
                algebra.ring.atoms[var].meaning,
                Meaning::Symbol | Meaning::Radical(..)
            )
        };
        let Some(parts) = algebra
            .ring
            .conjugate_parts(&divisor.num)
            .filter(|_| divisor.vars().into_iter().all(plain))
        else {
            return Ok(None);
        };
        let norm = algebra.ring.norm(&parts)?;
        if !norm
            .vars()
            .into_iter()
            .all(|var| matches!(algebra.ring.atoms[var].meaning, Meaning::Symbol))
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
}
