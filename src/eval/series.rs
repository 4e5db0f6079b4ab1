//! The series of a formula, for people to read.

use rug::Rational;

use super::formula::Formula;
use crate::algebra::series::{Expansion, Request, expand};
use crate::algebra::sign::Signs;
use crate::algebra::{Algebra, Stop, Try};
use crate::error::{Error, ErrorKind, Place, Result};
use crate::graph::Id;
use crate::graph::lower::{Lowering, Setting};
use crate::limits;
use crate::number::literal::Number;
use crate::syntax::parser;
use crate::syntax::tree::Expr;

/// The exact expansion of a formula about zero. [`Formula::series`] makes one.
///
/// ```
/// let series = apsidal::Paper::lara().formula("eq21")?.series("sigma", 2, &[])?;
/// assert_eq!(series.to_string(), "1/5 - sigma/750 + sigma^2/9375 + O(sigma^3)");
/// assert_eq!(series.terms().last().unwrap().1, "1/9375");
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Series {
    pub(crate) formula: Expr,
    pub(crate) variable: String,
    pub(crate) terms: Vec<(Rational, Expr)>,
    /// The power of the first term left out.
    pub(crate) remainder: Rational,
    conditions: Vec<String>,
}

impl Series {
    /// Each power from the lowest on, with its coefficient in the language; zeros are included.
    pub fn terms(&self) -> impl Iterator<Item = (Number, String)> {
        self.terms
            .iter()
            .map(|(power, coefficient)| (Number(power.clone()), coefficient.to_string()))
    }

    /// Inequalities on the other symbols, beyond the assumptions, under which the series holds.
    pub fn conditions(&self) -> &[String] {
        &self.conditions
    }
}

impl std::fmt::Display for Series {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        Expr::series(&self.terms, &Expr::name(&self.variable), &self.remainder).fmt(f)
    }
}

impl Formula {
    /// The expansion in `variable` through the power `order`, where the `assumptions` hold.
    ///
    /// It is an error if the expansions from the right and from the left of zero differ.
    pub fn series(&self, variable: &str, order: i64, assumptions: &[&str]) -> Result<Series> {
        if order.unsigned_abs() > limits::SERIES_ORDER.unsigned_abs() {
            return Err(Error::input(format!(
                "the order {order} is past the limit of {}",
                limits::SERIES_ORDER
            )));
        }
        let x = self.symbol(variable)?;
        let mut lowering = Lowering::new(&self.definitions, self.graph.clone());
        let mut conditions = Vec::new();
        for text in assumptions {
            let parsed = parser::assumptions(Place::whole(None, text))?;
            for chain in &parsed.tree {
                conditions.extend(lowering.chain(chain, &parsed.place, Setting::Outside)?);
            }
        }
        let (mut graph, budget) = (lowering.graph, self.work.budget());
        let mut side = |side| {
            let request = Request {
                targets: &[self.root],
                assumptions: &conditions,
                x,
                side,
                order: order + 1,
            };
            expand(&mut graph, &budget, &request, |algebra, expansion| {
                self.written(algebra, &expansion, x, order)
            })
        };
        let (right, sided) = side(1)?;
        let left = if sided { side(-1)?.0 } else { None };
        let name = self.graph.name(x);
        let whole = |series: &Series| {
            series
                .terms
                .iter()
                .all(|term| term.0.is_integer() || term.1.to_string() == "0")
        };
        match (right, left) {
            (Some(right), Some(left)) if right.to_string() != left.to_string() || !whole(&left) => {
                let error = Error::new(
                    ErrorKind::Domain,
                    format!("the expansions for {name} > 0 and {name} < 0 differ"),
                );
                Err(error.help(format!("choose a side with --assume '{name} > 0'")))
            }
            (Some(series), _) => Ok(series),
            (None, Some(series)) if whole(&series) => Ok(series),
            (None, Some(_)) => Err(Error::undecided(format!(
                "it is a series in fractional powers of -{name}"
            ))
            .help("change the variable's sign")),
            (None, None) => Err(Error::new(
                ErrorKind::Domain,
                format!("outside the domain: it is not defined near {name} = 0"),
            )),
        }
    }

    /// One side's series, if the formula is defined on it, and whether the other may differ.
    fn written(
        &self,
        algebra: &mut Algebra<'_>,
        expansion: &Expansion,
        x: Id,
        order: i64,
    ) -> Try<(Option<Series>, bool)> {
        if expansion.series.is_empty() {
            return Ok((None, expansion.basis.sided));
        }
        let (mut terms, mut remainder) = (Vec::new(), Rational::from(order + 1));
        let powers = expansion.powers();
        for power in powers.start.min(0)..powers.end {
            let (exponent, coefficient) = expansion.term(0, power);
            let vanishes = algebra.is_zero(&coefficient)?;
            if exponent <= order
                && (!vanishes || (exponent.is_integer() && (exponent >= 0 || !terms.is_empty())))
            {
                terms.push((
                    exponent,
                    if vanishes {
                        Expr::integer(0)
                    } else {
                        algebra.tree(&coefficient)?
                    },
                ));
            } else if !vanishes {
                remainder = remainder.min(exponent);
            }
        }
        let mut conditions: Vec<String> = expansion
            .basis
            .provisos
            .iter()
            .map(|proviso| format!("abs({}) > 0", algebra.graph.tree(proviso.value)))
            .collect();
        for lead in &expansion.basis.positive {
            let tree = algebra.tree(lead)?;
            if !algebra.signs(lead)?.meets(Signs::POSITIVE) {
                let name = self.graph.name(x);
                return Err(Stop::Stuck(format!(
                    "it is defined near {name} = 0 only where {tree} = 0; give its other symbols values"
                )));
            }
            conditions.push(format!("{tree} > 0"));
        }
        let series = Series {
            formula: self.tree.clone(),
            variable: self.graph.name(x),
            terms,
            remainder,
            conditions,
        };
        Ok((Some(series), expansion.basis.sided))
    }
}
