//! Series of the elementary functions.

use rug::Rational;

use super::{Expander, Series, Step, stuck};
use crate::algebra::Stop;
use crate::algebra::frac::Frac;
use crate::algebra::radical::LARGEST_INDEX;
use crate::algebra::sign::Signs;
use crate::number::function::{Func, Op};
use crate::number::taylor;

/// The floor of f(u). An odd function is u times a smooth one.
fn floor_after(f: Func, u: &Series) -> Option<i64> {
    use Func::*;
    u.floor.map(|floor| {
        if matches!(f, Sin | Sinh | Asin | Atan | Asinh | Atanh) {
            floor
        } else {
            0
        }
    })
}

impl Expander<'_, '_> {
    pub(super) fn unary(&mut self, f: Func, u: &Series) -> Step<Series> {
        use Func::*;
        for (edge, side) in f.domain().into_iter().zip([1, -1]) {
            let Some(edge) = edge else { continue };
            let room = self.sub(u, &Series::rational(edge.at))?.scaled(side);
            self.require(&room, edge.open)?;
        }
        match f {
            Positive | NonNegative => Ok(u.clone()),
            Neg => Ok(u.scaled(-1)),
            Sqrt => self.power(u, &Rational::from((1, 2))),
            F64 => stuck("f64 has no expansion"),
            Abs => {
                let Some(u) = self.leading(u)? else {
                    return Ok(Series::rational(0));
                };
                self.basis.sided |= u.start != 0;
                let sign = self
                    .algebra
                    .apply(Abs, &u.terms[0])
                    .and_then(|size| self.algebra.div(&size, &u.terms[0]))?;
                self.mul(&u, &Series::monomial(sign, 0))
            }
            Exp | Sin | Cos | Sinh | Cosh => self.entire(f, u),
            Tan | Tanh => {
                let (above, below) = if f == Tan { (Sin, Cos) } else { (Sinh, Cosh) };
                let (above, below) = (self.entire(above, u)?, self.entire(below, u)?);
                self.div(&above, &below)
            }
            Atan if u.floor.unwrap_or(u.start) < 0 => self.atan2(u, &Series::rational(1)),
            Log | Asin | Acos | Atan | Asinh | Acosh | Atanh => self.by_integral(f, u),
        }
    }

    fn entire(&mut self, f: Func, u: &Series) -> Step<Series> {
        let u = self.finite(u)?;
        let series = self.build((0, u.end, None), |algebra, n| {
            let (terms, first) = (u.window(0, n as i64), u.coefficient(0));
            let (odd, even, sign) = match f {
                Func::Exp => {
                    return algebra
                        .exp(&first)
                        .and_then(|first| taylor::exp(algebra, &terms, first, n));
                }
                Func::Sin | Func::Cos => (Func::Sin, Func::Cos, -1),
                _ => (Func::Sinh, Func::Cosh, 1),
            };
            let firsts = [algebra.apply(odd, &first)?, algebra.apply(even, &first)?];
            let [sin, cos] = taylor::pair(algebra, &terms, firsts, sign, n)?;
            Ok(if f == odd { sin } else { cos })
        })?;
        Ok(series.with_floor(floor_after(f, &u)))
    }

    /// f(u) is f(u(0)) plus the integral of f'(u) u'.
    fn by_integral(&mut self, f: Func, u: &Series) -> Step<Series> {
        use Func::*;
        let u = self.finite(u)?;
        let mut slope = u.derivative();
        if !slope.is_exact_zero() || u.floor.is_some() {
            let square = if f == Log {
                u.clone()
            } else {
                self.mul(&u, &u)?
                    .scaled(if matches!(f, Atan | Asinh) { 1 } else { -1 })
            };
            let sum = self.add(&Series::rational(1), &square)?;
            let divisor = match f {
                Log => square,
                Atan | Atanh => sum,
                _ => self.power(
                    &sum.scaled(if f == Acosh { -1 } else { 1 }),
                    &Rational::from((1, 2)),
                )?,
            };
            slope = self.div(&slope.scaled(if f == Acos { -1 } else { 1 }), &divisor)?;
        }
        let slope = self.integrable(&slope)?;
        let first = self.algebra.apply(f, &u.coefficient(0))?;
        Ok(self.integral(first, &slope)?.with_floor(floor_after(f, &u)))
    }

