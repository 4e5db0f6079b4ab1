//! The fixed limits, and the budget that bounds all other work. `docs/guarantees.md` lists them.

use std::cell::Cell;

use crate::error::Error;

/// Digits in one result.
pub(crate) const DIGITS: u32 = 10_000_000;
/// The highest power in a series.
pub(crate) const SERIES_ORDER: i64 = 10_000;
/// Brackets, signs and powers inside one another.
pub(crate) const NESTING: usize = 200;
/// The order of a derivative or of a special function, and the degree of a Legendre function.
pub(crate) const ORDER: i32 = 10_000;
/// Terms in one `sum` or `product`.
pub(crate) const SUMMANDS: u32 = 100_000;
/// Components in a vector or a matrix, and rows in a determinant.
pub(crate) const COMPONENTS: usize = 10_000;
pub(crate) const DETERMINANT_ROWS: usize = 12;
/// Means, integrals, roots, sums and limits inside one another.
pub(crate) const BINDER_NESTING: u32 = 8;
/// Bits in the numerator and denominator of an exact number; larger ones are only enclosed.
pub(crate) const EXACT_BITS: u64 = 1 << 22;
/// The decimal exponent of a literal that is held exactly.
pub(crate) const LITERAL_EXPONENT: i64 = 1_000_000;
/// Distinct subexpressions, once definitions and derivatives are written out.
pub(crate) const NODES: usize = 400_000;
/// Distinct symbols in one expression or claim.
pub(crate) const SYMBOLS: usize = 200;
/// Terms in one polynomial.
pub(crate) const TERMS: usize = 300_000;
/// Bytes in a line of a file that is checked.
pub(crate) const LINE_BYTES: usize = 4 << 20;
/// Bytes in a paper file.
pub(crate) const PAPER_BYTES: u64 = 16 << 20;
/// Inline tables and dotted keys in a paper file, apart from curves. Each takes TOML's parser over
/// a kilobyte. No valid file has so many, since each takes it at least 13 bytes.
pub(crate) const PAPER_TABLES: usize = 1_300_000;
/// Bytes that a report may spend on repeating a paper's assumptions for each claim.
pub(crate) const REPEATED_BYTES: usize = 32 << 20;
/// Bytes in the text of a derivation document.
pub(crate) const DOCUMENT_BYTES: usize = 128 << 20;
/// Bytes in one table of a paper.
pub(crate) const TABLE_BYTES: u64 = 10_000_000;
/// Columns in one table of a paper. Equal headings grow, to be told apart.
pub(crate) const TABLE_COLUMNS: usize = 1_000;

/// Sides in the chain of a claim, and in all of its assumptions.
pub(crate) const CHAIN_SIDES: usize = 1000;
pub(crate) const ASSUMED_SIDES: usize = 200_000;
/// The text of a claim that a document typesets, with its steps.
pub(crate) const EXPLAINED_BYTES: usize = 100_000;
/// The claims that one claim may cite.
pub(crate) const CITATIONS: usize = 32;
/// The ticks for each inequality and each byte of a paper's assumptions, and how many of those each
/// claim has for nothing. The rest, over all the claims, must fit in the work of one.
pub(crate) const ASSUMPTION_TICKS: u64 = 30_000;
pub(crate) const ASSUMPTION_BYTE_TICKS: u64 = 300;
pub(crate) const FREE_ASSUMPTION_TICKS: u64 = 1_000_000;

/// How much work one claim, value or series may take before it is undecided.
///
/// Work is counted, not timed, so an answer is the same on every machine. One unit is about a
/// second on a current processor.
///
/// ```
/// let generous = apsidal::Work::units(60);
/// assert!(generous > apsidal::Work::default());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Work {
    ticks: u64,
}

impl Work {
    #[cfg(test)]
    pub(crate) const BRIEF: Work = Work { ticks: 100_000_000 };

    /// So many units of work.
    pub fn units(units: u32) -> Self {
        Self {
            ticks: u64::from(units) * 1_000_000_000,
        }
    }

    pub(crate) fn budget(self) -> Budget {
        Budget::new(self.ticks)
    }
}

impl Default for Work {
    fn default() -> Self {
        Self::units(3)
    }
}

/// Work that remains, in ticks of about a nanosecond.
#[derive(Debug)]
pub(crate) struct Budget {
    left: Cell<u64>,
    /// A sixth as much again, for work that must not change how far the main work gets.
    reserve: Cell<u64>,
}

/// The budget is spent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OutOfWork;

impl Budget {
    pub(crate) fn new(ticks: u64) -> Self {
        crate::parallel::free_caches_at_exit();
        Self {
            left: Cell::new(ticks),
            reserve: Cell::new(ticks / 6),
        }
    }

    pub(crate) fn left(&self) -> u64 {
        self.left.get()
    }

    /// Pays for work before it is done. What cannot be paid for costs nothing.
    pub(crate) fn spend(&self, ticks: u64) -> Result<(), OutOfWork> {
        let left = self.left().checked_sub(ticks).ok_or(OutOfWork)?;
        crate::quota::charge(|| ticks)?;
        self.left.set(left);
        Ok(())
    }

    /// Runs `task` on at most `ticks` of the reserve.
    pub(crate) fn aside<T>(&self, ticks: u64, task: impl FnOnce() -> T) -> T {
        let lent = self.reserve.get().min(ticks);
        self.reserve.set(self.reserve.get() - lent);
        let held = self.left.replace(lent);
        let result = task();
        let unspent = self.left.replace(held);
        self.reserve.set(self.reserve.get() + unspent);
        result
    }

    /// Runs `task` on at most `ticks` of this budget.
    pub(crate) fn portion<T>(&self, ticks: u64, task: impl FnOnce() -> T) -> T {
        let held = self.withhold(ticks);
        let result = task();
        self.restore(held);
        result
    }

    /// Takes away all but `ticks`, until they are restored.
    pub(crate) fn withhold(&self, ticks: u64) -> u64 {
        let held = self.left().saturating_sub(ticks);
        self.left.set(self.left() - held);
        held
    }

    pub(crate) fn restore(&self, held: u64) {
        self.left.set(self.left() + held);
    }
}

impl From<OutOfWork> for Error {
    fn from(_: OutOfWork) -> Self {
        Error::undecided("the work limit was reached").help("--work raises it")
    }
}

/// Ticks for one product of two numbers of `bits` bits.
pub(crate) fn product_ticks(bits: u64) -> u64 {
    let limbs = bits / 64 + 1;
    30 + limbs.saturating_mul((limbs / 2).min(2 * limbs.isqrt() + 8).min(260))
}

/// Ticks for one operation on fractions of `bits` bits, which takes a greatest common divisor.
pub(crate) fn fraction_ticks(bits: u64) -> u64 {
    60 + 2 * bits + product_ticks(bits).saturating_mul(u64::from((bits / 64 + 1).ilog2()))
}

/// Runs a recursive step, on a larger stack if this one is nearly full.
pub(crate) fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, step)
}
