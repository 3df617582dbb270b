//! What a weights file calls a rule: its own name if it has one, or else its text in the
//! notation. Neither depends on other rules, on its place, or on what its variables are called.

use rustc_hash::FxHashMap;

use super::auxiliaries::{Renaming, lasting_names};
use crate::chart::{Attributes, Element, Rule};
use crate::notation::ud;
use crate::solve::Signature;
use crate::term::{Cell, Store, Symbol, Types};
use crate::weights::{Choices, Outcome};

const ARROW: &str = " --> ";
/// Stands in a family's text where a member has its word.
const GAP: &str = "\u{fdd0}";
/// In place of a word, all the members that are not named apart.
const OTHER_WORDS: &str = "...";

pub(super) struct Names {
    /// Each rule's name. That of a family has a second part, which follows the word.
    parts: Vec<(String, Option<String>)>,
    /// The rules of each name, and the families of each head.
    rules: FxHashMap<String, Vec<u32>>,
    auxiliaries: Renaming,
}

impl Names {
    pub(super) fn new(choices: &Choices, types: &Types) -> Self {
        let mut store = Store::default();
        let mut names = Self {
            auxiliaries: lasting_names(&choices.rules, |rule, names| {
                text(rule, names, types, &mut store)
            }),
            parts: Vec::new(),
            rules: FxHashMap::default(),
        };
        for (index, rule) in (0..).zip(choices.rules.iter()) {
            if rule.attributes.certain {
                names.parts.push(Default::default());
                continue;
            }
            let text = text(rule, &names.auxiliaries, types, &mut store);
            let split = text
                .split_once(&format!("\"{GAP}\""))
                .filter(|_| rule.attributes.family);
            let (key, parts) = match split {
                Some((before, after)) => (head(&text), (before.to_owned(), Some(after.to_owned()))),
                None => (&text[..], (text.clone(), None)),
            };
            names.rules.entry(key.to_owned()).or_default().push(index);
            names.parts.push(parts);
        }
        names
    }

    pub(super) fn of_category(&self, category: Signature) -> String {
        let name = *self
            .auxiliaries
            .get(&category.name)
            .unwrap_or(&category.name);
        Signature { name, ..category }.to_string()
    }

    pub(super) fn of(&self, outcome: Outcome) -> String {
        match &self.parts[outcome.rule as usize] {
            (name, None) => name.clone(),
            (before, Some(after)) => {
                let word = outcome.word.map_or(OTHER_WORDS.to_owned(), ud::word_text);
                format!("{before}{word}{after}")
            }
        }
    }

    /// The rules that a name fits, each with its word if it names one member of a family.
    pub(super) fn find(&self, name: &str) -> Vec<(u32, Option<Symbol>)> {
        let keys = [Some(name), Some(head(name)).filter(|&head| head != name)];
        let rules = keys
            .into_iter()
            .flatten()
            .filter_map(|key| self.rules.get(key))
            .flatten();
        let fit = |&rule: &u32| match &self.parts[rule as usize] {
            (own, None) => (own == name).then_some((rule, None)),
            (before, Some(after)) => match name.strip_prefix(before)?.strip_suffix(after)? {
                OTHER_WORDS => Some((rule, None)),
                word => Some((rule, Some(ud::read_word(word)?))),
            },
        };
        rules.filter_map(fit).collect()
    }
}

fn head(name: &str) -> &str {
    name.split_once(ARROW).map_or(name, |(head, _)| head)
}

/// The goal that lists a rule's conditions is left out, since the file gives each condition.
fn text(rule: &Rule, renaming: &Renaming, types: &Types, store: &mut Store) -> String {
    let Attributes {
        name,
        family,
        among,
        free,
        ..
    } = rule.attributes;
    match name {
        Some(name) if family => return format!("{name}{ARROW}\"{GAP}\""),
        Some(name) => return name.to_string(),
        None => {}
    }
    store.clear();
    let renamed = |cell: &Cell| {
        let name = cell.as_atom().and_then(|name| renaming.get(&name));
        name.map_or(*cell, |&name| Cell::atom(name))
    };
    let offset = store.thaw(&rule.graph.cells().iter().map(renamed).collect::<Vec<_>>());
    let (mut roots, mut elements) = (vec![store.at(offset), store.at(offset + 1)], Vec::new());
    let mut lacks_gap = family;
    for (element, cell) in rule.body() {
        let callee = Signature::of(rule.graph.terms(), cell).map(|callee| callee.name);
        let (element, cell) = match element {
            Element::Goal if among.is_some() && callee == among => continue,
            Element::Goal => (element, cell),
            _ if std::mem::take(&mut lacks_gap) => (Element::Word, Cell::named(GAP)),
            Element::Category => (element, renamed(&cell)),
            _ => (element, cell),
        };
        elements.push(element);
        roots.push(cell.shifted(offset));
    }
    let bare = Rule {
        graph: store.freeze(&roots),
        elements: elements.into(),
        names: Box::default(),
        attributes: Attributes {
            free,
            ..Attributes::default()
        },
        ..*rule
    };
    ud::rule_text(&bare, types)
}
