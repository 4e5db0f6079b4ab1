//! Legendre's elliptic integrals: those of (1 - m sin(t)^2)^(kind/2), where the kind is -1 or 1.
//!
//! Each rises with its amplitude. For a positive amplitude it rises with m if the kind is -1, and otherwise falls.

use rug::{Float, Integer, Rational};

use super::{carlson, over, power, root, whole};
use crate::limits::product_ticks;
use crate::number::decoration::{Image, Smoothness};
use crate::number::elementary::sin_cos;
use crate::number::interval::Interval;

const GUARD_BITS: u32 = 32;
/// The mean converges in about as many steps as its precision and its exponent have bits.
const MOST_STEPS: u32 = 80;
/// An amplitude or a parameter past 2 to this power, or as close to 0 or 1, has no Taylor coefficients here.
const LARGEST_SCALE: u32 = 4096;

pub(super) fn exact(phi: &Rational, m: &Rational) -> Option<Rational> {
    (phi.is_zero() || m.is_zero()).then(|| phi.clone())
}

pub(super) fn complete_ticks(prec: u32) -> u64 {
    30 * u64::from(prec.ilog2()) * (150 + product_ticks(u64::from(prec) + 64))
}

/// K(m) and E(m) for m <= 1, by the arithmetic-geometric mean (DLMF 19.8).
fn complete_at(m: &Float, prec: u32) -> [Interval; 2] {
    let positive = Interval::entire().abs();
    if *m == 1 || m.is_infinite() {
        return [positive.clone(), if *m == 1 { whole(1) } else { positive }];
    }
    let (m, half) = (Interval::point(m), Interval::of(0.5, 2));
    let (mut a, mut b) = (whole(1), root(&whole(1).sub(&m, prec), prec));
    let (mut rest, mut weight) = (whole(1).sub(&m.mul(&half, prec), prec), whole(1));
    let mut term = positive;
    for _ in 0..MOST_STEPS {
        let gap = a.sub(&b, prec).mul(&half, prec);
        term = power(&gap, 2, prec).mul(&weight, prec);
        (a, b) = (
            a.add(&b, prec).mul(&half, prec),
            root(&a.mul(&b, prec), prec),
        );
        (rest, weight) = (rest.sub(&term, prec), weight.add(&weight, prec));
        if gap.contains(0) {
            break;
        }
    }
    // The mean is between a and b. Each gap is at most half the last, so the later terms add up to less than this one.
    let first = over(&Interval::pi(prec).mul(&half, prec), &a.hull(&b), prec);
    let second = first.mul(&rest.sub(&term.hull(&whole(0)), prec), prec);
    [first, second]
}

pub(super) fn complete(kind: i32, m: &Interval, prec: u32) -> Image {
    let is_outside = |m: &Float| *m > 1 || (*m == 1 && kind < 0);
    if is_outside(&m.lo) {
        return Image::Empty;
    }
    let at = |m: &Float| complete_at(m, prec + GUARD_BITS)[usize::from(kind > 0)].rounded(prec);
    let (first, top) = (at(&m.lo), if m.hi < 1 { m.hi.clone() } else { whole(1).hi });
    let last = if m.is_point() {
        first.clone()
    } else {
        at(&top)
    };
    let (least, most) = if kind < 0 {
        (first, last)
    } else {
        (last, first)
    };
    let smoothness = if m.hi < 1 {
        Smoothness::Analytic
    } else {
        Smoothness::Continuous
    };
    Image::new(
        Interval {
            lo: least.lo,
            hi: most.hi,
        },
        !is_outside(&m.hi),
        smoothness,
    )
}

