//! Replaces each limit by its value, which is found from the series on each side of its point.

use rustc_hash::FxHashMap;

use super::certify::{Against, certify};
use crate::algebra::Algebra;
use crate::algebra::premises::Premises;
use crate::algebra::series::{Approach, Basis, Point, Tendency, tendency};
use crate::enclose::program::Program;
use crate::error::{Error, ErrorKind, Result};
use crate::graph::deferred::Rule;
use crate::graph::{Condition, Graph, Id, Node};
use crate::limits::{Budget, deeper};
use crate::number::function::Func;

/// An expression with the value and the domain of `id` wherever the `assumptions` hold. A limit that still
/// waits for an integer stays.
pub(crate) fn with_limits(
    graph: &mut Graph,
    id: Id,
    assumptions: &[Condition],
    budget: &Budget,
) -> Result<Id> {
    let assumptions: Vec<Condition> = assumptions
        .iter()
        .copied()
        .filter(|given| !graph.waits(given.value))
        .collect();
    Limits {
        assumptions: &assumptions,
        budget,
        done: FxHashMap::default(),
    }
    .replace(graph, id)
}

struct Limits<'a> {
    assumptions: &'a [Condition],
    budget: &'a Budget,
    done: FxHashMap<Id, Id>,
}

/// What was found on one side.
struct Side {
    sign: i32,
    tendency: Tendency,
    basis: Basis,
}

