//! Results as text, JSON, CSV, Markdown, LaTeX and SVG.

pub(crate) mod escape;
pub(crate) mod sheet;
mod verdicts;
