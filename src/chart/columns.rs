//! The chart proper: left to right and bottom up, with left-corner and lookahead filters.
//!
//! A column holds what ends at one position. An *item* is a state over a span, and a *phrase*
//! a complete category over one. Equal ones are packed into one vertex with several edges.
//! Called categories (see `Strategy::top_down`) are predicted explicitly, as by Earley.

use rustc_hash::{FxHashMap, FxHashSet};

use super::NONE;
use super::automaton::{Automaton, Input, Key, PhraseId, StateId};
use super::forest::{Graph, Root, VertexId, WORD};
use super::rule::token_value;
use super::tables::{ArcId, Check, Filters, NodeId, Span, Step, Tables, has_bit};
use crate::lexicon::Token;
use crate::solve::Halt;
use crate::term::{Cell, Terms};

/// How much higher than the number of categories a tower of phrases over one span may get
/// before it is taken for a rule that feeds itself.
const TOWER_MARGIN: u32 = 64;
/// How often a left-recursive call may outgrow its caller before its arguments are forgotten,
/// and how many calls deep it may get without growing.
const MOST_GROWTH: u32 = 3;
const LONGEST_CALL_CHAIN: u32 = 2000;

pub(super) enum Stop {
    Halt(Box<Halt>),
    /// Phrases over one span keep growing. Their context might have stopped them.
    Tower,
}

impl From<Box<Halt>> for Stop {
    fn from(halt: Box<Halt>) -> Self {
        Self::Halt(halt)
    }
}

type Work = Result<(), Stop>;

#[derive(Clone, Copy)]
struct Item {
    vertex: VertexId,
    state: StateId,
    start: u32,
}

#[derive(Clone, Copy)]
struct Found {
    vertex: VertexId,
    phrase: PhraseId,
    start: u32,
}

#[derive(Clone, Copy)]
struct Waiter {
    item: Item,
    arc: ArcId,
    next: u32,
    check: Check,
}

/// Work on an empty span that the predictions so far do not call for.
#[derive(Clone, Copy)]
enum Parked {
    EmptyRule(u32),
    Goal(ArcId),
    Begin(ArcId, Found),
}

/// What a node can do before the current lookahead.
#[derive(Clone, Copy, Default)]
struct Prospect {
    column: u32,
    viable: bool,
    word_arc: Option<ArcId>,
    /// In `Workspace::open_arcs`.
    arcs: Span,
}

/// The chart's memory, which one sentence hands on to the next.
#[derive(Default)]
pub(super) struct Workspace {
    pub(super) graph: Graph,
    /// The vertices of this column, by start and by state or inverted phrase.
    vertices: FxHashMap<[u32; 2], VertexId>,
    items: Vec<Item>,
    phrases: Vec<Found>,
    /// The last waiter for each position and key.
    waiting: FxHashMap<[u32; 2], u32>,
    waiters: Vec<Waiter>,
    /// For each position, the mother classes that may start there.
    predicted: Vec<u64>,
    /// The column in which each class was last wanted.
    wanted_in: Vec<u32>,
    prospects: Vec<Prospect>,
    /// Counts columns through all sentences, so that nothing need be cleared between them.
    column: u32,
    open_arcs: Vec<ArcId>,
    scans: Vec<(Item, ArcId)>,
    empty_phrases: Vec<Found>,
    parked: Vec<Parked>,
    /// For each call made in this column, the length of its chain and how often that grew.
    calls: FxHashMap<Key, (u32, u32)>,
    /// The fingerprints and daughters of the twins completed in this column.
    applications: FxHashSet<Vec<u32>>,
    heights: Vec<u32>,
}

impl Workspace {
    pub(super) fn bytes(&self) -> usize {
        self.graph.bytes()
            + self.waiters.len() * (size_of::<Waiter>() + 8)
            + self.predicted.len() * 8
    }
}

pub(super) struct Chart<'a> {
    tables: &'a Tables,
    automaton: &'a mut Automaton,
    space: &'a mut Workspace,
    tokens: &'a [Token],
    /// The end of the column being filled.
    here: u32,
    /// The word after it, and what that allows.
    word: Option<Cell>,
    begins: &'a [u64],
    follows: &'a [u64],
    predictions_grew: bool,
    wholes: Vec<(Found, u32)>,
}

