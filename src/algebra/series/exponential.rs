//! Exponentials of poles. Each is larger or smaller than every power, so a node that holds them has a
//! series if they cancel or are small.

use rug::Rational;

use super::expander::Expander;
use super::laurent::{EXACT, Laurent};
use super::{Expanded, Halt, stuck};
use crate::algebra::frac::Frac;
use crate::algebra::sign::Signs;
use crate::graph::{Id, Node};
use crate::limits::deeper;
use crate::number::function::{Form, Func, Op};
use crate::number::special::Special;

/// `series` times the exponential of `pole`, which is a sum of negative powers.
#[derive(Clone)]
pub(super) struct Scaled {
    pole: Laurent,
    series: Laurent,
}

impl Expander<'_, '_> {
    /// Whether a term of `u` below t^0 is not proved to be zero.
    pub(super) fn has_pole(&mut self, u: &Laurent) -> Expanded<bool> {
        let u = self.without_zeros(u, 0)?;
        Ok(u.start < 0 && !u.terms.is_empty())
    }

    /// The series of a node that has exponentials of poles among its operands, or is one.
    pub(super) fn tamed(&mut self, id: Id) -> Expanded<Laurent> {
        if !(self.unknowns.is_empty() && self.turns.is_empty()) {
            return stuck("under a root or an integral, the argument of a function has a pole");
        }
        self.basis.sided = true;
        let Scaled { pole, series } = self.scaled_node(id)?;
        match self.growth(&pole)? {
            0 => Ok(series),
            -1 => Ok(Laurent::remainder(self.limit.max(1))),
            _ => Err(Halt::Exponential),
        }
    }

    /// The sign of a sum of negative powers, for small t.
    fn growth(&mut self, pole: &Laurent) -> Expanded<i32> {
        let Some(pole) = self.leading(pole)? else {
            return Ok(0);
        };
        match self.algebra.signs(&pole.terms[0])? {
            Signs::POSITIVE => Ok(1),
            Signs::NEGATIVE => Ok(-1),
            _ => stuck(format!(
                "an exponent is unbounded, with the sign of `{}`, which is not known",
                self.algebra.tree(&pole.terms[0])?
            )),
        }
    }

    fn scaled(&mut self, id: Id) -> Expanded<Scaled> {
        self.algebra.budget.spend(2000)?;
        // What has a series of its own needs no more, unless that only says that it is small.
        match self.series(id) {
            Ok(series) if !series.terms.is_empty() || series.is_exact_zero() => Ok(Scaled {
                pole: Laurent::rational(0),
                series,
            }),
            Ok(_) | Err(Halt::Exponential) => deeper(|| self.scaled_node(id)),
            Err(halt) => Err(halt),
        }
    }

    fn plain(&mut self, id: Id) -> Expanded<Scaled> {
        Ok(Scaled {
            pole: Laurent::rational(0),
            series: self.series(id)?,
        })
    }

    fn scaled_node(&mut self, id: Id) -> Expanded<Scaled> {
        if let Some(known) = self.scales.get(&id) {
            return Ok(known.clone());
        }
        let scaled = self.scaled_step(id)?;
        self.scales.insert(id, scaled.clone());
        Ok(scaled)
    }

    fn scaled_step(&mut self, id: Id) -> Expanded<Scaled> {
        match self.algebra.graph[id] {
            _ if self.is_fixed(id) => self.plain(id),
            Node::Binary(Op::Given, a, b) => self.scaled(b).and_then(|_| self.scaled(a)),
            Node::Binary(op @ (Op::Add | Op::Sub), a, b) => {
                let (a, mut b) = (self.scaled(a)?, self.scaled(b)?);
                b.series = b.series.scaled(if op == Op::Sub { -1 } else { 1 });
                let excess = self.sub(&a.pole, &b.pole)?;
                let (large, small) = match self.growth(&excess)? {
                    0 => (a, b.series),
                    1 => (a, Laurent::remainder(self.limit.max(1))),
                    _ => (b, Laurent::remainder(self.limit.max(1))),
                };
                Ok(Scaled {
                    series: self.add(&large.series, &small)?,
                    ..large
                })
            }
            Node::Binary(op @ (Op::Mul | Op::Div), a, b) => {
                let (a, b) = (self.scaled(a)?, self.scaled(b)?);
                let pole = self.add(&a.pole, &b.pole.scaled(if op == Op::Div { -1 } else { 1 }))?;
                Ok(Scaled {
                    pole,
                    series: self.binary(op, &a.series, &b.series, None)?,
                })
            }
            Node::Powi(a, n) => {
                let a = self.scaled(a)?;
                Ok(Scaled {
                    pole: a.pole.scaled(n),
                    series: self.powi(&a.series, n.into(), None)?,
                })
            }
            Node::Unary(f, a) => self.scaled_call(id, f, a),
            Node::Binary(Op::Special(Special::BesselI), n, x) => {
                let (order, u) = (
                    self.algebra
                        .graph
                        .as_constant(n)
                        .cloned()
                        .unwrap_or_default(),
                    self.series(x)?,
                );
                if self.has_pole(&u)? {
                    self.far_bessel(&order, &u)
                } else {
                    self.plain(id)
                }
            }
            _ => self.untamed(id),
        }
    }

