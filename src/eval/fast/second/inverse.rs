//! atan2 and log in fixed point, where MPFR is slow.
//!
//! The point (X, Y) is turned towards the axis by angles atan(p/2^r) with short p, which takes no
//! long product. At moderate precision those angles come from tables; at high precision each is
//! summed by binary splitting. What is left is a short Taylor series. The logarithm is the same with
//! hyperbolic angles. Errors are counted in units of the last place, 2^-bits.

use rug::ops::NegAssign;
use rug::{Assign, Float, Integer};

use super::splitting;
use super::tables::{SMALLEST, Tables, load};
use crate::eval::fast::double::two_to;

/// At high precision, turning stops when the series has no more terms than this.
const TERMS: u32 = 200;
/// A series of no more terms than this is summed by Horner's rule.
const SHORT: usize = 12;

/// One thread's working numbers.
#[derive(Default)]
pub(super) struct Inverses {
    x: Integer,
    y: Integer,
    angle: Integer,
    spare: [Integer; 2],
    powers: Vec<Integer>,
}

impl Inverses {
    /// atan2(y, x) for nonzero y and x, with a relative error below 2^-prec before it is rounded.
    pub(super) fn atan2(&mut self, tables: &Tables, y: &Float, x: &Float, result: &mut Float) {
        let (rise, run) = (y.get_exp().unwrap_or(0), x.get_exp().unwrap_or(0));
        if rise < run - (SMALLEST - 2) {
            return result.assign(y.atan2_ref(x));
        }
        load(&mut self.x, x, tables.bits as i32 - rise.max(run));
        load(&mut self.y, y, tables.bits as i32 - rise.max(run));
        let steep = self.y > self.x;
        if steep {
            std::mem::swap(&mut self.x, &mut self.y);
        }
        self.measure(tables, false);
        if steep != x.is_sign_negative() {
            self.angle.neg_assign();
        }
        self.angle += tables.quarter_turn()
            * if steep {
                1u32
            } else {
                2 * u32::from(x.is_sign_negative())
            };
        if y.is_sign_negative() {
            self.angle.neg_assign();
        }
        result.assign(&self.angle);
        *result >>= tables.bits;
    }

    /// log x for positive x, with a relative error below 2^-prec before it is rounded.
    pub(super) fn log(&mut self, tables: &Tables, x: &Float, result: &mut Float) {
        // x = 2^m f with f in [1/2, 1), and log f = 2 atanh((f - 1)/(f + 1)). |m| < 900 adds 900 units.
        let m = x.get_exp().unwrap_or(0);
        if tables
            .short
            .and_then(|short| short.log(x, result, &mut self.x))
            .is_some()
        {
            return;
        }
        if (x.to_f64() - 1.0).abs() < 0.001 {
            return result.assign(x.ln_ref());
        }
        load(&mut self.y, x, tables.bits as i32 - m);
        self.spare[0].assign(1);
        self.spare[0] <<= tables.bits;
        self.x.assign(&self.y + &self.spare[0]);
        self.y -= &self.spare[0];
        self.measure(tables, true);
        self.angle <<= 1u32;
        self.angle += tables.log_2() * m;
        result.assign(&self.angle);
        *result >>= tables.bits;
    }

    /// Sets `angle` to atan(Y/X), or atanh, where X >= 1/2 and |Y| <= X, or X/3.
    ///
    /// X stays above 1/2, so loading and each of at most 30 turns moves the angle by under 16 units,
    /// and each angle of a turn errs by 2.
    fn measure(&mut self, tables: &Tables, hyperbolic: bool) {
        self.angle.assign(0);
        for slopes in &tables.levels {
            let ((y, rise), (x, run)) = (self.y.to_f64_exp(), self.x.to_f64_exp());
            let ratio = y / x * two_to((rise as i32 - run as i32 + slopes.r as i32).max(-100));
            let (p, angle) = tables.nearest(slopes, ratio, hyperbolic);
            self.angle += angle * p.signum();
            self.spare[0].assign(&self.y * if hyperbolic { -p } else { p });
            self.spare[1].assign(&self.x * p);
            self.turn(slopes.r);
        }
        if tables.levels.is_empty() {
            self.burst(tables.bits, hyperbolic);
        }
        self.add_series(tables, hyperbolic);
    }

    /// X += Y p/2^r and Y -= X p/2^r, with the two products in `spare`.
    fn turn(&mut self, r: u32) {
        self.spare.iter_mut().for_each(|product| *product >>= r);
        self.x += &self.spare[0];
        self.y -= &self.spare[1];
    }

