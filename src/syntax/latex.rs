//! Prints trees as LaTeX mathematics, with only commands that plain LaTeX and GitHub both know.

use std::collections::{BTreeMap, BTreeSet};

use super::lexer::GREEK;
use super::print::{Level, joined};
use super::tree::{Expr, Kind, Limit, Relation};
use crate::number::function::{Func, Typeset};

/// Whether `expr` is a number that is not set as a product with a power of ten.
pub(super) fn is_plain_number(expr: &Expr) -> bool {
    matches!(&expr.kind, Kind::Number(_, spelling) if !spelling.contains(['e', 'E']))
}

/// A printer, with the LaTeX that a paper gives to some of its names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Latex {
    pub(crate) names: BTreeMap<String, String>,
    /// The paper's own functions, which are not set as the built-in ones of their names are.
    pub(crate) own: BTreeSet<String>,
}

impl Latex {
    pub(super) fn typeset(&self, name: &str) -> Typeset {
        match name {
            _ if self.own.contains(name) => Typeset::Upright,
            "cot" => Typeset::Wave("\\cot"),
            "sec" => Typeset::Wave("\\sec"),
            "csc" => Typeset::Wave("\\csc"),
            "ln" => Typeset::Command("\\ln"),
            "arcsin" => Typeset::Command("\\arcsin"),
            "arccos" => Typeset::Command("\\arccos"),
            "arctan" => Typeset::Command("\\arctan"),
            "log10" => Typeset::Command("\\log_{10}"),
            "log2" => Typeset::Command("\\log_{2}"),
            "min" => Typeset::Command("\\min"),
            "max" => Typeset::Command("\\max"),
            "det" => Typeset::Command("\\det"),
            "gamma" => Typeset::Command("\\Gamma"),
            "cbrt" => Typeset::Around("\\sqrt[3]{", "}"),
            "norm" => Typeset::Around("\\left\\Vert ", "\\right\\Vert"),
            _ => Func::named(name).map_or(Typeset::Upright, |f| f.entry().typeset),
        }
    }

