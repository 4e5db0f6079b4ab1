//! The inverse trigonometric functions: atoms with a known range, sine and cosine.

use rug::Rational;

use super::lemma;
use crate::algebra::atoms::Meaning;
use crate::algebra::frac::Frac;
use crate::algebra::poly::Var;
use crate::algebra::premises::Warrant;
use crate::algebra::sign::Signs;
use crate::algebra::{Algebra, Try};
use crate::number::function::{Func, Inverse, Op};
use crate::number::interval::Interval;

/// A new angle is ordered against so many earlier ones of its kind.
const COMPARED: usize = 3;
/// A constant angle is recognised if it is a multiple of pi over this, which covers the constructible ones in use.
const HALF_TURN_STEPS: i32 = 120;
/// Bits for finding the multiple to try.
const BITS: u32 = 96;

impl Algebra<'_> {
    /// The angle whose sine, cosine or tangent is `u`.
    pub(super) fn angle(&mut self, inverse: Inverse, u: &Frac, warrant: Warrant) -> Try<Frac> {
        // The middle of its range, where u is zero.
        let middle = match inverse {
            Inverse::Cosine => self.pi()?.scaled((1, 2)),
            Inverse::Sine | Inverse::Tangent => self.pi()?.scaled(0),
        };
        if u.is_zero() {
            return Ok(middle);
        }
        if u.scale < 0 {
            let mirrored = self.angle(inverse, &u.neg(), warrant)?;
            return self.ring.sub(&middle.scaled(2), &mirrored);
        }
        let node = self.node(u)?;
        let node = self.graph.unary(inverse.func(), node);
        if let Some(value) = self.graph.as_constant(node) {
            return Ok(Frac::rational(value));
        }
        let (var, new) = self.atom(node, Meaning::Inverse(inverse, u.clone()))?;
        if new {
            self.describe_angle(var, inverse, u, &middle, warrant)?;
        }
        self.recognise(var)
    }

    /// Measured from the `middle` of its range, an angle rises with u and is within a quarter turn.
    fn describe_angle(
        &mut self,
        var: Var,
        inverse: Inverse,
        u: &Frac,
        middle: &Frac,
        warrant: Warrant,
    ) -> Try<()> {
        let (direction, bounded) = match inverse {
            Inverse::Sine => (1, true),
            Inverse::Cosine => (-1, true),
            Inverse::Tangent => (1, false),
        };
        let offset = self.ring.sub(&Frac::atom(var), middle)?.scaled(direction);
        let signs = self.signs(u)?;
        self.assume(&offset, signs, lemma())?;
        let earlier = self.ring.atoms[..var]
            .iter()
            .enumerate()
            .filter_map(|(other, atom)| match &atom.meaning {
                Meaning::Inverse(kind, v) if *kind == inverse && !atom.constant => {
                    Some((other, v.clone()))
                }
                _ => None,
            });
        for (other, v) in earlier.take(COMPARED).collect::<Vec<_>>() {
            let order = self.signs(&self.ring.sub(u, &v)?)?;
            let difference = self.ring.sub(&Frac::atom(var), &Frac::atom(other))?;
            self.assume(&difference.scaled(direction), order, lemma())?;
        }
        let quarter = self.pi()?.scaled((1, 2));
        for side in [1, -1] {
            let room = self.ring.sub(&Frac::rational(1), &u.scaled(side))?;
            if bounded {
                self.assume(&room, Signs::positive(false), warrant)?;
            }
            let strict = !bounded || self.signs(&room)? == Signs::POSITIVE;
            let room = self.ring.sub(&quarter, &offset.scaled(side))?;
            self.assume(&room, Signs::positive(strict), lemma())?;
        }
        Ok(())
    }

    pub(in crate::algebra) fn atan2(&mut self, y: &Frac, x: &Frac, warrant: Warrant) -> Try<Frac> {
        let (vertical, horizontal) = (self.signs(y)?, self.signs(x)?);
        let pi = self.pi()?;
        if horizontal == Signs::POSITIVE {
            return self
                .div(y, x)
                .and_then(|slope| self.angle(Inverse::Tangent, &slope, warrant));
        }
        if y.is_zero() && horizontal.within(Signs::positive(false).neg()) {
            return Ok(pi);
        }
        let node = (self.node(y)?, self.node(x)?);
        let node = self.graph.binary(Op::Atan2, node.0, node.1);
        let (var, new) = self.atom(node, Meaning::Atan2(y.clone(), x.clone()))?;
        if new {
            let angle = Frac::atom(var);
            let (below, above) = (self.ring.sub(&pi, &angle)?, self.ring.add(&pi, &angle)?);
            self.assume(
                &below,
                Signs::positive(vertical.within(Signs::NONZERO)),
                lemma(),
            )?;
            self.assume(&above, Signs::POSITIVE, lemma())?;
            if vertical.within(Signs::positive(false)) || vertical.within(Signs::NONZERO) {
                self.assume(
                    &angle,
                    if vertical == Signs::ZERO {
                        Signs::positive(false)
                    } else {
                        vertical
                    },
                    lemma(),
                )?;
            }
        }
        self.recognise(var)
    }

    /// The distance of a point from the origin.
    pub(in crate::algebra) fn hypotenuse(&mut self, y: &Frac, x: &Frac) -> Try<Frac> {
        let norm = self
            .ring
            .add(&self.ring.mul(y, y)?, &self.ring.mul(x, x)?)?;
        self.apply(Func::Sqrt, &norm, lemma())
    }

    /// The cosine and sine of an angle atom.
    pub(in crate::algebra) fn own_wave(&mut self, var: Var) -> Try<[Frac; 2]> {
        let complement = |algebra: &mut Self, u: &Frac| {
            let rest = algebra
                .ring
                .sub(&Frac::rational(1), &algebra.ring.mul(u, u)?)?;
            algebra.apply(Func::Sqrt, &rest, lemma())
        };
        let (y, x) = match self.ring.atoms[var].meaning.clone() {
            Meaning::Atan2(y, x) => (y, x),
            Meaning::Inverse(Inverse::Tangent, u) => (u, Frac::rational(1)),
            Meaning::Inverse(Inverse::Sine, u) => return Ok([complement(self, &u)?, u]),
            Meaning::Inverse(Inverse::Cosine, u) => return Ok([u.clone(), complement(self, &u)?]),
            _ => return self.cos_sin(&Frac::atom(var)),
        };
        let squares = [self.ring.mul(&y, &y)?, self.ring.mul(&x, &x)?];
        let norm = self
            .ring
            .sum(&squares)
            .and_then(|norm| self.product_of(&norm))?;
        let inverse = self.power(&norm, &Rational::from((-1, 2)), lemma())?;
        Ok([self.ring.mul(&x, &inverse)?, self.ring.mul(&y, &inverse)?])
    }

    /// The angle atom, or the multiple of pi/120 that it is: it lies near that, and has the same wave.
    fn recognise(&mut self, var: Var) -> Try<Frac> {
        let angle = Frac::atom(var);
        if !self.ring.atoms[var].constant {
            return Ok(angle);
        }
        let steps = self
            .enclose_constant(&angle.num, BITS)?
            .scale(&Rational::from(HALF_TURN_STEPS), BITS)
            .div(&Interval::pi(BITS), BITS);
        let nearest = |steps: Interval| {
            steps
                .hi
                .clone()
                .floor()
                .to_i32_saturating()
                .filter(|&n| steps.lo <= n && steps.width() < 1e-6)
        };
        let Some(steps) = steps.total().and_then(nearest) else {
            return Ok(angle);
        };
        let exact = self.pi()?.scaled((steps, HALF_TURN_STEPS));
        for (own, other) in self.own_wave(var)?.iter().zip(&self.cos_sin(&exact)?) {
            if !self
                .ring
                .sub(own, other)
                .and_then(|difference| self.is_zero(&difference))?
            {
                return Ok(angle);
            }
        }
        Ok(exact)
    }
}