impl<'a> Chart<'a> {
    /// Parses, and returns the vertices in `space.graph` that are whole parses.
    pub(super) fn parse(
        tables: &'a Tables,
        automaton: &'a mut Automaton,
        space: &'a mut Workspace,
        tokens: &'a [Token],
        depth: u32,
    ) -> Result<Vec<Root>, Stop> {
        if space.prospects.is_empty() || space.column > u32::MAX / 2 {
            space.prospects = vec![Prospect::default(); tables.nodes.len()];
            space.wanted_in = vec![0; tables.filters.predicts.rows()];
            space.column = 0;
        }
        space.graph.clear();
        space.heights.clear();
        space.items.clear();
        space.phrases.clear();
        space.waiting.clear();
        space.waiters.clear();
        space.predicted.clear();
        space.scans.clear();
        automaton.begin_sentence();
        let mut chart = Self {
            tables,
            automaton,
            space,
            tokens,
            here: 0,
            word: None,
            begins: &[],
            follows: &[],
            predictions_grew: false,
            wholes: Vec::new(),
        };
        for here in 0..=tokens.len() as u32 {
            chart.fill_column(here)?;
            if chart.space.scans.is_empty() {
                break;
            }
        }
        let root = |(found, end): (Found, u32)| {
            let (solutions, partial) = chart.automaton.finish(found.phrase, depth)?;
            Ok(Root {
                vertex: found.vertex,
                end,
                solutions,
                partial,
            })
        };
        chart.wholes.into_iter().map(root).collect()
    }

    fn fill_column(&mut self, here: u32) -> Work {
        self.open_column(here);
        for (item, arc) in std::mem::take(&mut self.space.scans) {
            self.scan(item, arc)?;
        }
        if let Some(entry) = self.tables.categories[Tables::START as usize]
            .entry
            .filter(|_| here == 0)
        {
            self.predict(Tables::START);
            self.add_entry(entry);
        }
        let empty_rules = self.tables.nodes[Tables::ROOT as usize]
            .ends
            .ids()
            .map(Parked::EmptyRule);
        let goals = self
            .tables
            .other_first_arcs
            .iter()
            .filter(|&&arc| self.tables.arcs[arc as usize].step == Step::Goal);
        self.space
            .parked
            .extend(empty_rules.chain(goals.map(|&arc| Parked::Goal(arc))));
        loop {
            self.drain()?;
            if !std::mem::take(&mut self.predictions_grew) || self.space.parked.is_empty() {
                break;
            }
            for work in std::mem::take(&mut self.space.parked) {
                self.unpark(work)?;
            }
        }
        self.begin_with_word();
        Ok(())
    }

    fn open_column(&mut self, here: u32) {
        let filters = &self.tables.filters;
        let token = self.tokens.get(here as usize);
        self.word = token.and_then(Token::known_atom);
        let known = self
            .word
            .and_then(|word| filters.lookaheads.get(&word).copied());
        let lookahead = token.map_or(Filters::END_OF_INPUT, |_| {
            known.unwrap_or(Filters::UNKNOWN_WORD)
        });
        (self.here, self.begins, self.follows) = (
            here,
            filters.begins.row(lookahead),
            filters.follows.row(lookahead),
        );
        let space = &mut *self.space;
        space.column += 1;
        space
            .predicted
            .resize(space.predicted.len() + filters.predicts.width(), 0);
        space.vertices.clear();
        space.open_arcs.clear();
        space.empty_phrases.clear();
        space.parked.clear();
        space.calls.clear();
        space.applications.clear();
    }

    fn drain(&mut self) -> Work {
        loop {
            if let Some(item) = self.space.items.pop() {
                self.extend(item)?;
            } else if let Some(found) = self.space.phrases.pop() {
                self.use_phrase(found)?;
            } else {
                return Ok(());
            }
            if self.automaton.machine.budget.spend(1) {
                let bytes = self.space.bytes() + self.automaton.bytes();
                self.automaton.machine.budget.check(bytes)?;
            }
        }
    }

    /// The item from which the rules that are built bottom up begin at a position.
    fn origin(start: u32) -> Item {
        Item {
            vertex: NONE,
            state: Tables::ROOT,
            start,
        }
    }

