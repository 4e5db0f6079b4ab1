//! The functions that have variables of their own, and `if`.

use super::{Lowering, Scope};
use crate::error::{Error, Result};
use crate::graph::builtin::Calculus;
use crate::graph::deferred::Rule;
use crate::graph::tensor::Tensor;
use crate::graph::{Graph, Id};
use crate::number::function::{Func, Op};
use crate::syntax::tree::{Expr, Kind, Limit};

impl Lowering<'_> {
    pub(super) fn calculus(
        &mut self,
        (calculus, name): (Calculus, &str),
        arguments: &[Expr],
        scope: &mut Scope<'_>,
    ) -> Result<Tensor> {
        let variables = self.variables((calculus, name), arguments, scope)?;
        let xs: Vec<Id> = variables
            .iter()
            .map(|variable| self.graph.symbol(variable))
            .collect();
        let (depth, shapes) = (scope.symbols.len(), scope.shapes.clone());
        scope
            .shapes
            .retain(|name, _| !variables.contains(&&name[..]));
        scope
            .symbols
            .extend(variables.iter().map(|&variable| variable.to_owned()));
        let bodies = self.tensors(&arguments[..calculus.bodies()], scope)?;
        scope.symbols.truncate(depth);
        scope.shapes = shapes;
        let rest = &arguments[2..];
        match calculus {
            Calculus::If => self.choice(arguments, scope),
            Calculus::Poisson => self.bracket(&bodies, &xs, rest),
            Calculus::Diff if rest.is_empty() => bodies[0].map(|f| self.graph.diff(f, xs[0])),
            Calculus::Diff => {
                let settings = [self.number(&rest[0], scope)?, xs[0]];
                bodies[0].map(|f| self.graph.defer(Rule::Derivative, f, xs[0], settings))
            }
            Calculus::Subs => {
                let values = rest
                    .iter()
                    .step_by(2)
                    .map(|value| self.number(value, scope));
                let pairs: Vec<(Id, Id)> = xs
                    .into_iter()
                    .zip(values.collect::<Result<Vec<_>>>()?)
                    .collect();
                bodies[0].map(|f| self.graph.substituted(f, &pairs))
            }
            Calculus::Mean => bodies[0].map(|f| {
                let f = self.graph.without_tangent_poles(f, xs[0])?;
                self.graph.mean(f, xs[0])
            }),
            Calculus::Integral => {
                let ends = [self.bound(&rest[0], scope)?, self.bound(&rest[1], scope)?];
                bodies[0].map(|f| {
                    let f = self.graph.without_tangent_poles(f, xs[0])?;
                    self.graph.improper(f, xs[0], ends)
                })
            }
            Calculus::Limit => {
                let point = self.bound(&rest[0], scope)?;
                bodies[0].map(|f| self.graph.limit(f, xs[0], point))
            }
            Calculus::Fold(op) => {
                if let Some(endless) = rest
                    .iter()
                    .find(|bound| self.infinity(bound, scope).is_some())
                {
                    let error = Error::input(format!("an infinite {name} is not decided"))
                        .at(scope.at(endless));
                    let (f, n, first) = (&arguments[0], &arguments[1], &rest[0]);
                    let first = if first.as_infinity().is_some() {
                        "-4".to_owned()
                    } else {
                        first.to_string()
                    };
                    let f = Some(f.to_string())
                        .filter(|f| f.len() < 80)
                        .unwrap_or("f".to_owned());
                    return Err(error.help(format!("write a finite one and an O term, as in A = {name}({f}, {n}, {first}, 4) + O(x^5)")));
                }
                let settings = [self.number(&rest[0], scope)?, self.number(&rest[1], scope)?];
                bodies[0].map(|f| self.graph.defer(Rule::Fold(op), f, xs[0], settings))
            }
            Calculus::Root => {
                let f = bodies[0].number()?;
                if !self.graph.depends(f, xs[0]) {
                    return Err(Error::input(format!(
                        "the first argument of `root` does not depend on `{}`",
                        variables[0]
                    )));
                }
                let start = self.number(&rest[0], scope)?;
                self.graph.root(f, xs[0], start).map(Tensor::from)
            }
        }
    }

    /// The names of the variables, if each can be one here.
    fn variables<'e>(
        &self,
        (calculus, name): (Calculus, &str),
        arguments: &'e [Expr],
        scope: &Scope<'_>,
    ) -> Result<Vec<&'e str>> {
        let mut names = Vec::new();
        for expr in calculus.variables(arguments) {
            let variable = expr.as_name().unwrap_or_default();
            let is_abbreviation = self
                .visible(variable, scope)
                .is_some_and(|parsed| parsed.tree.parameters.is_none());
            // The others bind a name of their own, which a reader would not take for the paper's.
            let is_free = matches!(
                calculus,
                Calculus::Diff
                    | Calculus::Subs
                    | Calculus::Mean
                    | Calculus::Poisson
                    | Calculus::Limit
            );
            let fault = match () {
                _ if is_abbreviation && is_free => {
                    format!("is an abbreviation, and `{name}` needs a symbol")
                }
                _ if is_free && scope.shapes.contains_key(variable) => {
                    format!("is a vector, and `{name}` needs a symbol")
                }
                _ if names.contains(&variable) => format!("is a variable of `{name}` twice"),
                _ => {
                    names.push(variable);
                    continue;
                }
            };
            return Err(Error::input(format!("`{variable}` {fault}")).at(scope.at(expr)));
        }
        let is_parameter = |other: &&str| {
            !names.contains(other)
                && scope.symbols[..scope.parameters]
                    .iter()
                    .any(|symbol| symbol == other)
        };
        match arguments[..calculus.bodies()]
            .iter()
            .filter_map(Expr::as_name)
            .find(is_parameter)
        {
            Some(parameter) => Err(Error::input(format!(
                "the parameter `{parameter}` is a number, which does not depend on `{}`",
                names[0]
            ))
            .help(format!(
                "a function cannot take a formula; apply `{name}` to an abbreviation instead"
            ))),
            None => Ok(names),
        }
    }

    /// The sign of an infinite bound. A paper's own `inf` is not one.
    fn infinity(&self, expr: &Expr, scope: &Scope<'_>) -> Option<i32> {
        let is_own = self.visible("inf", scope).is_some()
            || scope.symbols.iter().any(|symbol| symbol == "inf");
        expr.as_infinity().filter(|_| !is_own)
    }

    fn bound(&mut self, expr: &Expr, scope: &mut Scope<'_>) -> Result<Limit<Id>> {
        if let Some(sign) = self.infinity(expr, scope) {
            return Ok(Limit::Infinity(sign));
        }
        if let Some(name) = expr
            .find(&|part| matches!(part.as_name(), Some("infinity" | "Inf" | "Infinity" | "oo")))
        {
            let error = Error::input("this would be an ordinary symbol").at(scope.at(name));
            return Err(error.help("infinity is written `inf` or `-inf`, on its own"));
        }
        self.number(expr, scope).map(Limit::At)
    }

    fn choice(&mut self, arguments: &[Expr], scope: &mut Scope<'_>) -> Result<Tensor> {
        let Kind::Test(chains) = &arguments[0].kind else {
            let error = Error::input("the first argument of `if` must be a condition")
                .at(scope.at(&arguments[0]));
            return Err(error.help("write if(x > 0, a, b)"));
        };
        let mut links = Vec::new();
        for chain in chains {
            let sides = self.numbers(&chain.sides, scope)?;
            links.extend(self.links(&chain.demand, &sides));
        }
        let (chosen, other) = (
            self.lower(&arguments[1], scope)?,
            self.lower(&arguments[2], scope)?,
        );
        let graph = &mut self.graph;
        chosen.zip(&other, |chosen, other| {
            links
                .iter()
                .rev()
                .fold(chosen, |chosen, link| match link.strict {
                    true => graph.choice(link.value, [chosen, other]),
                    false => {
                        let failure = graph.unary(Func::Neg, link.value);
                        graph.choice(failure, [other, chosen])
                    }
                })
        })
    }

    /// The Poisson bracket of two `functions`, with {q, p} = 1.
    fn bracket(&mut self, functions: &[Tensor], xs: &[Id], lists: &[Expr]) -> Result<Tensor> {
        let (coordinates, momenta) = xs.split_at(lists[0].items().len());
        if coordinates.len() != momenta.len() {
            return Err(
                Error::input("`poisson` needs as many momenta as coordinates")
                    .help("write poisson(A, B, [q1, q2], [p1, p2])"),
            );
        }
        let graph = &mut self.graph;
        let mut bracket = |a: Id, b: Id| {
            let mut sum = graph.constant(0);
            for (&q, &p) in coordinates.iter().zip(momenta) {
                for (op, x, y) in [(Op::Add, q, p), (Op::Sub, p, q)] {
                    let slopes = (graph.diff(a, x)?, graph.diff(b, y)?);
                    let term = graph.mul(slopes.0, slopes.1);
                    sum = graph.binary(op, sum, term);
                }
            }
            Ok(sum)
        };
        match functions[0].parts[..] {
            [a] => functions[1].map(|b| bracket(a, b)),
            _ => functions[1]
                .number()
                .and_then(|b| functions[0].map(|a| bracket(a, b))),
        }
    }
}

impl Graph {
    pub(crate) fn limit(&mut self, f: Id, x: Id, point: Limit<Id>) -> Result<Id> {
        let settings = match point {
            Limit::At(at) => [at, self.constant(0)],
            Limit::Infinity(sign) => [self.constant(0), self.constant(sign)],
        };
        self.defer(Rule::Limit, f, x, settings)
    }

    /// An integral, which to an infinite end is the limit of those to finite ones.
    fn improper(&mut self, f: Id, x: Id, ends: [Limit<Id>; 2]) -> Result<Id> {
        let far = self.fresh();
        let (range, point) = match ends {
            [Limit::At(a), Limit::At(b)] => return self.integral(f, x, [a, b]),
            [Limit::At(a), point] => ([a, far], point),
            [point, Limit::At(b)] => ([far, b], point),
            [first, last] => {
                let zero = Limit::At(self.constant(0));
                let halves = (
                    self.improper(f, x, [first, zero])?,
                    self.improper(f, x, [zero, last])?,
                );
                return Ok(self.add(halves.0, halves.1));
            }
        };
        let integral = self.integral(f, x, range)?;
        self.limit(integral, far, point)
    }
}
