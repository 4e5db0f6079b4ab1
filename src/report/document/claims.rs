//! One claim on its page: the definitions that are new there, what it says, and its verdict.

use std::collections::{BTreeMap, BTreeSet};

use super::Writer;
use super::markdown::sentence;
use super::narration::Narrator;
use super::pages::FRONT;
use crate::format::escape;
use crate::graph::lower::Setting;
use crate::limits;
use crate::paper::Verdict;
use crate::paper::assumptions::{Assumption, chains};
use crate::prove::in_prose;
use crate::prove::steps::ProofStep;
use crate::syntax::tree::{Definition, Expr};
use crate::verify::Outcome;

/// Assumptions that take more bytes than this are stated on the front page alone.
const REPEATED_ASSUMPTIONS: usize = 1000;

/// What a page has shown so far.
pub(super) struct Sheet {
    is_front: bool,
    is_blank: bool,
    /// The positions of its definitions.
    defined: BTreeSet<usize>,
    /// Each piece of working, with the position of the claim that has it.
    working: BTreeMap<String, usize>,
}

impl Sheet {
    pub(super) fn new(is_front: bool) -> Sheet {
        Sheet {
            is_front,
            is_blank: true,
            defined: BTreeSet::new(),
            working: BTreeMap::new(),
        }
    }
}

impl Writer<'_> {
    /// The heading of a claim, as plain text.
    pub(super) fn heading(&self, position: usize) -> String {
        format!(
            "{}. {}",
            position + 1,
            escape::line(self.outcomes[position].id())
        )
    }

    pub(super) fn claim(&self, position: usize, sheet: &mut Sheet) -> Vec<String> {
        let (outcome, markdown) = (&self.outcomes[position], &self.markdown);
        let Outcome { claim, finding, .. } = outcome;
        let mut blocks = Vec::new();
        match &claim.section {
            Some(section) if sheet.is_front => {
                blocks.push(format!("## {}", markdown.prose(section)))
            }
            None if position == 0 && claim.setting == Setting::Paper => {
                blocks.push("## The claims".to_owned())
            }
            _ => {}
        }
        if std::mem::take(&mut sheet.is_blank) {
            blocks.extend(self.shared_assumptions(sheet));
        }
        blocks.push(format!(
            "### {}. {}",
            position + 1,
            escape::markdown(&escape::line(&claim.id))
        ));
        let assumed = chains(&claim.assumptions.own).flat_map(|chain| &chain.sides);
        let mut used = self
            .paper
            .definitions
            .used(claim.statement.tree.expressions().chain(assumed), &[]);
        used.retain(|&position| {
            claim.setting == Setting::Paper
                || self.paper.definitions.all[position]
                    .tree
                    .parameters
                    .is_some()
        });
        blocks.extend(self.definitions(used, sheet));
        let title = claim.title.as_ref().map_or(String::new(), |title| {
            format!(" {}", markdown.prose(&sentence(title)))
        });
        let region = self
            .assumptions(&claim.assumptions.own)
            .map_or(String::new(), |own| format!(" For {own}:"));
        blocks.push(format!("**Claim.**{title}{region}"));
        let text = claim.statement.place.text();
        // No page could render a formula of that length.
        blocks.push(if text.len() > limits::EXPLAINED_BYTES {
            escape::code(text)
        } else {
            markdown.display(markdown.latex.statement(&claim.statement.tree))
        });
        blocks.extend(claim.note.iter().flat_map(|note| markdown.paragraphs(note)));
        blocks.extend(Narrator::new(markdown, position, &mut sheet.working).tell(&finding.steps));
        let headline = sentence(&outcome.headline());
        let shows_terms = matches!(
            finding.steps.last(),
            Some(ProofStep::Differ(_, [Some(_), Some(_)]))
        );
        let remark = match &finding.point {
            Some(point) if shows_terms => {
                let at = if finding.example.is_empty() {
                    String::new()
                } else {
                    format!(" at {}", in_prose(&finding.example))
                };
                Some(format!(
                    "these differ{at}. The series is taken {}",
                    point.remark()
                ))
            }
            _ if outcome.verdict() != Verdict::Proved || finding.steps.is_empty() => {
                Some(finding.account())
            }
            Some(point) => Some(format!("the series is taken {}", point.remark())),
            None => None,
        };
        let remark = remark.map_or(String::new(), |remark| {
            format!(" {}", markdown.prose(&sentence(&remark)))
        });
        blocks.push(format!("**{headline}**{remark}"));
        blocks
    }

    /// Assumptions as a list in a sentence, if there are any.
    fn assumptions(&self, assumptions: &[Assumption]) -> Option<String> {
        let typeset: Vec<String> = chains(assumptions)
            .map(|chain| self.markdown.inline(self.markdown.latex.chain(chain)))
            .collect();
        (!typeset.is_empty()).then(|| typeset.join(", "))
    }

    fn shared_assumptions(&self, sheet: &mut Sheet) -> Vec<String> {
        let shared = self.report.shared_assumptions();
        let bytes: usize = shared.iter().map(|parsed| parsed.place.text().len()).sum();
        if !sheet.is_front && bytes > REPEATED_ASSUMPTIONS {
            return vec![format!(
                "Every claim makes the assumptions on the [front page]({FRONT})."
            )];
        }
        let Some(listed) = self.assumptions(shared) else {
            return Vec::new();
        };
        let used = self
            .paper
            .definitions
            .used(chains(shared).flat_map(|chain| &chain.sides), &[]);
        [
            vec![format!("Every claim assumes {listed}.")],
            self.definitions(used, sheet),
        ]
        .concat()
    }

    /// Those of the definitions at these positions that are new to the page, and all that they use.
    fn definitions(&self, positions: Vec<usize>, sheet: &mut Sheet) -> Vec<String> {
        let mut new = Vec::new();
        self.gather(positions, sheet, &mut new);
        let markdown = &self.markdown;
        let mut words = "**Definitions.**".to_owned();
        for definition in &new {
            let conditions: Vec<String> = definition
                .conditions
                .iter()
                .map(|chain| markdown.inline(markdown.latex.chain(chain)))
                .collect();
            let domain =
                (!conditions.is_empty()).then(|| format!("defined for {}", conditions.join(", ")));
            let description = self
                .paper
                .descriptions
                .get(&definition.name)
                .map(|text| markdown.prose(text));
            let says: Vec<String> = description.into_iter().chain(domain).collect();
            if !says.is_empty() {
                words += &format!(
                    " {} is {}.",
                    markdown.expr(&Expr::name(&definition.name)),
                    says.join(". It is ")
                );
            }
        }
        let equations: Vec<_> = new
            .iter()
            .map(|definition| (definition.head(), &definition.body))
            .collect();
        (!new.is_empty())
            .then_some(words)
            .into_iter()
            .chain(markdown.equations(&equations))
            .collect()
    }

    /// Lists each new definition after those that it uses.
    fn gather<'a>(
        &'a self,
        positions: Vec<usize>,
        sheet: &mut Sheet,
        new: &mut Vec<&'a Definition>,
    ) {
        for position in positions {
            if sheet.defined.insert(position) {
                let definition = &self.paper.definitions.all[position].tree;
                let used = self.paper.definitions.used(
                    definition.expressions(),
                    definition.parameters.as_deref().unwrap_or_default(),
                );
                limits::deeper(|| self.gather(used, sheet, new));
                new.push(definition);
            }
        }
    }
}
