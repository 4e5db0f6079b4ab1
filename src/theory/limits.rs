//! How far the zonal theory is derived. `docs/theory.md` lists these limits.

use super::zonal::HIGHEST_DEGREE;
use crate::error::{Error, Result};

/// What a derivation is for, and so how long it may take.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Purpose {
    /// Up to about a minute, with its progress shown.
    Command,
    /// A few seconds.
    Claim,
    /// As long, with the generators.
    Orbit,
}

/// For the fields up to a degree, the highest order for each purpose.
const HIGHEST: [(u32, [u32; 3]); 5] = [
    (2, [16, 12, 6]),
    (4, [10, 7, 4]),
    (8, [6, 5, 3]),
    (12, [4, 4, 2]),
    (HIGHEST_DEGREE, [4, 3, 1]),
];

/// Refuses an order or a degree that is past its limit.
pub(crate) fn check_order(purpose: Purpose, order: u32, degree: u32) -> Result<()> {
    let limits = HIGHEST
        .iter()
        .find(|limits| (2..=limits.0).contains(&degree));
    let limits = limits.ok_or_else(|| {
        Error::input(format!(
            "the degree must be from 2 to {HIGHEST_DEGREE}, not {degree}"
        ))
    })?;
    let highest = limits.1[purpose as usize];
    if (1..=highest).contains(&order) {
        return Ok(());
    }
    let field = match degree {
        2 => "J2 alone".to_owned(),
        _ => format!("zonals up to J{degree}"),
    };
    Err(Error::input(format!(
        "with {field}, the order must be from 1 to {highest}, not {order}"
    )))
}