    fn begin_with_word(&mut self) {
        let tables = self.tables;
        let spelt = self
            .word
            .and_then(|word| tables.word_arcs.get(&(Tables::ROOT, word)));
        let open = tables
            .other_first_arcs
            .iter()
            .filter(|&&arc| tables.arcs[arc as usize].step != Step::Goal);
        for &arc in spelt
            .into_iter()
            .chain(open)
            .filter(|_| (self.here as usize) < self.tokens.len())
        {
            if self.is_predicted(tables.arcs[arc as usize].target, self.here) {
                self.space.scans.push((Self::origin(self.here), arc));
            }
        }
    }

    fn scan(&mut self, item: Item, arc_id: ArcId) -> Work {
        let arc = &self.tables.arcs[arc_id as usize];
        let input = match (
            arc.step,
            arc.pattern.block.map(|block| self.tables.blocks.get(block)),
        ) {
            (Step::Token(element), Some(block)) => Input::Token(token_value(
                Terms(block),
                block[0],
                element,
                &self.tokens[self.here as usize - 1],
            )),
            _ => Input::Nothing,
        };
        self.advance(item, arc_id, input, WORD, 0)
    }

    fn unpark(&mut self, work: Parked) -> Work {
        let origin = Self::origin(self.here);
        let target = |arc: ArcId| self.tables.arcs[arc as usize].target;
        match work {
            Parked::EmptyRule(end) if self.is_end_predicted(end, self.here) => {
                self.complete(origin, end)
            }
            Parked::Goal(arc) if self.is_predicted(target(arc), self.here) => {
                self.advance(origin, arc, Input::Nothing, NONE, 0)
            }
            Parked::Begin(arc, found) if self.is_predicted(target(arc), self.here) => {
                self.combine(origin, arc, found)
            }
            _ => {
                self.space.parked.push(work);
                Ok(())
            }
        }
    }

    #[inline]
    fn predictions(&self, position: u32) -> &[u64] {
        let width = self.tables.filters.predicts.width();
        &self.space.predicted[position as usize * width..][..width]
    }

    /// Whether a node can lead to a mother that may start at `start`.
    #[inline]
    fn is_predicted(&self, node: NodeId, start: u32) -> bool {
        let predicted = self.predictions(start);
        let reaches = self.tables.nodes[node as usize]
            .reaches
            .of(&self.tables.filters.reaches);
        reaches
            .iter()
            .any(|&(word, mask)| predicted[word as usize] & mask != 0)
    }

    #[inline]
    fn is_end_predicted(&self, end: u32, start: u32) -> bool {
        has_bit(
            self.predictions(start),
            self.tables.filters.end_classes[end as usize].1,
        )
    }

    #[inline]
    fn predict(&mut self, class: u32) {
        if std::mem::replace(&mut self.space.wanted_in[class as usize], self.space.column)
            != self.space.column
        {
            let corners = self.tables.filters.predicts.row(class);
            let first = self.space.predicted.len() - corners.len();
            self.space.predicted[first..]
                .iter_mut()
                .zip(corners)
                .for_each(|(word, more)| *word |= more);
            self.predictions_grew = true;
        }
    }

    #[inline]
    fn prospect(&mut self, node: NodeId) -> Prospect {
        match self.space.prospects[node as usize] {
            known if known.column == self.space.column => known,
            _ => self.look_ahead(node),
        }
    }

    fn look_ahead(&mut self, id: NodeId) -> Prospect {
        let (node, filters) = (&self.tables.nodes[id as usize], &self.tables.filters);
        let first = self.space.open_arcs.len();
        for (arc, &class) in node.arcs.ids().zip(node.arcs.of(&filters.arc_classes)) {
            if class == NONE || has_bit(self.begins, class) {
                self.space.open_arcs.push(arc);
            }
        }
        let arcs = Span::new(first, self.space.open_arcs.len());
        let word_arc = self
            .word
            .filter(|_| node.has_words)
            .and_then(|word| self.tables.word_arcs.get(&(id, word)).copied());
        let may_end = || {
            node.ends
                .of(&filters.end_classes)
                .iter()
                .any(|&(class, _)| has_bit(self.follows, class))
        };
        let viable = arcs.len() > 0 || word_arc.is_some() || may_end();
        self.space.prospects[id as usize] = Prospect {
            column: self.space.column,
            viable,
            word_arc,
            arcs,
        };
        self.space.prospects[id as usize]
    }

