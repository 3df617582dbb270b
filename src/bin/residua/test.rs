//! `residua test`

use clap::Args;

use crate::output::{Failure, Outcome, Output};

#[derive(Args)]
pub struct Test {}

impl Test {
    pub fn run(self, _output: &mut Output<'_>) -> Outcome {
        Err(Failure::Usage("not available".to_owned()))
    }
}
