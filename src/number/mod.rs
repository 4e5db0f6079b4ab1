//! Numbers: exact literals, enclosures and correct rounding.

mod convert;
pub(crate) mod decoration;
pub(crate) mod elementary;
pub(crate) mod exact;
pub(crate) mod function;
pub(crate) mod interval;
pub(crate) mod literal;
pub(crate) mod rounding;
pub(crate) mod special;
pub(crate) mod taylor;

#[cfg(test)]
pub(crate) mod tests;
