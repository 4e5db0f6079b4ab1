//! The field and the first state of an orbit, read from the inputs and checked.

use rug::Float;

use super::coordinates::{CARTESIAN, ELEMENTS, Polar};
use super::gravity::Gravity;
use super::inputs::{Inputs, below_surface, zonal_degree};
use super::model::Model;
use super::symbolic::{Scope, Symbolic, with};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::Id;

const FIELD: [&str; 3] = ["mu", "alpha", "J2"];
/// The highest zonal that is integrated.
const HIGHEST_DEGREE: u32 = 200;
/// The precision at which the energy tells an orbit that escapes.
const ENERGY_BITS: u32 = 256;
/// The most revolutions that are integrated, at up to 100 bits and degree 4.
const MOST_REVOLUTIONS: f64 = 100_000.0;
/// An orbit that escapes takes ever longer steps, and is followed for this long.
const LONGEST_ESCAPE: f64 = 1e30;
const USAGE: &str = "start from x= y= z= vx= vy= vz=, or from a= e= i= raan= argp= M=; and give --body, or mu= alpha= J2=";

#[derive(Clone, Debug)]
pub(super) struct Start {
    pub(super) symbolic: Symbolic,
    pub(super) field: Scope,
    /// J2, J3 and so on, to the last that is not zero.
    pub(super) zonals: Vec<Id>,
    /// Whether the start was given in mean elements. All below then takes them for osculating ones.
    pub(super) is_mean: bool,
    pub(super) cartesian: [Id; 6],
    pub(super) polar: Polar,
    /// The elements, if they were given and are those that would be computed.
    pub(super) elements: Option<[Id; 6]>,
    /// Whether the osculating conic is a hyperbola.
    pub(super) is_hyperbolic: bool,
    /// Of the osculating ellipse, or else of one with the same energy; infinite if the orbit escapes.
    pub(super) period: f64,
    pub(super) warning: Option<String>,
}

/// The largest |t| that a model is followed to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Horizon(f64, Model);

impl Horizon {
    pub(super) fn admits(self, t: f64) -> Result<()> {
        let (Horizon(limit, model), t) = (self, t.abs());
        if t <= limit {
            return Ok(());
        }
        let message = format!(
            "|t| = {t:.3e} is past the limit of {limit:.3e} for {} at these digits",
            model.title()
        );
        Err(Error::input(message)
            .help("ask for less precision or a shorter time, or use --model brouwer"))
    }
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

/// The names of the six numbers of the start, once all the inputs are known to be in place.
fn names(inputs: &Inputs, model: Model) -> Result<[&'static str; 6]> {
    let is_cartesian = CARTESIAN.iter().any(|name| inputs.get(name).is_some());
    if is_cartesian && inputs.is_mean {
        return Err(Error::input(
            "a start in mean elements needs a= e= i= raan= argp= M=, not a position and a velocity",
        ));
    }
    if let Some((degree, _)) = inputs.further_zonals().last() {
        if !model.is_zonal() {
            return Err(Error::input(format!(
                "`J{degree}` is not part of this model, which has J2 alone"
            ))
            .help("--model zonal and --model brouwer take the other zonals"));
        }
        if *degree > HIGHEST_DEGREE {
            return Err(Error::input(format!(
                "`J{degree}` is past the limit of J{HIGHEST_DEGREE}"
            )));
        }
    }
    let names = if is_cartesian { CARTESIAN } else { ELEMENTS };
    let is_known = |name: &str| {
        names.contains(&name)
            || FIELD.contains(&name)
            || name == "t"
            || zonal_degree(name).is_some()
    };
    if let Some(extra) = inputs.axes.iter().find(|axis| !is_known(axis.name())) {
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
            Error::input(format!("the orbit has no value for {}", missing.join(", "))).help(USAGE),
        );
    }
    Ok(names)
}

