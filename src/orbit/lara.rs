//! The formulas of Lara's paper that the closed form is made of. A test proves each equal to the one in the paper file.

use super::state::{Field, PolarNodal};
use super::term::Term;

/// A state in a field, with its angles in radians.
#[derive(Clone, Copy)]
pub(super) struct Lara<'a> {
    pub(super) field: Field<Term<'a>>,
    pub(super) state: PolarNodal<Term<'a>>,
}

/// Kepler's equation.
pub(super) fn mean_anomaly<'a>(e: Term<'a>, eccentric: Term<'a>) -> Term<'a> {
    eccentric - e * eccentric.sin()
}

/// In a form that is continuous over all revolutions.
pub(super) fn true_anomaly<'a>(e: Term<'a>, eccentric: Term<'a>) -> Term<'a> {
    let below = 1 + (1 - e.powi(2)).sqrt() - e * eccentric.cos();
    eccentric + 2 * (e * eccentric.sin() / below).atan()
}

impl<'a> PolarNodal<Term<'a>> {
    /// c.
    pub(super) fn cos_i(self) -> Term<'a> {
        self.polar_momentum / self.momentum
    }

    /// s2.
    pub(super) fn sin2_i(self) -> Term<'a> {
        1 - self.cos_i().powi(2)
    }
}

impl<'a> Lara<'a> {
    /// The semi-latus rectum.
    pub(super) fn p(self) -> Term<'a> {
        self.state.momentum.powi(2) / self.field.mu
    }

    /// Eq. 6.
    fn sigma(self) -> Term<'a> {
        self.field.j2 * self.field.alpha.powi(2) / self.p().powi(2)
    }

    /// Q of Eq. 5: the angular momentum of the conic that the radius follows.
    pub(super) fn q(self) -> Term<'a> {
        let tilt = (1 - 3 * self.state.cos_i().powi(2)) / 2;
        self.state.momentum * (1 + self.sigma() * tilt).sqrt()
    }

    /// The energy on a conic of some angular `momentum`: Kepler's for Theta, and Eq. 4 for Q.
    pub(super) fn energy(self, momentum: Term<'a>) -> Term<'a> {
        let PolarNodal {
            r, radial_velocity, ..
        } = self.state;
        (radial_velocity.powi(2) + momentum.powi(2) / r.powi(2)) / 2 - self.field.mu / r
    }

    /// n, at the eccentricity e.
    pub(super) fn mean_motion(self, e: Term<'a>) -> Term<'a> {
        self.field.mu.powi(2) * (1 - e.powi(2)).sqrt().powi(3) / self.q().powi(3)
    }

    /// Eqs. 10, 13 and 15: the state at the true anomaly v, if this is the one at `first`.
    pub(super) fn advanced(
        self,
        e: Term<'a>,
        first: Term<'a>,
        v: Term<'a>,
    ) -> PolarNodal<Term<'a>> {
        let (state, mu, q) = (self.state, self.field.mu, self.q());
        let (c, sigma, turned) = (state.cos_i(), self.sigma(), v - first);
        let rate = state.momentum * (1 - sigma * ((1 - 6 * c.powi(2)) / 2));
        PolarNodal {
            r: q.powi(2) / mu / (1 + e * v.cos()),
            theta: state.theta + rate / q * turned,
            nu: state.nu - 3 * sigma / 2 * c * state.momentum / q * turned,
            radial_velocity: mu * e * v.sin() / q,
            ..state
        }
    }

    /// The appendix: each original variable less its primed one.
    pub(super) fn corrections(self) -> PolarNodal<Term<'a>> {
        let PolarNodal {
            r,
            theta,
            radial_velocity,
            momentum,
            ..
        } = self.state;
        let (p, kappa) = (self.p(), -self.sigma() / 2);
        let (c, s2) = (self.state.cos_i(), self.state.sin2_i());
        let (c2, cos, sin) = (c.powi(2), (2 * theta).cos(), (2 * theta).sin());
        let (closeness, climb) = (p / r, p * radial_velocity / momentum);
        let swing = (1 - 4 * closeness) / 2;
        let along = ((3 - 5 * c2) / 4 - (1 - 3 * c2) * closeness) * sin;
        PolarNodal {
            r: p * kappa * (1 - 3 * s2 / 2 - s2 / 2 * cos),
            theta: kappa * (along + climb * (1 - 6 * c2 + (1 - 2 * c2) * cos)),
            nu: kappa * c * (swing * sin + climb * (3 + cos)),
            radial_velocity: momentum / p * kappa * closeness.powi(2) * s2 * sin,
            momentum: momentum * kappa * s2 * (swing * cos - climb * sin),
            polar_momentum: r.home.number(0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::orbit::symbolic::Symbolic;
    use crate::{Paper, Verdict, Work};

    #[test]
    fn each_formula_is_proved_to_be_that_of_the_paper() {
        let s = Symbolic::default();
        let symbol = |name: &str| s.build(|graph| graph.symbol(name));
        let (field, state) = (
            Field::from(Field::NAMES.map(symbol)),
            PolarNodal::from(PolarNodal::NAMES.map(symbol)),
        );
        let (lara, [e, eccentric, v]) = (Lara { field, state }, ["e", "E", "v"].map(symbol));
        let (later, d) = (lara.advanced(e, s.number(0), v), lara.corrections());
        let pairs = [
            ("M_E", mean_anomaly(e, eccentric)),
            ("v_E", true_anomaly(e, eccentric)),
            ("Q", lara.q()),
            ("H_0", lara.energy(state.momentum)),
            ("K", lara.energy(lara.q())),
            ("n", lara.mean_motion(e)),
            ("r_v", later.r),
            ("theta_v - theta_0 + theta", later.theta),
            ("nu_v - nu_0 + nu", later.nu),
            ("R_v", later.radial_velocity),
            ("d_r", d.r),
            ("d_theta", d.theta),
            ("d_nu", d.nu),
            ("d_R", d.radial_velocity),
            ("d_Theta", d.momentum),
        ];
        let mut text = include_str!("../../derivations/lara-2014/paper.toml").to_owned();
        for (index, (name, term)) in pairs.iter().enumerate() {
            let ours = s.graph().tree(term.id).to_string();
            text += &format!("\n[[claim]]\nid = 'orbit-{index}'\nsays = '{name} = {ours}'\n");
        }
        let paper = Paper::parse("both", &text).unwrap();
        let added = &paper.0.claims[paper.0.claims.len() - pairs.len()..];
        let report = paper.decide(added, Work::default(), None).unwrap();
        for (outcome, (name, _)) in report.outcomes().iter().zip(pairs) {
            assert_eq!(
                outcome.verdict(),
                Verdict::Proved,
                "{name}: {}",
                outcome.detail()
            );
        }
    }
}
