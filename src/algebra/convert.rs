//! From nodes to normal forms. A node that is given teaches that it is defined; any other is first
//! proved to be.

use rug::Rational;

use super::atoms::Meaning;
use super::frac::Frac;
use super::functions::LARGEST_INDEX;
use super::learn::CONDITION_TICKS;
use super::product::Product;
use super::sign::Signs;
use super::split::Doubt;
use super::{Algebra, Stop, Try};
use crate::graph::{Id, Node};
use crate::limits::deeper;

use crate::number::function::{Form, Func, Op};

/// Bits for finding the one double that a constant rounds to.
const DOUBLE_BITS: u32 = 256;

impl Algebra<'_> {
    /// The normal form of a node.
    pub(crate) fn convert(&mut self, id: Id) -> Try<Frac> {
        if let Some(known) = self.memo.forms.get(&id) {
            return Ok(known.clone());
        }
        self.budget.spend(400)?;
        let form = deeper(|| self.convert_node(id))?;
        self.memo.forms.insert(id, form.clone());
        Ok(form)
    }

    fn convert_node(&mut self, id: Id) -> Try<Frac> {
        match self.graph[id] {
            Node::Const(ref value) => Ok(Frac::rational(value)),
            Node::Pi => self.pi(),
            Node::Symbol(_) => self.atom_form(id, Meaning::Symbol),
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
                self.ring.mul(&a, &b)
            }
            Node::Binary(Op::Div, a, b) => {
                let (a, inverse) = (self.convert(a)?, self.divisor_product(id, b)?.pow(-1)?);
                let inverse = self.expand(&inverse)?;
                self.ring.mul(&a, &inverse)
            }
            Node::Binary(Op::Pow, a, b) => self.convert_power(id, a, b),
            Node::Binary(Op::Atan2, y, x) => {
                let (y, x, warrant) = (self.convert(y)?, self.convert(x)?, self.warrant(id)?);
                self.atan2(&y, &x, warrant)
            }
            Node::Binary(Op::Given, a, b) => {
                // A condition that is given only teaches, but any other must be proved.
                match self.givens.node(b) {
                    Some(_) => self
                        .attempt(CONDITION_TICKS, |algebra| algebra.convert(b))
                        .map(drop)?,
                    None => self.convert(b).map(drop)?,
                }
                self.convert(a)
            }
            Node::Binary(Op::Special(f), p, x) => {
                let (p, x, warrant) = (self.convert(p)?, self.convert(x)?, self.warrant(id)?);
                self.special(f, &p, &x, warrant)
            }
            Node::Mean { body, var } => self.convert_integral(id, [body, var], None),
            Node::Integral { body, var, ends } => {
                self.convert_integral(id, [body, var], Some(ends))
            }
            Node::If { test, branches } => self.convert_choice(id, test, branches),
            Node::Deferred { .. } => Err(Stop::Stuck(format!(
                "`{}` could not be written out",
                self.graph.tree(id)
            ))),
            Node::Root {
                body, slope, var, ..
            } => self.convert_root(id, [body, slope], var),
        }
    }

    fn convert_sum(&mut self, id: Id) -> Try<Frac> {
        let terms = self
            .graph
            .summands(id, |part| self.memo.forms.contains_key(&part));
        self.budget.spend(100 * terms.len() as u64)?;
        let forms = terms
            .into_iter()
            .map(|(sign, term)| Ok(self.convert(term)?.scaled(sign)));
        let forms: Vec<Frac> = forms.collect::<Try<_>>()?;
        self.ring.sum(&forms)
    }

    /// A node in factors, which are read from its own products where it has them.
    pub(super) fn product(&mut self, id: Id) -> Try<Product> {
        self.budget.spend(1000)?;
        deeper(|| match self.graph[id] {
            Node::Unary(Func::Neg, a) => Ok(self.product(a)?.mul(&Product::rational(-1))),
            Node::Binary(Op::Mul, a, b) => Ok(self.product(a)?.mul(&self.product(b)?)),
            Node::Binary(Op::Div, a, b) => {
                Ok(self.product(a)?.mul(&self.divisor_product(id, b)?.pow(-1)?))
            }
            Node::Powi(a, n) if n < 0 => self.divisor_product(id, a)?.pow(n.into()),
            Node::Powi(a, n) => self.product(a)?.pow(n.into()),
            _ => self.convert(id).and_then(|form| self.product_of(&form)),
        })
    }

    /// The factors of what the node `quotient` divides by.
    fn divisor_product(&mut self, quotient: Id, divisor: Id) -> Try<Product> {
        let (product, warrant) = (self.product(divisor)?, self.warrant(quotient)?);
        self.assume_product(&product, Signs::NONZERO, warrant)?;
        Ok(product)
    }

    fn convert_unary(&mut self, id: Id, f: Func, a: Id) -> Try<Frac> {
        let warrant = self.warrant(id)?;
        match f.entry().form {
            // These go factor by factor, so they keep the factors that the node is written in.
            Form::SquareRoot => self
                .product(a)
                .and_then(|base| self.power(&base, &Rational::from((1, 2)), warrant)),
            Form::Magnitude => self.product(a).and_then(|base| self.magnitude(&base)),
            Form::Logarithm => self
                .product(a)
                .and_then(|argument| self.log(&argument, warrant)),
            Form::NearestDouble => self.convert_double(id),
            Form::Leibniz if self.is_uniform(a)? => self.convert(a),
            Form::Leibniz => self.atom_form(id, Meaning::Opaque),
            Form::Condition
            | Form::Negation
            | Form::Exponential
            | Form::Sine
            | Form::Cosine
            | Form::Angle(_)
            | Form::Floor
            | Form::Composed(_) => self
                .convert(a)
                .and_then(|argument| self.apply(f, &argument, warrant)),
        }
    }

    /// Whether each step under a mean keeps its distance from trouble over the whole turn. It does if
    /// the steps are continuous over the turn, or if they can be enclosed on closed parts of it.
    fn is_uniform(&mut self, mean: Id) -> Try<bool> {
        let opened = match self.graph[mean] {
            Node::Mean { body, var } => Some(self.open(mean, [body, var], None)?),
            Node::Integral { body, var, ends } => Some(self.open(mean, [body, var], Some(ends))?),
            _ => None,
        };
        if let Some((range, body)) = opened
            && self.has_no_jump(body, range.symbol)?
        {
            return Ok(true);
        }
        Ok(self.image_along(mean, &[])?.total().is_some())
    }

    fn convert_double(&mut self, id: Id) -> Try<Frac> {
        let form = self.atom_form(id, Meaning::Opaque)?;
        if !self.ring.atoms.is_constant(&form.num) {
            return Ok(form);
        }
        let ends = self.enclose_constant(&form.num, DOUBLE_BITS)?.fractions();
        Ok(ends
            .filter(|(lo, hi)| lo == hi)
            .map_or(form, |(value, _)| Frac::rational(value)))
    }

    fn convert_power(&mut self, id: Id, a: Id, b: Id) -> Try<Frac> {
        let (exponent, warrant) = (self.convert(b)?, self.warrant(id)?);
        match exponent.as_rational() {
            Some(n) if n.is_integer() && n.numer().to_i32().is_some() => {
                let power = self.graph.powi(a, n.numer().to_i32_wrapping());
                if let Some(warrant) = self.givens.node(id) {
                    self.givens.admit(self.graph, power, warrant);
                }
                return self.convert(power);
            }
            Some(p) if !p.is_integer() && *p.denom() <= LARGEST_INDEX => {
                return self
                    .product(a)
                    .and_then(|base| self.power(&base, p, warrant));
            }
            _ => {}
        }
        let base = self.convert(a)?;
        if self.signs(&base)? == Signs::POSITIVE {
            let log = self.apply(Func::Log, &base, warrant)?;
            return self
                .ring
                .mul(&log, &exponent)
                .and_then(|product| self.exp(&product));
        }
        self.open.push(Doubt::Sign(base.num.clone()));
        let (base, exponent) = (self.node(&base)?, self.node(&exponent)?);
        let power = self.graph.binary(Op::Pow, base, exponent);
        match self.graph.as_constant(power) {
            Some(value) => Ok(Frac::rational(value)),
            None => self.atom_form(power, Meaning::Opaque),
        }
    }
}
