//! Correct rounding, ties to even, from an exact value or an enclosure.
//!
//! Rounding is monotone, so when both ends of an enclosure round alike, so does all between.

use std::fmt;

use rug::float::Round;
use rug::{Float, Integer, Rational};

use super::exact::{power_of, round_even};
use super::interval::Interval;
use crate::error::{Error, Result};
use crate::limits;

/// What a result is rounded to. The default is 20 significant digits.
///
/// ```
/// use apsidal::{Paper, Rounding};
/// let third = Paper::lara().formula("100/3")?;
/// assert_eq!(third.eval(Rounding::Digits(3))?.to_string(), "33.3");
/// assert_eq!(third.eval(Rounding::Decimals(3))?.to_string(), "33.333");
/// assert_eq!(third.eval(Rounding::Binary64)?.to_f64(), 100.0 / 3.0);
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rounding {
    /// So many significant decimal digits.
    Digits(u32),
    /// So many places after the decimal point.
    Decimals(u32),
    /// The nearest IEEE 754 double.
    Binary64,
    /// The nearest IEEE 754 single.
    Binary32,
}

impl Default for Rounding {
    fn default() -> Self {
        Rounding::Digits(20)
    }
}

/// A correctly rounded value. It prints in a form that reads back as input.
///
/// ```
/// use apsidal::{Paper, Rounding};
/// let tie = Paper::lara().formula("0.65625")?.eval(Rounding::Digits(4))?;
/// assert_eq!(tie.to_string(), "0.6562");
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Value(pub(crate) Rounded);

impl Value {
    /// The double nearest to the rounded value.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Rounded::Decimal(decimal) => decimal.to_string().parse().unwrap_or(f64::NAN),
            Rounded::Binary64(x) => *x,
            Rounded::Binary32(x) => f64::from(*x),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The forms of a rounded value.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Rounded {
    Decimal(Decimal),
    Binary64(f64),
    Binary32(f32),
}

impl Rounded {
    /// The value itself, unless it is infinite or too large to write out.
    pub(crate) fn exact(&self) -> Option<Rational> {
        match self {
            Rounded::Decimal(decimal) => decimal.exact(),
            Rounded::Binary64(x) => Rational::from_f64(*x),
            Rounded::Binary32(x) => Rational::from_f32(*x),
        }
    }

    /// Whether [`Rounded::exact`] has a value.
    pub(crate) fn is_finite(&self) -> bool {
        match self {
            Rounded::Decimal(decimal) => decimal.is_in_range(),
            Rounded::Binary64(x) => x.is_finite(),
            Rounded::Binary32(x) => x.is_finite(),
        }
    }

    fn is_negative(&self) -> bool {
        match self {
            Rounded::Decimal(decimal) => decimal.negative,
            Rounded::Binary64(x) => x.is_sign_negative(),
            Rounded::Binary32(x) => x.is_sign_negative(),
        }
    }
}

impl fmt::Display for Rounded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Rounded::Decimal(decimal) => decimal.fmt(f),
            Rounded::Binary64(x) => write!(f, "{x:?}"),
            Rounded::Binary32(x) => write!(f, "{x:?}"),
        }
    }
}

/// `digits * 10^exponent`, with every digit significant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub(crate) negative: bool,
    pub(crate) digits: String,
    pub(crate) exponent: i64,
    /// Never written with an exponent.
    pub(crate) fixed: bool,
}

impl Decimal {
    pub(crate) fn new(digits: &Integer, exponent: i64, fixed: bool) -> Self {
        Self {
            negative: digits.is_negative(),
            digits: digits.as_abs().to_string(),
            exponent,
            fixed,
        }
    }

    /// `digits * 10^exponent`, where `exponent <= 0`, with no needless zeros.
    pub(crate) fn shortest(digits: &Integer, exponent: i64) -> Self {
        let mut decimal = Self::new(digits, exponent, false);
        let kept = decimal.digits.trim_end_matches('0').len();
        if kept > 0 && decimal.digits.len() > 21 {
            decimal.exponent += (decimal.digits.len() - kept) as i64;
            decimal.digits.truncate(kept);
        }
        decimal
    }

    fn is_in_range(&self) -> bool {
        self.exponent.unsigned_abs()
            <= 2 * limits::LITERAL_EXPONENT.unsigned_abs() + self.digits.len() as u64
    }

    pub(crate) fn exact(&self) -> Option<Rational> {
        let digits: Integer = self.digits.parse().ok()?;
        let digits = if self.negative { -digits } else { digits };
        self.is_in_range()
            .then(|| power_of(10, self.exponent) * digits)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        write_decimal(
            &mut text,
            self.negative,
            self.digits.as_bytes(),
            self.exponent,
            self.fixed,
        );
        f.pad(&String::from_utf8_lossy(&text))
    }
}

/// Writes `digits * 10^exponent` with just those digits: with an exponent if it is below 1e-5 and
/// not `fixed`, or if zeros would have to be added at its end.
#[inline]
pub(crate) fn write_decimal(
    out: &mut Vec<u8>,
    negative: bool,
    digits: &[u8],
    exponent: i64,
    fixed: bool,
) {
    let whole = digits.len() as i64 + exponent;
    let scientific = exponent > 0 || (whole < -4 && !fixed);
    if negative {
        out.push(b'-');
    }
    let (before, after) = digits.split_at(if scientific { 1 } else { whole.max(0) as usize });
    out.extend_from_slice(before);
    if before.is_empty() {
        out.extend_from_slice(b"0.");
        out.resize(out.len() + whole.unsigned_abs() as usize, b'0');
    } else if !after.is_empty() {
        out.push(b'.');
    }
    out.extend_from_slice(after);
    if scientific {
        out.push(b'e');
        out.extend_from_slice(itoa::Buffer::new().format(whole - 1).as_bytes());
    }
}

