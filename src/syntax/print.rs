//! Prints trees as text that parses back to the same value.

use std::fmt::{self, Display, Formatter};

use super::tree::{Chain, Demand, Ending, Expr, Kind, Limit, Link, Relation, Remainder, Statement};

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Sum,
    Negation,
    Product,
    Power,
    Atom,
}

impl Expr {
    pub(super) fn level(&self) -> Level {
        match &self.kind {
            Kind::Sum(_) | Kind::Test(_) => Level::Sum,
            Kind::Neg(_) => Level::Negation,
            Kind::Product(factors) if factors[0].1.level() == Level::Negation => Level::Negation,
            Kind::Product(_) => Level::Product,
            Kind::Power(..) => Level::Power,
            Kind::Number(..) | Kind::Name(_) | Kind::Call(..) | Kind::List(_) | Kind::Index(..) => {
                Level::Atom
            }
        }
    }

    fn write(&self, f: &mut Formatter<'_>, least: Level) -> fmt::Result {
        if self.level() < least {
            write!(f, "({self})")
        } else {
            self.fmt(f)
        }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        crate::limits::deeper(|| match &self.kind {
            Kind::Number(_, text) | Kind::Name(text) => f.write_str(text),
            Kind::Neg(inner) => f
                .write_str("-")
                .and_then(|()| inner.write(f, Level::Product)),
            Kind::Sum(terms) => {
                terms[0].1.write(f, Level::Negation)?;
                terms[1..].iter().try_for_each(|(minus, term)| {
                    f.write_str(if *minus { " - " } else { " + " })?;
                    term.write(f, Level::Product)
                })
            }
            Kind::Product(factors) => {
                factors[0].1.write(f, Level::Negation)?;
                factors[1..].iter().try_for_each(|(divides, factor)| {
                    f.write_str(if *divides { "/" } else { "*" })?;
                    factor.write(f, Level::Power)
                })
            }
            Kind::Power(base, exponent) => {
                base.write(f, Level::Atom)?;
                f.write_str("^")?;
                exponent.write(f, Level::Atom)
            }
            Kind::Call(name, arguments) => write!(f, "{name}({})", joined(arguments, ", ")),
            Kind::List(items) => write!(f, "[{}]", joined(items, ", ")),
            Kind::Index(whole, position) => {
                whole.write(f, Level::Atom)?;
                write!(f, "[{}]", joined(position, ", "))
            }
            Kind::Test(chains) => f.write_str(&joined(chains, " and ")),
        })
    }
}

pub(super) fn joined(parts: &[impl Display], between: &str) -> String {
    let texts: Vec<String> = parts.iter().map(ToString::to_string).collect();
    texts.join(between)
}

impl Demand {
    /// The condition as text, with these `sides`.
    pub(crate) fn between(&self, sides: &[impl Display]) -> String {
        match self {
            Demand::Order(relations) => {
                let links = relations.iter().zip(&sides[1..]);
                let rest: String = links
                    .map(|(relation, side)| format!(" {relation} {side}"))
                    .collect();
                format!("{}{rest}", sides[0])
            }
            Demand::Equal => joined(sides, " = "),
            Demand::Unequal => joined(sides, " != "),
            Demand::Integer => format!("integer({})", joined(sides, ", ")),
        }
    }
}

impl Display for Relation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}",
            if self.less { "<" } else { ">" },
            if self.strict { "" } else { "=" }
        )
    }
}

impl Display for Chain {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.demand.between(&self.sides))
    }
}

impl Display for Limit<Expr> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Limit::At(point) => point.fmt(f),
            Limit::Infinity(sign) => f.write_str(if *sign < 0 { "-inf" } else { "inf" }),
        }
    }
}

impl Display for Remainder {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Remainder {
            base,
            order,
            variable,
            limit,
        } = self;
        f.write_str("O(")?;
        base.write(f, Level::Atom)?;
        if order.is_integer() {
            write!(f, "^{order})")?
        } else {
            write!(f, "^({order}))")?
        }
        limit
            .iter()
            .try_for_each(|limit| write!(f, " as {variable} -> {limit}"))
    }
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.sides[0].fmt(f)?;
        for (link, side) in self.links.iter().zip(&self.sides[1..]) {
            match link {
                Link::Equal => write!(f, " = {side}")?,
                Link::Order(relation) => write!(f, " {relation} {side}")?,
            }
        }
        match &self.ending {
            Some(Ending::Series { right, remainder }) => write!(f, " = {right} + {remainder}"),
            Some(Ending::Rounds {
                negative, spelling, ..
            }) => write!(f, " ~ {}{spelling}", if *negative { "-" } else { "" }),
            None => Ok(()),
        }
    }
}
