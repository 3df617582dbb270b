//! Output formats. Nothing here solves anything.

mod dependency;
mod json;
mod text;

pub(crate) use dependency::{conllu, dependency_text};
pub(crate) use text::{analysis_text, bracketed, solution_text};
