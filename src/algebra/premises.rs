//! What may narrow the region: the user's assumptions, and the user's own expressions being defined.
//!
//! No fact is recorded without a [`Warrant`], and one can be had in just five ways:
//!
//! - for a node of the [`Premises`], which are fixed before the algebra starts;
//! - for any other node, by a proof that it is defined on the region as it stands;
//! - for a claim that is cited, by a proof that the region lies within its own;
//! - for a [`Lemma`] about a function, which only `functions/` can cite;
//! - for a [`Proviso`] of a series, which is handed back to be decided on its own.

use rustc_hash::FxHashSet;

use super::frac::Frac;
use super::functions::Lemma;
use super::series::Proviso;
use super::sign::Signs;
use super::{Algebra, Stop, Try};
use crate::enclose::program::Program;
use crate::error::Result;
use crate::graph::{Condition, Graph, Id, Node};
use crate::number::decoration::{Image, Smoothness};
use crate::number::function::{Func, Op, Singular};
use crate::number::interval::Interval;
use crate::number::special::Law;

/// Bits and ticks for an enclosure over the bounds of the symbols, which is only ever one try of several.
const BITS: u32 = 128;
const ENCLOSURE_TICKS: u64 = 50_000_000;
/// The most divisors that are handed on as known not to be zero.
const PLAIN_DIVISORS: usize = 16;

/// A region: the points at which some assumptions hold and some nodes are defined.
#[derive(Clone, Debug)]
pub(crate) struct Premises {
    assumptions: Vec<Condition>,
    defined: Vec<Id>,
}

impl Premises {
    /// The region of a statement about the `defined` nodes.
    pub(crate) fn stated(assumptions: Vec<Condition>, defined: Vec<Id>) -> Self {
        Premises {
            assumptions,
            defined,
        }
    }

    /// The same assumptions, stated with one more `node` that is defined.
    pub(crate) fn defining(&self, node: Id) -> Premises {
        Premises::stated(
            self.assumptions().to_vec(),
            [self.defined(), &[node]].concat(),
        )
    }

    /// Wherever one node is defined.
    pub(crate) fn domain_of(id: Id) -> Self {
        Premises::stated(Vec::new(), vec![id])
    }

    pub(crate) fn assumptions(&self) -> &[Condition] {
        &self.assumptions
    }

    pub(crate) fn defined(&self) -> &[Id] {
        &self.defined
    }

    /// The part of the region where some more conditions hold.
    pub(crate) fn assuming(&self, conditions: &[Condition]) -> Premises {
        Premises::stated(
            [&self.assumptions, conditions].concat(),
            self.defined.clone(),
        )
    }

    /// The same statement, with values for some symbols or names for some parts.
    pub(crate) fn substituted(&self, graph: &mut Graph, pairs: &[(Id, Id)]) -> Result<Premises> {
        let mut new = self.clone();
        let values = new
            .assumptions
            .iter_mut()
            .map(|condition| &mut condition.value);
        for id in values.chain(&mut new.defined) {
            *id = graph.substitute(*id, pairs)?;
        }
        Ok(new)
    }
}

/// The right to record that something is defined, and what follows from that.
#[derive(Clone, Copy, Debug)]
pub(super) struct Warrant(Source);

/// Where a fact comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Assumed,
    Defined,
    /// The claim of the paper at this position.
    Cited(usize),
    Lemma,
    Proviso,
}

/// A claim that has been proved: on its own region, each of these differences has these signs.
#[derive(Clone, Debug)]
pub(crate) struct Citation {
    pub(crate) position: usize,
    pub(crate) region: Premises,
    pub(crate) links: Vec<([Id; 2], Signs)>,
}

impl From<Lemma> for Warrant {
    fn from(_: Lemma) -> Self {
        Warrant(Source::Lemma)
    }
}

impl Warrant {
    /// Sets aside the points at which a quantity vanishes, by adding it to the `provisos`.
    pub(super) fn excepting(proviso: Proviso, provisos: &mut Vec<Proviso>) -> Self {
        provisos.push(proviso);
        Warrant(Source::Proviso)
    }

    pub(super) fn source(self) -> Source {
        self.0
    }
}

