//! Frozen blocks: compact copies of values, made by Cheney's breadth-first copying.
//!
//! The copy depends only on the graph, so values that differ in nothing but the names of
//! their variables freeze to equal blocks. That is what packing and hash-consing compare.

use super::graph::Kind;
use super::{Cell, Mark, Store, Symbol, Tag, Terms};

/// A block whose first cells are its roots. It holds no bound variable.
#[derive(Clone, PartialEq, Eq, Hash, Default, Debug)]
pub(crate) struct Frozen(Box<[Cell]>);

impl Frozen {
    /// A block of constants.
    pub(crate) fn of_constants(roots: Vec<Cell>) -> Self {
        debug_assert!(!roots.iter().any(|root| root.is_pointer()));
        Self(roots.into())
    }

    #[inline]
    pub(crate) fn cells(&self) -> &[Cell] {
        &self.0
    }

    #[inline]
    pub(crate) fn terms(&self) -> Terms<'_> {
        Terms(&self.0)
    }

    #[inline]
    pub(crate) fn root(&self, index: usize) -> Cell {
        self.0[index]
    }
}

impl Store {
    pub(crate) fn freeze(&mut self, roots: &[Cell]) -> Frozen {
        self.freeze_tracking(roots, &mut [])
    }

    /// Also finds the copies of named variables. Names that the roots don't reach are dropped.
    pub(crate) fn freeze_named(
        &mut self,
        roots: &[Cell],
        names: &[(Symbol, Cell)],
    ) -> (Frozen, Box<[(Symbol, Cell)]>) {
        let mut cells: Vec<Cell> = names.iter().map(|&(_, cell)| cell).collect();
        let frozen = self.freeze_tracking(roots, &mut cells);
        let names = names
            .iter()
            .zip(cells)
            .map(|(&(name, _), cell)| (name, cell));
        (
            frozen,
            names.filter(|(_, cell)| cell.is_pointer()).collect(),
        )
    }

    /// Also turns each of `tracked` into its copy, or `Cell::NONE` if the roots don't reach it.
    pub(crate) fn freeze_tracking(&mut self, roots: &[Cell], tracked: &mut [Cell]) -> Frozen {
        let mut block = std::mem::take(&mut self.scratch);
        self.copy_graph(roots, &mut block);
        for cell in tracked {
            *cell = self.resolve(*cell);
            if cell.is_pointer() {
                *cell = match self.copies[cell.payload()] {
                    0 => Cell::NONE,
                    copy => Cell::new(cell.tag(), copy as usize),
                };
            }
        }
        self.forget_copies();
        let frozen = Frozen(block[..].into());
        self.scratch = block;
        frozen
    }

    /// Freezes into a buffer whose content it replaces.
    #[inline]
    pub(crate) fn freeze_into(&mut self, roots: &[Cell], block: &mut Vec<Cell>) {
        self.copy_graph(roots, block);
        self.forget_copies();
    }

    /// Also reports each variable and open node, and the address of its copy.
    pub(crate) fn freeze_listing(
        &mut self,
        roots: &[Cell],
        block: &mut Vec<Cell>,
        mut list: impl FnMut(Cell, usize),
    ) {
        self.copy_graph(roots, block);
        for &address in &self.copied {
            if matches!(self.at(address as usize).tag(), Tag::Free | Tag::Open) {
                list(
                    Cell::new(Tag::Ref, address as usize),
                    self.copies[address as usize] as usize,
                );
            }
        }
        self.forget_copies();
    }

    fn copy_graph(&mut self, roots: &[Cell], block: &mut Vec<Cell>) {
        let terms = Terms(self.arena.cells());
        if self.copies.len() < terms.0.len() {
            self.copies.resize(terms.0.len(), 0);
        }
        block.clear();
        block.extend_from_slice(roots);
        let mut scan = 0;
        while let Some(&cell) = block.get(scan) {
            if cell.is_pointer() {
                let mut cell = terms.resolve(cell);
                if cell.is_pointer() {
                    let copy = &mut self.copies[cell.payload()];
                    if *copy == 0 {
                        *copy = block.len() as u32;
                        self.copied.push(cell.payload() as u32);
                        copy_node(terms, cell, block);
                    }
                    cell = Cell::new(cell.tag(), *copy as usize);
                }
                block[scan] = cell;
            }
            scan += 1;
        }
    }

    #[inline]
    fn forget_copies(&mut self) {
        for address in self.copied.drain(..) {
            self.copies[address as usize] = 0;
        }
    }

    /// Drops what was built since `mark` and can no longer be reached, from older cells or from
    /// `roots`. The rest moves down, and `roots` with it. No later mark may be in use.
    pub(crate) fn collect_garbage(&mut self, mark: Mark, roots: &mut [Cell]) {
        let floor = mark.len();
        let terms = Terms(self.arena.cells());
        let written: Vec<usize> = self.arena.written_since(mark).collect();
        let mut block = std::mem::take(&mut self.scratch);
        block.clear();
        block.extend(
            roots
                .iter()
                .copied()
                .chain(written.iter().map(|&address| terms.0[address])),
        );
        let first = block.len();
        self.copies.resize(self.copies.len().max(terms.0.len()), 0);
        let mut scan = 0;
        while let Some(&cell) = block.get(scan) {
            let cell = terms.resolve(cell);
            block[scan] = cell;
            if cell.is_pointer() && cell.payload() >= floor {
                let copy = &mut self.copies[cell.payload()];
                if *copy == 0 {
                    *copy = block.len() as u32;
                    self.copied.push(cell.payload() as u32);
                    copy_node(terms, cell, &mut block);
                    if cell.tag() == Tag::Ref {
                        // Unlike a frozen copy, it keeps its watchers.
                        block[*copy as usize] = terms.0[cell.payload()];
                    }
                }
                block[scan] = Cell::new(cell.tag(), floor + *copy as usize - first);
            }
            scan += 1;
        }
        self.forget_copies();
        roots.copy_from_slice(&block[..roots.len()]);
        let updates = written
            .into_iter()
            .zip(block[roots.len()..first].iter().copied());
        self.arena.replace_since(mark, &block[first..], updates);
        self.scratch = block;
    }

    /// Adds a fresh copy of a block, and returns its offset: root `i` is `at(offset + i)`,
    /// and any other cell of the block is `cell.shifted(offset)`.
    #[inline]
    pub(crate) fn thaw(&mut self, block: &[Cell]) -> usize {
        let offset = self.arena.len();
        self.arena
            .extend(block.iter().map(|cell| cell.shifted(offset)));
        offset
    }

    /// Adds a fresh copy of a block, and returns its first `count` roots.
    pub(crate) fn thaw_roots(&mut self, block: &Frozen, count: usize) -> Vec<Cell> {
        let offset = self.thaw(block.cells());
        self.arena.cells()[offset..][..count].to_vec()
    }
}

#[inline]
fn copy_node(terms: Terms<'_>, cell: Cell, block: &mut Vec<Cell>) {
    let node = &terms.0[cell.payload()..];
    match cell.tag() {
        Tag::Cons => block.extend_from_slice(&node[..2]),
        Tag::Tree => block.extend_from_slice(&node[..node[0].payload() + 2]),
        _ if node[0].tag() == Tag::Free => block.push(Cell::FREE),
        _ => {
            block.push(Cell::OPEN);
            block.extend_from_slice(&node[1..Kind::content_len(node[1]) + 2]);
        }
    }
}
