//! Numbers as other programs print them.

use std::borrow::Cow;

use rug::Rational;

use crate::eval::fast::cell::Cell;
use crate::number::exact::power_of;
use crate::number::literal::{Literal, Number};
use crate::number::rounding::{Rounded, Rounding};

/// What programs and spreadsheets print where they have no number, in lower case and without a sign.
#[rustfmt::skip]
const NO_NUMBER: [&str; 29] = [
    "",
    "nan",
    "nan(ind)",
    "nan(snan)",
    "nanq",
    "qnan",
    "snan",
    "inf",
    "infinity",
    "∞",
    "1.#inf",
    "1.#ind",
    "1.#qnan",
    "null",
    "none",
    "na",
    "n/a",
    "<na>",
    "#n/a",
    "#num!",
    "#div/0!",
    "#value!", "#ref!", "#name?", "#null!",
    "missing",
    "undecided",
    "–",
    "—",
];

/// How a file writes its decimal mark, as far as it has shown.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notation {
    /// The first lines with a point, and with a comma.
    seen: [Option<u64>; 2],
}

/// A number in the spelling of the language, and the nearest double if that is at hand.
pub(crate) struct Spelt<'a>(Cow<'a, str>, Option<f64>);

/// Whether `text` stands for the lack of a number.
fn is_no_number(text: &str) -> bool {
    let bare = text
        .trim_start_matches(['+', '-', '−'])
        .trim_end_matches('0')
        .to_lowercase();
    (NO_NUMBER.contains(&&bare[..])
        || bare.bytes().all(|b| b == b'*')
        || bare.bytes().all(|b| b == b'#'))
        && !text.trim_start_matches(['+', '-', '−']).starts_with('0')
}

/// Whether `text` is a number in some notation.
pub(super) fn is_number(text: &str) -> bool {
    matches!(Notation::default().read(text, 0), Ok(Some(_)))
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
    ) -> Result<Option<Spelt<'a>>, String> {
        let double = text
            .parse::<f64>()
            .ok()
            .filter(|x| x.is_normal() && !text.starts_with('+'));
        let plain = double.is_some() || is_plain(text.as_bytes());
        let spelt = if plain {
            Cow::Borrowed(text)
        } else if is_no_number(text) {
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
        Ok(Some(Spelt(spelt, double)))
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
                (1..6).contains(&exponent.len()) && digits(exponent) == exponent.len()
            }
            _ => false,
        }
}

fn respell(text: &str) -> Result<String, String> {
    let bare = text
        .strip_prefix("np.float64(")
        .and_then(|rest| rest.strip_suffix(')'))
        .unwrap_or(text);
    let mut spelt = bare
        .strip_prefix('+')
        .unwrap_or(bare)
        .replace('−', "-")
        .replace(',', ".");
    if !spelt.contains(['x', 'X']) {
        spelt = spelt.replace(['D', 'd', 'Q', 'q'], "e");
        // Fortran leaves out the letter before an exponent of three digits.
        let cut = spelt.len().saturating_sub(4);
        if matches!(
            spelt.as_bytes()[cut.saturating_sub(1)..],
            [
                b'0'..=b'9',
                b'+' | b'-',
                b'0'..=b'9',
                b'0'..=b'9',
                b'0'..=b'9'
            ]
        ) && spelt.contains('.')
        {
            spelt.insert(cut, 'e');
        }
    }
    match spelt.parse::<Number>() {
        Ok(_) if !spelt.contains([' ', '\u{a0}']) => Ok(spelt),
        _ => Err(format!(
            "`{:.40}` is not a number",
            text.escape_debug().to_string()
        )),
    }
}

impl Spelt<'_> {
    /// Rounded to a binary format, or for `None` exact.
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
        quick.unwrap_or_else(|| {
            let exact = self
                .0
                .parse::<Number>()
                .map(|number| number.0)
                .unwrap_or_default();
            binary.map_or_else(
                || Cell::Exact(exact.clone()),
                |binary| Cell::Rounded(binary.round(&exact)),
            )
        })
    }

    /// A plain decimal of up to 31 digits, with the place of its last digit.
    fn short(&self) -> Option<Cell> {
        is_plain(self.0.as_bytes()).then_some(())?;
        let (mantissa, exponent) = self.0.split_once(['e', 'E']).unwrap_or((&self.0, "0"));
        let places = mantissa.split_once('.').map_or(0, |parts| parts.1.len());
        let mut digits = mantissa.bytes().filter(u8::is_ascii_digit);
        let size = digits.try_fold(0i128, |size, digit| {
            (size < 10i128.pow(30)).then(|| 10 * size + i128::from(digit - b'0'))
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

    fn literal(&self) -> Option<Literal> {
        Literal::scan(self.0.trim_start_matches('-'))
            .map(|found| found.0)
            .filter(|_| !self.0.contains('/'))
    }

    /// The unit of the last place printed; zero for a fraction.
    pub(crate) fn unit(&self) -> Rational {
        self.literal().map_or_else(Rational::new, |literal| {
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

impl<'a> From<&'a str> for Spelt<'a> {
    /// Takes back the text of a number that was read.
    fn from(text: &'a str) -> Self {
        Spelt(Cow::Borrowed(text), None)
    }
}
