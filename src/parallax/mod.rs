//! The elimination of the parallax, by Deprit's Lie transform in exact rationals.
//!
//! The Hamiltonian is H0 + (Theta/r)^2 sum sigma^n H_n, and the generator is
//! Theta sum epsilon^(n-1) sigma^n w_n, where each w_n has zero mean in theta at fixed e and g. With L
//! the bracket with the generator and U the inverse transform, dU/d(epsilon) = -L U and H = U K. So
//! H' + L H = U K', which at order n reads
//!
//! ```text
//! n K_n + dw_n/d(theta) = n H_n + L_(n-1) H_1 - sum over m < n of m U_(n-m) K_m.
//! ```
//!
//! That gives what Deprit's triangle gives, with brackets of the short K_m in place of long terms.

mod poisson;

use std::io::Write;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;
use rug::Rational;

use crate::error::{Error, Result};
use crate::format::sheet::{Column, Layout, Sheet};
use crate::graph::definitions::Family;
use crate::graph::{Graph, Id};
use crate::number::function::Func;
use crate::number::literal::Number;
use crate::syntax::tree::Expr;
use poisson::{Field, Hermitian};

/// The highest order, for the command and in claims.
const HIGHEST: [u32; 2] = [14, 11];

/// `parallax(n, e, s, g)` is K_n, and `parallax_generator(n, e, s, g, theta)` is w_n.
pub(crate) const FAMILIES: [Family; 2] = [
    Family {
        name: "parallax",
        parameters: &["n", "e", "s", "g"],
        build: |graph, arguments| build(graph, arguments, false),
    },
    Family {
        name: "parallax_generator",
        parameters: &["n", "e", "s", "g", "theta"],
        build: |graph, arguments| build(graph, arguments, true),
    },
];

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

/// K_n and w_n, from n = 1. Unless `whole`, the generators keep only the terms that reach the last K.
fn transform(order: u32, whole: bool) -> Vec<(Hermitian, Hermitian)> {
    let first = Hermitian::perturbation();
    let (mut found, mut fields): (Vec<(Hermitian, Hermitian)>, Vec<Field>) =
        (Vec::new(), Vec::new());
    // images[m - 1][j] is U_j K_m.
    let mut images: Vec<Vec<Hermitian>> = Vec::new();
    for n in 1..=order as usize {
        // A bracket adds at most 4 to the frequencies of its operands, so those of order k are at most
        // 7k - 4, and the remaining orders can bring no higher frequency than this to zero.
        let reach = if whole {
            7 * order as i32
        } else {
            7 * (order as i32 - n as i32)
        };
        let next = |(index, known): (usize, &Vec<Hermitian>)| {
            let j = n - index - 1;
            let brackets: Vec<Hermitian> = (1..=j)
                .into_par_iter()
                .map(|k| known[j - k].bracket(n - k, &fields[k - 1], reach))
                .collect();
            Hermitian::sum(
                brackets
                    .iter()
                    .map(|bracket| (Rational::from((-1, j)), bracket)),
            )
        };
        let added: Vec<Hermitian> = images.par_iter().enumerate().map(next).collect();
        let source = fields
            .last()
            .map_or_else(|| first.clone(), |field| first.bracket(1, field, reach));
        let parts = added
            .iter()
            .zip(1..)
            .map(|(image, m)| (Rational::from(-m), image));
        let (mean, generator) =
            Hermitian::sum(parts.chain([(Rational::from(1), &source)])).integrate();
        let kernel = Hermitian::sum([(Rational::from((1, n)), &mean)]);
        images
            .iter_mut()
            .zip(added)
            .for_each(|(known, image)| known.push(image));
        images.push(vec![kernel.clone()]);
        fields.push(Field::new(&generator, n));
        found.push((kernel, generator));
    }
    found
}

impl Parallax {
    /// Derives every term through `order`.
    pub fn derive(order: u32) -> Result<Parallax> {
        if !(1..=HIGHEST[0]).contains(&order) {
            return Err(Error::input(format!(
                "the order must be from 1 to {}, not {order}",
                HIGHEST[0]
            )));
        }
        let mut terms = Vec::new();
        for ((kernel, _), order) in transform(order, false).iter().zip(1..) {
            terms.extend(kernel.harmonics().map(|term| ParallaxTerm {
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

fn build(graph: &mut Graph, arguments: &[Id], generator: bool) -> Result<Id> {
    type Derived = Arc<Vec<(Hermitian, Hermitian)>>;
    static DERIVED: Mutex<[Option<Derived>; 2]> = Mutex::new([None, None]);
    let highest = if generator { 6 } else { HIGHEST[1] };
    let order = graph
        .as_constant(arguments[0])
        .filter(|n| n.is_integer())
        .and_then(|n| n.numer().to_u32());
    let order = order.filter(|n| (1..=highest).contains(n));
    let order = order.ok_or_else(|| {
        Error::input(format!(
            "the order must be written as a whole number from 1 to {highest}"
        ))
    })?;
    // The lock is not held while deriving, since the thread may meanwhile take up another claim.
    let cache = || DERIVED.lock().unwrap_or_else(PoisonError::into_inner);
    let known = cache()[usize::from(generator)]
        .clone()
        .filter(|known| known.len() >= order as usize);
    let derived = known.unwrap_or_else(|| Arc::new(transform(order, generator)));
    cache()[usize::from(generator)] = Some(Arc::clone(&derived));
    let (kernel, w) = &derived[order as usize - 1];
    let mut sum = graph.constant(0);
    for term in if generator { w } else { kernel }.harmonics() {
        let mut angle = graph.scale(arguments[3], term.g);
        if generator {
            let turning = graph.scale(arguments[4], term.theta);
            angle = graph.add(angle, turning);
        }
        let wave = graph.unary(if generator { Func::Sin } else { Func::Cos }, angle);
        let powers = [
            graph.powi(arguments[1], term.e as i32),
            graph.powi(arguments[2], term.s as i32),
            wave,
        ];
        let coefficient = graph.constant(if generator {
            -term.coefficient
        } else {
            term.coefficient
        });
        let product = powers
            .into_iter()
            .fold(coefficient, |product, factor| graph.mul(product, factor));
        sum = graph.add(sum, product);
    }
    Ok(sum)
}
