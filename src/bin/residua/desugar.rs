//! `residua desugar`

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use crate::flags;
use crate::output::{Outcome, Output};

/// Print a whole description, includes and all, as plain clauses or as RON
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
    /// One RON description, which parses as the original does
    Ron,
}

impl Desugar {
    pub fn run(self, output: &mut Output<'_>) -> Outcome {
        let description = flags::load(&[self.grammar], output)?;
        match self.format {
            Format::Ud => output.print(description.to_clauses()),
            Format::Ron => output.print(description.to_ron()),
        }
    }
}