    /// Takes an item over an arc. `right` is the vertex that it takes, `WORD` or `NONE`.
    #[inline]
    fn advance(
        &mut self,
        item: Item,
        arc_id: ArcId,
        input: Input,
        right: VertexId,
        height: u32,
    ) -> Work {
        let arc = &self.tables.arcs[arc_id as usize];
        if !self.prospect(arc.target).viable {
            return Ok(());
        }
        let carries_nothing = arc.pattern.block.is_none()
            && self.automaton.is_bare_state(item.state)
            && !matches!(input, Input::Phrase(phrase) if !self.automaton.is_bare_phrase(phrase));
        if carries_nothing {
            self.add_item(arc.target, item, right, height, false);
            return Ok(());
        }
        let unpacked = self.tables.nodes[arc.target as usize].unpacked;
        for index in self.automaton.step(item.state, arc_id, input)?.ids() {
            self.add_item(
                self.automaton.successors[index as usize],
                item,
                right,
                height,
                unpacked,
            );
        }
        Ok(())
    }

    #[inline]
    fn combine(&mut self, item: Item, arc: ArcId, found: Found) -> Work {
        let same_span = if found.start == item.start {
            found.vertex
        } else if found.start == self.here {
            item.vertex
        } else {
            NONE
        };
        self.advance(
            item,
            arc,
            Input::Phrase(found.phrase),
            found.vertex,
            self.height(same_span),
        )
    }

    /// How many phrases stand on one another in a vertex's own span, in its first derivation.
    #[inline]
    fn height(&self, vertex: VertexId) -> u32 {
        self.space
            .heights
            .get(vertex as usize)
            .copied()
            .unwrap_or(0)
    }

    #[inline]
    fn add_item(
        &mut self,
        state: StateId,
        before: Item,
        right: VertexId,
        height: u32,
        unpacked: bool,
    ) {
        let (space, start) = (&mut *self.space, before.start);
        let new = space.graph.next_vertex();
        let vertex = if unpacked {
            new
        } else {
            *space.vertices.entry([start, state]).or_insert(new)
        };
        if vertex == new {
            space.graph.add_vertex(false);
            space.heights.push(height);
            space.items.push(Item {
                vertex,
                state,
                start,
            });
        }
        space.graph.add_edge(vertex, before.vertex, right);
    }

    /// Starts the rules of a call, once in a column.
    fn add_entry(&mut self, state: StateId) {
        if !self.space.vertices.contains_key(&[self.here, state]) {
            self.add_item(state, Self::origin(self.here), NONE, 0, false);
        }
    }

    /// Does all that a new item can do: complete rules, run goals, and wait for what follows.
    fn extend(&mut self, item: Item) -> Work {
        let (tables, node) = (self.tables, self.automaton.node(item.state));
        let prospect = self.prospect(node);
        // Predictions are still growing here, so what is empty so far is let through.
        let is_empty = item.start == self.here;
        for end in tables.nodes[node as usize].ends.ids() {
            if is_empty || self.is_end_predicted(end, item.start) {
                self.complete(item, end)?;
            }
        }
        self.space
            .scans
            .extend(prospect.word_arc.map(|arc| (item, arc)));
        for index in prospect.arcs.ids() {
            let arc_id = self.space.open_arcs[index as usize];
            let arc = &tables.arcs[arc_id as usize];
            match arc.step {
                _ if !is_empty && !self.is_predicted(arc.target, item.start) => {}
                Step::Category(category) => self.wait(item, arc_id, category)?,
                Step::Goal => {
                    self.advance(item, arc_id, Input::Nothing, NONE, self.height(item.vertex))?
                }
                _ => self
                    .space
                    .scans
                    .extend(((self.here as usize) < self.tokens.len()).then_some((item, arc_id))),
            }
        }
        Ok(())
    }

    fn wait(&mut self, item: Item, arc: ArcId, category: u32) -> Work {
        let mut want = self.automaton.want(item.state, arc, category)?;
        if item.start < self.here {
            self.predict(self.tables.filters.arc_classes[arc as usize]);
        }
        if let Some(entry) = self.tables.categories[category as usize].entry {
            want.key = self.call(item, want.key, category, entry);
        }
        let id = self.space.waiters.len() as u32;
        let next = self
            .space
            .waiting
            .insert([self.here, want.key], id)
            .unwrap_or(NONE);
        self.space.waiters.push(Waiter {
            item,
            arc,
            next,
            check: want.check,
        });
        for index in 0..self.space.empty_phrases.len() {
            let found = self.space.empty_phrases[index];
            let offer = self.automaton.phrase(found.phrase);
            if offer.key == want.key && offer.check.admits(want.check) {
                self.combine(item, arc, found)?;
            }
        }
        Ok(())
    }

