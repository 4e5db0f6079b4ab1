//! Cartesian coordinates, polar-nodal variables and Keplerian elements, as formulas in one another.

use super::lara::{mean_anomaly, true_anomaly};
use super::model::Coordinates;
use super::state::{Cartesian, Elements, PolarNodal};
use super::term::Term;
use crate::error::Result;

/// A state in polar-nodal variables, with its angles in radians.
#[derive(Clone, Copy, Debug)]
pub(super) struct Polar<T> {
    pub(super) state: PolarNodal<T>,
    /// For an equatorial orbit, cos i: 1 or -1. Its node is then put on the x axis.
    pub(super) equatorial: Option<T>,
}

/// A place on a conic.
pub(super) struct Phase<'a> {
    pub(super) e: Term<'a>,
    /// e cos v and e sin v.
    along: Term<'a>,
    across: Term<'a>,
}

impl<'a> Phase<'a> {
    /// The eccentric anomaly and the true one. On a circle both are the `origin`.
    pub(super) fn anomalies(&self, origin: Term<'a>) -> [Term<'a>; 2] {
        let Phase { e, along, across } = *self;
        if e.is_zero() {
            return [origin; 2];
        }
        let rise = (1 - e.powi(2)).sqrt() * across;
        [rise.atan2(e.powi(2) + along), across.atan2(along)]
    }
}

/// The eccentric anomaly at a `mean` one.
pub(super) fn eccentric_anomaly<'a>(e: Term<'a>, mean: Term<'a>) -> Result<Term<'a>> {
    match (e * mean.sin()).is_zero() {
        true => Ok(mean),
        false => mean.solving(|eccentric| mean_anomaly(e, eccentric) - mean),
    }
}

impl<'a> Cartesian<Term<'a>> {
    pub(super) fn radius_squared(self) -> Term<'a> {
        self.x.powi(2) + self.y.powi(2) + self.z.powi(2)
    }

    fn momentum(self) -> [Term<'a>; 3] {
        let Cartesian {
            x,
            y,
            z,
            vx,
            vy,
            vz,
        } = self;
        [y * vz - z * vy, z * vx - x * vz, x * vy - y * vx]
    }

    pub(super) fn momentum_squared(self) -> Term<'a> {
        let [hx, hy, hz] = self.momentum();
        hx.powi(2) + hy.powi(2) + hz.powi(2)
    }

    /// The state turned about the pole.
    pub(super) fn turned(self, angle: Term<'a>) -> Self {
        let (cos, sin) = (angle.cos(), angle.sin());
        Cartesian {
            x: cos * self.x - sin * self.y,
            y: sin * self.x + cos * self.y,
            vx: cos * self.vx - sin * self.vy,
            vy: sin * self.vx + cos * self.vy,
            ..self
        }
    }

    /// It may be known to be `equatorial`.
    pub(super) fn polar(self, equatorial: Option<Term<'a>>) -> Polar<Term<'a>> {
        let (
            Cartesian {
                x,
                y,
                z,
                vx,
                vy,
                vz,
            },
            [hx, hy, hz],
        ) = (self, self.momentum());
        let (r, momentum) = (self.radius_squared().sqrt(), self.momentum_squared().sqrt());
        let equatorial =
            equatorial.or_else(|| (hx.is_zero() && hy.is_zero()).then(|| hz / hz.abs()));
        let (theta, nu) = match equatorial {
            Some(cos_i) => ((cos_i * y).atan2(x), x.home.number(0)),
            None => ((z * momentum).atan2(y * hx - x * hy), hx.atan2(-hy)),
        };
        let radial_velocity = (x * vx + y * vy + z * vz) / r;
        Polar {
            state: PolarNodal {
                r,
                theta,
                nu,
                radial_velocity,
                momentum,
                polar_momentum: hz,
            },
            equatorial,
        }
    }
}

