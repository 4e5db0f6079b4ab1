//! Real and complex numbers at a working precision.

use std::ops::{Add, Div, Mul, Neg, Sub};

use rug::{Float, Rational};

/// A floating-point number. A result has the precision of its first operand.
pub(crate) trait Real:
    Clone
    + Send
    + PartialOrd<f64>
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
{
    /// `x`, at the precision of this.
    fn like(&self, x: f64) -> Self;
    fn like_exact(&self, x: &Rational) -> Self;
    fn bits(&self) -> u32;
    fn double(&self) -> f64;
    /// The base-2 logarithm of the size, to within one.
    fn magnitude(&self) -> Option<i32>;
    fn root(self) -> Self;
    fn exponential(self) -> Self;
    fn power(&self, exponent: i32) -> Self;
    /// The cosine and the sine.
    fn wave(self) -> Complex<Self>;
    /// The angle of the point (x, this).
    fn angle(self, x: &Self) -> Self;
    fn add_product(&mut self, first: &Self, second: &Self);

    fn squared(&self) -> Self {
        self.clone() * self
    }

    fn is_zero(&self) -> bool {
        *self == 0.0
    }
}

impl Real for Float {
    fn like(&self, x: f64) -> Float {
        Float::with_val(self.prec(), x)
    }

    fn like_exact(&self, x: &Rational) -> Float {
        Float::with_val(self.prec(), x)
    }

    fn bits(&self) -> u32 {
        self.prec()
    }

    fn double(&self) -> f64 {
        self.to_f64()
    }

    fn magnitude(&self) -> Option<i32> {
        self.get_exp()
    }

    fn root(self) -> Float {
        self.sqrt()
    }

    fn exponential(self) -> Float {
        self.exp()
    }

    fn power(&self, exponent: i32) -> Float {
        rug::ops::Pow::pow(self.clone(), exponent)
    }

    fn wave(self) -> Complex<Float> {
        let room = Float::new(self.prec());
        let (im, re) = self.sin_cos(room);
        Complex { re, im }
    }

    fn angle(self, x: &Float) -> Float {
        self.atan2(x)
    }

    fn add_product(&mut self, first: &Float, second: &Float) {
        *self += first * second;
    }
}

impl Real for f64 {
    fn like(&self, x: f64) -> f64 {
        x
    }

    fn like_exact(&self, x: &Rational) -> f64 {
        Float::with_val(f64::MANTISSA_DIGITS, x).to_f64()
    }

    fn bits(&self) -> u32 {
        f64::MANTISSA_DIGITS
    }

    fn double(&self) -> f64 {
        *self
    }

    fn magnitude(&self) -> Option<i32> {
        (self.is_finite() && *self != 0.0).then(|| self.abs().log2() as i32)
    }

    fn root(self) -> f64 {
        self.sqrt()
    }

    fn exponential(self) -> f64 {
        self.exp()
    }

    fn power(&self, exponent: i32) -> f64 {
        self.powi(exponent)
    }

    fn wave(self) -> Complex<f64> {
        let (im, re) = self.sin_cos();
        Complex { re, im }
    }

    fn angle(self, x: &f64) -> f64 {
        self.atan2(*x)
    }

    fn add_product(&mut self, first: &f64, second: &f64) {
        *self += first * second;
    }
}

/// Angles are kept as complex numbers of size 1. A multiple of a quarter turn is then exact, and the
/// zeros of a symmetric state stay zeros.
#[derive(Clone, Debug)]
pub(crate) struct Complex<T> {
    pub(crate) re: T,
    pub(crate) im: T,
}

impl<T: Real> Complex<T> {
    pub(crate) fn real(re: T) -> Complex<T> {
        Complex {
            im: re.like(0.0),
            re,
        }
    }

    pub(crate) fn conjugate(&self) -> Complex<T> {
        Complex {
            re: self.re.clone(),
            im: -self.im.clone(),
        }
    }

    pub(crate) fn times(&self, other: &Complex<T>) -> Complex<T> {
        Complex {
            re: self.re.clone() * &other.re - self.im.clone() * &other.im,
            im: self.re.clone() * &other.im + self.im.clone() * &other.re,
        }
    }

    pub(crate) fn scaled(&self, factor: &T) -> Complex<T> {
        Complex {
            re: self.re.clone() * factor,
            im: self.im.clone() * factor,
        }
    }

    /// The square of the size.
    pub(crate) fn norm(&self) -> T {
        self.re.squared() + self.im.squared()
    }

    /// The size, and the direction unless the size is zero.
    pub(crate) fn polar(&self) -> (T, Option<Complex<T>>) {
        let size = self.norm().root();
        let direction = || Complex {
            re: self.re.clone() / &size,
            im: self.im.clone() / &size,
        };
        let direction = (!size.is_zero()).then(direction);
        (size, direction)
    }

    pub(crate) fn doubles(&self) -> Complex<f64> {
        Complex {
            re: self.re.double(),
            im: self.im.double(),
        }
    }

    pub(crate) fn argument(&self) -> T {
        self.im.clone().angle(&self.re)
    }
}

pub(crate) type Vector<T> = [T; 3];

pub(crate) fn dot<T: Real>(a: &[T], b: &[T]) -> T {
    a[0].clone() * &b[0] + a[1].clone() * &b[1] + a[2].clone() * &b[2]
}

pub(crate) fn cross<T: Real>(a: &[T], b: &[T]) -> Vector<T> {
    [(1, 2), (2, 0), (0, 1)].map(|(j, k)| a[j].clone() * &b[k] - a[k].clone() * &b[j])
}

/// The length of a vector, and its direction.
pub(crate) fn normalised<T: Real>(a: &[T]) -> (T, Vector<T>) {
    let length = dot(a, a).root();
    let direction = std::array::from_fn(|k| a[k].clone() / &length);
    (length, direction)
}
