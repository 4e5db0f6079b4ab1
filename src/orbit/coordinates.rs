//! Cartesian coordinates, polar-nodal variables and Keplerian elements, in terms of one another.

use rug::{Float, Rational};

use super::symbolic::{Scope, Symbolic, with};
use crate::error::Result;
use crate::eval::certify::Goal;
use crate::graph::Id;
use crate::number::interval::Interval;
use crate::number::rounding::{Rounded, Rounding};

pub(super) const CARTESIAN: [&str; 6] = ["x", "y", "z", "vx", "vy", "vz"];
pub(super) const POLAR_NODAL: [&str; 6] = ["r", "theta", "nu", "R", "Theta", "N"];
pub(super) const ELEMENTS: [&str; 6] = ["a", "e", "i", "raan", "argp", "M"];

/// A state in polar-nodal variables, with its angles in radians.
#[derive(Clone, Copy, Debug)]
pub(super) struct Polar {
    pub(super) state: [Id; 6],
    /// For an equatorial orbit, cos i: 1 or -1. Its node is then put on the x axis.
    pub(super) equatorial: Option<Id>,
}

impl Symbolic {
    /// `scope`, with the polar-nodal variables and the cosine and sine of the inclination.
    pub(super) fn polar_scope(&mut self, polar: &Polar, scope: &Scope) -> Result<Scope> {
        let scope = with(scope, POLAR_NODAL, polar.state);
        let tilt = match polar.equatorial {
            Some(cosine) => [cosine, self.graph.constant(0)],
            None => self.all(["c", "sqrt(s2)"], &scope)?,
        };
        Ok(with(&scope, ["cos_i", "sin_i"], tilt))
    }

    pub(super) fn cartesian_of(&mut self, polar: &Polar) -> Result<[Id; 6]> {
        let scope = self.polar_scope(polar, &Scope::new())?;
        // The direction of the radius, and the one a quarter turn ahead of it.
        let [cos, sin] = self.all(["cos(theta)", "sin(theta)"], &scope)?;
        let mut axes = Vec::new();
        for wave in [[cos, sin], [self.graph.scale(sin, -1), cos]] {
            let texts = [
                "cos(nu)*u - sin(nu)*w*cos_i",
                "sin(nu)*u + cos(nu)*w*cos_i",
                "w*sin_i",
            ];
            axes.push(self.all(texts, &with(&scope, ["u", "w"], wave))?);
        }
        let mut state = polar.state;
        for k in 0..3 {
            [state[k], state[k + 3]] = self.all(
                ["r*u", "R*u + Theta/r*w"],
                &with(&scope, ["u", "w"], [axes[0][k], axes[1][k]]),
            )?;
        }
        Ok(state)
    }

    pub(super) fn polar_of_cartesian(
        &mut self,
        state: [Id; 6],
        equatorial: Option<Id>,
    ) -> Result<Polar> {
        let scope = with(&Scope::new(), CARTESIAN, state);
        let scope = with(
            &scope,
            ["r", "hx", "hy", "N"],
            self.all(
                [
                    "sqrt(x^2 + y^2 + z^2)",
                    "y*vz - z*vy",
                    "z*vx - x*vz",
                    "x*vy - y*vx",
                ],
                &scope,
            )?,
        );
        let scope = with(
            &scope,
            ["Theta"],
            [self.of("sqrt(hx^2 + hy^2 + N^2)", &scope)?],
        );
        let flat = equatorial.or_else(|| {
            scope[7..9]
                .iter()
                .all(|part| self.is_zero(part.1))
                .then(|| self.of("N/abs(N)", &scope).ok())?
        });
        let (theta, nu) = if flat.is_some() {
            ("atan2(cos_i*y, x)", "0")
        } else {
            ("atan2(z*Theta, y*hx - x*hy)", "atan2(hx, -hy)")
        };
        let scope = [scope, Vec::from_iter(flat.map(|cosine| ("cos_i", cosine)))].concat();
        Ok(Polar {
            state: self.all(
                ["r", theta, nu, "(x*vx + y*vy + z*vz)/r", "Theta", "N"],
                &scope,
            )?,
            equatorial: flat,
        })
    }

    /// `scope` has `mu` and the elements, with their angles in degrees.
    pub(super) fn polar_of_elements(
        &mut self,
        scope: &Scope,
        is_hyperbolic: bool,
    ) -> Result<Polar> {
        let [anomaly, sine, cosine] = self.all(["rad(M)", "sin(rad(i))", "cos(rad(i))"], scope)?;
        let (eccentric, conic) = match is_hyperbolic {
            false => (
                self.kepler(anomaly, scope)?,
                ["a*(1 - e*cos(E))", "sqrt(mu*a)*e*sin(E)", "v_E"],
            ),
            true => {
                let unknown = with(scope, ["M", "E"], [anomaly, self.graph.symbol("E")]);
                let equation = if self.is_zero(anomaly) {
                    "0"
                } else {
                    "root(e*sinh(E) - E - M, E, asinh(M/e))"
                };
                let conic = [
                    "a*(1 - e*cosh(E))",
                    "sqrt(-mu*a)*e*sinh(E)",
                    "2*atan(sqrt((e + 1)/(e - 1))*tanh(E/2))",
                ];
                (self.of(equation, &unknown)?, conic)
            }
        };
        let scope = with(scope, ["E", "cos_i"], [eccentric, cosine]);
        let scope = with(&scope, ["r", "r_R", "v"], self.all(conic, &scope)?);
        let scope = with(
            &scope,
            ["Theta"],
            [self.of("sqrt(mu*a*(1 - e^2))", &scope)?],
        );
        let equatorial = self.is_zero(sine).then_some(cosine);
        let (theta, nu) = if equatorial.is_some() {
            ("rad(argp + cos_i*raan) + v", "0")
        } else {
            ("rad(argp) + v", "rad(raan)")
        };
        Ok(Polar {
            state: self.all(["r", theta, nu, "r_R/r", "Theta", "Theta*cos_i"], &scope)?,
            equatorial,
        })
    }

