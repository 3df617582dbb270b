//! The orders that the words of one derivation can stand in.
//!
//! A phrase of an ordered rule is a *block*: it stays together, and so does each daughter. Free
//! rules pool the words and blocks under them, and a pool can be in any order.

use rustc_hash::FxHashMap;

use super::Generator;
use crate::chart::Element;
use crate::term::Cell;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Unit {
    Word(Cell),
    Group(usize),
}

#[derive(Default)]
struct Group {
    is_pool: bool,
    units: Vec<Unit>,
    /// Positions in `units`. Equal words have the first one's, so no order comes twice.
    order: Vec<usize>,
}

/// Group 0 is the sentence.
pub(super) struct Orders(Vec<Group>);

impl Orders {
    /// `rules` has each rule before its daughters, and `words` are in the order written.
    pub(super) fn new(generator: &Generator, rules: &[u32], words: &[Cell]) -> Self {
        let (mut rules, mut words) = (rules.iter(), words.iter());
        let mut groups = vec![Group::default()];
        let mut pending = vec![(Element::Category, 0)];
        while let Some((element, mut group)) = pending.pop() {
            if element != Element::Category {
                let word = words.next().map(|&word| Unit::Word(word));
                groups[group].units.extend(word);
            } else if let Some(rule) = rules.next().map(|&id| generator.rule(id)) {
                let is_pool = rule.attributes.free;
                if is_pool != groups[group].is_pool {
                    let new = groups.len();
                    groups[std::mem::replace(&mut group, new)]
                        .units
                        .push(Unit::Group(new));
                    groups.push(Group {
                        is_pool,
                        ..Group::default()
                    });
                }
                let daughters = rule.elements.iter().filter(|&&part| part != Element::Goal);
                pending.extend(daughters.rev().map(|&daughter| (daughter, group)));
            }
        }
        for at in (0..groups.len()).rev() {
            let mut units = std::mem::take(&mut groups[at].units);
            units.retain(|unit| !matches!(*unit, Unit::Group(id) if groups[id].units.is_empty()));
            let mut firsts = FxHashMap::default();
            let first = |(position, unit)| *firsts.entry(unit).or_insert(position);
            let group = &mut groups[at];
            group.order = units.iter().copied().enumerate().map(first).collect();
            if group.is_pool {
                group.order.sort_unstable();
            }
            group.units = units;
        }
        Self(groups)
    }

    pub(super) fn words(&self) -> Vec<Cell> {
        let (mut words, mut pending) = (Vec::new(), vec![Unit::Group(0)]);
        while let Some(unit) = pending.pop() {
            match unit {
                Unit::Word(word) => words.push(word),
                Unit::Group(id) => {
                    let Group { units, order, .. } = &self.0[id];
                    pending.extend(order.iter().rev().map(|&position| units[position]));
                }
            }
        }
        words
    }

    /// Puts each pool in a random order. `below` draws a number less than its argument.
    pub(super) fn shuffle(&mut self, mut below: impl FnMut(usize) -> usize) {
        for pool in self.0.iter_mut().filter(|group| group.is_pool) {
            for last in (1..pool.order.len()).rev() {
                pool.order.swap(last, below(last + 1));
            }
        }
    }

    /// `false` after the last order.
    pub(super) fn advance(&mut self) -> bool {
        let mut pools = self.0.iter_mut().rev().filter(|group| group.is_pool);
        pools.any(|pool| permute(&mut pool.order))
    }
}

/// Steps to the next permutation; or from the last to the first, and returns `false`.
fn permute(order: &mut [usize]) -> bool {
    let Some(pivot) = order.windows(2).rposition(|pair| pair[0] < pair[1]) else {
        order.reverse();
        return false;
    };
    let above = order.iter().rposition(|&other| other > order[pivot]);
    order.swap(pivot, above.unwrap_or(pivot));
    order[pivot + 1..].reverse();
    true
}
