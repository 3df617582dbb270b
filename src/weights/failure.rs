//! What becomes of a derivation that chooses its rules without regard to any sentence.

use std::sync::Arc;

use super::network::Sums;
use super::parameters::Parameters;
use super::{Choices, Distribution, Model, Network, Vocabulary};
use crate::chart::{Approximation, Generation, Grammar, Rule};
use crate::solve::{Budget, Halt, Tabler};

/// All derivations of a grammar, as two networks.
pub(crate) struct Fates {
    pub(super) successes: Network,
    /// Each of these ends at its first clash, depth first and from the left.
    pub(super) failures: Network,
    pub(crate) approximation: Option<Approximation>,
}

impl Fates {
    /// `rounds` is the solver's depth bound.
    pub(crate) fn new(
        grammar: &Grammar,
        start: &Rule,
        choices: &Choices,
        rounds: u32,
        budget: &Budget,
        tabler: Option<&Arc<dyn Tabler>>,
    ) -> Result<Self, Box<Halt>> {
        let rules_of = |category, condition| {
            choices
                .rules_of(Distribution {
                    category,
                    condition,
                })
                .collect()
        };
        let generation = Generation::new(grammar, start, &rules_of, rounds, tabler);
        let found = generation.explore(budget)?;
        let network = |forest| Network::new(forest, None, choices, &Vocabulary::default());
        Ok(Self {
            successes: network(&found.successes),
            failures: network(&found.failures),
            approximation: found.approximation,
        })
    }

    pub(crate) fn can_fail(&self) -> bool {
        self.failures.size() > 0
    }

    /// The log of the probability that a derivation succeeds.
    pub(crate) fn log_success(&self, model: &Arc<Model>) -> f64 {
        let mut parameters = Parameters::new(model.clone(), false);
        let outcomes = self.successes.outcomes.iter();
        let slots: Vec<usize> = outcomes.map(|&outcome| parameters.slot(outcome)).collect();
        let wholes = parameters.of_whole_rules();
        let weights = slots.iter().map(|&slot| wholes[slot]);
        self.successes.inside(weights, &mut Sums::default()).ln()
    }
}
