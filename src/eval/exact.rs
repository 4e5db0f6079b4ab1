//! Finds the exact values of the steps that keep an enclosure from settling.

use rug::Rational;

use crate::algebra::Algebra;
use crate::enclose::program::{Program, Step};
use crate::enclose::{Run, Status};
use crate::graph::{Graph, Id};
use crate::limits::Budget;
use crate::number::function::{Func, Op};
use crate::number::rounding::Rounding;

pub(super) enum Finding {
    /// Some step has a newly known value.
    Pinned,
    /// This step is undefined.
    Outside(usize),
    Nothing,
}

pub(super) struct Exact<'a> {
    graph: &'a Graph,
    program: &'a Program,
    point: &'a [Rational],
    /// The value of each step, if it is defined and the value is known.
    pub(super) known: Vec<Option<Rational>>,
    asked: Vec<(usize, Option<Rational>)>,
}

impl<'a> Exact<'a> {
    pub(super) fn new(graph: &'a Graph, program: &'a Program, point: &'a [Rational]) -> Self {
        Self {
            graph,
            program,
            point,
            known: Vec::new(),
            asked: Vec::new(),
        }
    }

    /// Carries out the steps that take rationals to rationals.
    pub(super) fn rational_steps(&mut self, budget: &Budget) -> Finding {
        budget.portion(budget.left() / 4, || {
            self.program
                .rational_steps(self.point, &mut self.known, budget)
        });
        Finding::Pinned
    }

    /// Asks the algebra about the edges and jumps that the run came up against, and about the
    /// `boundary` of the goal. Only steps that are certainly defined are asked about.
    pub(super) fn examine(
        &mut self,
        run: &Run,
        boundary: Option<Rational>,
        budget: &Budget,
    ) -> Finding {
        let doubtful = if let Status::Doubtful(slot) = run.status {
            Some(slot)
        } else {
            None
        };
        let mut questions = Vec::new();
        for (slot, step) in self
            .program
            .steps
            .iter()
            .enumerate()
            .take(doubtful.map_or(usize::MAX, |slot| slot + 1))
        {
            let zero = |operand: usize| (operand, Rational::new());
            match *step {
                Step::Binary(Op::Atan2, y, x) => questions.extend([zero(y), zero(x)]),
                Step::Unary(Func::F64, a) if !run.values[slot].is_point() => {
                    questions.extend(
                        Rounding::Binary64
                            .boundary(&run.values[a])
                            .map(|tie| (a, tie)),
                    );
                }
                _ if doubtful != Some(slot) => {}
                Step::Unary(Func::Tan, a) if self.ask(a, None, budget) => {
                    return Finding::Outside(slot);
                }
                Step::Unary(f, a) => questions.extend(
                    f.domain()
                        .into_iter()
                        .flatten()
                        .map(|edge| (a, edge.at.into())),
                ),
                Step::Binary(Op::Pow, a, b) => {
                    let whole = run.values[b].fractions().map(|(lo, _)| (b, lo.ceil()));
                    questions.extend(whole.into_iter().chain([zero(a)]));
                }
                _ => questions.extend(step.operands().into_iter().map(zero)),
            }
        }
        for (slot, value) in questions
            .into_iter()
            .chain(boundary.map(|value| (self.program.outputs[0], value)))
        {
            let open = self.known[slot].is_none() && run.values[slot].contains(value.clone());
            if open && self.ask(slot, Some(value.clone()), budget) {
                self.known[slot] = Some(value);
                return self.rational_steps(budget);
            }
        }
        Finding::Nothing
    }

    /// Whether a step is proved to equal `value`; or, for `None`, to have a cosine of zero.
    fn ask(&mut self, slot: usize, value: Option<Rational>, budget: &Budget) -> bool {
        let question = (slot, value);
        if self.asked.contains(&question) || budget.spend(300 * self.graph.len() as u64).is_err() {
            return false;
        }
        let mut graph = self.graph.clone();
        let inputs = self
            .program
            .steps
            .iter()
            .zip(&self.program.nodes)
            .filter_map(|(step, &id)| match step {
                Step::Input(index) => Some((id, graph.constant(&self.point[*index]))),
                _ => None,
            });
        let inputs: Vec<(Id, Id)> = inputs.collect();
        let Ok(node) = graph.substitute(self.program.nodes[slot], &inputs) else {
            return false;
        };
        let node = match &question.1 {
            Some(value) => {
                let value = graph.constant(value);
                graph.sub(node, value)
            }
            None => graph.unary(Func::Cos, node),
        };
        self.asked.push(question);
        let test = |algebra: &mut Algebra<'_>| {
            algebra
                .convert(node)
                .and_then(|form| algebra.is_zero(&form))
        };
        budget.portion(budget.left() / 2, || Algebra::run(&mut graph, budget, test)) == Ok(true)
    }
}
