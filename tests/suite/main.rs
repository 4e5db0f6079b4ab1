//! The tests that use apsidal as its users do: through the command and the public API.

mod cases;
mod check;
mod conversions;
mod destinations;
mod diagnoses;
mod documents;
mod ephemerides;
mod files;
mod limits;
mod manual;
mod messages;
mod opinion;
mod orbit;
mod output;
mod papers;
mod properties;
mod series;
mod support;
mod theory;
mod typed;
mod unscored;
mod vectors;
