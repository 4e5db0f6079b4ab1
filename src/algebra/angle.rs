//! The inverse trigonometric functions: atoms with a known range, sine and cosine.

use rug::Rational;

use super::frac::Frac;
use super::poly::Var;
use super::sign::Signs;
use super::{Algebra, Kind, Try};
use crate::number::function::{Func, Op};
use crate::number::interval::Interval;

impl Algebra<'_> {
    /// asin, acos or atan of `u`.
    pub(super) fn inverse_circular(&mut self, f: Func, u: &Frac) -> Try<Frac> {
        let quarter = self.pi()?.scaled((1, 2));
        if u.is_zero() {
            return Ok(if f == Func::Acos { quarter } else { u.clone() });
        }
        if u.scale < 0 {
            let mirrored = self.inverse_circular(f, &u.neg())?.neg();
            return if f == Func::Acos {
                self.add(&quarter.scaled(2), &mirrored)
            } else {
                Ok(mirrored)
            };
        }
        let node = self.node(u)?;
        let node = self.graph.unary(f, node);
        if self.graph.as_constant(node).is_some() {
            return self.convert(node);
        }
        let (var, new) = self.atom(node, Kind::Inverse(f, u.clone()))?;
        if new {
            // Measured from the middle of its range, the angle has the sign of u and is within a quarter turn.
            let offset = if f == Func::Acos {
                self.sub(&quarter, &Frac::atom(var))?
            } else {
                Frac::atom(var)
            };
            let signs = self.signs(u)?;
            self.assume(&offset, signs)?;
            // Each of these functions is monotone.
            let earlier = self.atoms[..var]
                .iter()
                .enumerate()
                .filter_map(|(other, atom)| match &atom.kind {
                    Kind::Inverse(g, v) if *g == f && !atom.constant => Some((other, v.clone())),
                    _ => None,
                });
            for (other, v) in earlier.take(3).collect::<Vec<_>>() {
                let order = self
                    .sub(u, &v)
                    .and_then(|difference| self.signs(&difference))?;
                let difference = self.sub(&Frac::atom(var), &Frac::atom(other))?;
                self.assume(
                    &difference,
                    if f == Func::Acos { order.neg() } else { order },
                )?;
            }
            for side in [1, -1] {
                let room = self.sub(&Frac::rational(1), &u.scaled(side))?;
                if f != Func::Atan {
                    self.assume(&room, Signs::positive(false))?;
                }
                let strict = f == Func::Atan || self.signs(&room)? == Signs::POSITIVE;
                self.sub(&quarter, &offset.scaled(side))
                    .and_then(|room| self.assume(&room, Signs::positive(strict)))?;
            }
        }
        self.recognise(var)
    }

    pub(super) fn atan2(&mut self, y: &Frac, x: &Frac) -> Try<Frac> {
        let (vertical, horizontal) = (self.signs(y)?, self.signs(x)?);
        let pi = self.pi()?;
        if horizontal == Signs::POSITIVE {
            return self
                .div(y, x)
                .and_then(|slope| self.inverse_circular(Func::Atan, &slope));
        }
        if y.is_zero() && horizontal.within(Signs::positive(false).neg()) {
            return Ok(pi);
        }
        let node = (self.node(y)?, self.node(x)?);
        let node = self.graph.binary(Op::Atan2, node.0, node.1);
        let (var, new) = self.atom(node, Kind::Atan2(y.clone(), x.clone()))?;
        if new {
            let angle = Frac::atom(var);
            let (below, above) = (self.sub(&pi, &angle)?, self.add(&pi, &angle)?);
            self.assume(&below, Signs::positive(vertical.within(Signs::NONZERO)))?;
            self.assume(&above, Signs::POSITIVE)?;
            if vertical.within(Signs::positive(false)) || vertical.within(Signs::NONZERO) {
                self.assume(
                    &angle,
                    if vertical == Signs::ZERO {
                        Signs::positive(false)
                    } else {
                        vertical
                    },
                )?;
            }
        }
        self.recognise(var)
    }

    /// The cosine and sine of an angle atom.
    pub(super) fn own_wave(&mut self, var: Var) -> Try<[Frac; 2]> {
        let (y, x) = match self.atoms[var].kind.clone() {
            Kind::Atan2(y, x) => (y, x),
            Kind::Inverse(Func::Atan, u) => (u, Frac::rational(1)),
            Kind::Inverse(f, u) => {
                let rest = self
                    .mul(&u, &u)
                    .and_then(|square| self.sub(&Frac::rational(1), &square))?;
                let other = self.apply(Func::Sqrt, &rest)?;
                return Ok(if f == Func::Asin {
                    [other, u]
                } else {
                    [u, other]
                });
            }
            _ => return self.cos_sin(&Frac::atom(var)),
        };
        let squares = [self.mul(&y, &y)?, self.mul(&x, &x)?];
        let norm = self.sum(&squares).and_then(|norm| self.product_of(&norm))?;
        let inverse = self.power(&norm, &Rational::from((-1, 2)))?;
        Ok([self.mul(&x, &inverse)?, self.mul(&y, &inverse)?])
    }

    /// The angle atom, or the multiple of pi/120 that it is: it lies near that, and has the same wave.
    fn recognise(&mut self, var: Var) -> Try<Frac> {
        let angle = Frac::atom(var);
        if !self.atoms[var].constant {
            return Ok(angle);
        }
        let steps = self
            .enclose_constant(&angle.num, 96)?
            .scale(&Rational::from(120), 96)
            .div(&Interval::pi(96), 96);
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
        let exact = self.pi()?.scaled((steps, 120));
        for (own, other) in self.own_wave(var)?.iter().zip(&self.cos_sin(&exact)?) {
            if !self
                .sub(own, other)
                .and_then(|difference| self.is_zero(&difference))?
            {
                return Ok(angle);
            }
        }
        Ok(exact)
    }
}
