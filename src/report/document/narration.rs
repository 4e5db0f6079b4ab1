//! The steps of a proof, in words and formulas.

use std::collections::{BTreeMap, BTreeSet};

use super::markdown::{Markdown, listed};
use super::signs::range;
use crate::algebra::journal::Working;
use crate::algebra::sign::SignLine;
use crate::prove::steps::{Coverage, ProofStep};
use crate::syntax::tree::Expr;

pub(super) struct Narrator<'a> {
    markdown: &'a Markdown<'a>,
    /// The position of the claim.
    position: usize,
    /// The working that its page has shown, with the position of the claim that has it.
    shown: &'a mut BTreeMap<String, usize>,
    /// The other claims whose working this one needs.
    recalled: BTreeSet<usize>,
    /// What the next paragraph starts with: the link or the case that it is about.
    lead: String,
    /// The last form that was come to, and how many blocks there were once it was shown.
    reached: (String, usize),
    blocks: Vec<String>,
}

impl<'a> Narrator<'a> {
    pub(super) fn new(
        markdown: &'a Markdown<'a>,
        position: usize,
        shown: &'a mut BTreeMap<String, usize>,
    ) -> Self {
        Narrator {
            markdown,
            position,
            shown,
            recalled: BTreeSet::new(),
            lead: String::new(),
            reached: Default::default(),
            blocks: Vec::new(),
        }
    }

    pub(super) fn tell(mut self, steps: &[ProofStep]) -> Vec<String> {
        let is_value = |step: &ProofStep| {
            matches!(
                step,
                ProofStep::Value(..)
                    | ProofStep::Part {
                        cancelled: None,
                        ..
                    }
            )
        };
        let sides = steps
            .iter()
            .filter(|step| matches!(step, ProofStep::Side(_)))
            .count();
        for group in steps.chunk_by(|a, b| is_value(a) && is_value(b)) {
            match &group[0] {
                ProofStep::Side(_) if sides == 1 => {}
                step if is_value(step) => self.values(group),
                step => self.step(step),
            }
        }
        self.blocks
    }

    fn say(&mut self, text: &str) {
        let recalled: Vec<String> = std::mem::take(&mut self.recalled)
            .into_iter()
            .map(Markdown::claim)
            .collect();
        let recalled = if recalled.is_empty() {
            String::new()
        } else {
            format!("Take the working from {}. ", listed(&recalled))
        };
        self.blocks.push(format!(
            "{}{recalled}{text}",
            std::mem::take(&mut self.lead)
        ));
    }

    fn show(&mut self, text: &str, expr: &Expr) {
        self.say(text);
        self.blocks.push(self.markdown.show(expr));
    }

    fn signs(&mut self, lines: &[SignLine]) {
        let list = self.markdown.signs(lines);
        self.blocks.extend((!list.is_empty()).then_some(list));
    }

    /// Whether the page has yet to show that these are equal.
    fn is_new(&mut self, left: &Expr, right: &Expr) -> bool {
        let key = format!("{left} = {right}");
        let earlier = self.shown.get(&key).copied();
        self.recalled
            .extend(earlier.filter(|&position| position != self.position));
        self.shown.entry(key).or_insert(self.position);
        earlier.is_none()
    }

    /// A run of steps that each give the value or the series of a part.
    fn values(&mut self, steps: &[ProofStep]) {
        let (mut equations, mut lead) = (Vec::new(), "From the definitions,");
        for step in steps {
            if let ProofStep::Value(left, right)
            | ProofStep::Part {
                part: left,
                series: right,
                ..
            } = step
                && self.is_new(left, right)
            {
                lead = if matches!(step, ProofStep::Part { .. }) {
                    "Expanding,"
                } else {
                    lead
                };
                equations.push((left.clone(), right));
            }
        }
        if !equations.is_empty() {
            self.say(lead);
            self.blocks.extend(self.markdown.equations(&equations));
            self.reached = (
                equations[equations.len() - 1].1.to_string(),
                self.blocks.len(),
            );
        }
    }

