//! Writes out the grounds of a sign, from the quantity asked about down to the assumptions.

use rug::Rational;

use super::Signs;
use super::ground::{Bernstein, Ground};
use crate::algebra::frac::Frac;
use crate::algebra::poly::Poly;
use crate::algebra::premises::Source;
use crate::algebra::{Algebra, Try};
use crate::number::interval::Interval;
use crate::syntax::tree::Expr;

/// An account that would be longer stops here.
const MOST_LINES: usize = 24;

/// The sign of one quantity. The quantities that its reasons name come on later lines.
#[derive(Clone, Debug)]
pub(crate) struct SignLine {
    pub(crate) quantity: Expr,
    pub(crate) signs: Signs,
    pub(crate) reasons: Vec<Reason>,
}

#[derive(Clone, Debug)]
pub(crate) enum Reason {
    Learnt(Source),
    /// It is a name of the paper, and has this sign by what it stands for.
    Definition,
    Terms,
    /// Its values over the bounds of the symbols.
    Enclosure(Interval),
    Constant,
    Zero,
    /// It is a root or an absolute value.
    Inside,
    /// It is this product.
    Factors(Expr),
    Angle(Expr),
    /// It is the sum of these, which agree in sign.
    Parts([Expr; 2]),
    /// It is the sum of these, and the square of the first less that of the second is the third.
    Squares([Expr; 3]),
    /// The first times it is the second, whose coefficients share a sign, or do once its range is `split`.
    Form {
        weight: Expr,
        sum: Expr,
        split: bool,
    },
    /// It is quadratic in the first, with the second for its discriminant.
    Discriminant(Expr, Expr),
    /// The first times it is the second, in which each term has a known sign.
    Multiple(Expr, Expr),
}

/// Polynomials that are yet to be accounted for, each by the grounds found before a time.
type Pending = Vec<(Poly, usize)>;

