//! Evaluates a syntax tree in any domain that has a few primitive operations.

use std::cell::Cell;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::graph::definitions::Definitions;
use crate::syntax::tree::{Expr, Kind};

/// Work that is left, in products of machine words.
pub(super) struct Effort(Cell<u64>);

impl Effort {
    pub(super) fn new() -> Self {
        Self(Cell::new(150_000_000))
    }

    /// Pays for one operation on numbers of `bits` bits, `times` as dear as a product.
    pub(super) fn pay(&self, bits: u64, times: u64) -> Option<()> {
        let cost = (bits / 64 + 8).checked_pow(2)?.checked_mul(times)?;
        self.0.get().checked_sub(cost).map(|left| self.0.set(left))
    }
}

/// Values, and operations that give `None` where they cannot be sure.
pub(super) trait Domain {
    type Value: Clone;

    fn effort(&self) -> &Effort;
    fn number(&self, x: &BigRational) -> Self::Value;
    fn pi(&self) -> Option<Self::Value>;
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Option<Self::Value>;
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Option<Self::Value>;
    fn div(&self, a: &Self::Value, b: &Self::Value) -> Option<Self::Value>;
    /// One of `sqrt`, `abs`, `exp`, `log`, `sin`, `cos` and `atan`.
    fn primitive(&self, name: &str, a: &Self::Value) -> Option<Self::Value>;

    fn whole(&self, n: i32) -> Self::Value {
        self.number(&BigRational::from_integer(n.into()))
    }

    fn sub(&self, a: &Self::Value, b: &Self::Value) -> Option<Self::Value> {
        self.add(a, &self.mul(b, &self.whole(-1))?)
    }
}

