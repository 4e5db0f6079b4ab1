//! The special functions of double-double balls.

use super::double::{Double, two_to};
use super::elementary;
use super::lanes::{Batch, Mask, has};
use crate::eval::fast::kernel::Other;

/// Past this argument, the series of J cancels too much for this tier, and that of I is long.
const FARTHEST: [f64; 2] = [40.0, 200.0];
const HIGHEST_ORDER: u32 = 300;
/// The mean converges in fewer steps than this for any double.
const MOST_STEPS: u32 = 16;

/// (x/2)^n/n! times the sum of w^k/(k! (n + 1)...(n + k)), where w is `sign` (x/2)^2.
#[inline(always)]
pub(super) fn bessel<const FMA: bool>(sign: i32, n: u32, x: &Batch, active: Mask) -> Batch {
    let farthest = FARTHEST[usize::from(sign > 0)];
    let active = active & x.mask(|x| x.size() < farthest);
    if active == 0 || n > HIGHEST_ORDER {
        return Batch::splat(Double::UNKNOWN);
    }
    let (mul, one) = (Double::mul::<FMA>, Double::exact(1.0));
    let over = |divisor: f64| Batch::splat(one.div::<FMA>(Double::exact(divisor)));
    let half = x.zip(&over(2.0), mul);
    let square = half.zip(&half, mul);
    let divisor = |k: u32| f64::from(k) * f64::from(n + k);
    let (largest, mut terms, mut term) = (square.hull(active)[1], 0, 1.0);
    while term > two_to(-108) || 4.0 * largest > divisor(terms + 1) {
        terms += 1;
        term *= largest / divisor(terms);
    }
    // From there on each term is under half the last, so they add up to between 0 and 2 times the first.
    let mut sum = Batch::splat(one.widened(1.0));
    for k in (1..=terms).rev() {
        let ratio = square.zip(&over(f64::from(sign) * divisor(k)), mul);
        sum = sum.zip(&ratio, mul).zip(&Batch::splat(one), Double::add);
    }
    for k in 1..=n {
        sum = sum.zip(&half.zip(&over(k.into()), mul), mul);
    }
    sum.only_in(active)
}

/// K(m), or E(m) if it is of the `second` kind, by the arithmetic-geometric mean of 1 and the `root` of 1 - m (DLMF 19.8).
#[inline(always)]
pub(super) fn complete<const FMA: bool>(
    second: bool,
    m: &Batch,
    root: &Batch,
    active: Mask,
) -> Batch {
    let (mul, splat) = (Double::mul::<FMA>, |x: f64| Batch::splat(Double::exact(x)));
    let (mut a, mut b, half) = (splat(1.0), *root, splat(0.5));
    let (mut rest, mut term) = (a.zip(&m.zip(&half, mul), Double::sub), a);
    for step in 0..MOST_STEPS {
        let gap = a.zip(&b, Double::sub).zip(&half, mul);
        term = gap.zip(&gap, mul).zip(&splat(two_to(step as i32)), mul);
        (a, b) = (
            a.zip(&b, Double::add).zip(&half, mul),
            a.zip(&b, mul).map(Double::sqrt::<FMA>),
        );
        rest = rest.zip(&term, Double::sub);
        if active
            & gap
                .zip(&a, Double::div::<FMA>)
                .mask(|gap| gap.size() > two_to(-54))
            == 0
        {
            break;
        }
    }
    // The mean is between a and b. Each gap is at most half the last, so the later terms add up to less than this one.
    let mean = a.zip(
        &b,
        #[inline(always)]
        |a, b| a.widened(a.sub(b).size()),
    );
    let first = Batch::splat(elementary::pi())
        .zip(&half, mul)
        .zip(&mean, Double::div::<FMA>);
    let rest = rest.zip(
        &term,
        #[inline(always)]
        |rest, term| rest.widened(term.size()),
    );
    if second { first.zip(&rest, mul) } else { first }
}

