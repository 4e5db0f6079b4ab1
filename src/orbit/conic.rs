//! Keplerian elements and Cartesian states, in numbers.

use super::brouwer::mean::Conic;
use super::real::{Complex, Real, Vector, cross, dot, normalised};

/// Newton's steps on Kepler's equation, which from beyond the root only shrink.
const MOST_STEPS: u32 = 200;

/// The zero of an equation that is convex from 0 to beyond it, from a start beyond it.
fn descend<T: Real>(mut x: T, equation: impl Fn(&T) -> [T; 2]) -> T {
    for _ in 0..MOST_STEPS {
        let [value, slope] = equation(&x);
        let next = x.clone() - value / slope;
        if (next.clone() - &x)
            .partial_cmp(&0.0)
            .is_none_or(std::cmp::Ordering::is_ge)
        {
            break;
        }
        x = next;
    }
    x
}

/// The true anomaly at a mean anomaly, on an ellipse or a hyperbola.
pub(crate) fn true_anomaly<T: Real>(mean: T, e: &T) -> Complex<T> {
    let mean = if *e < 1.0 {
        mean.wave().argument()
    } else {
        mean
    };
    let (sign, minor) = (if mean < 0.0 { -1.0 } else { 1.0 }, -e.squared() + 1.0);
    let size = mean * sign;
    let (along, across) = if *e < 1.0 {
        let start = size.like((size.double() + e.double()).min(std::f64::consts::PI) + 1e-12);
        let anomaly = descend(start, |x| {
            let wave = x.clone().wave();
            [x.clone() - wave.im * e - &size, -(wave.re * e) + 1.0]
        });
        let wave = anomaly.wave();
        (wave.re - e, wave.im * minor.root())
    } else {
        let halves = |x: &T| {
            [
                x.clone().exponential() / 2.0,
                (-x.clone()).exponential() / 2.0,
            ]
        };
        let start = size.like((size.double() / (e.clone() + -1.0).double()).asinh() + 1e-12);
        let anomaly = descend(start, |x| {
            let [up, down] = halves(x);
            [(up.clone() - &down) * e - x - &size, (up + down) * e + -1.0]
        });
        let [up, down] = halves(&anomaly);
        (e.clone() - &up - &down, (up - down) * (-minor).root())
    };
    let direction = Complex {
        re: along,
        im: across * sign,
    }
    .polar()
    .1;
    direction.unwrap_or_else(|| Complex::real(e.like(1.0)))
}

impl<T: Real> Conic<T> {
    /// From a, e, i, raan, argp and M, in radians.
    pub(crate) fn of([a, e, i, raan, argp, anomaly]: [T; 6]) -> Conic<T> {
        Conic {
            a,
            e,
            tilt: i.wave(),
            angles: [raan, argp, anomaly].map(Real::wave),
        }
    }

    /// The direction in the plane of the orbit at an angle from the node, and the one a quarter turn ahead.
    pub(crate) fn directions(&self, angle: &Complex<T>) -> [Vector<T>; 2] {
        [
            (angle.re.clone(), angle.im.clone()),
            (-angle.im.clone(), angle.re.clone()),
        ]
        .map(|(along, across)| {
            let flat = self.angles[0].times(&Complex {
                re: along,
                im: across.clone() * &self.tilt.re,
            });
            [flat.re, flat.im, across * &self.tilt.im]
        })
    }

    /// The position and velocity on this conic at a true anomaly.
    pub(crate) fn state_at(&self, anomaly: &Complex<T>, mu: &T) -> [T; 6] {
        let (p, z) = ((-self.e.squared() + 1.0) * &self.a, anomaly.scaled(&self.e));
        let (speed, rho) = ((mu.clone() / &p).root(), z.re + 1.0);
        let frame = self.directions(&self.angles[1].times(anomaly));
        assembled(&frame, p / &rho, [z.im * &speed, rho * speed])
    }

    /// The position and velocity of an ellipse.
    pub(crate) fn state(&self, mu: &T) -> [T; 6] {
        self.state_at(&true_anomaly(self.angles[2].argument(), &self.e), mu)
    }
}

/// A state, from its radial and forward directions, its radius, and its speeds in those directions.
pub(super) fn assembled<T: Real>(
    [outward, forward]: &[Vector<T>; 2],
    r: T,
    speeds: [T; 2],
) -> [T; 6] {
    std::array::from_fn(|k| match k.checked_sub(3) {
        None => r.clone() * &outward[k],
        Some(k) => speeds[0].clone() * &outward[k] + speeds[1].clone() * &forward[k],
    })
}

/// The radial, along-track and cross-track directions of a state.
pub(crate) fn local_axes<T: Real>(state: &[T]) -> [Vector<T>; 3] {
    let (outward, normal) = (
        normalised(state).1,
        normalised(&cross(state, &state[3..])).1,
    );
    [outward.clone(), cross(&normal, &outward), normal]
}

/// The semi-major axis of a state, and e exp(i f).
pub(crate) fn shape<T: Real>(state: &[T], mu: &T) -> (T, Complex<T>) {
    let ((r, outward), momentum) = (normalised(state), normalised(&cross(state, &state[3..])).0);
    let z = Complex {
        re: momentum.squared() / mu / &r + -1.0,
        im: momentum * dot(&outward, &state[3..]) / mu,
    };
    (
        mu.clone() / (mu.clone() * 2.0 / r - dot(&state[3..], &state[3..])),
        z,
    )
}

/// The equation of the centre, from e exp(i f).
pub(crate) fn centre<T: Real>(z: &Complex<T>) -> T {
    let (eta, rho) = ((-z.norm() + 1.0).root(), z.re.clone() + 1.0);
    z.im.clone().angle(&(eta.clone() + &rho)) * 2.0 + eta * &z.im / rho
}
