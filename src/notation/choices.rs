//! Checks on the attributes that say how rules are chosen.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Draft, Fault};
use crate::chart::{Element, Rule};
use crate::solve::Signature;
use crate::term::Symbol;

impl Draft {
    /// Also gives all the rules of a category the conditions that any of them has.
    pub(super) fn check_choices(&mut self) {
        let is_plain = |rule: &Rule| {
            let own = &rule.attributes;
            own.given == 0 && own.among.is_none() && !own.family
        };
        if self.rules.iter().all(is_plain) {
            return;
        }
        let mut given: FxHashMap<Signature, u32> = FxHashMap::default();
        let mut phrasal = FxHashSet::default();
        for rule in &self.rules {
            *given.entry(rule.signature).or_default() |= rule.attributes.given;
            let is_word = rule.is_atomic()
                && matches!(*rule.elements, [Element::Word | Element::NumericWord]);
            phrasal.extend((!is_word || !rule.attributes.certain).then_some(rule.signature));
        }
        for rule in &mut self.rules {
            let own = std::mem::replace(&mut rule.attributes.given, given[&rule.signature]);
            let flaw = if u32::BITS - own.leading_zeros() > rule.signature.arity {
                "`@given` names an argument that the head does not have"
            } else if rule
                .attributes
                .among
                .is_some_and(|table| !calls_table(rule, table))
            {
                "a rule with `@among` begins with a goal that calls that relation on its `@given` arguments"
            } else if rule.attributes.family && !begins_with_one_word(rule, &phrasal) {
                "a family keeps its order, and begins with a variable word or with a category whose rules are `@certain` and have one word"
            } else {
                continue;
            };
            self.faults.push(Fault::new(rule.origin, flaw));
        }
    }
}

fn calls_table(rule: &Rule, table: Symbol) -> bool {
    let table = Signature::new(table, rule.attributes.given.count_ones() as usize);
    let mut goals = rule
        .body()
        .take_while(|&(element, _)| element == Element::Goal);
    goals.any(|(_, goal)| Signature::of(rule.graph.terms(), goal) == Some(table))
}

fn begins_with_one_word(family: &Rule, phrasal: &FxHashSet<Signature>) -> bool {
    let terms = family.graph.terms();
    match family.body().find(|&(element, _)| element != Element::Goal) {
        _ if family.attributes.free => false,
        Some((Element::Category, list)) => {
            Signature::of(terms, list).is_some_and(|list| !phrasal.contains(&list))
        }
        Some((_, word)) => terms.is_variable(word),
        None => false,
    }
}
