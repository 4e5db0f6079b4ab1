//! Expressions with their definitions written out, stored so that each subexpression stands once.
//!
//! A node is undefined wherever one of its [operands](Node::operands) is, and no constructor changes where an
//! expression is defined: `0*log(x)` is not simplified to `0`.

mod angles;
mod builtin;
pub(crate) mod deferred;
pub(crate) mod definitions;
mod diff;
pub(crate) mod legendre;
pub(crate) mod lower;
mod print;
mod special;
mod subst;
pub(crate) mod tensor;
mod walk;

use std::sync::Arc;

use rug::Rational;
use rustc_hash::FxHashMap;

use crate::error::{Error, Place, Result};
use crate::limits::{self, fraction_ticks};
use crate::number::exact;
use crate::number::function::{Func, Op};
use crate::syntax::tree::Demand;
use deferred::Rule;

/// A node of a graph. Children have smaller ids than their parents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Named(String),
    /// The variable of a node that has its own: the least number that is not free in its body.
    Bound(u32),
    /// The variable of this node, while its body is worked on.
    Opened(Id),
    /// A symbol unlike any other.
    Fresh(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Const(Rational),
    Pi,
    Symbol(Symbol),
    Unary(Func, Id),
    Binary(Op, Id, Id),
    Powi(Id, i32),
    /// The average of `body` over `var` from 0 to 2 pi.
    Mean {
        body: Id,
        var: Id,
    },
    /// The integral of `body` over `var`, which is defined on all of the range between the `ends`.
    Integral {
        body: Id,
        var: Id,
        ends: [Id; 2],
    },
    /// The first of the `branches` where `test` is positive, and the second elsewhere. Only that one need be defined.
    If {
        test: Id,
        branches: [Id; 2],
    },
    /// What cannot be written out until its `settings` are numbers.
    Deferred {
        rule: Rule,
        body: Id,
        var: Id,
        settings: [Id; 2],
    },
    /// The zero of `body` in `var` that is reached from `start`; `slope` is the derivative of `body`.
    Root {
        body: Id,
        slope: Id,
        var: Id,
        start: Id,
    },
}

/// Where a node that can be undefined was written.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub(crate) place: Option<Place>,
    /// What it needs, in words; for a link of a `where` clause, with the sides of its chain.
    pub(crate) condition: Option<(String, Vec<Id>, Demand)>,
}

/// `value > 0` or `value >= 0`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Condition {
    pub(crate) value: Id,
    pub(crate) strict: bool,
}

#[derive(Clone, Debug)]
struct Stored {
    node: Node,
    /// The free symbols, sorted.
    free: Arc<[Id]>,
    /// How many nodes with a variable lie inside one another here.
    binders: u32,
    /// Whether it has a deferred part.
    waits: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    records: Vec<Stored>,
    ids: FxHashMap<Node, Id>,
    origins: FxHashMap<Id, Origin>,
    /// The nodes that were written as Legendre's polynomials.
    polynomials: FxHashMap<Id, legendre::Polynomial>,
    /// Ticks spent on exact constants. Past `FOLDING_TICKS` they are left for enclosures.
    pub(crate) folded: u64,
}

const FOLDING_TICKS: u64 = 1_000_000_000;

impl std::ops::Index<Id> for Graph {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.records[id.0 as usize].node
    }
}

impl Node {
    /// Its own variable, if it has one.
    pub(crate) fn var(&self) -> Option<Id> {
        match *self {
            Node::Mean { var, .. }
            | Node::Integral { var, .. }
            | Node::Root { var, .. }
            | Node::Deferred { var, .. } => Some(var),
            _ => None,
        }
    }

    /// Whether some of its parts are not simply values at the point: it has a variable of its own, or branches.
    pub(crate) fn is_scope(&self) -> bool {
        self.var().is_some() || matches!(self, Node::If { .. })
    }

    /// The children that are defined wherever this is. The slope of a root is not among them: it is
    /// ours and not the user's, and the chain rule may fail at a simple zero.
    pub(crate) fn operands(&self) -> smallvec::SmallVec<[Id; 3]> {
        match *self {
            Node::Root { body, start, .. } => [body, start][..].into(),
            Node::If { test, .. } => [test][..].into(),
            Node::Deferred { settings, .. } => settings[..].into(),
            _ => self.children(),
        }
    }

