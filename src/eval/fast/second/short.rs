//! sin, cos, exp, log and atan on a few words, where a call into GMP costs more than its arithmetic.
//!
//! A number is a fraction from 0 to 1, in one word more than the precision, and errors are counted in units of
//! its last place. A product errs by under 16, a constant by 2, and a whole function, with the scaling of its
//! argument, by under 2^28. A result below 2^-32 is left to MPFR, so the relative error is below 2^-prec.

use std::sync::OnceLock;

use rug::float::Constant;
use rug::integer::Order;
use rug::{Assign, Float, Integer};

use crate::eval::fast::double::two_to;

/// The least significant word comes first. Sums wrap around.
#[derive(Clone, Copy)]
struct Fraction<const N: usize>([u64; N]);

impl<const N: usize> Fraction<N> {
    const BITS: u32 = 64 * N as u32;

    /// A value that MPFR can round, times 2^-`shift`.
    fn of<T>(value: T, shift: u32) -> Self
    where
        Float: Assign<T>,
    {
        let (scaled, mut words) = (
            Float::with_val(Self::BITS + 8, value) << (Self::BITS - shift),
            [0; N],
        );
        scaled
            .to_integer()
            .unwrap_or_default()
            .write_digits(&mut words, Order::Lsf);
        Fraction(words)
    }

    /// |x| 2^-`shift`, which must be below 1.
    #[inline(always)]
    fn load(x: &Float, shift: i32) -> Self {
        let mut words = [0; N];
        if let Some(digits) = x.get_significand() {
            for (word, &limb) in words.iter_mut().rev().zip(digits.as_limbs().iter().rev()) {
                *word = limb as _;
            }
        }
        Fraction(words).right(shift.saturating_sub(x.get_exp().unwrap_or(0)) as u32)
    }

    /// Sets `result` to this times 2^`shift`, with a sign.
    #[inline(always)]
    fn store(self, is_negative: bool, shift: i32, result: &mut Float, spare: &mut Integer) {
        spare.assign_digits(&self.0, Order::Lsf);
        match is_negative {
            true => result.assign(&*spare.as_neg()),
            false => result.assign(&*spare),
        }
        *result <<= shift - Self::BITS as i32;
    }

    /// This, unless it is too small to have kept its bits, or has wrapped around from just below zero.
    #[inline(always)]
    fn if_firm(self) -> Option<Self> {
        (1 << 32..1 << 63).contains(&self.0[N - 1]).then_some(self)
    }

    /// The first `bits` bits, as an integer.
    #[inline(always)]
    fn head(self, bits: u32) -> usize {
        (self.0[N - 1] >> (64 - bits)) as usize
    }

    #[inline(always)]
    fn right(self, bits: u32) -> Self {
        let word = |k: usize| u128::from(self.0.get(k + bits as usize / 64).copied().unwrap_or(0));
        Fraction(std::array::from_fn(|k| {
            ((word(k + 1) << 64 | word(k)) >> (bits % 64)) as u64
        }))
    }

    /// Drops the first `bits` bits, from 1 to 63.
    #[inline(always)]
    fn left(self, bits: u32) -> Self {
        Fraction(std::array::from_fn(|k| {
            self.0[k] << bits
                | if k == 0 {
                    0
                } else {
                    self.0[k - 1] >> (64 - bits)
                }
        }))
    }

    /// One less this, less a unit.
    #[inline(always)]
    fn complement(self) -> Self {
        Fraction(self.0.map(|word| !word))
    }

    #[inline(always)]
    fn add(mut self, other: Self) -> Self {
        let mut carry = 0;
        for k in 0..N {
            let sum = u128::from(self.0[k]) + u128::from(other.0[k]) + carry;
            (self.0[k], carry) = (sum as u64, sum >> 64);
        }
        self
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.complement().add(other).complement()
    }

