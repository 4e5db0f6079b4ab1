//! Other spellings of angles, which have no pole or cut where the written ones only seem to.

use rug::Rational;

use super::{Graph, Id, Node};
use crate::error::Result;
use crate::limits::deeper;
use crate::number::function::{Func, Op};

/// An angle that is a larger multiple of an `atan2` is left as it is.
const LARGEST_MULTIPLE: i32 = 40;

impl Graph {
    /// `id`, with each atan(k tan(u)) in which u depends on `x` continued across the poles of the tangent.
    pub(super) fn without_tangent_poles(&mut self, id: Id, x: Id) -> Result<Id> {
        let mut pairs = Vec::new();
        for part in self.below(&[id], |part| !self.depends(part, x)) {
            let continued = self
                .continued(part)
                .filter(|found| self.depends(found.0, x));
            pairs.extend(continued.map(|(_, new)| (part, new)));
        }
        self.substitute(id, &pairs)
    }

    /// For atan(k tan(u)): u, and half of atan2(2 k sin(2u), 1 - k^2 + (1 + k^2) cos(2u)). That has
    /// the same value wherever the first has one.
    pub(crate) fn continued(&mut self, id: Id) -> Option<(Id, Id)> {
        let Node::Unary(Func::Atan, argument) = self[id] else {
            return None;
        };
        let (k, u) = self.tangent_factor(argument)?;
        let (one, square, double) = (self.constant(1), self.powi(k, 2), self.scale(u, 2));
        let [sin, cos] = [Func::Sin, Func::Cos].map(|f| self.unary(f, double));
        let (product, less, more) = (
            self.mul(k, sin),
            self.sub(one, square),
            self.add(one, square),
        );
        let wave = self.mul(more, cos);
        let (y, x) = (self.scale(product, 2), self.add(less, wave));
        let angle = self.binary(Op::Atan2, y, x);
        Some((u, self.scale(angle, (1, 2))))
    }

    /// k and u, if `id` is written as k tan(u).
    fn tangent_factor(&mut self, id: Id) -> Option<(Id, Id)> {
        deeper(|| match self[id] {
            Node::Unary(Func::Tan, u) => Some((self.constant(1), u)),
            Node::Unary(Func::Neg, a) => self
                .tangent_factor(a)
                .map(|(k, u)| (self.unary(Func::Neg, k), u)),
            Node::Binary(op @ (Op::Mul | Op::Div), a, b) => {
                let last = (op == Op::Mul).then(|| self.tangent_factor(b)).flatten();
                match last {
                    Some((k, u)) => Some((self.mul(a, k), u)),
                    None => self
                        .tangent_factor(a)
                        .map(|(k, u)| (self.binary(op, k, b), u)),
                }
            }
            _ => None,
        })
    }

    /// A function with the mean of `id` over `t`. If that repeats after a turn, and has `t` only with one
    /// constant added, the constant is dropped.
    pub(crate) fn without_phase(&mut self, id: Id, t: Id) -> Result<Id> {
        let mut uses = self.below(&[id], |part| !self.depends(part, t));
        uses.retain(|&part| self[part].children().contains(&t));
        let [shifted] = uses[..] else { return Ok(id) };
        let phase = match self[shifted] {
            Node::Binary(Op::Add | Op::Sub, a, b) if a == t => b,
            Node::Binary(Op::Add, a, _) => a,
            _ => return Ok(id),
        };
        if self.depends(phase, t)
            || !self.is_named(phase)
            || self.period(id, t).is_none_or(|turns| turns != 1)
        {
            return Ok(id);
        }
        let plain = self.substitute(id, &[(shifted, t)])?;
        Ok(self.given(plain, &[phase]))
    }

