//! Turns the numbers of a row into a state in the model's units.

use rug::{Float, Rational};
use smallvec::SmallVec;

use super::frames::{check_centre, check_frame};
use super::headings::{Heading, Role};
use super::units::{KILOMETRE, METRE, SECOND, Unit, Units};
use crate::check::read::at_line;
use crate::check::read::number::{Notation, Numeral};
use crate::error::{Error, Result};
use crate::orbit::body::Body;
use crate::orbit::brouwer::mean::Conic;
use crate::orbit::conic::true_anomaly;
use crate::orbit::real::{Real, dot};

/// r v^2/mu is 1 on a circle and 2 at escape. Outside this range the units of a state are not those of mu.
pub(super) const PLAUSIBLE: std::ops::Range<f64> = 1e-4..1e4;

/// The numbers in the cells of a row. `None` stands for a cell that has none.
pub(super) type Numerals<'a> = SmallVec<[Option<Numeral<'a>>; 6]>;

pub(super) fn numerals<'a>(
    cells: &[&'a str],
    notation: &mut Notation,
    line: u64,
) -> Result<Numerals<'a>> {
    let numeral = |cell: &&'a str| {
        notation
            .read(cell, line)
            .map_err(|cause| at_line(line, cause))
    };
    cells.iter().map(numeral).collect()
}

/// The headings of the wanted columns, with what should be said of them. A wrong frame or centre is an error.
pub(super) fn understood(
    texts: &[String],
    body: Option<Body>,
) -> Result<(Vec<Heading>, Vec<String>)> {
    let (mut headings, mut notes) = (Vec::new(), Vec::new());
    for text in texts {
        let shown = format!("{:.60}", crate::format::escape::line(text.trim()));
        let heading = Heading::read(text)
            .ok_or_else(|| Error::input(format!("the heading `{shown}` is not understood")))?;
        let about = |error: Error| error.about(&format!("the column `{shown}`"));
        heading
            .centre
            .map(|centre| check_centre(centre, body))
            .transpose()
            .map_err(about)?;
        heading
            .frame
            .as_ref()
            .map(|frame| check_frame(frame, body))
            .transpose()
            .map_err(about)?;
        if !heading.unknown.is_empty() {
            notes.push(format!(
                "in the heading `{shown}`, `{:.40}` was not understood",
                heading.unknown.join(" ")
            ));
        }
        headings.push(heading);
    }
    Ok((headings, notes))
}

/// Three or six columns of a state, or six of elements.
#[derive(Clone, Debug)]
pub(super) struct Columns {
    pub(super) headings: Vec<Heading>,
    /// The model's units of length and time, if they are known.
    pub(super) own: Option<[Unit; 2]>,
    /// What each number is multiplied by, exactly and as a double. An angle in degrees has `None`.
    factors: Vec<(Option<Rational>, f64)>,
}

impl Columns {
    /// `units` are those of the columns that state none.
    pub(super) fn new(headings: &[Heading], units: Units, own: Option<[Unit; 2]>) -> Columns {
        let length = headings
            .iter()
            .take(3)
            .find_map(|heading| heading.length)
            .or(units.length);
        let factor = |heading: &Heading| match (heading.role, own) {
            (Role::Element(2..) | Role::TrueAnomaly, _) => heading
                .in_radians
                .unwrap_or(units.in_radians)
                .then(|| 1.into()),
            (Role::State(3..), Some([own_length, own_time])) => {
                let stated = heading
                    .length
                    .zip(heading.time)
                    .map(<[Unit; 2]>::from)
                    .or(units.speed);
                let [length, time] = stated.unwrap_or([length.unwrap_or(own_length), own_time]);
                Some(length.over(own_length) / time.over(own_time))
            }
            (Role::State(_) | Role::Element(0), Some([own, _])) => {
                Some(heading.length.or(length).unwrap_or(own).over(own))
            }
            _ => Some(1.into()),
        };
        let both = |factor: Option<Rational>| {
            let double = factor
                .as_ref()
                .map_or(1f64.to_radians(), |factor| 0.0.like_exact(factor));
            (factor, double)
        };
        Columns {
            factors: headings.iter().map(factor).map(both).collect(),
            headings: headings.into(),
            own,
        }
    }

