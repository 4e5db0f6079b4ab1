//! Decides a link once more for a document, in the paper's own symbols, and keeps the steps.
//!
//! A named quantity stays a symbol if the link holds whatever its value is. If not, and it is a
//! monomial, it takes the place of one of its variables. Any other is printed by name where it is a
//! factor. The verdict never rests on this: it is the plain one, and steps that miss it are dropped.

use std::collections::VecDeque;

use super::glossary::{Glossary, Operation, Side};
use super::problem::{Labelled, Problem, Question};
use super::{ProofStep, Prover, written};
use crate::algebra::Try;
use crate::algebra::premises::Premises;
use crate::algebra::sign::{Reason, Signs};
use crate::graph::{Condition, Id};
use crate::limits::Budget;
use crate::number::function::Func;
use crate::paper::Verdict;
use crate::syntax::tree::{Expr, Statement};

/// The share of the work that one try at keeping a symbol may take.
const TRIAL_SHARE: u64 = 20;

/// How forms and nodes are written while steps are kept.
#[derive(Clone, Debug, Default)]
pub(super) struct Wording {
    /// Symbols for the values of some nodes.
    pub(super) names: Vec<(Id, Id)>,
    pub(super) labels: Vec<Labelled>,
    /// The two sides, as the claim has them.
    pub(super) sides: [String; 2],
}

/// A problem after some substitutions.
struct View {
    problem: Problem,
    changes: Vec<Vec<(Id, Id)>>,
    /// The positions of the names that are worth showing, each with whether it has become a symbol.
    shown: Vec<(usize, bool)>,
    /// The names that have become symbols of which only the sign is known.
    hidden: Vec<String>,
    /// The nodes that cited claims have replaced.
    cited: Vec<Id>,
    /// Whether the link is known to hold as it now stands.
    holds: bool,
}

impl Prover {
    /// Adds the steps to the `verdict` on the link from side `index` to the next.
    pub(super) fn explain(
        &mut self,
        problem: &Problem,
        verdict: Verdict,
        glossary: &Glossary,
        index: usize,
        cited: &[(usize, &Statement)],
    ) {
        let budget = std::mem::replace(&mut self.budget, self.work.budget());
        let sides = [&glossary.sides[index], &glossary.sides[index + 1]];
        let length = |steps: &Vec<ProofStep>| {
            let sides = sides[0].text.len() + sides[1].text.len();
            steps.iter().map(|step| step.length(sides)).sum::<usize>()
        };
        let mut tell = |cited| self.steps_to(problem, verdict, glossary, sides, cited);
        let citing = (!cited.is_empty()).then(|| tell(Some(cited))).flatten();
        // The shorter is kept, and of two alike the one that cites nothing.
        let named = tell(Some(&[])).into_iter().chain(citing).min_by_key(length);
        let steps = named.or_else(|| tell(None));
        self.steps.extend(steps.into_iter().flatten());
        self.budget = budget;
    }

    /// Steps that reach the `verdict`, in the paper's symbols and with these `cited` claims; or with neither.
    fn steps_to(
        &mut self,
        problem: &Problem,
        verdict: Verdict,
        glossary: &Glossary,
        sides: [&Side; 2],
        cited: Option<&[(usize, &Statement)]>,
    ) -> Option<Vec<ProofStep>> {
        let before = self.steps.len();
        self.budget = self.work.budget();
        let mut view = View {
            problem: problem.clone(),
            changes: Vec::new(),
            shown: Vec::new(),
            hidden: Vec::new(),
            cited: Vec::new(),
            holds: verdict == Verdict::Proved,
        };
        let prepared = cited.map_or(Ok(false), |cited| {
            self.prepare(&mut view, glossary, sides, cited)
        });
        let found = prepared.and_then(|is_cited| {
            if is_cited {
                Ok(verdict)
            } else {
                self.narrate(&view, glossary, sides)
            }
        });
        self.wording = None;
        Some(self.steps.split_off(before)).filter(|_| found == Ok(verdict))
    }

