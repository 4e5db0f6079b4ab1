//! A rotation, circular or hyperbolic, that is made of short ones.
//!
//! At high precision an angle is written, to hundreds of bits, as a sum of multiples of the few angles
//! atan(2^-r) for r = 14, 28, 42, ... The rotation by it is a product of powers of 2^r + i, which share their
//! squarings; and a product with 2^r + i is a shift and a sum. Past 100,000 digits the next bits follow in pieces that double in length.

use std::sync::OnceLock;

use rug::{Assign, Integer};

use super::splitting;
use crate::eval::fast::double::two_to;

/// The bits that each rung of a ladder takes off an angle.
const STEP: u32 = 14;
const MOST_RUNGS: u32 = 42;
/// Pieces are taken off until the series that follows has no more terms than this.
const TERMS: u32 = 400;
/// The bits of a multiple, which suffice for an angle up to 2.
const MULTIPLE: u32 = STEP + 3;
/// More bits for the angles and the products. The multiples add up to less than 2^23, and the squarings
/// raise the errors of the cuts, each under 2^10 for an angle up to 2, by less than 2^18.
const SPARE: u32 = 32;

/// a + ib, whose size means nothing. A hyperbolic one is the square root of a/b.
#[derive(Default)]
pub(super) struct Turn {
    pub(super) parts: [Integer; 2],
    spare: [Integer; 2],
}

impl Turn {
    pub(super) fn reset(&mut self, hyperbolic: bool) {
        self.parts[0].assign(1);
        self.parts[1].assign(u8::from(hyperbolic));
    }

    /// Adds the angle whose tangent is p/2^r.
    pub(super) fn join(&mut self, p: &Integer, r: u32, hyperbolic: bool) {
        let ([a, b], [c, d]) = (&mut self.parts, &mut self.spare);
        c.assign(&*a << r);
        d.assign(&*b << r);
        if hyperbolic {
            *c += &*a * p;
            *d -= &*b * p;
        } else {
            *c -= &*b * p;
            *d += &*a * p;
        }
        std::mem::swap(&mut self.parts, &mut self.spare);
    }

    /// Doubles the angle.
    fn square(&mut self, hyperbolic: bool) {
        let ([a, b], [c, d]) = (&mut self.parts, &mut self.spare);
        if hyperbolic {
            a.square_mut();
            return b.square_mut();
        }
        c.assign(&*a + &*b);
        d.assign(&*a - &*b);
        *b *= &*a;
        *b <<= 1u32;
        a.assign(&*c * &*d);
    }

    /// Keeps so many bits of the longer part.
    fn cut(&mut self, bits: u32) {
        let excess = self.bits().saturating_sub(bits);
        self.parts.iter_mut().for_each(|part| *part >>= excess);
    }

    /// The length of the longer part.
    pub(super) fn bits(&self) -> u32 {
        let [a, b] = &self.parts;
        a.significant_bits().max(b.significant_bits())
    }
}

/// The circular and hyperbolic angles of the slopes 2^-r. They are filled in as they are needed.
pub(super) struct Ladder {
    bits: u32,
    rungs: Vec<[OnceLock<Integer>; 2]>,
}

impl Ladder {
    pub(super) fn new(bits: u32) -> Ladder {
        // More rungs shorten the series that follows, and each is paid for once.
        let rungs = (bits.isqrt() / STEP).min(MOST_RUNGS);
        Ladder {
            bits,
            rungs: (0..rungs).map(|_| Default::default()).collect(),
        }
    }

    /// The bits of an angle that are gone after the rungs, and after each piece.
    fn stages(&self) -> impl Iterator<Item = u32> {
        let doubled = |&r: &u32| (2 * r * TERMS < self.bits).then_some(2 * r);
        std::iter::successors(Some(self.rungs.len() as u32 * STEP), doubled)
    }

    /// The bits of an angle that it takes off.
    pub(super) fn reach(&self) -> u32 {
        self.stages().last().unwrap_or(0)
    }

    /// Sets `turn` to a rotation by nearly the `target`, which is at most 2, and gives its angle to within 2 units.
    pub(super) fn climb(&self, target: &Integer, hyperbolic: bool, turn: &mut Turn) -> Integer {
        let (bits, mut rest) = (self.bits + SPARE, Integer::from(target << SPARE));
        let mut multiples = Vec::new();
        for (r, rung) in (STEP..).step_by(STEP as usize).zip(&self.rungs) {
            let (fraction, exponent) = rest.to_f64_exp();
            let scale = (exponent as i32 + r as i32 - bits as i32).clamp(-9, MULTIPLE as i32 - 1);
            let count = (fraction * two_to(scale)).round() as i32;
            if count != 0 {
                let angle = &rung[usize::from(hyperbolic)];
                rest -= angle.get_or_init(|| splitting::angle(Integer::ONE, r, bits, hyperbolic))
                    * count;
                multiples.push((count, r));
            }
        }
        turn.reset(hyperbolic);
        for bit in (0..MULTIPLE).rev() {
            turn.square(hyperbolic);
            for &(count, r) in &multiples {
                if count.unsigned_abs() >> bit & 1 == 1 {
                    turn.join(
                        if count > 0 {
                            Integer::ONE
                        } else {
                            Integer::NEG_ONE
                        },
                        r,
                        hyperbolic,
                    );
                }
            }
            turn.cut(bits);
        }
        for r in self.stages().skip(1) {
            let p = Integer::from(&rest >> (bits - r));
            rest -= splitting::angle(&p, r, bits, hyperbolic);
            turn.join(&p, r, hyperbolic);
            turn.cut(bits);
        }
        target - (rest >> SPARE)
    }
}