impl Algebra<'_> {
    /// The signs of the factors of `a` that decide its own.
    pub(crate) fn account_for(&mut self, a: &Frac) -> Try<Vec<SignLine>> {
        let odd = a
            .den
            .iter()
            .filter(|factor| factor.1 % 2 == 1)
            .map(|factor| factor.0.clone());
        // The factors of the numerator are shown anyway, so they need no line that lists them.
        let above = match &self.facts.grounds(&a.num, usize::MAX)[..] {
            [(.., Ground::Factors(product))] => product
                .factors
                .iter()
                .map(|factor| factor.0.clone())
                .collect(),
            _ => vec![a.num.clone()],
        };
        self.account_for_all(above.into_iter().chain(odd).collect())
    }

    pub(in crate::algebra) fn account_for_all(
        &mut self,
        quantities: Vec<Poly>,
    ) -> Try<Vec<SignLine>> {
        let mut pending: Pending = quantities
            .into_iter()
            .map(|p| (p, usize::MAX))
            .rev()
            .collect();
        let (mut lines, mut done) = (Vec::new(), Vec::new());
        while let Some((p, before)) = pending.pop().filter(|_| lines.len() < MOST_LINES) {
            let p = p.primitive(self.budget)?.1;
            let grounds = self.facts.grounds(&p, before);
            let is_plain = p.as_var().is_some_and(|var| self.ring.atoms[var].constant)
                && matches!(grounds[..], [(.., Ground::Learnt(_))]);
            if grounds.is_empty() || is_plain || done.contains(&p) {
                continue;
            }
            let signs = grounds
                .iter()
                .fold(Signs::ANY, |signs, ground| signs.and(ground.1));
            let flip = if signs.within(Signs::positive(false).neg()) {
                -1
            } else {
                1
            };
            let (mut reasons, mut needed) = (Vec::new(), Vec::new());
            for (time, _, ground) in grounds {
                let mut parts = Vec::new();
                reasons.extend(self.reasons(&p, ground, flip, &mut parts)?);
                needed.extend(parts.into_iter().map(|part| (part, time)));
            }
            let quantity = self.signed_tree(&p, flip)?;
            lines.push(SignLine {
                quantity,
                signs: if flip < 0 { signs.neg() } else { signs },
                reasons,
            });
            pending.extend(needed.into_iter().rev());
            done.push(p);
        }
        Ok(lines)
    }

    fn signed_tree(&mut self, p: &Poly, flip: i32) -> Try<Expr> {
        self.tree(&self.ring.whole(p)?.scaled(flip))
    }

    /// The reasons for the sign of `flip` times `p`. What they rest on is added to `needed`.
    fn reasons(
        &mut self,
        p: &Poly,
        ground: Ground,
        flip: i32,
        needed: &mut Vec<Poly>,
    ) -> Try<Vec<Reason>> {
        let reason = match ground {
            Ground::Learnt(source) => Reason::Learnt(source),
            Ground::Constant => Reason::Constant,
            Ground::Zero => Reason::Zero,
            Ground::Enclosure(values) => {
                Reason::Enclosure(if flip < 0 { values.neg() } else { values })
            }
            Ground::Terms => {
                let signed = |var: &usize| p.terms().iter().any(|term| term.0.get(*var) % 2 == 1);
                needed.extend(
                    p.vars()
                        .into_iter()
                        .filter(signed)
                        .map(|var| Poly::power(var, 1)),
                );
                Reason::Terms
            }
            Ground::Inside(inside) => {
                needed.push(inside);
                Reason::Inside
            }
            Ground::Factors(product) => {
                needed.extend(product.factors.into_iter().map(|factor| factor.0));
                Reason::Factors(self.factored(&self.ring.whole(p)?.scaled(flip))?)
            }
            Ground::Angle(angle) | Ground::Arc(angle) => Reason::Angle(self.tree(&angle)?),
            Ground::Parts([a, b], norm) => {
                let parts = [self.signed_tree(&a, flip)?, self.signed_tree(&b, flip)?];
                needed.extend([a, b].into_iter().chain(norm.clone()));
                match (parts, norm) {
                    ([a, b], Some(norm)) => {
                        Reason::Squares([a, b, self.factored(&self.ring.whole(&norm)?)?])
                    }
                    (parts, None) => Reason::Parts(parts),
                }
            }
            Ground::Forms(forms) => {
                return forms
                    .into_iter()
                    .map(|form| self.form_reason(form, flip, needed))
                    .collect();
            }
            Ground::Discriminant(var, lead, excess) => {
                let reason = Reason::Discriminant(
                    self.tree(&Frac::atom(var))?,
                    self.signed_tree(&excess, -1)?,
                );
                needed.extend([lead, excess]);
                reason
            }
            Ground::Multiple([m, n], fact, rest) => {
                let flip = flip * m.cmp0() as i32;
                let multiple = Expr::term(
                    &Rational::from(n * flip),
                    vec![self.signed_tree(&fact, 1)?],
                    Vec::new(),
                );
                let sum = Expr::sum([
                    multiple.bracketed(),
                    self.signed_tree(&rest, flip)?.bracketed(),
                ]);
                needed.extend([fact, rest]);
                Reason::Multiple(Expr::integer(m.abs()), sum)
            }
        };
        Ok(vec![reason])
    }

    fn form_reason(&mut self, form: Bernstein, flip: i32, needed: &mut Vec<Poly>) -> Try<Reason> {
        let Bernstein {
            weight,
            bounds,
            coefficients,
        } = form;
        let degree = coefficients.len() - 1;
        // With one upper bound the weight is negative, which an odd power of it would pass on.
        let direction = if degree % 2 == 1 && self.seek(&weight, 0)? == Signs::NEGATIVE {
            -1
        } else {
            1
        };
        let weight = self.ring.raised(&weight, degree as u64)?;
        let (mut terms, mut signs) = (Vec::new(), Signs::ZERO);
        for (k, coefficient) in coefficients
            .iter()
            .enumerate()
            .filter(|term| !term.1.is_zero())
        {
            signs = signs.add(self.seek(coefficient, 0)?);
            let (content, rest) = coefficient.primitive(self.budget)?;
            let inner = if self.seek(&rest, 0)?.within(Signs::positive(false).neg()) {
                -1
            } else {
                1
            };
            let mut factors = Vec::from_iter(
                (!rest.is_one())
                    .then(|| self.signed_tree(&rest, inner))
                    .transpose()?,
            );
            for (bound, n) in bounds
                .iter()
                .zip([k, degree - k])
                .filter(|power| power.1 > 0 && !power.0.is_one())
            {
                factors.push(self.signed_tree(bound, 1)?.pow(&n.into()));
            }
            terms.push(
                Expr::term(
                    &Rational::from(content * (flip * direction * inner)),
                    factors,
                    Vec::new(),
                )
                .bracketed(),
            );
        }
        needed.extend(coefficients);
        Ok(Reason::Form {
            weight: self.signed_tree(&weight, direction)?,
            sum: Expr::sum(terms),
            split: !signs.is_one_sided(),
        })
    }
}
