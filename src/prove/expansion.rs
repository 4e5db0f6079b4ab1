//! The series of a formula, for people to read. It is found on one side of its point, and then put
//! to the other side, and to the audit, as a claim.

use std::fmt;

use rug::Rational;

use super::Prover;
use super::finding::subject;
use super::series::{Agreement, Comparison};
use super::several::{NOT_ANALYTIC, Rays};
use crate::algebra::premises::Premises;
use crate::algebra::series::{Approach, Basis, Expansion, Request, expand, rebased};
use crate::algebra::sign::Signs;
use crate::algebra::{Algebra, Stop, Try};
use crate::error::{Error, ErrorKind, Place, Result};
use crate::eval::formula::Formula;
use crate::eval::limit::with_limits;
use crate::graph::lower::{Lowering, Setting};
use crate::graph::{Condition, Graph, Id};
use crate::limits;
use crate::number::function::{Func, Op};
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
}

impl Series {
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
}

impl Formula {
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

/// A series in the centred variable, as one side gave it.
struct OneSided {
    /// 1 if the powers are those of the variable, and -1 if they are those of its negative.
    side: i32,
    terms: Vec<(Rational, Expr)>,
    remainder: Rational,
    sum: Id,
    conditions: Provided,
}

/// Each with its text.
type Provided = Vec<(Condition, String)>;

impl Prover {
    fn expansion(
        &mut self,
        premises: &Premises,
        approach: Approach,
        order: i64,
    ) -> Result<OneSided> {
        let (mut excepted, mut sides) = (Provided::new(), approach.sides().into_iter());
        // The sides that have an expansion, and on which no point was found.
        let mut open_sides = Vec::new();
        let (mut found, sided) = loop {
            let Some(side) = sides.next() else {
                let open = "no point was found, near that of the series, at which the assumptions hold and the formula is defined";
                return Err(if !open_sides.is_empty() {
                    Error::undecided(open)
                } else {
                    self.nowhere(approach, &excepted)
                });
            };
            let request = Request {
                premises,
                x: approach.x,
                side,
                order: &(order + 1).into(),
            };
            let (found, basis) = expand(
                &mut self.graph,
                &self.budget,
                &request,
                |algebra, expansion| {
                    let found =
                        (!expansion.is_empty()).then(|| one_sided(algebra, &expansion, &request));
                    Ok((found.transpose()?, expansion.basis))
                },
            )?;
            except(&mut self.graph, &basis, &mut excepted);
            self.singular |= basis.singular;
            let Some(found) = found else { continue };
            // The algebra need not notice that a formula is defined nowhere, so a point must be found.
            let entry = self.entry(approach, side, &basis);
            if self.example_where(premises, &entry)?.is_some() {
                break (found, basis.sided);
            }
            open_sides.push(side);
        };
        found.conditions.splice(0..0, excepted);
        let claim = |found: &OneSided, sum: Id| {
            let conditions = found.conditions.iter().map(|condition| condition.0);
            let assumptions = premises.assumptions().iter().copied().chain(conditions);
            Premises::stated(assumptions.collect(), vec![premises.defined()[0], sum])
        };
        for side in sides.filter(|_| sided).chain(open_sides) {
            // A fractional power has no value on the other side, so the formula must have none there either.
            let is_whole = found.terms.iter().all(|term| term.0.is_integer());
            let premises = &claim(
                &found,
                if is_whole {
                    found.sum
                } else {
                    premises.defined()[0]
                },
            );
            let agreement = Agreement {
                premises,
                approach,
                order: &found.remainder,
            };
            let basis = self.other_side(agreement, side, is_whole)?;
            except(&mut self.graph, &basis, &mut found.conditions);
        }
        let premises = &claim(&found, found.sum);
        let assertion = self.bounded(Agreement {
            premises,
            approach,
            order: &found.remainder,
        });
        match self.objection(&subject(assertion, premises), "that the series holds") {
            Some(objection) => Err(Error::undecided(objection.replace('`', ""))),
            None => Ok(found),
        }
    }