    /// Takes the angle off in pieces that double in length. The first is taken by its sine and cosine,
    /// whose series is the quicker for an angle that is not small.
    fn burst(&mut self, bits: u32, hyperbolic: bool) {
        let mut r = 32u32;
        let slope = Float::with_val(64, &self.y) / Float::with_val(64, &self.x);
        let angle = if hyperbolic {
            slope.atanh()
        } else {
            slope.atan()
        };
        let p = (angle << r).to_integer().unwrap_or_default();
        let [sin, cos] = splitting::sin_cos(&p, r, bits, hyperbolic);
        let falling = Integer::from(&self.x + &self.y) * Integer::from(&cos - &sin);
        if hyperbolic {
            let rising = Integer::from(&self.x - &self.y) * (cos + sin);
            self.y = Integer::from(&falling - &rising) >> (bits + 1);
            self.x = (falling + rising) >> (bits + 1);
        } else {
            let (a, b) = (&self.x * cos, &self.y * sin);
            self.y = (falling - &a + &b) >> bits;
            self.x = (a + b) >> bits;
        }
        self.angle += p << (bits - r);
        while self.y.significant_bits() + bits / (2 * TERMS) > self.x.significant_bits() {
            r *= 2;
            let cut = bits.saturating_sub(r + 32);
            let p = (Integer::from(&self.y >> cut) << r)
                .div_rem_round(Integer::from(&self.x >> cut))
                .0;
            self.angle += splitting::angle(&p, r, bits, hyperbolic);
            self.spare = [Integer::from(&self.y * &p), Integer::from(&self.x * &p)];
            if hyperbolic {
                self.spare[0].neg_assign();
            }
            self.turn(r);
        }
    }

    /// Adds t (1 + w/3 + w^2/5 + ...) to `angle`, where t = Y/X is below 2^-12 and w = -t^2 or t^2.
    ///
    /// The powers of w up to w^m are formed once, so that only every m-th term takes a long product.
    /// Each of the n <= 400 terms errs by under 8 units, and those left out add up to less than one.
    fn add_series(&mut self, tables: &Tables, hyperbolic: bool) {
        let bits = tables.bits;
        let [t, sum] = &mut self.spare;
        self.y <<= bits;
        t.assign(&self.y / &self.x);
        let small = bits.saturating_sub(t.significant_bits()).max(1);
        let n = (bits / (2 * small) + 1) as usize;
        if n <= SHORT {
            return self.add_short_series(tables, n, hyperbolic);
        }
        let m = if n > 40 {
            (n / 2).isqrt() + 1
        } else {
            n.isqrt() + 1
        };
        self.powers
            .resize_with(self.powers.len().max(m + 1), Integer::new);
        self.powers[0].assign(1);
        self.powers[0] <<= bits;
        for j in 1..=m {
            let (lower, [power, ..]) = self.powers.split_at_mut(j) else {
                return;
            };
            if j == 1 {
                power.assign(t.square_ref())
            } else {
                power.assign(&lower[j / 2] * &lower[j - j / 2])
            }
            *power >>= bits;
            if j == 1 && !hyperbolic {
                power.neg_assign();
            }
        }
        // The sum so far is `sum`/`below`. A block that is later multiplied by w^k needs 2 k `small` fewer bits.
        sum.assign(0);
        let mut below = 1u64;
        for k in (0..n).rev() {
            let odd = 2 * k as u64 + 1;
            if below.checked_mul(odd).is_none() {
                *sum /= below;
                below = 1;
            }
            *sum *= odd;
            *sum += &self.powers[k % m] * below;
            below *= odd;
            if k % m == 0 && k > 0 {
                let spare = (2 * (k - m) as u32 * small).saturating_sub(64).min(bits);
                let cut = (spare + 2 * m as u32 * small)
                    .saturating_sub(64)
                    .min(bits - spare);
                *sum >>= cut;
                self.x.assign(&self.powers[m] >> spare);
                self.y.assign(&*sum * &self.x);
                sum.assign(&self.y >> (bits - spare - cut));
            }
        }
        *sum /= below;
        self.y.assign(&*sum * &*t);
        self.y >>= bits;
        self.angle += &self.y;
    }

    /// The same for `n` terms, each of which errs by under 4 units, with t in the first spare.
    fn add_short_series(&mut self, tables: &Tables, n: usize, hyperbolic: bool) {
        let odd = tables.odd.get_or_init(|| {
            (0..SHORT as u32)
                .map(|k| (Integer::from(1) << tables.bits) / (2 * k + 1))
                .collect()
        });
        let ([t, sum], w) = (&mut self.spare, &mut self.x);
        w.assign(t.square_ref());
        *w >>= tables.bits;
        sum.assign(&odd[n - 1]);
        for coefficient in odd[..n - 1].iter().rev() {
            self.y.assign(&*sum * &*w);
            self.y >>= tables.bits;
            if hyperbolic {
                sum.assign(coefficient + &self.y)
            } else {
                sum.assign(coefficient - &self.y)
            }
        }
        self.y.assign(&*sum * &*t);
        self.y >>= tables.bits;
        self.angle += &self.y;
    }
}
