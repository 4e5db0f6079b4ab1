//! Claims `A = B + O(x^n)`: both sides are expanded exactly, on each side of zero where they are
//! defined, and compared coefficient by coefficient.

use rug::Rational;

use super::witness::spelt;
use super::{CASE_DEPTH, Finding, NO_POINT, Prover, Step, Witness, milestones, written};
use crate::algebra::series::{Basis, Expansion, Request, expand};
use crate::algebra::sign::Signs;
use crate::algebra::{Algebra, Stop, Try};
use crate::audit::Assertion;
use crate::enclose::program::Program;
use crate::graph::{Condition, Id};
use crate::number::interval::Interval;
use crate::paper::Verdict;
use crate::syntax::tree::Expr;

#[derive(Clone, Copy)]
struct Claim<'a> {
    sides: [Id; 2],
    x: Id,
    order: i64,
    region: &'a [Condition],
}

/// The first coefficient that was not proved right.
struct Mismatch {
    power: Rational,
    difference: Id,
    coefficients: [Option<Expr>; 2],
    doubt: Option<Id>,
}

/// One side of zero.
struct Comparison {
    basis: Basis,
    defined: bool,
    /// The expansions of parts of the sides, for a document.
    parts: Vec<Step>,
    rows: Vec<(Rational, Expr, Option<Expr>)>,
    mismatch: Option<Mismatch>,
}

impl Prover {
    pub(super) fn series(
        &mut self,
        sides: [Id; 2],
        x: Id,
        order: i64,
        region: &[Condition],
    ) -> Try<Finding> {
        let mut inhabitant = None;
        let finding = self.series_on(
            Claim {
                sides,
                x,
                order,
                region,
            },
            0,
            &mut inhabitant,
        )?;
        match (finding.verdict, inhabitant) {
            (Verdict::Proved, None) => Ok(Finding::undecided(format!(
                "{NO_POINT} as `{}` tends to 0",
                self.graph.name(x)
            ))),
            (Verdict::Proved, Some(point)) => {
                self.say_inhabited(&point);
                let assertion = Assertion::Bounded {
                    difference: self.graph.sub(sides[0], sides[1]),
                    x,
                    sides: vec![1, -1],
                    order: order.into(),
                };
                Ok(finding.asserting(assertion, region, &sides))
            }
            _ => Ok(finding),
        }
    }

