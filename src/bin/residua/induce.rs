//! `residua induce`

use clap::Args;

use crate::output::{Failure, Outcome, Output};

#[derive(Args)]
pub struct Induce {}

impl Induce {
    pub fn run(self, _output: &mut Output<'_>) -> Outcome {
        Err(Failure::Usage("not available".to_owned()))
    }
}
