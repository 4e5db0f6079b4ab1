//! The first tier: double-double balls, at a batch of points at once.

pub(crate) mod double;
mod elementary;
mod integral;
pub(super) mod lanes;
mod machine;
mod root;
mod rough;
pub(super) mod settle;
mod special;

pub(crate) use lanes::LANES;
pub(crate) use machine::Machine;
pub(super) use machine::Program;
pub(super) use root::Zone;
