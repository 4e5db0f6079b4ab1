//! Turns nodes back into trees, for messages and documents.

use super::{Graph, Id, Node, Symbol};
use crate::number::function::{Func, Op};
use crate::syntax::tree::{Expr, Kind};

/// Shared nodes are written out each time, so a tree is cut off with `...` after so many.
const PRINTED_NODES: usize = 600;

impl Graph {
    /// The name of a symbol.
    pub(crate) fn name(&self, symbol: Id) -> String {
        let mut name = match self[symbol] {
            Node::Symbol(Symbol::Named(ref name)) => return name.clone(),
            Node::Symbol(Symbol::Bound(index)) => format!("u{}", index + 1),
            Node::Symbol(Symbol::Fresh(index)) => format!("w{index}"),
            Node::Symbol(Symbol::Opened(binder)) => match self[binder] {
                Node::Mean { var, .. } | Node::Root { var, .. } => return self.name(var),
                _ => "u".to_owned(),
            },
            _ => "u".to_owned(),
        };
        while self.find(&name).is_some() {
            name.push('0');
        }
        name
    }

    /// A node as a tree, without its conditions.
    pub(crate) fn tree(&self, id: Id) -> Expr {
        self.labelled_tree(id, &[])
    }

    /// The same, with `labels` for some of its parts.
    pub(crate) fn labelled_tree(&self, id: Id, labels: &[(Expr, Id)]) -> Expr {
        self.write(id, labels, &mut { PRINTED_NODES })
    }

    /// A node without the conditions around it.
    pub(crate) fn unwrapped(&self, mut id: Id) -> Id {
        while let Node::Binary(Op::Given, value, _) = self[id] {
            id = value;
        }
        id
    }

    fn write(&self, id: Id, labels: &[(Expr, Id)], room: &mut usize) -> Expr {
        let is_leaf = self[id].children().is_empty();
        if let Some((label, _)) = labels
            .iter()
            .find(|label| !is_leaf && self.unwrapped(label.1) == id)
        {
            return label.clone();
        }
        let Some(left) = room.checked_sub(1) else {
            return Expr::name(Expr::CUT);
        };
        *room = left;
        let mut write = |id| crate::limits::deeper(|| self.write(id, labels, room));
        match self[id] {
            Node::Const(ref value) => Expr::rational(value),
            Node::Pi => Expr::name("pi"),
            Node::Symbol(_) => Expr::name(&self.name(id)),
            // What stands inside may have another value, and the derivative itself is not at hand.
            Node::Unary(Func::Leibniz, _) => Expr::name(Expr::CUT),
            Node::Unary(f, a) => match f.name() {
                Some(name) => Expr::call(name, vec![write(a)]),
                None => write(a).negated_if(f == Func::Neg),
            },
            Node::Powi(a, n) => write(a).pow(&n.into()),
            Node::Binary(Op::Given, a, _) => write(a),
            Node::Binary(Op::Atan2, a, b) => Expr::call("atan2", vec![write(a), write(b)]),
            Node::Binary(Op::Pow, a, b) => {
                Kind::Power(Box::new(write(a)), Box::new(write(b))).into()
            }
            Node::Binary(op @ (Op::Add | Op::Sub), a, b) => {
                Expr::sum([write(a), write(b).negated_if(op == Op::Sub)])
            }
            Node::Binary(Op::Mul, a, b) if self.as_constant(a).is_some() => {
                let factors = match write(b) {
                    Expr {
                        kind: Kind::Product(factors),
                        ..
                    } if factors.iter().all(|factor| !factor.0) => {
                        factors.into_iter().map(|factor| factor.1).collect()
                    }
                    factor => vec![factor],
                };
                Expr::term(
                    &self.as_constant(a).cloned().unwrap_or_default(),
                    factors,
                    Vec::new(),
                )
            }
            Node::Binary(op @ (Op::Mul | Op::Div), a, b) => {
                let first = write(a);
                let mut factors = if let Kind::Product(factors) = first.kind {
                    factors
                } else {
                    vec![(false, first)]
                };
                factors.push((op == Op::Div, write(b)));
                Kind::Product(factors).into()
            }
            Node::Mean { body, var } => Expr::call("mean", vec![write(body), write(var)]),
            Node::Root {
                body, var, start, ..
            } => Expr::call("root", vec![write(body), write(var), write(start)]),
        }
    }
}
