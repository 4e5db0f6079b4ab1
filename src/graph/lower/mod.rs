//! Writes a tree into a graph: resolves names, expands definitions, and takes vectors apart.
//!
//! Symbols are matched by name. So a function's parameter `Theta` is also the `Theta` inside any
//! abbreviation that its body uses.

mod calculus;
mod named;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::builtin::Meaning;
use super::definitions::Definitions;
use super::tensor::{Shape, Tensor};
use super::{Condition, FOLDING_TICKS, Graph, Id, Origin};
use crate::error::{Error, Place, Result};
use crate::limits::{deeper, fraction_ticks};
use crate::number::exact::bits;
use crate::number::function::{Func, Op};
use crate::number::literal::Literal;
use crate::syntax::parser;
use crate::syntax::tree::{Chain, Demand, Expr, Kind};

/// Where a tree was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    /// In the paper, whose abbreviations it sees.
    Paper,
    /// Elsewhere, where only the paper's functions are seen.
    Outside,
}

/// The symbols that stand for vectors or matrices, since those were given for parameters of their names.
type Shapes = BTreeMap<String, Shape>;

pub(crate) struct Lowering<'a> {
    pub(crate) graph: Graph,
    definitions: &'a Definitions,
    /// The bodies of the definitions met so far; `None` while one is being written.
    bodies: FxHashMap<(&'a str, Shapes), Option<Tensor>>,
}

struct Scope<'a> {
    place: &'a Place,
    setting: Setting,
    /// Parameters and bound variables, which hide definitions of the same name.
    symbols: Vec<String>,
    /// How many of them are parameters.
    parameters: usize,
    shapes: Shapes,
}

impl<'a> Scope<'a> {
    fn new(place: &'a Place, setting: Setting) -> Self {
        Scope {
            place,
            setting,
            symbols: Vec::new(),
            parameters: 0,
            shapes: Shapes::new(),
        }
    }

    fn at(&self, expr: &Expr) -> Place {
        self.place.with(expr.span.clone())
    }
}

impl<'a> Lowering<'a> {
    pub(crate) fn new(definitions: &'a Definitions, graph: Graph) -> Self {
        Self {
            graph,
            definitions,
            bodies: FxHashMap::default(),
        }
    }

    /// The node of an expression that is a number.
    pub(crate) fn expression(
        &mut self,
        expr: &Expr,
        place: &Place,
        setting: Setting,
    ) -> Result<Id> {
        self.definitions.check(expr, place)?;
        self.number(expr, &mut Scope::new(place, setting))
    }

    /// The components of any expression.
    pub(crate) fn tensor(
        &mut self,
        expr: &Expr,
        place: &Place,
        setting: Setting,
    ) -> Result<Tensor> {
        self.definitions.check(expr, place)?;
        self.lower(expr, &mut Scope::new(place, setting))
    }

    /// The conditions that a chain makes.
    pub(crate) fn chain(
        &mut self,
        chain: &Chain,
        place: &Place,
        setting: Setting,
    ) -> Result<Vec<Condition>> {
        let sides: Result<Vec<Id>> = chain
            .sides
            .iter()
            .map(|side| self.expression(side, place, setting))
            .collect();
        Ok(self.links(&chain.demand, &sides?))
    }

    /// The conditions in `text`, which is written outside the paper.
    pub(crate) fn conditions(&mut self, text: &str) -> Result<Vec<Condition>> {
        let parsed = parser::assumptions(Place::whole(None, text))?;
        let mut conditions = Vec::new();
        for chain in &parsed.tree {
            conditions.extend(self.chain(chain, &parsed.place, Setting::Outside)?);
        }
        Ok(conditions)
    }

    fn links(&mut self, demand: &Demand, sides: &[Id]) -> Vec<Condition> {
        let graph = &mut self.graph;
        match demand {
            Demand::Order(relations) => {
                let links = relations
                    .iter()
                    .zip(sides.windows(2))
                    .map(|(relation, pair)| {
                        let large = usize::from(relation.less);
                        Condition {
                            value: graph.sub(pair[large], pair[1 - large]),
                            strict: relation.strict,
                        }
                    });
                links.collect()
            }
            Demand::Equal | Demand::Unequal => {
                let (gap, strict) = (graph.sub(sides[0], sides[1]), *demand == Demand::Unequal);
                let size = graph.unary(Func::Abs, gap);
                vec![Condition {
                    value: if strict {
                        size
                    } else {
                        graph.unary(Func::Neg, size)
                    },
                    strict,
                }]
            }
            Demand::Integer => sides.iter().map(|&side| graph.integrality(side)).collect(),
        }
    }

    fn number(&mut self, expr: &Expr, scope: &mut Scope<'_>) -> Result<Id> {
        self.lower(expr, scope)?
            .number()
            .map_err(|error| error.at(scope.at(expr)))
    }

    fn numbers(&mut self, all: &[Expr], scope: &mut Scope<'_>) -> Result<Vec<Id>> {
        all.iter().map(|expr| self.number(expr, scope)).collect()
    }

