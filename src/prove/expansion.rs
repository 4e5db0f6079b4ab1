//! The series of a formula, for people to read.

use std::fmt;

use rug::Rational;

use super::Prover;
use super::several::{NOT_ANALYTIC, Rays};
use crate::algebra::premises::Premises;
use crate::algebra::series::Approach;
use crate::error::{Error, Place, Result};
use crate::eval::formula::Formula;
use crate::eval::limit::with_limits;
use crate::graph::Id;
use crate::graph::lower::{Lowering, Setting};
use crate::limits;
use crate::number::literal::Number;
use crate::syntax::parser;
use crate::syntax::tree::{Expr, Kind, Limit};

/// The exact expansion of a formula. [`Formula::series`] and [`Formula::series_at`] make one.
///
/// It prints as the right side of a claim.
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
    pub(crate) limit: Limit<Expr>,
    /// What the terms are powers of.
    pub(crate) base: Expr,
    pub(crate) terms: Vec<(Rational, Expr)>,
    /// The power of the first term left out.
    remainder: Rational,
    conditions: Vec<String>,
}

impl Series {
    /// Each power from the leading one on, with its coefficient in the language; zeros are included.
    pub fn terms(&self) -> impl Iterator<Item = (Number, String)> {
        self.terms
            .iter()
            .map(|(power, coefficient)| (Number(power.clone()), coefficient.to_string()))
    }

    /// Each power from the leading one on, with its coefficient if that is a rational number.
    ///
    /// ```
    /// use apsidal::{Number, Paper};
    /// let series = Paper::lara().formula("eq21")?.series("sigma", 2, &[])?;
    /// assert_eq!(series.coefficients().last(), Some((2.into(), Some(Number::ratio(1, 9375)?))));
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn coefficients(&self) -> impl Iterator<Item = (Number, Option<Number>)> {
        self.terms()
            .map(|(power, coefficient)| (power, coefficient.parse().ok()))
    }

    /// Inequalities on the other symbols, beyond the assumptions, under which the series holds.
    pub fn conditions(&self) -> &[String] {
        &self.conditions
    }

    /// The terms with their O term, and whether the point needs to be stated after them.
    pub(crate) fn sum(&self) -> (Expr, bool) {
        if matches!(self.base.kind, Kind::List(_)) {
            let terms = self.terms.iter().map(|term| term.1.clone());
            let terms = terms.filter(|term| term.to_string() != "0");
            let rest = Expr::call("O", vec![self.base.clone().pow(&self.remainder)]);
            return (Expr::sum(terms.chain([rest])), false);
        }
        // A reader takes the first symbol of the O term for the variable, and its zero for the point.
        let first = self
            .base
            .find(&|part| part.as_name().is_some_and(|name| name != "pi"));
        let is_hidden = matches!(self.limit, Limit::Infinity(_))
            || first.and_then(Expr::as_name) != Some(&self.variable);
        (
            Expr::series(&self.terms, &self.base, &self.remainder),
            is_hidden,
        )
    }
}

impl fmt::Display for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sum, has_point) = self.sum();
        sum.fmt(f)?;
        if has_point {
            write!(f, " as {} -> {}", self.variable, self.limit)?;
        }
        Ok(())
    }
}

impl Formula {
    /// The expansion in `variable` about zero, through the power `order`, where the `assumptions` hold.
    ///
    /// It is an error if the expansions from the right and from the left differ. With several variables, as in
    /// `"x, y"`, the order is the total degree, and each coefficient is the sum of the terms of its degree.
    pub fn series(&self, variable: &str, order: i64, assumptions: &[&str]) -> Result<Series> {
        self.series_at(variable, "0", order, assumptions)
    }

