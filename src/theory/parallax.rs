//! The elimination of the parallax.
//!
//! The variables are u = e exp(i f)/2, its conjugate v, w = exp(2 i theta) and x = sin(i)^2, where
//! f = theta - g. In these, p/r = 1 + u + v and p R/Theta = (u - v)/i. With mu = 1 and
//! sigma = Theta^-4, a Hamiltonian of order n is (Theta/r)^2 sigma^n K_n, and a generator is
//! Theta sigma^n w_n, where w_n has zero mean in theta at fixed e and g.

use std::io::Write;

use rug::Rational;

use super::lie::{Pair, Problem, Transformed, transform};
use super::monomial::{Monomial, Variable};
use super::operator::{Grading, Window};
use super::poly::Poly;
use super::progress::Progress;
use crate::error::{Error, Result};
use crate::format::sheet::{Column, Layout, Sheet};
use crate::number::literal::Number;
use crate::syntax::tree::Expr;

/// The highest order of the command.
const HIGHEST: u32 = 14;

const U: Variable = Variable(0);
const V: Variable = Variable(1);
const W: Variable = Variable(2);
const X: Variable = Variable(3);
const THETA: Variable = Variable(4);
/// 1/r^2.
const SQUARE: Variable = Variable(5);

struct Elimination([Pair; 2]);

impl Problem for Elimination {
    /// The multiple of theta, at fixed e and g.
    const GRADING: Grading = Grading {
        frequency: |term| term.of(U) - term.of(V) + 2 * term.of(W),
        depth: |_| 0,
    };

    fn pairs(&self) -> &[Pair] {
        &self.0
    }

    fn conjugate(term: Monomial) -> Monomial {
        term.swapped(U, V).with(W, -term.of(W))
    }

    fn over_rate(&self, poly: Poly, _: Window) -> Poly {
        poly.shifted(THETA.to(-1) * SQUARE.to(-1))
    }
}

/// p/r.
fn rho() -> Poly {
    Poly::constant(1) + U + V
}

impl Elimination {
    fn new() -> Elimination {
        let over = |poly: Poly, x: Variable, power: i32| (x, poly * x.to(-1) * THETA.to(power));
        let (inward, apart) = (
            (rho() * rho()).scaled((-1, 2)),
            (Poly::from(U) - V).scaled((1, 2)),
        );
        let radial = Pair {
            turning: vec![
                over(Poly::constant((-1, 2)), U, 1),
                over(Poly::constant((1, 2)), V, 1),
            ],
            real: vec![
                over(inward.clone(), U, -2),
                over(inward, V, -2),
                (SQUARE, rho() * -2 * THETA.to(-2)),
            ],
        };
        let angular = Pair {
            turning: vec![(W, 2.into())],
            real: vec![
                over(rho() + apart.clone(), U, -1),
                over(rho() - apart, V, -1),
                over((Poly::constant(1) - X) * 2, X, -1),
                (THETA, THETA.to(-1).into()),
            ],
        };
        Elimination([radial, angular])
    }
}

/// K_n and w_n, from n = 1. Unless `whole`, the generators keep only the terms that reach the last K.
pub(super) fn eliminate(order: u32, whole: bool, progress: &mut Progress<'_>) -> Transformed {
    // H_1 = -(p/r) (1/2 - 3/4 x + 3/4 x cos(2 theta)), from Eq. 1 with the right sign.
    let zonal = (Poly::from(W) + W.to(-1) - 2) * X * 3 + 4;
    let mut hamiltonian = vec![Poly::default(); order as usize];
    hamiltonian[0] = (rho() * zonal * THETA.to(-2) * SQUARE).scaled((-1, 8));
    // A bracket adds at most 4 to the frequencies of its operands, so those of order k are at most
    // 7k - 4, and the remaining orders can bring no higher frequency than this to zero.
    let window = |n: usize| Window {
        grading: Elimination::GRADING,
        reach: if whole {
            Window::WIDE
        } else {
            7 * (order as i32 - n as i32)
        },
        depth: 0,
    };
    progress.expect(order.into());
    transform(
        &Elimination::new(),
        &hamiltonian,
        1..=order as usize,
        window,
        &mut || progress.step(),
    )
}

