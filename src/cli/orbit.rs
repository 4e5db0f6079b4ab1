use apsidal::{Coordinates, Format, Model, Orbit, Result, Status, Tally};

use clap::builder::PossibleValuesParser;

use super::options::{Digits, ModelName, Setting, Theory, bad};
use super::output::{FORMATS, Rows, account, tell};

const OEM: &str = "oem";
const USUAL_EPOCH: &str = "2000-01-01T12:00:00 TT";

#[derive(Clone, Copy, clap::ValueEnum)]
enum Columns {
    /// x, y, z, vx, vy, vz
    Cartesian,
    /// r, theta, nu, R, Theta, N
    PolarNodal,
    /// The osculating a, e, i, raan, argp, M
    Elements,
    /// The mean a, e, i, raan, argp, M, to --order
    Mean,
}

/// Print the states of an orbit over time
#[derive(clap::Args)]
#[command(after_help = "\
Angles are in degrees. With --body, lengths are in km and times in seconds.

Examples:
  apsidal orbit --model intermediary --body earth a=26554 e=0.72 i=63.4 raan=0 argp=270 M=0 t=0..43200:5
  apsidal orbit --model j2 mu=1 alpha=0.5 J2=0.001 x=1 y=0 z=0 vx=0 vy=0.6 vz=0.8 t=0..100:11
  apsidal orbit --model zonal --body earth --degree 6 a=7000 e=0.01 i=98 raan=0 argp=90 M=0 t=0..6000:step=600
  apsidal orbit --model brouwer --order 3 --body earth --mean a=7000 e=0.01 i=98 raan=0 argp=90 M=0 t=1e9")]
#[command(group = clap::ArgGroup::new("orbital").args(["model"]))]
#[command(mut_arg("format", |format| format.value_parser(PossibleValuesParser::new(FORMATS.into_iter().chain([OEM])))))]
pub struct Arguments {
    /// The times t=; the start at t = 0, as x= y= z= vx= vy= vz= or a= e= i= raan= argp= M=; without --body, mu= alpha= J2=; and any J3= J4= ...
    #[arg(value_name = "NAME=VALUE", required = true)]
    words: Vec<String>,
    /// The model of the motion
    #[arg(long, value_enum)]
    model: ModelName,
    /// The intermediary without its corrections: the start and the states are the primed ones
    #[arg(long)]
    primed: bool,
    /// The columns
    #[arg(long, value_enum, default_value = "cartesian")]
    coordinates: Columns,
    /// For --format oem, the date at t = 0, in UTC unless a scale follows it [default: 2000-01-01T12:00:00 TT]
    #[arg(long, value_name = "DATE")]
    epoch: Option<String>,
    #[command(flatten)]
    digits: Digits,
    #[command(flatten)]
    rows: Rows,
    #[command(flatten)]
    setting: Setting,
    #[command(flatten)]
    theory: Theory,
}

impl Arguments {
    pub fn run(self) -> Result<Status> {
        let words = self.setting.read(&self.words)?;
        words.at_most(0)?;
        let is_oem = self.rows.format() == Some(OEM);
        if self.epoch.is_some() && !is_oem {
            return Err(bad("--epoch goes with --format oem"));
        }
        let coordinates = match self.coordinates {
            Columns::Cartesian => Coordinates::Cartesian,
            Columns::PolarNodal => Coordinates::PolarNodal,
            Columns::Elements => Coordinates::Elements,
            Columns::Mean => Coordinates::Mean,
        };
        let model = self.model.model(self.primed)?;
        let inputs = self.theory.applied(
            &words.inputs,
            model == Model::Brouwer || coordinates == Coordinates::Mean,
        )?;
        let mut orbit = Orbit::new(&inputs, model, coordinates, self.digits.rounding())?;
        self.setting.note_field(model, &self.words);
        orbit
            .divergence()
            .into_iter()
            .for_each(|warning| tell("warning", warning));
        let bar = self.rows.progress(orbit.rows());
        let progress = move |done| bar.set_position(done);
        let tally = self.rows.write(Format::Csv, |layout, out| match is_oem {
            true => orbit
                .write_oem(self.epoch.as_deref().unwrap_or(USUAL_EPOCH), out, progress)
                .map(|()| Tally::default()),
            false => orbit.write(layout, out, progress),
        });
        orbit
            .warning()
            .filter(|_| words.inputs.warning().is_none())
            .into_iter()
            .for_each(|warning| tell("warning", warning));
        if let (Some([energy, momentum]), Ok(_)) = (orbit.drift(), &tally) {
            let digits = "the digits are estimated, not certified: two integrations at different precisions agree on them";
            tell(
                "note",
                format_args!("{digits}. Relative drift: energy {energy:.1e}, N {momentum:.1e}"),
            );
        }
        if let (Some(size), Ok(_)) = (orbit.last_term(), &tally) {
            let (order, digits) = (
                self.theory.order(),
                "the digits are estimated, not certified: two precisions agree on them.",
            );
            let whose = match model {
                Model::Brouwer => format!(
                    "{digits} They are those of the theory of order {order}, not of the true orbit"
                ),
                Model::Intermediary => {
                    format!("{digits} The mean elements are those of the theory of order {order}")
                }
                _ => format!("the mean elements are those of the theory of order {order}"),
            };
            tell(
                "note",
                format_args!(
                    "{whose}. Its last term, of the periodic ones, moves the position by up to {size:.1e}"
                ),
            );
        }
        tally.map(account)
    }
}
