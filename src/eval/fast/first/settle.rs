//! Rounds double-double balls, where all of a ball rounds alike.

use std::sync::LazyLock;

use super::double::{Double, SLACK, two_to};
use super::lanes::{Batch, LANES};
use crate::eval::fast::cell::Cell;
use crate::number::exact::power_of;
use crate::number::interval::Interval;
use crate::number::rounding::{Rounded, Rounding};

const REACH: i32 = 230;

/// The powers of ten.
pub(in crate::eval::fast) struct Tens(Vec<Double>);

pub(in crate::eval::fast) static TENS: LazyLock<Tens> = LazyLock::new(|| {
    Tens(
        (-REACH..=REACH)
            .map(|n| Double::enclosing(&Interval::of(power_of(10, n.into()), 128)))
            .collect(),
    )
});

impl Tens {
    #[inline(always)]
    pub(in crate::eval::fast) fn get(&self, n: i32) -> Double {
        self.0
            .get(n.wrapping_add(REACH) as usize)
            .copied()
            .unwrap_or(Double::UNKNOWN)
    }
}

/// Whether a number within `radius` of `whole + fraction` certainly rounds up, or certainly down.
///
/// The radius must be below 1/32. So if `whole` has n digits the number is above 10^(n - 1) - 1/20,
/// and has the same rounding to n digits even if it is just below 10^(n - 1).
#[inline(always)]
pub(in crate::eval::fast) fn rounds_up(fraction: f64, radius: f64) -> Option<bool> {
    (radius < 1.0 / 32.0 && (fraction - 0.5).abs() > radius).then_some(fraction > 0.5)
}

/// The floor of a nonnegative ball's midpoint, and whether the ball rounds up from there.
#[inline(always)]
fn nearest(x: Double) -> Option<(i128, bool)> {
    (x.hi < two_to(104)).then_some(())?;
    // Both parts of hi are exact, and so is its fraction.
    let top = (x.hi * two_to(-52)) as i64;
    let rest = x.hi - top as f64 * two_to(52);
    let tail = (rest - rest as i64 as f64) + x.lo;
    let carry = tail as i64 - i64::from(tail < tail as i64 as f64);
    // If hi has a fraction then |tail| < 2, and the two rounded sums err by less than 2^-50.
    let up = rounds_up(tail - carry as f64, (x.rad + two_to(-50)) * SLACK)?;
    Some((
        (i128::from(top) << 52) + i128::from(rest as i64 + carry),
        up,
    ))
}

/// The same for all lanes at once, where each has from `least` to under ten times that, in one word.
#[inline(always)]
fn all_nearest(scaled: &Batch, count: usize, least: i64) -> Option<[i64; LANES]> {
    let (mut words, mut are_settled) = ([0; LANES], true);
    for (lane, word) in words.iter_mut().enumerate() {
        let x = scaled.get(lane);
        let floor = x.hi.floor();
        let tail = (x.hi - floor) + x.lo;
        let (carry, radius) = (tail.floor(), (x.rad + two_to(-50)) * SLACK);
        let (whole, up) = (
            (floor as i64).wrapping_add(carry as i64),
            rounds_up(tail - carry, radius),
        );
        *word = whole.wrapping_add((up == Some(true)).into());
        let fits = (x.hi < two_to(62)) & (whole >= least) & (*word < 10 * least);
        are_settled &= (fits & up.is_some()) | (lane >= count);
    }
    are_settled.then_some(words)
}

#[inline(always)]
pub(super) fn round<const FMA: bool>(
    values: &Batch,
    rounding: Rounding,
    count: usize,
    results: &mut Vec<Cell>,
) {
    let tens = &*TENS;
    // The place of the last digit. For significant digits it is a guess, one too low just above a power of ten.
    let mut places = [0; LANES];
    let place = |lane: usize| match rounding {
        Rounding::Digits(n) => {
            let size = values.get(lane).hi.abs();
            let lead = (((size.to_bits() >> 52) as i32 - 1024) * 78_913) >> 18;
            lead + i32::from(size > tens.get(lead + 1).hi * (1.0 + two_to(-50))) + 1 - n as i32
        }
        Rounding::Decimals(n) => -(n as i32),
        _ => 0,
    };
    places
        .iter_mut()
        .enumerate()
        .for_each(|(lane, target)| *target = place(lane));
    let scaled = values.zip(
        &Batch::from_fn(|lane| tens.get(-places[lane])),
        #[inline(always)]
        |x, power| x.abs().mul::<FMA>(power),
    );
    let least = if let Rounding::Digits(n) = rounding {
        10i128.pow(n - 1)
    } else {
        0
    };
    if let Rounding::Digits(..=18) = rounding
        && let Some(words) = all_nearest(&scaled, count, least as i64)
    {
        let signed = |lane: usize| {
            if values.hi[lane] < 0.0 {
                -words[lane]
            } else {
                words[lane]
            }
        };
        return results
            .extend((0..count).map(|lane| Cell::Short(signed(lane).into(), places[lane])));
    }
    for (lane, &place) in places.iter().enumerate().take(count) {
        let x = values.get(lane);
        let signed =
            |digits: i128, place| Cell::Short(if x.hi < 0.0 { -digits } else { digits }, place);
        let cell = match rounding {
            Rounding::Digits(_) => {
                let rounded = |scaled| {
                    nearest(scaled)
                        .filter(|found| found.0 >= least)
                        .map(|(whole, up)| whole + i128::from(up))
                };
                match rounded(scaled.get(lane)) {
                    Some(digits) if digits < 10 * least => Some(signed(digits, place)),
                    Some(digits) if digits == 10 * least => Some(signed(least, place + 1)),
                    Some(_) => rounded(x.abs().mul::<FMA>(tens.get(-place - 1)))
                        .filter(|&digits| digits < 10 * least)
                        .map(|digits| signed(digits, place + 1)),
                    None => None,
                }
            }
            // A ball that holds zero has a radius below 1/32 here, so it rounds to zero, which has no sign.
            Rounding::Decimals(_) => {
                nearest(scaled.get(lane)).map(|(whole, up)| signed(whole + i128::from(up), place))
            }
            // The reach is enlarged, so a sum that rounds back to hi is not a tie.
            Rounding::Binary64 => {
                let reach = (x.lo.abs() + x.rad) * SLACK;
                (x.hi + reach == x.hi && x.hi - reach == x.hi).then(|| Cell::double(x.hi))
            }
            Rounding::Binary32 => {
                let reach = (x.hi.abs() * two_to(-50) + x.rad) * SLACK;
                let (lo, hi) = ((x.hi - reach) as f32, (x.hi + reach) as f32);
                (lo == hi && lo.to_bits() == hi.to_bits())
                    .then_some(Cell::Rounded(Rounded::Binary32(lo)))
            }
        };
        results.push(cell.unwrap_or(Cell::Undecided));
    }
}
