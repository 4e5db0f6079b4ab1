//! The secular Hamiltonian of the zonal problem, as a person would write it.

use std::io::Write;

use rug::Rational;

use super::energy::ETA;
use super::limits::{Purpose, check_order};
use super::monomial::{Monomial, Variable};
use super::operator::Window;
use super::poly::Poly;
use super::progress::Progress;
use super::zonal::{D, Extent, HIGHEST_DEGREE, SIGMA, WC, ratio};
use crate::error::Result;
use crate::format::sheet::{Column, Layout, Sheet};
use crate::number::literal::Number;
use crate::syntax::tree::{Expr, Kind};

/// The square of the sine of the inclination. It takes a place that the averagings have left free.
const SINE: Variable = WC;

const FORMULA: &str = "energy = -mu^2/(2*L^2) + mu^2*G/L^3*(the sum of sigma^order*term)";
const SYMBOLS: &str = "sigma = J2*(alpha/p)^2, p = G^2/mu, eta = G/L, s^2 = 1 - H^2/G^2";
const RATIOS: &str = "jk = Jk*(alpha/p)^k/sigma^2";

/// The term `coefficient * sigma^order * eta^eta_power * s^s_power / (5 s^2 - 4)^divisor_power`, times
/// the ratio j_k = J_k (alpha/p)^k/sigma^2 for each k of `zonals`.
///
/// Terms that have the same order and zonals have the same divisor, the least that serves them all.
///
/// ```
/// let first = &apsidal::Secular::derive(1, 2)?.terms()[0];
/// assert_eq!((first.order, first.s_power, first.coefficient.to_f64()), (1, 0, -0.5));
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct SecularTerm {
    /// The power of sigma = J2 (alpha/p)^2, with p = G^2/mu.
    pub order: u32,
    /// The degrees above 2, in rising order and each as often as its ratio is a factor.
    pub zonals: Vec<u32>,
    /// The power of eta = G/L.
    pub eta_power: u32,
    /// The power of the sine of the inclination.
    pub s_power: u32,
    /// The power of 5 s^2 - 4 that divides the term.
    pub divisor_power: u32,
    /// The exact coefficient.
    pub coefficient: Number,
}

/// The energy of the zonal problem in the mean actions L, G and H: Kepler's -mu^2/(2 L^2), plus
/// mu^2 G/L^3 times the sum of the terms. J2 is of order 1, and each other zonal of order 2.
///
/// ```
/// let first = apsidal::Secular::derive(1, 2)?.terms();
/// let coefficients: Vec<String> = first.iter().map(|term| term.coefficient.to_string()).collect();
/// assert_eq!(coefficients, ["-0.5", "0.75"]);
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Secular {
    order: u32,
    degree: u32,
    /// For each order and product of ratios, a polynomial in eta and D.
    parts: Vec<((u32, Vec<u32>), Poly)>,
}

/// The degrees of the ratios in a term.
fn zonals(term: Monomial) -> Vec<u32> {
    let repeated = |k| std::iter::repeat_n(k, term.of(ratio(k)) as usize);
    (3..=HIGHEST_DEGREE).flat_map(repeated).collect()
}

fn least(poly: &Poly, variable: Variable) -> i32 {
    poly.monomials()
        .map(|term| term.of(variable))
        .min()
        .unwrap_or(0)
}

/// `poly` over D^`power`, with s^2 in place of D.
fn in_sine(poly: &Poly, power: i32) -> Poly {
    let divisor = Poly::from(SINE) * 5 - 4;
    poly.clone()
        .shifted(D.to(-power))
        .substituted(D, &divisor, Window::ALL)
}

/// `base` to a power, unless that is 0.
fn raised(base: Expr, power: i32) -> Option<Expr> {
    (power > 0).then(|| base.pow(&power.into()))
}

/// A polynomial in s^2 with whole coefficients, the highest power first.
fn polynomial<'a>(terms: impl DoubleEndedIterator<Item = &'a (Monomial, rug::Integer)>) -> Expr {
    Expr::sum(terms.rev().map(|(term, n)| {
        let power = raised(Expr::name("s"), 2 * term.of(SINE));
        Expr::term(&n.into(), Vec::from_iter(power), Vec::new())
    }))
}

