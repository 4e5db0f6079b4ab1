//! Elementary functions of double-double balls: a table, and a short series with its remainder.
//!
//! Each function is made of the operations of [`Double`], so it inherits their containment. A table
//! index is only a guess: a bad one leaves a large argument, which the series then refuses.

use std::sync::LazyLock;

use rug::Rational;

use super::double::{Double, two_to};
use super::lanes::Batch;
use crate::number::elementary::unary;
use crate::number::function::Func;
use crate::number::interval::Interval;

const BITS: u32 = 160;

fn fraction(top: i32, bottom: i64) -> Interval {
    Interval::of(Rational::from((top, bottom)), BITS)
}

fn tabulate(f: Func, x: &Interval) -> Double {
    unary(f, x, BITS)
        .total()
        .map_or(Double::UNKNOWN, |value| Double::enclosing(&value))
}

/// atan(j/256), from j = 0.
static ATAN: LazyLock<Vec<Double>> = LazyLock::new(|| {
    (0..=256)
        .map(|j| tabulate(Func::Atan, &fraction(j, 256)))
        .collect()
});
/// log(j/256), from j = 192.
static LOG: LazyLock<Vec<Double>> = LazyLock::new(|| {
    (192..=384)
        .map(|j| tabulate(Func::Log, &fraction(j, 256)))
        .collect()
});
/// 2^(j/256), from j = 0.
static EXP: LazyLock<Vec<Double>> = LazyLock::new(|| {
    let log_2 = unary(Func::Log, &fraction(2, 1), BITS)
        .total()
        .unwrap_or_else(Interval::entire);
    (0..256)
        .map(|j| tabulate(Func::Exp, &log_2.mul(&fraction(j, 256), BITS)))
        .collect()
});
/// sin(j pi/256), from j = 0.
static SIN: LazyLock<Vec<Double>> = LazyLock::new(|| {
    (0..512)
        .map(|j| tabulate(Func::Sin, &Interval::pi(BITS).mul(&fraction(j, 256), BITS)))
        .collect()
});

struct Constants {
    pi: Double,
    log_2: Double,
    /// 1/(2k + 1).
    odd: [Double; 6],
    /// 1/k!.
    factorial: [Double; 12],
}

static CONSTANTS: LazyLock<Constants> = LazyLock::new(|| Constants {
    pi: Double::enclosing(&Interval::pi(BITS)),
    log_2: tabulate(Func::Log, &fraction(2, 1)),
    odd: std::array::from_fn(|k| Double::enclosing(&fraction(1, 2 * k as i64 + 1))),
    factorial: std::array::from_fn(|k| Double::enclosing(&fraction(1, (1..=k as i64).product()))),
});

/// The sum of `coefficients[k] w^k`, plus a remainder of at most `remainder`. The coefficients are
/// positive and fall, and |w| < 0.002. The terms past the first `long` ones are summed in plain doubles.
#[inline(always)]
fn series<const FMA: bool, const N: usize>(
    w: &Batch,
    coefficients: [Double; N],
    long: usize,
    remainder: f64,
) -> Batch {
    let mut sum = w.map(
        #[inline(always)]
        |w| {
            let mut hi = 0.0;
            for k in (long..N).rev() {
                hi = hi * w.hi + coefficients[k].hi;
            }
            // With c the first coefficient, it and the last sum each err by 2^-53 c, all else by a
            // hundredth of that, and the slope is below 2 c.
            let rad = coefficients[long].hi * (two_to(-51) + 2.0 * w.rad);
            Double { hi, lo: 0.0, rad }
        },
    );
    for k in (0..long).rev() {
        sum = sum.zip(
            w,
            #[inline(always)]
            |sum, w| sum.mul::<FMA>(w).add(coefficients[k]),
        );
    }
    sum.map(
        #[inline(always)]
        |sum| sum.widened(remainder),
    )
}

