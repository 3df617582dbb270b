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

use rustc_hash::FxHashMap;

use self::tables::Explorer;
use super::{Element, Forest, Grammar, Rule, restrict};
use crate::solve::{Budget, Culprit, Halt, Signature, Tabler};
use crate::term::{Frozen, Store, Symbol};

/// The rules that a category chooses among, given the text of its condition.
type RulesOf<'a> = &'a dyn Fn(Signature, Option<Symbol>) -> Vec<u32>;

/// A rule without its words and without what is set aside.
struct Skeleton {
    /// The roots are the head and the body.
    graph: Frozen,
    elements: Vec<Element>,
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
    /// The first rule at which a value was cut.
    pub(crate) cut: Option<Culprit>,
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
        let skeletons = rules.into_iter().zip(erasures).map(|(rule, erasure)| {
            store.clear();
            let mut instance = rule.instantiate(&mut store, &grammar.program);
            erasure.apply(&mut store, instance.offset, &mut instance.body);
            // The choice of a family's word is part of the choice of its rule.
            let first = instance
                .body
                .iter()
                .position(|&(element, _)| element != Element::Goal);
            if let Some(first) = first.filter(|_| rule.attributes.family) {
                instance.body.remove(first);
            }
            instance
                .body
                .retain(|(element, _)| matches!(element, Element::Category | Element::Goal));
            let (elements, body): (Vec<_>, Vec<_>) = instance.body.into_iter().unzip();
            let graph = store.freeze(&[&[instance.head], &body[..]].concat());
            (rule, Skeleton { graph, elements })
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

    /// Follows arguments down to `depth`, and integers up to it if `cuts_integers`.
    pub(crate) fn explore(
        &self,
        depth: u32,
        cuts_integers: bool,
        budget: Budget,
    ) -> Result<Explored, Box<Halt>> {
        Explorer::new(
            self,
            cut::Bound {
                depth,
                cuts_integers,
            },
            budget,
        )
        .run()
    }
}
