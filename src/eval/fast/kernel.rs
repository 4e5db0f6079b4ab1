//! A formula as flat lists of the few instructions that the fast tiers implement, with shared
//! subexpressions and hoisted constants. Where every instruction that is run is strictly inside its
//! domain, the formula is defined and equals the result.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use crate::enclose::Definedness;
use crate::enclose::program::{Program, Step};
use crate::limits::Budget;
use crate::number::elementary;
use crate::number::function::Func;
use crate::number::interval::Interval;
use crate::number::special::Special;

/// The most ticks for a function that is left to intervals, on top of what its precision takes.
const BORROWED_TICKS: u64 = 200_000_000;

/// Operands are positions of earlier instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Instruction {
    Const(usize),
    Input(usize),
    Add(usize, usize),
    Sub(usize, usize),
    Mul(usize, usize),
    Div(usize, usize),
    Neg(usize),
    Abs(usize),
    /// A negative operand puts the point outside the domain; so too for `Log` and `Require`.
    Sqrt(usize),
    Log(usize),
    /// The operand must be positive. There is no result.
    Require(usize),
    /// The operand must be defined. There is no result.
    Needs(usize),
    /// The operand if it is positive; otherwise this tier cannot tell.
    IfPositive(usize),
    Exp(usize),
    /// The cosine of the same operand comes next, and the two are computed together.
    Sin(usize),
    Cos(usize),
    Atan2(usize, usize),
    /// J for a `sign` of -1, and I for 1.
    Bessel {
        sign: i32,
        order: u32,
        x: usize,
    },
    /// The derivative of some `order` of Legendre's polynomial. The first tier has it from its `recurrence`.
    Legendre {
        degree: u32,
        order: u32,
        x: usize,
        recurrence: usize,
    },
    /// The complete elliptic integral K, or E if it is of the `second` kind, from m and sqrt(1 - m).
    Complete {
        second: bool,
        m: usize,
        root: usize,
    },
    /// A function that is left to intervals, unless the tier has a way of its own. One with a single operand has it twice.
    Borrowed(Other, usize, usize),
    /// The instructions from here to `end` are run only where `test` is `positive`, or is not.
    Branch {
        test: usize,
        positive: bool,
        end: usize,
    },
    /// The result of the first of two branches if the test is positive, and otherwise of the second.
    Select(usize, usize, usize),
    /// These are indices into the lists of the [`Code`].
    Root(usize),
    Integral(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Other {
    Unary(Func),
    /// With its order, unless its first operand is an amplitude.
    Special(Special, Option<u32>),
}

impl Other {
    /// For an incomplete elliptic integral, whether it is of the second kind.
    pub(super) fn as_elliptic(self) -> Option<bool> {
        match self {
            Other::Special(Special::EllipticF, _) => Some(false),
            Other::Special(Special::EllipticE, _) => Some(true),
            _ => None,
        }
    }

    /// Its values on a box, if it is analytic there and that is not too much work.
    pub(super) fn image(self, [p, x]: [Interval; 2], prec: u32) -> Option<Interval> {
        let image = match self {
            Other::Unary(f) => elementary::unary(f, &x, prec),
            Other::Special(f, order) => {
                let p = order.map_or(p, |order| Interval::of(order, 32));
                let usual = elementary::unary_ticks(Func::Exp, prec).saturating_mul(100);
                let budget = Budget::new(usual.saturating_add(BORROWED_TICKS));
                budget.spend((f.entry().ticks)(&p, &x, prec)).ok()?;
                (f.entry().image)(&p, &x, prec)
            }
        };
        image.analytic()
    }
}

/// A root or an integral.
#[derive(Debug)]
pub(super) struct Binder {
    /// The values that its body captures, and then the start of a root or the ends of an integral.
    pub(super) operands: Vec<usize>,
    /// Whether each of those is a constant.
    pub(super) is_constant: Vec<bool>,
    /// The inputs are the captured values and the variable. The outputs are the function; and for
    /// a root its slope, and its second derivative if the tiers have that.
    pub(super) body: Arc<Code>,
    /// The function on intervals, with the same inputs. For a root, its slope comes first.
    pub(super) program: Program,
    /// Whether its value is used, and not just its being defined.
    pub(super) is_valued: bool,
    /// Whether it lies inside an integral.
    pub(super) is_inner: bool,
}

/// The position of a result, and how many instructions it takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Output {
    pub(super) position: usize,
    pub(super) end: usize,
}

#[derive(Debug, Default)]
pub(super) struct Code {
    pub(super) instructions: Vec<Instruction>,
    pub(super) inputs: usize,
    pub(super) outputs: Vec<Output>,
    pub(super) roots: Vec<Arc<Binder>>,
    pub(super) integrals: Vec<Arc<Binder>>,
}

