//! A grammar with free word order as plain clauses.
//!
//! As in the DUG paper, a category takes its words from anywhere in a list, and hands the others
//! on. If some rules are ordered too, the words are numbered, and `'$stretch'(Before, After,
//! From, To)` says that a daughter took exactly those from `From` up to `To`.

use crate::chart::{Element, Rule, spellings, with_words};
use crate::solve::{Clause, Program, conjoin};
use crate::term::{Cell, Store, Symbol, sym};

#[derive(Clone, Copy)]
pub(super) struct FreeOrder {
    is_numbered: bool,
}

fn is_ordered(rule: &Rule) -> bool {
    !rule.attributes.free
        && (rule.daughter_count() > 1 || rule.elements.contains(&Element::Category))
}

impl FreeOrder {
    /// `None` if every phrase is a stretch of words in the order of its rule.
    pub(super) fn of(rules: &[Rule]) -> Option<Self> {
        Rule::need_free_order(rules).then(|| Self {
            is_numbered: rules.iter().any(is_ordered),
        })
    }

    /// The clauses that the translation calls.
    pub(super) fn helpers(self) -> String {
        let positions = if self.is_numbered {
            include_str!("positions.ud")
        } else {
            ""
        };
        format!("\n{}\n{positions}", include_str!("take.ud"))
            .trim_end()
            .to_owned()
            + "\n"
    }

    /// The goals that run a category on all of some words.
    pub(super) fn whole(self, store: &mut Store, category: Cell, words: Cell) -> Option<Cell> {
        let given = if self.is_numbered {
            store.variable()
        } else {
            words
        };
        let call = with_words(store, category, given, Cell::NIL)?;
        if !self.is_numbered {
            return Some(call);
        }
        let number = store.term(Symbol::new("$numbered"), &[words, Cell::integer(0), given]);
        Some(conjoin(store, &[number, call]))
    }

    pub(super) fn clause(
        self,
        rule: &Rule,
        store: &mut Store,
        helpers: &Program,
    ) -> Option<Clause> {
        if rule.hands_over() {
            return None;
        }
        store.clear();
        let instance = rule.instantiate(store, helpers);
        let (mut lists, mut position) = (vec![store.variable()], store.variable());
        let (mut goals, mut awaited) = (Vec::new(), None);
        for (element, cell) in instance.body {
            if element == Element::Goal {
                goals.push(cell);
                continue;
            }
            let (before, after) = (lists[lists.len() - 1], store.variable());
            lists.push(after);
            let daughter = match element {
                Element::Category => with_words(store, cell, before, after)?,
                _ => self.take(store, (element, cell), before, after),
            };
            goals.push(once_known(store, awaited.replace(after), daughter));
            if self.is_numbered && is_ordered(rule) {
                let (from, to) = (position, store.variable());
                let stretch = store.term(Symbol::new("$stretch"), &[before, after, from, to]);
                goals.push(once_known(store, Some(after), stretch));
                position = to;
            }
        }
        let head = with_words(store, instance.head, lists[0], lists[lists.len() - 1])?;
        let (names, star) = (
            rule.names_with_lists(instance.offset, &lists),
            store.variable(),
        );
        Clause::new(store, [head, star], &goals, &names, rule.origin)
    }

    fn take(self, store: &mut Store, word: (Element, Cell), before: Cell, after: Cell) -> Cell {
        let (word, position) = (spellings(store, word), store.variable());
        let taken = if self.is_numbered {
            store.term(Symbol::new("at"), &[position, word])
        } else {
            word
        };
        store.term(Symbol::new("$take"), &[taken, before, after])
    }
}

/// A goal that waits for the words left to it. Unfolding it sooner would guess them.
fn once_known(store: &mut Store, words: Option<Cell>, goal: Cell) -> Cell {
    let Some(words) = words else { return goal };
    let (is_known, outer) = (
        store.term(Symbol::new("is_list"), &[words]),
        store.variable(),
    );
    store.term(sym::IF, &[is_known, goal, Cell::atom(sym::FAIL), outer])
}

/// A clause for a category that waits until the words are known, and leaves them to the chart.
pub(super) fn deferring(rule: &Rule, store: &mut Store) -> Option<Clause> {
    store.clear();
    let arguments: Vec<Cell> = (0..rule.signature.arity + 2)
        .map(|_| store.variable())
        .collect();
    let [head, call] = [(); 2].map(|()| store.term(rule.signature.name, &arguments));
    let is_known = store.term(Symbol::new("ground"), &[arguments[arguments.len() - 2]]);
    let [outer, star] = [store.variable(), store.variable()];
    let goal = store.term(sym::IF, &[is_known, call, Cell::atom(sym::FAIL), outer]);
    Clause::new(store, [head, star], &[goal], &[], rule.origin)
}