    /// What the series rests on from another side. The claim must hold there, and vacuously unless
    /// the series `reaches` that side.
    fn other_side(&mut self, claim: Agreement<'_>, side: i32, reaches: bool) -> Result<Basis> {
        let Comparison {
            basis,
            defined,
            mismatch,
            ..
        } = self.compare(claim, side)?;
        let is_certain = match mismatch {
            Some(mismatch) => self.witness_of(claim, side, &basis, &mismatch)?.is_some(),
            None if defined && !reaches => {
                let needed = self.entry(claim.approach, side, &basis);
                self.example_where(claim.premises, &needed)?.is_some()
            }
            None => return Ok(basis),
        };
        let (name, at) = (
            self.graph.name(claim.approach.x),
            claim.approach.limit(&self.graph),
        );
        let sides = format!("the expansions for {name} > {at} and {name} < {at}");
        let error = if is_certain {
            Error::new(ErrorKind::Domain, format!("{sides} differ"))
        } else {
            Error::undecided(format!("{sides} were not shown to agree"))
        };
        Err(error.help(format!("choose a side with --assume '{name} > {at}'")))
    }

    /// The error for a formula that no side is defined on, but perhaps at the points `excepted`.
    fn nowhere(&self, approach: Approach, excepted: &Provided) -> Error {
        let near = format!(
            "it is not defined near {} = {}",
            self.graph.name(approach.x),
            approach.limit(&self.graph)
        );
        let conditions: Vec<&str> = excepted.iter().map(|condition| &condition.1[..]).collect();
        if conditions.is_empty() {
            return Error::new(ErrorKind::Domain, format!("outside the domain: {near}"));
        }
        Error::undecided(format!(
            "where {}, {near}; it may be elsewhere",
            conditions.join(" and ")
        ))
        .help("give its other symbols values, as in a=0")
    }
}

/// Adds the condition that each proviso is not zero.
fn except(graph: &mut Graph, basis: &Basis, conditions: &mut Provided) {
    for proviso in &basis.provisos {
        let condition = Condition {
            value: graph.unary(Func::Abs, proviso.value),
            strict: true,
        };
        if conditions.iter().all(|earlier| earlier.0 != condition) {
            conditions.push((condition, format!("{} > 0", graph.tree(condition.value))));
        }
    }
}

fn one_sided(
    algebra: &mut Algebra<'_>,
    expansion: &Expansion,
    request: &Request<'_>,
) -> Try<OneSided> {
    let (order, powers) = (request.order.clone() - 1u32, expansion.powers());
    let (mut kept, mut remainder) = (Vec::new(), request.order.clone());
    for power in powers.start.min(0)..powers.end {
        let (exponent, coefficient) = expansion.term(0, power);
        let vanishes = algebra.is_zero(&coefficient)?;
        if exponent <= order
            && (!vanishes || (exponent.is_integer() && (exponent >= 0 || !kept.is_empty())))
        {
            kept.push((exponent, coefficient.scaled(i32::from(!vanishes))));
        } else if !vanishes {
            remainder = remainder.min(exponent);
        }
    }
    let (kept, side) = rebased(kept, request.side);
    let (mut terms, mut sum) = (Vec::new(), algebra.graph.constant(0));
    let base = algebra.graph.scale(request.x, side);
    for (power, coefficient) in kept {
        let tree = algebra.tree(&coefficient)?;
        if tree.is_cut_off() {
            return Err(Stop::Stuck(
                "a coefficient cannot be written out".to_owned(),
            ));
        }
        let (coefficient, graph) = (algebra.node(&coefficient)?, &mut *algebra.graph);
        let exponent = graph.constant(&power);
        let raised = graph.binary(Op::Pow, base, exponent);
        let term = graph.mul(coefficient, raised);
        sum = graph.add(sum, term);
        terms.push((power, tree));
    }
    let mut conditions = Provided::new();
    for lead in &expansion.basis.positive {
        let tree = algebra.tree(lead)?;
        if !algebra.signs(lead)?.meets(Signs::POSITIVE) {
            return Err(Stop::Stuck(format!(
                "it is defined near the point only where {tree} = 0; give its other symbols values"
            )));
        }
        let condition = Condition {
            value: algebra.node(lead)?,
            strict: true,
        };
        if conditions.iter().all(|earlier| earlier.0 != condition) {
            conditions.push((condition, format!("{tree} > 0")));
        }
    }
    Ok(OneSided {
        side,
        terms,
        remainder,
        sum,
        conditions,
    })
}
