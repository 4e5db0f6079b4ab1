//! How well the series serve one orbit. Near the critical inclination their divisor 5 s^2 - 4 is small,
//! and they diverge.

use super::Theory;
use super::mean::{Conic, NOISE, Torus};
use crate::error::{Error, ErrorKind, Result};
use crate::orbit::real::Real;

/// The terms are tried at so many arguments of perigee, each with another anomaly.
const SAMPLES: u32 = 8;
/// The turn of the anomaly from one to the next, in radians, which spreads them evenly.
const GOLDEN_ANGLE: f64 = 2.4;
/// With a divisor below this, the inclination is within 1.5 degrees of a critical one.
const NEAR: f64 = 0.1;
/// From this ratio of one order to the one before, a warning is given at any inclination.
const SLOW: f64 = 0.1;
/// From this ratio of one order to the one before, more orders no longer come nearer to the true orbit.
const HOPELESS: f64 = 0.5;

/// The sizes of the terms on one orbit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Convergence {
    /// The most that the terms of the last order move the position.
    pub(crate) last_term: f64,
    /// About how large each order is, beside the one before.
    ratio: f64,
    /// 5 s^2 - 4.
    divisor: f64,
    order: u32,
}

/// The larger, or NaN if either is.
fn larger(first: f64, second: f64) -> f64 {
    if first > second || first.is_nan() {
        first
    } else {
        second
    }
}

fn samples<T: Real>(torus: &Torus<T>) -> impl Iterator<Item = Conic<T>> {
    (0..SAMPLES).map(f64::from).map(|k| {
        let mut mean = torus.start.clone();
        let perigee = (k + 0.5) * std::f64::consts::TAU / f64::from(SAMPLES);
        mean.angles[1] = mean.a.like(perigee).wave();
        mean.angles[2] = mean.a.like(k * GOLDEN_ANGLE).wave();
        mean
    })
}

impl<T: Real> Theory<T> {
    /// The largest root of a generator's step by its order, and the largest ratio of the second term
    /// of a first generator's Lie series to its first. The latter does not shrink with e.
    fn ratio(&self, torus: &Torus<T>) -> f64 {
        let mut ratio = 0.0;
        for mean in samples(torus) {
            let point = torus.point(&mean, mean.a.like(0.0));
            for generator in self.generators.iter().flatten() {
                let step = generator.velocity(&point, &torus.level);
                let size = step.size(&point);
                ratio = larger(ratio, size.powf(1.0 / f64::from(generator.order)));
                if generator.order == 1 && size > 0.0 {
                    let next =
                        generator.velocity(&point.plus(&mean.a.like(1.0), &step), &torus.level);
                    ratio = larger(ratio, next.minus(&step).size(&point) / size);
                }
            }
        }
        ratio
    }

    /// The most that the periodic terms of an order move the position.
    fn term(&self, order: u32, torus: &Torus<T>) -> f64 {
        let size = |mean: Conic<T>| {
            let [with, without] =
                [order, order - 1].map(|order| self.state_through(order, torus, &mean));
            with.zip(without).map_or(f64::NAN, |(with, without)| {
                (0..3)
                    .map(|k| (with[k].clone() - &without[k]).double())
                    .fold(0.0, f64::hypot)
            })
        };
        samples(torus).map(size).fold(0.0, larger)
    }

    /// The last term over the one before it. Near the critical inclination, a theory of the first order
    /// takes the second for that.
    fn last_ratio(&self, last_term: f64, is_near: bool, torus: &Torus<T>) -> f64 {
        match self.order {
            1 if is_near => {
                Theory::new(&self.gravity, 2).map_or(0.0, |next| next.term(2, torus) / last_term)
            }
            1 => 0.0,
            order => last_term / self.term(order - 1, torus),
        }
    }

    fn convergence(&self, torus: &Torus<T>) -> Convergence {
        let (last_term, divisor) = (
            self.term(self.order, torus),
            5.0 * torus.start.tilt.im.double().powi(2) - 4.0,
        );
        // Terms that are lost in the rounding have no ratio.
        let noise =
            torus.start.a.double() * f64::from(4 * NOISE - torus.start.a.bits() as i32).exp2();
        let observed = if last_term < noise {
            0.0
        } else {
            self.last_ratio(last_term, divisor.abs() < NEAR, torus)
        };
        Convergence {
            last_term,
            ratio: larger(self.ratio(torus), observed),
            divisor,
            order: self.order,
        }
    }

    /// How the series serve an orbit, unless they mean nothing there.
    pub(crate) fn judged(&self, torus: &Torus<T>) -> Result<Convergence> {
        self.convergence(torus).checked()
    }

    /// The same for the orbit through a state. A series that diverges there could throw the state to
    /// mean elements at which it does not, so it is first tried before the long-period terms are removed.
    pub(crate) fn judged_through(&self, state: &[T]) -> Result<Convergence> {
        let unbound = || {
            diverges("they give this state no mean elements, as the zonals are too strong for it")
        };
        let halfway = self
            .averaged(state, self.generators[0].iter())
            .ok_or_else(unbound)?;
        if self
            .ratio(&halfway)
            .partial_cmp(&HOPELESS)
            .is_none_or(std::cmp::Ordering::is_ge)
        {
            self.judged(&halfway)?;
        }
        self.judged(&self.through(state).ok_or_else(unbound)?)
    }
}

pub(crate) fn diverges(cause: &str) -> Error {
    Error::new(
        ErrorKind::Domain,
        format!("the series of the analytical theory mean nothing here: {cause}"),
    )
    .help("--model zonal integrates any orbit, from osculating elements")
}

impl Convergence {
    fn sizes(&self) -> String {
        let Convergence {
            last_term,
            ratio,
            order,
            ..
        } = self;
        if !last_term.is_finite() {
            return format!("the last term, of order {order}, is larger than the orbit");
        }
        let growth = match ratio.is_finite() {
            true => format!("each order is about {ratio:.1e} times the one before"),
            false => "the next is larger than the orbit".to_owned(),
        };
        format!(
            "the last term, of order {order}, moves the position by up to {last_term:.1e}, and {growth}"
        )
    }

    fn place(&self) -> Option<String> {
        let near = format!(
            "near the critical inclination, where they diverge (5 sin^2 i - 4 = {:.1e})",
            self.divisor
        );
        (self.divisor.abs() < NEAR).then_some(near)
    }

    fn checked(self) -> Result<Convergence> {
        if self.ratio < HOPELESS && self.last_term.is_finite() {
            return Ok(self);
        }
        let cause = self.place().map_or_else(
            || "the zonals are too strong for this orbit".to_owned(),
            |place| format!("the orbit is {place}"),
        );
        Err(diverges(&format!("{cause}; {}", self.sizes())))
    }

    /// Says so if the orbit is near the critical inclination, or the terms fall slowly.
    pub(crate) fn warning(&self) -> Option<String> {
        let place = self
            .place()
            .or((self.ratio >= SLOW).then(|| "where their terms fall slowly".to_owned()))?;
        Some(format!("the series are used {place}: {}", self.sizes()))
    }
}
