//! Pages, and the budget that GitHub gives their formulas.
//!
//! A formula costs 1 and its number of opening braces. GitHub renders none that costs more than
//! [`FORMULA_BUDGET`], and none once a page has spent [`PAGE_BUDGET`].

use crate::format::escape;

pub(super) const PAGE_BUDGET: usize = 2000;
pub(super) const FORMULA_BUDGET: usize = 1000;
pub(super) const FRONT: &str = "derivation.md";
/// The characters of a section's heading that go into the name of its file.
const NAME_LENGTH: usize = 40;

/// What a stretch of a page is. The marks are control characters, which users' text never keeps.
#[derive(Clone, Copy)]
pub(super) enum Mark {
    Inline = 1,
    Display = 2,
    /// The position of a claim, for which a link needs the page and the anchor.
    Target = 3,
}

const END: char = '\u{4}';

impl Mark {
    pub(super) fn around(self, content: &str) -> String {
        format!("{}{content}{END}", char::from(self as u8))
    }
}

/// Each run of plain text, with the marked stretch that follows it.
fn stretches(text: &str) -> impl Iterator<Item = (&str, Option<(Mark, &str)>)> {
    text.split(END).map(|part| {
        let split = |mark: Mark| {
            part.split_once(char::from(mark as u8))
                .map(|(plain, content)| (plain, Some((mark, content))))
        };
        [Mark::Inline, Mark::Display, Mark::Target]
            .into_iter()
            .find_map(split)
            .unwrap_or((part, None))
    })
}

fn formula_cost(latex: &str) -> usize {
    1 + latex.matches('{').count()
}

pub(super) fn cost(blocks: &[String]) -> usize {
    let marked = blocks
        .iter()
        .flat_map(|block| stretches(block))
        .filter_map(|stretch| stretch.1);
    marked
        .filter(|marked| !matches!(marked.0, Mark::Target))
        .map(|marked| formula_cost(marked.1))
        .sum()
}

/// The anchor that GitHub gives to a heading of plain text.
pub(super) fn anchor(heading: &str) -> String {
    let heading = escape::line(heading).to_lowercase().replace(' ', "-");
    heading
        .chars()
        .filter(|&c| c.is_alphanumeric() || c == '-' || c == '_')
        .collect()
}

/// The name of the file for the page with this `number` and heading.
pub(super) fn file_name(number: usize, heading: &str) -> String {
    let heading: String = heading.chars().take(NAME_LENGTH).collect();
    let words = heading
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    let name = words.fold(number.to_string(), |name, word| {
        name + "-" + &word.to_lowercase()
    });
    name + ".md"
}

/// The text of a page. `target` gives the address of a claim. A formula that GitHub would not render is set as code.
pub(super) fn finish(blocks: &[String], target: impl Fn(usize) -> String) -> String {
    let (mut text, mut left) = (String::new(), PAGE_BUDGET);
    let mut afford = |latex: &str| {
        let cost = formula_cost(latex);
        let is_afforded = cost <= left.min(FORMULA_BUDGET);
        left -= if is_afforded { cost } else { 0 };
        is_afforded
    };
    for block in blocks {
        text.extend((!text.is_empty()).then_some('\n'));
        for (plain, marked) in stretches(block) {
            text += plain;
            text += &match marked {
                Some((Mark::Inline, latex)) if afford(latex) => format!("$`{latex}`$"),
                Some((Mark::Inline, latex)) => escape::code(latex),
                Some((Mark::Display, latex)) => format!(
                    "```{}\n{latex}\n```",
                    if afford(latex) { "math" } else { "latex" }
                ),
                Some((Mark::Target, position)) => position.parse().map(&target).unwrap_or_default(),
                None => String::new(),
            };
        }
        text.push('\n');
    }
    text
}