impl Limits<'_> {
    fn replace(&mut self, graph: &mut Graph, id: Id) -> Result<Id> {
        if let Some(known) = self
            .done
            .get(&id)
            .copied()
            .or((!graph.waits(id)).then_some(id))
        {
            return Ok(known);
        }
        // A branch may not be chosen, and a sum may have no terms.
        let is_lazy = matches!(graph[id], Node::If { .. } | Node::Deferred { .. });
        let mut replace = |graph: &mut Graph, child| match self.replace(graph, child) {
            Err(error) if is_lazy && error.kind() == ErrorKind::Domain => {
                let zero = graph.constant(0);
                Ok(graph.unary(Func::Log, zero))
            }
            replaced => replaced,
        };
        let mut new = deeper(|| graph.rebuild(id, &mut replace))?;
        if let Node::Deferred {
            rule: Rule::Limit,
            body,
            var,
            settings,
        } = graph[new]
            && !graph.waits(body)
            && !graph.waits(settings[0])
        {
            let x = graph.fresh();
            let point = match graph
                .as_constant(settings[1])
                .map_or(0, |sign| sign.cmp0() as i32)
            {
                0 => Point::At(settings[0]),
                sign => Point::Infinity(sign),
            };
            let body = graph.substitute(body, &[(var, x)])?;
            let value = self.value(graph, body, Approach { x, point });
            let place = graph.origin(id).and_then(|origin| origin.place.clone());
            let value = value.map_err(|error| place.into_iter().fold(error, Error::at))?;
            new = graph.given(value, &settings[..1]);
        }
        self.done.insert(id, new);
        Ok(new)
    }

    fn value(&self, graph: &mut Graph, body: Id, approach: Approach) -> Result<Id> {
        let premises = approach.centred(
            graph,
            &Premises::stated(self.assumptions.to_vec(), vec![body]),
        )?;
        let mut sides = Vec::new();
        for sign in approach.sides() {
            let found = self.budget.portion(self.budget.left() / 2, || {
                tendency(graph, self.budget, &premises, (approach.x, sign))
            });
            let (tendency, basis) = found.map_err(|stop| not_found(Error::from(stop).message()))?;
            if let Some(proviso) = basis.provisos.first() {
                let value = graph.tree(proviso.value);
                return Err(not_found(&format!(
                    "it may be another where `{value}` is zero; assume `abs({value}) > 0`, or bounds that imply it"
                )));
            }
            if !matches!(tendency, Tendency::Absent) {
                sides.push(Side {
                    sign,
                    tendency,
                    basis,
                });
            }
        }
        let Some(first) = sides.first() else {
            return Err(absent("its function is not defined near the point"));
        };
        let mut fixed = first.basis.fixed().to_vec();
        fixed.retain(|part| sides.iter().all(|side| side.basis.fixed().contains(part)));
        let region = Premises::stated(self.assumptions.to_vec(), fixed.clone());
        let is_reached: Vec<bool> = sides
            .iter()
            .map(|side| self.reaches(graph, &region, side))
            .collect();
        let mut values = Vec::new();
        for (side, &is_reached) in sides.iter().zip(&is_reached) {
            match side.tendency {
                Tendency::Unbounded(lead) if is_reached && self.is_nonzero(graph, lead) => {
                    return Err(absent("its function is unbounded there"));
                }
                Tendency::Unbounded(lead) => {
                    return Err(not_found(&format!(
                        "its function is unbounded unless `{}` is zero",
                        graph.tree(lead)
                    )));
                }
                Tendency::Value(value) => values.push(value),
                Tendency::Absent => {}
            }
        }
        if let [right, left] = values[..] {
            let gap = graph.sub(right, left);
            let sides = format!(
                "it is `{}` from the right and `{}` from the left",
                graph.tree(right),
                graph.tree(left)
            );
            if right != left
                && !self.holds(graph, &region, |algebra| {
                    algebra.convert(gap).and_then(|gap| algebra.is_zero(&gap))
                })
            {
                return Err(if is_reached == [true; 2] && self.is_nonzero(graph, gap) {
                    absent(&sides)
                } else {
                    not_found(&sides)
                });
            }
        }
        match is_reached.iter().position(|&is_reached| is_reached) {
            Some(index) => Ok(graph.given(values[index], &fixed)),
            None => {
                let from = if first.sign > 0 { "above" } else { "below" };
                let needed = first.basis.entry.first().map_or(String::new(), |&node| {
                    format!(", which turns on `{}`", graph.tree(node))
                });
                Err(not_found(&format!(
                    "its function was not shown to be defined from {from}{needed}; assume bounds on its symbols"
                )))
            }
        }
    }

    /// Whether the function is defined near the point on a side, throughout the region.
    fn reaches(&self, graph: &mut Graph, region: &Premises, side: &Side) -> bool {
        let mut needed = side.basis.entry.iter().chain(side.basis.fixed());
        needed.all(|&node| {
            region.defined().contains(&node)
                || self.holds(graph, region, |algebra| algebra.convert(node).map(|_| true))
        })
    }

    fn holds(
        &self,
        graph: &mut Graph,
        region: &Premises,
        mut test: impl FnMut(&mut Algebra<'_>) -> crate::algebra::Try<bool>,
    ) -> bool {
        let run = || {
            Algebra::run(graph, self.budget, region, |algebra| {
                algebra.study(region.defined())?;
                region
                    .defined()
                    .iter()
                    .try_for_each(|&part| algebra.convert(part).map(drop))?;
                test(algebra)
            })
        };
        self.budget.portion(self.budget.left() / 4, run) == Ok(true)
    }

    /// Whether a node is a constant other than zero.
    fn is_nonzero(&self, graph: &Graph, id: Id) -> bool {
        let sign = || {
            certify(
                graph,
                &Program::compile(graph, &[id], &[]),
                &[],
                &Against(0.into()),
                self.budget,
            )
        };
        graph.free(id).is_empty()
            && self
                .budget
                .portion(self.budget.left() / 4, sign)
                .is_ok_and(|sign| sign.is_ne())
    }
}

fn absent(reason: &str) -> Error {
    Error::new(
        ErrorKind::Domain,
        format!("a limit does not exist: {reason}"),
    )
}

fn not_found(reason: &str) -> Error {
    Error::undecided(format!("a limit was not found: {reason}"))
}
