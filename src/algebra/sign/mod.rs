//! The signs that a form can take on the region, by exact reasoning from the recorded facts.

mod account;
mod bounds;
pub(super) mod ground;
pub(super) mod sample;
mod set;

use super::atoms::Meaning;
use super::facts::Wave;
use super::frac::Frac;
use super::poly::{Poly, Var};

use super::{Algebra, Try};
use crate::number::function::Func;
pub(crate) use account::{Reason, SignLine};
use ground::Ground;
pub(crate) use set::Signs;

/// How deep a search goes, and the ticks that it may take: to record a fact, and to simplify a form.
const QUICK: (u32, u64) = (2, 1_000_000);
const USUAL: (u32, u64) = (4, 8_000_000);
/// For the sign that a claim is about, the depth, and the share of the work that is left.
const THOROUGH: (u32, u64) = (7, 8);
/// The half turns, counted from 0, in which an angle is looked for, besides that of its enclosure.
const HALF_TURNS: [i32; 5] = [0, -1, 1, -2, 2];

/// A way to narrow the signs of a primitive polynomial, which asks for other signs to a given depth.
type Method<'a> = fn(&mut Algebra<'a>, &Poly, u32) -> Try<Found>;

/// The signs that a method found, and why.
type Found = Option<(Signs, Ground)>;

impl<'a> Algebra<'a> {
    /// The signs of a form, with the effort that simplifying deserves.
    pub(crate) fn signs(&mut self, a: &Frac) -> Try<Signs> {
        self.form_signs(a, Self::poly_signs)
    }

    /// The signs of a form, with the effort that a claim deserves.
    pub(crate) fn thorough_signs(&mut self, a: &Frac) -> Try<Signs> {
        self.form_signs(a, |algebra, p| {
            algebra.signs_within(p, (THOROUGH.0, algebra.budget.left() / THOROUGH.1))
        })
    }

    fn form_signs(&mut self, a: &Frac, of: fn(&mut Self, &Poly) -> Try<Signs>) -> Try<Signs> {
        let mut signs = Signs::of(a.scale.cmp0()).mul(of(self, &a.num)?);
        for (factor, _) in a.den.iter().filter(|factor| factor.1 % 2 == 1) {
            signs = signs.mul(of(self, factor)?.and(Signs::NONZERO));
        }
        Ok(signs)
    }

    pub(super) fn poly_signs(&mut self, p: &Poly) -> Try<Signs> {
        self.signs_within(p, USUAL)
    }

    pub(super) fn quick_signs(&mut self, p: &Poly) -> Try<Signs> {
        self.signs_within(p, QUICK)
    }

    /// Seeks deeper and deeper, so that what a shallow search finds is kept if the ticks run out.
    fn signs_within(&mut self, p: &Poly, (depth, ticks): (u32, u64)) -> Try<Signs> {
        let mut signs = self.seek(p, 0)?;
        self.attempt(ticks, |algebra| {
            for depth in 1..=depth {
                signs = signs.and(algebra.seek(p, depth)?);
            }
            Ok(())
        })?;
        Ok(signs)
    }

