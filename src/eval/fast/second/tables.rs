//! The angles by which arguments are reduced in fixed point. Errors are counted in units of the last place, 2^-bits.

use std::sync::OnceLock;

use rug::float::Constant;
use rug::{Assign, Float, Integer};

use super::short::{self, Short};
use super::turn::Ladder;

/// Bits past the precision of the result. The errors of a function add up to less than 2^20 units, and a
/// result below 2^-`SMALLEST` is left to MPFR, so the relative error is below 2^-prec.
const GUARD: u32 = 33;
pub(super) const SMALLEST: i32 = 12;
/// The highest precision at which each slope has its own entry.
const TABULATED: u32 = 30_000;
/// The largest numerator of a slope.
const STEEPEST: i32 = 66;

/// The circular and hyperbolic angles of the slopes p/2^r.
pub(super) struct Slopes {
    pub(super) r: u32,
    angles: Vec<[OnceLock<Integer>; 2]>,
}

/// They are filled in as they are needed, and shared between threads.
pub(super) struct Tables {
    pub(super) bits: u32,
    /// At high precision there are none, and there is a ladder instead.
    pub(super) levels: Vec<Slopes>,
    pub(super) ladder: Option<Ladder>,
    pub(super) short: Option<&'static dyn Short>,
    quarter_turn: OnceLock<Integer>,
    log_2: OnceLock<Integer>,
}

impl Tables {
    pub(super) fn new(prec: u32) -> Tables {
        let count = if prec > TABULATED {
            0
        } else {
            (2 + (prec + 500) / 1000).min(6)
        };
        let slopes = |level: u32| Slopes {
            r: 6 + 7 * level,
            angles: (0..=STEEPEST).map(|_| Default::default()).collect(),
        };
        Tables {
            bits: prec + GUARD,
            levels: (0..count).map(slopes).collect(),
            ladder: (count == 0).then(|| Ladder::new(prec + GUARD)),
            short: short::at(prec),
            quarter_turn: OnceLock::new(),
            log_2: OnceLock::new(),
        }
    }

    /// A value below 4 that MPFR can round, to within one unit.
    fn fixed<T>(&self, value: T) -> Integer
    where
        Float: Assign<T>,
    {
        (Float::with_val(self.bits + 4, value) << self.bits)
            .to_integer()
            .unwrap_or_default()
    }

    pub(super) fn quarter_turn(&self) -> &Integer {
        self.quarter_turn
            .get_or_init(|| self.fixed(Constant::Pi) >> 1u32)
    }

    pub(super) fn log_2(&self) -> &Integer {
        self.log_2.get_or_init(|| self.fixed(Constant::Log2))
    }

    /// The p of the slope nearest to `ratio`/2^r, and the size of its angle, to within 2 units.
    pub(super) fn nearest<'a>(
        &self,
        slopes: &'a Slopes,
        ratio: f64,
        hyperbolic: bool,
    ) -> (i32, &'a Integer) {
        let p = ((ratio + 0.5f64.copysign(ratio)) as i32).clamp(-STEEPEST, STEEPEST);
        let angle =
            slopes.angles[p.unsigned_abs() as usize][usize::from(hyperbolic)].get_or_init(|| {
                let slope = Float::with_val(8, p.abs()) >> slopes.r;
                match hyperbolic {
                    _ if p != 0 && slopes.r > 7 => {
                        super::splitting::angle(&p.abs().into(), slopes.r, self.bits, hyperbolic)
                    }
                    true => self.fixed(slope.atanh_ref()),
                    false => self.fixed(slope.atan_ref()),
                }
            });
        (p, angle)
    }
}
