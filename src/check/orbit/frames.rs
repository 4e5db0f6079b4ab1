//! Frames and centres. A zonal model needs axes that do not turn, with z along the body's pole.

use super::units::words;
use crate::error::{Error, Result};
use crate::format::escape::line;
use crate::orbit::body::Body;

/// Parts of the names of each kind of frame, in lower case.
const ROTATING: &str = "itrf itrs ecef ecf fixed rotating grc tdr gtod efg pef tirf tirs wgs84 iau_ moon_pa moon_me rtn rsw lvlh tnw topo";
const ECLIPTIC: &str = "eclip 2000ec todec modec";
/// These have the Earth's equator.
const TERRESTRIAL: &str = "gcrf gcrs icrf icrs eme2000 j2000 teme tod mod ofdate ofepoch b1950 eme1950 cirf cirs eci toe moe equator fk5 fk4";
const OWN_EQUATOR: &str = "inertial mci bodymean";
/// Centres that a heading may name, beside the bodies.
const OTHER_CENTRES: [&str; 6] = [
    "sun",
    "luna",
    "mercury",
    "pluto",
    "solarsystembarycenter",
    "heliocentric",
];

fn is_among(kinds: &str, name: &str) -> bool {
    kinds.split(' ').any(|part| name.contains(part))
}

/// Whether a word of a heading names a frame.
pub(super) fn is_frame(word: &str) -> bool {
    [ROTATING, ECLIPTIC, TERRESTRIAL, OWN_EQUATOR]
        .iter()
        .any(|kinds| {
            // A short name could be part of any word.
            kinds.split(' ').any(|part| {
                if part.len() > 3 {
                    word.contains(part)
                } else {
                    word == part
                }
            })
        })
}

/// Refuses a frame that the model cannot be in. Gives a note if its name is not known.
pub(super) fn check_frame(name: &str, body: Option<Body>) -> Result<Option<String>> {
    let (plain, name) = (name.to_lowercase().replace([' ', '-'], ""), line(name));
    let refused = |cause: String| {
        Err(Error::input(format!("the frame `{name:.60}` {cause}"))
            .help("export the states in an inertial frame with the body's equator, such as EME2000 or GCRF for the Earth"))
    };
    let other = body.map(Body::centre).filter(|centre| *centre != "earth");
    match other {
        _ if is_among(ECLIPTIC, &plain) => {
            refused("is ecliptic, and the model's z axis is the body's pole".to_owned())
        }
        _ if is_among(ROTATING, &plain) => {
            refused("is rotating, and the model is inertial".to_owned())
        }
        _ if is_among(OWN_EQUATOR, &plain) => Ok(None),
        Some(centre) if is_among(TERRESTRIAL, &plain) => {
            refused(format!("has the Earth's equator, not that of {centre}"))
        }
        _ if is_among(TERRESTRIAL, &plain) => Ok(None),
        _ => Ok(Some(format!(
            "the frame `{name:.60}` is not known, and was taken for inertial and equatorial"
        ))),
    }
}

/// Refuses a centre that is not the body.
pub(super) fn check_centre(name: &str, body: Option<Body>) -> Result<()> {
    // Horizons puts a number after the name.
    let mut words = words(name.split(['(', '{']).next().unwrap_or(name));
    words
        .iter_mut()
        .filter(|word| *word == "luna")
        .for_each(|word| *word = "moon".to_owned());
    match body.map(Body::centre) {
        Some(centre) if words != [centre] => Err(Error::input(format!(
            "the centre is `{:.60}`, not {centre}",
            line(name)
        ))
        .help("give that body with --body, or export the states about this one")),
        _ => Ok(()),
    }
}

/// The centre that a word of a heading starts with, as `EarthMJ2000Eq` does.
pub(super) fn centre_in(word: &str) -> Option<&'static str> {
    let mut centres = Body::all()
        .iter()
        .map(|body| body.centre())
        .chain(OTHER_CENTRES);
    centres.find(|centre| {
        word.strip_prefix(centre)
            .is_some_and(|rest| rest.is_empty() || is_frame(rest))
    })
}
