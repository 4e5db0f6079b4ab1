//! Series of the elementary functions.
//!
//! Where a function takes `given`, that is a warrant that its result is defined for small t. Without
//! one, it proves what it needs.

use rug::Rational;

use super::expander::Expander;
use super::laurent::{EXACT, Laurent};
use super::{Expanded, Halt, stuck, undefined};

use crate::algebra::frac::Frac;
use crate::algebra::functions::LARGEST_INDEX;
use crate::algebra::premises::Warrant;
use crate::algebra::sign::Signs;
use crate::number::function::term::Operations;
use crate::number::function::{Form, Func, Inverse, Op, Pair, Recurrence, Slope};
use crate::number::{exact, taylor};

/// The floor of f(u). A smooth function that is zero at 0 is u times another.
fn floor_after(f: Func, u: &Laurent) -> Option<i64> {
    let vanishes = exact::unary(f, &Rational::new()).is_some_and(|value| value.is_zero());
    u.floor.map(|floor| if vanishes { floor } else { 0 })
}

/// The expander, inside the formula for the slope of a function.
struct InSlope<'e, 'x, 'a>(&'e mut Expander<'x, 'a>, Option<Warrant>);

impl Operations for InSlope<'_, '_, '_> {
    type Value = Laurent;
    type Stop = Halt;

    fn number(&mut self, value: Rational) -> Expanded<Laurent> {
        Ok(Laurent::monomial(Frac::rational(value), 0))
    }

    fn call(&mut self, f: Func, a: &Laurent) -> Expanded<Laurent> {
        self.0.unary(f, a, self.1)
    }

    fn square(&mut self, a: &Laurent) -> Expanded<Laurent> {
        self.0.mul(a, a)
    }

    fn join(&mut self, op: Op, a: &Laurent, b: &Laurent) -> Expanded<Laurent> {
        self.0.binary(op, a, b, None)
    }
}

impl Expander<'_, '_> {
    pub(super) fn unary(
        &mut self,
        f: Func,
        u: &Laurent,
        given: Option<Warrant>,
    ) -> Expanded<Laurent> {
        for (edge, side) in f.edges() {
            let room = self.sub(u, &Laurent::rational(edge.at))?.scaled(side);
            self.require(&room, edge.open, given)?;
        }
        let is_tangent = matches!(f.entry().form, Form::Angle(Inverse::Tangent));
        match f.entry().recurrence {
            Recurrence::Identity => Ok(u.clone()),
            Recurrence::Negation => Ok(u.scaled(-1)),
            Recurrence::SquareRoot => self.power(u, &Rational::from((1, 2)), given),
            Recurrence::Magnitude => self.magnitude(u),
            Recurrence::Constant => self.floor(u),
            Recurrence::Exponential
            | Recurrence::Odd(Pair { sign: 1, .. })
            | Recurrence::Even(Pair { sign: 1, .. })
            | Recurrence::Ratio(Pair { sign: 1, .. })
                if self.has_pole(u)? =>
            {
                Err(Halt::Exponential)
            }
            Recurrence::Exponential => self.exp(u),
            Recurrence::Odd(pair) => self.pair(pair, u).map(|[odd, _]| odd),
            Recurrence::Even(pair) => self.pair(pair, u).map(|[_, even]| even),
            Recurrence::Ratio(pair) => {
                let [odd, even] = self.pair(pair, u)?;
                self.div(&odd, &even, None)
            }
            // An angle stays finite where its tangent has a pole.
            Recurrence::Integral if is_tangent && u.floor.unwrap_or(u.start) < 0 => {
                self.atan2(u, &Laurent::rational(1), given)
            }
            Recurrence::Integral => match (f.entry().form, self.logarithm) {
                (Form::Logarithm, Some(symbol)) => self.log_of_power(u, symbol, given),
                (Form::Composed(term), Some(_)) => term.at(u, &mut InSlope(self, given)),
                _ => self.by_integral(f, u, given),
            },
            Recurrence::Missing => stuck(format!(
                "{} has no expansion",
                f.name()
                    .unwrap_or("the derivative of a mean whose function may jump")
            )),
        }
    }

