//! An expression that is ready to be evaluated.

use std::fmt;
use std::sync::Arc;

use rug::Rational;

use super::compiled::Compiled;
use crate::error::{Error, Place, Result};
use crate::graph::definitions::Definitions;
use crate::graph::lower::{Lowering, Setting};
use crate::graph::tensor::{Shape, Tensor};
use crate::graph::{Graph, Id};
use crate::limits::Work;
use crate::number::literal::Number;
use crate::number::rounding::{Rounding, Value};
use crate::syntax::lexer::symbol_name;
use crate::syntax::parser;
use crate::syntax::tree::{Expr, Kind};

/// An expression over the functions of a paper. [`Paper::formula`](crate::Paper::formula) makes one.
///
/// ```
/// use apsidal::{Paper, Rounding};
/// let inclination = Paper::lara().formula("inclination")?;
/// assert_eq!(inclination.symbols(), ["k", "sigma"]);
/// let degrees = inclination.with("k", "4/5")?.with("sigma", "0.1")?.eval(Rounding::Digits(12))?;
/// assert_eq!(degrees.to_string(), "23.6642599927");
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone)]
pub struct Formula {
    pub(crate) definitions: Arc<Definitions>,
    pub(crate) graph: Graph,
    /// For a vector or a matrix, a node that has the symbols of all its components.
    pub(crate) root: Id,
    tensor: Option<Tensor>,
    pub(crate) tree: Expr,
    /// The symbols that were given values, with the values as they were written.
    pub(crate) given: Vec<(String, String)>,
    pub(crate) work: Work,
}

impl Formula {
    pub(crate) fn new(
        definitions: &Arc<Definitions>,
        place: Place,
        setting: Setting,
    ) -> Result<Formula> {
        let parsed = parser::expression(place)?;
        let mut lowering = Lowering::new(definitions, Graph::default());
        let tensor = lowering.tensor(&parsed.tree, &parsed.place, setting)?;
        let root = lowering.graph.given(tensor.parts[0], &tensor.parts[1..]);
        let definitions = Arc::clone(definitions);
        Ok(Formula {
            graph: lowering.graph,
            definitions,
            root,
            tensor: (tensor.shape != Shape::NUMBER).then_some(tensor),
            tree: parsed.tree,
            given: Vec::new(),
            work: Work::default(),
        })
    }

    /// The symbols that have no value yet, in the order in which they first occur.
    pub fn symbols(&self) -> Vec<String> {
        self.graph
            .free(self.root)
            .iter()
            .map(|&symbol| self.graph.name(symbol))
            .collect()
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.graph
            .find(name)
            .is_some_and(|symbol| self.graph.depends(self.root, symbol))
    }

    /// The symbol that `name` spells, or an error that lists the symbols.
    pub(crate) fn symbol(&self, name: &str) -> Result<Id> {
        let found = symbol_name(name).and_then(|name| self.graph.find(&name));
        found
            .filter(|&symbol| self.graph.depends(self.root, symbol))
            .ok_or_else(|| match self.given.iter().any(|given| given.0 == name) {
                true => Error::input(format!("`{name}` has a value already")),
                false => self.misspelt(unknown_symbol(name, &self.to_string(), &self.symbols())),
            })
    }

    /// Adds a suggestion if one of the symbols looks like a misspelt function.
    fn misspelt(&self, error: Error) -> Error {
        let long = self
            .symbols()
            .into_iter()
            .filter(|symbol| symbol.len() > 3 && self.definitions.get(symbol).is_none());
        long.fold(error, |error, symbol| {
            error.suggest(
                &symbol,
                self.definitions.functions().map(|function| function.0),
            )
        })
    }

    /// The formula with an expression, such as `19/25` or `rad(63.4)`, in place of a symbol.
    pub fn with(&self, symbol: &str, value: &str) -> Result<Formula> {
        self.substituted(symbol, value.trim(), |formula| formula.include(value))
    }

