//! What it costs to handle formulas and points, apart from evaluating them. A quota is charged this.

use crate::error::Result;
use crate::eval::formula::Formula;
use crate::quota;

/// Ticks to write a byte of output. They also bound the memory that holds it.
pub(crate) const BYTE_TICKS: u64 = 30;
/// Ticks to parse or print a byte of an expression.
const TEXT_TICKS: u64 = 300;
/// Ticks to build, copy or compile one subexpression.
const NODE_TICKS: u64 = 2_000;
/// Ticks to set up the smallest formula.
const FORMULA_TICKS: u64 = 10_000;

/// Pays for reading `text`.
pub(crate) fn pay_for_text(text: &str) -> Result<()> {
    Ok(quota::charge(|| text.len() as u64 * TEXT_TICKS)?)
}

/// Pays for one pass over a formula: making it, putting a value in it, or compiling it.
pub(crate) fn pay_for_formula(formula: &Formula) -> Result<()> {
    Ok(quota::charge(|| {
        let text = formula.tree.span.len() as u64 * TEXT_TICKS;
        FORMULA_TICKS + text + formula.graph.len() as u64 * NODE_TICKS + formula.graph.folded
    })?)
}
