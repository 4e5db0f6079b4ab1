//! Splits text into tokens, and reads pasted characters as what they stand for.

use std::ops::Range;

use super::tree::Relation;
use crate::error::{Error, Place, Result};
use crate::number::literal::Literal;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(Literal),
    Name(String),
    /// One of `+ - * / ^ ( ) [ ] { } , = ≠ ~ √ → ∞ ! ‼ °`.
    Mark(char),
    Relation(Relation),
    /// An exponent in raised digits.
    Raised(i64),
    End,
}

/// Each Greek letter, with its variants, and its name.
#[rustfmt::skip]
pub(crate) const GREEK: [(&str, &str); 34] = [
    ("α", "alpha"), ("β", "beta"), ("γ", "gamma"), ("δ", "delta"), ("εϵ", "epsilon"), ("ζ", "zeta"),
    ("η", "eta"), ("θϑ", "theta"), ("ι", "iota"), ("κϰ", "kappa"), ("λ", "lambda"), ("μµ", "mu"),
    ("ν", "nu"), ("ξ", "xi"), ("π", "pi"), ("ρϱ", "rho"), ("σς", "sigma"), ("τ", "tau"),
    ("υ", "upsilon"), ("φϕ", "phi"), ("χ", "chi"), ("ψ", "psi"), ("ω", "omega"), ("ϖ", "varpi"),
    ("Γ", "Gamma"), ("Δ∆", "Delta"), ("Θ", "Theta"), ("Λ", "Lambda"), ("Ξ", "Xi"), ("Π", "Pi"),
    ("Σ", "Sigma"), ("Φ", "Phi"), ("Ψ", "Psi"), ("Ω\u{2126}", "Omega"),
];

pub(crate) fn is_greek(name: &str) -> bool {
    GREEK.iter().any(|entry| entry.1 == name)
}

fn greek(c: char) -> Option<&'static str> {
    if c.is_ascii() {
        return None;
    }
    GREEK
        .iter()
        .find(|entry| entry.0.contains(c))
        .map(|entry| entry.1)
}

/// The name that `text` starts with, spelt in ASCII, and how many bytes it takes.
///
/// A Greek letter joins other letters only across `_`, so that `σk` is not taken for one symbol.
fn scan_name(text: &str) -> (String, usize) {
    let mut name = String::new();
    let mut previous = '_';
    for (at, c) in text.char_indices() {
        match greek(c) {
            Some(spelt) if previous == '_' => name.push_str(spelt),
            None if c.is_ascii_alphabetic() && greek(previous).is_none() => name.push(c),
            None if at > 0 && (c == '_' || c.is_ascii_digit()) => name.push(c),
            None if at > 0 && ('₀'..='₉').contains(&c) => {
                name.extend(char::from_digit(c as u32 - '₀' as u32, 10))
            }
            _ => return (name, at),
        }
        previous = c;
    }
    (name, text.len())
}

/// The symbol that all of `text` spells, such as `sigma` for `σ`.
pub(crate) fn symbol_name(text: &str) -> Option<String> {
    let (name, length) = scan_name(text.trim());
    (length > 0 && length == text.trim().len()).then_some(name)
}

fn scan_raised(text: &str) -> Option<(i64, usize)> {
    let digits = text.strip_prefix('⁻').unwrap_or(text);
    let digit = |c| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|raised| raised == c);
    let rest = digits.trim_start_matches(|c| digit(c).is_some());
    let plain: String = digits
        .chars()
        .map_while(digit)
        .map(|d| char::from(b'0' + d as u8))
        .collect();
    let value: i64 = plain.parse().ok()?;
    Some((
        if digits.len() < text.len() {
            -value
        } else {
            value
        },
        text.len() - rest.len(),
    ))
}

