//! Writes a tree into a graph: resolves names, expands definitions, and carries out `diff` and `subs`.
//!
//! Symbols are matched by name. So a function's parameter `Theta` is also the `Theta` inside any
//! abbreviation that its body uses.

use rustc_hash::FxHashMap;

use super::definitions::{Definitions, binds};
use super::{Condition, FOLDING_TICKS, Graph, Id, Origin};
use crate::error::{Error, Place, Result};
use crate::limits::{deeper, fraction_ticks};
use crate::number::exact::bits;
use crate::number::function::{Func, Op};
use crate::number::literal::Literal;
use crate::syntax::parser;
use crate::syntax::tree::{Chain, Definition, Expr, Kind, Parsed};

/// Where a tree was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    /// In the paper, whose abbreviations it sees.
    Paper,
    /// Elsewhere, where only the paper's functions are seen.
    Outside,
}

pub(crate) struct Lowering<'a> {
    pub(crate) graph: Graph,
    definitions: &'a Definitions,
    /// The bodies of the definitions met so far; `None` while one is being written.
    bodies: FxHashMap<&'a str, Option<Id>>,
}

struct Scope<'a> {
    place: &'a Place,
    setting: Setting,
    /// Parameters and bound variables, which hide definitions of the same name.
    symbols: Vec<String>,
    /// How many of them are parameters.
    parameters: usize,
}

impl<'a> Lowering<'a> {
    pub(crate) fn new(definitions: &'a Definitions, graph: Graph) -> Self {
        Self {
            graph,
            definitions,
            bodies: FxHashMap::default(),
        }
    }

    pub(crate) fn expression(
        &mut self,
        expr: &Expr,
        place: &Place,
        setting: Setting,
    ) -> Result<Id> {
        self.definitions.check(expr, place)?;
        self.lower(
            expr,
            &mut Scope {
                place,
                setting,
                symbols: Vec::new(),
                parameters: 0,
            },
        )
    }

    /// One condition for each link of the chain.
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
        Ok(self.links(chain, &sides?))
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

    fn links(&mut self, chain: &Chain, sides: &[Id]) -> Vec<Condition> {
        let links = chain
            .relations
            .iter()
            .zip(sides.windows(2))
            .map(|(relation, pair)| {
                let (small, large) = if relation.less {
                    (pair[0], pair[1])
                } else {
                    (pair[1], pair[0])
                };
                Condition {
                    value: self.graph.sub(large, small),
                    strict: relation.strict,
                }
            });
        links.collect()
    }

    fn lower(&mut self, expr: &Expr, scope: &mut Scope<'_>) -> Result<Id> {
        let at = |scope: &Scope<'_>| scope.place.with(expr.span.clone());
        let id = deeper(|| self.node(expr, scope))
            .and_then(|id| self.graph.checked(id))
            .map_err(|error| error.at(at(scope)))?;
        if matches!(expr.kind, Kind::Call(..) | Kind::Power(..)) {
            self.mark(id, at(scope));
        }
        Ok(id)
    }

    fn mark(&mut self, id: Id, place: Place) {
        self.graph.origins.entry(id).or_insert(Origin {
            place,
            condition: None,
        });
    }

