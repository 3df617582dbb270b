//! `residua desugar`

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use crate::flags;
use crate::output::{Outcome, Output};

/// Print a whole description, includes and all, in the core notation
#[derive(Args)]
#[command(after_help = "Example: residua desugar de --format ron")]
pub struct Desugar {
    /// A grammar file, or the name of a shipped description
    grammar: PathBuf,
    /// The form to print
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    /// Plain clauses, which define `parses(Words, Category)`
    #[default]
    Ud,
}

impl Desugar {
    pub fn run(self, output: &mut Output<'_>) -> Outcome {
        let description = flags::load(&[self.grammar], output)?;
        match self.format {
            Format::Ud => output.print(description.to_clauses()),
        }
    }
}
