//! A probability for each outcome. Only those that differ from their neighbours are stored.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Choices, Distribution, Outcome, Vocabulary};

#[derive(Clone)]
pub(crate) struct Model {
    pub(crate) choices: Arc<Choices>,
    pub(crate) vocabulary: Arc<Vocabulary>,
    /// The distributions of all these are in `others`.
    pub(crate) listed: FxHashMap<Outcome, f64>,
    /// The probability of each outcome that is not listed. A distribution that is not here is
    /// as the description declares it.
    pub(crate) others: FxHashMap<Distribution, f64>,
}

impl Model {
    /// The description's own probabilities.
    pub(crate) fn declared(choices: Arc<Choices>, vocabulary: Arc<Vocabulary>) -> Self {
        Self {
            choices,
            vocabulary,
            listed: FxHashMap::default(),
            others: FxHashMap::default(),
        }
    }

    pub(crate) fn probability(&self, outcome: Outcome) -> f64 {
        let of_family = || {
            outcome.word.and_then(|_| {
                self.listed.get(&Outcome {
                    word: None,
                    ..outcome
                })
            })
        };
        let stored = (self.listed.get(&outcome))
            .or_else(of_family)
            .or_else(|| self.others.get(&self.choices.distribution(outcome)));
        stored
            .copied()
            .unwrap_or_else(|| self.choices.declared(outcome, &self.vocabulary))
    }

    /// The same, with every distribution that has no condition stored, for a file to show.
    pub(crate) fn spelt_out(&self) -> Self {
        let mut model = self.clone();
        for own in self
            .choices
            .unconditioned()
            .filter(|own| !self.others.contains_key(own))
        {
            let outcomes = self.choices.rules_of(own).map(|rule| Outcome {
                rule,
                condition: None,
                word: None,
            });
            model
                .listed
                .extend(outcomes.map(|outcome| (outcome, self.probability(outcome))));
            model.others.insert(own, 0.0);
        }
        model
    }

    /// The listed outcomes, in an order that is the same on every run.
    pub(crate) fn sorted(&self) -> Vec<(Outcome, f64)> {
        let mut listed: Vec<_> = self
            .listed
            .iter()
            .map(|(&outcome, &p)| (outcome, p))
            .collect();
        listed.sort_by_cached_key(|(outcome, _)| {
            let texts =
                [outcome.condition, outcome.word].map(|text| text.map(|text| text.as_str()));
            (texts[0], outcome.rule, texts[1])
        });
        listed
    }

    /// Scales each stored distribution to sum to 1, and returns the sums that they had.
    pub(crate) fn normalise(&mut self) -> FxHashMap<Distribution, f64> {
        let (choices, vocabulary) = (self.choices.clone(), &self.vocabulary);
        let sums =
            (self.others.iter()).map(|(&own, each)| (own, each * choices.size(own, vocabulary)));
        let mut sums: FxHashMap<Distribution, f64> = sums.collect();
        // Each listed probability stands in place of the one that would hold without it.
        for (outcome, probability) in self.sorted() {
            let own = choices.distribution(outcome);
            let (members, replaced) = match outcome.word {
                Some(_) => (
                    1.0,
                    self.probability(Outcome {
                        word: None,
                        ..outcome
                    }),
                ),
                None => (choices.members(outcome.rule, vocabulary), self.others[&own]),
            };
            *sums.entry(own).or_default() += members * (probability - replaced);
        }
        // Leaving rounding alone lets a file be read and written unchanged.
        let scale = |value: &mut f64, sum: f64| {
            if sum > 0.0 && (sum - 1.0).abs() > 1e-9 {
                *value /= sum;
            }
        };
        for (&outcome, probability) in &mut self.listed {
            scale(probability, sums[&choices.distribution(outcome)]);
        }
        self.others
            .iter_mut()
            .for_each(|(own, each)| scale(each, sums[own]));
        sums
    }
}
