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

use super::tables::{SMALLEST, Tables};
use super::turn::Turn;
use crate::eval::fast::double::two_to;
use crate::eval::fast::series::{Series, load};

/// Larger arguments are left to MPFR.
const LARGEST: i32 = 16;
/// A ladder takes an argument below this as it is, which saves computing pi or log 2.
const DIRECT: f64 = 4.0;

/// One thread's working numbers.
#[derive(Default)]
pub(super) struct Forward {
    pub(super) series: Series,
    rest: Integer,
    /// Half the angle that was taken off.
    turn: Turn,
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
    /// Sets `rest` to what is left of x, which is small, after some quarter turns or doublings and the `turn`. It gives their number.
    fn shrink(&mut self, tables: &Tables, x: &Float, hyperbolic: bool) -> i32 {
        let bits = tables.bits;
        load(&mut self.rest, x, bits as i32);
        if x.is_sign_negative() {
            self.rest.neg_assign();
        }
        let count = match x.to_f64() {
            x if tables.ladder.is_some() && x.abs() < DIRECT => 0,
            x => (x * if hyperbolic { LOG2_E } else { FRAC_2_PI }).round() as i32,
        };
        match count {
            0 => {}
            _ if hyperbolic => self.rest -= tables.log_2() * count,
            _ => self.rest -= tables.quarter_turn() * count,
        }
        self.turn.reset(hyperbolic);
        if let Some(ladder) = &tables.ladder {
            let half = Integer::from(&self.rest >> 1u32);
            self.rest -= ladder.climb(&half, hyperbolic, &mut self.turn) << 1u32;
        }
        for slopes in &tables.levels {
            let half = rough(&self.rest, bits as i32 + 1);
            let w = if hyperbolic {
                -half * half
            } else {
                half * half
            };
            let ratio = half * (1.0 + w * (1.0 / 3.0 + w * (2.0 / 15.0))) * two_to(slopes.r as i32);
            let (p, angle) = tables.nearest(slopes, ratio, hyperbolic);
            self.rest -= angle * (2 * p.signum());
            self.spare[0].assign(p);
            self.turn.join(&self.spare[0], slopes.r, hyperbolic);
        }
        count
    }

    /// Sets `point` to the cosine and sine of the rest, which is small, or to the hyperbolic ones.
    fn small(&mut self, bits: u32, hyperbolic: bool) {
        let ([cos, sin], [w, one, _]) = (&mut self.point, &mut self.spare);
        w.assign(self.rest.square_ref());
        *w >>= bits;
        if !hyperbolic {
            w.neg_assign();
        }
        sin.assign(self.series.sum(w, bits, |k| (1, 2 * k * (2 * k + 1))) * &self.rest);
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
        let (bits, quarters) = (tables.bits, self.shrink(tables, x, false));
        self.small(bits, false);
        let ([cos, sin], [c, d, e]) = (&mut self.point, &mut self.spare);
        let [a, b] = &mut self.turn.parts;
        // The square of the turn is a + ib, and its size is e.
        c.assign(a.square_ref());
        d.assign(b.square_ref());
        *b *= &*a;
        *b <<= 1u32;
        a.assign(&*c - &*d);
        e.assign(&*c + &*d);
        let cut = e.significant_bits().saturating_sub(bits + 8);
        for part in [&mut *a, &mut *b, &mut *e] {
            *part >>= cut;
        }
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
        let doublings = self.shrink(tables, x, true);
        self.small(bits, true);
        let ([value, sinh], [above, below]) = (&mut self.point, &self.turn.parts);
        *value += &*sinh;
        sinh.assign(&*value * above);
        value.assign(&*sinh / below);
        result.assign(&*value);
        *result <<= doublings - bits as i32;
    }
}