    /// Makes a call, or a more general one if left recursion would make ever new ones.
    fn call(&mut self, caller: Item, mut key: Key, category: u32, entry: NodeId) -> Key {
        if self.space.calls.contains_key(&key) {
            return key;
        }
        let parent = self
            .automaton
            .call_of(caller.state)
            .filter(|_| caller.start == self.here);
        let (mut length, mut growth) = parent
            .and_then(|parent| self.space.calls.get(&parent).copied())
            .unwrap_or_default();
        let size = |key| self.automaton.call_size(key);
        length += 1;
        growth += u32::from(parent.is_some_and(|parent| size(key) > size(parent)));
        if key != category
            && (growth > MOST_GROWTH + self.tables.categories.len().min(8) as u32
                || length > LONGEST_CALL_CHAIN)
        {
            key = self.automaton.general_call(category);
        }
        self.space.calls.entry(key).or_insert((length, growth));
        let state = self.automaton.enter(entry, key);
        self.add_entry(state);
        key
    }

    fn complete(&mut self, item: Item, end_id: u32) -> Work {
        if !has_bit(
            self.follows,
            self.tables.filters.end_classes[end_id as usize].0,
        ) {
            return Ok(());
        }
        let [phrase, fingerprint] = self.automaton.complete(item.state, end_id)?;
        if phrase == NONE {
            return Ok(());
        }
        let (rule, height) = (
            self.tables.ends[end_id as usize].rule,
            self.height(item.vertex) + 1,
        );
        let (space, start) = (&mut *self.space, item.start);
        let new = space.graph.next_vertex();
        let vertex = *space.vertices.entry([start, !phrase]).or_insert(new);
        let repeats = fingerprint != NONE && {
            let application = [fingerprint, start]
                .into_iter()
                .chain(space.graph.daughters(item.vertex));
            !space.applications.insert(application.collect())
        };
        if vertex == new {
            space.graph.add_vertex(true);
            space.heights.push(height);
            space.phrases.push(Found {
                vertex,
                phrase,
                start,
            });
            self.automaton.blame(rule);
        }
        self.space
            .graph
            .add_application(vertex, item.vertex, rule, repeats);
        let may_call =
            !self.tables.strategy.top_down && !self.tables.grammar.merges_equal_applications;
        if height > TOWER_MARGIN + self.tables.categories.len() as u32
            && may_call
            && !self.automaton.is_bare_phrase(phrase)
        {
            return Err(Stop::Tower);
        }
        Ok(())
    }

    /// Gives a new phrase to the items that wait for it, and to the rules that begin with it.
    fn use_phrase(&mut self, found: Found) -> Work {
        let (tables, offer) = (self.tables, self.automaton.phrase(found.phrase));
        if offer.key == Tables::START {
            self.wholes.push((found, self.here));
        }
        let mut next = self
            .space
            .waiting
            .get(&[found.start, offer.key])
            .copied()
            .unwrap_or(NONE);
        let mut tried = 0;
        while let Some(&waiter) = self.space.waiters.get(next as usize) {
            if waiter.check.admits(offer.check) {
                self.combine(waiter.item, waiter.arc, found)?;
            }
            (next, tried) = (waiter.next, tried + 1);
        }
        self.automaton.machine.budget.steps += tried / 2;
        let is_empty = found.start == self.here;
        self.space.empty_phrases.extend(is_empty.then_some(found));
        let first_arcs = if (offer.key as usize) < tables.categories.len() {
            tables.first_arcs.from(offer.key)
        } else {
            &[]
        };
        for &arc in first_arcs {
            if !tables.filters.arc_checks[arc as usize].admits(offer.check) {
                continue;
            }
            if self.is_predicted(tables.arcs[arc as usize].target, found.start) {
                self.combine(Self::origin(found.start), arc, found)?;
            } else if is_empty {
                self.space.parked.push(Parked::Begin(arc, found));
            }
        }
        Ok(())
    }
}
