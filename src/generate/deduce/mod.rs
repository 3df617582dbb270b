//! All of the generator's unification. Nothing here depends on what else a phrase covers.
//!
//! A *state* is a rule that is matched up to a category, or else a complete phrase. States are
//! hash-consed. A *move* leads to one, and holds the words and predications on the way.

mod emit;
mod goals;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::index::{Selection, described, may_unify};
use super::meaning::{Cover, Meaning, tuple};
use super::{Generator, Outcome};
use crate::chart::Element;
use crate::chart::blocks::Blocks;
use crate::solve::{Budget, Clause, Machine, conjoin};
use crate::term::{Cell, Store, Terms, sym};

pub(super) type StateId = u32;

/// The roots of a state are its rule, the place after the wanted category, its call, and these.
const HEAD: usize = 3;
pub(super) const RESIDUAL: usize = 4;
/// The list of the words so far that are not known yet.
const HOLES: usize = 5;
/// The tuple of the meaning's open values.
pub(super) const OPEN: usize = 6;
/// What is left of the body.
const REST: usize = 7;

pub(super) struct State {
    pub(super) call: u32,
    pub(super) is_phrase: bool,
    pub(super) out_of_reach: Box<[Cover]>,
}

pub(super) struct Move {
    pub(super) state: StateId,
    pub(super) rule: u32,
    pub(super) cover: Cover,
    /// The words after the daughter.
    pub(super) words: Box<[Cell]>,
    /// What the holes before those have become. It is empty if none is filled.
    pub(super) fills: Box<[Cell]>,
    /// The open values that were settled and forgotten.
    pub(super) settled: emit::Settled,
}

/// A rule on its way to the next state.
#[derive(Clone)]
struct Frame {
    rule: u32,
    call: u32,
    /// Where it stops: at a category, or at the end.
    dot: usize,
    /// How many of the words in `cells` are the holes of its daughters.
    holes: usize,
    /// Whether a goal was passed, so that choices are due.
    splits: bool,
    cover: Cover,
    /// The head, the open values, the list of words, and the body from `dot` on.
    cells: Vec<Cell>,
}

pub(super) struct Deducer {
    pub(super) generator: Arc<Generator>,
    pub(super) meaning: Option<Meaning>,
    pub(super) selection: Selection,
    pub(super) machine: Machine,
    blocks: Blocks,
    pub(super) states: Vec<State>,
    pub(super) moves: Vec<Move>,
    steps: FxHashMap<(StateId, StateId), Range<u32>>,
    /// The predications that some `means` has been matched with.
    pub(super) matched: Cover,
    block: Vec<Cell>,
}

