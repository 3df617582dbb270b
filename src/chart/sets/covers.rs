//! Sets of words, of any size, each with a number.

use std::hash::BuildHasher;

use hashbrown::{HashTable, hash_table::Entry};
use rustc_hash::FxBuildHasher;

/// A set of positions, with what is asked of it most often.
#[derive(Clone, Copy)]
pub(super) struct Cover {
    /// The first 64 positions.
    low: u64,
    pub(super) id: u32,
    pub(super) len: u32,
    /// The first position, and the one after the last.
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Cover {
    pub(super) const EMPTY: Self = Self {
        low: 0,
        id: 0,
        len: 0,
        start: 0,
        end: 0,
    };

    pub(super) fn is_contiguous(self) -> bool {
        self.end - self.start == self.len
    }

    /// Whether `next` is one stretch of words that goes on where this one stops.
    #[inline]
    pub(super) fn is_followed_by(self, next: Self) -> bool {
        next.is_contiguous() && (self.len == 0 || next.len == 0 || self.end == next.start)
    }
}

/// The empty set is number 0.
pub(super) struct Covers {
    /// The words of bits in one set.
    width: usize,
    bits: Vec<u64>,
    ids: HashTable<u32>,
}

impl Covers {
    pub(super) fn new(positions: usize) -> Self {
        let width = positions.div_ceil(64).max(1);
        Self {
            width,
            bits: vec![0; width],
            ids: HashTable::new(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.bits.len() * 8 + self.ids.len() * 8
    }

    pub(super) fn bits(&self, cover: Cover) -> &[u64] {
        &self.bits[cover.id as usize * self.width..][..self.width]
    }

    pub(super) fn single(&mut self, position: u32) -> Cover {
        let first = self.bits.len();
        self.bits.resize(first + self.width, 0);
        self.bits[first + position as usize / 64] = 1 << (position % 64);
        Cover {
            low: self.bits[first],
            id: self.intern_last(),
            len: 1,
            start: position,
            end: position + 1,
        }
    }

    #[inline]
    pub(super) fn are_disjoint(&self, a: Cover, b: Cover) -> bool {
        a.low & b.low == 0
            && (self.width == 1
                || self
                    .bits(a)
                    .iter()
                    .zip(self.bits(b))
                    .all(|(a, b)| a & b == 0))
    }

    /// The union of two disjoint sets.
    #[inline]
    pub(super) fn union(&mut self, a: Cover, b: Cover) -> Cover {
        if a.len == 0 || b.len == 0 {
            return if a.len == 0 { b } else { a };
        }
        for word in 0..self.width {
            self.bits.push(self.bits(a)[word] | self.bits(b)[word]);
        }
        Cover {
            low: a.low | b.low,
            id: self.intern_last(),
            len: a.len + b.len,
            start: a.start.min(b.start),
            end: a.end.max(b.end),
        }
    }

    /// Numbers the set at the end of `bits`, and takes it off again if it is known.
    fn intern_last(&mut self) -> u32 {
        let first = self.bits.len() - self.width;
        let set = |id: u32| &self.bits[id as usize * self.width..][..self.width];
        let new = (first / self.width) as u32;
        let hash = |&id: &u32| FxBuildHasher.hash_one(set(id));
        match self.ids.entry(hash(&new), |&id| set(id) == set(new), hash) {
            Entry::Vacant(slot) => *slot.insert(new).get(),
            Entry::Occupied(known) => {
                let id = *known.get();
                self.bits.truncate(first);
                id
            }
        }
    }
}
