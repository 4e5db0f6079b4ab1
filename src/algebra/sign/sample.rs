//! Spots, in doubles at a few points of the region, that a polynomial takes both signs. The search
//! for its sign is then given up early. Nothing is ever concluded from this.

use crate::algebra::atoms::{Atoms, Meaning};
use crate::algebra::facts::Facts;
use crate::algebra::frac::Frac;
use crate::algebra::poly::{Poly, Var};
use crate::number::function::Inverse;
use crate::random::Random;

/// One for each bit of a mask.
const POINTS: usize = 32;
/// A sum that is this much smaller than its terms is lost in rounding.
const NOISE: f64 = 1e-9;

type Values = [f64; POINTS];

#[derive(Debug, Default)]
pub(in crate::algebra) struct Samples {
    /// The values of the first so many atoms.
    atoms: Vec<Values>,
    /// A bit for each point that breaks one of the first so many facts.
    outside: u32,
    facts: usize,
}

impl Samples {
    /// Drops the points, whose bounds have changed.
    pub(in crate::algebra) fn forget(&mut self) {
        *self = Samples::default();
    }

    pub(super) fn change_sign(&mut self, p: &Poly, atoms: &Atoms, facts: &Facts) -> bool {
        while self.atoms.len() < atoms.len() {
            let var = self.atoms.len();
            self.atoms
                .push(self.sample_atom(var, &atoms[var].meaning, facts));
        }
        let points = |values: Values, test: fn(f64) -> bool| {
            (0..POINTS)
                .filter(|&k| test(values[k]))
                .fold(0u32, |bits, k| bits | 1 << k)
        };
        while let Some(fact) = facts.nonnegative().get(self.facts) {
            self.outside |= !points(self.sample(fact), |x| x >= 0.0);
            self.facts += 1;
        }
        let (values, inside) = (self.sample(p), !self.outside);
        points(values, |x| x > 0.0) & inside != 0 && points(values, |x| x < 0.0) & inside != 0
    }

    /// A value that is lost in rounding counts as zero.
    fn sample(&self, p: &Poly) -> Values {
        let (mut sum, mut size) = ([0.0; POINTS], [0.0; POINTS]);
        for (mono, n) in p.terms() {
            let mut term = [n.to_f64(); POINTS];
            for (var, exponent) in mono.powers() {
                let atom = &self.atoms[var];
                term = std::array::from_fn(|k| {
                    term[k]
                        * if exponent == 1 {
                            atom[k]
                        } else {
                            atom[k].powi(exponent as i32)
                        }
                });
            }
            (sum, size) = (
                std::array::from_fn(|k| sum[k] + term[k]),
                std::array::from_fn(|k| size[k] + term[k].abs()),
            );
        }
        std::array::from_fn(|k| {
            if sum[k].abs() <= NOISE * size[k] {
                0.0
            } else {
                sum[k]
            }
        })
    }

    fn sample_form(&self, a: &Frac) -> Values {
        a.den.iter().fold(
            self.sample(&a.num).map(|x| x * a.scale.to_f64()),
            |values, (factor, n)| {
                let below = self.sample(factor);
                std::array::from_fn(|k| values[k] / below[k].powi(*n as i32))
            },
        )
    }

    fn sample_atom(&self, var: Var, meaning: &Meaning, facts: &Facts) -> Values {
        match meaning {
            Meaning::Symbol => {
                let (lo, hi) = (facts.bounds(var).lo.to_f64(), facts.bounds(var).hi.to_f64());
                let mut random = Random(var as u64);
                std::array::from_fn(|_| {
                    let (share, far) = (random.unit(), random.unit() / (random.unit() + 0.01));
                    match (lo.is_finite(), hi.is_finite()) {
                        (true, true) => lo + share * (hi - lo),
                        (true, false) => lo + far,
                        (false, true) => hi - far,
                        (false, false) => far.copysign(share - 0.5),
                    }
                })
            }
            Meaning::Pi => [std::f64::consts::PI; POINTS],
            Meaning::Radical(base, index) => {
                self.sample(base).map(|x| x.powf(1.0 / f64::from(*index)))
            }
            Meaning::Abs(inside) => self.sample(inside).map(f64::abs),
            Meaning::Log(inside) => self.sample(inside).map(|x| x.abs().ln()),
            Meaning::Sin(angle) => self.sample_form(angle).map(f64::sin),
            Meaning::Cos(angle) => self.sample_form(angle).map(f64::cos),
            Meaning::Exp(exponent) => self.sample_form(exponent).map(f64::exp),
            Meaning::Inverse(Inverse::Sine, u) => self.sample_form(u).map(f64::asin),
            Meaning::Inverse(Inverse::Cosine, u) => self.sample_form(u).map(f64::acos),
            Meaning::Inverse(Inverse::Tangent, u) => self.sample_form(u).map(f64::atan),
            Meaning::Atan2(y, x) => {
                let (y, x) = (self.sample_form(y), self.sample_form(x));
                std::array::from_fn(|k| y[k].atan2(x[k]))
            }
            Meaning::Special(..) | Meaning::Opaque => [f64::NAN; POINTS],
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::algebra::sign::Signs;
    use crate::algebra::tests::{warrant, with};
    use crate::algebra::{Algebra, Try};
    use crate::graph::Id;

    fn changes_sign(algebra: &mut Algebra<'_>, id: Id) -> Try<bool> {
        let p = algebra.convert(id)?.num;
        Ok(algebra
            .samples
            .change_sign(&p, &algebra.ring.atoms, &algebra.facts))
    }

    #[test]
    fn a_change_of_sign_is_seen_just_within_the_region() {
        for (text, assumptions, expected) in [
            ("x", "0 < 1", true),
            ("x^2 + 1", "0 < 1", false),
            ("2*x - 2001", "1000 < x < 1001", true),
            ("x - 1001", "x > 1000", true),
            ("x - 999", "x < 1000", true),
            ("x + 1001", "x < -1000", true),
            ("x^3 - y^3", "0 < 1", true),
            ("x^3 - y^3", "x > y", false),
            // All that is left of this is rounding.
            ("sqrt(3 + 2*sqrt(2))*x - (1 + sqrt(2))*x", "0 < 1", false),
        ] {
            let found = with(assumptions, &[text], &[], |algebra, [id]| {
                changes_sign(algebra, id)
            });
            assert_eq!(found, Ok(expected), "{text}; {assumptions}");
        }
    }

    #[test]
    fn the_points_follow_a_new_bound() {
        let texts = ["x - 1001", "x - 1000"];
        let found = with("0 < 1", &texts, &[], |algebra, [id, bound]| {
            changes_sign(algebra, id)?;
            let bound = algebra.convert(bound)?;
            algebra.assume(&bound, Signs::POSITIVE, warrant())?;
            changes_sign(algebra, id)
        });
        assert_eq!(found, Ok(true));
    }
}
