//! Irrational points that matter: the edges of a region, and the places where an inequality is tight.
//!
//! All of them are guesses. What is claimed at one is then proved there.

use rug::{Float, Rational};

use super::witness::{Sampling, Search};
use super::{Finding, Prover};
use crate::algebra::premises::Premises;
use crate::algebra::sign::Signs;
use crate::enclose::program::Program;
use crate::graph::Id;
use crate::number::elementary::unary;
use crate::number::exact::{bits, simplest_between};
use crate::number::function::Func;
use crate::number::interval::Interval;

const BITS: u32 = 256;
/// Steps of Newton's method towards a least value. A flat one is neared slowly.
const STEPS: u32 = 40;
/// A number is recognised if it is within 2 to minus this of a function of a fraction of so many bits.
const CLOSENESS: u32 = 80;
const FRACTION_BITS: u64 = 36;
/// The share of the work that the search for such a place, or for a witness there, may take.
const SHARE: u64 = 12;

/// The functions, innermost first, that may make a fraction of a number. Each has its inverse.
const DISGUISES: [&[(Func, Func)]; 6] = [
    &[],
    &[(Func::Log, Func::Exp)],
    &[(Func::Exp, Func::Log)],
    &[(Func::Tan, Func::Atan)],
    &[(Func::Cos, Func::Acos)],
    &[(Func::Sinh, Func::Asinh)],
];

/// A place for one of the symbols of a search.
pub(super) type Place = (usize, Id);

fn fraction(x: &Interval) -> Option<Rational> {
    let (lo, hi) = x
        .add(&Interval::within(Float::with_val(2, 1) >> CLOSENESS), BITS)
        .fractions()?;
    Some(simplest_between(&lo, &hi)).filter(|simplest| bits(simplest) <= FRACTION_BITS)
}

impl Prover {
    /// For each symbol, the place near a `hard` point at which `value` is least, if that has a simple name.
    pub(super) fn tight_places(
        &mut self,
        search: &Search,
        value: Id,
        hard: &[Rational],
    ) -> Vec<Place> {
        let symbols = &search.region.symbols;
        let program = Program::compile(&self.graph, &[value], symbols);
        let mut places = Vec::new();
        for index in (0..hard.len())
            .filter(|&index| self.graph.depends(value, symbols[index]))
            .collect::<Vec<_>>()
        {
            let least = self.sparingly(SHARE, |prover| prover.least_along(&program, hard, index));
            places.extend(
                least
                    .and_then(|least| self.recognised(&least))
                    .map(|place| (index, place)),
            );
        }
        places
    }

    /// By Newton's method on f/f' for the slope f, which also converges where that has a multiple zero.
    fn least_along(&self, program: &Program, start: &[Rational], index: usize) -> Option<Interval> {
        let mut point: Vec<Interval> = start.iter().map(|x| Interval::of(x, BITS)).collect();
        for _ in 0..STEPS {
            let jet = program.jet(&point, index, 4, BITS, &self.budget).ok()??;
            let [f, slope, bend] = [(1, 1u32), (2, 2), (3, 6)]
                .map(|(k, factorial): (usize, u32)| jet[k].middle(BITS) * factorial);
            let step = if jet[1].contains(0) {
                Float::new(2)
            } else {
                f.clone() * &slope / (slope.square() - f * bend)
            };
            point[index] =
                Interval::point(&Some(point[index].middle(BITS) - &step).filter(Float::is_finite)?);
            if step.abs() << (CLOSENESS + 8) < 1 {
                return Some(point.swap_remove(index));
            }
        }
        None
    }

    /// A node with about the value `x`: a multiple of pi, or a function of a fraction or of its square root.
    fn recognised(&mut self, x: &Interval) -> Option<Id> {
        if let Some(multiple) = x
            .div(&Interval::pi(BITS), BITS)
            .total()
            .as_ref()
            .and_then(fraction)
        {
            let pi = self.graph.pi();
            return Some(if multiple.is_zero() {
                self.graph.constant(0)
            } else {
                self.graph.scale(pi, multiple)
            });
        }
        DISGUISES.into_iter().find_map(|disguise| {
            let inner = disguise
                .iter()
                .try_fold(x.clone(), |x, (f, _)| unary(*f, &x, BITS).total())?;
            let square = self.graph.constant(fraction(&inner.mul(&inner, BITS))?);
            let size = self.graph.unary(Func::Sqrt, square);
            let node = if inner.hi < 0 {
                self.graph.unary(Func::Neg, size)
            } else {
                size
            };
            let node = disguise
                .iter()
                .rev()
                .fold(node, |node, (_, inverse)| self.graph.unary(*inverse, node));
            let value = Program::compile(&self.graph, &[node], &[])
                .image(&[], BITS, &self.budget)
                .ok()?
                .total()?;
            (value.sub(x, BITS).magnitude() << (CLOSENESS / 2) < 1).then_some(node)
        })
    }

    /// The constant edges of a region.
    pub(super) fn edges(&mut self, search: &Search) -> Vec<Place> {
        let mut places = Vec::new();
        for edge in &search.region.linear {
            let place = match self
                .graph
                .as_constant(edge.parts[0])
                .filter(|slope| !slope.is_zero())
                .cloned()
            {
                Some(slope) if slope < 0 => self.graph.scale(edge.parts[1], -slope.recip()),
                _ => {
                    let ratio = self.graph.div(edge.parts[1], edge.parts[0]);
                    self.graph.unary(Func::Neg, ratio)
                }
            };
            places.extend(
                self.graph
                    .free(place)
                    .is_empty()
                    .then_some((edge.symbol, place)),
            );
        }
        places
    }

    /// A refutation with one symbol at an irrational edge, or at one of the `tight` places. The difference of
    /// the sides must have one of the `failing` signs.
    pub(super) fn at_special_points(
        &mut self,
        search: &Search,
        premises: &Premises,
        (sides, failing): ([Id; 2], Signs),
        tight: &[Place],
    ) -> Option<Finding> {
        let mut places = [self.edges(search), tight.to_vec()].concat();
        places.retain(|place| {
            self.nesting == 0
                && (self.graph.as_constant(place.1).is_none() || tight.contains(place))
        });
        places.into_iter().find_map(|(index, place)| {
            self.sparingly(SHARE, |prover| {
                let pairs = vec![(search.region.symbols[index], place)];
                let case = super::cases::Case {
                    premises: premises.substituted(&mut prover.graph, &pairs).ok()?,
                    pairs,
                };
                let sides = prover.sides_in(&case, sides).ok()?;
                let difference = prover.graph.sub(sides[0], sides[1]);
                let search = prover.search((difference, failing), &case.premises).ok()?;
                let witness = prover.sample(&search, Sampling::CASE)?;
                let finding = prover.refuted_at(witness, sides);
                Some(prover.found_at(finding, &case.pairs))
            })
        })
    }
}
