//! Integrals in pieces, between the kinks of `abs` and the jumps of `if` and `floor`.

use rug::Rational;

use super::{Plain, Range, lemma};
use crate::algebra::atoms::Meaning;
use crate::algebra::frac::Frac;
use crate::algebra::poly::Poly;
use crate::algebra::sign::Signs;
use crate::algebra::{Algebra, Try};
use crate::graph::{Id, Node};
use crate::number::function::Func;

/// How often a range is cut, each part within the last.
const DEEPEST: u32 = 8;
/// A kink of a wave is looked for at the multiples of pi over this, and among so many of them.
const STEPS: i32 = 24;
const MOST_PLACES: i32 = 200;

impl Algebra<'_> {
    /// The mean or the integral of `a` as those of two pieces, if it has a kink or a jump between them; or as
    /// that of a branch, if the other is chosen only at isolated points.
    pub(super) fn by_pieces(&mut self, a: &Frac, range: &Range) -> Try<Option<Frac>> {
        let t = range.symbol;
        for var in self.atoms_within(a) {
            let node = self.ring.atoms[var].node;
            let (kink, branch) = match (
                self.ring.atoms[var].meaning.clone(),
                self.graph[node].clone(),
            ) {
                _ if !self.varies(var, t)
                    || self.integrating >= DEEPEST
                    || !range.direction.is_one_sided() =>
                {
                    continue;
                }
                (Meaning::Abs(inside), _) => (self.ring.whole(&inside)?, None),
                (_, Node::If { test, branches }) => (self.convert(test)?, Some(branches[0])),
                // It is its least value until its argument reaches the next integer.
                (_, Node::Unary(Func::Floor, u)) => {
                    let Some((least, _)) = self
                        .image_along(node, &[])?
                        .values()
                        .and_then(|values| values.fractions())
                    else {
                        continue;
                    };
                    let (u, value) = (self.convert(u)?, self.graph.constant(&least));
                    (self.ring.sub(&Frac::rational(least + 1), &u)?, Some(value))
                }
                _ => continue,
            };
            let (body, plain) = (self.node(a)?, self.plain_atoms(t)?);
            let is_nonnegative = self.signs(&kink)?.within(Signs::positive(false));
            let (pieces, is_defined) = match branch {
                Some(branch) if is_nonnegative && self.has_few_zeros(&kink.num, &plain)? => (
                    vec![(self.graph.substitute(body, &[(node, branch)])?, range.ends)],
                    false,
                ),
                _ => match self.zero_inside(&kink.num, range, &plain)? {
                    Some(cut) => (
                        vec![(body, [range.ends[0], cut]), (body, [cut, range.ends[1]])],
                        true,
                    ),
                    None => continue,
                },
            };
            let sum = self.attempt(u64::MAX, |algebra| {
                algebra.integrating += 1;
                let mut sum = Frac::rational(0);
                for (body, ends) in pieces {
                    let piece = algebra.graph.integral(body, t, ends)?;
                    let piece = if is_defined {
                        algebra.convert_defined(piece, lemma())?
                    } else {
                        algebra.convert(piece)?
                    };
                    sum = algebra.ring.add(&sum, &piece)?;
                }
                let length = if range.is_mean {
                    algebra.pi()?.scaled(2)
                } else {
                    Frac::rational(1)
                };
                algebra.div(&sum, &length)
            })?;
            if sum.is_some() {
                return Ok(sum);
            }
        }
        Ok(None)
    }

    /// A point of the range at which `p` is zero, and which is not plainly an end.
    fn zero_inside(&mut self, p: &Poly, range: &Range, plain: &Plain) -> Try<Option<Id>> {
        let (start, end) = (self.convert(range.ends[0])?, self.convert(range.ends[1])?);
        let (node, mut zeros) = (self.poly_node(p)?, Vec::new());
        let factors = self.factor(p)?.factors;
        for (factor, _) in factors {
            let factor = self.ring.atoms.inside(&factor).unwrap_or(factor);
            zeros.extend(self.polynomial_zeros(&factor, plain)?);
        }
        let ends = self
            .image_along(range.ends[0], &[])?
            .values()
            .zip(self.image_along(range.ends[1], &[])?.values());
        let steps =
            |end: &rug::Float| (end.to_f64() * f64::from(STEPS) / std::f64::consts::PI) as i32;
        let places = ends
            .map(|(a, b)| a.hull(&b))
            .map(|hull| steps(&hull.lo)..=steps(&hull.hi));
        let places = places.filter(|places| {
            plain.wave.is_some() && places.end().saturating_sub(*places.start()) <= MOST_PLACES
        });
        for step in places.into_iter().flatten() {
            let place = self.pi()?.scaled(Rational::from((step, STEPS)));
            let at = self.node(&place)?;
            let there = self.graph.substitute(node, &[(plain.symbol, at)])?;
            // Any point inside would do for a cut, so an enclosure that is tight about zero is enough.
            let values = self.image_along(there, &[])?.values();
            let is_tiny = values.is_some_and(|values| values.magnitude() < 1e-20);
            if is_tiny
                || (!self.graph.free(there).is_empty() && self.solves(node, plain.symbol, at)?)
            {
                zeros.push(place);
            }
        }
        let mut inside = Vec::new();
        for zero in zeros {
            let rooms = [self.ring.sub(&zero, &start)?, self.ring.sub(&end, &zero)?];
            let allowed = range.direction.or(Signs::ZERO);
            if !rooms.iter().any(Frac::is_zero)
                && self.signs(&rooms[0])?.within(allowed)
                && self.signs(&rooms[1])?.within(allowed)
            {
                inside.push(zero);
            }
        }
        inside
            .get(inside.len() / 2)
            .map(|middle| self.node(middle))
            .transpose()
    }

    /// The zeros of a polynomial of degree 1 or 2 in the variable alone.
    fn polynomial_zeros(&mut self, p: &Poly, plain: &Plain) -> Try<Vec<Frac>> {
        let (degree, [c, b, a]) = (
            p.degree(plain.var),
            [0, 1, 2].map(|power| p.coefficient(plain.var, power)),
        );
        if !(1..=2).contains(&degree)
            || [&a, &b, &c].iter().any(|part| self.has(part, plain.symbol))
        {
            return Ok(Vec::new());
        }
        let (a, b, c) = (
            self.ring.whole(&a)?,
            self.ring.whole(&b)?,
            self.ring.whole(&c)?,
        );
        if !self
            .signs(if degree == 1 { &b } else { &a })?
            .within(Signs::NONZERO)
        {
            return Ok(Vec::new());
        } else if degree == 1 {
            return Ok(vec![self.div(&c.neg(), &b)?]);
        }
        let discriminant = self.discriminant([&c, &b, &a])?;
        let Some(root) = self.attempt(u64::MAX, |algebra| {
            algebra.call(Func::Sqrt, &discriminant, None)
        })?
        else {
            return Ok(Vec::new());
        };
        [root.neg(), root]
            .iter()
            .map(|root| self.div(&self.ring.sub(root, &b)?, &a.scaled(2)))
            .collect()
    }

    /// Whether `p` is zero at no more than finitely many points of the range, at each point of the region.
    ///
    /// The reduced monomials in t and one sine and cosine are independent, and analytic.
    pub(super) fn has_few_zeros(&mut self, p: &Poly, plain: &Plain) -> Try<bool> {
        for (factor, _) in self.factor(p)?.factors {
            let mut is_fit = self.poly_signs(&factor)?.within(Signs::NONZERO);
            let is_plain = factor
                .vars()
                .into_iter()
                .all(|var| plain.owns(var) || !self.varies(var, plain.symbol));
            if let Some(inside) = self.ring.atoms.inside(&factor).filter(|_| !is_fit) {
                is_fit = self.has_few_zeros(&inside, plain)?;
            }
            for coefficient in factor
                .collect(|var| plain.owns(var))
                .into_values()
                .filter(|_| is_plain)
            {
                is_fit = is_fit || self.poly_signs(&coefficient)?.within(Signs::NONZERO);
            }
            if !is_fit {
                return Ok(false);
            }
        }
        Ok(!p.is_zero())
    }
}
