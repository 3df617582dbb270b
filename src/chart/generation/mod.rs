//! All derivations of a grammar at once, whatever their words: those that succeed, and those
//! that fail.
//!
//! This is Earley deduction without positions. A derivation expands depth first from the left,
//! chooses a rule before it unifies the head, and ends at its first clash. Failure is one more
//! answer that a call can have, and one that its caller passes on. Restriction sets aside what
//! can cause no clash, and values that still grow are [`cut`], so the forests are finite.

mod cut;
mod tables;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::cut::Bound;
use self::tables::Explorer;
use super::rule::Instance;
use super::{Element, Forest, Grammar, Rule, restrict};
use crate::solve::{Budget, Culprit, Halt, Limit, Signature, Tabler};
use crate::term::{Cell, Frozen, Store, Symbol, Terms, sym};

/// The share of the step limit that one bound may take.
const TRIES_IN_A_BUDGET: u64 = 8;

/// The rules that a category chooses among, given the text of its condition.
type RulesOf<'a> = &'a dyn Fn(Signature, Option<Symbol>) -> Vec<u32>;

/// A rule without its words and without what is set aside.
struct Skeleton {
    /// The roots are the head and the body.
    graph: Frozen,
    elements: Vec<Element>,
}

fn is_head_word(terms: Terms<'_>, category: Cell) -> bool {
    Signature::of(terms, category) == Some(Signature::new(sym::HEAD_WORD, 1))
}

/// The categories of a dependency grammar whose rule depends on their word.
fn lexicalised(rules: &[Rule]) -> FxHashSet<Signature> {
    let has_word = |rule: &&Rule| {
        rule.body()
            .any(|(_, cell)| is_head_word(rule.graph.terms(), cell))
    };
    let conditioned = rules.iter().filter(|rule| rule.attributes.given != 0);
    let mut categories: FxHashSet<_> = conditioned.clone().map(|rule| rule.signature).collect();
    for rule in conditioned.filter(|rule| !has_word(rule)) {
        categories.remove(&rule.signature);
    }
    categories
}

impl Skeleton {
    /// The word of a `lexicalised` category moves to its callers, to be chosen before its rule.
    fn new(
        rule: &Rule,
        instance: Instance,
        lexicalised: &FxHashSet<Signature>,
        store: &mut Store,
    ) -> Self {
        let (mut roots, mut elements) = (vec![instance.head], Vec::new());
        let mut is_member = rule.attributes.family;
        for (element, cell) in instance.body {
            let callee = Signature::of(store.terms(), cell);
            match element {
                Element::Goal => {}
                // The choice of a family's word is part of the choice of its rule.
                _ if std::mem::take(&mut is_member) => continue,
                Element::Word | Element::NumericWord => continue,
                _ if lexicalised.contains(&rule.signature) && is_head_word(store.terms(), cell) => {
                    continue;
                }
                _ if callee.is_some_and(|callee| lexicalised.contains(&callee)) => {
                    roots.push(store.term(sym::HEAD_WORD, &[cell]));
                    elements.push(element);
                }
                _ => {}
            }
            roots.push(cell);
            elements.push(element);
        }
        Self {
            graph: store.freeze(&roots),
            elements,
        }
    }
}

pub(crate) struct Generation<'a> {
    grammar: &'a Grammar,
    /// The start rule is the last.
    rules: Vec<(&'a Rule, Skeleton)>,
    rules_of: RulesOf<'a>,
    /// For each category, its first rule and those of its rules that are no choice.
    categories: FxHashMap<Signature, (&'a Rule, Vec<u32>)>,
    rounds: u32,
    tabler: Option<&'a Arc<dyn Tabler>>,
}

/// An edge that names a rule is the choice of that rule.
pub(crate) struct Explored {
    pub(crate) successes: Forest,
    pub(crate) failures: Forest,
    pub(crate) approximation: Option<Approximation>,
}

/// Says that values below a depth were forgotten, so that some failures count as successes.
#[derive(Clone, Copy)]
pub(crate) struct Approximation {
    pub(crate) depth: u32,
    /// The first rule at which a value was cut.
    pub(crate) culprit: Culprit,
}

impl<'a> Generation<'a> {
    /// `rounds` is the solver's depth bound.
    pub(crate) fn new(
        grammar: &'a Grammar,
        start: &'a Rule,
        rules_of: RulesOf<'a>,
        rounds: u32,
        tabler: Option<&'a Arc<dyn Tabler>>,
    ) -> Self {
        let rules: Vec<&Rule> = grammar.rules.iter().chain([start]).collect();
        let erasures = restrict::analyse(&rules, &grammar.program, |_| false);
        let mut store = Store::new(grammar.program.types.clone());
        let mut categories: FxHashMap<Signature, (&Rule, Vec<u32>)> = FxHashMap::default();
        for (index, rule) in (0..).zip(&rules) {
            let (_, certain) = categories
                .entry(rule.signature)
                .or_insert((rule, Vec::new()));
            certain.extend(rule.attributes.certain.then_some(index));
        }
        let lexicalised = lexicalised(&grammar.rules);
        let skeletons = rules.into_iter().zip(erasures).map(|(rule, erasure)| {
            store.clear();
            let mut instance = rule.instantiate(&mut store, &grammar.program);
            erasure.apply(&mut store, instance.offset, &mut instance.body);
            (
                rule,
                Skeleton::new(rule, instance, &lexicalised, &mut store),
            )
        });
        Self {
            grammar,
            rules: skeletons.collect(),
            rules_of,
            categories,
            rounds,
            tabler,
        }
    }

    /// Follows arguments as deep as a share of the budget allows.
    pub(crate) fn explore(&self, budget: &Budget) -> Result<Explored, Box<Halt>> {
        let (mut bound, mut tighter) = (Bound::WIDEST, Bound::TIGHTER.into_iter());
        loop {
            let portion = budget.portion(budget.limits.steps / TRIES_IN_A_BUDGET);
            let mut explorer = Explorer::new(self, bound, portion);
            match explorer.run() {
                Err(halt) if matches!(*halt, Halt::Limit(Limit::Steps | Limit::Memory, _)) => {
                    bound = tighter.find(|&next| explorer.would_cut(next)).ok_or(halt)?;
                }
                explored => return explored,
            }
        }
    }
}
