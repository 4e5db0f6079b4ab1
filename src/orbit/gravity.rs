//! A zonal field in numbers.

use super::real::{Real, dot, normalised};

#[derive(Clone, Debug)]
pub(crate) struct Gravity<T> {
    pub(crate) mu: T,
    pub(crate) alpha: T,
    /// J2, J3, and so on.
    pub(crate) zonals: Vec<T>,
}

impl<T: Real> Gravity<T> {
    /// What the zonals add to Kepler's potential, at a radius and a sine of the latitude.
    pub(crate) fn potential(&self, r: &T, sine: &T) -> T {
        let closeness = self.alpha.clone() / r;
        let (mut before, mut legendre) = (r.like(1.0), sine.clone());
        let (mut power, mut sum) = (closeness.clone(), r.like(0.0));
        for (zonal, k) in self.zonals.iter().zip((2..).map(f64::from)) {
            let next = (legendre.clone() * sine * (2.0 * k - 1.0) - before * (k - 1.0)) / k;
            (before, legendre, power) = (legendre, next, power * &closeness);
            sum.add_product(zonal, &(power.clone() * &legendre));
        }
        sum * &self.mu / r
    }

    /// The energy of a position and a velocity.
    pub(crate) fn energy(&self, state: &[T]) -> T {
        let (r, outward) = normalised(state);
        dot(&state[3..], &state[3..]) / 2.0 - self.mu.clone() / &r + self.potential(&r, &outward[2])
    }

    pub(crate) fn doubles(&self) -> Gravity<f64> {
        Gravity {
            mu: self.mu.double(),
            alpha: self.alpha.double(),
            zonals: self.zonals.iter().map(T::double).collect(),
        }
    }

    /// The degrees above 2 whose coefficients are not zero.
    pub(crate) fn degrees(&self) -> Vec<u32> {
        let further = (3..).zip(&self.zonals[1..]);
        further
            .filter(|zonal| !zonal.1.is_zero())
            .map(|zonal| zonal.0)
            .collect()
    }
}

impl Gravity<f64> {
    /// The period of Kepler's circle through a position.
    pub(crate) fn circular_period(&self, position: &[f64]) -> f64 {
        std::f64::consts::TAU * (dot(position, position).powf(1.5) / self.mu).sqrt()
    }
}
