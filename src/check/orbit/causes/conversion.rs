//! Why a conversion of mean elements fails.

use super::super::harmonics::{
    Harmonic, NUMBERS_PER_TERM, Part, account, order_of, share_of, standing,
};
use super::super::judge::Converted;
use super::super::squares::{length, rms};
use super::super::units::{Unit, suffix};
use super::Diagnosis;
use crate::format::figure;

/// A cause is named if it leaves no more than this share of the error.
const LEFT: f64 = 0.1;

/// An error that is `wave` times sigma, and times a function of e and i as far as there are rows to tell.
fn harmonic(name: String, rows: &[Converted], wave: impl Fn(&Converted) -> f64) -> Harmonic {
    let shapes = |row: &Converted| {
        let [_, e, c, ..] = row.mean;
        let s = (1.0 - c * c).sqrt();
        [1.0, c * c, c, s * c, e, e * c * c, e * c, s]
    };
    let column = |k: usize| {
        rows.iter()
            .map(|row| row.sigma * shapes(row)[k] * wave(row))
            .collect()
    };
    Harmonic {
        name,
        columns: (0..(rows.len() / (3 * NUMBERS_PER_TERM)).clamp(1, 8))
            .map(column)
            .collect(),
    }
}

/// The waves in the true anomaly f and the argument of perigee g, from the simplest.
fn waves(rows: &[Converted]) -> Vec<Harmonic> {
    let multiple = |count: i32, name: &str| {
        if count.abs() == 1 {
            name.to_owned()
        } else {
            format!("{}{name}", count.abs())
        }
    };
    let mut waves = vec![harmonic("a constant".to_owned(), rows, |_| 1.0)];
    for (k, j) in (0..=4).flat_map(|k| (if k == 0 { 1 } else { -2 }..=6).map(move |j| (k, j))) {
        let name = match (k, j) {
            (0, _) => multiple(j, "f"),
            (_, 0) => multiple(k, "g"),
            _ => format!(
                "{} {} {}",
                multiple(k, "g"),
                if j < 0 { '-' } else { '+' },
                multiple(j, "f")
            ),
        };
        let angle = |row: &Converted| f64::from(k) * row.mean[3] + f64::from(j) * row.mean[4];
        waves.push(harmonic(format!("cos({name})"), rows, |row| {
            angle(row).cos()
        }));
        waves.push(harmonic(format!("sin({name})"), rows, |row| {
            angle(row).sin()
        }));
    }
    waves
}

/// The error is of no higher an order than `most`.
pub(in crate::check::orbit) fn diagnose(
    rows: &[Converted],
    most: i32,
    unit: Option<Unit>,
) -> Option<Diagnosis> {
    let sizes = |of: &dyn Fn(&Converted) -> f64| rms(&rows.iter().map(of).collect::<Vec<_>>());
    let (size, sigma, a) = (
        sizes(&|row| length(&row.errors)),
        sizes(&|row| row.sigma),
        sizes(&|row| row.mean[0]),
    );
    let is_multiple = |times: f64| {
        sizes(&|row| length(&[0, 1, 2, 3, 4, 5].map(|k| row.errors[k] - times * row.untouched[k])))
            < LEFT * size
    };
    if is_multiple(1.0) {
        return Some((
            "no-j2",
            "the elements come back unchanged, as if J2 were zero".to_owned(),
        ));
    }
    if is_multiple(2.0) {
        return Some((
            "j2-sign",
            "the corrections have the wrong sign: J2 has, or the conversion goes the other way"
                .to_owned(),
        ));
    }
    let names = [
        "the semi-major axis",
        "the eccentricity",
        "the perigee, times e",
        "the inclination",
        "the node, times sin i",
        "the mean longitude",
    ];
    let parts: Vec<Part> = (0..6)
        .map(|k| Part {
            name: names[k],
            errors: vec![rows.iter().map(|row| row.errors[k]).collect()],
        })
        .collect();
    let spelt = |share: f64| format!("{}{}", figure(share * a), suffix(unit));
    let order = order_of(size, sigma).min(most);
    (order >= 1 && size.is_finite()).then_some(())?;
    let standing = format!(
        "the conversion is {}: its elements err by {} RMS, and a*sigma^{order} is {}",
        standing(order),
        spelt(size),
        spelt(sigma.powi(order))
    );
    // The true anomaly from an arctangent lies within half a turn of 0, and the mean anomaly need not.
    let turns = harmonic("a jump".to_owned(), rows, |row| row.turns);
    if rows.len() >= NUMBERS_PER_TERM && share_of(&parts, &turns) > 1.0 - LEFT {
        let lies = account(&parts, &[turns], spelt)?;
        let cause = "It is there only where M is outside -180 to 180 degrees: so the equation of the centre, f - M, seems to be out by a whole turn. Reduce it to that range";
        return Some(("centre-turn", format!("{standing}. {lies}. {cause}")));
    }
    let lies = account(&parts, &waves(rows), spelt);
    let lies = lies.map_or(String::new(), |lies| {
        format!(". {lies}. Here f is the true anomaly and g the argument of perigee, both mean")
    });
    Some(("order", standing + &lies))
}
