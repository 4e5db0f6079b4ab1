//! The `name=value` arguments of a command, with what a body adds to them.

use std::collections::BTreeMap;

use rug::{Float, Rational};

use super::body::Body;
use super::gravity::Gravity;
use super::model::Model;
use super::start::Start;
use super::state::{Cartesian, Elements, Field};
use crate::error::{Error, Result};
use crate::eval::formula::Formula;
use crate::number::exact::power_of;
use crate::number::literal::Number;
use crate::paper::Paper;
use crate::table::axis::Axis;

/// Values and ranges for symbols.
///
/// A body supplies `mu`, `alpha` and `J2`. With those, or with `J2=` and `alpha=`, a missing `sigma`
/// is J2 (alpha/p)^2, for `p=` or for `a=` and `e=`.
///
/// ```
/// use apsidal::{Body, Inputs, Paper, Rounding};
/// let lara = Paper::lara();
/// let molniya = Inputs::new(&lara, &["a=26554", "e=0.72"], Some(Body::named("earth")?))?;
/// let sigma = molniya.fix(&lara.formula("sigma")?)?.eval(Rounding::Digits(4))?;
/// assert_eq!((sigma.to_string().as_str(), molniya.warning()), ("0.0002693", None));
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Inputs {
    pub(crate) paper: Paper,
    /// Those that the user gave.
    pub(crate) axes: Vec<Axis>,
    /// Those of the body, which need not be used.
    supplied: Vec<Axis>,
    pub(crate) body: Option<Body>,
    /// The order of the analytical theory, and whether a start is in its mean elements.
    pub(crate) order: u32,
    pub(crate) is_mean: bool,
}

/// The degree of a zonal beyond J2, from its name.
pub(super) fn zonal_degree(name: &str) -> Option<u32> {
    let degree = name.strip_prefix('J')?.parse().ok();
    degree.filter(|degree| *degree > 2 && name == format!("J{degree}"))
}

fn is_of_a_start(axis: &Axis) -> bool {
    let names = [Cartesian::NAMES, Elements::NAMES];
    names.as_flattened().contains(&axis.name())
}

impl Inputs {
    /// Reads arguments as [`Paper::axis`] does. One that is given takes the place of the body's.
    pub fn new(paper: &Paper, arguments: &[impl AsRef<str>], body: Option<Body>) -> Result<Inputs> {
        let axes: Vec<Axis> = arguments
            .iter()
            .map(|argument| paper.axis(argument.as_ref()))
            .collect::<Result<_>>()?;
        crate::table::check_distinct(&axes)?;
        let field = |body: Body| {
            Field {
                mu: body.mu,
                alpha: body.radius,
                j2: body.j2,
            }
            .into_array()
        };
        let constants = Field::NAMES
            .into_iter()
            .zip(body.into_iter().flat_map(field));
        let supplied = constants
            .map(|(name, value)| paper.axis(&format!("{name}={value}")))
            .collect::<Result<_>>()?;
        Ok(Inputs {
            paper: paper.clone(),
            axes,
            supplied,
            body,
            order: 1,
            is_mean: false,
        })
    }

    /// Has the body supply its zonals `J3`, `J4` and so on, up to that of this degree.
    ///
    /// ```
    /// use apsidal::{Body, Inputs, Paper, Rounding};
    /// let lara = Paper::lara();
    /// let earth = Inputs::new(&lara, &[""; 0], Some(Body::named("earth")?))?.degree(4)?;
    /// assert_eq!(earth.fix(&lara.formula("J4")?)?.eval(Rounding::Digits(3))?.to_f64(), -1.62e-6);
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn degree(mut self, degree: u32) -> Result<Inputs> {
        let body = self.body.ok_or_else(|| {
            Error::input("a degree needs a body").help("add --body, or give J3= J4= and so on")
        })?;
        self.supplied
            .retain(|axis| zonal_degree(axis.name()).is_none());
        for (value, k) in body.zonals_through(degree)?.iter().zip(3..) {
            self.supplied
                .push(self.paper.axis(&format!("J{k}={value}"))?);
        }
        Ok(self)
    }

    /// Sets the order of the analytical theory: that of [`Model::Brouwer`](crate::Model::Brouwer), and of
    /// mean elements. It is 1 unless it is set.
    #[must_use]
    pub fn order(self, order: u32) -> Inputs {
        Inputs { order, ..self }
    }

    /// Has an orbit take `a`, `e`, `i`, `raan`, `argp` and `M` for mean elements.
    #[must_use]
    pub fn mean(self) -> Inputs {
        Inputs {
            is_mean: true,
            ..self
        }
    }

    /// The zonals beyond J2, by rising degree.
    pub(super) fn further_zonals(&self) -> Vec<(u32, &Axis)> {
        let all = self.supplied.iter().chain(&self.axes);
        let by_degree: BTreeMap<u32, &Axis> = all
            .filter_map(|axis| Some((zonal_degree(axis.name())?, axis)))
            .collect();
        by_degree.into_iter().collect()
    }

    /// Whether any part of a start is given.
    pub(crate) fn has_start(&self) -> bool {
        self.axes.iter().any(is_of_a_start)
    }

    /// The field alone, to `prec` bits, for a model.
    pub(crate) fn gravity(&self, model: Model, prec: u32) -> Result<Gravity<Float>> {
        // Any start will do that is far enough out to be bound in every field.
        let far = Elements {
            a: Number(power_of(10, 100)),
            ..[0; 6].map(Number::from).into()
        };
        let inputs = self
            .starting_at(&[])?
            .with(Elements::NAMES, far.into_array())?;
        Start::new(&inputs, model, false)?.gravity(prec)
    }

