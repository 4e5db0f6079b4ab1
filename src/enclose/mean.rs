//! Certified averages over a range, by Fejér's first rule on panels that are halved as needed.
//!
//! The rule integrates the polynomial through n Chebyshev points. On a panel of half-width h that
//! polynomial is within 2 (h/2)^n max|f_n| of f, where f_n is the n-th Taylor coefficient. A panel
//! on which f is not smooth is halved until the plain enclosure of f will do.

use std::collections::BTreeMap;
use std::rc::Rc;

use rug::Float;
use rug::ops::Pow;

use super::program::{Program, Step};
use super::{Applied, Definedness};
use crate::limits::{Budget, OutOfWork};
use crate::number::decoration::{Image, Smoothness};
use crate::number::elementary::{self, binary_ticks, unary_ticks};
use crate::number::function::{Func, Op};
use crate::number::interval::{Interval, up};

/// Bits for the bounds on Taylor coefficients, which need not be tight.
const ROUGH: u32 = 64;
/// Halvings, past the bits aimed at, after which a panel is taken as it is.
const SPARE_DEPTH: u32 = 16;
/// The accuracy aimed at for wide operands, and the halvings after which their enclosure is taken as it is.
const FEWEST_BITS: u32 = 4;
const WIDE_DEPTH: u32 = 6;
/// Halvings between the searches for a point at which the function is certainly undefined.
const POLE_DEPTH: u32 = 4;
/// Halvings after which a panel that may be undefined is given up.
const DOUBTFUL_DEPTH: u32 = 120;

/// The share of a range from `start` to `start + 2^-depth`.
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
}

/// What the variable runs over. Its ends are enclosures, and each bound here holds for any ends in them.
struct Range {
    start: Interval,
    length: Interval,
    /// The hull of the ends.
    whole: Interval,
}

impl Range {
    fn between([start, end]: &[Interval; 2], prec: u32) -> Range {
        Range {
            start: start.clone(),
            length: end.sub(start, prec),
            whole: start.hull(end),
        }
    }

    /// The points at `positions`, which run from -1 at the start of a panel to 1 at its end.
    fn points(&self, panel: &Panel, positions: &Interval, prec: u32) -> Interval {
        let offset = shifted(&positions.add(&Interval::of(1, 2), prec), panel.depth + 1);
        let share = Interval::point(&panel.start).add(&offset, prec);
        let points = self.start.add(&share.mul(&self.length, prec), prec);
        points.intersect(&self.whole).unwrap_or(points)
    }

    fn all_points(&self, panel: &Panel, prec: u32) -> Interval {
        self.points(panel, &Interval::within(Float::with_val(2, 1)), prec)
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
    let turn = [
        Interval::of(0, 2),
        Interval::pi(prec).mul(&Interval::of(2, 2), prec),
    ];
    let bits = accuracy(&captured, prec);
    Quadrature::new(Applied::new(program, captured, budget), &turn, bits, prec).image(valued)
}

/// The same for its integral between two `ends`.
pub(super) fn integral(
    program: &Program,
    captured: Vec<Interval>,
    ends: [Interval; 2],
    valued: bool,
    prec: u32,
    budget: &Budget,
) -> Result<Image, OutOfWork> {
    let bits = accuracy(&captured, prec).min(accuracy(&ends, prec));
    let mut quadrature =
        Quadrature::new(Applied::new(program, captured, budget), &ends, bits, prec);
    let Image::Values(average, decoration) = quadrature.image(valued)? else {
        return Ok(Image::Empty);
    };
    // As an end moves, the integral is continuous; and it is analytic if its function is so there.
    let mut smoothness = decoration.smoothness;
    for end in ends {
        smoothness = smoothness.min(
            quadrature
                .body
                .at(end, prec)?
                .smoothness
                .max(Smoothness::Continuous),
        );
    }
    Ok(Image::new(
        average.mul(&quadrature.range.length, prec),
        decoration.defined,
        smoothness,
    ))
}

/// The bits worth aiming at: there is no use in being more accurate than the widest of the `values`.
fn accuracy(values: &[Interval], prec: u32) -> u32 {
    let bits =
        |x: &Interval| Some(i64::from(x.magnitude().get_exp()?) - i64::from(x.width().get_exp()?));
    let known = values
        .iter()
        .filter(|x| !x.contains(0))
        .filter_map(bits)
        .min()
        .unwrap_or(prec.into());
    let is_wide = values
        .iter()
        .any(|x| !x.is_bounded() || (x.contains(0) && x.width() > 1e-6));
    if is_wide {
        FEWEST_BITS
    } else {
        known.clamp(FEWEST_BITS.into(), prec.max(FEWEST_BITS).into()) as u32
    }
}

struct Quadrature<'a> {
    body: Applied<'a>,
    range: Range,
    prec: u32,
    /// The accuracy aimed at, relative to the size of the integrand.
    bits: u32,
    /// The rules made so far, by their number of nodes.
    rules: BTreeMap<usize, Rc<[(Interval, Interval)]>>,
}