    /// Brings in the cited claims and the paper's symbols. It says whether the link is just a cited claim.
    fn prepare(
        &mut self,
        view: &mut View,
        glossary: &Glossary,
        sides: [&Side; 2],
        cited: &[(usize, &Statement)],
    ) -> Try<bool> {
        let mut pending: VecDeque<usize> =
            sides.iter().flat_map(|side| &side.uses).copied().collect();
        for (index, &(position, statement)) in cited.iter().enumerate() {
            let Some(citation) = view
                .problem
                .citations
                .iter()
                .find(|citation| citation.position == position)
                .cloned()
            else {
                continue;
            };

            let (Some(first), Some(last)) = (citation.links.first(), citation.links.last()) else {
                continue;
            };
            let (old, new) = (first.0[0], last.0[1]);
            let is_identity = citation.links.iter().all(|link| link.1 == Signs::ZERO);
            let has = |id: Id| citation.links.iter().any(|link| link.0.contains(&id));
            let restates = matches!(view.problem.question, Question::Equal)
                && view.problem.sides.into_iter().all(has);
            let occurs = view.problem.sides.contains(&old)
                || (!self.graph[old].children().is_empty() && self.occurs(view, old));
            self.citations.clear();
            if !(is_identity
                && (restates || occurs)
                && self.algebra(&view.problem.premises, TRIAL_SHARE, |algebra| {
                    algebra.cite(&citation)
                })?)
            {
                continue;
            }
            if restates {
                self.steps.push(ProofStep::Restates(position));
                return Ok(true);
            }
            self.steps.push(ProofStep::Cites(
                position,
                statement.sides[0].clone(),
                statement.last().clone(),
            ));
            self.change(view, vec![(old, new)])?;
            view.cited.push(old);
            pending.extend(&glossary.sides[glossary.sides.len() - cited.len() + index].uses);
        }
        let mut met = Vec::new();
        while let Some(position) = pending.pop_front() {
            let Some(named) = glossary
                .names
                .get(&position)
                .filter(|_| !met.contains(&position))
            else {
                continue;
            };
            met.push(position);
            let node = self.seen(view, named.node)?;
            let name = named
                .label
                .as_name()
                .filter(|_| !self.graph[node].children().is_empty() && self.occurs(view, node));
            if let Some(name) = name {
                let symbol = self.graph.symbol(name);
                if self.hide(view, symbol, node)? {
                    view.hidden.push(name.to_owned());
                    continue;
                }
                let is_variable = self.make_variable(view, symbol, node, glossary)?;
                view.shown
                    .extend((!self.is_moving(view, node)).then_some((position, is_variable)));
                if is_variable {
                    continue;
                }
            }
            pending.extend(&named.uses);
        }
        Ok(false)
    }

    /// A node of the plain problem, as the view has it.
    fn seen(&mut self, view: &View, id: Id) -> Try<Id> {
        Ok(view
            .changes
            .iter()
            .try_fold(id, |id, pairs| self.graph.substitute(id, pairs))?)
    }

    fn occurs(&self, view: &View, node: Id) -> bool {
        !self.graph.free(node).is_empty()
            && self
                .graph
                .below(&view.problem.sides, |_| false)
                .contains(&node)
    }

    fn change(&mut self, view: &mut View, pairs: Vec<(Id, Id)>) -> Try<()> {
        view.problem = view.problem.substituted(&mut self.graph, &pairs)?;
        view.changes.push(pairs);
        Ok(())
    }

    /// The variable of a series, which no change may touch.
    fn is_moving(&self, view: &View, node: Id) -> bool {
        matches!(view.problem.question, Question::Series(approach, _) if self.graph.depends(node, approach.x))
    }

    /// Puts `symbol` for `node`, if the link then still holds for every value with the same sign.
    fn hide(&mut self, view: &mut View, symbol: Id, node: Id) -> Try<bool> {
        if !view.holds || self.is_moving(view, node) {
            return Ok(false);
        }
        self.citations.clear();
        let signs = self.algebra(&view.problem.premises, TRIAL_SHARE, |algebra| {
            algebra.convert(node).and_then(|form| algebra.signs(&form))
        });
        let signs = signs.unwrap_or(Signs::ANY);
        let pairs = vec![(node, symbol)];
        let mut problem = view.problem.substituted(&mut self.graph, &pairs)?;
        if signs.is_one_sided() {
            let value = if signs.within(Signs::positive(false)) {
                symbol
            } else {
                self.graph.unary(Func::Neg, symbol)
            };
            let assumptions = [
                problem.premises.assumptions(),
                &[Condition {
                    value,
                    strict: signs.is_strict(),
                }],
            ]
            .concat();
            problem.premises = Premises::stated(assumptions, problem.premises.defined().to_vec());
        }
        let ticks = self.budget.left() / TRIAL_SHARE;
        let budget = std::mem::replace(&mut self.budget, Budget::new(ticks));
        let holds = self
            .solve(&problem)
            .is_ok_and(|finding| finding.verdict == Verdict::Proved);
        let unspent = std::mem::replace(&mut self.budget, budget).left();
        self.budget.spend(ticks - unspent)?;
        if holds {
            view.problem = problem;
            view.changes.push(pairs);
        }
        Ok(holds)
    }

    /// Makes `symbol` a variable in place of one that its monomial `node` has.
    fn make_variable(
        &mut self,
        view: &mut View,
        symbol: Id,
        node: Id,
        glossary: &Glossary,
    ) -> Try<bool> {
        if self.is_moving(view, node) {
            return Ok(false);
        }
        let names: Vec<Id> = glossary
            .names
            .values()
            .filter_map(|named| self.graph.find(named.label.as_name()?))
            .collect();
        self.citations.clear();
        let solved = self.algebra(&view.problem.premises, TRIAL_SHARE, |algebra| {
            algebra.solve_for(symbol, node, |old| !names.contains(&old))
        });
        let Ok(Some(pair)) = solved else {
            return Ok(false);
        };
        self.change(view, vec![(node, symbol), pair]).map(|()| true)
    }

