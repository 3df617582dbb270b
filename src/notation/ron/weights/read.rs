//! Reading weights, and matching them with the rules that a description has now.

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::document::Document;
use super::super::syntax::{Field, Value};
use super::WEIGHTS;
use super::names::Names;
use crate::notation::{Fault, Source};
use crate::solve::Signature;
use crate::term::{Symbol, Types};
use crate::weights::{Distribution, Model, Outcome, Vocabulary};

const FIELDS: &[&str] = &["category", "given", "others", "rules"];
const MOST_WARNINGS: usize = 20;
/// A sum this close to 1 is taken for rounded figures.
const ROUNDING: f64 = 1e-3;

struct Reader<'a> {
    document: Document<'a>,
    names: Names,
    categories: FxHashMap<String, Signature>,
    model: Model,
    /// Where each distribution and each outcome was given.
    distributions: Vec<(Distribution, usize)>,
    outcomes: FxHashMap<Outcome, usize>,
    /// The distributions that lost a weight, and so cannot be expected to sum to 1.
    incomplete: FxHashSet<Distribution>,
    warnings: Vec<Fault>,
}

/// The weights with their warnings, or else the errors. `declared` is the description's own.
pub(crate) fn read(
    source: &Source,
    declared: &Model,
    types: &Types,
) -> Result<(Model, Vec<Fault>), Vec<Fault>> {
    let (mut document, fields) = Document::open(source, &WEIGHTS).map_err(|fault| vec![fault])?;
    let mut fields = document.known(fields, WEIGHTS.fields);
    let categories: FxHashSet<Signature> = declared
        .choices
        .rules
        .iter()
        .map(|rule| rule.signature)
        .collect();
    let names = Names::new(&declared.choices, types);
    let mut reader = Reader {
        document,
        categories: categories
            .into_iter()
            .map(|own| (names.of_category(own), own))
            .collect(),
        names,
        model: declared.clone(),
        distributions: Vec::new(),
        outcomes: FxHashMap::default(),
        incomplete: FxHashSet::default(),
        warnings: Vec::new(),
    };
    // The vocabulary says which members there are.
    fields.sort_by_key(|field| field.name != "vocabulary");
    for Field { name, value, .. } in fields {
        match name {
            "vocabulary" => reader.vocabulary(value),
            "distributions" => {
                for at in reader.document.items(value, '[', "a list of distributions") {
                    reader.distribution(at);
                }
            }
            _ => {}
        }
    }
    reader.finish()
}

