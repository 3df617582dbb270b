//! NLTK's way of counting. Two rules are *twins* if their mothers and daughters could come out
//! equal; an application of one then repeats an application of the other.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::{Element, Rule};
use crate::term::{Cell, Node, Store, Tag};

/// Comparing every pair in a larger group would cost more than treating them all as twins.
const LARGEST_COMPARED: usize = 300;

/// Whether each rule has a twin.
pub(super) fn find(rules: &[Rule], store: &mut Store) -> Vec<bool> {
    let featured = rules
        .iter()
        .enumerate()
        .filter(|(_, rule)| !rule.is_atomic());
    let mut shapes: Vec<(u64, usize)> =
        featured.map(|(index, rule)| (shape(rule), index)).collect();
    shapes.sort_unstable();
    let has_variable = |index: usize| rules[index].graph.cells().contains(&Cell::FREE);
    let mut twins = vec![false; rules.len()];
    for group in shapes
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|group| group.len() > 1)
    {
        // Rules without variables stay as they are, and no two rules are identical.
        for &(_, a) in group.iter().filter(|&&(_, index)| has_variable(index)) {
            if group.len() > LARGEST_COMPARED {
                group.iter().for_each(|&(_, index)| twins[index] = true);
                break;
            }
            for &(_, b) in group.iter().filter(|&&(_, b)| b > a || !has_variable(b)) {
                if unifiable(&rules[a], &rules[b], store) {
                    (twins[a], twins[b]) = (true, true);
                }
            }
        }
    }
    twins
}

fn patterns(rule: &Rule) -> impl Iterator<Item = Cell> {
    let daughters = rule.body().filter(|&(element, _)| element != Element::Goal);
    std::iter::once(rule.head()).chain(daughters.map(|(_, cell)| cell))
}

/// A hash of what binding variables cannot change: words, categories and their feature names.
fn shape(rule: &Rule) -> u64 {
    let (terms, mut hasher) = (rule.graph.terms(), FxHasher::default());
    for pattern in patterns(rule) {
        terms.outline(pattern).hash(&mut hasher);
        for &argument in terms
            .functor(pattern)
            .map_or(&[][..], |(_, arguments)| arguments)
        {
            if let Node::Structure(structure) = terms.node(argument) {
                structure
                    .features
                    .iter()
                    .for_each(|pair| pair[0].hash(&mut hasher));
            }
        }
    }
    hasher.finish()
}

fn unifiable(a: &Rule, b: &Rule, store: &mut Store) -> bool {
    store.clear();
    let (at_a, at_b) = (store.thaw(a.graph.cells()), store.thaw(b.graph.cells()));
    patterns(a)
        .zip(patterns(b))
        .all(|(x, y)| store.unify(x.shifted(at_a), y.shifted(at_b)))
}

/// The mother and daughters of the rule at `offset` as they were written, in a list. They share
/// its variables but not its structures, so they do not gain the features of what they match.
pub(super) fn witness(rule: &Rule, offset: usize, store: &mut Store) -> Cell {
    let copy = store.thaw(rule.graph.cells());
    for (address, &cell) in rule.graph.cells().iter().enumerate() {
        if cell == Cell::FREE {
            store.unify(
                Cell::new(Tag::Ref, copy + address),
                Cell::new(Tag::Ref, offset + address),
            );
        }
    }
    let patterns: Vec<Cell> = patterns(rule)
        .map(|pattern| pattern.shifted(copy))
        .collect();
    store.list(&patterns, Cell::NIL)
}

/// Cells that are equal for two witnesses when NLTK takes them as equal: each category is
/// compared alone, and they must share the same unbound variables.
pub(super) fn fingerprint(witness: Cell, store: &mut Store) -> Vec<Cell> {
    let (mut cells, mut variables) = (Vec::new(), Vec::new());
    for pattern in store.terms().elements(witness).0 {
        cells.extend_from_slice(store.freeze(&[pattern]).cells());
        let open = store.terms().open_nodes(&[pattern]).into_iter();
        variables.extend(open.filter(|&node| store.terms().is_variable(node)));
    }
    cells.extend_from_slice(store.freeze(&variables).cells());
    cells
}
