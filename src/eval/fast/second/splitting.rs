//! atan, sin and cos of a short fraction p/2^r to many bits, and their hyperbolic kin, by binary
//! splitting. Results are in units of 2^-bits.

use rug::{Float, Integer};
use rustc_hash::FxHashMap;

/// Sums of a series in w = -p^2/2^shift, or for the hyperbolic functions in p^2/2^shift.
struct Splitting {
    /// Whether it is the sine's, whose terms gain a factor 1/(2k (2k + 1)) each, and not the
    /// arctangent's, whose k-th term has 1/(2k + 1).
    sine: bool,
    shift: u32,
    /// Powers of the numerator of w.
    powers: FxHashMap<u32, Integer>,
}

impl Splitting {
    /// `count` terms from the `first` on, over what they share, as top/(bottom 2^(shift (count - 1))).
    fn split(&mut self, first: u32, count: u32) -> (Integer, Integer) {
        if count == 1 {
            return (
                Integer::from(1),
                Integer::from(2 * first + 1) * if self.sine { (2 * first).max(1) } else { 1 },
            );
        }
        let half = 1 << (count - 1).ilog2();
        let ((left, left_bottom), (right, right_bottom)) = (
            self.split(first, half),
            self.split(first + half, count - half),
        );
        if !self.powers.contains_key(&half) {
            self.powers
                .insert(half, Integer::from(self.powers[&(half / 2)].square_ref()));
        }
        let right = if self.sine {
            right
        } else {
            right * &left_bottom
        };
        (
            ((left * &right_bottom) << (self.shift * (count - half))) + right * &self.powers[&half],
            left_bottom * right_bottom,
        )
    }
}

/// The sine or arctangent of p/2^r, to within 2 units, where |p| < 2^r, or 2^(r - 1) for the arctangent.
fn odd_series(sine: bool, p: &Integer, r: u32, bits: u32, hyperbolic: bool) -> Integer {
    // |p/2^r| < 2^-small. The series is cut before a term below half a unit, and each is under a quarter of the last.
    let (small, mut terms, mut gained) = (r - p.significant_bits(), 1u32, 0);
    while gained <= bits {
        gained += 2 * small
            + if sine {
                (2 * u64::from(terms) * u64::from(2 * terms + 1)).ilog2()
            } else {
                0
            };
        terms += 1;
    }
    let powers = FxHashMap::from_iter([(
        1,
        Integer::from(p.square_ref()) * if hyperbolic { 1 } else { -1 },
    )]);
    let (top, bottom) = Splitting {
        sine,
        shift: 2 * r,
        powers,
    }
    .split(0, terms);
    // Three roundings, each below 2^-8 of a unit, and the last to a whole one.
    let short = |n: Integer| Float::with_val((bits + 10).min(n.significant_bits() + 1), n);
    let sum = Float::with_val(bits + 10, &short(top * p) / &short(bottom));
    (sum << (bits as i32 - (2 * r * (terms - 1) + r) as i32))
        .to_integer()
        .unwrap_or_default()
}

/// The angle whose tangent is p/2^r.
pub(super) fn angle(p: &Integer, r: u32, bits: u32, hyperbolic: bool) -> Integer {
    odd_series(false, p, r, bits, hyperbolic)
}

/// Each to within 3 units, for an angle up to 0.8.
pub(super) fn sin_cos(p: &Integer, r: u32, bits: u32, hyperbolic: bool) -> [Integer; 2] {
    let sin = odd_series(true, p, r, bits, hyperbolic);
    let (one, square) = (
        Integer::from(1) << (2 * bits),
        Integer::from(sin.square_ref()),
    );
    [
        sin,
        if hyperbolic {
            one + square
        } else {
            one - square
        }
        .sqrt(),
    ]
}
