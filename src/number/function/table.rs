//! The table of the functions of one argument, which every layer reads.

use rug::Rational;

use super::term::Term::{self, Add, Call, Div, Fraction, Mul, Square, Sub, X};
use super::{Cost, Edge, Entry, Form, Inverse, Pair, Recurrence, Singular, Slope, Typeset};
use crate::number::decoration::Image;
use crate::number::interval::{Interval, down, up};
use crate::number::rounding::nearest_binary;
use crate::number::{elementary, exact};

/// Makes the type, the list of its values and the way to their entries, so that none can be left out.
macro_rules! functions {
    ($($variant:ident = $entry:ident),* $(,)?) => {
        /// A function of one argument.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Func { $($variant),* }

        impl Func {
            pub(crate) const ALL: &[Func] = &[$(Func::$variant),*];

            pub(crate) fn entry(self) -> &'static Entry {
                match self { $(Func::$variant => &$entry),* }
            }
        }
    };
}

/// The image under an analytic function that rises, from MPFR's correctly rounded values at the ends.
macro_rules! increasing {
    ($f:ident) => {
        |x: &Interval, prec: u32| {
            Image::smooth(match x.is_point() {
                true => Interval::of(x.lo.$f(), prec),
                false => Interval {
                    lo: down(prec, x.lo.$f()),
                    hi: up(prec, x.hi.$f()),
                },
            })
        }
    };
}

functions! {
    Neg = NEG,
    Sqrt = SQRT,
    Abs = ABS,
    Exp = EXP,
    Log = LOG,
    Sin = SIN,
    Cos = COS,
    Tan = TAN,
    Asin = ASIN,
    Acos = ACOS,
    Atan = ATAN,
    Sinh = SINH,
    Cosh = COSH,
    Tanh = TANH,
    Asinh = ASINH,
    Acosh = ACOSH,
    Atanh = ATANH,
    F64 = F64,
    Floor = FLOOR,
    Positive = POSITIVE,
    NonNegative = NON_NEGATIVE,
    Leibniz = LEIBNIZ,
}

const fn closed(at: i32) -> Option<Edge> {
    Some(Edge { at, open: false })
}

const fn open(at: i32) -> Option<Edge> {
    Some(Edge { at, open: true })
}

const ONE: Term = Fraction(1, 1);
const HALF: Term = Fraction(1, 2);
const RISING: Term = Call(Func::Exp, &X);
const FALLING: Term = Div(&ONE, &RISING);
const COMPLEMENT: Term = Call(Func::Sqrt, &Sub(&ONE, &Square(&X)));
const HYPOTENUSE: Term = Call(Func::Sqrt, &Add(&ONE, &Square(&X)));
const LEG: Term = Call(Func::Sqrt, &Sub(&Square(&X), &ONE));

const CIRCULAR: Pair = Pair {
    odd: Func::Sin,
    even: Func::Cos,
    sign: -1,
};
const HYPERBOLIC: Pair = Pair {
    odd: Func::Sinh,
    even: Func::Cosh,
    sign: 1,
};

static NEG: Entry = Entry {
    name: None,
    typeset: Typeset::Upright,
    domain: [None, None],
    singular: Singular::Nowhere,
    image: |x, _| Image::smooth(x.neg()),
    exact: |x| Some(-x.clone()),
    cost: Cost::Sum,
    slope: Slope::Times(Call(Func::Neg, &ONE)),
    recurrence: Recurrence::Negation,
    form: Form::Negation,
};

static SQRT: Entry = Entry {
    name: Some("sqrt"),
    typeset: Typeset::Around("\\sqrt{", "}"),
    domain: [closed(0), None],
    singular: Singular::Nowhere,
    image: increasing!(sqrt_ref),
    exact: |x| exact::root(x, 2),
    cost: Cost::Root,
    slope: Slope::Over(Mul(&Fraction(2, 1), &Call(Func::Sqrt, &X))),
    recurrence: Recurrence::SquareRoot,
    form: Form::SquareRoot,
};

static ABS: Entry = Entry {
    name: Some("abs"),
    typeset: Typeset::Around("\\left\\vert ", "\\right\\vert"),
    domain: [None, None],
    singular: Singular::KinkAtZero,
    image: |x, _| elementary::magnitude(x),
    exact: |x| Some(x.clone().abs()),
    cost: Cost::Sum,
    slope: Slope::Times(Div(&X, &Call(Func::Abs, &X))),
    recurrence: Recurrence::Magnitude,
    form: Form::Magnitude,
};

static EXP: Entry = Entry {
    name: Some("exp"),
    typeset: Typeset::Command("\\exp"),
    domain: [None, None],
    singular: Singular::Nowhere,
    image: increasing!(exp_ref),
    exact: |x| (*x == 0).then(|| Rational::from(1)),
    cost: Cost::Series,
    slope: Slope::Times(RISING),
    recurrence: Recurrence::Exponential,
    form: Form::Exponential,
};