    /// The formula with a number in place of a symbol.
    ///
    /// ```
    /// use apsidal::{Number, Paper, Rounding};
    /// let inclination = Paper::lara().formula("inclination")?.with_number("sigma", Number::ratio(1, 10)?)?;
    /// assert_eq!(inclination.with_number("k", 1)?.eval(Rounding::Digits(4))?.to_f64(), 63.44);
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn with_number(&self, symbol: &str, value: impl Into<Number>) -> Result<Formula> {
        let value = value.into();
        self.substituted(symbol, &value.to_string(), |formula| {
            Ok(formula.graph.constant(value.0))
        })
    }

    /// The same for several. One value may leave no use for another, as the bound of an empty sum does.
    pub(crate) fn with_all<'a>(
        &self,
        values: impl Iterator<Item = Result<(&'a str, String)>>,
    ) -> Result<Formula> {
        let mut formula = self.clone();
        for value in values {
            let (symbol, value) = value?;
            self.symbol(symbol)?;
            if formula.has(symbol) {
                formula = formula.with(symbol, &value)?;
            }
        }
        Ok(formula)
    }

    fn substituted(
        &self,
        symbol: &str,
        spelling: &str,
        value: impl FnOnce(&mut Formula) -> Result<Id>,
    ) -> Result<Formula> {
        let (id, mut formula) = (self.symbol(symbol)?, self.clone());
        let new = value(&mut formula)?;
        formula.root = formula.graph.substitute(self.root, &[(id, new)])?;
        let substituted =
            |tensor: &Tensor| tensor.map(|part| formula.graph.substitute(part, &[(id, new)]));
        formula.tensor = self.tensor.as_ref().map(substituted).transpose()?;
        formula
            .given
            .push((self.graph.name(id), spelling.to_owned()));
        Ok(formula)
    }

    /// Adds the expression `text` to the graph.
    pub(crate) fn include(&mut self, text: &str) -> Result<Id> {
        written(&self.definitions, &mut self.graph, text)
    }

    /// Writes a formula that has been given no values into another graph.
    pub(crate) fn copy_to(&self, graph: &mut Graph) -> Result<Id> {
        written(&self.definitions, graph, &self.to_string())
    }

    /// Another node of the same graph, as a formula.
    pub(crate) fn part(&self, root: Id) -> Formula {
        Formula {
            root,
            tensor: None,
            ..self.clone()
        }
    }

    /// The rows and columns. A vector is one column, and a number has one of each.
    ///
    /// ```
    /// assert_eq!(apsidal::Paper::lara().formula("[x, y, 1]")?.shape(), (3, 1));
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn shape(&self) -> (usize, usize) {
        self.tensor
            .as_ref()
            .map_or((1, 1), |tensor| (tensor.shape.0, tensor.shape.1))
    }

    /// The components of a vector, or of a matrix by rows. A number is its own one component.
    ///
    /// ```
    /// let normal = apsidal::Paper::lara().formula("cross([1, 0, 0], [0, 2, 0])")?;
    /// assert_eq!(normal.components()[2].eval(apsidal::Rounding::Digits(2))?.to_string(), "2.0");
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn components(&self) -> Vec<Formula> {
        let Some(Tensor { shape, parts }) = &self.tensor else {
            return vec![self.clone()];
        };
        // A function that lists its components by name gives them those names.
        let function = match &self.tree.kind {
            Kind::Name(name) | Kind::Call(name, _) => {
                self.definitions.get(name).map(|found| &found.tree)
            }
            _ => None,
        };
        let is_own = |item: &Expr| {
            item.as_name()
                .is_some_and(|name| self.definitions.get(name).is_some() && !self.has(name))
        };
        let list = function
            .map(|function| &function.body)
            .filter(|body| body.items().iter().all(is_own))
            .unwrap_or(&self.tree);
        let listed: Vec<&Expr> = list.items().iter().flat_map(Expr::items).collect();
        let component = |(index, &part): (usize, &Id)| {
            let indexed = || Kind::Index(Box::new(self.tree.clone()), shape.position(index)).into();
            let tree = if listed.len() == parts.len() {
                listed[index].clone()
            } else {
                indexed()
            };
            Formula {
                tree,
                ..self.part(part)
            }
        };
        parts.iter().enumerate().map(component).collect()
    }

