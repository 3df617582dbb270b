//! Unification: Johnson and Rosner's clauses 1 to 8, over cyclic graphs and without recursion.

use std::cmp::Ordering;

use super::graph::Kind;
use super::{Cell, Node, Store, Tag, Terms};

/// Lists and trees have no room for a forwarding pointer, so cycles and sharing through them are
/// caught with a table. It is slow, so it is used in spells, after Adams and Dybvig (2008): a
/// spell lasts until it has met this many new pairs in a row.
const VISITS_WITHOUT_TABLE: usize = 256;
const VISITS_WITH_TABLE: usize = 8;

#[derive(Default)]
struct Visits {
    all: usize,
    /// Since the table was last put aside.
    recent: usize,
}

impl Store {
    /// Makes `a` and `b` one value. After a failure the store must be undone or cleared.
    #[inline]
    pub(crate) fn unify(&mut self, a: Cell, b: Cell) -> bool {
        let (a, b) = (self.resolve(a), self.resolve(b));
        match (a.is_pointer(), b.is_pointer()) {
            _ if a == b => true,
            (true, true) => self.unify_graphs(a, b),
            (true, false) => a.tag() == Tag::Ref && self.unify_with_closed(a, b),
            (false, true) => b.tag() == Tag::Ref && self.unify_with_closed(b, a),
            (false, false) => false,
        }
    }

    fn unify_graphs(&mut self, mut a: Cell, mut b: Cell) -> bool {
        let mut visits = Visits::default();
        let unified = loop {
            if a != b && !self.unify_nodes(a, b, &mut visits) {
                self.pending.clear();
                break false;
            }
            match self.pending.pop() {
                Some(pair) => (a, b) = (self.resolve(pair.0), self.resolve(pair.1)),
                None => break true,
            }
        };
        if visits.all > VISITS_WITHOUT_TABLE {
            self.assumed = Default::default();
            self.effort += visits.all as u64 / 8;
        }
        unified
    }

    #[inline]
    fn unify_nodes(&mut self, a: Cell, b: Cell, visits: &mut Visits) -> bool {
        match (a.tag(), b.tag()) {
            (Tag::Ref, Tag::Ref) => self.unify_references(a, b),
            (Tag::Ref, _) => self.unify_with_closed(a, b),
            (_, Tag::Ref) => self.unify_with_closed(b, a),
            (Tag::Cons, Tag::Cons) | (Tag::Tree, Tag::Tree) => {
                visits.all += 1;
                visits.recent += 1;
                (visits.recent > VISITS_WITHOUT_TABLE && self.is_assumed(a, b, visits))
                    || self.queue_parts(a, b)
            }
            _ => false,
        }
    }

    #[cold]
    fn is_assumed(&mut self, a: Cell, b: Cell, visits: &mut Visits) -> bool {
        let is_assumed = !self.assume_equal(a, b);
        if is_assumed {
            visits.recent = VISITS_WITHOUT_TABLE;
        } else if visits.recent >= VISITS_WITHOUT_TABLE + VISITS_WITH_TABLE {
            visits.recent = 0;
        }
        is_assumed
    }

    /// Joins the classes of two compounds, and says whether they were apart.
    fn assume_equal(&mut self, a: Cell, b: Cell) -> bool {
        let [a, b] = [a, b].map(|mut cell| {
            while let Some(&parent) = self.assumed.get(&cell) {
                let next = self.assumed.get(&parent).copied().unwrap_or(parent);
                self.assumed.insert(cell, next);
                cell = next;
            }
            cell
        });
        a != b && self.assumed.insert(a, b).is_none()
    }

    #[inline]
    fn queue_parts(&mut self, a: Cell, b: Cell) -> bool {
        let cells = self.arena.cells();
        let (left, right) = (&cells[a.payload()..], &cells[b.payload()..]);
        // A tree's arity is compared like its other cells, and first.
        let len = match a.tag() {
            Tag::Cons => 2,
            _ if left[0] == right[0] => left[0].payload() + 2,
            _ => return false,
        };
        let parts = left[..len].iter().zip(&right[..len]);
        parts.rev().all(|(&x, &y)| queue(&mut self.pending, x, y))
    }

    /// Unifies a variable or open node with a constant, list or tree.
    #[inline]
    fn unify_with_closed(&mut self, node: Cell, closed: Cell) -> bool {
        let fits = self.at(node.payload()).tag() == Tag::Free
            || match self.terms().node(node) {
                Node::OneOf(members) => members.binary_search(&closed).is_ok(),
                Node::NoneOf(members) => closed.is_atomic() && !members.contains(&closed),
                _ => false,
            };
        if fits {
            self.bind(node, closed);
        }
        fits
    }

