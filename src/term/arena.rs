//! A growing array of cells that can be rolled back, and saved as a persistent map.
//!
//! Work happens on a flat vector with an undo log. [`Arena::snapshot`] files the pages
//! that changed into a persistent map, which is then cloned in constant time;
//! [`Arena::restore`] copies back only the pages that differ.

use std::sync::Arc;

use im::ordmap::DiffItem;

use super::Cell;

const PAGE: usize = 128;

#[derive(Clone)]
struct Page(Arc<[Cell]>);

impl PartialEq for Page {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// The saved content of an arena. Snapshots share the pages that they have in common.
#[derive(Clone, Default)]
pub(crate) struct Pages {
    pages: im::OrdMap<u32, Page>,
    len: usize,
}

/// Page numbers, once each.
#[derive(Default)]
struct PageSet {
    members: Vec<u32>,
    holds: Vec<bool>,
}

impl PageSet {
    #[inline]
    fn extend(&mut self, pages: impl IntoIterator<Item = u32>) {
        for page in pages {
            if self.holds.len() <= page as usize {
                self.holds.resize(page as usize + 1, false);
            }
            if !std::mem::replace(&mut self.holds[page as usize], true) {
                self.members.push(page);
            }
        }
    }

    /// Those that hold any of the first `len` cells.
    fn within(&self, len: usize) -> impl Iterator<Item = u32> {
        self.members
            .iter()
            .copied()
            .filter(move |&page| page as usize * PAGE < len)
    }

    #[inline]
    fn clear(&mut self) {
        self.members
            .drain(..)
            .for_each(|page| self.holds[page as usize] = false);
    }
}

/// A point that an arena can be rolled back to, any number of times.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    len: u32,
    trail: u32,
}

impl Mark {
    /// How many cells there were.
    pub(crate) fn len(self) -> usize {
        self.len as usize
    }
}

#[derive(Default)]
pub(crate) struct Arena {
    cells: Vec<Cell>,
    trail: Vec<(u32, Cell)>,
    /// Cells from here on are younger than every mark and snapshot, so need no undo entry.
    guard: usize,
    /// Equals `cells[..mirrored_len]`, but for `stale` and the trail from `mirrored_trail` on.
    mirror: Pages,
    mirrored_len: usize,
    mirrored_trail: usize,
    stale: PageSet,
}

impl Arena {
    #[inline]
    pub(crate) fn cells(&self) -> &[Cell] {
        &self.cells
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.cells.len() * 4 + self.trail.len() * 8 + self.mirror.len * 4
    }

    /// Appends cells, and returns the address of the first.
    #[inline]
    pub(crate) fn append<const N: usize>(&mut self, cells: [Cell; N]) -> usize {
        let address = self.cells.len();
        self.cells.extend_from_slice(&cells);
        address
    }

    #[inline]
    pub(crate) fn extend(&mut self, cells: impl IntoIterator<Item = Cell>) {
        self.cells.extend(cells);
    }

    #[inline]
    pub(crate) fn set(&mut self, address: usize, value: Cell) {
        let old = std::mem::replace(&mut self.cells[address], value);
        if address < self.guard {
            self.trail.push((address as u32, old));
        }
    }

    #[inline]
    pub(crate) fn mark(&mut self) -> Mark {
        self.guard = self.cells.len();
        Mark {
            len: self.cells.len() as u32,
            trail: self.trail.len() as u32,
        }
    }

    /// The addresses of the cells that were there at `mark` and have been written since.
    pub(crate) fn written_since(&self, mark: Mark) -> impl Iterator<Item = usize> {
        let entries = self.trail[mark.trail as usize..].iter();
        entries.filter_map(move |&(address, _)| (address < mark.len).then_some(address as usize))
    }

    #[inline]
    pub(crate) fn undo(&mut self, mark: Mark) {
        let keep = mark.trail as usize;
        if keep < self.mirrored_trail {
            let undone = &self.trail[keep..self.mirrored_trail];
            self.stale
                .extend(undone.iter().map(|entry| entry.0 / PAGE as u32));
            self.mirrored_trail = keep;
        }
        for &(address, old) in self.trail[keep..].iter().rev() {
            self.cells[address as usize] = old;
        }
        self.trail.truncate(keep);
        self.cells.truncate(mark.len());
        self.guard = mark.len();
        self.mirrored_len = self.mirrored_len.min(mark.len());
    }

