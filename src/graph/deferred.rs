//! Sums, derivatives and functions of integers. Each is written out as soon as those integers are numbers.

use rug::{Integer, Rational};

use super::{Graph, Id, Node, Origin};
use crate::error::{Error, Result};
use crate::limits;
use crate::number::function::{Func, Op};
use crate::number::special::Special;

/// What a deferred node makes of its body and its two settings. A setting that is not named here is zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Rule {
    /// The sum or the product of the body, over the integers from the first setting up to the second.
    Fold(Op),
    /// The derivative of the body of the first order, at the second.
    Derivative,
    /// The function of the first order, at the body.
    Order(Special),
    /// The function of the first degree and the second order, at the body.
    Legendre,
    /// The body, choose the first.
    Binomial,
    DoubleFactorial,
    /// The limit of the body at the first; or at infinity, if the second is its sign. That takes the algebra.
    Limit,
}

impl Rule {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Rule::Fold(Op::Add) => "sum",
            Rule::Fold(_) => "product",
            Rule::Derivative => "diff",
            Rule::Order(f) => f.entry().name,
            Rule::Legendre => "legendre",
            Rule::Binomial => "binomial",
            Rule::DoubleFactorial => "double_factorial",
            Rule::Limit => "limit",
        }
    }

    /// How many of the settings must be numbers.
    fn awaited(self) -> usize {
        match self {
            Rule::Fold(_) | Rule::Legendre => 2,
            Rule::Derivative | Rule::Order(_) | Rule::Binomial | Rule::DoubleFactorial => 1,
            Rule::Limit => 0,
        }
    }
}

fn past_limit(what: &str, limit: impl std::fmt::Display) -> Error {
    Error::undecided(format!("{what} is past the limit of {limit}"))
}

impl Graph {
    /// A `rule` that binds no variable.
    pub(super) fn indexed(&mut self, rule: Rule, body: Id, settings: &[Id]) -> Result<Id> {
        let (unused, zero) = (self.fresh(), self.constant(0));
        self.defer(
            rule,
            body,
            unused,
            [settings[0], settings.get(1).copied().unwrap_or(zero)],
        )
    }

    /// What a `rule` makes of a `body` in the symbol `var`.
    pub(crate) fn defer(&mut self, rule: Rule, body: Id, var: Id, settings: [Id; 2]) -> Result<Id> {
        let numbers: Option<Vec<Rational>> = settings[..rule.awaited()]
            .iter()
            .map(|&id| self.as_constant(id).cloned())
            .collect();
        let is_ready = match rule {
            Rule::Limit => false,
            Rule::Derivative => !self.waits_on(body, var),
            _ => true,
        };
        match numbers.filter(|_| is_ready) {
            Some(numbers) => self.write_out(rule, [body, var, settings[1]], &numbers),
            None => {
                let (body, var) = self.bind(body, var, &settings)?;
                let node = self.intern(Node::Deferred {
                    rule,
                    body,
                    var,
                    settings,
                });
                self.checked(node)
            }
        }
    }

    /// Whether `id` has a deferred part that depends on `symbol`.
    pub(super) fn waits_on(&self, id: Id, symbol: Id) -> bool {
        let is_open = |part: Id| self.waits(part) && self.depends(part, symbol);
        let parts = self.below(&[id], |part| !is_open(part));
        parts
            .into_iter()
            .any(|part| is_open(part) && matches!(self[part], Node::Deferred { .. }))
    }

    /// The deferred parts of `roots`, each after those that it holds.
    pub(crate) fn deferred(&self, roots: &[Id]) -> Vec<(Rule, Id)> {
        let rule = |id: Id| match self[id] {
            Node::Deferred { rule, .. } => Some((rule, id)),
            _ => None,
        };
        self.below(roots, |id| !self.waits(id))
            .into_iter()
            .filter_map(rule)
            .collect()
    }

