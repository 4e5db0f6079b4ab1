//! Causes that lie in how the file was read: units and frames that it does not state.

use super::super::OrbitCheck;
use super::super::columns::{Columns, ratio};
use super::super::fit::{Arc, Guess, first_guess};
use super::super::rows::{Layout, Point};
use super::super::units::{KILOMETRE, LENGTHS, SECOND, TIMES, Units};
use super::{Case, Diagnosis, LEFT};
use crate::error::Error;
use crate::orbit::gravity::Gravity;
use crate::orbit::real::dot;

/// An orbit lies within this many radii of its body, and has r v^2/mu within this range.
const RADII: std::ops::Range<f64> = 0.9..300.0;
const SPEEDS: std::ops::Range<f64> = 0.01..30.0;
/// Rows that are so many revolutions apart, in some units, are not in those.
const MOST_REVOLUTIONS: f64 = 100.0;
/// Read rightly, the first rows are an orbit to within this share of its radius.
const ORBIT_LIKE: f64 = 0.02;
/// The Earth's rate of rotation in radians a second, and the obliquity of J2000 in degrees.
const ROTATION: f64 = 7.292_115e-5;
const OBLIQUITY: f64 = 23.439_291;

/// How far some points are from the orbit through the first of them, as a share of its radius.
fn misfit(points: &[Point], gravity: &Gravity<f64>) -> Option<f64> {
    let radius = dot(&points[0].state, &points[0].state).sqrt();
    let turns = points[points.len() - 1].t.abs() / gravity.circular_period(&points[0].state);
    (RADII.contains(&(radius / gravity.alpha)) && turns < MOST_REVOLUTIONS).then_some(())?;
    let start = if points.len() == 1 {
        points[0].state
    } else {
        first_guess(points, gravity)?
    };
    SPEEDS.contains(&ratio(&start, gravity.mu)).then_some(())?;
    Some(
        Arc {
            points,
            speed_weight: 0.0,
        }
        .error(&Guess {
            gravity: gravity.clone(),
            start,
        }) / radius,
    )
}

impl OrbitCheck {
    /// The units in which the first rows are an orbit, if they are none in those that were taken.
    pub(in crate::check::orbit) fn likely_units(
        &self,
        layout: &Layout,
        gravity: &Gravity<f64>,
    ) -> Option<Diagnosis> {
        self.inputs.body?;
        let (headings, is_timed) = (
            &layout.columns.headings,
            layout.clock.is_absolute() || layout.time_heading.time.is_some(),
        );
        let tried = |units: Units| {
            let columns = Columns::new(headings, units, layout.columns.own);
            let stretch = if is_timed {
                1.0
            } else {
                units
                    .time
                    .unwrap_or(SECOND)
                    .over(layout.clock.unit.unwrap_or(SECOND))
                    .to_f64()
            };
            let point = |&(t, raw): &(f64, [f64; 6])| Point {
                t: t * stretch,
                state: columns.state(raw, &gravity.mu),
            };
            misfit(&layout.head.iter().map(point).collect::<Vec<_>>(), gravity)
                .filter(|misfit| misfit.is_finite())
        };
        let taken = tried(self.units).unwrap_or(f64::INFINITY);
        let lengths = LENGTHS.map(|unit| Some(unit).filter(|unit| *unit != KILOMETRE));
        let speeds = [None].into_iter().chain(
            LENGTHS[..3]
                .iter()
                .flat_map(|&length| TIMES[..4].iter().map(move |&time| Some([length, time]))),
        );
        let mut all = Vec::new();
        for (speed, length) in speeds.flat_map(|speed| lengths.map(|length| (speed, length))) {
            for (time, in_radians) in TIMES.iter().flat_map(|&time| [(time, false), (time, true)]) {
                let units = Units {
                    length,
                    speed,
                    time: Some(time).filter(|time| *time != SECOND),
                    in_radians,
                };
                all.extend(tried(units).map(|misfit| (misfit, units)));
            }
        }
        // The plainest units come first, and a later one must do clearly better.
        let (misfit, units) = all
            .into_iter()
            .reduce(|best, next| if next.0 < LEFT * best.0 { next } else { best })?;
        (misfit < ORBIT_LIKE && misfit < LEFT * LEFT * taken && units != self.units).then(|| {
            let parts = [
                units
                    .length
                    .map(|unit| format!("its lengths in {}", unit.name())),
                units.speed.map(|[length, time]| {
                    format!("its speeds in {}/{}", length.symbol, time.symbol)
                }),
                units
                    .time
                    .map(|unit| format!("its times in {}", unit.name())),
                units.in_radians.then(|| "its angles in radians".to_owned()),
            ];
            let parts: Vec<String> = parts.into_iter().flatten().collect();
            (
                "units",
                match parts.is_empty() {
                    true => "the file seems to be in km and seconds; leave out --units".to_owned(),
                    false => format!(
                        "the file seems to have {}; add --units {units}",
                        parts.join(" and ")
                    ),
                },
            )
        })
    }

