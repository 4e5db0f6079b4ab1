//! Derivatives by the chain rule. One is defined where the function is and the rule applies.

use rustc_hash::FxHashMap;

use super::{Condition, Graph, Id, Node};
use crate::error::{Error, Result};
use crate::limits::deeper;
use crate::number::function::{Func, Op};

impl Graph {
    /// The derivative of `f` by the symbol `x`.
    pub(crate) fn diff(&mut self, f: Id, x: Id) -> Result<Id> {
        let derivative = self
            .derive(f, x, &mut FxHashMap::default())?
            .unwrap_or_else(|| self.constant(0));
        Ok(self.binary(Op::Given, derivative, f))
    }

    /// For an `f` that is `slope * x + offset` as it is written, the slope and the offset.
    pub(crate) fn as_linear(&mut self, f: Id, x: Id) -> Option<[Id; 2]> {
        let affine = |id: Id| match self[id] {
            _ if !self.depends(id, x) => true,
            Node::Symbol(_) | Node::Unary(Func::Neg, _) | Node::Binary(Op::Add | Op::Sub, ..) => {
                true
            }
            Node::Binary(Op::Mul, a, b) => !self.depends(a, x) || !self.depends(b, x),
            Node::Binary(Op::Div, _, b) => !self.depends(b, x),
            _ => false,
        };
        if !self
            .below(&[f], |id| !self.depends(id, x))
            .into_iter()
            .all(affine)
        {
            return None;
        }
        let zero = self.constant(0);
        Some([
            self.derive(f, x, &mut FxHashMap::default()).ok()??,
            self.substitute(f, &[(x, zero)]).ok()?,
        ])
    }

    /// `None` stands for the zero derivative of what does not depend on `x`.
    fn derive(
        &mut self,
        id: Id,
        x: Id,
        done: &mut FxHashMap<Id, Option<Id>>,
    ) -> Result<Option<Id>> {
        if !self.depends(id, x) {
            return Ok(None);
        }
        if let Some(&known) = done.get(&id) {
            return Ok(known);
        }
        let derivative = deeper(|| self.rule(id, x, done))?
            .map(|new| self.checked(new))
            .transpose()?;
        done.insert(id, derivative);
        Ok(derivative)
    }

    fn rule(&mut self, id: Id, x: Id, done: &mut FxHashMap<Id, Option<Id>>) -> Result<Option<Id>> {
        Ok(match self[id] {
            Node::Const(_) | Node::Pi | Node::Powi(_, 0) => None,
            Node::Symbol(_) => Some(self.constant(1)),
            Node::Unary(f, a) => {
                let inner = self.derive(a, x, done)?;
                inner.map(|inner| self.chain(f, a, inner)).transpose()?
            }
            Node::Powi(a, n) => self.derive(a, x, done)?.map(|inner| {
                let lower = self.constant(i64::from(n) - 1);
                let power = self.binary(Op::Pow, a, lower);
                let outer = self.scale(power, n);
                self.mul(outer, inner)
            }),
            Node::Binary(Op::Given, a, _) => self.derive(a, x, done)?,
            Node::Binary(op, a, b) => {
                let (da, db) = (self.derive(a, x, done)?, self.derive(b, x, done)?);
                let first = da.map(|da| self.partial(id, op, [a, b], true, da));
                let second = db.map(|db| self.partial(id, op, [a, b], false, db));
                first
                    .into_iter()
                    .chain(second)
                    .reduce(|first, second| self.add(first, second))
            }
            Node::Mean { body, var } => {
                let inner = self.derive(body, x, done)?;
                inner.map(|inner| self.mean(inner, var)).transpose()?
            }
            Node::Root {
                body, slope, var, ..
            } => match self.derive(body, x, done)? {
                Some(inner) => {
                    let ratio = self.div(inner, slope);
                    let ratio = self.unary(Func::Neg, ratio);
                    Some(self.substitute(ratio, &[(var, id)])?)
                }
                None => None,
            },
        })
    }

