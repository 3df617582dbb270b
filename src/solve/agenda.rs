//! The agenda: the goals that are suspended, and which variables wake them.
//!
//! Entries and lists lie in an [`Arena`], so they roll back and are saved as bindings are.
//! A list keeps a goal whose status has changed; whoever walks the list skips it.

use super::Origin;
use super::program::RelationId;
use crate::term::{Arena, Cell, Mark, Pages, Store};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Status {
    Done,
    /// Never unfolded; it can only be woken.
    Waiting,
    /// Convergent, with several expansions that fit.
    Choice,
    Divergent,
    /// Divergent, and to be unfolded in the current round.
    Due,
}

/// The address of an entry. Later entries have higher ones.
pub(super) type EntryId = u32;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) goal: Cell,
    /// `Cell::NONE` if the goal has no use for it.
    pub(super) star: Cell,
    pub(super) relation: RelationId,
    pub(super) origin: Origin,
}

const STATUS: usize = 0;
const QUEUED: usize = 1;
const GOAL: usize = 2;

/// The first links of the lists, where 0 is the empty list.
#[derive(Clone, Copy, Default)]
pub(super) struct Lists {
    all: u32,
    choices: u32,
    divergent: u32,
    /// How many entries are not done, and how many of those are divergent.
    live: u32,
    live_divergent: u32,
    /// What `means/1` has been given, the latest first, as a list in the store.
    meaning: Option<Cell>,
}

#[derive(Default)]
pub(super) struct Agenda {
    arena: Arena,
    lists: Lists,
    /// New choices in the order met, which have yet to go in front of the older ones.
    new_choices: Vec<EntryId>,
    woken: Vec<EntryId>,
}

impl Agenda {
    #[inline]
    fn number(&self, address: usize) -> u32 {
        self.arena.cells()[address].payload() as u32
    }

    #[inline]
    fn link(&mut self, entry: EntryId, rest: u32) -> u32 {
        // No link has address 0, since its entry comes before it.
        self.arena
            .append([Cell::raw(entry as usize), Cell::raw(rest as usize)]) as u32
    }

    fn walk(&self, mut link: u32) -> impl Iterator<Item = EntryId> {
        std::iter::from_fn(move || {
            let at = (link != 0).then_some(link as usize)?;
            link = self.number(at + 1);
            Some(self.number(at))
        })
    }

    pub(super) fn add(&mut self, entry: Entry) -> EntryId {
        let [source, offset] = entry.origin.to_cells();
        let (done, relation) = (
            Cell::raw(Status::Done as usize),
            Cell::raw(entry.relation as usize),
        );
        let cells = [
            done,
            Cell::raw(0),
            entry.goal,
            entry.star,
            relation,
            source,
            offset,
        ];
        let id = self.arena.append(cells) as EntryId;
        self.lists.all = self.link(id, self.lists.all);
        id
    }

    #[inline]
    pub(super) fn entry(&self, id: EntryId) -> Entry {
        let cells = &self.arena.cells()[id as usize..][..7];
        Entry {
            goal: cells[GOAL],
            star: cells[GOAL + 1],
            relation: cells[4].payload() as RelationId,
            origin: Origin::from_cells(&cells[5..]),
        }
    }

    #[inline]
    pub(super) fn status(&self, id: EntryId) -> Status {
        use Status::{Choice, Divergent, Done, Due, Waiting};
        [Done, Waiting, Choice, Divergent, Due][self.number(id as usize + STATUS) as usize]
    }

    #[inline]
    pub(super) fn set_status(&mut self, id: EntryId, status: Status) {
        let old = self.status(id);
        if old == status {
            return;
        }
        self.arena
            .set(id as usize + STATUS, Cell::raw(status as usize));
        let lists = &mut self.lists;
        lists.live =
            lists.live + u32::from(old == Status::Done) - u32::from(status == Status::Done);
        lists.live_divergent -= u32::from(old == Status::Divergent);
        match status {
            Status::Choice | Status::Due => self.new_choices.push(id),
            Status::Divergent => {
                self.lists.live_divergent += 1;
                self.lists.divergent = self.link(id, self.lists.divergent);
            }
            Status::Done | Status::Waiting => {}
        }
    }

    /// Has a goal woken when a resolved variable or open node learns something.
    #[inline]
    pub(super) fn watch(&mut self, store: &mut Store, id: EntryId, node: Cell) {
        let watchers = store.watchers(node);
        if watchers == 0 || self.number(watchers) != id {
            let link = self.link(id, watchers as u32);
            store.set_watchers(node, link as usize);
        }
    }

