//! Roots at a batch of points.
//!
//! If the slope is proved to keep one sign on the whole line, the zero is unique, and any way to
//! guess it will do. Otherwise Newton's iterates are enclosed one by one, as on the plain path.
//! Either way, one interval Newton step then certifies it.

use std::sync::Arc;

use super::double::{Double, SLACK, two_to};
use super::lanes::{Batch, Mask, Width, dispatched, has};
use super::machine::{Machine, Program};
use super::rough::Rough;
use crate::eval::fast::boxes::{Bounds, Boxes};
use crate::eval::fast::kernel::Binder;
use crate::limits::Budget;
use crate::number::interval::Interval;

/// Iterates that are enclosed before a root is left to the plain path. Each about doubles the radius.
const MOST_STEPS: u32 = 40;

/// A neighbourhood of a root, in which its equation is smooth and has no other zero.
#[derive(Clone, Copy, Debug)]
pub(in crate::eval::fast) struct Zone {
    /// A ball around the root.
    pub(in crate::eval::fast) root: Double,
    /// The zone has all points this near to the midpoint of that.
    pub(in crate::eval::fast) room: f64,
    /// The least size of the slope there, and the greatest of the second derivative.
    pub(in crate::eval::fast) slope: f64,
    pub(in crate::eval::fast) curvature: f64,
}

/// The slope nearest to zero on the whole line, if it keeps one sign there for all of a box of captured values.
fn least_slope(binder: &Binder, sides: &[Interval]) -> Option<f64> {
    let (inputs, budget) = (
        [sides, &[Interval::entire()]].concat(),
        Budget::new(50_000_000),
    );
    let image = binder
        .program
        .image_along(&inputs, |input| input == sides.len(), 53, &budget);
    let slopes = image
        .ok()?
        .continuous()
        .filter(|slopes| !slopes.contains(0))?;
    Some(if slopes.lo > 0 { slopes.lo } else { slopes.hi }.to_f64())
}

pub(super) struct Solver {
    binder: Arc<Binder>,
    body: Machine,
    rough: Option<Rough>,
    /// The least slope for all captured values, or else for some.
    everywhere: Option<f64>,
    boxes: Boxes<f64>,
    /// The start, and then the root. The rest describe its zone.
    root: Batch,
    around: Batch,
    found: Mask,
    width: Width,
}

impl Solver {
    pub(super) fn new(binder: &Arc<Binder>, program: &Arc<Program>) -> Solver {
        let (body, unknown) = (
            Machine::of(&binder.body, program),
            Batch::splat(Double::UNKNOWN),
        );
        Solver {
            binder: Arc::clone(binder),
            width: body.width,
            body,
            rough: Rough::new(&binder.body),
            everywhere: least_slope(binder, &vec![Interval::entire(); binder.body.inputs - 1]),
            boxes: Boxes::new(),
            root: unknown,
            around: unknown,
            found: 0,
        }
    }

    pub(super) fn forget(&mut self) {
        self.found = 0;
    }

