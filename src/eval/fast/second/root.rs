//! Takes a root from the first tier's digits to many, by Newton's method at doubling precision.
//!
//! Only the last step is bounded. In the zone, let m be the least slope and c the greatest second
//! derivative. A point y there is within d = |f(y)|/m of the root, and by Taylor's theorem
//! y - f(y)/f'(y) is within c d^2/(2 m) of it.

use std::sync::Arc;

use rug::{Assign, Float};

use super::ball::Ball;
use super::machine::{Level, Machine};
use crate::eval::fast::double::two_to;
use crate::eval::fast::first::Zone;
use crate::eval::fast::kernel::Binder;

pub(super) struct Refiner {
    binder: Arc<Binder>,
    /// The equation at each precision from the lowest up, with room for a step, which needs half of that.
    levels: Vec<(Machine, Float)>,
    centre: Float,
}

/// At least |x|^`power` 2^`shift`, and at least 2^-300, so that a few products of such bounds do not underflow.
fn bound(x: &Float, power: i64, shift: u32) -> Option<f64> {
    let bits = x
        .get_exp()
        .map_or(i64::MIN, |bits| power * i64::from(bits) + i64::from(shift));
    (bits < 900 && x.is_finite()).then(|| two_to(bits.max(-300) as i32))
}

impl Refiner {
    pub(super) fn new(binder: &Arc<Binder>, levels: &[Arc<Level>]) -> Refiner {
        let level = |level: &Arc<Level>| {
            (
                Machine::of(&binder.body, level),
                Float::new(level.prec / 2 + 32),
            )
        };
        Refiner {
            binder: Arc::clone(binder),
            levels: levels.iter().rev().map(level).collect(),
            centre: Float::new(191),
        }
    }

    /// Sets `z` to the root, from the registers before it.
    pub(super) fn refine(&mut self, zone: Zone, registers: &[Ball], z: &mut Ball) -> Option<()> {
        let is_moderate = |x: f64| (two_to(-100)..two_to(100)).contains(&x);
        (is_moderate(zone.slope)
            && is_moderate(zone.root.hi.abs())
            && zone.curvature < two_to(200))
        .then_some(())?;
        self.centre.assign(zone.root.hi);
        self.centre += zone.root.lo;
        z.mid.assign(&self.centre);
        for (machine, step) in &mut self.levels {
            for (input, &operand) in machine.inputs.iter_mut().zip(&self.binder.operands) {
                input.copy(&registers[operand]);
            }
            let y = machine.variable();
            y.mid.assign(&z.mid);
            y.finish(|_| 0.0)?;
            machine.execute(1, &|_| None).ok()?;
            step.assign(&machine.output(0).mid / &machine.output(1).firm()?.mid);
            z.mid.assign(&machine.variable().mid - &*step);
        }
        let (machine, step) = self.levels.last_mut()?;
        self.centre -= &machine.variable().mid;
        // The factor allows for the rounding of the centre, which is far below the radius of the root.
        (2.0 * (bound(&self.centre, 1, 0)? + zone.root.rad) < zone.room).then_some(())?;
        let (value, slope, prec) = (machine.output(0), machine.output(1), z.mid.prec());
        // In units of 2^-prec: the errors of the value and the slope, the rounding of the step, and the second order.
        let first = value.spread() / slope.size
            + bound(step, 1, 0)? * slope.error
            + bound(step, 1, prec - step.prec())?;
        let square = 2.0 * (bound(&value.mid, 2, prec)? + value.spread().powi(2) * two_to(-191));
        let second = square * (zone.curvature + two_to(-200)) / (2.0 * zone.slope.powi(3));
        z.finish(|size| (first + second) / size)
    }
}