    /// These, with a position and a velocity in place of any start.
    pub(crate) fn starting_at(&self, state: &[Rational]) -> Result<Inputs> {
        let inputs = self.started(Cartesian::NAMES, state.iter().cloned().map(Number))?;
        Ok(Inputs {
            is_mean: false,
            ..inputs
        })
    }

    /// These, with the `values` of six `names` in place of any start.
    pub(super) fn started(
        &self,
        names: [&str; 6],
        values: impl IntoIterator<Item = Number>,
    ) -> Result<Inputs> {
        let mut inputs = self.clone();
        inputs.axes.retain(|axis| !is_of_a_start(axis));
        inputs.with(names, values)
    }

    /// These, with some `values` in place of any that have their `names`.
    pub(super) fn with<'a>(
        mut self,
        names: impl IntoIterator<Item = &'a str>,
        values: impl IntoIterator<Item = Number>,
    ) -> Result<Inputs> {
        for (name, Number(value)) in names.into_iter().zip(values) {
            self.axes.retain(|axis| axis.name() != name);
            self.axes.push(self.paper.axis(&format!("{name}={value}"))?);
        }
        Ok(self)
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Axis> {
        self.axes
            .iter()
            .chain(&self.supplied)
            .find(|axis| axis.name() == name)
    }

    /// Says so if the orbit that the values describe hits the body.
    pub fn warning(&self) -> Option<String> {
        let extremes = |name| self.get(name).and_then(|axis| axis.extremes().ok());
        let e = extremes("e").map_or(0.0, |e| e[1]);
        let perigee = extremes("p")
            .map(|p| p[0] / (1.0 + e))
            .or(extremes("a").map(|a| a[0] * (1.0 - e)))?;
        let radius = extremes("alpha").filter(|_| self.get("J2").is_some())?[1];
        (0.0 < perigee && perigee < radius && e < 1.0).then(|| below_surface(perigee, radius))
    }

    /// sigma, in terms of the inputs.
    fn sigma(&self) -> Result<&'static str> {
        let has = |name| self.get(name).is_some();
        let range = |name| self.get(name).map(Axis::extremes).transpose();
        if !has("alpha") || has("p") == has("a") || (has("a") && !has("e")) {
            let help = "give --body or J2= and alpha=; and either p=, or a= and e=";
            return Err(
                Error::input("sigma needs the body's radius, and one size of the orbit").help(help),
            );
        }
        let positive = [range("p")?, range("a")?, range("alpha")?]
            .into_iter()
            .flatten()
            .all(|range| range[0] > 0.0);
        if !positive || range("e")?.is_some_and(|e| e[0] < 0.0 || e[1] >= 1.0) {
            return Err(Error::input(
                "an orbit needs alpha > 0, p > 0 or a > 0, and 0 <= e < 1",
            ));
        }
        Ok(if has("p") {
            "J2*(alpha/p)^2"
        } else {
            "J2*(alpha/(a*(1 - e^2)))^2"
        })
    }

    /// The formulas, and the axes for their symbols: what [`Table`](crate::Table) and
    /// [`Plot`](crate::Plot) take.
    pub fn grid(&self, formulas: &[Formula]) -> Result<(Vec<Formula>, Vec<Axis>)> {
        let (mut formulas, mut axes) = (formulas.to_vec(), self.axes.clone());
        let uses =
            |formulas: &[Formula], name: &str| formulas.iter().any(|formula| formula.has(name));
        if uses(&formulas, "sigma")
            && self.get("sigma").is_some()
            && !self.supplied.is_empty()
            && !uses(&formulas, "J2")
        {
            return Err(Error::input("both a body and `sigma` are given")
                .help("leave out one; a body needs p=, or a= and e="));
        }
        if uses(&formulas, "sigma") && self.get("sigma").is_none() && self.get("J2").is_some() {
            let text = self.sigma()?;
            let mut sigma = self.paper.formula(text)?;
            let sizes = sigma.symbols();
            for (name, single) in sizes
                .iter()
                .filter_map(|name| Some((name, self.get(name)?.single()?)))
            {
                sigma = sigma.with(name, &single.to_string())?;
            }
            if let Some(exact) = sigma.as_rational() {
                axes.retain(|axis| {
                    uses(&formulas, axis.name())
                        || !["J2", "alpha", "p", "a", "e"].contains(&axis.name())
                });
                axes.push(self.paper.axis(&format!("sigma={exact}"))?);
            } else {
                formulas = formulas
                    .into_iter()
                    .map(|formula| {
                        if formula.has("sigma") {
                            formula.with("sigma", text)
                        } else {
                            Ok(formula)
                        }
                    })
                    .collect::<Result<_>>()?;
            }
        }
        let wanted = |supplied: &&Axis| {
            uses(&formulas, supplied.name())
                && self.axes.iter().all(|axis| axis.name() != supplied.name())
        };
        axes.extend(self.supplied.iter().filter(wanted).cloned());
        Ok((formulas, axes))
    }

    /// The formula with these values in it. Each must be a single one, for one of its symbols.
    pub fn fix(&self, formula: &Formula) -> Result<Formula> {
        let (formulas, axes) = self.grid(std::slice::from_ref(formula))?;
        formulas[0].with_all(
            axes.iter()
                .map(|axis| Ok((axis.name(), axis.only()?.to_string()))),
        )
    }
}

pub(super) fn below_surface(lowest: f64, radius: f64) -> String {
    format!(
        "the orbit hits the body: it comes down to r = {lowest:.1}, below the surface at {radius:.1}"
    )
}
