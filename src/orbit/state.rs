//! The field and the state of an orbit, with a name for each number.

use crate::number::literal::Number;

/// A struct of like values, with the names that inputs and columns give them.
macro_rules! named {
    ($(#[$doc:meta])* $name:ident[$count:literal] { $($(#[$about:meta])* $field:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $name<T = Number> {
            $($(#[$about])* pub $field: T,)*
        }

        impl $name<&'static str> {
            pub(crate) const NAMES: [&'static str; $count] = [$($text),*];
        }

        impl<T> $name<T> {
            /// The same with each value changed.
            pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> $name<U> {
                $name { $($field: change(self.$field),)* }
            }

            /// The values, in the order of the fields.
            pub fn into_array(self) -> [T; $count] {
                [$(self.$field),*]
            }
        }

        impl<T> From<[T; $count]> for $name<T> {
            fn from([$($field),*]: [T; $count]) -> Self {
                $name { $($field),* }
            }
        }
    };
}

named! {
    /// A gravity field through J2, in any units.
    ///
    /// ```
    /// use apsidal::{Field, Inputs, Number};
    /// let field = Field { mu: 1.into(), alpha: Number::ratio(1, 2)?, j2: "1e-3".parse()? };
    /// let inputs = Inputs::of_field(field)?;
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    Field[3] {
        /// The gravitational parameter.
        mu = "mu",
        /// The reference radius.
        alpha = "alpha",
        /// The second zonal harmonic.
        j2 = "J2",
    }
}

named! {
    /// A position and a velocity. The z axis is the pole.
    ///
    /// ```
    /// use apsidal::{Cartesian, Number};
    /// let state = Cartesian { x: 1, y: 0, z: 0, vx: 0, vy: 1, vz: 0 }.map(Number::from);
    /// assert_eq!(state.map(|x| x.to_f64()).into_array(), [1.0, 0.0, 0.0, 0.0, 1.0, 0.0]);
    /// ```
    Cartesian[6] {
        /// The position along x.
        x = "x",
        /// The position along y.
        y = "y",
        /// The position along z.
        z = "z",
        /// The velocity along x.
        vx = "vx",
        /// The velocity along y.
        vy = "vy",
        /// The velocity along z.
        vz = "vz",
    }
}

named! {
    /// Keplerian elements, with their angles in degrees. A hyperbola has a < 0.
    ///
    /// ```
    /// let molniya = apsidal::Elements::from([26554.0, 0.72, 63.4, 0.0, 270.0, 0.0]);
    /// assert_eq!(molniya.argp, 270.0);
    /// ```
    Elements[6] {
        /// The semi-major axis.
        a = "a",
        /// The eccentricity.
        e = "e",
        /// The inclination.
        i = "i",
        /// The right ascension of the ascending node.
        raan = "raan",
        /// The argument of perigee.
        argp = "argp",
        /// M.
        mean_anomaly = "M",
    }
}

named! {
    /// The polar-nodal variables, with their angles in degrees.
    ///
    /// ```
    /// let state = apsidal::PolarNodal::from([1.0, 90.0, 0.0, 0.0, 1.0, 0.5]);
    /// assert_eq!(state.polar_momentum / state.momentum, 0.5); // cos i
    /// ```
    PolarNodal[6] {
        /// The radius.
        r = "r",
        /// The argument of latitude.
        theta = "theta",
        /// The right ascension of the ascending node.
        nu = "nu",
        /// R.
        radial_velocity = "R",
        /// Theta, the angular momentum.
        momentum = "Theta",
        /// N, its component along the pole.
        polar_momentum = "N",
    }
}
