//! Perturbation theory in exact rationals: the elimination of the parallax, and the secular and periodic
//! terms of the zonal problem. Both use one type of polynomial and one Lie transform, and start from
//! the potential alone.

mod energy;
pub(crate) mod families;
mod lie;
pub(crate) mod limits;
pub(crate) mod memory;
pub(crate) mod monomial;
mod operator;
pub(crate) mod parallax;
pub(crate) mod poly;
pub(crate) mod progress;
pub(crate) mod secular;
pub(crate) mod zonal;

pub(crate) use energy::ETA;