    /// Never above the product. The words that would only carry into the result are left out.
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let mut words = [0; N];
        for i in 0..N {
            let a = u128::from(self.0[i]);
            let mut carry = (a * u128::from(other.0[N - 1 - i])) >> 64;
            for (word, &b) in words[..i].iter_mut().zip(&other.0[N - i..]) {
                let sum = a * u128::from(b) + u128::from(*word) + carry;
                (*word, carry) = (sum as u64, sum >> 64);
            }
            words[i] = carry as u64;
        }
        Fraction(words)
    }

    /// The same for a factor of one word.
    #[inline(always)]
    fn scaled(mut self, factor: u64) -> Self {
        let (words, mut carry) = (self.0, (u128::from(self.0[0]) * u128::from(factor)) >> 64);
        for (word, &next) in self.0.iter_mut().zip(&words[1..]) {
            let sum = u128::from(next) * u128::from(factor) + carry;
            (*word, carry) = (sum as u64, sum >> 64);
        }
        self.0[N - 1] = carry as u64;
        self
    }

    /// The sum of `coefficients[k]` times the (k + 1)-th power of this, with alternating signs or not.
    #[inline(always)]
    fn series(self, coefficients: &[Self], alternates: bool) -> Self {
        let mut sum = Fraction([0; N]);
        for &coefficient in coefficients.iter().rev() {
            sum = self.mul(if alternates {
                coefficient.sub(sum)
            } else {
                coefficient.add(sum)
            });
        }
        sum
    }
}

/// The functions at one precision. Each has a relative error below 2^-prec before it is rounded, or gives `None`.
pub(super) trait Short: Send + Sync {
    /// For |x| < 2^16.
    fn sin_cos(
        &self,
        x: &Float,
        wanted: &mut [Option<&mut Float>; 2],
        spare: &mut Integer,
    ) -> Option<()>;
    /// For |x| < 2^9.
    fn exp(&self, x: &Float, result: &mut Float, spare: &mut Integer);
    /// For 2^-900 < x < 2^900.
    fn log(&self, x: &Float, result: &mut Float, spare: &mut Integer) -> Option<()>;
    /// For such sizes of y and x.
    fn atan2(&self, y: &Float, x: &Float, result: &mut Float, spare: &mut Integer) -> Option<()>;
}

/// The factors 1 + k/2^r that bring the argument of a logarithm near to 1 have these r.
const LOG_STEPS: [u32; 3] = [8, 15, 21];
/// The slopes k/2^r by which a point is turned to the axis have these r.
const ATAN_STEPS: [u32; 3] = [7, 14, 21];

struct Functions<const N: usize> {
    /// 1/(2 pi), pi/4, 1/(2 log 2) and log 2.
    per_turn: Fraction<N>,
    eighth_turn: Fraction<N>,
    per_quadrupling: Fraction<N>,
    log_2: Fraction<N>,
    /// The coefficients of 1 - cos t and 1 - sin(t)/t in t^2, and of (exp(t) - 1)/t - 1 and -log(1 - t)/t - 1 in t;
    /// and of 1 - atan(t)/t in t^2.
    series: [Vec<Fraction<N>>; 5],
    /// A quarter of the sine and the cosine of j/1024 turns, and of 2^(j/256); log(1 + k/2^r); and atan(k/2^r).
    waves: Vec<OnceLock<[Fraction<N>; 2]>>,
    powers: Vec<OnceLock<Fraction<N>>>,
    logs: [Vec<OnceLock<Fraction<N>>>; 3],
    angles: [Vec<OnceLock<Fraction<N>>>; 3],
}

impl<const N: usize> Functions<N> {
    const WORKING: u32 = Fraction::<N>::BITS + 16;