    fn node(&mut self, expr: &Expr, scope: &mut Scope<'_>) -> Result<Id> {
        match &expr.kind {
            Kind::Number(literal, _) => Ok(self.literal(literal)),
            Kind::Name(name) => self.name(name, scope),
            Kind::Neg(inner) => self
                .lower(inner, scope)
                .map(|inner| self.graph.unary(Func::Neg, inner)),
            Kind::Sum(parts) => self.list(parts, [Op::Add, Op::Sub], scope),
            Kind::Product(parts) => self.list(parts, [Op::Mul, Op::Div], scope),
            Kind::Power(base, exponent) => {
                let (base, exponent) = (self.lower(base, scope)?, self.lower(exponent, scope)?);
                Ok(self.graph.binary(Op::Pow, base, exponent))
            }
            Kind::Call(name, arguments) if binds(name) => self.calculus(name, arguments, scope),
            Kind::Call(name, arguments) => {
                let arguments: Result<Vec<Id>> = arguments
                    .iter()
                    .map(|argument| self.lower(argument, scope))
                    .collect();
                self.call(name, &arguments?)
            }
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

    fn list(&mut self, parts: &[(bool, Expr)], ops: [Op; 2], scope: &mut Scope<'_>) -> Result<Id> {
        let mut result = self.lower(&parts[0].1, scope)?;
        for (inverted, part) in &parts[1..] {
            let (op, next) = (ops[usize::from(*inverted)], self.lower(part, scope)?);
            result = self.graph.binary(op, result, next);
            self.graph.checked(result)?;
            if op == Op::Div {
                self.mark(result, scope.place.with(part.span.clone()));
            }
        }
        Ok(result)
    }

    /// The definition that `name` means here, if it means one.
    fn visible(&self, name: &str, scope: &Scope<'_>) -> Option<&'a Parsed<Definition>> {
        let seen = |parsed: &&Parsed<Definition>| {
            scope.setting == Setting::Paper || parsed.tree.parameters.is_some()
        };
        self.definitions
            .get(name)
            .filter(seen)
            .filter(|_| !scope.symbols.iter().any(|symbol| symbol == name))
    }

    fn name(&mut self, name: &str, scope: &Scope<'_>) -> Result<Id> {
        let Some(definition) = self.visible(name, scope) else {
            return Ok(if name == "pi" {
                self.graph.pi()
            } else {
                self.graph.symbol(name)
            });
        };
        // A bare function name is the call on its own parameters.
        let parameters = definition.tree.parameters.iter().flatten();
        let arguments = parameters.map(|parameter| match self.visible(parameter, scope) {
            Some(abbreviation) if abbreviation.tree.parameters.is_none() => self.body(abbreviation),
            _ => Ok(self.graph.symbol(parameter)),
        });
        let arguments: Vec<Id> = arguments.collect::<Result<_>>()?;
        self.apply(definition, &arguments)
    }

    fn call(&mut self, name: &str, arguments: &[Id]) -> Result<Id> {
        let graph = &mut self.graph;
        if let Some(f) = Func::named(name) {
            Ok(graph.unary(f, arguments[0]))
        } else if name == "atan2" {
            Ok(graph.binary(Op::Atan2, arguments[0], arguments[1]))
        } else if name == "deg" || name == "rad" {
            let (pi, half_turn) = (graph.pi(), graph.constant(180));
            let factor = if name == "deg" {
                graph.div(half_turn, pi)
            } else {
                graph.div(pi, half_turn)
            };
            Ok(graph.mul(arguments[0], factor))
        } else if let Some(family) = self.definitions.family(name) {
            (family.build)(graph, arguments)
        } else {
            let definition = self.definitions.get(name);
            self.apply(
                definition.ok_or_else(|| Error::input(format!("there is no function `{name}`")))?,
                arguments,
            )
        }
    }

    fn calculus(&mut self, name: &str, arguments: &[Expr], scope: &mut Scope<'_>) -> Result<Id> {
        let variable = arguments[1].as_name().unwrap_or_default();
        let abbreviation = self
            .visible(variable, scope)
            .is_some_and(|parsed| parsed.tree.parameters.is_none());
        if abbreviation && name != "root" {
            let error = Error::input(format!(
                "`{variable}` is an abbreviation, and `{name}` needs a symbol"
            ));
            return Err(error.at(scope.place.with(arguments[1].span.clone())));
        }
        let parameter = |other: &&str| {
            *other != variable
                && scope.symbols[..scope.parameters]
                    .iter()
                    .any(|symbol| symbol == other)
        };
        if let Some(parameter) = arguments[0].as_name().filter(parameter) {
            let error = Error::input(format!(
                "the parameter `{parameter}` is a number, which does not depend on `{variable}`"
            ));
            return Err(error.help(format!(
                "a function cannot take a formula; apply `{name}` to an abbreviation instead"
            )));
        }
        let x = self.graph.symbol(variable);
        scope.symbols.push(variable.to_owned());
        let f = self.lower(&arguments[0], scope)?;
        scope.symbols.pop();
        match name {
            "diff" => self.graph.diff(f, x),
            "mean" => self.graph.mean(f, x),
            "subs" => self
                .lower(&arguments[2], scope)
                .and_then(|value| self.substituted(f, &[(x, value)])),
            _ if self.graph.depends(f, x) => self
                .lower(&arguments[2], scope)
                .and_then(|start| self.graph.root(f, x, start)),
            _ => Err(Error::input(format!(
                "the first argument of `root` does not depend on `{variable}`"
            ))),
        }
    }

    fn apply(&mut self, definition: &'a Parsed<Definition>, arguments: &[Id]) -> Result<Id> {
        let body = self.body(definition)?;
        let parameters = definition
            .tree
            .parameters
            .iter()
            .flatten()
            .map(|name| self.graph.symbol(name));
        let pairs: Vec<(Id, Id)> = parameters.zip(arguments.iter().copied()).collect();
        self.substituted(body, &pairs)
    }

    /// `body` with values for its symbols. A value that it does not use must still be defined.
    fn substituted(&mut self, body: Id, pairs: &[(Id, Id)]) -> Result<Id> {
        let mut result = self.graph.substitute(body, pairs)?;
        for &(symbol, value) in pairs {
            if !self.graph.depends(body, symbol)
                && !matches!(self.graph[value], super::Node::Symbol(_))
            {
                result = self.graph.binary(Op::Given, result, value);
            }
        }
        Ok(result)
    }

    fn body(&mut self, Parsed { tree, place }: &'a Parsed<Definition>) -> Result<Id> {
        if let Some(&known) = self.bodies.get(&tree.name[..]) {
            return known.ok_or_else(|| {
                Error::input(format!("the definition of `{}` is circular", tree.name))
            });
        }
        self.bodies.insert(&tree.name, None);
        let symbols = tree.parameters.clone().unwrap_or_default();
        let scope = &mut Scope {
            place,
            setting: Setting::Paper,
            parameters: symbols.len(),
            symbols,
        };
        // The conditions come first, so that they are tested first and explain a failure.
        let mut tests = Vec::new();
        for chain in &tree.conditions {
            let sides: Vec<Id> = chain
                .sides
                .iter()
                .map(|side| self.lower(side, scope))
                .collect::<Result<_>>()?;
            let span = chain.sides[0].span.start..chain.sides[sides.len() - 1].span.end;
            let condition = Some((
                format!("`{}` needs {chain}", tree.name),
                sides.clone(),
                chain.relations.clone(),
            ));
            for link in self.links(chain, &sides) {
                let test = self.graph.unary(Func::condition(link.strict), link.value);
                self.graph.origins.entry(test).or_insert_with(|| Origin {
                    place: place.with(span.clone()),
                    condition: condition.clone(),
                });
                tests.push(test);
            }
        }
        let body = self.lower(&tree.body, scope)?;
        let body = tests
            .into_iter()
            .rev()
            .fold(body, |body, test| self.graph.binary(Op::Given, body, test));
        self.bodies.insert(&tree.name, Some(body));
        Ok(body)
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
