//! Signs by eliminating an atom between its bounds.
//!
//! Let U >= 0 and V >= 0 be facts linear in the atom x, one a lower and one an upper bound (V = 1
//! if there is only one). A positive multiple of p is then the sum of c_k U^k V^(d - k), with
//! coefficients free of x. If they share a sign, p has it. If not, the range is split at U = V, as
//! in the root isolation of Vincent, Collins and Akritas.

use super::ground::{Bernstein, Ground};
use super::{Found, Signs};
use crate::algebra::poly::{Poly, Var};
use crate::algebra::{Algebra, Try};

/// The work is cubic in the degree.
const LARGEST_DEGREE: u32 = 200;
/// Pairs of bounds that are tried for one atom.
const PAIRS: usize = 6;
/// How often a range is split: deeply if the coefficients are numbers, since that is cheap.
const NUMERIC_SPLITS: u32 = 48;
const SYMBOLIC_SPLITS: u32 = 2;

/// `slope * x + offset`, which is nonnegative, or positive if `strict`.
#[derive(Clone)]
struct Bound {
    slope: Poly,
    offset: Poly,
    strict: bool,
}

impl Algebra<'_> {
    pub(super) fn by_bounds(&mut self, p: &Poly, depth: u32) -> Try<Found> {
        let (mut signs, mut forms) = (Signs::ANY, Vec::new());
        for var in p.vars().into_iter().rev() {
            if self.ring.atoms[var].constant
                || p.degree(var) > LARGEST_DEGREE
                || p.as_var() == Some(var) && depth == 0
            {
                continue;
            }
            let [lower, upper] = self.bounds(var)?;
            let none = Bound {
                slope: Poly::default(),
                offset: Poly::one(),
                strict: true,
            };
            let both = lower
                .iter()
                .flat_map(|low| upper.iter().map(move |high| (low, high)));
            let mut pairs: Vec<_> = both.take(PAIRS).collect();
            pairs.extend(lower.iter().chain(&upper).map(|only| (only, &none)));
            if pairs.is_empty() && p.as_var().is_none() {
                let half = |slope: i32| Bound {
                    slope: Poly::integer(slope),
                    offset: Poly::default(),
                    strict: false,
                };
                let right = self.between(p, var, (&half(1), &none), depth)?;
                if let Some((right, form)) = right.filter(|right| right.0.is_one_sided())
                    && let Some((left, other)) = self.between(p, var, (&half(-1), &none), depth)?
                    && !signs.within(right.or(left))
                {
                    signs = signs.and(right.or(left));
                    forms.extend([form, other]);
                }
            }
            for pair in pairs.into_iter().take(PAIRS) {
                if !signs.is_strict()
                    && let Some((found, form)) = self.between(p, var, pair, depth)?
                    && !signs.within(found)
                {
                    forms.truncate(if found.within(signs) { 0 } else { forms.len() });
                    forms.push(form);
                    signs = signs.and(found);
                }
            }
            if signs.is_strict() {
                break;
            }
        }
        Ok(Some((signs, Ground::Forms(forms))))
    }

    /// The lower and the upper bounds of an atom among the facts.
    fn bounds(&mut self, var: Var) -> Try<[Vec<Bound>; 2]> {
        let mut bounds = [Vec::new(), Vec::new()];
        self.budget
            .spend(50 * self.facts.nonnegative().len() as u64)?;
        for fact in self
            .facts
            .nonnegative()
            .to_vec()
            .into_iter()
            .filter(|fact| fact.degree(var) == 1)
        {
            let slope = fact.coefficient(var, 1);
            let direction = self.seek(&slope, 0)?;
            if direction.is_strict() {
                let strict = self.seek(&fact, 0)? == Signs::POSITIVE;
                bounds[usize::from(direction == Signs::NEGATIVE)].push(Bound {
                    slope,
                    offset: fact.coefficient(var, 0),
                    strict,
                });
            }
        }
        Ok(bounds)
    }

    fn between(
        &mut self,
        p: &Poly,
        var: Var,
        (u, v): (&Bound, &Bound),
        depth: u32,
    ) -> Try<Option<(Signs, Bernstein)>> {
        // With W = u.slope V - v.slope U, which is free of x:  W x = v.offset U - u.offset V.
        let w = self
            .ring
            .times(&u.slope, &v.offset)?
            .sub(&self.ring.times(&v.slope, &u.offset)?, self.budget)?;
        let direction = self.seek(&u.slope, 0)?;
        // For two bounds W = |u.slope| V + |v.slope| U, which is positive if either is.
        if !(u.strict || v.strict || self.seek(&w, depth)?.is_strict()) {
            return Ok(None);
        }
        let degree = p.degree(var);
        let (above, below) = (
            [u.offset.neg(), v.offset.clone()],
            [u.slope.clone(), v.slope.neg()],
        );
        let (mut sum, mut power) = (vec![p.coefficient(var, degree)], vec![Poly::one()]);
        for k in (0..degree).rev() {
            (sum, power) = (
                self.times_linear(&sum, &above)?,
                self.times_linear(&power, &below)?,
            );
            let coefficient = p.coefficient(var, k);
            for (total, part) in sum.iter_mut().zip(&power) {
                *total = total.add(&self.ring.times(part, &coefficient)?, self.budget)?;
            }
        }
        let splits = if sum.iter().all(|c| self.ring.atoms.is_constant(c)) {
            NUMERIC_SPLITS
        } else {
            depth.min(SYMBOLIC_SPLITS)
        };
        let signs = self.on_ray(sum.clone(), [u.strict, v.strict], splits, depth)?;
        let whole = |bound: &Bound| {
            bound
                .slope
                .mul(&Poly::power(var, 1), self.budget)?
                .add(&bound.offset, self.budget)
        };
        let form = Bernstein {
            weight: w,
            bounds: [whole(u)?, whole(v)?],
            coefficients: sum,
        };
        Ok(Some((signs.mul(direction.pow(degree.into())), form)))
    }

    /// Multiplies coefficients by those of a linear form.
    fn times_linear(&mut self, coefficients: &[Poly], linear: &[Poly; 2]) -> Try<Vec<Poly>> {
        let mut product = vec![Poly::default(); coefficients.len() + 1];
        for (k, coefficient) in coefficients.iter().enumerate() {
            for (j, factor) in linear.iter().enumerate() {
                product[k + j] =
                    product[k + j].add(&self.ring.times(coefficient, factor)?, self.budget)?;
            }
        }
        Ok(product)
    }

    /// The signs of the sum of c_k U^k V^(d - k), for U, V >= 0 that are not both zero.
    fn on_ray(
        &mut self,
        c: Vec<Poly>,
        [u_strict, v_strict]: [bool; 2],
        splits: u32,
        depth: u32,
    ) -> Try<Signs> {
        let d = c.len() - 1;
        let (first, last) = (self.seek(&c[0], depth)?, self.seek(&c[d], depth)?);
        if !first.add(last).is_one_sided() {
            return Ok(Signs::ANY);
        }
        let mut signs = first
            .mul(Signs::positive(v_strict))
            .add(last.mul(Signs::positive(u_strict)));
        if first.is_strict() && first == last {
            signs = first;
        }
        for coefficient in &c[1..d] {
            if signs != Signs::ANY {
                signs = signs.add(
                    self.seek(coefficient, depth)?
                        .mul(Signs::positive(u_strict && v_strict)),
                );
            }
        }
        if signs.is_one_sided() || splits == 0 {
            return Ok(signs);
        }
        // Where U >= V, put U = U' + V with U' >= 0; and likewise with the roles exchanged.
        let mut union = Signs::NONE;
        for (mut c, strict) in [
            (c.clone(), v_strict),
            (c.into_iter().rev().collect(), u_strict),
        ] {
            for start in 0..d {
                for k in (start..d).rev() {
                    c[k] = c[k].add(&c[k + 1], self.budget)?;
                }
            }
            if union.is_one_sided() {
                union = union.or(self.on_ray(c, [false, strict], splits - 1, depth)?);
            }
        }
        Ok(if union.is_one_sided() {
            union
        } else {
            Signs::ANY
        })
    }
}
