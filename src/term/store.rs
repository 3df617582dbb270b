//! The scratch store: where values are built and bound.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::graph::Kind;
use super::{Arena, Cell, Mark, Symbol, Tag, Terms, Types, sym};

#[derive(Default)]
pub(crate) struct Store {
    pub(crate) arena: Arena,
    pub(crate) types: Arc<Types>,
    /// The watcher lists of what has learned something, for the agenda to drain.
    pub(crate) woken: Vec<u32>,
    /// Work done on large values, in steps, for whoever keeps the budget to collect.
    pub(crate) effort: u64,
    /// Pairs that the running unification has yet to visit.
    pub(super) pending: Vec<(Cell, Cell)>,
    /// Lists and trees that the running unification already takes as equal.
    pub(super) assumed: FxHashMap<Cell, Cell>,
    /// While freezing, the address of each node's copy. All 0 otherwise.
    pub(super) copies: Vec<u32>,
    pub(super) copied: Vec<u32>,
    pub(super) scratch: Vec<Cell>,
}

impl Store {
    pub(crate) fn new(types: Arc<Types>) -> Self {
        Self {
            types,
            ..Self::default()
        }
    }

    #[inline]
    pub(crate) fn terms(&self) -> Terms<'_> {
        Terms(self.arena.cells())
    }

    #[inline]
    pub(crate) fn resolve(&self, cell: Cell) -> Cell {
        self.terms().resolve(cell)
    }

    #[inline]
    pub(crate) fn at(&self, address: usize) -> Cell {
        self.arena.cells()[address]
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.arena.clear();
        self.woken.clear();
    }

    #[inline]
    pub(crate) fn mark(&mut self) -> Mark {
        self.arena.mark()
    }

    #[inline]
    pub(crate) fn undo(&mut self, mark: Mark) {
        self.arena.undo(mark);
    }

    #[inline]
    pub(crate) fn variable(&mut self) -> Cell {
        Cell::new(Tag::Ref, self.arena.append([Cell::FREE]))
    }

    #[inline]
    pub(crate) fn cons(&mut self, head: Cell, tail: Cell) -> Cell {
        Cell::new(Tag::Cons, self.arena.append([head, tail]))
    }

    pub(crate) fn list(&mut self, elements: &[Cell], tail: Cell) -> Cell {
        let backwards = elements.iter().rev();
        backwards.fold(tail, |rest, &element| self.cons(element, rest))
    }

    #[inline]
    pub(crate) fn tree(&mut self, label: Cell, branches: &[Cell]) -> Cell {
        let address = self.arena.append([Cell::raw(branches.len()), label]);
        self.arena.extend(branches.iter().copied());
        Cell::new(Tag::Tree, address)
    }

    /// `name(arguments)`, or the bare atom when there are none.
    #[inline]
    pub(crate) fn term(&mut self, name: Symbol, arguments: &[Cell]) -> Cell {
        if arguments.is_empty() {
            Cell::atom(name)
        } else {
            self.tree(Cell::atom(name), arguments)
        }
    }

    /// A structure of `[feature, value]` pairs, which it sorts. The features must differ.
    pub(crate) fn structure(&mut self, features: &mut [[Cell; 2]]) -> Cell {
        features.sort_unstable_by_key(|pair| pair[0]);
        self.open(Kind::Structure, features.len(), features.as_flattened())
    }

    /// An instance of a type, or `None` if the type or no type below it admits the features.
    pub(crate) fn instance(&mut self, name: Symbol, features: &mut [[Cell; 2]]) -> Option<Cell> {
        features.sort_unstable_by_key(|pair| pair[0]);
        let mut set = self.types.at_or_below(name)?.to_vec();
        self.types
            .keep_admitting(&mut set, features)
            .then(|| self.sorted_instance(features.as_flattened(), &set))
    }

    pub(super) fn sorted_instance(&mut self, pairs: &[Cell], set: &[Cell]) -> Cell {
        let set = self.tree(Cell::atom(sym::TYPES), set);
        let instance = self.open(Kind::Instance, pairs.len() / 2, pairs);
        self.arena.append([set]);
        instance
    }

    /// A positive disjunction of constants: the constant if there is one, `None` if none.
    pub(crate) fn one_of(&mut self, mut members: Vec<Cell>) -> Option<Cell> {
        members.sort_unstable();
        members.dedup();
        match members[..] {
            [] => None,
            [only] => Some(only),
            _ => Some(self.open(Kind::OneOf, members.len(), &members)),
        }
    }

    pub(crate) fn none_of(&mut self, mut members: Vec<Cell>) -> Cell {
        members.sort_unstable();
        members.dedup();
        self.open(Kind::NoneOf, members.len(), &members)
    }

    #[inline]
    pub(super) fn open(&mut self, kind: Kind, members: usize, content: &[Cell]) -> Cell {
        let address = self.arena.append([Cell::OPEN, kind.header(members)]);
        self.arena.extend(content.iter().copied());
        Cell::new(Tag::Ref, address)
    }

    /// Makes a resolved variable or open node stand for `value`, and wakes its watchers.
    #[inline]
    pub(crate) fn bind(&mut self, node: Cell, value: Cell) {
        let watchers = self.at(node.payload()).payload();
        if watchers != 0 {
            self.woken.push(watchers as u32);
        }
        self.arena.set(node.payload(), value);
    }

    /// The list of watchers of a resolved variable or open node, or 0.
    #[inline]
    pub(crate) fn watchers(&self, node: Cell) -> usize {
        self.at(node.payload()).payload()
    }

    #[inline]
    pub(crate) fn set_watchers(&mut self, node: Cell, list: usize) {
        let tag = self.at(node.payload()).tag();
        self.arena.set(node.payload(), Cell::new(tag, list));
    }

    /// Runs `attempt` and takes it back. If it succeeded, `touched` gains the nodes that it
    /// bound and those it bound them to: only a change to one of them can alter the outcome.
    #[inline]
    pub(crate) fn trial(
        &mut self,
        touched: &mut Vec<Cell>,
        attempt: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        let (mark, woken) = (self.mark(), self.woken.len());
        let succeeded = attempt(self);
        if succeeded {
            for address in self.arena.written_since(mark) {
                touched.push(Cell::new(Tag::Ref, address));
                let value = self.resolve(self.at(address));
                if value.tag() == Tag::Ref && value.payload() < mark.len() {
                    touched.push(value);
                }
            }
        }
        self.undo(mark);
        self.woken.truncate(woken);
        succeeded
    }

    /// Whether the two are already the same value, so that unifying them would add nothing.
    pub(crate) fn identical(&mut self, a: Cell, b: Cell) -> bool {
        let mut touched = Vec::new();
        self.trial(&mut touched, |store| store.unify(a, b)) && touched.is_empty()
    }
}