    fn magnitude(&mut self, u: &Laurent) -> Expanded<Laurent> {
        let Some(u) = self.leading(u)? else {
            return Ok(Laurent::rational(0));
        };
        self.basis.sided |= u.start != 0;
        let size = self.algebra.call(Func::Abs, &u.terms[0], None)?;
        let sign = self.algebra.div(&size, &u.terms[0])?;
        self.mul(&u, &Laurent::monomial(sign, 0))
    }

    pub(super) fn exp(&mut self, u: &Laurent) -> Expanded<Laurent> {
        let u = self.finite(u)?;
        let series = self.build((0, u.end, None), |algebra, n| {
            let first = algebra.exp(&u.coefficient(0))?;
            taylor::exp(&mut algebra.ring, &u.window(0, n as i64), first, n)
        })?;
        Ok(series.with_floor(floor_after(Func::Exp, &u)))
    }

    fn pair(&mut self, Pair { odd, even, sign }: Pair, u: &Laurent) -> Expanded<[Laurent; 2]> {
        let u = self.finite(u)?;
        let (shape, mut evens) = ((0, u.end, None), Vec::new());
        let first = self.build(shape, |algebra, n| {
            let start = u.coefficient(0);
            let firsts = [
                algebra.call(odd, &start, None)?,
                algebra.call(even, &start, None)?,
            ];
            let odds;
            [odds, evens] =
                taylor::pair(&mut algebra.ring, &u.window(0, n as i64), firsts, sign, n)?;
            Ok(odds)
        })?;
        let second = self.build(shape, |_, _| Ok(evens))?;
        Ok([
            first.with_floor(floor_after(odd, &u)),
            second.with_floor(floor_after(even, &u)),
        ])
    }

    /// f(u) is f(u(0)) plus the integral of f'(u) u'.
    pub(super) fn by_integral(
        &mut self,
        f: Func,
        u: &Laurent,
        given: Option<Warrant>,
    ) -> Expanded<Laurent> {
        let u = self.finite(u)?;
        let mut slope = self.without_zeros(&u.derivative(), EXACT)?;
        if !slope.is_exact_zero() || u.floor.is_some() {
            let (op, term) = match f.entry().slope {
                Slope::Times(term) => (Op::Mul, term),
                Slope::Over(term) => (Op::Div, term),
                Slope::Missing => return stuck("a function has no derivative"),
            };
            let factor = term.at(&u, &mut InSlope(self, given))?;
            slope = self.binary(op, &slope, &factor, None)?;
        }
        let slope = self.integrable(&slope)?;
        // The limit of u is in the closure of the domain, and must not be an end that is open.
        let start = u.coefficient(0);
        for (edge, _) in f.edges().filter(|(edge, _)| edge.open) {
            self.nonzero(&self.algebra.ring.sub(&start, &Frac::rational(edge.at))?)?;
        }
        let first = self.algebra.call(f, &start, given)?;
        Ok(self.integral(first, &slope)?.with_floor(floor_after(f, &u)))
    }

    /// A slope, which must have no term below t^0; none need be known.
    fn integrable(&mut self, slope: &Laurent) -> Expanded<Laurent> {
        let slope = slope.clone().with_floor(None);
        if slope.terms.is_empty() && slope.end == 0 {
            Ok(slope)
        } else {
            self.finite(&slope)
        }
    }

    fn integral(&mut self, first: Frac, slope: &Laurent) -> Expanded<Laurent> {
        let shape = (0, slope.end + 1, slope.is_exact_zero().then_some(1));
        self.build(shape, |algebra, n| {
            taylor::integral(&mut algebra.ring, &slope.window(0, n as i64 - 1), first)
        })
    }

