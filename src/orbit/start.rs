//! The field and the first state of an orbit, read from the inputs and checked.

use super::coordinates::{CARTESIAN, ELEMENTS, Polar};
use super::inputs::{Inputs, below_surface};
use super::symbolic::{Scope, Symbolic};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::Id;

const FIELD: [&str; 3] = ["mu", "alpha", "J2"];
const USAGE: &str = "start from x= y= z= vx= vy= vz=, or from a= e= i= raan= argp= M=; and give --body, or mu= alpha= J2=";

#[derive(Clone, Debug)]
pub(super) struct Start {
    pub(super) symbolic: Symbolic,
    pub(super) field: Scope,
    pub(super) cartesian: [Id; 6],
    pub(super) polar: Polar,
    /// The elements, if they were given and are those that would be computed.
    pub(super) elements: Option<[Id; 6]>,
    /// Of the osculating ellipse.
    pub(super) period: f64,
    pub(super) warning: Option<String>,
}

impl Symbolic {
    /// Fails with `message` unless the constant `text` is positive.
    pub(super) fn demand(&mut self, text: &str, scope: &Scope, message: &str) -> Result<()> {
        if self.sign(text, scope)?.is_gt() {
            Ok(())
        } else {
            Err(Error::new(ErrorKind::Domain, message))
        }
    }
}

impl Start {
    pub(super) fn new(inputs: &Inputs) -> Result<Start> {
        let names = if CARTESIAN.iter().any(|name| inputs.get(name).is_some()) {
            CARTESIAN
        } else {
            ELEMENTS
        };
        let known = || names.into_iter().chain(FIELD).chain(["t"]);
        if let Some(extra) = inputs
            .axes
            .iter()
            .find(|axis| known().all(|name| name != axis.name()))
        {
            return Err(
                Error::input(format!("`{}` is not part of this start", extra.name())).help(USAGE),
            );
        }
        let missing: Vec<&str> = names
            .into_iter()
            .chain(FIELD)
            .filter(|name| inputs.get(name).is_none())
            .collect();
        if !missing.is_empty() {
            return Err(
                Error::input(format!("the orbit has no value for {}", missing.join(", ")))
                    .help(USAGE),
            );
        }
        let (mut holder, mut given) = (inputs.paper.formula("0")?, Scope::new());
        for (name, axis) in FIELD
            .into_iter()
            .chain(names)
            .filter_map(|name| Some((name, inputs.get(name)?)))
        {
            axis.extremes()?;
            given.push((name, holder.include(&axis.only()?.to_string())?));
        }
        let mut s = Symbolic::default();
        s.graph = holder.graph;
        for value in &mut given {
            value.1 = s.snap(value.1)?;
        }
        let state: [Id; 6] = std::array::from_fn(|k| given[3 + k].1);
        s.demand("mu", &given, "mu must be positive")?;
        s.demand("alpha", &given, "the radius alpha must be positive")?;
        let (cartesian, polar, elements) = if names == CARTESIAN {
            s.demand(
                "x^2 + y^2 + z^2",
                &given,
                "the start is degenerate: it is at the centre",
            )?;
            let momentum = "(y*vz - z*vy)^2 + (z*vx - x*vz)^2 + (x*vy - y*vx)^2";
            s.demand(
                momentum,
                &given,
                "the start is degenerate: it has no angular momentum, so it falls along a line",
            )?;
            (state, s.polar_of_cartesian(state, None)?, None)
        } else {
            s.demand(
                "a",
                &given,
                "the start is unbound or degenerate: a must be positive",
            )?;
            s.demand("1 - e", &given, "the start is unbound: e must be below 1")?;
            for (text, message) in [
                ("e", "e must not be negative"),
                (
                    "i*(180 - i)",
                    "the inclination must be from 0 to 180 degrees",
                ),
            ] {
                if s.sign(text, &given)?.is_lt() {
                    return Err(Error::new(ErrorKind::Domain, message));
                }
            }
            let polar = s.polar_of_elements(&given)?;
            let mut elements = state;
            if let Some(cosine) = polar.equatorial {
                given.push(("cos_i", cosine));
                [elements[3], elements[4]] = s.all(["0", "argp + cos_i*raan"], &given)?;
            }
            if s.is_zero(state[1]) {
                [elements[4], elements[5]] = [state[1], s.graph.add(elements[4], elements[5])];
            }
            (s.cartesian_of(&polar)?, polar, Some(elements))
        };
        given.truncate(FIELD.len());
        let scope = s.polar_scope(&polar, &given)?;
        s.demand(
            "mu/r - T",
            &scope,
            "the start is unbound: its speed is at least the speed of escape",
        )?;
        s.demand(
            "-(T + V)",
            &scope,
            "the start is unbound: with the term in J2, its energy is not negative",
        )?;
        let scope = s.conic("Theta", "0", &scope)?;
        let (perigee, radius) = (
            s.approximate("p/(1 + e)", &scope)?,
            s.approximate("alpha", &scope)?,
        );
        let period = s.approximate("2*pi*sqrt((p/(1 - e^2))^3/mu)", &scope)?;
        let warning = (perigee < radius).then(|| below_surface(perigee, radius));
        Ok(Start {
            symbolic: s,
            field: given,
            cartesian,
            polar,
            elements,
            period,
            warning,
        })
    }

    /// The state as it is printed in these columns.
    pub(super) fn printed(&mut self, columns: [&str; 6]) -> Result<[Id; 6]> {
        match self.elements {
            _ if columns == CARTESIAN => Ok(self.cartesian),
            Some(elements) if columns == ELEMENTS => Ok(elements),
            _ => self.symbolic.printed(&self.polar, &self.field, columns),
        }
    }
}

impl Symbolic {
    /// A state as it is printed in these columns.
    pub(super) fn printed(
        &mut self,
        polar: &Polar,
        field: &Scope,
        columns: [&str; 6],
    ) -> Result<[Id; 6]> {
        match columns {
            CARTESIAN => self.cartesian_of(polar),
            ELEMENTS => self.elements_of(polar, field),
            _ => self.printed_polar(polar),
        }
    }
}
