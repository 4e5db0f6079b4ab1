//! The output formats: rows of cells, charts, and the escaping of text for each.

pub(crate) mod chart;
pub(crate) mod escape;
mod scale;
pub(crate) mod sheet;