    /// This component of a `whole`, as a function of all its symbols.
    pub(crate) fn with_symbols_of(&self, whole: &Formula) -> Formula {
        let mut part = self.clone();
        let missing = whole
            .graph
            .free(whole.root)
            .iter()
            .filter(|&&symbol| !self.graph.depends(self.root, symbol));
        part.root = part
            .graph
            .given(self.root, &missing.copied().collect::<Vec<_>>());
        part
    }

    /// The node of a formula that is a number.
    pub(crate) fn number(&self) -> Result<Id> {
        self.tensor.as_ref().map_or(Ok(self.root), Tensor::number)
    }

    pub(crate) fn as_rational(&self) -> Option<&Rational> {
        self.graph.as_constant(self.number().ok()?)
    }

    /// The expression, and what it stands for if it calls the paper's functions.
    pub(crate) fn spelt_out(&self) -> String {
        let calls = !self.definitions.used([&self.tree], &[]).is_empty();
        if calls {
            format!("{self} = {}", self.graph.tree(self.root))
        } else {
            self.to_string()
        }
    }

    /// The formula with another limit on the work for each value or series.
    #[must_use]
    pub fn work(mut self, work: Work) -> Formula {
        self.work = work;
        self
    }

    /// The correctly rounded value. Every symbol must have been given one.
    ///
    /// The error has the kind [`Domain`](crate::ErrorKind::Domain) if there certainly is no value,
    /// and [`Undecided`](crate::ErrorKind::Undecided) if it could not be settled.
    pub fn eval(&self, rounding: Rounding) -> Result<Value> {
        let (compiled, rounding) = (Arc::new(self.compile(&[])?), rounding.validate()?);
        let quick = (rounding.bits() > 10_000)
            .then(|| super::fast::round_constant(&compiled, rounding))
            .flatten();
        let rounded = quick.map_or_else(|| compiled.certify(&[], &rounding), Ok);
        rounded
            .map(Value)
            .map_err(|failure| compiled.explain(failure, &[]))
    }

    /// Checks that each symbol is among `names`.
    pub(crate) fn covered_by(&self, names: &[String]) -> Result<()> {
        let missing: Vec<String> = self
            .symbols()
            .into_iter()
            .filter(|symbol| !names.contains(symbol))
            .collect();
        if let Some(first) = missing.first() {
            let example: Vec<String> = missing.iter().map(|name| format!("{name}=...")).collect();
            let error = Error::input(format!("`{first}` has no value"))
                .help(format!("add {}", example.join(" ")));
            return Err(match &first[..] {
                "e" if missing.len() == 1 => {
                    error.help("add e=...; `e` is an ordinary symbol, and Euler's number is exp(1)")
                }
                _ => self.misspelt(error),
            });
        }
        Ok(())
    }

    /// Compiles the formula as a function of `names`, which must cover its symbols.
    pub(crate) fn compile(&self, names: &[String]) -> Result<Compiled> {
        self.covered_by(names)?;
        let mut graph = self.graph.clone();
        let inputs: Vec<Id> = names.iter().map(|name| graph.symbol(name)).collect();
        Compiled::new(graph, self.number()?, inputs, self.work)
    }
}

fn written(definitions: &Definitions, graph: &mut Graph, text: &str) -> Result<Id> {
    let parsed = parser::expression(Place::whole(None, text))?;
    let mut lowering = Lowering::new(definitions, std::mem::take(graph));
    let id = lowering.expression(&parsed.tree, &parsed.place, Setting::Outside);
    *graph = lowering.graph;
    id
}

/// The error for a `name` that is not among the `symbols` of `what`.
pub(crate) fn unknown_symbol(name: &str, what: &str, symbols: &[String]) -> Error {
    let error = Error::input(format!("`{name}` is not a symbol of {what:.80}"));
    let help = if symbols.is_empty() {
        format!("leave `{name}` out")
    } else {
        format!("the symbols are {}", symbols.join(", "))
    };
    error
        .help(help)
        .suggest(name, symbols.iter().map(String::as_str))
}

/// The expression, as it was written but for spacing and pasted characters.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.tree.to_string())
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Formula")
            .field("text", &self.to_string())
            .field("given", &self.given)
            .finish()
    }
}