static LOG: Entry = Entry {
    name: Some("log"),
    typeset: Typeset::Command("\\log"),
    domain: [open(0), None],
    singular: Singular::Nowhere,
    image: increasing!(ln_ref),
    exact: |x| (*x == 1).then(|| Rational::from(0)),
    cost: Cost::Series,
    slope: Slope::Over(X),
    recurrence: Recurrence::Integral,
    form: Form::Logarithm,
};

static SIN: Entry = Entry {
    name: Some("sin"),
    typeset: Typeset::Wave("\\sin"),
    domain: [None, None],
    singular: Singular::Nowhere,
    image: |x, prec| Image::smooth(elementary::sin_cos(x, prec).0),
    exact: |x| (*x == 0).then(|| Rational::from(0)),
    cost: Cost::Series,
    slope: Slope::Times(Call(Func::Cos, &X)),
    recurrence: Recurrence::Odd(CIRCULAR),
    form: Form::Sine,
};

static COS: Entry = Entry {
    name: Some("cos"),
    typeset: Typeset::Wave("\\cos"),
    domain: [None, None],
    singular: Singular::Nowhere,
    image: |x, prec| Image::smooth(elementary::sin_cos(x, prec).1),
    exact: |x| (*x == 0).then(|| Rational::from(1)),
    cost: Cost::Series,
    slope: Slope::Times(Call(Func::Neg, &Call(Func::Sin, &X))),
    recurrence: Recurrence::Even(CIRCULAR),
    form: Form::Cosine,
};

static TAN: Entry = Entry {
    name: Some("tan"),
    typeset: Typeset::Wave("\\tan"),
    domain: [None, None],
    singular: Singular::Poles(Func::Cos),
    image: elementary::tangent,
    exact: |x| (*x == 0).then(|| Rational::from(0)),
    cost: Cost::Series,
    slope: Slope::Over(Square(&Call(Func::Cos, &X))),
    recurrence: Recurrence::Ratio(CIRCULAR),
    form: Form::Composed(Div(&Call(Func::Sin, &X), &Call(Func::Cos, &X))),
};

static ASIN: Entry = Entry {
    name: Some("asin"),
    typeset: Typeset::Command("\\arcsin"),
    domain: [closed(-1), closed(1)],
    singular: Singular::Nowhere,
    image: increasing!(asin_ref),
    exact: |x| (*x == 0).then(|| Rational::from(0)),
    cost: Cost::Series,
    slope: Slope::Over(COMPLEMENT),
    recurrence: Recurrence::Integral,
    form: Form::Angle(Inverse::Sine),
};

static ACOS: Entry = Entry {
    name: Some("acos"),
    typeset: Typeset::Command("\\arccos"),
    domain: [closed(-1), closed(1)],
    singular: Singular::Nowhere,
    image: elementary::arccosine,
    exact: |x| (*x == 1).then(|| Rational::from(0)),
    cost: Cost::Series,
    slope: Slope::Over(Call(Func::Neg, &COMPLEMENT)),
    recurrence: Recurrence::Integral,
    form: Form::Angle(Inverse::Cosine),
};

static ATAN: Entry = Entry {
    name: Some("atan"),
    typeset: Typeset::Command("\\arctan"),
    domain: [None, None],
    singular: Singular::Nowhere,
    image: increasing!(atan_ref),
    exact: |x| (*x == 0).then(|| Rational::from(0)),
    cost: Cost::Series,
    slope: Slope::Over(Add(&ONE, &Square(&X))),
    recurrence: Recurrence::Integral,
    form: Form::Angle(Inverse::Tangent),
};

static SINH: Entry = Entry {
    name: Some("sinh"),
    typeset: Typeset::Command("\\sinh"),
    domain: [None, None],
    singular: Singular::Nowhere,
    image: increasing!(sinh_ref),
    exact: |x| (*x == 0).then(|| Rational::from(0)),
    cost: Cost::Series,
    slope: Slope::Times(Call(Func::Cosh, &X)),
    recurrence: Recurrence::Odd(HYPERBOLIC),
    form: Form::Composed(Mul(&Sub(&RISING, &FALLING), &HALF)),
};

static COSH: Entry = Entry {
    name: Some("cosh"),
    typeset: Typeset::Command("\\cosh"),
    domain: [None, None],
    singular: Singular::Nowhere,
    image: |x, prec| increasing!(cosh_ref)(&x.abs(), prec),
    exact: |x| (*x == 0).then(|| Rational::from(1)),
    cost: Cost::Series,
    slope: Slope::Times(Call(Func::Sinh, &X)),
    recurrence: Recurrence::Even(HYPERBOLIC),
    form: Form::Composed(Mul(&Add(&RISING, &FALLING), &HALF)),
};

