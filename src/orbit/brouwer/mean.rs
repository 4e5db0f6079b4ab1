//! Mean elements, and their secular motion.

use rug::Float;
use rug::float::Constant;

use super::flow::{Level, Point};
use super::numeric::Polynomials;
use crate::orbit::gravity::Gravity;
use crate::orbit::real::{Complex, Real, cross};
use crate::theory::ETA;
use crate::theory::poly::Poly;
use crate::theory::zonal::{D, weight};

/// A conic and a place on it: Keplerian elements, with each angle as its cosine and sine.
#[derive(Clone, Debug)]
pub(crate) struct Conic<T> {
    pub(crate) a: T,
    pub(crate) e: T,
    pub(crate) tilt: Complex<T>,
    /// The node, the argument of perigee and the mean anomaly.
    pub(crate) angles: [Complex<T>; 3],
}

impl<T: Real> Conic<T> {
    /// a, e, i, raan, argp and M, in radians. An equatorial orbit has its node on the x axis, and a
    /// circle its perigee at the node.
    pub(crate) fn numbers(&self) -> [T; 6] {
        let [mut node, mut perigee, mut anomaly] = self.angles.clone();
        let none = || Complex::real(self.a.like(1.0));
        if self.tilt.im.is_zero() {
            let turn = if self.tilt.re > 0.0 {
                node
            } else {
                node.conjugate()
            };
            (node, perigee) = (none(), perigee.times(&turn));
        }
        if self.e.is_zero() {
            (perigee, anomaly) = (none(), anomaly.times(&perigee));
        }
        let [i, raan, argp, m] = [&self.tilt, &node, &perigee, &anomaly].map(Complex::argument);
        [self.a.clone(), self.e.clone(), i, raan, argp, m]
    }
}

/// An orbit in mean elements.
#[derive(Clone)]
pub(crate) struct Torus<T> {
    /// At t = 0.
    pub(crate) start: Conic<T>,
    /// Of the three angles.
    rates: [T; 3],
    pub(super) level: Level<T>,
    /// The unit of `Point::lead`, in time.
    pub(super) lead_time: T,
    /// G, and the size of z.
    momentum: T,
    eccentricity: T,
}

impl<T: Real> Torus<T> {
    pub(crate) fn at(&self, t: &T) -> Conic<T> {
        self.later(&self.start, t)
    }

    fn later(&self, elements: &Conic<T>, by: &T) -> Conic<T> {
        let turned = |k: usize| elements.angles[k].times(&(self.rates[k].clone() * by).wave());
        Conic {
            angles: std::array::from_fn(turned),
            ..elements.clone()
        }
    }

    /// The point with this `lead`, at the time when the orbit has these elements.
    pub(super) fn point(&self, elements: &Conic<T>, lead: T) -> Point<T> {
        let later = self.later(elements, &(lead.clone() * &self.lead_time));
        let [outward, forward] = later.directions(&later.angles[1].times(&later.angles[2]));
        Point {
            z: later.angles[2].scaled(&self.eccentricity),
            momentum: self.momentum.clone(),
            lead,
            outward,
            forward,
        }
    }
}

impl Torus<Float> {
    /// The elements at a time, in doubles. Whole turns are taken out first, so they are as good at any time.
    pub(crate) fn rough(&self, t: &Float) -> Conic<f64> {
        let Conic { a, e, tilt, angles } = &self.start;
        let turn = Float::with_val(t.prec(), Constant::Pi) * 2u32;
        let angle = |k: usize| (self.rates[k].clone() * t).remainder(&turn).to_f64();
        Conic {
            a: a.to_f64(),
            e: e.to_f64(),
            tilt: tilt.doubles(),
            angles: std::array::from_fn(|k| angles[k].doubles().times(&angle(k).wave())),
        }
    }
}

/// The secular Hamiltonian, -mu^2/(2 L^2) + mu^2 G/L^3 S.
pub(super) struct Secular<T> {
    gravity: Gravity<T>,
    /// S, its derivatives by eta and by D, and G times that by G through p alone.
    sums: Polynomials<T, 4>,
}

impl<T: Real> Secular<T> {
    pub(super) fn new(sum: &Poly, gravity: &Gravity<T>) -> Secular<T> {
        let by_size = sum.mapped(|term| [(weight(term).into(), term)]);
        Secular {
            gravity: gravity.clone(),
            sums: Polynomials::new(
                [sum.clone(), sum.derivative(ETA), sum.derivative(D), by_size],
                gravity,
            ),
        }
    }

    fn sums(&self, momentum: &T, eta: &T, tilt: &Complex<T>) -> [T; 4] {
        let closeness = self.gravity.alpha.clone() * &self.gravity.mu / momentum.squared();
        let (eta, divisor) = (Complex::real(eta.clone()), tilt.im.squared() * 5.0 + -4.0);
        self.sums
            .at(&eta, &eta, [&closeness, &eta.im, &divisor])
            .map(|sum| sum.re)
    }

