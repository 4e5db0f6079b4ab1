//! The second tier: one MPFR evaluation, with a propagated bound on the relative error.
//!
//! **Containment**: the true value is within `error * 2^-prec * |mid|` of `mid`. A ball is given up
//! unless 2^-900 < |mid| < 2^900 and `error` < 2^100, with prec >= 191. So each sign is certain, each
//! relative error is below 2^-90, and `SLACK` covers both the terms of second order in it and the
//! rounding of the bound itself. Rounding a midpoint to nearest adds 1 to `error`.

use std::sync::Arc;

use rug::float::Round;
use rug::ops::{AssignRound, NegAssign, Pow};
use rug::{Assign, Float, Integer};

use super::cell::Cell;
use super::double::{SLACK, two_to};
use super::inverse::{Inverses, Tables};
use super::kernel::{Instruction, Kernel};
use super::settle::rounds_up;
use crate::number::interval::{Interval, up};
use crate::number::rounding::{Decimal, Rounded, Rounding};

/// Bits past those of the result.
const GUARD: u32 = 24;
/// The least precision.
const LEAST: u32 = 191;
/// The most bits that the registers of one thread may take.
const MEMORY: u64 = 1 << 32;

#[derive(Clone)]
pub(super) struct Ball {
    pub(super) mid: Float,
    /// |mid|, to within 2^-52 of it.
    size: f64,
    pub(super) error: f64,
}

/// |x| to within 2^-52 of it, if it is in the range of a ball.
#[inline(always)]
fn size(x: &Float) -> Option<f64> {
    let exponent = x.get_exp().filter(|exponent| exponent.abs() < 900)?;
    let significand = x.get_significand()?;
    match significand.as_limbs() {
        [.., top] if size_of_val(top) == 8 => Some((*top >> 11) as f64 * two_to(exponent - 53)),
        _ => Some(x.to_f64().abs()),
    }
}

impl Ball {
    fn enclosing(x: &Interval, prec: u32) -> Option<Ball> {
        let mid = Float::with_val(prec, &x.lo);
        let distance = x.sub(&Interval::point(&mid), 64).magnitude();
        let error = (up(53, &distance / &*mid.as_abs()) << prec).to_f64_round(Round::Up);
        Some(Ball {
            size: size(&mid)?,
            mid,
            error,
        })
        .filter(|ball| ball.error < two_to(100))
    }

    /// Completes a ball whose midpoint was just computed. `error` is given the size of that.
    #[inline(always)]
    fn finish(&mut self, error: impl FnOnce(f64) -> f64) -> Option<()> {
        self.size = size(&self.mid)?;
        self.error = (error(self.size) + 1.0) * SLACK;
        (self.error < two_to(100)).then_some(())
    }

    /// The absolute error, in units of 2^-prec.
    fn spread(&self) -> f64 {
        self.error * self.size
    }
}

pub(super) struct BallProgram {
    kernel: Kernel,
    rounding: Rounding,
    pub(super) prec: u32,
    constants: Vec<Ball>,
    tables: Tables,
}

impl BallProgram {
    pub(super) fn new(kernel: Kernel, rounding: Rounding) -> Option<BallProgram> {
        let whole_part = if matches!(rounding, Rounding::Decimals(_)) {
            24
        } else {
            0
        };
        // MPFR is quickest just below a whole number of words.
        let prec = (rounding.bits() + whole_part + GUARD + 1)
            .next_multiple_of(64)
            .max(LEAST + 1)
            - 1;
        (kernel.instructions.len() as u64 * u64::from(prec) < MEMORY).then_some(())?;
        let constants = kernel
            .constants(prec + 64)?
            .iter()
            .map(|x| Ball::enclosing(x, prec))
            .collect::<Option<_>>()?;
        Some(BallProgram {
            kernel,
            rounding,
            prec,
            constants,
            tables: Tables::new(prec),
        })
    }
}

pub(super) struct BallMachine {
    program: Arc<BallProgram>,
    registers: Vec<Ball>,
    /// Powers of ten, each rounded to nearest.
    tens: Vec<(i64, Float)>,
    inverses: Inverses,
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

impl BallMachine {
    pub(super) fn new(program: Arc<BallProgram>) -> BallMachine {
        let register = |instruction: &Instruction| match instruction {
            Instruction::Const(index) => program.constants[*index].clone(),
            _ => Ball {
                mid: Float::new(program.prec),
                size: 0.0,
                error: 0.0,
            },
        };
        let registers = program.kernel.instructions.iter().map(register).collect();
        let (short, scaled) = (Float::new(LEAST), Float::new(program.prec));
        BallMachine {
            program,
            registers,
            tens: Vec::new(),
            inverses: Inverses::default(),
            short,
            scaled,
            digits: Integer::new(),
        }
    }

