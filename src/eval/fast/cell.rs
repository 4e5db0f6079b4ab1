//! The numbers that go into and come out of the tiers, in forms that need no allocation if they are short.

use std::io::Write;

use rug::Rational;

use super::double::Double;
use super::first::settle::TENS;
use crate::eval::certify::Failure;
use crate::number::exact::{power_of, terminating};
use crate::number::interval::Interval;
use crate::number::rounding::{Rounded, Rounding, write_decimal};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell {
    /// `digits * 10^exponent`, with at most 31 digits.
    Short(i128, i32),
    Rounded(Rounded),
    Exact(Rational),
    Outside,
    Undecided,
}

impl Cell {
    pub(crate) fn double(x: f64) -> Cell {
        Cell::Rounded(Rounded::Binary64(x))
    }

    /// What the plain path found.
    pub(crate) fn certified(outcome: Result<Rounded, Failure>) -> Cell {
        match outcome {
            Ok(rounded) => Cell::Rounded(rounded),
            Err(Failure::Outside(_)) => Cell::Outside,
            Err(_) => Cell::Undecided,
        }
    }

    /// A rational, in the short form if it has one.
    pub(crate) fn of(x: &Rational) -> Cell {
        let short = terminating(x)
            .filter(|decimal| decimal.digits.len() <= 31)
            .and_then(|decimal| {
                let digits: i128 = decimal.digits.parse().ok()?;
                Some(Cell::Short(
                    if decimal.negative { -digits } else { digits },
                    decimal.exponent.try_into().ok()?,
                ))
            });
        short.unwrap_or_else(|| Cell::Exact(x.clone()))
    }

    pub(crate) fn exact(&self) -> Option<Rational> {
        match self {
            Cell::Short(digits, exponent) => Some(power_of(10, (*exponent).into()) * *digits),
            Cell::Rounded(rounded) => rounded.exact(),
            Cell::Exact(x) => Some(x.clone()),
            Cell::Outside | Cell::Undecided => None,
        }
    }

    /// Whether it is a number that [`Cell::exact`] can give.
    #[inline]
    pub(crate) fn is_finite(&self) -> bool {
        match self {
            Cell::Rounded(rounded) => rounded.is_finite(),
            _ => !matches!(self, Cell::Outside | Cell::Undecided),
        }
    }

    /// A double-double ball around the number.
    #[inline]
    pub(crate) fn ball(&self) -> Double {
        match self {
            Cell::Short(digits, exponent) => {
                Double::integer(*digits).mul::<false>(TENS.get(*exponent))
            }
            Cell::Rounded(Rounded::Binary64(x)) => Double::exact(*x),
            Cell::Rounded(Rounded::Binary32(x)) => Double::exact(f64::from(*x)),
            _ => self.exact().map_or(Double::UNKNOWN, |x| {
                Double::enclosing(&Interval::of(x, 128))
            }),
        }
    }

    /// Near the value, or NaN.
    pub(crate) fn approximate(&self) -> f64 {
        match self {
            Cell::Rounded(Rounded::Binary64(x)) => *x,
            _ => self
                .exact()
                .map_or(f64::NAN, |x| rug::Float::with_val(53, x).to_f64()),
        }
    }

    /// Writes the number in a `style`.
    #[inline(always)]
    pub(crate) fn write(&self, style: Style, out: &mut Vec<u8>) {
        if let Cell::Short(digits, exponent @ -18..=0) = *self
            && let Ok(word) = i64::try_from(digits)
            && write_word(out, word, exponent.unsigned_abs() as usize, style).is_some()
        {
            return;
        }
        self.write_any(style, out);
    }