/// F(phi, m) and E(phi, m) at a point where the second is defined (DLMF 19.25.5, 19.25.9).
fn incomplete_at(phi: &Float, m: &Float, prec: u32) -> [Interval; 2] {
    let scale = phi.get_exp().unwrap_or(0).max(0) as u32;
    if !(phi.is_finite() && m.is_finite()) || scale > 2 * prec + LARGEST_SCALE {
        return [Interval::entire(), Interval::entire()];
    }
    let turns = Float::with_val(scale + 16, phi / &Interval::pi(scale + 16).lo).round();
    let (sin, cos) = sin_cos(&Interval::point(phi), prec + scale);
    let is_odd = turns.to_integer().is_some_and(|n| n.is_odd());
    let (sin, cos) = if is_odd {
        (sin.neg(), cos.neg())
    } else {
        (sin, cos)
    };
    let (parameter, squares) = (Interval::point(m), [&cos, &sin].map(|x| power(x, 2, prec)));
    let radicand = squares[0].add(&whole(1).sub(&parameter, prec).mul(&squares[1], prec), prec);
    let [first, second] = carlson::integrals([squares[0].clone(), radicand, whole(1)], prec);
    let excess = over(
        &parameter.mul(&squares[1], prec).mul(&second, prec),
        &whole(3),
        prec,
    );
    let second = if *m == 1 {
        whole(1)
    } else {
        first.sub(&excess, prec)
    };
    let parts = [first, second].map(|part| part.mul(&sin, prec));
    if turns.is_zero() && cos.lo >= 0 {
        return parts;
    }
    let (halves, turns) = (
        complete_at(&m.clone().min(&whole(1).lo), prec),
        Interval::point(&turns),
    );
    std::array::from_fn(|k| {
        let period = halves[k].add(&halves[k], prec);
        // Past a quarter turn, the formulas give the integral to the mirror image of the amplitude.
        let beyond = if sin.lo > 0 {
            period.clone()
        } else {
            period.neg()
        }
        .sub(&parts[k], prec);
        let part = match (cos.lo >= 0, cos.hi < 0) {
            (true, _) => parts[k].clone(),
            (_, true) => beyond,
            _ => parts[k].hull(&beyond),
        };
        part.add(&period.mul(&turns, prec), prec)
    })
}

/// The least of 1 - m sin(t)^2 for t up to the amplitude, where m is positive.
fn room(phi: &Float, m: &Float, prec: u32) -> Interval {
    let (quarter, size) = (
        Interval::pi(prec).mul(&Interval::of(0.5, 2), prec),
        phi.as_abs(),
    );
    let at_end = || power(&sin_cos(&Interval::point(&size), prec).0, 2, prec);
    let square = match (*size < quarter.lo, *size > quarter.hi) {
        (true, _) => at_end(),
        (_, true) => whole(1),
        _ => at_end().hull(&whole(1)),
    };
    whole(1).sub(&Interval::point(m).mul(&square, prec), prec)
}

pub(super) fn incomplete(kind: i32, phi: &Interval, m: &Interval, prec: u32) -> Image {
    let (working, sizes) = (prec + GUARD_BITS, phi.abs());
    let least = if m.hi < 1 {
        whole(1)
    } else {
        room(&sizes.hi, &m.hi, working)
    };
    if least.lo < 0 || (least.lo == 0 && kind < 0) {
        let most = if m.lo < 1 {
            whole(1)
        } else {
            room(&sizes.lo, &m.lo, working)
        };
        return match most.hi < 0 || (most.hi == 0 && kind < 0) {
            true => Image::Empty,
            false => Image::new(Interval::entire(), false, Smoothness::Continuous),
        };
    }
    let at = |phi: &Float, is_upper: bool| {
        let rises = (*phi > 0) == (kind < 0);
        let m = if rises == is_upper { &m.hi } else { &m.lo };
        incomplete_at(phi, m, working)[usize::from(kind > 0)].rounded(prec)
    };
    let mut values = at(&phi.lo, false);
    if !(phi.is_point() && m.is_point()) {
        values.hi = at(&phi.hi, true).hi;
    }
    Image::new(
        values,
        true,
        if least.lo > 0 {
            Smoothness::Analytic
        } else {
            Smoothness::Continuous
        },
    )
}