    /// An error about the orbit, with the units that would explain it, if any do.
    pub(in crate::check::orbit) fn with_units(
        &self,
        error: Error,
        layout: &Layout,
        gravity: &Gravity<f64>,
    ) -> Error {
        match self.likely_units(layout, gravity) {
            Some((_, units)) => error.help(units),
            None => error,
        }
    }
}

/// Gives a state in other axes.
type Turn = fn(Point) -> [f64; 6];

/// A state in axes that turn with the Earth, in those that they had at the time 0.
fn unspun(
    Point {
        t,
        state: [x, y, z, vx, vy, vz],
    }: Point,
) -> [f64; 6] {
    let ((sine, cosine), (vx, vy)) = (
        (ROTATION * t).sin_cos(),
        (vx - ROTATION * y, vy + ROTATION * x),
    );
    [
        cosine * x - sine * y,
        sine * x + cosine * y,
        z,
        cosine * vx - sine * vy,
        sine * vx + cosine * vy,
        vz,
    ]
}

/// A state in ecliptic axes, in equatorial ones.
fn untilted(
    Point {
        state: [x, y, z, vx, vy, vz],
        ..
    }: Point,
) -> [f64; 6] {
    let (sine, cosine) = OBLIQUITY.to_radians().sin_cos();
    [
        x,
        cosine * y - sine * z,
        sine * y + cosine * z,
        vx,
        cosine * vy - sine * vz,
        sine * vy + cosine * vz,
    ]
}

impl Case<'_> {
    pub(super) fn misread(&self) -> Option<Diagnosis> {
        self.check
            .likely_units(self.layout, self.gravity)
            .or_else(|| self.other_frame())
    }

    fn other_frame(&self) -> Option<Diagnosis> {
        (self.check.inputs.body?.centre() == "earth" && self.arc.numbers() >= 15).then_some(())?;
        let fitted = |turned: Turn| {
            let [listed, points] = [self.listed, self.arc.points].map(|points| {
                points
                    .iter()
                    .map(|&point| Point {
                        state: turned(point),
                        ..point
                    })
                    .collect::<Vec<_>>()
            });
            let arc = Arc {
                points: &points,
                ..self.arc
            };
            Some(arc.error(&arc.fit(self.guess(first_guess(&listed, self.gravity)?), &[])?))
        };
        let plain = fitted(|point| point.state)
            .unwrap_or(f64::INFINITY)
            .min(self.reported);
        let frames: [(Turn, _); 2] = [
            (unspun, "a frame that rotates with the Earth"),
            (untilted, "the ecliptic frame"),
        ];
        frames.into_iter().find_map(|(turned, name)| {
            let error = fitted(turned).filter(|error| *error < LEFT * LEFT * plain)?;
            Some((
                "frame",
                format!(
                    "the file seems to be in {name}: turned into inertial, equatorial axes, {}",
                    self.falls(error)
                ),
            ))
        })
    }
}
