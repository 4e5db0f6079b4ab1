//! The signs of quantities, and the reasons for them, in words.

use rug::float::Round;

use super::markdown::{Markdown, listed};
use crate::algebra::premises::Source;
use crate::algebra::sign::{Reason, SignLine, Signs};
use crate::number::interval::Interval;
use crate::syntax::tree::{Expr, Kind};

/// The digits of the ends of an enclosure.
const DIGITS: usize = 4;

/// An interval in decimals that are rounded outwards.
pub(super) fn range(values: &Interval) -> String {
    let end = |x: &rug::Float, round: Round, infinity: &str| {
        let decimal = x.to_string_radix_round(10, Some(DIGITS), round);
        match decimal.parse::<f64>() {
            _ if x.is_zero() => "0".to_owned(),
            _ if x.is_infinite() => infinity.to_owned(),
            // The shortest spelling of so few digits is those digits.
            Ok(value) if (1e-4..1e6).contains(&value.abs()) => value.to_string(),
            _ => decimal,
        }
    };
    format!(
        "\\[{}, {}\\]",
        end(&values.lo, Round::Down, "-∞"),
        end(&values.hi, Round::Up, "∞")
    )
}

impl Markdown<'_> {
    /// A list with an item for each sign. Neighbours with the same reason share one.
    pub(super) fn signs(&self, lines: &[SignLine]) -> String {
        let mut items: Vec<(Vec<String>, String)> = Vec::new();
        for SignLine {
            quantity,
            signs,
            reasons,
        } in lines
        {
            let relation = [
                (Signs::ZERO, "="),
                (Signs::POSITIVE, ">"),
                (Signs::NEGATIVE, "<"),
                (Signs::positive(false), "\\ge"),
                (Signs::positive(false).neg(), "\\le"),
                (Signs::NONZERO, "\\ne"),
            ];
            let Some((_, relation)) = relation.into_iter().find(|entry| signs.within(entry.0))
            else {
                continue;
            };
            let says = self.inline(vec![
                self.latex.pieces(quantity),
                vec![format!("{relation} 0")],
            ]);
            let mut why: Vec<String> = reasons
                .iter()
                .map(|reason| self.reason(reason, quantity))
                .collect();
            why.dedup();
            let why = why.join("; and ");
            match items.last_mut() {
                Some(item) if item.1 == why => item.0.push(says),
                _ => items.push((vec![says], why)),
            }
        }
        let items = items
            .iter()
            .map(|(says, why)| format!("- {}: {why}.", listed(says)));
        items.collect::<Vec<_>>().join("\n")
    }

    fn reason(&self, reason: &Reason, quantity: &Expr) -> String {
        match reason {
            Reason::Learnt(Source::Assumed) => "by assumption".to_owned(),
            Reason::Learnt(Source::Defined) => "since the sides are defined".to_owned(),
            Reason::Learnt(Source::Cited(position)) => format!("by {}", Self::claim(*position)),
            Reason::Learnt(Source::Lemma) if matches!(&quantity.kind, Kind::Call(name, _) if name == "sqrt") => {
                "as a square root".to_owned()
            }
            Reason::Learnt(Source::Lemma) => "by the values that its function can take".to_owned(),
            Reason::Learnt(Source::Proviso) => "its zeros are taken apart".to_owned(),
            Reason::Definition => "by its definition, on this region".to_owned(),
            Reason::Terms => "no term has the other sign".to_owned(),
            Reason::Enclosure(values) => {
                format!("the bounds of the symbols keep it in {}", range(values))
            }
            Reason::Constant => "by its value".to_owned(),
            Reason::Zero => "it reduces to zero".to_owned(),
            Reason::Inside => "it vanishes only with its argument".to_owned(),
            Reason::Factors(product) if product.to_string() == quantity.to_string() => {
                "by its factors".to_owned()
            }
            Reason::Factors(product) => format!("it is {}", self.expr(product)),
            Reason::Angle(angle) => format!("by the range of the angle {}", self.expr(angle)),
            Reason::Parts([a, b]) => format!(
                "its parts {} and {} do not differ in sign",
                self.expr(a),
                self.expr(b)
            ),
            Reason::Squares([a, b, excess]) => format!(
                "it is the sum of {} and {}, and has the sign of the one with the larger square. The first square less the second is {}",
                self.expr(a),
                self.expr(b),
                self.expr(excess)
            ),
            Reason::Form { weight, sum, split } => {
                let how = if *split {
                    "whose Bernstein coefficients share a sign once the range is split"
                } else {
                    "in which no term has the other sign"
                };
                format!("{} {}, {how}", self.multiple(weight), self.expr(sum))
            }
            Reason::Discriminant(variable, discriminant) => {
                format!(
                    "as a quadratic in {} it has the discriminant {}, and so the sign of its leading coefficient",
                    self.expr(variable),
                    self.expr(discriminant)
                )
            }
            Reason::Multiple(weight, sum) => format!(
                "{} {}, in which no term has the other sign",
                self.multiple(weight),
                self.expr(sum)
            ),
        }
    }

    fn multiple(&self, weight: &Expr) -> String {
        if weight.to_string() == "1" {
            "it is".to_owned()
        } else {
            format!("times {} it is", self.expr(weight))
        }
    }
}