/// The Taylor coefficients in m. Each is a constant times the integral of a positive function that is
/// monotone in m, so it is largest and least at corners of the box.
pub(super) fn taylor(
    kind: i32,
    phi: Option<&Interval>,
    m: &Interval,
    terms: usize,
    prec: u32,
) -> Option<Vec<Interval>> {
    let ends = |x: &Interval| {
        [x.lo.clone(), x.hi.clone()]
            .into_iter()
            .take(if x.is_point() { 1 } else { 2 })
    };
    let amplitudes: Vec<Option<Float>> =
        phi.map_or(vec![None], |phi| ends(phi).map(Some).collect());
    // The recurrence divides by m, so an end near zero is moved outwards.
    let tiny = Interval::within(Float::with_val(2, 1) >> prec);
    let m = if [&m.lo, &m.hi].iter().any(|end| *end.as_abs() < tiny.hi) {
        m.hull(&tiny)
    } else {
        m.clone()
    };
    let mut all: Option<Vec<Interval>> = None;
    for (phi, m) in amplitudes
        .iter()
        .flat_map(|phi| ends(&m).map(move |m| (phi, m)))
    {
        let here = taylor_at(kind, phi.as_ref(), &m, terms, prec)?;
        all = Some(match all {
            Some(all) => all.iter().zip(&here).map(|(a, b)| a.hull(b)).collect(),
            None => here,
        });
    }
    all
}

/// With D^2 = 1 - m sin(t)^2, let M(j) be the integral of D^j. The derivative of sin(t) cos(t) D^j gives
///
///   m sin(phi) cos(phi) D^j = (j + 2) M(j + 2) - (j + 1) (2 - m) M(j) + j (1 - m) M(j - 2),
///
/// and coefficient k is binomial(kind/2, k) m^-k times the k-th difference of M(kind), M(kind - 2), ...
fn taylor_at(
    kind: i32,
    phi: Option<&Float>,
    m: &Float,
    terms: usize,
    wanted: u32,
) -> Option<Vec<Interval>> {
    let lost = |x: &Float| {
        x.get_exp()
            .map(i32::unsigned_abs)
            .filter(|&bits| bits <= wanted + LARGEST_SCALE)
    };
    let lost = lost(m)? + lost(&(1 - m.clone()))? + 2 * phi.and_then(lost).unwrap_or(0);
    let prec = wanted + GUARD_BITS + terms as u32 * (lost + 4);
    let [first, second] =
        phi.map_or_else(|| complete_at(m, prec), |phi| incomplete_at(phi, m, prec));
    let (m, one) = (Interval::point(m), whole(1));
    let (sin, cos) = phi.map_or((whole(0), whole(0)), |phi| {
        sin_cos(&Interval::point(phi), prec)
    });
    let square = one.sub(&m.mul(&power(&sin, 2, prec), prec), prec);
    let mut edge = m
        .mul(&sin.mul(&cos, prec), prec)
        .mul(&root(&square, prec), prec);
    let mut integrals = vec![second, first];
    for k in 0..terms {
        let j = -1 - 2 * k as i64;
        edge = over(&edge, &square, prec);
        let middle = whole(2)
            .sub(&m, prec)
            .mul(&whole(j + 1), prec)
            .mul(&integrals[k + 1], prec);
        let top = edge
            .add(&middle, prec)
            .sub(&integrals[k].mul(&whole(j + 2), prec), prec);
        integrals.push(over(&top, &one.sub(&m, prec).mul(&whole(j), prec), prec));
    }
    let (mut row, mut weight) = (
        integrals.split_off(usize::from(kind < 0)),
        Rational::from(1),
    );
    let next = |k: usize| {
        let coefficient = row[0].scale(&weight, wanted);
        weight *= Rational::from((Integer::from(kind) - 2 * k, 2 * k + 2));
        row = row
            .windows(2)
            .map(|pair| over(&pair[0].sub(&pair[1], prec), &m, prec))
            .collect();
        coefficient
    };
    Some((0..terms).map(next).collect())
}
