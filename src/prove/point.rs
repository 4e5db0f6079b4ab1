//! Which point a series claim is about, and which of its printed terms the O term swallows there.

use rug::Rational;

use super::{Prover, SeriesPoint};
use crate::algebra::premises::Premises;
use crate::algebra::series::{Approach, Point, Request, expand};
use crate::algebra::{Algebra, Try};
use crate::error::{Error, Place, Result};
use crate::eval::certify::Against;
use crate::graph::Id;
use crate::limits::deeper;
use crate::number::function::Func;
use crate::syntax::tree::{Expr, Kind, Limit, Remainder};

/// The terms inside brackets are looked at too, if the printed side has no more than so many.
const OPENED_TERMS: usize = 200;

/// Ticks for the size of one printed term.
const TERM_TICKS: u64 = 50_000_000;
/// A term that has no expansion at infinity is measured at 2 to this power.
const FAR: u32 = 100;

/// The right side of a series claim, with a node for each of its parts.
#[derive(Clone)]
pub(super) struct Written<'a> {
    pub(super) remainder: &'a Remainder,
    /// The symbols of a series in several.
    pub(super) directions: Vec<Id>,
    base: Id,
    x: Id,
    limit: Option<Point>,
    terms: Vec<Id>,
    /// The terms, with their brackets opened.
    opened: Vec<(Expr, Id)>,
}

/// The terms of `expr`, where each sum that multiplies is opened in turn. `None` if that makes too many.
fn open(expr: &Expr) -> Option<Vec<Expr>> {
    let mut terms = Vec::new();
    match &expr.kind {
        Kind::Sum(parts) => {
            for (_, part) in parts {
                terms.extend(deeper(|| open(part))?);
                (terms.len() <= OPENED_TERMS).then_some(())?;
            }
        }
        Kind::Neg(inner) => return deeper(|| open(inner)),
        Kind::Product(factors) if factors.len() <= OPENED_TERMS => {
            for (index, (_, factor)) in factors.iter().enumerate().filter(|factor| !factor.1.0) {
                let parts = deeper(|| open(factor))?;
                for part in parts.iter().filter(|_| parts.len() > 1) {
                    let mut factors = factors.clone();
                    factors[index].1 = part.clone();
                    terms.push(Kind::Product(factors).into());
                }
                (terms.len() <= OPENED_TERMS).then_some(())?;
            }
        }
        _ => {}
    }
    Some(if terms.is_empty() {
        vec![expr.clone()]
    } else {
        terms
    })
}

impl<'a> Written<'a> {
    /// The variable, and what else the point is made of.
    pub(super) fn subjects(&self) -> Vec<Id> {
        let at = if let Some(Limit::At(at)) = self.limit {
            Some(at)
        } else {
            None
        };
        [self.x, self.base]
            .into_iter()
            .chain(at)
            .chain(self.directions.iter().copied())
            .collect()
    }

    /// The same, with each of its nodes but the variables changed.
    pub(super) fn changed(&self, mut change: impl FnMut(Id) -> Result<Id>) -> Result<Self> {
        let mut new = self.clone();
        let at = if let Some(Limit::At(at)) = &mut new.limit {
            Some(at)
        } else {
            None
        };
        let terms = new
            .terms
            .iter_mut()
            .chain(new.opened.iter_mut().map(|term| &mut term.1));
        for id in terms.chain(at).chain([&mut new.base]) {
            *id = change(*id)?;
        }
        Ok(new)
    }

    pub(super) fn new(
        right: &Expr,
        remainder: &'a Remainder,
        lower: &mut dyn FnMut(&Expr) -> Result<Id>,
    ) -> Result<Self> {
        let terms = right.summands();
        // Of a long sum, it is the last terms that an O term swallows.
        let last = || {
            terms[terms.len().saturating_sub(OPENED_TERMS)..]
                .iter()
                .copied()
                .cloned()
                .collect()
        };
        let opened = open(right)
            .unwrap_or_else(last)
            .into_iter()
            .map(|term| lower(&term).map(|id| (term, id)));
        let opened = opened.collect::<Result<_>>()?;
        let bases: Vec<Id> = remainder
            .base
            .items()
            .iter()
            .map(&mut *lower)
            .collect::<Result<_>>()?;
        Ok(Written {
            remainder,
            base: bases[0],
            directions: if bases.len() > 1 { bases } else { Vec::new() },
            x: lower(&remainder.variable)?,
            limit: match &remainder.limit {
                Some(Limit::At(point)) => Some(Limit::At(lower(point)?)),
                Some(Limit::Infinity(side)) => Some(Limit::Infinity(*side)),
                None => None,
            },
            terms: terms.into_iter().map(lower).collect::<Result<_>>()?,
            opened,
        })
    }
}