/// The nodes that are defined throughout the region. With each, so are its parts.
#[derive(Debug)]
pub(super) struct Givens {
    assumptions: Vec<Condition>,
    nodes: FxHashSet<Id>,
    divisors: FxHashSet<Id>,
}

impl Givens {
    pub(super) fn new(graph: &Graph, premises: &Premises) -> Self {
        let mut givens = Givens {
            assumptions: premises.assumptions.clone(),
            nodes: FxHashSet::default(),
            divisors: FxHashSet::default(),
        };
        let values = premises
            .assumptions
            .iter()
            .map(|condition| &condition.value);
        for &id in values.chain(&premises.defined) {
            givens.admit(graph, id, Warrant(Source::Defined));
        }
        givens
    }

    pub(super) fn admit(&mut self, graph: &Graph, id: Id, _: Warrant) {
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            match graph[id] {
                _ if !self.nodes.insert(id) => {}
                Node::Binary(Op::Div, a, b) => {
                    self.divisors.insert(b);
                    pending.extend([a, b]);
                }
                ref node => pending.extend(node.operands()),
            }
        }
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// A warrant that `id` is defined.
    pub(super) fn node(&self, id: Id) -> Option<Warrant> {
        self.nodes.contains(&id).then_some(Warrant(Source::Defined))
    }

    /// A warrant that `id` is not zero.
    pub(super) fn divisor(&self, id: Id) -> Option<Warrant> {
        self.divisors
            .contains(&id)
            .then_some(Warrant(Source::Defined))
    }

    /// The first few divisors that have only the user's symbols and no integral or root, each with the warrant that it is not zero.
    pub(super) fn plain_divisors(&self, graph: &Graph) -> Vec<(Id, Warrant)> {
        let is_plain =
            |id: &Id| graph.is_named(*id) && !graph.has_binder(*id) && !graph.free(*id).is_empty();
        let mut divisors: Vec<Id> = self.divisors.iter().copied().filter(is_plain).collect();
        divisors.sort_unstable();
        divisors
            .into_iter()
            .take(PLAIN_DIVISORS)
            .map(|id| (id, Warrant(Source::Defined)))
            .collect()
    }

    /// The inequalities that those of `nodes` that are given need.
    pub(super) fn domain(&self, graph: &mut Graph, nodes: &[Id]) -> Vec<(Condition, Warrant)> {
        let given: Vec<Id> = nodes
            .iter()
            .copied()
            .filter(|id| self.nodes.contains(id))
            .collect();
        graph
            .domain(&given)
            .into_iter()
            .map(|condition| (condition, Warrant(Source::Defined)))
            .collect()
    }

    /// Each assumption, with the warrant that it holds.
    pub(super) fn assumptions(&self) -> Vec<(Condition, Warrant)> {
        self.assumptions
            .iter()
            .map(|&condition| (condition, Warrant(Source::Assumed)))
            .collect()
    }
}

