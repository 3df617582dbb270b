//! The numbers that training moves, in one array.
//!
//! Outcomes that nothing tells apart keep equal probabilities, so they share a *slot*: the
//! unseen members of a family, and all the unseen outcomes of a distribution.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Distribution, Model, Outcome};

struct Slot {
    /// `None` for the rest of the distribution.
    outcome: Option<Outcome>,
    /// The slot for the rest of its distribution.
    rest: usize,
    /// For a named member of a family, the slot for the family's other members.
    family: Option<usize>,
    /// How many outcomes share it.
    size: f64,
}

pub(super) struct Parameters {
    start: Arc<Model>,
    /// Whether to start from uniform probabilities, whatever `start` has.
    is_uniform: bool,
    slots: Vec<Slot>,
    outcomes: FxHashMap<Outcome, usize>,
    distributions: FxHashMap<Distribution, usize>,
    /// The probability of each one outcome in a slot.
    pub(super) probabilities: Vec<f64>,
}

impl Parameters {
    pub(super) fn new(start: Arc<Model>, is_uniform: bool) -> Self {
        let mut parameters = Self {
            start: start.clone(),
            is_uniform,
            slots: Vec::new(),
            outcomes: FxHashMap::default(),
            distributions: FxHashMap::default(),
            probabilities: Vec::new(),
        };
        for distribution in start.choices.unconditioned() {
            parameters.rest_of(distribution);
        }
        for (outcome, _) in start.sorted() {
            parameters.slot(outcome);
        }
        parameters
    }

    fn push(&mut self, slot: Slot, probability: f64) -> usize {
        self.slots.push(slot);
        self.probabilities.push(probability);
        self.slots.len() - 1
    }

    fn rest_of(&mut self, distribution: Distribution) -> usize {
        if let Some(&rest) = self.distributions.get(&distribution) {
            return rest;
        }
        let (start, rest) = (self.start.clone(), self.slots.len());
        let size = start.choices.size(distribution, &start.vocabulary);
        let stored = start.others.get(&distribution).copied();
        let slot = Slot {
            outcome: None,
            rest,
            family: None,
            size,
        };
        self.push(slot, stored.unwrap_or(1.0 / size.max(1.0)));
        self.distributions.insert(distribution, rest);
        let condition = distribution.condition;
        let has_weight = |rule: u32| {
            start.choices.rules[rule as usize]
                .attributes
                .weight
                .is_some()
        };
        let may_differ = !self.is_uniform && stored.is_none();
        if condition.is_none()
            || (may_differ && start.choices.rules_of(distribution).any(has_weight))
        {
            for rule in start.choices.rules_of(distribution) {
                self.slot(Outcome {
                    rule,
                    condition,
                    word: None,
                });
            }
        }
        rest
    }

    /// The slot of an outcome, which is taken out of the one that it has shared so far.
    pub(super) fn slot(&mut self, outcome: Outcome) -> usize {
        if let Some(&slot) = self.outcomes.get(&outcome) {
            return slot;
        }
        let rest = self.rest_of(self.start.choices.distribution(outcome));
        if let Some(&slot) = self.outcomes.get(&outcome) {
            return slot;
        }
        let family = outcome.word.map(|_| {
            self.slot(Outcome {
                word: None,
                ..outcome
            })
        });
        let size = match family {
            Some(_) => 1.0,
            None => self
                .start
                .choices
                .members(outcome.rule, &self.start.vocabulary),
        };
        let shared = &mut self.slots[family.unwrap_or(rest)].size;
        *shared = (*shared - size).max(0.0);
        let probability = match self.is_uniform {
            true => self.probabilities[rest],
            false => self.start.probability(outcome),
        };
        let slot = self.push(
            Slot {
                outcome: Some(outcome),
                rest,
                family,
                size,
            },
            probability,
        );
        self.outcomes.insert(outcome, slot);
        slot
    }

