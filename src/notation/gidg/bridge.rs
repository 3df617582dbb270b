//! The rules that join `<np>{...}` to the `np` and `np({...})` of the other notations.
//!
//! Each name is bridged in one direction only, as the two rules together would be a cycle.

use rustc_hash::FxHashSet;

use super::survey::Survey;
use super::syntax::{Element, Kind, Name, Production};
use super::{call, closed, term};
use crate::chart::{self, Rule};
use crate::notation::{Content, Draft};
use crate::solve::Signature;
use crate::term::{Cell, Store};

/// Adds the bridges, given the rules of the other files, and returns the non-terminals that
/// those define.
pub(super) fn add(
    productions: &[Production],
    survey: &Survey,
    draft: &mut Draft,
) -> FxHashSet<Name> {
    let defined: FxHashSet<Signature> = draft.rules.iter().map(|rule| rule.signature).collect();
    let called = called_categories(draft);
    let (mut seen, mut imported) = (FxHashSet::default(), FxHashSet::default());
    let elements = productions
        .iter()
        .flat_map(|production| [&production.head].into_iter().chain(&production.sequence));
    for element in elements.filter(|element| element.name.category().is_some()) {
        let name = element.name.unlabelled();
        if !seen.insert(name) {
            continue;
        }
        let namesakes = [0, 1].map(|arity| Signature::new(name.text, arity));
        let is_foreign = namesakes.iter().any(|other| defined.contains(other));
        for other in namesakes {
            draft.store.clear();
            if defined.contains(&other) {
                imported.insert(name);
                let rule = import(element, other, survey, &mut draft.store);
                draft.rules.extend(rule);
            } else if !is_foreign
                && name.kind == Kind::NonTerminal
                && survey.defines(name)
                && (called.contains(&other) || is_called_as_relation(other, draft))
            {
                draft
                    .rules
                    .extend(export(element, other, survey, &mut draft.store));
            }
        }
    }
    imported
}

fn called_categories(draft: &Draft) -> FxHashSet<Signature> {
    let mut called: FxHashSet<Signature> = draft.uses.categories.keys().copied().collect();
    for rule in draft.rules.iter().chain(&draft.settings.start) {
        let daughters = rule.body().filter(|it| it.0 == chart::Element::Category);
        called.extend(daughters.filter_map(|(_, cell)| Signature::of(rule.graph.terms(), cell)));
    }
    called
}

fn is_called_as_relation(category: Signature, draft: &Draft) -> bool {
    let relation = Content::as_relation(category);
    let clauses = draft.clauses.iter().chain(crate::notation::ud::prelude());
    let mut defined = (clauses.map(|it| it.signature)).chain(crate::solve::builtin_signatures());
    draft.uses.relations.contains_key(&relation) && !defined.any(|other| other == relation)
}

fn foreign(other: Signature, features: Cell, store: &mut Store) -> Cell {
    store.term(other.name, &[features][..other.arity as usize])
}

/// The whole phrase of the other notation is one node.
fn import(element: &Element, other: Signature, survey: &Survey, store: &mut Store) -> Option<Rule> {
    let (name, features) = (element.name, store.variable());
    let [identity, inputs, ends, tails, goal] = [(); 5].map(|()| store.variable());
    let is_open = survey.is_open(name);
    let parts = [
        ("inputs", Some(inputs)),
        (
            "tree",
            Some(term(store, "phrase", &[identity, features, inputs])),
        ),
        ("words", Some(store.list(&[identity], Cell::NIL))),
        (
            "kind",
            survey.is_deletable(name).then(|| Cell::named("node")),
        ),
        ("ends", is_open.then_some(ends)),
        ("more_ends", is_open.then_some(ends)),
        ("tails", is_open.then_some(tails)),
        ("more_tails", is_open.then_some(tails)),
        ("held", is_open.then_some(goal)),
        ("released", is_open.then_some(goal)),
    ];
    let head = call(store, name.category()?, features, &parts);
    let body = [(chart::Element::Category, foreign(other, features, store))];
    Rule::new(store, [head, Cell::NIL], &body, &[], element.origin)
}

fn export(element: &Element, other: Signature, survey: &Survey, store: &mut Store) -> Option<Rule> {
    let features = store.variable();
    let is_open = survey.is_open(element.name);
    let (phrase, link) = closed(store, element.name.category()?, features, is_open);
    let mut body = vec![(chart::Element::Category, phrase)];
    body.extend(link.map(|link| (chart::Element::Goal, link)));
    let head = foreign(other, features, store);
    let star = if other.arity == 1 {
        features
    } else {
        store.variable()
    };
    Rule::new(store, [head, star], &body, &[], element.origin)
}