/// A literal, whose exponent may follow a `d`, as in Fortran.
fn scan_number(text: &str) -> Option<(Literal, usize)> {
    let (literal, length) = Literal::scan(text)?;
    let (digits, rest) = text.split_at(length);
    let Some(exponent) = rest
        .strip_prefix(['d', 'D'])
        .filter(|_| literal.base == 10 && !digits.contains(['e', 'E']))
    else {
        return Some((literal, length));
    };
    let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let end = exponent.len()
        - unsigned
            .trim_start_matches(|c: char| c.is_ascii_digit())
            .len();
    Literal::scan(&format!("{digits}e{}", &exponent[..end]))
}

fn scan(text: &str, first: char) -> Option<(Token, usize)> {
    let relation =
        |less, strict, length| Some((Token::Relation(Relation { less, strict }), length));
    let mark = |c| Some((Token::Mark(c), first.len_utf8()));
    match first {
        '0'..='9' | '.' => {
            scan_number(text).map(|(literal, length)| (Token::Number(literal), length))
        }
        '=' if text.starts_with("==") => Some((Token::Mark('='), 2)),
        '!' if text.starts_with("!!") => Some((Token::Mark('‼'), 2)),
        '!' if text.starts_with("!=") && !text.starts_with("!==") => Some((Token::Mark('≠'), 2)),
        '-' if text.starts_with("->") => Some((Token::Mark('→'), 2)),
        '→' | '∞' | '!' | '≠' | '°' => mark(first),
        '*' if text.starts_with("**") => Some((Token::Mark('^'), 2)),
        '<' | '>' if text[1..].starts_with('=') => relation(first == '<', false, 2),
        '<' | '>' => relation(first == '<', true, 1),
        '≤' | '⩽' | '≥' | '⩾' => relation(matches!(first, '≤' | '⩽'), false, 3),
        '+' | '-' | '*' | '/' | '^' | '(' | ')' | '[' | ']' | '{' | '}' | ',' | '=' | '~' | '√' => {
            mark(first)
        }
        '−' | '–' => mark('-'),
        '·' | '⋅' | '×' | '∗' => mark('*'),
        '÷' | '∕' => mark('/'),
        '≈' => mark('~'),
        '𝒪' => Some((Token::Name("O".to_owned()), 4)),
        _ => match scan_name(text) {
            (_, 0) => scan_raised(text).map(|(value, length)| (Token::Raised(value), length)),
            (name, length) => Some((Token::Name(name), length)),
        },
    }
}

/// A place in a text that is known to be made of tokens. They are not stored, for they would take
/// many times the room of the text.
#[derive(Clone)]
pub(super) struct Cursor {
    pub(super) token: Token,
    pub(super) span: Range<usize>,
    /// Where the token before ends.
    pub(super) read: usize,
}

impl Cursor {
    /// The first token of `place`, unless some part of it is not a token.
    pub(super) fn new(place: &Place) -> Result<Cursor> {
        let first = Cursor::at(place, place.range.start)?;
        let mut cursor = first.clone();
        while cursor.token != Token::End {
            cursor = Cursor::at(place, cursor.span.end)?;
        }
        Ok(first)
    }

    pub(super) fn advance(&mut self, place: &Place) {
        if let Ok(next) = Cursor::at(place, self.span.end) {
            *self = next;
        }
    }

    fn at(place: &Place, read: usize) -> Result<Cursor> {
        let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}');
        let rest = place.text()[read - place.range.start..].trim_start_matches(is_blank);
        let start = place.range.end - rest.len();
        let Some(first) = rest.chars().next() else {
            return Ok(Cursor {
                token: Token::End,
                span: start..start,
                read,
            });
        };
        let Some((token, length)) = scan(rest, first) else {
            let error = Error::input(format!(
                "`{}` is not part of the language",
                first.escape_debug()
            ));
            let error = match first {
                '|' => error.help("write an absolute value as abs(x)"),

                '\'' | '′' => {
                    error.help("write a derivative as diff(f, x), and a primed symbol as x_p")
                }

                '\\' => error.help("write plain text, not LaTeX: sqrt(x), sigma, 1/2"),
                _ => error,
            };
            return Err(error.at(place.with(start..start + first.len_utf8())));
        };
        Ok(Cursor {
            token,
            span: start..start + length,
            read,
        })
    }
}