    fn new() -> Self {
        let (pi, log_2) = (
            Float::with_val(Self::WORKING, Constant::Pi),
            Float::with_val(Self::WORKING, Constant::Log2),
        );
        // For an argument below 2^-`small`, a series is cut before a term under 2^16 units.
        let series = |small: u32, below: &dyn Fn(u32) -> Integer| {
            let counts =
                |k: &u32| k * small + below(*k).significant_bits() - 1 < Fraction::<N>::BITS - 16;
            let coefficient =
                |k: u32| Fraction::of(Float::with_val(Self::WORKING, below(k)).recip(), 0);
            (1..).take_while(counts).map(coefficient).collect()
        };
        let factorial = |n: u32| Integer::from(Integer::factorial(n));
        Functions {
            per_turn: Fraction::of(pi.recip_ref(), 1),
            eighth_turn: Fraction::of(&pi, 2),
            per_quadrupling: Fraction::of(log_2.recip_ref(), 1),
            log_2: Fraction::of(&log_2, 0),
            series: [
                series(14, &|k| factorial(2 * k)),
                series(14, &|k| factorial(2 * k + 1)),
                series(8, &|k| factorial(k + 1)),
                series(20, &|k| Integer::from(k + 1)),
                series(40, &|k| Integer::from(2 * k + 1)),
            ],
            waves: vec![OnceLock::new(); 256],
            powers: vec![OnceLock::new(); 256],
            logs: [(); 3].map(|()| vec![OnceLock::new(); 257]),
            angles: [(); 3].map(|()| vec![OnceLock::new(); 129]),
        }
    }
}

impl<const N: usize> Short for Functions<N> {
    fn sin_cos(
        &self,
        x: &Float,
        wanted: &mut [Option<&mut Float>; 2],
        spare: &mut Integer,
    ) -> Option<()> {
        let turns = Fraction::load(x, 16).mul(self.per_turn).left(16);
        let (quarters, j) = (turns.head(2), turns.head(10) % 256);
        let [sin_j, cos_j] = *self.waves[j].get_or_init(|| {
            let angle = Float::with_val(Self::WORKING, Constant::Pi) * j as u32 / 512u32;
            [
                Fraction::of(angle.sin_ref(), 2),
                Fraction::of(angle.cos_ref(), 2),
            ]
        });
        // The rest is below 2^-7.
        let rest = turns.left(10).right(7).mul(self.eighth_turn);
        let square = rest.mul(rest);
        let versine = square.series(&self.series[0], true);
        let sin = rest.sub(rest.mul(square.series(&self.series[1], true)));
        for (index, result) in wanted.iter_mut().enumerate() {
            let Some(result) = result else { continue };
            let value = match (quarters + index) % 2 {
                0 => sin_j.sub(sin_j.mul(versine)).add(cos_j.mul(sin)),
                _ => cos_j.sub(cos_j.mul(versine)).sub(sin_j.mul(sin)),
            };
            let is_negative = ((quarters + index) % 4 >= 2) != (index == 0 && x.is_sign_negative());
            value.if_firm()?.store(is_negative, 2, result, spare);
        }
        Some(())
    }

    fn exp(&self, x: &Float, result: &mut Float, spare: &mut Integer) {
        // x/log 2, over 2^10.
        let doublings = Fraction::load(x, 9).mul(self.per_quadrupling);
        let (whole, part) = match (doublings.head(10) as i32, doublings.left(10)) {
            (whole, part) if x.is_sign_negative() => (-whole - 1, part.complement()),
            parts => parts,
        };
        let j = part.head(8);
        let power = *self.powers[j]
            .get_or_init(|| Fraction::of((Float::with_val(16, j) >> 8u32).exp2_ref(), 2));
        let rest = part.left(8).right(8).mul(self.log_2);
        let excess = rest.add(rest.mul(rest.series(&self.series[2], false)));
        power
            .add(power.mul(excess))
            .store(false, whole + 2, result, spare);
    }

