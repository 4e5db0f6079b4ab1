//! Claims `A = B + O(x^n)`: both sides are expanded exactly, on each side of the point where they are
//! defined, and compared coefficient by coefficient.

use rug::Rational;

use super::finding::NO_POINT;
use super::point::Written;
use super::problem::{Problem, Question};
use super::witness::{Sampling, in_prose};
use super::{CASE_DEPTH, Finding, ProofStep, Prover, Witness, stages, written};
use crate::algebra::premises::Premises;
use crate::algebra::series::{Approach, Basis, Expansion, Proviso, Request, expand, parity};
use crate::algebra::sign::Signs;
use crate::algebra::split::Split;
use crate::algebra::{Algebra, Stop, Try};
use crate::audit::Assertion;
use crate::enclose::program::Program;
use crate::error::{Place, Result};
use crate::graph::{Condition, Id};
use crate::number::interval::Interval;
use crate::paper::Verdict;
use crate::syntax::tree::Expr;

/// Bits for seeing that a node is defined everywhere.
const BITS: u32 = 64;

/// That the two nodes of the premises agree below an order. The premises are centred on the point.
#[derive(Clone, Copy)]
pub(super) struct Agreement<'a> {
    pub(super) premises: &'a Premises,
    pub(super) approach: Approach,
    pub(super) order: &'a Rational,
}

/// The first coefficient that was not proved right.
pub(super) struct Mismatch {
    power: Rational,
    difference: Id,
    coefficients: [Option<Expr>; 2],
    split: Option<Split>,
    opaque: Vec<Id>,
}

/// One side of the point.
pub(super) struct Comparison {
    pub(super) basis: Basis,
    pub(super) defined: bool,
    steps: Vec<ProofStep>,
    pub(super) mismatch: Option<Mismatch>,
}

impl Prover {
    /// Whether the two nodes of the premises agree as is `written`, and what that was taken to mean. An
    /// error is a fault in the O term.
    pub(super) fn series(
        &mut self,
        premises: &Premises,
        written: &Written<'_>,
        place: &Place,
    ) -> Result<(Finding, Problem)> {
        if !written.directions.is_empty() {
            return self.several(premises, written, place);
        }
        let (approach, order) = self.locate(premises, written, place)?;
        let centred = approach.centred(&mut self.graph, premises)?;
        let finding = self.agreement(Agreement {
            premises: &centred,
            approach,
            order: &order,
        });
        let finding = Finding {
            point: Some(self.describe(premises, written, approach, &order)),
            ..finding.unwrap_or_else(Finding::stopped)
        };
        let sides = [centred.defined()[0], centred.defined()[1]];
        Ok((
            finding,
            Problem {
                question: Question::Series(approach, order),
                sides,
                premises: centred,
                citations: Vec::new(),
            },
        ))
    }

    pub(super) fn agreement(&mut self, claim: Agreement<'_>) -> Try<Finding> {
        let mut example = None;
        let finding = self.series_on(claim, 0, &mut example)?;
        match (finding.verdict, example) {
            (Verdict::Proved, None) => Ok(Finding::undecided(format!("{NO_POINT} near the point"))),
            (Verdict::Proved, Some(example)) => {
                Ok(Finding { example, ..finding }.asserting(self.bounded(claim), claim.premises))
            }
            _ => Ok(finding),
        }
    }

    /// The claim, as the audit takes it.
    pub(super) fn bounded(&mut self, claim: Agreement<'_>) -> Assertion {
        Assertion::Bounded {
            difference: self.difference(claim),
            x: claim.approach.x,
            sides: claim.approach.sides(),
            order: claim.order.clone(),
        }
    }

    fn difference(&mut self, claim: Agreement<'_>) -> Id {
        self.graph
            .sub(claim.premises.defined()[0], claim.premises.defined()[1])
    }