    /// The probability of each rule, with all its members if it is a family.
    pub(super) fn of_whole_rules(&self) -> Vec<f64> {
        let mut wholes = vec![0.0; self.slots.len()];
        for (index, (slot, each)) in self.slots.iter().zip(&self.probabilities).enumerate() {
            wholes[slot.family.unwrap_or(index)] += slot.size * each;
        }
        wholes
    }

    /// Divides counts of whole rules among their members, by their probabilities.
    pub(super) fn share_among_members(&self, of_rules: &[f64], counts: &mut [f64]) {
        let wholes = self.of_whole_rules();
        for (index, (slot, each)) in self.slots.iter().zip(&self.probabilities).enumerate() {
            let rule = slot.family.unwrap_or(index);
            if wholes[rule] > 0.0 {
                counts[index] += of_rules[rule] * (slot.size * each / wholes[rule]);
            }
        }
    }

    /// Makes the probabilities follow the counts of the slots, with `smoothing` added for each
    /// outcome. A distribution with no counts stays as it is.
    pub(super) fn maximise(&mut self, counts: &[f64], smoothing: f64) {
        let mut totals = vec![0.0; self.slots.len()];
        for (slot, count) in self.slots.iter().zip(counts) {
            totals[slot.rest] += count + smoothing * slot.size;
        }
        for ((slot, count), each) in self.slots.iter().zip(counts).zip(&mut self.probabilities) {
            if totals[slot.rest] > 0.0 {
                *each = (count / slot.size.max(1.0) + smoothing) / totals[slot.rest];
            }
        }
    }

    /// The log probability of making choices as often as some counts say.
    pub(super) fn log_probability(&self, counts: &[f64], smoothing: f64) -> f64 {
        let counts = self
            .slots
            .iter()
            .zip(counts)
            .map(|(slot, count)| count + smoothing * slot.size);
        let made = counts
            .zip(&self.probabilities)
            .filter(|&(count, _)| count > 0.0);
        made.map(|(count, each)| count * each.ln()).sum()
    }

    /// Makes the move from `before` so many times as long, in logarithms.
    pub(super) fn lengthen(&mut self, before: &[f64], times: f64) {
        let moved = |((slot, &now), &before): ((&Slot, &f64), &f64)| match now > 0.0 && before > 0.0
        {
            true => slot.size * now * (now / before).powf(times - 1.0).clamp(0.1, 10.0),
            false => slot.size * now,
        };
        let counts = self
            .slots
            .iter()
            .zip(&self.probabilities)
            .zip(before)
            .map(moved);
        self.maximise(&counts.collect::<Vec<_>>(), 0.0);
    }

    /// Multiplies each probability by a factor from 0.5 to 1.5, to break the ties of a start.
    pub(super) fn shake(&mut self, mut seed: u64) {
        let shaken = self
            .slots
            .iter()
            .zip(&self.probabilities)
            .map(|(slot, each)| {
                slot.size
                    * each
                    * (0.5 + (split_mix(&mut seed) >> 11) as f64 / (1_u64 << 53) as f64)
            });
        self.maximise(&shaken.collect::<Vec<_>>(), 0.0);
    }

    pub(super) fn model(&self) -> Model {
        let mut model = Model {
            listed: FxHashMap::default(),
            ..(*self.start).clone()
        };
        let each = |slot: usize| {
            if self.slots[slot].size > 0.0 {
                self.probabilities[slot]
            } else {
                0.0
            }
        };
        model.others.extend(
            self.distributions
                .iter()
                .map(|(&own, &rest)| (own, each(rest))),
        );
        for (index, slot) in self
            .slots
            .iter()
            .enumerate()
            .filter(|(_, slot)| slot.size > 0.0)
        {
            // A reader wants to see every rule of a plain distribution.
            let is_implied = |outcome: &Outcome| {
                outcome.condition.is_some()
                    && slot.family.is_none()
                    && each(index) == each(slot.rest)
            };
            model.listed.extend(
                slot.outcome
                    .filter(|own| !is_implied(own))
                    .map(|own| (own, each(index))),
            );
        }
        model
    }
}

/// Steele, Lea and Flood's generator. A seed must give the same start in every release.
fn split_mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mixed = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ (mixed >> 31)
}
