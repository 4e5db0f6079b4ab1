//! Exact means over a turn: of polynomials in t and its harmonics, of harmonics over a power of
//! a + b cos(kt) + c sin(kt), and of terms that a symmetry cancels.

use rug::Rational;

use super::{Plain, Range, lemma};
use crate::algebra::frac::Frac;
use crate::algebra::poly::Poly;
use crate::algebra::sign::Signs;
use crate::algebra::{Algebra, Try};
use crate::number::function::Func;

/// Each power of the denominator takes one more derivative of the closed form.
const STEEPEST_POLE: u64 = 12;

impl Algebra<'_> {
    /// The mean of `a`, which is defined on the whole turn.
    pub(super) fn mean(&mut self, a: &Frac, turn: &Plain) -> Try<Frac> {
        if let Some(value) = self.bessel_mean(a, turn)? {
            return Ok(value);
        }
        let (fixed, parts) = self.parts(a, turn);
        let (mut closed, mut open) = (Vec::new(), Vec::new());
        for (other, p) in parts {
            let value = match &other.den[..] {
                _ if !other.num.is_one() => self.logarithm_mean(&p, &other, turn)?,
                [] => Some(self.polynomial_mean(&p, turn)?),
                [(factor, n)] => self.rational_mean(&p, factor, *n, turn)?,
                _ => None,
            };
            if let Some(value) = value {
                closed.push(value);
                continue;
            }
            for term in self.terms(&p, &other, turn)? {
                if !self.cancels(&term[1], turn)? {
                    open.push(term);
                }
            }
        }
        let range = self.whole_turn(turn);
        closed.push(self.remaining(&open, &range)?);
        self.ring.mul(&self.ring.sum(&closed)?, &fixed)
    }

    fn whole_turn(&mut self, turn: &Plain) -> Range {
        Range {
            symbol: turn.symbol,
            ends: self.turn(),
            direction: Signs::POSITIVE,
            is_mean: true,
        }
    }

    fn polynomial_mean(&mut self, p: &Poly, turn: &Plain) -> Try<Frac> {
        if p.degree(turn.var) == 0 && turn.wave.as_ref().is_none_or(|wave| wave.1.is_integer()) {
            let steady = self
                .frequencies(p, turn)?
                .into_iter()
                .find(|harmonic| harmonic.0.is_zero());
            return Ok(steady.map_or(Frac::rational(0), |(_, [value, _])| value));
        }
        let period = self.pi()?.scaled(2);
        let integral = self.polynomial_integral(p, turn, [&Frac::rational(0), &period])?;
        self.div(&integral, &period)
    }

    /// The average of p/D^n, if D = a + b cos(kt) + c sin(kt) for an integer k.
    ///
    /// D has no zero, so S = a sqrt(1 - (b^2 + c^2)/a^2) is defined and not zero. The average of
    /// exp(i m k t)/D is (-(b + i c)/(a + S))^m/S, and higher powers follow by derivatives in a.
    fn rational_mean(
        &mut self,
        p: &Poly,
        factor: &Poly,
        n: u64,
        turn: &Plain,
    ) -> Try<Option<Frac>> {
        let Some((k, [a, b, c])) = &self.single_harmonic(factor, turn)? else {
            return Ok(None);
        };
        let above = self.frequencies(p, turn)?;
        if p.degree(turn.var) > 0
            || n > STEEPEST_POLE
            || !k.is_integer()
            || above.iter().any(|term| !term.0.is_integer())
        {
            return Ok(None);
        }
        let (mean_part, ray) = (self.node(a)?, [b.neg(), c.neg()]);
        let squares = [self.ring.mul(b, b)?, self.ring.mul(c, c)?];
        let amplitude = self.ring.sum(&squares).and_then(|sum| self.node(&sum))?;
        let (x, one) = (self.graph.fresh(), self.graph.constant(1));
        let square = self.graph.powi(x, 2);
        let ratio = self.graph.div(amplitude, square);
        let radicand = self.graph.sub(one, ratio);
        let root = self.graph.unary(Func::Sqrt, radicand);
        let s = self.graph.mul(x, root);
        let sum = self.graph.add(x, s);
        let mut terms = Vec::new();
        for (frequency, [cos, sin]) in above {
            let Some(m) = Some(frequency / k)
                .filter(Rational::is_integer)
                .and_then(|m| m.numer().to_i32())
            else {
                continue;
            };
            let power = self.graph.powi(sum, -m);
            let mut weight = self.graph.div(power, s);
            for order in 1..n {
                weight = self
                    .graph
                    .diff(weight, x)
                    .map(|slope| self.graph.scale(slope, (-1, order)))?;
            }
            let weight = self.graph.substitute(weight, &[(x, mean_part)])?;
            let [re, im] = self.ring.multiple(&ray, m.into())?;
            let parts = [self.ring.mul(&cos, &re)?, self.ring.mul(&sin, &im)?];
            let (part, weight) = (
                self.ring.sum(&parts)?,
                self.convert_defined(weight, lemma())?,
            );
            terms.push(self.ring.mul(&part, &weight)?);
        }
        self.ring.sum(&terms).map(Some)
    }

    /// Whether a symmetry of the turn reverses the sign of a term.
    fn cancels(&mut self, term: &Frac, turn: &Plain) -> Try<bool> {
        let (node, pi) = (self.node(term)?, self.graph.pi());
        let period = self.graph.scale(pi, 2);
        let mut images = vec![self.graph.sub(period, turn.symbol)];
        // A shift leaves the range of the variable, so it needs a term that is periodic as written.
        if self.is_periodic(term, turn)? {
            images.extend([
                self.graph.add(turn.symbol, pi),
                self.graph.sub(pi, turn.symbol),
            ]);
        }
        // The forms of the images would only be known to hold where the variable has been opened.
        let range = self.whole_turn(turn);
        if !self.symbol_covers(&range) {
            return Ok(self.is_periodic(term, turn)? && self.is_odd(term, turn));
        }
        for image in images {
            let moved = self.graph.substitute(node, &[(turn.symbol, image)])?;
            // The term is defined on the whole turn, and so at each image of it.
            let moved = self.convert_defined(moved, lemma())?;
            if self.is_zero(&self.ring.add(term, &moved)?)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