    pub(super) fn level(&self, nu: T, polar: T) -> Level<T> {
        Level {
            closeness: self.gravity.alpha.clone() * &self.gravity.mu / nu.squared(),
            nu,
            polar,
        }
    }

    pub(super) fn torus(&self, start: Conic<T>) -> Torus<T> {
        let (Conic { a, e, tilt, .. }, mu) = (&start, &self.gravity.mu);
        let (action, eta) = ((a.clone() * mu).root(), (-e.squared() + 1.0).root());
        let (momentum, motion) = (action.clone() * &eta, action.clone() / a.squared());
        let [sum, by_eta, by_d, by_size] = self.sums(&momentum, &eta, tilt);
        let nu = action.clone() / (sum.clone() * &eta * -2.0 + 1.0).root();
        // L - G is nu - Lambda, the radial action. Both eccentricities follow from it.
        let lambda = nu.clone() - &action + &momentum;
        let eccentricity = ((lambda + &nu) * &action / (eta.clone() + 1.0)).root() * e / &nu;
        let (node, by_eta) = (by_d * &tilt.re * -10.0, by_eta * &eta);
        let perigee = sum.clone() + &by_eta + by_size - node.clone() * &tilt.re;
        let anomaly = -((sum * 3.0 + by_eta) * eta) + 1.0;
        Torus {
            rates: [node, perigee, anomaly].map(|rate| rate * &motion),
            lead_time: nu.power(3) / mu.squared(),
            level: self.level(nu, momentum.clone() * &tilt.re),
            momentum,
            eccentricity,
            start,
        }
    }

    /// The orbit through an averaged point. It has the point's radial action and inclination, and the
    /// L that gives exactly the energy: so its mean motion is right to the order of the Hamiltonian.
    pub(super) fn through(&self, point: &Point<T>, level: &Level<T>) -> Option<Torus<T>> {
        let ([outward, forward], nu) = (point.frame(), &level.nu);
        let (normal, none) = (cross(&outward, &forward), Complex::real(nu.like(1.0)));
        let (sine, latitude) = Complex {
            re: forward[2].clone(),
            im: outward[2].clone(),
        }
        .polar();
        let node = Complex {
            re: -normal[1].clone(),
            im: normal[0].clone(),
        }
        .polar()
        .1
        .unwrap_or(none);
        let flat = || Complex {
            re: outward[0].clone(),
            im: outward[1].clone() * &normal[2],
        };
        let latitude = latitude.unwrap_or_else(flat);
        let tilt = reconciled(
            normal[2].clone(),
            sine,
            level.polar.clone() / &point.momentum,
        );
        let (size, anomaly) = point.z.polar();
        let anomaly = anomaly.unwrap_or_else(|| latitude.clone());
        let per_square = nu.clone() / (point.eta() + 1.0);
        let radial = size.squared() * &per_square;
        let action = settled(nu.clone(), |action| {
            let (momentum, eta) = (action.clone() - &radial, -(radial.clone() / action) + 1.0);
            let [sum, ..] = self.sums(&momentum, &eta, &tilt);
            (sum * eta * -2.0 + 1.0).root() * nu
        })?;
        let mut torus = self.torus(Conic {
            a: action.squared() / &self.gravity.mu,
            e: ((action.clone() * 2.0 - radial) * per_square).root() * size / action,
            tilt,
            angles: [node, latitude.times(&anomaly.conjugate()), anomaly],
        });
        torus.start = torus.at(&-(point.lead.clone() * &torus.lead_time));
        Some(torus)
    }
}

/// The inclination, from the cosine and sine that the frame has and from N/G. They differ by the order
/// that is dropped. N/G is the better near the critical inclination and useless near the equator, so its
/// weight is 1 - D^2/16.
fn reconciled<T: Real>(cosine: T, sine: T, ratio: T) -> Complex<T> {
    let square = sine.squared();
    let change = (ratio - &cosine) * (square.clone() * -5.0 + 8.0) * 5.0 / 16.0;
    let re = change.clone() * square + &cosine;
    Complex {
        im: (-(change * (cosine + &re)) + 1.0).root() * sine,
        re,
    }
}

/// Bits of a result that its own roundings may spoil.
pub(super) const NOISE: i32 = 6;

/// The fixed point of a map that gains at least a bit each time.
fn settled<T: Real>(mut x: T, map: impl Fn(&T) -> T) -> Option<T> {
    for _ in 0..x.bits() {
        let next = map(&x);
        let change = (x - &next) / &next;
        if change.is_zero() || change.magnitude()? < NOISE - next.bits() as i32 {
            return Some(next);
        }
        x = next;
    }
    None
}
