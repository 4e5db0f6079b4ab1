//! Exact normal forms: quotients of polynomials in *atoms*, which are symbols, radicals, sines and
//! cosines, exponentials, logarithms and angles.
//!
//! All work is relative to a **region**: the points at which the assumptions hold and every node
//! passed to [`Algebra::convert`] is defined. At *each* point of the region, every atom is defined,
//! every factor of a denominator is nonzero, every recorded sign holds, and a normal form equals
//! the node that it came from. A form that is zero therefore proves an identity. The converse may
//! fail, since atoms can be related in ways that the form does not show; `zero` looks for those.

mod angle;
mod constant;
mod convert;
mod explog;
mod factor;
mod facts;
mod fourier;
pub(crate) mod frac;
mod gcd;
mod mean;
mod poly;
mod print;
mod radical;
mod root;
pub(crate) mod series;
pub(crate) mod sign;
mod trig;
mod zero;

use std::rc::Rc;

use rug::{Integer, Rational};
use rustc_hash::FxHashMap;

use crate::enclose::program::Program;
use crate::error::Error;
use crate::graph::{Graph, Id};
use crate::limits::{Budget, OutOfWork};
use crate::number::function::Func;
use crate::number::interval::Interval;
use factor::Product;
use frac::Frac;
use poly::{Poly, Var};

/// Why a computation ended without its result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    OutOfWork,
    /// The region is empty.
    Undefined,
    /// The method does not reach this far, for the reason given.
    Stuck(String),
    /// A unit was refined, so the atoms made so far are too coarse.
    Restart,
}

pub(crate) type Try<T> = Result<T, Stop>;

impl From<OutOfWork> for Stop {
    fn from(_: OutOfWork) -> Self {
        Stop::OutOfWork
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Stop::Stuck(error.message().to_owned())
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::OutOfWork | Stop::Restart => OutOfWork.into(),
            Stop::Undefined => Error::undecided("the expression is defined nowhere"),
            Stop::Stuck(reason) => Error::undecided(reason),
        }
    }
}

#[derive(Clone, Debug)]
enum Kind {
    Symbol,
    Pi,
    /// The nonnegative root, of this index, of a polynomial that is nonnegative.
    Radical(Poly, u32),
    Abs(Poly),
    /// The cosine of the same angle is the next atom.
    Sin(Frac),
    Cos(Frac),
    Exp(Frac),
    /// The logarithm of the absolute value.
    Log(Poly),
    /// asin, acos or atan.
    Inverse(Func, Frac),
    Atan2(Frac, Frac),
    /// Known by its node alone.
    Opaque,
}

#[derive(Clone, Debug)]
struct Atom {
    kind: Kind,
    node: Id,
    constant: bool,
    /// The atom to this power is this polynomial in earlier atoms.
    relation: Option<(u32, Poly)>,
    /// What the recorded inequalities say of its value.
    bounds: Interval,
    program: Option<Rc<Program>>,
}

/// Which kind of atom a unit is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Class {
    Angle,
    Exponent,
    Radical,
}

/// For each quantity u, the rational c such that all angles (or exponents) met are integer multiples
/// of c u, and the largest multiplier of u met.
type Units = FxHashMap<(Class, Id), (Rational, Rational)>;

pub(crate) struct Algebra<'a> {
    pub(crate) graph: &'a mut Graph,
    pub(crate) budget: &'a Budget,
    units: &'a mut Units,
    atoms: Vec<Atom>,
    atom_of: FxHashMap<Id, Var>,
    forms: FxHashMap<Id, Frac>,
    waves: FxHashMap<Frac, [Frac; 2]>,
    factored: FxHashMap<Poly, Product>,
    /// The factors met so far, in order.
    factors: Vec<Poly>,
    facts: facts::Facts,
    /// Quantities whose sign would have helped.
    doubts: Vec<Poly>,
    /// How deeply the zero test has called itself.
    depth: u32,
}

