//! Expectation-maximisation on forests that were parsed once.
//!
//! With failure adjustment it is Cussens's FAM (2001), with the failures summed on a forest
//! as in Sato, Kameya and Zhou's fgEM (2005): each sentence is taken to have come after the
//! expected number of failed attempts, and their choices count too.

use std::sync::Arc;

use super::mass::Mass;
use super::network::Sums;
use super::parameters::Parameters;
use super::{Fates, Model, Network, in_parallel};

/// Below this many products in all, starting threads costs more than it saves.
const SMALLEST_SHARED: usize = 20_000;

/// A parsed line of a corpus.
pub(crate) struct Example {
    pub(crate) network: Network,
    /// How often the corpus has it.
    pub(crate) times: usize,
    /// The number of its start category.
    pub(crate) start: usize,
}

/// A network with the slot of each of its outcomes.
struct Linked {
    network: Network,
    slots: Vec<u32>,
}

impl Linked {
    fn new(network: Network, parameters: &mut Parameters) -> Self {
        let slots = network
            .outcomes
            .iter()
            .map(|&outcome| parameters.slot(outcome) as u32);
        Self {
            slots: slots.collect(),
            network,
        }
    }

    fn inside(&self, probabilities: &[f64], sums: &mut Sums) -> Mass {
        self.network.inside(
            self.slots.iter().map(|&slot| probabilities[slot as usize]),
            sums,
        )
    }

    /// Its sum and its expected counts, unless the sum is 0 or infinite.
    fn expect(&self, probabilities: &[f64], sums: &mut Sums) -> Option<(Mass, Vec<f64>)> {
        let total = self.inside(probabilities, sums);
        (!total.is_zero() && !total.is_infinite())
            .then(|| (total, self.network.expected_counts(total, sums)))
    }

    fn add(&self, own: &[f64], times: f64, counts: &mut [f64]) {
        for (&slot, count) in self.slots.iter().zip(own) {
            counts[slot as usize] += times * count;
        }
    }
}

pub(crate) struct Training {
    parameters: Parameters,
    /// Each with its `times` and its `start`.
    examples: Vec<(Linked, f64, usize)>,
    /// For each start category, its successes and its failures if those are adjusted for.
    fates: Vec<Option<[Linked; 2]>>,
    threads: usize,
    /// The expected counts of the slots under the present probabilities.
    counts: Vec<f64>,
    /// Of the examples under the present probabilities, and given success if that is adjusted for.
    pub(crate) log_likelihood: f64,
    /// The examples whose probability is 0 or infinite, which are left out.
    pub(crate) unusable: Vec<usize>,
    /// Whether the sum over all successes has been infinite, so that failure is now ignored.
    pub(crate) diverged: bool,
}

impl Training {
    /// Starts from `start`, or from uniform probabilities with its vocabulary.
    pub(crate) fn new(
        (start, is_uniform): (Arc<Model>, bool),
        seed: Option<u64>,
        examples: Vec<Example>,
        fates: Vec<Option<Fates>>,
        threads: usize,
    ) -> Self {
        let size: usize = examples.iter().map(|example| example.network.size()).sum();
        let mut parameters = Parameters::new(start, is_uniform);
        let mut link = |network| Linked::new(network, &mut parameters);
        let examples = examples
            .into_iter()
            .map(|example| (link(example.network), example.times as f64, example.start));
        let examples = examples.collect();
        let linked = |fates: Option<Fates>| {
            fates
                .filter(Fates::can_fail)
                .map(|fates| [fates.successes, fates.failures].map(&mut link))
        };
        let fates = fates.into_iter().map(linked).collect();
        seed.into_iter().for_each(|seed| parameters.shake(seed));
        let mut training = Self {
            parameters,
            examples,
            fates,
            threads: if size < SMALLEST_SHARED { 1 } else { threads },
            counts: Vec::new(),
            log_likelihood: 0.0,
            unusable: Vec::new(),
            diverged: false,
        };
        training.expect();
        training
    }

    pub(crate) fn adjusts_for_failure(&self) -> bool {
        self.fates.iter().any(Option::is_some)
    }

    pub(crate) fn step(&mut self, smoothing: f64) {
        self.parameters.maximise(&self.counts, smoothing);
        self.expect();
    }

    pub(crate) fn model(&self) -> Model {
        self.parameters.model()
    }

    fn expect(&mut self) {
        let probabilities = &self.parameters.probabilities;
        let expected = in_parallel(&self.examples, self.threads, |(example, ..), sums| {
            example.expect(probabilities, sums)
        });
        self.counts = vec![0.0; probabilities.len()];
        self.log_likelihood = 0.0;
        self.unusable.clear();
        let mut sentences = vec![0.0; self.fates.len()];
        // Summed in the corpus's order, so that the number of threads cannot change the rounding.
        for (index, ((example, times, start), expected)) in
            self.examples.iter().zip(expected).enumerate()
        {
            let Some((total, counts)) = expected else {
                self.unusable.push(index);
                continue;
            };
            example.add(&counts, *times, &mut self.counts);
            self.log_likelihood += times * total.ln();
            sentences[*start] += times;
        }
        for (start, sentences) in sentences.into_iter().enumerate() {
            self.add_failures(start, sentences);
        }
    }

    fn add_failures(&mut self, start: usize, sentences: f64) {
        let Some([successes, failures]) = &self.fates[start] else {
            return;
        };
        let (wholes, mut sums) = (self.parameters.of_whole_rules(), Sums::default());
        let success = successes.inside(&wholes, &mut sums);
        if success.is_infinite() || success.is_zero() {
            self.fates[start] = None;
            self.diverged |= success.is_infinite();
            return;
        }
        self.log_likelihood -= sentences * success.ln();
        if let Some((failure, counts)) = failures.expect(&wholes, &mut sums) {
            let mut of_rules = vec![0.0; wholes.len()];
            // The cap keeps the counts finite where success is all but impossible.
            failures.add(
                &counts,
                sentences * failure.over(success).min(1e200),
                &mut of_rules,
            );
            self.parameters
                .share_among_members(&of_rules, &mut self.counts);
        }
    }
}