/// `coefficient e^e s^s` times cos(theta theta + g g); for a generator, times minus the sine.
pub(super) struct Harmonic {
    pub(super) coefficient: Rational,
    pub(super) e: u32,
    pub(super) s: u32,
    pub(super) theta: i32,
    pub(super) g: i32,
}

pub(super) fn harmonics(poly: &Poly) -> Vec<Harmonic> {
    let rank = |term: Monomial| {
        (
            (Elimination::GRADING.frequency)(term),
            [U, V, W, X].map(|x| term.of(x)),
        )
    };
    let mut terms: Vec<_> = poly.terms().collect();
    terms.retain(|term| rank(term.0) >= rank(Elimination::conjugate(term.0)));
    terms.sort_by_key(|term| rank(term.0));
    let harmonic = |(term, coefficient): (Monomial, Rational)| {
        let (theta, [a, b, _, j]) = rank(term);
        let twins = if term == Elimination::conjugate(term) {
            1
        } else {
            2
        };
        Harmonic {
            coefficient: (coefficient * twins) >> (a + b),
            e: (a + b) as u32,
            s: 2 * j as u32,
            theta,
            g: b - a,
        }
    };
    terms.into_iter().map(harmonic).collect()
}

/// The term `coefficient * sigma^order * e^e_power * s^s_power * cos(g_multiple * g)`, with s = sin i.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct ParallaxTerm {
    /// The power of sigma = J2 (alpha/p)^2.
    pub order: u32,
    /// The multiple of the argument of perigee.
    pub g_multiple: u32,
    /// The power of the eccentricity.
    pub e_power: u32,
    /// The power of the sine of the inclination.
    pub s_power: u32,
    /// The exact coefficient.
    pub coefficient: Number,
}

/// The Hamiltonian of the main problem after the elimination of the parallax: Kepler's, plus
/// (Theta/r)^2 times the sum of the terms.
///
/// ```
/// let first = apsidal::Parallax::derive(1)?;
/// let coefficients: Vec<String> = first.terms().iter().map(|term| term.coefficient.to_string()).collect();
/// assert_eq!(coefficients, ["-0.5", "0.75"]);
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Parallax {
    order: u32,
    terms: Vec<ParallaxTerm>,
}

impl Parallax {
    /// Derives every term through `order`.
    pub fn derive(order: u32) -> Result<Parallax> {
        Parallax::derive_watched(order, |_, _| {})
    }

    /// As [`Parallax::derive`]. `progress` is told how many steps are done, and of how many.
    ///
    /// ```
    /// let mut last = (0, 1);
    /// apsidal::Parallax::derive_watched(2, |done, steps| last = (done, steps))?;
    /// assert_eq!(last.0, last.1);
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn derive_watched(order: u32, mut progress: impl FnMut(u64, u64)) -> Result<Parallax> {
        if !(1..=HIGHEST).contains(&order) {
            return Err(Error::input(format!(
                "the order must be from 1 to {HIGHEST}, not {order}"
            )));
        }
        let mut terms = Vec::new();
        let eliminated = eliminate(order, false, &mut Progress::new(&mut progress));
        for (kernel, order) in eliminated.hamiltonian.iter().zip(1..) {
            terms.extend(harmonics(kernel).into_iter().map(|term| ParallaxTerm {
                order,
                g_multiple: term.g.unsigned_abs(),
                e_power: term.e,
                s_power: term.s,
                coefficient: Number(term.coefficient),
            }));
        }
        terms.sort();
        Ok(Parallax { order, terms })
    }

    /// The terms that are not zero, by order, then multiple of g, then powers.
    pub fn terms(&self) -> &[ParallaxTerm] {
        &self.terms
    }

    /// Writes one row for each term.
    pub fn write(&self, layout: &Layout, out: &mut dyn Write) -> Result<()> {
        let columns = ["order", "e_power", "s_power", "g_multiple", "coefficient"]
            .map(|name| Column::word(name, 0));
        let meaning = "a row is coefficient*sigma^order*e^e_power*s^s_power*cos(g_multiple*g)";
        let sheet = Sheet::new(
            layout,
            columns.into(),
            vec![("formula", meaning.into()), ("order", self.order.into())],
        );
        sheet.write(out, self.terms.iter().map(Ok), |term, row| {
            [term.order, term.e_power, term.s_power, term.g_multiple]
                .into_iter()
                .for_each(|count| row.count(count.into()));
            row.math(&Expr::rational(&term.coefficient.0));
        })
    }
}