/// F(phi, m), or E(phi, m) if it is of the `second` kind, for m < 1. It is the method of the second tier.
#[inline(always)]
fn incomplete<const FMA: bool>(second: bool, [phi, m]: [&Batch; 2], active: Mask) -> Batch {
    let (add, sub, mul, div) = (
        Double::add,
        Double::sub,
        Double::mul::<FMA>,
        Double::div::<FMA>,
    );
    let (splat, sqrt) = (|x: f64| Batch::splat(Double::exact(x)), Double::sqrt::<FMA>);
    let (mut a, half, mut waves) = (splat(1.0), splat(0.5), splat(0.0));
    let (mut b, mut rest) = (a.zip(m, sub).map(sqrt), a.zip(&m.zip(&half, mul), sub));
    let ([mut sin, mut cos], mut rough, mut steps) = (elementary::sin_cos::<FMA>(phi), phi.hi, 0);
    let mut gap = a.zip(&b, sub);
    while steps < 10
        && active
            & gap
                .zip(&a, div)
                .mask(|gap| gap.is_known() & (gap.hi.abs() > two_to(-92)))
            != 0
    {
        let (x, y) = (a.zip(&cos, mul), b.zip(&sin, mul));
        for (lane, angle) in rough.iter_mut().enumerate() {
            let (sin, cos) = (sin.hi[lane], cos.hi[lane]);
            let across = -gap.hi[lane] * sin * cos;
            *angle = 2.0 * *angle + (across / (x.hi[lane] * cos + y.hi[lane] * sin)).atan();
        }
        let length = x.zip(&x, mul).zip(&y.zip(&y, mul), add).map(sqrt);
        (cos, sin) = (
            cos.zip(&x, mul)
                .zip(&sin.zip(&y, mul), sub)
                .zip(&length, div),
            sin.zip(&x, mul)
                .zip(&cos.zip(&y, mul), add)
                .zip(&length, div),
        );
        waves = waves.zip(&gap.zip(&half, mul).zip(&sin, mul), add);
        rest = rest.zip(&gap.zip(&gap, mul).zip(&splat(two_to(steps - 2)), mul), sub);
        (a, b) = (a.zip(&b, add).zip(&half, mul), a.zip(&b, mul).map(sqrt));
        (gap, steps) = (a.zip(&b, sub), steps + 1);
    }
    let last = elementary::atan2::<FMA>(&sin, &cos);
    Batch::from_fn(
        #[inline(always)]
        |lane| {
            let (last, gap) = (last.get(lane), gap.get(lane).size());
            let turns = elementary::nearest((rough[lane] - last.hi) / std::f64::consts::TAU);
            let angle = add(last, mul(Double::exact(2.0 * turns), elementary::pi()));
            let first = div(
                mul(angle, Double::exact(two_to(-steps))),
                a.get(lane).widened(gap),
            );
            let value = match second {
                true => add(
                    mul(first, rest.get(lane).widened(gap)),
                    waves.get(lane).widened(gap),
                ),
                false => first,
            };
            // Each angle is good to far less than a turn if the last is narrow, for errors only grow.
            value.only_if(
                (gap < two_to(-60)) & (last.rad < two_to(-60)) & (rough[lane].abs() < two_to(36)),
            )
        },
    )
}

#[inline(always)]
pub(super) fn borrowed<const FMA: bool>(f: Other, operands: [&Batch; 2], active: Mask) -> Batch {
    let own = match f.as_elliptic() {
        Some(second) => incomplete::<FMA>(second, operands, active),
        None => Batch::splat(Double::UNKNOWN),
    };
    Batch::from_fn(|lane| {
        if own.get(lane).is_known() {
            return own.get(lane);
        }
        let operands = operands.map(|operand| operand.get(lane));
        (has(active, lane) && operands.iter().all(|operand| operand.is_known()))
            .then(|| f.image(operands.map(Double::interval), 128))
            .flatten()
            .filter(|values| values.is_bounded())
            .map_or(Double::UNKNOWN, |values| Double::enclosing(&values))
    })
}