impl<'a> Elements<Term<'a>> {
    pub(super) fn polar(self, mu: Term<'a>, is_hyperbolic: bool) -> Result<Polar<Term<'a>>> {
        let Elements {
            a, e, raan, argp, ..
        } = self;
        let (mean, i) = (self.mean_anomaly.to_radians(), self.i.to_radians());
        // The radius, its rate times itself, and the true anomaly.
        let (r, spreading, v) = if is_hyperbolic {
            let h = match mean.is_zero() {
                true => mean,
                false => (mean / e).asinh().solving(|h| e * h.sinh() - h - mean)?,
            };
            let half = ((e + 1) / (e - 1)).sqrt() * (h / 2).tanh();
            (
                a * (1 - e * h.cosh()),
                (-mu * a).sqrt() * e * h.sinh(),
                2 * half.atan(),
            )
        } else {
            let u = eccentric_anomaly(e, mean)?;
            (
                a * (1 - e * u.cos()),
                (mu * a).sqrt() * e * u.sin(),
                true_anomaly(e, u),
            )
        };
        let (momentum, equatorial) = (
            (mu * a * (1 - e.powi(2))).sqrt(),
            i.sin().is_zero().then(|| i.cos()),
        );
        let (perigee, node) = match equatorial {
            Some(cos_i) => (argp + cos_i * raan, a.home.number(0)),
            None => (argp, raan),
        };
        let state = PolarNodal {
            r,
            theta: perigee.to_radians() + v,
            nu: node.to_radians(),
            radial_velocity: spreading / r,
            momentum,
            polar_momentum: momentum * i.cos(),
        };
        Ok(Polar { state, equatorial })
    }

    /// With the node of an `equatorial` orbit on the x axis, and the perigee of a circle at the node.
    pub(super) fn conventional(mut self, equatorial: Option<Term<'a>>) -> Self {
        let zero = self.a.home.number(0);
        if let Some(cos_i) = equatorial {
            (self.raan, self.argp) = (zero, self.argp + cos_i * self.raan);
        }
        if self.e.is_zero() {
            (self.argp, self.mean_anomaly) = (zero, self.argp + self.mean_anomaly);
        }
        self
    }
}

impl<T> Polar<T> {
    pub(super) fn map<U>(self, change: impl Fn(T) -> U) -> Polar<U> {
        Polar {
            state: self.state.map(&change),
            equatorial: self.equatorial.map(&change),
        }
    }
}

impl<'a> Polar<Term<'a>> {
    /// The cosine and the sine of the inclination.
    fn tilt(self) -> [Term<'a>; 2] {
        match self.equatorial {
            Some(cos_i) => [cos_i, cos_i.home.number(0)],
            None => [self.state.cos_i(), self.state.sin2_i().sqrt()],
        }
    }

    pub(super) fn cartesian(self) -> Cartesian<Term<'a>> {
        let PolarNodal {
            r,
            theta,
            nu,
            radial_velocity,
            momentum,
            ..
        } = self.state;
        let [cos_i, sin_i] = self.tilt();
        let direction = |along: Term<'a>, across: Term<'a>| {
            [
                nu.cos() * along - nu.sin() * across * cos_i,
                nu.sin() * along + nu.cos() * across * cos_i,
                across * sin_i,
            ]
        };
        // That of the radius, and the one a quarter turn ahead of it.
        let (outward, forward) = (
            direction(theta.cos(), theta.sin()),
            direction(-theta.sin(), theta.cos()),
        );
        let [x, y, z] = outward.map(|part| r * part);
        let [vx, vy, vz] =
            std::array::from_fn(|k| radial_velocity * outward[k] + momentum / r * forward[k]);
        Cartesian {
            x,
            y,
            z,
            vx,
            vy,
            vz,
        }
    }

    /// The place on the conic that has this radius and radial velocity at some angular `momentum`.
    pub(super) fn phase(self, mu: Term<'a>, momentum: Term<'a>) -> Phase<'a> {
        let along = momentum.powi(2) / (mu * self.state.r) - 1;
        let across = momentum * self.state.radial_velocity / mu;
        Phase {
            e: (along.powi(2) + across.powi(2)).sqrt(),
            along,
            across,
        }
    }

    /// The variables as they are printed.
    pub(super) fn in_degrees(self) -> PolarNodal<Term<'a>> {
        let PolarNodal { theta, nu, .. } = self.state;
        let (theta, nu) = match self.equatorial {
            Some(cos_i) => (theta + cos_i * nu, nu.home.number(0)),
            None => (theta, nu),
        };
        PolarNodal {
            theta: theta.to_degrees(),
            nu: nu.to_degrees(),
            ..self.state
        }
    }

    /// The osculating elements. A circle has its perigee at the node.
    pub(super) fn elements(self, mu: Term<'a>, is_hyperbolic: bool) -> Elements<Term<'a>> {
        let PolarNodal {
            theta,
            nu,
            momentum,
            ..
        } = self.in_degrees();
        let (phase, [cos_i, sin_i]) = (self.phase(mu, momentum), self.tilt());
        let (e, [eccentric, v]) = (phase.e, phase.anomalies(theta.to_radians()));
        let mean = if is_hyperbolic {
            let sinh = (e.powi(2) - 1).sqrt() * phase.across / (e * (1 + phase.along));
            e * sinh - sinh.asinh()
        } else {
            mean_anomaly(e, eccentric)
        };
        Elements {
            a: momentum.powi(2) / mu / (1 - e.powi(2)),
            e,
            i: sin_i.atan2(cos_i).to_degrees(),
            raan: nu,
            argp: if e.is_zero() {
                e
            } else {
                theta - v.to_degrees()
            },
            mean_anomaly: mean.to_degrees(),
        }
    }

    /// The columns. Mean elements are taken for the osculating ones.
    pub(super) fn columns(
        self,
        coordinates: Coordinates,
        mu: Term<'a>,
        is_hyperbolic: bool,
    ) -> [Term<'a>; 6] {
        match coordinates {
            Coordinates::Cartesian => self.cartesian().into_array(),
            Coordinates::PolarNodal => self.in_degrees().into_array(),
            Coordinates::Elements | Coordinates::Mean => {
                self.elements(mu, is_hyperbolic).into_array()
            }
        }
    }
}
