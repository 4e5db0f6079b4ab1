//! Another mu, radius or J2, and zonals that the model lacks.

use super::super::fit::{Constant, Guess};
use super::{Case, Diagnosis, LEFT};
use crate::orbit::body::Body;
use crate::orbit::gravity::Gravity;
use crate::orbit::inputs::Inputs;
use crate::orbit::model::Model;

/// Values for the Earth that programs use, in km and seconds, beside those of the bodies.
const MUS: [(f64, &str); 5] = [
    (398_600.441_8, "that of WGS-84"),
    (398_600.5, "that of GRS 80, and of WGS-84 as it first was"),
    (398_600.435_436, "that of DE430"),
    (398_600.44, "the usual value, cut to two places"),
    (398_600.0, "the usual value, cut to a whole number"),
];
const RADII: [(f64, &str); 6] = [
    (6378.137, "the equatorial radius of WGS-84"),
    (6378.135, "that of WGS-72"),
    (6378.14, "that of IAU 1976"),
    (6378.0, "the usual value, cut to a whole number"),
    (6371.0, "the Earth's mean radius"),
    (6356.752, "the Earth's polar radius"),
];
const J2S: [(f64, &str); 4] = [
    (1.082_63e-3, "that of GRS 80"),
    (1.082_6e-3, "the usual value, cut to five digits"),
    (1.082e-3, "the usual value, cut to four digits"),
    (1.08e-3, "the usual value, cut to three digits"),
];
/// A known value is the one that was fitted if it lies within this share of the way from that to the model's.
const MATCH: f64 = 0.02;
/// A cause with more constants is preferred only if it leaves less than this share of another's error.
const BETTER: f64 = 0.3;
/// The highest zonal that is fitted. Each is plausible up to this many times the square of J2.
const HIGHEST_FITTED: usize = 6;
const LARGEST_ZONAL: f64 = 30.0;
/// An error below this share of the terms in J2^2 is not made of those.
const CLEAN: f64 = 0.01;

/// An orbit that fits with other constants.
struct Trial {
    guess: Guess,
    error: f64,
    constants: Vec<Constant>,
    /// The body and the degree whose zonals it has, if it has other ones than the model.
    known: Option<(Body, usize)>,
}

fn decimal(text: &str) -> f64 {
    text.parse().unwrap_or(f64::NAN)
}

/// The known value nearest to one that was fitted, as a clause.
fn recognised(
    fitted: f64,
    own: f64,
    known: impl Iterator<Item = (f64, String)>,
) -> Option<(f64, String)> {
    let near = known.filter(|known| (known.0 - fitted).abs() < MATCH * (own - fitted).abs());
    near.min_by(|a, b| (a.0 - fitted).abs().total_cmp(&(b.0 - fitted).abs()))
}

