//! The names that a paper defines, and the checks that need no values: calls, arities and cycles.

use std::collections::{BTreeMap, BTreeSet};

use super::builtin::{Builtin, Calculus, Meaning};
use super::{Graph, Id};
use crate::error::{Error, Place, Result};
use crate::limits::deeper;
use crate::syntax::lexer::is_greek;
use crate::syntax::tree::{Definition, Expr, Kind, Parsed, is_reserved};

/// A built-in function whose body is computed, supplied by a later layer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Family {
    pub(crate) name: &'static str,
    pub(crate) parameters: &'static [&'static str],
    /// How many further arguments it may be given.
    pub(crate) optional: usize,
    pub(crate) build: fn(&mut Graph, &[Id]) -> Result<Id>,
}

/// A name of up to so many letters that is no function is likely a symbol, with a `*` left out.
const SYMBOL_LETTERS: usize = 2;

/// What to write for a function of other languages.
const ELSEWHERE: [(&str, &str); 12] = [
    (
        "O",
        "O(x^n) can only be added at the end of a claim: A = B + O(x^n)",
    ),
    (
        "integer",
        "integer(n) is an assumption, and not part of an expression",
    ),
    ("ceil", "write -floor(-x)"),
    ("round", "write floor(x + 1/2)"),
    ("mod fmod", "write x - y*floor(x/y)"),
    ("sgn signum", "write sign(x)"),
    (
        "acot arccot",
        "write atan(1/x), or pi/2 - atan(x); books differ for x < 0",
    ),
    (
        "erf erfc",
        "erf(x) is 2/sqrt(pi)*integral(exp(-t^2), t, 0, x)",
    ),
    ("int integrate quad", "write integral(f, x, a, b)"),
    ("prod", "write product(f, n, a, b)"),
    ("inv inverse", "write A^(-1)"),
    (
        "Gamma",
        "the gamma function is gamma(x); for a product, write `Gamma*(...)`",
    ),
];

#[derive(Clone, Debug, Default)]
pub(crate) struct Definitions {
    /// In the order written.
    pub(crate) all: Vec<Parsed<Definition>>,
    index: BTreeMap<String, usize>,
    families: Vec<Family>,
}

