//! Picks the points for a program or a function: seeded, inside the domain, and crowded where doubles do worst.

use rug::Rational;

use super::coverage::Coverage;
use super::sample::Sample;
use super::tolerance::Precision;
use super::{Check, Trial};
use crate::error::{Error, Result};
use crate::eval::certify::{Exists, certify};
use crate::eval::fast::cell::Cell;
use crate::eval::region::Region;
use crate::limits::Budget;
use crate::number::interval::Interval;
use crate::number::rounding::Rounding;
use crate::random::Random;

/// Ticks for the whole search, and more for each point.
const SEARCH_TICKS: u64 = 3_000_000_000;
const POINT_TICKS: u64 = 1_000_000;
/// Ticks to show that one point is in the domain.
const DOMAIN_TICKS: u64 = 50_000_000;
/// The search gives up after so many attempts, and more for each point that it has found.
const FIRST_ATTEMPTS: usize = 2000;
const ATTEMPTS_A_POINT: usize = 200;

/// A number in `range`: anywhere in it, or close to an edge, to 0 or to 1.
fn hard_place(range: &Interval, logarithmic: bool, random: &mut Random) -> f64 {
    let (lo, hi) = (range.lo.to_f64(), range.hi.to_f64());
    let reach = |end: f64| 4.0 * end.abs().clamp(1.0, 1e300);
    let (from, to) = (
        if lo.is_finite() {
            lo
        } else {
            hi.min(0.0) - reach(hi.min(0.0))
        },
        if hi.is_finite() {
            hi
        } else {
            lo.max(0.0) + reach(lo.max(0.0))
        },
    );
    let close = (1.0 + random.unit()) / (2u64 << random.below(40)) as f64;
    let side = if random.below(2) == 0 { 1.0 } else { -1.0 };
    let near = |centre: f64| {
        [centre + side * close, centre - side * close]
            .into_iter()
            .find(|x| (from..=to).contains(x))
    };
    let special = match random.below(10) {
        0 if lo.is_finite() => Some(from + (to - from) * close),
        1 if hi.is_finite() => Some(to - (to - from) * close),
        2..=4 => near(0.0),
        5 => near(1.0),
        _ => None,
    };
    let share = random.unit();
    let spread = || {
        rug::Float::with_val(
            53,
            rug::ops::Pow::pow(rug::Float::with_val(53, to / from), share),
        )
        .to_f64()
            * from
    };
    special.unwrap_or_else(|| {
        if logarithmic && from * to > 0.0 {
            spread()
        } else {
            from + (to - from) * share
        }
    })
}

pub(super) fn pick(check: &Check, trial: Trial) -> Result<Sample> {
    trial.validate()?;
    let names = check.formula.symbols();
    let mut compiled = check.formula.part(check.formula.root).compile(&names)?;
    let budget = Budget::new(SEARCH_TICKS + POINT_TICKS * trial.points as u64);
    let region = Region::new(
        &mut compiled.graph,
        &compiled.inputs,
        &[],
        &[check.formula.root],
        &budget,
    )?;
    let (mut sides, mut lists) = (region.everything(), vec![Vec::new(); names.len()]);
    let axis = |index: usize| check.axes.iter().find(|axis| axis.name() == names[index]);
    let rounding = check.inputs.binary().unwrap_or(Rounding::Digits(17));
    for (index, axis) in (0..names.len()).filter_map(|index| Some((index, axis(index)?))) {
        let [lo, hi] = axis.extremes()?;
        if axis.is_range() {
            sides[index] = Interval::of(lo, 53).hull(&Interval::of(hi, 53));
        } else {
            let held = |cell: Cell| {
                cell.exact().map(|x| {
                    if check.inputs == Precision::Exact {
                        Some(x)
                    } else {
                        rounding.round(&x).exact()
                    }
                })
            };
            lists[index] = axis
                .resolve(check.inputs.binary())?
                .all(axis.points())?
                .into_iter()
                .filter_map(held)
                .flatten()
                .collect();
            sides[index] = lists[index]
                .iter()
                .map(|x: &Rational| Interval::of(x, 128))
                .reduce(|a, b| a.hull(&b))
                .unwrap_or_else(Interval::entire);
        }
    }
    let (mut random, mut points) = (Random(trial.seed), Vec::new());
    let mut coverage = Coverage::new(&compiled, &sides, &lists);
    for attempt in 0.. {
        let choose = |index: usize, range: &Interval, random: &mut Random| match &lists[index][..] {
            [] => rounding
                .round(&Rational::from_f64(hard_place(
                    range,
                    axis(index).is_some_and(|axis| axis.is_logarithmic()),
                    random,
                ))?)
                .exact(),
            list => Some(list[random.below(list.len() as u32) as usize].clone()),
        };
        let point = region.sample(sides.clone(), &mut random, &budget, choose)?;
        let defined = |point: &Vec<Rational>| {
            budget
                .portion(DOMAIN_TICKS, || {
                    let case = compiled.case(point).transpose().map_err(drop)?;
                    let compiled = case.as_deref().unwrap_or(&compiled);
                    certify(&compiled.graph, &compiled.program, point, &Exists, &budget)
                        .map_err(drop)
                })
                .is_ok()
        };
        let spelt = |x: Rational| {
            let binary = check
                .inputs
                .binary()
                .map(|binary| binary.round(&x).to_string());
            let x = crate::Number(x);
            (binary.unwrap_or_else(|| x.to_string()), x)
        };
        if let Some(point) = point.filter(defined) {
            coverage.add(&point);
            points.push(point.into_iter().map(spelt).collect());
        }
        if points.len() == trial.points {
            break;
        }
        if attempt > FIRST_ATTEMPTS + ATTEMPTS_A_POINT * points.len() {
            return Err(Error::input("too few points of the domain were found")
                .help("give ranges inside it, as in k=0.8..1 sigma=0.05..0.1"));
        }
    }
    let axes: Vec<_> = (0..names.len()).map(axis).collect();
    let mut order: Vec<usize> = (0..names.len()).collect();
    order.sort_by_key(|&k| {
        check
            .axes
            .iter()
            .take_while(|axis| axis.name() != names[k])
            .count()
    });
    Ok(Sample {
        points,
        untried: coverage.untried(&names, &axes),
        order,
        symbols: names,
    })
}
