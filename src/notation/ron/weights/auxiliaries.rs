//! Lasting names for the categories that readers number, such as `np;2` for a branch. Adding a
//! rule would renumber them, so they are named after the rule that they are part of.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::chart::{Element, Rule};
use crate::solve::Signature;
use crate::term::Symbol;

pub(super) type Renaming = FxHashMap<Symbol, Symbol>;

/// The name without its number, if a reader made it up.
fn stem(rule: &Rule) -> Option<&'static str> {
    let name = (rule.attributes.inline).then(|| rule.signature.name.as_str())?;
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    (stem != name && stem.ends_with([';', ' '])).then_some(stem)
}

/// `text` writes a rule with other names for its categories.
pub(super) fn lasting_names(
    rules: &[Rule],
    mut text: impl FnMut(&Rule, &Renaming) -> String,
) -> Renaming {
    let mut parts: FxHashMap<Symbol, Vec<&Rule>> = FxHashMap::default();
    let (mut stems, mut pending) = (Renaming::default(), VecDeque::new());
    for rule in rules {
        let Some(stem) = stem(rule) else {
            pending.push_back(rule);
            continue;
        };
        stems.insert(rule.signature.name, Symbol::new(stem));
        parts.entry(rule.signature.name).or_default().push(rule);
    }
    let (mut names, mut taken) = (Renaming::default(), FxHashSet::default());
    while let Some(rule) = pending.pop_front().filter(|_| !parts.is_empty()) {
        let daughters = rule
            .body()
            .filter(|&(element, _)| element == Element::Category);
        let daughters = daughters.filter_map(|(_, cell)| Signature::of(rule.graph.terms(), cell));
        let own: Vec<_> = daughters
            .filter_map(|daughter| parts.remove_entry(&daughter.name))
            .collect();
        if own.is_empty() {
            continue;
        }
        let mut whole = names
            .get(&rule.signature.name)
            .map_or(String::new(), Symbol::to_string);
        for part in std::iter::once(&rule).chain(own.iter().flat_map(|(_, parts)| parts)) {
            whole += &text(part, &stems);
        }
        for (name, parts) in own {
            let stem = stems[&name];
            let mut new =
                (fingerprint(&whole)..).map(|number| Symbol::new(&format!("{stem}#{number:06x}")));
            names.extend(new.find(|&new| taken.insert(new)).map(|new| (name, new)));
            pending.extend(parts);
        }
    }
    names
}

/// 24 bits of FNV-1a. Files hold it, so it must never change.
fn fingerprint(text: &str) -> u32 {
    let mix = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    text.bytes().fold(0x811c_9dc5, mix) >> 8
}
