//! Writes an orbit as a CCSDS Orbit Ephemeris Message (502.0-B), in its text form.

use std::io::Write;

use rug::Rational;

use super::calendar::{DAY, Date, Scale, WRITTEN_PLACES};
use super::ephemeris::Orbit;
use super::model::Coordinates;
use crate::error::{Error, Result};
use crate::eval::fast::LANES;
use crate::eval::fast::cell::Cell;
use crate::format::escape::line;
use crate::number::exact::power_of;

/// The days from 1900 to 1970, where the system's clock starts.
const UNIX_DAY: i64 = 25_567;

impl Orbit {
    /// Streams the states at the times of the input `t` as a CCSDS OEM. `epoch` is the date at t = 0, such
    /// as `2024-03-01T00:00:00 TAI`; with no scale it is in UTC. `progress` is told how many are written.
    ///
    /// The orbit needs a body and Cartesian coordinates, and its times must rise.
    ///
    /// ```
    /// use apsidal::{Body, Coordinates, Inputs, Model, Orbit, Paper, Rounding};
    /// let start = ["x=7000", "y=0", "z=0", "vx=0", "vy=7", "vz=3", "t=0,60"];
    /// let inputs = Inputs::new(&Paper::lara(), &start, Some(Body::named("earth")?))?;
    /// let mut text = Vec::new();
    /// Orbit::new(&inputs, Model::J2, Coordinates::Cartesian, Rounding::Digits(16))?.write_oem("2024-03-01", &mut text, |_| {})?;
    /// assert!(String::from_utf8_lossy(&text).contains("STOP_TIME = 2024-03-01T00:01:00.000"));
    /// # Ok::<(), apsidal::Error>(())
    /// ```
    pub fn write_oem(
        &mut self,
        epoch: &str,
        out: &mut dyn Write,
        mut progress: impl FnMut(u64),
    ) -> Result<()> {
        let body = self
            .inputs
            .body
            .filter(|_| self.coordinates == Coordinates::Cartesian);
        let body = body.ok_or_else(|| {
            Error::input("an OEM holds positions and velocities about a body, in km and seconds")
                .help("give --body, and leave out --coordinates")
        })?;
        let unread = || {
            Error::input(format!("`{}` is not a date", line(epoch))).help(
                "write the epoch as 2024-03-01T00:00:00, with UTC, TAI, TT, TDB or GPS after it",
            )
        };
        let date = Date::read(epoch).ok_or_else(unread)?;
        let scale = date.scale.unwrap_or(Scale::UTC);
        let start = date.seconds(scale).ok_or_else(unread)?;
        let dated = |t: &Rational| {
            scale
                .write(&(t.clone() + &start))
                .ok_or_else(|| Error::input("a time lies outside the years 1 to 9999"))
        };
        let times = self.times()?;
        let (points, count) = (times.resolve(None)?, times.points());
        let (mut reader, unit) = (points.reader(), power_of(10, -WRITTEN_PLACES));
        let mut read = |indices: std::ops::Range<u64>| {
            reader.read(indices)?;
            // A state is that of its time as written.
            let written = |t: &Cell| {
                ((t.exact().unwrap_or_default() + &start) / &unit).round() * &unit - &start
            };
            Ok::<Vec<Rational>, Error>(reader.cells.iter().map(written).collect())
        };
        let [first, last] = [read(0..1)?, read(count - 1..count)?].map(|ends| dated(&ends[0]));
        let now = std::time::UNIX_EPOCH
            .elapsed()
            .unwrap_or_default()
            .as_secs() as i64;
        let created = Scale("TAI")
            .write(&(now + UNIX_DAY * DAY).into())
            .unwrap_or_default();
        let centre = body.centre().to_uppercase();
        let frame = match body.centre() {
            "earth" => "EME2000".to_owned(),
            "mars" => "MCI".to_owned(),
            _ => format!("{centre}_INERTIAL"),
        };
        writeln!(
            out,
            "CCSDS_OEM_VERS = 2.0\nCREATION_DATE = {created}\nORIGINATOR = APSIDAL\n\nMETA_START"
        )?;
        writeln!(
            out,
            "OBJECT_NAME = REFERENCE\nOBJECT_ID = UNKNOWN\nCENTER_NAME = {centre}\nREF_FRAME = {frame}"
        )?;
        writeln!(
            out,
            "TIME_SYSTEM = {}\nSTART_TIME = {}\nSTOP_TIME = {}\nMETA_STOP\n",
            scale.standard(),
            first?,
            last?
        )?;
        writeln!(
            out,
            "COMMENT The z axis is the axis of the field. Written by apsidal {}.",
            env!("CARGO_PKG_VERSION")
        )?;
        for (key, value) in self.record() {
            writeln!(
                out,
                "COMMENT {key}: {}",
                value.as_str().map_or_else(|| value.to_string(), line)
            )?;
        }
        let (mut before, mut bytes, mut rows) = (None, Vec::new(), 0);
        for first in (0..count).step_by(LANES) {
            for t in read(first..count.min(first + LANES as u64))? {
                if before.replace(t.clone()).is_some_and(|before| before >= t) {
                    return Err(Error::input("the times of an OEM must rise"));
                }
                bytes.clear();
                bytes.extend(dated(&t)?.bytes());
                for (cell, name) in self.cells(&t)?.iter().zip(self.coordinates.columns()) {
                    if !cell.is_finite() {
                        let cause = format!(
                            "{name} at t = {} could not be told from zero",
                            crate::Number(t)
                        );
                        return Err(Error::undecided(cause).help("--decimals settles it"));
                    }
                    bytes.push(b' ');
                    cell.write(self.rounding.style(), &mut bytes);
                }
                bytes.push(b'\n');
                out.write_all(&bytes)?;
                rows += 1;
                progress(rows);
            }
        }
        Ok(out.flush()?)
    }
}
