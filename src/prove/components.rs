//! A claim about vectors or matrices, as one for each component.

use super::chain::Chain;
use super::instances::{Instances, Nodes};
use super::{Finding, ProofStep, Prover};
use crate::error::Result;
use crate::eval::limit::with_limits;
use crate::graph::Id;
use crate::graph::tensor::Shape;
use crate::paper::Verdict;

impl Instances<'_> {
    /// Decides each component, once the limits have their values.
    pub(super) fn components(&mut self, nodes: &Nodes<'_>) -> Result<Finding> {
        let Prover { graph, budget, .. } = &mut *self.prover;
        let mut done = rustc_hash::FxHashMap::default();
        let nodes = nodes.changed(|id| match done.get(&id) {
            Some(&known) => Ok(known),
            None => with_limits(graph, id, &nodes.assumptions, budget)
                .inspect(|&new| _ = done.insert(id, new)),
        })?;
        if let Some(&(rule, _)) = graph
            .deferred(&nodes.all())
            .iter()
            .find(|found| found.0 != crate::graph::deferred::Rule::Limit)
        {
            let advice = graph
                .awaited(&nodes.all())
                .first()
                .map(|&n| format!("; assume `integer({})`, with its range", graph.name(n)));
            return Ok(Finding::undecided(format!(
                "`{}` is written out only for integers that are known{}",
                rule.name(),
                advice.unwrap_or_default()
            )));
        }
        let (shape, linked) = (
            nodes.sides[0].shape,
            self.brief.claim.statement.tree.sides.len(),
        );
        let defined: Vec<Id> = nodes.sides[..linked]
            .iter()
            .flat_map(|side| side.parts.clone())
            .collect();
        let mut findings: Vec<Finding> = Vec::new();
        for index in 0..shape.0 * shape.1 {
            let sides = nodes.sides.iter().map(|side| side.parts[index]).collect();
            let Instances {
                brief, citations, ..
            } = *self;
            let glossary = self.glossary.filter(|_| shape == Shape::NUMBER);
            let mut chain = Chain {
                prover: self.prover,
                brief,
                sides,
                defined: defined.clone(),
                assumptions: &nodes.assumptions,
                citations,
                glossary,
            };
            let mut finding = chain.decide(nodes.written.get(index))?;
            if shape == Shape::NUMBER {
                return Ok(finding);
            }
            let position = format!("{:?}", shape.position(index));
            if finding.verdict != Verdict::Proved {
                finding.summary = format!("in component {position}, {}", finding.summary);
                finding
                    .data
                    .push(("component", position.trim_matches(['[', ']']).to_owned()));
            }
            if finding.verdict == Verdict::Refuted {
                return Ok(finding);
            }
            findings.push(finding);
        }
        Ok(all_components(findings))
    }
}

/// The finding on components of which none is refuted.
fn all_components(mut findings: Vec<Finding>) -> Finding {
    if let Some(open) = findings
        .iter()
        .position(|finding| finding.verdict == Verdict::Undecided)
    {
        return findings.swap_remove(open);
    }
    let (count, mut first) = (findings.len(), findings.remove(0));
    let is_alike = findings.iter().all(|other| other.summary == first.summary);
    let summary = if is_alike {
        format!("in each of the {count} components, {}", first.summary)
    } else {
        format!("each of the {count} components is proved")
    };
    if let Some(point) = &mut first.point {
        for term in findings
            .into_iter()
            .filter_map(|other| other.point)
            .flat_map(|other| other.swallowed)
        {
            if point
                .swallowed
                .iter()
                .all(|known| known.to_string() != term.to_string())
            {
                point.swallowed.push(term);
            }
        }
    }
    let steps = vec![ProofStep::Remark(format!(
        "{}{}.",
        summary[..1].to_uppercase(),
        &summary[1..]
    ))];
    Finding {
        summary,
        steps,
        ..first
    }
}
