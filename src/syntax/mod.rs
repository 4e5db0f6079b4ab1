//! The language: tokens, the parser, the tree, and printing as text and LaTeX.

pub(crate) mod latex;
pub(crate) mod layout;
pub(crate) mod lexer;
mod notation;
pub(crate) mod parser;
mod print;
mod remainder;
pub(crate) mod tree;
