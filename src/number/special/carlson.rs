//! Carlson's symmetric integrals R_F and R_D, by duplication and then a series (DLMF 19.19, 19.26).

use rug::Float;

use super::{over, power, root, whole};
use crate::limits::product_ticks;
use crate::number::interval::Interval;

/// Duplications, beyond those that the series calls for, after which arguments count as too far apart.
const SPARE_STEPS: u32 = 80;

/// How many terms of the series are taken. They cost their square, and each saves duplications.
fn terms(prec: u32) -> u32 {
    (2.0 * f64::from(prec).cbrt()) as u32 + 2
}

pub(super) fn ticks(prec: u32) -> u64 {
    let (terms, prec) = (u64::from(terms(prec)), u64::from(prec) + 64);
    (6 * terms * terms + 30 * prec / terms).saturating_mul(300 + 2 * product_ticks(prec))
}

/// R_F(x, y, z) and R_D(x, y, z), where z is positive and at most one of x and y is zero.
pub(super) fn integrals(mut z: [Interval; 3], prec: u32) -> [Interval; 2] {
    let (terms, mut sum, mut share) = (terms(prec), whole(0), whole(1));
    let nearness = (prec / terms + 2) as i32;
    for _ in 0..nearness as u32 / 2 + SPARE_STEPS {
        let centre = Interval::point(&z[2].middle(prec));
        let gaps = z
            .each_ref()
            .map(|z| whole(1).sub(&over(z, &centre, prec), prec));
        if gaps.iter().all(|gap| gap.magnitude() << nearness < 1) {
            let scale = over(&whole(1), &root(&centre, prec), prec);
            let first = series(&gaps, 1, terms, prec).mul(&scale, prec);
            let second = series(&gaps, 3, terms, prec).mul(&power(&scale, 3, prec), prec);
            return [
                first,
                second
                    .mul(&share, prec)
                    .add(&sum.mul(&whole(3), prec), prec),
            ];
        }
        let [a, b, c] = z.each_ref().map(|z| root(z, prec));
        let lambda = a.mul(&b.add(&c, prec), prec).add(&b.mul(&c, prec), prec);
        z = z.map(|z| z.add(&lambda, prec));
        sum = sum.add(&over(&share, &c.mul(&z[2], prec), prec), prec);
        let quarter = Interval::of(0.25, 2);
        (z, share) = (z.map(|z| z.mul(&quarter, prec)), share.mul(&quarter, prec));
    }
    [Interval::entire(), Interval::entire()]
}

/// The sum of (a)_n/(a + 1)_n T_n, for a = `last`/2. T_n is the coefficient of t^n in the product of the
/// (1 - gap t)^-b, where b is 1/2, 1/2 and a.
fn series(gaps: &[Interval; 3], last: i64, terms: u32, prec: u32) -> Interval {
    let (mut powers, mut sums, mut t) = (gaps.clone(), Vec::new(), vec![whole(1)]);
    let mut total = whole(1);
    for n in 1..i64::from(terms) {
        sums.push(
            powers[0]
                .add(&powers[1], prec)
                .add(&powers[2].mul(&whole(last), prec), prec),
        );
        powers = std::array::from_fn(|k| powers[k].mul(&gaps[k], prec));
        let products = sums.iter().zip(t.iter().rev()).map(|(a, b)| a.mul(b, prec));
        let next = over(
            &products.fold(whole(0), |sum, x| sum.add(&x, prec)),
            &whole(2 * n),
            prec,
        );
        total = total.add(
            &over(&next.mul(&whole(last), prec), &whole(last + 2 * n), prec),
            prec,
        );
        t.push(next);
    }
    // With each gap at most r <= 1/4, term n is at most (a)_n/n! r^n <= (n + 1) r^n.
    let r = gaps
        .iter()
        .fold(Float::new(32), |r, gap| r.max(&gap.rounded(32).magnitude()));
    let rest = power(&Interval::point(&r), terms as i32, 32).mul(&whole(4 * (terms + 1)), 32);
    total.add(&Interval::within(rest.hi), prec)
}
