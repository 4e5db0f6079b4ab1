//! Says to which order a theory is right, and in which elements and harmonics its excess lies.

use super::squares::{inner, rms, solve};
use crate::orbit::conic::{centre, local_axes, shape};
use crate::orbit::real::{Vector, cross, dot, normalised};

/// A term of order k may be this many times sigma^k.
const LARGEST_COEFFICIENT: f64 = 30.0;
/// A part of the error is named from this share of its square, and so is a harmonic within a part.
const NAMED_SHARE: f64 = 0.1;
/// The harmonics that are named must together make up this share of the square of the error.
const EXPLAINED_SHARE: f64 = 0.5;
/// Numbers for each one that is fitted, at least, so that noise is not taken for a harmonic.
pub(super) const NUMBERS_PER_TERM: usize = 5;

/// An element, and its error in each row as a share of the orbit's size. A vector has two such lists.
pub(super) struct Part {
    pub(super) name: &'static str,
    pub(super) errors: Vec<Vec<f64>>,
}

/// A way in which an error may vary from row to row: it is any sum of multiples of some columns.
pub(super) struct Harmonic {
    pub(super) name: String,
    pub(super) columns: Vec<Vec<f64>>,
}

/// The errors of a state in elements that are regular for every ellipse: a over itself; the eccentricity
/// vector along `direction` and across it; the inclination; the node times sin i; and the mean longitude.
pub(super) fn element_errors(
    found: &[f64; 6],
    right: &[f64; 6],
    mu: f64,
    direction: &Vector<f64>,
    node: &Vector<f64>,
) -> [f64; 6] {
    let elements = |state: &[f64; 6]| {
        let ([outward, forward, normal], (a, z)) = (local_axes(state), shape(state, &mu));
        // The angle from the direction to the radius, in the state's own plane.
        let angle = (-dot(direction, &forward)).atan2(dot(direction, &outward));
        let (sine, cosine) = angle.sin_cos();
        (
            [
                a,
                z.re * cosine + z.im * sine,
                z.re * sine - z.im * cosine,
                angle - centre(&z),
            ],
            normal,
        )
    };
    let ((found, tilted), (right, normal)) = (elements(found), elements(right));
    let (sine, cosine) = (found[3] - right[3]).sin_cos();
    let tilted: Vector<f64> = std::array::from_fn(|k| tilted[k] - normal[k]);
    [
        found[0] / right[0] - 1.0,
        found[1] - right[1],
        found[2] - right[2],
        -dot(&tilted, &cross(&normal, node)),
        dot(&tilted, node),
        sine.atan2(cosine),
    ]
}

/// The direction of the ascending node, or of the x axis for an orbit on the equator.
pub(super) fn node_of(state: &[f64; 6]) -> Vector<f64> {
    let normal = local_axes(state)[2];
    let (sine, node) = normalised(&[-normal[1], normal[0], 0.0]);
    if sine > 1e-9 { node } else { [1.0, 0.0, 0.0] }
}

/// The order of an error of this relative size: the last whose terms could be so large.
pub(super) fn order_of(size: f64, sigma: f64) -> i32 {
    ((size / LARGEST_COEFFICIENT).ln() / sigma.abs().ln()).floor() as i32
}

/// What an error of an order says of a theory.
pub(super) fn standing(order: i32) -> String {
    match order {
        ..=1 => "wrong at the first order in J2".to_owned(),
        2 => "right to the first order in J2, and errs at the second".to_owned(),
        _ => format!(
            "right to order {} in J2, and errs at order {order}",
            order - 1
        ),
    }
}

/// The share of the square of the error that one harmonic makes up.
pub(super) fn share_of(parts: &[Part], harmonic: &Harmonic) -> f64 {
    let lists = || parts.iter().flat_map(|part| &part.errors);
    let left = |errors: &Vec<f64>| rms(&solve(&harmonic.columns, errors).1).powi(2);
    1.0 - lists().map(left).sum::<f64>() / lists().map(|errors| rms(errors).powi(2)).sum::<f64>()
}

/// The harmonics that make up most of a part, by falling size, each with the sum of squares that it removes.
fn leading<'a>(part: &Part, harmonics: &'a [Harmonic]) -> Vec<(&'a Harmonic, f64)> {
    let left = |chosen: &[&Harmonic]| {
        let columns: Vec<Vec<f64>> = chosen
            .iter()
            .flat_map(|harmonic| harmonic.columns.clone())
            .collect();
        let is_affordable = NUMBERS_PER_TERM * columns.len() <= part.errors[0].len();
        let square = |errors: &Vec<f64>| {
            let rest = solve(&columns, errors).1;
            inner(&rest, &rest)
        };
        if is_affordable {
            part.errors.iter().map(square).sum()
        } else {
            f64::INFINITY
        }
    };
    let (total, mut found): (f64, Vec<(&Harmonic, f64)>) = (left(&[]), Vec::new());
    loop {
        let chosen: Vec<&Harmonic> = found.iter().map(|entry| entry.0).collect();
        let before = left(&chosen);
        let gains = harmonics
            .iter()
            .map(|next| (next, before - left(&[&chosen[..], &[next]].concat())));
        // Of two that explain nearly as much, the simpler is listed first and stays.
        let best = gains.reduce(|best, next| {
            if next.1 > 1.01 * best.1.max(0.0) {
                next
            } else {
                best
            }
        });
        match best.filter(|best| best.1 > NAMED_SHARE * total) {
            Some(best) => found.push(best),
            None => return found,
        }
    }
}

/// Where the error lies, in words, if harmonics make up most of it. `spelt` gives a share as a length.
pub(super) fn account(
    parts: &[Part],
    harmonics: &[Harmonic],
    spelt: impl Fn(f64) -> String,
) -> Option<String> {
    let square = |part: &Part| {
        part.errors
            .iter()
            .map(|errors| inner(errors, errors))
            .sum::<f64>()
    };
    let total: f64 = parts.iter().map(square).sum();
    let mut named: Vec<&Part> = parts
        .iter()
        .filter(|part| square(part) > NAMED_SHARE * total)
        .collect();
    named.sort_by(|first, second| square(second).total_cmp(&square(first)));
    let (mut explained, mut clauses) = (0.0, Vec::new());
    for part in named {
        let found = leading(part, harmonics);
        explained += found.iter().map(|entry| entry.1).sum::<f64>();
        let size = spelt(
            part.errors
                .iter()
                .map(|errors| rms(errors))
                .fold(0.0, f64::hypot),
        );
        let share = |(harmonic, gain): &(&Harmonic, f64)| {
            format!("{} ({:.0}%)", harmonic.name, 100.0 * gain / square(part))
        };
        let found: Vec<String> = found.iter().map(share).collect();
        clauses.push(match found.is_empty() {
            true => format!("{} ({size} RMS)", part.name),
            false => format!("{} ({size} RMS), as {}", part.name, found.join(" and ")),
        });
    }
    (explained > EXPLAINED_SHARE * total)
        .then(|| format!("The excess lies in {}", clauses.join("; and in ")))
}