    /// f'(a) times `inner`.
    fn chain(&mut self, f: Func, a: Id, inner: Id) -> Result<Id> {
        let one = self.constant(1);
        let value = self.unary(f, a);
        let around_square = |graph: &mut Self, op: Op, root: bool| {
            let square = graph.powi(a, 2);
            let sum = if f == Func::Acosh {
                graph.sub(square, one)
            } else {
                graph.binary(op, one, square)
            };
            if root {
                graph.unary(Func::Sqrt, sum)
            } else {
                sum
            }
        };
        let (op, factor) = match f {
            Func::Neg | Func::Positive | Func::NonNegative => (Op::Mul, one),
            Func::Abs => (Op::Mul, self.div(a, value)),
            Func::Sqrt => (Op::Div, self.scale(value, 2)),
            Func::Exp => (Op::Mul, value),
            Func::Log => (Op::Div, a),
            Func::Sin => (Op::Mul, self.unary(Func::Cos, a)),
            Func::Cos => (Op::Mul, self.unary(Func::Sin, a)),
            Func::Sinh => (Op::Mul, self.unary(Func::Cosh, a)),
            Func::Cosh => (Op::Mul, self.unary(Func::Sinh, a)),
            Func::Tan | Func::Tanh => {
                let cosine = self.unary(
                    if f == Func::Tan {
                        Func::Cos
                    } else {
                        Func::Cosh
                    },
                    a,
                );
                (Op::Div, self.powi(cosine, 2))
            }
            Func::Asin | Func::Acos | Func::Acosh => (Op::Div, around_square(self, Op::Sub, true)),
            Func::Asinh => (Op::Div, around_square(self, Op::Add, true)),
            Func::Atan => (Op::Div, around_square(self, Op::Add, false)),
            Func::Atanh => (Op::Div, around_square(self, Op::Sub, false)),
            Func::F64 => {
                return Err(
                    Error::input("f64 has no derivative").help("apply f64 to constants only")
                );
            }
        };
        let product = self.binary(op, inner, factor);
        Ok(if matches!(f, Func::Neg | Func::Cos | Func::Acos) {
            self.unary(Func::Neg, product)
        } else {
            product
        })
    }

    /// The partial derivative of `id` = op(a, b) by its `first` or second argument, times `inner`.
    fn partial(&mut self, id: Id, op: Op, [a, b]: [Id; 2], first: bool, inner: Id) -> Id {
        let term = match (op, first) {
            (Op::Add | Op::Sub | Op::Given, _) => inner,
            (Op::Mul, _) => self.mul(inner, if first { b } else { a }),
            (Op::Div, true) => self.div(inner, b),
            (Op::Div, false) => {
                let top = self.mul(id, inner);
                self.div(top, b)
            }
            (Op::Pow, true) => {
                let one = self.constant(1);
                let lower = self.sub(b, one);
                let power = self.binary(Op::Pow, a, lower);
                let outer = self.mul(b, power);
                self.mul(outer, inner)
            }
            (Op::Pow, false) => {
                let log = self.unary(Func::Log, a);
                let outer = self.mul(id, log);
                self.mul(outer, inner)
            }
            (Op::Atan2, _) => {
                let squares = (self.powi(a, 2), self.powi(b, 2));
                let norm = self.add(squares.0, squares.1);
                let top = self.mul(inner, if first { b } else { a });
                let ratio = self.div(top, norm);
                // The angle jumps across the negative axis, where radius + b is zero.
                let radius = self.unary(Func::Sqrt, norm);
                let off_cut = Condition {
                    value: self.add(radius, b),
                    strict: true,
                };
                if first {
                    self.provided(ratio, &[off_cut])
                } else {
                    ratio
                }
            }
        };
        if !first && matches!(op, Op::Sub | Op::Div | Op::Atan2) {
            self.unary(Func::Neg, term)
        } else {
            term
        }
    }
}
