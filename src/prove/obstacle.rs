//! Says what kept a claim from being decided.

use rug::{Float, Rational};

use super::finding::NO_POINT;
use super::witness::{Search, in_prose};
use super::{Finding, Prover};
use crate::algebra::Stop;
use crate::algebra::premises::Premises;
use crate::algebra::sign::Signs;
use crate::algebra::split::Split;
use crate::enclose::Definedness;
use crate::enclose::program::{Program, Step};
use crate::graph::{Condition, Id};
use crate::number::rounding::Rounding;
use crate::syntax::tree::Expr;

/// A part is quoted up to this length, and so many parts are named.
const LONGEST_QUOTE: usize = 200;
const NAMED_PARTS: usize = 3;
/// The place where subdivision ended is named if that takes no more characters than this.
const LONGEST_PLACE: usize = 300;
/// The points at which two sides are compared, and the ticks from the reserve for them all.
const POINTS: usize = 8;
const TICKS: u64 = 250_000_000;
/// Bits for that, and for it if there is an integral.
const BITS: u32 = 128;
const INTEGRAL_BITS: u32 = 50;

/// What the algebra made of a difference that it did not show to be zero.
#[derive(Default)]
pub(super) struct Leftover {
    pub(super) form: Option<Expr>,
    pub(super) opaque: Vec<Id>,
    pub(super) split: Option<Split>,
    /// Why it did not come to a form.
    pub(super) stop: Option<Stop>,
}

/// A formula in backquotes, with the end of a long one left out.
pub(super) fn quoted(tree: &Expr) -> String {
    let text = tree.to_string();
    if text.len() > LONGEST_QUOTE {
        format!("`{text:.80}...`")
    } else {
        format!("`{text}`")
    }
}

impl Prover {
    /// The parts that stayed opaque, in words.
    pub(super) fn opaque_in_prose(&self, opaque: &[Id]) -> Option<String> {
        let mut parts: Vec<String> = opaque
            .iter()
            .take(NAMED_PARTS)
            .map(|&part| quoted(&self.graph.tree(part)))
            .collect();
        parts.extend(
            (opaque.len() > NAMED_PARTS).then(|| format!("{} more", opaque.len() - NAMED_PARTS)),
        );
        (!parts.is_empty()).then(|| format!("{} stayed opaque", parts.join(" and ")))
    }

    /// The finding on an identity that was neither proved nor refuted.
    pub(super) fn open_identity(
        &mut self,
        search: &Search,
        sides: [Id; 2],
        left: Leftover,
    ) -> Finding {
        let short = left
            .form
            .filter(|form| form.to_string().len() < LONGEST_QUOTE);
        let mut reason = match (left.stop, short, self.opaque_in_prose(&left.opaque)) {
            (Some(stop), ..) => Finding::stopped(stop).summary,
            (_, Some(form), _) => {
                format!("the difference reduces to `{form}`, which was not shown to be zero")
            }
            (_, None, Some(opaque)) => format!("the difference was not shown to be zero: {opaque}"),
            (_, None, None) => {
                "the difference is a long polynomial that was not shown to be zero on this region"
                    .to_owned()
            }
        };
        if let Some(split) = left.split {
            reason += &format!(
                "; an assumption on the sign of {} may help",
                quoted(&self.graph.tree(split.value()))
            );
        }
        if self.nesting == 0 {
            reason += &self.agreement_in_prose(search, sides).unwrap_or_default();
        }
        Finding::undecided(reason)
    }

