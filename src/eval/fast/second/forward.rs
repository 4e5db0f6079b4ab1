//! sin, cos and exp in fixed point, where MPFR is slow.
//!
//! Twice the angle atan(p/2^r) is that of (2^r + ip)^2/(4^r + p^2), which is a short fraction. So such
//! angles are taken off the argument, what is left is a short Taylor series, and turning its result back
//! takes no long product. The exponential is the same with hyperbolic angles and (2^r + p)/(2^r - p).
//!
//! Each angle errs by 4 units, each of up to 2^16 quarter turns by 2, and the series by less than 2^15.

use std::f64::consts::{FRAC_2_PI, LOG2_E};
use std::mem::swap;

use rug::ops::NegAssign;
use rug::{Assign, Float, Integer};

use super::series::Series;
use super::splitting;
use super::tables::{SMALLEST, Tables, load};
use crate::eval::fast::double::two_to;

/// Larger arguments are left to MPFR.
const LARGEST: i32 = 16;
/// At high precision, angles are taken off until the series has no more terms than this.
const TERMS: u32 = 400;

/// One thread's working numbers.
#[derive(Default)]
pub(super) struct Forward {
    pub(super) series: Series,
    rest: Integer,
    /// The product of the 2^r + ip; or those of the 2^r + p and of the 2^r - p.
    turn: [Integer; 2],
    /// The cosine and the sine.
    point: [Integer; 2],
    spare: [Integer; 3],
}

/// x 2^-`shift`, roughly.
fn rough(x: &Integer, shift: i32) -> f64 {
    let (fraction, exponent) = x.to_f64_exp();
    fraction * two_to((exponent as i32 - shift).clamp(-200, 200))
}

impl Forward {
    /// Sets `rest` to x less n times `step`.
    fn reduce(&mut self, x: &Float, n: i32, step: &Integer, bits: u32) {
        load(&mut self.rest, x, bits as i32);
        if x.is_sign_negative() {
            self.rest.neg_assign();
        }
        self.rest -= step * n;
    }

    /// Takes twice the `angle` of p/2^r off the rest, and joins it to the turn.
    fn take(&mut self, p: &Integer, r: u32, angle: &Integer, hyperbolic: bool) {
        self.rest -= angle * (2 * p.cmp0() as i32);
        let ([a, b], [c, d, _]) = (&mut self.turn, &mut self.spare);
        c.assign(&*a * p);
        d.assign(&*b * p);
        *a <<= r;
        *b <<= r;
        if hyperbolic {
            *a += &*c;
            *b -= &*d;
        } else {
            *a -= &*d;
            *b += &*c;
        }
    }

    /// Makes the rest, which is at most 0.8, small. At high precision its first bits are taken off as they are, and
    /// their sine and cosine are given: for an angle that is not small, those series are the quicker.
    fn shrink(&mut self, tables: &Tables, hyperbolic: bool) -> Option<[Integer; 2]> {
        let (bits, mut p) = (tables.bits, Integer::new());
        self.turn[0].assign(1);
        self.turn[1].assign(u8::from(hyperbolic));
        for slopes in &tables.levels {
            let half = rough(&self.rest, bits as i32 + 1);
            let w = if hyperbolic {
                -half * half
            } else {
                half * half
            };
            let ratio = half * (1.0 + w * (1.0 / 3.0 + w * (2.0 / 15.0))) * two_to(slopes.r as i32);
            let (nearest, angle) = tables.nearest(slopes, ratio, hyperbolic);
            p.assign(nearest);
            self.take(&p, slopes.r, angle, hyperbolic);
        }
        tables.levels.is_empty().then(|| {
            let mut r = 32;
            p.assign(&self.rest >> (bits - r));
            self.rest.keep_bits_mut(bits - r);
            let first = splitting::sin_cos(&p, r, bits, hyperbolic);
            while self.rest.significant_bits() + bits / (2 * TERMS) > bits {
                r *= 2;
                p.assign(&self.rest >> (bits - r + 1));
                self.take(
                    &p,
                    r,
                    &splitting::angle(&p, r, bits, hyperbolic).abs(),
                    hyperbolic,
                );
            }
            first
        })
    }