    fn tensors(&mut self, all: &[Expr], scope: &mut Scope<'_>) -> Result<Vec<Tensor>> {
        all.iter().map(|expr| self.lower(expr, scope)).collect()
    }

    fn lower(&mut self, expr: &Expr, scope: &mut Scope<'_>) -> Result<Tensor> {
        let value = deeper(|| self.node(expr, scope))
            .and_then(|value| value.map(|id| self.graph.checked(id)))
            .map_err(|error| error.at(scope.at(expr)))?;
        if matches!(expr.kind, Kind::Call(..) | Kind::Power(..)) {
            self.mark(&value, scope.at(expr));
        }
        Ok(value)
    }

    fn mark(&mut self, value: &Tensor, place: Place) {
        for &id in &value.parts {
            let origin = self.graph.origins.entry(id).or_insert(Origin {
                place: None,
                condition: None,
            });
            origin.place.get_or_insert_with(|| place.clone());
        }
    }

    fn node(&mut self, expr: &Expr, scope: &mut Scope<'_>) -> Result<Tensor> {
        match &expr.kind {
            Kind::Number(literal, _) => Ok(self.literal(literal).into()),
            Kind::Name(name) => self.name(name, scope),
            Kind::Neg(inner) => self
                .lower(inner, scope)?
                .map(|part| Ok(self.graph.unary(Func::Neg, part))),
            Kind::Sum(parts) => self.list(parts, [Op::Add, Op::Sub], scope),
            Kind::Product(parts) => self.list(parts, [Op::Mul, Op::Div], scope),
            Kind::Power(base, exponent) => {
                let (base, exponent) = (self.lower(base, scope)?, self.number(exponent, scope)?);
                self.graph.raise(&base, exponent)
            }
            Kind::Call(name, arguments) => self.call(name, arguments, scope),
            Kind::List(items) => Tensor::stacked(&self.tensors(items, scope)?),
            Kind::Index(whole, position) => {
                let whole = self.lower(whole, scope)?;
                self.graph.component(&whole, position).map(Tensor::from)
            }
            Kind::Test(_) => Err(Error::input(
                "the paper's own `if` takes a number here, and not a condition",
            )),
        }
    }

    fn literal(&mut self, literal: &Literal) -> Id {
        let graph = &mut self.graph;
        if let Some(value) = (graph.folded < FOLDING_TICKS)
            .then(|| literal.value())
            .flatten()
        {
            graph.folded += fraction_ticks(bits(&value)) / 4;
            return graph.constant(value);
        }
        let (base, exponent) = (
            graph.constant(literal.base),
            graph.constant(literal.exponent),
        );
        let power = graph.binary(Op::Pow, base, exponent);
        graph.scale(power, &literal.digits)
    }

    fn list(
        &mut self,
        parts: &[(bool, Expr)],
        ops: [Op; 2],
        scope: &mut Scope<'_>,
    ) -> Result<Tensor> {
        let mut result = self.lower(&parts[0].1, scope)?;
        for (inverted, part) in &parts[1..] {
            let (op, next) = (ops[usize::from(*inverted)], self.lower(part, scope)?);
            result = self
                .graph
                .combine(op, &result, &next)
                .map_err(|error| error.at(scope.at(part)))?;
            self.graph.checked(result.parts[0])?;
            if op == Op::Div {
                self.mark(&result, scope.at(part));
            }
        }
        Ok(result)
    }

    fn call(&mut self, name: &str, arguments: &[Expr], scope: &mut Scope<'_>) -> Result<Tensor> {
        let definitions = self.definitions;
        let meaning = definitions.built_in(name).map(|builtin| builtin.meaning);
        let meaning = meaning.or(definitions
            .family(name)
            .map(|family| Meaning::Numbers(family.build)));
        match meaning {
            Some(Meaning::Func(f)) => {
                let x = self.number(&arguments[0], scope)?;
                Ok(self.graph.unary(f, x).into())
            }
            Some(Meaning::Reciprocal(f)) => {
                let x = self.number(&arguments[0], scope)?;
                let value = self.graph.unary(f, x);
                Ok(self.graph.powi(value, -1).into())
            }
            Some(Meaning::Numbers(build)) => {
                let arguments = self.numbers(arguments, scope)?;
                build(&mut self.graph, &arguments).map(Tensor::from)
            }
            Some(Meaning::Tensors(build)) => {
                let arguments = self.tensors(arguments, scope)?;
                build(&mut self.graph, &arguments)
            }
            Some(Meaning::Calculus(calculus)) => self.calculus((calculus, name), arguments, scope),
            None => {
                let definition = definitions
                    .get(name)
                    .ok_or_else(|| Error::input(format!("there is no function `{name}`")))?;
                let arguments = self.tensors(arguments, scope)?;
                self.apply(definition, &arguments, scope)
            }
        }
    }
}

#[cfg(test)]
impl Lowering<'_> {
    /// The node for an expression in a test.
    pub(crate) fn text(&mut self, text: &str) -> Id {
        let parsed = parser::expression(Place::whole(None, text)).unwrap();
        self.expression(&parsed.tree, &parsed.place, Setting::Outside)
            .unwrap()
    }
}
