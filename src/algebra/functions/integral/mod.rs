//! Exact means and integrals. What has no closed form here becomes an atom for each of its terms.

mod antiderivative;
mod candidates;
mod joining;
mod kinks;
mod symmetry;
mod tables;
mod turn;

use rug::Rational;

use super::lemma;
use crate::algebra::atoms::Meaning;
use crate::algebra::frac::Frac;
use crate::algebra::poly::{Poly, Var};
use crate::algebra::sign::Signs;
use crate::algebra::split::Doubt;
use crate::algebra::{Algebra, Try};
use crate::graph::{Id, Node};

/// The variable of a mean or an integral. The region has gained it, with every value between the ends.
#[derive(Clone, Copy, Debug)]
pub(in crate::algebra) struct Range {
    pub(in crate::algebra) symbol: Id,
    pub(in crate::algebra) ends: [Id; 2],
    /// The signs of the second end less the first.
    direction: Signs,
    pub(in crate::algebra) is_mean: bool,
}

/// The atoms in which a variable occurs plainly.
struct Plain {
    symbol: Id,
    var: Var,
    /// The sine of a rational multiple of the variable, and that multiple.
    wave: Option<(Var, Rational)>,
}

impl Plain {
    fn owns(&self, var: Var) -> bool {
        var == self.var
            || self
                .wave
                .as_ref()
                .is_some_and(|&(sine, _)| var == sine || var == sine + 1)
    }
}