    fn step(&mut self, step: &ProofStep) {
        let markdown = self.markdown;
        let math = |expr: &Expr| markdown.expr(expr);
        let relation = |left: &Expr, mark: &str, right: &Expr| {
            markdown.inline(vec![
                markdown.latex.pieces(left),
                markdown.latex.row(mark, right),
            ])
        };
        match step {
            ProofStep::Link(number) => self.lead += &format!("*Link {number}.* "),
            ProofStep::Case(quantity, order) => {
                let mark = crate::syntax::latex::relation(*order);
                self.lead += &format!("*Case* {}. ", relation(quantity, mark, &Expr::integer(0)));
            }
            ProofStep::Remark(text) | ProofStep::Slope(_, text) => self.say(&markdown.prose(text)),
            ProofStep::Special(symbol, value) => {
                self.lead += &format!("*Case* {}. ", relation(symbol, "=", value))
            }
            ProofStep::Side(side) => {
                self.lead += if *side > 0 {
                    "*From above.* "
                } else {
                    "*From below.* "
                }
            }
            ProofStep::EmptyCase => self.say("The region has no such point."),
            ProofStep::Cites(position, old, new) => {
                self.lead += &format!(
                    "By {}, {}. ",
                    Markdown::claim(*position),
                    relation(old, "=", new)
                )
            }
            ProofStep::Restates(position) => {
                self.say(&format!("This is {}.", Markdown::claim(*position)))
            }
            ProofStep::Value(..)
            | ProofStep::Part {
                cancelled: None, ..
            } => self.values(std::slice::from_ref(step)),
            ProofStep::Part {
                part,
                series,
                cancelled: Some(power),
            } if self.is_new(part, series) => {
                let terms = if power.to_string().ends_with("^0") {
                    "constant terms".to_owned()
                } else {
                    format!("terms in {}", math(power))
                };
                self.say(&format!("The {terms} cancel in"));
                self.blocks.push(markdown.equation(part, series));
                self.reached = (series.to_string(), self.blocks.len());
            }
            ProofStep::Part { .. } => {}
            ProofStep::Algebra(working) => self.working(working),
            ProofStep::BothSides(Some(form)) | ProofStep::Agree(Some(form)) => {
                if self.reached == (form.to_string(), self.blocks.len()) {
                    self.say("Both sides come to the form above.");
                } else {
                    self.show("Both sides come to", form);
                }
                self.reached = (form.to_string(), self.blocks.len());
            }
            ProofStep::BothSides(None) => {
                self.say("Multiplied out and simplified, the one side is the other.")
            }
            ProofStep::Cleared(multiplier, product) => self.show(
                &format!("Times {}, both sides come to", math(multiplier)),
                product,
            ),
            ProofStep::Difference(rest, reason) => {
                rest.iter()
                    .for_each(|rest| self.show("The left side less the right is", rest));
                let subject = if rest.is_some() {
                    "This"
                } else {
                    "The left side less the right"
                };
                reason
                    .iter()
                    .for_each(|reason| self.say(&format!("{subject} is zero, since {reason}.")));
            }
            ProofStep::Factors(product, lines) => {
                match product {
                    Some(product) => self.show("The larger side less the smaller is", product),
                    None => self.say("The larger side less the smaller, which is too long to write, has these factors."),
                }
                self.signs(lines);
            }
            ProofStep::Margin(value) => self.say(&format!(
                "The larger side less the smaller is {}.",
                markdown.prose(value)
            )),
            ProofStep::Monotone {
                cited,
                symbol,
                rises,
                bound,
                value,
            } => self.say(&format!(
                "The larger side less the smaller is {} at {}, and by {} it {} with {}.",
                value.as_ref().map_or("not negative".to_owned(), math),
                relation(symbol, "=", bound),
                Markdown::claim(*cited),
                if *rises { "rises" } else { "falls" },
                math(symbol)
            )),
            ProofStep::Boxes(coverage) => self.boxes(coverage),
            ProofStep::Newton {
                start,
                residue,
                slope,
            } if self.is_new(
                &Expr::call("step", vec![start.clone(), slope.clone()]),
                residue,
            ) =>
            {
                let text = format!(
                    "Newton's method starts at {}. There the function, divided by any power of the small quantity that is a factor of it, has the slope {} to leading order, and the value",
                    math(start),
                    math(slope)
                );
                self.show(&text, residue);
                self.say("The first step is minus this over the slope.");
            }
            ProofStep::Newton { .. } => {}
            ProofStep::Agree(None) => {
                self.say("Collected by powers, the left side has the terms of the right.")
            }
            ProofStep::Differ(power, coefficients) => {
                for (side, coefficient) in ["left", "right"].into_iter().zip(coefficients) {
                    coefficient.iter().for_each(|value| {
                        self.show(
                            &format!("On the {side}, the coefficient of {} is", math(power)),
                            value,
                        )
                    });
                }
            }
            ProofStep::Bracket(low, value, high) => {
                self.say("Interval arithmetic gives");
                self.blocks.push(markdown.display(vec![
                    vec![low.clone()],
                    markdown.latex.row("<", value),
                    vec![format!("< {high}")],
                ]));
            }
        }
    }

    fn working(&mut self, working: &Working) {
        let markdown = self.markdown;
        match working {
            Working::Root([root, value], lines) if self.is_new(root, value) => {
                self.say("By the signs below,");
                self.blocks.push(markdown.equation(root, value));
                self.signs(lines);
            }
            Working::Wave([angle, cos, sin]) if self.is_new(angle, cos) => {
                self.say(&format!(
                    "The angle {} has the cosine {} and the sine {}.",
                    markdown.expr(angle),
                    markdown.expr(cos),
                    markdown.expr(sin)
                ));
            }
            Working::Squares([a, b], square, lines) => {
                self.show(
                    &format!(
                        "Both {} and {} have the same sign, and the square",
                        markdown.expr(a),
                        markdown.expr(b)
                    ),
                    square,
                );
                self.signs(lines);
            }
            Working::Root(..) | Working::Wave(_) => {}
        }
    }

    fn boxes(&mut self, coverage: &Coverage) {
        let markdown = self.markdown;
        coverage.numerator.iter().for_each(|numerator| {
            self.show(
                "The larger side less the smaller has the sign of",
                numerator,
            )
        });
        let ranges: Vec<String> = coverage
            .ranges
            .iter()
            .map(|(symbol, values)| format!("{} in {}", markdown.expr(symbol), range(values)))
            .collect();
        let methods = [
            "its enclosure",
            "its slopes",
            "a Taylor form",
            "its order of vanishing",
        ];
        let counts = coverage
            .settled
            .iter()
            .zip(methods)
            .filter(|entry| *entry.0 > 0);
        let counts: Vec<String> = counts
            .map(|(count, method)| format!("on {count} by {method}"))
            .collect();
        let cover = match coverage.count() {
            1 => "One box covers".to_owned(),
            count => format!("{count} boxes cover"),
        };
        let mut text = format!(
            "{cover} the region, with {}. The sign of the difference is settled {}.",
            listed(&ranges),
            listed(&counts)
        );
        for (symbol, place, order) in &coverage.anchors {
            let at = markdown.inline(markdown.latex.equation(symbol, place));
            text += &format!(
                " At {at} it vanishes to order {order}, exactly, and near there the derivative of that order has the sign needed."
            );
        }
        self.say(&text);
    }
}