    /// The user's symbols that the deferred parts of `roots` wait for. A limit waits for all of its own.
    pub(crate) fn awaited(&self, roots: &[Id]) -> Vec<Id> {
        let mut symbols = Vec::new();
        for (rule, id) in self.deferred(roots) {
            let parts = if rule == Rule::Limit {
                &[id]
            } else {
                &self[id].operands()[..rule.awaited()]
            };
            symbols.extend(parts.iter().flat_map(|&part| self.free(part)));
        }
        symbols.retain(|&symbol| self.is_named(symbol));
        symbols.sort_unstable();
        symbols.dedup();
        symbols
    }

    /// A node that is defined nowhere, since what is `needed` is not so.
    fn undefined(&mut self, needed: String) -> Id {
        // Each reason has a node of its own.
        let mark = self.constant(-Rational::from(self.len()));
        let node = self.unary(Func::Positive, mark);
        self.origins.insert(
            node,
            Origin {
                place: None,
                condition: Some((needed, Vec::new(), crate::syntax::tree::Demand::Integer)),
            },
        );
        node
    }

    fn write_out(
        &mut self,
        rule: Rule,
        [body, var, at]: [Id; 3],
        numbers: &[Rational],
    ) -> Result<Id> {
        let first = &numbers[0];
        let least = match rule {
            Rule::Derivative | Rule::Legendre | Rule::Order(Special::Polygamma) => Some(0),
            Rule::DoubleFactorial => Some(-1),
            _ => None,
        };
        if rule == Rule::Binomial && !first.is_integer() {
            return Ok(self.binomial_by_gamma(body, first));
        }
        let whole = if rule == Rule::Legendre {
            numbers
        } else {
            &numbers[..1]
        };
        if let Some(bad) = whole
            .iter()
            .find(|n| !n.is_integer() || least.is_some_and(|least| **n < least))
        {
            let from = least.map_or(String::new(), |least| format!(" from {least} on"));
            return Ok(self.undefined(format!(
                "`{}` needs an integer{from}, and here has {bad}",
                rule.name()
            )));
        }
        let small = |n: &Rational| {
            let n = n
                .numer()
                .to_i32()
                .filter(|n| n.unsigned_abs() <= limits::ORDER.unsigned_abs());
            n.ok_or_else(|| past_limit(&format!("an integer of `{}`", rule.name()), limits::ORDER))
        };
        match rule {
            Rule::Fold(op) => self.unroll(
                op,
                [body, var],
                first.numer(),
                numbers[1].clone().floor().numer(),
            ),
            Rule::Derivative => {
                let derivative = (0..small(first)?).try_fold(body, |f, _| self.diff(f, var))?;
                self.substituted(derivative, &[(var, at)])
            }
            Rule::Order(f) => Ok(self.of_order(f, small(first)?, body)),
            Rule::Legendre => {
                let [n, m] = [small(first)?, small(&numbers[1])?].map(i32::unsigned_abs);
                self.legendre(n, m, body)
            }
            Rule::Binomial => self.binomial(body, small(first)?),
            Rule::DoubleFactorial => Ok(self.constant(Integer::from(Integer::factorial_2(
                small(first)?.max(0) as u32,
            )))),
            Rule::Limit => Ok(body),
        }
    }

    fn unroll(&mut self, op: Op, [body, var]: [Id; 2], from: &Integer, to: &Integer) -> Result<Id> {
        let count = (Integer::from(to - from) + 1u32).max(Integer::new());
        let count = count.to_u32().filter(|&count| count <= limits::SUMMANDS);
        let count = count.ok_or_else(|| past_limit("the number of terms", limits::SUMMANDS))?;
        let mut result = self.constant(u8::from(op == Op::Mul));
        for step in 0..count {
            let index = self.constant(Integer::from(from + step));
            let term = self.substitute(body, &[(var, index)])?;
            result = self.binary(op, result, term);
            self.checked(result)?;
        }
        Ok(result)
    }
}