    /// With a body the model is in kilometres and seconds. Without, it is in the units that the file
    /// states, unless the `first` row shows that mu is in kilometres or in metres.
    pub(super) fn choose(
        headings: &[Heading],
        units: Units,
        body: Option<Body>,
        mu: f64,
        first: [f64; 6],
    ) -> Columns {
        let time = headings
            .get(3)
            .and_then(|speed| speed.time)
            .unwrap_or(SECOND);
        let stated = headings[0]
            .length
            .or(units.length)
            .map(|length| [length, time]);
        let usual = Columns::new(
            headings,
            units,
            body.map(|_| [KILOMETRE, SECOND]).or(stated),
        );
        let is_plausible =
            |columns: &Columns| PLAUSIBLE.contains(&ratio(&columns.state(first, &mu), mu));
        if stated.is_none() || is_plausible(&usual) {
            return usual;
        }
        let mut others = [KILOMETRE, METRE]
            .into_iter()
            .map(|length| Columns::new(headings, units, Some([length, SECOND])));
        others.find(is_plausible).unwrap_or(usual)
    }

    pub(super) fn has_velocities(&self) -> bool {
        self.headings.len() == 6
    }

    pub(super) fn has_elements(&self) -> bool {
        self.headings[0].role == Role::Element(0)
    }

    /// The numbers in the model's units, with angles in radians. A missing one is NaN.
    pub(super) fn scaled(&self, raw: [f64; 6]) -> [f64; 6] {
        std::array::from_fn(|k| {
            self.factors
                .get(k)
                .map_or(f64::NAN, |factor| raw[k] * factor.1)
        })
    }

    /// The position and velocity, from the numbers as they are printed.
    pub(super) fn state(&self, raw: [f64; 6], mu: &f64) -> [f64; 6] {
        self.assembled(self.scaled(raw), mu)
    }

    /// The same, exactly, if these columns are a position and a velocity.
    pub(super) fn exact_state(&self, raw: &[Rational]) -> Option<Vec<Rational>> {
        let scaled = |(x, factor): (&Rational, &(Option<Rational>, f64))| {
            Some(x.clone() * factor.0.as_ref()?)
        };
        raw.iter()
            .zip(&self.factors)
            .map(scaled)
            .collect::<Option<_>>()
            .filter(|_| !self.has_elements())
    }

    /// The same, at the precision of `mu`.
    pub(super) fn precise_state(&self, raw: &[Rational], mu: &Float) -> [Float; 6] {
        let scaled = |k: usize| match self.factors.get(k) {
            Some((Some(factor), _)) => mu.like_exact(&raw[k]) * factor,
            Some((None, _)) => mu.like_exact(&raw[k]) * mu.like(-1.0).acos() / 180u32,
            None => mu.like(f64::NAN),
        };
        self.assembled(std::array::from_fn(scaled), mu)
    }

    fn assembled<T: Real>(&self, numbers: [T; 6], mu: &T) -> [T; 6] {
        if !self.has_elements() {
            return numbers;
        }
        let anomaly = match self.headings[5].role {
            Role::TrueAnomaly => numbers[5].clone().wave(),
            _ => true_anomaly(numbers[5].clone(), &numbers[1]),
        };
        Conic::of(numbers).state_at(&anomaly, mu)
    }
}

/// r v^2/mu, which is NaN without a velocity.
pub(super) fn ratio(state: &[f64; 6], mu: f64) -> f64 {
    dot(state, state).sqrt() * dot(&state[3..], &state[3..]) / mu
}
