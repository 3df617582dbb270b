//! The automaton: all of the chart's unification, with each result remembered.
//!
//! A *state* is a trie node with an environment and a residual. A *phrase* is a complete
//! category with a residual. Both are hash-consed, so that the chart itself only compares
//! numbers. A node or category that carries nothing is its own number and is never stored.
//! Nothing here depends on positions, so one sentence's work serves the next.

mod step;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(super) use self::step::Input;
use super::blocks::Blocks;
use super::forest::{Root, VertexId};
use super::tables::{ArcId, Check, NodeId, Pattern, Span, Tables};
use super::{NONE, twins};
use crate::solve::{Budget, Halt, Machine, Search};
use crate::term::{Cell, Terms};

pub(super) type StateId = u32;
pub(super) type PhraseId = u32;
/// What a waiting item and a phrase must have in common: a category, or one call of it.
pub(super) type Key = u32;

/// The roots of a state are its node, its call, its residual, and then its environment.
const RESIDUAL: usize = 2;
const ENVIRONMENT: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Phrase {
    pub(super) key: Key,
    pub(super) check: Check,
}

/// A result, and what it cost. Each sentence that uses it pays once, so that limits are hit
/// at the same point whatever was parsed before.
#[derive(Clone, Copy)]
struct Memo<T> {
    result: T,
    steps: u32,
    paid_by: u32,
}

pub(super) struct Automaton {
    tables: Arc<Tables>,
    pub(super) machine: Machine,
    depth: u32,
    /// The numbers of nodes and of categories, after which stored things are numbered.
    bare_states: u32,
    bare_phrases: u32,
    sentence: u32,
    states: Blocks,
    state_nodes: Vec<NodeId>,
    /// The roots of a phrase are its term, its residual and its key.
    phrase_blocks: Blocks,
    phrases: Vec<Phrase>,
    calls: Blocks,
    fingerprints: Blocks,
    steps: FxHashMap<[u32; 3], Memo<Span>>,
    pub(super) successors: Vec<StateId>,
    wants: FxHashMap<[u32; 2], Memo<Phrase>>,
    completions: FxHashMap<[u32; 2], Memo<[u32; 2]>>,
    roots: Vec<Cell>,
    block: Vec<Cell>,
}

type Outcome<T> = Result<T, Box<Halt>>;

impl Automaton {
    pub(super) fn new(tables: Arc<Tables>, depth: u32) -> Self {
        Self {
            machine: Machine::new(tables.grammar.program.clone(), Budget::default()),
            bare_states: tables.nodes.len() as u32,
            bare_phrases: tables.categories.len() as u32,
            tables,
            depth,
            sentence: 0,
            states: Blocks::default(),
            state_nodes: Vec::new(),
            phrase_blocks: Blocks::default(),
            phrases: Vec::new(),
            calls: Blocks::default(),
            fingerprints: Blocks::default(),
            steps: FxHashMap::default(),
            successors: Vec::new(),
            wants: FxHashMap::default(),
            completions: FxHashMap::default(),
            roots: Vec::new(),
            block: Vec::new(),
        }
    }

    pub(super) fn begin_sentence(&mut self) {
        self.sentence = self.sentence.wrapping_add(1);
        self.machine.postpones_errors = true;
    }

    pub(super) fn bytes(&self) -> usize {
        let blocks = [
            &self.states,
            &self.phrase_blocks,
            &self.calls,
            &self.fingerprints,
        ];
        let memos = self.steps.len() + self.wants.len() + self.completions.len();
        blocks.map(Blocks::bytes).iter().sum::<usize>() + 48 * memos
    }

    /// The number of a stored state, unless it is a bare node.
    #[inline]
    fn stored(&self, state: StateId) -> Option<u32> {
        state.checked_sub(self.bare_states)
    }

    #[inline]
    pub(super) fn node(&self, state: StateId) -> NodeId {
        self.stored(state)
            .map_or(state, |id| self.state_nodes[id as usize])
    }

    #[inline]
    fn is_bare_state(&self, state: StateId) -> bool {
        self.stored(state).is_none()
    }

