//! Finds the exact values of the steps that keep an enclosure from settling.

use rug::Rational;

use crate::algebra::Algebra;
use crate::enclose::program::{Program, Step};
use crate::enclose::{Definedness, Run};
use crate::graph::{Graph, Id};
use crate::limits::Budget;
use crate::number::function::{Func, Op, Singular};
use crate::number::rounding::Rounding;

pub(super) enum Progress {
    /// Some step has a newly known value.
    Pinned,
    /// This step is undefined.
    Outside(usize),
    Nothing,
}

#[derive(PartialEq)]
enum Query {
    Equals(Rational),
    /// Is it a zero of this function?
    ZeroOf(Func),
    IsDefined,
}

pub(super) struct Exact<'a> {
    graph: &'a Graph,
    program: &'a Program,
    point: &'a [Rational],
    /// The value of each step, if it is defined and the value is known.
    pub(super) known: Vec<Option<Rational>>,
    asked: Vec<(usize, Query)>,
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
    pub(super) fn rational_steps(&mut self, budget: &Budget) -> Progress {
        budget.portion(budget.left() / 4, || {
            self.program
                .rational_steps(self.point, &mut self.known, budget)
        });
        Progress::Pinned
    }

    /// Asks the algebra about the edges and jumps that the run came up against, and about the
    /// `boundary` of the goal. Only steps that are certainly defined are asked about.
    pub(super) fn examine(
        &mut self,
        run: &Run,
        boundary: Option<Rational>,
        budget: &Budget,
    ) -> Progress {
        let doubtful = if let Definedness::Doubtful(slot) = run.definedness {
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
            let whole = |operand: usize| {
                run.values[operand]
                    .fractions()
                    .map(|(lo, _)| (operand, lo.ceil()))
            };
            match *step {
                Step::Binary(Op::Atan2, y, x) => questions.extend([zero(y), zero(x)]),
                Step::If(test, _) => questions.push(zero(test)),
                Step::Unary(f, a) => {
                    match f.entry().singular {
                        Singular::Ties if !run.values[slot].is_point() => {
                            questions.extend(
                                Rounding::Binary64
                                    .boundary(&run.values[a])
                                    .map(|tie| (a, tie)),
                            );
                        }
                        Singular::Integers if !run.values[slot].is_point() => {
                            questions.extend(whole(a))
                        }
                        Singular::Poles(divisor) if doubtful == Some(slot) => {
                            if self.ask(a, Query::ZeroOf(divisor), budget) {
                                return Progress::Outside(slot);
                            }
                        }
                        Singular::Nowhere
                        | Singular::KinkAtZero
                        | Singular::Poles(_)
                        | Singular::Ties
                        | Singular::Integers => {}
                    }
                    let edges = f.edges().filter(|_| doubtful == Some(slot));
                    questions.extend(edges.map(|(edge, _)| (a, edge.at.into())));
                }
                _ if doubtful != Some(slot) => {}
                // Rounding may carry the end of a range outside the domain. Any value will do for a step whose own is not used.
                Step::Mean(_) | Step::Integral(..)
                    if !self.program.valued[slot] && self.ask(slot, Query::IsDefined, budget) =>
                {
                    self.known[slot] = Some(Rational::new());
                    return self.rational_steps(budget);
                }
                Step::Binary(Op::Pow | Op::Special(_), a, b) => {
                    questions.extend(whole(b).into_iter().chain([zero(a)]))
                }
                _ => questions.extend(step.operands().into_iter().map(zero)),
            }
        }
        for (slot, value) in questions
            .into_iter()
            .chain(boundary.map(|value| (self.program.outputs[0], value)))
        {
            // A step of a branch is certainly defined only if it has an enclosure.
            let is_defined = !self.program.conditional[slot] || run.values[slot].is_bounded();
            let open = is_defined
                && self.known[slot].is_none()
                && run.values[slot].contains(value.clone());
            if open && self.ask(slot, Query::Equals(value.clone()), budget) {
                self.known[slot] = Some(value);
                return self.rational_steps(budget);
            }
        }
        Progress::Nothing
    }

    /// Whether the algebra proves this of a step.
    fn ask(&mut self, slot: usize, question: Query, budget: &Budget) -> bool {
        let question = (slot, question);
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
            Query::Equals(value) => {
                let value = graph.constant(value);
                graph.sub(node, value)
            }
            Query::ZeroOf(f) => graph.unary(*f, node),
            Query::IsDefined => node,
        };
        let test = if question.1 == Query::IsDefined {
            Algebra::is_defined
        } else {
            Algebra::vanishes
        };
        self.asked.push(question);
        budget.portion(budget.left() / 2, || test(&mut graph, budget, node))
    }
}