    /// Adds the steps for a view, and gives the verdict that they reach.
    fn narrate(&mut self, view: &View, glossary: &Glossary, sides: [&Side; 2]) -> Try<Verdict> {
        let mut wording = Wording {
            sides: sides.map(|side| side.text.clone()),
            ..Wording::default()
        };
        for &(position, _) in view.shown.iter().filter(|shown| !shown.1) {
            let named = &glossary.names[&position];
            let symbol = self.graph.symbol(named.label.as_name().unwrap_or_default());
            wording.names.push((symbol, self.seen(view, named.node)?));
        }
        let operations: Vec<&Operation> = sides.iter().flat_map(|side| &side.operations).collect();
        let labels = glossary
            .names
            .values()
            .map(|named| (named.label.clone(), named.node));
        for (label, node) in
            labels.chain(operations.iter().map(|operation| operation.value.clone()))
        {
            wording.labels.push((label, self.seen(view, node)?));
        }
        self.wording = Some(wording);
        if !matches!(view.problem.question, Question::Series(..)) {
            self.show_operations(view, glossary, &operations)?;
        }
        let start = self.steps.len();
        let verdict = self.solve(&view.problem)?.verdict;
        // A slope that holds a name fixed is not the slope that a reader would take.
        let moves_a_name = |step: &ProofStep| {
            let (ProofStep::Monotone { symbol, .. } | ProofStep::Slope(symbol, _)) = step else {
                return false;
            };
            let x = symbol.as_name().and_then(|name| self.graph.find(name));
            x.is_none_or(|x| {
                view.changes
                    .iter()
                    .flatten()
                    .any(|pair| self.graph.depends(pair.0, x))
            })
        };
        if self.steps[start..].iter().any(moves_a_name) {
            return Ok(Verdict::Undecided);
        }
        for line in self.steps[start..]
            .iter_mut()
            .flat_map(ProofStep::sign_lines)
        {
            if view
                .hidden
                .iter()
                .any(|name| line.quantity.to_string().trim_start_matches('-') == name)
            {
                line.reasons = vec![Reason::Definition];
            }
        }
        Ok(verdict)
    }

    /// Adds the value of each operation, after the derivatives of the names that it needs.
    fn show_operations(
        &mut self,
        view: &View,
        glossary: &Glossary,
        operations: &[&Operation],
    ) -> Try<()> {
        let mut parts: Vec<(bool, Expr, Id)> = Vec::new();
        for operation in operations {
            // The cited claim stands for the working.
            let below = self.graph.below(&[operation.value.1], |_| false);
            if view.cited.iter().any(|old| below.contains(old)) {
                continue;
            }
            if let Some(((variable, x), uses)) = &operation.derivative {
                for position in inner_first(glossary, uses) {
                    let named = &glossary.names[&position];
                    let text = Expr::call("diff", vec![named.label.clone(), variable.clone()]);
                    if view.shown.iter().any(|shown| shown.0 == position)
                        && self.graph.depends(named.node, *x)
                        && text.to_string() != operation.value.0.to_string()
                    {
                        parts.push((true, text, self.graph.diff(named.node, *x)?));
                    }
                }
            }
            parts.push((false, operation.value.0.clone(), operation.value.1));
        }
        let mut shown = Vec::new();
        for (is_derivative, text, plain) in parts {
            let node = self.seen(view, plain)?;
            let is_cited = view.problem.citations.iter().any(|citation| {
                citation
                    .links
                    .first()
                    .is_some_and(|link| link.1 == Signs::ZERO && link.0[0] == node)
            });
            // The value of a whole side comes with the last step.
            let opposite = self.graph.unary(Func::Neg, node);
            let is_side = [node, opposite]
                .iter()
                .any(|id| view.problem.sides.contains(id))
                && !self.graph.free(node).is_empty();
            if is_cited
                || shown.contains(&plain)
                || (!is_derivative && is_side && matches!(view.problem.question, Question::Equal))
            {
                continue;
            }
            shown.push(plain);
            let premises = view.problem.premises.defining(node);
            self.citations.clear();
            let value = self.algebra(&premises, TRIAL_SHARE, |algebra| {
                algebra.convert(node).map(|form| written(algebra, &form))
            });
            if let Ok(Some(value)) = value
                && value.to_string() != text.to_string()
            {
                self.steps.push(ProofStep::Value(text, value));
            }
        }
        Ok(())
    }
}

/// The names that `uses` lead to, each after those that it needs.
fn inner_first(glossary: &Glossary, uses: &[usize]) -> Vec<usize> {
    fn visit(glossary: &Glossary, position: usize, order: &mut Vec<usize>) {
        if let Some(named) = glossary
            .names
            .get(&position)
            .filter(|_| !order.contains(&position))
        {
            named
                .uses
                .iter()
                .for_each(|&inner| visit(glossary, inner, order));
            order.push(position);
        }
    }
    let mut order = Vec::new();
    uses.iter()
        .for_each(|&position| visit(glossary, position, &mut order));
    order
}