/// A fraction, times the ratios, powers of eta, s and 5 s^2 - 4, and what is left of `poly`.
fn spelt(zonals: &[u32], eta_power: i32, poly: &Poly) -> Expr {
    let divisor_power = least(poly, D);
    let numerator = in_sine(poly, divisor_power);
    let s_power = least(&numerator, SINE);
    let mut rest = numerator.shifted(SINE.to(-s_power));
    if rest.terms.last().is_some_and(|term| term.1 < 0) {
        rest = Poly::new(
            -rest.scale,
            rest.terms.into_iter().map(|(term, n)| (term, -n)),
        );
    }
    let divisor = || polynomial((Poly::from(SINE) * 5 - 4).terms.iter());
    let ratios = zonals.chunk_by(u32::eq);
    let ratios = ratios.map(|same| raised(Expr::name(&format!("j{}", same[0])), same.len() as i32));
    let factors = ratios.chain([
        raised(Expr::name("eta"), eta_power),
        raised(Expr::name("s"), 2 * s_power),
        raised(divisor(), divisor_power),
        (rest.terms.len() > 1).then(|| polynomial(rest.terms.iter())),
    ]);
    let size = Rational::from(rest.scale.abs_ref());
    let fraction = (size != 1).then(|| Expr::rational(&size));
    let mut product: Vec<(bool, Expr)> = match fraction.map(|fraction| fraction.kind) {
        Some(Kind::Product(parts)) => parts,
        whole => whole
            .map(|whole| (false, whole.into()))
            .into_iter()
            .collect(),
    };
    product.extend(factors.flatten().map(|factor| (false, factor)));
    if product.is_empty() {
        product.push((false, Expr::integer(1)));
    }
    product.extend(raised(divisor(), -divisor_power).map(|below| (true, below)));
    Expr::from(Kind::Product(product)).negated_if(rest.scale < 0)
}

impl Secular {
    /// Derives every term through `order`, for the zonals from J2 to that of `degree`.
    pub fn derive(order: u32, degree: u32) -> Result<Secular> {
        Secular::derive_watched(order, degree, |_, _| {})
    }

    /// As [`Secular::derive`]. `progress` is told how many steps are done, and of how many.
    ///
    /// ```
    /// let mut done = 0;
    /// let secular = apsidal::Secular::derive_watched(2, 2, |steps, _| done = steps)?;
    /// assert!(done > 0 && secular.legend()[0].starts_with("energy = "));
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn derive_watched(
        order: u32,
        degree: u32,
        mut progress: impl FnMut(u64, u64),
    ) -> Result<Secular> {
        check_order(Purpose::Command, order, degree)?;
        let extent = Extent {
            order,
            degrees: (3..=degree).collect(),
            periodic: 0,
        };
        let energy = extent.normalise(&mut Progress::new(&mut progress)).energy();
        let parts = energy.grouped(|term| {
            let (order, zonals) = (term.of(SIGMA) as u32, zonals(term));
            (
                (order, zonals.len(), zonals),
                ETA.to(term.of(ETA)) * D.to(term.of(D)),
            )
        });
        let part = |((order, _, zonals), poly)| ((order, zonals), poly);
        Ok(Secular {
            order,
            degree,
            parts: parts.into_iter().map(part).collect(),
        })
    }

    /// The terms that are not zero, multiplied out: by order, then zonals, then powers.
    pub fn terms(&self) -> Vec<SecularTerm> {
        let mut terms = Vec::new();
        for ((order, zonals), poly) in &self.parts {
            let power = least(poly, D).min(0);
            terms.extend(
                in_sine(poly, power)
                    .terms()
                    .map(|(term, coefficient)| SecularTerm {
                        order: *order,
                        zonals: zonals.clone(),
                        eta_power: term.of(ETA) as u32,
                        s_power: 2 * term.of(SINE) as u32,
                        divisor_power: power.unsigned_abs(),
                        coefficient: Number(coefficient),
                    }),
            );
        }
        terms.sort();
        terms
    }

    /// What the rows of [`Secular::write`] add up to, and what their symbols mean: a line for each.
    pub fn legend(&self) -> Vec<&'static str> {
        [FORMULA, SYMBOLS, RATIOS][..if self.degree > 2 { 3 } else { 2 }].into()
    }

    /// Writes one row for each order, product of ratios and power of eta.
    pub fn write(&self, layout: &Layout, out: &mut dyn Write) -> Result<()> {
        let record = vec![
            ("formula", FORMULA.into()),
            ("symbols", self.legend()[1..].join(", ").into()),
            ("order", self.order.into()),
            ("degree", self.degree.into()),
        ];
        let columns = ["order", "term"].map(|name| Column::word(name, 0));
        let rows = self.parts.iter().flat_map(|((order, zonals), poly)| {
            let row = |(power, poly)| Ok((*order, spelt(zonals, power, &poly)));
            poly.coefficients(ETA).into_iter().map(row)
        });
        Sheet::new(layout, columns.into(), record).write(out, rows, |(order, term), row| {
            row.count(order.into());
            row.math(&term);
        })
    }
}
