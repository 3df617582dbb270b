//! Reading values, whether they lie in a store or in a frozen block.

use rustc_hash::FxHashSet;

use super::{Cell, Symbol, Tag};

/// What follows an `Open` cell. A header holds this and the number of members.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Pairs of feature and value, sorted by the feature's cell.
    Structure,
    /// The same, and then one cell for the set of types.
    Instance,
    /// Constants, sorted by cell.
    OneOf,
    NoneOf,
}

impl Kind {
    #[inline]
    pub(super) fn header(self, members: usize) -> Cell {
        Cell::raw(members << 2 | self as usize)
    }

    #[inline]
    pub(super) fn of(header: Cell) -> (Self, usize) {
        let kinds = [Self::Structure, Self::Instance, Self::OneOf, Self::NoneOf];
        (kinds[header.payload() & 3], header.payload() >> 2)
    }

    /// How many cells follow a header.
    #[inline]
    pub(super) fn content_len(header: Cell) -> usize {
        match Self::of(header) {
            (Self::Structure, members) => 2 * members,
            (Self::Instance, members) => 2 * members + 1,
            (_, members) => members,
        }
    }
}

/// The outermost layer of a value. The cells in it may still need resolving.
#[derive(Clone, Copy)]
pub(crate) enum Node<'a> {
    Variable,
    /// An atom or a number.
    Constant(Cell),
    Nil,
    Cons(Cell, Cell),
    /// A label and its branches.
    Tree(Cell, &'a [Cell]),
    OneOf(&'a [Cell]),
    NoneOf(&'a [Cell]),
    Structure(Structure<'a>),
}

#[derive(Clone, Copy)]
pub(crate) struct Structure<'a> {
    /// Feature and value, sorted by the feature's cell and not by its name.
    pub(crate) features: &'a [[Cell; 2]],
    /// For an instance, the words of its bit set of types.
    pub(crate) types: Option<&'a [Cell]>,
}

impl Structure<'_> {
    #[inline]
    pub(crate) fn get(&self, feature: Cell) -> Option<Cell> {
        let found = self.features.binary_search_by_key(&feature, |pair| pair[0]);
        found.ok().map(|index| self.features[index][1])
    }

    pub(crate) fn sorted_by_name(&self) -> Vec<[Cell; 2]> {
        let mut features = self.features.to_vec();
        features.sort_by_cached_key(|pair| pair[0].sort_key());
        features
    }
}

impl Cell {
    /// Orders constants by name, which unlike their cells is the same on every run.
    pub(crate) fn sort_key(self) -> impl Ord {
        (
            self.as_i64().is_none(),
            self.as_i64(),
            self.text(),
            self.as_atom().is_some(),
        )
    }
}

/// An array of cells, read as values.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'a>(pub(crate) &'a [Cell]);

impl<'a> Terms<'a> {
    /// Follows bindings. A `Ref` that comes back points at a `Free` or `Open` cell.
    #[inline]
    pub(crate) fn resolve(self, mut cell: Cell) -> Cell {
        while cell.tag() == Tag::Ref {
            let target = self.0[cell.payload()];
            if matches!(target.tag(), Tag::Free | Tag::Open) {
                break;
            }
            cell = target;
        }
        cell
    }

    #[inline(always)]
    pub(crate) fn node(self, cell: Cell) -> Node<'a> {
        let cell = self.resolve(cell);
        let at = cell.payload();
        match cell.tag() {
            Tag::Ref if self.0[at].tag() == Tag::Free => Node::Variable,
            Tag::Ref => self.open_node(at),
            Tag::Cons => Node::Cons(self.0[at], self.0[at + 1]),
            Tag::Tree => Node::Tree(self.0[at + 1], self.branches(at)),
            Tag::Atom | Tag::Int => Node::Constant(cell),
            Tag::Free | Tag::Open | Tag::Raw => Node::Nil,
        }
    }

    #[inline]
    fn branches(self, tree: usize) -> &'a [Cell] {
        &self.0[tree + 2..][..self.0[tree].payload()]
    }

    #[inline]
    fn open_node(self, at: usize) -> Node<'a> {
        let (kind, members) = Kind::of(self.0[at + 1]);
        let content = &self.0[at + 2..];
        match kind {
            Kind::OneOf => Node::OneOf(&content[..members]),
            Kind::NoneOf => Node::NoneOf(&content[..members]),
            Kind::Structure | Kind::Instance => Node::Structure(Structure {
                features: content[..2 * members].as_chunks().0,
                types: (kind == Kind::Instance)
                    .then(|| self.branches(content[2 * members].payload())),
            }),
        }
    }

    #[inline]
    pub(crate) fn is_variable(self, cell: Cell) -> bool {
        let cell = self.resolve(cell);
        cell.tag() == Tag::Ref && self.0[cell.payload()].tag() == Tag::Free
    }

    /// A number for a value's outermost layer, or 0 if that is not settled. Values with
    /// different outlines, neither of them 0, do not unify.
    #[inline(always)]
    pub(crate) fn outline(self, cell: Cell) -> u32 {
        match cell.tag() {
            Tag::Cons => Tag::Cons as u32,
            Tag::Ref if self.0[cell.payload()].tag() == Tag::Free => 0,
            Tag::Ref | Tag::Tree => self.outline_behind(cell),
            _ => cell.bits(),
        }
    }

    fn outline_behind(self, cell: Cell) -> u32 {
        let cell = self.resolve(cell);
        let at = cell.payload();
        match cell.tag() {
            Tag::Ref if self.0[at].tag() == Tag::Free => 0,
            Tag::Ref => match Kind::of(self.0[at + 1]).0 {
                Kind::Structure | Kind::Instance => Tag::Open as u32,
                Kind::OneOf | Kind::NoneOf => 0,
            },
            Tag::Cons => Tag::Cons as u32,
            Tag::Tree => match self.resolve(self.0[at + 1]) {
                label if label.is_pointer() => 0,
                label => {
                    (label.bits().wrapping_add(self.0[at].bits() << 22) & !7) | Tag::Tree as u32
                }
            },
            _ => cell.bits(),
        }
    }

    /// The name and arguments of an atom, or of a tree whose label is an atom.
    #[inline]
    pub(crate) fn functor(self, cell: Cell) -> Option<(Symbol, &'a [Cell])> {
        let cell = self.resolve(cell);
        if cell.tag() == Tag::Tree {
            let label = self.resolve(self.0[cell.payload() + 1]);
            Some((label.as_atom()?, self.branches(cell.payload())))
        } else {
            Some((cell.as_atom()?, &[]))
        }
    }

    #[inline]
    pub(crate) fn feature(self, cell: Cell, feature: Cell) -> Option<Cell> {
        match self.node(cell) {
            Node::Structure(structure) => structure.get(feature),
            _ => None,
        }
    }

    /// The known elements of a list, and its resolved end. A cyclic list ends in a `Cons`.
    pub(crate) fn elements(self, list: Cell) -> (Vec<Cell>, Cell) {
        let mut elements = Vec::new();
        let mut rest = self.resolve(list);
        // Brent's cycle test: compare with the cell seen at the last power of two.
        let mut milestone = Cell::NONE;
        while let Node::Cons(head, tail) = self.node(rest) {
            if rest == milestone {
                break;
            }
            if elements.len().is_power_of_two() {
                milestone = rest;
            }
            elements.push(head);
            rest = self.resolve(tail);
        }
        (elements, rest)
    }

    /// Calls `visit` on each immediate part: head and tail, label and branches, or values.
    #[inline]
    pub(crate) fn for_each_part(self, cell: Cell, mut visit: impl FnMut(Cell)) {
        match self.node(cell) {
            Node::Cons(head, tail) => [head, tail].into_iter().for_each(visit),
            Node::Tree(label, branches) => {
                visit(label);
                branches.iter().copied().for_each(visit);
            }
            Node::Structure(structure) => structure.features.iter().for_each(|pair| visit(pair[1])),
            _ => {}
        }
    }

    /// Every variable and compound under `roots`, resolved, once each.
    pub(crate) fn reachable(self, roots: &[Cell]) -> Vec<Cell> {
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        let mut pending: Vec<Cell> = roots.iter().rev().copied().collect();
        while let Some(cell) = pending.pop() {
            let cell = self.resolve(cell);
            if cell.is_pointer() && seen.insert(cell) {
                found.push(cell);
                let first = pending.len();
                self.for_each_part(cell, |part| pending.push(part));
                pending[first..].reverse();
            }
        }
        found
    }

    /// What can still learn something under `roots`: variables, structures and disjunctions.
    pub(crate) fn open_nodes(self, roots: &[Cell]) -> Vec<Cell> {
        let mut nodes = self.reachable(roots);
        nodes.retain(|node| node.tag() == Tag::Ref);
        nodes
    }
}