impl Definitions {
    pub(crate) fn new(all: Vec<Parsed<Definition>>, families: &[Family]) -> Result<Self> {
        let mut definitions = Self {
            all,
            index: BTreeMap::new(),
            families: families.to_vec(),
        };
        for (position, Parsed { tree, place }) in definitions.all.iter().enumerate() {
            let name = &tree.name;
            if name == "pi" || (tree.parameters.is_some() && is_reserved(name)) {
                return Err(
                    Error::input(format!("`{name}` is built in and cannot be defined"))
                        .at(place.clone()),
                );
            }
            if let Some(earlier) = definitions.index.insert(name.clone(), position) {
                let line = definitions.all[earlier].place.line();
                return Err(
                    Error::input(format!("`{name}` is already defined on line {line}"))
                        .at(place.clone()),
                );
            }
        }
        for Parsed { tree, place } in &definitions.all {
            tree.expressions()
                .try_for_each(|expr| definitions.check(expr, place))?;
        }
        let mut finished = vec![None; definitions.all.len()];
        (0..definitions.all.len())
            .try_for_each(|start| definitions.visit(start, &mut finished, &mut Vec::new()))?;
        Ok(definitions)
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Parsed<Definition>> {
        self.index.get(name).map(|&position| &self.all[position])
    }

    /// The functions, without the abbreviations.
    pub(crate) fn functions(&self) -> impl Iterator<Item = (&str, &[String])> {
        self.all
            .iter()
            .filter_map(|parsed| Some((&parsed.tree.name[..], parsed.tree.parameters.as_deref()?)))
    }

    /// The paper's functions that hide built-in ones.
    pub(crate) fn own_names(&self) -> BTreeSet<String> {
        let names = self.functions().map(|function| function.0);
        names
            .filter(|name| Builtin::named(name).is_some())
            .map(str::to_owned)
            .collect()
    }

    /// The parameters of the paper's own function of this name, which hides any built-in one.
    fn own(&self, name: &str) -> Option<&[String]> {
        self.get(name)?.tree.parameters.as_deref()
    }

    pub(super) fn family(&self, name: &str) -> Option<&Family> {
        let family = self.families.iter().find(|family| family.name == name);
        family.filter(|_| self.own(name).is_none())
    }

    pub(super) fn built_in(&self, name: &str) -> Option<Builtin> {
        self.own(name).is_none().then(|| Builtin::named(name))?
    }

    pub(super) fn calculus(&self, name: &str) -> Option<Calculus> {
        match self.built_in(name)?.meaning {
            Meaning::Calculus(calculus) => Some(calculus),
            _ => None,
        }
    }

    /// Whether a call of `name` has a variable of its own, or branches, so that its parts have no value.
    pub(crate) fn is_scope(&self, name: &str) -> bool {
        self.calculus(name)
            .is_some_and(|calculus| !matches!(calculus, Calculus::Diff | Calculus::Subs))
    }

    /// Whether a call of `name` is of a built-in function that just takes the values of its arguments.
    pub(crate) fn is_plain(&self, name: &str) -> bool {
        self.built_in(name).is_some() && self.calculus(name).is_none()
    }

    /// Checks that each call in `expr` is of a known function, with the right arguments.
    pub(crate) fn check(&self, expr: &Expr, place: &Place) -> Result<()> {
        if let Kind::Call(name, arguments) = &expr.kind {
            self.check_count(name, arguments.len())
                .map_err(|error| error.at(place.with(expr.span.clone())))?;
            let calculus = self.calculus(name);
            let variables = calculus.map_or(Vec::new(), |calculus| calculus.variables(arguments));
            if let Some(bad) = variables
                .iter()
                .find(|variable| variable.as_name().is_none_or(|name| name == "pi"))
            {
                let which = if std::ptr::eq(*bad, &arguments[1]) {
                    "the second argument"
                } else {
                    "each variable"
                };
                return Err(
                    Error::input(format!("{which} of `{name}` must be a symbol"))
                        .at(place.with(bad.span.clone())),
                );
            }
        }
        expr.children()
            .into_iter()
            .try_for_each(|child| deeper(|| self.check(child, place)))
    }

    fn check_count(&self, name: &str, found: usize) -> Result<()> {
        let plural =
            |count: usize| format!("{count} argument{}", if count == 1 { "" } else { "s" });
        let (fits, wanted, calls) = if let Some(parameters) = self.own(name) {
            (
                found == parameters.len(),
                Some(plural(parameters.len())),
                vec![parameters.join(", ")],
            )
        } else if let Some(Family {
            parameters,
            optional,
            ..
        }) = self.family(name)
        {
            let (least, most) = (parameters.len(), parameters.len() + optional);
            let wanted = if least == most {
                plural(least)
            } else {
                format!("{least} to {most} arguments")
            };
            let call = parameters.join(", ") + if least == most { "" } else { ", ..." };
            ((least..=most).contains(&found), Some(wanted), vec![call])
        } else {
            let builtin = self.built_in(name).ok_or_else(|| self.unknown(name))?;
            let only = Some(builtin.calls[0])
                .filter(|call| builtin.calls.len() == 1 && !call.contains('.'));
            let calls = builtin
                .calls
                .iter()
                .map(|call| call.replace("....", "..."))
                .collect();
            (
                builtin.takes(found),
                only.map(|call| plural(call.split(',').count())),
                calls,
            )
        };
        if fits {
            return Ok(());
        }
        let cause = wanted.map_or(format!("does not take {}", plural(found)), |wanted| {
            format!("takes {wanted}, not {found}")
        });
        let calls: Vec<String> = calls.iter().map(|call| format!("{name}({call})")).collect();
        Err(Error::input(format!("`{name}` {cause}")).help(format!("write {}", calls.join(" or "))))
    }

    fn unknown(&self, name: &str) -> Error {
        let error = Error::input(format!("there is no function `{name}`"));
        if let Some((_, help)) = ELSEWHERE
            .iter()
            .find(|entry| entry.0.split(' ').any(|other| other == name))
        {
            return error.help(*help);
        }
        let is_symbol = name.len() <= SYMBOL_LETTERS
            || name.contains('_')
            || is_greek(name)
            || self.get(name).is_some();
        if is_symbol && name.len() <= SYMBOL_LETTERS {
            return error.help(format!("for a product, write `{name}*(...)`"));
        }
        let known = Builtin::names().map(|name| -> &str { name });
        let known = known
            .chain(self.families.iter().map(|family| family.name))
            .chain(self.functions().map(|f| f.0));
        match is_symbol {
            true => error
                .help(format!("for a product, write `{name}*(...)`"))
                .suggest(name, self.functions().map(|f| f.0)),
            false => error
                .help("a paper can define it; `apsidal functions` lists those that the paper has")
                .suggest(name, known),
        }
    }

    /// Follows what definition `position` uses. `finished` is `Some(false)` along the current `path`.
    fn visit(
        &self,
        position: usize,
        finished: &mut [Option<bool>],
        path: &mut Vec<usize>,
    ) -> Result<()> {
        let Parsed { tree, place } = &self.all[position];
        match finished[position] {
            Some(true) => return Ok(()),
            Some(false) => {
                let cycle = path.iter().skip_while(|&&step| step != position).take(12);
                let names: Vec<&str> = cycle
                    .chain([&position])
                    .map(|&step| &self.all[step].tree.name[..])
                    .collect();
                return Err(Error::input(format!(
                    "the definitions are circular: {}",
                    names.join(" -> ")
                ))
                .at(place.clone()));
            }
            None => finished[position] = Some(false),
        }
        path.push(position);
        for used in self.used(
            tree.expressions(),
            tree.parameters.as_deref().unwrap_or_default(),
        ) {
            deeper(|| self.visit(used, finished, path))?;
        }
        path.pop();
        finished[position] = Some(true);
        Ok(())
    }

    /// The positions of the definitions that `expressions` name directly.
    pub(crate) fn used<'a>(
        &self,
        expressions: impl IntoIterator<Item = &'a Expr>,
        parameters: &'a [String],
    ) -> Vec<usize> {
        let mut found = Vec::new();
        let mut shadowed = parameters.iter().map(String::as_str).collect();
        expressions
            .into_iter()
            .for_each(|expr| self.collect(expr, &mut shadowed, &mut found));
        found
    }