/// A fitted value, with enough digits to show how it differs from the model's.
fn spelt(fitted: f64, own: f64) -> String {
    let digits = (3.0 - ((fitted - own) / fitted).abs().log10()).clamp(3.0, 15.0) as usize;
    let rounded = decimal(&format!("{fitted:.digits$e}"));
    if (1.0..1e12).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

impl Case<'_> {
    /// The models of the body that the check is about.
    fn models(&self) -> impl Iterator<Item = Body> {
        let centre = self.check.inputs.body.map(Body::centre);
        Body::all()
            .iter()
            .copied()
            .filter(move |body| Some(body.centre()) == centre)
    }

    /// Known values: one from each body, and the `usual` ones.
    fn known(
        &self,
        of: fn(&Body) -> &str,
        usual: &'static [(f64, &str)],
    ) -> impl Iterator<Item = (f64, String)> {
        let own = move |body: &Body| {
            let models = Body::all()
                .iter()
                .filter(|other| other.centre() == body.centre() && of(other) == of(body));
            let names: Vec<String> = models
                .map(|model| {
                    format!(
                        "{} (--body {})",
                        model.source.split([',', ';']).next().unwrap_or(""),
                        model.name
                    )
                })
                .collect();
            (
                decimal(of(body)),
                format!("that of {}", names.join(" and ")),
            )
        };
        Body::all()
            .iter()
            .map(own)
            .chain(usual.iter().map(|&(value, name)| (value, name.to_owned())))
    }

    fn trial(
        &self,
        guess: Guess,
        constants: &[Constant],
        known: Option<(Body, usize)>,
    ) -> Option<Trial> {
        (self.arc.numbers() >= 6 + 4 * constants.len().max(1)).then_some(())?;
        let guess = self.arc.fit(guess, constants)?;
        let largest = LARGEST_ZONAL * self.gravity.zonals[0].powi(2);
        let is_fitted = |k: usize| constants.contains(&Constant::Zonal(k));
        let mut fitted = (3..)
            .zip(&guess.gravity.zonals[1..])
            .filter(|zonal| is_fitted(zonal.0));
        let is_plausible = fitted.all(|zonal| zonal.1.abs() <= largest);
        (guess.gravity.mu > 0.0 && is_plausible).then(|| Trial {
            error: self.error(&guess),
            guess,
            constants: constants.into(),
            known,
        })
    }

    /// The orbits with other constants, from the simplest.
    fn trials(&self, best: &Guess) -> Vec<Trial> {
        let (mu, j2) = (Constant::Mu, Constant::Zonal(2));
        let mut trials: Vec<Trial> = [&[mu][..], &[j2]]
            .into_iter()
            .filter_map(|constants| self.trial(best.clone(), constants, None))
            .collect();
        let with_zonals = |body: Body, degree: usize| {
            let inputs = Inputs::new(&self.check.inputs.paper, &[""; 0], Some(body))
                .ok()?
                .degree(degree as u32)
                .ok()?;
            let mut zonals = inputs
                .gravity(Model::Zonal, f64::MANTISSA_DIGITS)
                .ok()?
                .doubles()
                .zonals;
            zonals[0] = self.gravity.zonals[0];
            let gravity = Gravity {
                zonals,
                ..self.gravity.clone()
            };
            (gravity.zonals != self.gravity.zonals).then(|| {
                self.trial(
                    Guess {
                        gravity,
                        ..best.clone()
                    },
                    &[],
                    Some((body, degree)),
                )
            })?
        };
        let known = self
            .models()
            .flat_map(|body| (2..=body.zonals.len() + 2).map(move |degree| (body, degree)));
        let known = known
            .filter_map(|(body, degree)| with_zonals(body, degree))
            .min_by(|a, b| a.error.total_cmp(&b.error));
        let both = known
            .as_ref()
            .and_then(|known| self.trial(known.guess.clone(), &[mu, j2], known.known));
        let zonals: Vec<Constant> = (3..=HIGHEST_FITTED).map(Constant::Zonal).collect();
        trials.extend(known);
        trials.extend(self.trial(best.clone(), &[mu, j2], None));
        trials.extend(both);
        trials.extend(self.trial(best.clone(), &zonals, None));
        trials
    }

    /// Whether a trial may only be making up for terms in J2^2 that an analytical theory lacks: it changes
    /// the field by no more than those, and leaves an error of their size.
    fn could_be_truncation(&self, trial: &Trial) -> bool {
        let (own, fitted) = (self.gravity, &trial.guess.gravity);
        let sigma = (own.zonals[0] * (own.alpha / self.radius).powi(2)).abs();
        let changes = [
            (fitted.mu / own.mu - 1.0) / sigma,
            fitted.zonals[0] / own.zonals[0] - 1.0,
        ];
        let is_small = changes
            .iter()
            .all(|change| change.abs() < LARGEST_ZONAL * sigma);
        is_small && !trial.constants.is_empty() && trial.error > CLEAN * sigma * sigma * self.radius
    }

    /// The constants that differ, if other ones remove most of what the `best` start leaves. So does one
    /// constant that, from the `fixed` start, fits as well as six numbers of a start do.
    pub(super) fn other_constants(
        &self,
        best: &Guess,
        fixed: Option<&Guess>,
    ) -> Option<Vec<Diagnosis>> {
        let (mut trials, free) = (self.trials(best), self.error(best));
        let has_zonals = trials
            .iter()
            .any(|trial| trial.known.is_some() && trial.error < free / 2.0);
        trials.retain(|trial| {
            (has_zonals && trial.constants.len() > 2) || !self.could_be_truncation(trial)
        });
        let least = trials.iter().map(|trial| trial.error).fold(free, f64::min);
        let is_needed = |trial: &&Trial| {
            let from_fixed = fixed.filter(|_| trial.constants.len() == 1).map(|fixed| {
                self.error(&Guess {
                    start: fixed.start,
                    ..trial.guess.clone()
                })
            });
            let is_enough =
                trial.error < LEFT * free || from_fixed.is_some_and(|error| error < free);
            is_enough && trial.error < LEFT * self.reported && BETTER * trial.error <= least
        };
        let trial = trials.iter().find(is_needed)?;
        // A constant of a pair is named only if the other alone would not do.
        let matters = |constant: &&Constant| {
            let others: Vec<Constant> = trial
                .constants
                .iter()
                .copied()
                .filter(|other| other != *constant)
                .collect();
            let mut without = trial.guess.clone();
            match constant {
                Constant::Mu => without.gravity.mu = self.gravity.mu,
                Constant::Zonal(_) => without.gravity.zonals[0] = self.gravity.zonals[0],
            }
            others.is_empty()
                || self
                    .trial(without, &others, None)
                    .is_none_or(|other| trial.error < BETTER * other.error)
        };
        let pair = trial
            .constants
            .iter()
            .filter(|constant| matches!(constant, Constant::Mu | Constant::Zonal(2)));
        let mut causes: Vec<Diagnosis> = pair
            .filter(matters)
            .map(|constant| self.constant(*constant, &trial.guess.gravity))
            .collect();
        causes.extend(match trial.known {
            Some((_, 2)) => Some(("higher-zonals", "the file has no zonals beyond J2, and the model has".to_owned())),
            Some((body, degree)) => Some(("higher-zonals", format!("the file has higher zonals, as in --model zonal --body {} --degree {degree}", body.name))),
            None => trial.constants.contains(&Constant::Zonal(3)).then(|| ("higher-zonals", format!("the file has other higher zonals than the model; J3 to J{HIGHEST_FITTED} were fitted, and --model zonal takes them"))),
        });
        let with = if causes.len() > 1 {
            "With all these"
        } else {
            "With that"
        };
        causes.last_mut()?.1 +=
            &format!(". {with}, and the best start, {}", self.falls(trial.error));
        Some(causes)
    }

    fn constant(&self, constant: Constant, fitted: &Gravity<f64>) -> Diagnosis {
        let clause = |name: &str, fitted: f64, own: f64, known: Option<(f64, String)>| {
            let known = known.map_or(String::new(), |(value, name)| {
                format!("; {value} is {name}")
            });
            format!(
                "the file has another {name}: {} fits, where the model has {own}{known}",
                spelt(fitted, own)
            )
        };
        let (own, j2) = (self.gravity, fitted.zonals[0]);
        if constant == Constant::Mu {
            return (
                "mu",
                clause(
                    "mu",
                    fitted.mu,
                    own.mu,
                    recognised(fitted.mu, own.mu, self.known(|body| body.mu, &MUS)),
                ),
            );
        }
        let (share, radius) = (j2 / own.zonals[0], own.alpha * (j2 / own.zonals[0]).sqrt());
        let normalised = [(
            own.zonals[0] / 5f64.sqrt(),
            "the normalised coefficient, J2/sqrt(5)".to_owned(),
        )];
        let as_j2 = recognised(
            j2,
            own.zonals[0],
            self.known(|body| body.j2, &J2S).chain(normalised),
        );
        // A model's J2 belongs with its radius, and only their product J2 alpha^2 can be seen.
        let whole = self.models().map(|body| {
            (
                decimal(body.j2) * (decimal(body.radius) / own.alpha).powi(2),
                format!(
                    "the J2 of {} (--body {}), referred to this radius",
                    body.source, body.name
                ),
            )
        });
        let as_j2 = as_j2.or_else(|| {
            recognised(j2, own.zonals[0], whole)
                .map(|(value, name)| (decimal(&spelt(value, own.zonals[0])), name))
        });
        match recognised(radius, own.alpha, self.known(|body| body.radius, &RADII)) {
            _ if share.abs() < MATCH => (
                "no-j2",
                "the file has no J2: its orbit is Kepler's".to_owned(),
            ),
            _ if (share + 1.0).abs() < MATCH => (
                "j2-sign",
                "the file has J2 with the wrong sign; C20 is minus J2".to_owned(),
            ),
            Some(known) if as_j2.is_none() => {
                ("radius", clause("radius", radius, own.alpha, Some(known)))
            }
            _ if as_j2.is_none() && radius.is_finite() => (
                "j2",
                format!(
                    "{}; or else the radius {}, which acts alike",
                    clause("J2", j2, own.zonals[0], None),
                    spelt(radius, own.alpha)
                ),
            ),
            _ => ("j2", clause("J2", j2, own.zonals[0], as_j2)),
        }
    }
}
