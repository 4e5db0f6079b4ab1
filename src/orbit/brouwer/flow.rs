//! Moves a state by one generator, in variables that are regular for every bound orbit.

use super::numeric::Polynomials;
use crate::orbit::gravity::Gravity;
use crate::orbit::real::{Complex, Real, Vector, cross, dot, normalised};
use crate::theory::poly::Poly;
use crate::theory::zonal::{D, W, WC, Y, ZC, conjugate, weight};

/// A state at a given energy, in the variables of `theory/zonal.rs`.
#[derive(Clone, Debug)]
pub(super) struct Point<T> {
    /// e exp(i f).
    pub(super) z: Complex<T>,
    /// Theta.
    pub(super) momentum: T,
    /// The time that is conjugate to the energy once f is an angle, less the true time, in radians of
    /// the mean motion mu^2/nu^3. For an osculating state it is the equation of the centre.
    pub(super) lead: T,
    /// The direction of the radius, and the one a quarter turn ahead of it.
    pub(super) outward: Vector<T>,
    pub(super) forward: Vector<T>,
}

/// What is constant along a generator's flow.
#[derive(Clone)]
pub(super) struct Level<T> {
    /// mu/sqrt(-2 energy).
    pub(super) nu: T,
    /// alpha mu/nu^2.
    pub(super) closeness: T,
    /// N.
    pub(super) polar: T,
}

impl<T: Real> Point<T> {
    fn numbers(&self) -> impl Iterator<Item = &T> {
        [&self.z.re, &self.z.im, &self.momentum, &self.lead]
            .into_iter()
            .chain(&self.outward)
            .chain(&self.forward)
    }

    /// This, plus `factor` times `change`.
    pub(super) fn plus(&self, factor: &T, change: &Point<T>) -> Point<T> {
        let mut sum = self.clone();
        let scalars = [
            &mut sum.z.re,
            &mut sum.z.im,
            &mut sum.momentum,
            &mut sum.lead,
        ];
        let numbers = scalars
            .into_iter()
            .chain(&mut sum.outward)
            .chain(&mut sum.forward);
        numbers
            .zip(change.numbers())
            .for_each(|(x, change)| x.add_product(factor, change));
        sum
    }

    pub(super) fn minus(&self, other: &Point<T>) -> Point<T> {
        self.plus(&self.lead.like(-1.0), other)
    }

    /// The size of this as a change of the state `at`, in radians or as a share.
    pub(super) fn size(&self, at: &Point<T>) -> f64 {
        let share = Point {
            momentum: self.momentum.clone() / &at.momentum,
            ..self.clone()
        };
        share
            .numbers()
            .map(|x| x.double().powi(2))
            .sum::<f64>()
            .sqrt()
    }

    /// sqrt(1 - e^2), which is Lambda/nu.
    pub(super) fn eta(&self) -> T {
        (-self.z.norm() + 1.0).root()
    }

    /// The two directions, made exactly unit and square again.
    pub(super) fn frame(&self) -> [Vector<T>; 2] {
        let outward = normalised(&self.outward).1;
        let skew = dot(&outward, &self.forward);
        let forward: Vector<T> =
            std::array::from_fn(|k| self.forward[k].clone() - skew.clone() * &outward[k]);
        [outward, normalised(&forward).1]
    }
}

/// A generator i Lambda g.
pub(super) struct Generator<T> {
    pub(super) order: u32,
    /// The derivatives of g by the conjugates of z and of w; and of half of Lambda g, by Lambda and over
    /// Lambda by y, at fixed z and w.
    slopes: Polynomials<T, 4>,
}

impl<T: Real> Generator<T> {
    /// The generator of an `order`, in a theory that goes `through` another.
    pub(super) fn new(g: &Poly, order: u32, through: u32, gravity: &Gravity<T>) -> Generator<T> {
        // The next power of y is still of the last order, but only moves a state along its orbit.
        let g = g.filtered(|term| term.of(Y) as u32 + order <= through);
        let half = g.filtered(|term| term > conjugate(term));
        let slopes = [
            g.derivative(ZC),
            g.derivative(WC) + g.derivative(D) * Poly::term(5, W.to(1)),
            half.mapped(|term| [((1 + weight(term)).into(), term)]),
            half.derivative(Y),
        ];
        Generator {
            order,

            slopes: Polynomials::new(slopes, gravity),
        }
    }

    /// The bracket of each variable with the generator.
    pub(super) fn velocity(&self, at: &Point<T>, level: &Level<T>) -> Point<T> {
        let Point {
            z,
            outward,
            forward,
            ..
        } = at;
        let (eta, normal) = (at.eta(), cross(outward, forward));
        let (square, lambda) = (eta.squared(), eta.clone() * &level.nu);
        let share = lambda.clone() / &at.momentum;
        let w = Complex {
            re: outward[2].clone(),
            im: -forward[2].clone(),
        };
        // A step leaves the frame out by the order that is dropped, which a small divisor would magnify.
        let divisor = (level.polar.clone() / &at.momentum).squared() * -5.0 + 1.0;
        let reals = [
            level.closeness.clone() / &square,
            -share.clone() + 1.0,
            divisor,
        ];
        let [by_z, by_w, by_lambda, by_y] = self.slopes.at(z, &w, reals.each_ref());
        // The derivatives of the generator by Lambda and by Theta, at fixed z and w.
        let through_y = by_y.im * &share * -2.0;
        let (by_lambda, by_theta) = (by_lambda.im * -2.0 - &through_y, through_y * &share);
        // The frame turns about the normal at `by_theta`, and about its own two directions at these rates.
        let tilt = by_w.scaled(&(share * &normal[2] * 2.0));
        let (about_forward, about_outward) = (&tilt.re, &tilt.im);
        let drift = by_z.scaled(&(square * 2.0));
        Point {
            z: Complex {
                re: z.im.clone() * &by_lambda - &drift.re,
                im: -(z.re.clone() * &by_lambda) - &drift.im,
            },
            momentum: w.conjugate().times(&by_w).re * lambda * -2.0,
            lead: -by_lambda - z.conjugate().times(&drift).im / (eta + 1.0),
            outward: std::array::from_fn(|k| {
                by_theta.clone() * &forward[k] - about_forward.clone() * &normal[k]
            }),
            forward: std::array::from_fn(|k| {
                about_outward.clone() * &normal[k] - by_theta.clone() * &outward[k]
            }),
        }
    }

    /// The state after a unit of the generator's time, forwards or backwards as `sign` is 1 or -1.
    /// Euler's steps, extrapolated from n = 1, 2, ... of them, give the Lie series through as many terms:
    /// those that are within an `order`.
    pub(super) fn moved(
        &self,
        from: &Point<T>,
        sign: f64,
        order: u32,
        level: &Level<T>,
    ) -> Point<T> {
        let terms = order / self.order;
        let (first, mut sum) = (self.velocity(from, level), from.clone());
        for n in 1..=terms {
            let step = from.lead.like(sign) / f64::from(n);
            let next = |at: Point<T>, _| at.plus(&step, &self.velocity(&at, level));
            let end = (1..n).fold(from.plus(&step, &first), next);
            let others = (1..=terms).filter(|&m| m != n).map(f64::from);
            let weight = others.fold(step.like(1.0), |weight, m| {
                weight * f64::from(n) / (f64::from(n) - m)
            });
            sum = sum.plus(&weight, &end.minus(from));
        }
        sum
    }
}