/// The value of a decimal literal, and the unit of its last place.
pub(super) fn literal(spelling: &str) -> Option<(BigRational, BigRational)> {
    let plain = spelling.replace('_', "").to_lowercase();
    let (mantissa, exponent) = plain.split_once('e').unwrap_or((&plain, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let place = exponent
        .parse::<i32>()
        .ok()?
        .checked_sub(fraction.len().try_into().ok()?)
        .filter(|place| place.abs() < 3000)?;
    let digits: BigInt =
        (plain.len() < 3000).then(|| format!("{whole}{fraction}").parse().ok())??;
    let unit = BigRational::from_integer(10.into()).pow(place);
    Some((&unit * digits, unit))
}

/// The value of an exponent such as `3`, `-1` or `3/2`.
fn fraction(expr: &Expr) -> Option<BigRational> {
    match &expr.kind {
        Kind::Number(_, spelling) => Some(literal(spelling)?.0),
        Kind::Neg(inner) => fraction(inner).map(|x| -x),
        Kind::Product(parts) if parts.len() == 2 && parts[1].0 => {
            Some(fraction(&parts[0].1)? / fraction(&parts[1].1).filter(|x| !x.is_zero())?)
        }
        _ => None,
    }
}

pub(super) struct Interpreter<'a, D: Domain> {
    domain: &'a D,
    definitions: &'a Definitions,
    /// The values of symbols; a later one hides an earlier one of its name.
    symbols: Vec<(&'a str, D::Value)>,
    /// The symbols from this position on belong to the text being read, and hide definitions too.
    own: usize,
    abbreviations: bool,
}

impl<'a, D: Domain> Interpreter<'a, D> {
    pub(super) fn new(
        domain: &'a D,
        definitions: &'a Definitions,
        symbols: Vec<(&'a str, D::Value)>,
    ) -> Self {
        Self {
            domain,
            definitions,
            symbols,
            own: 0,
            abbreviations: false,
        }
    }

    pub(super) fn run(&mut self, expr: &'a Expr, abbreviations: bool) -> Option<D::Value> {
        self.abbreviations = abbreviations;
        self.value(expr)
    }

    fn value(&mut self, expr: &'a Expr) -> Option<D::Value> {
        self.domain
            .effort()
            .pay(64 * self.symbols.len() as u64, 10)?;
        let d = self.domain;
        crate::limits::deeper(|| match &expr.kind {
            Kind::Number(_, spelling) => Some(d.number(&literal(spelling)?.0)),
            Kind::Name(name) if name == "pi" => d.pi(),
            Kind::Name(name) => self.name(name),
            Kind::Neg(inner) => d.mul(&self.value(inner)?, &d.whole(-1)),
            Kind::Sum(terms) => {
                terms[1..]
                    .iter()
                    .try_fold(self.value(&terms[0].1)?, |sum, (minus, term)| {
                        if *minus {
                            d.sub(&sum, &self.value(term)?)
                        } else {
                            d.add(&sum, &self.value(term)?)
                        }
                    })
            }
            Kind::Product(factors) => factors[1..].iter().try_fold(
                self.value(&factors[0].1)?,
                |product, (divides, factor)| {
                    if *divides {
                        d.div(&product, &self.value(factor)?)
                    } else {
                        d.mul(&product, &self.value(factor)?)
                    }
                },
            ),
            Kind::Power(base, exponent) => self.power(base, exponent),
            Kind::Call(name, arguments) if name == "subs" => {
                let value = self.value(&arguments[2])?;
                self.symbols.push((arguments[1].as_name()?, value));
                let result = self.value(&arguments[0]);
                self.symbols.pop();
                result
            }
            Kind::Call(name, _) if matches!(&name[..], "diff" | "mean" | "root") => None,
            Kind::Call(name, arguments) => {
                let arguments: Vec<D::Value> = arguments
                    .iter()
                    .map(|argument| self.value(argument))
                    .collect::<Option<_>>()?;
                let defined = self
                    .definitions
                    .get(name)
                    .is_some_and(|parsed| parsed.tree.parameters.is_some());
                if defined {
                    self.apply(name, arguments)
                } else {
                    built_in(d, name, &arguments)
                }
            }
        })
    }

    fn name(&mut self, name: &'a str) -> Option<D::Value> {
        let symbol = self.symbols.iter().rposition(|symbol| symbol.0 == name);
        match self
            .definitions
            .get(name)
            .filter(|_| symbol.is_none_or(|position| position < self.own))
        {
            Some(parsed) if parsed.tree.parameters.is_some() => None,
            Some(_) if self.abbreviations => self.apply(name, Vec::new()),
            _ => symbol.map(|position| self.symbols[position].1.clone()),
        }
    }

    fn apply(&mut self, name: &str, arguments: Vec<D::Value>) -> Option<D::Value> {
        let definition = &self.definitions.get(name)?.tree;
        let outer = (self.own, self.abbreviations);
        (self.own, self.abbreviations) = (self.symbols.len(), true);
        self.symbols.extend(
            definition
                .parameters
                .iter()
                .flatten()
                .map(String::as_str)
                .zip(arguments),
        );
        let result = self.value(&definition.body);
        self.symbols.truncate(self.own);
        (self.own, self.abbreviations) = outer;
        result
    }

    fn power(&mut self, base: &'a Expr, exponent: &'a Expr) -> Option<D::Value> {
        let (d, mut base) = (self.domain, self.value(base)?);
        let Some(p) = fraction(exponent).filter(|p| *p.denom() <= BigInt::from(2)) else {
            return d.primitive(
                "exp",
                &d.mul(&d.primitive("log", &base)?, &self.value(exponent)?)?,
            );
        };
        if !p.denom().is_one() {
            base = d.primitive("sqrt", &base)?;
        }
        let (mut power, mut n) = (d.whole(1), p.numer().abs().to_u32()?);
        while n > 0 {
            power = if n % 2 == 1 {
                d.mul(&power, &base)?
            } else {
                power
            };
            n /= 2;
            base = if n > 0 { d.mul(&base, &base)? } else { base };
        }
        if p.is_negative() {
            d.div(&d.whole(1), &power)
        } else {
            Some(power)
        }
    }
}

/// The functions of the language, in terms of the primitive ones.
fn built_in<D: Domain>(d: &D, name: &str, arguments: &[D::Value]) -> Option<D::Value> {
    let (x, one, two) = (&arguments[0], d.whole(1), d.whole(2));
    let call = |name, x: &D::Value| built_in(d, name, std::slice::from_ref(x));
    // The angle of a point at distance r is twice that of the point moved r to the right.
    let angle = |y: &D::Value, x: &D::Value, r: &D::Value| {
        d.mul(&two, &call("atan", &d.div(y, &d.add(r, x)?)?)?)
    };
    let growth = || Some((call("exp", x)?, call("exp", &d.sub(&d.whole(0), x)?)?));
    match name {
        "tan" => d.div(&call("sin", x)?, &call("cos", x)?),
        "asin" => angle(x, &call("sqrt", &d.sub(&one, &d.mul(x, x)?)?)?, &one),
        "acos" => d.sub(&d.div(&d.pi()?, &two)?, &call("asin", x)?),
        "atan2" => angle(
            x,
            &arguments[1],
            &call(
                "sqrt",
                &d.add(&d.mul(x, x)?, &d.mul(&arguments[1], &arguments[1])?)?,
            )?,
        ),
        "sinh" => growth().and_then(|(up, down)| d.div(&d.sub(&up, &down)?, &two)),
        "cosh" => growth().and_then(|(up, down)| d.div(&d.add(&up, &down)?, &two)),
        "tanh" => d.div(&call("sinh", x)?, &call("cosh", x)?),
        "asinh" => call(
            "log",
            &d.add(x, &call("sqrt", &d.add(&d.mul(x, x)?, &one)?)?)?,
        ),
        "acosh" => call(
            "log",
            &d.add(x, &call("sqrt", &d.sub(&d.mul(x, x)?, &one)?)?)?,
        ),
        "atanh" => d.div(
            &call("log", &d.div(&d.add(&one, x)?, &d.sub(&one, x)?)?)?,
            &two,
        ),
        "deg" => d.div(&d.mul(x, &d.whole(180))?, &d.pi()?),
        "rad" => d.div(&d.mul(x, &d.pi()?)?, &d.whole(180)),
        _ => d.primitive(name, x),
    }
}