    fn atan2(&mut self, y: &Laurent, x: &Laurent, given: Option<Warrant>) -> Expanded<Laurent> {
        let squares = (self.mul(y, y)?, self.mul(x, x)?);
        let norm = self.add(&squares.0, &squares.1)?;
        let Some(norm) = self.leading(&norm)? else {
            return undefined(given);
        };
        // The point approaches along the direction of its terms in t^lead; all earlier ones are zero.
        let lead = norm.start.div_euclid(2);
        self.basis.sided |= lead != 0;
        let ahead = self.finite(&x.shifted(-lead))?.coefficient(0);
        let aside = self.finite(&y.shifted(-lead))?.coefficient(0);
        let warrant = self.algebra.ensure(&norm.terms[0], Signs::NONZERO, None)?;
        let mut first = self.algebra.atan2(&aside, &ahead, warrant)?;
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
        let cross = self.sub(&cross.0, &cross.1)?;
        let slope = self.div(&cross, &norm, None)?;
        self.integrable(&slope)
            .and_then(|slope| self.integral(first, &slope))
    }

    /// Whether a point other than the origin certainly stays away from the negative axis.
    fn is_off_cut(&mut self, y: &Frac, x: &Frac) -> Expanded<bool> {
        let algebra = &mut *self.algebra;
        if algebra.signs(x)?.within(Signs::positive(false)) {
            return Ok(true);
        }
        let radius = algebra.hypotenuse(y, x)?;
        let room = algebra.ring.add(&radius, x)?;
        if algebra.signs(&room)? != Signs::POSITIVE {
            return Ok(false);
        }
        self.stays_off_zero(&room.num).map(|()| true)
    }

    pub(super) fn binary(
        &mut self,
        op: Op,
        a: &Laurent,
        b: &Laurent,
        given: Option<Warrant>,
    ) -> Expanded<Laurent> {
        match op {
            Op::Add => self.add(a, b),
            Op::Sub => self.sub(a, b),
            Op::Mul => self.mul(a, b),
            Op::Div => self.div(a, b, given),
            Op::Given => Ok(a.clone()),
            Op::Special(_) => stuck("a special function stands in a formula that has no node"),
            Op::Atan2 => self.atan2(a, b, given),
            Op::Pow => self.pow(a, b, given),
        }
    }

    fn pow(&mut self, a: &Laurent, b: &Laurent, given: Option<Warrant>) -> Expanded<Laurent> {
        let is_constant = b.derivative().is_exact_zero() && b.floor.is_none();
        match b.coefficient(0).as_rational().filter(|_| is_constant) {
            Some(p) if p.is_integer() && p.numer().to_i32().is_some() => {
                self.powi(a, p.numer().to_i64_wrapping(), given)
            }
            Some(p) if !p.is_integer() && *p.denom() <= LARGEST_INDEX => {
                self.require(a, *p < 0, given)?;
                self.power(a, p, given)
            }
            _ => {
                if let Some(symbol) = self.logarithm
                    && let Some(base) = self.leading(a)?.filter(|base| base.start != 0)
                {
                    // An exponent that creeps up on its limit is no integer, as a negative base would need.
                    let limit = Laurent::monomial(self.finite(b)?.coefficient(0), 0);
                    let change = self.sub(b, &limit)?;
                    if self.algebra.signs(&base.terms[0])? == Signs::NEGATIVE
                        && self.leading(&change)?.is_some()
                    {
                        return undefined(given);
                    }
                    let log = self.log_of_power(&base, symbol, None)?;
                    return self.mul(&log, b).and_then(|exponent| self.exp(&exponent));
                }
                // A negative base is not ruled out by the power being defined: the exponent may be an integer.
                let base = self.finite(a)?.coefficient(0);
                if self.algebra.signs(&base)? != Signs::POSITIVE {
                    return stuck(format!(
                        "the base of a power starts at {}, which may not be positive",
                        self.algebra.tree(&base)?
                    ));
                }
                let log = self.by_integral(Func::Log, a, None)?;
                let exponent = self.mul(&log, b)?;
                self.exp(&exponent)
            }
        }
    }
}
