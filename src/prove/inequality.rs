//! Claims `A < B`: exact sign reasoning first, then subdivision, then cases.

use rug::Rational;

use super::subdivide::Cover;
use super::witness::{Quest, spelt};
use super::{CASE_DEPTH, Finding, NO_POINT, Prover, Step, written};
use crate::algebra::sign::Signs;
use crate::algebra::{Stop, Try};
use crate::audit::Assertion;
use crate::eval::certify::Against;
use crate::graph::{Condition, Id};
use crate::number::rounding::Rounding;
use crate::paper::Verdict;
use crate::syntax::tree::Expr;

/// Boxes for a first try, before cases are.
const FEW_BOXES: usize = 400;

/// One link of a chain.
#[derive(Clone, Copy)]
struct Link<'a> {
    goal: Condition,
    pair: [Id; 2],
    /// All the sides of the chain, which are all defined on the region.
    sides: &'a [Id],
}

/// What the algebra made of a difference.
#[derive(Default)]
struct Reduced {
    signed: bool,
    form: Option<Expr>,
    /// A node without poles that has the sign of the difference.
    numerator: Option<Id>,
    doubt: Option<Id>,
}

impl Prover {
    /// Each of `links` compares two neighbours among `sides`.
    pub(super) fn inequalities(
        &mut self,
        sides: &[Id],
        links: &[Condition],
        region: &[Condition],
    ) -> Try<Finding> {
        let inhabitant = self
            .inhabitant(region, sides)?
            .ok_or_else(|| Stop::Stuck(NO_POINT.to_owned()))?;
        let links: Vec<Link<'_>> = links
            .iter()
            .zip(sides.windows(2))
            .map(|(&goal, pair)| Link {
                goal,
                pair: [pair[0], pair[1]],
                sides,
            })
            .collect();
        let mut findings = Vec::new();
        for (index, &link) in links.iter().enumerate() {
            if links.len() > 1 {
                self.say(format!("Link {} of the chain.", index + 1));
            }
            let finding = self.link(link, region, 0).unwrap_or_else(Finding::stopped);
            if finding.verdict == Verdict::Refuted {
                let summary = if links.len() > 1 {
                    format!("link {} fails: {}", index + 1, finding.summary)
                } else {
                    finding.summary
                };
                return Ok(Finding { summary, ..finding });
            }
            findings.push(finding);
        }
        let worst = findings
            .iter()
            .position(|finding| finding.verdict == Verdict::Undecided);
        if worst.is_none() {
            self.say_inhabited(&inhabitant);
        }
        let goals = Assertion::Holds(links.iter().map(|link| link.goal).collect());
        Ok(findings
            .swap_remove(worst.unwrap_or(0))
            .asserting(goals, region, sides))
    }