    /// The same about a `point`, which is an expression, `inf` or `-inf`. At infinity the powers fall
    /// to minus `order`.
    ///
    /// ```
    /// let series = apsidal::Paper::lara().formula("sqrt(1 + x^2)")?.series_at("x", "inf", 1, &[])?;
    /// assert_eq!(series.to_string(), "x + 1/(2*x) + O(x^(-2)) as x -> inf");
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn series_at(
        &self,
        variable: &str,
        point: &str,
        order: i64,
        assumptions: &[&str],
    ) -> Result<Series> {
        if order.unsigned_abs() > limits::SERIES_ORDER.unsigned_abs() {
            return Err(Error::input(format!(
                "the order {order} is past the limit of {}",
                limits::SERIES_ORDER
            )));
        }
        let names = variable
            .trim()
            .trim_start_matches('[')
            .trim_end_matches(']')
            .split(',');
        let directions: Vec<Id> = names.map(|name| self.symbol(name)).collect::<Result<_>>()?;
        let x = directions[0];
        let mut lowering = Lowering::new(&self.definitions, self.graph.clone());
        let mut conditions = Vec::new();
        for text in assumptions {
            conditions.extend(lowering.conditions(text)?);
        }
        let parsed = parser::limit(Place::whole(None, point))?;
        let mut point = match &parsed.tree {
            Limit::At(at) => Limit::At(lowering.expression(at, &parsed.place, Setting::Outside)?),
            Limit::Infinity(side) => Limit::Infinity(*side),
        };
        // A symbol that was given a value has it in the assumptions and in the point too.
        for (name, text) in &self.given {
            let value = parser::expression(Place::whole(None, text))?;
            let pair = [(
                lowering.graph.symbol(name),
                lowering.expression(&value.tree, &value.place, Setting::Outside)?,
            )];
            let at = match &mut point {
                Limit::At(at) => Some(at),
                Limit::Infinity(_) => None,
            };
            for id in conditions
                .iter_mut()
                .map(|condition| &mut condition.value)
                .chain(at)
            {
                *id = lowering.graph.substitute(*id, &pair)?;
            }
        }
        if matches!(point, Limit::At(at) if lowering.graph.depends(at, x)) {
            return Err(
                Error::input(format!("the point must not depend on `{variable}`")).at(parsed.place),
            );
        }
        let (approach, mut prover) = (
            Approach { x, point },
            Prover::new(lowering.graph, self.work),
        );
        let root = with_limits(
            &mut prover.graph,
            self.number()?,
            &conditions,
            &prover.budget,
        )?;
        if let Some(&n) = prover.graph.awaited(&[root]).first() {
            let name = prover.graph.name(n);
            return Err(
                Error::input(format!("the series needs a value for the integer `{name}`"))
                    .help(format!("add {name}=...")),
            );
        }
        let premises = Premises::stated(conditions, vec![root]);
        if directions.len() > 1 {
            return self.series_in_several(&mut prover, &premises, (&directions, approach), order);
        }
        let premises = approach.centred(&mut prover.graph, &premises)?;
        let found = prover.expansion(&premises, approach, order)?;
        let (graph, exponent) = (&prover.graph, |power: &Rational| approach.exponent(power));
        Ok(Series {
            formula: self.tree.clone(),
            variable: graph.name(x),
            limit: approach.limit(graph),
            base: approach.base(graph, found.side),
            terms: found
                .terms
                .into_iter()
                .map(|(power, tree)| (exponent(&power), tree))
                .collect(),
            remainder: exponent(&found.remainder),
            conditions: found
                .conditions
                .into_iter()
                .map(|condition| condition.1)
                .collect(),
        })
    }

    /// The series in several `directions`, whose coefficients are the terms of each degree.
    fn series_in_several(
        &self,
        prover: &mut Prover,
        premises: &Premises,
        (directions, first): (&[Id], Approach),
        order: i64,
    ) -> Result<Series> {
        let is_repeated = (1..directions.len()).any(|k| directions[..k].contains(&directions[k]));
        if !first.is_origin(&prover.graph) || order < 0 || is_repeated {
            return Err(Error::input(
                "a series in several symbols is taken at 0, in different symbols, to a degree from 0 on",
            ));
        }
        let Rays { approach, pairs } = prover.rays(directions);
        let scaled = premises.substituted(&mut prover.graph, &pairs)?;
        let around = prover.all_around(&scaled, approach.x);
        let found = prover.expansion(&around, approach, order);
        let found = if prover.singular {
            Err(Error::undecided(NOT_ANALYTIC))
        } else {
            found
        }?;
        let base: Expr = Kind::List(
            directions
                .iter()
                .map(|&symbol| prover.graph.tree(symbol))
                .collect(),
        )
        .into();
        Ok(Series {
            formula: self.tree.clone(),
            variable: base.to_string(),
            limit: Limit::At(Expr::integer(0)),
            base,
            terms: found.terms,
            remainder: found.remainder,
            conditions: found
                .conditions
                .into_iter()
                .map(|condition| condition.1)
                .collect(),
        })
    }
}
