//! Forgetting the parts of a value that lie below a depth, as Shieber's restriction (1985) does.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::term::{Cell, Frozen, Node, Store};

#[derive(Clone, Copy)]
pub(super) struct Bound {
    /// The arguments of a category lie at depth 1.
    pub(super) depth: u32,
    /// Whether integers larger than the depth are forgotten too, since they may be counters.
    cuts_integers: bool,
    /// How many nodes of suspended goals an answer may keep.
    residual: usize,
}

impl Bound {
    pub(super) const WIDEST: Self = Self {
        depth: 64,
        cuts_integers: false,
        residual: 1000,
    };
    /// Each is tried if the one before lets too much through.
    pub(super) const TIGHTER: [Self; 5] = [
        Self::at(24),
        Self::at(8),
        Self::at(4),
        Self::at(2),
        Self::at(1),
    ];

    const fn at(depth: u32) -> Self {
        Self {
            depth,
            cuts_integers: true,
            residual: depth as usize,
        }
    }

    /// For a block with a category and a residual, a more general one if it is past the bound.
    pub(super) fn cut(self, block: &Frozen, scratch: &mut Store) -> Option<Frozen> {
        let cells = block.cells().len();
        if cells < self.depth as usize && !self.cuts_integers {
            return None;
        }
        scratch.clear();
        scratch.thaw(block.cells());
        let [category, residual] = [scratch.at(0), scratch.at(1)];
        let was_cut = self.cut_below(category, scratch);
        let is_long = || scratch.terms().reachable(&[residual]).len() > self.residual;
        (was_cut || (residual != Cell::NIL && is_long()))
            .then(|| scratch.freeze(&[category, Cell::NIL]))
    }

    fn cut_below(self, category: Cell, store: &mut Store) -> bool {
        let (mut pending, mut seen) = (VecDeque::from([(category, 1)]), FxHashSet::default());
        let mut was_cut = false;
        while let Some((node, depth)) = pending.pop_front() {
            for address in addresses_of_parts(node, store) {
                let part = store.at(address);
                let is_counter = self.cuts_integers
                    && part
                        .as_i64()
                        .is_some_and(|n| n.unsigned_abs() > self.depth.into());
                if is_counter || (depth > self.depth && !store.terms().is_variable(part)) {
                    let fresh = store.variable();
                    store.arena.set(address, fresh);
                    was_cut = true;
                } else if part.is_pointer() && seen.insert(part) {
                    pending.push_back((part, depth + 1));
                }
            }
        }
        was_cut
    }
}

fn addresses_of_parts(node: Cell, store: &Store) -> impl Iterator<Item = usize> + use<> {
    let (first, count, stride) = match store.terms().node(node) {
        Node::Cons(..) => (0, 2, 1),
        Node::Tree(_, branches) => (2, branches.len(), 1),
        Node::Structure(structure) => (3, structure.features.len(), 2),
        _ => (0, 0, 0),
    };
    (0..count).map(move |index| node.payload() + first + index * stride)
}
