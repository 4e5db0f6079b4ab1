//! Results as text, JSON, CSV, Markdown, LaTeX and SVG.

pub(crate) mod escape;
mod verdicts;