    /// A number of whole turns after which `id` repeats in `x`, if it has `x` only in waves of its rational multiples.
    pub(crate) fn period(&mut self, id: Id, x: Id) -> Option<rug::Integer> {
        let is_wave = |graph: &Graph, id| {
            matches!(graph[id], Node::Unary(Func::Sin | Func::Cos | Func::Tan, _))
        };
        let mut turns = rug::Integer::from(1);
        for part in self.below(&[id], |part| !self.depends(part, x) || is_wave(self, part)) {
            match self[part] {
                _ if !self.depends(part, x) => {}
                Node::Unary(_, angle) if is_wave(self, part) => {
                    let [slope, _] = self.as_linear(angle, x)?;
                    turns.lcm_mut(self.as_constant(slope)?.denom());
                }
                Node::Symbol(_) => return None,
                _ => {}
            }
        }
        Some(turns)
    }

    /// An angle as multiples of the `atan2` nodes in it that depend on `x`, and multiples of other terms.
    fn angle_terms(
        &mut self,
        angle: Id,
        x: Id,
        multiple: Rational,
        terms: &mut Vec<(Rational, Id)>,
    ) {
        let factor = |graph: &Graph, id| graph.as_constant(id).filter(|n| !n.is_zero()).cloned();
        deeper(|| match self[angle] {
            _ if !self.depends(angle, x) || terms.len() > LARGEST_MULTIPLE as usize => {
                terms.push((multiple, angle))
            }
            Node::Binary(Op::Given, a, _) => self.angle_terms(a, x, multiple, terms),
            Node::Unary(Func::Neg, a) => self.angle_terms(a, x, -multiple, terms),
            Node::Binary(op @ (Op::Add | Op::Sub), a, b) => {
                self.angle_terms(a, x, multiple.clone(), terms);
                self.angle_terms(
                    b,
                    x,
                    if op == Op::Sub { -multiple } else { multiple },
                    terms,
                );
            }
            Node::Binary(op @ (Op::Mul | Op::Div), a, b) => {
                match (op, factor(self, a), factor(self, b)) {
                    (Op::Mul, Some(n), _) => self.angle_terms(b, x, multiple * n, terms),
                    (Op::Mul, _, Some(n)) => self.angle_terms(a, x, multiple * n, terms),
                    (_, _, Some(n)) => self.angle_terms(a, x, multiple / n, terms),
                    _ => terms.push((multiple, angle)),
                }
            }
            _ => match self.continued(angle) {
                Some((_, new)) => self.angle_terms(new, x, multiple, terms),
                None => terms.push((multiple, angle)),
            },
        })
    }

    /// The cosine and the sine of an angle that holds whole multiples of an `atan2` that depends on `x`,
    /// without that `atan2`. They have the same values wherever the angle is defined, and no cut.
    pub(crate) fn unwound(&mut self, angle: Id, x: Id) -> Option<[Id; 2]> {
        let mut terms = Vec::new();
        self.angle_terms(angle, x, Rational::from(1), &mut terms);
        let (mut rest, mut turns) = (self.constant(0), Vec::new());
        for (multiple, term) in terms {
            let count = multiple
                .numer()
                .to_i32()
                .filter(|n| multiple.is_integer() && n.unsigned_abs() <= LARGEST_MULTIPLE as u32);
            match (&self[term], count) {
                (&Node::Binary(Op::Atan2, a, b), Some(count)) if self.depends(term, x) => {
                    turns.push((count, a, b))
                }
                _ => {
                    let term = self.scale(term, multiple);
                    rest = self.add(rest, term);
                }
            }
        }
        turns.first()?;
        let mut wave = [Func::Cos, Func::Sin].map(|f| self.unary(f, rest));
        for (count, y, x) in turns {
            let (square, y) = (self.squared_norm(y, x), self.scale(y, count.signum()));
            let radius = self.unary(Func::Sqrt, square);
            let [c, s] = [x, y].map(|side| self.div(side, radius));
            for _ in 0..count.abs() {
                let [cc, ss, cs, sc] =
                    [(0, c), (1, s), (0, s), (1, c)].map(|(part, by)| self.mul(wave[part], by));
                wave = [self.sub(cc, ss), self.add(cs, sc)];
            }
        }
        Some(wave)
    }
}
