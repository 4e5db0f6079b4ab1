//! What the heading of a column means: `epoch`, `x_km`, `vx (m/s)`, `Sat.EarthMJ2000Eq.VX`.

use super::frames::{centre_in, is_frame};
use super::units::{LENGTHS, TIMES, Unit, is_radian, speed, words};
use crate::orbit::calendar::Scale;

/// Words in a heading, past which it is prose.
const MOST_WORDS: usize = 12;

/// What a column holds. A number is a place in a state, or in a set of elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// The lower its rank, the finer its times are likely to be.
    Time {
        rank: u8,
        origin: Origin,
    },
    State(usize),
    Element(usize),
    TrueAnomaly,
}

/// What a number in a column of times counts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Unstated,
    /// It is in days, and twice the modified Julian date at 0 is this.
    Days(i64),
}

const JULIAN: Origin = Origin::Days(-4_800_001);
/// GMAT's modified Julian date is the Julian date less 2,430,000.
const GMAT: Origin = Origin::Days(59_999);

const fn time(rank: u8, origin: Origin) -> Role {
    Role::Time { rank, origin }
}

/// Each role, with its names. A name's words are run together.
#[rustfmt::skip]
const NAMES: [(Role, &str); 20] = [
    (time(0, Origin::Unstated), "t"),
    (time(1, Origin::Unstated), "time elapsed elapsedtime tsince seconds secs minutes hours days"),
    (time(2, Origin::Unstated), "epoch date datetime timestamp calendardate gregorian utc utcg tai tt tdb et isot"),
    (time(3, Origin::Days(0)), "mjd"),
    (time(3, GMAT), "modjulian"),
    (time(4, JULIAN), "jd jdate juliandate julianday"),
    (time(5, Origin::Unstated), "s sec"),
    (Role::State(0), "x rx r1 px posx xpos positionx xposition"),
    (Role::State(1), "y ry r2 py posy ypos positiony yposition"),
    (Role::State(2), "z rz r3 pz posz zpos positionz zposition"),
    (Role::State(3), "vx v1 velx xvel velocityx xvelocity xdot xd dxdt dx"),
    (Role::State(4), "vy v2 vely yvel velocityy yvelocity ydot yd dydt dy"),
    (Role::State(5), "vz v3 velz zvel velocityz zvelocity zdot zd dzdt dz"),
    (Role::Element(0), "a sma semimajoraxis"),
    (Role::Element(1), "e ec ecc eccentricity"),
    (Role::Element(2), "i in inc incl inclination"),
    (Role::Element(3), "raan om node lan raofascnode"),
    (Role::Element(4), "argp w aop argper argperigee argofperigee argofpericenter argumentofperigee argumentofperiapsis"),
    (Role::Element(5), "m ma meananomaly"),
    (Role::TrueAnomaly, "ta nu f trueanomaly"),
];
/// The headings that apsidal writes, which win over any other for their column.
pub(super) const OWN: [&str; 12] = [
    "x", "y", "z", "vx", "vy", "vz", "a", "e", "i", "raan", "argp", "M",
];
/// Words that programs run together, and their parts.
const FUSED_TIMES: [&str; 3] = ["gregorian", "modjulian", "elapsed"];

#[derive(Clone, Debug)]
pub(super) struct Heading {
    pub(super) role: Role,
    /// The unit of length, of time, or both for a speed.
    pub(super) length: Option<Unit>,
    pub(super) time: Option<Unit>,
    pub(super) in_radians: Option<bool>,
    pub(super) scale: Option<Scale>,
    pub(super) frame: Option<String>,
    pub(super) centre: Option<&'static str>,
    /// Whether it is marked as mean, or else as osculating.
    pub(super) is_mean: Option<bool>,
    /// The words that mean nothing here.
    pub(super) unknown: Vec<String>,
}