    /// The next goal to look at again because of what the store has learned.
    #[inline]
    pub(super) fn next_woken(&mut self, store: &mut Store) -> Option<EntryId> {
        while let Some(mut link) = store.woken.pop() {
            while link != 0 {
                let id = self.number(link as usize);
                link = self.number(link as usize + 1);
                let asleep = !matches!(self.status(id), Status::Done | Status::Due);
                if asleep && self.number(id as usize + QUEUED) == 0 {
                    self.arena.set(id as usize + QUEUED, Cell::raw(1));
                    self.woken.push(id);
                }
            }
        }
        let id = self.woken.pop()?;
        self.arena.set(id as usize + QUEUED, Cell::raw(0));
        Some(id)
    }

    /// The goal to split next: the first of those that arose last.
    pub(super) fn next_choice(&mut self) -> Option<EntryId> {
        while let Some(id) = self.new_choices.pop() {
            self.lists.choices = self.link(id, self.lists.choices);
        }
        while self.lists.choices != 0 {
            let id = self.number(self.lists.choices as usize);
            if matches!(self.status(id), Status::Choice | Status::Due) {
                return Some(id);
            }
            self.lists.choices = self.number(self.lists.choices as usize + 1);
        }
        None
    }

    pub(super) fn any_divergent(&self) -> Option<EntryId> {
        let mut entries = self
            .walk(self.lists.divergent)
            .take_while(|_| self.lists.live_divergent > 0);
        entries.find(|&id| self.status(id) == Status::Divergent)
    }

    /// Makes every divergent goal due, and returns them.
    pub(super) fn begin_round(&mut self) -> Vec<EntryId> {
        let first = self.new_choices.len();
        let mut link = std::mem::take(&mut self.lists.divergent);
        while link != 0 {
            let id = self.number(link as usize);
            link = self.number(link as usize + 1);
            if self.status(id) == Status::Divergent {
                self.set_status(id, Status::Due);
            }
        }
        self.new_choices[first..].reverse();
        self.new_choices[first..].to_vec()
    }

    pub(super) fn meaning(&self) -> Cell {
        self.lists.meaning.unwrap_or(Cell::NIL)
    }

    pub(super) fn set_meaning(&mut self, list: Cell) {
        self.lists.meaning = Some(list);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.lists.live == 0
    }

    /// The goals that are not done, oldest first. Walking them drops the others for good.
    pub(super) fn live(&mut self) -> Vec<EntryId> {
        let mut walked = 0;
        let all = self.walk(self.lists.all).inspect(|_| walked += 1);
        let live = all.filter(|&id| self.status(id) != Status::Done);
        let mut live: Vec<EntryId> = live.take(self.lists.live as usize).collect();
        live.reverse();
        if walked > 2 * live.len() + 16 {
            self.lists.all = live.iter().fold(0, |rest, &id| self.link(id, rest));
        }
        live
    }

    /// The addresses of the goal and the `*` of each live entry from `first` on.
    pub(super) fn values_from(&self, first: EntryId) -> Vec<usize> {
        let young = self.walk(self.lists.all).take_while(|&id| id >= first);
        let live = young.filter(|&id| self.status(id) != Status::Done);
        live.flat_map(|id| [id as usize + GOAL, id as usize + GOAL + 1])
            .collect()
    }

    pub(super) fn value(&self, address: usize) -> Cell {
        self.arena.cells()[address]
    }

    pub(super) fn set_value(&mut self, address: usize, value: Cell) {
        self.arena.set(address, value);
    }

    pub(super) fn bytes(&self) -> usize {
        self.arena.bytes()
    }

    pub(super) fn len(&self) -> usize {
        self.arena.len()
    }

    pub(super) fn mark(&mut self) -> (Mark, Lists) {
        (self.arena.mark(), self.lists)
    }

    pub(super) fn undo(&mut self, (mark, lists): (Mark, Lists)) {
        self.arena.undo(mark);
        self.reset(lists);
    }

    pub(super) fn snapshot(&mut self) -> (Pages, Lists) {
        self.next_choice();
        (self.arena.snapshot(), self.lists)
    }

    pub(super) fn restore(&mut self, (pages, lists): &(Pages, Lists)) {
        self.arena.restore(pages);
        self.reset(*lists);
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.arena.clear();
        self.reset(Lists::default());
    }

    #[inline]
    fn reset(&mut self, lists: Lists) {
        self.lists = lists;
        self.new_choices.clear();
        self.woken.clear();
    }
}

impl Lists {
    pub(super) fn is_empty(self) -> bool {
        self.live == 0
    }
}
