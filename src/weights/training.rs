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

/// How often a long step adjusts for failure, unless it gains less than this share.
const MOST_ADJUSTMENTS: usize = 60;
const LEAST_GAIN: f64 = 1e-9;
const LONGEST_STRIDE: f64 = 4096.0;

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
    /// The expected counts of the slots in the examples.
    counts: Vec<f64>,
    /// How many usable sentences each start category has.
    sentences: Vec<f64>,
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
            sentences: Vec::new(),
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
        self.maximise(smoothing);
        self.expect();
    }

    /// Where most derivations fail, their counts swamp those of the examples and a step is tiny.
    /// They are cheap to count again, so this takes many steps for one pass over the examples,
    /// and lengthens each while that gains (Salakhutdinov and Roweis, 2003).
    pub(crate) fn long_step(&mut self, smoothing: f64) {
        if !self.adjusts_for_failure() {
            return self.step(smoothing);
        }
        let (mut stride, mut reached) = (2.0, f64::NEG_INFINITY);
        for _ in 0..MOST_ADJUSTMENTS {
            let before = self.parameters.probabilities.clone();
            self.maximise(smoothing);
            let (short, mut fit) = (self.parameters.probabilities.clone(), self.fit(smoothing));
            self.parameters.lengthen(&before, stride);
            match self.fit(smoothing) {
                better if better > fit && better.is_finite() => {
                    (fit, stride) = (better, LONGEST_STRIDE.min(2.0 * stride))
                }
                _ => (self.parameters.probabilities, stride) = (short, 2_f64.max(stride / 2.0)),
            }
            if fit - std::mem::replace(&mut reached, fit) <= LEAST_GAIN * fit.abs() {
                break;
            }
        }
        self.expect();
    }

    /// What EM raises: the log probability of the examples' counts, given success.
    fn fit(&self, smoothing: f64) -> f64 {
        self.parameters.log_probability(&self.counts, smoothing) - self.log_successes().sum::<f64>()
    }

    /// For each start category, the log probability of as many successes as it has sentences.
    fn log_successes(&self) -> impl Iterator<Item = f64> {
        let wholes = match self.adjusts_for_failure() {
            true => self.parameters.of_whole_rules(),
            false => Vec::new(),
        };
        self.fates
            .iter()
            .zip(&self.sentences)
            .map(move |(fates, sentences)| match fates {
                Some([successes, _]) => {
                    sentences * successes.inside(&wholes, &mut Sums::default()).ln()
                }
                None => 0.0,
            })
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
        self.sentences = vec![0.0; self.fates.len()];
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
            self.sentences[*start] += times;
        }
        let log_successes: Vec<f64> = self.log_successes().collect();
        for (fates, log_success) in self.fates.iter_mut().zip(log_successes) {
            match log_success.is_finite() {
                true => self.log_likelihood -= log_success,
                false => *fates = None,
            }
            self.diverged |= log_success == f64::INFINITY;
        }
    }

    /// Fits the probabilities to the counts of the examples and of the failures before them.
    fn maximise(&mut self, smoothing: f64) {
        let (mut counts, mut sums) = (self.counts.clone(), Sums::default());
        for (fates, sentences) in self.fates.iter().zip(&self.sentences) {
            let Some([successes, failures]) = fates else {
                continue;
            };
            let wholes = self.parameters.of_whole_rules();
            let success = successes.inside(&wholes, &mut sums);
            if let Some((failure, own)) = failures.expect(&wholes, &mut sums) {
                let mut of_rules = vec![0.0; wholes.len()];
                // The cap keeps the counts finite where success is all but impossible.
                failures.add(
                    &own,
                    sentences * failure.over(success).min(1e200),
                    &mut of_rules,
                );
                self.parameters.share_among_members(&of_rules, &mut counts);
            }
        }
        self.parameters.maximise(&counts, smoothing);
    }
}