impl Prover {
    /// The point of the claim, and the order of its remainder in what tends to 0 there.
    pub(super) fn locate(
        &mut self,
        premises: &Premises,
        written: &Written<'_>,
        place: &Place,
    ) -> Result<(Approach, Rational)> {
        let (
            Remainder {
                base,
                order,
                variable,
                ..
            },
            x,
        ) = (written.remainder, written.x);
        let error =
            |message: String, part: &Expr| Error::input(message).at(place.with(part.span.clone()));
        if self.graph.find(variable.as_name().unwrap_or_default()) != Some(x) {
            return Err(error(
                format!("`{variable}` is not a plain symbol, so there is no expansion in it"),
                variable,
            ));
        }
        let Some((zero, _)) = self.graph.zero_of(written.base, x) else {
            let message =
                format!("O takes a power of `{variable}`, or of its difference from a point");
            return Err(error(message, base)
                .help(format!("write O({variable}^3) or O(({variable} - 1)^2)")));
        };
        let is_plain = self.graph.is(zero, 0);
        let point = match written.limit {
            None if is_plain && *order < 0 && self.lead_at_infinity(premises, written) => {
                Limit::Infinity(1)
            }
            None => Limit::At(zero),
            Some(Limit::At(at)) if self.graph.depends(at, x) => {
                return Err(error(
                    format!("the point must not depend on `{variable}`"),
                    variable,
                ));
            }
            // With `as`, O(x^n) gives the order at the point. For a pole that would say less than it seems to.
            Some(Limit::At(at)) if !(is_plain && *order >= 0 || self.are_equal(at, zero)) => {
                let base = Approach {
                    x,
                    point: Limit::At(at),
                }
                .base(&self.graph, 1);
                let error = error(
                    "this O term belongs to another point".to_owned(),
                    &written.remainder.base,
                );
                return Err(error.help(format!("write O({})", base.pow(order))));
            }
            Some(point) => point,
        };
        let approach = Approach { x, point };
        Ok((approach, approach.exponent(order)))
    }

    fn are_equal(&mut self, a: Id, b: Id) -> bool {
        let difference = self.graph.sub(a, b);
        Algebra::vanishes(&mut self.graph, &self.budget, difference)
    }

    /// Whether there are printed terms, and each is larger at infinity than the O term.
    fn lead_at_infinity(&mut self, premises: &Premises, written: &Written<'_>) -> bool {
        let approach = Approach {
            x: written.x,
            point: Limit::Infinity(1),
        };
        let order = approach.exponent(&written.remainder.order);
        let mut terms = written.terms.clone();
        terms.retain(|&term| !self.graph.is(term, 0));
        let mut assumptions = premises.assumptions().to_vec();
        assumptions.retain(|assumption| !self.graph.depends(assumption.value, written.x));
        !terms.is_empty()
            && terms.into_iter().all(|term| {
                let premises = Premises::stated(assumptions.clone(), vec![term]);
                let exceeds = self.exceeds(&premises, approach, &order);
                exceeds.map_or_else(
                    |_| !self.is_small_far_out(&premises, approach.x, &order),
                    |exceeds| exceeds == Some(true),
                )
            })
    }

    /// Whether the node of the premises is larger than the O term on some side. `None` if it is undefined there.
    fn exceeds(
        &mut self,
        premises: &Premises,
        approach: Approach,
        order: &Rational,
    ) -> Try<Option<bool>> {
        let Prover { graph, budget, .. } = self;
        let (premises, mut found) = (&approach.centred(graph, premises)?, None);
        for side in approach.sides() {
            let request = Request {
                premises,
                x: approach.x,
                side,
                order,
            };
            let exceeds = budget.aside(TERM_TICKS, || {
                expand(graph, budget, &request, |algebra, expansion| {
                    let first = (!expansion.is_empty()).then(|| expansion.first_power(algebra));
                    Ok(first.transpose()?.map(|power| power.is_some()))
                })
            })?;
            found = found.max(exceeds);
            if found == Some(true) {
                break;
            }
        }
        Ok(found)
    }

    /// Whether, at one point with a very large x, the node of the premises is no larger than about x^-order.
    /// That proves nothing, and only chooses how a claim is read.
    fn is_small_far_out(&mut self, premises: &Premises, x: Id, order: &Rational) -> bool {
        let far = self.graph.constant(Rational::from(1) << FAR);
        let Ok(premises) = premises.substituted(&mut self.graph, &[(x, far)]) else {
            return false;
        };
        let Ok(Some(point)) = self.example(&premises) else {
            return true;
        };
        let size = self.graph.unary(Func::Abs, premises.defined()[0]);
        let exponent = (order.clone() * FAR).floor().numer().to_i32_wrapping();
        // Within a quarter of a power, it is taken to be of the O term's own order.
        let bound = Against(Rational::from(1) << (FAR as i32 / 4 - exponent));
        self.at(size, &point, &bound)
            .is_some_and(|size| size.is_lt())
    }

    /// The point in words, with the printed terms that are not checked there.
    pub(super) fn describe(
        &mut self,
        premises: &Premises,
        written: &Written<'_>,
        approach: Approach,
        order: &Rational,
    ) -> SeriesPoint {
        let mut swallowed = Vec::new();
        for (term, id) in &written.opened {
            let premises = Premises::stated(premises.assumptions().to_vec(), vec![*id]);
            if !self.graph.is(*id, 0) && self.exceeds(&premises, approach, order) == Ok(Some(false))
            {
                swallowed.push(term.clone());
            }
        }
        let is_plain = approach.is_origin(&self.graph) && *order >= 0;
        SeriesPoint {
            name: approach.name(&self.graph),
            is_infinite: approach.is_infinite(),
            is_plain,
            swallowed,
        }
    }
}
