//! Findings for people and for programs: verdicts, derivation documents, series and checks.

mod attachments;
mod check;
mod document;
mod ephemeris;

mod formulas;
mod listing;
mod outputs;
mod series;
mod verdicts;
