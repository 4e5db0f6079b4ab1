//! Certified roots: the zero that Newton's method reaches from a start.
//!
//! If the slope keeps one sign, away from zero, on the whole line, the function has one zero and
//! that is the root. Otherwise the iterates are enclosed one by one, until they are in an interval
//! on which the method provably converges.

use rug::Float;

use super::program::Program;
use super::{Body, Status};
use crate::limits::{Budget, OutOfWork};
use crate::number::interval::{Image, Interval, down, up};

/// Newton steps before a root is given up.
const STEPS: u32 = 200;

pub(super) fn enclose(
    program: &Program,
    captured: Vec<Interval>,
    start: &Interval,
    prec: u32,
    budget: &Budget,
) -> Result<Image, OutOfWork> {
    let mut body = Body::new(program, captured, budget);
    if let Some(slope) = body.slope(&Interval::entire(), prec)? {
        let centre = if start.is_bounded() {
            start.middle(prec)
        } else {
            Float::new(2)
        };
        if let Some(zeros) = body.step(&centre, &slope, prec)? {
            return body.narrow(zeros, prec).map(Image::Total);
        }
    }
    let mut x = start.clone();
    for _ in 0..STEPS {
        let run = body.at(x.clone(), prec)?;
        let (value, slope) = match run.status {
            Status::Defined => (
                &run.values[program.outputs[0]],
                &run.values[program.outputs[1]],
            ),
            Status::Undefined(slot) if slot <= program.outputs[0] => return Ok(Image::Empty),
            // The function may have a slope where the chain rule gives none.
            Status::Doubtful(_) | Status::Undefined(_) => break,
        };
        let correction = match value.div(slope, prec) {
            Image::Total(correction) if correction.is_bounded() && x.is_bounded() => correction,
            Image::Empty => return Ok(Image::Empty),
            _ => break,
        };
        // Let the slope on X = x +- r vary by less than a factor 3/2, and let d = max|f(x)|/min|f'(X)|
        // be at most r/2. Then a zero z is within d of x, each step at least halves the distance
        // to z, and so the iterates stay in X and converge to z.
        let radius = correction.magnitude() << 2u32;
        let around = x.add(&Interval::within(radius.clone()), prec);
        if let Some(slopes) = body.slope(&around, prec)?.map(|slopes| slopes.abs()) {
            let reach = up(32, &value.magnitude() / &slopes.lo) << 1u32;
            if slopes.hi <= down(32, &slopes.lo * 1.5) && reach <= radius {
                return body.narrow(around, prec).map(Image::Total);
            }
        }
        x = x.sub(&correction, prec);
    }
    Ok(Image::Partial(Interval::entire()))
}

impl Body<'_> {
    /// The slope on `x`, if the function is defined there and the slope is nowhere zero.
    fn slope(&mut self, x: &Interval, prec: u32) -> Result<Option<Interval>, OutOfWork> {
        Ok(self
            .at(x.clone(), prec)?
            .image(self.program.outputs[1])
            .total()
            .filter(|slope| !slope.contains(0)))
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
        Ok(value
            .and_then(|value| value.div(slope, prec).total())
            .map(|correction| centre.sub(&correction, prec)))
    }

    /// Narrows an interval that holds the one zero, at a precision that rises as it does.
    fn narrow(&mut self, mut x: Interval, prec: u32) -> Result<Interval, OutOfWork> {
        let negligible = x.width() >> prec.saturating_mul(2);
        let mut working = prec.min(160);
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
