//! The output formats: rows of cells, charts, and the escaping of text for each.

pub(crate) mod chart;
pub(crate) mod escape;
mod scale;
pub(crate) mod sheet;

/// A measured error, to three digits.
pub(crate) fn figure(x: f64) -> String {
    match x.abs() {
        0.0 => "0".to_owned(),
        0.1..1.0 => format!("{x:.3}"),
        1.0..10.0 => format!("{x:.2}"),
        10.0..100.0 => format!("{x:.1}"),
        100.0..10_000.0 => format!("{x:.0}"),
        _ => format!("{x:.2e}"),
    }
}