    #[inline]
    fn unify_references(&mut self, a: Cell, b: Cell) -> bool {
        let (older, younger) = if a < b { (a, b) } else { (b, a) };
        let (old, young) = (self.at(older.payload()), self.at(younger.payload()));
        match (old.tag(), young.tag()) {
            // Binding the unwatched one of two variables wakes nothing.
            (Tag::Free, Tag::Free) if old == Cell::FREE && young != Cell::FREE => {
                self.bind(older, younger);
            }
            (_, Tag::Free) => self.bind(younger, older),
            (Tag::Free, _) => self.bind(older, younger),
            _ => return self.merge(older, younger),
        }
        true
    }

    /// Merges two open nodes into one of them if that one holds everything, else a new one.
    fn merge(&mut self, a: Cell, b: Cell) -> bool {
        let terms = self.terms();
        let merged = match (terms.node(a), terms.node(b)) {
            (Node::Structure(_), Node::Structure(_)) => self.merge_structures(a, b),
            (Node::OneOf(x), Node::OneOf(y)) => self.narrow(a, sieve(x, y, true)),
            (Node::OneOf(x), Node::NoneOf(y)) => self.narrow(a, sieve(x, y, false)),
            (Node::NoneOf(x), Node::OneOf(y)) => self.narrow(b, sieve(y, x, false)),
            (Node::NoneOf(x), Node::NoneOf(y)) if sieve(y, x, false).is_empty() => Some(a),
            (Node::NoneOf(x), Node::NoneOf(y)) => Some(self.none_of([x, y].concat())),
            _ => None,
        };
        let Some(merged) = merged else { return false };
        for node in [a, b] {
            if node != merged {
                self.bind(node, merged);
            }
        }
        true
    }

    fn narrow(&mut self, disjunction: Cell, survivors: Vec<Cell>) -> Option<Cell> {
        match self.terms().node(disjunction) {
            Node::OneOf(members) if members.len() == survivors.len() => Some(disjunction),
            _ => self.one_of(survivors),
        }
    }

    fn merge_structures(&mut self, a: Cell, b: Cell) -> Option<Cell> {
        let terms = Terms(self.arena.cells());
        let (Node::Structure(x), Node::Structure(y)) = (terms.node(a), terms.node(b)) else {
            return None;
        };
        let mut pairs = std::mem::take(&mut self.scratch);
        pairs.clear();
        let merged = if !join(x.features, y.features, &mut pairs, &mut self.pending) {
            None
        } else if x.types.is_some() || y.types.is_some() {
            self.merge_instances(a, b, &pairs)
        } else if pairs.len() == 2 * x.features.len() {
            Some(a)
        } else if pairs.len() == 2 * y.features.len() {
            Some(b)
        } else {
            Some(self.open(Kind::Structure, pairs.len() / 2, &pairs))
        };
        self.scratch = pairs;
        merged
    }

    fn merge_instances(&mut self, a: Cell, b: Cell, pairs: &[Cell]) -> Option<Cell> {
        let terms = self.terms();
        let (Node::Structure(x), Node::Structure(y)) = (terms.node(a), terms.node(b)) else {
            return None;
        };
        let mut set = x.types.or(y.types)?.to_vec();
        super::types::intersect(&mut set, y.types.or(x.types)?);
        if !self.types.keep_admitting(&mut set, pairs.as_chunks().0) {
            return None;
        }
        let whole = [(a, x), (b, y)].into_iter().find(|(_, structure)| {
            2 * structure.features.len() == pairs.len() && structure.types == Some(&set)
        });
        Some(match whole {
            Some((node, _)) => node,
            None => self.sorted_instance(pairs, &set),
        })
    }
}

/// Queues a pair for unification, unless it is settled on sight.
#[inline]
fn queue(pending: &mut Vec<(Cell, Cell)>, a: Cell, b: Cell) -> bool {
    let undecided = a.is_pointer() || b.is_pointer();
    if a != b && undecided {
        pending.push((a, b));
    }
    a == b || undecided
}

/// Writes the union of two sorted feature lists, and queues the values that they share.
fn join(
    x: &[[Cell; 2]],
    y: &[[Cell; 2]],
    union: &mut Vec<Cell>,
    pending: &mut Vec<(Cell, Cell)>,
) -> bool {
    let (mut i, mut j) = (0, 0);
    while i < x.len() && j < y.len() {
        let order = x[i][0].cmp(&y[j][0]);
        if order == Ordering::Equal && !queue(pending, x[i][1], y[j][1]) {
            return false;
        }
        union.extend_from_slice(if order.is_gt() { &y[j] } else { &x[i] });
        i += usize::from(order.is_le());
        j += usize::from(order.is_ge());
    }
    union.extend_from_slice(x[i..].as_flattened());
    union.extend_from_slice(y[j..].as_flattened());
    true
}

/// The `members` that are in `others`, or those that are not.
fn sieve(members: &[Cell], others: &[Cell], present: bool) -> Vec<Cell> {
    let passes = |member: &Cell| others.binary_search(member).is_ok() == present;
    members.iter().copied().filter(passes).collect()
}