static TANH: Entry = Entry {
    name: Some("tanh"),
    typeset: Typeset::Command("\\tanh"),
    domain: [None, None],
    singular: Singular::Nowhere,
    image: increasing!(tanh_ref),
    exact: |x| (*x == 0).then(|| Rational::from(0)),
    cost: Cost::Series,
    slope: Slope::Over(Square(&Call(Func::Cosh, &X))),
    recurrence: Recurrence::Ratio(HYPERBOLIC),
    form: Form::Composed(Div(&Sub(&RISING, &FALLING), &Add(&RISING, &FALLING))),
};

static ASINH: Entry = Entry {
    name: Some("asinh"),
    typeset: Typeset::Upright,
    domain: [None, None],
    singular: Singular::Nowhere,
    image: increasing!(asinh_ref),
    exact: |x| (*x == 0).then(|| Rational::from(0)),
    cost: Cost::Series,
    slope: Slope::Over(HYPOTENUSE),
    recurrence: Recurrence::Integral,
    form: Form::Composed(Call(Func::Log, &Add(&X, &HYPOTENUSE))),
};

static ACOSH: Entry = Entry {
    name: Some("acosh"),
    typeset: Typeset::Upright,
    domain: [closed(1), None],
    singular: Singular::Nowhere,
    image: increasing!(acosh_ref),
    exact: |x| (*x == 1).then(|| Rational::from(0)),
    cost: Cost::Series,
    slope: Slope::Over(LEG),
    recurrence: Recurrence::Integral,
    form: Form::Composed(Call(Func::Log, &Add(&X, &LEG))),
};

static ATANH: Entry = Entry {
    name: Some("atanh"),
    typeset: Typeset::Upright,
    domain: [open(-1), open(1)],
    singular: Singular::Nowhere,
    image: increasing!(atanh_ref),
    exact: |x| (*x == 0).then(|| Rational::from(0)),
    cost: Cost::Series,
    slope: Slope::Over(Sub(&ONE, &Square(&X))),
    recurrence: Recurrence::Integral,
    form: Form::Composed(Mul(
        &Call(Func::Log, &Div(&Add(&ONE, &X), &Sub(&ONE, &X))),
        &HALF,
    )),
};

/// The nearest binary64 number; undefined where that is infinite.
static F64: Entry = Entry {
    name: Some("f64"),
    typeset: Typeset::Upright,
    domain: [None, None],
    singular: Singular::Ties,
    image: |x, _| elementary::nearest_double(x),
    exact: |x| Rational::from_f64(nearest_binary(x, f64::MANTISSA_DIGITS, f64::MIN_EXP)),
    cost: Cost::Sum,
    slope: Slope::Missing,
    recurrence: Recurrence::Missing,
    form: Form::NearestDouble,
};

static FLOOR: Entry = Entry {
    name: Some("floor"),
    typeset: Typeset::Around("\\left\\lfloor ", "\\right\\rfloor"),
    domain: [None, None],
    singular: Singular::Integers,
    image: |x, _| elementary::floor(x),
    exact: |x| Some(x.clone().floor()),
    cost: Cost::Sum,
    slope: Slope::Times(Div(&Fraction(0, 1), &Sub(&X, &Call(Func::Floor, &X)))),
    recurrence: Recurrence::Constant,
    form: Form::Floor,
};

/// The identity, defined for x > 0 alone: a strict condition.
static POSITIVE: Entry = Entry {
    name: None,
    typeset: Typeset::Upright,
    domain: [open(0), None],
    singular: Singular::Nowhere,
    image: |x, _| Image::smooth(x.clone()),
    exact: |x| (*x > 0).then(|| x.clone()),
    cost: Cost::Sum,
    slope: Slope::Times(ONE),
    recurrence: Recurrence::Identity,
    form: Form::Condition,
};

/// The identity, defined for x >= 0 alone.
static NON_NEGATIVE: Entry = Entry {
    name: None,
    typeset: Typeset::Upright,
    domain: [closed(0), None],
    singular: Singular::Nowhere,
    image: |x, _| Image::smooth(x.clone()),
    exact: |x| (*x >= 0).then(|| x.clone()),
    cost: Cost::Sum,
    slope: Slope::Times(ONE),
    recurrence: Recurrence::Identity,
    form: Form::Condition,
};

/// The identity, on the mean of a derivative that stands for the derivative of a mean. An enclosure of
/// that mean shows the derivative to be bounded, and so the two to be equal; the algebra must show it too.
static LEIBNIZ: Entry = Entry {
    name: None,
    typeset: Typeset::Upright,
    domain: [None, None],
    singular: Singular::Nowhere,
    image: |x, _| Image::smooth(x.clone()),
    exact: |_| None,
    cost: Cost::Sum,
    slope: Slope::Times(ONE),
    recurrence: Recurrence::Missing,
    form: Form::Leibniz,
};
