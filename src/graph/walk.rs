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
