//! What is particular to satellite theory: bodies, resonances, and the two models of motion.

pub(crate) mod body;
mod coordinates;
pub(crate) mod ephemeris;
pub(crate) mod inputs;
mod integrated;
mod intermediary;
pub(crate) mod resonance;
mod start;
mod symbolic;
mod taylor;
