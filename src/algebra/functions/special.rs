//! The special functions: their exact values, and the laws that tie their atoms together.

use rug::{Integer, Rational};

use super::lemma;
use crate::algebra::atoms::Meaning;
use crate::algebra::frac::Frac;
use crate::algebra::poly::{Poly, Var};
use crate::algebra::premises::Warrant;
use crate::algebra::product::Product;
use crate::algebra::sign::Signs;
use crate::algebra::{Algebra, Try};
use crate::number::function::{Func, Op};
use crate::number::special::{Law, Parameter, Special};

/// The most steps of a recurrence.
const MOST_STEPS: u32 = 200;

/// A small integer.
fn steps(a: &Frac) -> Option<i32> {
    let n = a
        .as_rational()
        .filter(|n| n.is_integer())?
        .numer()
        .to_i32()?;
    (n.unsigned_abs() <= MOST_STEPS).then_some(n)
}

impl Algebra<'_> {
    /// f(p, x), which the `warrant` says is defined.
    pub(in crate::algebra) fn special(
        &mut self,
        f: Special,
        p: &Frac,
        x: &Frac,
        warrant: Warrant,
    ) -> Try<Frac> {
        let x = &if self.quick_signs(&x.num)? == Signs::ZERO {
            Frac::rational(0)
        } else {
            x.clone()
        };
        let parity = if p.scale.numer().is_odd() { -1 } else { 1 };
        let (entry, half_turn) = (f.entry(), self.pi()?);
        match entry.law {
            Law::Bessel { .. } if x.scale < 0 => {
                return Ok(self.special(f, p, &x.neg(), warrant)?.scaled(parity));
            }
            Law::Gamma if x.as_rational().is_some_and(|x| *x == 0.5) => {
                return self.apply(Func::Sqrt, &half_turn, lemma());
            }
            Law::Gamma | Law::Polygamma => {
                // A fraction is brought into (0, 1].
                let shift = x
                    .as_rational()
                    .and_then(|x| steps(&Frac::rational(x.clone().ceil() - 1)));
                if let Some(shift) = shift.filter(|&shift| shift != 0) {
                    let base = self.ring.sub(x, &Frac::rational(shift))?;
                    return self.shifted(f, p, &base, shift);
                }
            }
            Law::Elliptic { power } if entry.parameter == Parameter::Amplitude => {
                let quarters =
                    (p.num == half_turn.num && p.den.is_empty()).then(|| p.scale.clone() * 2u32);
                if x.is_zero() || p.is_zero() {
                    return Ok(p.clone());
                } else if let Some(quarters) = quarters.filter(Rational::is_integer) {
                    return Ok(self
                        .special(
                            Special::elliptic(power, true),
                            &Frac::rational(0),
                            x,
                            warrant,
                        )?
                        .scaled(quarters));
                } else if p.scale < 0 {
                    return Ok(self.special(f, &p.neg(), x, warrant)?.neg());
                }
            }
            Law::Elliptic { .. } if x.is_zero() => return Ok(half_turn.scaled((1, 2))),
            Law::Elliptic { power } => self.assume(
                &self.ring.sub(&Frac::rational(1), x)?,
                Signs::positive(power < 0),
                warrant,
            )?,
            Law::Bessel { .. } => {}
        }
        let nodes = (self.node(p)?, self.node(x)?);
        let node = self.graph.binary(Op::Special(f), nodes.0, nodes.1);
        if let Some(value) = self.graph.as_constant(node) {
            return Ok(Frac::rational(value));
        }
        let (var, new) = self.atom(node, Meaning::Special(f, p.clone(), x.clone()))?;
        let signs = match (f, entry.parameter) {
            _ if !new => Signs::ANY,
            (Special::BesselI, _) if !p.is_zero() => {
                self.signs(x)?.pow(if parity < 0 { 1 } else { 2 })
            }
            (Special::BesselI | Special::CompleteK | Special::CompleteE, _) => Signs::POSITIVE,
            (Special::Gamma, _) => {
                if self.signs(x)? == Signs::POSITIVE {
                    Signs::POSITIVE
                } else {
                    Signs::NONZERO
                }
            }
            (_, Parameter::Amplitude) => self.signs(p)?,
            _ => Signs::ANY,
        };
        self.record(&Poly::power(var, 1), signs, lemma())?;
        Ok(Frac::atom(var))
    }

    /// Gamma, or a polygamma of order `p`, at `x + shift`, from its value at `x`. Both are defined.
    fn shifted(&mut self, f: Special, p: &Frac, x: &Frac, shift: i32) -> Try<Frac> {
        let (mut value, direction) = (self.special(f, p, x, lemma())?, i64::from(shift.signum()));
        let order = p.scale.numer().to_u32_wrapping();
        for k in shift.min(0)..shift.max(0) {
            let factor = self.ring.add(x, &Frac::rational(k))?;
            let factor = self.product_of(&factor)?;
            value = if f == Special::Gamma {
                let factor = self.expand(&factor.pow(direction)?)?;
                self.ring.mul(&value, &factor)?
            } else {
                let weight = Integer::from(Integer::factorial(order))
                    * if order.is_multiple_of(2) {
                        direction
                    } else {
                        -direction
                    };
                let term = self.expand(
                    &factor
                        .pow(-1 - i64::from(order))?
                        .mul(&Product::rational(weight)),
                )?;
                self.ring.add(&value, &term)?
            };
        }
        Ok(value)
    }

    /// Whether `p` vanishes once one of its special functions is written in others.
    pub(in crate::algebra) fn by_special_laws(&mut self, p: &Poly) -> Try<bool> {
        let is_special = |var: &Var| matches!(self.ring.atoms[*var].meaning, Meaning::Special(..));
        let (vars, mut rest) = (
            p.vars().into_iter().filter(is_special).collect::<Vec<_>>(),
            self.ring.whole(p)?,
        );
        let (mut kept, mut is_changed) = (vars.clone(), false);
        for var in vars.into_iter().rev() {
            kept.retain(|&other| other != var);
            let Some(value) = self.rewritten(var, &kept)? else {
                kept.push(var);
                continue;
            };
            let (old, mut new) = (rest.num.clone(), Frac::rational(0));
            for power in (0..=old.degree(var)).rev() {
                new = self.ring.add(
                    &self.ring.mul(&new, &value)?,
                    &self.ring.whole(&old.coefficient(var, power))?,
                )?;
            }
            (rest, is_changed) = (new, true);
        }
        Ok(is_changed && self.is_zero(&rest)?)
    }

    /// The atom `var` in simpler ones, or in the arguments of the `others`.
    fn rewritten(&mut self, var: Var, others: &[Var]) -> Try<Option<Frac>> {
        let Meaning::Special(f, p, x) = self.ring.atoms[var].meaning.clone() else {
            return Ok(None);
        };
        if let Law::Bessel { sign } = f.entry().law {
            let order = steps(&p).filter(|&order| order >= 2);
            return match order {
                Some(order) if self.is_nonzero(&x)? => {
                    self.bessel_from_below(f, sign, order, &x).map(Some)
                }
                _ => Ok(None),
            };
        }
        for &other in others {
            let Meaning::Special(g, q, y) = self.ring.atoms[other].meaning.clone() else {
                continue;
            };
            let (gap, sum) = (self.ring.sub(&x, &y)?, self.ring.add(&x, &y)?);
            let value = match (f.entry().law, g.entry().law) {
                (Law::Gamma | Law::Polygamma, _) if (f, &p) == (g, &q) && steps(&gap).is_some() => {
                    steps(&gap)
                        .map(|shift| self.shifted(f, &p, &y, shift))
                        .transpose()?
                }
                // Euler's reflection formula. Both are defined, so neither argument is an integer.
                (Law::Gamma, Law::Gamma) if steps(&sum) == Some(1) => {
                    let half_turn = self.pi()?;
                    let [_, sine] = self.cos_sin(&self.ring.mul(&half_turn, &y)?)?;
                    Some(self.div(&half_turn, &self.ring.mul(&sine, &Frac::atom(other))?)?)
                }
                (Law::Elliptic { power }, Law::Elliptic { .. })
                    if !gap.is_zero() && p.is_zero() && q.is_zero() =>
                {
                    self.transformed(&x, &y)?
                        .map(|pair| pair[usize::from(power > 0)].clone())
                }
                _ => None,
            };
            if value.is_some() {
                return Ok(value);
            }
        }
        Ok(None)
    }

    /// Z(n + 1) = sign (Z(n - 1) - 2 n Z(n)/x), up from the orders 0 and 1.
    fn bessel_from_below(&mut self, f: Special, sign: i32, order: i32, x: &Frac) -> Try<Frac> {
        let inverse = self.inverse(x)?;
        let mut pair = [
            self.special(f, &Frac::rational(0), x, lemma())?,
            self.special(f, &Frac::rational(1), x, lemma())?,
        ];
        for n in 1..order {
            let next = self
                .ring
                .sub(&pair[0], &self.ring.mul(&pair[1], &inverse)?.scaled(2 * n))?;
            pair = [pair[1].clone(), next.scaled(sign)];
        }
        Ok(pair[1].clone())
    }

    /// K(m) and E(m) in K(base) and E(base), if the parameters are tied by the imaginary modulus
    /// (DLMF 19.7.2) or by Landen's transformation (19.8.12), which holds for -1 < k < 1.
    fn transformed(&mut self, m: &Frac, base: &Frac) -> Try<Option<[Frac; 2]>> {
        let one = Frac::rational(1);
        let complement = self.ring.sub(&one, base)?;
        if self.signs(&complement)? != Signs::POSITIVE {
            return Ok(None);
        }
        let [first, second] = [Special::CompleteK, Special::CompleteE]
            .map(|f| self.special(f, &Frac::rational(0), base, lemma()));
        let (first, second) = (first?, second?);
        if self.is_zero(&self.ring.add(&self.ring.mul(m, &complement)?, base)?)? {
            let root = self.apply(Func::Sqrt, &complement, lemma())?;
            return Ok(Some([
                self.ring.mul(&first, &root)?,
                self.div(&second, &root)?,
            ]));
        }
        if !self.signs(base)?.within(Signs::positive(false)) {
            return Ok(None);
        }
        let size = self.apply(Func::Sqrt, base, lemma())?;
        for k in [size.neg(), size] {
            let factor = self.ring.add(&one, &k)?;
            let product = self.ring.mul(m, &self.ring.mul(&factor, &factor)?)?;
            if self.is_zero(&self.ring.sub(&product, &k.scaled(4))?)? {
                let top = self
                    .ring
                    .sub(&second.scaled(2), &self.ring.mul(&complement, &first)?)?;
                return Ok(Some([
                    self.ring.mul(&factor, &first)?,
                    self.div(&top, &factor)?,
                ]));
            }
        }
        Ok(None)
    }
}
