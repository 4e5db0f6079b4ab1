//! Series in several symbols, in total degree.
//!
//! Each symbol is multiplied by one new one, and the series is taken in that. This looks along one ray at a
//! time, which is enough to refute. It proves the claim if each step is analytic at the origin, since the
//! remainder is then uniform in the direction.

use super::point::Written;
use super::problem::{Problem, Question};
use super::series::Agreement;
use super::{Finding, Prover, SeriesPoint};
use crate::algebra::premises::Premises;
use crate::algebra::series::{Approach, Point};
use crate::error::{Error, Place, Result};
use crate::graph::{Condition, Id, Node};
use crate::paper::Verdict;

pub(super) const NOT_ANALYTIC: &str = "a step is not analytic at the origin, so the remainder may depend on the direction; \
    write the series in one symbol, with the others as its multiples";

/// Some symbols, each times a new one that tends to 0.
pub(super) struct Rays {
    pub(super) approach: Approach,
    pub(super) pairs: Vec<(Id, Id)>,
}

impl Prover {
    pub(super) fn rays(&mut self, directions: &[Id]) -> Rays {
        let mut name = "t".to_owned();
        while self.graph.find(&name).is_some() {
            name.push('0');
        }
        let (x, origin) = (self.graph.symbol(&name), self.graph.constant(0));
        let pairs = directions
            .iter()
            .map(|&direction| (direction, self.graph.mul(x, direction)))
            .collect();
        Rays {
            approach: Approach {
                x,
                point: Point::At(origin),
            },
            pairs,
        }
    }

    /// The `scaled` premises without what they say of the direction, which may leave no ray inside a cusp.
    pub(super) fn all_around(&mut self, scaled: &Premises, t: Id) -> Premises {
        let closure = |given: &Condition| match self.graph.depends(given.value, t) {
            true => self
                .graph
                .as_linear(given.value, t)
                .map(|[_, value]| Condition {
                    value,
                    strict: false,
                }),
            false => Some(*given),
        };
        Premises::stated(
            scaled.assumptions().iter().filter_map(closure).collect(),
            scaled.defined().to_vec(),
        )
    }

    pub(super) fn several(
        &mut self,
        premises: &Premises,
        written: &Written<'_>,
        place: &Place,
    ) -> Result<(Finding, Problem)> {
        let (base, order) = (&written.remainder.base, &written.remainder.order);
        for (name, &id) in base.items().iter().zip(&written.directions) {
            if !matches!(self.graph[id], Node::Symbol(_))
                || self.graph.find(&name.to_string()) != Some(id)
            {
                let error = Error::input(format!(
                    "`{name}` is not a plain symbol, so there is no expansion in it"
                ));
                return Err(error.at(place.with(name.span.clone())));
            }
        }
        let Rays { approach, pairs } = self.rays(&written.directions);
        let scaled = premises.substituted(&mut self.graph, &pairs)?;
        let written = written.changed(|id| self.graph.substitute(id, &pairs))?;
        let (claim, around) = (
            Agreement {
                premises: &scaled,
                approach,
                order,
            },
            self.all_around(&scaled, approach.x),
        );
        self.singular = false;
        let mut finding = self.agreement(claim).unwrap_or_else(Finding::stopped);
        if finding.verdict == Verdict::Proved && around.assumptions() != scaled.assumptions() {
            let wider = self.series_on(
                Agreement {
                    premises: &around,
                    ..claim
                },
                0,
                &mut Some(Vec::new()),
            );
            self.singular |= !wider.is_ok_and(|wider| wider.verdict == Verdict::Proved);
        }
        let scale = self.graph.name(approach.x);
        match finding.verdict {
            Verdict::Proved if self.singular => {
                finding = Finding::undecided(format!("it holds along each ray, but {NOT_ANALYTIC}"))
            }
            Verdict::Proved => finding.summary = format!("the terms agree below degree {order}"),
            _ => {
                finding.summary =
                    format!("with each of `{base}` times `{scale}`, {}", finding.summary)
            }
        }
        let point = SeriesPoint {
            name: format!("{base} -> 0"),
            is_plain: false,
            ..self.describe(&scaled, &written, approach, order)
        };
        let sides = [scaled.defined()[0], scaled.defined()[1]];
        let problem = Problem {
            question: Question::Series(approach, order.clone()),
            sides,
            premises: scaled,
            citations: Vec::new(),
        };
        Ok((
            Finding {
                point: Some(point),
                ..finding
            },
            problem,
        ))
    }
}
