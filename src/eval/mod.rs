//! From an expression to a certified value.

pub(crate) mod certify;
pub(crate) mod compiled;
mod exact;
mod explain;
pub(crate) mod fast;
pub(crate) mod formula;
pub(crate) mod limit;
pub(crate) mod prepare;
pub(crate) mod region;