impl Code {
    pub(super) fn binders(&self) -> impl Iterator<Item = &Arc<Binder>> + Clone {
        self.roots.iter().chain(&self.integrals)
    }

    fn operands(&self, instruction: Instruction) -> SmallVec<[usize; 3]> {
        use Instruction::*;
        match instruction {
            Const(_) | Input(_) => smallvec![],
            Neg(a)
            | Abs(a)
            | Sqrt(a)
            | Log(a)
            | Require(a)
            | Needs(a)
            | IfPositive(a)
            | Exp(a)
            | Sin(a)
            | Cos(a)
            | Bessel { x: a, .. }
            | Branch { test: a, .. } => smallvec![a],
            Add(a, b)
            | Sub(a, b)
            | Mul(a, b)
            | Div(a, b)
            | Atan2(a, b)
            | Borrowed(_, a, b)
            | Legendre {
                x: a,
                recurrence: b,
                ..
            }
            | Complete { m: a, root: b, .. } => smallvec![a, b],
            Select(test, a, b) => smallvec![test, a, b],
            Root(index) => self.roots[index].operands[..].into(),
            Integral(index) => self.integrals[index].operands[..].into(),
        }
    }

    /// For each instruction, the last that reads its result, or itself. An output is never done with.
    fn last_uses(&self) -> Vec<usize> {
        let mut last: Vec<usize> = (0..self.instructions.len()).collect();
        for (position, &instruction) in self.instructions.iter().enumerate() {
            for operand in self.operands(instruction) {
                last[operand] = position;
            }
        }
        for output in &self.outputs {
            last[output.position] = usize::MAX;
        }
        last
    }

    /// Whether the second tier needs each instruction. It does without the recurrences of Legendre's polynomials.
    pub(super) fn needed(&self) -> Vec<bool> {
        use Instruction::*;
        let is_optional = |step: &Instruction| matches!(step, Sub(..) | Mul(..) | Sin(_) | Cos(_));
        let mut needed: Vec<bool> = self
            .instructions
            .iter()
            .map(|step| !is_optional(step))
            .collect();
        for output in &self.outputs {
            needed[output.position] = true;
        }
        for (position, &instruction) in self.instructions.iter().enumerate().rev() {
            match instruction {
                _ if !needed[position] => {}
                Legendre { x, .. } => needed[x] = true,
                _ => self
                    .operands(instruction)
                    .into_iter()
                    .for_each(|operand| needed[operand] = true),
            }
        }
        needed
    }

    /// A register for each instruction, which is used again once its result is done with; and their number.
    pub(super) fn registers(&self) -> (Vec<usize>, usize) {
        let (mut last, mut free) = (self.last_uses(), Vec::new());
        let (mut slots, mut count) = (Vec::new(), 0);
        for (position, &instruction) in self.instructions.iter().enumerate() {
            slots.push(free.pop().unwrap_or(count));
            count = count.max(slots[position] + 1);
            for done in self.operands(instruction).into_iter().chain([position]) {
                if last[done] == position {
                    last[done] = usize::MAX;
                    free.push(slots[done]);
                }
            }
        }
        (slots, count)
    }
}

#[derive(Debug)]
pub(super) struct Kernel {
    pub(super) code: Arc<Code>,
    /// Their outputs, in turn, are the constants of this code and of the bodies in it.
    pub(super) constants: Vec<Program>,
}

impl Kernel {
    /// For each constant, its value if that is a fraction of two words, which is quick to multiply by.
    pub(super) fn fractions(&self) -> Vec<Option<(i64, u64)>> {
        let fraction = |step: &Step| match step {
            Step::Const(x) => x.numer().to_i64().zip(x.denom().to_u64()),
            _ => None,
        };
        let programs = self.constants.iter();
        programs
            .flat_map(|program| {
                program
                    .outputs
                    .iter()
                    .map(|&slot| fraction(&program.steps[slot]))
            })
            .collect()
    }

    /// Enclosures of the constants, if they are certainly defined.
    pub(super) fn constants(&self, prec: u32) -> Option<Vec<Interval>> {
        let mut values = Vec::new();
        for program in &self.constants {
            let budget = Budget::new(program.ticks(prec).saturating_add(200_000_000));
            let run = program.run(&[], &[], prec, &budget).ok()?;
            (run.definedness == Definedness::Defined).then_some(())?;
            values.extend(program.outputs.iter().map(|&slot| run.values[slot].clone()));
        }
        Some(values)
    }
}
