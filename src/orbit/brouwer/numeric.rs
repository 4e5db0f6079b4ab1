//! The theory's polynomials, with a field's coefficients put in, ready to be evaluated.

use std::collections::BTreeMap;

use crate::orbit::gravity::Gravity;
use crate::orbit::real::{Complex, Real};
use crate::theory::poly::Poly;
use crate::theory::zonal::{D, SIGMA, W, WC, Y, Z, ZC, ratio, weight};

/// The powers of a complex variable and of its conjugate, or of alpha/p, y and D.
type Powers<const N: usize> = [i32; N];
/// Terms, in groups that share a monomial: each group has that monomial's position.
type Groups<T> = Vec<(usize, T)>;

/// Some polynomials in the same variables.
pub(super) struct Polynomials<T, const N: usize> {
    of_w: Vec<Powers<2>>,
    of_z: Vec<Powers<2>>,
    of_reals: Vec<Powers<3>>,
    /// By the monomial in w, then in z, and then in the real variables.
    sums: [Groups<Groups<Groups<T>>>; N],
}

fn position<K: PartialEq>(list: &mut Vec<K>, key: K) -> usize {
    list.iter()
        .position(|known| *known == key)
        .unwrap_or_else(|| {
            list.push(key);
            list.len() - 1
        })
}

fn monomials<T: Real>(x: &Complex<T>, powers: &[Powers<2>]) -> Vec<Complex<T>> {
    let highest = powers.iter().flatten().copied().max().unwrap_or(0) as usize;
    let (mut turns, mut sizes) = (
        vec![Complex::real(x.re.like(1.0))],
        vec![x.re.like(1.0), x.norm()],
    );
    for k in 0..highest {
        turns.push(turns[k].times(x));
        sizes.push(sizes[k + 1].clone() * &sizes[1]);
    }
    let monomial = |&[a, b]: &Powers<2>| {
        let value = turns[a.abs_diff(b) as usize].scaled(&sizes[a.min(b) as usize]);
        if a < b {
            Complex {
                im: -value.im,
                ..value
            }
        } else {
            value
        }
    };
    powers.iter().map(monomial).collect()
}

impl<T: Real, const N: usize> Polynomials<T, N> {
    /// Any power of Lambda itself is left out.
    pub(super) fn new(polynomials: [Poly; N], gravity: &Gravity<T>) -> Self {
        let (mut of_w, mut of_z, mut of_reals) = (Vec::new(), Vec::new(), Vec::new());
        let degrees = gravity.degrees();
        let sums = polynomials.map(|poly| {
            let mut sums: BTreeMap<usize, BTreeMap<usize, Groups<T>>> = BTreeMap::new();
            for (term, coefficient) in poly.terms() {
                let (mut value, mut order) = (gravity.mu.like_exact(&coefficient), term.of(SIGMA));
                for &k in &degrees {
                    value = value * gravity.zonals[k as usize - 2].power(term.of(ratio(k)));
                    order -= 2 * term.of(ratio(k));
                }
                let value = value * gravity.zonals[0].power(order);
                if !value.is_zero() {
                    let outer = sums
                        .entry(position(&mut of_w, [term.of(W), term.of(WC)]))
                        .or_default();
                    let inner = outer
                        .entry(position(&mut of_z, [term.of(Z), term.of(ZC)]))
                        .or_default();
                    inner.push((
                        position(&mut of_reals, [-weight(term) / 2, term.of(Y), term.of(D)]),
                        value,
                    ));
                }
            }
            sums.into_iter()
                .map(|(w, group)| (w, group.into_iter().collect()))
                .collect()
        });
        Polynomials {
            of_w,
            of_z,
            of_reals,
            sums,
        }
    }

    /// `reals` are alpha/p, y and D.
    pub(super) fn at(&self, z: &Complex<T>, w: &Complex<T>, reals: [&T; 3]) -> [Complex<T>; N] {
        let (of_z, of_w) = (monomials(z, &self.of_z), monomials(w, &self.of_w));
        let real = |powers: &Powers<3>| {
            let factors = reals.iter().zip(powers).filter(|factor| *factor.1 != 0);
            factors.fold(z.re.like(1.0), |product, (x, &power)| {
                product * x.power(power)
            })
        };
        let (of_reals, zero): (Vec<T>, T) =
            (self.of_reals.iter().map(real).collect(), z.re.like(0.0));
        let mut inner = zero.clone();
        self.sums.each_ref().map(|groups| {
            groups
                .iter()
                .fold(Complex::real(zero.clone()), |total, (w, groups)| {
                    let mut sum = Complex::real(zero.clone());
                    for (z, terms) in groups {
                        inner.clone_from(&zero);
                        for (real, coefficient) in terms {
                            inner.add_product(coefficient, &of_reals[*real]);
                        }
                        sum.re.add_product(&inner, &of_z[*z].re);
                        sum.im.add_product(&inner, &of_z[*z].im);
                    }
                    let term = sum.times(&of_w[*w]);
                    Complex {
                        re: total.re + term.re,
                        im: total.im + term.im,
                    }
                })
        })
    }
}
