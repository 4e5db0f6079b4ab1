//! atan and atanh of a short fraction p/2^r to many bits, by binary splitting.

use rug::Integer;

/// The sum of w^k/(2k + 1), where w = -p^2/2^shift, or for atanh p^2/2^shift.
struct Splitting {
    shift: u32,
    /// The numerator of w, to the powers 1, 2, 4 and so on.
    powers: Vec<Integer>,
}

impl Splitting {
    /// `count` terms from the `first` on, over w^first, as top/(bottom 2^(shift (count - 1))).
    fn split(&self, first: u32, count: u32) -> (Integer, Integer) {
        if count == 1 {
            return (Integer::from(1), Integer::from(2 * first + 1));
        }
        let level = (count - 1).ilog2();
        let half = 1 << level;
        let (left, left_bottom) = self.split(first, half);
        let (right, right_bottom) = self.split(first + half, count - half);
        let later = right * &left_bottom * &self.powers[level as usize];
        (
            ((left * &right_bottom) << (self.shift * (count - half))) + later,
            left_bottom * right_bottom,
        )
    }
}

/// The angle whose tangent is p/2^r, where |p| < 2^(r - 1), to within 2 units of 2^-bits.
pub(super) fn angle(p: &Integer, r: u32, bits: u32, hyperbolic: bool) -> Integer {
    // |p|/2^r <= 2^-small. The series is cut before a term below a quarter of a unit.
    let small = r - (p.clone().abs() - 1u32).significant_bits();
    let terms = bits / (2 * small) + 2;
    let first = p.clone().square() * if hyperbolic { 1 } else { -1 };
    let squares = std::iter::successors(Some(first), |power: &Integer| {
        Some(power.square_ref().into())
    });
    let splitting = Splitting {
        shift: 2 * r,
        powers: squares.take((terms - 1).ilog2() as usize + 1).collect(),
    };
    let (top, bottom) = splitting.split(0, terms);
    ((top * p) << (bits as i32 - (2 * r * (terms - 1) + r) as i32)) / bottom
}