    /// Puts `cells` in the place of all that was added since `mark`, and gives new values to
    /// older cells that have been written since. Later marks are void.
    pub(super) fn replace_since(
        &mut self,
        mark: Mark,
        cells: &[Cell],
        updates: impl Iterator<Item = (usize, Cell)>,
    ) {
        self.cells.truncate(mark.len());
        self.cells.extend_from_slice(cells);
        updates.for_each(|(address, value)| self.cells[address] = value);
        let later = self.trail.split_off(mark.trail as usize);
        self.trail
            .extend(later.into_iter().filter(|&(address, _)| address < mark.len));
        self.guard = mark.len();
    }

    /// Empties the arena. Earlier marks are void.
    #[inline]
    pub(crate) fn clear(&mut self) {
        self.cells.clear();
        self.forget_history(0);
    }

    pub(crate) fn snapshot(&mut self) -> Pages {
        let len = self.cells.len();
        self.collect_stale(len);
        for page in self.stale.within(len) {
            let start = page as usize * PAGE;
            let content = self.cells[start..len.min(start + PAGE)].into();
            self.mirror.pages.insert(page, Page(content));
        }
        for page in len.div_ceil(PAGE)..self.mirror.len.div_ceil(PAGE) {
            self.mirror.pages.remove(&(page as u32));
        }
        self.stale.clear();
        self.mirror.len = len;
        self.mirrored_len = len;
        self.mirrored_trail = self.trail.len();
        self.guard = len;
        self.mirror.clone()
    }

    /// Takes on the content of a snapshot. Earlier marks are void.
    pub(crate) fn restore(&mut self, saved: &Pages) {
        let changed = self.mirror.pages.diff(&saved.pages);
        self.stale.extend(changed.filter_map(|change| match change {
            DiffItem::Add(page, _) | DiffItem::Update { new: (page, _), .. } => Some(*page),
            DiffItem::Remove(..) => None,
        }));
        self.collect_stale(saved.len);
        self.cells.resize(saved.len, Cell::NONE);
        for page in self.stale.within(saved.len) {
            let content = &saved.pages[&page].0;
            self.cells[page as usize * PAGE..][..content.len()].copy_from_slice(content);
        }
        self.mirror = saved.clone();
        self.forget_history(saved.len);
    }

    /// Leaves in `stale` each page of the first `len` cells that the mirror may have wrong.
    fn collect_stale(&mut self, len: usize) {
        let pages = len.div_ceil(PAGE) as u32;
        let written = &self.trail[self.mirrored_trail..];
        self.stale
            .extend(written.iter().map(|entry| entry.0 / PAGE as u32));
        if self.mirrored_len != len || self.mirror.len != len {
            let first = self.mirrored_len.min(len) / PAGE;
            self.stale.extend(first as u32..pages);
        }
    }

    #[inline]
    fn forget_history(&mut self, mirrored_len: usize) {
        self.trail.clear();
        self.stale.clear();
        self.guard = mirrored_len;
        self.mirrored_len = mirrored_len;
        self.mirrored_trail = 0;
    }
}

#[cfg(test)]
mod tests {
    use quickcheck::{Arbitrary, Gen};

    use super::*;

    #[test]
    fn agrees_with_plain_copies() {
        for seed in 0..200 {
            let mut random = Gen::from_size_and_seed(100, seed);
            let mut pick = |bound: usize| usize::arbitrary(&mut random) % bound.max(1);
            let mut arena = Arena::default();
            let mut model: Vec<Cell> = Vec::new();
            let mut marks = Vec::new();
            let mut saved = Vec::new();
            for step in 0..200 {
                match pick(7) {
                    0 => {
                        let cells = vec![Cell::raw(step); pick(200)];
                        arena.extend(cells.iter().copied());
                        model.extend(cells);
                    }
                    1 | 2 if !model.is_empty() => {
                        let address = pick(model.len());
                        arena.set(address, Cell::raw(step));
                        model[address] = Cell::raw(step);
                    }
                    3 => marks.push((arena.mark(), model.clone())),
                    4 if !marks.is_empty() => {
                        marks.truncate(pick(marks.len()) + 1);
                        let (mark, then) = marks.last().unwrap();
                        arena.undo(*mark);
                        model = then.clone();
                    }
                    5 => saved.push((arena.snapshot(), model.clone())),
                    6 if !saved.is_empty() => {
                        let (pages, then) = &saved[pick(saved.len())];
                        arena.restore(pages);
                        model = then.clone();
                        marks.clear();
                    }
                    _ => {}
                }
                assert_eq!(arena.cells(), model, "seed {seed}");
            }
            for (pages, then) in saved {
                let mut fresh = Arena::default();
                fresh.restore(&pages);
                assert_eq!(fresh.cells(), then, "seed {seed}");
            }
        }
    }
}