    fn log(&self, x: &Float, result: &mut Float, spare: &mut Integer) -> Option<()> {
        // x = 2^m f, with f from 1/2 to 1. Each factor leaves f below 1, by less than 2^-7, 2^-13.4 and 2^-20.9.
        let m = x.get_exp()?;
        let (mut f, mut sum) = (Fraction::<N>::load(x, m), Fraction([0; N]));
        for (r, logs) in LOG_STEPS.into_iter().zip(&self.logs) {
            let k = match r {
                8 => (1 << 17) / (f.head(9) + 1) - 256,
                _ => f.complement().head(r),
            };
            sum = sum.add(
                *logs
                    .get(k)?
                    .get_or_init(|| Fraction::of((Float::with_val(16, k) >> r).ln_1p_ref(), 0)),
            );
            f = f.add(f.scaled((k as u64) << (64 - r)));
        }
        let rest = f.complement();
        (rest.head(20) == 0).then_some(())?;
        // -log f and |m| log 2, over 2^11.
        let part = sum
            .add(rest)
            .add(rest.mul(rest.series(&self.series[3], false)))
            .right(11);
        let whole = self.log_2.scaled(u64::from(m.unsigned_abs()) << 53);
        let size = if m > 0 {
            whole.sub(part)
        } else {
            whole.add(part)
        };
        size.if_firm()?.store(m <= 0, 11, result, spare);
        Some(())
    }

    fn atan2(&self, y: &Float, x: &Float, result: &mut Float, spare: &mut Integer) -> Option<()> {
        // The larger is from 1/8 to 1/4, and the turns raise it to at most a little over 1/2.
        let shift = y.get_exp()?.max(x.get_exp()?) + 2;
        let (mut rise, mut run) = (Fraction::<N>::load(y, shift), Fraction::load(x, shift));
        let is_steep = rise.0[N - 1] > run.0[N - 1];
        if is_steep {
            (rise, run) = (run, rise);
        }
        // Rough quotients are made a little too small, so that no difference is negative.
        let (top, short) = (|x: Fraction<N>| x.0[N - 1] as f64, 1.0 - two_to(-48));
        let mut angle = Fraction([0; N]);
        for (r, angles) in ATAN_STEPS.into_iter().zip(&self.angles) {
            let k = (top(rise) / top(run) * short * two_to(r as i32)) as usize;
            let known = angles
                .get(k)?
                .get_or_init(|| Fraction::of((Float::with_val(16, k) >> r).atan_ref(), 0));
            let slope = (k as u64) << (64 - r);
            angle = angle.add(*known);
            (rise, run) = (rise.sub(run.scaled(slope)), run.add(rise.scaled(slope)));
        }
        // Both are scaled to bring the run to 1 - d, with d < 2^-47. And 1/(1 - d) = (1 + d)(1 + d^2)(1 + d^4)...
        let factor = (two_to(124) / top(run) * short) as u64;
        let (mut t, mut d) = (
            rise.scaled(factor).left(4),
            run.scaled(factor).left(4).complement(),
        );
        (t.head(20) == 0 && d.head(47) == 0).then_some(())?;
        for step in 0..=(Fraction::<N>::BITS / 47).ilog2() {
            d = if step == 0 { d } else { d.mul(d) };
            t = t.add(t.mul(d));
        }
        let small = t.sub(t.mul(t.mul(t).series(&self.series[4], true)));
        // From here on angles are over 8.
        let (angle, quarter_turn) = (angle.add(small).right(3), self.eighth_turn.right(2));
        let size = match (is_steep, x.is_sign_negative()) {
            (false, false) => angle,
            (true, false) => quarter_turn.sub(angle),
            (true, true) => quarter_turn.add(angle),
            (false, true) => quarter_turn.add(quarter_turn).sub(angle),
        };
        size.if_firm()?
            .store(y.is_sign_negative(), 3, result, spare);
        Some(())
    }
}

/// The functions for a precision that is one bit short of a few words.
pub(super) fn at(prec: u32) -> Option<&'static dyn Short> {
    macro_rules! of {
        ($words:literal) => {{
            static FUNCTIONS: OnceLock<Functions<$words>> = OnceLock::new();
            Some(FUNCTIONS.get_or_init(Functions::new))
        }};
    }
    match prec {
        _ if gmp_mpfr_sys::gmp::LIMB_BITS != 64 => None,
        191 => of!(4),
        255 => of!(5),
        319 => of!(6),
        383 => of!(7),
        447 => of!(8),
        _ => None,
    }
}
