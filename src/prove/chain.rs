//! One chain of numbers: its links and its ending, and from their findings its verdict.

use super::glossary::Glossary;
use super::point::Written;
use super::problem::{Problem, Question};
use super::{Brief, Finding, ProofStep, Prover, Witness};
use crate::algebra::premises::{Citation, Premises};
use crate::algebra::{Stop, Try};
use crate::error::Result;
use crate::graph::{Condition, Id};
use crate::paper::Verdict;
use crate::syntax::tree::{Ending, Link, Parsed, Statement};

pub(super) struct Chain<'a> {
    pub(super) prover: &'a mut Prover,
    pub(super) brief: Brief<'a>,
    /// With the right side of a series, if there is one.
    pub(super) sides: Vec<Id>,
    /// All the components of the sides of the links.
    pub(super) defined: Vec<Id>,
    pub(super) assumptions: &'a [Condition],
    pub(super) citations: &'a [Citation],
    /// This is set if the steps are wanted.
    pub(super) glossary: Option<&'a Glossary>,
}

impl Chain<'_> {
    pub(super) fn decide(&mut self, written: Option<&Written<'_>>) -> Result<Finding> {
        let statement = &self.brief.claim.statement.tree;
        let count = statement.links.len() + usize::from(statement.ending.is_some());
        // A fault in the O term is an error, whatever becomes of the links before it.
        let ending = self.ending(written)?;
        let mut findings = self
            .links()
            .unwrap_or_else(|stop| vec![Finding::stopped(stop); statement.links.len()]);
        findings.extend(ending);
        let point = findings.last().and_then(|last| last.point.clone());
        let first = |verdict| {
            findings
                .iter()
                .position(|finding| finding.verdict == verdict)
        };
        let decisive = first(Verdict::Refuted).or(first(Verdict::Undecided));
        let mut steps = Vec::new();
        for (index, finding) in findings
            .iter_mut()
            .enumerate()
            .filter(|link| decisive.is_none_or(|index| index == link.0))
        {
            steps.extend(
                (count > 1 && !finding.steps.is_empty()).then_some(ProofStep::Link(index + 1)),
            );
            steps.append(&mut finding.steps);
        }
        let mut finding = findings.swap_remove(decisive.unwrap_or(0));
        if count > 1 && finding.verdict == Verdict::Refuted {
            let number = decisive.unwrap_or(0) + 1;
            finding.summary = format!("link {number} fails: {}", finding.summary);
            finding.data.push(("link", number.to_string()));
        }
        Ok(Finding {
            steps,
            point,
            ..finding
        })
    }

    /// A finding for each link of the chain, where all of its sides are defined.
    fn links(&mut self) -> Try<Vec<Finding>> {
        let Statement { links, .. } = &self.brief.claim.statement.tree;
        if links.is_empty() {
            return Ok(Vec::new());
        }
        let premises = Premises::stated(self.assumptions.to_vec(), self.defined.clone());
        let example: Witness = self
            .prover
            .example(&premises)?
            .ok_or_else(|| Stop::Stuck(self.prover.no_point(&premises)))?;
        let (mut findings, mut is_over) = (Vec::new(), false);
        for (index, link) in links.iter().enumerate() {
            let question = match *link {
                Link::Equal => Question::Equal,
                Link::Order(relation) => Question::Order(relation),
            };
            let sides = [self.sides[index], self.sides[index + 1]];
            let problem = Problem {
                question,
                sides,
                premises: premises.clone(),
                citations: self.citations.to_vec(),
            };
            let found = if is_over {
                Err(Stop::OutOfWork)
            } else {
                self.prover.solve(&problem)
            };
            is_over = matches!(
                found,
                Err(Stop::OutOfWork)
                    | Ok(Finding {
                        verdict: Verdict::Refuted,
                        ..
                    })
            );
            let finding = Finding {
                example: example.clone(),
                ..found.unwrap_or_else(Finding::stopped)
            };
            findings.push(self.conclude(finding, Some(&problem), index));
        }
        Ok(findings)
    }

    /// The finding on a series or a decimal, which is a claim of its own about the last side.
    fn ending(&mut self, written: Option<&Written<'_>>) -> Result<Option<Finding>> {
        let Parsed { tree, place } = &*self.brief.claim.statement;
        let index = tree.links.len();
        let premises = Premises::stated(self.assumptions.to_vec(), self.sides[index..].to_vec());
        Ok(match (&tree.ending, written) {
            (
                Some(Ending::Rounds {
                    negative, printed, ..
                }),
                _,
            ) => {
                let finding = self
                    .prover
                    .rounds(&premises, tree.last(), *negative, printed);
                Some(self.conclude(finding.unwrap_or_else(Finding::stopped), None, index))
            }
            (_, Some(written)) => {
                let (finding, mut problem) = self.prover.series(&premises, written, place)?;
                if finding.point.as_ref().is_some_and(|point| point.is_plain) {
                    problem.citations = self.citations.to_vec();
                }
                Some(self.conclude(finding, Some(&problem), index))
            }
            (_, None) => None,
        })
    }

    /// A finding once it has been audited, with its steps if they are wanted.
    fn conclude(&mut self, finding: Finding, problem: Option<&Problem>, index: usize) -> Finding {
        let mut finding = self.prover.audited(finding);
        if let (Some(glossary), Some(problem)) = (self.glossary, problem)
            && finding.verdict != Verdict::Undecided
        {
            let cited: Vec<_> = self
                .brief
                .cited
                .iter()
                .map(|(position, claim)| (*position, &claim.statement.tree))
                .collect();
            self.prover
                .explain(problem, finding.verdict, glossary, index, &cited);
            let scaled = finding.point.iter().filter(|point| point.name.starts_with('[')).map(|_| {
                ProofStep::Remark("Each of the small quantities is multiplied by one new symbol, whose powers count the degree.".to_owned())
            });
            finding.steps = scaled
                .chain(std::mem::take(&mut self.prover.steps))
                .collect();
        }
        finding
    }
}
