//! Answers a question about the value of a program at a point, raising the precision until an
//! enclosure settles it. No precision settles a zero, a tie or the edge of a domain, so those are
//! put to exact arithmetic.

use std::cmp::Ordering;

use rug::Rational;

use super::exact::{Exact, Progress};
use crate::enclose::program::{Program, Step};
use crate::enclose::{Definedness, Run};
use crate::graph::Graph;
use crate::limits::{Budget, OutOfWork};
use crate::number::exact::bits;
use crate::number::interval::Interval;
use crate::number::rounding::{Rounded, Rounding};

/// A question about a real number.
pub(crate) trait Goal {
    type Answer;

    /// How many bits it usually takes.
    fn bits(&self) -> u32;
    fn exact(&self, x: &Rational) -> Self::Answer;
    /// The answer, if it is the same for all of `x`.
    fn enclosed(&self, x: &Interval) -> Option<Self::Answer>;
    /// A number in `x` at which the answer changes.
    fn boundary(&self, x: &Interval) -> Option<Rational>;
}

impl Goal for Rounding {
    type Answer = Rounded;

    fn bits(&self) -> u32 {
        Rounding::bits(*self)
    }

    fn exact(&self, x: &Rational) -> Rounded {
        self.round(x)
    }

    fn enclosed(&self, x: &Interval) -> Option<Rounded> {
        self.settle(x)
    }

    fn boundary(&self, x: &Interval) -> Option<Rational> {
        Rounding::boundary(*self, x)
    }
}

/// How does it compare with this?
pub(crate) struct Against(pub(crate) Rational);

impl Goal for Against {
    type Answer = Ordering;

    fn bits(&self) -> u32 {
        24
    }

    fn exact(&self, x: &Rational) -> Ordering {
        x.cmp(&self.0)
    }

    fn enclosed(&self, x: &Interval) -> Option<Ordering> {
        let order = x.lo.partial_cmp(&self.0);
        order.filter(|_| order == x.hi.partial_cmp(&self.0))
    }

    fn boundary(&self, _: &Interval) -> Option<Rational> {
        Some(self.0.clone())
    }
}

/// Is it defined?
pub(crate) struct Exists;

impl Goal for Exists {
    type Answer = ();

    fn bits(&self) -> u32 {
        0
    }

    fn exact(&self, _: &Rational) {}

    fn enclosed(&self, _: &Interval) -> Option<()> {
        Some(())
    }

    fn boundary(&self, _: &Interval) -> Option<Rational> {
        None
    }
}

/// Why there is no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// This step is certainly undefined.
    Outside(usize),
    /// This step may be undefined.
    Doubtful(usize),
    /// The value is defined, but no enclosure settled the question.
    Unsettled,
    /// A number is too large or too small to be enclosed.
    OutOfRange,
    OutOfWork,
}

impl From<OutOfWork> for Failure {
    fn from(_: OutOfWork) -> Self {
        Failure::OutOfWork
    }
}

/// Answers `goal` for the first output of `program`, which was compiled from `graph`.
pub(crate) fn certify<G: Goal>(
    graph: &Graph,
    program: &Program,
    point: &[Rational],
    goal: &G,
    budget: &Budget,
) -> Result<G::Answer, Failure> {
    let output = program.outputs[0];
    let mut exact = Exact::new(graph, program, point);
    let patience = u64::from(goal.bits()) + budget.left() / 200_000;
    let (mut extra, mut round) = (if program.has_mean() { 20 } else { 40u32 }, 0);
    loop {
        let prec = goal.bits() + extra;
        let run = program.run_at(point, &exact.known, prec, budget)?;
        let (failure, boundary) = match (run.definedness, exact.known.get(output)) {
            (Definedness::Undefined(slot), _) => return Err(Failure::Outside(slot)),
            (Definedness::Doubtful(slot), _) if matches!(program.steps[slot], Step::Unknown(_)) => {
                return Err(Failure::Doubtful(slot));
            }
            (Definedness::Doubtful(slot), _) => (Failure::Doubtful(slot), None),
            (Definedness::Defined, Some(Some(value))) => return Ok(goal.exact(value)),
            (Definedness::Defined, _) => match goal.enclosed(&run.values[output]) {
                Some(answer) => return Ok(answer),
                None => (
                    Failure::Unsettled,
                    (round > 0)
                        .then(|| goal.boundary(&run.values[output]))
                        .flatten(),
                ),
            },
        };
        // While an enclosure is still wide, more precision is likelier to help than algebra is.
        let early = round < 5
            && run
                .values
                .iter()
                .any(|x| x.is_bounded() && x.contains(0) && x.width() > 1e-3);
        let progress = match round {
            0 => exact.rational_steps(budget),
            _ if early => Progress::Nothing,
            _ => exact.examine(&run, boundary, budget),
        };
        round += 1;
        match progress {
            Progress::Outside(slot) => return Err(Failure::Outside(slot)),
            Progress::Pinned if round > 1 => continue,
            Progress::Pinned | Progress::Nothing => {}
        }
        // A mean or root that stays in doubt seldom wants more bits, and is dear to try again.
        let inner = matches!(failure, Failure::Doubtful(slot) if matches!(program.steps[slot], Step::Mean(_) | Step::Integral(..) | Step::Root(..)));
        if round > 2
            && !early
            && u64::from(extra)
                > if inner { patience / 32 } else { patience } + 16 * scale(program, point, &run)
        {
            let extreme = |x: &Interval| {
                [&x.lo, &x.hi].iter().any(|end| {
                    end.get_exp()
                        .is_some_and(|size| size.unsigned_abs() > 1 << 29)
                })
            };
            return Err(if run.values.iter().any(extreme) {
                Failure::OutOfRange
            } else {
                failure
            });
        }
        extra = extra
            .checked_mul(if extra < 10_000 { 4 } else { 2 })
            .filter(|&extra| extra < 1 << 27)
            .ok_or(failure)?
            .max(goal.bits() / 8);
    }
}

/// How many bits may cancel, to judge by the sizes of the numbers met.
fn scale(program: &Program, point: &[Rational], run: &Run) -> u64 {
    let constants = program.steps.iter().filter_map(|step| {
        if let Step::Const(x) = step {
            Some(x)
        } else {
            None
        }
    });
    let sizes = run
        .values
        .iter()
        .filter(|x| !x.contains(0))
        .filter_map(|x| x.hi.get_exp())
        .map(i32::unsigned_abs);
    constants.chain(point).map(bits).sum::<u64>()
        + u64::from(sizes.filter(|&size| size < 1 << 22).max().unwrap_or(0))
}
