//! The zonal problem at a fixed energy, and its two averagings.
//!
//! Let nu = mu/sqrt(-2 energy), and let Lambda be nu less the radial action. Then Kepler's radial
//! motion is 1/r = mu (1 + e cos f)/Lambda^2 with e^2 = 1 - Lambda^2/nu^2, and -f is conjugate to Lambda.
//! In the time for which dt = r^2/Theta, the orbits of that energy are those on which
//!
//! ```text
//! Theta - sqrt(Lambda^2 - 2 r^2 V) = 0,
//! ```
//!
//! where V is the zonal potential. The unperturbed part, Theta - Lambda, turns f and theta at the rate
//! 1, and r^2 V is a polynomial in e cos f and s sin theta. So each divisor is an integer, the equation
//! of the centre never appears, and nothing is singular at e = 0 or s = 0.
//!
//! The first averaging is over that motion. It makes Theta - Lambda an integral, and leaves g, which
//! turns at a rate with the factor D = 5 s^2 - 4. The second is over g.
//!
//! Each averaging is a run of transforms with one generator each, of rising order. Those through
//! order m settle the mean of the Hamiltonian through order 2m + 1.

use super::lie::{Derivation, Pair, Problem, derive, transform};
use super::monomial::{Monomial, SIGNED, VARIABLES, Variable};
use super::operator::{Grading, Window};
use super::poly::Poly;
use super::progress::Progress;

/// e exp(i f), and its conjugate.
pub(crate) const Z: Variable = Variable(0);
pub(crate) const ZC: Variable = Variable(1);
/// s exp(i (theta - pi/2)), whose real part is the sine of the latitude, and its conjugate.
pub(crate) const W: Variable = Variable(2);
pub(crate) const WC: Variable = Variable(3);
/// 1 - Lambda/Theta, which is of the first order on an orbit.
pub(crate) const Y: Variable = Variable(4);
/// 5 s^2 - 4. In the second averaging it stands for each product of w and its conjugate.
pub(crate) const D: Variable = Variable(5);
/// J2 (alpha/p)^2, with p = Lambda^2/mu. Its power is the order.
pub(crate) const SIGMA: Variable = Variable(6);
pub(crate) const LAMBDA: Variable = Variable(7);

/// The highest degree of a zonal harmonic.
pub(crate) const HIGHEST_DEGREE: u32 = (VARIABLES - SIGNED) as u32 + 2;

/// J_k (alpha/p)^k/sigma^2, for a degree k above 2.
pub(crate) fn ratio(degree: u32) -> Variable {
    Variable(SIGNED + degree as usize - 3)
}

/// The power of Lambda that a term holds in sigma and the ratios.
pub(crate) fn weight(term: Monomial) -> i32 {
    let ratios = (3..=HIGHEST_DEGREE).map(|k| (8 - 2 * k as i32) * term.of(ratio(k)));
    ratios.sum::<i32>() - 4 * term.of(SIGMA)
}

/// How much is derived.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Extent {
    /// The order of the Hamiltonian. J2 is of order 1, and each other zonal of order 2.
    pub(crate) order: u32,
    /// The degrees above 2 that the field has.
    pub(crate) degrees: Vec<u32>,
    /// The order through which the generators are wanted. It is below that of the Hamiltonian.
    pub(crate) periodic: u32,
}

/// A Hamiltonian after an averaging, from order 1, and the generators that led to it. The old
/// variables are the new ones moved for a unit of time by each generator in turn, from the last.
#[derive(Debug)]
pub(crate) struct Averaged {
    pub(crate) hamiltonian: Vec<Poly>,
    pub(crate) generators: Vec<Poly>,
}

/// Both averagings of a field.
#[derive(Debug)]
pub(crate) struct Normalised {
    pub(crate) short: Averaged,
    pub(crate) long: Averaged,
}

pub(crate) fn conjugate(term: Monomial) -> Monomial {
    term.swapped(Z, ZC).swapped(W, WC)
}

fn one_less(poly: impl Into<Poly>) -> Poly {
    Poly::constant(1) - poly
}

/// The derivative by Lambda.
fn by_lambda() -> Derivation {
    let shrinking = one_less(Z.to(-1) * ZC.to(-1));
    let scales = (3..=HIGHEST_DEGREE).map(ratio).chain([SIGMA]);
    let parts = [
        (Z, shrinking.clone()),
        (ZC, shrinking),
        (Y, one_less(Y.to(-1))),
        (LAMBDA, 1.into()),
    ]
    .into_iter()
    .chain(scales.map(|x| (x, weight(x.to(1)).into())));
    parts
        .map(|(x, part)| (x, part.shifted(LAMBDA.to(-1))))
        .collect()
}

