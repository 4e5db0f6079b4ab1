//! Derivatives by the chain rule. One is defined where the function is and the rule applies.

use rustc_hash::FxHashMap;

use super::deferred::Rule;
use super::{Condition, Graph, Id, Node};
use crate::error::{Error, Result};
use crate::limits::deeper;
use crate::number::function::term::{Operations, Term};
use crate::number::function::{Func, Op, Singular, Slope};

fn no_derivative(f: Func) -> Error {
    let name = f.name().unwrap_or_default();
    Error::input(format!("{name} has no derivative"))
        .help(format!("apply {name} to constants only"))
}

impl Operations for Graph {
    type Value = Id;
    type Stop = std::convert::Infallible;

    fn number(&mut self, value: rug::Rational) -> Result<Id, Self::Stop> {
        Ok(self.constant(value))
    }

    fn call(&mut self, f: Func, a: &Id) -> Result<Id, Self::Stop> {
        Ok(self.unary(f, *a))
    }

    fn square(&mut self, a: &Id) -> Result<Id, Self::Stop> {
        Ok(self.powi(*a, 2))
    }

    fn join(&mut self, op: Op, a: &Id, b: &Id) -> Result<Id, Self::Stop> {
        Ok(self.binary(op, *a, *b))
    }
}

impl Graph {
    /// The derivative of `f` by the symbol `x`.
    pub(crate) fn diff(&mut self, f: Id, x: Id) -> Result<Id> {
        if self.waits_on(f, x) {
            let once = self.constant(1);
            return self.defer(Rule::Derivative, f, x, [once, x]);
        }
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

    /// For an `f` that is a number times x, plus something free of x: where it is zero, and whether it rises.
    pub(crate) fn zero_of(&mut self, f: Id, x: Id) -> Option<(Id, bool)> {
        let [slope, offset] = self.as_linear(f, x)?;
        let slope = self
            .as_constant(slope)
            .filter(|slope| !slope.is_zero())?
            .clone();
        let size = self.scale(offset, slope.clone().abs().recip());
        Some((
            if slope > 0 {
                self.unary(Func::Neg, size)
            } else {
                size
            },
            slope > 0,
        ))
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
                let first = da
                    .map(|da| self.partial(id, op, [a, b], true, da))
                    .transpose()?;
                let second = db
                    .map(|db| self.partial(id, op, [a, b], false, db))
                    .transpose()?;
                first
                    .into_iter()
                    .chain(second)
                    .reduce(|first, second| self.add(first, second))
            }
            Node::Mean { body, var } => self.under_sign([body, var], None, x, done)?,
            Node::Integral { body, var, ends } => {
                let mut sum = self.under_sign([body, var], Some(ends), x, done)?;
                for (end, op) in [(ends[1], Op::Add), (ends[0], Op::Sub)] {
                    if let Some(speed) = self.derive(end, x, done)? {
                        // The fundamental theorem needs an integrand that is continuous at that end.
                        let steady = self.without_jumps(body, var, &mut FxHashMap::default())?;
                        let there = self.substitute(steady, &[(var, end)])?;
                        let (term, rest) = (
                            self.mul(there, speed),
                            sum.unwrap_or_else(|| self.constant(0)),
                        );
                        sum = Some(self.binary(op, rest, term));
                    }
                }
                sum
            }
            Node::If {
                test,
                branches: [a, b],
            } => {
                let slopes = [self.diff(a, x)?, self.diff(b, x)?];
                let mut slope = self.choice(test, slopes);
                // Where the test is zero, or jumps, the other branch may be just beside.
                if let Some(speed) = self.derive(test, x, done)? {
                    let size = self.unary(Func::Abs, test);
                    slope = self.given(slope, &[speed]);
                    slope = self.provided(
                        slope,
                        &[Condition {
                            value: size,
                            strict: true,
                        }],
                    );
                }
                Some(slope)
            }
            Node::Deferred { .. } => {
                return Err(Error::undecided(
                    "a sum or a limit was not written out before its derivative",
                ));
            }
            Node::Root {
                body, slope, var, ..
            } => {
                let derivative = match self.derive(body, x, done)? {
                    Some(inner) => {
                        let ratio = self.div(inner, slope);
                        let ratio = self.unary(Func::Neg, ratio);
                        self.substitute(ratio, &[(var, id)])?
                    }
                    None => self.constant(0),
                };
                // The implicit function theorem speaks of one branch of zeros. A jump of the start,
                // or of the equation at an iterate, may carry the root to another.
                let parts = self.below(&[id], |part| !self.depends(part, x));
                let is_steady = parts
                    .into_iter()
                    .all(|part| self[part].var().is_some() || !self.step_may_jump(part, x));
                let steady = if is_steady {
                    id
                } else {
                    self.without_jumps(id, x, &mut FxHashMap::default())?
                };
                Some(if is_steady {
                    derivative
                } else {
                    self.binary(Op::Given, derivative, steady)
                })
            }
        })
    }

    /// The integral of the derivative of `body` between the `ends`, or with none its mean.
    fn under_sign(
        &mut self,
        [body, var]: [Id; 2],
        ends: Option<[Id; 2]>,
        x: Id,
        done: &mut FxHashMap<Id, Option<Id>>,
    ) -> Result<Option<Id>> {
        let Some(inner) = self.derive(body, x, done)? else {
            return Ok(None);
        };
        // Across a jump the derivative may be unbounded over the range, and Leibniz's rule fail.
        let is_doubtful = self.may_jump(body, var);
        let inner = if is_doubtful {
            self.binary(Op::Given, inner, body)
        } else {
            inner
        };
        let whole = match ends {
            Some(ends) => self.integral(inner, var, ends)?,
            None => self.mean(inner, var)?,
        };
        Ok(Some(if is_doubtful {
            self.unary(Func::Leibniz, whole)
        } else {
            whole
        }))
    }

    /// Whether the last step of `id` may jump as `x` moves. A root may go over to another zero.
    fn step_may_jump(&self, id: Id, x: Id) -> bool {
        match self[id] {
            Node::Unary(f, a) => match f.entry().singular {
                Singular::Ties | Singular::Integers => self.depends(a, x),
                Singular::Nowhere | Singular::KinkAtZero | Singular::Poles(_) => false,
            },
            Node::Binary(Op::Atan2, operand, _)
            | Node::Binary(Op::Pow, _, operand)
            | Node::If { test: operand, .. } => self.depends(operand, x),
            Node::Root { .. } | Node::Deferred { .. } => self.depends(id, x),
            Node::Binary(
                Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Given | Op::Special(_),
                ..,
            )
            | Node::Mean { .. }
            | Node::Integral { .. } => false,
            Node::Const(_) | Node::Pi | Node::Symbol(_) | Node::Powi(..) => false,
        }
    }

    pub(crate) fn may_jump(&self, id: Id, x: Id) -> bool {
        let parts = self.below(&[id], |part| !self.depends(part, x));
        parts.into_iter().any(|part| self.step_may_jump(part, x))
    }

    /// `id`, but undefined wherever one of its steps may jump as `x` moves.
    fn without_jumps(&mut self, id: Id, x: Id, done: &mut FxHashMap<Id, Id>) -> Result<Id> {
        if !self.depends(id, x) {
            return Ok(id);
        }
        if let Some(&known) = done.get(&id) {
            return Ok(known);
        }
        let new =
            deeper(|| self.rebuild(id, &mut |graph, child| graph.without_jumps(child, x, done)))?;
        let condition = match self[new] {
            _ if !self.step_may_jump(new, x) => None,
            Node::Binary(Op::Atan2, a, b) => Some(self.off_cut(a, b)),
            Node::Binary(Op::Pow, value, _) => Some(Condition {
                value,
                strict: true,
            }),
            Node::If { test, .. } => Some(Condition {
                value: self.unary(Func::Abs, test),
                strict: true,
            }),
            Node::Unary(Func::Floor, a) => Some(Condition {
                value: self.sub(a, new),
                strict: true,
            }),
            // A root jumps only where its start or its equation does.
            Node::Root { .. } => None,
            _ => {
                return Err(Error::input(
                    "a root whose start or equation is rounded has no derivative",
                )
                .help("apply f64 to constants only"));
            }
        };
        let new = self.provided(new, condition.as_slice());
        done.insert(id, new);
        Ok(new)
    }

    /// The angle of (x, y) jumps across the negative axis, where the radius plus x is zero.
    fn off_cut(&mut self, y: Id, x: Id) -> Condition {
        let norm = self.squared_norm(y, x);
        let radius = self.unary(Func::Sqrt, norm);
        Condition {
            value: self.add(radius, x),
            strict: true,
        }
    }

    /// a^2 + b^2.
    pub(crate) fn squared_norm(&mut self, a: Id, b: Id) -> Id {
        let squares = (self.powi(a, 2), self.powi(b, 2));
        self.add(squares.0, squares.1)
    }

    /// f'(a) times `inner`.
    fn chain(&mut self, f: Func, a: Id, inner: Id) -> Result<Id> {
        let (op, term) = match f.entry().slope {
            Slope::Times(term) => (Op::Mul, term),
            Slope::Over(term) => (Op::Div, term),
            Slope::Missing => return Err(no_derivative(f)),
        };
        // A minus sign reads best in front.
        let (negated, term) = if let Term::Call(Func::Neg, &term) = term {
            (true, term)
        } else {
            (false, term)
        };
        let Ok(factor) = term.at(&a, self);
        let product = self.binary(op, inner, factor);
        Ok(if negated {
            self.unary(Func::Neg, product)
        } else {
            product
        })
    }

    /// The partial derivative of `id` = op(a, b) by its `first` or second argument, times `inner`.
    fn partial(&mut self, id: Id, op: Op, [a, b]: [Id; 2], first: bool, inner: Id) -> Result<Id> {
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
            (Op::Special(f), _) => {
                let slope = self.special_slope(f, [a, b], first)?;
                self.mul(slope, inner)
            }
            (Op::Atan2, _) => {
                let norm = self.squared_norm(a, b);
                let top = self.mul(inner, if first { b } else { a });
                let ratio = self.div(top, norm);
                let off_cut = self.off_cut(a, b);
                if first {
                    self.provided(ratio, &[off_cut])
                } else {
                    ratio
                }
            }
        };
        let is_negated = !first && matches!(op, Op::Sub | Op::Div | Op::Atan2);
        Ok(if is_negated {
            self.unary(Func::Neg, term)
        } else {
            term
        })
    }
}