    /// The children, with any body and without its variable.
    pub(crate) fn children(&self) -> smallvec::SmallVec<[Id; 3]> {
        match *self {
            Node::Const(_) | Node::Pi | Node::Symbol(_) => [][..].into(),
            Node::Unary(_, a) | Node::Powi(a, _) | Node::Mean { body: a, .. } => [a][..].into(),
            Node::Binary(_, a, b) => [a, b][..].into(),
            Node::Integral {
                body: first,
                ends: [a, b],
                ..
            }
            | Node::If {
                test: first,
                branches: [a, b],
            }
            | Node::Deferred {
                body: first,
                settings: [a, b],
                ..
            } => [first, a, b].into(),
            Node::Root {
                body, slope, start, ..
            } => [body, slope, start].into(),
        }
    }
}

impl Graph {
    fn intern(&mut self, node: Node) -> Id {
        if let Some(&id) = self.ids.get(&node) {
            return id;
        }
        let id = Id(self.records.len() as u32);
        let children = node.children();
        let mut free: Vec<Id> = children
            .iter()
            .flat_map(|&child| self.free(child))
            .copied()
            .collect();
        let mut binders = children
            .iter()
            .map(|child| self.records[child.0 as usize].binders)
            .max()
            .unwrap_or(0);
        if let Some(var) = node.var() {
            free.retain(|&symbol| symbol != var);
            binders += 1;
        }
        free.extend(matches!(node, Node::Symbol(_)).then_some(id));
        let waits = matches!(node, Node::Deferred { .. })
            || children.iter().any(|&child| self.waits(child));
        free.sort_unstable();
        free.dedup();
        let shared = children
            .iter()
            .map(|child| &self.records[child.0 as usize].free)
            .find(|set| set[..] == free[..]);
        let free = shared.cloned().unwrap_or_else(|| free.into());
        self.ids.insert(node.clone(), id);
        self.records.push(Stored {
            node,
            free,
            binders,
            waits,
        });
        id
    }

    /// Passes `id` on, unless it or the graph has grown past a limit.
    pub(crate) fn checked(&self, id: Id) -> Result<Id> {
        let (what, limit) = if self.records.len() > limits::NODES {
            ("subexpressions", limits::NODES)
        } else if self.free(id).len() > limits::SYMBOLS {
            ("symbols", limits::SYMBOLS)
        } else if self.records[id.0 as usize].binders > limits::BINDER_NESTING {
            (
                "levels of means, integrals, roots, sums and limits",
                limits::BINDER_NESTING as usize,
            )
        } else {
            return Ok(id);
        };
        Err(Error::undecided(format!(
            "written out, the expression is past the limit of {limit} {what}"
        )))
    }

    /// The free symbols of a node.
    pub(crate) fn free(&self, id: Id) -> &[Id] {
        &self.records[id.0 as usize].free
    }

    /// Whether all the free symbols of a node are the user's own.
    pub(crate) fn is_named(&self, id: Id) -> bool {
        self.free(id)
            .iter()
            .all(|&symbol| matches!(self[symbol], Node::Symbol(Symbol::Named(_))))
    }

    pub(crate) fn depends(&self, id: Id, symbol: Id) -> bool {
        self.free(id).binary_search(&symbol).is_ok()
    }

    /// Whether a node has a deferred part.
    pub(crate) fn waits(&self, id: Id) -> bool {
        self.records[id.0 as usize].waits
    }

    /// Whether a node has a part with a variable of its own.
    pub(crate) fn has_binder(&self, id: Id) -> bool {
        self.records[id.0 as usize].binders > 0
    }

    pub(crate) fn len(&self) -> usize {
        self.records.len()
    }

    pub(crate) fn origin(&self, id: Id) -> Option<&Origin> {
        self.origins.get(&id)
    }

    pub(crate) fn constant(&mut self, value: impl Into<Rational>) -> Id {
        self.intern(Node::Const(value.into()))
    }

    pub(crate) fn as_constant(&self, id: Id) -> Option<&Rational> {
        if let Node::Const(value) = &self[id] {
            Some(value)
        } else {
            None
        }
    }

    pub(crate) fn is(&self, id: Id, value: i32) -> bool {
        self.as_constant(id).is_some_and(|x| *x == value)
    }

    pub(crate) fn pi(&mut self) -> Id {
        self.intern(Node::Pi)
    }

    pub(crate) fn symbol(&mut self, name: &str) -> Id {
        self.intern(Node::Symbol(Symbol::Named(name.to_owned())))
    }

    /// The symbol called `name`, if the graph has one.
    pub(crate) fn find(&self, name: &str) -> Option<Id> {
        self.ids
            .get(&Node::Symbol(Symbol::Named(name.to_owned())))
            .copied()
    }

    pub(crate) fn fresh(&mut self) -> Id {
        self.intern(Node::Symbol(Symbol::Fresh(self.records.len())))
    }