    /// The finding on an inequality whose subdivision ended at a `hard` point.
    pub(super) fn open_inequality(
        &mut self,
        search: &Search,
        goal: Condition,
        hard: Vec<Rational>,
        opaque: &[Id],
    ) -> Finding {
        let mut sides = search.region.everything();
        let is_read = search
            .region
            .contract(&mut sides, search.region.prec, &self.work.budget())
            .is_ok();
        let is_endless = |index: &usize| {
            is_read
                && !sides[*index].is_bounded()
                && self
                    .graph
                    .depends(goal.value, search.region.symbols[*index])
        };
        let endless: Vec<String> = (0..sides.len())
            .filter(is_endless)
            .map(|index| format!("`{}`", self.graph.name(search.region.symbols[index])))
            .collect();
        let hard = self.named(search, hard);
        let near = Some(format!(" near {}", in_prose(&hard)))
            .filter(|near| !hard.is_empty() && near.len() <= LONGEST_PLACE);
        let margin = self
            .at(goal.value, &hard, &Rounding::Digits(2))
            .map(|margin| format!(", where the margin is `{margin}`"));
        let advice = match (self.opaque_in_prose(opaque), &endless[..]) {
            (_, [_, ..]) => format!(
                "bounds on {} may help, since boxes cannot cover an endless range",
                endless.join(", ")
            ),
            (Some(opaque), _) if !self.is_error_bound(goal) => {
                format!("{opaque}; if it is not tight there, more --work may settle it")
            }
            _ => "if it is not tight there, more --work may settle it".to_owned(),
        };
        let place = near.map_or(String::new(), |near| near + &margin.unwrap_or_default());
        Finding::undecided(format!(
            "neither sign reasoning nor subdivision settled it{place}; {advice}"
        ))
    }

    /// How closely two sides agree at a few points.
    fn agreement_in_prose(&mut self, search: &Search, [left, right]: [Id; 2]) -> Option<String> {
        let difference = self.graph.sub(left, right);
        let program = Program::compile(
            &self.graph,
            &[difference, search.value],
            &search.region.symbols,
        );
        let (bits, budget) = (
            if program.has_mean() {
                INTEGRAL_BITS
            } else {
                BITS
            },
            &self.budget,
        );
        let gap = |point: Vec<Rational>| {
            program
                .run_at(&point, &[], bits, budget)
                .ok()?
                .image(program.outputs[0])
                .total()
        };
        let gaps: Vec<_> = budget.aside(TICKS, || {
            search
                .plain_points(POINTS, budget)
                .into_iter()
                .filter_map(gap)
                .collect()
        });
        let largest = gaps
            .iter()
            .map(|gap| gap.magnitude())
            .reduce(|a, b| a.max(&b))
            .filter(Float::is_finite)?;
        let exponent = Float::with_val(32, largest.log10_ref())
            .ceil()
            .to_f64()
            .max(-f64::from(bits));
        let points = match gaps.len() {
            _ if search.region.symbols.is_empty() => "The".to_owned(),
            1 => "At the one point tried, the".to_owned(),
            count => format!("At {count} points the"),
        };
        Some(format!(
            ". {points} sides agree to within `1e{exponent}`, which is no proof"
        ))
    }

    /// The reason that a region has no point, with the part that fails at one where the assumptions hold.
    pub(super) fn no_point(&mut self, premises: &Premises) -> String {
        let culprit = |prover: &mut Self| {
            let (one, assumed) = (
                prover.graph.constant(1),
                Premises::stated(premises.assumptions().to_vec(), Vec::new()),
            );
            let whole = prover.graph.given(one, premises.defined());
            let named = prover.graph.free(whole).to_vec();
            let symbols = prover.graph.given(one, &named);
            let search = prover.search((symbols, Signs::ANY), &assumed).ok()?;
            let point = search.plain_points(1, &prover.budget).pop()?;
            let program = Program::compile(&prover.graph, &[whole], &search.region.symbols);
            let run = prover.budget.aside(TICKS, || {
                program.run_at(&point, &[], INTEGRAL_BITS, &prover.budget)
            });
            let (slot, state) = match run.ok()?.definedness {
                Definedness::Defined => return None,
                Definedness::Undefined(slot) => (slot, "is undefined"),
                Definedness::Doubtful(slot) => (slot, "was not shown to be defined"),
            };
            let node = program.nodes[slot];
            let needs = prover
                .graph
                .origin(node)
                .and_then(|origin| origin.condition.as_ref())
                .map(|needs| needs.0.clone());
            let advice = match program.steps[slot] {
                Step::Mean(_) | Step::Integral(..) => {
                    ": its function must be defined on all of the range, with its ends"
                }
                _ => "",
            };
            let point = prover.named(&search, point);
            let at = if point.is_empty() {
                String::new()
            } else {
                format!("at {}, ", in_prose(&point))
            };
            Some(format!(
                "{at}{}",
                needs.unwrap_or_else(|| format!(
                    "{} {state}{advice}",
                    quoted(&prover.graph.tree(node))
                ))
            ))
        };
        culprit(self).map_or(NO_POINT.to_owned(), |culprit| {
            format!("{NO_POINT}; {culprit}")
        })
    }
}