    /// `Proved` here includes the vacuous case; `example` is set if a point rules that out.
    pub(super) fn series_on(
        &mut self,
        claim: Agreement<'_>,
        depth: u32,
        example: &mut Option<Witness>,
    ) -> Try<Finding> {
        let Agreement {
            approach, order, ..
        } = claim;
        let bound = approach.power(&self.graph, approach.sides()[0], order);
        let below = if approach.is_infinite() {
            "above"
        } else {
            "below"
        };
        let mut finding = Finding::new(
            Verdict::Proved,
            format!("the coefficients agree {below} `{bound}`"),
        );
        let mut provisos: Vec<Proviso> = Vec::new();
        for side in approach.sides() {
            let Comparison {
                basis,
                defined,
                steps,
                mismatch,
            } = self.compare(claim, side)?;
            self.singular |= basis.singular;
            let from = match side {
                _ if !basis.sided || approach.is_infinite() => "",
                1 => " from the right",
                _ => " from the left",
            };
            if defined && !from.is_empty() {
                self.step(ProofStep::Side(side));
            }
            self.steps.extend(steps);
            if let Some(mismatch) = mismatch {
                if let Some(witness) = self.witness_of(claim, side, &basis, &mismatch)? {
                    return Ok(self.refutation(
                        claim,
                        side,
                        mismatch,
                        if side < 0 { from } else { "" },
                        witness,
                    ));
                }
                // The two cases must cover every point, but the quantity is only known to be defined
                // where this expansion holds.
                let is_whole = provisos.is_empty() && basis.provisos.is_empty() && !basis.sided;
                let splits = |split: &Split| {
                    !self.graph.depends(split.value(), approach.x)
                        && (is_whole || self.is_total(split.value()))
                };
                if let Some(split) = mismatch.split.filter(|_| depth < CASE_DEPTH).filter(splits) {
                    return self.by_cases(claim.premises, split, |prover, case| {
                        prover.series_on(
                            Agreement {
                                premises: &case.premises,
                                ..claim
                            },
                            depth + 1,
                            example,
                        )
                    });
                }
                let power = approach.power(&self.graph, side, &mismatch.power);
                let is_long = mismatch.coefficients.iter().any(Option::is_none);
                let [left, right] = mismatch.coefficients.map(quoted);
                let both = if is_long {
                    String::new()
                } else {
                    format!(", {left} and {right},")
                };
                let opaque = self
                    .opaque_in_prose(&mismatch.opaque)
                    .map_or(String::new(), |opaque| format!(": {opaque}"));
                finding = Finding::undecided(format!(
                    "the coefficients of `{power}`{from}{both} were shown neither equal nor different{opaque}"
                ));
            } else if defined && example.is_none() {
                let needed = self.entry(approach, side, &basis);
                let point = self.example_where(claim.premises, &needed)?;
                *example = point.map(|point| self.without(approach, point));
            }
            for proviso in basis.provisos {
                if provisos
                    .iter()
                    .all(|earlier| earlier.value != proviso.value)
                {
                    provisos.push(proviso);
                }
            }
            if !basis.sided {
                break;
            }
        }
        // Where a divisor's leading coefficient vanishes, the expansion is another one.
        for proviso in provisos {
            if finding.verdict == Verdict::Proved
                && let Some(failure) = self.special_case(claim, proviso, depth)?
            {
                finding = failure;
            }
        }
        Ok(finding)
    }

    /// Nodes that are defined only where x is on this `side`, and the expansion holds.
    pub(super) fn entry(&mut self, approach: Approach, side: i32, basis: &Basis) -> Vec<Id> {
        let near = Condition {
            value: self.graph.scale(approach.x, side),
            strict: true,
        };
        let one = self.graph.constant(1);
        [&[self.graph.provided(one, &[near])], &basis.entry[..]].concat()
    }

    /// A point without the variable, whose value there only shows that the others are in order.
    fn without(&self, approach: Approach, mut point: Witness) -> Witness {
        point.retain(|coordinate| coordinate.0 != self.graph.name(approach.x));
        point
    }

    /// Values of the other symbols at which the expansion holds and the coefficients differ.
    pub(super) fn witness_of(
        &mut self,
        claim: Agreement<'_>,
        side: i32,
        basis: &Basis,
        mismatch: &Mismatch,
    ) -> Try<Option<Witness>> {
        let needed = self.entry(claim.approach, side, basis);
        let value = self.graph.given(mismatch.difference, &needed);
        let search = self.search((value, Signs::NONZERO), claim.premises)?;
        let witness = self.sample(&search, Sampling::THOROUGH);
        Ok(witness.map(|witness| self.without(claim.approach, witness)))
    }

    /// Whether a node is defined for all values of its symbols.
    fn is_total(&self, id: Id) -> bool {
        let symbols = self.graph.free(id);
        let everything = vec![Interval::entire(); symbols.len()];
        let image =
            Program::compile(&self.graph, &[id], symbols).image(&everything, BITS, &self.budget);
        image.is_ok_and(|image| image.total().is_some())
    }

    /// Decides the claim where a proviso vanishes. This gives the finding, unless that is a proof.
    fn special_case(
        &mut self,
        claim: Agreement<'_>,
        proviso: Proviso,
        depth: u32,
    ) -> Try<Option<Finding>> {
        let value = self.graph.tree(proviso.value);
        let open = Finding::undecided(format!(
            "it holds where `{value}` is not zero, and that is not ruled out; assume `abs({value}) > 0`, or bounds that imply it"
        ));
        let Some((symbol, at)) = proviso.solution.filter(|_| depth < CASE_DEPTH) else {
            return Ok(Some(open));
        };
        let name = self.graph.name(symbol);
        self.step(ProofStep::Special(self.graph.tree(symbol), self.tree(at)));
        let premises = &claim
            .premises
            .substituted(&mut self.graph, &[(symbol, at)])?;
        let mut special = match self.series_on(
            Agreement { premises, ..claim },
            depth + 1,
            &mut Some(Vec::new()),
        ) {
            Err(Stop::Stuck(_)) => return Ok(Some(open)),
            special => special?,
        };
        Ok(match special.verdict {
            Verdict::Proved => None,
            Verdict::Undecided => Some(open),
            Verdict::Refuted => {
                special.summary = format!(
                    "it holds where `{value}` is not zero, but where it is, {}",
                    special.summary
                );
                let fixed = self.graph.as_constant(at).map(|at| (name, at.clone()));
                special.witness.get_or_insert_default().extend(fixed);
                Some(special)
            }
        })
    }

