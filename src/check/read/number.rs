//! Numbers as other programs print them.

use std::borrow::Cow;

use rug::Rational;

use crate::eval::fast::cell::Cell;
use crate::limits::LITERAL_EXPONENT;
use crate::number::exact::power_of;
use crate::number::interval::Interval;
use crate::number::literal::{Literal, Number};
use crate::number::rounding::{Rounded, Rounding};

/// The largest exponent that is multiplied out. It is that of the inputs which `table` prints.
const EXACT_EXPONENT: u64 = 2 * LITERAL_EXPONENT.unsigned_abs();
/// A number with more decimal places than this between it and 1 is remote: it is quicker to enclose
/// than to write out.
const REMOTE_PLACES: u64 = 100_000;
/// Digits in the exponent of a plain number. With more, it may be remote.
const PLAIN_EXPONENT_DIGITS: usize = 5;
/// A `Cell::Short` takes another digit while it is below this.
const SHORT_LIMIT: i128 = 10i128.pow(30);

/// What programs and spreadsheets print where they have no number, in lower case and without a sign.
#[rustfmt::skip]
const NO_NUMBER: [&str; 24] = [
    "", "nan", "nan(ind)", "nan(snan)", "nanq", "qnan", "snan", "1.#ind", "1.#qnan",
    "null", "none", "na", "n/a", "<na>", "missing", "–", "—",
    "#n/a", "#num!", "#div/0!", "#value!", "#ref!", "#name?", "#null!",
];
const INFINITY: [&str; 4] = ["inf", "infinity", "∞", "1.#inf"];

/// What a cell says in place of a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Placeholder {
    /// That there is no value.
    Nothing,
    /// This infinity.
    Infinite(f64),
    /// That its writer could not tell, as `table` says.
    Undecided,
}

impl Placeholder {
    pub(crate) fn of(text: &str) -> Option<Placeholder> {
        let unsigned = text.trim_start_matches(['+', '-', '−']);
        let bare = unsigned.trim_end_matches('0');
        let among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(bare));
        let is_run_of = |mark: u8| bare.bytes().all(|b| b == mark);
        if unsigned.starts_with('0') {
            None
        } else if among(&INFINITY) {
            let sign = if text.starts_with(['-', '−']) {
                -1.0
            } else {
                1.0
            };
            Some(Placeholder::Infinite(sign * f64::INFINITY))
        } else if among(&[crate::format::sheet::UNDECIDED]) {
            Some(Placeholder::Undecided)
        } else {
            (among(&NO_NUMBER) || is_run_of(b'*') || is_run_of(b'#'))
                .then_some(Placeholder::Nothing)
        }
    }
}

/// How a file writes its decimal mark, as far as it has shown.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notation {
    /// The first lines with a point, and with a comma.
    seen: [Option<u64>; 2],
}

/// A number in the spelling of the language, and the nearest double if that is at hand.
pub(crate) struct Numeral<'a>(Cow<'a, str>, Option<f64>);

/// Whether `text` is a number in some notation.
pub(crate) fn is_number(text: &str) -> bool {
    // Most words are turned down here, with no message built for each.
    let is_word = text.starts_with(char::is_alphabetic) && !text.starts_with("np.");
    !is_word && matches!(Notation::default().read(text, 0), Ok(Some(_)))
}

/// Whether `text` is a number, or stands for the lack of one.
pub(super) fn is_value(text: &str) -> bool {
    Notation::default().read(text, 0).is_ok()
}

impl Notation {
    /// The number in a cell on a line, `None` if it says that there is none, or why it cannot be read.
    #[inline]
    pub(crate) fn read<'a>(
        &mut self,
        text: &'a str,
        line: u64,
    ) -> Result<Option<Numeral<'a>>, String> {
        let double = text
            .parse::<f64>()
            .ok()
            .filter(|x| x.is_normal() && !text.starts_with('+'));
        let plain = double.is_some() || is_plain(text.as_bytes());
        let numeral = if plain {
            Cow::Borrowed(text)
        } else if Placeholder::of(text).is_some() {
            return Ok(None);
        } else {
            Cow::Owned(respell(text)?)
        };
        let commas = !plain && text.contains(',');
        if commas || (!matches!(self.seen, [Some(_), None]) && text.contains('.')) {
            self.seen[usize::from(commas)].get_or_insert(line);
            if let Some(other) = self.seen[usize::from(!commas)] {
                let marks = if commas {
                    ["comma", "point"]
                } else {
                    ["point", "comma"]
                };
                return Err(format!(
                    "`{text}` has a {}, but line {other} has a {}, so one may separate thousands",
                    marks[0], marks[1]
                ));
            }
        }
        Ok(Some(Numeral(numeral, double)))
    }
}

/// Whether `text` is digits with at most a sign, a point and an exponent.
#[inline]
fn is_plain(text: &[u8]) -> bool {
    let digits = |text: &[u8]| text.iter().take_while(|b| b.is_ascii_digit()).count();
    let mut at = usize::from(text.first() == Some(&b'-'));
    let mut count = digits(&text[at..]);
    at += count;
    if text.get(at) == Some(&b'.') {
        let fraction = digits(&text[at + 1..]);
        (at, count) = (at + 1 + fraction, count + fraction);
    }
    count > 0
        && match &text[at..] {
            [] => true,
            [b'e' | b'E', b'+' | b'-', exponent @ ..] | [b'e' | b'E', exponent @ ..] => {
                (1..=PLAIN_EXPONENT_DIGITS).contains(&exponent.len())
                    && digits(exponent) == exponent.len()
            }
            _ => false,
        }
}

