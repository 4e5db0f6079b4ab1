//! A [`Number`] from and to the numbers of Rust, rug and num-rational.

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use rug::integer::Order;
use rug::{Integer, Rational};

use super::literal::Number;
use super::rounding::{Rounding, Value};
use crate::error::{Error, Result};

impl Number {
    /// A fraction of integers of any width.
    ///
    /// ```
    /// assert_eq!(apsidal::Number::ratio(19u8, 25)?.to_string(), "0.76");
    /// assert!(apsidal::Number::ratio(u128::MAX, 0).is_err());
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn ratio(numerator: impl Into<Integer>, denominator: impl Into<Integer>) -> Result<Number> {
        let (above, below) = (numerator.into(), denominator.into());
        match below.is_zero() {
            true => Err(Error::input(format!("`{above}/0` divides by zero"))),
            false => Ok(Number((above, below).into())),
        }
    }

    /// The numerator in lowest terms, which has the sign.
    ///
    /// ```
    /// assert_eq!(*"-0.76".parse::<apsidal::Number>()?.numerator(), -19);
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn numerator(&self) -> &Integer {
        self.0.numer()
    }

    /// The denominator in lowest terms, which is positive.
    ///
    /// ```
    /// assert_eq!("-0.76".parse::<apsidal::Number>()?.denominator().to_u32(), Some(25));
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn denominator(&self) -> &Integer {
        self.0.denom()
    }

    /// The nearest double, with ties to even. It is infinite if the number is too large.
    ///
    /// ```
    /// assert_eq!(apsidal::Number::ratio(1, 10)?.to_f64(), 0.1);
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn to_f64(&self) -> f64 {
        Value(Rounding::Binary64.round(&self.0)).to_f64()
    }
}

impl Value {
    /// The rounded value exactly, unless it is infinite or too large to write out.
    ///
    /// ```
    /// let pi = apsidal::Paper::lara().formula("pi")?.eval(apsidal::Rounding::Digits(3))?;
    /// assert_eq!(pi.to_number(), Some("3.14".parse()?));
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn to_number(&self) -> Option<Number> {
        self.0.exact().map(Number)
    }
}

// Of Rust's integers only this one converts: with a second, a literal would be taken for an i32.
impl From<i64> for Number {
    fn from(value: i64) -> Self {
        Number(value.into())
    }
}

impl TryFrom<f64> for Number {
    type Error = Error;

    /// The very value of the double, not the decimal that it prints as.
    fn try_from(value: f64) -> Result<Self> {
        Rational::from_f64(value)
            .map(Number)
            .ok_or_else(|| Error::input(format!("{value} is not a finite number")))
    }
}

impl From<Integer> for Number {
    fn from(value: Integer) -> Self {
        Number(value.into())
    }
}

impl From<Rational> for Number {
    fn from(value: Rational) -> Self {
        Number(value)
    }
}

impl From<Number> for Rational {
    fn from(number: Number) -> Self {
        number.0
    }
}

fn to_rug(n: &BigInt) -> Integer {
    let (sign, words) = n.to_u32_digits();
    Integer::from_digits(&words, Order::Lsf) * if sign == Sign::Minus { -1 } else { 1 }
}

fn to_num(n: &Integer) -> BigInt {
    let sign = if n.is_negative() {
        Sign::Minus
    } else {
        Sign::Plus
    };
    BigInt::new(sign, n.to_digits(Order::Lsf))
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Self {
        to_rug(&value).into()
    }
}

impl TryFrom<BigRational> for Number {
    type Error = Error;

    /// It fails for a denominator of zero, which `new_raw` can make.
    fn try_from(value: BigRational) -> Result<Self> {
        Number::ratio(to_rug(value.numer()), to_rug(value.denom()))
    }
}

impl From<Number> for BigRational {
    fn from(number: Number) -> Self {
        BigRational::new_raw(to_num(number.numerator()), to_num(number.denominator()))
    }
}

macro_rules! to_integers {
    ($($type:ty),*) => {$(
        impl TryFrom<Number> for $type {
            type Error = Error;

            fn try_from(number: Number) -> Result<Self> {
                let whole = number.0.is_integer().then(|| number.numerator().try_into().ok());
                whole.flatten().ok_or_else(|| {
                    Error::input(format!("{:.80} is not an integer that fits in {}", number.to_string(), stringify!($type)))
                })
            }
        }
    )*};
}

to_integers!(i32, i64, i128, u32, u64, u128, usize);
