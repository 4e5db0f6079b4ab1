//! Polynomials in u = e exp(i f)/2, its conjugate v, w = exp(2 i theta), 1/w and x = sin(i)^2, where
//! f = theta - g. In these, p/r = 1 + u + v and p R/Theta = (u - v)/i.
//!
//! A Hamiltonian has real coefficients and equals its conjugate. A generator is i times a polynomial
//! with real coefficients that is minus its conjugate. So half the terms of either are enough.

use rug::{Integer, Rational};
use rustc_hash::FxHashMap;

/// The exponents of u, v, w and x.
type Powers = [i32; 4];

/// The multiple of theta, at fixed e and g.
fn frequency([a, b, m, _]: Powers) -> i32 {
    a - b + 2 * m
}

fn conjugate([a, b, m, j]: Powers) -> Powers {
    [b, a, -m, j]
}

#[derive(Clone, Debug, Default)]
struct Terms(Vec<(Powers, Integer)>);

/// `weight * shift` times a polynomial, where the weight is a function of each term's powers.
type Part<'a> = (&'a Terms, Powers, &'a dyn Fn(Powers) -> i32);

const ONE: Powers = [0; 4];
const U: Powers = [1, 0, 0, 0];
const V: Powers = [0, 1, 0, 0];

impl Terms {
    fn collect(sums: FxHashMap<Powers, Integer>) -> Terms {
        let mut terms: Vec<_> = sums.into_iter().filter(|term| !term.1.is_zero()).collect();
        terms.sort_unstable_by_key(|term| (frequency(term.0), term.0));
        Terms(terms)
    }

    fn combine(parts: &[Part<'_>]) -> Terms {
        let mut sums: FxHashMap<Powers, Integer> = FxHashMap::default();
        for (terms, shift, weight) in parts {
            for (powers, n) in terms.0.iter().filter(|term| weight(term.0) != 0) {
                *sums
                    .entry(std::array::from_fn(|k| powers[k] + shift[k]))
                    .or_default() += n * weight(*powers);
            }
        }
        Terms::collect(sums)
    }

    /// p/r times this.
    fn over_radius(&self) -> Terms {
        Terms::combine(&[(self, ONE, &|_| 1), (self, U, &|_| 1), (self, V, &|_| 1)])
    }

    /// The derivative by u, plus `sign` times that by v.
    fn slope(&self, sign: i32) -> Terms {
        Terms::combine(&[
            (self, [-1, 0, 0, 0], &|[a, ..]| a),
            (self, [0, -1, 0, 0], &|[_, b, ..]| sign * b),
        ])
    }
}

/// `scale` times some terms, plus their conjugates; for a generator, minus them, and all times i.
#[derive(Clone, Debug)]
pub(super) struct Hermitian {
    scale: Rational,
    terms: Terms,
}

/// `coefficient e^e s^s` times cos(theta theta + g g); for a generator, times minus the sine.
pub(super) struct Harmonic {
    pub(super) coefficient: Rational,
    pub(super) e: u32,
    pub(super) s: u32,
    pub(super) theta: i32,
    pub(super) g: i32,
}

/// The bracket with a generator G, as an operator. For H = Theta^(2 - 4n) F/r^2 it makes of F
///
/// ```text
/// scale (F (plain + n ordered) + u dF/du along[0] + v dF/dv along[1] + w dF/dw along[2] + x dF/dx along[3]).
/// ```
pub(super) struct Field {
    scale: Rational,
    /// In rising frequency: powers, then `plain`, `ordered` and the four of `along`.
    terms: Vec<(Powers, [Integer; 6])>,
}

impl Field {
    /// With rho = p/r, S = d/du + d/dv, A = d/du - d/dv, M = 2 w d/dw and
    /// D = 2 rho S + (u - v) A + 4 (1 - x) d/dx, which is twice Theta d/dTheta, the bracket of F with
    /// G = i g of order k is a quarter of
    ///
    /// ```text
    /// rho (4 F + rho SF) Ag - rho^2 AF Sg - 2 MF (D + 2 - 8k) g + 2 (D + 4 - 8n) F Mg.
    /// ```
    pub(super) fn new(generator: &Hermitian, k: usize) -> Field {
        let mirrored = Terms(
            generator
                .terms
                .0
                .iter()
                .map(|(powers, n)| (conjugate(*powers), n.clone()))
                .collect(),
        );
        let g = Terms::combine(&[(&generator.terms, ONE, &|_| 1), (&mirrored, ONE, &|_| -1)]);
        let (a, m) = (
            g.slope(-1),
            Terms::combine(&[(&g, ONE, &|[_, _, m, _]| 2 * m)]),
        );
        let (rho_a, rho_s, rho_m) = (a.over_radius(), g.slope(1).over_radius(), m.over_radius());
        let (rho2_a, rho2_s) = (rho_a.over_radius(), rho_s.over_radius());
        let along = |sign: i32, [du, dv, ..]: Powers| {
            let lower = [-du, -dv, 0, 0];
            let (with_u, with_v) = ([1 - du, -dv, 0, 0], [-du, 1 - dv, 0, 0]);
            Terms::combine(&[
                (&rho2_a, lower, &|_| 1),
                (&rho2_s, lower, &|_| -sign),
                (&rho_m, lower, &|_| 4),
                (&m, with_u, &|_| 2 * sign),
                (&m, with_v, &|_| -2 * sign),
            ])
        };
        let parts = [
            Terms::combine(&[(&rho_a, ONE, &|_| 4), (&m, ONE, &|_| 8)]),
            Terms::combine(&[(&m, ONE, &|_| -16)]),
            along(1, U),
            along(-1, V),
            Terms::combine(&[
                (&rho_s, ONE, &|_| -8),
                (&a, U, &|_| -4),
                (&a, V, &|_| 4),
                (&g, [0, 0, 0, -1], &|[.., j]| -16 * j),
                (&g, ONE, &|[.., j]| 16 * j - 8 + 32 * k as i32),
            ]),
            Terms::combine(&[(&m, [0, 0, 0, -1], &|_| 8), (&m, ONE, &|_| -8)]),
        ];
        let mut merged: FxHashMap<Powers, [Integer; 6]> = FxHashMap::default();
        for (index, part) in parts.into_iter().enumerate() {
            part.0
                .into_iter()
                .for_each(|(powers, n)| merged.entry(powers).or_default()[index] = n);
        }
        let mut terms: Vec<_> = merged.into_iter().collect();
        terms.sort_unstable_by_key(|term| (frequency(term.0), term.0));
        Field {
            scale: generator.scale.clone() / 4u32,
            terms,
        }
    }
}

impl Hermitian {
    /// H_1 = -(p/r) (1/2 - 3/4 x + 3/4 x cos(2 theta)), from Eq. 1 with the right sign.
    pub(super) fn perturbation() -> Hermitian {
        let zonal = Terms(
            [(ONE, 2), ([0, 0, 0, 1], -3), ([0, 0, 1, 1], 3)]
                .map(|(powers, n)| (powers, Integer::from(n)))
                .into(),
        );
        Hermitian::new(Rational::from((-1, 8)), zonal.over_radius().0)
    }

