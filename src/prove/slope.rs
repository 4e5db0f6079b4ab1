//! Identities and inequalities by a derivative.
//!
//! With the other symbols fixed, the bounds of x make an interval: the *way*. It may be wider than the
//! region, and nothing on it is taken for granted: the derivative is proved to be defined on all of it.
//! A difference that is zero at one place and has no slope is zero on the way. One that has the right sign
//! at one place, and grows away from there, has it on the way. The ends of the way are claims of their own.

use super::cases::Case;
use super::{Finding, ProofStep, Prover};
use crate::algebra::Try;
use crate::algebra::premises::Premises;
use crate::algebra::series::{Approach, Point, Tendency, tendency};
use crate::algebra::sign::Signs;
use crate::graph::{Condition, Id, Node};
use crate::number::function::{Func, Op};
use crate::paper::Verdict;

/// How many such arguments may stand inside one another.
const DEEPEST: u32 = 3;
/// The symbols that are tried, and the share of the work for each.
const SYMBOLS: usize = 4;
const SHARE: u64 = 2;
const SIGN_SHARE: u64 = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Zero,
    Positive { strict: bool },
}

/// A bound of x whose edge is known.
#[derive(Clone, Copy)]
struct Edge {
    condition: Condition,
    at: Id,
    /// 1 if x is above it, and -1 if it is below.
    side: i32,
}

struct Way {
    x: Id,
    edges: Vec<Edge>,
    /// The other conditions that are linear in x.
    linear: Vec<Condition>,
    /// What holds of the other symbols.
    rest: Premises,
}

impl Way {
    /// Its inside, as far as these edges bound it.
    fn between(&self, edges: impl Iterator<Item = Edge>) -> Premises {
        let strict = edges.map(|edge| Condition {
            strict: true,
            ..edge.condition
        });
        self.rest.assuming(
            &strict
                .chain(self.linear.iter().copied())
                .collect::<Vec<_>>(),
        )
    }
}

impl Prover {
    /// A proof that `value` is as `wanted` on the region. The `hints` are places to start from, for some symbols.
    pub(super) fn by_slope(
        &mut self,
        premises: &Premises,
        value: Id,
        wanted: Wanted,
        hints: &[(Id, Id)],
    ) -> Option<Finding> {
        if self.nesting >= DEEPEST {
            return None;
        }
        let graph = &self.graph;
        let ends = |id: Id| match graph[id] {
            Node::Integral { ends, .. } => ends.to_vec(),
            Node::Binary(Op::Special(_), amplitude, _) => vec![amplitude],
            _ => Vec::new(),
        };
        let ends: Vec<Id> = graph
            .below(&[value], |_| false)
            .into_iter()
            .flat_map(ends)
            .collect();
        let mut symbols = graph.free(value).to_vec();
        symbols.sort_by_key(|&x| !ends.iter().any(|&end| graph.depends(end, x)));
        let (x, start) = symbols.into_iter().take(SYMBOLS).find_map(|x| {
            let along = |prover: &mut Self| prover.along(premises, (value, wanted), x, hints);
            Some((
                x,
                self.nested(|prover| prover.sparingly(SHARE, along))
                    .ok()??,
            ))
        })?;
        let (symbol, start) = (
            self.graph.tree(x),
            Approach { x, point: start }.name(&self.graph),
        );
        let (summary, step) = match wanted {
            Wanted::Zero => (
                format!("the sides have one derivative in `{symbol}`, and agree as `{start}`"),
                format!(
                    "The sides have the same derivative in `{symbol}`, on an interval where both are defined. They agree as `{start}`."
                ),
            ),
            Wanted::Positive { .. } => (
                format!("it holds as `{start}`, and by the sign of the derivative from there"),
                format!(
                    "It holds as `{start}`. By the sign of its derivative in `{symbol}`, the larger side less the smaller grows from there."
                ),
            ),
        };
        self.step(ProofStep::Slope(symbol, step));
        Some(Finding::new(Verdict::Proved, summary))
    }

