//! Sines and cosines. An angle is split into terms, each an integer multiple of a unit angle, and
//! the addition formulas write the result as a polynomial in the sines and cosines of the units.

use rug::{Integer, Rational};

use super::lemma;
use crate::algebra::atoms::Meaning;
use crate::algebra::facts::Wave;
use crate::algebra::frac::Frac;
use crate::algebra::journal::Event;
use crate::algebra::poly::{Mono, Poly, Var};
use crate::algebra::sign::Signs;
use crate::algebra::units::Class;
use crate::algebra::{Algebra, Try};
use crate::number::function::Func;

/// A longer sine or cosine is not worth knowing the sign of by its angle.
const LONGEST_WAVE: usize = 8;
/// An angle in up to so many parts is tied to them by its multiple-angle formula.
const MOST_PARTS: i64 = 12;

impl Algebra<'_> {
    /// The cosine and sine of an angle that is written, whose signs may then be told from it.
    pub(super) fn wave(&mut self, angle: &Frac) -> Try<[Frac; 2]> {
        let wave = self.cos_sin(angle)?;
        self.note_wave(&wave, angle)?;
        Ok(wave)
    }

    /// Whether `angle` has an odd multiple of half an `atan2`, whose tangent is best found from the whole.
    pub(super) fn halves_an_angle(&self, angle: &Frac) -> Try<bool> {
        let is_atan2 = |var: usize| matches!(self.ring.atoms[var].meaning, Meaning::Atan2(..));
        let terms = if angle.num.vars().into_iter().any(is_atan2) {
            self.ring.split(angle)?
        } else {
            Vec::new()
        };
        Ok(terms.iter().any(|(multiplier, key)| {
            *multiplier.denom() == 2 && key.as_var().is_some_and(is_atan2)
        }))
    }

    /// Notes that these forms are the cosine and sine of `angle`.
    fn note_wave(&mut self, wave: &[Frac; 2], angle: &Frac) -> Try<()> {
        for (value, quarters) in wave.iter().zip([1, 0]) {
            if !value.den.is_empty()
                || self.ring.atoms.is_constant(&value.num)
                || value.num.terms().len() > LONGEST_WAVE
            {
                continue;
            }
            // A common factor such as sqrt(2) is left out.
            let positive = |var: Var| {
                self.ring.atoms[var].constant
                    && self.facts.signs(&Poly::power(var, 1)) == Signs::POSITIVE
            };
            let mut parts = value.num.collect(positive).into_values();
            let p = parts
                .next()
                .filter(|_| parts.next().is_none())
                .unwrap_or_else(|| value.num.clone());
            let pi = self.pi()?;
            let phase = self.ring.add(angle, &pi.scaled((quarters, 2)))?;
            for side in [1, -1] {
                let sum = self.ring.add(&Frac::rational(1), &value.scaled(side))?;
                let half = self.ring.add(&phase, &pi.scaled((side, 2)))?.scaled((1, 2));
                self.facts.learn_wave(
                    sum.num,
                    Wave::Square(Signs::of(sum.scale.cmp0()), half),
                    lemma(),
                );
            }
            self.facts
                .learn_wave(p, Wave::Sine(Signs::of(value.scale.cmp0()), phase), lemma());
        }
        Ok(())
    }

    /// The cosine and sine of `angle`.
    pub(in crate::algebra) fn cos_sin(&mut self, angle: &Frac) -> Try<[Frac; 2]> {
        if let Some(known) = self.memo.waves.get(angle) {
            return Ok(known.clone());
        }
        let mut wave = [Frac::rational(1), Frac::rational(0)];
        for (multiplier, key) in self.ring.split(angle)? {
            let part = match key.as_var().map(|var| (var, &self.ring.atoms[var].meaning)) {
                Some((_, Meaning::Pi)) => self.turn_wave(&multiplier, &key)?,
                Some((var, Meaning::Inverse(..) | Meaning::Atan2(..))) => {
                    self.angle_wave(&multiplier, var)?
                }
                _ if self.is_whole_turns(&multiplier, &key) => continue,
                _ => self.unit_wave(&multiplier, &key)?,
            };
            wave = self.ring.complex_mul(&wave, &part)?;
        }
        self.memo.waves.insert(angle.clone(), wave.clone());
        Ok(wave)
    }

    /// The wave of `multiplier * key`, from the atoms for the unit of `key`.
    fn unit_wave(&mut self, multiplier: &Rational, key: &Frac) -> Try<[Frac; 2]> {
        let (wave, _, count) = self.unit_atoms(multiplier, key)?;
        self.ring.multiple(&wave, count)
    }

    /// The wave of the unit angle, the unit, and how many of it make `multiplier`.
    fn unit_atoms(&mut self, multiplier: &Rational, key: &Frac) -> Try<([Frac; 2], Rational, i64)> {
        let node = self.node(key)?;
        let (unit, count) = self.units.count(Class::Angle, node, multiplier)?;
        let (angle, node) = (key.scaled(&unit), self.graph.scale(node, &unit));
        let nodes = [Func::Sin, Func::Cos].map(|f| self.graph.unary(f, node));
        let (sine, new) = self.atom(nodes[0], Meaning::Sin(angle.clone()))?;
        let wave = [Frac::atom(sine + 1), Frac::atom(sine)];
        if new {
            let square = Poly::new([
                (Mono::default(), Integer::from(1)),
                (Mono::default().with(sine, 2), Integer::from(-1)),
            ]);
            self.ring.atoms.push(
                self.graph,
                nodes[1],
                Meaning::Cos(angle.clone()),
                Some((2, square)),
            );
            self.note_wave(&wave, &angle)?;
            for var in [sine, sine + 1] {
                for side in [Poly::power(var, 1), Poly::power(var, 1).neg()] {
                    self.record(
                        &side.add(&Poly::one(), self.budget)?,
                        Signs::positive(false),
                        lemma(),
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
            let mut root = |n: i32| self.apply(Func::Sqrt, &Frac::rational(n), lemma());
            let half = Frac::rational((1, 2));
            match twelfths.numer().to_i64_wrapping() {
                0 => [Frac::rational(1), Frac::rational(0)],
                3 => [root(2)?.scaled((1, 2)), root(2)?.scaled((1, 2))],
                n @ (2 | 4) => root(3)
                    .and_then(|root| self.ring.multiple(&[root.scaled((1, 2)), half], n / 2))?,
                n => {
                    let (six, two) = (root(6)?.scaled((1, 4)), root(2)?.scaled((1, 4)));
                    let twelfth = [self.ring.add(&six, &two)?, self.ring.sub(&six, &two)?];
                    self.ring.multiple(&twelfth, n)?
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
        self.note(|| Event::Wave(var, own.clone()));
        let count = multiplier
            .numer()
            .to_i64()
            .filter(|count| count.abs() <= Class::Angle.largest_multiple());
        let base = match multiplier.denom().to_u32().filter(|_| count.is_some()) {
            Some(1) => Some(own.clone()),
            Some(2) => self.half_wave(var, &own)?,
            _ => None,
        };
        if let (Some(base), Some(count)) = (base, count) {
            return self.ring.multiple(&base, count);
        }
        // A part of the angle gets atoms, with the fact that the parts add up to the whole.
        let (wave, unit, count) = self.unit_atoms(multiplier, &Frac::atom(var))?;
        if let Some(parts) = unit
            .denom()
            .to_i64()
            .filter(|&parts| *unit.numer() == 1 && parts <= MOST_PARTS)
        {
            for (made, known) in self.ring.multiple(&wave, parts)?.iter().zip(&own) {
                self.ring
                    .sub(made, known)
                    .and_then(|difference| self.assume(&difference, Signs::ZERO, lemma()))?;
            }
        }
        self.ring.multiple(&wave, count)
    }

    /// The wave of half an angle in (-pi, pi], whose cosine is therefore nonnegative.
    fn half_wave(&mut self, var: Var, [cos, sin]: &[Frac; 2]) -> Try<Option<[Frac; 2]>> {
        let root = |algebra: &mut Self, cos: &Frac| {
            let sum = algebra.ring.add(&Frac::rational(1), cos)?;
            algebra.apply(Func::Sqrt, &sum.scaled((1, 2)), lemma())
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
