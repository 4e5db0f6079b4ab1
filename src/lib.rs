//! Verifies the formulas of satellite theory.
//!
//! A [`Paper`] holds definitions and claims. One engine proves the claims, and evaluates, expands,
//! tabulates and cross-checks the definitions. It keeps three promises:
//!
//! 1. Every digit is correctly rounded, from an enclosure or an exact value.
//! 2. `proved` rests on exact algebra or enclosures, never on sampling, and `refuted` on a certified
//!    witness. All else is `undecided`.
//! 3. Work is bounded, and running out of it is `undecided`.
//!
//! ```
//! use apsidal::{Paper, Rounding, Status, Work};
//!
//! let lara = Paper::lara();
//! let claim = "eq21(sigma) = 1/5 - sigma/750 + sigma^2/9375 + O(sigma^3)";
//! assert_eq!(lara.verify_claim(claim, &[], Work::default())?.status(), Status::Passed);
//!
//! let degrees = lara.formula("inclination(19/25, 0.1)")?.eval(Rounding::Digits(30))?;
//! assert_eq!(degrees.to_string(), "3.75472200010428961586487460856");
//! # Ok::<(), apsidal::Error>(())
//! ```
#![warn(missing_docs)]

// Each layer uses only those before it.
mod error;
mod interrupt;
mod limits;
mod parallel;
mod quota;
mod random;
mod text;

mod number;

mod syntax;

mod graph;

mod enclose;

mod algebra;

mod eval;

mod format;

mod theory;

mod paper;

mod audit;
mod prove;
mod recheck;
mod verify;

mod table;

mod orbit;

mod check;

mod report;

pub use check::orbit::conversion::{ConversionCheck, ConversionReport, Direction};
pub use check::orbit::units::Units;
pub use check::orbit::{OrbitCheck, OrbitReport};
pub use check::sample::{Answer, Sample};
pub use check::tolerance::{Precision, Tolerance};
pub use check::{Check, CheckReport, Trial};
pub use error::{Error, ErrorKind, Result};
pub use eval::formula::Formula;
pub use format::sheet::{Format, Layout};
pub use interrupt::interruptible;
pub use limits::Work;
pub use number::literal::Number;
pub use number::rounding::{Rounding, Value};
pub use orbit::body::Body;
pub use orbit::ephemeris::Orbit;
pub use orbit::inputs::Inputs;
pub use orbit::model::{Coordinates, Model};
pub use orbit::resonance::Resonances;
pub use orbit::state::{Cartesian, Elements, Field, PolarNodal};
pub use paper::{Paper, Verdict};
pub use prove::Series;
pub use table::axis::Axis;
pub use table::plot::Plot;
pub use table::{Table, Tally};
pub use theory::parallax::{Parallax, ParallaxTerm};
pub use theory::secular::{Secular, SecularTerm};
pub use verify::{Outcome, Report, SecondOpinion, Status};

#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct Manual;
