//! Deprit's Lie transform, for any problem that says what its brackets are.
//!
//! The Hamiltonian is H_0 + sum of epsilon^n H_n, and the generator the sum of epsilon^(n-1) W_n. With
//! L the bracket with the generator and U the inverse transform, dU/d(epsilon) = -L U and H = U K. So
//! H' + L H = U K', which at order n reads
//!
//! ```text
//! n K_n + dW_n/dt = n H_n + sum over k < n of L_k H_(n-k) - sum over m < n of m U_(n-m) K_m,
//! ```
//!
//! where t is the time of H_0. That gives what Deprit's triangle gives.
//!
//! Every problem here is reversible. So a Hamiltonian has real coefficients and equals its conjugate,
//! and a generator is i times a polynomial with real coefficients that is minus its conjugate. That
//! polynomial is what is stored.

use std::ops::RangeInclusive;

use rayon::prelude::*;
use rug::Integer;

use super::monomial::{Monomial, Variable};
use super::operator::{Grading, Operator, Window};
use super::poly::Poly;

/// A derivative, given by that of the logarithm of each variable.
pub(super) type Derivation = Vec<(Variable, Poly)>;

/// The derivatives by a coordinate and by its momentum. One of the two is imaginary: that by the
/// coordinate, or minus that by the momentum. It is `turning`, and is given over i.
pub(super) struct Pair {
    pub(super) turning: Derivation,
    pub(super) real: Derivation,
}

/// What a Lie transform needs to know of a problem.
pub(super) trait Problem: Sync {
    /// The frequency of a term along the unperturbed motion. Those of frequency zero stay.
    const GRADING: Grading;

    fn pairs(&self) -> &[Pair];

    fn conjugate(monomial: Monomial) -> Monomial;

    /// `poly`, over the rate at which a term of frequency 1 turns.
    fn over_rate(&self, poly: Poly, window: Window) -> Poly;

    /// The normal form of a polynomial, where the variables are not independent.
    fn tidy(poly: Poly) -> Poly {
        poly
    }
}

pub(super) fn derive(by: &Derivation, poly: &Poly) -> Poly {
    Operator::derivation(by, Window::ALL.grading).apply(poly, Window::ALL)
}

/// F -> {F, i `generator`}.
fn bracket_with<P: Problem>(problem: &P, generator: &Poly) -> Operator {
    let mut parts: Vec<(Variable, Poly)> = Vec::new();
    for Pair { turning, real } in problem.pairs() {
        let slopes = [
            derive(turning, generator),
            derive(real, generator).scaled(-1),
        ];
        for (derivation, slope) in [real, turning].into_iter().zip(&slopes) {
            let part = |(x, factor): &(Variable, Poly)| (*x, factor.times(slope, Window::ALL));
            parts.extend(derivation.iter().map(part));
        }
    }
    let total = |x: Variable| {
        let own = parts.iter().filter(|part| part.0 == x).map(|part| &part.1);
        (x, P::tidy(Poly::sum(own)))
    };
    Operator::derivation(&Variable::all().map(total).collect::<Vec<_>>(), P::GRADING)
}

/// The half of a Hamiltonian whose sum with its conjugate is the whole.
fn half<P: Problem>(poly: &Poly) -> Poly {
    let share = |(term, n): &(Monomial, Integer)| match term.cmp(&P::conjugate(*term)) {
        std::cmp::Ordering::Less => None,
        std::cmp::Ordering::Equal => Some((*term, n.clone())),
        std::cmp::Ordering::Greater => Some((*term, Integer::from(n << 1))),
    };
    Poly::new(poly.scale.clone() / 2, poly.terms.iter().filter_map(share))
}

/// `poly`, plus `sign` times its conjugate.
fn whole<P: Problem>(poly: &Poly, sign: i64) -> Poly {
    poly.mapped(|term| [(1, term), (sign, P::conjugate(term))])
}

/// The generator whose derivative along the unperturbed motion is the Hamiltonian with this half.
fn integral<P: Problem>(problem: &P, periodic: &Poly, window: Window) -> Poly {
    let by_frequency = periodic.grouped(|term| ((P::GRADING.frequency)(term), term));
    let parts: Vec<Poly> = by_frequency
        .into_iter()
        .map(|(frequency, part)| part.scaled((-1, frequency)))
        .collect();
    whole::<P>(&problem.over_rate(Poly::sum(&parts), window), -1)
}

/// The result of a transform. Both lists start at order 1.
pub(super) struct Transformed {
    pub(super) hamiltonian: Vec<Poly>,
    pub(super) generators: Vec<Poly>,
}

/// Removes the periodic terms of the orders `removed`, by generators of those orders that have no
/// mean. Of order n only the terms in `window(n)` are found. `step` is called after each order.
pub(super) fn transform<P: Problem>(
    problem: &P,
    hamiltonian: &[Poly],
    removed: RangeInclusive<usize>,
    window: impl Fn(usize) -> Window + Sync,
    step: &mut dyn FnMut(),
) -> Transformed {
    let old: Vec<Poly> = hamiltonian.iter().map(half::<P>).collect();
    let mut brackets: Vec<(usize, Operator)> = Vec::new();
    // images[m - 1][j] is half of U_j K_m.
    let mut images: Vec<Vec<Poly>> = Vec::new();
    let (mut new, mut generators) = (Vec::new(), Vec::new());
    for n in 1..=old.len() {
        let window = window(n);
        // The sum of L_k on the entry of `list` that is k places before its end.
        let advanced = |list: &[Poly]| {
            let usable = brackets
                .par_iter()
                .filter(|bracket| bracket.0 <= list.len());
            // A term of a half stands for itself and its conjugate alike.
            let upper = |term: Monomial| term.max(P::conjugate(term));
            let image = |(k, bracket): &(usize, Operator)| {
                bracket.apply_merged(&list[list.len() - k], window, upper)
            };
            let mut parts: Vec<Poly> = usable.map(image).collect();
            P::tidy(if parts.len() == 1 {
                parts.remove(0)
            } else {
                Poly::sum(&parts)
            })
        };
        let (source, added): (Poly, Vec<Poly>) = rayon::join(
            || advanced(&old[..n - 1]),
            || {
                let next = |known: &Vec<Poly>| advanced(known).scaled((-1, known.len()));
                images.par_iter().map(next).collect()
            },
        );
        let own = window.crop(&old[n - 1]);
        let parts = added.iter().zip(1..).map(|(image, m)| (-m, image));
        let mut total = Poly::combination(parts.chain([(1, &source), (n as i64, &own)]));
        if removed.contains(&n) {
            let is_periodic = |term| (P::GRADING.frequency)(term) != 0;
            let generator = integral(problem, &total.filtered(is_periodic), window);
            if n < old.len() {
                brackets.push((n, bracket_with(problem, &generator)));
            }
            generators.push(generator);
            total = total.filtered(|term| !is_periodic(term));
        }
        for (known, image) in images.iter_mut().zip(added) {
            known.push(image);
        }
        let kernel = total.scaled((1, n));
        new.push(whole::<P>(&kernel, 1));
        images.push(vec![kernel]);
        step();
    }
    Transformed {
        hamiltonian: new,
        generators,
    }
}