    /// The result, or `Some(None)` if the point is certainly outside the domain.
    pub(super) fn run<'a>(&mut self, input: &dyn Fn(usize) -> &'a Cell) -> Option<Option<&Ball>> {
        use Instruction::*;
        let BallProgram {
            kernel,
            prec,
            tables,
            ..
        } = &*self.program;
        for (position, &instruction) in kernel.instructions.iter().enumerate() {
            let (r, [z, ..]) = self.registers.split_at_mut(position) else {
                return None;
            };
            match instruction {
                Const(_) => {}
                Sqrt(a) | Log(a) | Require(a) if r[a].mid.is_sign_negative() => return Some(None),
                IfPositive(a) if r[a].mid.is_sign_negative() => return None,
                Input(index) => {
                    if let Cell::Short(digits, exponent) = *input(index) {
                        match i64::try_from(digits) {
                            Ok(word) => self.short.assign(word),
                            Err(_) => self.short.assign(digits),
                        }
                        z.mid
                            .assign(&self.short * ten_to(&mut self.tens, exponent.into(), *prec));
                    } else {
                        z.mid.assign(input(index).exact()?);
                    }
                    z.finish(|_| 1.0)?;
                }
                Require(_) => {}
                IfPositive(a) | Neg(a) | Abs(a) => {
                    z.mid.assign(&r[a].mid);
                    if instruction == Neg(a) || (instruction == Abs(a) && z.mid.is_sign_negative())
                    {
                        z.mid.neg_assign();
                    }
                    (z.size, z.error) = (r[a].size, r[a].error);
                }
                // Absolute errors add in a sum.
                Add(a, b) | Sub(a, b) => {
                    if instruction == Add(a, b) {
                        z.mid.assign(&r[a].mid + &r[b].mid)
                    } else {
                        z.mid.assign(&r[a].mid - &r[b].mid)
                    }
                    z.finish(|size| (r[a].spread() + r[b].spread()) / size)?;
                }
                // A long number times a short fraction takes linear time.
                Mul(a, b)
                    if *prec > 2000 && kernel.fraction(a).or(kernel.fraction(b)).is_some() =>
                {
                    let (fraction, other) = kernel
                        .fraction(a)
                        .map(|x| (x, b))
                        .or(kernel.fraction(b).map(|x| (x, a)))?;
                    z.mid.assign(&r[other].mid * fraction);
                    z.finish(|_| r[other].error)?;
                }
                // Relative errors add in a product or a quotient.
                Mul(a, b) | Div(a, b) => {
                    if instruction == Mul(a, b) {
                        z.mid.assign(&r[a].mid * &r[b].mid)
                    } else {
                        z.mid.assign(&r[a].mid / &r[b].mid)
                    }
                    z.finish(|_| r[a].error + r[b].error)?;
                }
                Sqrt(a) => {
                    z.mid.assign(r[a].mid.sqrt_ref());
                    z.finish(|_| r[a].error / 2.0)?;
                }
                // The absolute error of the exponent is the relative error of the result.
                Exp(a) => {
                    z.mid.assign(r[a].mid.exp_ref());
                    z.finish(|_| r[a].spread())?;
                }
                // MPFR gives both for little more than the price of one.
                Cos(a) if position > 0 && kernel.instructions[position - 1] == Sin(a) => {
                    std::mem::swap(&mut z.mid, &mut self.scaled);
                    z.finish(|size| r[a].spread() / size)?;
                }
                Sin(a) if kernel.instructions.get(position + 1) == Some(&Cos(a)) => {
                    (&mut z.mid, &mut self.scaled).assign(r[a].mid.sin_cos_ref());
                    z.finish(|size| r[a].spread() / size)?;
                }
                // The slope is at most 1.
                Sin(a) | Cos(a) => {
                    if instruction == Sin(a) {
                        z.mid.assign(r[a].mid.sin_ref())
                    } else {
                        z.mid.assign(r[a].mid.cos_ref())
                    }
                    z.finish(|size| r[a].spread() / size)?;
                }
                // The relative error of the argument is the absolute error of the result. The method adds 1.
                Log(a) => {
                    self.inverses.log(tables, &r[a].mid, &mut z.mid);
                    z.finish(|size| r[a].error / size + 1.0)?;
                }
                // An angle t moves by |sin t cos t| <= |t| times the relative error of y/x. The method adds 1.
                Atan2(y, x) => {
                    self.inverses
                        .atan2(tables, &r[y].mid, &r[x].mid, &mut z.mid);
                    z.finish(|_| r[y].error + r[x].error + 1.0)?;
                }
            }
        }
        Some(Some(&self.registers[kernel.output]))
    }

    /// The rounded result, unless this tier cannot tell.
    pub(super) fn round<'a>(&mut self, input: &dyn Fn(usize) -> &'a Cell) -> Option<Cell> {
        let (rounding, prec) = (self.program.rounding, self.program.prec);
        let Some(result) = self.run(input)? else {
            return Some(Cell::Outside);
        };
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
                let (mut digits, mut up) = self.scaled_digits(exponent)?;
                if digits.len() > n && !is_power(&digits) {
                    exponent += 1;
                    (digits, up) = self.scaled_digits(exponent)?;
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
                let digits = self.scaled_digits(-i64::from(n))?.0;
                Decimal {
                    negative: negative && digits != "0",
                    digits,
                    exponent: -i64::from(n),
                    fixed: true,
                }
            }
            Rounding::Binary64 | Rounding::Binary32 => {
                return rounding.settle(&result.interval(prec)).map(Cell::Rounded);
            }
        };
        Some(Cell::Rounded(Rounded::Decimal(decimal)))
    }

    /// The digits of the integer nearest to |result|/10^`exponent`, and whether that is above it.
    fn scaled_digits(&mut self, exponent: i64) -> Option<(String, bool)> {
        let (result, prec) = (
            &self.registers[self.program.kernel.output],
            self.program.prec,
        );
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

impl Ball {
    pub(super) fn interval(&self, prec: u32) -> Interval {
        let radius = up(53, &*self.mid.as_abs() * self.error) >> prec;
        Interval::point(&self.mid).add(&Interval::within(radius), prec + 64)
    }
}
