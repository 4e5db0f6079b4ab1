//! The nodes and weights of Gauss-Legendre rules, enclosed.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use rug::Float;

use super::legendre::Legendre;
use super::series::Series;
use crate::number::interval::{Interval, up};
use crate::parallel::locked;

/// The rules that have been made, by their number of nodes. Threads share them.
pub(super) struct Rules<T>(Mutex<BTreeMap<u32, Arc<[[T; 2]]>>>);

impl<T> Default for Rules<T> {
    fn default() -> Self {
        Rules(Mutex::default())
    }
}

impl<T> Rules<T> {
    /// The rule of so many nodes, with each number `enclosed` from one of so many bits.
    pub(super) fn get(
        &self,
        count: u32,
        bits: u32,
        enclosed: impl Fn(&Interval) -> Option<T>,
    ) -> Option<Arc<[[T; 2]]>> {
        let mut made = locked(&self.0);
        if let Some(rule) = made.get(&count) {
            return Some(Arc::clone(rule));
        }
        let pair = |[node, weight]: &[Interval; 2]| Some([enclosed(node)?, enclosed(weight)?]);
        let rule: Arc<[_]> = nodes(count, bits)?
            .iter()
            .map(pair)
            .collect::<Option<_>>()?;
        made.insert(count, Arc::clone(&rule));
        Some(rule)
    }
}

/// Legendre's polynomial P of degree n, and its derivative.
struct Polynomials {
    n: u32,
    both: [Legendre; 2],
    series: Series,
}

impl Polynomials {
    fn value(&mut self, order: usize, x: &Float, prec: u32) -> Option<Float> {
        let mut value = Float::new(prec);
        self.both[order].value(&mut self.series, x, &mut value)?;
        Some(value)
    }

    /// For |x| < 1, where neither is above n^2.
    fn enclosure(&mut self, order: usize, x: &Float, prec: u32) -> Option<Interval> {
        let error = Interval::within(up(32, 4 * self.n * self.n) >> prec);
        Some(Interval::point(&self.value(order, x, prec)?).add(&error, prec))
    }

    /// Near the `index`-th zero, counted from the largest.
    fn zero(&mut self, index: u32, prec: u32) -> Option<Float> {
        let n = f64::from(self.n);
        let mut x = (std::f64::consts::PI * (f64::from(index) + 0.75) / (n + 0.5)).cos();
        for _ in 0..5 {
            let step = |[last, before]: [f64; 2], k: f64| {
                [((2.0 * k + 1.0) * x * last - k * before) / (k + 1.0), last]
            };
            let [last, before] = (1..self.n).map(f64::from).fold([x, 1.0], step);
            x -= (x * x - 1.0) * last / ((x * last - before) * n);
        }
        let halved = |&bits: &u32| (bits > 80).then_some(bits / 2 + 24);
        let schedule: Vec<u32> = std::iter::successors(Some(prec), halved).collect();
        let mut x = Float::with_val(53, x);
        for &bits in schedule.iter().rev() {
            let step = self.value(0, &x, bits)? / self.value(1, &x, bits / 2 + 24)?;
            x = Float::with_val(bits, &x - &step);
        }
        Some(x)
    }
}

/// An even number of nodes from 0 to 1, with weights that add up to 1.
pub(super) fn nodes(n: u32, wanted: u32) -> Option<Vec<[Interval; 2]>> {
    let mut polynomials = Polynomials {
        n,
        both: [0, 1].map(|order| Legendre::new(n, order)),
        series: Series::default(),
    };
    let (one, half, prec) = (Interval::of(1, 2), Interval::of(0.5, 2), wanted + 96);
    let (mut nodes, mut above) = (Vec::new(), Float::with_val(2, 1));
    for index in 0..n / 2 {
        let x = polynomials.zero(index, prec)?;
        let value = polynomials.enclosure(0, &x, prec)?;
        let slope = polynomials.enclosure(1, &x, prec)?;
        // A polynomial of degree n has a zero within n |P/P'| of any point, and these are all real.
        let reach = up(32, &value.div(&slope, 32).total()?.magnitude() * n);
        let x = Interval::point(&x).add(&Interval::within(reach.clone()), prec);
        // Intervals that are apart hold different zeros, and so all of them.
        (x.hi < above && x.lo > 0).then_some(())?;
        above = x.lo.clone();
        // From -1 to 1, |P''| < n^4.
        let bend = Interval::within(up(32, &reach * u64::from(n).pow(4)));
        let (slope, room) = (slope.add(&bend, prec), one.sub(&x.mul(&x, prec), prec));
        let below = room.mul(&slope.mul(&slope, prec), prec);
        let weight = one.div(&below, prec).total()?;
        for x in [x.neg(), x] {
            nodes.push([one.add(&x, prec).mul(&half, prec), weight.clone()]);
        }
    }
    Some(nodes)
}
