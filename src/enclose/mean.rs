//! Certified averages over a turn, by Fejér's first rule on panels that are halved as needed.
//!
//! The rule integrates the polynomial through n Chebyshev points. On a panel of half-width h that
//! polynomial is within 2 (h/2)^n max|f_n| of f, where f_n is the n-th Taylor coefficient. A panel
//! on which f is not smooth is halved until the plain enclosure of f will do.

use std::collections::BTreeMap;
use std::rc::Rc;

use rug::Float;
use rug::ops::Pow;

use super::Applied;
use super::program::Program;
use crate::limits::{Budget, OutOfWork};
use crate::number::decoration::{Image, Smoothness};
use crate::number::elementary::{self, binary_ticks, unary_ticks};
use crate::number::function::{Func, Op};
use crate::number::interval::{Interval, up};

/// Bits for the bounds on Taylor coefficients, which need not be tight.
const ROUGH: u32 = 64;
/// Halvings, past the bits aimed at, after which a panel is taken as it is.
const SPARE_DEPTH: u32 = 16;
/// Halvings after which a panel that may be undefined is given up.
const DOUBTFUL_DEPTH: u32 = 120;

/// The part of a turn from `start` to `start + 2^-depth`.
struct Panel {
    start: Float,
    depth: u32,
}

impl Panel {
    /// The `index`-th of 2^`levels` equal parts.
    fn part(&self, index: u32, levels: u32) -> Panel {
        let depth = self.depth + levels;
        Panel {
            start: Float::with_val(
                depth + 2,
                &self.start + &(Float::with_val(32, index) >> depth),
            ),
            depth,
        }
    }

    /// The angles at `positions`, which run from -1 at the start to 1 at the end.
    fn angles(&self, positions: &Interval, prec: u32) -> Interval {
        let offset = shifted(&positions.add(&Interval::of(1, 2), prec), self.depth);
        Interval::point(&(self.start.clone() << 1u32))
            .add(&offset, prec)
            .mul(&Interval::pi(prec), prec)
    }

    fn all_angles(&self, prec: u32) -> Interval {
        self.angles(&Interval::within(Float::with_val(2, 1)), prec)
    }
}

/// x 2^-bits.
fn shifted(x: &Interval, bits: u32) -> Interval {
    x.mul(
        &Interval::point(&(Float::with_val(2, 1) >> bits)),
        x.lo.prec().max(x.hi.prec()),
    )
}

/// Nodes in [-1, 1], with weights that add up to 1.
fn rule(n: usize, prec: u32, budget: &Budget) -> Result<Vec<(Interval, Interval)>, OutOfWork> {
    budget.spend(
        n as u64 * (4 * unary_ticks(Func::Cos, prec) + n as u64 * binary_ticks(Op::Mul, prec)),
    )?;
    let fraction = |top: usize, bottom: usize| rug::Rational::from((top, bottom));
    let cosine =
        |k| elementary::sin_cos(&Interval::pi(prec).scale(&fraction(k, 2 * n), prec), prec).1;
    let cosines: Vec<Interval> = (0..4 * n).map(cosine).collect();
    let factors: Vec<Interval> = (1..=n / 2)
        .map(|m| Interval::of(fraction(2, 4 * m * m - 1), prec))
        .collect();
    let node = |j: usize| {
        let terms = factors
            .iter()
            .zip(1..)
            .map(|(factor, m)| cosines[2 * m * (2 * j + 1) % (4 * n)].mul(factor, prec));
        let weight = terms.fold(Interval::of(1, 2), |weight, term| weight.sub(&term, prec));
        (
            cosines[2 * j + 1].clone(),
            weight.scale(&fraction(1, n), prec),
        )
    };
    Ok((0..n).map(node).collect())
}

/// The mean of `program` over its last input. If it is not `valued`, any enclosure will do.
pub(super) fn enclose(
    program: &Program,
    captured: Vec<Interval>,
    valued: bool,
    prec: u32,
    budget: &Budget,
) -> Result<Image, OutOfWork> {
    // There is no use in being more accurate than the widest captured value.
    let accuracy =
        |x: &Interval| Some(i64::from(x.magnitude().get_exp()?) - i64::from(x.width().get_exp()?));
    let known = captured
        .iter()
        .filter(|x| !x.contains(0))
        .filter_map(accuracy)
        .min()
        .unwrap_or(prec.into());
    let wide = captured
        .iter()
        .any(|x| !x.is_bounded() || (x.contains(0) && x.width() > 1e-6));
    let bits = if wide {
        4
    } else {
        known.clamp(4, prec.max(4).into()) as u32
    };
    let mut quadrature = Quadrature {
        body: Applied::new(program, captured, budget),
        prec,
        bits,
        rules: BTreeMap::new(),
    };
    // Where the function is defined is settled first, which is quick even next to a pole.
    let rough = quadrature.average(false)?;
    if valued && rough.clone().total().is_some() {
        quadrature.average(true)
    } else {
        Ok(rough)
    }
}

