//! How small an algebraic constant can be without being zero.

use super::atoms::{Atoms, Meaning};
use super::poly::{Poly, Var};

impl Atoms {
    /// For an algebraic constant p, an n such that p = 0 or |p| >= 2^-n.
    ///
    /// 2^d p is an algebraic integer of degree at most D, whose conjugates are below 2^(d + u). If
    /// it is not zero its norm is at least 1, so |p| >= 2^-(D (d + u)).
    pub(super) fn separation(&self, p: &Poly) -> Option<u64> {
        let mut degrees = vec![None; self.len()];
        let (d, u) = self.height(p, &mut degrees)?;
        let degree = degrees
            .into_iter()
            .flatten()
            .try_fold(1u64, |degree, atom| degree.checked_mul(atom.0))?;
        degree.checked_mul(d.checked_add(u)?)
    }

    /// The d and u above. `atoms` gets, for each atom met, a bound on its degree and its d and u.
    fn height(&self, p: &Poly, atoms: &mut [Option<(u64, u64, u64)>]) -> Option<(u64, u64)> {
        let (mut d, mut u) = (0u64, 0u64);
        for (mono, n) in p.terms() {
            let (mut term_d, mut term_u) = (0u64, u64::from(n.significant_bits()));
            for (var, exponent) in mono.powers() {
                let (_, own_d, own_u) = match atoms[var] {
                    Some(known) => known,
                    None => crate::limits::deeper(|| self.atom_height(var, atoms))
                        .inspect(|&found| atoms[var] = Some(found))?,
                };
                term_d = term_d.checked_add(own_d.checked_mul(exponent.into())?)?;
                term_u = term_u.checked_add(own_u.checked_mul(exponent.into())?)?;
            }
            (d, u) = (d.max(term_d), u.max(term_u));
        }
        Some((
            d,
            u.checked_add(u64::from(p.terms().len().next_power_of_two().ilog2()))?,
        ))
    }

    fn atom_height(
        &self,
        var: Var,
        atoms: &mut [Option<(u64, u64, u64)>],
    ) -> Option<(u64, u64, u64)> {
        match &self[var].meaning {
            Meaning::Radical(base, index) => {
                let ((d, u), index) = (self.height(base, atoms)?, u64::from(*index));
                Some((index, d.div_ceil(index), u.div_ceil(index)))
            }
            // Twice the sine of p pi/q is an algebraic integer with conjugates in [-2, 2]. With the
            // cosine it lies in the real cyclotomic field of order 4q, whose degree is at most q.
            Meaning::Sin(angle) => {
                let turn = angle.num.as_var().filter(|&var| {
                    angle.den.is_empty() && matches!(self[var].meaning, Meaning::Pi)
                });
                Some((turn.and(angle.scale.denom().to_u64())?, 1, 0))
            }
            Meaning::Cos(_) => self
                .height(&Poly::power(var - 1, 1), atoms)
                .map(|_| (1, 1, 0)),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::algebra::tests::with;

    /// The nearest that a + b sqrt(2) comes to zero, for b of this size, is about 1/(2 sqrt(2) b).
    #[test]
    fn the_bound_is_below_the_near_misses_and_absent_for_transcendental_numbers() {
        let bits = |text: &str| {
            let found = with("0 < 1", &[text], &[], |algebra, [id]| {
                let form = algebra.convert(id)?;
                Ok(algebra.ring.atoms.separation(&form.num))
            });
            found.unwrap()
        };
        assert_eq!(bits("665857 - 470832*sqrt(2)"), Some(2 * 21));
        assert_eq!(bits("sqrt(1 + sqrt(3)) - 5"), Some(4 * 4));
        assert_eq!(bits("cos(pi/7)^2 + sin(pi/7) - 1"), Some(7 * 4));
        assert_eq!((bits("pi - 3"), bits("sin(1) - 1")), (None, None));
    }
}
