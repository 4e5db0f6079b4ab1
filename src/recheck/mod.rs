//! The second opinion. It reads the claim's syntax tree and shares nothing else with the prover:
//! no GMP, no floating point, no graph and no code.
//!
//! A claim is found true by exact algebra throughout its region, and false only at a rational
//! point where every assumption, condition and operation is shown to be in order.

mod bracket;
mod domain;
mod dual;
mod effort;
mod facts;
mod forms;
mod interpret;
mod point;
mod poly;
mod series;
mod signs;
#[cfg(test)]
mod tests;
mod tower;

use num_bigint::BigInt;

use crate::graph::definitions::Definitions;
use crate::paper::Claim;
use crate::syntax::tree::{Ending, Expr, Kind, Limit, Remainder};
use bracket::Brackets;
use domain::Domain;
use effort::Effort;
use forms::Forms;
use interpret::{Interpreter, literal};
use point::Point;
use series::{Expansion, Expansions};
use signs::Signs;
use tower::Form;

/// The most digits and the largest exponent of a number that is read. Reading is quadratic.
const LITERAL_LENGTH: usize = 3000;

/// The work for showing an identity or an inequality, and again for refuting it.
const ALGEBRA_WORK: u64 = 40_000_000;

/// The same for a series, which may be long, and the work for one precision of a `~` claim.
const LONG_WORK: u64 = 150_000_000;

/// The terms beyond the order with which a series is tried. Poles and cancellation use them up.
const SPARE_TERMS: [i64; 4] = [0, 2, 8, 24];

/// The bits beyond the printed places with which a value is bracketed.
const SPARE_PLACES: [u64; 3] = [48, 200, 1000];

/// Where a counterexample is sought without a hint: at small, negative and larger values.
const STRETCHES: [i64; 3] = [1, -1, 4];

/// Whether the claim is true, and how that was seen; `None` if it is beyond this module.
///
/// `hint` gives symbols the values, as fractions, at which the claim is said to fail. It is not trusted.
/// `at_infinity` says how a series is to be read if its O term leaves the point open.
pub(crate) fn recheck(
    claim: &Claim,
    definitions: &Definitions,
    hint: Option<&[(String, String)]>,
    at_infinity: bool,
) -> Option<(bool, String)> {
    let case = Case {
        claim,
        definitions,
        hint,
    };
    let statement = &claim.statement.tree;
    let mut findings = Vec::from_iter((!statement.links.is_empty()).then(|| {
        let reasons = [
            "its own algebra finds a link false at a rational point",
            "its own algebra finds each link true",
        ];
        case.relation()
            .map(|holds| (holds, reasons[usize::from(holds)].to_owned()))
    }));
    findings.extend(statement.ending.iter().map(|ending| match ending {
        Ending::Series { right, remainder } => {
            let (approach, order) = Approach::of(remainder, at_infinity)?;
            let holds = case.series(
                [statement.last(), right],
                remainder.variable.as_name()?,
                order,
                &approach,
            )?;
            Some((
                holds,
                format!(
                    "its own exact series {}",
                    if holds { "agree" } else { "differ" }
                ),
            ))
        }
        Ending::Rounds {
            negative, spelling, ..
        } => case.rounds(statement.last(), *negative, spelling),
    }));
    // One false part decides the whole, and otherwise all must be known to be true.
    let failure = findings
        .iter()
        .flatten()
        .find(|finding| !finding.0)
        .cloned();
    failure.or_else(|| findings.into_iter().collect::<Option<Vec<_>>>()?.pop())
}

/// How the variable of a series nears its point: it is `centre + side*t^power`, as t falls to 0.
struct Approach<'a> {
    centre: Option<&'a Expr>,
    /// Negative for infinity.
    power: i64,
    /// Each is 1 or -1.
    sides: &'a [i32],
}

impl<'a> Approach<'a> {
    /// How a remainder is approached, and its order in t. The base must be `x`, `x - a` or `a - x`.
    fn of(remainder: &'a Remainder, at_infinity: bool) -> Option<(Self, i64)> {
        let is_variable = |expr: &Expr| expr.as_name() == remainder.variable.as_name();
        let zero = match &remainder.base.kind {
            _ if is_variable(&remainder.base) => None,
            Kind::Sum(terms) => match &terms[..] {
                [(_, x), (true, at)] | [(_, at), (true, x)] if is_variable(x) => Some(at),
                _ => return None,
            },
            _ => return None,
        };
        let (centre, direction, sides): (_, _, &[i32]) = match &remainder.limit {
            Some(Limit::At(at)) => (Some(at), 1, &[1, -1]),
            Some(Limit::Infinity(..0)) => (None, -1, &[-1]),
            None if !at_infinity => (zero, 1, &[1, -1]),
            Some(Limit::Infinity(_)) | None => (None, -1, &[1]),
        };
        // A point that mentions the variable would read it as another symbol.
        if centre.is_some_and(|at| at.find(&is_variable).is_some()) {
            return None;
        }
        let power = direction * remainder.order.denom().to_i64()?;
        Some((
            Approach {
                centre,
                power,
                sides,
            },
            direction * remainder.order.numer().to_i64()?,
        ))
    }
}