impl Rounding {
    /// Refuses a count of digits that is zero or past the limit.
    pub(crate) fn validate(self) -> Result<Self> {
        match self {
            Rounding::Digits(0) => Err(Error::input("a result needs at least 1 digit")),
            Rounding::Digits(n) | Rounding::Decimals(n) if n > limits::DIGITS => Err(Error::input(
                format!("{n} digits are past the limit of {}", limits::DIGITS),
            )),
            _ => Ok(self),
        }
    }

    /// About how many bits the result holds.
    pub(crate) fn bits(self) -> u32 {
        match self {
            Rounding::Digits(n) | Rounding::Decimals(n) => {
                (u64::from(n) * 33_219_281 / 10_000_000) as u32 + 1
            }
            Rounding::Binary64 => f64::MANTISSA_DIGITS,
            Rounding::Binary32 => f32::MANTISSA_DIGITS,
        }
    }

    /// Rounds an exact value.
    pub(crate) fn round(self, x: &Rational) -> Rounded {
        match self {
            Rounding::Digits(n) => Rounded::Decimal(significant(x, n)),
            Rounding::Decimals(n) => {
                let scaled = round_even(&(power_of(10, n.into()) * x));
                Rounded::Decimal(Decimal::new(&scaled, -i64::from(n), true))
            }
            Rounding::Binary64 => {
                Rounded::Binary64(nearest_binary(x, f64::MANTISSA_DIGITS, f64::MIN_EXP))
            }
            Rounding::Binary32 => {
                Rounded::Binary32(nearest_binary(x, f32::MANTISSA_DIGITS, f32::MIN_EXP) as f32)
            }
        }
    }

    /// Rounds a floating-point number, unless it is infinite or would have too many digits.
    pub(crate) fn round_float(self, x: &Float) -> Option<Rounded> {
        let Some(size) = x.get_exp().map(i64::from) else {
            return x.is_zero().then(|| self.round(&Rational::new()));
        };
        match self {
            Rounding::Digits(n) => {
                let (negative, digits, whole) =
                    x.to_sign_string_exp_round(10, Some(n as usize), Round::Nearest);
                let exponent = i64::from(whole?) - i64::from(n);
                Some(Rounded::Decimal(Decimal {
                    negative,
                    digits,
                    exponent,
                    fixed: false,
                }))
            }
            // |x| < 2^size <= 10^-n / 4, which rounds to zero.
            Rounding::Decimals(n) if size < -4 * i64::from(n) - 2 => {
                Some(self.round(&Rational::new()))
            }
            Rounding::Decimals(_) if size > 4 * i64::from(limits::DIGITS) => None,
            Rounding::Decimals(_) => Some(self.round(&x.to_rational()?)),
            Rounding::Binary64 => Some(Rounded::Binary64(x.to_f64())),
            Rounding::Binary32 => Some(Rounded::Binary32(x.to_f32())),
        }
    }

    /// The roundings of both ends, unless they are plainly far apart, and may be long to write out.
    fn round_ends(self, x: &Interval) -> Option<(Rounded, Rounded)> {
        let far = match self {
            Rounding::Digits(_) => {
                x.width() << self.bits().saturating_sub(8) > x.magnitude() * 4u32
            }
            Rounding::Decimals(_) => x.width() << self.bits().saturating_sub(8) > 4,
            Rounding::Binary64 | Rounding::Binary32 => false,
        };
        if far {
            None
        } else {
            Some((self.round_float(&x.lo)?, self.round_float(&x.hi)?))
        }
    }

    /// The rounding of every number in `x`, if they all have the same one.
    pub(crate) fn settle(self, x: &Interval) -> Option<Rounded> {
        let (lo, hi) = self.round_ends(x)?;
        (lo == hi && lo.is_negative() == hi.is_negative()).then_some(lo)
    }

    /// The zero or tie that keeps a narrow enclosure from settling.
    pub(crate) fn boundary(self, x: &Interval) -> Option<Rational> {
        if x.contains(0) {
            return Some(Rational::new());
        }
        let (lo, hi) = self.round_ends(x)?;
        Some((lo.exact()? + hi.exact()?) / 2)
    }
}

fn significant(x: &Rational, n: u32) -> Decimal {
    if x.is_zero() {
        return Decimal::new(&Integer::new(), 0, false);
    }
    // |x| > 2^(size - 1), so this exponent is not above the right one. The first that leaves no
    // more than n digits is right, also when rounding carries into a new digit.
    let size = i64::from(x.numer().significant_bits()) - i64::from(x.denom().significant_bits());
    let mut exponent =
        ((size - 1) as f64 * std::f64::consts::LOG10_2 - 0.01).floor() as i64 + 1 - i64::from(n);
    let mut scaled = power_of(10, -exponent) * x;
    let limit = power_of(10, n.into());
    loop {
        let digits = round_even(&scaled);
        if *digits.as_abs() < limit {
            return Decimal::new(&digits, exponent, false);
        }
        scaled /= 10;
        exponent += 1;
    }
}

/// The nearest number with `precision` bits, subnormal below 2^(min_exp - 1), as a double.
pub(crate) fn nearest_binary(x: &Rational, precision: u32, min_exp: i32) -> f64 {
    // Rounding towards zero never crosses a power of two, so this is the exponent of x itself.
    let Some(size) = Float::with_val_round(2, x, Round::Zero).0.get_exp() else {
        return 0.0;
    };
    let last = size.max(min_exp) - precision as i32;
    let units = round_even(&(x.clone().abs() >> last));
    let magnitude = (Float::with_val(64, units) << last).to_f64();
    if *x < 0 { -magnitude } else { magnitude }
}
