//! The table of the special functions. Each takes a parameter and an argument.

mod bessel;
mod carlson;
mod elliptic;
mod gamma;
#[cfg(test)]
mod tests;

use rug::Rational;

use super::decoration::Image;
use super::interval::Interval;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Special {
    BesselJ,
    BesselI,
    Gamma,
    Polygamma,
    EllipticF,
    EllipticE,
    CompleteK,
    CompleteE,
}

/// What the first operand of a special function is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parameter {
    /// Zero, which is not written.
    Unused,
    /// A constant integer that is not negative.
    Order,
    Amplitude,
}

/// What the derivatives and the exact values of a function follow from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Law {
    /// 2 Z'(n) = Z(n - 1) + sign Z(n + 1), and Z(-n) = sign^n Z(n).
    Bessel {
        sign: i32,
    },
    Gamma,
    Polygamma,
    /// It is the integral of (1 - m sin(t)^2)^(power/2), from 0 to its amplitude or to pi/2.
    Elliptic {
        power: i32,
    },
}

/// The first so many Taylor coefficients in the argument, about each point of a box on which the
/// function is analytic, at a precision.
type Taylor = fn(&Interval, &Interval, usize, u32) -> Option<Vec<Interval>>;

/// All that is known of a special function.
pub(crate) struct Entry {
    pub(crate) name: &'static str,
    pub(crate) parameter: Parameter,
    pub(crate) law: Law,
    /// Where it is defined, in words.
    pub(crate) needs: &'static str,
    pub(crate) image: fn(&Interval, &Interval, u32) -> Image,
    /// The value at a point, if it is defined and known to be rational.
    pub(crate) exact: fn(&Rational, &Rational) -> Option<Rational>,
    pub(crate) taylor: Taylor,
    /// Ticks for one image.
    pub(crate) ticks: fn(&Interval, &Interval, u32) -> u64,
}

impl Special {
    #[cfg(test)]
    pub(crate) const ALL: [Special; 8] = [
        Special::BesselJ,
        Special::BesselI,
        Special::Gamma,
        Special::Polygamma,
        Special::EllipticF,
        Special::EllipticE,
        Special::CompleteK,
        Special::CompleteE,
    ];

    pub(crate) fn entry(self) -> &'static Entry {
        match self {
            Special::BesselJ => &BESSEL_J,
            Special::BesselI => &BESSEL_I,
            Special::Gamma => &GAMMA,
            Special::Polygamma => &POLYGAMMA,
            Special::EllipticF => &ELLIPTIC_F,
            Special::EllipticE => &ELLIPTIC_E,
            Special::CompleteK => &COMPLETE_K,
            Special::CompleteE => &COMPLETE_E,
        }
    }

    /// The elliptic integral of a `power`, 1 or -1.
    pub(crate) fn elliptic(power: i32, is_complete: bool) -> Special {
        match (power < 0, is_complete) {
            (true, true) => Special::CompleteK,
            (true, false) => Special::EllipticF,
            (false, true) => Special::CompleteE,
            (false, false) => Special::EllipticE,
        }
    }
}

static BESSEL_J: Entry = Entry {
    name: "besselj",
    parameter: Parameter::Order,
    law: Law::Bessel { sign: -1 },
    needs: "a whole order",
    image: |n, x, prec| Image::smooth(bessel::first_kind(order(n), x, prec)),
    exact: bessel::exact,
    taylor: |n, x, terms, prec| Some(bessel::taylor(-1, order(n), x, terms, prec)),
    ticks: |n, x, prec| bessel::ticks(-1, order(n), x, prec),
};

static BESSEL_I: Entry = Entry {
    name: "besseli",
    parameter: Parameter::Order,
    law: Law::Bessel { sign: 1 },
    needs: "a whole order",
    image: |n, x, prec| Image::smooth(bessel::modified(order(n), x, prec)),
    exact: bessel::exact,
    taylor: |n, x, terms, prec| Some(bessel::taylor(1, order(n), x, terms, prec)),
    ticks: |n, x, prec| bessel::ticks(1, order(n), x, prec),
};

