//! Sums 1 + w/q(1) + w^2/(q(1) q(2)) + ... in fixed point, where the q(k) are words that rise.
//!
//! The powers of w up to w^m are formed once, so that only every m-th term takes a long product, and
//! that is cut to the bits that count. Let T be the sum for max(1, |w|). A power errs by under 2 m
//! units for each unit of its size, and each quotient or cut adds one, all of which later factors scale as they
//! do the term. So n terms err by less than 8 (n + 1) T units, and those left out add up to less than one.

use rug::{Assign, Integer};

#[derive(Default)]
pub(super) struct Series {
    powers: Vec<Integer>,
    /// For each k, a g such that the k-th term is below 2^-g.
    gains: Vec<i64>,
    sum: Integer,
    spare: [Integer; 2],
}

impl Series {
    /// The sum, with w and it in units of 2^-`bits`.
    pub(super) fn sum(&mut self, w: &Integer, bits: u32, q: impl Fn(u64) -> u64) -> &Integer {
        let lead = |x: &Integer| i64::from(bits) - i64::from(x.significant_bits());
        let (small, mut gain) = (lead(w), 0);
        self.gains.clear();
        loop {
            self.gains.push(gain);
            let more = small + i64::from(q(self.gains.len() as u64).ilog2());
            gain += more;
            if gain > i64::from(bits) && more > 0 {
                break;
            }
        }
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
            let divisor = q(k as u64);
            if below.checked_mul(divisor).is_none() {
                *sum /= below;
                below = 1;
            }
            below *= divisor;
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
