//! Certified roots: the zero that Newton's method reaches from a start.
//!
//! If the slope keeps one sign, away from zero, on the whole line, the function has one zero and
//! that is the root. Otherwise the iterates are enclosed one by one, until they are in an interval
//! on which the method provably converges.
//!
//! Either way the root is the only zero in its enclosure, and simple. So it is as smooth as its
//! equation is there, and at the iterates that lead there.

use rug::Float;

use super::program::Program;
use super::{Applied, Definedness};
use crate::limits::{Budget, OutOfWork};
use crate::number::decoration::{Image, Smoothness};
use crate::number::interval::{Interval, down, up};

/// Newton steps before a root is given up.
const STEPS: u32 = 200;
/// Bits at which the narrowing starts. They double as the enclosure closes.
const FIRST_BITS: u32 = 160;
/// An interval whose ends differ by more than this power of two is cut by its scale.
const SCALE_SPAN: i32 = 8;
/// The exponent that stands for an infinite end, which is MPFR's largest.
const INFINITE_SCALE: i32 = 1 << 30;

pub(super) fn enclose(
    program: &Program,
    captured: Vec<Interval>,
    start: &Interval,
    prec: u32,
    budget: &Budget,
) -> Result<Image, OutOfWork> {
    let mut body = Applied::new(program, captured, budget);
    let everywhere = body.slopes(&Interval::entire(), prec)?;
    if let Some(slope) = everywhere.as_ref().filter(|slope| !slope.contains(0)) {
        let centre = if start.is_bounded() {
            start.middle(prec)
        } else {
            Float::new(2)
        };
        if let Some(zeros) = body.step(&centre, slope, prec)? {
            let zeros = body.find_scale(zeros, slope, prec)?;
            return body.settle(zeros, Smoothness::Analytic, prec);
        }
    }
    if let Some(image) = body.iterate(start, prec)? {
        return Ok(image);
    }
    // A monotone function has at most one simple zero, which moves continuously as the function does.
    let smoothness = match everywhere {
        Some(slope) if slope.lo >= 0 || slope.hi <= 0 => {
            body.at(Interval::entire(), prec)?.smoothness
        }
        _ => Smoothness::Unknown,
    };
    Ok(Image::new(Interval::entire(), false, smoothness))
}

/// A power of two between the sizes of the ends of `x`, or zero between its signs, if it spans many scales.
fn middle_scale(x: &Interval) -> Option<Float> {
    let scale = |end: &Float| match end.get_exp() {
        _ if end.is_infinite() => INFINITE_SCALE,
        size => size.unwrap_or(0).max(0),
    };
    let (near, far) = (scale(&x.abs().lo), scale(&x.magnitude()));
    let size = Float::with_val(2, 1) << (near + (far - near) / 2);
    (far - near > SCALE_SPAN).then(|| match (x.lo < 0, x.hi > 0) {
        (true, true) => Float::new(2),
        (true, false) => -size,
        (false, _) => size,
    })
}