    pub(super) fn seek(&mut self, p: &Poly, depth: u32) -> Try<Signs> {
        self.budget.spend(600 + 3 * p.ticks())?;
        let (content, p) = p.primitive(self.budget)?;
        let outer = Signs::of(content.cmp0());
        if p.is_one() {
            return Ok(outer);
        }

        let mut signs = self.facts.signs(&p);
        let sought = self.facts.sought(&p);
        if signs.is_settled() || sought.is_some_and(|sought| sought >= depth) {
            return Ok(signs.mul(outer));
        }
        let constant = self.ring.atoms.is_constant(&p);
        let first: &[Method<'a>] = &[Self::by_terms, Self::by_enclosure];
        let methods: &[Method<'a>] = match depth {
            _ if constant => {
                &[|algebra, p, _| Ok(Some((algebra.constant_signs(p)?, Ground::Constant)))]
            }
            0 => &[],
            _ if self.samples.change_sign(&p, &self.ring.atoms, &self.facts) => {
                &[Self::by_nonzero_factors]
            }
            _ => &[
                Self::by_factors,
                Self::by_angle,
                Self::by_conjugate,
                Self::by_bounds,
                Self::by_discriminant,
                Self::by_facts,
                Self::by_cosine,
                Self::by_arc,
            ],
        };
        for method in first
            .iter()
            .filter(|_| sought.is_none() && !constant)
            .chain(methods)
        {
            if !signs.is_settled() {
                let found = crate::limits::deeper(|| method(self, &p, depth.saturating_sub(1)))?;
                if let Some((found, ground)) = found {
                    self.facts.deduce(&p, found, ground);
                }
                signs = self.facts.signs(&p);
            }
        }
        self.facts
            .mark_sought(p, if constant { u32::MAX } else { depth });
        Ok(signs.mul(outer))
    }

    fn by_terms(&mut self, p: &Poly, _: u32) -> Try<Found> {
        let mut sum = Signs::ZERO;
        for (mono, n) in p.terms() {
            let mut term = Signs::of(n.cmp0());
            for (var, exponent) in mono.powers() {
                let atom = Poly::power(var, 1);
                term = term.mul(
                    if atom == *p {
                        self.facts.signs(p)
                    } else {
                        self.seek(&atom, 0)?
                    }
                    .pow(exponent.into()),
                );
            }
            sum = sum.add(term);
        }
        Ok(Some((sum, Ground::Terms)))
    }

    fn by_enclosure(&mut self, p: &Poly, _: u32) -> Try<Found> {
        let values = self.enclose(p)?;
        Ok(Some((
            Signs::within_interval(&values),
            Ground::Enclosure(values),
        )))
    }

    /// A polynomial that takes both signs may still be nowhere zero.
    fn by_nonzero_factors(&mut self, p: &Poly, _: u32) -> Try<Found> {
        let is_nonzero = |factor: &(Poly, i64)| self.facts.signs(&factor.0).within(Signs::NONZERO);
        let product = self
            .factors
            .settled(p)
            .filter(|product| product.factors.iter().all(is_nonzero));
        Ok(product.map(|product| (Signs::NONZERO, Ground::Factors(product.clone()))))
    }

    fn by_factors(&mut self, p: &Poly, depth: u32) -> Try<Found> {
        if let Some(inside) = self.ring.atoms.inside(p) {
            return Ok(Some((
                self.seek(&inside, depth)?.pow(2),
                Ground::Inside(inside),
            )));
        }
        let product = self.factor(p)?;
        if product.factors.iter().map(|factor| factor.1).sum::<i64>() < 2 {
            return Ok(None);
        }
        let (mut signs, mut unsigned, mut rest) = (
            Signs::of(product.scale.cmp0()),
            Signs::POSITIVE,
            Poly::one(),
        );
        for (factor, n) in &product.factors {
            let own = self.seek(factor, depth + 1)?;
            if own.pow(*n).is_one_sided() {
                signs = signs.mul(own.pow(*n));
            } else {
                // An odd power has the sign of the factor itself, and their product may be known.
                (unsigned, rest) = (unsigned.mul(own), self.ring.times(&rest, factor)?);
            }
        }
        let signs = signs.mul(unsigned.and(self.seek(&rest, 0)?));
        Ok(Some((signs, Ground::Factors(product))))
    }

    fn by_angle(&mut self, p: &Poly, depth: u32) -> Try<Found> {
        let (direction, phase, power) = match self.facts.wave(p) {
            Some(Wave::Sine(direction, phase)) => (direction, phase, 1),
            Some(Wave::Square(direction, phase)) => (direction, phase, 2),
            None => return Ok(None),
        };
        let signs = self.sine_signs(&phase, depth)?.pow(power).mul(direction);
        Ok(Some((signs, Ground::Angle(phase))))
    }

    /// cos(u) - cos(c) is -2 sin((u + c)/2) sin((u - c)/2), where `p` compares one wave with a constant.
    fn by_arc(&mut self, p: &Poly, depth: u32) -> Try<Found> {
        let varying: Vec<Var> = p
            .vars()
            .into_iter()
            .filter(|&var| !self.ring.atoms[var].constant)
            .collect();
        let (&[var], 1..) = (&varying[..], depth) else {
            return Ok(None);
        };
        let (angle, quarters) = match self.ring.atoms[var].meaning.clone() {
            Meaning::Cos(angle) => (angle, 0),
            Meaning::Sin(angle) => (angle, 1),
            _ => return Ok(None),
        };
        let [offset, slope] = [0, 1].map(|power| p.coefficient(var, power));
        let direction = self.seek(&slope, 0)?;
        if p.degree(var) != 1
            || offset.is_zero()
            || !direction.is_strict()
            || !self.enclose(&angle.num)?.is_bounded()
        {
            return Ok(None);
        }
        let level = self.div(&self.ring.whole(&offset.neg())?, &self.ring.whole(&slope)?)?;
        let Some(edge) =
            self.attempt(u64::MAX, |algebra| algebra.call(Func::Acos, &level, None))?
        else {
            return Ok(None);
        };
        let (shift, mut signs) = (self.pi()?.scaled((quarters, 2)), direction.neg());
        for side in [edge.neg(), edge] {
            let phase = self
                .ring
                .sum(&[angle.clone(), shift.neg(), side])?
                .scaled((1, 2));
            signs = signs.mul(self.sine_signs(&phase, depth)?);
        }
        Ok(Some((signs, Ground::Arc(angle))))
    }

    /// A sine has one sign between neighbouring multiples of pi.
    fn sine_signs(&mut self, phase: &Frac, depth: u32) -> Try<Signs> {
        let pi = self.pi()?;
        let values = self.enclose(&phase.num)?;
        let middle = (phase.den.is_empty() && values.is_bounded())
            .then(|| values.middle(53).to_f64() * phase.scale.to_f64());
        let own =
            middle.map(|middle| (middle / std::f64::consts::PI).floor().clamp(-1e6, 1e6) as i32);
        for turn in HALF_TURNS
            .into_iter()
            .chain(own.filter(|turn| !HALF_TURNS.contains(turn)))
        {
            let mut inside = Signs::POSITIVE;
            for (edge, side) in [(turn, 1), (turn + 1, -1)] {
                let room = self.ring.sub(phase, &pi.scaled(edge))?.scaled(side);
                let mut signs = Signs::of(room.scale.cmp0()).mul(self.seek(&room.num, depth)?);
                for (factor, n) in &room.den {
                    signs = signs.mul(self.seek(factor, depth)?.pow(-(*n as i64)));
                }
                inside = inside.or(signs);
            }
            if inside.within(Signs::positive(false)) {
                return Ok(if turn & 1 == 0 { inside } else { inside.neg() });
            }
        }
        Ok(Signs::ANY)
    }

    /// a + b has the sign of the larger part, and a^2 - b^2 says which that is with one root less.
    fn by_conjugate(&mut self, p: &Poly, depth: u32) -> Try<Found> {
        self.by_parts(self.ring.conjugate_parts(p), depth)
    }

    /// The same for the parts with and without a cosine, whose square is a polynomial in its sine. That
    /// doubles the degree, so only a thorough search tries it.
    fn by_cosine(&mut self, p: &Poly, depth: u32) -> Try<Found> {
        let is_cosine = |&var: &Var| {
            matches!(self.ring.atoms[var].meaning, Meaning::Cos(_))
                && !self.ring.atoms[var].constant
        };
        let Some(var) = p
            .vars()
            .into_iter()
            .rfind(is_cosine)
            .filter(|_| depth >= USUAL.0)
        else {
            return Ok(None);
        };
        let even = p.coefficient(var, 0);
        self.by_parts(Some([even.clone(), p.sub(&even, self.budget)?]), depth)
    }

    fn by_parts(&mut self, parts: Option<[Poly; 2]>, depth: u32) -> Try<Found> {
        let Some(parts) = parts.filter(|parts| !parts[0].is_zero()) else {
            return Ok(None);
        };
        let (a, b) = (
            self.seek(&parts[0], depth + 1)?,
            self.seek(&parts[1], depth)?,
        );
        if a.add(b).is_strict() || !(a.is_one_sided() || b.is_one_sided()) {
            return Ok(Some((a.add(b), Ground::Parts(parts, None))));
        }
        let norm = self.ring.norm(&parts)?;
        let tie = Signs::ZERO.or(a.and(b));
        let larger = |norm| {
            if norm == Signs::ZERO {
                tie
            } else {
                if norm == Signs::POSITIVE { a } else { b }.and(Signs::NONZERO)
            }
        };
        let signs = self.seek(&norm, depth + 1)?.each(larger).and(a.add(b));
        Ok(Some((
            signs,
            Ground::Parts(parts, (signs != a.add(b)).then_some(norm)),
        )))
    }

    /// A quadratic whose discriminant is not positive has the sign of its leading coefficient.
    fn by_discriminant(&mut self, p: &Poly, depth: u32) -> Try<Found> {
        let Some(var) = p
            .vars()
            .into_iter()
            .rfind(|&var| p.degree(var) == 2 && !self.ring.atoms[var].constant)
        else {
            return Ok(None);
        };
        let [c, b, a] = [0, 1, 2].map(|power| p.coefficient(var, power));
        let lead = self.seek(&a, depth)?;
        if !lead.is_strict() {
            return Ok(None);
        }
        // 4 a p = (2 a x + b)^2 + (4 a c - b^2).
        let excess = self
            .ring
            .times(&a, &c)?
            .scale(&4.into())
            .sub(&self.ring.times(&b, &b)?, self.budget)?;
        let signs = self
            .seek(&excess, depth)?
            .add(Signs::positive(false))
            .mul(lead);
        Ok(Some((signs, Ground::Discriminant(var, a, excess))))
    }

    /// Subtracts the multiple of a given inequality that cancels its leading term.
    fn by_facts(&mut self, p: &Poly, depth: u32) -> Try<Found> {
        for fact in self.facts.nonnegative().to_vec() {
            self.budget.spend(fact.ticks())?;
            let varies = |var: Var| !self.ring.atoms[var].constant;
            let plain = fact
                .vars()
                .into_iter()
                .filter(|&var| varies(var))
                .map(|var| u64::from(fact.degree(var)))
                .sum::<u64>()
                < 2;
            let Some((lead, m)) = fact.terms().last().filter(|_| !plain) else {
                continue;
            };
            let Some((_, n)) = p.terms().iter().find(|term| term.0 == *lead) else {
                continue;
            };
            // m p = n fact + rest.
            let rest = p.scale(m).sub(&fact.scale(n), self.budget)?;
            let signs = self
                .seek(&fact, 0)?
                .mul(Signs::of(n.cmp0()))
                .add(self.seek(&rest, depth)?)
                .mul(Signs::of(m.cmp0()));
            if signs.is_one_sided() {
                return Ok(Some((
                    signs,
                    Ground::Multiple([m.clone(), n.clone()], fact.clone(), rest),
                )));
            }
        }
        Ok(None)
    }
}