/// The derivative by Theta, given the square of the cosine of the inclination.
fn by_theta(cosine: &Poly) -> Derivation {
    let tilting = cosine.clone() * (W.to(-1) * WC.to(-1));
    let parts = [
        (W, tilting.clone()),
        (WC, tilting),
        (Y, Poly::from(Y.to(-1)) - 1),
        (D, cosine.clone() * Poly::term(10, D.to(-1))),
    ];
    parts
        .map(|(x, part)| (x, part * one_less(Y) * LAMBDA.to(-1)))
        .into()
}

/// The derivative by the argument of a variable, over i.
fn turning(forward: Variable, backward: Variable) -> Derivation {
    vec![(forward, 1.into()), (backward, (-1).into())]
}

/// The averaging over the motion along the orbit.
struct Short([Pair; 2]);

impl Problem for Short {
    const GRADING: Grading = Grading {
        frequency: |term| term.of(Z) - term.of(ZC) + term.of(W) - term.of(WC),
        depth: |term| term.of(Y),
    };

    fn pairs(&self) -> &[Pair] {
        &self.0
    }

    fn conjugate(term: Monomial) -> Monomial {
        conjugate(term)
    }

    fn over_rate(&self, poly: Poly, _: Window) -> Poly {
        poly
    }
}

/// The averaging over the argument of perigee.
struct Long {
    pair: [Pair; 1],
    /// One over the rate of g, as a series in y.
    period: Poly,
}

impl Problem for Long {
    const GRADING: Grading = Grading {
        frequency: |term| term.of(W) - term.of(WC),
        depth: |term| term.of(Y),
    };

    fn pairs(&self) -> &[Pair] {
        &self.pair
    }

    fn conjugate(term: Monomial) -> Monomial {
        conjugate(term)
    }

    fn over_rate(&self, poly: Poly, window: Window) -> Poly {
        poly.times(&self.period, window)
    }

    fn tidy(poly: Poly) -> Poly {
        let powers = poly.grouped(|term| {
            let power = term.of(W).min(term.of(WC)).max(0);
            (power, term * W.to(-power) * WC.to(-power))
        });
        let highest = powers.keys().last().copied().unwrap_or(0);
        (0..=highest).rev().fold(Poly::default(), |sum, power| {
            let raised = sum.mapped(|term| [(4, term), (1, term * D.to(1))]);
            Poly::sum(
                powers
                    .get(&power)
                    .into_iter()
                    .chain([&raised.scaled((1, 5))]),
            )
        })
    }
}

/// The derivative by Theta at a fixed Theta - Lambda.
fn by_action() -> Derivation {
    let parts = [by_theta(&one_less(D).scaled((1, 5))), by_lambda()].concat();
    let total = |x: Variable| {
        (
            x,
            Poly::sum(parts.iter().filter(|part| part.0 == x).map(|part| &part.1)),
        )
    };
    Variable::all().map(total).collect()
}

/// The rate of the argument of perigee under a Hamiltonian of the first averaging.
pub(super) fn perigee_rate(hamiltonian: &Poly) -> Poly {
    Long::tidy(derive(&by_action(), hamiltonian))
}

impl Long {
    fn new(unperturbed: &Poly, depth: i32) -> Long {
        let rate = perigee_rate(unperturbed);
        // At y = 0 the rate is a single term, a multiple of sigma D.
        let leading = rate.terms().find(|term| term.0.of(Y) == 0);
        let inverse = leading.map_or_else(Poly::default, |(term, coefficient)| {
            Poly::term(coefficient.recip(), Monomial::ONE / term)
        });
        let (small, window) = (
            one_less(rate * inverse.clone()),
            Window::through(Long::GRADING, depth),
        );
        Long {
            pair: [Pair {
                turning: turning(W, WC),
                real: by_action(),
            }],
            period: Poly::binomial(&small, -1, window) * inverse,
        }
    }
}

/// How the terms that matter are chosen in one averaging.
#[derive(Clone, Copy)]
struct Plan {
    /// The last order, counted from the unperturbed part. With it, the powers of y end.
    orders: usize,
    /// The order through which the generators are wanted whole.
    periodic: usize,
    /// The most frequency that each order can add.
    spread: i32,
}

impl Plan {
    fn passes(self) -> usize {
        self.periodic.max(self.orders / 2)
    }

    fn steps(self) -> u64 {
        (self.passes() * self.orders) as u64
    }

    /// The terms of order `n` that matter, once the generators below the order `pass` are applied.
    fn window(self, grading: Grading, pass: usize, n: usize) -> Window {
        let left = self.orders - n;
        let reach = match left {
            _ if n <= self.periodic => Window::WIDE,
            _ if left < pass => 0,
            _ => self.spread * left as i32,
        };
        Window {
            grading,
            reach,
            depth: left as i32,
        }
    }