    /// Keeps one of each pair of conjugate terms, and takes out the common factor.
    fn new(scale: Rational, terms: impl IntoIterator<Item = (Powers, Integer)>) -> Hermitian {
        let mut sums: FxHashMap<Powers, Integer> = FxHashMap::default();
        for (powers, n) in terms {
            let upper = (frequency(powers), powers) >= (-frequency(powers), conjugate(powers));
            *sums
                .entry(if upper { powers } else { conjugate(powers) })
                .or_default() += n;
        }
        let mut terms = Terms::collect(sums);
        let content = terms
            .0
            .iter()
            .fold(Integer::new(), |content, term| content.gcd(&term.1))
            .max(1.into());
        terms
            .0
            .iter_mut()
            .for_each(|term| term.1.div_exact_mut(&content));
        Hermitian {
            scale: scale * content,
            terms,
        }
    }

    pub(super) fn sum<'a>(parts: impl IntoIterator<Item = (Rational, &'a Hermitian)>) -> Hermitian {
        let parts: Vec<(Rational, &Hermitian)> = parts
            .into_iter()
            .map(|(weight, part)| (weight * &part.scale, part))
            .collect();
        let below = parts
            .iter()
            .fold(Integer::from(1), |below, part| below.lcm(part.0.denom()));
        let terms = parts.iter().flat_map(|(weight, part)| {
            let weight = Rational::from(weight * &below).into_numer_denom().0;
            part.terms
                .0
                .iter()
                .map(move |(powers, n)| (*powers, Integer::from(n * &weight)))
        });
        Hermitian::new(Rational::from((1, &below)), terms)
    }

    /// The mean in theta, and the generator of zero mean whose derivative in theta is the rest.
    pub(super) fn integrate(&self) -> (Hermitian, Hermitian) {
        let (mean, rest): (Vec<_>, Vec<_>) = self
            .terms
            .0
            .iter()
            .cloned()
            .partition(|term| frequency(term.0) == 0);
        let below = rest.iter().fold(Integer::from(1), |below, term| {
            below.lcm_u(frequency(term.0).unsigned_abs())
        });
        let terms = rest
            .into_iter()
            .map(|(powers, n)| (powers, n * &below / -frequency(powers)));
        (
            Hermitian::new(self.scale.clone(), mean),
            Hermitian::new(self.scale.clone() / &below, terms),
        )
    }

    /// The bracket of this, of order `n`, with a generator: its terms of frequency up to `reach`.
    pub(super) fn bracket(&self, n: usize, field: &Field, reach: i32) -> Hermitian {
        let mut sums: FxHashMap<Powers, Integer> = FxHashMap::default();
        let mut weight = Integer::new();
        // The terms of a group differ in the power of x alone, which rises.
        for group in self
            .terms
            .0
            .chunk_by(|first, second| first.0[..3] == second.0[..3])
        {
            let [a, b, m, lowest] = group[0].0;
            let own = frequency(group[0].0);
            let from = field
                .terms
                .partition_point(|term| frequency(term.0) < -reach - own);
            for (shift, [plain, ordered, u, v, w, x]) in field.terms[from..]
                .iter()
                .take_while(|term| frequency(term.0) <= reach - own)
            {
                rug::Assign::assign(&mut weight, plain);
                for (part, count) in [(ordered, n as i32), (u, a), (v, b), (w, m), (x, lowest)] {
                    weight += part * count;
                }
                let mut reached = lowest;
                for ([.., j], coefficient) in group {
                    weight += x * (j - std::mem::replace(&mut reached, *j));
                    *sums
                        .entry([a + shift[0], b + shift[1], m + shift[2], j + shift[3]])
                        .or_default() += coefficient * &weight;
                }
            }
        }
        Hermitian::new(Rational::from(&self.scale * &field.scale), sums)
    }

    pub(super) fn harmonics(&self) -> impl Iterator<Item = Harmonic> {
        self.terms
            .0
            .iter()
            .map(|&(powers @ [a, b, _, j], ref n)| Harmonic {
                coefficient: (self.scale.clone() * n * 2u32) >> (a + b),
                e: (a + b) as u32,
                s: 2 * j as u32,
                theta: frequency(powers),
                g: b - a,
            })
    }
}
