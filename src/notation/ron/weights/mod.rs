//! Weights as a RON file: for each distribution, the probabilities of its rules by name.

mod auxiliaries;
mod names;
mod read;

use rustc_hash::FxHashMap;

use self::names::Names;
pub(crate) use self::read::read;
use super::document::Format;
use super::write::literal;
use crate::term::Types;
use crate::weights::{Distribution, Model};

const WEIGHTS: Format = Format {
    name: "Weights",
    version: 1,
    fields: &["version", "distributions", "vocabulary"],
};

/// Distributions and rules are sorted by name, so that two files can be compared line by line.
pub(crate) fn write(model: &Model, types: &Types) -> String {
    let names = Names::new(&model.choices, types);
    let mut listed: FxHashMap<Distribution, Vec<(String, f64)>> = FxHashMap::default();
    for (outcome, probability) in model.sorted() {
        let rules = listed
            .entry(model.choices.distribution(outcome))
            .or_default();
        rules.push((names.of(outcome), probability));
    }
    let mut distributions: Vec<_> = model.others.iter().collect();
    distributions.sort_by_cached_key(|(own, _)| {
        (
            names.of_category(own.category),
            own.condition.map(|text| text.as_str()),
        )
    });
    let mut text = format!(
        "{}(\n    version: {},\n    distributions: [\n",
        WEIGHTS.name, WEIGHTS.version
    );
    for (own, &others) in distributions {
        text += &format!(
            "        (category: {}, ",
            literal(&names.of_category(own.category))
        );
        if let Some(condition) = own.condition {
            text += &format!("given: {}, ", literal(condition.as_str()));
        }
        if others > 0.0 {
            text += &format!("others: {others:?}, ");
        }
        text += "rules: {\n";
        let mut rules = listed.remove(own).unwrap_or_default();
        rules.sort_by(|a, b| a.0.cmp(&b.0));
        for (name, probability) in rules {
            text += &format!("            {}: {probability:?},\n", literal(&name));
        }
        text += "        }),\n";
    }
    text += "    ],\n";
    if model.vocabulary.is_learned() {
        text += "    vocabulary: [\n";
        for member in model.vocabulary.sorted() {
            text += &format!("        {},\n", literal(member));
        }
        text += "    ],\n";
    }
    text + ")\n"
}