static GAMMA: Entry = Entry {
    name: "gamma",
    parameter: Parameter::Unused,
    law: Law::Gamma,
    needs: "an x that is not 0 or a negative integer; n! is gamma(n + 1)",
    image: |_, x, prec| gamma::image(x, prec),
    exact: |_, x| gamma::exact(x),
    taylor: |_, x, terms, prec| gamma::taylor(x, terms, prec),
    ticks: |_, _, prec| gamma::ticks(prec),
};

static POLYGAMMA: Entry = Entry {
    name: "polygamma",
    parameter: Parameter::Order,
    law: Law::Polygamma,
    needs: "an x that is not 0 or a negative integer",
    image: |n, x, prec| gamma::polygamma(order(n), x, prec),
    exact: |_, _| None,
    taylor: |n, x, terms, prec| gamma::polygamma_taylor(order(n), x, terms, prec),
    ticks: |n, x, prec| gamma::polygamma_ticks(order(n), x, prec),
};

static ELLIPTIC_F: Entry = Entry {
    name: "ellipf",
    parameter: Parameter::Amplitude,
    law: Law::Elliptic { power: -1 },
    needs: "x*sin(t)^2 < 1 for each t up to its amplitude",
    image: |phi, m, prec| elliptic::incomplete(-1, phi, m, prec),
    exact: elliptic::exact,
    taylor: |phi, m, terms, prec| elliptic::taylor(-1, Some(phi), m, terms, prec),
    ticks: |_, _, prec| carlson::ticks(prec),
};

static ELLIPTIC_E: Entry = Entry {
    name: "ellipe",
    parameter: Parameter::Amplitude,
    law: Law::Elliptic { power: 1 },
    needs: "x*sin(t)^2 <= 1 for each t up to its amplitude",
    image: |phi, m, prec| elliptic::incomplete(1, phi, m, prec),
    exact: elliptic::exact,
    taylor: |phi, m, terms, prec| elliptic::taylor(1, Some(phi), m, terms, prec),
    ticks: |_, _, prec| carlson::ticks(prec),
};

static COMPLETE_K: Entry = Entry {
    name: "ellipk",
    parameter: Parameter::Unused,
    law: Law::Elliptic { power: -1 },
    needs: "x < 1",
    image: |_, m, prec| elliptic::complete(-1, m, prec),
    exact: |_, _| None,
    taylor: |_, m, terms, prec| elliptic::taylor(-1, None, m, terms, prec),
    ticks: |_, _, prec| elliptic::complete_ticks(prec),
};

static COMPLETE_E: Entry = Entry {
    name: "ellipe",
    parameter: Parameter::Unused,
    law: Law::Elliptic { power: 1 },
    needs: "x <= 1",
    image: |_, m, prec| elliptic::complete(1, m, prec),
    exact: |_, m| (*m == 1).then(|| m.clone()),
    taylor: |_, m, terms, prec| elliptic::taylor(1, None, m, terms, prec),
    ticks: |_, _, prec| elliptic::complete_ticks(prec),
};

/// Bits that an operand keeps at any precision, so that an order stays exact.
pub(crate) const ORDER_BITS: u32 = 32;

fn order(n: &Interval) -> u32 {
    debug_assert!(n.is_point());
    n.lo.to_u32_saturating().unwrap_or(0)
}

/// a/b, or the whole line where b may be zero.
fn over(a: &Interval, b: &Interval, prec: u32) -> Interval {
    a.div(b, prec).total().unwrap_or_else(Interval::entire)
}

/// The square root of the part of `x` that is not negative.
fn root(x: &Interval, prec: u32) -> Interval {
    let image = super::elementary::unary(super::function::Func::Sqrt, x, prec);
    image.values().unwrap_or_else(|| Interval::of(0, 2))
}

fn power(x: &Interval, n: i32, prec: u32) -> Interval {
    x.powi(n, prec).total().unwrap_or_else(Interval::entire)
}

fn whole(n: impl Into<i64>) -> Interval {
    Interval::of(n.into(), 64)
}
