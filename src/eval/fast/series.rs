//! Sums 1 + r(1) w + r(1) r(2) w^2 + ... in fixed point, where each ratio r(k) is a fraction of two words.
//! The ratios must fall in size; or else be at most 1, with |w| at most 1/2. One that is zero ends the sum.
//!
//! The powers of w up to w^m are formed once, so that only every m-th term takes a long product, and
//! that is cut to the bits that count. Let T be the sum of the sizes of the terms for max(1, |w|). A power errs by under 2 m
//! units for each unit of its size, and each quotient or cut adds one, all of which later factors scale as they
//! do the term. So n terms err by less than 8 (n + 1) T units, and those left out add up to less than one.

use rug::{Assign, Float, Integer};

#[derive(Default)]
pub(super) struct Series {
    powers: Vec<Integer>,
    /// For each k, a g such that the k-th term is below 2^-g.
    gains: Vec<i64>,
    sum: Integer,
    spare: [Integer; 2],
}

/// Sets `target` to |x| 2^`shift`, to within one unit.
pub(super) fn load(target: &mut Integer, x: &Float, shift: i32) {
    match (x.get_significand(), x.get_exp()) {
        (Some(digits), Some(exponent)) => {
            target.assign(&*digits << (exponent + shift - digits.significant_bits() as i32))
        }
        _ => target.assign(0),
    }
}

impl Series {
    /// Finds the terms that count, for |w| < 2^-`small`.
    #[inline(always)]
    fn count(&mut self, small: i64, bits: u32, ratio: &impl Fn(u64) -> (i64, u64)) {
        self.gains.clear();
        let mut gain = 0;
        loop {
            self.gains.push(gain);
            let more = small
                + match ratio(self.gains.len() as u64) {
                    (0, _) => return,
                    (-1 | 1, below) => i64::from(below.ilog2()),
                    (above, below) => {
                        let inverse = (u128::from(below) << 64) / u128::from(above.unsigned_abs());
                        i64::from(inverse.ilog2()) - 64
                    }
                };
            gain += more;
            if gain > i64::from(bits) && more > 0 {
                return;
            }
        }
    }

    /// The sum, with w and it in units of 2^-`bits`.
    pub(super) fn sum(
        &mut self,
        w: &Integer,
        bits: u32,
        ratio: impl Fn(u64) -> (i64, u64),
    ) -> &Integer {
        let lead = |x: &Integer| i64::from(bits) - i64::from(x.significant_bits());
        self.count(lead(w), bits, &ratio);
        let (n, [short, product]) = (self.gains.len(), &mut self.spare);
        let m = (n * 2 / 3).isqrt() + 1;
        self.powers
            .resize_with(self.powers.len().max(m + 1), Integer::new);
        self.powers[0].assign(1);
        self.powers[0] <<= bits;
        self.powers[1].assign(w);
        for j in 2..=m {
            match j % 2 {
                0 => product.assign(self.powers[j / 2].square_ref()),
                _ => product.assign(&self.powers[j - 1] * w),
            }
            self.powers[j].assign(&*product >> bits);
        }
        // The sum so far is `sum`/`below`.
        let (sum, mut below) = (&mut self.sum, 1u64);
        sum.assign(0);
        for k in (0..n).rev() {
            *sum += &self.powers[k % m] * below;
            if k == 0 {
                break;
            }
            let (factor, divisor) = ratio(k as u64);
            if below.checked_mul(divisor).is_none() {
                *sum /= below;
                below = 1;
            }
            below *= divisor;
            if factor != 1 {
                *sum *= factor;
            }
            if k % m == 0 {
                // The product is later scaled by 2^-gain, and `below` may add a word to the sum.
                let spare = (self.gains[k - m] - 64).clamp(0, bits.into());
                let cut = (spare + lead(&self.powers[m])).clamp(0, i64::from(bits) - spare) as u32;
                *sum >>= cut;
                short.assign(&self.powers[m] >> spare as u32);
                product.assign(&*sum * &*short);
                sum.assign(&*product >> (bits - spare as u32 - cut));
            }
        }
        *sum /= below;
        sum
    }
}
