//! The second tier: one MPFR evaluation at each point, with a propagated bound on its error.

pub(super) mod ball;
mod digits;
mod elliptic;
mod forward;
mod functions;
mod integral;
mod inverse;
mod machine;
mod root;
mod short;
mod special;
mod splitting;
mod tables;
mod turn;

pub(super) use digits::Rounder;
pub(super) use machine::Program;