impl Symbolic {
    fn check_cartesian(&mut self, given: &Scope) -> Result<()> {
        self.demand(
            "x^2 + y^2 + z^2",
            given,
            "the start is degenerate: it is at the centre",
        )?;
        let momentum = "(y*vz - z*vy)^2 + (z*vx - x*vz)^2 + (x*vy - y*vx)^2";
        self.demand(
            momentum,
            given,
            "the start is degenerate: it has no angular momentum, so it falls along a line",
        )
    }

    /// Checks the elements, and says whether they are those of a hyperbola.
    fn check_elements(&mut self, given: &Scope, may_escape: bool) -> Result<bool> {
        if may_escape {
            let conics = "an ellipse needs a > 0 and e < 1, and a hyperbola a < 0 and e > 1; give a parabola by its position and velocity";
            self.demand("a*(1 - e)", given, conics)?;
        } else {
            self.demand(
                "a",
                given,
                "the start is unbound or degenerate: a must be positive",
            )?;
            self.demand("1 - e", given, "the start is unbound: e must be below 1")?;
        }
        for (text, message) in [
            ("e", "e must not be negative"),
            (
                "i*(180 - i)",
                "the inclination must be from 0 to 180 degrees",
            ),
        ] {
            if self.sign(text, given)?.is_lt() {
                return Err(Error::new(ErrorKind::Domain, message));
            }
        }
        Ok(self.sign("a", given)?.is_lt())
    }

    /// The given elements, with the node of an equatorial orbit on the x axis and the perigee of a circle at the node.
    fn conventional(
        &mut self,
        mut elements: [Id; 6],
        polar: &Polar,
        given: &Scope,
    ) -> Result<[Id; 6]> {
        if let Some(cosine) = polar.equatorial {
            [elements[3], elements[4]] = self.all(
                ["0", "argp + cos_i*raan"],
                &with(given, ["cos_i"], [cosine]),
            )?;
        }
        if self.is_zero(elements[1]) {
            [elements[4], elements[5]] = [elements[1], self.graph.add(elements[4], elements[5])];
        }
        Ok(elements)
    }
}

impl Start {
    /// The start for a model. Only an integration may escape, and not if it `prints_mean` elements.
    pub(super) fn new(inputs: &Inputs, model: Model, prints_mean: bool) -> Result<Start> {
        if model == Model::Primed && (prints_mean || inputs.is_mean) {
            return Err(Error::input("the primed variables have no mean elements"));
        }
        let names = names(inputs, model)?;
        let may_escape = model.is_integrated() && !prints_mean && !inputs.is_mean;
        let (mut holder, mut values) = (inputs.paper.formula("0")?, Vec::new());
        let further = inputs.further_zonals();
        let named = FIELD
            .into_iter()
            .chain(names)
            .filter_map(|name| inputs.get(name));
        for axis in named.chain(further.iter().map(|zonal| zonal.1)) {
            axis.extremes()?;
            values.push(holder.include(&axis.only()?.to_string())?);
        }
        let mut s = Symbolic::default();
        s.graph = holder.graph;
        let values: Vec<Id> = values
            .into_iter()
            .map(|value| s.snap(value))
            .collect::<Result<_>>()?;
        let mut given: Scope = FIELD
            .into_iter()
            .chain(names)
            .zip(values.iter().copied())
            .collect();
        let mut zonals = vec![values[2]];
        for ((degree, _), &value) in further.iter().zip(&values[given.len()..]) {
            if !s.is_zero(value) {
                zonals.resize(*degree as usize - 2, s.graph.constant(0));
                zonals.push(value);
            }
        }
        let state: [Id; 6] = std::array::from_fn(|k| values[FIELD.len() + k]);
        s.demand("mu", &given, "mu must be positive")?;
        s.demand("alpha", &given, "the radius alpha must be positive")?;
        let (cartesian, polar, elements) = if names == CARTESIAN {
            s.check_cartesian(&given)?;
            (state, s.polar_of_cartesian(state, None)?, None)
        } else {
            let is_hyperbolic = s.check_elements(&given, may_escape)?;
            let polar = s.polar_of_elements(&given, is_hyperbolic)?;
            (
                s.cartesian_of(&polar)?,
                polar,
                Some(s.conventional(state, &polar, &given)?),
            )
        };
        given.truncate(FIELD.len());
        let scope = s.polar_scope(&polar, &given)?;
        let binding = s.sign("mu/r - T", &scope)?;
        let scope = s.conic("Theta", "0", &scope)?;
        let (perigee, radius) = (
            s.approximate("p/(1 + e)", &scope)?,
            s.approximate("alpha", &scope)?,
        );
        let period = s.approximate("2*pi*sqrt((p/(1 - e^2))^3/mu)", &scope)?;
        let mut start = Start {
            symbolic: s,
            field: given,
            zonals,
            is_mean: inputs.is_mean,
            cartesian,
            polar,
            elements,
            is_hyperbolic: binding.is_lt(),
            period,
            warning: (perigee < radius).then(|| below_surface(perigee, radius)),
        };
        let gravity = start.gravity(ENERGY_BITS)?;
        let energy = gravity.energy(&start.symbolic.floats(&cartesian, ENERGY_BITS)?);
        let escapes = !start.is_mean && energy >= 0;
        if !may_escape && (escapes || binding.is_le()) {
            let cause = match binding.is_le() {
                true => "its speed is at least the speed of escape",
                false if start.zonals.len() == 1 => {
                    "with the term in J2, its energy is not negative"
                }
                false => "with the zonal terms, its energy is not negative",
            };
            return Err(Error::new(ErrorKind::Domain, format!("the start is unbound: {cause}"))
                .help("--model j2 and --model zonal follow an orbit that escapes, in osculating elements"));
        }
        if escapes || binding.is_le() {
            let period =
                gravity.mu.to_f64() * std::f64::consts::TAU / (-2.0 * energy.to_f64()).powf(1.5);
            start.period = if escapes { f64::INFINITY } else { period };
        }
        Ok(start)
    }

