//! A whole description as plain clauses, with no grammar rules left.

mod free_order;

use rustc_hash::FxHashSet;

use self::free_order::FreeOrder;
use super::{Content, ud};
use crate::chart::{Element, Rule, with_words};
use crate::solve::{Clause, Origin, Program, Search, Signature};
use crate::term::{Cell, Store, Symbol, sym};

/// `helpers` is a program of the description's own clauses.
pub(crate) fn plain_clauses(content: &Content, helpers: &Program) -> String {
    let mut store = Store::new(content.types.clone());
    let mut text = String::new();
    match content.settings.depth {
        Some(Search::UNBOUNDED) => text += "set depth = unbounded.\n",
        Some(depth) => text += &format!("set depth = {depth}.\n"),
        None => {}
    }
    if content.settings.merges_equal_applications == Some(true) {
        text += "set count = distinct.\n";
    }
    for declaration in content.types.declarations() {
        text += &format!("type {}.\n", ud::type_text(declaration));
    }
    let free_order = FreeOrder::of(&content.rules);
    let parses = content.settings.start.as_ref().and_then(|start| {
        parses(
            start,
            takes_numbers(content),
            free_order,
            &mut store,
            helpers,
        )
    });
    let rules = content
        .rules
        .iter()
        .cloned()
        .chain(rules_for_undefined(content));
    let rules: Vec<Clause> = rules
        .filter_map(|rule| match free_order {
            Some(order) => order.clause(&rule, &mut store, helpers),
            None => rule.to_clause(&mut store, helpers),
        })
        .collect();
    let mut last = None;
    for clause in parses.iter().chain(&rules).chain(&content.clauses) {
        if last.replace(clause.signature) != Some(clause.signature) && !text.is_empty() {
            text.push('\n');
        }
        text += &ud::clause_text(clause, &content.types);
        text += ".\n";
    }
    text += &super::morphology::facts(content);
    text + &free_order.map(FreeOrder::helpers).unwrap_or_default()
}

/// The clauses that make each category a relation over a list of words and its rest.
pub(crate) fn categories_as_relations(content: &Content, helpers: &Program) -> Vec<Clause> {
    let mut store = Store::new(content.types.clone());
    let undefined = rules_for_undefined(content);
    let rules = content.rules.iter().chain(&undefined);
    if FreeOrder::of(&content.rules).is_none() {
        return rules
            .filter_map(|rule| rule.to_clause(&mut store, helpers))
            .collect();
    }
    let mut seen = FxHashSet::default();
    let firsts = rules.filter(|rule| !rule.hands_over() && seen.insert(rule.signature));
    firsts
        .filter_map(|rule| free_order::deferring(rule, &mut store))
        .collect()
}

/// Whether some rule wants a token of digits as a number.
fn takes_numbers(content: &Content) -> bool {
    let mut parts = content.rules.iter().flat_map(Rule::body);
    parts.any(|(element, word)| element == Element::NumericWord && word.as_atom().is_none())
}

/// `parses(Words, Category)`, for the start category.
fn parses(
    start: &Rule,
    numeric: bool,
    free_order: Option<FreeOrder>,
    store: &mut Store,
    helpers: &Program,
) -> Option<Clause> {
    store.clear();
    let instance = start.instantiate(store, helpers);
    let mut goals: Vec<Cell> = instance.body.iter().map(|&(_, cell)| cell).collect();
    let (words, star) = (store.variable(), store.variable());
    let head = store.term(Symbol::new("parses"), &[words, goals[0]]);
    let tokens = if numeric { store.variable() } else { words };
    goals[0] = match free_order {
        Some(order) => order.whole(store, goals[0], tokens)?,
        None => with_words(store, goals[0], tokens, Cell::NIL)?,
    };
    if numeric {
        goals.insert(0, store.term(Symbol::new("$tokens"), &[words, tokens]));
    }
    let names = [&start.names[..], &[(Symbol::new("Words"), words)]].concat();
    Clause::new(store, [head, star], &goals, &names, start.origin)
}

/// A rule that never applies for each category that is used and has none. NLTK allows such
/// categories; the notation takes them for misspellings.
pub(crate) fn rules_for_undefined(content: &Content) -> Vec<Rule> {
    let mut known: FxHashSet<Signature> = content.categories();
    let mut store = Store::default();
    let mut rules = Vec::new();
    for rule in content.settings.start.iter().chain(content.rules.iter()) {
        let daughters = rule
            .body()
            .filter(|&(element, _)| element == Element::Category);
        for category in daughters.filter_map(|(_, cell)| Signature::of(rule.graph.terms(), cell)) {
            if known.insert(category) {
                let arguments: Vec<Cell> = (0..category.arity).map(|_| store.variable()).collect();
                let (head, star) = (store.term(category.name, &arguments), store.variable());
                let body = [(Element::Goal, Cell::atom(sym::FAIL))];
                rules.extend(Rule::new(
                    &mut store,
                    [head, arguments.first().copied().unwrap_or(star)],
                    &body,
                    &[],
                    Origin::BUILT_IN,
                ));
            }
        }
    }
    rules
}