impl Algebra<'_> {
    /// A warrant that the operation of `id` is defined on its operands: it is given, or is proved here.
    pub(super) fn warrant(&mut self, id: Id) -> Try<Warrant> {
        let known = self.givens.node(id).is_some() || self.ring.atoms.find(id).is_some();
        if known || self.needs_are_met(id)? || self.image_along(id, &[])?.total().is_some() {
            return Ok(Warrant(Source::Defined));
        }
        Err(Stop::Stuck(format!(
            "it would need {} to be defined",
            self.graph.tree(id)
        )))
    }

    /// Learns what a cited claim says, if this region is proved to lie within its own, and says whether it is.
    pub(crate) fn cite(&mut self, citation: &Citation) -> Try<bool> {
        let applies = self.attempt(self.budget.left() / 4, |algebra| {
            let assumed: FxHashSet<(Id, bool)> = algebra
                .givens
                .assumptions
                .iter()
                .map(|given| (given.value, given.strict))
                .collect();
            for assumption in citation
                .region
                .assumptions
                .iter()
                .filter(|needed| !assumed.contains(&(needed.value, needed.strict)))
            {
                let value = algebra.convert(assumption.value)?;
                algebra.ensure(&value, Signs::positive(assumption.strict), None)?;
            }
            citation
                .region
                .defined
                .iter()
                .try_for_each(|&side| algebra.convert(side).map(drop))?;
            for &([a, b], signs) in &citation.links {
                let (a, b) = (algebra.convert(a)?, algebra.convert(b)?);
                algebra.assume(
                    &algebra.ring.sub(&a, &b)?,
                    signs,
                    Warrant(Source::Cited(citation.position)),
                )?;
            }
            Ok(())
        })?;
        Ok(applies.is_some())
    }

    /// Whether `id` is continuous in `x`, wherever it is defined on the region.
    pub(crate) fn has_no_jump(&mut self, id: Id, x: Id) -> Try<bool> {
        Ok(self.image_along(id, &[x])?.smoothness() >= Smoothness::Continuous)
    }

    /// A warrant that `id` is defined, if it is also continuous in the symbols that are `moving`.
    pub(super) fn continuity(&mut self, id: Id, moving: &[Id]) -> Try<Option<Warrant>> {
        Ok(self
            .image_along(id, moving)?
            .continuous()
            .map(|_| Warrant(Source::Defined)))
    }

    /// Makes sure that `a` has one of these signs: on the word of what is `given`, or else by a proof.
    pub(super) fn ensure(
        &mut self,
        a: &Frac,
        signs: Signs,
        given: Option<Warrant>,
    ) -> Try<Warrant> {
        match given {
            Some(warrant) => self.assume(a, signs, warrant).map(|()| warrant),
            None if self.signs(a)?.within(signs) => Ok(Warrant(Source::Defined)),
            None => Err(Stop::Stuck(format!(
                "it would need the sign of {}",
                self.tree(a)?
            ))),
        }
    }

    /// A warrant that f(u) is defined, if u is not on a pole or past the largest double.
    pub(super) fn in_domain(&mut self, f: Func, u: &Frac, given: Option<Warrant>) -> Try<Warrant> {
        for (edge, side) in f.edges() {
            let room = self.ring.sub(u, &Frac::rational(edge.at))?.scaled(side);
            self.ensure(&room, Signs::positive(edge.open), given)?;
        }
        match (f.entry().singular, given) {
            (Singular::Nowhere | Singular::KinkAtZero | Singular::Integers, _) | (_, Some(_)) => {
                Ok(Warrant(Source::Defined))
            }
            (Singular::Poles(divisor), None) => {
                let warrant = self.in_domain(divisor, u, None)?;
                let divisor = self.apply(divisor, u, warrant)?;
                self.ensure(&divisor, Signs::NONZERO, None)
            }
            (Singular::Ties, None) => {
                Err(Stop::Stuck("it would need a bound on a double".to_owned()))
            }
        }
    }

    /// Whether the signs of its operands show that the operation of `id` is defined.
    fn needs_are_met(&mut self, id: Id) -> Try<bool> {
        let (operand, signs) = match self.graph[id] {
            Node::Const(_) | Node::Pi | Node::Symbol(_) | Node::Powi(_, 0..) => return Ok(true),
            Node::Binary(Op::Add | Op::Sub | Op::Mul | Op::Given, ..) => return Ok(true),
            Node::Mean { .. } | Node::Integral { .. } | Node::If { .. } | Node::Deferred { .. } => {
                return Ok(false);
            }
            Node::Root {
                body,
                slope,
                var,
                start,
            } => return self.has_one_zero([body, slope], var, start),
            Node::Binary(Op::Special(f), p, x) => match f.entry().law {
                Law::Bessel { .. } => return Ok(true),
                Law::Gamma | Law::Polygamma => (x, Signs::POSITIVE),
                Law::Elliptic { power } => {
                    let (one, [_, amplitude], quarter) = (
                        self.graph.constant(1),
                        self.graph.elliptic_range(f, p),
                        self.pi()?.scaled((1, 2)),
                    );
                    let amplitude = self.convert(amplitude)?;
                    let rooms = [
                        self.ring.add(&quarter, &amplitude)?,
                        self.ring.sub(&quarter, &amplitude)?,
                    ];
                    let is_short = self.signs(&rooms[0])? == Signs::POSITIVE
                        && self.signs(&rooms[1])? == Signs::POSITIVE;
                    (
                        self.graph.sub(one, x),
                        Signs::positive(power < 0 && !is_short),
                    )
                }
            },
            Node::Unary(f, a) => {
                let u = self.convert(a)?;
                return Ok(self
                    .attempt(u64::MAX, |algebra| algebra.in_domain(f, &u, None))?
                    .is_some());
            }
            Node::Powi(divisor, _) | Node::Binary(Op::Div, _, divisor) => (divisor, Signs::NONZERO),
            Node::Binary(Op::Atan2, y, x) => (self.graph.squared_norm(y, x), Signs::POSITIVE),
            Node::Binary(Op::Pow, base, exponent) => {
                let exponent = self.convert(exponent)?;
                (
                    base,
                    Signs::positive(self.signs(&exponent)? != Signs::POSITIVE),
                )
            }
        };
        let operand = self.convert(operand)?;
        Ok(self.signs(&operand)?.within(signs))
    }

    /// The image under `id` of the bounds of its symbols, as a function of those that are `moving`.
    pub(super) fn image_along(&mut self, id: Id, moving: &[Id]) -> Try<Image> {
        let symbols = self.graph.free(id).to_vec();
        let inputs: Vec<Interval> = symbols
            .iter()
            .map(|&symbol| self.symbol_bounds(symbol))
            .collect();
        let program = Program::compile(self.graph, &[id], &symbols);
        self.budget.spend(program.compiling_ticks())?;
        let moves = |input: usize| moving.contains(&symbols[input]);
        let image = self.attempt(ENCLOSURE_TICKS, |algebra| {
            Ok(program.image_along(&inputs, moves, BITS, algebra.budget)?)
        })?;
        Ok(image.unwrap_or_else(Image::unknown))
    }
}

