//! Taylor models in one or two variables: a polynomial about the middle of a box, and a bound on the rest.
//!
//! Along the ray from the middle to any point, Taylor's theorem leaves one coefficient at a point between.
//! One jet over the box, in all directions at once, encloses that. The polynomial is recovered from jets at
//! the middle in a few directions, where nothing is lost to cancellation.

use rug::{Float, Rational};

use crate::enclose::jet::Jet;
use crate::enclose::program::Program;
use crate::graph::{Graph, Id, Node};
use crate::limits::{Budget, OutOfWork};
use crate::number::function::Func;
use crate::number::interval::Interval;

/// Bits for the coefficients, beyond those that cancel.
const SPARE_BITS: u32 = 50;
/// The highest order of the remainder in one variable and in two, and that at which the roughness of two sides is compared.
const ORDERS: [usize; 2] = [13, 9];
const COMPARED: usize = 4;
/// The most absolute values whose signs are tried.
const KINKS: usize = 2;

pub(super) enum Outcome {
    Positive,
    /// With the input that is best cut, if one is.
    Open(Option<usize>),
}

/// `value` with each sign for each of its absolute values, if it has a few.
pub(super) fn branches(graph: &mut Graph, value: Id) -> Vec<Id> {
    let is_kink = |graph: &Graph, id: Id| {
        matches!(graph[id], Node::Unary(Func::Abs, _)) && !graph.free(id).is_empty()
    };
    let mut kinks = graph.below(&[value], |id| graph[id].is_scope() || is_kink(graph, id));
    kinks.retain(|&id| is_kink(graph, id));
    let branch = |signs: usize| {
        let pair = |(k, &kink): (usize, &Id)| {
            (
                kink,
                graph.scale(
                    graph[kink].operands()[0],
                    if signs >> k & 1 == 1 { -1 } else { 1 },
                ),
            )
        };
        let pairs: Vec<(Id, Id)> = kinks.iter().enumerate().map(pair).collect();
        graph.substitute(value, &pairs).ok()
    };
    let count = if (1..=KINKS).contains(&kinks.len()) {
        1 << kinks.len()
    } else {
        0
    };
    (0..count)
        .map(branch)
        .collect::<Option<_>>()
        .unwrap_or_default()
}

/// A box, about its middle. Its `varying` sides are one or two, and are bounded.
struct Model<'a> {
    program: &'a Program,
    varying: &'a [usize],
    middle: Vec<Interval>,
    radii: Vec<Interval>,
    prec: u32,
    budget: &'a Budget,
}

/// Whether each output of the program is positive on a box.
pub(super) fn is_positive(
    program: &Program,
    sides: &[Interval],
    varying: &[usize],
    prec: u32,
    budget: &Budget,
) -> Result<Outcome, OutOfWork> {
    let (mut middle, mut radii) = (sides.to_vec(), Vec::new());
    for &index in varying {
        middle[index] = Interval::point(&sides[index].middle(prec));
        radii.push(Interval::point(
            &sides[index].sub(&middle[index], prec).magnitude(),
        ));
    }
    let run = program.run(&middle, &[], prec, budget)?;
    let values: Option<Vec<Interval>> = program
        .outputs
        .iter()
        .map(|&slot| run.image(slot).total().filter(|value| value.lo > 0))
        .collect();
    let Some((values, margin)) = values.and_then(|values| {
        values
            .iter()
            .map(|value| value.lo.clone())
            .reduce(|a, b| a.min(&b))
            .map(|least| (values, least))
    }) else {
        return Ok(Outcome::Open(None));
    };
    // The coefficients need no more bits than cancel on the way to the margin.
    let largest = run
        .values
        .iter()
        .filter_map(|value| value.magnitude().get_exp())
        .max()
        .unwrap_or(0);
    let prec = prec.min(SPARE_BITS.saturating_add(largest.abs_diff(margin.get_exp().unwrap_or(0))));
    let model = Model {
        program,
        varying,
        middle,
        radii,
        prec,
        budget,
    };
    // In one variable the direction is just a sign, which changes no size.
    let (everyway, highest) = if varying.len() == 1 {
        ([whole(1), whole(0)], ORDERS[0])
    } else {
        ([any(), any()], ORDERS[1])
    };
    let Some(rests) = model.jets(sides, everyway, highest + 1)? else {
        return Ok(Outcome::Open(None));
    };
    let rest = |order: usize| {
        rests
            .iter()
            .fold(Float::new(2), |most, jet| jet[order].magnitude().max(&most))
    };
    let least = (1..=highest)
        .min_by(|&a, &b| rest(a).total_cmp(&rest(b)))
        .unwrap_or(highest);
    let order = (1..=highest)
        .find(|&order| rest(order) << 3u32 < margin)
        .unwrap_or(least);
    let is_short = rest(order) < margin;
    if is_short && let Some(changes) = model.changes(order)? {
        let rest = Interval::within(rest(order));
        if values
            .iter()
            .zip(changes)
            .all(|(value, change)| value.add(&change, prec).add(&rest, prec).lo > 0)
        {
            return Ok(Outcome::Positive);
        }
    }
    let mut roughness = Vec::new();
    for (&index, direction) in varying
        .iter()
        .zip([[1, 0], [0, 1]])
        .filter(|_| varying.len() == 2)
    {
        let (base, terms) = if is_short {
            (&model.middle[..], 3)
        } else {
            (sides, COMPARED + 1)
        };
        let size = |jets: Vec<Jet>| {
            jets[0][terms - 2..]
                .iter()
                .map(|term| term.magnitude().to_f64())
                .sum::<f64>()
        };
        roughness.extend(
            model
                .jets(base, direction.map(whole), terms)?
                .map(|jets| (size(jets), index)),
        );
    }
    Ok(Outcome::Open(
        roughness
            .into_iter()
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|found| found.1),
    ))
}