    /// A node whose operands must have series, unless it is still being sought.
    fn untamed(&mut self, id: Id) -> Expanded<Scaled> {
        Ok(Scaled {
            pole: Laurent::rational(0),
            series: self.node(id)?,
        })
    }

    fn scaled_call(&mut self, id: Id, f: Func, a: Id) -> Expanded<Scaled> {
        let given = self.algebra.givens.node(id);
        match f.entry().form {
            Form::Exponential => self.series(a).and_then(|u| self.exponential(&u)),
            Form::Composed(term) if f != Func::Tan => {
                let Ok(written) = term.at(&a, self.algebra.graph);
                if let Some(warrant) = given {
                    self.algebra
                        .givens
                        .admit(self.algebra.graph, written, warrant);
                }
                self.scaled(written)
            }
            Form::Negation
            | Form::Magnitude
            | Form::Condition
            | Form::SquareRoot
            | Form::Logarithm => {
                let Scaled { pole, series } = self.scaled(a)?;
                let series = self.unary(f, &series, given)?;
                Ok(match f {
                    Func::Log => Scaled {
                        pole: Laurent::rational(0),
                        series: self.add(&pole, &series)?,
                    },
                    Func::Sqrt => Scaled {
                        pole: self.mul(&pole, &Laurent::monomial(Frac::rational((1, 2)), 0))?,
                        series,
                    },
                    _ => Scaled { pole, series },
                })
            }
            _ => self.untamed(id),
        }
    }

    fn exponential(&mut self, u: &Laurent) -> Expanded<Scaled> {
        if u.end <= 0 {
            return Err(Halt::Short);
        }
        let start = u.start.min(0);
        let pole = Laurent {
            start,
            terms: u.window(start, 0),
            end: EXACT,
            floor: None,
        }
        .trimmed();
        if pole.terms.iter().any(|term| self.has_logarithm(term)) {
            return stuck("an exponent has a pole times a logarithm");
        }
        let rest = self.sub(u, &pole)?;
        Ok(Scaled {
            series: self.exp(&rest)?,
            pole,
        })
    }

    /// I(n, u) for a large positive u is exp(u)/sqrt(2 pi u) times a series in 1/u (DLMF 10.40.1).
    fn far_bessel(&mut self, order: &Rational, u: &Laurent) -> Expanded<Scaled> {
        let Scaled { pole, series } = self.exponential(u)?;
        if self.growth(&pole)? != 1 {
            return stuck("the argument of besseli tends to minus infinity");
        }
        let (end, mut coefficients) = (self.limit.max(1), vec![Frac::rational(1)]);
        for k in 1..end {
            let factor =
                (Rational::from((2 * k - 1).pow(2)) - order.clone().square() * 4u32) / (8 * k);
            coefficients.push(coefficients[k as usize - 1].scaled(factor));
        }
        let (inverse, turn) = (
            self.div(&Laurent::rational(1), u, None)?,
            self.algebra.pi()?.scaled(2),
        );
        let (sum, radicand) = (
            self.horner(coefficients, &inverse, end)?,
            self.mul(u, &Laurent::monomial(turn, 0))?,
        );
        let factor = self.power(&radicand, &Rational::from((-1, 2)), None)?;
        let product = self.mul(&sum, &factor)?;
        Ok(Scaled {
            series: self.mul(&product, &series)?,
            pole,
        })
    }
}