    /// The constant that `exact` makes of constant `operands`, or else `node`.
    fn fold(&mut self, node: Node, exact: impl FnOnce(&[&Rational]) -> Option<Rational>) -> Id {
        let operands: Option<Vec<&Rational>> = node
            .children()
            .iter()
            .map(|&id| self.as_constant(id))
            .collect();
        let Some(operands) = operands.filter(|_| self.folded < FOLDING_TICKS) else {
            return self.intern(node);
        };
        let value = exact(&operands);
        self.folded += operands
            .into_iter()
            .chain(&value)
            .map(|x| fraction_ticks(exact::bits(x)) / 4)
            .sum::<u64>();
        self.intern(value.map_or(node, Node::Const))
    }

    pub(crate) fn unary(&mut self, f: Func, a: Id) -> Id {
        match self[a] {
            Node::Unary(Func::Neg, inner) if f == Func::Neg => inner,
            _ => self.fold(Node::Unary(f, a), |x| exact::unary(f, x[0])),
        }
    }

    pub(crate) fn binary(&mut self, op: Op, a: Id, b: Id) -> Id {
        let halves = |x: &Rational| {
            x.numer()
                .to_i32()
                .filter(|_| *x.denom() <= 2)
                .map(|n| (n, x.is_integer()))
        };
        match op {
            Op::Add | Op::Sub if self.is(b, 0) => a,
            Op::Mul | Op::Div if self.is(b, 1) => a,
            Op::Add if self.is(a, 0) => b,
            Op::Mul if self.is(a, 1) => b,
            Op::Sub if self.is(a, 0) => self.unary(Func::Neg, b),
            Op::Given if a == b || matches!(self[b], Node::Const(_) | Node::Pi) => a,
            _ => match self
                .as_constant(b)
                .filter(|_| op == Op::Pow)
                .and_then(halves)
            {
                Some((n, whole)) => {
                    let base = if whole { a } else { self.unary(Func::Sqrt, a) };
                    self.powi(base, n)
                }
                None => self.fold(Node::Binary(op, a, b), |x| exact::binary(op, x[0], x[1])),
            },
        }
    }

    pub(crate) fn powi(&mut self, a: Id, n: i32) -> Id {
        if n == 1 {
            a
        } else {
            self.fold(Node::Powi(a, n), |x| exact::powi(x[0], n))
        }
    }

    pub(crate) fn add(&mut self, a: Id, b: Id) -> Id {
        self.binary(Op::Add, a, b)
    }

    pub(crate) fn sub(&mut self, a: Id, b: Id) -> Id {
        self.binary(Op::Sub, a, b)
    }

    pub(crate) fn mul(&mut self, a: Id, b: Id) -> Id {
        self.binary(Op::Mul, a, b)
    }

    pub(crate) fn div(&mut self, a: Id, b: Id) -> Id {
        self.binary(Op::Div, a, b)
    }

    pub(crate) fn scale(&mut self, a: Id, factor: impl Into<Rational>) -> Id {
        let factor = self.constant(factor);
        self.mul(factor, a)
    }

    /// The first of the `branches` where `test` is positive, and the second elsewhere.
    pub(crate) fn choice(&mut self, test: Id, branches: [Id; 2]) -> Id {
        match self.as_constant(test) {
            Some(value) => branches[usize::from(*value <= 0)],
            None => self.intern(Node::If { test, branches }),
        }
    }

    /// The condition that `value` is an integer: its floor is no less than it.
    pub(crate) fn integrality(&mut self, value: Id) -> Condition {
        let floor = self.unary(Func::Floor, value);
        Condition {
            value: self.sub(floor, value),
            strict: false,
        }
    }

    /// What a condition says is an integer, if it says that.
    pub(crate) fn as_integrality(&self, condition: Condition) -> Option<Id> {
        let Node::Binary(Op::Sub, floor, value) = self[condition.value] else {
            return None;
        };
        (self[floor] == Node::Unary(Func::Floor, value) && !condition.strict).then_some(value)
    }

    /// `value`, defined only where all the `others` are.
    pub(crate) fn given(&mut self, value: Id, others: &[Id]) -> Id {
        others
            .iter()
            .fold(value, |value, &other| self.binary(Op::Given, value, other))
    }

    /// `value`, defined only where all `conditions` hold.
    pub(crate) fn provided(&mut self, value: Id, conditions: &[Condition]) -> Id {
        conditions.iter().fold(value, |value, condition| {
            let test = self.unary(Func::condition(condition.strict), condition.value);
            self.binary(Op::Given, value, test)
        })
    }
}
