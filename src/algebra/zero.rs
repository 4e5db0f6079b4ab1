//! Proves that a form vanishes on the whole region although it is not zero as it stands.

use super::atoms::Meaning;
use super::frac::Frac;
use super::journal::Event;
use super::poly::{Poly, Var};
use super::sign::Signs;
use super::sign::ground::Ground;
use super::split::Doubt;
use super::{Algebra, Try};

/// How deeply the tests may call one another.
const DEEPEST: u32 = 24;
/// Bits at which a constant is first told from zero.
const GLANCE_BITS: u32 = 128;

type Test<'a> = fn(&mut Algebra<'a>, &Poly) -> Try<bool>;

impl<'a> Algebra<'a> {
    /// Whether `a` is proved to be zero throughout the region.
    pub(crate) fn is_zero(&mut self, a: &Frac) -> Try<bool> {
        Ok(self.why_zero(a)?.is_some())
    }

    /// The reason why `a` is zero throughout the region, if one is found.
    pub(crate) fn why_zero(&mut self, a: &Frac) -> Try<Option<&'static str>> {
        if a.is_zero() {
            Ok(Some("over a common denominator its terms cancel"))
        } else {
            self.reason(&a.num)
        }
    }

    pub(super) fn poly_is_zero(&mut self, p: &Poly) -> Try<bool> {
        Ok(p.is_zero() || self.reason(p)?.is_some())
    }

    fn reason(&mut self, p: &Poly) -> Try<Option<&'static str>> {
        let p = p.primitive(self.budget)?.1;
        if p.is_one() || self.depth > DEEPEST || !Signs::ZERO.within(self.facts.signs(&p)) {
            return Ok(None);
        }
        if self.ring.atoms.is_constant(&p) && !self.enclose_constant(&p, GLANCE_BITS)?.contains(0) {
            return Ok(None);
        }
        let tests: [(Test<'a>, &str); 13] = [
            (
                |algebra, p| Ok(algebra.facts.signs(p) == Signs::ZERO),
                "its numerator is known to be zero",
            ),
            (
                Self::by_relations,
                "its numerator is a multiple of the equation that defines a root",
            ),
            (
                Self::by_uniqueness,
                "it is the difference of two zeros of an equation that is monotone, and so has only one",
            ),
            (
                Self::by_coefficients,
                "each constant coefficient of its numerator is zero",
            ),
            (Self::by_a_factor, "a factor of its numerator is zero"),
            (
                Self::by_squaring,
                "its numerator splits, at the last root, into two parts with equal squares and opposite signs",
            ),
            (
                Self::below_separation,
                "it is an algebraic number, and smaller than a nonzero one of its degree and height can be",
            ),
            (
                Self::by_exponential,
                "the exponential of its numerator is 1",
            ),
            (
                Self::by_wave,
                "its numerator is an angle of less than a turn, with cosine 1 and sine 0",
            ),
            (
                Self::by_inverse,
                "it is the difference of two angles in one range that have the same sine, cosine or tangent",
            ),
            (
                Self::by_special_laws,
                "its numerator cancels by the recurrences and transformations of the special functions",
            ),
            (
                Self::by_joining,
                "its integrals, put under one sign, have a closed form that cancels the rest",
            ),
            (
                Self::by_newton,
                "a root in it is the only zero in a range that Newton's method does not leave",
            ),
        ];
        for (test, reason) in tests {
            let found = self.attempt(self.budget.left() / 2, |algebra| {
                algebra.depth += 1;
                crate::limits::deeper(|| test(algebra, &p))
            })?;
            if found == Some(true) {
                self.facts.deduce(&p, Signs::ZERO, Ground::Zero);
                return Ok(Some(reason));
            }
        }
        Ok(None)
    }

    /// Divides by each equation that is known to hold, in an atom whose leading coefficient is nonzero.
    fn by_relations(&mut self, p: &Poly) -> Try<bool> {
        let mut rest = p.clone();
        for relation in self.facts.zeros().to_vec().iter().rev() {
            let mut usable = Vec::new();
            for var in relation.vars() {
                let lead = relation.coefficient(var, relation.degree(var));
                let free = self.ring.atoms[var].relation.is_none()
                    && !matches!(self.ring.atoms[var].meaning, Meaning::Pi);
                if self.seek(&lead, 0)?.within(Signs::NONZERO) {
                    usable.push(((free, lead.as_integer().is_some(), var), lead));
                }
            }
            let Some(((.., var), lead)) = usable.into_iter().max() else {
                continue;
            };
            let degree = relation.degree(var);
            while rest.degree(var) >= degree {
                let top = rest
                    .coefficient(var, rest.degree(var))
                    .mul(&Poly::power(var, rest.degree(var) - degree), self.budget)?;
                rest = rest
                    .mul(&lead, self.budget)?
                    .sub(&top.mul(relation, self.budget)?, self.budget)?;
            }
            rest = self.ring.reduce(rest)?;
        }
        Ok(rest.primitive(self.budget)?.1 != *p && self.poly_is_zero(&rest)?)
    }

    fn by_coefficients(&mut self, p: &Poly) -> Try<bool> {
        if self.ring.atoms.is_constant(p) {
            return Ok(false);
        }
        for coefficient in p.collect(|var| !self.ring.atoms[var].constant).values() {
            if !self.poly_is_zero(coefficient)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn by_a_factor(&mut self, p: &Poly) -> Try<bool> {
        if let Some(inside) = self.ring.atoms.inside(p) {
            return self.poly_is_zero(&inside);
        }
        let plain =
            |var: &Var| matches!(self.ring.atoms[*var].meaning, Meaning::Symbol | Meaning::Pi);
        if self.facts.zeros().is_empty() && p.vars().iter().all(plain) {
            return Ok(false);
        }
        for (factor, _) in self
            .factor(p)?
            .factors
            .iter()
            .filter(|factor| factor.0 != *p)
        {
            if self.poly_is_zero(factor)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// a + b = 0 exactly when a^2 = b^2 and a b <= 0.
    fn by_squaring(&mut self, p: &Poly) -> Try<bool> {
        let Some(parts) = self
            .ring
            .conjugate_parts(p)
            .filter(|parts| !parts[0].is_zero())
        else {
            return Ok(false);
        };
        if !self
            .ring
            .norm(&parts)
            .and_then(|norm| self.poly_is_zero(&norm))?
        {
            return Ok(false);
        }
        let (a, b) = (self.ring.whole(&parts[0])?, self.ring.whole(&parts[1])?);
        let opposed = Signs::positive(false).neg();
        let product = self.ring.mul(&a, &b)?;
        if self
            .thorough_signs(&a)?
            .mul(self.thorough_signs(&b)?)
            .within(opposed)
            || self.thorough_signs(&product)?.within(opposed)
        {
            self.note(|| Event::Squares(parts.clone()));
            return Ok(true);
        }
        for part in parts {
            let factors = self.factor(&part)?.factors;
            self.open.extend(
                factors
                    .into_iter()
                    .filter(|factor| factor.1 % 2 == 1)
                    .map(|factor| Doubt::Sign(factor.0)),
            );
        }
        Ok(false)
    }

    /// `p` over the common divisor of the coefficients of the `chosen` atoms, if it has such atoms and
    /// each is a term of its own.
    pub(super) fn linear_in(
        &mut self,
        p: &Poly,
        chosen: fn(&Meaning) -> bool,
    ) -> Try<Option<Frac>> {
        let mut divisor = rug::Integer::new();
        for (mono, n) in p.terms().iter().filter(|term| {
            term.0
                .powers()
                .any(|(var, _)| chosen(&self.ring.atoms[var].meaning))
        }) {
            if Poly::monomial(mono.clone()).as_var().is_none() {
                return Ok(None);
            }
            divisor.gcd_mut(n);
        }
        if divisor.is_zero() {
            Ok(None)
        } else {
            Ok(Some(self.ring.whole(p)?.scaled((1, divisor))))
        }
    }

    fn by_exponential(&mut self, p: &Poly) -> Try<bool> {
        let Some(sum) = self.linear_in(p, |kind| matches!(kind, Meaning::Log(_)))? else {
            return Ok(false);
        };
        let excess = self
            .exp(&sum)
            .and_then(|power| self.ring.sub(&power, &Frac::rational(1)))?;
        self.is_zero(&excess)
    }

    fn by_wave(&mut self, p: &Poly) -> Try<bool> {
        let Some(angle) = self.linear_in(p, |kind| {
            matches!(kind, Meaning::Inverse(..) | Meaning::Atan2(..))
        })?
        else {
            return Ok(false);
        };
        let [cos, sin] = self.cos_sin(&angle)?;
        if !(self.is_zero(&sin)?
            && self
                .ring
                .sub(&cos, &Frac::rational(1))
                .and_then(|excess| self.is_zero(&excess))?)
        {
            return Ok(false);
        }
        let turn = self.pi()?.scaled(2);
        for side in [angle.neg(), angle] {
            if self
                .ring
                .add(&turn, &side)
                .and_then(|room| self.thorough_signs(&room))?
                != Signs::POSITIVE
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
