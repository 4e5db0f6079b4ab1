//! Series of the special functions.

use rug::{Integer, Rational};

use super::expander::Expander;
use super::laurent::Laurent;
use super::{Expanded, Halt, stuck};
use crate::algebra::frac::Frac;
use crate::algebra::premises::Warrant;
use crate::algebra::{Algebra, Try};
use crate::graph::{Id, Node};
use crate::number::function::Func;
use crate::number::special::{Law, Parameter, Special};
use crate::number::taylor;

/// The farthest pole of the gamma function about which it is expanded.
const FARTHEST_POLE: i32 = 100;

impl Expander<'_, '_> {
    pub(super) fn special(
        &mut self,
        f: Special,
        [p, x]: [Id; 2],
        given: Option<Warrant>,
    ) -> Expanded<Laurent> {
        let u = self.series(x)?;
        let order = self.algebra.graph.as_constant(p);
        let order = match order.and_then(|n| n.numer().to_i32()) {
            Some(order) => order,
            None if matches!(f.entry().law, Law::Elliptic { .. }) => 0,
            None => return stuck("the order of a function is not known"),
        };
        match f.entry().law {
            Law::Elliptic { power } => self.elliptic((f, power), [p, x], &u, given),
            Law::Bessel { sign: 1 } if self.has_pole(&u)? => Err(Halt::Exponential),
            Law::Bessel { sign } => {
                let u = self.finite(&u)?;
                self.composed(&u, |algebra, first, n| {
                    algebra.bessel_coefficients((f, sign), order, first, n)
                })
            }
            law @ (Law::Gamma | Law::Polygamma) => {
                let u = self.finite(&u)?;
                let first = u.coefficient(0);
                let pole = first
                    .as_rational()
                    .filter(|n| n.is_integer() && **n <= 0 && **n >= -FARTHEST_POLE);
                if pole.is_some() && law == Law::Gamma {
                    let graph = &mut *self.algebra.graph;
                    let one = graph.constant(1);
                    let next = graph.add(x, one);
                    let above = graph.of_order(f, 0, next);
                    let quotient = graph.div(above, x);
                    return self.alike(quotient, given);
                }
                self.composed(&u, |algebra, first, n| {
                    algebra.gamma_coefficients(law, order, first, n)
                })
            }
        }
    }

