//! Merging the goals of cells that share a form, so that the form is one analysis.
//!
//! Two clauses that differ in one atom are one clause with a disjunction in its place.

use crate::solve::{Clause, for_each_call};
use crate::term::{Cell, Node, Store, Terms};

/// A clause with a set of values at each address of its graph.
pub(super) struct Merged<'a> {
    pub(super) clause: &'a Clause,
    values: Vec<Vec<Cell>>,
}

/// Whether the atom at an address is a value, and not a label, a feature or a goal.
fn is_value(clause: &Clause, address: usize) -> bool {
    let (mut cells, probe) = (clause.graph.cells().to_vec(), Cell::named("$probe"));
    cells[address] = probe;
    let (terms, roots) = (Terms(&cells), &cells[..2 + clause.goal_count]);
    let mut is_goal = false;
    for &goal in &roots[2..] {
        for_each_call(terms, goal, |call, _| {
            is_goal |= terms.resolve(call) == probe
        });
    }
    let misuses = |&cell: &Cell| match terms.node(cell) {
        Node::Tree(label, _) => terms.resolve(label) == probe,
        Node::Structure(structure) => structure.features.iter().any(|pair| pair[0] == probe),
        Node::OneOf(members) | Node::NoneOf(members) => members.contains(&probe),
        _ => false,
    };
    let reached = terms.reachable(roots);
    let holds = |&cell: &Cell| {
        let mut holds = false;
        terms.for_each_part(cell, |part| holds |= part == probe);
        holds
    };
    !is_goal && !reached.iter().any(misuses) && reached.iter().any(holds)
}

impl Merged<'_> {
    /// Takes in another, if they differ in one value at most.
    fn absorb(&mut self, other: &Self) -> bool {
        if self.values.len() != other.values.len()
            || self.clause.goal_count != other.clause.goal_count
        {
            return false;
        }
        let mut differing =
            (0..self.values.len()).filter(|&at| self.values[at] != other.values[at]);
        let Some(at) = differing.next() else {
            return true;
        };
        let merges = differing.next().is_none()
            && self.values[at][0].is_atomic()
            && other.values[at][0].is_atomic()
            && is_value(self.clause, at);
        if merges {
            self.values[at].extend(&other.values[at]);
            self.values[at].sort_unstable();
            self.values[at].dedup();
        }
        merges
    }

    /// Copies it into a store, and returns its offset.
    pub(super) fn thaw(&self, store: &mut Store) -> usize {
        let offset = store.thaw(self.clause.graph.cells());
        for (at, values) in self
            .values
            .iter()
            .enumerate()
            .filter(|(_, values)| values.len() > 1)
        {
            if let Some(disjunction) = store.one_of(values.clone()) {
                store.arena.set(offset + at, disjunction);
            }
        }
        offset
    }
}

pub(super) fn merge<'a>(clauses: impl Iterator<Item = &'a Clause>) -> Vec<Merged<'a>> {
    let alone = |clause: &'a Clause| Merged {
        clause,
        values: clause
            .graph
            .cells()
            .iter()
            .map(|&cell| vec![cell])
            .collect(),
    };
    let mut all: Vec<Merged<'a>> = clauses.map(alone).collect();
    loop {
        let (count, mut kept) = (all.len(), Vec::<Merged<'a>>::new());
        for next in all {
            if !kept.iter_mut().any(|earlier| earlier.absorb(&next)) {
                kept.push(next);
            }
        }
        if kept.len() == count {
            return kept;
        }
        all = kept;
    }
}