/// The nearest integer, for |x| < 2^51.
#[inline(always)]
pub(super) fn nearest(x: f64) -> f64 {
    (x + 1.5 * two_to(52)) - 1.5 * two_to(52)
}

/// atan(z) for `sign` = -1, and atanh(z) for 1.
#[inline(always)]
fn small_inverse<const FMA: bool>(z: &Batch, sign: f64) -> Batch {
    let w = z.map(
        #[inline(always)]
        |z| {
            z.mul::<FMA>(Double {
                hi: sign * z.hi,
                lo: sign * z.lo,
                rad: z.rad,
            })
            .only_if(z.size() < 0.002)
        },
    );
    // For |z| < 0.002 the terms from w^6/13 on add up to less than 2^-111.
    series::<FMA, 6>(&w, CONSTANTS.odd, 3, two_to(-111)).zip(z, Double::mul::<FMA>)
}

#[inline(always)]
pub(super) fn atan2<const FMA: bool>(y: &Batch, x: &Batch) -> Batch {
    // In the first octant, atan(n/d) = atan(c) + atan((n - c d)/(d + c n)) for any c >= 0.
    let steep = |y: Double, x: Double| y.hi.abs() > x.hi.abs();
    let n = y.zip(
        x,
        #[inline(always)]
        |y, x| if steep(y, x) { x.abs() } else { y.abs() },
    );
    let d = y.zip(
        x,
        #[inline(always)]
        |y, x| if steep(y, x) { y.abs() } else { x.abs() },
    );
    let c = n.zip(
        &d,
        #[inline(always)]
        |n, d| Double::exact(nearest(256.0 * n.hi / d.hi) / 256.0),
    );
    let above = n.zip(&c.zip(&d, Double::mul::<FMA>), Double::sub);
    let z = above.zip(
        &d.zip(&c.zip(&n, Double::mul::<FMA>), Double::add),
        Double::div::<FMA>,
    );
    let (table, pi) = (&*ATAN, CONSTANTS.pi);
    let base = c.map(|c| {
        table
            .get((256.0 * c.hi) as usize)
            .copied()
            .unwrap_or(Double::UNKNOWN)
    });
    let angle = base.zip(&small_inverse::<FMA>(&z, -1.0), Double::add);
    let half_pi = Double {
        hi: pi.hi / 2.0,
        lo: pi.lo / 2.0,
        rad: pi.rad,
    };
    Batch::from_fn(
        #[inline(always)]
        |lane| {
            let (y, x, angle) = (y.get(lane), x.get(lane), angle.get(lane));
            let offset = if steep(y, x) {
                half_pi
            } else if x.hi < 0.0 {
                pi
            } else {
                Double::exact(0.0)
            };
            let upper = offset.add(if steep(y, x) == (x.hi < 0.0) {
                angle
            } else {
                angle.neg()
            });
            // The octant holds for the whole ball only if both signs do.
            if y.hi < 0.0 { upper.neg() } else { upper }
                .only_if(y.abs().is_positive() & x.abs().is_positive())
        },
    )
}

#[inline(always)]
pub(super) fn log<const FMA: bool>(x: &Batch) -> Batch {
    // x = 2^m f, with f from 3/4 to 3/2, and log f = log c + 2 atanh((f - c)/(f + c)).
    let m = x.map(
        #[inline(always)]
        |x| {
            Double::exact(f64::from(
                (((x.hi * (4.0 / 3.0)).to_bits() >> 52) as i32 - 1023).clamp(-800, 800),
            ))
        },
    );
    let f = x.zip(
        &m.map(|m| Double::exact(two_to(-m.hi as i32))),
        #[inline(always)]
        |x, scale| x.mul::<FMA>(scale).only_if(x.is_positive()),
    );
    let c = f.map(
        #[inline(always)]
        |f| Double::exact(nearest(256.0 * f.hi) / 256.0),
    );
    let z = f.zip(
        &c,
        #[inline(always)]
        |f, c| f.sub(c).div::<FMA>(f.add(c)),
    );
    let (table, log_2) = (&*LOG, CONSTANTS.log_2);
    let base = c.map(|c| {
        table
            .get(((256.0 * c.hi) as usize).wrapping_sub(192))
            .copied()
            .unwrap_or(Double::UNKNOWN)
    });
    let base = base.zip(
        &m,
        #[inline(always)]
        |base, m| base.add(m.mul::<FMA>(log_2)),
    );
    base.zip(
        &small_inverse::<FMA>(&z, 1.0),
        #[inline(always)]
        |base, half| base.add(half.add(half)),
    )
}