impl Deducer {
    pub(super) fn new(generator: Arc<Generator>, meaning: Option<Meaning>, budget: Budget) -> Self {
        let mut machine = generator.machine(budget);
        machine.keeps_meaning = meaning.is_some();
        let selection = meaning.as_ref().map(|own| generator.index().select(own));
        Self {
            selection: selection.unwrap_or_default(),
            generator,
            meaning,
            machine,
            blocks: Blocks::default(),
            states: Vec::new(),
            moves: Vec::new(),
            steps: FxHashMap::default(),
            matched: Cover::default(),
            block: Vec::new(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.blocks.bytes() + 128 * (self.moves.len() + self.states.len()) + 24 * self.steps.len()
    }

    pub(super) fn block(&self, state: StateId) -> &[Cell] {
        self.blocks.get(state)
    }

    /// The category that an item waits for.
    pub(super) fn wanted(&self, item: StateId) -> (Terms<'_>, Cell) {
        let block = self.block(item);
        (Terms(block), block[REST])
    }

    /// The category of a phrase.
    pub(super) fn head(&self, phrase: StateId) -> (Terms<'_>, Cell) {
        let block = self.block(phrase);
        (Terms(block), block[HEAD])
    }

    /// The moves with which a rule begins to answer a call, whose term is the root of `term`.
    pub(super) fn begin(&mut self, rule: u32, call: u32, term: &[Cell]) -> Outcome<Range<u32>> {
        let generator = self.generator.clone();
        let prepared = generator.prepared(rule, self.meaning.is_some());
        let head = (prepared.graph.terms(), prepared.graph.root(0));
        if !may_unify(head, (Terms(term), term[0])) {
            return Ok(0..0);
        }
        let index = self.meaning.as_ref().map(|_| generator.index());
        let Some((index, &(position, table))) =
            index.and_then(|index| Some((index, index.lookups.get(&rule)?)))
        else {
            return self.begin_with(rule, call, term, None);
        };
        let goal = described(head.0, prepared.graph.root(position + 1)).1;
        let first = self.moves.len() as u32;
        for entry in self
            .selection
            .entries
            .get(&table)
            .cloned()
            .unwrap_or_default()
        {
            let clause = &index.entries[entry as usize];
            if may_unify((head.0, goal), (clause.graph.terms(), clause.head())) {
                self.begin_with(rule, call, term, Some((position, clause)))?;
            }
        }
        Ok(first..self.moves.len() as u32)
    }

    /// `entry` is the position of a goal, and the one clause that it is to be solved with.
    fn begin_with(
        &mut self,
        rule: u32,
        call: u32,
        term: &[Cell],
        entry: Option<(usize, &Clause)>,
    ) -> Outcome<Range<u32>> {
        let prepared = self.generator.prepared(rule, self.meaning.is_some());
        self.machine.clear();
        let store = &mut self.machine.store;
        let mut roots = store.thaw_roots(&prepared.graph, prepared.elements.len() + 1);
        if let Some((position, clause)) = entry {
            let Some(body) = unfold(store, roots[position + 1], clause) else {
                return Ok(0..0);
            };
            roots[position + 1] = body;
        }
        let at = store.thaw(term);
        if !store.unify(roots[0], store.at(at)) {
            return Ok(0..0);
        }
        let count = self.meaning.as_ref().map_or(0, |given| given.open.len());
        let slots: Vec<Cell> = (0..count).map(|_| store.variable()).collect();
        let open = tuple(store, &slots);
        self.advance([rule, call, 0], [roots[0], open], Vec::new(), &roots[1..])
    }

    /// The moves with which an item takes a phrase.
    pub(super) fn step(&mut self, item: StateId, phrase: StateId) -> Outcome<Range<u32>> {
        if !may_unify(self.wanted(item), self.head(phrase)) {
            return Ok(0..0);
        }
        if let Some(known) = self.steps.get(&(item, phrase)) {
            return Ok(known.clone());
        }
        let moves = self.take(item, phrase)?;
        self.steps.insert((item, phrase), moves.clone());
        Ok(moves)
    }

    fn take(&mut self, item: StateId, phrase: StateId) -> Outcome<Range<u32>> {
        self.machine.clear();
        let store = &mut self.machine.store;
        store.thaw(self.blocks.get(item));
        let at = store.thaw(self.blocks.get(phrase));
        if !store.unify(store.at(REST), store.at(at + HEAD))
            || !store.unify(store.at(OPEN), store.at(at + OPEN))
        {
            return Ok(0..0);
        }
        let [rule, dot, call] = [0, 1, 2].map(|root| store.at(root).payload());
        let prepared = self.generator.prepared(rule as u32, self.meaning.is_some());
        let rest: Vec<Cell> = (1..=prepared.elements.len() - dot)
            .map(|root| store.at(REST + root))
            .collect();
        let mut holes = store.terms().elements(store.at(HOLES)).0;
        holes.extend(store.terms().elements(store.at(at + HOLES)).0);
        let [head, open, own, inner] = [HEAD, OPEN, RESIDUAL, at + RESIDUAL].map(|at| store.at(at));
        self.machine.push_residual(inner);
        self.machine.push_residual(own);
        let place = [rule, call, dot].map(|number| number as u32);
        self.advance(place, [head, open], holes, &rest)
    }

    /// Passes the words and goals that come before the next category.
    fn advance(
        &mut self,
        [rule, call, dot]: [u32; 3],
        [head, open]: [Cell; 2],
        mut words: Vec<Cell>,
        rest: &[Cell],
    ) -> Outcome<Range<u32>> {
        let generator = self.generator.clone();
        let elements = &generator.prepared(rule, self.meaning.is_some()).elements[dot as usize..];
        let is_category = |&element: &Element| element == Element::Category;
        let passed = elements.iter().position(is_category).unwrap_or(rest.len());
        let holes = words.len();
        // With no meaning to end the search, later goals must tell a daughter what they can.
        let is_eager = self.meaning.is_none();
        let mut rest = rest.to_vec();
        for (at, &element) in elements.iter().enumerate().rev() {
            if element == Element::Goal && (at < passed || is_eager) && rest[at] != Cell::NIL {
                let goal = std::mem::replace(&mut rest[at], Cell::NIL);
                let origin = generator.rule(rule).origin;
                self.machine.push(goal, Cell::NONE, origin);
            }
        }
        let before = elements[..passed].iter().zip(&rest);
        words.extend(
            before
                .filter(|part| *part.0 != Element::Goal)
                .map(|part| part.1),
        );
        let words = self.machine.store.list(&words, Cell::NIL);
        let frame = Frame {
            rule,
            call,
            dot: dot as usize + passed,
            holes,
            splits: passed == rest.len() || elements[..passed].contains(&Element::Goal),
            cover: Cover::default(),
            cells: [&[head, open, words], &rest[passed..]].concat(),
        };
        self.machine.budget.culprit = Some(generator.culprit(rule));
        let first = self.moves.len() as u32;
        self.solve(frame)?;
        Ok(first..self.moves.len() as u32)
    }

    fn is_root(&self, frame: &Frame) -> bool {
        frame.rule == self.generator.start_id() && frame.cells.len() == 3
    }
}

/// The body of a clause, as a goal, once its head is unified with a call.
fn unfold(store: &mut Store, goal: Cell, clause: &Clause) -> Option<Cell> {
    let roots = store.thaw_roots(&clause.graph, 2 + clause.goal_count);
    let (star, call) = described(store.terms(), goal);
    let (inner_star, call) = described(store.terms(), call);
    let fits = (inner_star.or(star)).is_none_or(|star| store.unify(star, roots[1]));
    (fits && store.unify(call, roots[0])).then_some(())?;
    let body = conjoin(store, &roots[2..]);
    Some(store.term(sym::DESCRIBES, &[roots[1], body]))
}
