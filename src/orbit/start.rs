//! The field and the first state of an orbit, read from the inputs and checked.

use rug::Float;

use super::coordinates::Polar;
use super::gravity::Gravity;
use super::inputs::{Inputs, below_surface, zonal_degree};
use super::lara::Lara;
use super::model::{Coordinates, Model};
use super::state::{Cartesian, Elements, Field};
use super::symbolic::Symbolic;
use super::term::Term;
use crate::error::{Error, ErrorKind, Result};
use crate::graph::Id;
use crate::table::axis::Axis;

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
    pub(super) field: Field<Id>,
    /// J2, J3 and so on, to the last that is not zero.
    pub(super) zonals: Vec<Id>,
    /// Whether the start was given in mean elements. All below then takes them for osculating ones.
    pub(super) is_mean: bool,
    pub(super) cartesian: Cartesian<Id>,
    pub(super) polar: Polar<Id>,
    /// The elements, if they were given and are those that would be computed.
    pub(super) elements: Option<Elements<Id>>,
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

/// Whether the start is a position and a velocity, once all the inputs are known to be in place.
fn is_cartesian(inputs: &Inputs, model: Model) -> Result<bool> {
    let (cartesian, field) = (Cartesian::NAMES, Field::NAMES);
    let is_cartesian = cartesian.iter().any(|name| inputs.get(name).is_some());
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
    let names = if is_cartesian {
        cartesian
    } else {
        Elements::NAMES
    };
    let is_known = |name: &str| {
        names.contains(&name)
            || field.contains(&name)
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
        .chain(field)
        .filter(|name| inputs.get(name).is_none())
        .collect();
    if !missing.is_empty() {
        return Err(
            Error::input(format!("the orbit has no value for {}", missing.join(", "))).help(USAGE),
        );
    }
    Ok(is_cartesian)
}

fn check_cartesian(state: Cartesian<Term<'_>>) -> Result<()> {
    state
        .radius_squared()
        .require_positive("the start is degenerate: it is at the centre")?;
    state.momentum_squared().require_positive(
        "the start is degenerate: it has no angular momentum, so it falls along a line",
    )
}

/// Checks the elements, and says whether they are those of a hyperbola.
fn check_elements(Elements { a, e, i, .. }: Elements<Term<'_>>, may_escape: bool) -> Result<bool> {
    if may_escape {
        let conics = "an ellipse needs a > 0 and e < 1, and a hyperbola a < 0 and e > 1; give a parabola by its position and velocity";
        (a * (1 - e)).require_positive(conics)?;
    } else {
        a.require_positive("the start is unbound or degenerate: a must be positive")?;
        (1 - e).require_positive("the start is unbound: e must be below 1")?;
    }
    for (value, message) in [
        (e, "e must not be negative"),
        (
            i * (180 - i),
            "the inclination must be from 0 to 180 degrees",
        ),
    ] {
        if value.sign()?.is_lt() {
            return Err(Error::new(ErrorKind::Domain, message));
        }
    }
    Ok(a.sign()?.is_lt())
}

/// The one value of an input.
fn value<'a>(s: &'a Symbolic, axis: &Axis) -> Result<Term<'a>> {
    axis.extremes()?;
    let id = axis.only()?.copy_to(&mut s.graph())?;
    s.adopt(id)
}

/// The inputs of these names.
fn values<'a, const N: usize>(
    s: &'a Symbolic,
    inputs: &Inputs,
    names: [&str; N],
) -> Result<[Term<'a>; N]> {
    let mut terms = [s.number(0); N];
    for (term, name) in terms.iter_mut().zip(names) {
        *term = value(s, inputs.get(name).ok_or_else(|| Error::input(USAGE))?)?;
    }
    Ok(terms)
}

