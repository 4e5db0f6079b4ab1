//! An orbit from named numbers, and its states as such.

use super::body::Body;
use super::ephemeris::Orbit;
use super::inputs::Inputs;
use super::model::{Coordinates, Model};
use super::state::{Cartesian, Elements, Field, PolarNodal};
use crate::error::{Error, Result};
use crate::number::literal::Number;
use crate::number::rounding::{Rounding, Value};
use crate::paper::Paper;

impl Inputs {
    /// The field of a body, in km and seconds.
    ///
    /// ```
    /// let earth = apsidal::Inputs::of_body(apsidal::Body::named("earth")?)?.degree(6)?;
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn of_body(body: Body) -> Result<Inputs> {
        Inputs::new(&Paper::lara(), &[""; 0], Some(body))
    }

    /// A field of your own.
    ///
    /// ```
    /// let kepler = apsidal::Inputs::of_field([1, 1, 0].map(apsidal::Number::from).into())?;
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn of_field(field: Field) -> Result<Inputs> {
        Inputs::new(&Paper::lara(), &[""; 0], None)?.with(Field::NAMES, field.into_array())
    }

    /// Sets the zonal of a degree from 2 on.
    ///
    /// ```
    /// use apsidal::{Body, Inputs, Paper, Rounding};
    /// let moon = Inputs::of_body(Body::named("moon")?)?.zonal(3, "8.5e-6".parse()?)?;
    /// assert_eq!(moon.fix(&Paper::lara().formula("J3")?)?.eval(Rounding::Binary64)?.to_f64(), 8.5e-6);
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn zonal(self, degree: u32, value: Number) -> Result<Inputs> {
        if degree < 2 {
            return Err(Error::input(format!(
                "the degree must be 2 or more, not {degree}"
            )));
        }
        self.with([&format!("J{degree}")[..]], [value])
    }
}

impl Orbit {
    /// The orbit that has these elements at t = 0, in the `field`. They are mean ones if that [says so](Inputs::mean).
    ///
    /// ```
    /// use apsidal::{Body, Elements, Inputs, Model, Number, Orbit, Rounding};
    /// let earth = Inputs::of_body(Body::named("earth")?)?;
    /// let start = Elements {
    ///     a: 26554.into(), e: "0.72".parse()?, i: "63.4".parse()?,
    ///     raan: 0.into(), argp: 270.into(), mean_anomaly: 0.into(),
    /// };
    /// let mut molniya = Orbit::from_elements(&earth, start, Model::J2, Rounding::Decimals(0))?;
    /// assert_eq!(molniya.elements(&43_000.into())?.argp.to_f64(), 270.0);
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn from_elements(
        field: &Inputs,
        start: Elements,
        model: Model,
        rounding: Rounding,
    ) -> Result<Orbit> {
        let inputs = field.started(Elements::NAMES, start.into_array())?;
        Orbit::new(&inputs, model, Coordinates::Cartesian, rounding)
    }

    /// The orbit that has this position and velocity at t = 0, in the `field`.
    ///
    /// ```
    /// use apsidal::{Cartesian, Field, Inputs, Model, Number, Orbit, Rounding};
    /// let field = Inputs::of_field(Field { mu: 1, alpha: 1, j2: 0 }.map(Number::from))?;
    /// let start = Cartesian { x: 1, y: 0, z: 0, vx: 0, vy: 1, vz: 0 }.map(Number::from);
    /// let mut circle = Orbit::from_state(&field, start, Model::Intermediary, Rounding::Digits(8))?;
    /// assert_eq!(circle.cartesian(&1.into())?.x.to_string(), "0.54030231"); // cos(1)
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn from_state(
        field: &Inputs,
        start: Cartesian,
        model: Model,
        rounding: Rounding,
    ) -> Result<Orbit> {
        let inputs = field.started(Cartesian::NAMES, start.into_array())?;
        Orbit::new(&inputs, model, Coordinates::Cartesian, rounding)
    }

    /// Each kind of coordinates is followed by itself.
    fn values_in(&mut self, coordinates: Coordinates, t: &Number) -> Result<[Value; 6]> {
        if coordinates == self.coordinates {
            return self.values(t);
        }
        if let Some(other) = self
            .others
            .iter_mut()
            .find(|other| other.coordinates == coordinates)
        {
            return other.values(t);
        }
        self.others.push(Orbit::new(
            &self.inputs,
            self.model,
            coordinates,
            self.rounding,
        )?);
        self.values_in(coordinates, t)
    }

    /// The position and velocity at a time.
    ///
    /// ```
    /// # use apsidal::{Elements, Inputs, Model, Number, Orbit, Rounding};
    /// # let field = Inputs::of_field([4, 1, 0].map(Number::from).into())?;
    /// let polar = Elements { a: 4, e: 0, i: 90, raan: 0, argp: 0, mean_anomaly: 0 }.map(Number::from);
    /// let mut orbit = Orbit::from_elements(&field, polar, Model::Intermediary, Rounding::Binary64)?;
    /// assert_eq!(orbit.cartesian(&0.into())?.vz.to_f64(), 1.0);
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn cartesian(&mut self, t: &Number) -> Result<Cartesian<Value>> {
        self.values_in(Coordinates::Cartesian, t).map(Into::into)
    }

    /// The polar-nodal variables at a time.
    ///
    /// ```
    /// # use apsidal::{Inputs, Model, Number, Orbit, Rounding};
    /// # let field = Inputs::of_field([4, 1, 0].map(Number::from).into())?;
    /// # let start = [4, 0, 60, 0, 0, 0].map(Number::from).into();
    /// # let mut orbit = Orbit::from_elements(&field, start, Model::Intermediary, Rounding::Binary64)?;
    /// // With mu = 4, a = 4, e = 0 and i = 60:
    /// assert_eq!(orbit.polar_nodal(&5.into())?.polar_momentum.to_f64(), 2.0);
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn polar_nodal(&mut self, t: &Number) -> Result<PolarNodal<Value>> {
        self.values_in(Coordinates::PolarNodal, t).map(Into::into)
    }

    /// The osculating elements at a time.
    ///
    /// ```
    /// # use apsidal::{Cartesian, Inputs, Model, Number, Orbit, Rounding};
    /// # let field = Inputs::of_field([4, 1, 0].map(Number::from).into())?;
    /// let start = Cartesian { x: 2, y: 0, z: 0, vx: 0, vy: 1, vz: 1 }.map(Number::from);
    /// let mut orbit = Orbit::from_state(&field, start, Model::J2, Rounding::Digits(4))?;
    /// assert_eq!(orbit.elements(&1.into())?.i.to_string(), "45.00");
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn elements(&mut self, t: &Number) -> Result<Elements<Value>> {
        self.values_in(Coordinates::Elements, t).map(Into::into)
    }

    /// The mean elements at a time, to the [order](Inputs::order) of the inputs.
    ///
    /// ```
    /// # use apsidal::{Body, Elements, Inputs, Model, Number, Orbit, Rounding};
    /// let earth = Inputs::of_body(Body::named("earth")?)?.mean();
    /// let start = Elements { e: "0.01".parse()?, ..[7000, 0, 50, 0, 0, 0].map(Number::from).into() };
    /// let mut orbit = Orbit::from_elements(&earth, start, Model::Brouwer, Rounding::Digits(9))?;
    /// assert_eq!(orbit.mean_elements(&86_400.into())?.a.to_f64(), 7000.0);
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn mean_elements(&mut self, t: &Number) -> Result<Elements<Value>> {
        self.values_in(Coordinates::Mean, t).map(Into::into)
    }
}
