//! Shows an inequality on one box: by a plain enclosure, by monotonicity, or by Taylor's theorem.
//!
//! Where the inequality is tight, no enclosure of the value can settle it. If the value vanishes to
//! order m at x = a, which exact series show, it is (x - a)^m times a Taylor coefficient somewhere
//! between, and that can be enclosed away from zero. Such an a is an *anchor*.
//!
//! The order is found for the bare formula, wherever that is defined just right of a. It is used only
//! where the jets of the same formula show it to be analytic at a, and so defined there.

use std::collections::BTreeSet;

use rug::{Float, Rational};

use super::Prover;
use super::model::{self, Outcome};
use super::steps::BoxMethod;
use super::witness::Search;
use crate::algebra::premises::Premises;
use crate::algebra::series::{Approach, Expansion, Point, Request, expand};
use crate::algebra::sign::Signs;
use crate::algebra::{Algebra, Try};
use crate::enclose::program::Program;
use crate::syntax::tree::Expr;

use crate::graph::{Condition, Graph, Id};
use crate::limits::{Budget, OutOfWork};
use crate::number::decoration::Smoothness;
use crate::number::interval::Interval;

/// Terms of a Taylor form, past those that vanish.
const TERMS: usize = 6;
/// The highest order of vanishing that is looked for.
const HIGHEST_ORDER: i64 = 15;
/// Bits for the place of an anchor.
const PLACE_BITS: u32 = 256;
/// The share of the work that is left which each question about an anchor may take.
const SHARE: u64 = 20;

struct Anchor {
    /// The formula without its conditions.
    bare: Program,
    symbol: usize,
    at: Interval,
    order: usize,
    /// The signs of x - a on the region.
    side: Signs,
    /// The symbol and the place, as they are written.
    name: [Expr; 2],
    used: bool,
}

pub(super) struct Inequality {
    pub(super) condition: Condition,
    program: Program,
    /// If it has a few absolute values, it with each sign for each. At any point it equals one of these.
    branches: Option<Program>,
    /// The input that the last Taylor model would have cut.
    pub(super) roughest: Option<usize>,
    /// The inputs that it depends on.
    varying: Vec<usize>,
    anchors: Vec<Anchor>,
    /// The places at which an anchor was sought, by symbol.
    tried: BTreeSet<(usize, Id)>,
}

impl Inequality {
    pub(super) fn new(graph: &mut Graph, condition: Condition, symbols: &[Id]) -> Inequality {
        let varying = (0..symbols.len())
            .filter(|&index| graph.depends(condition.value, symbols[index]))
            .collect();
        let branches = model::branches(graph, condition.value);
        Inequality {
            condition,
            branches: (!branches.is_empty()).then(|| Program::compile(graph, &branches, symbols)),
            roughest: None,
            program: Program::compile(graph, &[condition.value], symbols),
            varying,
            anchors: Vec::new(),
            tried: BTreeSet::new(),
        }
    }

    pub(super) fn anchors_used(&self) -> Vec<(Expr, Expr, usize)> {
        let used = self.anchors.iter().filter(|anchor| anchor.used);
        used.map(
            |Anchor {
                 name: [symbol, place],
                 order,
                 ..
             }| (symbol.clone(), place.clone(), *order),
        )
        .collect()
    }

    fn met(&self, signs: Signs) -> bool {
        signs.within(Signs::positive(self.condition.strict))
    }