    /// `Proved` here includes the vacuous case; `inhabitant` is set if a point rules that out.
    fn series_on(
        &mut self,
        claim: Claim<'_>,
        depth: u32,
        inhabitant: &mut Option<Witness>,
    ) -> Try<Finding> {
        let name = self.graph.name(claim.x);
        let mut finding = Finding::new(
            Verdict::Proved,
            format!(
                "the coefficients agree below `{}`",
                Expr::name(&name).pow(&claim.order.into())
            ),
        );
        let mut provisos = Vec::new();
        for side in [1, -1] {
            let Comparison {
                basis,
                defined,
                parts,
                rows,
                mismatch,
            } = self.compare(claim, side)?;
            let from = if !basis.sided {
                ""
            } else if side > 0 {
                " from the right"
            } else {
                " from the left"
            };
            let near = self.graph.scale(claim.x, side);
            let region = [
                claim.region,
                &[Condition {
                    value: near,
                    strict: true,
                }],
            ]
            .concat();
            let needed = [&claim.sides[..], &basis.entry].concat();
            if defined && self.explain {
                self.say(format!(
                    "The sides are expanded exactly about `{name} = 0`{from}{}",
                    if parts.is_empty() { "." } else { ", from" }
                ));
                self.steps.extend(parts);
                self.say("These are their coefficients.");
                self.steps.push(Step::Coefficients(name.clone(), rows));
            }
            if let Some(mismatch) = mismatch {
                let quest = self.quest((mismatch.difference, Signs::NONZERO), &region, &needed)?;
                if let Some(mut witness) = self.sample(&quest, 200, 4) {
                    witness.retain(|coordinate| coordinate.0 != name);
                    let flipped =
                        side < 0 && mismatch.power.is_integer() && mismatch.power.numer().is_odd();
                    let assertion = Assertion::Leads {
                        difference: self.graph.sub(claim.sides[0], claim.sides[1]),
                        x: claim.x,
                        side,
                        power: mismatch.power.clone(),
                        coefficient: self
                            .graph
                            .scale(mismatch.difference, if flipped { -1 } else { 1 }),
                        witness: witness
                            .iter()
                            .map(|(name, value)| (self.graph.symbol(name), value.clone()))
                            .collect(),
                    };
                    let subject = crate::audit::Subject {
                        assumptions: claim.region.to_vec(),
                        defined: claim.sides.to_vec(),
                        assertion,
                    };
                    return Ok(Finding {
                        subject: Some(subject),
                        ..refutation(&name, mismatch, if side < 0 { from } else { "" }, witness)
                    });
                }
                // The two cases must cover every point, but a doubt is only known to be defined where this expansion holds.
                let covers = |doubt| {
                    (provisos.is_empty() && basis.provisos.is_empty() && !basis.sided)
                        || self.is_total(doubt)
                };
                if let Some(doubt) = mismatch.doubt.filter(|&doubt| {
                    depth < CASE_DEPTH && !self.graph.depends(doubt, claim.x) && covers(doubt)
                }) {
                    let found = std::cell::RefCell::new(inhabitant);
                    return self.by_cases(claim.region, doubt, |prover, region| {
                        prover.series_on(
                            Claim { region, ..claim },
                            depth + 1,
                            &mut found.borrow_mut(),
                        )
                    });
                }
                let power = Expr::name(&name).pow(&mismatch.power);
                let [left, right] = mismatch.coefficients.map(quoted);
                finding = Finding::undecided(format!(
                    "the coefficients of `{power}`{from}, {left} and {right}, were shown neither equal nor different; \
                     bounds on the symbols may settle their signs and branches"
                ));
            } else if defined && inhabitant.is_none() {
                *inhabitant = self.inhabitant(&region, &needed)?;
            }
            provisos.extend(basis.provisos);
            if !basis.sided {
                break;
            }
        }
        // Where a divisor's leading coefficient vanishes, the expansion is another one.
        let mut seen = Vec::new();
        for proviso in provisos {
            if finding.verdict != Verdict::Proved || seen.contains(&proviso.value) {
                continue;
            }
            seen.push(proviso.value);
            let value = self.graph.tree(proviso.value);
            let special = proviso
                .solution
                .filter(|_| depth < CASE_DEPTH)
                .map(|solution| self.special_case(claim, solution, depth));
            match special.transpose().or_else(|stop| {
                if matches!(stop, Stop::Stuck(_)) {
                    Ok(None)
                } else {
                    Err(stop)
                }
            })? {
                Some(special) if special.verdict == Verdict::Proved => {}
                Some(special) if special.verdict == Verdict::Refuted => {
                    let summary = format!(
                        "it holds where `{value}` is not zero, but where it is, {}",
                        special.summary
                    );
                    let mut witness = special.witness.clone().unwrap_or_default();
                    if let Some((symbol, at)) = proviso.solution {
                        witness.extend(
                            self.graph
                                .as_constant(at)
                                .map(|at| (self.graph.name(symbol), at.clone())),
                        );
                    }
                    return Ok(Finding {
                        summary,
                        witness: Some(witness),
                        ..special
                    });
                }
                _ => {
                    let hint = format!("assume `abs({value}) > 0`, or bounds that imply it");
                    finding = Finding::undecided(format!(
                        "it holds where `{value}` is not zero, and that is not ruled out; {hint}"
                    ));
                }
            }
        }
        Ok(finding)
    }

    /// Whether a node is defined for all values of its symbols.
    fn is_total(&self, id: Id) -> bool {
        let symbols = self.graph.free(id);
        let image = Program::compile(&self.graph, &[id], symbols).image(
            &vec![Interval::entire(); symbols.len()],
            64,
            &self.budget,
        );
        image.is_ok_and(|image| image.total().is_some())
    }

