//! Remembering results, and what they cost.
//!
//! Each sentence that uses a result pays for it once, so that a limit is hit at the same point
//! whatever was parsed before.

use rustc_hash::FxHashMap;

use super::{Automaton, Outcome};

#[derive(Clone, Copy, Default)]
struct Memo {
    result: [u32; 2],
    steps: u32,
    /// The last sentence that paid for it, or 0 if it has not been computed.
    paid_by: u32,
}

/// A slot saves the cache misses of the table, for results that belong to one state or phrase.
#[derive(Clone, Copy)]
pub(super) enum Place {
    Slot(u32),
    Table([u32; 3]),
}

#[derive(Default)]
pub(super) struct Memos {
    slots: Vec<Memo>,
    table: FxHashMap<[u32; 3], Memo>,
    sentence: u32,
}

impl Memos {
    pub(super) fn begin_sentence(&mut self) {
        self.sentence = self.sentence.checked_add(1).unwrap_or(1);
    }

    pub(super) fn bytes(&self) -> usize {
        self.slots.len() * size_of::<Memo>() + self.table.len() * 48
    }

    /// Returns the first of `count` new slots.
    pub(super) fn reserve(&mut self, count: usize) -> u32 {
        let first = self.slots.len();
        self.slots.resize(first + count, Memo::default());
        first as u32
    }

    #[inline(always)]
    fn at(&mut self, place: Place) -> &mut Memo {
        match place {
            Place::Slot(slot) => &mut self.slots[slot as usize],
            Place::Table(key) => self.table.entry(key).or_default(),
        }
    }
}

impl Automaton {
    /// Looks a result up, or computes it and notes its cost.
    #[inline(always)]
    pub(super) fn remember(
        &mut self,
        place: Place,
        compute: impl FnOnce(&mut Self) -> Outcome<[u32; 2]>,
    ) -> Outcome<[u32; 2]> {
        let (sentence, budget) = (self.memos.sentence, &mut self.machine.budget);
        let memo = self.memos.at(place);
        let due = if memo.paid_by == sentence {
            0
        } else {
            u64::from(memo.steps)
        };
        // Work that reaches the limit is done again, so that it stops where it would have.
        if memo.paid_by == 0 || (due > 0 && budget.steps + due > budget.limits.steps) {
            return self.compute(place, compute);
        }
        budget.steps += due;
        memo.paid_by = sentence;
        Ok(memo.result)
    }

    #[inline(never)]
    fn compute(
        &mut self,
        place: Place,
        compute: impl FnOnce(&mut Self) -> Outcome<[u32; 2]>,
    ) -> Outcome<[u32; 2]> {
        let (before, culprit) = (self.machine.budget.steps, self.machine.budget.culprit);
        let result = compute(self)?;
        self.machine.budget.culprit = culprit;
        let steps = u32::try_from(self.machine.budget.steps - before).unwrap_or(u32::MAX);
        *self.memos.at(place) = Memo {
            result,
            steps,
            paid_by: self.memos.sentence,
        };
        Ok(result)
    }
}