    /// The series in the change of `u` that has the coefficients that `taylor` gives at its first term.
    fn composed(
        &mut self,
        u: &Laurent,
        taylor: impl FnOnce(&mut Algebra<'_>, &Frac, usize) -> Try<Vec<Frac>>,
    ) -> Expanded<Laurent> {
        let first = u.coefficient(0);
        let change = self.sub(u, &Laurent::monomial(first.clone(), 0))?;
        let end = self.limit.min(u.end).max(1);
        let count = (end + change.start.max(1) - 1) / change.start.max(1);
        let coefficients = taylor(self.algebra, &first, count.max(1) as usize)?;
        let series = self.horner(coefficients, &change, end)?;
        Ok(series.with_floor(u.floor.map(|_| 0)))
    }

    /// The polynomial with these coefficients at `x`, where what it leaves out is O(t^`end`).
    pub(super) fn horner(
        &mut self,
        coefficients: Vec<Frac>,
        x: &Laurent,
        end: i64,
    ) -> Expanded<Laurent> {
        let mut sum = Laurent::rational(0);
        for coefficient in coefficients.into_iter().rev() {
            self.stays_bounded(&coefficient)?;
            sum = self.mul(&sum, x)?;
            sum = self.add(&sum, &Laurent::monomial(coefficient, 0))?;
        }
        self.add(&sum, &Laurent::remainder(end))
    }

    /// As the integral that it is; or for a limit as its parameter tends to 1, by DLMF 19.12.
    fn elliptic(
        &mut self,
        (f, power): (Special, i32),
        [p, m]: [Id; 2],
        u: &Laurent,
        given: Option<Warrant>,
    ) -> Expanded<Laurent> {
        let complement = self.sub(&Laurent::rational(1), u)?;
        let complement = self.without_zeros(&complement, 1)?;
        if f.entry().parameter == Parameter::Unused
            && self.logarithm.is_some()
            && complement.start > 0
        {
            return self.near_one(power, &complement, given);
        }
        let graph = &mut *self.algebra.graph;
        let t = graph.fresh();
        let (body, ends) = (
            graph.elliptic_integrand(power, t, m),
            graph.elliptic_range(f, p),
        );
        let whole = graph.integral(body, t, ends)?;
        let Node::Integral { body, var, ends } = graph[whole] else {
            return stuck("an elliptic integral has no integrand");
        };
        if let Some(warrant) = given {
            self.algebra
                .givens
                .admit(self.algebra.graph, whole, warrant);
        }
        self.by_ranges(whole, [body, var], ends)
    }

    /// With c = 1 - m and L = log(4/sqrt(c)), K is the sum of a(k) c^k (L - b(k)), where a(k) = ((1/2)_k/k!)^2 and
    /// b(k) adds up 2/((2j - 1) 2j). E is 1 plus the sum of a(k) (2k + 1)/(2k + 2) c^(k + 1) (L - (b(k) + b(k + 1))/2).
    fn near_one(&mut self, power: i32, c: &Laurent, given: Option<Warrant>) -> Expanded<Laurent> {
        self.require(c, power < 0, given)?;
        let sixteenth = self.mul(c, &Laurent::monomial(Frac::rational((1, 16)), 0))?;
        let log = self.unary(Func::Log, &sixteenth, None)?;
        let (mut a, mut b) = (Rational::from(1), Rational::new());
        let mut sums = if power < 0 {
            [vec![], vec![]]
        } else {
            [vec![Frac::rational(0)], vec![Frac::rational(1)]]
        };
        for k in 0..self.limit.max(1) {
            let (ratio, next) = (
                Rational::from((2 * k + 1, 2 * k + 2)),
                b.clone() + Rational::from((2, (2 * k + 1) * (2 * k + 2))),
            );
            let (weight, shift) = if power < 0 {
                (a.clone(), b)
            } else {
                (a.clone() * &ratio, (b + &next) / 2u32)
            };
            sums[0].push(Frac::rational(weight.clone() / -2));
            sums[1].push(Frac::rational(-weight * shift));
            (a, b) = (a * ratio.square(), next);
        }
        let [factor, rest] = sums.map(|sum| self.horner(sum, c, self.limit.max(1)));
        let product = self.mul(&factor?, &log)?;
        self.add(&product, &rest?)
    }
}

impl Algebra<'_> {
    /// A special function of an order at `x`, where it is proved to be defined.
    fn special_at(&mut self, f: Special, order: i32, x: &Frac) -> Try<Frac> {
        let x = self.node(x)?;
        let node = self.graph.of_order(f, order, x);
        self.convert(node)
    }

    /// Each derivative is half of a neighbour below plus `sign` times one above.
    fn bessel_coefficients(
        &mut self,
        (f, sign): (Special, i32),
        order: i32,
        x: &Frac,
        n: usize,
    ) -> Try<Vec<Frac>> {
        let reach = n as i32 - 1;
        let mut row: Vec<Frac> = (order - reach..=order + reach)
            .map(|order| self.special_at(f, order, x))
            .collect::<Try<_>>()?;
        let mut coefficients = Vec::new();
        for k in 1..=n {
            coefficients.push(row[row.len() / 2].clone());
            let step = |three: &[Frac]| {
                Ok(self
                    .ring
                    .add(&three[0], &three[2].scaled(sign))?
                    .scaled((1, 2 * k)))
            };
            self.budget.spend(300 * row.len() as u64)?;
            row = row.windows(3).map(step).collect::<Try<_>>()?;
        }
        Ok(coefficients)
    }

    fn gamma_coefficients(&mut self, law: Law, order: i32, x: &Frac, n: usize) -> Try<Vec<Frac>> {
        let count = n as u32 - u32::from(law == Law::Gamma);
        let term = |k: u32| {
            Ok(self
                .special_at(Special::Polygamma, order + k as i32, x)?
                .scaled((1, Integer::from(Integer::factorial(k)))))
        };
        let slopes: Vec<Frac> = (0..count).map(term).collect::<Try<_>>()?;
        if law == Law::Polygamma {
            return Ok(slopes);
        }
        let (first, log) = (
            self.special_at(Special::Gamma, 0, x)?,
            taylor::integral(&mut self.ring, &slopes, Frac::rational(0))?,
        );
        taylor::exp(&mut self.ring, &log, first, n)
    }
}