    /// The claim with a symbol fixed.
    fn special_case(&mut self, claim: Claim<'_>, solution: (Id, Id), depth: u32) -> Try<Finding> {
        self.say(format!(
            "That leaves `{} = {}`, which is taken on its own.",
            self.graph.name(solution.0),
            self.graph.tree(solution.1)
        ));
        let mut fix = |id| self.graph.substitute(id, &[solution]);
        let sides = [fix(claim.sides[0])?, fix(claim.sides[1])?];
        let region = claim.region.iter().map(|condition| {
            Ok(Condition {
                value: fix(condition.value)?,
                ..*condition
            })
        });
        let region: Vec<Condition> = region.collect::<Try<_>>()?;
        self.series_on(
            Claim {
                sides,
                region: &region,
                ..claim
            },
            depth + 1,
            &mut Some(Vec::new()),
        )
    }

    fn compare(&mut self, claim: Claim<'_>, side: i32) -> Try<Comparison> {
        let Prover {
            graph,
            budget,
            explain,
            ..
        } = self;
        let request = Request {
            targets: &claim.sides,
            assumptions: claim.region,
            x: claim.x,
            side,
            order: claim.order,
        };
        budget.portion(budget.left() / 4 * 3, || {
            expand(graph, budget, &request, |algebra, expansion| {
                coefficients(algebra, expansion, claim, *explain)
            })
        })
    }
}

fn coefficients(
    algebra: &mut Algebra<'_>,
    expansion: Expansion,
    claim: Claim<'_>,
    explain: bool,
) -> Try<Comparison> {
    let (x, mut parts) = (algebra.graph.tree(claim.x), Vec::new());
    for (tree, id) in if explain {
        milestones(algebra.graph, &claim.sides)
    } else {
        Vec::new()
    } {
        let Some((terms, end)) = expansion.part(id) else {
            continue;
        };
        let terms: Option<Vec<_>> = terms
            .into_iter()
            .map(|(power, term)| Some((power, written(algebra, &term)?)))
            .collect();
        let sum = terms.map(|terms| Expr::series(&terms, &x, &end));
        parts.extend(
            sum.filter(|sum| sum.to_string().len() < 600)
                .map(|sum| Step::Equal(tree, sum)),
        );
    }
    let (mut rows, mut mismatch) = (Vec::new(), None);
    for power in expansion.powers() {
        let ((power, left), (_, right)) = (expansion.term(0, power), expansion.term(1, power));
        let difference = algebra.sub(&left, &right)?;
        let agree = algebra.is_zero(&difference)?;
        if explain && !(agree && right.is_zero()) {
            let mut write = |form| written(algebra, form).unwrap_or_else(|| Expr::name("..."));
            rows.push((power.clone(), write(&left), (!agree).then(|| write(&right))));
        }
        if !agree {
            let coefficients = [written(algebra, &left), written(algebra, &right)];
            mismatch = Some(Mismatch {
                power,
                difference: algebra.node(&difference)?,
                coefficients,
                doubt: algebra.doubt(&difference)?,
            });
            break;
        }
    }
    Ok(Comparison {
        defined: !expansion.series.is_empty(),
        basis: expansion.basis,
        parts,
        rows,
        mismatch,
    })
}

fn quoted(coefficient: Option<Expr>) -> String {
    coefficient.map_or("a long form".to_owned(), |tree| format!("`{tree}`"))
}

fn refutation(
    name: &str,
    Mismatch {
        power,
        coefficients,
        ..
    }: Mismatch,
    from: &str,
    witness: Witness,
) -> Finding {
    let mut data = vec![("power", power.to_string())];
    data.extend(
        ["coefficient", "claimed"]
            .into_iter()
            .zip(&coefficients)
            .filter_map(|(key, tree)| Some((key, tree.as_ref()?.to_string()))),
    );
    let [left, right] = coefficients.map(quoted);
    let term = if power.is_zero() {
        "the constant term".to_owned()
    } else {
        format!("the coefficient of `{}`", Expr::name(name).pow(&power))
    };
    let at = if witness.is_empty() {
        String::new()
    } else {
        format!("; they differ at {}", spelt(&witness))
    };
    Finding {
        witness: Some(witness),
        data,
        ..Finding::new(
            Verdict::Refuted,
            format!("{term}{from} is {left}, not {right}{at}"),
        )
    }
}
