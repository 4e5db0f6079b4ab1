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

/// The highest order of the remainder, and that at which the roughness of two sides is compared.
const ORDER: usize = 9;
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

/// Whether the program is positive on a box, whose `varying` sides are one or two and are bounded.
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
    // The jet from `base`, in a direction that is given in units of the radii.
    let jet = |base: &[Interval], direction: [Interval; 2], terms: usize| {
        let mut inputs: Vec<Jet> = base.iter().map(|value| vec![value.clone()]).collect();
        for ((&index, radius), step) in varying.iter().zip(&radii).zip(direction) {
            inputs[index]
                .extend(Some(radius.mul(&step, prec)).filter(|step| !step.magnitude().is_zero()));
        }
        program.jet_of(&inputs, terms, prec, budget)
    };
    let (whole, any) = (
        |n: i32| Interval::of(n, 32),
        Interval::within(Float::with_val(2, 1)),
    );
    let Some(margin) = program
        .image(&middle, prec, budget)?
        .total()
        .filter(|value| value.lo > 0)
    else {
        return Ok(Outcome::Open(None));
    };
    // In one variable the direction is just a sign, which changes no size.
    let everyway = if varying.len() == 1 {
        [whole(1), whole(0)]
    } else {
        [any.clone(), any.clone()]
    };
    let Some(rests) = jet(sides, everyway, ORDER + 1)? else {
        return Ok(Outcome::Open(None));
    };
    let least = (1..=ORDER)
        .min_by(|&a, &b| rests[a].magnitude().total_cmp(&rests[b].magnitude()))
        .unwrap_or(ORDER);
    let order = (1..=ORDER)
        .find(|&k| rests[k].magnitude() << 3u32 < margin.lo)
        .unwrap_or(least);
    if rests[order].magnitude() < margin.lo {
        let slopes = (0..if varying.len() == 1 { 1 } else { order as i32 })
            .map(|k| jet(&middle, [whole(1), whole(node(k))], order));
        let jets: Option<Vec<Jet>> = slopes.collect::<Result<_, _>>()?;
        let mut lowest = margin.sub(&Interval::point(&rests[order].magnitude()), prec);
        for degree in 1..order {
            let values = jets
                .iter()
                .flatten()
                .take(degree + 1)
                .map(|jet| jet[degree].clone());
            for coefficient in interpolated(values.collect(), prec) {
                lowest = lowest.add(&coefficient.mul(&any, prec), prec);
            }
        }
        if jets.is_some() && lowest.lo > 0 {
            return Ok(Outcome::Positive);
        }
    }
    let mut roughness = Vec::new();
    for (&index, direction) in varying
        .iter()
        .zip([[1, 0], [0, 1]])
        .filter(|_| varying.len() == 2)
    {
        let terms = if rests[order].magnitude() < margin.lo {
            jet(&middle, direction.map(whole), 3)?
        } else {
            jet(sides, direction.map(whole), COMPARED + 1)?
        };
        roughness.extend(terms.map(|terms| {
            (
                terms[terms.len() - 2..]
                    .iter()
                    .map(|term| term.magnitude().to_f64())
                    .sum::<f64>(),
                index,
            )
        }));
    }
    Ok(Outcome::Open(
        roughness
            .into_iter()
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|found| found.1),
    ))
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