    /// The eccentric anomaly at a mean anomaly, for the `e` of `scope`.
    pub(super) fn kepler(&mut self, anomaly: Id, scope: &Scope) -> Result<Id> {
        let scope = with(scope, ["M"], [anomaly]);
        let correction = self.of("e*sin(M)", &scope)?;
        let unknown = with(&scope, ["E"], [self.graph.symbol("E")]);
        if self.is_zero(correction) {
            Ok(anomaly)
        } else {
            self.of("root(M_E - M, E, M)", &unknown)
        }
    }

    /// `scope`, with the conic that has the radius r and the radial velocity R at the angular momentum
    /// `momentum`: its e, and its anomalies E and v. On a circle they are counted from `origin`.
    pub(super) fn conic(&mut self, momentum: &str, origin: &str, scope: &Scope) -> Result<Scope> {
        let scope = with(scope, ["L"], [self.of(momentum, scope)?]);
        let scope = with(
            &scope,
            ["ec", "es"],
            self.all(["L^2/(mu*r) - 1", "L*R/mu"], &scope)?,
        );
        let scope = with(&scope, ["e"], [self.of("sqrt(ec^2 + es^2)", &scope)?]);
        let circle = self.is_zero(scope[scope.len() - 1].1);
        let anomalies = if circle {
            [origin, origin]
        } else {
            ["atan2(sqrt(1 - e^2)*es, e^2 + ec)", "atan2(es, ec)"]
        };
        Ok(with(&scope, ["E", "v"], self.all(anomalies, &scope)?))
    }

    /// The polar-nodal variables with their angles in degrees, as they are printed.
    pub(super) fn printed_polar(&mut self, polar: &Polar) -> Result<[Id; 6]> {
        let scope = self.polar_scope(polar, &Scope::new())?;
        let angles = if polar.equatorial.is_some() {
            ["deg(theta + cos_i*nu)", "0"]
        } else {
            ["deg(theta)", "deg(nu)"]
        };
        self.all(["r", angles[0], angles[1], "R", "Theta", "N"], &scope)
    }

    /// The osculating elements, with their angles in degrees. A circle has its perigee at the node.
    pub(super) fn elements_of(&mut self, polar: &Polar, field: &Scope) -> Result<[Id; 6]> {
        let [_, latitude, node, ..] = self.printed_polar(polar)?;
        let scope = with(
            &self.polar_scope(polar, field)?,
            ["u", "raan"],
            [latitude, node],
        );
        let scope = self.conic("Theta", "rad(u)", &scope)?;
        let perigee = if self.of("e", &scope).is_ok_and(|e| self.is_zero(e)) {
            "0"
        } else {
            "u - deg(v)"
        };
        self.all(
            [
                "p/(1 - e^2)",
                "e",
                "deg(atan2(sin_i, cos_i))",
                "raan",
                perigee,
                "deg(M_E)",
            ],
            &scope,
        )
    }

    /// The mean anomaly on an osculating hyperbola, in degrees.
    pub(super) fn hyperbolic_anomaly(&mut self, polar: &Polar, field: &Scope) -> Result<Id> {
        let scope = self.polar_scope(polar, field)?;
        let scope = self.conic("Theta", "0", &scope)?;
        let sinh = self.of("sqrt(e^2 - 1)*es/(e*(1 + ec))", &scope)?;
        self.of("deg(e*w - asinh(w))", &with(&scope, ["w"], [sinh]))
    }
}

/// Rounds a value, after bringing it into [0, 360) if it is an `angle` in degrees.
#[derive(Clone, Copy)]
pub(super) struct Printed {
    pub(super) rounding: Rounding,
    pub(super) angle: bool,
}

impl Printed {
    /// The largest multiple of 360 that is not above `x`.
    fn turns(&self, x: &Rational) -> Rational {
        if self.angle {
            Rational::from(x / 360u32).floor() * 360u32
        } else {
            Rational::new()
        }
    }

    /// The turns of the upper end, and the enclosure less those.
    fn reduced(&self, x: &Interval) -> Option<(Rational, Interval)> {
        let turns = if self.angle {
            self.turns(&x.fractions()?.1)
        } else {
            return Some((Rational::new(), x.clone()));
        };
        let prec =
            x.lo.prec()
                .max(x.hi.prec())
                .max(turns.numer().significant_bits())
                + 8;
        Some((
            turns.clone(),
            x.sub(&Interval::point(&Float::with_val(prec, turns)), prec),
        ))
    }
}

impl Goal for Printed {
    type Answer = Rounded;

    fn bits(&self) -> u32 {
        self.rounding.bits() + 24
    }

    fn exact(&self, x: &Rational) -> Rounded {
        self.rounding.round(&(x - self.turns(x)))
    }

    /// An angle that is a whole number of turns to all the places printed is 0, from either side.
    fn enclosed(&self, x: &Interval) -> Option<Rounded> {
        let rounded = self.rounding.settle(&self.reduced(x)?.1)?;
        let full =
            self.angle && matches!(self.rounding, Rounding::Decimals(_)) && rounded.exact()? == 360;
        Some(if full {
            self.rounding.round(&Rational::new())
        } else {
            rounded
        })
    }

    fn boundary(&self, x: &Interval) -> Option<Rational> {
        self.reduced(x)
            .and_then(|(turns, rest)| Some(self.rounding.boundary(&rest)? + turns))
    }
}
