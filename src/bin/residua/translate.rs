//! `residua translate`

use clap::Args;

use crate::output::{Failure, Outcome, Output};

#[derive(Args)]
pub struct Translate {}

impl Translate {
    pub fn run(self, _output: &mut Output<'_>) -> Outcome {
        Err(Failure::Usage("not available".to_owned()))
    }
}