    fn collect<'a>(
        &self,
        expr: &'a Expr,
        shadowed: &mut BTreeSet<&'a str>,
        found: &mut Vec<usize>,
    ) {
        let mut children = expr.children();
        match &expr.kind {
            Kind::Name(name) if !shadowed.contains(&name[..]) => found.extend(self.index.get(name)),
            Kind::Call(name, arguments) => match self.calculus(name) {
                Some(calculus) => {
                    let variables = calculus.variables(arguments);
                    let names = variables.iter().filter_map(|variable| variable.as_name());
                    let bound: Vec<&str> = names.filter(|name| shadowed.insert(name)).collect();
                    for body in children.drain(..calculus.bodies()) {
                        deeper(|| self.collect(body, shadowed, found));
                    }
                    bound.into_iter().for_each(|name| _ = shadowed.remove(name));
                    let is_variable = |child: &Expr| {
                        variables
                            .iter()
                            .any(|&variable| std::ptr::eq(variable, &child.items()[0]))
                    };
                    children.retain(|child| !is_variable(child));
                }
                None => found.extend(self.index.get(name).filter(|_| self.own(name).is_some())),
            },
            _ => {}
        }
        children
            .into_iter()
            .for_each(|child| deeper(|| self.collect(child, shadowed, found)));
    }
}
