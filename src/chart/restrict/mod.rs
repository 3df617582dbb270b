//! Restriction: which arguments and features can be set aside while parsing.
//!
//! A *slot* is an argument of a category or relation, or a path of features and branches in one. It can be
//! set aside if it only ever passes a value along. One side of every unification at it, the
//! *receiver*, is then a variable that nothing else binds, and whose other occurrences all
//! *give* to slots that are set aside too. Such equations always have a solution, so leaving
//! them out loses no failure. This is the "simply moded" condition of Apt and Etalle (1993),
//! carried over to feature paths.
//!
//! An `Out` slot is received by the caller, as a tree or a meaning is. An `In` slot is received
//! by the head, as the tail of a difference list is.

mod lists;
mod modes;
mod routes;

use self::modes::{Slots, settle};
use self::routes::{Callee, Routes};
use super::{Element, Rule};
use crate::solve::Program;
use crate::term::{Cell, Store};

/// What to leave out of one rule.
#[derive(Default)]
pub(crate) struct Erasure {
    /// The addresses in the rule's graph of the values to forget.
    values: Vec<u32>,
    /// The positions in the body of the goals to skip.
    goals: Vec<usize>,
    /// The arguments of the head that a call must match, and that the phrase then forgets.
    results: Vec<usize>,
}

/// One erasure for each rule. Nothing that a `pinned` rule touches is set aside.
pub(crate) fn analyse(
    rules: &[&Rule],
    program: &Program,
    pinned: impl Fn(usize) -> bool,
) -> Vec<Erasure> {
    let mut erasures: Vec<Erasure> = rules.iter().map(|_| Erasure::default()).collect();
    if rules.iter().all(|rule| rule.is_atomic()) {
        return erasures;
    }
    let (all, slots) = settled(rules, program, pinned);
    for (erasure, routes) in erasures.iter_mut().zip(&all) {
        *erasure = Erasure::new(routes, &slots);
    }
    erasures
}

/// Erasures that hold whatever the start category's arguments are, if no variable is in them
/// twice. There are such if all that can be set aside is whole arguments that go up: then a
/// call hands each part of an argument down once, and nothing needs it back.
pub(super) fn results(rules: &[&Rule], program: &Program) -> Option<Vec<Erasure>> {
    let (all, slots) = settled(rules, program, |_| false);
    let erasure = |routes: &Routes<'_>| {
        let mut results = Vec::new();
        for edge in routes
            .edges
            .iter()
            .filter(|edge| slots.is_outermost_aside(edge.slot))
        {
            let [argument] = slots.path(edge.slot).1[..] else {
                return None;
            };
            if !slots.receives(edge.slot, false) {
                return None;
            }
            results.extend(edge.in_head.then_some(argument.payload()));
        }
        Some(Erasure {
            results,
            ..Erasure::default()
        })
    };
    all.iter().map(erasure).collect()
}

fn settled<'a>(
    rules: &[&'a Rule],
    program: &'a Program,
    pinned: impl Fn(usize) -> bool,
) -> (Vec<Routes<'a>>, Slots) {
    let mut slots = Slots::default();
    let all = routes::collect(rules, program, &mut slots);
    for (index, routes) in all.iter().enumerate() {
        if index < rules.len() && pinned(index) {
            routes.atoms.iter().for_each(|atom| slots.pin(atom.slot));
        }
    }
    for slot in lists::unproven_concatenations(&all, &slots) {
        slots.pin(slot);
    }
    settle(&all, &mut slots);
    (all, slots)
}

impl Erasure {
    fn new(routes: &Routes<'_>, slots: &Slots) -> Self {
        let mut erasure = Self::default();
        let aside = routes
            .edges
            .iter()
            .filter(|edge| slots.is_outermost_aside(edge.slot));
        // A structure may be reached in several ways, and must be idle in all of them.
        let is_idle = |address: u32| {
            let ways = routes.edges.iter().filter(|edge| edge.address == address);
            !routes.is_enclosed(address)
                && ways
                    .into_iter()
                    .all(|edge| slots.aside_at(edge.slot).is_some())
        };
        let values = aside.filter(|edge| {
            edge.address != 0 && (!routes.shares_structure || is_idle(edge.address))
        });
        erasure.values.extend(values.map(|edge| edge.address));
        for atom in &routes.atoms {
            if let Callee::Function(position) = atom.callee {
                erasure
                    .goals
                    .extend((!slots.is_pinned(atom.slot)).then_some(position));
            }
        }
        erasure
    }

    /// The head of an instance, as its phrase has it.
    pub(super) fn mother(&self, store: &mut Store, head: Cell) -> Cell {
        let Some((name, arguments)) = store
            .terms()
            .functor(head)
            .filter(|_| !self.results.is_empty())
        else {
            return head;
        };
        let mut arguments = arguments.to_vec();
        for &result in &self.results {
            arguments[result] = store.variable();
        }
        store.term(name, &arguments)
    }

    /// Applies this to a fresh instance of its rule. The features stay, with fresh variables.
    pub(crate) fn apply(&self, store: &mut Store, offset: usize, body: &mut Vec<(Element, Cell)>) {
        for &address in &self.values {
            let fresh = store.variable();
            store.arena.set(offset + address as usize, fresh);
        }
        for &position in self.goals.iter().rev() {
            body.remove(position);
        }
    }
}
