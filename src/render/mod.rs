//! Output formats. Nothing here solves anything.

mod json;
mod text;

pub(crate) use text::{analysis_text, bracketed, solution_text};