    pub(super) fn compare(&mut self, claim: Agreement<'_>, side: i32) -> Try<Comparison> {
        let Prover {
            graph,
            budget,
            wording,
            ..
        } = self;
        let request = Request {
            premises: claim.premises,
            x: claim.approach.x,
            side,
            order: claim.order,
        };
        budget.portion(budget.left() / 4 * 3, || {
            expand(graph, budget, &request, |algebra, expansion| {
                let (mismatch, mut steps) = (first_mismatch(algebra, &expansion)?, Vec::new());
                if let Some(wording) = wording.as_ref().filter(|_| !expansion.is_empty()) {
                    let differs = mismatch.as_ref().map(|mismatch| &mismatch.power);
                    steps = stages::steps(algebra, &expansion, claim, side, wording, differs)?;
                }
                Ok(Comparison {
                    defined: !expansion.is_empty(),
                    basis: expansion.basis,
                    steps,
                    mismatch,
                })
            })
        })
    }

    fn refutation(
        &mut self,
        claim: Agreement<'_>,
        side: i32,
        mismatch: Mismatch,
        from: &str,
        witness: Witness,
    ) -> Finding {
        let Mismatch {
            power,
            difference,
            coefficients,
            ..
        } = mismatch;
        let mut data = vec![("power", claim.approach.exponent(&power).to_string())];
        for (key, tree) in ["coefficient", "claimed"].into_iter().zip(&coefficients) {
            data.extend(tree.as_ref().map(|tree| (key, tree.to_string())));
        }
        let [left, right] = coefficients.map(quoted);
        let term = if power.is_zero() {
            "the constant term".to_owned()
        } else {
            format!(
                "the coefficient of `{}`",
                claim.approach.power(&self.graph, side, &power)
            )
        };
        let at = if witness.is_empty() {
            String::new()
        } else {
            format!("; they differ at {}", in_prose(&witness))
        };
        let assertion = Assertion::Leads {
            difference: self.difference(claim),
            x: claim.approach.x,
            side,
            coefficient: self.graph.scale(difference, parity(side, &power)),
            power,
            witness: witness
                .iter()
                .map(|(name, value)| (self.graph.symbol(name), value.clone()))
                .collect(),
        };
        let finding = Finding::new(
            Verdict::Refuted,
            format!("{term}{from} is {left}, not {right}{at}"),
        );
        Finding {
            witness: Some(witness),
            data,
            ..finding
        }
        .asserting(assertion, claim.premises)
    }
}

fn first_mismatch(algebra: &mut Algebra<'_>, expansion: &Expansion) -> Try<Option<Mismatch>> {
    for power in expansion.powers() {
        let ((power, left), (_, right)) = (expansion.term(0, power), expansion.term(1, power));
        let difference = algebra.ring.sub(&left, &right)?;
        if !algebra.is_zero(&difference)? {
            let coefficients = [written(algebra, &left), written(algebra, &right)];
            let (split, opaque) = (
                algebra.open_split(&difference)?,
                algebra.opaque_parts(&difference),
            );
            return Ok(Some(Mismatch {
                power,
                difference: algebra.node(&difference)?,
                coefficients,
                split,
                opaque,
            }));
        }
    }
    Ok(None)
}

fn quoted(coefficient: Option<Expr>) -> String {
    coefficient.map_or("a long form".to_owned(), |tree| format!("`{tree}`"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::series::Point;
    use crate::prove::tests::prover_on;

    #[test]
    fn an_expansion_that_runs_out_leaves_a_quarter_of_the_work() {
        let (mut prover, premises) = prover_on("0 < 1", &["exp(sin(x))", "0"]);
        let x = prover.graph.symbol("x");
        let claim = Agreement {
            premises: &premises,
            approach: Approach {
                x,
                point: Point::At(prover.graph.constant(0)),
            },
            order: &Rational::from(2000),
        };
        let before = prover.budget.left();
        assert_eq!(prover.compare(claim, 1).err(), Some(Stop::OutOfWork));
        assert!(prover.budget.left() >= before / 4);
    }
}