fn respell(text: &str) -> Result<String, String> {
    let bare = ["np.float64(", "np.float32("]
        .into_iter()
        .find_map(|call| text.strip_prefix(call))
        .and_then(|rest| rest.strip_suffix(')'))
        .unwrap_or(text);
    let mut numeral = bare
        .strip_prefix('+')
        .unwrap_or(bare)
        .replace('−', "-")
        .replace(',', ".");
    if !numeral.contains(['x', 'X']) {
        numeral = numeral.replace(['D', 'd', 'Q', 'q'], "e");
        // Fortran leaves out the letter before an exponent of three digits.
        let cut = numeral.len().saturating_sub(4);
        if matches!(
            numeral.as_bytes()[cut.saturating_sub(1)..],
            [
                b'0'..=b'9',
                b'+' | b'-',
                b'0'..=b'9',
                b'0'..=b'9',
                b'0'..=b'9'
            ]
        ) && numeral.contains('.')
        {
            numeral.insert(cut, 'e');
        }
    }
    let is_number = match literal(&numeral) {
        Some(literal) => i32::try_from(literal.exponent).is_ok(),
        None => numeral.parse::<Number>().is_ok(),
    };
    if is_number && !numeral.contains(char::is_whitespace) {
        return Ok(numeral);
    }
    let shown = text.escape_debug().to_string();
    Err(format!("`{shown:.40}` is not a number"))
}

/// The digits and the exponent of a number, without its sign, unless it is a fraction.
fn literal(text: &str) -> Option<Literal> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (literal, length) = Literal::scan(unsigned)?;
    (length == unsigned.len()).then_some(literal)
}

/// A number whose exponent is too large for it to be written out.
pub(crate) struct Remote {
    negative: bool,
    literal: Literal,
}

impl Remote {
    /// The unit of the last place printed.
    pub(crate) fn unit(&self, prec: u32) -> Option<Interval> {
        let exponent = self.literal.exponent.try_into().ok()?;
        Interval::of(self.literal.base, prec)
            .powi(exponent, prec)
            .total()
    }

    pub(crate) fn value(&self, prec: u32) -> Option<Interval> {
        let size = self
            .unit(prec)?
            .mul(&Interval::of(&self.literal.digits, prec), prec);
        Some(if self.negative { size.neg() } else { size })
    }
}

impl Numeral<'_> {
    /// Rounded to a binary format, or for `None` exact. It is `Undecided` if it cannot be written out.
    #[inline]
    pub(crate) fn cell(&self, binary: Option<Rounding>) -> Cell {
        let quick = match binary {
            Some(Rounding::Binary32) => self
                .0
                .parse()
                .ok()
                .map(|x| Cell::Rounded(Rounded::Binary32(x))),
            Some(_) => self.1.or_else(|| self.0.parse().ok()).map(Cell::double),
            None => self.short(),
        };
        quick.unwrap_or_else(|| match (self.exact(), binary) {
            (None, _) => Cell::Undecided,
            (Some(exact), None) => Cell::Exact(exact),
            (Some(exact), Some(binary)) => Cell::Rounded(binary.round(&exact)),
        })
    }

    fn exact(&self) -> Option<Rational> {
        let Some(literal) = literal(&self.0) else {
            return self.0.parse::<Number>().ok().map(|number| number.0);
        };
        (literal.exponent.unsigned_abs() <= EXACT_EXPONENT + self.0.len() as u64).then_some(())?;
        let size = power_of(literal.base, literal.exponent) * literal.digits;
        Some(if self.0.starts_with('-') { -size } else { size })
    }

    /// The number, if it is remote.
    #[inline]
    pub(crate) fn remote(&self) -> Option<Remote> {
        (self.1.is_none() && !is_plain(self.0.as_bytes())).then_some(())?;
        let literal = literal(&self.0)?;
        let negative = self.0.starts_with('-');
        (literal.exponent.unsigned_abs() > REMOTE_PLACES + self.0.len() as u64)
            .then_some(Remote { negative, literal })
    }

    /// A plain decimal of up to 31 digits, with the place of its last digit.
    fn short(&self) -> Option<Cell> {
        is_plain(self.0.as_bytes()).then_some(())?;
        let (mantissa, exponent) = self.0.split_once(['e', 'E']).unwrap_or((&self.0, "0"));
        let places = mantissa.split_once('.').map_or(0, |parts| parts.1.len());
        let mut digits = mantissa.bytes().filter(u8::is_ascii_digit);
        let size = digits.try_fold(0i128, |size, digit| {
            (size < SHORT_LIMIT).then(|| 10 * size + i128::from(digit - b'0'))
        })?;
        Some(Cell::Short(
            if mantissa.starts_with('-') {
                -size
            } else {
                size
            },
            exponent.parse::<i32>().ok()? - places as i32,
        ))
    }

    pub(crate) fn text(&self) -> &str {
        &self.0
    }

    /// The unit of the last place printed; zero for a fraction. The number must not be remote.
    pub(crate) fn unit(&self) -> Rational {
        literal(&self.0).map_or_else(Rational::new, |literal| {
            power_of(literal.base, literal.exponent)
        })
    }

    /// How many significant digits a decimal has.
    pub(crate) fn significant(&self) -> Option<usize> {
        let mantissa = self.0.bytes().take_while(|b| !b"eE".contains(b));
        (!self.0.contains(['x', 'X', '/'])).then(|| {
            mantissa
                .filter(u8::is_ascii_digit)
                .skip_while(|&digit| digit == b'0')
                .count()
        })
    }
}

impl<'a> From<&'a str> for Numeral<'a> {
    /// Takes back the text of a number that was read.
    fn from(text: &'a str) -> Self {
        Numeral(Cow::Borrowed(text), None)
    }
}