impl Applied<'_> {
    /// Follows Newton's method. `None` if it is lost sight of.
    fn iterate(&mut self, start: &Interval, prec: u32) -> Result<Option<Image>, OutOfWork> {
        let [value_slot, slope_slot] = [0, 1].map(|output| self.program.outputs[output]);
        let (mut x, mut smoothness) = (start.clone(), Smoothness::Analytic);
        for _ in 0..STEPS {
            let run = self.at(x.clone(), prec)?;
            let (value, slope) = match run.definedness {
                Definedness::Defined => (&run.values[value_slot], &run.values[slope_slot]),
                Definedness::Undefined(slot) if slot <= value_slot => {
                    return Ok(Some(Image::Empty));
                }
                // The function may have a slope where the chain rule gives none.
                Definedness::Doubtful(_) | Definedness::Undefined(_) => break,
            };
            // A jump on the way does not move the root within the box, but may just outside it.
            smoothness = smoothness.min(run.smoothness.max(Smoothness::Continuous));
            let correction = match value.div(slope, prec) {
                Image::Empty => return Ok(Some(Image::Empty)),
                image => image
                    .total()
                    .filter(|step| step.is_bounded() && x.is_bounded()),
            };
            let Some(correction) = correction else { break };
            // Let the slope on X = x +- r vary by less than a factor 3/2, and let d = max|f(x)|/min|f'(X)|
            // be at most r/2. Then a zero z is within d of x, each step at least halves the distance
            // to z, and so the iterates stay in X and converge to z.
            let radius = correction.magnitude() << 2u32;
            let around = x.add(&Interval::within(radius.clone()), prec);
            if let Some(slopes) = self.slope(&around, prec)?.map(|slopes| slopes.abs()) {
                let reach = up(32, &value.magnitude() / &slopes.lo) << 1u32;
                if slopes.hi <= down(32, &slopes.lo * 1.5) && reach <= radius {
                    return self.settle(around, smoothness, prec).map(Some);
                }
            }
            x = x.sub(&correction, prec);
        }
        Ok(None)
    }

    /// The slopes on `x`, if the mean value theorem applies there.
    fn slopes(&mut self, x: &Interval, prec: u32) -> Result<Option<Interval>, OutOfWork> {
        let unknown = self.inputs.len() - 1;
        let run = self.along(x.clone(), |input| input == unknown, prec)?;
        Ok(run.image(self.program.outputs[1]).continuous())
    }

    /// The same, if none of them is zero.
    fn slope(&mut self, x: &Interval, prec: u32) -> Result<Option<Interval>, OutOfWork> {
        Ok(self.slopes(x, prec)?.filter(|slope| !slope.contains(0)))
    }

    /// Where a zero can be, by the mean value theorem, if `slope` holds between it and `centre`.
    fn step(
        &mut self,
        centre: &Float,
        slope: &Interval,
        prec: u32,
    ) -> Result<Option<Interval>, OutOfWork> {
        let centre = Interval::point(centre);
        let value = self
            .at(centre.clone(), prec)?
            .image(self.program.outputs[0])
            .total();
        let correction = value.and_then(|value| value.div(slope, prec).total());
        Ok(correction.map(|correction| centre.sub(&correction, prec)))
    }

    /// Halves the range of the zero's exponent, where halving its interval would never end.
    fn find_scale(
        &mut self,
        mut x: Interval,
        slope: &Interval,
        prec: u32,
    ) -> Result<Interval, OutOfWork> {
        while let Some(centre) = middle_scale(&x) {
            let next = self.step(&centre, slope, prec.min(FIRST_BITS))?;
            let Some(next) = next.and_then(|next| next.intersect(&x)) else {
                break;
            };
            x = next;
            if x.lo < centre && centre < x.hi {
                break;
            }
        }
        Ok(x)
    }

    /// The image of the one zero in `x`, which is no smoother than `most`.
    fn settle(&mut self, x: Interval, most: Smoothness, prec: u32) -> Result<Image, OutOfWork> {
        let x = self.narrow(x, prec)?;
        let rough = prec.min(FIRST_BITS);
        let there = self
            .at(x.rounded(rough), rough)?
            .image(self.program.outputs[0]);
        let smoothness = if there.clone().total().is_some() {
            there.smoothness()
        } else {
            Smoothness::Unknown
        };
        Ok(Image::new(x, true, smoothness.min(most)))
    }

    /// Narrows an interval that holds the one zero, at a precision that rises as it does.
    fn narrow(&mut self, mut x: Interval, prec: u32) -> Result<Interval, OutOfWork> {
        let negligible = x.width().min(&Float::with_val(2, 1)) >> prec.saturating_mul(2);
        let mut working = prec.min(FIRST_BITS);
        while x.is_bounded() && !x.is_point() && !(x.contains(0) && x.width() < negligible) {
            let Some(slope) = self.slope(&x, working)? else {
                break;
            };
            let next = self.step(&x.middle(working), &slope, working)?;
            let Some(next) = next.and_then(|next| next.intersect(&x)) else {
                break;
            };
            let stalled = next.width() * 1.125 >= x.width();
            x = next;
            if stalled && working == prec {
                break;
            }
            if stalled || x.width() << (working / 2) < x.magnitude() {
                working = prec.min(working.saturating_mul(2));
            }
        }
        Ok(x)
    }
}