    /// `sigma` is a Greek letter, `J2` and `n_r` have subscripts, and a word is set upright.
    pub(crate) fn name(&self, name: &str) -> String {
        if let Some(given) = self.names.get(name) {
            let is_token = given.len() == 1
                || GREEK
                    .iter()
                    .any(|entry| given.strip_prefix('\\') == Some(entry.1));
            return if is_token {
                given.clone()
            } else {
                format!("{{{given}}}")
            };
        }
        let word = |word: &str| match word {
            _ if GREEK.iter().any(|entry| entry.1 == word) => format!("\\{word}"),
            _ if (word.len() == 1 && word != "_") || word.bytes().all(|b| b.is_ascii_digit()) => {
                word.to_owned()
            }
            _ => format!("\\mathrm{{{}}}", word.replace('_', "\\_")),
        };
        let (stem, index) = name.split_once('_').unwrap_or_else(|| {
            name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len())
        });
        let letter = stem.len() == 1 || GREEK.iter().any(|entry| entry.1 == stem);
        if letter && !index.is_empty() {
            format!("{}_{{{}}}", word(stem), word(index))
        } else {
            word(name)
        }
    }

    pub(crate) fn expr(&self, expr: &Expr) -> String {
        crate::limits::deeper(|| match &expr.kind {
            Kind::Number(_, spelling) => number(spelling),
            Kind::Name(name) => self.name(name),
            Kind::Neg(inner) => format!("-{}", self.at_least(inner, Level::Product)),
            Kind::Sum(_) => self.terms(expr).join(" "),
            Kind::Product(factors) => self.product(factors),
            Kind::Power(base, exponent) => self.power(base, exponent),
            Kind::Call(name, arguments) => self.call(name, arguments),
            Kind::List(rows) => self.matrix(rows),
            Kind::Index(whole, position) => {
                format!(
                    "\\left[{}\\right]_{{{}}}",
                    self.expr(whole),
                    joined(position, ",")
                )
            }
            Kind::Test(chains) => {
                let each: Vec<String> = chains
                    .iter()
                    .map(|chain| self.chain(chain).concat().join(" "))
                    .collect();
                each.join(",\\ ")
            }
        })
    }

    /// The terms of a sum, each with its sign.
    fn terms(&self, expr: &Expr) -> Vec<String> {
        let Kind::Sum(terms) = &expr.kind else {
            return vec![self.expr(expr)];
        };
        let signed = |(minus, term): &(bool, Expr)| {
            format!(
                "{} {}",
                if *minus { "-" } else { "+" },
                self.at_least(term, Level::Product)
            )
        };
        std::iter::once(self.at_least(&terms[0].1, Level::Negation))
            .chain(terms[1..].iter().map(signed))
            .collect()
    }

    pub(super) fn at_least(&self, expr: &Expr, least: Level) -> String {
        if self.level(expr) < least {
            self.bracketed(expr)
        } else {
            self.expr(expr)
        }
    }

    pub(super) fn bracketed(&self, expr: &Expr) -> String {
        format!("\\left({}\\right)", self.expr(expr))
    }

    /// `a*b/c/d*e` is the fraction ab/(cd), times e.
    pub(super) fn product(&self, factors: &[(bool, Expr)]) -> String {
        let mut first = factors[0].1.clone();
        let mut sign = "";
        if let Kind::Neg(inner) = first.kind {
            (sign, first) = ("-", *inner);
        }
        let factors: Vec<_> = std::iter::once((false, &first))
            .chain(factors[1..].iter().map(|f| (f.0, &f.1)))
            .collect();
        let groups = factors
            .chunk_by(|before, after| !before.0 || after.0)
            .map(|group| {
                let (above, below) =
                    group.split_at(group.iter().take_while(|factor| !factor.0).count());
                let side = |side: &[(bool, &Expr)]| match side {
                    [(_, only)] if !below.is_empty() => self.expr(only),
                    _ => juxtapose(
                        side.iter()
                            .map(|factor| self.at_least(factor.1, Level::Product)),
                    ),
                };
                if below.is_empty() {
                    side(above)
                } else {
                    format!("\\frac{{{}}}{{{}}}", side(above), side(below))
                }
            });
        format!("{sign}{}", juxtapose(groups))
    }

    fn power(&self, base: &Expr, exponent: &Expr) -> String {
        let raised = match &exponent.kind {
            Kind::Product(factors)
                if factors.iter().all(|f| is_plain_number(&f.1))
                    && factors.len() == 2
                    && factors[1].0 =>
            {
                format!("{}/{}", self.expr(&factors[0].1), self.expr(&factors[1].1))
            }
            _ => self.expr(exponent),
        };
        if let (Kind::Call(name, arguments), Kind::Number(..)) = (&base.kind, &exponent.kind)
            && let Typeset::Wave(command) = self.typeset(name)
        {
            return format!("{command}^{{{raised}}}{}", self.arguments(arguments));
        }
        match (&base.kind, &exponent.kind) {
            (Kind::Name(_), _) => format!("{}^{{{raised}}}", self.expr(base)),
            (Kind::Number(..), _) if is_plain_number(base) => {
                format!("{}^{{{raised}}}", self.expr(base))
            }
            (Kind::Call(name, _), _) if self.ends_in_brackets(name) => {
                format!("{}^{{{raised}}}", self.expr(base))
            }
            _ => format!("{}^{{{raised}}}", self.bracketed(base)),
        }
    }

    pub(super) fn list(&self, arguments: &[Expr]) -> String {
        let each: Vec<String> = arguments
            .iter()
            .map(|argument| self.expr(argument))
            .collect();
        each.join(", ")
    }

    pub(super) fn arguments(&self, arguments: &[Expr]) -> String {
        let inside = self.list(arguments);
        if inside.contains("\\frac") || inside.contains("\\sqrt") {
            format!("\\left({inside}\\right)")
        } else {
            format!("({inside})")
        }
    }

    fn call(&self, name: &str, arguments: &[Expr]) -> String {
        let drawn = (!self.own.contains(name)).then(|| self.notation(name, arguments));
        drawn.flatten().unwrap_or_else(|| match self.typeset(name) {
            Typeset::Around(open, close) => format!("{open}{}{close}", self.list(arguments)),
            Typeset::Command(command) | Typeset::Wave(command) => {
                format!("{command}{}", self.arguments(arguments))
            }
            Typeset::Upright => format!("{}{}", self.name(name), self.arguments(arguments)),
        })
    }

    pub(crate) fn approach(&self, variable: &Expr, limit: &Limit<Expr>) -> String {
        let limit = match limit {
            Limit::At(point) => self.expr(point),
            Limit::Infinity(sign) => format!("{}\\infty", if *sign < 0 { "-" } else { "" }),
        };
        format!("{} \\to {limit}", self.expr(variable))
    }
}

pub(crate) fn relation(relation: Relation) -> &'static str {
    match (relation.less, relation.strict) {
        (true, true) => "<",
        (true, false) => "\\le",
        (false, true) => ">",
        (false, false) => "\\ge",
    }
}

/// A number as it is spelt, with any exponent as a power of ten.
pub(crate) fn number(spelling: &str) -> String {
    let plain = spelling.replace('_', "");
    match plain.split_once(['e', 'E']) {
        _ if plain.contains(['x', 'X']) => format!("\\mathtt{{{plain}}}"),
        Some((digits, exponent)) => format!(
            "{digits} \\times 10^{{{}}}",
            exponent.trim_start_matches('+')
        ),
        None => plain,
    }
}

/// Sets factors side by side, with a dot where they would read as one number or as a call.
fn juxtapose(factors: impl Iterator<Item = String>) -> String {
    let joined = factors.reduce(|text, next| {
        let numeric = next.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let mixed = next.starts_with("\\frac") && text.ends_with(|c: char| c.is_ascii_digit());
        let gap = if numeric || mixed {
            " \\cdot "
        } else if next.starts_with("\\mathrm") {
            "\\, "
        } else {
            " "
        };
        text + gap + &next
    });
    joined.unwrap_or_default()
}
