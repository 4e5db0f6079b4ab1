//! Turns nodes back into trees, for messages and documents.

use super::deferred::Rule;
use super::{Graph, Id, Node, Symbol};
use crate::number::function::{Func, Op};
use crate::number::special::Parameter;
use crate::syntax::tree::{Chain, Demand, Expr, Kind, Relation};

/// Shared nodes are written out each time, so a tree is cut off with `...` after so many.
const PRINTED_NODES: usize = 600;

impl Graph {
    /// The name of a symbol.
    pub(crate) fn name(&self, symbol: Id) -> String {
        let mut name = match self[symbol] {
            Node::Symbol(Symbol::Named(ref name)) => return name.clone(),
            Node::Symbol(Symbol::Bound(index)) => format!("u{}", index + 1),
            Node::Symbol(Symbol::Fresh(index)) => format!("w{index}"),
            Node::Symbol(Symbol::Opened(binder)) => match self[binder].var() {
                Some(var) => return self.name(var),
                None => "u".to_owned(),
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
            Node::Binary(Op::Special(f), p, x) => {
                let unwritten = usize::from(f.entry().parameter == Parameter::Unused);
                Expr::call(
                    f.entry().name,
                    [p, x][unwritten..]
                        .iter()
                        .map(|&part| write(part))
                        .collect(),
                )
            }
            Node::Integral {
                body,
                var,
                ends: [a, b],
            } => Expr::call("integral", [body, var, a, b].map(write).into()),
            Node::If {
                test,
                branches: [a, b],
            } => {
                let chain = Chain {
                    sides: vec![write(test), Expr::integer(0)],
                    demand: Demand::Order(vec![Relation {
                        less: false,
                        strict: true,
                    }]),
                };
                Expr::call(
                    "if",
                    vec![Kind::Test(vec![chain]).into(), write(a), write(b)],
                )
            }
            Node::Deferred {
                rule,
                body,
                var,
                settings,
            } => {
                let [body, var, a, b] = [body, var, settings[0], settings[1]].map(write);
                let arguments = match rule {
                    Rule::Fold(_) => vec![body, var, a, b],
                    Rule::Derivative => {
                        return Expr::call(
                            "subs",
                            vec![Expr::call("diff", vec![body, var.clone(), a]), var, b],
                        );
                    }
                    Rule::Order(_) => vec![a, body],
                    Rule::Legendre => vec![a, b, body],
                    Rule::Binomial => vec![body, a],
                    Rule::DoubleFactorial => vec![a],
                    Rule::Limit if self.is(settings[1], 0) => vec![body, var, a],
                    Rule::Limit => vec![
                        body,
                        var,
                        Expr::name("inf").negated_if(self.is(settings[1], -1)),
                    ],
                };
                Expr::call(rule.name(), arguments)
            }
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
