//! The special functions as nodes: those that are polynomials, written out, and the derivatives of the others.

use rug::{Integer, Rational};

use super::{Graph, Id};
use crate::error::Result;
use crate::number::function::{Func, Op};
use crate::number::special::{Law, Parameter, Special};

impl Graph {
    /// A function of an order that may be negative, or of none.
    pub(crate) fn of_order(&mut self, f: Special, n: i32, x: Id) -> Id {
        let order = self.constant(n.abs());
        let value = self.binary(Op::Special(f), order, x);
        match f.entry().law {
            Law::Bessel { sign: -1 } if n < 0 && n % 2 != 0 => self.unary(Func::Neg, value),
            _ => value,
        }
    }

    pub(super) fn factorial(&mut self, n: Id) -> Id {
        let one = self.constant(1);
        let next = self.add(n, one);
        self.of_order(Special::Gamma, 0, next)
    }

    /// n (n - 1) ... (n - k + 1)/k!, which is zero for a negative k.
    pub(super) fn binomial(&mut self, n: Id, k: i32) -> Result<Id> {
        if let Some(n) = self
            .as_constant(n)
            .and_then(|n| n.numer().to_i32().filter(|_| n.is_integer()))
        {
            let value = u32::try_from(k).map_or(Integer::new(), |k| Integer::from(n).binomial(k));
            return Ok(self.constant(value));
        }
        let mut product = self.constant(u8::from(k >= 0));
        for j in 0..k {
            let shift = self.constant(j);
            let factor = self.sub(n, shift);
            let factor = self.scale(factor, (1, j + 1));
            product = self.mul(product, factor);
        }
        let product = if k > 0 {
            product
        } else {
            self.given(product, &[n])
        };
        self.checked(product)
    }

    pub(super) fn binomial_by_gamma(&mut self, n: Id, k: &Rational) -> Id {
        let k = self.constant(k);
        let rest = self.sub(n, k);
        let [top, a, b] = [n, k, rest].map(|part| self.factorial(part));
        let bottom = self.mul(a, b);
        self.div(top, bottom)
    }

    /// (1 - m sin(t)^2)^(power/2).
    pub(crate) fn elliptic_integrand(&mut self, power: i32, t: Id, m: Id) -> Id {
        let (one, sine) = (self.constant(1), self.unary(Func::Sin, t));
        let square = self.powi(sine, 2);
        let product = self.mul(m, square);
        let radicand = self.sub(one, product);
        let root = self.unary(Func::Sqrt, radicand);
        self.powi(root, power)
    }

    /// The ends of the integral that an elliptic function `f` is, if its parameter is `p`.
    pub(crate) fn elliptic_range(&mut self, f: Special, p: Id) -> [Id; 2] {
        let (zero, pi) = (self.constant(0), self.pi());
        [
            zero,
            if f.entry().parameter == Parameter::Amplitude {
                p
            } else {
                self.scale(pi, (1, 2))
            },
        ]
    }

    /// The derivative of f(p, x) in p if it is `first`, and otherwise in x.
    pub(super) fn special_slope(&mut self, f: Special, [p, x]: [Id; 2], first: bool) -> Result<Id> {
        let n = self
            .as_constant(p)
            .and_then(|n| n.numer().to_i32())
            .unwrap_or(0);
        Ok(match f.entry().law {
            Law::Bessel { sign } => {
                let [below, above] = [n - 1, n + 1].map(|n| self.of_order(f, n, x));
                let sum = self.binary(if sign < 0 { Op::Sub } else { Op::Add }, below, above);
                self.scale(sum, (1, 2))
            }
            Law::Gamma => {
                let [value, slope] = [f, Special::Polygamma].map(|f| self.of_order(f, 0, x));
                self.mul(value, slope)
            }
            Law::Polygamma => self.of_order(f, n + 1, x),
            Law::Elliptic { power } if first => self.elliptic_integrand(power, p, x),
            // As an integral it holds at m = 0 too, where the books' formulas divide by zero.
            Law::Elliptic { power } => {
                let t = self.fresh();
                let (sine, rest) = (
                    self.unary(Func::Sin, t),
                    self.elliptic_integrand(power - 2, t, x),
                );
                let square = self.powi(sine, 2);
                let (body, ends) = (self.mul(square, rest), self.elliptic_range(f, p));
                let integral = self.integral(body, t, ends)?;
                self.scale(integral, (-power, 2))
            }
        })
    }
}
