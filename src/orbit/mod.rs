//! What is particular to satellite theory: bodies, resonances, and the models of motion.

pub(crate) mod body;
mod brouwer;
mod coordinates;
pub(crate) mod ephemeris;
mod estimated;
mod gravity;
pub(crate) mod inputs;
mod intermediary;
pub(crate) mod model;
mod real;
pub(crate) mod resonance;
mod run;
mod start;
mod symbolic;
mod taylor;
