//! Spots, in doubles at a few points of the region, that a polynomial takes both signs. The search
//! for its sign is then given up early. Nothing is ever concluded from this.

use crate::algebra::frac::Frac;
use crate::algebra::poly::{Poly, Var};
use crate::algebra::{Algebra, Kind};
use crate::number::function::Func;
use crate::random::Random;

const POINTS: usize = 32;

type Values = [f64; POINTS];

#[derive(Debug, Default)]
pub(in crate::algebra) struct Samples {
    /// The values of the first so many atoms.
    atoms: Vec<Values>,
    /// A bit for each point that breaks one of the first so many facts.
    outside: u32,
    facts: usize,
}

impl Algebra<'_> {
    pub(super) fn changes_sign(&mut self, p: &Poly) -> bool {
        while self.facts.samples.atoms.len() < self.atoms.len() {
            let values = self.sample_atom(self.facts.samples.atoms.len());
            self.facts.samples.atoms.push(values);
        }
        let points = |values: Values, test: fn(f64) -> bool| {
            (0..POINTS)
                .filter(|&k| test(values[k]))
                .fold(0u32, |bits, k| bits | 1 << k)
        };
        while let Some(fact) = self.facts.nonnegative.get(self.facts.samples.facts) {
            self.facts.samples.outside |= !points(self.sample(fact), |x| x >= 0.0);
            self.facts.samples.facts += 1;
        }
        let (values, inside) = (self.sample(p), !self.facts.samples.outside);
        points(values, |x| x > 0.0) & inside != 0 && points(values, |x| x < 0.0) & inside != 0
    }

    /// A value that is lost in rounding counts as zero.
    fn sample(&self, p: &Poly) -> Values {
        let (mut sum, mut size) = ([0.0; POINTS], [0.0; POINTS]);
        for (mono, n) in p.terms() {
            let mut term = [n.to_f64(); POINTS];
            for (var, exponent) in mono.powers() {
                let atom = &self.facts.samples.atoms[var];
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
            if sum[k].abs() <= 1e-9 * size[k] {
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

    fn sample_atom(&self, var: Var) -> Values {
        match &self.atoms[var].kind {
            Kind::Symbol => {
                let (lo, hi) = (
                    self.atoms[var].bounds.lo.to_f64(),
                    self.atoms[var].bounds.hi.to_f64(),
                );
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
            Kind::Pi => [std::f64::consts::PI; POINTS],
            Kind::Radical(base, index) => {
                self.sample(base).map(|x| x.powf(1.0 / f64::from(*index)))
            }
            Kind::Abs(inside) => self.sample(inside).map(f64::abs),
            Kind::Log(inside) => self.sample(inside).map(|x| x.abs().ln()),
            Kind::Sin(angle) => self.sample_form(angle).map(f64::sin),
            Kind::Cos(angle) => self.sample_form(angle).map(f64::cos),
            Kind::Exp(exponent) => self.sample_form(exponent).map(f64::exp),
            Kind::Inverse(Func::Asin, u) => self.sample_form(u).map(f64::asin),
            Kind::Inverse(Func::Acos, u) => self.sample_form(u).map(f64::acos),
            Kind::Inverse(_, u) => self.sample_form(u).map(f64::atan),
            Kind::Atan2(y, x) => {
                let (y, x) = (self.sample_form(y), self.sample_form(x));
                std::array::from_fn(|k| y[k].atan2(x[k]))
            }
            Kind::Opaque => [f64::NAN; POINTS],
        }
    }
}