    fn average<P: Problem>(
        self,
        problem: &P,
        mut hamiltonian: Vec<Poly>,
        progress: &mut Progress<'_>,
    ) -> Averaged {
        let mut generators = Vec::new();
        for pass in 1..=self.passes() {
            let window = |n| self.window(P::GRADING, pass, n);
            let done = transform(problem, &hamiltonian, pass..=pass, window, &mut || {
                progress.step()
            });
            hamiltonian = done.hamiltonian;
            generators.extend(done.generators.into_iter().map(|w| w.scaled((1, pass))));
        }
        generators.truncate(self.periodic);
        let mean = |poly: &Poly| poly.filtered(|term| (P::GRADING.frequency)(term) == 0);
        Averaged {
            hamiltonian: hamiltonian.iter().map(mean).collect(),
            generators,
        }
    }
}

/// r^2 V/Lambda^2 for one zonal harmonic: J_k (alpha/p)^k (1 + e cos f)^(k - 1) P_k(s sin theta).
fn potential(degree: u32) -> Poly {
    let sine = (Poly::from(W) + WC).scaled((1, 2));
    let (mut before, mut legendre) = (Poly::constant(1), sine.clone());
    let mut radial = Poly::constant(1);
    for k in 2..=degree as i32 {
        let next =
            (legendre.clone() * sine.clone() * (2 * k - 1) - before * (k - 1)).scaled((1, k));
        (before, legendre) = (legendre, next);
        radial = radial * ((Poly::from(Z) + ZC).scaled((1, 2)) + 1);
    }
    let size = match degree {
        2 => SIGMA.to(1),
        _ => SIGMA.to(2) * ratio(degree).to(1),
    };
    (radial * legendre).shifted(size)
}

impl Extent {
    fn highest_degree(&self) -> i32 {
        self.degrees.iter().copied().max().unwrap_or(2) as i32
    }

    /// J2 has frequencies up to 3, and a zonal of degree k, which is of order 2, up to 2k - 1.
    fn short_plan(&self) -> Plan {
        Plan {
            orders: self.order as usize,
            periodic: self.periodic as usize,
            spread: self.highest_degree().max(3),
        }
    }

    /// The multiple of g is at most the power of e, to which a zonal of degree k adds k - 1.
    fn long_plan(&self) -> Plan {
        Plan {
            orders: self.order as usize - 1,
            periodic: self.periodic as usize,
            spread: self.highest_degree(),
        }
    }

    /// Lambda (1 - sqrt(1 - 2U)), order by order: over Lambda, it is U plus half its own square.
    fn perturbation(&self) -> Vec<Poly> {
        let plan = self.short_plan();
        let others: Vec<Poly> = self.degrees.iter().map(|&k| potential(k)).collect();
        let mut orders = vec![potential(2), Poly::sum(&others)];
        orders.resize(plan.orders, Poly::default());
        for n in 2..=plan.orders {
            let window = plan.window(Short::GRADING, 1, n);
            let product = |k: usize| {
                let twins = if 2 * k == n { 2 } else { 1 };
                orders[k - 1]
                    .times(&orders[n - k - 1], window)
                    .scaled((1, twins))
            };
            let products: Vec<Poly> = (1..=n / 2).map(product).collect();
            orders[n - 1] = Poly::sum(products.iter().chain([&orders[n - 1]]));
        }
        orders
            .into_iter()
            .map(|order| order.shifted(LAMBDA.to(1)))
            .collect()
    }

    /// The first averaging. In its Hamiltonian, D stands for each product of w and its conjugate.
    pub(super) fn short(&self, progress: &mut Progress<'_>) -> Averaged {
        let radial = Pair {
            turning: turning(ZC, Z),
            real: by_lambda(),
        };
        let mut angular = Pair {
            turning: turning(W, WC),
            real: by_theta(&one_less(W.to(1) * WC.to(1))),
        };
        angular.real.retain(|part| part.0 != D);
        progress.expect(self.short_plan().steps());
        let mut short =
            self.short_plan()
                .average(&Short([radial, angular]), self.perturbation(), progress);
        short.hamiltonian = short.hamiltonian.into_iter().map(Long::tidy).collect();
        short
    }

    pub(crate) fn normalise(&self, progress: &mut Progress<'_>) -> Normalised {
        let plan = self.long_plan();
        progress.expect(plan.steps());
        let short = self.short(progress);
        let (first, rest) = (&short.hamiltonian[0], short.hamiltonian[1..].to_vec());
        let mut long = plan.average(&Long::new(first, plan.orders as i32), rest, progress);
        long.hamiltonian.insert(0, first.clone());
        Normalised { short, long }
    }
}