struct Case<'a> {
    claim: &'a Claim,
    definitions: &'a Definitions,
    hint: Option<&'a [(String, String)]>,
}

impl<'a> Case<'a> {
    fn reader<D: Domain>(&self, domain: &'a D) -> Interpreter<'a, D> {
        Interpreter::new(domain, self.definitions, self.claim.setting)
    }

    /// Runs `test` on the whole region, where only `true` counts, and at points, where only
    /// `false` does: a region may be empty, and a point proves nothing.
    fn decide(
        &self,
        work: u64,
        test: impl Fn(&Effort, Option<&Point>) -> Option<bool>,
    ) -> Option<bool> {
        let holds = || test(&Effort::new(work), None).filter(|holds| *holds);
        let fails = |given, work| {
            let effort = Effort::new(work);
            let at = |stretch| test(&effort, Some(&Point::new(given, stretch)));
            STRETCHES.into_iter().filter_map(at).find(|holds| !holds)
        };
        match self.hint {
            Some(hint) => fails(hint, work).or_else(holds),
            // Without a hint there is seldom anything to find.
            None => holds().or_else(|| fails(&[], ALGEBRA_WORK / 8)),
        }
    }

    /// Whether an identity or a chain of inequalities holds.
    fn relation(&self) -> Option<bool> {
        self.decide(ALGEBRA_WORK, |effort, point| {
            let forms = Forms::new(effort, point);
            let mut reader = self.reader(&forms);
            reader.assume(self.claim)?;
            let statement = &self.claim.statement.tree;
            let links = reader.links(&statement.sides, statement.links.iter().copied())?;
            let mut holds = !forms.is_empty();
            for (gap, wanted) in links {
                let signs = forms.signs(&gap);
                if signs & wanted == Signs::NONE {
                    return Some(false);
                }
                holds &= signs.within(wanted);
            }
            holds.then_some(true)
        })
    }

    /// Whether the two sides agree below t^`order`, on each side that the region reaches.
    fn series(
        &self,
        [left, right]: [&Expr; 2],
        variable: &str,
        order: i64,
        approach: &Approach<'_>,
    ) -> Option<bool> {
        let agree = |domain: &Expansions<'_>, side| {
            let mut reader = self.reader(domain);
            let centre = approach
                .centre
                .map_or(Some(domain.whole(0)), |at| reader.run(at))?;
            let step = Expansion::monomial(Form::whole(side), approach.power);
            reader.bind(variable, domain.add(&centre, &step)?);
            reader.assume(self.claim)?;
            domain.vanishes(&reader.difference(left, right)?, order)
        };
        self.decide(LONG_WORK, |effort, point| {
            let mut found = None;
            for &side in approach.sides {
                let (forms, mut answer) = (Forms::new(effort, point), None);
                for spare in SPARE_TERMS {
                    let domain = Expansions::new(&forms, order.max(1) + spare);
                    answer = agree(&domain, side);
                    if answer.is_some() || !domain.fell_short() {
                        break;
                    }
                }
                match answer {
                    _ if forms.is_empty() => {}
                    Some(true) if point.is_none() => found = answer,
                    Some(false) => return answer,
                    _ if point.is_none() => return None,
                    _ => {}
                }
            }
            found
        })
    }

    fn rounds(&self, value: &Expr, negative: bool, spelling: &str) -> Option<(bool, String)> {
        let (printed, unit) = literal(spelling)?;
        let printed = if negative { -printed } else { printed };
        let half = &unit / BigInt::from(2);
        let (low, high) = (&printed - &half, &printed + &half);
        SPARE_PLACES.into_iter().find_map(|spare| {
            let effort = Effort::new(LONG_WORK);
            let domain = Brackets::new(unit.denom().bits() + spare, &effort);
            let (lo, hi) = domain.ends(&self.reader(&domain).run(value)?);
            let holds = low < lo && hi < high;
            (holds || hi < low || high < lo).then_some(())?;
            let fine = &unit / BigInt::from(1000);
            let (lo, hi) = ((lo / &fine).floor() * &fine, (hi / &fine).ceil() * &fine);
            let how = format!("it brackets the value between `{lo}` and `{hi}`");
            Some((holds, how))
        })
    }
}
