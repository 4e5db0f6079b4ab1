//! From nodes to normal forms. That a node is defined becomes a fact about the region.

use rug::Rational;

use super::factor::Product;
use super::frac::Frac;
use super::radical::LARGEST_INDEX;
use super::sign::Signs;
use super::{Algebra, Kind, Try};
use crate::graph::{Condition, Id, Node};
use crate::limits::deeper;
use crate::number::function::{Func, Op};

/// Ticks for learning from one condition, which a proof may well do without.
pub(super) const CONDITION_TICKS: u64 = 100_000_000;

impl Algebra<'_> {
    /// Restricts the region to where `conditions` hold and the inequalities that `defined` needs do.
    pub(crate) fn restrict(&mut self, conditions: &[Condition], defined: &[Id]) -> Try<()> {
        let domain = self.graph.domain(defined);
        // A second pass lets an early assumption gain from a later one.
        for condition in conditions.iter().chain(conditions).chain(&domain) {
            self.attempt(CONDITION_TICKS, |algebra| {
                let value = algebra.product(condition.value)?;
                algebra.assume_product(&value, Signs::positive(condition.strict))
            })?;
        }
        Ok(())
    }

    /// The normal form of a node, which from now on is taken to be defined throughout the region.
    pub(crate) fn convert(&mut self, id: Id) -> Try<Frac> {
        if let Some(known) = self.forms.get(&id) {
            return Ok(known.clone());
        }
        self.budget.spend(400)?;
        let form = deeper(|| self.convert_node(id))?;
        self.forms.insert(id, form.clone());
        Ok(form)
    }

    fn convert_node(&mut self, id: Id) -> Try<Frac> {
        match self.graph[id] {
            Node::Const(ref value) => Ok(Frac::rational(value)),
            Node::Pi => self.pi(),
            Node::Symbol(_) => self.atom(id, Kind::Symbol).map(|(var, _)| Frac::atom(var)),
            Node::Unary(f, a) => self.convert_unary(id, f, a),
            Node::Powi(a, n) if n >= 0 => {
                let base = self.convert(a)?;
                let factors = base
                    .den
                    .iter()
                    .map(|(factor, n)| (factor.clone(), -(*n as i64)));
                let factors = factors
                    .chain((!base.num.is_one()).then(|| (base.num.clone(), 1)))
                    .collect();
                self.expand(
                    &Product {
                        scale: base.scale,
                        factors,
                    }
                    .pow(n.into())?,
                )
            }
            Node::Powi(..) => self.product(id).and_then(|product| self.expand(&product)),
            Node::Binary(Op::Add | Op::Sub, ..) => self.convert_sum(id),
            Node::Binary(Op::Mul, a, b) => {
                let (a, b) = (self.convert(a)?, self.convert(b)?);
                self.mul(&a, &b)
            }
            Node::Binary(Op::Div, a, b) => {
                let (a, inverse) = (self.convert(a)?, self.divisor_product(b)?.pow(-1)?);
                let inverse = self.expand(&inverse)?;
                self.mul(&a, &inverse)
            }
            Node::Binary(Op::Pow, a, b) => self.convert_power(a, b),
            Node::Binary(Op::Atan2, y, x) => {
                let (y, x) = (self.convert(y)?, self.convert(x)?);
                self.atan2(&y, &x)
            }
            Node::Binary(Op::Given, a, b) => {
                self.attempt(CONDITION_TICKS, |algebra| algebra.convert(b))?;
                self.convert(a)
            }
            Node::Mean { body, var } => {
                let t = self.open_mean(id)?;
                let body = self.graph.substitute(body, &[(var, t)])?;
                let body = self
                    .over_root(body, t)
                    .and_then(|body| self.convert(body))?;
                self.mean(&body, t)
            }
            Node::Root {
                body, slope, var, ..
            } => self.convert_root(id, [body, slope], var),
        }
    }

    fn convert_sum(&mut self, mut id: Id) -> Try<Frac> {
        let mut terms = Vec::new();
        while let Node::Binary(op @ (Op::Add | Op::Sub), rest, term) = self.graph[id]
            && !self.forms.contains_key(&id)
        {
            terms.push((op, term));
            id = rest;
        }
        self.budget.spend(100 * terms.len() as u64)?;
        let terms = terms.into_iter().chain([(Op::Add, id)]).rev();
        let terms = terms.map(|(op, term)| {
            self.convert(term)
                .map(|form| if op == Op::Sub { form.neg() } else { form })
        });
        let terms: Vec<Frac> = terms.collect::<Try<_>>()?;
        self.sum(&terms)
    }

    /// A node in factors, which are read from its own products where it has them.
    fn product(&mut self, id: Id) -> Try<Product> {
        self.budget.spend(1000)?;
        deeper(|| match self.graph[id] {
            Node::Unary(Func::Neg, a) => Ok(self.product(a)?.mul(&Product::rational(-1))),
            Node::Binary(Op::Mul, a, b) => Ok(self.product(a)?.mul(&self.product(b)?)),
            Node::Binary(Op::Div, a, b) => {
                Ok(self.product(a)?.mul(&self.divisor_product(b)?.pow(-1)?))
            }
            Node::Powi(a, n) if n < 0 => self.divisor_product(a)?.pow(n.into()),
            Node::Powi(a, n) => self.product(a)?.pow(n.into()),
            _ => self.convert(id).and_then(|form| self.product_of(&form)),
        })
    }

    fn divisor_product(&mut self, id: Id) -> Try<Product> {
        let product = self.product(id)?;
        self.assume_product(&product, Signs::NONZERO)?;
        Ok(product)
    }

    fn convert_unary(&mut self, id: Id, f: Func, a: Id) -> Try<Frac> {
        match f {
            Func::Sqrt => self
                .product(a)
                .and_then(|base| self.power(&base, &Rational::from((1, 2)))),
            Func::Abs => self
                .product(a)
                .and_then(|base| self.absolute_power(&base, &Rational::from(1))),
            Func::Log => self.product(a).and_then(|argument| self.log(&argument)),
            Func::F64 => self.convert_double(id),
            _ => self
                .convert(a)
                .and_then(|argument| self.apply(f, &argument)),
        }
    }

    /// f(u), which from now on is taken to be defined throughout the region.
    pub(super) fn apply(&mut self, f: Func, u: &Frac) -> Try<Frac> {
        match f {
            Func::Neg => Ok(u.neg()),
            Func::Positive | Func::NonNegative => self
                .assume(u, Signs::positive(f == Func::Positive))
                .map(|()| u.clone()),
            Func::Sqrt => self
                .product_of(u)
                .and_then(|base| self.power(&base, &Rational::from((1, 2)))),
            Func::Abs => self
                .product_of(u)
                .and_then(|base| self.absolute_power(&base, &Rational::from(1))),
            Func::Log => self.product_of(u).and_then(|argument| self.log(&argument)),
            Func::Exp => self.exp(u),
            Func::Sin | Func::Cos | Func::Tan => self.circular(f, u),
            Func::Asin | Func::Acos | Func::Atan => self.inverse_circular(f, u),
            Func::Sinh | Func::Cosh | Func::Tanh => self.hyperbolic(f, u),
            Func::Asinh | Func::Acosh | Func::Atanh => self.inverse_hyperbolic(f, u),
            Func::F64 => self
                .node(u)
                .map(|node| self.graph.unary(f, node))
                .and_then(|node| self.convert(node)),
        }
    }

    pub(super) fn opaque(&mut self, id: Id) -> Try<Frac> {
        self.atom(id, Kind::Opaque).map(|(var, _)| Frac::atom(var))
    }

    fn convert_double(&mut self, id: Id) -> Try<Frac> {
        let form = self.opaque(id)?;
        let value = if self.is_constant(&form.num) {
            self.enclose_constant(&form.num, 256)?.fractions()
        } else {
            None
        };
        Ok(value
            .filter(|(lo, hi)| lo == hi)
            .map_or(form, |(value, _)| Frac::rational(value)))
    }

    fn convert_power(&mut self, a: Id, b: Id) -> Try<Frac> {
        let exponent = self.convert(b)?;
        match exponent.as_rational() {
            Some(n) if n.is_integer() && n.numer().to_i32().is_some() => {
                let power = self.graph.powi(a, n.numer().to_i32_wrapping());
                return self.convert(power);
            }
            Some(p) if !p.is_integer() && *p.denom() <= LARGEST_INDEX => {
                return self.product(a).and_then(|base| self.power(&base, p));
            }
            _ => {}
        }
        let base = self.convert(a)?;
        if self.signs(&base)? == Signs::POSITIVE {
            let log = self.apply(Func::Log, &base)?;
            return self
                .mul(&log, &exponent)
                .and_then(|product| self.exp(&product));
        }
        self.doubts.push(base.num.clone());
        let (base, exponent) = (self.node(&base)?, self.node(&exponent)?);
        let power = self.graph.binary(Op::Pow, base, exponent);
        if matches!(self.graph[power], Node::Const(_)) {
            self.convert(power)
        } else {
            self.opaque(power)
        }
    }
}
