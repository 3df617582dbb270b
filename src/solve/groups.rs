//! Which suspended goals hang together through a variable or a structure that they share.

use rustc_hash::FxHashMap;

use super::Machine;
use super::agenda::EntryId;
use crate::term::{Cell, Tag};

impl Machine {
    /// Whether any of `others` is in the group of `goal`, and how many nodes it took to tell.
    pub(super) fn shares_group(&mut self, goal: EntryId, others: &[EntryId]) -> (bool, u64) {
        let live = self.agenda.live();
        let mut groups: Vec<usize> = (0..live.len()).collect();
        let mut owners: FxHashMap<Cell, usize> = FxHashMap::default();
        let mut cost = 0;
        for (index, &id) in live.iter().enumerate() {
            let entry = self.agenda.entry(id);
            let nodes = self.store.terms().reachable(&[entry.goal, entry.star]);
            cost += nodes.len() as u64;
            for node in nodes.into_iter().filter(|node| node.tag() == Tag::Ref) {
                let owner = *owners.entry(node).or_insert(index);
                let (a, b) = (leader(&mut groups, owner), leader(&mut groups, index));
                groups[a] = b;
            }
        }
        let mut group_of = |id| Some(leader(&mut groups, live.binary_search(id).ok()?));
        let group = group_of(&goal);
        let shares = others
            .iter()
            .any(|other| group_of(other).is_none_or(|own| Some(own) == group));
        (shares, cost)
    }
}

fn leader(groups: &mut [usize], mut member: usize) -> usize {
    while groups[member] != member {
        groups[member] = groups[groups[member]];
        member = groups[member];
    }
    member
}