    /// A proof of `goal` times its divisors as they are written, if they have one sign on the region. A
    /// derivative of that is often simpler.
    pub(super) fn by_clearing(&mut self, premises: &Premises, goal: Condition) -> Option<Finding> {
        let value = self
            .algebra(premises, SIGN_SHARE, |algebra| {
                algebra
                    .convert(goal.value)
                    .and_then(|_| algebra.without_choices(goal.value))
            })
            .ok()?;
        let premises = &Premises::stated(premises.assumptions().to_vec(), vec![value]);
        let [above, below] = self.graph.as_fraction(value);
        self.graph
            .free(below)
            .first()
            .filter(|_| self.nesting < DEEPEST)?;
        let signs = self
            .algebra(premises, SIGN_SHARE, |algebra| {
                algebra
                    .convert(below)
                    .and_then(|below| algebra.signs(&below))
            })
            .ok()?;
        // It is not zero, since the goal is defined.
        let value = signs.is_one_sided().then(|| {
            self.graph
                .scale(above, if signs.meets(Signs::POSITIVE) { 1 } else { -1 })
        })?;
        let (wanted, (region, value)) = (
            Wanted::Positive {
                strict: goal.strict,
            },
            self.over_square_root(premises, value).ok()?,
        );
        self.nested(|prover| {
            prover.sparingly(SHARE, |prover| prover.holds(&region, value, wanted))
        })
        .then_some(())?;
        let tree = self.tree(below);
        self.step(ProofStep::Remark(format!("Both sides are multiplied by `{tree}`, whose sign is known, and the inequality is proved in that form.")));
        Some(Finding::new(Verdict::Proved, "with its divisors cleared"))
    }

    /// The same question in sqrt(x) or sqrt(-x) for a variable, if `value` has one: it may then be analytic at 0.
    fn over_square_root(&mut self, premises: &Premises, value: Id) -> Try<(Premises, Id)> {
        let graph = &mut self.graph;
        let radicand = |id: Id| match graph[id] {
            Node::Unary(Func::Sqrt, x) if matches!(graph[x], Node::Symbol(_)) => Some((id, x, 1)),
            Node::Unary(Func::Sqrt, minus) => match graph[minus] {
                Node::Unary(Func::Neg, x) if matches!(graph[x], Node::Symbol(_)) => {
                    Some((id, x, -1))
                }
                _ => None,
            },
            _ => None,
        };
        let Some((root, x, sign)) = graph
            .below(&[value], |id| graph[id].is_scope())
            .into_iter()
            .find_map(radicand)
        else {
            return Ok((premises.clone(), value));
        };
        let square = graph.powi(x, 2);
        let pairs = [(root, x), (x, graph.scale(square, sign))];
        let region = premises.substituted(graph, &pairs)?.assuming(&[Condition {
            value: x,
            strict: false,
        }]);
        Ok((region, graph.substitute(value, &pairs)?))
    }

    /// Runs a `task` on questions of the prover's own, which keep no steps and cite nothing.
    fn nested<T>(&mut self, task: impl FnOnce(&mut Self) -> T) -> T {
        let (wording, citations) = (self.wording.take(), std::mem::take(&mut self.citations));
        self.nesting += 1;
        let result = task(self);
        self.nesting -= 1;
        (self.wording, self.citations) = (wording, citations);
        result
    }