struct Quadrature<'a> {
    body: Applied<'a>,
    prec: u32,
    /// The accuracy aimed at, relative to the size of the integrand.
    bits: u32,
    /// The rules made so far, by their number of nodes.
    rules: BTreeMap<usize, Rc<[(Interval, Interval)]>>,
}

impl Quadrature<'_> {
    /// The image of some angles, decorated as a function of the captured values. On closed panels
    /// that regularity is uniform in the angle, so the mean has it too.
    fn value(&mut self, angles: Interval) -> Result<Image, OutOfWork> {
        self.body
            .budget
            .spend(8 * binary_ticks(Op::Mul, self.prec))?;
        let angle = self.body.inputs.len() - 1;
        let run = self.body.along(angles, |input| input != angle, self.prec)?;
        Ok(run.image(self.body.program.outputs[0]))
    }

    /// The image of a mean that may be undefined. It has no jump if its function has none.
    fn doubtful(&mut self) -> Result<Image, OutOfWork> {
        let turn = Panel {
            start: Float::new(2),
            depth: 0,
        };
        let run = self.body.at(turn.all_angles(self.prec), self.prec)?;
        Ok(Image::new(Interval::entire(), false, run.smoothness))
    }

    fn average(&mut self, valued: bool) -> Result<Image, OutOfWork> {
        let mut size = Float::new(32);
        for angle in [0, 1, 2, 4, 5] {
            if let Some(value) = self.value(Interval::of(angle, 4))?.total() {
                size = size.max(&value.magnitude());
            }
        }
        let tolerance = if size.is_zero() {
            Float::with_val(32, 1)
        } else {
            size
        } >> self.bits;
        let (mut sum, mut smoothness) = (Interval::of(0, 2), Smoothness::Analytic);
        let mut pending = vec![Panel {
            start: Float::new(2),
            depth: 0,
        }];
        while let Some(panel) = pending.pop() {
            let last = panel.depth > self.bits + SPARE_DEPTH;
            // A short panel may take a larger share of the error than its length.
            let allowed = tolerance.clone() << panel.depth.saturating_sub(4);
            let Image::Values(values, decoration) = self.value(panel.all_angles(self.prec))? else {
                return Ok(Image::Empty);
            };
            let average = match decoration.defined {
                false if last || panel.depth > DOUBTFUL_DEPTH => return self.doubtful(),
                false => None,
                true if last || !valued || values.width() <= allowed => Some(values),
                true => self.smooth(&panel, &allowed)?,
            };
            match average {
                Some(average) => {
                    sum = sum.add(&shifted(&average, panel.depth), self.prec);
                    smoothness = smoothness.min(decoration.smoothness);
                }
                None => pending.extend([panel.part(1, 1), panel.part(0, 1)]),
            }
        }
        Ok(Image::new(sum, true, smoothness))
    }

    /// The average over a panel, if a rule on up to four parts of it errs by no more than `allowed`.
    fn smooth(&mut self, panel: &Panel, allowed: &Float) -> Result<Option<Interval>, OutOfWork> {
        let most = (self.bits as usize / 3).clamp(4, 300);
        let rough = ROUGH + panel.depth;
        self.body.set(panel.all_angles(rough));
        let Applied {
            program,
            inputs,
            budget,
        } = &self.body;
        // A short panel next to a kink needs few nodes, and one with a kink in it is soon found out.
        for n in [2, most / 8, most / 3, most]
            .into_iter()
            .filter(|&n| n == most || (n >= 2 && (n == 2 || panel.depth > 8)))
        {
            let Some(jet) = program.jet(inputs, inputs.len() - 1, n + 1, rough, budget)? else {
                return Ok(None);
            };
            for levels in 0..=if n == most { 2 } else { 0 } {
                // h/2 = pi 2^-(depth + 1), and the error is at most 2 (h/2)^n max|f_n|.
                let quarter = Interval::pi(ROUGH).hi >> (panel.depth + levels + 1);
                let error = up(
                    ROUGH,
                    &up(ROUGH, (&quarter).pow(n as u32)) * &(jet[n].magnitude() << 1u32),
                );
                if error <= *allowed {
                    return Ok(self
                        .apply(panel, levels, n)?
                        .map(|sum| sum.add(&Interval::within(error), self.prec)));
                }
            }
        }
        Ok(None)
    }

    fn apply(
        &mut self,
        panel: &Panel,
        levels: u32,
        n: usize,
    ) -> Result<Option<Interval>, OutOfWork> {
        if !self.rules.contains_key(&n) {
            self.rules
                .insert(n, rule(n, self.prec, self.body.budget)?.into());
        }
        let (rule, mut sum) = (Rc::clone(&self.rules[&n]), Interval::of(0, 2));
        for part in (0..1 << levels).map(|index| panel.part(index, levels)) {
            for (node, weight) in rule.iter() {
                let Some(value) = self.value(part.angles(node, self.prec))?.total() else {
                    return Ok(None);
                };
                sum = sum.add(&value.mul(weight, self.prec), self.prec);
            }
        }
        Ok(Some(shifted(&sum, levels)))
    }
}