    #[inline]
    pub(super) fn phrase(&self, phrase: PhraseId) -> Phrase {
        match phrase.checked_sub(self.bare_phrases) {
            Some(id) => self.phrases[id as usize],
            None => Phrase {
                key: phrase,
                check: Check::default(),
            },
        }
    }

    /// The call that a state answers, if its category is called with arguments.
    pub(super) fn call_of(&self, state: StateId) -> Option<Key> {
        let call = self.states.get(self.stored(state)?)[1];
        (call != Cell::NONE).then_some(call.payload() as Key)
    }

    /// The size of a call with arguments.
    pub(super) fn call_size(&self, key: Key) -> usize {
        let stored = key.checked_sub(self.bare_phrases);
        stored.map_or(0, |id| self.calls.get(id).len())
    }

    /// Looks a result up, or computes it and notes its cost.
    #[inline]
    fn remember<K: std::hash::Hash + Eq, T: Copy>(
        &mut self,
        table: fn(&mut Self) -> &mut FxHashMap<K, Memo<T>>,
        key: K,
        compute: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let sentence = self.sentence;
        if let Some(memo) = table(self).get_mut(&key) {
            let (result, steps) = (memo.result, memo.steps);
            if std::mem::replace(&mut memo.paid_by, sentence) == sentence {
                return Ok(result);
            }
            // Work that reaches the limit is done again, so that it stops where it would have.
            let budget = &mut self.machine.budget;
            if budget.steps + u64::from(steps) <= budget.limits.steps {
                budget.steps += u64::from(steps);
                return Ok(result);
            }
        }
        let (before, culprit) = (self.machine.budget.steps, self.machine.budget.culprit);
        let result = compute(self)?;
        self.machine.budget.culprit = culprit;
        let steps = u32::try_from(self.machine.budget.steps - before).unwrap_or(u32::MAX);
        table(self).insert(
            key,
            Memo {
                result,
                steps,
                paid_by: sentence,
            },
        );
        Ok(result)
    }

    /// Puts a state and a pattern in the store, tied together. Returns the offset of the
    /// pattern; the state is at 0. `None` if they clash.
    fn load(&mut self, state: StateId, pattern: Pattern) -> Option<usize> {
        self.machine.clear();
        let stored = self.stored(state);
        let store = &mut self.machine.store;
        store.thaw(stored.map_or(&[Cell::NIL, Cell::NONE, Cell::NIL], |id| {
            self.states.get(id)
        }));
        let offset = store.thaw(
            pattern
                .block
                .map_or(&[Cell::NIL], |block| self.tables.blocks.get(block)),
        );
        let mut links = pattern.links.of(&self.tables.links).iter();
        let tied = links.all(|link| {
            store.unify(
                Cell::reference(offset + link.address as usize),
                store.at(ENVIRONMENT + link.position as usize),
            )
        });
        tied.then_some(offset)
    }

    fn freeze_roots(&mut self) {
        self.machine.store.freeze_into(&self.roots, &mut self.block);
        self.machine.budget.steps += self.block.len() as u64 / 2;
    }

    fn intern_state(&mut self) -> StateId {
        let node = self.roots[0].payload() as NodeId;
        if self.roots[1..] == [Cell::NONE, Cell::NIL] {
            return node;
        }
        self.freeze_roots();
        let (id, is_new) = self.states.intern(&self.block);
        self.state_nodes.extend(is_new.then_some(node));
        self.bare_states + id
    }

    /// What a state wants of a phrase for an arc that takes `category`.
    #[inline]
    pub(super) fn want(&mut self, state: StateId, arc: ArcId, category: u32) -> Outcome<Phrase> {
        let pattern = self.tables.arcs[arc as usize].pattern;
        let is_called =
            pattern.block.is_some() && self.tables.categories[category as usize].entry.is_some();
        let written = Phrase {
            key: category,
            check: self.tables.filters.arc_checks[arc as usize],
        };
        if pattern.links.len() == 0 && !is_called {
            return Ok(written);
        }
        self.remember(
            |own| &mut own.wants,
            [state, arc],
            |own| {
                let Some(offset) = own.load(state, pattern) else {
                    return Ok(written);
                };
                let term = own.machine.store.at(offset);
                let check = own
                    .tables
                    .quick_check
                    .of(category, own.machine.store.terms(), term);
                Ok(Phrase {
                    key: if is_called {
                        own.intern_call(term)
                    } else {
                        category
                    },
                    check,
                })
            },
        )
    }

