//! The second opinion. It reads the claim's syntax tree and shares nothing else with the prover:
//! no GMP, no floating point, no graph and no algorithm.

mod bracket;
mod interpret;
mod series;

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::graph::definitions::Definitions;
use crate::graph::lower::Setting;
use crate::syntax::tree::Statement;
use interpret::{Interpreter, literal};

/// Whether the claim is true, and how that was seen; `None` if it is beyond this module.
pub(crate) fn recheck(
    statement: &Statement,
    definitions: &Definitions,
    setting: Setting,
) -> Option<(bool, String)> {
    let abbreviations = setting == Setting::Paper;
    match statement {
        Statement::Series {
            left,
            right,
            remainder,
        } => {
            let name = remainder
                .base
                .as_name()
                .filter(|_| remainder.limit.is_none())?;
            let order = &remainder
                .order
                .numer()
                .to_i64()
                .filter(|&n| n >= 0 && remainder.order.is_integer())?;
            [2, 8, 24].into_iter().find_map(|spare| {
                let domain = series::Expansions::new(usize::try_from(order.max(&0) + spare).ok()?);
                let mut interpreter =
                    Interpreter::new(&domain, definitions, vec![(name, domain.variable())]);
                let (left, right) = (
                    interpreter.run(left, abbreviations)?,
                    interpreter.run(right, abbreviations)?,
                );
                let agree = domain.agree(&left, &right, *order)?;
                Some((
                    agree,
                    format!(
                        "its own series in fractions {}",
                        if agree { "agree" } else { "differ" }
                    ),
                ))
            })
        }
        Statement::Rounds {
            value,
            negative,
            spelling,
            ..
        } => {
            let (printed, unit) = literal(spelling)?;
            let printed = if *negative { -printed } else { printed };
            let half = &unit / BigInt::from(2);
            let (low, high) = (&printed - &half, &printed + &half);
            [48, 200, 1000].into_iter().find_map(|spare| {
                let domain = bracket::Brackets::new(unit.denom().bits() + spare);
                let (lo, hi) = domain.ends(
                    &Interpreter::new(&domain, definitions, Vec::new())
                        .run(value, abbreviations)?,
                );
                let holds = if low < lo && hi < high {
                    true
                } else {
                    (hi < low || high < lo).then_some(false)?
                };
                let fine = &unit / BigInt::from(1000);
                let (lo, hi): (BigRational, BigRational) =
                    ((lo / &fine).floor() * &fine, (hi / &fine).ceil() * &fine);
                Some((
                    holds,
                    format!("it brackets the value between `{lo}` and `{hi}`"),
                ))
            })
        }
        Statement::Equal(..) | Statement::Compare(_) => None,
    }
}
