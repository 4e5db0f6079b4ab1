//! What is particular to satellite theory: bodies, resonances, and the models of motion.

pub(crate) mod body;
pub(crate) mod brouwer;
pub(crate) mod calendar;
pub(crate) mod conic;
mod coordinates;
pub(crate) mod ephemeris;
mod estimated;
pub(crate) mod gravity;
pub(crate) mod inputs;
mod intermediary;
pub(crate) mod model;
mod oem;
mod pair;
pub(crate) mod real;
pub(crate) mod reference;
pub(crate) mod resonance;
mod run;
pub(crate) mod sketch;
mod start;
mod symbolic;
mod taylor;