    fn way(&mut self, premises: &Premises, x: Id) -> Way {
        let graph = &mut self.graph;
        let (mut edges, mut linear, mut others) = (Vec::<Edge>::new(), Vec::new(), Vec::new());
        let mut conditions = [premises.assumptions(), &graph.domain(premises.defined())].concat();
        conditions.reverse();
        while let Some(condition) = conditions.pop() {
            if !graph.depends(condition.value, x) {
                others.push(condition);
            } else if let Some((at, rises)) = graph.zero_of(condition.value, x) {
                let side = if rises { 1 } else { -1 };
                if edges.iter().all(|edge| (edge.at, edge.side) != (at, side)) {
                    edges.push(Edge {
                        condition,
                        at,
                        side,
                    });
                }
            } else if let Node::Binary(Op::Sub, bound, size) = graph[condition.value]
                && let Node::Unary(Func::Abs, inside) = graph[size]
            {
                conditions.extend([Op::Sub, Op::Add].map(|op| Condition {
                    value: graph.binary(op, bound, inside),
                    ..condition
                }));
            } else if premises.assumptions().contains(&condition)
                && graph.as_linear(condition.value, x).is_some()
            {
                linear.push(condition);
            }
        }
        let parts = graph.below(premises.defined(), |id| {
            !graph.depends(id, x) || graph[id].is_scope()
        });
        let fixed = parts
            .into_iter()
            .filter(|&id| !graph.depends(id, x) && !graph[id].children().is_empty());
        Way {
            x,
            edges,
            linear,
            rest: Premises::stated(others, fixed.collect()),
        }
    }

    /// The place from which the argument in `x` succeeds, if there is one.
    fn along(
        &mut self,
        premises: &Premises,
        (value, wanted): (Id, Wanted),
        x: Id,
        hints: &[(Id, Id)],
    ) -> Try<Option<Point>> {
        let (way, slope) = (self.way(premises, x), self.graph.diff(value, x)?);
        let inside = way.between(way.edges.iter().copied());
        let Some(plain) = self.defined_on(&inside, slope) else {
            return Ok(None);
        };
        if wanted == Wanted::Zero && !self.holds(&inside, plain, wanted) {
            return Ok(None);
        }
        let mut places: Vec<Id> = hints
            .iter()
            .filter(|hint| hint.0 == x)
            .map(|hint| hint.1)
            .collect();
        places.extend([0, 1].map(|n| self.graph.constant(n)));
        if let [first, .., last] = way.edges[..] {
            let sum = self.graph.add(first.at, last.at);
            places.extend((wanted == Wanted::Zero).then(|| self.graph.scale(sum, (1, 2))));
        }
        let mut start = None;
        for at in places {
            if start.is_none() && self.anchored_inside(&way, &inside, [value, plain], wanted, at)? {
                start = Some(Point::At(at));
            }
        }
        let endless = [1, -1]
            .into_iter()
            .filter(|&side| way.edges.iter().all(|edge| edge.side != side));
        let ends = way
            .edges
            .iter()
            .map(|&edge| (Some(edge), edge.side))
            .chain(endless.map(|side| (None, side)));
        for (edge, side) in ends.collect::<Vec<_>>() {
            let point = edge.map_or(Point::Infinity(-side), |edge| Point::At(edge.at));
            if start.is_none()
                && self
                    .anchored_at_end(&way, (edge, side), [value, slope], wanted)
                    .unwrap_or(false)
            {
                start = Some(point);
            }
        }
        for edge in way
            .edges
            .iter()
            .filter(|edge| start.is_some() && !edge.condition.strict)
        {
            let pairs = vec![(x, edge.at)];
            let case = Case {
                premises: premises.substituted(&mut self.graph, &pairs)?,
                pairs,
            };
            let [there, _] = self.sides_in(&case, [value; 2])?;
            if !self.holds(&case.premises, there, wanted) {
                return Ok(None);
            }
        }
        Ok(start)
    }

    /// A plainer node for `id`, if that is proved to be defined on all of a region.
    fn defined_on(&mut self, region: &Premises, id: Id) -> Option<Id> {
        self.algebra(region, 2, |algebra| {
            algebra
                .convert(id)
                .and_then(|form| algebra.ring.tidy(&form))
                .and_then(|form| algebra.node(&form))
        })
        .ok()
    }

