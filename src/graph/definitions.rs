//! The names that a paper defines, and the checks that need no values: calls, arities and cycles.

use std::collections::{BTreeMap, BTreeSet};

use super::{Graph, Id};
use crate::error::{Error, Place, Result};
use crate::limits::deeper;
use crate::number::function::Func;
use crate::syntax::tree::{Definition, Expr, Kind, Parsed};

/// A built-in function whose body is computed, supplied by a later layer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Family {
    pub(crate) name: &'static str,
    pub(crate) parameters: &'static [&'static str],
    /// How many further arguments it may be given.
    pub(crate) optional: usize,
    pub(crate) build: fn(&mut Graph, &[Id]) -> Result<Id>,
}

/// The built-in functions that are not a `Func`, with their parameters.
const FORMS: [(&str, &[&str]); 7] = [
    ("atan2", &["y", "x"]),
    ("deg", &["x"]),
    ("rad", &["x"]),
    ("diff", &["f", "x"]),
    ("subs", &["f", "x", "value"]),
    ("mean", &["f", "t"]),
    ("root", &["f", "x", "start"]),
];

/// The functions that a paper cannot define. Any other built-in one gives way to a paper's own, so that
/// a new one never changes what a paper means.
const RESERVED: &str = "O sqrt abs exp log sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh \
    f64 deg rad diff subs mean root parallax parallax_generator";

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
            if name == "pi"
                || (tree.parameters.is_some()
                    && RESERVED.split(' ').any(|reserved| reserved == name))
            {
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

    /// The built-in family of this name, unless the paper has a function of its own.
    pub(super) fn family(&self, name: &str) -> Option<&Family> {
        let family = self.families.iter().find(|family| family.name == name);
        family.filter(|_| {
            self.get(name)
                .is_none_or(|own| own.tree.parameters.is_none())
        })
    }

    fn built_in(&self, name: &str) -> Option<&'static [&'static str]> {
        let form = FORMS
            .into_iter()
            .find(|form| form.0 == name)
            .map(|form| form.1);
        form.or(self.family(name).map(|family| family.parameters))
            .or(Func::named(name).map(|_| &["x"][..]))
    }

    /// Checks that each call in `expr` is of a known function, with the right arguments.
    pub(crate) fn check(&self, expr: &Expr, place: &Place) -> Result<()> {
        if let Kind::Call(name, arguments) = &expr.kind {
            let at = |error: Error| error.at(place.with(expr.span.clone()));
            let defined = self
                .get(name)
                .and_then(|parsed| parsed.tree.parameters.as_ref());
            let parameters: Vec<&str> = match (self.built_in(name), defined) {
                (Some(parameters), _) => parameters.to_vec(),
                (None, Some(parameters)) => parameters.iter().map(String::as_str).collect(),
                (None, None) => return Err(at(self.unknown(name))),
            };
            let (least, found) = (parameters.len(), arguments.len());
            let most = least + self.family(name).map_or(0, |family| family.optional);
            if !(least..=most).contains(&found) {
                let (wanted, more) = match (least, most) {
                    (1, 1) => ("1 argument".to_owned(), ""),
                    _ if least == most => (format!("{least} arguments"), ""),
                    _ => (format!("{least} to {most} arguments"), ", ..."),
                };
                let error = Error::input(format!("`{name}` takes {wanted}, not {found}"));
                return Err(at(
                    error.help(format!("write {name}({}{more})", parameters.join(", ")))
                ));
            }
            if binds(name) && arguments[1].as_name().is_none_or(|name| name == "pi") {
                let error =
                    Error::input(format!("the second argument of `{name}` must be a symbol"));
                return Err(error.at(place.with(arguments[1].span.clone())));
            }
        }
        expr.children()
            .into_iter()
            .try_for_each(|child| deeper(|| self.check(child, place)))
    }

    fn unknown(&self, name: &str) -> Error {
        let error = Error::input(format!("there is no function `{name}`"));
        let known = Func::names()
            .map(|name| -> &str { name })
            .chain(FORMS.iter().map(|form| form.0));
        let known = known
            .chain(self.families.iter().map(|family| family.name))
            .chain(self.functions().map(|f| f.0));
        match name {
            "O" => error.help("O(x^n) can only be added at the end of a claim: A = B + O(x^n)"),
            "ln" => error.help("the natural logarithm is `log`"),
            "sec" | "csc" | "cot" => error.help("write 1/cos(x), 1/sin(x) or cos(x)/sin(x)"),
            _ => error
                .help(format!("for a product, write `{name}*(...)`"))
                .suggest(&name.replace("arc", "a"), known),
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
            Kind::Call(name, arguments) if binds(name) => {
                let bound = arguments[1].as_name().filter(|name| shadowed.insert(name));
                deeper(|| self.collect(&arguments[0], shadowed, found));
                if let Some(name) = bound {
                    shadowed.remove(name);
                }
                children.drain(..2);
            }
            Kind::Call(name, _) if self.built_in(name).is_none() => {
                found.extend(self.index.get(name))
            }
            _ => {}
        }
        children
            .into_iter()
            .for_each(|child| deeper(|| self.collect(child, shadowed, found)));
    }
}

/// Whether the second argument of the function `name` is a variable of its first.
pub(crate) fn binds(name: &str) -> bool {
    matches!(name, "diff" | "subs" | "mean" | "root")
}
