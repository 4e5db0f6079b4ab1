//! The models of the motion, and the ways to give a state.

use super::state::{Cartesian, Elements, PolarNodal};

/// A model of the motion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// Deprit's radial intermediary, with the first-order corrections of Lara's appendix subtracted
    /// at the start and added to each state. Its digits are certified.
    Intermediary,
    /// The intermediary without the corrections: the start and the states are the primed ones.
    Primed,
    /// The full J2 problem, integrated. Its digits are estimated, not certified.
    J2,
    /// The field of all the zonals that the inputs give, integrated. Its digits are estimated.
    Zonal,
    /// The analytical solution in that field, to the inputs' [order](crate::Inputs::order). Its digits
    /// are estimated, and are those of the theory and not of the true orbit.
    Brouwer,
}

impl Model {
    /// What the model is, and what its digits are worth.
    pub(crate) fn description(self) -> &'static str {
        match self {
            Model::Intermediary => {
                "the radial intermediary, with its first-order corrections; digits certified"
            }
            Model::Primed => "the radial intermediary, in its primed variables; digits certified",
            Model::J2 => "the full J2 problem; digits estimated, from two integrations that agree",
            Model::Zonal => "the zonal problem; digits estimated, from two integrations that agree",
            Model::Brouwer => {
                "the analytical theory of the zonal problem; digits estimated, from two precisions that agree"
            }
        }
    }

    /// What a limit calls it.
    pub(super) fn title(self) -> &'static str {
        match self {
            Model::J2 => "the J2 model",
            Model::Zonal => "the zonal model",
            Model::Intermediary | Model::Primed | Model::Brouwer => "the analytical theory",
        }
    }

    pub(crate) fn is_integrated(self) -> bool {
        matches!(self, Model::J2 | Model::Zonal)
    }

    /// Whether it takes zonals beyond J2.
    pub(crate) fn is_zonal(self) -> bool {
        matches!(self, Model::Zonal | Model::Brouwer)
    }
}

/// The six numbers of a state. Angles are in degrees, from 0 to 360.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coordinates {
    /// x, y, z, vx, vy, vz.
    #[default]
    Cartesian,
    /// r, theta, nu, R, Theta, N.
    PolarNodal,
    /// The osculating a, e, i, raan, argp, M. A hyperbola has a < 0, and its M is not reduced.
    Elements,
    /// The mean a, e, i, raan, argp, M, to the inputs' [order](crate::Inputs::order).
    Mean,
}

impl Coordinates {
    pub(super) fn columns(self) -> [&'static str; 6] {
        match self {
            Coordinates::Cartesian => Cartesian::NAMES,
            Coordinates::PolarNodal => PolarNodal::NAMES,
            Coordinates::Elements | Coordinates::Mean => Elements::NAMES,
        }
    }

    pub(super) fn are_elements(self) -> bool {
        matches!(self, Coordinates::Elements | Coordinates::Mean)
    }

    /// Which columns are brought into one turn. The mean anomaly on a hyperbola is not.
    pub(super) fn angles(self, is_hyperbolic: bool) -> [bool; 6] {
        let none = [false; 6];
        match self {
            Coordinates::Cartesian => none,
            Coordinates::PolarNodal => PolarNodal {
                theta: true,
                nu: true,
                ..none.into()
            }
            .into_array(),
            Coordinates::Elements | Coordinates::Mean => Elements {
                raan: true,
                argp: true,
                mean_anomaly: !is_hyperbolic,
                ..none.into()
            }
            .into_array(),
        }
    }
}
