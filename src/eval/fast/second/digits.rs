//! From the cells of a point to balls, and from the result to its digits.

use std::sync::Arc;

use rug::float::Round;
use rug::ops::{AssignRound, Pow};
use rug::{Assign, Float, Integer};

use super::ball::Ball;
use super::machine::{Machine, Program, Stop, Zones};
use crate::eval::fast::cell::Cell;
use crate::eval::fast::double::{SLACK, two_to};
use crate::eval::fast::first::settle::rounds_up;
use crate::number::rounding::{Decimal, Rounded, Rounding};

/// One thread's second tier.
pub(in crate::eval::fast) struct Rounder {
    machine: Machine,
    rounding: Rounding,
    /// Powers of ten, each rounded to nearest.
    tens: Vec<(i64, Float)>,
    short: Float,
    scaled: Float,
    digits: Integer,
}

fn ten_to(tens: &mut Vec<(i64, Float)>, n: i64, prec: u32) -> &Float {
    let position = tens
        .iter()
        .position(|power| power.0 == n)
        .unwrap_or_else(|| {
            tens.truncate(7);
            tens.insert(
                0,
                (
                    n,
                    Float::with_val(prec, (&Float::with_val(4, 10)).pow(n as i32)),
                ),
            );
            0
        });
    &tens[position].1
}

impl Rounder {
    pub(in crate::eval::fast) fn new(program: &Arc<Program>) -> Rounder {
        Rounder {
            machine: Machine::new(program),
            rounding: program.rounding,
            tens: Vec::new(),
            short: Float::new(127),
            scaled: Float::new(program.levels[0].prec),
            digits: Integer::new(),
        }
    }

    /// Computes every output. It gives the first, or `Some(None)` if the point is certainly outside the domain.
    pub(in crate::eval::fast) fn run<'a>(
        &mut self,
        input: &dyn Fn(usize) -> &'a Cell,
        zones: Zones<'_>,
    ) -> Option<Option<&Ball>> {
        let prec = self.scaled.prec();
        for (index, z) in self.machine.inputs.iter_mut().enumerate() {
            match *input(index) {
                // A short divisor takes linear time.
                Cell::Short(digits, exponent @ -19..=0) if prec > 1000 => {
                    z.mid.assign(digits);
                    z.mid /= 10u64.pow(exponent.unsigned_abs());
                }
                Cell::Short(digits, exponent) => {
                    match i64::try_from(digits) {
                        Ok(word) => self.short.assign(word),
                        Err(_) => self.short.assign(digits),
                    }
                    z.mid
                        .assign(&self.short * ten_to(&mut self.tens, exponent.into(), prec));
                }
                ref cell => z.mid.assign(cell.exact()?),
            }
            match z.finish(|_| 1.0) {
                None if input(index).exact()?.is_zero() => z.clear(),
                finished => finished?,
            }
        }
        match self.machine.execute(self.machine.outputs() - 1, zones) {
            Ok(()) => Some(Some(self.machine.output(0))),
            Err(Stop::Outside) => Some(None),
            Err(Stop::Unknown) => None,
        }
    }

    /// An `output` of the last run, rounded.
    pub(in crate::eval::fast) fn rounded(&mut self, output: usize) -> Option<Cell> {
        let (rounding, result) = (self.rounding, self.machine.output(output));
        if !result.is_firm {
            let zero = crate::number::interval::Interval::of(0, 2);
            return result
                .sign()
                .and_then(|_| rounding.settle(&zero))
                .map(Cell::Rounded);
        }
        let (negative, lead) = (
            result.mid.is_sign_negative(),
            (result.size.log10() - 1e-12).floor() as i64,
        );
        let decimal = match rounding {
            Rounding::Digits(n) => {
                let (n, mut exponent) = (n as usize, lead + 1 - i64::from(n));
                let is_power = |digits: &str| {
                    digits.starts_with('1') && digits[1..].bytes().all(|digit| digit == b'0')
                };
                let (mut digits, mut up) = self.scaled_digits(output, exponent)?;
                if digits.len() > n && !is_power(&digits) {
                    exponent += 1;
                    (digits, up) = self.scaled_digits(output, exponent)?;
                }
                // A 1 and n zeros have no more than n digits. But the floor must have n digits itself.
                let carried = digits.len() == n + 1 && is_power(&digits);
                (carried || (digits.len() == n && digits != "0" && !(up && is_power(&digits))))
                    .then_some(())?;
                digits.truncate(n);
                Decimal {
                    negative,
                    digits,
                    exponent: exponent + i64::from(carried),
                    fixed: false,
                }
            }
            Rounding::Decimals(n) => {
                let digits = self.scaled_digits(output, -i64::from(n))?.0;
                Decimal {
                    negative: negative && digits != "0",
                    digits,
                    exponent: -i64::from(n),
                    fixed: true,
                }
            }
            Rounding::Binary64 | Rounding::Binary32 => {
                return rounding.settle(&result.interval()).map(Cell::Rounded);
            }
        };
        Some(Cell::Rounded(Rounded::Decimal(decimal)))
    }

    /// The digits of the integer nearest to |result|/10^`exponent`, and whether that is above it.
    fn scaled_digits(&mut self, output: usize, exponent: i64) -> Option<(String, bool)> {
        let (result, prec) = (self.machine.output(output), self.scaled.prec());
        self.scaled.assign_round(
            &result.mid * ten_to(&mut self.tens, -exponent, prec),
            Round::Nearest,
        );
        let (top, significand) = (self.scaled.get_exp()?, self.scaled.get_significand()?);
        // The power and the product add 2 to the error, and the fraction is cut at 2^-32.
        let radius =
            (result.error + 2.0) * SLACK * two_to((top - prec as i32).clamp(-200, 0)) + two_to(-32);
        self.digits
            .assign(&*significand << (top + 32 - significand.significant_bits() as i32).min(32));
        let up = rounds_up(
            f64::from(self.digits.to_u32_wrapping()) * two_to(-32),
            radius,
        )?;
        self.digits >>= 32u32;
        self.digits += u32::from(up);
        Some((self.digits.to_string_radix(10), up))
    }
}
