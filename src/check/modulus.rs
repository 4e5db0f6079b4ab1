//! The constant modulo which results are compared.
//!
//! The error of a result is its distance from the nearest number that is congruent to the right
//! value. A result that has wrapped was rounded at its own size, so ulps and relative bounds are then
//! taken of the larger of the right value and the result; but the result counts for no more than the
//! modulus, or a huge one would always pass.

use std::fmt;
use std::sync::Arc;

use rug::Rational;

use crate::error::{Error, Result};
use crate::eval::certify::Against;
use crate::eval::compiled::Compiled;
use crate::eval::fast::cell::Cell;
use crate::eval::fast::double::{Double, SLACK};
use crate::eval::formula::Formula;
use crate::limits::Work;

/// Turns either way that the quick test knows. A result that is further off takes the plain path.
const QUICK_TURNS: i32 = 256;
/// Bits that make the radius of a multiple negligible in a double-double.
const QUICK_BITS: u32 = 256;

#[derive(Clone, Debug)]
pub(crate) struct Modulus {
    formula: Formula,
    compiled: Arc<Compiled>,
    /// A ball around each multiple, from `-QUICK_TURNS` up.
    multiples: Vec<Double>,
}

impl Modulus {
    pub(super) fn new(formula: &Formula) -> Result<Modulus> {
        let refusal = |fault: &str| {
            Error::input(format!("the modulus `{formula}` {fault}"))
                .help("write it like 2*pi or 360")
        };
        if !formula.symbols().is_empty() {
            return Err(refusal("is not a constant"));
        }
        let compiled = Arc::new(formula.compile(&[])?);
        let sign = compiled.certify(&[], &Against(Rational::new()));
        if sign
            .map_err(|failure| compiled.explain(failure, &[]))?
            .is_le()
        {
            return Err(refusal("is not positive"));
        }
        let mut modulus = Modulus {
            formula: formula.clone(),
            compiled,
            multiples: Vec::new(),
        };
        let (lo, hi) = modulus
            .ends(QUICK_BITS)
            .ok_or_else(|| refusal("cannot be enclosed"))?;
        let width = (hi - &lo).to_f64();
        let multiple = |turns: i32| {
            let ball = Cell::Exact(lo.clone() * turns).ball();
            let rad = (ball.rad + width * f64::from(turns.abs())) * SLACK;
            Double { rad, ..ball }
        };
        modulus.multiples = (-QUICK_TURNS..=QUICK_TURNS).map(multiple).collect();
        Ok(modulus)
    }

    pub(super) fn approximate(&self) -> f64 {
        self.multiples[QUICK_TURNS as usize + 1].hi
    }

    /// Positive bounds on the modulus, from an enclosure of `prec` bits.
    pub(super) fn ends(&self, prec: u32) -> Option<(Rational, Rational)> {
        if let Some(exact) = self.formula.as_rational() {
            return Some((exact.clone(), exact.clone()));
        }
        let image = self
            .compiled
            .program
            .image(&[], prec, &Work::default().budget());
        image.ok()?.total()?.fractions().filter(|ends| ends.0 > 0)
    }

    /// The error of `found`, the size that bounds are taken of, and the widest bound for which no
    /// other multiple can matter.
    #[inline]
    pub(super) fn quick_error(&self, right: Double, found: Double) -> Option<(Double, f64, f64)> {
        let (difference, modulus) = (right.sub(found), self.approximate());
        let turns = (difference.hi / modulus).round();
        (turns.abs() <= f64::from(QUICK_TURNS)).then_some(())?;
        let multiple = self.multiples[(turns as i32 + QUICK_TURNS) as usize];
        let (error, wrapped) = (difference.sub(multiple), found.hi.abs().min(modulus));
        let size = right.hi.abs().max(if turns == 0.0 { 0.0 } else { wrapped });
        // An error below 5/8 of the modulus leaves every other multiple more than 1/4 of it away.
        let is_sharp = self.multiples[QUICK_TURNS as usize + 1].rad < modulus * f64::EPSILON;
        (is_sharp && error.size() < 0.625 * modulus).then_some((error, size, modulus / 4.0))
    }
}

impl fmt::Display for Modulus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.formula.fmt(f)
    }
}
