//! The analytical solution of the zonal problem, to any order: Brouwer's, at the first.
//!
//! The generators and the secular Hamiltonian are derived in `theory/`. Here they are evaluated. A state
//! is moved by each generator in turn, at a fixed energy; the time moves with it, and Kepler's equation,
//! so perturbed, is solved for the point that lands on the time that is wanted.

pub(crate) mod convergence;
mod flow;
pub(crate) mod mean;
mod numeric;

use super::conic::{assembled, centre, true_anomaly};
use super::gravity::Gravity;
use super::real::{Complex, Real, cross, dot, normalised};
use crate::error::{Error, ErrorKind, Result};
use crate::theory::limits::{Purpose, check_order};
use crate::theory::memory::Memory;
use crate::theory::poly::Poly;
use crate::theory::progress::Progress;
use crate::theory::zonal::{Averaged, Extent, Normalised};
use flow::{Generator, Point};
use mean::{Conic, NOISE, Secular, Torus};

/// Secant steps, which each multiply the digits by 1.6 once they are near.
const MOST_STEPS: usize = 40;

/// The theory of one field, with periodic terms through one order and secular terms through the next.
pub(crate) struct Theory<T> {
    gravity: Gravity<T>,
    pub(super) order: u32,
    /// The short-period generators, and the long-period ones.
    generators: [Vec<Generator<T>>; 2],
    secular: Secular<T>,
}

impl<T: Real> Theory<T> {
    pub(crate) fn new(gravity: &Gravity<T>, order: u32) -> Result<Theory<T>> {
        static DERIVED: Memory<Extent, (Poly, Normalised)> = Memory::new();
        let degrees = gravity.degrees();
        check_order(Purpose::Orbit, order, degrees.last().copied().unwrap_or(2))?;
        if gravity.zonals[0].is_zero() && !degrees.is_empty() {
            let cause = "the analytical theory needs J2: without it the perigee does not turn";
            return Err(Error::new(ErrorKind::Domain, cause)
                .help("use --model zonal, with osculating elements"));
        }
        let extent = Extent {
            order: order + 1,
            degrees,
            periodic: order,
        };
        let derived = DERIVED.recall(extent, |extent| {
            let normalised = extent.normalise(&mut Progress::unwatched());
            (normalised.energy(), normalised)
        });
        let generators = |averaged: &Averaged| {
            let numbered = averaged.generators.iter().zip(1..);
            numbered
                .map(|(g, k)| Generator::new(g, k, order, gravity))
                .collect()
        };
        Ok(Theory {
            gravity: gravity.clone(),
            order,
            generators: [&derived.1.short, &derived.1.long].map(generators),
            secular: Secular::new(&derived.0, gravity),
        })
    }

    /// The orbit that has these mean elements at t = 0.
    pub(crate) fn torus(&self, mean: Conic<T>) -> Torus<T> {
        self.secular.torus(mean)
    }

    /// The orbit that has this position and velocity at t = 0, unless the series fail there.
    pub(crate) fn through(&self, state: &[T]) -> Option<Torus<T>> {
        self.averaged(state, self.generators.iter().flatten())
    }

    fn averaged<'a>(
        &'a self,
        state: &[T],
        generators: impl Iterator<Item = &'a Generator<T>>,
    ) -> Option<Torus<T>> {
        let ((position, velocity), mu) = (state.split_at(3), &self.gravity.mu);
        let ((r, outward), (momentum, normal)) =
            (normalised(position), normalised(&cross(position, velocity)));
        let potential = self.gravity.potential(&r, &outward[2]);
        let nu = mu.clone() / (self.gravity.energy(state) * -2.0).root();
        let level = self.secular.level(nu, momentum.clone() * &normal[2]);
        let square = momentum.squared() + r.squared() * potential * 2.0;
        let z = Complex {
            re: square.clone() / mu / r + -1.0,
            im: square.root() * dot(&outward, velocity) / mu,
        };
        let mut point = Point {
            z,
            lead: mu.like(0.0),
            momentum,
            forward: cross(&normal, &outward),
            outward,
        };
        point.lead = centre(&point.z);
        let point = generators.fold(point, |point, generator| {
            generator.moved(&point, -1.0, self.order, &level)
        });
        self.secular.through(&point, &level)
    }

    /// The position and velocity of an orbit when it has these mean elements, unless the series fail.
    pub(crate) fn state(&self, torus: &Torus<T>, mean: &Conic<T>) -> Option<[T; 6]> {
        self.state_through(self.order, torus, mean)
    }

    /// The same, with the periodic terms through a lower `order`.
    fn state_through(&self, order: u32, torus: &Torus<T>, mean: &Conic<T>) -> Option<[T; 6]> {
        let point = self.osculating(order, torus, mean)?;
        let (lambda, mu) = (point.eta() * &torus.level.nu, &self.gravity.mu);
        let r = lambda.squared() / mu / (point.z.re.clone() + 1.0);
        let (frame, speeds) = (
            point.frame(),
            [
                point.z.im.clone() * mu / lambda,
                point.momentum.clone() / &r,
            ],
        );
        // The speed is made to give exactly the orbit's energy, so that the state has its mean motion too.
        let kinetic = mu.clone() / &r
            - self.gravity.potential(&r, &frame[0][2])
            - (mu.clone() / &torus.level.nu).squared() / 2.0;
        let factor = (kinetic * 2.0 / (speeds[0].squared() + speeds[1].squared())).root();
        factor.magnitude()?;
        Some(assembled(&frame, r, speeds.map(|speed| speed * &factor)))
    }

    /// Finds the averaged point whose image leads by its own equation of the centre, and so is on time.
    fn osculating(&self, order: u32, torus: &Torus<T>, mean: &Conic<T>) -> Option<Point<T>> {
        let image = |lead: &T| {
            let generators = self
                .generators
                .iter()
                .flatten()
                .rev()
                .filter(|generator| generator.order <= order);
            let moved = |point: Point<T>, generator: &Generator<T>| {
                generator.moved(&point, 1.0, order, &torus.level)
            };
            let point = generators.fold(torus.point(mean, lead.clone()), moved);
            (point.lead.clone() - centre(&point.z), point)
        };
        let anomaly = &mean.angles[2];
        let mut lead = mean.e.like(match anomaly.im.is_zero() {
            true => 0.0,
            false => {
                let e = mean.e.double();
                centre(&true_anomaly(anomaly.doubles().argument(), &e).scaled(&e))
            }
        });
        let (mut miss, mut point) = image(&lead);
        // The first step takes Kepler's slope, dM/df.
        let mut step = -miss.clone() * (point.z.re.clone() + 1.0).squared() / point.eta().power(3);
        for _ in 0..MOST_STEPS {
            if miss.is_zero() || miss.magnitude()? < NOISE - miss.bits() as i32 {
                return Some(point);
            }
            lead = lead + &step;
            let (next_miss, next) = image(&lead);
            let share = next_miss.clone() / (miss - &next_miss);
            // Along the chord, the error is about the product of this step and the next.
            let error = step.squared() * &share;
            if error.is_zero() || error.magnitude()? < -(error.bits() as i32) {
                return Some(next.plus(&share, &next.minus(&point)));
            }
            (step, miss, point) = (step * share, next_miss, next);
        }
        None
    }
}
