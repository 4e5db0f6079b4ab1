//! The symmetries that a form has as it is written, and which it therefore keeps beyond its range.

use super::Plain;
use crate::algebra::atoms::Meaning;
use crate::algebra::frac::Frac;
use crate::algebra::poly::{Poly, Var};
use crate::algebra::{Algebra, Try};
use crate::limits::deeper;
use crate::number::function::Inverse;

/// A mirror of the angle whose sine and cosine are plain: the signs that it gives those two.
type Mirror = [i32; 2];

const ABOUT_ZERO: Mirror = [-1, 1];
const ABOUT_A_QUARTER: Mirror = [1, -1];

impl Algebra<'_> {
    /// Whether the variable occurs in `a` only in a sine and a cosine that have a whole frequency.
    pub(super) fn is_periodic(&mut self, a: &Frac, plain: &Plain) -> Try<bool> {
        let Some((sine, _)) = plain.wave.as_ref().filter(|wave| wave.1.is_integer()) else {
            return Ok(false);
        };
        let (waves, node) = (
            [*sine, sine + 1].map(|var| self.ring.atoms[var].node),
            self.node(a)?,
        );
        Ok(!self
            .graph
            .below(&[node], |id| waves.contains(&id))
            .contains(&plain.symbol))
    }

    /// Whether `a`, which is periodic, has the mean zero by a mirror.
    pub(super) fn is_odd(&self, a: &Frac, plain: &Plain) -> bool {
        [ABOUT_ZERO, ABOUT_A_QUARTER]
            .into_iter()
            .any(|mirror| self.parity(a, plain, mirror) == Some(-1))
    }

    /// Whether `a` takes between the `ends` the values that it takes on a turn, and as often: the range is
    /// whole turns, or runs from one mirror of `a` to another.
    pub(super) fn repeats_a_turn(
        &mut self,
        a: &Frac,
        plain: &Plain,
        ends: [&Frac; 2],
    ) -> Try<bool> {
        let Some((_, unit)) = plain.wave.clone() else {
            return Ok(false);
        };
        // Angles of the wave, in quarter turns.
        let pi = self.pi()?;
        let quarters = |angle: &Frac| {
            let is_multiple = angle.is_zero() || (angle.num == pi.num && angle.den.is_empty());
            let count = angle.scale.clone() * &unit * 2u32;
            count
                .numer()
                .to_i32()
                .filter(|_| is_multiple && count.is_integer())
        };
        let Some(length) = quarters(&self.ring.sub(ends[1], ends[0])?) else {
            return Ok(false);
        };
        if !self.is_periodic(a, plain)? {
            return Ok(false);
        }
        let is_mirror = |end: &Frac| {
            let mirror = quarters(end).map(|count| {
                if count % 2 == 0 {
                    ABOUT_ZERO
                } else {
                    ABOUT_A_QUARTER
                }
            });
            mirror.is_some_and(|mirror| self.parity(a, plain, mirror) == Some(1))
        };
        Ok(length % 4 == 0 || ends.into_iter().all(is_mirror))
    }

    /// The sign that a `mirror` gives to `a`, if it does no more than that.
    fn parity(&self, a: &Frac, plain: &Plain, mirror: Mirror) -> Option<i32> {
        let below = a
            .den
            .iter()
            .map(|(factor, n)| Some(self.poly_parity(factor, plain, mirror)?.pow(*n as u32 % 2)));
        Some(self.poly_parity(&a.num, plain, mirror)? * below.product::<Option<i32>>()?)
    }

    fn poly_parity(&self, p: &Poly, plain: &Plain, mirror: Mirror) -> Option<i32> {
        let mut signs = vec![1; p.degrees().len()];
        for var in p.vars() {
            signs[var] = deeper(|| self.atom_parity(var, plain, mirror))?;
        }
        let mut terms = p.terms().iter().map(|term| {
            term.0
                .powers()
                .map(|(var, n)| signs[var].pow(n % 2))
                .product::<i32>()
        });
        let first = terms.next().unwrap_or(1);
        terms.all(|sign| sign == first).then_some(first)
    }

    fn atom_parity(&self, var: Var, plain: &Plain, mirror: Mirror) -> Option<i32> {
        let (of, of_poly) = (
            |a| self.parity(a, plain, mirror),
            |p| self.poly_parity(p, plain, mirror),
        );
        let even = |sign: Option<i32>| sign.filter(|&sign| sign == 1);
        match (&self.ring.atoms[var].meaning, &plain.wave) {
            _ if !self.varies(var, plain.symbol) => Some(1),
            (_, Some((sine, _))) if var == *sine || var == sine + 1 => Some(mirror[var - sine]),
            (Meaning::Sin(u) | Meaning::Inverse(Inverse::Sine | Inverse::Tangent, u), _) => of(u),
            (Meaning::Cos(u), _) => of(u).map(i32::abs),
            (Meaning::Abs(p) | Meaning::Log(p), _) => of_poly(p).map(i32::abs),
            (Meaning::Radical(p, _), _) => even(of_poly(p)),
            (Meaning::Exp(u) | Meaning::Inverse(Inverse::Cosine, u), _) => even(of(u)),
            (Meaning::Atan2(a, b) | Meaning::Special(_, a, b), _) => even(of(a)).and(even(of(b))),
            (Meaning::Symbol | Meaning::Pi | Meaning::Opaque, _) => None,
        }
    }
}
