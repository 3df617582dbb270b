//! Finding the clauses that might fit a goal, by the outermost layer of its first arguments.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::term::{Cell, Terms};

const INDEXED_ARGUMENTS: usize = 4;
/// Up to this many clauses, comparing every one is faster than a table.
const FEW_CLAUSES: usize = 8;
const ANY: u32 = 0;

/// The [`Terms::outline`] of each of the first arguments.
#[derive(Clone, Copy)]
pub(super) struct Keys([u32; INDEXED_ARGUMENTS]);

impl Keys {
    #[inline(always)]
    pub(super) fn of(terms: Terms<'_>, arguments: &[Cell]) -> Self {
        let mut keys = [ANY; INDEXED_ARGUMENTS];
        for (key, &argument) in keys.iter_mut().zip(arguments) {
            *key = terms.outline(argument);
        }
        Self(keys)
    }

    /// A bit for each argument whose outermost layer is known.
    #[inline(always)]
    pub(super) fn known(self) -> u32 {
        (0..INDEXED_ARGUMENTS).fold(0, |bits, index| {
            bits | u32::from(self.0[index] != ANY) << index
        })
    }

    #[inline(always)]
    fn admit(self, other: Self) -> bool {
        let pairs = self.0.into_iter().zip(other.0);
        pairs.fold(true, |all, (a, b)| {
            all & ((a == b) | (a == ANY) | (b == ANY))
        })
    }
}

#[derive(Default)]
pub(super) struct Index {
    keys: Vec<Keys>,
    /// For each argument, the clauses under each key. Built when first needed.
    tables: [OnceLock<FxHashMap<u32, Vec<u32>>>; INDEXED_ARGUMENTS],
}

impl Index {
    pub(super) fn push(&mut self, keys: Keys) {
        self.keys.push(keys);
    }

    /// The clause that might fit, if there is exactly one.
    #[inline(always)]
    pub(super) fn only(&self, goal: Keys) -> Option<usize> {
        if self.keys.len() > FEW_CLAUSES {
            return self
                .next(goal, 0)
                .filter(|&first| self.next(goal, first + 1).is_none());
        }
        let admitted = self
            .keys
            .iter()
            .rev()
            .fold(0_u32, |bits, keys| bits << 1 | u32::from(keys.admit(goal)));
        admitted
            .is_power_of_two()
            .then(|| admitted.trailing_zeros() as usize)
    }

    /// The first clause from `start` on that might fit.
    #[inline]
    pub(super) fn next(&self, goal: Keys, start: usize) -> Option<usize> {
        let fits = |&clause: &usize| self.keys[clause].admit(goal);
        if self.keys.len() > FEW_CLAUSES
            && let Some(lists) = self.shortest_lists(goal)
        {
            let first_of = |list: &[u32]| {
                let rest = &list[list.partition_point(|&clause| (clause as usize) < start)..];
                rest.iter().map(|&clause| clause as usize).find(fits)
            };
            return lists.into_iter().filter_map(first_of).min();
        }
        (start..self.keys.len()).find(fits)
    }

    /// The clauses with the goal's key and those with none, for the most telling argument.
    fn shortest_lists(&self, goal: Keys) -> Option<[&[u32]; 2]> {
        let known = (0..INDEXED_ARGUMENTS).filter(|&argument| goal.0[argument] != ANY);
        let lists = known.map(|argument| {
            let table = self.tables[argument].get_or_init(|| self.table(argument));
            [goal.0[argument], ANY].map(|key| table.get(&key).map_or(&[][..], Vec::as_slice))
        });
        lists.min_by_key(|[keyed, unkeyed]| keyed.len() + unkeyed.len())
    }

    fn table(&self, argument: usize) -> FxHashMap<u32, Vec<u32>> {
        let mut table: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
        for (clause, keys) in self.keys.iter().enumerate() {
            table
                .entry(keys.0[argument])
                .or_default()
                .push(clause as u32);
        }
        table
    }
}