    fn intern_call(&mut self, term: Cell) -> Key {
        self.roots.clear();
        self.roots.push(term);
        self.freeze_roots();
        self.bare_phrases + self.calls.intern(&self.block).0
    }

    /// The call of a category that knows nothing of its arguments.
    pub(super) fn general_call(&mut self, category: u32) -> Key {
        let signature = self.tables.categories[category as usize].signature;
        self.machine.clear();
        let arguments: Vec<Cell> = (0..signature.arity)
            .map(|_| self.machine.store.variable())
            .collect();
        let term = self.machine.store.term(signature.name, &arguments);
        self.intern_call(term)
    }

    /// The state in which the rules of a call begin.
    pub(super) fn enter(&mut self, entry: NodeId, key: Key) -> StateId {
        let Some(call) = key.checked_sub(self.bare_phrases) else {
            return entry;
        };
        self.machine.clear();
        self.machine.store.thaw(self.calls.get(call));
        self.roots.clear();
        self.roots.extend([
            Cell::raw(entry as usize),
            Cell::raw(key as usize),
            Cell::NIL,
            self.machine.store.at(0),
        ]);
        self.intern_state()
    }

    /// The phrase that a rule makes of a state, or `NONE`; and for a twin, its fingerprint.
    #[inline]
    pub(super) fn complete(&mut self, state: StateId, end_id: u32) -> Outcome<[u32; 2]> {
        let end = self.tables.ends[end_id as usize];
        if end.pattern.block.is_none() && self.is_bare_state(state) {
            return Ok([end.category, NONE]);
        }
        self.remember(
            |own| &mut own.completions,
            [state, end_id],
            |own| {
                let Some(offset) = own.load(state, end.pattern) else {
                    return Ok([NONE; 2]);
                };
                let store = &mut own.machine.store;
                let (term, residual) = (store.at(offset), store.at(RESIDUAL));
                let key = if store.at(1) == Cell::NONE {
                    end.category
                } else {
                    store.at(1).payload() as Key
                };
                let fingerprint = match end.has_twin {
                    true => {
                        own.fingerprints
                            .intern(&twins::fingerprint(store.at(offset + 1), store))
                            .0
                    }
                    false => NONE,
                };
                own.roots.clear();
                own.roots.extend([term, residual, Cell::raw(key as usize)]);
                own.freeze_roots();
                let (id, is_new) = own.phrase_blocks.intern(&own.block);
                if is_new {
                    let check =
                        own.tables
                            .quick_check
                            .of(end.category, Terms(&own.block), own.block[0]);
                    own.phrases.push(Phrase { key, check });
                }
                Ok([own.bare_phrases + id, fingerprint])
            },
        )
    }

    /// Solves the residual of a whole parse to the depth bound.
    pub(super) fn root(&mut self, vertex: VertexId, phrase: PhraseId) -> Outcome<Root> {
        let mut root = Root {
            vertex,
            solutions: 0,
            partial: false,
        };
        let Some(id) = phrase.checked_sub(self.bare_phrases) else {
            return Ok(Root {
                solutions: 1,
                ..root
            });
        };
        let machine = &mut self.machine;
        machine.clear();
        machine.postpones_errors = false;
        machine.store.thaw(self.phrase_blocks.get(id));
        machine.push_residual(machine.store.at(1));
        let mut search = Search::new(self.depth);
        while search.next(machine)? {
            root.solutions += 1;
            root.partial |= machine.is_partial();
        }
        Ok(root)
    }

    /// Names a rule as the one at work, should a limit be hit.
    pub(super) fn blame(&mut self, rule: u32) {
        self.machine.budget.culprit = Some(self.tables.culprit(rule));
    }
}
