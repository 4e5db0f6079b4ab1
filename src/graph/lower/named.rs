//! Names, and the definitions that they stand for.

use super::{Lowering, Scope, Setting, Shapes};
use crate::error::{Error, Result};
use crate::graph::tensor::{Shape, Tensor};
use crate::graph::{Id, Origin};
use crate::number::function::{Func, Op};
use crate::syntax::tree::{Definition, Parsed};

impl<'a> Lowering<'a> {
    /// The definition that `name` means here, if it means one.
    pub(super) fn visible(&self, name: &str, scope: &Scope<'_>) -> Option<&'a Parsed<Definition>> {
        let seen = |parsed: &&Parsed<Definition>| {
            scope.setting == Setting::Paper || parsed.tree.parameters.is_some()
        };
        self.definitions
            .get(name)
            .filter(seen)
            .filter(|_| !scope.symbols.iter().any(|symbol| symbol == name))
    }

    /// The symbol of this name, or one for each of its components.
    fn symbols(&mut self, name: &str, shapes: &Shapes) -> Tensor {
        let Some(&shape) = shapes.get(name) else {
            return self.graph.symbol(name).into();
        };
        let parts = (0..shape.0 * shape.1).map(|index| {
            self.graph
                .symbol(&format!("{name}{:?}", shape.position(index)))
        });
        Tensor {
            shape,
            parts: parts.collect(),
        }
    }

    pub(super) fn name(&mut self, name: &str, scope: &Scope<'_>) -> Result<Tensor> {
        let Some(definition) = self.visible(name, scope) else {
            return Ok(if name == "pi" {
                self.graph.pi().into()
            } else {
                self.symbols(name, &scope.shapes)
            });
        };
        // A bare function name is the call on its own parameters.
        let parameters = definition.tree.parameters.iter().flatten();
        let arguments = parameters.map(|parameter| match self.visible(parameter, scope) {
            Some(abbreviation) if abbreviation.tree.parameters.is_none() => {
                self.body(abbreviation, &scope.shapes)
            }
            _ => Ok(self.symbols(parameter, &scope.shapes)),
        });
        let arguments: Vec<Tensor> = arguments.collect::<Result<_>>()?;
        self.apply(definition, &arguments, scope)
    }

    pub(super) fn apply(
        &mut self,
        definition: &'a Parsed<Definition>,
        arguments: &[Tensor],
        scope: &Scope<'_>,
    ) -> Result<Tensor> {
        let parameters = || definition.tree.parameters.iter().flatten().zip(arguments);
        let mut shapes = scope.shapes.clone();
        for (name, argument) in parameters() {
            match argument.shape {
                Shape::NUMBER => shapes.remove(name),
                shape => shapes.insert(name.clone(), shape),
            };
        }
        let (body, mut pairs) = (self.body(definition, &shapes)?, Vec::new());
        for (name, argument) in parameters() {
            pairs.extend(
                self.symbols(name, &shapes)
                    .parts
                    .into_iter()
                    .zip(argument.parts.iter().copied()),
            );
        }
        body.map(|part| self.graph.substituted(part, &pairs))
    }

    fn body(
        &mut self,
        Parsed { tree, place }: &'a Parsed<Definition>,
        shapes: &Shapes,
    ) -> Result<Tensor> {
        let key = (&tree.name[..], shapes.clone());
        if let Some(known) = self.bodies.get(&key) {
            return known.clone().ok_or_else(|| {
                Error::input(format!("the definition of `{}` is circular", tree.name))
            });
        }
        self.bodies.insert(key.clone(), None);
        let symbols = tree.parameters.clone().unwrap_or_default();
        let scope = &mut Scope {
            parameters: symbols.len(),
            symbols,
            shapes: shapes.clone(),
            ..Scope::new(place, Setting::Paper)
        };
        // The conditions come first, so that they are tested first and explain a failure.
        let written = self.tests(tree, scope).and_then(|tests| {
            let guarded = |graph: &mut crate::graph::Graph, part| {
                tests
                    .iter()
                    .rev()
                    .fold(part, |part, &test| graph.binary(Op::Given, part, test))
            };
            self.lower(&tree.body, scope)?
                .map(|part| Ok(guarded(&mut self.graph, part)))
        });
        match &written {
            Ok(body) => self.bodies.insert(key, Some(body.clone())),
            Err(_) => self.bodies.remove(&key),
        };
        written
    }

    /// A node for each link of a definition's conditions, which is defined where that holds.
    fn tests(&mut self, definition: &Definition, scope: &mut Scope<'_>) -> Result<Vec<Id>> {
        let mut tests = Vec::new();
        for chain in &definition.conditions {
            let sides = self.numbers(&chain.sides, scope)?;
            let span = chain.sides[0].span.start..chain.sides[sides.len() - 1].span.end;
            let condition = Some((
                format!("`{}` needs {chain}", definition.name),
                sides.clone(),
                chain.demand.clone(),
            ));
            for link in self.links(&chain.demand, &sides) {
                let test = self.graph.unary(Func::condition(link.strict), link.value);
                self.graph.origins.entry(test).or_insert_with(|| Origin {
                    place: Some(scope.place.with(span.clone())),
                    condition: condition.clone(),
                });
                tests.push(test);
            }
        }
        Ok(tests)
    }
}
