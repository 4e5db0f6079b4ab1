//! Audits a verdict by enclosures alone, at points chosen to hurt. It uses none of the algebra, and
//! can only object: that it finds nothing proves nothing.

mod points;
mod remainder;

use std::ops::ControlFlow;

use rug::Rational;

use crate::enclose::program::Program;
use crate::enclose::{Definedness, Run};
use crate::eval::region::Region;
use crate::graph::{Condition, Graph, Id};
use crate::limits::{Budget, OutOfWork};

use crate::number::interval::Interval;
use points::Sweep;
use remainder::Ladder;

/// Ticks for the points of one claim. A paper of some fifty claims must still verify at once.
const SWEEP_TICKS: u64 = 2_500_000;
/// The same if it has an integral or a root, which is far dearer to enclose.
const BINDER_SWEEP_TICKS: u64 = 80_000_000;
/// Bits for a `mean`, whose cost grows steeply with them.
const MEAN_BITS: u32 = 24;

/// What a verdict asserts.
#[derive(Clone, Debug)]
pub(crate) enum Assertion {
    /// These hold at each point of the region.
    Holds(Vec<Condition>),
    /// `difference` is O(|x|^order) as x tends to 0 from these `sides`, each 1 or -1.
    Bounded {
        difference: Id,
        x: Id,
        sides: Vec<i32>,
        order: Rational,
    },
    /// At the `witness`, `difference` behaves as `coefficient` |x|^power on one side.
    Leads {
        difference: Id,
        x: Id,
        side: i32,
        power: Rational,
        coefficient: Id,
        witness: Vec<(Id, Rational)>,
    },
}

/// An assertion about the points at which the `assumptions` hold and the `defined` nodes are.
#[derive(Clone, Debug)]
pub(crate) struct Subject {
    pub(crate) assumptions: Vec<Condition>,
    pub(crate) defined: Vec<Id>,
    pub(crate) assertion: Assertion,
}

/// Evidence against a verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Objection {
    pub(crate) point: Vec<(Id, Rational)>,
    pub(crate) reason: &'static str,
}

/// Some values, as functions of all the symbols, that are defined just on the region.
struct Probe<'a> {
    program: Program,
    region: Region,
    budget: &'a Budget,
}

impl<'a> Probe<'a> {
    fn new(
        graph: &mut Graph,
        guard: Id,
        values: &[Id],
        assumptions: &[Condition],
        budget: &'a Budget,
    ) -> Result<Self, OutOfWork> {
        let outputs = [values, &[guard]].concat();
        let mut symbols: Vec<Id> = outputs
            .iter()
            .flat_map(|&id| graph.free(id))
            .copied()
            .collect();
        symbols.sort_unstable();
        symbols.dedup();
        Ok(Probe {
            program: Program::compile(graph, &outputs, &symbols),
            region: Region::new(graph, &symbols, assumptions, &[guard], budget)?,
            budget,
        })
    }

    /// A run at `point`. An edge of the region, or a value that is `open`, is settled by exact
    /// fractions, where those reach.
    fn run(
        &self,
        point: &[Rational],
        prec: u32,
        open: impl Fn(&Run) -> bool,
    ) -> Result<Run, OutOfWork> {
        let mut known = Vec::new();
        let run = self.program.run_at(point, &known, prec, self.budget)?;
        if !matches!(run.definedness, Definedness::Doubtful(_)) && !open(&run) {
            return Ok(run);
        }
        self.program.rational_steps(point, &mut known, self.budget);
        self.program.run_at(point, &known, prec, self.budget)
    }

    /// One of the values, if the point is certainly in the region.
    fn value(&self, run: &Run, index: usize) -> Option<Interval> {
        run.image(self.program.outputs[index]).total()
    }

    fn position(&self, symbol: Id) -> Option<usize> {
        self.region.symbols.binary_search(&symbol).ok()
    }

    fn objection(&self, point: &[Rational], reason: &'static str) -> Objection {
        let symbols = self.region.symbols.iter().copied();
        Objection {
            point: symbols.zip(point.iter().cloned()).collect(),
            reason,
        }
    }

