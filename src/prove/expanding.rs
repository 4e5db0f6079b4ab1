//! Finds a series on one side of its point, and then puts it to the other side, and to the audit, as a claim.

use super::Prover;
use super::finding::subject;
use super::series::{Agreement, Comparison};
use crate::algebra::premises::Premises;
use crate::algebra::series::{Approach, Basis, Expansion, Request, expand, rebased};
use crate::algebra::sign::Signs;
use crate::algebra::{Algebra, Stop, Try};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::{Condition, Graph, Id};
use crate::number::function::{Func, Op};
use crate::syntax::tree::Expr;
use rug::Rational;

/// A series in the centred variable, as one side gave it.
pub(super) struct OneSided {
    /// 1 if the powers are those of the variable, and -1 if they are those of its negative.
    pub(super) side: i32,
    pub(super) terms: Vec<(Rational, Expr)>,
    pub(super) remainder: Rational,
    sum: Id,
    pub(super) conditions: Provided,
}

/// Each with its text.
pub(super) type Provided = Vec<(Condition, String)>;

impl Prover {
    pub(super) fn expansion(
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
