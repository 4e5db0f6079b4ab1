//! Gravity fields. The radius is the field's reference radius, the one that belongs with J2.
//!
//! The values were read from copies in public software (SGP4, GMAT, Orekit, brahe, Principia), not
//! from the original papers.

use std::io::Write;

use crate::error::{Error, Result};
use crate::format::sheet::{Column, Layout, Sheet};

/// A body's gravity field, in kilometres and seconds. Each value through J2 is an exact decimal.
///
/// ```
/// let earth = apsidal::Body::named("earth")?;
/// assert_eq!((earth.radius, earth.source), ("6378.1363", "EGM2008, tide-free"));
/// # Ok::<(), apsidal::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Body {
    /// What `--body` calls it.
    pub name: &'static str,
    /// The gravitational parameter, in km^3/s^2.
    pub mu: &'static str,
    /// The reference radius alpha, in km.
    pub radius: &'static str,
    /// The second zonal harmonic.
    pub j2: &'static str,
    /// J3, J4 and so on, as far as they are held, each as an expression.
    pub zonals: &'static [&'static str],
    /// The model that the values come from.
    pub source: &'static str,
}

const fn body(
    name: &'static str,
    mu: &'static str,
    radius: &'static str,
    j2: &'static str,
    source: &'static str,
) -> Body {
    Body {
        name,
        mu,
        radius,
        j2,
        zonals: &[],
        source,
    }
}

/// The model gives the normalised C_k0, and J_k is -sqrt(2k + 1) times that.
const EGM2008: [&str; 6] = [
    "-sqrt(7)*0.957161207093473e-6",
    "-3*0.539965866638991e-6",
    "-sqrt(11)*0.686702913736681e-7",
    "sqrt(13)*0.149953927978527e-6",
    "-sqrt(15)*0.905120844521618e-7",
    "-sqrt(17)*0.494756003005199e-7",
];

#[rustfmt::skip]
const BODIES: [Body; 12] = [
    Body { zonals: &EGM2008, ..body("earth", "398600.4415", "6378.1363", "1.0826261738522227e-3", "EGM2008, tide-free") },
    body("earth-egm96", "398600.4415", "6378.1363", "1.08262668355315e-3", "EGM96"),
    Body { zonals: &["-2.53881e-6", "-1.65597e-6"], ..body("earth-wgs72", "398600.8", "6378.135", "1.082616e-3", "WGS-72") },
    body("moon", "4902.79996708864", "1738.0", "2.0322865243e-4", "GRGM900C; J2 is -sqrt(5) C20"),
    body("mars", "42828.371901284", "3397.0", "1.9554536794e-3", "GMM-2B; J2 is -sqrt(5) C20"),
    body("venus", "324858.592079", "6051.0", "4.4044353248e-6", "MGNP180U; J2 is -sqrt(5) C20"),
    body("jupiter", "126686534.9218008", "71492", "14696.572e-6", "Iess et al. 2018; mu from DE431"),
    body("saturn", "37931207.49865224", "60330", "16290.564e-6", "Durante 2017; mu from DE431"),
    body("uranus", "5793951.322279009", "25559", "3510.7e-6", "Jacobson 2014; mu from DE431"),
    body("neptune", "6835099.502439672", "25225", "3408.428530717952e-6", "Jacobson 2009; mu from DE431"),
    body("vesta", "17.2882449693", "265", "0.071060891954441914", "VESTA20H"),
    body("ceres", "62.6290536121", "470", "2.6499736525e-2", "CERES18D; J2 is -sqrt(5) C20"),
];

impl Body {
    /// Every body.
    pub fn all() -> &'static [Body] {
        &BODIES
    }

    /// The body of this name, in any case.
    pub fn named(name: &str) -> Result<Body> {
        let names = || BODIES.iter().map(|body| body.name);
        let help = format!("the bodies are {}", names().collect::<Vec<_>>().join(", "));
        let unknown = || {
            Error::input(format!("there is no body `{name}`"))
                .help(help)
                .suggest(name, names())
        };
        BODIES
            .into_iter()
            .find(|body| body.name.eq_ignore_ascii_case(name))
            .ok_or_else(unknown)
    }

    /// The body itself, whichever model of its field this is.
    pub(crate) fn centre(self) -> &'static str {
        self.name.split('-').next().unwrap_or(self.name)
    }

    /// The zonals from J3 to that of a degree.
    pub(super) fn zonals_through(self, degree: u32) -> Result<&'static [&'static str]> {
        let count = degree
            .checked_sub(2)
            .ok_or_else(|| Error::input(format!("the degree must be 2 or more, not {degree}")))?;
        self.zonals.get(..count as usize).ok_or_else(|| {
            let held = self.zonals.len() + 2;
            Error::input(format!(
                "{} has no zonals beyond J{held} in apsidal, so it has no degree {degree}",
                self.name
            ))
            .help(format!(
                "give the others yourself, as in J{}=1e-6",
                held + 1
            ))
        })
    }

    /// Writes one row for each body.
    pub fn write_all(layout: &Layout, out: &mut dyn Write) -> Result<()> {
        let columns = [
            ("body", 11),
            ("mu", 17),
            ("alpha", 9),
            ("J2", 21),
            ("source", 31),
        ]
        .map(|(name, width)| Column::word(name, width));
        let copies = "read from copies in public software (SGP4, GMAT, Orekit, brahe, Principia), not from the original papers";
        let sheet = Sheet::new(
            layout,
            columns.into(),
            vec![("units", "km and s".into()), ("values", copies.into())],
        );
        sheet.write(out, BODIES.map(Ok), |body, row| {
            row.text(body.name);
            [body.mu, body.radius, body.j2]
                .into_iter()
                .for_each(|value| row.shown(value));
            row.text(body.source);
        })
    }
}