/// The words of a heading, with `UTCGregorian` and `JDTDB` taken apart. GMAT's spacecraft is left out.
fn parts(heading: &str) -> Vec<String> {
    let is_gmat = !heading.contains([' ', '(', '[']);
    let has_name = |rest: &str| {
        Unit::among(
            &[&LENGTHS[..], &TIMES].concat(),
            &words(rest).into_iter().next().unwrap_or_default(),
        )
        .is_none()
    };
    let own = heading
        .split_once('.')
        .filter(|parts| is_gmat && has_name(parts.1))
        .map_or(heading, |parts| parts.1);
    // Only their case tells the node from the argument of perigee.
    let own = &own
        .replace("Omega", "raan")
        .replace('Ω', "raan")
        .replace("omega", "argp")
        .replace('ω', "argp");
    let apart = |word: String| {
        let fused = FUSED_TIMES.iter().find_map(|part| {
            word.split_once(part)
                .map(|(before, after)| [before, part, after])
        });
        let dated = ["jd", "mjd"].into_iter().find_map(|part| {
            word.strip_prefix(part)
                .filter(|rest| Scale::named(rest).is_some())
                .map(|rest| ["", part, rest])
        });
        let parts = fused
            .or(dated)
            .unwrap_or([&word, "", ""])
            .map(str::to_owned);
        parts.into_iter().filter(|part| !part.is_empty())
    };
    words(own).into_iter().flat_map(apart).collect()
}

impl Heading {
    /// The reading that leaves the fewest words unknown, and then has the longest name, the earliest.
    pub(super) fn read(heading: &str) -> Option<Heading> {
        let parts = parts(heading);
        (parts.len() <= MOST_WORDS).then_some(())?;
        let mut readings = Vec::new();
        for (start, end) in (0..parts.len())
            .flat_map(|start| (start + 1..=parts.len()).map(move |end| (start, end)))
        {
            let name = parts[start..end].concat();
            if let Some(&(role, _)) = NAMES
                .iter()
                .find(|role| role.1.split(' ').any(|known| known == name))
            {
                let rest: Vec<&str> = parts[..start]
                    .iter()
                    .chain(&parts[end..])
                    .map(String::as_str)
                    .collect();
                let reading = Heading::qualified(role, &name, &rest);
                let is_plain_time = matches!(
                    role,
                    Role::Time {
                        origin: Origin::Unstated,
                        ..
                    }
                );
                readings.push((
                    (
                        reading.unknown.len(),
                        is_plain_time,
                        start,
                        parts.len() - end,
                    ),
                    reading,
                ));
            }
        }
        readings
            .into_iter()
            .min_by_key(|reading| reading.0)
            .map(|reading| reading.1)
    }

    fn qualified(role: Role, name: &str, rest: &[&str]) -> Heading {
        let is_time = matches!(role, Role::Time { .. });
        let scale = |word: &str| {
            Scale::named(if word == "utcg" { "utc" } else { word })
                .filter(|_| is_time && word != "z")
        };
        let mut heading = Heading {
            role,
            length: None,
            time: Unit::among(&TIMES, name).filter(|_| is_time),
            in_radians: None,
            scale: scale(name),
            frame: None,
            centre: None,
            is_mean: None,
            unknown: Vec::new(),
        };
        let mut left = Vec::new();
        for &word in rest {
            match word {
                "mean" => heading.is_mean = Some(true),
                "osc" | "osculating" => heading.is_mean = Some(false),
                "since" | "from" | "epoch" | "time" | "iso" | "j2000" if is_time => {}
                _ if scale(word).is_some() => heading.scale = scale(word),
                _ if centre_in(word).is_some() || is_frame(word) => {
                    heading.centre = heading.centre.or(centre_in(word));
                    heading.frame = heading.frame.or(is_frame(word).then(|| word.to_owned()));
                }
                _ => left.push(word),
            }
        }
        // The unit is the last thing in a heading.
        let unit_from = (0..left.len()).find(|&from| heading.takes_unit(&left[from..]));
        heading.unknown = left[..unit_from.unwrap_or(left.len())]
            .iter()
            .map(|&word| word.to_owned())
            .collect();
        heading
    }

    fn takes_unit(&mut self, words: &[&str]) -> bool {
        match (self.role, words) {
            (Role::State(3..), _) => speed(words)
                .map(|[length, time]| (self.length, self.time) = (Some(length), Some(time))),
            (Role::State(_) | Role::Element(0), [word]) => {
                Unit::among(&LENGTHS, word).map(|unit| self.length = Some(unit))
            }
            (Role::Time { .. }, [word]) => {
                Unit::among(&TIMES, word).map(|unit| self.time = Some(unit))
            }
            (Role::Element(2..) | Role::TrueAnomaly, [word]) => {
                is_radian(word).map(|is_radian| self.in_radians = Some(is_radian))
            }
            _ => None,
        }
        .is_some()
    }
}