    fn link(&mut self, link: Link<'_>, region: &[Condition], depth: u32) -> Try<Finding> {
        let Link { goal, pair, sides } = link;
        let (allowed, sign) = (
            Signs::positive(goal.strict),
            if goal.strict {
                "positive"
            } else {
                "nonnegative"
            },
        );
        let quest = self.quest(
            (goal.value, Signs::positive(!goal.strict).neg()),
            region,
            sides,
        )?;
        if let Some(witness) =
            self.sample(&quest, 30, 30 * u32::from(quest.region.symbols.is_empty()))
        {
            return Ok(self.refuted_at(witness, pair));
        }
        if self.graph.free(goal.value).is_empty() {
            let program =
                crate::enclose::program::Program::compile(&self.graph, &[goal.value], &[]);
            let found = crate::eval::certify::certify(
                &self.graph,
                &program,
                &[],
                &Against(Rational::new()),
                &self.budget,
            );
            if found.is_ok_and(|found| Signs::of(found).within(allowed)) {
                let value = self
                    .at(goal.value, &Vec::new(), &Rounding::Digits(6))
                    .map_or(sign.to_owned(), |value| format!("`{value}`"));
                self.say(format!("The larger side less the smaller is {value}, by an enclosure or by exact algebra."));
                return Ok(Finding::new(
                    Verdict::Proved,
                    format!("the difference is {value}"),
                ));
            }
        }
        let reduced = match self.reduce_link(link, region) {
            Err(Stop::Undefined) if depth > 0 => Reduced {
                signed: true,
                ..Reduced::default()
            },
            reduced => reduced.unwrap_or_default(),
        };
        if reduced.signed {
            self.steps.extend(reduced.form.map(|form| {
                Step::Equal(
                    Expr::sum([Expr::name("larger"), Expr::name("smaller").negated_if(true)]),
                    form,
                )
            }));
            self.say(format!(
                "The difference is {sign} on the region, by the signs of its factors: roots are removed by comparing squares, \
                 and symbols by expanding between their bounds."
            ));
            return Ok(Finding::new(Verdict::Proved, "by exact sign reasoning"));
        }
        let goals: Vec<Condition> = [goal]
            .into_iter()
            .chain(reduced.numerator.map(|value| Condition { value, ..goal }))
            .collect();
        let mut finding = self.by_boxes(&quest, link, &goals, region, FEW_BOXES);
        if finding.verdict == Verdict::Undecided
            && let Some(witness) = self.sample(&quest, 200, 4)
        {
            return Ok(self.refuted_at(witness, pair));
        }
        if let (Verdict::Undecided, Some(doubt)) = (
            finding.verdict,
            reduced.doubt.filter(|_| depth < CASE_DEPTH),
        ) {
            finding = self.by_cases(region, doubt, |prover, region| {
                prover.link(link, region, depth + 1)
            })?;
        }
        Ok(if finding.verdict == Verdict::Undecided {
            self.by_boxes(&quest, link, &goals, region, 200_000)
        } else {
            finding
        })
    }

    /// Subdivides for the difference itself, and then for its numerator.
    fn by_boxes(
        &mut self,
        quest: &Quest,
        link: Link<'_>,
        goals: &[Condition],
        region: &[Condition],
        boxes: usize,
    ) -> Finding {
        let mut near = String::new();
        for (&goal, what) in goals
            .iter()
            .zip(["the difference", "the numerator of the difference"])
        {
            match self.cover(quest, goal, region, boxes) {
                Cover::Found(witness) => return self.refuted_at(witness, link.pair),
                Cover::Unfinished(point) if !point.is_empty() => {
                    near = format!(" near {}", spelt(&point))
                }
                Cover::Unfinished(_) => {}
                Cover::Complete(count, anchors) => {
                    let boxes = if count == 1 {
                        "1 box".to_owned()
                    } else {
                        format!("{count} boxes")
                    };
                    let tight: String = anchors
                        .iter()
                        .map(|anchor| format!(" Taylor's theorem is applied about {anchor}."))
                        .collect();
                    self.say(format!(
                        "The region is covered by {boxes}, and enclosures give the sign of {what} on each.{tight}"
                    ));
                    return Finding::new(Verdict::Proved, format!("by enclosures on {boxes}"));
                }
            }
        }
        let near = if near.len() > 300 { "" } else { &near };
        Finding::undecided(format!(
            "neither sign reasoning nor subdivision settled it{near}; it may be tight there, or need bounds on its symbols or more --work"
        ))
    }

    fn reduce_link(
        &mut self,
        Link { goal, sides, .. }: Link<'_>,
        region: &[Condition],
    ) -> Try<Reduced> {
        let explain = self.explain;
        self.algebra(region, sides, 4, |algebra| {
            let difference = algebra.convert(goal.value)?;
            let signed = algebra
                .thorough_signs(&difference)?
                .within(Signs::positive(goal.strict))
                || (!goal.strict && algebra.is_zero(&difference)?);
            if signed {
                return Ok(Reduced {
                    signed,
                    form: explain.then(|| written(algebra, &difference)).flatten(),
                    ..Reduced::default()
                });
            }
            let below = algebra.thorough_signs(&difference.over_denominator())?;
            let numerator =
                difference
                    .numerator()
                    .scaled(if below == Signs::NEGATIVE { -1 } else { 1 });
            let numerator = below
                .is_strict()
                .then(|| algebra.node(&numerator))
                .transpose()?;
            Ok(Reduced {
                numerator,
                doubt: algebra.doubt(&difference)?,
                ..Reduced::default()
            })
        })
    }
}
