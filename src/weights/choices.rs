//! The distributions of a grammar, and the rules that each chooses among.
//!
//! Nothing here is multiplied out. Rules are grouped by the conditions that they hold under,
//! and a family is one rule with a number of members.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Vocabulary;
use crate::chart::{Condition, Element, Grammar, Rule};
use crate::lexicon::Token;
use crate::solve::Signature;
use crate::term::Symbol;

/// The choice of a rule for a category, under one value of its condition.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Distribution {
    pub(crate) category: Signature,
    /// As [`Condition::text`] writes it.
    pub(crate) condition: Option<Symbol>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Outcome {
    pub(crate) rule: u32,
    pub(crate) condition: Option<Symbol>,
    /// Which member, if the rule is a family. `None` stands for all that are not named apart.
    pub(crate) word: Option<Symbol>,
}

/// An amount that grows with the vocabulary.
#[derive(Clone, Copy, Default)]
struct Amount {
    fixed: f64,
    for_each_word: f64,
}

impl Amount {
    fn add(&mut self, amount: f64, members: Option<usize>) {
        match members {
            Some(members) => self.fixed += amount * members as f64,
            None => self.for_each_word += amount,
        }
    }

    fn with(self, vocabulary: &Vocabulary) -> f64 {
        self.fixed + self.for_each_word * vocabulary.len() as f64
    }
}

/// Rules of one category that are in the same distributions.
#[derive(Default)]
struct Group {
    rules: Vec<u32>,
    members: Amount,
    declared: Amount,
}

/// The values of the condition under which a rule is chosen.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Scope {
    Any,
    One(Symbol),
    /// The facts of a relation.
    Among(Signature),
}

pub(crate) struct Choices {
    pub(crate) rules: Arc<[Rule]>,
    groups: FxHashMap<(Signature, Scope), Group>,
    /// The tables of conditions that each category's rules name, and the values in each.
    tables_of: FxHashMap<Signature, Vec<Signature>>,
    tables: FxHashMap<Signature, FxHashSet<Symbol>>,
    /// The words of each category that a family begins with.
    words: FxHashMap<Signature, FxHashSet<Symbol>>,
    has_families: bool,
}

impl Choices {
    pub(crate) fn new(grammar: &Grammar) -> Self {
        let rules = &grammar.rules;
        let families = || rules.iter().filter(|rule| rule.attributes.family);
        let lists = families().filter_map(word_list);
        let mut choices = Self {
            rules: rules.clone(),
            groups: FxHashMap::default(),
            tables_of: FxHashMap::default(),
            tables: FxHashMap::default(),
            words: lists.map(|list| (list, FxHashSet::default())).collect(),
            has_families: families().next().is_some(),
        };
        for rule in rules.iter().filter(|_| choices.has_families) {
            if let Some(words) = choices.words.get_mut(&rule.signature) {
                let spelt = rule.body().filter_map(|(_, word)| word.text());
                words.extend(spelt.map(|word| Symbol::new(&word)));
            }
        }
        for (index, rule) in (0..).zip(rules.iter()) {
            if !rule.attributes.certain {
                choices.add(index, rule, grammar);
            }
        }
        choices
    }

    fn add(&mut self, index: u32, rule: &Rule, grammar: &Grammar) {
        let (scope, members) = (scope(rule), self.fixed_members(rule));
        let group = self.groups.entry((rule.signature, scope)).or_default();
        if let (Scope::Among(table), []) = (scope, &group.rules[..]) {
            self.tables_of
                .entry(rule.signature)
                .or_default()
                .push(table);
            self.tables.entry(table).or_insert_with(|| {
                let facts = grammar.program.clauses_of(table).into_iter().flatten();
                facts
                    .filter_map(|fact| Condition::text(fact.graph.terms(), fact.arguments()))
                    .collect()
            });
        }
        group.rules.push(index);
        group.members.add(1.0, members);
        group
            .declared
            .add(rule.attributes.weight.unwrap_or(1.0), members);
    }

    /// `None` for a family over any word.
    fn fixed_members(&self, rule: &Rule) -> Option<usize> {
        match rule.attributes.family {
            true => Some(self.words.get(&word_list(rule)?)?.len()),
            false => Some(1),
        }
    }

    /// How many rules this one stands for.
    pub(crate) fn members(&self, rule: u32, vocabulary: &Vocabulary) -> f64 {
        let members = self.fixed_members(&self.rules[rule as usize]);
        members.unwrap_or(vocabulary.len()) as f64
    }

    pub(crate) fn is_member(&self, family: u32, word: Symbol, vocabulary: &Vocabulary) -> bool {
        match word_list(&self.rules[family as usize]) {
            Some(list) => self
                .words
                .get(&list)
                .is_some_and(|words| words.contains(&word)),
            None => vocabulary.contains(word),
        }
    }