    /// Looks for a point at which one of the `goals`, which are the values, fails.
    fn violation(&self, graph: &mut Graph, goals: &[Condition]) -> Option<Objection> {
        let prec = if self.program.has_mean() {
            MEAN_BITS
        } else {
            self.region.prec
        };
        let points = Sweep::new(graph, self, None);
        points.visit(graph, |point| {
            let may_touch = |run: &Run| {
                let mut strict = goals.iter().enumerate().filter(|goal| goal.1.strict);
                strict.any(|(index, _)| {
                    self.value(run, index)
                        .is_some_and(|value| value.contains(0))
                })
            };
            let run = self.run(point, prec, may_touch)?;
            let fails = |(index, goal): (usize, &Condition)| {
                let value = self.value(&run, index);
                value.is_some_and(|value| value.hi < 0 || (goal.strict && value.hi == 0))
            };
            Ok(if goals.iter().enumerate().any(fails) {
                ControlFlow::Break(self.objection(point, "enclosures show that it fails"))
            } else {
                ControlFlow::Continue(())
            })
        })
    }

    /// Looks for values of the other symbols at which the value is not O(|x|^order).
    fn growth(&self, graph: &mut Graph, x: Id, side: i32, order: &Rational) -> Option<Objection> {
        let variable = self.position(x)?;
        let points = Sweep::new(graph, self, Some((variable, side)));

        points.visit(graph, |point| {
            let ladder = Ladder::new(self, point, variable, side);
            Ok(if ladder.grows(order)? {
                let reason = "the remainder grows against the O term as the point is approached";
                ControlFlow::Break(self.objection(point, reason))
            } else {
                ControlFlow::Continue(())
            })
        })
    }
}

/// Looks for evidence against an assertion.
///
/// The sweep takes a fixed part of the budget. A suspicion is followed up on its reserve.
pub(crate) fn audit(graph: &mut Graph, subject: &Subject, budget: &Budget) -> Option<Objection> {
    let Subject {
        assumptions,
        defined,
        assertion,
    } = subject;
    let one = graph.constant(1);
    let guard = graph.given(one, defined);
    let guard = graph.provided(guard, assumptions);
    let ticks = if graph.has_binder(guard) {
        BINDER_SWEEP_TICKS
    } else {
        SWEEP_TICKS
    };
    match assertion {
        Assertion::Holds(goals) => {
            let values: Vec<Id> = goals.iter().map(|goal| goal.value).collect();
            let probe = Probe::new(graph, guard, &values, assumptions, budget).ok()?;
            budget.portion(ticks, || probe.violation(graph, goals))
        }
        Assertion::Bounded {
            difference,
            x,
            sides,
            order,
        } => {
            // The difference need not depend on x.
            let probe = Probe::new(graph, guard, &[*difference, *x], assumptions, budget).ok()?;
            let mut objection = sides.iter().find_map(|&side| {
                let share = ticks / sides.len() as u64;
                budget.portion(share, || probe.growth(graph, *x, side, order))
            })?;
            objection.point.retain(|coordinate| coordinate.0 != *x);
            Some(objection)
        }
        Assertion::Leads {
            difference,
            x,
            side,
            power,
            coefficient,
            witness,
        } => {
            let values = [*difference, *coefficient, *x];
            let probe = Probe::new(graph, guard, &values, assumptions, budget).ok()?;
            let mut point = vec![Rational::new(); probe.region.symbols.len()];
            for (symbol, value) in witness {
                if let Some(position) = probe.position(*symbol) {
                    point[position] = value.clone();
                }
            }
            let variable = probe.position(*x)?;
            let strays = budget.portion(ticks, || {
                Ladder::new(&probe, &point, variable, *side).strays(power)
            });
            strays.ok()?.then(|| Objection {
                point: witness.clone(),
                reason: "the difference of the sides does not follow the term that was found",
            })
        }
    }
}

#[cfg(test)]
mod tests;