impl Start {
    /// The start for a model. Only an integration may escape, and not if it `prints_mean` elements.
    pub(super) fn new(inputs: &Inputs, model: Model, prints_mean: bool) -> Result<Start> {
        if model == Model::Primed && (prints_mean || inputs.is_mean) {
            return Err(Error::input("the primed variables have no mean elements"));
        }
        let is_cartesian = is_cartesian(inputs, model)?;
        let may_escape = model.is_integrated() && !prints_mean && !inputs.is_mean;
        let s = Symbolic::default();
        let field = Field::from(values(&s, inputs, Field::NAMES)?);
        let mut zonals = vec![field.j2.id];
        for (degree, axis) in inputs.further_zonals() {
            let zonal = value(&s, axis)?;
            if !zonal.is_zero() {
                zonals.resize(degree as usize - 2, s.number(0).id);
                zonals.push(zonal.id);
            }
        }
        field.mu.require_positive("mu must be positive")?;
        field
            .alpha
            .require_positive("the radius alpha must be positive")?;
        let (cartesian, polar, elements) = if is_cartesian {
            let state = Cartesian::from(values(&s, inputs, Cartesian::NAMES)?);
            check_cartesian(state)?;
            (state, state.polar(None), None)
        } else {
            let elements = Elements::from(values(&s, inputs, Elements::NAMES)?);
            let polar = elements.polar(field.mu, check_elements(elements, may_escape)?)?;
            (
                polar.cartesian(),
                polar,
                Some(elements.conventional(polar.equatorial)),
            )
        };
        let (lara, momentum) = (
            Lara {
                field,
                state: polar.state,
            },
            polar.state.momentum,
        );
        let (binding, e) = (
            lara.energy(momentum).sign()?.reverse(),
            polar.phase(field.mu, momentum).e,
        );
        let (perigee, radius) = (
            (lara.p() / (1 + e)).approximate(),
            field.alpha.approximate(),
        );
        let axis = lara.p() / (1 - e.powi(2));
        let mut start = Start {
            field: field.map(|term| term.id),
            zonals,
            is_mean: inputs.is_mean,
            cartesian: cartesian.map(|term| term.id),
            polar: polar.map(|term| term.id),
            elements: elements.map(|elements| elements.map(|term| term.id)),
            is_hyperbolic: binding.is_lt(),
            period: (2 * s.pi() * (axis.powi(3) / field.mu).sqrt()).approximate(),
            warning: (perigee < radius).then(|| below_surface(perigee, radius)),
            symbolic: s,
        };
        let gravity = start.gravity(ENERGY_BITS)?;
        let energy = gravity.energy(
            &start
                .symbolic
                .floats(&start.cartesian.into_array(), ENERGY_BITS)?,
        );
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
        Ok(Gravity {
            mu: self.symbolic.float(self.field.mu, prec)?,
            alpha: self.symbolic.float(self.field.alpha, prec)?,
            zonals: self.symbolic.floats(&self.zonals, prec)?,
        })
    }

    pub(super) fn field(&self) -> Field<Term<'_>> {
        self.field.map(|id| self.symbolic.term(id))
    }

    pub(super) fn polar(&self) -> Polar<Term<'_>> {
        self.polar.map(|id| self.symbolic.term(id))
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
            .all(|&zonal| self.symbolic.term(zonal).is_zero())
    }

    /// Whether the orbit stays on the equator. An odd zonal would lift it off.
    pub(super) fn keeps_to_the_equator(&self) -> bool {
        let mut odd = self.zonals.iter().skip(1).step_by(2);
        self.polar.equatorial.is_some() && odd.all(|&zonal| self.symbolic.term(zonal).is_zero())
    }

    /// The state as it is printed.
    pub(super) fn columns(&self, coordinates: Coordinates) -> [Term<'_>; 6] {
        let term = |id| self.symbolic.term(id);
        match self.elements {
            _ if coordinates == Coordinates::Cartesian => self.cartesian.into_array().map(term),
            Some(elements) if coordinates.are_elements() => elements.into_array().map(term),
            _ => self
                .polar()
                .columns(coordinates, self.field().mu, self.is_hyperbolic),
        }
    }
}
