//! A region in two cases, and a refutation that is found where a symbol has a special value.

use super::witness::in_prose;
use super::{Finding, ProofStep, Prover};
use crate::algebra::Try;
use crate::algebra::premises::Premises;
use crate::algebra::split::Split;
use crate::graph::{Condition, Id};
use crate::number::function::Func;
use crate::paper::Verdict;
use crate::syntax::tree::{Expr, Relation};

/// A case with a longer name than this is not named in a summary.
const LONGEST_NAME: usize = 100;

/// A part of a region.
pub(super) struct Case {
    pub(super) premises: Premises,
    /// A symbol with its value there, which is already in the premises.
    pub(super) pairs: Vec<(Id, Id)>,
}

impl Prover {
    /// Decides both cases of a split. A refutation in either is one of the whole.
    pub(super) fn by_cases(
        &mut self,
        premises: &Premises,
        split: Split,
        mut decide: impl FnMut(&mut Self, &Case) -> Try<Finding>,
    ) -> Try<Finding> {
        let tree = self.tree(split.value());
        let mut whole = Finding::new(
            Verdict::Proved,
            format!("it holds for each sign of `{tree}`"),
        );
        let before = self.steps.len();
        for is_first in [true, false] {
            let (case, step, name) = self.case(premises, split, is_first)?;
            let start = self.steps.len();
            self.step(step);
            let finding = decide(self, &case).unwrap_or_else(Finding::stopped);
            match finding.verdict {
                Verdict::Proved => {}
                Verdict::Refuted => {
                    self.steps.drain(before..start);
                    return Ok(self.found_at(finding, &case.pairs));
                }
                Verdict::Undecided if name.len() > LONGEST_NAME => whole = finding,
                Verdict::Undecided => {
                    whole = Finding::undecided(format!("where `{name}`, {}", finding.summary))
                }
            }
        }
        Ok(whole)
    }

    fn case(
        &mut self,
        premises: &Premises,
        split: Split,
        is_first: bool,
    ) -> Try<(Case, ProofStep, String)> {
        let (value, strict) = match split {
            Split::Zero { symbol, at, .. } if !is_first => {
                let (pairs, trees) = (vec![(symbol, at)], (self.graph.tree(symbol), self.tree(at)));
                let (premises, name) = (
                    premises.substituted(&mut self.graph, &pairs)?,
                    format!("{} = {}", trees.0, trees.1),
                );
                return Ok((
                    Case { premises, pairs },
                    ProofStep::Special(trees.0, trees.1),
                    name,
                ));
            }
            Split::Zero { value, .. } => (self.graph.unary(Func::Abs, value), true),
            Split::Positive(value) => (value, is_first),
            Split::Sign(value) => (value, false),
        };
        let (tree, relation): (Expr, _) = (
            self.tree(value),
            Relation {
                less: !is_first,
                strict,
            },
        );
        let value = if is_first {
            value
        } else {
            self.graph.unary(Func::Neg, value)
        };
        let case = Case {
            premises: premises.assuming(&[Condition { value, strict }]),
            pairs: Vec::new(),
        };
        let name = format!("{tree} {relation} 0");
        Ok((case, ProofStep::Case(tree, relation), name))
    }

    /// Two sides, in a case.
    pub(super) fn sides_in(&mut self, case: &Case, [left, right]: [Id; 2]) -> Try<[Id; 2]> {
        Ok([
            self.graph.substitute(left, &case.pairs)?,
            self.graph.substitute(right, &case.pairs)?,
        ])
    }

    /// A refutation that was found with values for some symbols, as one of the claim that has those symbols.
    pub(super) fn found_at(&mut self, mut finding: Finding, pairs: &[(Id, Id)]) -> Finding {
        let (mut witness, mut places) = (finding.witness.take().unwrap_or_default(), Vec::new());
        let others: Vec<(Id, Id)> = witness
            .iter()
            .map(|(name, value)| (self.graph.symbol(name), self.graph.constant(value)))
            .collect();
        for &(symbol, at) in pairs.iter().rev() {
            let (name, at) = (
                self.graph.name(symbol),
                self.graph.substitute(at, &others).unwrap_or(at),
            );
            match self.graph.as_constant(at) {
                Some(value) => {
                    places.insert(0, in_prose(&vec![(name.clone(), value.clone())]));
                    witness.insert(0, (name, value.clone()));
                }
                None => {
                    places.insert(0, format!("`{name} = {}`", self.graph.tree(at)));
                    finding.irrational.push((name, self.graph.tree(at)));
                }
            }
        }
        if !places.is_empty() {
            finding.summary = format!(
                "at {}, {}",
                places.join(", "),
                finding
                    .summary
                    .strip_prefix("at ")
                    .unwrap_or(&finding.summary)
            );
        }
        Finding {
            witness: Some(witness),
            ..finding
        }
    }
}