impl Model<'_> {
    /// The jets from `base`, in a direction that is given in units of the radii.
    fn jets(
        &self,
        base: &[Interval],
        direction: [Interval; 2],
        terms: usize,
    ) -> Result<Option<Vec<Jet>>, OutOfWork> {
        let mut inputs: Vec<Jet> = base
            .iter()
            .map(|value| vec![value.rounded(self.prec)])
            .collect();
        for ((&index, radius), step) in self.varying.iter().zip(&self.radii).zip(direction) {
            inputs[index].extend(
                Some(radius.mul(&step, self.prec)).filter(|step| !step.magnitude().is_zero()),
            );
        }
        self.program.jets(&inputs, terms, self.prec, self.budget)
    }

    /// For each output, the range on the box of its terms from degree 1 to below `order`.
    fn changes(&self, order: usize) -> Result<Option<Vec<Interval>>, OutOfWork> {
        let directions = 0..if self.varying.len() == 1 {
            1
        } else {
            order as i32
        };
        let along = directions.map(|k| self.jets(&self.middle, [whole(1), whole(node(k))], order));
        let Some(along) = along.collect::<Result<Option<Vec<_>>, _>>()? else {
            return Ok(None);
        };
        let change = |output: usize| {
            let degree = |degree: usize| {
                interpolated(
                    along
                        .iter()
                        .take(degree + 1)
                        .map(|jets| jets[output][degree].clone())
                        .collect(),
                    self.prec,
                )
            };
            (1..order)
                .flat_map(degree)
                .fold(whole(0), |sum, coefficient| {
                    sum.add(&coefficient.mul(&any(), self.prec), self.prec)
                })
        };
        Ok(Some((0..self.program.outputs.len()).map(change).collect()))
    }
}

fn whole(n: i32) -> Interval {
    Interval::of(n, 32)
}

fn any() -> Interval {
    Interval::within(Float::with_val(2, 1))
}

/// 0, 1, -1, 2, -2 and so on.
fn node(k: i32) -> i32 {
    (k + 1) / 2 * if k % 2 == 1 { 1 } else { -1 }
}

/// The coefficients of the polynomial that has these `values` at the first nodes, by Newton's differences.
fn interpolated(mut values: Vec<Interval>, prec: u32) -> Vec<Interval> {
    let count = values.len();
    for gap in 1..count {
        for k in (gap..count).rev() {
            let run = Rational::from((1, node(k as i32) - node((k - gap) as i32)));
            values[k] = values[k].sub(&values[k - 1], prec).scale(&run, prec);
        }
    }
    for start in (0..count.saturating_sub(1)).rev() {
        for k in start..count - 1 {
            values[k] = values[k].sub(&values[k + 1].scale(&node(start as i32).into(), prec), prec);
        }
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn interpolation_recovers_a_polynomial() {
        let values = (0..4)
            .map(node)
            .map(|x| Interval::of(5 - 3 * x + 7 * x * x + 2 * x * x * x, 64));
        let found = interpolated(values.collect(), 64);
        assert!(
            found
                .iter()
                .zip([5, -3, 7, 2])
                .all(|(x, n)| x.contains(n) && x.width() < 1e-15),
            "{found:?}"
        );
    }
}
