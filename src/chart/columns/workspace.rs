//! The chart's memory, which one sentence hands on to the next.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::chart::NONE;
use crate::chart::automaton::{Input, Key, PhraseId, StateId};
use crate::chart::forest::{Graph, VertexId};
use crate::chart::tables::{ArcId, Check, Span, Tables};

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub(super) vertex: VertexId,
    pub(super) state: StateId,
    pub(super) start: u32,
    /// How many phrases stand on one another over its own span, in its first derivation.
    pub(super) height: u32,
}

impl Item {
    /// The item from which the rules that are built bottom up begin at a position.
    #[inline]
    pub(super) fn origin(start: u32) -> Self {
        Self {
            vertex: NONE,
            state: Tables::ROOT,
            start,
            height: 0,
        }
    }
}

/// A state over a span, and one way to it. It only gets a vertex if it has more to do than end.
#[derive(Clone, Copy)]
pub(super) struct Reached {
    pub(super) state: StateId,
    pub(super) start: u32,
    pub(super) height: u32,
    pub(super) left: VertexId,
    pub(super) right: VertexId,
}

impl From<Item> for Reached {
    #[inline]
    fn from(item: Item) -> Self {
        Self {
            state: item.state,
            start: item.start,
            height: item.height,
            left: item.vertex,
            right: NONE,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Found {
    pub(super) vertex: VertexId,
    pub(super) phrase: PhraseId,
    pub(super) start: u32,
    pub(super) height: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Waiter {
    pub(super) item: Item,
    pub(super) arc: ArcId,
    /// The one before it with the same position and key.
    pub(super) next: u32,
    pub(super) check: Check,
}

/// Work on an empty span that the predictions so far do not call for.
#[derive(Clone, Copy)]
pub(super) enum Parked {
    EmptyRule(u32),
    Goal(ArcId),
    Begin(ArcId, Found, Input),
}

/// What a node can do before the current lookahead. The spans are in `Workspace::open`.
#[derive(Clone, Copy, Default)]
pub(super) struct Prospect {
    pub(super) arcs: Span,
    pub(super) ends: Span,
}

#[derive(Default)]
pub(in crate::chart) struct Workspace {
    pub(in crate::chart) graph: Graph,
    /// The vertices of this column, by start and by state or inverted phrase.
    pub(super) vertices: FxHashMap<u64, VertexId>,
    pub(super) items: Vec<Item>,
    pub(super) phrases: Vec<Found>,
    /// The last waiter for each position and key.
    pub(super) waiting: FxHashMap<u64, u32>,
    pub(super) waiters: Vec<Waiter>,
    /// For each position, the mother classes that may start there.
    pub(super) predicted: Vec<u64>,
    /// The column in which each class was last wanted.
    pub(super) wanted_in: Vec<u32>,
    /// For each node, the column of its last prospect, and where that is in `prospects`.
    pub(super) prospect_of: Vec<(u32, u32)>,
    pub(super) prospects: Vec<Prospect>,
    /// Counts columns through all sentences, so that nothing need be cleared between them.
    pub(super) column: u32,
    pub(super) open: Vec<u32>,
    /// The items that take the next word, and those that took the last.
    pub(super) scans: Vec<(Item, ArcId)>,
    pub(super) due_scans: Vec<(Item, ArcId)>,
    pub(super) empty_phrases: Vec<(Key, Check, Found)>,
    pub(super) parked: Vec<Parked>,
    /// For each call made in this column, the length of its chain and how often that grew.
    pub(super) calls: FxHashMap<Key, (u32, u32)>,
    /// The fingerprints and daughters of the twins completed in this column.
    pub(super) applications: FxHashSet<Vec<u32>>,
}

#[inline]
pub(super) fn pair(position: u32, id: u32) -> u64 {
    u64::from(position) << 32 | u64::from(id)
}

impl Workspace {
    pub(in crate::chart) fn bytes(&self) -> usize {
        self.graph.bytes()
            + self.waiters.len() * (size_of::<Waiter>() + 8)
            + self.predicted.len() * 8
    }

    pub(super) fn begin_sentence(&mut self, tables: &Tables) {
        if self.prospect_of.is_empty() || self.column > u32::MAX / 2 {
            self.prospect_of = vec![(0, 0); tables.nodes.len()];
            self.wanted_in = vec![0; tables.filters.predicts.rows()];
            self.column = 0;
        }
        self.graph.clear();
        self.items.clear();
        self.phrases.clear();
        self.waiting.clear();
        self.waiters.clear();
        self.predicted.clear();
        self.scans.clear();
    }

    pub(super) fn begin_column(&mut self, tables: &Tables) {
        self.column += 1;
        self.predicted
            .resize(self.predicted.len() + tables.filters.predicts.width(), 0);
        // Clearing takes as long as the table is large, and one wide column must not slow the rest.
        let expected = 16 * self.vertices.len().max(512);
        self.vertices.clear();
        self.vertices.shrink_to(expected);
        self.prospects.clear();
        self.open.clear();
        self.empty_phrases.clear();
        self.parked.clear();
        self.calls.clear();
        self.applications.clear();
    }
}