    pub(super) fn gravity(&self, prec: u32) -> Result<Gravity<Float>> {
        let ids = [&[self.field[0].1, self.field[1].1], &self.zonals[..]].concat();
        let values = self.symbolic.floats(&ids, prec)?;
        Ok(Gravity {
            mu: values[0].clone(),
            alpha: values[1].clone(),
            zonals: values[2..].into(),
        })
    }

    /// The work of a step grows with the cube of the precision, and with the degree.
    pub(super) fn horizon(&self, model: Model, bits: u32) -> Horizon {
        let work = (f64::from(bits) / 100.0).max(1.0).powi(3)
            * ((self.zonals.len() + 1) as f64 / 4.0).max(1.0);
        let limit = match model.is_integrated() {
            true if self.period.is_finite() => self.period * MOST_REVOLUTIONS / work,
            true => LONGEST_ESCAPE,
            false => f64::INFINITY,
        };
        Horizon(limit, model)
    }

    pub(super) fn is_keplers(&self) -> bool {
        self.zonals
            .iter()
            .all(|&zonal| self.symbolic.is_zero(zonal))
    }

    /// For an orbit that stays on the equator, cos i. An odd zonal would lift it off.
    pub(super) fn lasting_equator(&self) -> Option<Id> {
        let mut odd = self.zonals.iter().skip(1).step_by(2);
        self.polar
            .equatorial
            .filter(|_| odd.all(|&zonal| self.symbolic.is_zero(zonal)))
    }

    /// The state as it is printed in these columns.
    pub(super) fn printed(&mut self, columns: [&str; 6]) -> Result<[Id; 6]> {
        match self.elements {
            _ if columns == CARTESIAN => Ok(self.cartesian),
            Some(elements) if columns == ELEMENTS => Ok(elements),
            _ => {
                let mut printed = self.symbolic.printed(&self.polar, &self.field, columns)?;
                if columns == ELEMENTS && self.is_hyperbolic {
                    printed[5] = self.symbolic.hyperbolic_anomaly(&self.polar, &self.field)?;
                }
                Ok(printed)
            }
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