    /// Whether some family takes any word.
    pub(crate) fn needs_vocabulary(&self) -> bool {
        self.groups
            .values()
            .any(|group| group.members.for_each_word > 0.0)
    }

    /// Which member each token is, of a family with a list of words and of one over any word.
    pub(super) fn words_of(&self, tokens: &[Token], vocabulary: &Vocabulary) -> Vec<[Symbol; 2]> {
        let members = |token: &Token| {
            let member = vocabulary.member(&token.text);
            [Symbol::existing(&token.text).unwrap_or(member), member]
        };
        tokens
            .iter()
            .filter(|_| self.has_families)
            .map(members)
            .collect()
    }

    /// The choice that applying a rule makes, if it makes one. `word` is its first.
    #[inline]
    pub(super) fn outcome(
        &self,
        index: u32,
        condition: Option<Symbol>,
        word: impl FnOnce() -> Option<[Symbol; 2]>,
    ) -> Option<Outcome> {
        let rule = self
            .rules
            .get(index as usize)
            .filter(|rule| !rule.attributes.certain)?;
        let is_open = || {
            rule.elements.iter().find(|&&part| part != Element::Goal) != Some(&Element::Category)
        };
        let word = rule.attributes.family.then(word).flatten();
        Some(Outcome {
            rule: index,
            condition,
            word: word.map(|word| word[usize::from(is_open())]),
        })
    }

    pub(crate) fn distribution(&self, outcome: Outcome) -> Distribution {
        Distribution {
            category: self.rules[outcome.rule as usize].signature,
            condition: outcome.condition,
        }
    }

    /// The distributions that have no condition, in the order of their first rules.
    pub(crate) fn unconditioned(&self) -> impl Iterator<Item = Distribution> {
        let mut seen = FxHashSet::default();
        let rules = self.rules.iter();
        rules
            .filter(|rule| rule.attributes.given == 0 && !rule.attributes.certain)
            .filter(move |rule| seen.insert(rule.signature))
            .map(|rule| Distribution {
                category: rule.signature,
                condition: None,
            })
    }

    fn scopes(&self, distribution: Distribution) -> impl Iterator<Item = Scope> {
        let Distribution {
            category,
            condition,
        } = distribution;
        let tables = self.tables_of.get(&category).into_iter().flatten();
        let has_it = move |table: &&Signature| {
            condition.is_some_and(|value| self.tables[table].contains(&value))
        };
        std::iter::once(Scope::Any)
            .chain(condition.map(Scope::One))
            .chain(tables.filter(has_it).map(|&table| Scope::Among(table)))
    }

    fn groups(&self, distribution: Distribution) -> impl Iterator<Item = &Group> {
        let group = move |scope| self.groups.get(&(distribution.category, scope));
        self.scopes(distribution).filter_map(group)
    }

    pub(crate) fn rules_of(&self, distribution: Distribution) -> impl Iterator<Item = u32> {
        self.groups(distribution)
            .flat_map(|group| group.rules.iter().copied())
    }

    pub(crate) fn has_distribution(&self, distribution: Distribution) -> bool {
        let first = self
            .rules_of(distribution)
            .next()
            .map(|rule| &self.rules[rule as usize]);
        first.is_some_and(|rule| (rule.attributes.given != 0) == distribution.condition.is_some())
    }

    pub(crate) fn has_rule(&self, distribution: Distribution, rule: u32) -> bool {
        self.groups(distribution)
            .any(|group| group.rules.binary_search(&rule).is_ok())
    }

    /// The number of outcomes, with each member of a family.
    pub(crate) fn size(&self, distribution: Distribution, vocabulary: &Vocabulary) -> f64 {
        self.groups(distribution)
            .map(|group| group.members.with(vocabulary))
            .sum()
    }

    /// The probability that the description itself gives: uniform, unless it has weights.
    pub(super) fn declared(&self, outcome: Outcome, vocabulary: &Vocabulary) -> f64 {
        let groups = self.groups(self.distribution(outcome));
        let total: f64 = groups.map(|group| group.declared.with(vocabulary)).sum();
        let weight = self.rules[outcome.rule as usize].attributes.weight;
        if total > 0.0 {
            weight.unwrap_or(1.0) / total
        } else {
            0.0
        }
    }
}

/// The category whose words are a family's members, unless any word is.
fn word_list(family: &Rule) -> Option<Signature> {
    match family
        .body()
        .find(|&(element, _)| element != Element::Goal)?
    {
        (Element::Category, list) => Signature::of(family.graph.terms(), list),
        _ => None,
    }
}

fn scope(rule: &Rule) -> Scope {
    let given = rule.attributes.given;
    match rule.attributes.among {
        _ if given == 0 => Scope::Any,
        Some(table) => Scope::Among(Signature::new(table, given.count_ones() as usize)),
        None => {
            let terms = rule.graph.terms();
            Condition::text(terms, &Condition::values(terms, rule.head(), given))
                .map_or(Scope::Any, Scope::One)
        }
    }
}
