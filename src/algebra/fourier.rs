//! Polynomials in sines and cosines, as sums over integer combinations of their angles.

use std::collections::BTreeMap;

use rug::{Integer, Rational};

use super::Try;
use super::frac::Frac;
use super::poly::{Poly, Var};
use super::ring::Ring;

/// For each combination k of the angles, the coefficients of cos(k . angles) and sin(k . angles).
/// The first multiplier that is not zero is positive.
pub(super) type Harmonics = BTreeMap<Vec<i64>, [Frac; 2]>;

impl Ring<'_> {
    /// The harmonics of `p` in the angles of the atoms `sines`.
    pub(super) fn harmonics(&self, p: &Poly, sines: &[Var]) -> Try<Harmonics> {
        // p 2^shift is the sum of (re + i im) exp(i k . angles) over these terms.
        let mut terms = BTreeMap::from([(Vec::new(), [p.clone(), Poly::default()])]);
        let mut shift = 0;
        for &sine in sines {
            let degree = p.degree(sine) + 1;
            shift += degree;
            let mut next: BTreeMap<Vec<i64>, [Poly; 2]> = BTreeMap::new();
            for ((combination, parts), imaginary) in
                terms.iter().flat_map(|term| [(term, 0), (term, 1)])
            {
                for (mono, rest) in parts[imaginary].collect(|var| var == sine || var == sine + 1) {
                    // s^a c^b = (z - 1/z)^a (z + 1/z)^b / (2^(a + b) i^a), where b is 0 or 1.
                    let (a, b) = (mono.get(sine), mono.get(sine + 1));
                    let quarter_turns = (imaginary as u32 + 3 * a) % 4;
                    for (j, l) in (0..=a).flat_map(|j| (0..=b).map(move |l| (j, l))) {
                        self.budget.spend(1000 + u64::from(a) * 20)?;
                        let sign = if (j + quarter_turns / 2).is_multiple_of(2) {
                            1
                        } else {
                            -1
                        };
                        let weight =
                            (Integer::from(Integer::binomial_u(a, j)) * sign) << (degree - a - b);
                        let multiplier = i64::from(a + b) - 2 * i64::from(j + l);
                        let slot = &mut next
                            .entry([combination, &[multiplier][..]].concat())
                            .or_default()[quarter_turns as usize % 2];
                        *slot = slot.add(&rest.scale(&weight), self.budget)?;
                    }
                }
            }
            terms = next;
        }
        let mut harmonics = Harmonics::new();
        for (combination, [re, im]) in terms {
            let direction = combination
                .iter()
                .find(|&&k| k != 0)
                .map_or(0, |k| k.signum());
            if direction >= 0 && !(re.is_zero() && im.is_zero()) {
                let weight = Rational::from(1 + direction) >> shift;
                harmonics.insert(
                    combination,
                    [
                        self.whole(&re)?.scaled(&weight),
                        self.whole(&im)?.scaled(-weight),
                    ],
                );
            }
        }
        Ok(harmonics)
    }
}