    /// A slope, which must have no term below t^0; none need be known.
    fn integrable(&mut self, slope: &Series) -> Step<Series> {
        let slope = slope.clone().with_floor(None);
        if slope.terms.is_empty() && slope.end == 0 {
            Ok(slope)
        } else {
            self.finite(&slope)
        }
    }

    fn integral(&mut self, first: Frac, slope: &Series) -> Step<Series> {
        let shape = (0, slope.end + 1, slope.is_exact_zero().then_some(1));
        self.build(shape, |algebra, n| {
            taylor::integral(algebra, &slope.window(0, n as i64 - 1), first)
        })
    }

    fn atan2(&mut self, y: &Series, x: &Series) -> Step<Series> {
        let squares = (self.mul(y, y)?, self.mul(x, x)?);
        let norm = self.add(&squares.0, &squares.1)?;
        let norm = self.leading(&norm)?.ok_or(Stop::Undefined)?;
        // The point approaches along the direction of its terms in t^lead; all earlier ones are zero.
        let lead = norm.start.div_euclid(2);
        self.basis.sided |= lead != 0;
        let (ahead, aside) = (
            self.finite(&x.shifted(-lead))?.coefficient(0),
            self.finite(&y.shifted(-lead))?.coefficient(0),
        );
        let mut first = self.algebra.atan2(&aside, &ahead)?;
        if !self.is_off_cut(&aside, &ahead)? {
            if !self.algebra.is_zero(&aside)? {
                self.nonzero(&aside)?;
            } else if let Some(y) = self.leading(y)? {
                // Along the cut, the angle tends to pi from above it and to -pi from below.
                self.basis.sided = true;
                match self.algebra.signs(&y.terms[0])? {
                    Signs::POSITIVE => {}
                    Signs::NEGATIVE => first = first.neg(),
                    _ => return stuck("atan2 may be on either side of its cut"),
                }
            }
        }
        let cross = (self.mul(&y.derivative(), x)?, self.mul(&x.derivative(), y)?);
        let slope = self
            .sub(&cross.0, &cross.1)
            .and_then(|cross| self.div(&cross, &norm))?;
        self.integrable(&slope)
            .and_then(|slope| self.integral(first, &slope))
    }

    /// Whether a point other than the origin is certainly not on the negative axis.
    fn is_off_cut(&mut self, y: &Frac, x: &Frac) -> Step<bool> {
        let algebra = &mut *self.algebra;
        if algebra.signs(x)?.within(Signs::positive(false)) {
            return Ok(true);
        }
        let squares = [algebra.mul(x, x)?, algebra.mul(y, y)?];
        let radius = algebra
            .sum(&squares)
            .and_then(|norm| algebra.apply(Func::Sqrt, &norm))?;
        Ok(algebra
            .add(&radius, x)
            .and_then(|sum| algebra.signs(&sum))?
            == Signs::POSITIVE)
    }

    pub(super) fn binary(&mut self, op: Op, a: &Series, b: &Series) -> Step<Series> {
        match op {
            Op::Add => self.add(a, b),
            Op::Sub => self.sub(a, b),
            Op::Mul => self.mul(a, b),
            Op::Div => self.div(a, b),
            Op::Given => Ok(a.clone()),
            Op::Atan2 => self.atan2(a, b),
            Op::Pow => self.pow(a, b),
        }
    }

    fn pow(&mut self, a: &Series, b: &Series) -> Step<Series> {
        match b
            .coefficient(0)
            .as_rational()
            .filter(|_| b.derivative().is_exact_zero())
        {
            Some(p) if p.is_integer() && p.numer().to_i32().is_some() => {
                self.powi(a, p.numer().to_i64_wrapping())
            }
            Some(p) if !p.is_integer() && *p.denom() <= LARGEST_INDEX => {
                self.require(a, *p < 0).and_then(|()| self.power(a, p))
            }
            _ => {
                // A negative base is not ruled out by the power being defined: the exponent may be an integer.
                let base = self.finite(a)?.coefficient(0);
                if self.algebra.signs(&base)? != Signs::POSITIVE {
                    return stuck(format!(
                        "the base of a power starts at {}, which may not be positive",
                        self.algebra.tree(&base)?
                    ));
                }
                let exponent = self
                    .by_integral(Func::Log, a)
                    .and_then(|log| self.mul(&log, b))?;
                self.entire(Func::Exp, &exponent)
            }
        }
    }
}