    /// Sets `point` to the cosine and sine of the rest, which is small, or to the hyperbolic ones.
    fn small(&mut self, bits: u32, hyperbolic: bool) {
        let ([cos, sin], [w, one, _]) = (&mut self.point, &mut self.spare);
        w.assign(self.rest.square_ref());
        *w >>= bits;
        if !hyperbolic {
            w.neg_assign();
        }
        sin.assign(self.series.sum(w, bits, |k| 2 * k * (2 * k + 1)) * &self.rest);
        *sin >>= bits;
        one.assign(1);
        *one <<= 2 * bits;
        w.assign(sin.square_ref());
        if hyperbolic {
            *one += &*w
        } else {
            *one -= &*w
        }
        cos.assign(one.sqrt_ref());
    }

    /// Those of the sine and the cosine that are `wanted`, each with a relative error below 2^-prec before it is rounded.
    pub(super) fn sin_cos(
        &mut self,
        tables: &Tables,
        x: &Float,
        mut wanted: [Option<&mut Float>; 2],
    ) {
        let is_done = match (x.get_exp(), tables.short) {
            (Some(..=LARGEST), Some(short)) => short.sin_cos(x, &mut wanted, &mut self.rest),
            (Some(bits @ ..=LARGEST), None) if bits > -SMALLEST => {
                self.turned(tables, x, &mut wanted)
            }
            _ => None,
        };
        match wanted {
            _ if is_done.is_some() => {}
            [Some(sin), Some(cos)] => (sin, cos).assign(x.sin_cos_ref()),
            [Some(sin), None] => sin.assign(x.sin_ref()),
            [None, Some(cos)] => cos.assign(x.cos_ref()),
            [None, None] => {}
        }
    }

    fn turned(
        &mut self,
        tables: &Tables,
        x: &Float,
        wanted: &mut [Option<&mut Float>; 2],
    ) -> Option<()> {
        let (bits, quarters) = (tables.bits, (x.to_f64() * FRAC_2_PI).round() as i32);
        self.reduce(x, quarters, tables.quarter_turn(), bits);
        let first = self.shrink(tables, false);
        self.small(bits, false);
        let ([cos, sin], [a, b], [c, d, e]) = (&mut self.point, &mut self.turn, &mut self.spare);
        if let Some([sin_first, cos_first]) = first {
            c.assign(&*cos * &cos_first);
            d.assign(&*sin * &sin_first);
            *sin = ((Integer::from(&*cos + &*sin) * (cos_first + sin_first)) - &*c - &*d) >> bits;
            cos.assign(&*c - &*d);
            *cos >>= bits;
        }
        // The square of the turn is a + ib, and its size is e.
        c.assign(a.square_ref());
        d.assign(b.square_ref());
        *b *= &*a;
        *b <<= 1u32;
        a.assign(&*c - &*d);
        e.assign(&*c + &*d);
        for _ in 0..quarters.rem_euclid(4) {
            swap(a, b);
            a.neg_assign();
        }
        for (index, result) in wanted.iter_mut().enumerate() {
            let Some(result) = result else { continue };
            if index == 0 {
                c.assign(&*sin * &*a);
                *c += &*cos * &*b;
            } else {
                c.assign(&*cos * &*a);
                *c -= &*sin * &*b;
            }
            d.assign(&*c / &*e);
            (d.significant_bits() as i32 > bits as i32 - SMALLEST).then_some(())?;
            result.assign(&*d);
            **result >>= bits;
        }
        Some(())
    }

    /// exp x, with a relative error below 2^-prec before it is rounded.
    pub(super) fn exp(&mut self, tables: &Tables, x: &Float, result: &mut Float) {
        let (bits, is_moderate) = (tables.bits, x.get_exp().is_some_and(|bits| bits <= 9));
        match tables.short {
            _ if !is_moderate => return result.assign(x.exp_ref()),
            Some(short) => return short.exp(x, result, &mut self.rest),
            None => {}
        }
        let doublings = (x.to_f64() * LOG2_E).round() as i32;
        self.reduce(x, doublings, tables.log_2(), bits);
        let first = self.shrink(tables, true);
        self.small(bits, true);
        let ([value, sinh], [above, below]) = (&mut self.point, &self.turn);
        *value += &*sinh;
        if let Some([sinh, cosh]) = first {
            *value *= cosh + sinh;
            *value >>= bits;
        }
        sinh.assign(&*value * above);
        value.assign(&*sinh / below);
        result.assign(&*value);
        *result <<= doublings - bits as i32;
    }
}
