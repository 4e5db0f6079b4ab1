//! Sines and cosines. An angle is split into terms, each an integer multiple of a unit angle, and
//! the addition formulas write the result as a polynomial in the sines and cosines of the units.

use rug::{Integer, Rational};

use super::frac::Frac;
use super::poly::{Mono, Poly, Var};
use super::sign::Signs;
use super::{Algebra, Class, Kind, Try};
use crate::number::function::Func;

/// A larger multiple of a unit angle is taken as an angle of its own.
const LARGEST_MULTIPLE: i64 = 200;

impl Algebra<'_> {
    /// The sine, cosine or tangent of `angle`.
    pub(super) fn circular(&mut self, f: Func, angle: &Frac) -> Try<Frac> {
        let wave = self.cos_sin(angle)?;
        self.note_wave(&wave, angle)?;
        let [cos, sin] = wave;
        if f == Func::Tan {
            self.assume(&cos, Signs::NONZERO)?;
            return self.div(&sin, &cos);
        }
        Ok(if f == Func::Sin { sin } else { cos })
    }

    /// The cosine and sine of `angle`.
    pub(super) fn cos_sin(&mut self, angle: &Frac) -> Try<[Frac; 2]> {
        if let Some(known) = self.waves.get(angle) {
            return Ok(known.clone());
        }
        let mut wave = [Frac::rational(1), Frac::rational(0)];
        for (multiplier, key) in self.split(angle)? {
            let part = match key.as_var().map(|var| (var, &self.atoms[var].kind)) {
                Some((_, Kind::Pi)) => self.turn_wave(&multiplier, &key)?,
                Some((var, Kind::Inverse(..) | Kind::Atan2(..))) => {
                    self.angle_wave(&multiplier, var)?
                }
                _ => self.unit_wave(&multiplier, &key)?,
            };
            wave = self.complex_mul(&wave, &part)?;
        }
        self.waves.insert(angle.clone(), wave.clone());
        Ok(wave)
    }

    /// The cosine and sine of n times the angle that has these.
    pub(super) fn multiple(&mut self, wave: &[Frac; 2], n: i64) -> Try<[Frac; 2]> {
        let mut result = [Frac::rational(1), Frac::rational(0)];
        for bit in (0..u64::BITS - n.unsigned_abs().leading_zeros()).rev() {
            result = self.complex_mul(&result, &result)?;
            if n.unsigned_abs() >> bit & 1 == 1 {
                result = self.complex_mul(&result, wave)?;
            }
        }
        Ok([result[0].clone(), result[1].scaled(n.signum())])
    }

    /// The wave of `multiplier * key`, from the atoms for the unit of `key`.
    fn unit_wave(&mut self, multiplier: &Rational, key: &Frac) -> Try<[Frac; 2]> {
        let (wave, _, count) = self.unit_atoms(multiplier, key)?;
        self.multiple(&wave, count)
    }

    /// The wave of the unit angle, the unit, and how many of it make `multiplier`.
    fn unit_atoms(&mut self, multiplier: &Rational, key: &Frac) -> Try<([Frac; 2], Rational, i64)> {
        let node = self.node(key)?;
        let (unit, count) = self.unit(Class::Angle, node, multiplier, LARGEST_MULTIPLE)?;
        let (angle, node) = (key.scaled(&unit), self.graph.scale(node, &unit));
        let nodes = [Func::Sin, Func::Cos].map(|f| self.graph.unary(f, node));
        let (sine, new) = self.atom(nodes[0], Kind::Sin(angle.clone()))?;
        let wave = [Frac::atom(sine + 1), Frac::atom(sine)];
        if new {
            let square = Poly::new([
                (Mono::default(), Integer::from(1)),
                (Mono::default().with(sine, 2), Integer::from(-1)),
            ]);
            self.push_atom(nodes[1], Kind::Cos(angle.clone()), Some((2, square)));
            self.note_wave(&wave, &angle)?;
            for var in [sine, sine + 1] {
                for side in [Poly::power(var, 1), Poly::power(var, 1).neg()] {
                    self.record(
                        &side.add(&Poly::one(), self.budget)?,
                        Signs::positive(false),
                    )?;
                }
            }
        }
        Ok((wave, unit, count))
    }

    /// The wave of `multiplier * pi`: in square roots for twelfths, and otherwise in atoms.
    fn turn_wave(&mut self, multiplier: &Rational, pi: &Frac) -> Try<[Frac; 2]> {
        let (rest, quarters) = (multiplier.clone() * 2u32).fract_floor(Integer::new());
        let twelfths = rest.clone() * 6u32;
        let wave = if twelfths.is_integer() {
            let mut root = |n: i32| self.apply(Func::Sqrt, &Frac::rational(n));
            let half = Frac::rational((1, 2));
            match twelfths.numer().to_i64_wrapping() {
                0 => [Frac::rational(1), Frac::rational(0)],
                3 => [root(2)?.scaled((1, 2)), root(2)?.scaled((1, 2))],
                n @ (2 | 4) => {
                    root(3).and_then(|root| self.multiple(&[root.scaled((1, 2)), half], n / 2))?
                }
                n => {
                    let (six, two) = (root(6)?.scaled((1, 4)), root(2)?.scaled((1, 4)));
                    let twelfth = [self.add(&six, &two)?, self.sub(&six, &two)?];
                    self.multiple(&twelfth, n)?
                }
            }
        } else {
            self.unit_wave(&(rest / 2u32), pi)?
        };
        Ok((0..quarters.mod_u(4)).fold(wave, |[cos, sin], _| [sin.neg(), cos]))
    }

    /// The wave of a multiple of an inverse function, whose own wave is algebraic.
    fn angle_wave(&mut self, multiplier: &Rational, var: Var) -> Try<[Frac; 2]> {
        let own = self.own_wave(var)?;
        let count = multiplier
            .numer()
            .to_i64()
            .filter(|count| count.abs() <= LARGEST_MULTIPLE);
        let base = match multiplier.denom().to_u32().filter(|_| count.is_some()) {
            Some(1) => Some(own.clone()),
            Some(2) => self.half_wave(var, &own)?,
            _ => None,
        };
        if let (Some(base), Some(count)) = (base, count) {
            return self.multiple(&base, count);
        }
        // A part of the angle gets atoms, with the fact that the parts add up to the whole.
        let (wave, unit, count) = self.unit_atoms(multiplier, &Frac::atom(var))?;
        if let Some(parts) = unit
            .denom()
            .to_i64()
            .filter(|&parts| *unit.numer() == 1 && parts <= 12)
        {
            for (made, known) in self.multiple(&wave, parts)?.iter().zip(&own) {
                self.sub(made, known)
                    .and_then(|difference| self.assume(&difference, Signs::ZERO))?;
            }
        }
        self.multiple(&wave, count)
    }

    /// The wave of half an angle in (-pi, pi], whose cosine is therefore nonnegative.
    fn half_wave(&mut self, var: Var, [cos, sin]: &[Frac; 2]) -> Try<Option<[Frac; 2]>> {
        let root = |algebra: &mut Self, cos: &Frac| {
            let sum = algebra.add(&Frac::rational(1), cos)?;
            algebra.apply(Func::Sqrt, &sum.scaled((1, 2)))
        };
        let half_cos = root(self, cos)?;
        let half_sin = if self.signs(&Frac::atom(var))?.within(Signs::positive(false)) {
            root(self, &cos.neg())?
        } else if self.signs(&half_cos)? == Signs::POSITIVE {
            self.div(&sin.scaled((1, 2)), &half_cos)?
        } else {
            return Ok(None);
        };
        Ok(Some([half_cos, half_sin]))
    }
}