    /// How the inequality is seen to hold at every point of the box at which it is defined, if it is.
    pub(super) fn holds(
        &mut self,
        sides: &[Interval],
        prec: u32,
        budget: &Budget,
    ) -> Result<Option<BoxMethod>, OutOfWork> {
        let image = self.program.image(sides, prec, budget)?;
        if image
            .clone()
            .values()
            .is_none_or(|values| self.met(Signs::within_interval(&values)))
        {
            return Ok(Some(BoxMethod::Enclosure));
        }
        let is_kinked = self.branches.is_some() && image.smoothness() < Smoothness::Analytic;
        if image.total().is_none() {
            return Ok(None);
        }
        for index in 0..self.anchors.len() {
            let Anchor {
                ref bare,
                symbol,
                ref at,
                order,
                side,
                ..
            } = self.anchors[index];
            let near = sides[symbol].sub(at, prec).abs().lo <= sides[symbol].width();
            if near && self.by_taylor(bare, (sides, symbol), (at, order, side), prec, budget)? {
                self.anchors[index].used = true;
                return Ok(Some(BoxMethod::Anchor));
            }
        }
        if let ([only], false) = (&self.varying[..], is_kinked) {
            let only = *only;
            let about = (&centre(&sides[only], prec), 0, Signs::ANY);
            if self.by_taylor(&self.program, (sides, only), about, prec, budget)? {
                return Ok(Some(BoxMethod::Taylor));
            }
        }
        if !is_kinked && self.by_gradient(sides, prec, budget)? {
            return Ok(Some(BoxMethod::Slopes));
        }
        if self.varying.len() > 2 || self.varying.iter().any(|&index| !sides[index].is_bounded()) {
            return Ok(None);
        }
        Ok(
            match model::is_positive(
                self.branches.as_ref().unwrap_or(&self.program),
                sides,
                &self.varying,
                prec,
                budget,
            )? {
                Outcome::Positive => Some(BoxMethod::Taylor),
                Outcome::Open(roughest) => {
                    self.roughest = roughest;
                    None
                }
            },
        )
    }

    /// The least value is on the face towards which the value falls; on that face, the mean value form.
    fn by_gradient(
        &self,
        sides: &[Interval],
        prec: u32,
        budget: &Budget,
    ) -> Result<bool, OutOfWork> {
        let (mut face, mut middle) = (sides.to_vec(), sides.to_vec());
        let mut spread = Interval::of(0, 2);
        for &index in &self.varying {
            let Some(jet) = self.program.jet(&face, index, 2, prec, budget)? else {
                return Ok(false);
            };
            let side = &sides[index];
            let end = if jet[1].lo >= 0 {
                Some(&side.lo)
            } else {
                Some(&side.hi).filter(|_| jet[1].hi <= 0)
            };
            if let Some(end) = end.filter(|end| end.is_finite()) {
                face[index] = Interval::point(end);
            }
            middle[index] = centre(&face[index], prec);
            spread = spread.add(
                &jet[1].mul(&face[index].sub(&middle[index], prec), prec),
                prec,
            );
        }
        let around = self
            .program
            .image(&middle, prec, budget)?
            .total()
            .map(|value| value.add(&spread, prec));
        let plain = self.program.image(&face, prec, budget)?.total();
        Ok(around
            .into_iter()
            .chain(plain)
            .any(|values| self.met(Signs::within_interval(&values))))
    }

    /// Taylor's theorem in one symbol about `at`, where the first `order` coefficients are zero.
    fn by_taylor(
        &self,
        program: &Program,
        (sides, symbol): (&[Interval], usize),
        (at, order, side): (&Interval, usize, Signs),
        prec: u32,
        budget: &Budget,
    ) -> Result<bool, OutOfWork> {
        let jet = |range: Interval| {
            let mut sides = sides.to_vec();
            sides[symbol] = range;
            program.jet(&sides, symbol, order + TERMS, prec, budget)
        };
        let (Some(there), Some(between)) = (jet(at.clone())?, jet(sides[symbol].hull(at))?) else {
            return Ok(false);
        };
        let step = sides[symbol].sub(at, prec);
        let factor = if order == 0 {
            Signs::POSITIVE
        } else {
            Signs::within_interval(&step).and(side).pow(order as i64)
        };
        Ok((order..order + TERMS).any(|last| {
            let rest = there[order..last]
                .iter()
                .rev()
                .fold(between[last].clone(), |rest, term| {
                    rest.mul(&step, prec).add(term, prec)
                });
            self.met(Signs::within_interval(&rest).mul(factor))
        }))
    }
}

