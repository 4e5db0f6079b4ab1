//! Writes normal forms as a person would: harmonics rather than powers of sines, and factors
//! where they are shorter.

use std::collections::BTreeMap;

use rug::Rational;

use super::atoms::Meaning;
use super::frac::Frac;
use super::poly::{Poly, Var};
use super::product::Product;
use super::sign::Signs;
use super::{Algebra, Try};
use crate::number::function::Func;
use crate::number::special::Parameter;
use crate::syntax::tree::Expr;

fn shorter(first: Expr, second: Expr) -> Expr {
    if second.to_string().len() < first.to_string().len() {
        second
    } else {
        first
    }
}

impl Algebra<'_> {
    /// A tree with the value of `a` on the region.
    pub(crate) fn tree(&mut self, a: &Frac) -> Try<Expr> {
        let a = self.named(a)?;
        self.unnamed_tree(&a)
    }

    /// The same, as one product.
    pub(crate) fn factored(&mut self, a: &Frac) -> Try<Expr> {
        let a = self.named(a)?;
        if a.is_zero() {
            Ok(Expr::integer(0))
        } else {
            self.factored_tree(&a, None)
        }
    }

    /// The tree of `a` as it stands, with no more of it taken for a named quantity.
    pub(crate) fn unnamed_tree(&mut self, a: &Frac) -> Try<Expr> {
        if let Some(value) = a.as_rational() {
            return Ok(Expr::rational(value));
        }
        self.budget.spend(20 * a.num.ticks())?;
        let a = self.ring.tidy(a)?;
        let is_wave = |var: &Var| {
            matches!(
                self.ring.atoms[*var].meaning,
                Meaning::Sin(_) | Meaning::Cos(_)
            )
        };
        if a.den
            .iter()
            .any(|factor| factor.0.vars().iter().any(is_wave))
            || !a.num.vars().iter().any(is_wave)
        {
            return self.plain(&a, None);
        }
        let sine =
            |var: Var| var - usize::from(matches!(self.ring.atoms[var].meaning, Meaning::Cos(_)));
        let mut sines: Vec<Var> = a.num.vars().into_iter().filter(is_wave).map(sine).collect();
        sines.dedup();
        let mut terms = Vec::new();
        for (combination, parts) in self.ring.harmonics(&a.num, &sines)? {
            let mut angle = Vec::new();
            for (&sine, k) in sines.iter().zip(combination).filter(|part| part.1 != 0) {
                if let Meaning::Sin(unit) = self.ring.atoms[sine].meaning.clone() {
                    angle.push(self.tree(&unit.scaled(k))?);
                }
            }
            for (name, part) in ["cos", "sin"]
                .into_iter()
                .zip(parts)
                .filter(|part| !part.1.is_zero())
            {
                let wave =
                    (!angle.is_empty()).then(|| Expr::call(name, vec![Expr::sum(angle.clone())]));
                let part = self
                    .ring
                    .mul(&part, &a.over_denominator().scaled(&a.scale))?;
                terms.push(self.plain(&part, wave)?);
            }
        }
        Ok(Expr::sum(terms))
    }

    /// `a` times `last`: as one product, or as one for each combination of roots, whichever is shorter.
    fn plain(&mut self, a: &Frac, last: Option<Expr>) -> Try<Expr> {
        let whole = self.factored_tree(a, last.clone())?;
        let groups = if a.den.is_empty() {
            a.num.collect(|_| true)
        } else {
            a.num
                .collect(|var| matches!(self.ring.atoms[var].meaning, Meaning::Radical(..)))
        };
        if groups.len() < 2 {
            return Ok(whole);
        }
        let mut groups: Vec<_> = groups.into_iter().collect();
        groups.sort_by_key(|group| Self::rank(&group.0));
        let mut terms = Vec::new();
        for (mono, rest) in groups {
            let term = self.ring.quotient(
                a.scale.clone(),
                &rest.mul(&Poly::monomial(mono), self.budget)?,
                a.den.clone(),
            )?;
            terms.push(self.factored_tree(&term, None)?);
        }
        let sum = Expr::sum(terms);
        Ok(match last {
            None if a.den.is_empty() && self.labels.is_none() => sum,
            None => shorter(sum, whole),
            Some(last) => shorter(
                Expr::term(&Rational::from(1), vec![sum, last], Vec::new()),
                whole,
            ),
        })
    }

    /// Terms are written by rising degree, and then in the order of their atoms.
    fn rank(mono: &super::poly::Mono) -> (u32, std::cmp::Reverse<super::poly::Mono>) {
        (
            mono.powers().map(|power| power.1).sum(),
            std::cmp::Reverse(mono.clone()),
        )
    }

    fn factored_tree(&mut self, a: &Frac, last: Option<Expr>) -> Try<Expr> {
        let product = self.product_of(a)?;
        self.product_tree(product, last)
    }

    pub(super) fn product_tree(&mut self, product: Product, last: Option<Expr>) -> Try<Expr> {
        let mut scale = product.scale;
        let mut powers: BTreeMap<Poly, Rational> = product
            .factors
            .into_iter()
            .map(|(p, n)| (p, n.into()))
            .collect();
        // A root joins the other powers of its base, which then keeps the sign that it has there.
        let mut under_root = rug::Integer::from(1);
        let mut bases = Vec::new();
        for (factor, exponent) in powers.clone() {
            let Some(Meaning::Radical(base, index)) = factor
                .as_var()
                .map(|var| self.ring.atoms[var].meaning.clone())
            else {
                continue;
            };
            powers.remove(&factor);
            let mut exponent = exponent / index;
            match base.as_integer() {
                Some(n) if exponent == Rational::from((1, 2)) => under_root *= n,
                _ => {
                    let flipped = powers.remove(&base.neg()).unwrap_or_default();
                    scale *= if flipped.numer().is_odd() { -1 } else { 1 };
                    exponent += flipped + powers.remove(&base).unwrap_or_default();
                    bases.push((base, exponent));
                }
            }
        }
        let (mut above, mut below) = (
            Vec::from_iter(
                (under_root > 1).then(|| Expr::call("sqrt", vec![Expr::integer(under_root)])),
            ),
            Vec::new(),
        );
        let mut factors = Vec::new();
        for (p, exponent) in powers {
            let flip = p
                .terms()
                .iter()
                .min_by_key(|term| Self::rank(&term.0))
                .is_some_and(|term| term.1 < 0);
            scale *= if flip && exponent.numer().is_odd() {
                -1
            } else {
                1
            };
            factors.push((if flip { p.neg() } else { p }, exponent));
        }
        factors.sort_by_key(|(p, _)| (p.terms().len(), p.vars()));
        // A leading minus goes into a difference, if there is one above the line.
        let difference = |(p, exponent): &&mut (Poly, Rational)| {
            *exponent == 1 && p.terms().iter().any(|term| term.1 < 0)
        };
        if let Some((p, _)) = factors
            .iter_mut()
            .rfind(difference)
            .filter(|_| scale < 0 && last.is_none())
        {
            (*p, scale) = (p.neg(), -scale);
        }
        for (p, exponent) in factors.into_iter().chain(self.joined_roots(bases)?) {
            let power = self.power_tree(&p, &exponent.clone().abs())?;
            if exponent > 0 {
                above.push(power)
            } else {
                below.push(power)
            }
        }
        above.extend(last);
        Ok(Expr::term(&scale, above, below))
    }

    /// For a reader, two like powers of roots become one, if its base is no longer than theirs.
    fn joined_roots(&self, roots: Vec<(Poly, Rational)>) -> Try<Vec<(Poly, Rational)>> {
        let mut joined: Vec<(Poly, Rational)> = Vec::new();
        for (base, exponent) in roots {
            let like = joined.last_mut().filter(|last| {
                self.labels.is_some()
                    && last.1 == exponent
                    && last.0.terms().len() == base.terms().len()
            });
            if let Some((last, _)) = like {
                let product = self.ring.times(last, &base)?;
                if product.terms().len() <= base.terms().len() {
                    *last = product;
                    continue;
                }
            }
            joined.push((base, exponent));
        }
        Ok(joined)
    }

    fn power_tree(&mut self, base: &Poly, exponent: &Rational) -> Try<Expr> {
        match self.named_root(base, exponent) {
            Some(power) => Ok(power),
            None => Ok(self.poly_tree(base)?.pow(exponent)),
        }
    }

    fn poly_tree(&mut self, p: &Poly) -> Try<Expr> {
        let mut sorted: Vec<_> = p.terms().iter().collect();
        sorted.sort_by_key(|term| Self::rank(&term.0));
        let first = sorted.iter().position(|term| term.1 > 0).unwrap_or(0);
        sorted[..=first].rotate_right(1);
        let mut terms = Vec::new();
        for (mono, n) in sorted {
            self.budget.spend(2000)?;
            let (mut factors, mut roots) = (Vec::new(), Vec::new());
            for (var, exponent) in mono.powers() {
                match &self.ring.atoms[var].meaning {
                    Meaning::Radical(base, index) if self.labels.is_some() => {
                        roots.push((base.clone(), Rational::from((exponent, *index))))
                    }
                    _ => factors.push(crate::limits::deeper(|| self.atom_tree(var, exponent))?),
                }
            }
            for (base, exponent) in self.joined_roots(roots)? {
                factors.push(crate::limits::deeper(|| self.power_tree(&base, &exponent))?);
            }
            terms.push(Expr::term(&n.into(), factors, Vec::new()));
        }
        Ok(Expr::sum(terms))
    }

    fn atom_tree(&mut self, var: Var, exponent: u32) -> Try<Expr> {
        let (f, argument) = match self.ring.atoms[var].meaning.clone() {
            Meaning::Radical(base, index) => {
                return Ok(self
                    .poly_tree(&base)?
                    .pow(&Rational::from((exponent, index))));
            }
            Meaning::Exp(argument) => {
                return Ok(Expr::call(
                    "exp",
                    vec![self.tree(&argument.scaled(exponent))?],
                ));
            }
            Meaning::Atan2(y, x) => {
                return Ok(
                    Expr::call("atan2", vec![self.tree(&y)?, self.tree(&x)?]).pow(&exponent.into())
                );
            }
            Meaning::Special(f, p, x) => {
                let unwritten = usize::from(f.entry().parameter == Parameter::Unused);
                let arguments = [p, x][unwritten..]
                    .iter()
                    .map(|part| self.tree(part))
                    .collect::<Try<_>>()?;
                return Ok(Expr::call(f.entry().name, arguments).pow(&exponent.into()));
            }
            Meaning::Symbol | Meaning::Pi | Meaning::Opaque => {
                return Ok(self
                    .graph
                    .labelled_tree(
                        self.ring.atoms[var].node,
                        self.labels.as_deref().unwrap_or_default(),
                    )
                    .pow(&exponent.into()));
            }
            Meaning::Abs(inside) => (Func::Abs, self.poly_tree(&inside)?),
            Meaning::Sin(angle) => (Func::Sin, self.tree(&angle)?),
            Meaning::Cos(angle) => (Func::Cos, self.tree(&angle)?),
            Meaning::Inverse(f, u) => (f.func(), self.tree(&u)?),
            Meaning::Log(inside) => match self.poly_signs(&inside)? {
                Signs::POSITIVE => (Func::Log, self.poly_tree(&inside)?),
                Signs::NEGATIVE => (Func::Log, self.poly_tree(&inside.neg())?),
                _ => (Func::Log, Expr::call("abs", vec![self.poly_tree(&inside)?])),
            },
        };
        Ok(Expr::call(f.name().unwrap_or_default(), vec![argument]).pow(&exponent.into()))
    }
}
