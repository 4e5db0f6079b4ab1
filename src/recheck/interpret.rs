//! Evaluates a syntax tree in any domain.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use super::LITERAL_LENGTH;
use super::domain::{Conditions, Domain, Primitive, built_in};
use super::dual::{Dual, Duals};
use super::signs::Signs;
use crate::graph::definitions::Definitions;
use crate::graph::lower::Setting;
use crate::paper::Claim;
use crate::syntax::tree::{Chain, Definition, Demand, Expr, Kind, Link};

/// The value of a decimal literal, and the unit of its last place.
pub(super) fn literal(spelling: &str) -> Option<(BigRational, BigRational)> {
    let plain = spelling.replace('_', "").to_lowercase();
    let (mantissa, exponent) = plain.split_once('e').unwrap_or((&plain, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let place = exponent
        .parse::<i32>()
        .ok()?
        .checked_sub(fraction.len().try_into().ok()?)
        .filter(|place| (place.unsigned_abs() as usize) < LITERAL_LENGTH)?;
    let digits: BigInt =
        (plain.len() < LITERAL_LENGTH).then(|| format!("{whole}{fraction}").parse().ok())??;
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

type Value<D> = Dual<<D as Domain>::Value>;

pub(super) struct Interpreter<'a, D: Domain> {
    domain: &'a D,
    definitions: &'a Definitions,
    /// The values of bound symbols; a later one hides an earlier one of its name.
    symbols: Vec<(&'a str, Value<D>)>,
    /// The symbols from this position on belong to the text being read, and hide definitions too.
    own: usize,
    abbreviations: bool,
}

impl<'a, D: Domain> Interpreter<'a, D> {
    pub(super) fn new(domain: &'a D, definitions: &'a Definitions, setting: Setting) -> Self {
        Self {
            domain,
            definitions,
            symbols: Vec::new(),
            own: 0,
            abbreviations: setting == Setting::Paper,
        }
    }

    pub(super) fn bind(&mut self, name: &'a str, value: D::Value) {
        self.symbols.push((name, Dual::Plain(value)));
    }

    pub(super) fn assume(&mut self, claim: &'a Claim) -> Option<()> {
        self.meet(
            claim
                .assumptions
                .into_iter()
                .flat_map(|parsed| &parsed.tree),
        )
    }

    pub(super) fn run(&mut self, expr: &'a Expr) -> Option<D::Value> {
        Some(self.value(expr)?.plain().clone())
    }

    pub(super) fn difference(&mut self, left: &'a Expr, right: &'a Expr) -> Option<D::Value> {
        // What the right side needs in order to be defined may bring the left within reach.
        let (first, right) = (self.run(left), self.run(right)?);
        self.domain.sub(&first.or_else(|| self.run(left))?, &right)
    }

    /// The difference in each link of a chain, with the signs that it should have.
    pub(super) fn links(
        &mut self,
        sides: &'a [Expr],
        links: impl Iterator<Item = Link>,
    ) -> Option<Vec<(D::Value, Signs)>> {
        let sides: Vec<D::Value> = sides
            .iter()
            .map(|side| self.run(side))
            .collect::<Option<_>>()?;
        let links = links.zip(sides.windows(2)).map(|(link, pair)| {
            let (large, signs) = match link {
                Link::Equal => (0, Signs::ZERO),
                Link::Order(relation) => {
                    (usize::from(relation.less), Signs::above(relation.strict))
                }
            };
            Some((self.domain.sub(&pair[large], &pair[1 - large])?, signs))
        });
        links.collect()
    }

    fn meet(&mut self, chains: impl IntoIterator<Item = &'a Chain>) -> Option<()> {
        let d = self.domain;
        for chain in chains {
            d.effort().pay(0, 1)?;
            let mut meet = || {
                let Demand::Order(relations) = &chain.demand else {
                    return None;
                };
                let links = self.links(&chain.sides, relations.iter().copied().map(Link::Order))?;
                links
                    .iter()
                    .try_for_each(|(gap, signs)| d.require(gap, *signs))
            };
            match d.conditions() {
                Conditions::Ignored => break,
                Conditions::Assumed => _ = d.effort().sparingly(meet),
                Conditions::Checked => meet()?,
            }
        }
        Some(())
    }

    fn value(&mut self, expr: &'a Expr) -> Option<Value<D>> {
        let d = &Duals(self.domain);
        d.effort().pay(64 * self.symbols.len() as u64, 10)?;
        crate::limits::deeper(|| match &expr.kind {
            Kind::Number(_, spelling) => {
                let (value, unit) = literal(spelling)?;
                d.effort().pay_fractions(&value, &unit)?;
                Some(d.number(&value))
            }
            Kind::Name(name) if name == "pi" => d.pi(),
            Kind::Name(name) => self.name(name),
            Kind::Neg(inner) => d.mul(&self.value(inner)?, &d.whole(-1)),
            Kind::Sum(terms) => self.fold(terms, |sum, minus, term| match minus {
                true => d.sub(sum, term),
                false => d.add(sum, term),
            }),
            Kind::Product(factors) => {
                self.fold(factors, |product, divides, factor| match divides {
                    true => d.div(product, factor),
                    false => d.mul(product, factor),
                })
            }
            Kind::Power(base, exponent) => self.power(base, exponent),
            Kind::Call(name, arguments) => self.call(name, arguments),
            Kind::List(_) | Kind::Index(..) | Kind::Test(_) => None,
        })
    }

    fn fold(
        &mut self,
        parts: &'a [(bool, Expr)],
        step: impl Fn(&Value<D>, bool, &Value<D>) -> Option<Value<D>>,
    ) -> Option<Value<D>> {
        let (first, rest) = parts.split_first()?;
        rest.iter()
            .try_fold(self.value(&first.1)?, |result, (inverted, part)| {
                step(&result, *inverted, &self.value(part)?)
            })
    }

    /// The arguments of an unknown function are not read, since they need not be defined.
    fn call(&mut self, name: &str, arguments: &'a [Expr]) -> Option<Value<D>> {
        let d = &Duals(self.domain);
        if let Some(function) = self.function(name) {
            let arguments = arguments.iter().map(|argument| self.value(argument));
            let arguments = arguments.collect::<Option<_>>()?;
            return self.apply(function, arguments);
        }
        match (name, arguments) {
            ("subs", [f, x, value]) => {
                let value = self.value(value)?;
                self.with(x.as_name()?, value, f)
            }
            ("diff", [f, x]) => {
                let (x, level) = (x.as_name()?, self.symbols.len());
                let moving = Dual::sloped(level, self.symbol(x)?, d.whole(1));
                let slope = self.with(x, moving, f)?.parts(level).1.cloned();
                slope.or_else(|| Some(d.whole(0)))
            }
            ("atan2", [y, x]) => d.angle(&self.value(y)?, &self.value(x)?),
            (_, [x]) => built_in(name)?(d, &self.value(x)?),
            _ => None,
        }
    }

    fn with(&mut self, name: &'a str, value: Value<D>, body: &'a Expr) -> Option<Value<D>> {
        self.symbols.push((name, value));
        let result = self.value(body);
        self.symbols.pop();
        result
    }

    fn function(&self, name: &str) -> Option<&'a Definition> {
        let definition = &self.definitions.get(name)?.tree;
        definition.parameters.is_some().then_some(definition)
    }

    fn symbol(&self, name: &str) -> Option<Value<D>> {
        match self.symbols.iter().rfind(|symbol| symbol.0 == name) {
            Some((_, value)) => Some(value.clone()),
            None => self.domain.symbol(name).map(Dual::Plain),
        }
    }

    fn name(&mut self, name: &str) -> Option<Value<D>> {
        let hidden = self.symbols[self.own..].iter().any(|own| own.0 == name);
        let definition = self.definitions.get(name).filter(|_| !hidden);
        let visible = definition.filter(|d| self.abbreviations || d.tree.parameters.is_some());
        let Some(definition) = visible.map(|parsed| &parsed.tree) else {
            return self.symbol(name);
        };
        // A bare function name is the call on its own parameters.
        let parameters = definition.parameters.iter().flatten();
        let arguments = parameters.map(|parameter| match self.function(parameter) {
            Some(_) => self.symbol(parameter),
            None => self.name(parameter),
        });
        let arguments = arguments.collect::<Option<_>>()?;
        self.apply(definition, arguments)
    }

    fn apply(&mut self, definition: &'a Definition, arguments: Vec<Value<D>>) -> Option<Value<D>> {
        let outer = (self.own, self.abbreviations);
        (self.own, self.abbreviations) = (self.symbols.len(), true);
        let parameters = definition.parameters.iter().flatten().map(String::as_str);
        self.symbols.extend(parameters.zip(arguments));
        let result = self
            .meet(&definition.conditions)
            .and_then(|()| self.value(&definition.body));
        self.symbols.truncate(self.own);
        (self.own, self.abbreviations) = outer;
        result
    }

    fn power(&mut self, base: &'a Expr, exponent: &'a Expr) -> Option<Value<D>> {
        let d = Duals(self.domain);
        let (base, value) = (self.value(base)?, self.value(exponent)?);
        if let Some(exponent) = fraction(exponent).filter(|p| *p.denom() <= BigInt::from(2)) {
            return d.power(&base, &exponent);
        }
        // The logarithm must not narrow the region: a power may exist where its base is not positive.
        d.surely(&base, Signs::POSITIVE).then_some(())?;
        d.primitive(
            Primitive::Exp,
            &d.mul(&d.primitive(Primitive::Log, &base)?, &value)?,
        )
    }
}