#[cfg(test)]
mod tests {
    use crate::algebra::Stop;
    use crate::algebra::sign::Signs;
    use crate::algebra::tests::with;

    #[test]
    fn what_is_given_narrows_the_region() {
        let signs = with(
            "x < 5",
            &["sqrt(x)/y"],
            &["x", "y"],
            |algebra, [given, x, y]| {
                algebra.convert(given)?;
                let (x, y) = (algebra.convert(x)?, algebra.convert(y)?);
                Ok([algebra.signs(&x)?, algebra.signs(&y)?])
            },
        );
        assert_eq!(signs, Ok([Signs::positive(false), Signs::NONZERO]));
    }

    #[test]
    fn nothing_else_does() {
        for text in [
            "sqrt(x)",
            "1/x",
            "x^(-2)",
            "log(x^2)",
            "x^(1/3)",
            "x^y",
            "(x^2)^(-1/3)",
            "asin(x)",
            "atanh(sin(x))",
            "acosh(x)",
            "tan(x)",
            "atan2(x, x*y)",
            "diff(abs(x), x)",
            "mean(1/(x + cos(t)), t)",
            "root(v^2 - x, v, 1)",
            "f64(y)",
        ] {
            let found = with("x < 5", &["x"], &[text], |algebra, [x, other]| {
                let refused = matches!(algebra.convert(other), Err(Stop::Stuck(_)));
                let x = algebra.convert(x)?;
                Ok((refused, algebra.signs(&x)?))
            });
            assert_eq!(found, Ok((true, Signs::ANY)), "{text}");
        }
    }

    #[test]
    fn another_node_is_converted_if_it_is_proved_to_be_defined() {
        for text in [
            "sqrt(1 - x)",
            "1/(1 - x)",
            "x^(1/3)",
            "(1 - x)^y",
            "atanh(x)",
            "tan(x)",
            "atan2(x, x - 1)",
            "mean(1/(1 + x*cos(t)), t)",
            "root(v + v^3 - x, v, 1)",
            "f64(x)",
        ] {
            let found = with("0 <= x < 1", &[], &[text], |algebra, [other]| {
                algebra.convert(other).map(drop)
            });
            assert_eq!(found, Ok(()), "{text}");
        }
    }

    #[test]
    fn the_slope_of_a_root_is_not_given() {
        let signs = with(
            "w < 5",
            &["root(v + v*abs(v)/10 - w, v, w)"],
            &[],
            |algebra, [root]| {
                let root = algebra.convert(root)?;
                algebra.signs(&root)
            },
        );
        assert!(Signs::ZERO.within(signs.unwrap()));
    }
}
