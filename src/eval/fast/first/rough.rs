//! An equation and its slope in plain doubles, for a first guess at its zero. Nothing rests on it.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, LN_2, LOG2_E};
use std::sync::Arc;

use super::double::{Double, two_to};
use super::elementary::nearest;
use super::lanes::{Batch, LANES, Mask, lanes};
use crate::eval::fast::kernel::{Code, Instruction};

type Values = [f64; LANES];

/// Steps after which a guess is taken as it is.
const MOST_STEPS: u32 = 80;

/// 1/k!.
const FACTORIALS: [f64; 18] = {
    let (mut all, mut k) = ([1.0; 18], 1);
    while k < all.len() {
        all[k] = all[k - 1] / k as f64;
        k += 1;
    }
    all
};

#[inline(always)]
fn each(f: impl Fn(usize) -> f64) -> Values {
    let mut values = [0.0; LANES];
    for (lane, value) in values.iter_mut().enumerate() {
        *value = f(lane);
    }
    values
}

/// The sum of w^k/(`first` + `stride` k)!, for so many `terms`.
#[inline(always)]
fn series(w: f64, first: usize, stride: usize, terms: usize) -> f64 {
    let mut sum = 0.0;
    for k in (0..terms).rev() {
        sum = sum * w + FACTORIALS[first + stride * k];
    }
    sum
}

/// The last bits of an integer that is held in a double.
#[inline(always)]
fn bits(n: f64) -> u64 {
    (n + 1.5 * two_to(52)).to_bits()
}

#[inline(always)]
fn sin_cos(x: f64) -> [f64; 2] {
    // Pi/2 in two parts, the first of which is short enough for its multiples to be exact.
    let (n, head) = (nearest(x * FRAC_2_PI), f64::from(FRAC_PI_2 as f32));
    let r = (x - n * head) - n * ((FRAC_PI_2 - head) + 6.123_233_995_736_766e-17);
    let (sin, cos) = (r * series(-r * r, 1, 2, 8), series(-r * r, 0, 2, 9));
    let (sin, cos) = if bits(n) & 1 == 0 {
        (sin, cos)
    } else {
        (cos, -sin)
    };
    if bits(n) & 2 == 0 {
        [sin, cos]
    } else {
        [-sin, -cos]
    }
}

#[inline(always)]
fn exp(x: f64) -> f64 {
    let x = x.clamp(-700.0, 700.0);
    let n = nearest(x * LOG2_E);
    series(x - n * LN_2, 0, 1, 14) * f64::from_bits(bits(n).wrapping_add(1023) << 52)
}

pub(super) struct Rough {
    code: Arc<Code>,
    slots: Vec<usize>,
    registers: Vec<Values>,
}

impl Rough {
    /// `None` if the equation has a special function.
    pub(super) fn new(code: &Arc<Code>) -> Option<Rough> {
        use Instruction::*;
        let is_special = |instruction| {
            matches!(
                instruction,
                &(Bessel { .. } | Complete { .. } | Borrowed(..))
            )
        };
        let (slots, count) = code.registers();
        (!code.instructions.iter().any(is_special)).then(|| Rough {
            code: Arc::clone(code),
            slots,
            registers: vec![[0.0; LANES]; count],
        })
    }

    /// The function and its slope at `x`.
    #[inline(always)]
    fn at(&mut self, x: &Values, inputs: &[Batch], constants: &[Double]) -> [Values; 2] {
        use Instruction::*;
        let outputs = &self.code.outputs;
        for (position, &instruction) in self.code.instructions[..outputs[1].end].iter().enumerate()
        {
            let r = |operand: usize| &self.registers[self.slots[operand]];
            macro_rules! each {
                ($($a:ident),+ => $value:expr) => {{
                    $(let $a = r($a);)+
                    each(#[inline(always)] |lane| { $(let $a = $a[lane];)+ $value })
                }};
            }
            self.registers[self.slots[position]] = match instruction {
                Const(index) => [constants[index].hi; LANES],
                Input(index) if index + 1 == inputs.len() => *x,
                Input(index) => inputs[index].hi,
                Add(a, b) => each!(a, b => a + b),
                Sub(a, b) => each!(a, b => a - b),
                Mul(a, b) => each!(a, b => a * b),
                Div(a, b) => each!(a, b => a / b),
                Neg(a) => each!(a => -a),
                Abs(a) => each!(a => a.abs()),
                Sqrt(a) => each!(a => a.sqrt()),
                Log(a) => each!(a => a.ln()),
                Exp(a) => each!(a => exp(a)),
                Sin(a) => each!(a => sin_cos(a)[0]),
                Cos(a) => each!(a => sin_cos(a)[1]),
                Atan2(a, b) => each!(a, b => a.atan2(b)),
                IfPositive(a) | Legendre { recurrence: a, .. } => *r(a),
                Select(test, a, b) => each!(test, a, b => if test > 0.0 { a } else { b }),
                Require(_) | Needs(_) | Branch { .. } => continue,
                // A body with any of these is not guessed at.
                Bessel { .. } | Complete { .. } | Borrowed(..) | Root(_) | Integral(_) => continue,
            };
        }
        [0, 1].map(|output| self.registers[self.slots[outputs[output].position]])
    }

    /// Near the one zero of an equation whose slope is nowhere closer to zero than `least`, which has its sign.
    /// That brackets the zero, and a Newton step that leaves the bracket gives way to halving it.
    #[inline(always)]
    pub(super) fn solve(
        &mut self,
        mut x: Values,
        least: f64,
        inputs: &[Batch],
        constants: &[Double],
        active: Mask,
    ) -> Values {
        let (mut low, mut high) = ([f64::NEG_INFINITY; LANES], [f64::INFINITY; LANES]);
        let (mut excess, farthest) = ([0.0; LANES], 1.01 / least);
        for _ in 0..MOST_STEPS {
            let [value, slope] = self.at(&x, inputs, constants);
            for lane in 0..LANES {
                let (here, reach) = (x[lane], value[lane] * farthest);
                let [below, above] = if reach > 0.0 {
                    [here - reach, here]
                } else {
                    [here, here - reach]
                };
                low[lane] = if below > low[lane] { below } else { low[lane] };
                high[lane] = if above < high[lane] {
                    above
                } else {
                    high[lane]
                };
                let step = value[lane] / slope[lane];
                excess[lane] = step.abs() - two_to(-27) * here.abs();
                let is_inside = (low[lane] <= here - step) & (here - step <= high[lane]);
                let middle = (low[lane] + high[lane]) / 2.0;
                x[lane] = if is_inside | (excess[lane] <= 0.0) {
                    here - step
                } else {
                    middle
                };
            }
            if active & lanes(|lane| excess[lane] > 0.0) == 0 {
                break;
            }
        }
        x
    }
}
