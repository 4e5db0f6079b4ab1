//! Walks over the nodes below some roots.

use rustc_hash::FxHashSet;

use super::{Condition, Graph, Id, Node};
use crate::number::function::Op;
use crate::number::special::Special;

/// How many operations deep a fraction is looked for.
const FRACTION_DEPTH: u32 = 4;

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

    /// A node and the parts that are defined wherever it is.
    pub(crate) fn written_parts(&self, id: Id) -> FxHashSet<Id> {
        let (mut parts, mut pending) = (FxHashSet::default(), vec![id]);
        while let Some(id) = pending.pop() {
            if parts.insert(id) {
                pending.extend(self[id].operands());
            }
        }
        parts
    }

    /// Whether `id` has `symbol` outside any branch or deferred part, which might do without it.
    pub(super) fn always_uses(&self, id: Id, symbol: Id) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![id]);
        while let Some(id) = pending.pop() {
            if self.depends(id, symbol) && seen.insert(id) {
                let operands = self[id].operands();
                if operands.contains(&symbol) {
                    return true;
                }
                pending.extend(operands);
            }
        }
        id == symbol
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

    /// A numerator and a denominator, for the few outermost sums, products and quotients of `id`.
    pub(crate) fn as_fraction(&mut self, id: Id) -> [Id; 2] {
        self.fraction_within(id, FRACTION_DEPTH)
    }

    fn fraction_within(&mut self, id: Id, depth: u32) -> [Id; 2] {
        match self[id] {
            Node::Binary(op @ (Op::Add | Op::Sub | Op::Mul | Op::Div), a, b) if depth > 0 => {
                let ([a, p], [b, q]) = (
                    self.fraction_within(a, depth - 1),
                    self.fraction_within(b, depth - 1),
                );
                let (first, second) = (self.mul(a, q), self.mul(b, p));
                match op {
                    Op::Mul => [self.mul(a, b), self.mul(p, q)],
                    Op::Div => [first, second],
                    _ => [self.binary(op, first, second), self.mul(p, q)],
                }
            }
            Node::Binary(Op::Given, value, _) => self.fraction_within(value, depth),
            _ => [id, self.constant(1)],
        }
    }

    /// The inequalities that hold wherever `roots` are defined, outside any scope.
    pub(crate) fn domain(&mut self, roots: &[Id]) -> Vec<Condition> {
        let mut conditions = Vec::new();
        for id in self.below(roots, |id| self[id].is_scope()) {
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
                Node::Binary(Op::Special(f @ (Special::CompleteK | Special::CompleteE)), _, m) => {
                    let one = self.constant(1);
                    conditions.push(Condition {
                        value: self.sub(one, m),
                        strict: f == Special::CompleteK,
                    });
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