    /// The root, from the values of the instructions before it.
    pub(super) fn solve<'a>(
        &mut self,
        value: &dyn Fn(usize) -> &'a Batch,
        active: Mask,
        width: Width,
    ) -> Batch {
        for (input, &operand) in self.body.inputs.iter_mut().zip(&self.binder.operands) {
            *input = *value(operand);
        }
        (self.width, self.body.width) = (width, width);
        self.find(active);
        self.root
    }

    /// The zone of the last root in a lane. The body was last run on it.
    pub(super) fn zone(&self, lane: usize) -> Option<Zone> {
        (has(self.found, lane) && self.binder.body.outputs.len() > 2).then_some(())?;
        let (root, around) = (self.root.get(lane), self.around.get(lane));
        let [slope, curvature] = [1, 2].map(|output| self.body.output_in(output, lane));
        let offset = root.sub(Double { rad: 0.0, ..around }).size();
        Some(Zone {
            root,
            room: (around.rad - offset) / SLACK,
            slope: (slope.hi.abs() - slope.rad) / SLACK,
            curvature: curvature.size(),
        })
    }

    dispatched! {
        fn find(self: &mut Solver, active: Mask) = find_with
    }

    #[inline(always)]
    fn find_with<const FMA: bool>(&mut self, mut active: Mask) {
        for input in &self.body.inputs {
            active &= input.mask(Double::is_known);
        }
        let (inputs, binder) = (&self.body.inputs, &self.binder);
        let (captured, start) = (&inputs[..inputs.len() - 1], inputs[inputs.len() - 1]);
        let mut guess = None;
        if let Some(rough) = &mut self.rough {
            let least = self.everywhere.or_else(|| {
                let wanted: Vec<Bounds> = captured.iter().map(|input| input.hull(active)).collect();
                self.boxes
                    .cover(&wanted, &binder.is_constant, |sides, is_last| {
                        // Following the iterates is quicker than a proof for each batch.
                        (!is_last).then(|| least_slope(binder, sides))?
                    })
            });
            if let Some(least) = least {
                guess = Some(rough.solve(
                    start.hi,
                    least,
                    inputs,
                    &self.body.program.constants,
                    active,
                ));
            }
        }
        // The zero of an enclosed iterate is taken again from an exact point, in a zone that holds it.
        let mut near = match guess {
            Some(guess) => Batch::from_fn(|lane| Double::exact(guess[lane])),
            None => self.follow::<FMA>(start, active),
        };
        for is_last in [false, true].into_iter().skip(usize::from(guess.is_some())) {
            let from = if is_last {
                near.map(|x| Double::exact(x.hi))
            } else {
                near
            };
            near = self.certify::<FMA>(&from, &near, active);
        }
        self.found = active & near.mask(Double::is_known);
        self.root = near.only_in(self.found);
    }

    /// The function at `x`, and the step that Newton's method takes from there.
    #[inline(always)]
    fn step<const FMA: bool>(&mut self, x: &Batch, active: Mask) -> [Batch; 2] {
        self.body.set_variable(x);
        self.body.execute(1, active);
        let value = self.body.output(0);
        [value, value.zip(&self.body.output(1), Double::div::<FMA>)]
    }

    /// Encloses an iterate whose step is small.
    #[inline(always)]
    fn follow<const FMA: bool>(&mut self, mut x: Batch, mut moving: Mask) -> Batch {
        for _ in 0..MOST_STEPS {
            let [_, step] = self.step::<FMA>(&x, moving);
            let next = x.zip(&step, Double::sub);
            moving &= step
                .zip(&x, |step, x| {
                    Double::exact(step.hi.abs() - two_to(-30) * x.hi.abs()).only_if(step.is_known())
                })
                .mask(Double::is_positive);
            x = Batch::from_fn(|lane| {
                if has(moving, lane) {
                    next.get(lane)
                } else {
                    x.get(lane)
                }
            });
            if moving == 0 {
                break;
            }
        }
        x
    }

    /// The zero to which Newton's method converges from each point of `x`. Its zone has all of `held` too.
    ///
    /// Let the slope on X = x +- r vary by less than a factor 3/2, and let d = max|f(x)|/min|f'(X)| be at
    /// most r/2. Then a zero is within d of x, each step at least halves the distance to it, and by the
    /// mean value theorem it is in x - f(x)/f'(X).
    #[inline(always)]
    fn certify<const FMA: bool>(&mut self, x: &Batch, held: &Batch, active: Mask) -> Batch {
        let [value, step] = self.step::<FMA>(x, active);
        let radius = Batch::from_fn(
            #[inline(always)]
            |lane| {
                let (x, step) = (x.get(lane), step.get(lane));
                Double::exact(
                    4.0 * step.size() + held.get(lane).sub(x).size() + two_to(-80) * x.hi.abs(),
                )
            },
        );
        self.around = x.zip(
            &radius,
            #[inline(always)]
            |x, radius| x.widened(radius.hi),
        );
        self.body.set_variable(&self.around);
        self.body
            .execute(self.binder.body.outputs.len() - 1, active);
        let (values, slopes) = (self.body.output(0), self.body.output(1));
        Batch::from_fn(
            #[inline(always)]
            |lane| {
                let slope = slopes.get(lane);
                let step = value.get(lane).div::<FMA>(slope);
                let is_steady = values.get(lane).is_known() & (6.0 * slope.rad < slope.hi.abs());
                x.get(lane)
                    .sub(step)
                    .only_if(is_steady & (2.0 * step.size() <= radius.hi[lane]))
            },
        )
    }
}
