//! Walks over the nodes below some roots.

use rustc_hash::FxHashSet;

use super::{Condition, Graph, Id, Node};
use crate::number::function::Op;

impl Graph {
    /// The nodes under `roots`, children first. It does not look into those that `stop` accepts.
    pub(crate) fn below(&self, roots: &[Id], stop: impl Fn(Id) -> bool) -> Vec<Id> {
        let mut seen = FxHashSet::default();
        let mut pending = roots.to_vec();
        while let Some(id) = pending.pop() {
            if seen.insert(id) && !stop(id) {
                pending.extend(self[id].children());
            }
        }
        let mut ids: Vec<Id> = seen.into_iter().collect();
        ids.sort_unstable();
        ids
    }

    /// A node and all its parts, but for those that only the slope of a root has.
    pub(crate) fn written_parts(&self, id: Id) -> FxHashSet<Id> {
        let (mut parts, mut pending) = (FxHashSet::default(), vec![id]);
        while let Some(id) = pending.pop() {
            if parts.insert(id) {
                pending.extend(self[id].operands());
            }
        }
        parts
    }

    /// The terms of a sum in the order written, each with its sign. A part that is `whole` stays so.
    pub(crate) fn summands(&self, sum: Id, whole: impl Fn(Id) -> bool) -> Vec<(i32, Id)> {
        let (mut terms, mut id) = (Vec::new(), sum);
        while let Node::Binary(op @ (Op::Add | Op::Sub), rest, term) = self[id]
            && (id == sum || !whole(id))
        {
            terms.push((if op == Op::Sub { -1 } else { 1 }, term));
            id = rest;
        }
        terms.push((1, id));
        terms.reverse();
        terms
    }

    /// The functions and the sums below a line that go into the values of `roots`, innermost first:
    /// the places at which a reader who works by hand would stop.
    pub(crate) fn milestones(&self, roots: &[Id]) -> Vec<Id> {
        let (mut seen, mut pending, mut found) = (FxHashSet::default(), roots.to_vec(), Vec::new());
        while let Some(id) = pending.pop() {
            match self[id] {
                _ if !seen.insert(id) || self.free(id).is_empty() => {}
                Node::Mean { .. } | Node::Root { .. } => found.push(id),
                Node::Binary(Op::Given, value, _) => pending.push(value),
                ref node => {
                    match *node {
                        Node::Unary(f, _) if f.name().is_some() => found.push(id),
                        Node::Binary(Op::Div, _, below)
                            if matches!(self[below], Node::Binary(Op::Add | Op::Sub, ..)) =>
                        {
                            found.push(below)
                        }
                        _ => {}
                    }
                    pending.extend(node.children());
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The inequalities that hold wherever `roots` are defined, outside any `mean` or `root`.
    pub(crate) fn domain(&mut self, roots: &[Id]) -> Vec<Condition> {
        let mut conditions = Vec::new();
        for id in self.below(roots, |id| self[id].is_binder()) {
            match self[id] {
                Node::Unary(f, a) => {
                    for (edge, side) in f.edges() {
                        let at = self.constant(edge.at);
                        let value = if side < 0 {
                            self.sub(at, a)
                        } else {
                            self.sub(a, at)
                        };
                        conditions.push(Condition {
                            value,
                            strict: edge.open,
                        });
                    }
                }
                Node::Binary(Op::Pow, value, b)
                    if self.as_constant(b).is_some_and(|b| !b.is_integer()) =>
                {
                    conditions.push(Condition {
                        value,
                        strict: false,
                    });
                }
                _ => {}
            }
        }
        conditions
    }
}