    /// Whether `value`, which is defined on all of a region, is as `wanted` there.
    fn holds(&mut self, region: &Premises, value: Id, wanted: Wanted) -> bool {
        let region = region.defining(value);
        let finding = self.sparingly(
            if self.graph.free(value).len() > 1 {
                2
            } else {
                1
            },
            |prover| match wanted {
                Wanted::Zero => prover.vanishes_on(&region, value),
                Wanted::Positive { strict } => {
                    prover.is_positive_on(&region, Condition { value, strict })
                }
            },
        );
        finding.is_ok_and(|finding| finding.verdict == Verdict::Proved)
    }

    /// Whether the argument succeeds from a place `at` on the way.
    fn anchored_inside(
        &mut self,
        way: &Way,
        inside: &Premises,
        [value, slope]: [Id; 2],
        wanted: Wanted,
        at: Id,
    ) -> Try<bool> {
        let there = inside.substituted(&mut self.graph, &[(way.x, at)])?;
        let bounds = &there.assumptions()[way.rest.assumptions().len()..];
        let one = self.graph.constant(1);
        let (is_inside, start) = (
            self.graph.provided(one, bounds),
            self.graph.substitute(value, &[(way.x, at)])?,
        );
        if self.defined_on(&way.rest, is_inside).is_none() {
            return Ok(false);
        }
        // The way has a point for all values of the other symbols, so the start is defined for them all.
        if !self.holds(&way.rest, start, wanted) {
            return Ok(false);
        }
        let (offset, loose) = (
            self.graph.sub(way.x, at),
            Wanted::Positive { strict: false },
        );
        Ok(wanted == Wanted::Zero
            || [1, -1].into_iter().all(|side| {
                let [offset, slope] = [offset, slope].map(|part| self.graph.scale(part, side));
                self.holds(
                    &inside.assuming(&[Condition {
                        value: offset,
                        strict: true,
                    }]),
                    slope,
                    loose,
                )
            }))
    }

    /// Whether it succeeds from the limit at an `edge`, or with none at infinity, where x is on this `side` of that.
    fn anchored_at_end(
        &mut self,
        way: &Way,
        (edge, side): (Option<Edge>, i32),
        [value, slope]: [Id; 2],
        wanted: Wanted,
    ) -> Try<bool> {
        // No other bound may stand between a point and that end.
        let kept = way
            .edges
            .iter()
            .copied()
            .filter(|other| other.side != side)
            .chain(edge);
        let inside = Way {
            linear: Vec::new(),
            edges: Vec::new(),
            rest: way.rest.clone(),
            ..*way
        }
        .between(kept);
        let is_wider =
            inside.assumptions().len() < way.between(way.edges.iter().copied()).assumptions().len();
        let Some(slope) = self.defined_on(&inside, slope) else {
            return Ok(false);
        };
        let approach = Approach {
            x: way.x,
            point: edge.map_or(Point::Infinity(-side), |edge| Point::At(edge.at)),
        };
        let near = approach.centred(
            &mut self.graph,
            &Premises::stated(inside.assumptions().to_vec(), vec![value]),
        )?;
        let Prover { graph, budget, .. } = self;
        let from = (way.x, if edge.is_some() { side } else { -side });
        let (Tendency::Value(limit), basis) =
            budget.portion(budget.left() / 2, || tendency(graph, budget, &near, from))?
        else {
            return Ok(false);
        };
        if !basis.provisos.is_empty() {
            return Ok(false);
        }
        let (away, loose) = (
            self.graph.scale(slope, side),
            Wanted::Positive { strict: false },
        );
        Ok(match wanted {
            Wanted::Zero => {
                (!is_wider || self.holds(&inside, slope, wanted))
                    && self.holds(&inside, limit, wanted)
            }
            Wanted::Positive { strict: false } => {
                self.holds(&inside, limit, loose) && self.holds(&inside, away, loose)
            }
            Wanted::Positive { strict: true } => {
                let is_clear = self.holds(&inside, limit, wanted);
                (is_clear || self.holds(&inside, limit, loose))
                    && self.holds(&inside, away, if is_clear { loose } else { wanted })
            }
        })
    }
}
