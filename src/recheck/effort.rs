//! The work that the second opinion may still do.

use std::cell::Cell;

use num_rational::BigRational;

/// Work that is left, in products of machine words. One takes about a nanosecond.
pub(super) struct Effort(Cell<u64>);

impl Effort {
    pub(super) fn new(products: u64) -> Self {
        Self(Cell::new(products))
    }

    /// Pays for one operation on numbers of `bits` bits, `times` as dear as a product.
    pub(super) fn pay(&self, bits: u64, times: u64) -> Option<()> {
        let cost = (bits / 64 + 8).checked_pow(2)?.checked_mul(times)?;
        self.0.get().checked_sub(cost).map(|left| self.0.set(left))
    }

    /// Pays for the sum or product of two fractions, which takes a greatest common divisor.
    pub(super) fn pay_fractions(&self, a: &BigRational, b: &BigRational) -> Option<()> {
        let bits = |x: &BigRational| x.numer().bits() + x.denom().bits();
        self.pay(bits(a) + bits(b), 20)
    }

    /// Runs a `task` that may fail without harm on a quarter of what is left, to spare the rest.
    pub(super) fn sparingly<T>(&self, task: impl FnOnce() -> T) -> T {
        let held = self.0.get() / 4 * 3;
        self.0.set(self.0.get() - held);
        let result = task();
        self.0.set(self.0.get() + held);
        result
    }
}
