//! Hash-consing: equal frozen blocks get one number.

use std::hash::BuildHasher;

use hashbrown::{HashTable, hash_table::Entry};
use rustc_hash::FxBuildHasher;

use crate::term::Cell;

/// Numbers blocks from 0, in the order in which they are first seen.
#[derive(Default)]
pub(crate) struct Blocks {
    cells: Vec<Cell>,
    /// Where each block ends in `cells`.
    ends: Vec<usize>,
    table: HashTable<(u32, u32)>,
}

fn slice<'a>(cells: &'a [Cell], ends: &[usize], id: u32) -> &'a [Cell] {
    let start = id.checked_sub(1).map_or(0, |before| ends[before as usize]);
    &cells[start..ends[id as usize]]
}

/// Spreads a stored hash over the bits that the table looks at.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Blocks {
    /// The block's number, and whether it is new.
    pub(crate) fn intern(&mut self, block: &[Cell]) -> (u32, bool) {
        let hash = FxBuildHasher.hash_one(block) as u32;
        let is_same = |&(id, known): &(u32, u32)| {
            known == hash && slice(&self.cells, &self.ends, id) == block
        };
        match self
            .table
            .entry(widen(hash), is_same, |&(_, hash)| widen(hash))
        {
            Entry::Occupied(known) => (known.get().0, false),
            Entry::Vacant(slot) => {
                let id = self.ends.len() as u32;
                slot.insert((id, hash));
                self.cells.extend_from_slice(block);
                self.ends.push(self.cells.len());
                (id, true)
            }
        }
    }

    #[inline]
    pub(crate) fn get(&self, id: u32) -> &[Cell] {
        slice(&self.cells, &self.ends, id)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.cells.len() * 4 + self.ends.len() * 24
    }
}
