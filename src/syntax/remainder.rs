//! Reads the argument of an O term as a power of a base.

use rug::Rational;

use super::tree::{Expr, Kind, Limit, Remainder};
use crate::error::{Error, Place, Result};
use crate::limits::SERIES_ORDER;

/// The value of an exponent such as `3`, `-1`, `2.5` or `-3/2`.
fn fraction(expr: &Expr) -> Option<Rational> {
    match &expr.kind {
        Kind::Number(literal, _) => literal.value(),
        Kind::Neg(inner) => fraction(inner).map(|x| -x),
        Kind::Product(factors) => match &factors[..] {
            [(_, above), (true, below)] => {
                Some(fraction(above)? / fraction(below).filter(|x| !x.is_zero())?)
            }
            _ => None,
        },
        _ => None,
    }
}

/// `expr` as a base and its exponent. An error is an exponent that is not a fraction.
fn power(expr: &Expr) -> Result<(&Expr, Rational), &Expr> {
    let (inner, exponent) = match &expr.kind {
        Kind::Power(base, exponent) => (&**base, fraction(exponent).ok_or(&**exponent)?),
        Kind::Call(name, arguments) if name == "sqrt" && arguments.len() == 1 => {
            (&arguments[0], (1, 2).into())
        }
        Kind::Product(factors)
            if factors.len() == 2
                && factors[1].0
                && fraction(&factors[0].1).is_some_and(|x| x == 1) =>
        {
            (&factors[1].1, Rational::from(-1))
        }
        _ => return Ok((expr, Rational::from(1))),
    };
    power(inner).map(|(base, own)| (base, own * exponent))
}

/// The remainder `O(argument)`, with the variable and the limit that `as` gave.
pub(super) fn read(
    argument: Expr,
    approach: Option<(Expr, Limit<Expr>)>,
    place: &Place,
) -> Result<Remainder> {
    let error =
        |message: &str, part: &Expr| Error::input(message).at(place.with(part.span.clone()));
    let (base, order) = power(&argument).map_err(|part| {
        error(
            "the order must be an integer or a fraction, as in O(x^3)",
            part,
        )
    })?;
    // The O term of the longest series that can be printed is one past its order.
    if *order.as_abs() > SERIES_ORDER + 1 {
        return Err(error(
            &format!("the order is past the limit of {SERIES_ORDER}"),
            &argument,
        ));
    }
    if let Kind::List(items) = &base.kind {
        let names: std::collections::BTreeSet<&str> =
            items.iter().filter_map(Expr::as_name).collect();
        if names.len() < items.len() || approach.is_some() || !order.is_integer() || order < 0 {
            return Err(error(
                "a series in several symbols is taken at 0, in whole powers",
                &argument,
            )
            .help("write O([x, y]^3), with different symbols and no `as`"));
        }
    }
    let first = base.find(&|part| part.as_name().is_some_and(|name| name != "pi"));
    let is_one = fraction(&argument).is_some_and(|x| x == 1);
    let (base, order, variable, limit) = match (approach, first) {
        (Some((variable, limit)), _) if is_one => {
            (variable.clone(), Rational::new(), variable, Some(limit))
        }
        (Some((variable, limit)), Some(_)) => (base.clone(), order, variable, Some(limit)),
        (None, Some(first)) => (base.clone(), order, first.clone(), None),
        (_, None) => {
            let help =
                "write O(x^3) or O((x - 1)^2); for a remainder that is bounded, O(1) as x -> 0";
            return Err(error("this O term has no variable", &argument).help(help));
        }
    };
    Ok(Remainder {
        base,
        order,
        variable,
        limit,
    })
}