impl Algebra<'_> {
    /// Runs `task`, and runs it again from the start whenever a unit is refined.
    pub(crate) fn run<T>(
        graph: &mut Graph,
        budget: &Budget,
        mut task: impl FnMut(&mut Algebra<'_>) -> Try<T>,
    ) -> Try<T> {
        let mut units = Units::default();
        loop {
            budget.spend(100_000)?;
            let mut algebra = Algebra {
                graph,
                budget,
                units: &mut units,
                atoms: Vec::new(),
                atom_of: FxHashMap::default(),
                forms: FxHashMap::default(),
                waves: FxHashMap::default(),
                factored: FxHashMap::default(),
                factors: Vec::new(),
                facts: facts::Facts::default(),
                doubts: Vec::new(),
                depth: 0,
            };
            match task(&mut algebra) {
                Err(Stop::Restart) => {}
                result => return result,
            }
        }
    }

    /// Runs an optional `task` on at most `ticks`, and gives `None` if that or the method falls short.
    fn attempt<T>(&mut self, ticks: u64, task: impl FnOnce(&mut Self) -> Try<T>) -> Try<Option<T>> {
        let (budget, depth) = (self.budget, self.depth);
        let all = ticks >= budget.left();
        let result = budget.portion(ticks, || task(self));
        self.depth = depth;
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Stop::OutOfWork) if !all => Ok(None),
            Err(Stop::Stuck(_)) => Ok(None),
            Err(stop) => Err(stop),
        }
    }

    /// The atom for `node`, and whether it is new.
    fn atom(&mut self, node: Id, kind: Kind) -> Try<(Var, bool)> {
        if let Some(&var) = self.atom_of.get(&node) {
            return Ok((var, false));
        }
        self.budget.spend(2000 + 100 * self.atoms.len() as u64)?;
        let relation = match &kind {
            Kind::Radical(base, index) => Some((*index, base.clone())),
            Kind::Abs(inside) => Some((2, self.times(inside, inside)?)),
            _ => None,
        };
        Ok((
            self.push_atom(self.graph.checked(node)?, kind, relation),
            true,
        ))
    }

    fn push_atom(&mut self, node: Id, kind: Kind, relation: Option<(u32, Poly)>) -> Var {
        let constant = self.graph.free(node).is_empty();
        self.atom_of.insert(node, self.atoms.len());
        self.atoms.push(Atom {
            kind,
            node,
            constant,
            relation,
            bounds: Interval::entire(),
            program: None,
        });
        self.atoms.len() - 1
    }

    fn pi(&mut self) -> Try<Frac> {
        let node = self.graph.pi();
        self.atom(node, Kind::Pi).map(|(var, _)| Frac::atom(var))
    }

    /// Writes `multiplier` as a unit times an integer, such that all multipliers of `key` in this
    /// `class` share the unit, unless that takes an integer past `most`.
    fn unit(
        &mut self,
        class: Class,
        key: Id,
        multiplier: &Rational,
        most: i64,
    ) -> Try<(Rational, i64)> {
        let size = multiplier.clone().abs();
        let (unit, largest) = self
            .units
            .entry((class, key))
            .or_insert_with(|| (size.clone(), size.clone()));
        let common = Rational::from((
            Integer::from(unit.numer().gcd_ref(size.numer())),
            unit.denom().clone().lcm(size.denom()),
        ));
        let top = size.clone().max(largest.clone());
        if Rational::from(&top / &common) > most {
            return Ok((size, multiplier.cmp0() as i64));
        }
        *largest = top;
        if common != *unit {
            *unit = common;
            return Err(Stop::Restart);
        }
        let count = Rational::from(multiplier / &common)
            .numer()
            .to_i64_wrapping();
        Ok((common, count))
    }

    /// Whether `p` has no symbols in it.
    fn is_constant(&self, p: &Poly) -> bool {
        p.vars().into_iter().all(|var| self.atoms[var].constant)
    }

    /// Brings each atom that has a relation below the power in it.
    fn reduce(&mut self, mut p: Poly) -> Try<Poly> {
        let mut degrees = p.degrees();
        for var in (0..degrees.len()).rev() {
            let Some((index, value)) = &self.atoms[var].relation else {
                continue;
            };
            if degrees.get(var).is_some_and(|degree| degree >= index) {
                p = p.replace_power(var, *index, value, self.budget)?;
                degrees = p.degrees();
            }
        }
        Ok(p)
    }

    /// The reduced product.
    fn times(&mut self, a: &Poly, b: &Poly) -> Try<Poly> {
        self.reduce(a.mul(b, self.budget)?)
    }

    /// The reduced power.
    fn raised(&mut self, p: &Poly, n: u64) -> Try<Poly> {
        let mut power = Poly::one();
        for bit in (0..u64::BITS - n.leading_zeros()).rev() {
            power = self.times(&power, &power)?;
            if n >> bit & 1 == 1 {
                power = self.times(&power, p)?;
            }
        }
        Ok(power)
    }
}