impl Algebra<'_> {
    /// The range of the node `whole`, which is a mean if it has no `ends`; and its `body` in the symbol of that.
    pub(in crate::algebra) fn open(
        &mut self,
        whole: Id,
        [body, var]: [Id; 2],
        ends: Option<[Id; 2]>,
    ) -> Try<(Range, Id)> {
        let (symbol, is_mean) = (self.graph.opened(whole), ends.is_none());
        let t = self.convert(symbol)?;
        let ends = ends.unwrap_or_else(|| self.turn());
        let (a, b) = (self.convert(ends[0])?, self.convert(ends[1])?);
        let length = self.ring.sub(&b, &a)?;
        let (direction, rooms) = (
            self.signs(&length)?,
            [self.ring.sub(&t, &a)?, self.ring.sub(&b, &t)?],
        );
        if direction.is_one_sided() {
            let signs = direction.or(Signs::ZERO);
            rooms
                .iter()
                .try_for_each(|room| self.assume(room, signs, lemma()))?;
        } else {
            self.open.push(Doubt::Sign(length.num));
            self.assume(
                &self.ring.mul(&rooms[0], &rooms[1])?,
                Signs::positive(false),
                lemma(),
            )?;
            let hull = self
                .image_along(ends[0], &[])?
                .values()
                .zip(self.image_along(ends[1], &[])?.values());
            if let Some((var, (a, b))) = t.as_var().zip(hull) {
                self.facts.learn_bound(var, &a.hull(&b), lemma())?;
            }
        }
        let body = self.graph.substitute(body, &[(var, symbol)])?;
        if let Some(warrant) = self.givens.node(whole) {
            self.givens.admit(self.graph, body, warrant);
        }
        Ok((
            Range {
                symbol,
                ends,
                direction,
                is_mean,
            },
            body,
        ))
    }

    fn turn(&mut self) -> [Id; 2] {
        let pi = self.graph.pi();
        [self.graph.constant(0), self.graph.scale(pi, 2)]
    }

    /// The form of the node `whole`. If that is not given, converting its body proves that it is defined.
    pub(in crate::algebra) fn convert_integral(
        &mut self,
        whole: Id,
        parts: [Id; 2],
        ends: Option<[Id; 2]>,
    ) -> Try<Frac> {
        let turn = self.pi()?.scaled(2);
        if let Some([a, b]) = ends
            && self.convert(a)?.is_zero()
            && self.convert(b)? == turn
        {
            let mean = self.graph.mean(parts[0], parts[1])?;
            if let Some(warrant) = self.givens.node(whole) {
                self.givens.admit(self.graph, mean, warrant);
            }
            let mean = self.convert(mean)?;
            return self.ring.mul(&mean, &turn);
        }
        let (range, body) = self.open(whole, parts, ends)?;
        let body = if range.is_mean {
            self.graph.without_phase(body, range.symbol)?
        } else {
            body
        };
        let body = self.over_root(body, range.symbol, range.ends)?;
        if let Some(warrant) = self.givens.node(whole) {
            // A change of variable that maps the range onto itself keeps a function defined.
            self.givens.admit(self.graph, body, warrant);
        }
        let form = self.convert(body)?;
        self.integrate(&form, &range)
    }

    /// The mean or the integral of `a`.
    pub(in crate::algebra) fn integrate(&mut self, a: &Frac, range: &Range) -> Try<Frac> {
        let a = self.ring.tidy(a)?;
        if let Some(value) = self.by_pieces(&a, range)? {
            return Ok(value);
        }
        let plain = self.plain_atoms(range.symbol)?;
        if range.is_mean {
            return self.mean(&a, &plain);
        }
        let (start, end) = (self.convert(range.ends[0])?, self.convert(range.ends[1])?);
        let length = self.ring.sub(&end, &start)?;
        if length.is_zero() {
            return Ok(length);
        }
        if self.repeats_a_turn(&a, &plain, [&start, &end])? {
            let mean = self.mean(&a, &plain)?;
            return self.ring.mul(&mean, &length);
        }
        let (fixed, parts) = self.parts(&a, &plain);
        let (mut closed, mut open) = (Vec::new(), Vec::new());
        for (other, p) in parts {
            match other.as_rational() {
                Some(_) => closed.push(self.polynomial_integral(&p, &plain, [&start, &end])?),
                None => open.extend(self.terms(&p, &other, &plain)?),
            }
        }
        closed.push(self.remaining(&open, range)?);
        self.ring.mul(&self.ring.sum(&closed)?, &fixed)
    }

    fn plain_atoms(&mut self, symbol: Id) -> Try<Plain> {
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
        Ok(Plain { symbol, var, wave })
    }

    /// `a` as a factor that does not vary, times a sum. Each part of that is a monomial in the atoms
    /// that are not plain, over the varying divisors, and a polynomial that it multiplies.
    fn parts(&self, a: &Frac, plain: &Plain) -> (Frac, Vec<(Frac, Poly)>) {
        let (varying, den): (Vec<_>, Vec<_>) = a
            .den
            .iter()
            .cloned()
            .partition(|factor| self.has(&factor.0, plain.symbol));
        let groups = a
            .num
            .collect(|var| self.varies(var, plain.symbol) && !plain.owns(var));
        let part = |(mono, p)| {
            (
                Frac {
                    num: Poly::monomial(mono),
                    den: varying.clone(),
                    ..Frac::rational(1)
                },
                p,
            )
        };
        (
            Frac {
                den,
                ..Frac::rational(a.scale.clone())
            },
            groups.into_iter().map(part).collect(),
        )
    }

    /// The terms of `p` times `other`, each as a coefficient and a monomial over the divisors.
    fn terms(&self, p: &Poly, other: &Frac, plain: &Plain) -> Try<Vec<[Frac; 2]>> {
        let term = |(mono, coefficient)| {
            let num = Poly::monomial(mono).mul(&other.num, self.budget)?;
            Ok([
                self.ring.whole(&coefficient)?,
                Frac {
                    num,
                    ..other.clone()
                },
            ])
        };
        p.collect(|var| plain.owns(var))
            .into_iter()
            .map(term)
            .collect()
    }

    /// The mean or the integral of some `terms`: by an antiderivative of their sum, or else as atoms.
    fn remaining(&mut self, terms: &[[Frac; 2]], range: &Range) -> Try<Frac> {
        let products: Vec<Frac> = terms
            .iter()
            .map(|[coefficient, term]| self.ring.mul(coefficient, term))
            .collect::<Try<_>>()?;
        let sum = self.ring.sum(&products)?;
        if sum.is_zero() {
            return Ok(sum);
        }
        if let Some(integral) = self.by_antiderivative(&sum, range)? {
            let turn = self.pi()?.scaled(2);
            return if range.is_mean {
                self.div(&integral, &turn)
            } else {
                Ok(integral)
            };
        }
        let mut atoms = Vec::new();
        for [coefficient, term] in terms {
            let node = self.node(term)?;
            let whole = match range.is_mean {
                true => self.graph.mean(node, range.symbol)?,
                false => self.graph.integral(node, range.symbol, range.ends)?,
            };
            let is_atom = matches!(self.graph[whole], Node::Mean { .. } | Node::Integral { .. });
            let value = if is_atom {
                self.atom_form(whole, Meaning::Opaque)?
            } else {
                self.convert_defined(whole, lemma())?
            };
            if let Some(var) = value.as_var().filter(|_| is_atom) {
                // Only over its own range is the sign of the term known.
                let signs = if self.symbol_covers(range) {
                    self.quick_signs(&term.num)?
                        .mul(self.signs(&term.over_denominator())?)
                } else {
                    Signs::ANY
                };
                let signs = if signs.is_one_sided() {
                    signs.mul(range.direction)
                } else {
                    Signs::ANY
                };
                self.record(&Poly::power(var, 1), signs, lemma())?;
            }
            atoms.push(self.ring.mul(coefficient, &value)?);
        }
        self.ring.sum(&atoms)
    }

    /// Whether the symbol of a range was opened for all of it, and not for a part that repeats.
    fn symbol_covers(&self, range: &Range) -> bool {
        let Node::Symbol(crate::graph::Symbol::Opened(whole)) = self.graph[range.symbol] else {
            return false;
        };
        matches!(self.graph[whole], Node::Mean { .. }) == range.is_mean
    }

    /// The harmonics of `p`, each with its frequency.
    fn frequencies(&mut self, p: &Poly, plain: &Plain) -> Try<Vec<(Rational, [Frac; 2])>> {
        let Some((sine, unit)) = &plain.wave else {
            return Ok(vec![(
                Rational::new(),
                [self.ring.whole(p)?, Frac::rational(0)],
            )]);
        };
        let harmonics = self.ring.harmonics(p, &[*sine])?;
        Ok(harmonics
            .into_iter()
            .map(|(k, parts)| (unit.clone() * k[0], parts))
            .collect())
    }

    /// The integral of a polynomial in t and its harmonics.
    fn polynomial_integral(&mut self, p: &Poly, plain: &Plain, ends: [&Frac; 2]) -> Try<Frac> {
        let mut terms = Vec::new();
        for (power, coefficient) in p.coefficients(plain.var) {
            for (frequency, [cos, sin]) in self.frequencies(&coefficient, plain)? {
                for (end, sign) in ends.into_iter().zip([-1, 1]) {
                    let [re, im] = self.moment(power, &frequency, end)?;
                    terms.extend([
                        self.ring.mul(&cos, &re)?.scaled(sign),
                        self.ring.mul(&sin, &im)?.scaled(sign),
                    ]);
                }
            }
        }
        self.ring.sum(&terms)
    }

    /// An antiderivative of t^n exp(i w t), at `t`. By parts it is (t^n exp(i w t) - n times that for n - 1)/(i w).
    fn moment(&mut self, n: u32, w: &Rational, t: &Frac) -> Try<[Frac; 2]> {
        let (zero, mut power) = (Frac::rational(0), Frac::rational(1));
        if w.is_zero() {
            (0..=n).try_for_each(|_| self.ring.mul(&power, t).map(|next| power = next))?;
            return Ok([power.scaled((1, n + 1)), zero]);
        }
        let (mut end, mut last) = (self.cos_sin(&t.scaled(w))?, [zero.clone(), zero.clone()]);
        let step = [t.clone(), zero];
        for k in 0..=n {
            let (re, im) = (
                self.ring.sub(&end[0], &last[0].scaled(k))?,
                self.ring.sub(&end[1], &last[1].scaled(k))?,
            );
            last = [im.scaled(w.clone().recip()), re.scaled(-w.clone().recip())];
            end = self.ring.complex_mul(&end, &step)?;
        }
        Ok(last)
    }
}
