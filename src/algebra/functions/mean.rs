//! Exact averages over a turn: of polynomials in t and its harmonics, and of harmonics over a
//! power of a + b cos(kt) + c sin(kt). Any other term becomes an atom, unless a symmetry cancels it.

use rug::Rational;

use super::lemma;
use crate::algebra::atoms::Meaning;
use crate::algebra::frac::Frac;
use crate::algebra::poly::{Poly, Var};
use crate::algebra::sign::Signs;
use crate::algebra::{Algebra, Try};
use crate::graph::{Id, Node};
use crate::number::function::Func;

/// Each power of the denominator takes one more derivative of the closed form.
const STEEPEST_POLE: u64 = 12;

/// The variable of a mean, and the atoms in which it occurs plainly.
struct Turn {
    symbol: Id,
    var: Var,
    /// The sine of a rational multiple of the variable, and that multiple.
    wave: Option<(Var, Rational)>,
}

impl Turn {
    fn owns(&self, var: Var) -> bool {
        var == self.var
            || self
                .wave
                .as_ref()
                .is_some_and(|&(sine, _)| var == sine || var == sine + 1)
    }
}

impl Algebra<'_> {
    /// A symbol for the variable of the node `mean`, and its `body` in that symbol. The region gains
    /// the symbol, from 0 to 2 pi.
    pub(in crate::algebra) fn open_mean(&mut self, mean: Id, body: Id, var: Id) -> Try<(Id, Id)> {
        let symbol = self.graph.opened(mean);
        let (t, turn) = (self.convert(symbol)?, self.pi()?.scaled(2));
        for room in [t.clone(), self.ring.sub(&turn, &t)?] {
            self.assume(&room, Signs::positive(false), lemma())?;
        }
        let body = self.graph.substitute(body, &[(var, symbol)])?;
        if let Some(warrant) = self.givens.node(mean) {
            self.givens.admit(self.graph, body, warrant);
        }
        Ok((symbol, body))
    }

    fn varies(&self, var: Var, symbol: Id) -> bool {
        self.graph.depends(self.ring.atoms[var].node, symbol)
    }

    /// The average of `a` over a symbol from `open_mean`.
    pub(in crate::algebra) fn mean(&mut self, a: &Frac, symbol: Id) -> Try<Frac> {
        let a = self.ring.tidy(a)?;
        let var = self.atom(symbol, Meaning::Symbol)?.0;
        let wave =
            self.ring
                .atoms
                .iter()
                .enumerate()
                .find_map(|(sine, atom)| match &atom.meaning {
                    Meaning::Sin(angle)
                        if angle.den.is_empty() && angle.num.as_var() == Some(var) =>
                    {
                        Some((sine, angle.scale.clone()))
                    }
                    _ => None,
                });
        let turn = Turn { symbol, var, wave };
        let (varying, fixed): (Vec<_>, Vec<_>) = a
            .den
            .iter()
            .cloned()
            .partition(|factor| factor.0.vars().iter().any(|&var| self.varies(var, symbol)));
        let mut terms = Vec::new();
        for (other, p) in a
            .num
            .collect(|var| self.varies(var, symbol) && !turn.owns(var))
        {
            let closed = match &varying[..] {
                _ if other.powers().next().is_some() => None,
                [] => Some(self.polynomial_mean(&p, &turn)?),
                [(factor, n)] => self.rational_mean(&p, factor, *n, &turn)?,
                _ => None,
            };
            if let Some(closed) = closed {
                terms.push(closed);
                continue;
            }
            for (mono, coefficient) in p.collect(|var| turn.owns(var)) {
                let num = Poly::monomial(mono).mul(&Poly::monomial(other.clone()), self.budget)?;
                let average = self.term_mean(
                    &Frac {
                        scale: Rational::from(1),
                        num,
                        den: varying.clone(),
                    },
                    &turn,
                )?;
                terms.push(
                    self.ring
                        .whole(&coefficient)
                        .and_then(|coefficient| self.ring.mul(&coefficient, &average))?,
                );
            }
        }
        self.ring.sum(&terms).and_then(|sum| {
            self.ring.mul(
                &sum,
                &Frac {
                    den: fixed,
                    ..Frac::rational(a.scale)
                },
            )
        })
    }

    /// The harmonics of `p`, each with its frequency.
    fn frequencies(&mut self, p: &Poly, turn: &Turn) -> Try<Vec<(Rational, [Frac; 2])>> {
        let Some((sine, unit)) = &turn.wave else {
            return Ok(vec![(
                Rational::new(),
                [self.ring.whole(p)?, Frac::rational(0)],
            )]);
        };
        Ok(self
            .ring
            .harmonics(p, &[*sine])?
            .into_iter()
            .map(|(k, parts)| (unit.clone() * k[0], parts))
            .collect())
    }

    fn polynomial_mean(&mut self, p: &Poly, turn: &Turn) -> Try<Frac> {
        let mut terms = Vec::new();
        for (power, coefficient) in p.coefficients(turn.var) {
            for (frequency, [cos, sin]) in self.frequencies(&coefficient, turn)? {
                if power > 0 || frequency.is_zero() || !frequency.is_integer() {
                    let [re, im] = self.moment(power, &frequency)?;
                    terms.extend([self.ring.mul(&cos, &re)?, self.ring.mul(&sin, &im)?]);
                }
            }
        }
        self.ring.sum(&terms)
    }

    /// The average of t^n exp(i w t), by parts.
    fn moment(&mut self, n: u32, w: &Rational) -> Try<[Frac; 2]> {
        let (period, zero) = (self.pi()?.scaled(2), Frac::rational(0));
        if w.is_zero() {
            let power = self.product_of(&period)?.pow(n.into())?;
            return Ok([self.expand(&power)?.scaled((1, n + 1)), zero]);
        }
        // I_k = (T^(k - 1) exp(i w T) - k I_(k - 1))/(i w), where 1/T stands in for the last term at k = 0.
        let frequency = self.inverse(&period)?;
        let (mut end, mut last) = (
            self.cos_sin(&period.scaled(w))?,
            [frequency.clone(), zero.clone()],
        );
        end = self.ring.complex_mul(&end, &last)?;
        let step = [period, zero];
        for k in 0..=n {
            let (re, im) = (
                self.ring.sub(&end[0], &last[0].scaled(k.max(1)))?,
                self.ring.sub(&end[1], &last[1].scaled(k))?,
            );
            last = [im.scaled(w.clone().recip()), re.scaled(-w.clone().recip())];
            end = self.ring.complex_mul(&end, &step)?;
        }
        Ok(last)
    }

    /// The average of p/D^n, if D = a + b cos(kt) + c sin(kt) for an integer k.
    ///
    /// D has no zero, so S = a sqrt(1 - (b^2 + c^2)/a^2) is defined and not zero. The average of
    /// exp(i m k t)/D is (-(b + i c)/(a + S))^m/S, and higher powers follow by derivatives in a.
    fn rational_mean(&mut self, p: &Poly, factor: &Poly, n: u64, turn: &Turn) -> Try<Option<Frac>> {
        let plain = factor
            .vars()
            .iter()
            .all(|&var| turn.owns(var) || !self.varies(var, turn.symbol));
        if !plain || p.degree(turn.var) + factor.degree(turn.var) > 0 || n > STEEPEST_POLE {
            return Ok(None);
        }
        let (above, below) = (self.frequencies(p, turn)?, self.frequencies(factor, turn)?);
        let [(zero, [a, _]), (k, [b, c])] = &below[..] else {
            return Ok(None);
        };
        if !zero.is_zero() || !k.is_integer() || above.iter().any(|term| !term.0.is_integer()) {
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

    /// The average of one term: zero if a symmetry reverses its sign, and otherwise an atom.
    fn term_mean(&mut self, term: &Frac, turn: &Turn) -> Try<Frac> {
        let (node, pi) = (self.node(term)?, self.graph.pi());
        let period = self.graph.scale(pi, 2);
        let mut images = vec![self.graph.sub(period, turn.symbol)];
        // A shift leaves the range of the variable, so it needs a term that is periodic as written.
        let whole = turn
            .wave
            .as_ref()
            .filter(|wave| wave.1.is_integer())
            .map(|&(sine, _)| [self.ring.atoms[sine].node, self.ring.atoms[sine + 1].node]);
        if whole.is_some_and(|waves| {
            !self
                .graph
                .below(&[node], |id| waves.contains(&id))
                .contains(&turn.symbol)
        }) {
            images.push(self.graph.add(turn.symbol, pi));
            images.push(self.graph.sub(pi, turn.symbol));
        }
        for image in images {
            let moved = self.graph.substitute(node, &[(turn.symbol, image)])?;
            // The term is defined on the whole turn, and so at each image of it.
            let moved = self.convert_defined(moved, lemma())?;
            if self.is_zero(&self.ring.add(term, &moved)?)? {
                return Ok(Frac::rational(0));
            }
        }
        let mean = self.graph.mean(node, turn.symbol)?;
        if matches!(self.graph[mean], Node::Mean { .. }) {
            self.atom_form(mean, Meaning::Opaque)
        } else {
            self.convert(mean)
        }
    }
}
