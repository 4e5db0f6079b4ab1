//! Exact numbers as people type them: `0.1`, `1e-3`, `1.234_567`, `0x1.8p-1`, `19/25`.

use std::fmt;
use std::str::FromStr;

use rug::{Integer, Rational};

use super::exact::{power_of, terminating};
use crate::error::{Error, Result};
use crate::limits;

/// An unsigned literal: `digits * base^exponent`, where the base is 10, or 2 for a hexadecimal one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Literal {
    pub(crate) digits: Integer,
    pub(crate) base: u32,
    /// The place of the last digit written.
    pub(crate) exponent: i64,
}

impl Literal {
    /// Reads the literal that `text` starts with, and says how many bytes it takes.
    pub(crate) fn scan(text: &str) -> Option<(Literal, usize)> {
        let hex = text.starts_with("0x") || text.starts_with("0X");
        let read = hex.then(|| Self::scan_in(text.as_bytes(), 2, 16)).flatten();
        read.or_else(|| Self::scan_in(text.as_bytes(), 0, 10))
    }

    fn scan_in(bytes: &[u8], mut at: usize, radix: u32) -> Option<(Literal, usize)> {
        let digit = |at: usize, radix| {
            bytes
                .get(at)
                .is_some_and(|&b| char::from(b).is_digit(radix))
        };
        let mut digits = Vec::new();
        let mut point = None;
        loop {
            match bytes.get(at) {
                Some(&b) if digit(at, radix) => digits.push(b),
                Some(b'_') if at > 0 && digit(at - 1, radix) && digit(at + 1, radix) => {}
                Some(b'.') if point.is_none() && bytes.get(at + 1) != Some(&b'.') => {
                    point = Some(digits.len())
                }
                _ => break,
            }
            at += 1;
        }
        let (base, marker, per_digit) = if radix == 16 {
            (2, b'p', 4)
        } else {
            (10, b'e', 1)
        };
        let mut exponent = 0i64;
        if bytes.get(at).map(u8::to_ascii_lowercase) == Some(marker) {
            let (negative, mut end) = match &bytes[at + 1..] {
                [b'-', ..] => (true, at + 2),
                [b'+', ..] => (false, at + 2),
                // U+2212, the minus sign of typeset text.
                [0xe2, 0x88, 0x92, ..] => (true, at + 4),
                _ => (false, at + 1),
            };
            while digit(end, 10) {
                exponent = exponent
                    .saturating_mul(10)
                    .saturating_add(i64::from(bytes[end] - b'0'));
                end += 1;
                at = end;
            }
            exponent = if negative { -exponent } else { exponent };
        }
        let places = point.map_or(0, |point| digits.len() - point) as i64;
        let digits = Integer::from(Integer::parse_radix(&digits, radix as i32).ok()?);
        Some((
            Literal {
                digits,
                base,
                exponent: exponent.saturating_sub(places * per_digit),
            },
            at,
        ))
    }

    /// Whether the exponent was too long to be held at all.
    pub(crate) fn overflows(&self) -> bool {
        self.exponent.unsigned_abs() > 1 << 62
    }

    /// Whether the exponent is small enough to multiply out.
    pub(crate) fn has_value(&self) -> bool {
        let room =
            limits::LITERAL_EXPONENT.unsigned_abs() + u64::from(self.digits.significant_bits()) / 3;
        self.exponent.unsigned_abs() <= room
    }

    /// The value, unless the exponent is too large to multiply out.
    pub(crate) fn value(&self) -> Option<Rational> {
        self.has_value()
            .then(|| power_of(self.base, self.exponent) * &self.digits)
    }
}

/// An exact rational number.
///
/// It prints as a decimal if it has a finite one, and otherwise as a fraction. It converts from and to integers,
/// doubles, and the rationals of rug and num-rational.
///
/// ```
/// use apsidal::Number;
/// assert_eq!("19/25".parse::<Number>()?, "0.76".parse()?);
/// assert_eq!("-0x1.8p-1".parse::<Number>()?.to_string(), "-0.75");
///
/// let tenth = Number::try_from(0.1)?;
/// assert_eq!(*tenth.denominator(), 1u64 << 55);
/// assert_eq!(Number::from(rug::Rational::from(tenth.clone())), tenth);
/// assert_eq!(Number::try_from(num_rational::BigRational::from(tenth.clone()))?, tenth);
/// assert_eq!(u32::try_from(Number::from(7))?, 7);
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(pub(crate) Rational);

impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let bad = || {
            Error::input(format!("`{text}` is not a number"))
                .help("write it like 0.76, 1e-3 or 19/25")
        };
        let unsigned = |part: &str| match Literal::scan(part.trim()) {
            Some((literal, length)) if length == part.trim().len() => {
                literal.value().ok_or_else(|| {
                    Error::input(format!(
                        "the exponent of `{text}` is past the limit of {}",
                        limits::LITERAL_EXPONENT
                    ))
                })
            }
            _ => Err(bad()),
        };
        let trimmed = text.trim();
        let rest = trimmed.strip_prefix(['-', '−', '+']).unwrap_or(trimmed);
        let (top, bottom) = rest.split_once('/').unwrap_or((rest, "1"));
        let (top, bottom) = (unsigned(top)?, unsigned(bottom)?);
        if bottom.is_zero() {
            return Err(Error::input(format!("`{text}` divides by zero")));
        }
        Ok(Number(if trimmed.starts_with(['-', '−']) {
            -top / bottom
        } else {
            top / bottom
        }))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match terminating(&self.0) {
            Some(decimal) => decimal.fmt(f),
            None => self.0.fmt(f),
        }
    }
}