/// The nearest integers n to x/`step`, and x - n `step`, which is refused if it is past `most`.
#[inline(always)]
fn reduce<const FMA: bool>(x: &Batch, step: Double, most: f64) -> (Batch, Batch) {
    let n = x.map(
        #[inline(always)]
        |x| Double::exact(nearest(x.hi / step.hi)).only_if(x.hi.abs() < two_to(40)),
    );
    let rest = x.zip(
        &n,
        #[inline(always)]
        |x, n| x.sub(n.mul::<FMA>(step)),
    );
    (
        n,
        rest.map(
            #[inline(always)]
            |rest| rest.only_if(rest.size() < most),
        ),
    )
}

#[inline(always)]
pub(super) fn exp<const FMA: bool>(x: &Batch) -> Batch {
    let (constants, table) = (&*CONSTANTS, &*EXP);
    let (n, rest) = reduce::<FMA>(
        x,
        constants.log_2.mul::<FMA>(Double::exact(1.0 / 256.0)),
        0.0014,
    );
    let base = n.map(|n| table[n.hi as i64 as usize % 256]);
    let scale = n.map(|n| {
        Double::exact(two_to((n.hi as i32 >> 8).clamp(-1000, 1000))).only_if(n.hi.abs() < 256_000.0)
    });
    // For |r| < 0.0014 the terms from r^10/10! on add up to less than 2^-116.
    let coefficients = std::array::from_fn(|k| constants.factorial[k]);
    let sum = series::<FMA, 10>(&rest, coefficients, 5, two_to(-116));
    sum.zip(&base, Double::mul::<FMA>)
        .zip(&scale, Double::mul::<FMA>)
}

pub(super) fn pi() -> Double {
    CONSTANTS.pi
}

#[inline(always)]
pub(super) fn sin_cos<const FMA: bool>(x: &Batch) -> [Batch; 2] {
    let (constants, table) = (&*CONSTANTS, &SIN[..512]);
    let (n, rest) = reduce::<FMA>(
        x,
        constants.pi.mul::<FMA>(Double::exact(1.0 / 256.0)),
        0.0062,
    );
    // The last bits of a sum this large are those of the integer.
    let index = |n: Double| (n.hi + 1.5 * two_to(52)).to_bits() as usize;
    let sin_n = n.map(
        #[inline(always)]
        |n| table[index(n) % 512],
    );
    let cos_n = n.map(
        #[inline(always)]
        |n| table[index(n).wrapping_add(128) % 512],
    );
    let w = rest.map(
        #[inline(always)]
        |rest| rest.mul::<FMA>(rest).neg(),
    );
    // For |r| < 0.0062 both alternating series are cut before a term below 2^-116.
    let every_other = |first: usize| std::array::from_fn(|k| constants.factorial[first + 2 * k]);
    let cos_r = series::<FMA, 6>(&w, every_other(0), 3, two_to(-116));
    let sin_r =
        series::<FMA, 6>(&w, every_other(1), 3, two_to(-116)).zip(&rest, Double::mul::<FMA>);
    let (mul, add, sub) = (Double::mul::<FMA>, Double::add, Double::sub);
    [
        sin_n.zip(&cos_r, mul).zip(&cos_n.zip(&sin_r, mul), add),
        cos_n.zip(&cos_r, mul).zip(&sin_n.zip(&sin_r, mul), sub),
    ]
}
