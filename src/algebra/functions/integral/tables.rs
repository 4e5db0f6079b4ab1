//! The means that give Bessel functions and logarithms.

use super::{Plain, lemma};
use crate::algebra::atoms::Meaning;
use crate::algebra::frac::Frac;
use crate::algebra::poly::{Poly, Var};
use crate::algebra::{Algebra, Try};
use crate::number::function::Func;
use crate::number::special::Special;

impl Algebra<'_> {
    /// The mean of harmonics of an angle t, times sines and cosines or exponentials of x sin(t) or x cos(t).
    ///
    /// The mean of exp(i k t) times exp(i x cos(t)) is i^k J(k, x), and times exp(x cos(t)) it is I(k, x)
    /// (DLMF 10.9.2, 10.32.3). With sin(t) for cos(t), each gains a factor i^k.
    pub(super) fn bessel_mean(&mut self, a: &Frac, turn: &Plain) -> Try<Option<Frac>> {
        let Some(&(sine, _)) = turn.wave.as_ref().filter(|wave| wave.1.is_integer()) else {
            return Ok(None);
        };
        let first_of_pair =
            |var: Var| var - usize::from(matches!(self.ring.atoms[var].meaning, Meaning::Cos(_)));
        let mut others: Vec<Var> = a
            .vars()
            .into_iter()
            .filter(|&var| self.varies(var, turn.symbol))
            .map(first_of_pair)
            .collect();
        others.retain(|&var| var != sine);
        others.dedup();
        let [outer] = others[..] else { return Ok(None) };
        let (f, u) = match self.ring.atoms[outer].meaning.clone() {
            Meaning::Sin(u) => (Special::BesselJ, u),
            Meaning::Exp(u) => (Special::BesselI, u),
            _ => return Ok(None),
        };
        let Some(inner) = [sine, sine + 1]
            .into_iter()
            .find(|&var| u.num.degree(var) == 1)
        else {
            return Ok(None);
        };
        let x = Frac {
            num: u.num.coefficient(inner, 1),
            ..u.clone()
        };
        let own = Poly::power(outer, 1);
        let below = if f == Special::BesselI {
            a.exponent(&own) as i64
        } else {
            0
        };
        let fixed: Vec<_> = a
            .den
            .iter()
            .filter(|factor| below == 0 || factor.0 != own)
            .cloned()
            .collect();
        let is_fixed = |algebra: &Self, p: &Poly| !algebra.has(p, turn.symbol);
        if !(u.num.coefficient(inner, 0).is_zero()
            && x.vars().iter().all(|&var| !self.varies(var, turn.symbol))
            && fixed.iter().all(|factor| is_fixed(self, &factor.0)))
        {
            return Ok(None);
        }
        // Each term is the real part of (cos - i sin) exp(i k t), times the function of m x.
        let mut terms = Vec::new();
        if f == Special::BesselJ {
            terms.extend(
                self.ring
                    .harmonics(&a.num, &[sine, outer])?
                    .into_iter()
                    .map(|(k, parts)| (k[0], k[1], parts)),
            );
        } else {
            for (m, p) in a.num.coefficients(outer) {
                terms.extend(
                    self.ring
                        .harmonics(&p, &[sine])?
                        .into_iter()
                        .map(|(k, parts)| (k[0], i64::from(m) - below, parts)),
                );
            }
        }
        let (turns, mut sum) = (
            i64::from(f == Special::BesselJ) + i64::from(inner == sine),
            Vec::new(),
        );
        for (k, m, [cos, sin]) in terms {
            let weight =
                [cos.clone(), sin.clone(), cos.neg(), sin.neg()][(k * turns % 4) as usize].clone();
            let value = self.special(f, &Frac::rational(k), &x.scaled(m), lemma())?;
            sum.push(self.ring.mul(&weight, &value)?);
        }
        let fixed = Frac {
            den: fixed,
            ..Frac::rational(a.scale.clone())
        };
        self.ring.mul(&self.ring.sum(&sum)?, &fixed).map(Some)
    }

    /// The mean of harmonics `p` times `other`, if that is log|D| for D = a + b cos(kt) + c sin(kt).
    ///
    /// D has no zero. With S = a sqrt(1 - (b^2 + c^2)/a^2) and z = -(b + i c)/(a + S), the mean of log|D| is
    /// log|(a + S)/2|, and that of exp(i m k t) log|D| is -z^m/m.
    pub(super) fn logarithm_mean(
        &mut self,
        p: &Poly,
        other: &Frac,
        turn: &Plain,
    ) -> Try<Option<Frac>> {
        let Some(Meaning::Log(inside)) = self
            .ring
            .atoms
            .meaning(&other.num)
            .filter(|_| other.den.is_empty())
        else {
            return Ok(None);
        };
        let Some((k, [a, b, c])) = self.single_harmonic(&inside, turn)? else {
            return Ok(None);
        };
        let above = self.frequencies(p, turn)?;
        if p.degree(turn.var) > 0
            || !k.is_integer()
            || above.iter().any(|term| !term.0.is_integer())
        {
            return Ok(None);
        }
        let (amplitude, square) = (
            self.ring
                .sum(&[self.ring.mul(&b, &b)?, self.ring.mul(&c, &c)?])?,
            self.ring.mul(&a, &a)?,
        );
        let ratio = self.div(&amplitude, &square)?;
        let root = self.apply(
            Func::Sqrt,
            &self.ring.sub(&Frac::rational(1), &ratio)?,
            lemma(),
        )?;
        let sum = self.ring.add(&a, &self.ring.mul(&a, &root)?)?;
        let (z, mut terms) = (
            [self.div(&b.neg(), &sum)?, self.div(&c.neg(), &sum)?],
            Vec::new(),
        );
        for (frequency, [cos, sin]) in above {
            let multiple = frequency / &k;
            match multiple.numer().to_i64().filter(|_| multiple.is_integer()) {
                Some(0) => {
                    let size = self.apply(Func::Abs, &sum.scaled((1, 2)), lemma())?;
                    let log = self.apply(Func::Log, &size, lemma())?;
                    terms.push(self.ring.mul(&cos, &log)?);
                }
                Some(m) => {
                    let [re, im] = self.ring.multiple(&z, m)?;
                    terms.extend(
                        [self.ring.mul(&cos, &re)?, self.ring.mul(&sin, &im)?]
                            .map(|term| term.scaled((-1, m))),
                    );
                }
                None => {}
            }
        }
        self.ring.sum(&terms).map(Some)
    }

    /// k, with a, b and c, if `p` is a + b cos(kt) + c sin(kt) and a is not plainly zero.
    pub(super) fn single_harmonic(
        &mut self,
        p: &Poly,
        plain: &Plain,
    ) -> Try<Option<(rug::Rational, [Frac; 3])>> {
        if p.vars()
            .into_iter()
            .any(|var| var == plain.var || (self.varies(var, plain.symbol) && !plain.owns(var)))
        {
            return Ok(None);
        }
        Ok(match &self.frequencies(p, plain)?[..] {
            [(zero, [a, _]), (k, [b, c])] if zero.is_zero() => {
                Some((k.clone(), [a.clone(), b.clone(), c.clone()]))
            }
            _ => None,
        })
    }
}