    fn write_any(&self, style: Style, out: &mut Vec<u8>) {
        let mut decimal = |negative, digits: &[u8], exponent: i64| {
            let zeros = || {
                digits[1..]
                    .iter()
                    .rev()
                    .take_while(|&&digit| digit == b'0')
                    .count()
            };
            let spare = match style {
                Style::Trimmed if exponent > 0 => zeros(),
                Style::Trimmed => zeros().min(exponent.unsigned_abs() as usize),
                _ => 0,
            };
            write_decimal(
                out,
                negative,
                &digits[..digits.len() - spare],
                exponent + spare as i64,
                style == Style::Fixed,
            );
        };
        match self {
            Cell::Short(digits, exponent) => {
                let mut buffer = itoa::Buffer::new();
                let size = digits.unsigned_abs();
                let text = if let Ok(small) = u64::try_from(size) {
                    buffer.format(small)
                } else {
                    buffer.format(size)
                };
                decimal(*digits < 0, text.as_bytes(), (*exponent).into());
            }
            Cell::Rounded(Rounded::Decimal(long)) => {
                decimal(long.negative, long.digits.as_bytes(), long.exponent)
            }
            Cell::Rounded(Rounded::Binary64(x)) if style == Style::Hex => write_hex(out, *x),
            Cell::Rounded(Rounded::Binary32(x)) if style == Style::Hex => {
                write_hex(out, f64::from(*x))
            }
            Cell::Rounded(binary) => _ = write!(out, "{binary}"),
            Cell::Exact(x) => _ = write!(out, "{}", crate::Number(x.clone())),
            Cell::Outside | Cell::Undecided => {}
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// Every digit is shown, for each is significant.
    Significant,
    /// The same, and never with an exponent.
    Fixed,
    /// An exact value, without the zeros that end it.
    Trimmed,
    /// Binary numbers in C's `%a` form.
    Hex,
}

impl Rounding {
    /// The style for results of this rounding.
    pub(crate) fn style(self) -> Style {
        if matches!(self, Rounding::Decimals(_)) {
            Style::Fixed
        } else {
            Style::Significant
        }
    }
}

/// The eight digits of a number below 10^8, a byte for each with the first lowest. Each step halves all the parts at once.
#[inline(always)]
fn eight_digits(n: u64) -> u64 {
    let fours = (n / 10_000) | ((n % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | ((twos - 10 * tens) << 8)
}

/// Writes the usual cell: a word with up to 18 `places`, from 1e-5 to under 1e6. Whole words of digits are written
/// and cut afterwards, which is far quicker than copying what is needed.
#[inline]
fn write_word(out: &mut Vec<u8>, word: i64, places: usize, style: Style) -> Option<()> {
    const EIGHT: u64 = 100_000_000;
    const POWERS: [u64; 19] = {
        let (mut all, mut k) = ([1; 19], 1);
        while k < all.len() {
            all[k] = 10 * all[k - 1];
            k += 1;
        }
        all
    };
    let size = word.unsigned_abs();
    let (whole, part) = (
        size / POWERS[places],
        size % POWERS[places] * POWERS[18 - places],
    );
    (whole < POWERS[6] && (whole > 0 || part >= POWERS[13])).then_some(())?;
    // The head has six digits of the whole part, and two of the 18 places.
    let head = eight_digits(100 * whole + part / EIGHT / EIGHT);
    let (middle, last) = (
        eight_digits(part / EIGHT % EIGHT),
        eight_digits(part % EIGHT),
    );
    let shown = match style {
        Style::Trimmed if last > 0 => 18 - last.leading_zeros() as usize / 8,
        Style::Trimmed if middle > 0 => 10 - middle.leading_zeros() as usize / 8,
        Style::Trimmed => 2usize.saturating_sub(head.leading_zeros() as usize / 8),
        _ => places,
    };
    if word < 0 {
        out.push(b'-');
    }
    let text = |digits: u64| (digits | u64::from_le_bytes([b'0'; 8])).to_le_bytes();
    let zeros = (head.trailing_zeros() as usize / 8).min(5);
    let point = out.len() + 6 - zeros;
    out.extend_from_slice(&text(head >> (8 * zeros)));
    out.truncate(point);
    out.push(b'.');
    out.extend_from_slice(&text(head >> 48)[..2]);
    out.extend_from_slice(&text(middle));
    out.extend_from_slice(&text(last));
    out.truncate(point + usize::from(shown > 0) + shown);
    Some(())
}

fn write_hex(out: &mut Vec<u8>, x: f64) {
    let (sign, bits) = (
        if x.is_sign_negative() { "-" } else { "" },
        x.abs().to_bits(),
    );
    let (lead, exponent) = if bits >> 52 == 0 {
        (0, if x == 0.0 { 0 } else { -1022 })
    } else {
        (1, (bits >> 52) as i32 - 1023)
    };
    let fraction = format!(".{:013x}", bits & ((1 << 52) - 1));
    _ = match x.is_finite() {
        true => write!(
            out,
            "{sign}0x{lead}{}p{exponent:+}",
            fraction.trim_end_matches('0').trim_end_matches('.')
        ),
        false => write!(out, "{x}"),
    };
}
