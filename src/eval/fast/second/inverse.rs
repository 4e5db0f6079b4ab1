//! atan2 and log in fixed point, where MPFR is slow.
//!
//! The point (X, Y) is turned towards the axis by angles atan(p/2^r) with short p, which takes no
//! long product. At high precision it is turned once, by a product of such turns. What is left is a short
//! Taylor series. The logarithm is the same with hyperbolic angles. Errors are counted in units of the last place, 2^-bits.

use rug::ops::NegAssign;
use rug::{Assign, Float, Integer};

use super::tables::{SMALLEST, Tables};
use super::turn::{Ladder, Turn};
use crate::eval::fast::double::two_to;
use crate::eval::fast::series::{Series, load};

/// A ladder takes the logarithm of a number with an exponent up to this as it is, which saves computing log 2.
const DIRECT: i32 = 4;

/// One thread's working numbers.
#[derive(Default)]
pub(super) struct Inverses {
    x: Integer,
    y: Integer,
    angle: Integer,
    spare: [Integer; 2],
    series: Series,
}

impl Inverses {
    /// atan2(y, x) for nonzero y and x, with a relative error below 2^-prec before it is rounded.
    pub(super) fn atan2(&mut self, tables: &Tables, y: &Float, x: &Float, result: &mut Float) {
        let (rise, run) = (y.get_exp().unwrap_or(0), x.get_exp().unwrap_or(0));
        if tables
            .short
            .and_then(|short| short.atan2(y, x, result, &mut self.x))
            .is_some()
        {
            return;
        }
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
        if steep || x.is_sign_negative() {
            self.angle += tables.quarter_turn() * if steep { 1u32 } else { 2 };
        }
        if y.is_sign_negative() {
            self.angle.neg_assign();
        }
        result.assign(&self.angle);
        *result >>= tables.bits;
    }

    /// log x for positive x, with a relative error below 2^-prec before it is rounded.
    pub(super) fn log(&mut self, tables: &Tables, x: &Float, result: &mut Float) {
        // x = 2^m f with f in [1/2, 1), and log f = 2 atanh((f - 1)/(f + 1)). |m| < 900 adds 900 units.
        let m = x
            .get_exp()
            .filter(|m| tables.ladder.is_none() || m.abs() > DIRECT)
            .unwrap_or(0);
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
        if m != 0 {
            self.angle += tables.log_2() * m;
        }
        result.assign(&self.angle);
        *result >>= tables.bits;
    }

    /// Sets `angle` to atan(Y/X), or atanh, where X >= 1/2 and |Y| <= X, or X/3; with a ladder, 31 X/33.
    ///
    /// X stays above 1/2, so loading and each of at most 30 turns moves the angle by under 64 units,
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
            self.spare
                .iter_mut()
                .for_each(|product| *product >>= slopes.r);
            self.x += &self.spare[0];
            self.y -= &self.spare[1];
        }
        if let Some(ladder) = &tables.ladder {
            self.turn_back(ladder, tables.bits, hyperbolic);
        }
        self.add_series(tables.bits, hyperbolic);
    }

    /// Takes off as much of the angle as the `ladder` reaches, and leaves X no smaller.
    fn turn_back(&mut self, ladder: &Ladder, bits: u32, hyperbolic: bool) {
        let near = |x: &Integer| Float::with_val(ladder.reach() + 32, x);
        let slope = near(&self.y) / near(&self.x);
        let angle = if hyperbolic {
            slope.atanh()
        } else {
            slope.atan()
        };
        let (target, mut turn) = (
            (angle << bits).to_integer().unwrap_or_default(),
            Turn::default(),
        );
        self.angle = ladder.climb(&target, hyperbolic, &mut turn);
        let (cut, [a, b]) = (turn.bits().saturating_sub(8), &turn.parts);
        let (x, y) = (&self.x, &self.y);
        let [run, rise] = if hyperbolic {
            let (rising, falling) = (Integer::from(x + y) * b, Integer::from(x - y) * a);
            [Integer::from(&rising + &falling), rising - falling]
        } else {
            let (first, second) = (Integer::from(x * a), Integer::from(y * b));
            let mixed = Integer::from(x + y) * Integer::from(a - b);
            [Integer::from(&first + &second), mixed - first + second]
        };
        (self.x, self.y) = (run >> cut, rise >> cut);
    }

    /// Adds t (1 + w/3 + w^2/5 + ...) to `angle`, where t = Y/X is below 2^-12 and w = -t^2 or t^2.
    /// The error of the sum is scaled by t.
    fn add_series(&mut self, bits: u32, hyperbolic: bool) {
        let [t, w] = &mut self.spare;
        self.y <<= bits;
        t.assign(&self.y / &self.x);
        w.assign(t.square_ref());
        *w >>= bits;
        if !hyperbolic {
            w.neg_assign();
        }
        let sum = self.series.sum(w, bits, |k| (2 * k as i64 - 1, 2 * k + 1));
        self.y.assign(sum * &*t);
        self.y >>= bits;
        self.angle += &self.y;
    }
}
