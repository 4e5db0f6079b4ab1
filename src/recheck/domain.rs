//! The few operations that a domain of values supplies, and the built-in functions in terms of them.

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::effort::Effort;
use super::signs::Signs;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Primitive {
    Sqrt,
    Abs,
    Exp,
    Log,
    Sin,
    Cos,
}

/// What a domain does with assumptions, `where` conditions, and what an operation needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Conditions {
    /// Nothing: its values are right if they exist.
    Ignored,
    /// They narrow the region. One that is left out only makes the result more general.
    Assumed,
    /// Each must be shown to hold.
    Checked,
}

/// Values, and operations that give `None` where they cannot be sure.
///
/// An operation may assume that it is defined. So whatever is written in terms of these operations
/// must be undefined wherever one of them is.
pub(super) trait Domain {
    type Value: Clone;

    fn effort(&self) -> &Effort;
    fn conditions(&self) -> Conditions;
    fn number(&self, x: &BigRational) -> Self::Value;
    fn symbol(&self, name: &str) -> Option<Self::Value>;
    fn pi(&self) -> Option<Self::Value>;
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Option<Self::Value>;
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Option<Self::Value>;
    fn div(&self, a: &Self::Value, b: &Self::Value) -> Option<Self::Value>;
    fn primitive(&self, function: Primitive, x: &Self::Value) -> Option<Self::Value>;
    /// atan2(y, x).
    fn angle(&self, y: &Self::Value, x: &Self::Value) -> Option<Self::Value>;
    /// Whether `x` is shown to have one of `signs`.
    fn surely(&self, x: &Self::Value, signs: Signs) -> bool;
    /// Meets the condition that `x` has one of `signs`.
    fn require(&self, x: &Self::Value, signs: Signs) -> Option<()>;

    fn whole(&self, n: i32) -> Self::Value {
        self.number(&BigRational::from_integer(n.into()))
    }

    fn sub(&self, a: &Self::Value, b: &Self::Value) -> Option<Self::Value> {
        self.add(a, &self.mul(b, &self.whole(-1))?)
    }

    /// A power whose exponent is whole, or half of a whole number.
    fn power(&self, base: &Self::Value, exponent: &BigRational) -> Option<Self::Value> {
        let mut base = if exponent.is_integer() {
            base.clone()
        } else {
            self.primitive(Primitive::Sqrt, base)?
        };
        let (mut power, mut n) = (self.whole(1), exponent.numer().abs().to_u32()?);
        while n > 0 {
            if n % 2 == 1 {
                power = self.mul(&power, &base)?;
            }
            n /= 2;
            if n > 0 {
                base = self.mul(&base, &base)?;
            }
        }
        if exponent.is_negative() {
            self.div(&self.whole(1), &power)
        } else {
            Some(power)
        }
    }
}

type Unary<D> = fn(&D, &<D as Domain>::Value) -> Option<<D as Domain>::Value>;

/// The built-in function of one argument that has this name, if it is known here.
pub(super) fn built_in<D: Domain>(name: &str) -> Option<Unary<D>> {
    use Primitive::{Abs, Cos, Exp, Log, Sin, Sqrt};
    Some(match name {
        "sqrt" => |d, x| d.primitive(Sqrt, x),
        "abs" => |d, x| d.primitive(Abs, x),
        "exp" => |d, x| d.primitive(Exp, x),
        "log" | "ln" => |d, x| d.primitive(Log, x),
        "cot" => |d, x| d.div(&d.primitive(Cos, x)?, &d.primitive(Sin, x)?),
        "sec" => |d, x| d.div(&d.whole(1), &d.primitive(Cos, x)?),
        "csc" => |d, x| d.div(&d.whole(1), &d.primitive(Sin, x)?),
        "sin" => |d, x| d.primitive(Sin, x),
        "cos" => |d, x| d.primitive(Cos, x),
        "tan" => |d, x| d.div(&d.primitive(Sin, x)?, &d.primitive(Cos, x)?),
        "asin" | "arcsin" => asin,
        "acos" | "arccos" => |d, x| d.sub(&half(d, &d.pi()?)?, &asin(d, x)?),
        "atan" | "arctan" => |d, x| d.angle(x, &d.whole(1)),
        "sinh" => |d, x| hyperbolic(d, x, -1),
        "cosh" => |d, x| hyperbolic(d, x, 1),
        "tanh" => |d, x| d.div(&hyperbolic(d, x, -1)?, &hyperbolic(d, x, 1)?),
        "asinh" => |d, x| area(d, x, 1),
        "acosh" => |d, x| area(d, x, -1),
        "atanh" => |d, x| {
            let ratio = d.div(&d.add(&d.whole(1), x)?, &d.sub(&d.whole(1), x)?)?;
            half(d, &d.primitive(Log, &ratio)?)
        },
        "deg" => |d, x| d.div(&d.mul(x, &d.whole(180))?, &d.pi()?),
        "rad" => |d, x| d.div(&d.mul(x, &d.pi()?)?, &d.whole(180)),
        _ => return None,
    })
}

fn half<D: Domain>(d: &D, x: &D::Value) -> Option<D::Value> {
    d.div(x, &d.whole(2))
}

fn asin<D: Domain>(d: &D, x: &D::Value) -> Option<D::Value> {
    let square = d.sub(&d.whole(1), &d.mul(x, x)?)?;
    d.angle(x, &d.primitive(Primitive::Sqrt, &square)?)
}

/// (exp(x) + `sign` exp(-x))/2.
fn hyperbolic<D: Domain>(d: &D, x: &D::Value, sign: i32) -> Option<D::Value> {
    let up = d.primitive(Primitive::Exp, x)?;
    let down = d.primitive(Primitive::Exp, &d.mul(x, &d.whole(-1))?)?;
    half(d, &d.add(&up, &d.mul(&down, &d.whole(sign))?)?)
}

/// log(x + sqrt(x^2 + `sign`)).
fn area<D: Domain>(d: &D, x: &D::Value, sign: i32) -> Option<D::Value> {
    let root = d.primitive(Primitive::Sqrt, &d.add(&d.mul(x, x)?, &d.whole(sign))?)?;
    d.primitive(Primitive::Log, &d.add(x, &root)?)
}