/// The middle of a side, or its finite end.
fn centre(side: &Interval, prec: u32) -> Interval {
    let end = [&side.lo, &side.hi]
        .into_iter()
        .find(|end| end.is_finite())
        .cloned()
        .unwrap_or_else(|| Float::new(2));
    Interval::point(&if side.is_bounded() {
        side.middle(prec)
    } else {
        end
    })
}

impl Prover {
    /// Looks for anchors at the constant edges of the region, at 0 and 1, and at or near a `hard` point.
    pub(super) fn find_anchors(
        &mut self,
        goal: &mut Inequality,
        search: &Search,
        hard: &[Rational],
    ) {
        let named = [
            self.edges(search),
            self.tight_places(search, goal.condition.value, hard),
        ]
        .concat();
        for symbol in goal.varying.clone() {
            let mut places = vec![self.graph.constant(0), self.graph.constant(1)];
            places.extend(
                named
                    .iter()
                    .filter(|place| place.0 == symbol)
                    .map(|place| place.1),
            );
            places.extend(hard.get(symbol).map(|x| self.graph.constant(x)));
            for place in places {
                if !goal.tried.insert((symbol, place)) {
                    continue;
                }
                let anchor = self.anchor(goal.condition.value, search, symbol, place);
                goal.anchors.extend(anchor.ok().flatten());
            }
        }
    }

    fn anchor(
        &mut self,
        value: Id,
        search: &Search,
        symbol: usize,
        place: Id,
    ) -> Try<Option<Anchor>> {
        let program = Program::compile(&self.graph, &[place], &[]);
        let Some(at) = program.image(&[], PLACE_BITS, &self.budget)?.total() else {
            return Ok(None);
        };
        let (x, bare) = (search.region.symbols[symbol], self.graph.bare(value)?);
        let mut others = search.assumptions.clone();
        others.retain(|other| !self.graph.depends(other.value, x));
        let approach = Approach {
            x,
            point: Point::At(place),
        };
        let premises = approach.centred(&mut self.graph, &Premises::stated(others, vec![bare]))?;
        let Ok(order @ 1..) = usize::try_from(self.vanishing(&premises, x)?) else {
            return Ok(None);
        };
        let offset = self.graph.sub(x, place);
        let premises = Premises::stated(search.assumptions.clone(), vec![value]);
        let side = self.algebra(&premises, SHARE, |algebra| {
            algebra.convert(value)?;
            algebra
                .convert(offset)
                .and_then(|offset| algebra.signs(&offset))
        })?;
        let name = [self.graph.tree(x), self.graph.tree(place)];
        let bare = Program::compile(&self.graph, &[bare], &search.region.symbols);
        Ok(Some(Anchor {
            bare,
            symbol,
            at,
            order,
            side,
            name,
            used: false,
        }))
    }

    /// An order to which the node of the premises vanishes at x = 0, wherever it is defined for small x > 0.
    fn vanishing(&mut self, premises: &Premises, x: Id) -> Try<i64> {
        let (Prover { graph, budget, .. }, mut reach) = (self, 1);
        loop {
            let first_term = |algebra: &mut Algebra<'_>, expansion: Expansion| {
                if expansion.is_empty() || !expansion.basis.provisos.is_empty() {
                    return Ok(0);
                }
                let power = expansion.first_power(algebra)?;
                Ok(power.map_or(reach, |power| power.floor().numer().to_i64().unwrap_or(0)))
            };
            let request = Request {
                premises,
                x,
                side: 1,
                order: &reach.into(),
            };
            match budget.portion(budget.left() / SHARE, || {
                expand(graph, budget, &request, first_term)
            })? {
                order if order == reach && reach < HIGHEST_ORDER => reach = 2 * reach + 1,
                order => return Ok(order),
            }
        }
    }
}
