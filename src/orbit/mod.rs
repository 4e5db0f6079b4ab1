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
mod lara;
pub(crate) mod model;
mod named;
mod oem;
mod pair;
mod printed;
pub(crate) mod real;
pub(crate) mod reference;
pub(crate) mod resonance;
mod run;
pub(crate) mod sketch;
mod start;
pub(crate) mod state;
mod symbolic;
mod taylor;
mod term;