impl<'a> Quadrature<'a> {
    fn new(body: Applied<'a>, ends: &[Interval; 2], bits: u32, prec: u32) -> Self {
        Quadrature {
            body,
            range: Range::between(ends, prec),
            prec,
            bits,
            rules: BTreeMap::new(),
        }
    }

    fn image(&mut self, valued: bool) -> Result<Image, OutOfWork> {
        if !self.range.whole.is_bounded() {
            let image = self.value(self.range.whole.clone())?;
            return if image.clone().total().is_some() {
                Ok(image)
            } else {
                self.doubtful()
            };
        }
        // Where the function is defined is settled first, which is quick even next to a pole.
        let rough = self.average(false)?;
        if valued && rough.clone().total().is_some() {
            self.average(true)
        } else {
            Ok(rough)
        }
    }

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

    /// Whether the function is undefined at an end of a panel, or divides by something continuous that changes sign on it.
    fn is_broken(&mut self, panel: &Panel) -> Result<bool, OutOfWork> {
        let (prec, program) = (self.prec, self.body.program);
        let whole = self.body.at(self.range.all_points(panel, prec), prec)?;
        let mut signs = Vec::new();
        for end in [-1, 1] {
            let run = self
                .body
                .at(self.range.points(panel, &Interval::of(end, 2), prec), prec)?;
            // A quotient such as sin(t)/t may have a limit there, and is left in doubt.
            let may_cancel = |slot: usize| match program.steps[slot] {
                Step::Binary(Op::Div, above, _) => whole
                    .values
                    .get(above)
                    .is_none_or(|above| above.contains(0)),
                _ => false,
            };
            let slot = match (whole.definedness, run.definedness) {
                (_, Definedness::Undefined(slot)) => return Ok(!may_cancel(slot)),
                (Definedness::Doubtful(slot), _) if !may_cancel(slot) => slot,
                _ => return Ok(false),
            };
            let divisor = match program.steps[slot] {
                Step::Binary(Op::Div, _, divisor) | Step::Powi(divisor, _) => {
                    // A power vanishes with its base.
                    let base = if let Step::Powi(base, 1..) = program.steps[divisor] {
                        base
                    } else {
                        divisor
                    };
                    Some(run.values[base].clone())
                }
                Step::Unary(Func::Tan, angle) => {
                    Some(elementary::sin_cos(&run.values[angle], prec).1)
                }
                _ => None,
            };
            signs.extend(
                divisor
                    .and_then(|divisor| divisor.sign())
                    .filter(|_| !program.conditional[slot]),
            );
        }
        Ok(whole.smoothness >= Smoothness::Continuous
            && matches!(signs[..], [first, last] if first != last))
    }

    /// The image of a mean that may be undefined. It has no jump if its function has none.
    fn doubtful(&mut self) -> Result<Image, OutOfWork> {
        let run = self.body.at(self.range.whole.clone(), self.prec)?;
        Ok(Image::new(Interval::entire(), false, run.smoothness))
    }

    fn average(&mut self, valued: bool) -> Result<Image, OutOfWork> {
        let mut size = Float::new(32);
        let whole = Panel {
            start: Float::new(2),
            depth: 0,
        };
        for position in [-1.0, -0.6875, -0.375, 0.28125, 0.59375]
            .into_iter()
            .filter(|_| valued)
        {
            let point = self
                .range
                .points(&whole, &Interval::of(position, 8), self.prec);
            if let Some(value) = self.value(point)?.total() {
                size = size.max(&value.magnitude());
            }
        }
        let tolerance = if size.is_zero() {
            Float::with_val(32, 1)
        } else {
            size
        } >> self.bits;
        let (mut sum, mut smoothness) = (Interval::of(0, 2), Smoothness::Analytic);
        let mut pending = vec![whole];
        while let Some(panel) = pending.pop() {
            let last = panel.depth > self.bits + SPARE_DEPTH;
            // A short panel may take a larger share of the error than its length.
            let allowed = tolerance.clone() << panel.depth.saturating_sub(4);
            let Image::Values(values, decoration) =
                self.value(self.range.all_points(&panel, self.prec))?
            else {
                return Ok(Image::Empty);
            };
            let average = match decoration.defined {
                false if panel.depth.is_multiple_of(POLE_DEPTH) && self.is_broken(&panel)? => {
                    return Ok(Image::Empty);
                }
                false if last || panel.depth > DOUBTFUL_DEPTH => return self.doubtful(),
                false => None,
                true if last
                    || !valued
                    || (self.bits == FEWEST_BITS && panel.depth >= WIDE_DEPTH)
                    || values.width() <= allowed =>
                {
                    Some(values)
                }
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
        self.body.set(self.range.all_points(panel, rough));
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
                // h/2 is the length times 2^-(depth + 2), and the error is at most 2 (h/2)^n max|f_n|.
                let quarter =
                    up(ROUGH, &self.range.length.magnitude()) >> (panel.depth + levels + 2);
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
                let Some(value) = self
                    .value(self.range.points(&part, node, self.prec))?
                    .total()
                else {
                    return Ok(None);
                };
                sum = sum.add(&value.mul(weight, self.prec), self.prec);
            }
        }
        Ok(Some(shifted(&sum, levels)))
    }
}