impl Reader<'_> {
    fn warn(&mut self, at: usize, message: String, help: &str) {
        self.warnings
            .push(Fault::warning(self.document.source.origin(at), message).help(help));
    }

    fn string(&mut self, at: usize) -> Option<String> {
        Some(
            self.document
                .string(at)?
                .content(self.document.source)
                .to_owned(),
        )
    }

    fn vocabulary(&mut self, value: Value) {
        let mut vocabulary = Vocabulary::default();
        for member in self.document.strings(value) {
            vocabulary.insert(Symbol::new(member.content(self.document.source)));
        }
        self.model.vocabulary = vocabulary.into();
    }

    fn weight(&mut self, at: usize) -> f64 {
        let weight = self.document.get::<f64>(at);
        match weight {
            Some(weight @ 0.0..=1e290) => return weight,
            Some(_) => self.document.note(
                self.document
                    .fault(at, "a weight must be a finite number that is not negative"),
            ),
            None => self.document.expected(at, "a number"),
        }
        0.0
    }

    fn distribution(&mut self, at: usize) {
        let (mut category, mut condition, mut others, mut rules) = (None, None, 0.0, Vec::new());
        let errors = self.document.faults.len();
        for Field { name, value, .. } in self.document.fields(at, "Distribution", FIELDS) {
            match name {
                "category" => category = self.string(value.at),
                "given" => condition = self.string(value.at).map(|text| Symbol::new(&text)),
                "others" => others = self.weight(value.at),
                _ => {
                    rules = self
                        .document
                        .items(value, '{', "a map `{\"rule\": weight, ...}`")
                }
            }
        }
        if category.is_none() && errors == self.document.faults.len() {
            self.document
                .note(self.document.fault(at, "the field `category` is missing"));
        }
        let name = category.unwrap_or_default();
        let own = self.categories.get(&name).map(|&category| Distribution {
            category,
            condition,
        });
        let own = own.filter(|&own| self.model.choices.has_distribution(own));
        match own {
            Some(own) if self.model.others.insert(own, others).is_none() => {
                self.distributions.push((own, at))
            }
            Some(own) => {
                let first = self.distributions.iter().find(|first| first.0 == own);
                let places = [first.map_or(at, |first| first.1), at];
                return self
                    .document
                    .repeated("distribution", &name, places, "join the two");
            }
            None if rules.is_empty() => self.warn(
                at,
                format!("these weights of `{name}` match no rule"),
                "they are left out",
            ),
            None => {}
        }
        for pair in rules.chunks_exact(2) {
            self.rule(own, pair[0], pair[1]);
        }
    }

    fn rule(&mut self, own: Option<Distribution>, at: usize, weight_at: usize) {
        let (Some(name), weight) = (self.string(at), self.weight(weight_at)) else {
            return;
        };
        let Model {
            choices,
            vocabulary,
            ..
        } = &self.model;
        let outcome = |(rule, word): (u32, Option<Symbol>)| {
            let own = own.filter(|&own| choices.has_rule(own, rule))?;
            word.is_none_or(|word| choices.is_member(rule, word, vocabulary))
                .then_some(Outcome {
                    rule,
                    condition: own.condition,
                    word,
                })
        };
        let fitting: Vec<Outcome> = self
            .names
            .find(&name)
            .into_iter()
            .filter_map(outcome)
            .collect();
        if let Some(&outcome) = fitting
            .iter()
            .find(|outcome| !self.outcomes.contains_key(outcome))
        {
            self.outcomes.insert(outcome, at);
            self.model.listed.insert(outcome, weight);
        } else if let Some(first) = fitting.first() {
            self.document
                .repeated("rule", &name, [self.outcomes[first], at], "keep one");
        } else {
            self.incomplete.extend(own);
            let help = "the rule was changed or removed; its weight is shared among the others";
            self.warn(at, format!("the weight of `{name}` matches no rule"), help);
        }
    }

    fn check_distributions(&mut self) {
        let (sums, choices) = (self.model.normalise(), self.model.choices.clone());
        for (own, at) in std::mem::take(&mut self.distributions) {
            let (category, sum) = (own.category, sums[&own]);
            if (sum - 1.0).abs() > ROUNDING && !self.incomplete.contains(&own) {
                let help = if sum > 0.0 {
                    "they were scaled to sum to 1"
                } else {
                    "no rule of it can be chosen"
                };
                self.warn(
                    at,
                    format!("these weights of `{category}` sum to {}", sum as f32),
                    help,
                );
            }
            // Only a plain distribution lists the rules that have probability 0.
            if own.condition.is_some() || self.model.others[&own] > 0.0 {
                continue;
            }
            for rule in choices.rules_of(own) {
                let outcome = Outcome {
                    rule,
                    condition: None,
                    word: None,
                };
                if !self.outcomes.contains_key(&outcome)
                    && !choices.rules[rule as usize].attributes.family
                {
                    let message =
                        format!("the rule `{}` has no weight here", self.names.of(outcome));
                    self.warn(
                        at,
                        message,
                        "it gets probability 0 until it is added or learned",
                    );
                }
            }
        }
    }

    fn finish(mut self) -> Result<(Model, Vec<Fault>), Vec<Fault>> {
        if !self.document.faults.is_empty() {
            return Err(self.document.faults);
        }
        if let Some(first) = self.warnings.first().filter(|_| self.outcomes.is_empty()) {
            let fault = Fault::new(first.origin(), "no weight in this file matches a rule");
            return Err(vec![fault.help("it may belong to another grammar")]);
        }
        self.check_distributions();
        if let Some(next) = self.warnings.get(MOST_WARNINGS) {
            let more = self.warnings.len() - MOST_WARNINGS;
            let summary = Fault::warning(
                next.origin(),
                format!("{more} more warnings about these weights are not shown"),
            );
            self.warnings.splice(MOST_WARNINGS.., [summary]);
        }
        Ok((self.model, self.warnings))
    }
}
