//! The automaton: all of the chart's unification, with each result remembered.
//!
//! A *state* is a trie node with an environment and a residual. A *phrase* is a complete
//! category with a residual. Both are hash-consed, so that the chart itself only compares
//! numbers. A node or category that carries nothing is its own number and is never stored.
//! Nothing here depends on positions, so one sentence's work serves the next.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::blocks::Blocks;
use super::tables::{ArcId, Carried, Check, NodeId, Pattern, Span, Step, Tables};
use super::{NONE, twins};
use crate::solve::{Budget, Culprit, Halt, Limit, Machine, Search};
use crate::term::Cell;

pub(super) type StateId = u32;
pub(super) type PhraseId = u32;
/// What a waiting item and a phrase must have in common: a category, or one call of it.
pub(super) type Key = u32;

/// Goals with more solutions than this stay in the residual, for later words to narrow.
const MOST_SPLITS: usize = 64;
/// At unbounded depth, how long divergent goals may take to finish before they stay suspended.
const STEPS_FOR_ROUNDS: u64 = 5000;

/// The roots of a state are its node, its call, its residual, and then its environment.
const RESIDUAL: usize = 2;
const ENVIRONMENT: usize = 3;

/// What an arc is taken with.
#[derive(Clone, Copy)]
pub(super) enum Input {
    Nothing,
    Phrase(PhraseId),
    Token(Cell),
}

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

#[derive(Clone, Copy, PartialEq, Eq)]
enum Effort {
    /// Only the work that needs no choice.
    Settle,
    Split,
    Rounds,
}

pub(super) struct Automaton {
    tables: Arc<Tables>,
    pub(super) machine: Machine,
    depth: u32,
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
        state.checked_sub(self.tables.nodes.len() as u32)
    }

    #[inline]
    pub(super) fn node(&self, state: StateId) -> NodeId {
        self.stored(state)
            .map_or(state, |id| self.state_nodes[id as usize])
    }

    #[inline]
    pub(super) fn is_bare_state(&self, state: StateId) -> bool {
        self.stored(state).is_none()
    }

    #[inline]
    pub(super) fn is_bare_phrase(&self, phrase: PhraseId) -> bool {
        (phrase as usize) < self.tables.categories.len()
    }

    #[inline]
    pub(super) fn phrase(&self, phrase: PhraseId) -> Phrase {
        match (phrase as usize).checked_sub(self.tables.categories.len()) {
            Some(id) => self.phrases[id],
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
        let stored = key.checked_sub(self.tables.categories.len() as u32);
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
            if std::mem::replace(&mut memo.paid_by, sentence) != sentence {
                self.machine.budget.steps += u64::from(steps);
            }
            return Ok(result);
        }
        let before = self.machine.budget.steps;
        let result = compute(self)?;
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

    /// The states that an arc leads to, in `successors`.
    pub(super) fn step(&mut self, state: StateId, arc: ArcId, input: Input) -> Outcome<Span> {
        let given = match input {
            Input::Nothing => NONE,
            Input::Phrase(phrase) => phrase,
            Input::Token(token) => token.bits(),
        };
        self.remember(
            |own| &mut own.steps,
            [state, arc, given],
            |own| {
                let first = own.successors.len();
                own.blame(own.tables.arcs[arc as usize].rule);
                let diverged = match own.try_step(state, arc, input, Effort::Split)? {
                    Some(diverged) => diverged,
                    None => own.try_step(state, arc, input, Effort::Settle)?.is_none(),
                };
                let mut kept = first;
                if diverged && own.depth == Search::UNBOUNDED {
                    let end = own.successors.len();
                    kept = if own.try_rounds(state, arc, input)? {
                        end
                    } else {
                        first
                    };
                }
                Ok(Span::new(kept, own.successors.len()))
            },
        )
    }

    fn try_rounds(&mut self, state: StateId, arc: ArcId, input: Input) -> Outcome<bool> {
        let portion = self.machine.budget.portion(STEPS_FOR_ROUNDS);
        let (whole, before) = (
            std::mem::replace(&mut self.machine.budget, portion),
            self.successors.len(),
        );
        let tried = self.try_step(state, arc, input, Effort::Rounds);
        let spent = std::mem::replace(&mut self.machine.budget, whole).steps;
        self.machine.spend(spent)?;
        match tried {
            Err(halt) if matches!(*halt, Halt::Limit(Limit::Steps, _)) => {
                self.successors.truncate(before);
                Ok(false)
            }
            tried => Ok(tried?.is_some()),
        }
    }

    /// Adds the successors, and says whether any has a divergent goal. `None`, with nothing
    /// added, if there are too many.
    fn try_step(
        &mut self,
        state: StateId,
        arc: ArcId,
        input: Input,
        effort: Effort,
    ) -> Outcome<Option<bool>> {
        let Some(offset) = self.take_arc(state, arc, input) else {
            return Ok(Some(false));
        };
        if !self.machine.has_tasks() || effort == Effort::Settle {
            if !self.machine.has_tasks() || self.machine.settle()? {
                self.add_successor(arc, offset);
            }
            return Ok(Some(false));
        }
        let mut search = Search::new(if effort == Effort::Rounds {
            Search::UNBOUNDED
        } else {
            0
        });
        let (first, mut diverged) = (self.successors.len(), false);
        while search.next(&mut self.machine)? {
            if self.successors.len() == first + MOST_SPLITS {
                self.successors.truncate(first);
                return Ok(None);
            }
            diverged |= self.machine.has_divergent_goal();
            self.add_successor(arc, offset);
        }
        Ok(Some(diverged))
    }

    /// Unifies an arc's pattern with its input, and pools the goals. Returns the pattern's offset.
    fn take_arc(&mut self, state: StateId, arc: ArcId, input: Input) -> Option<usize> {
        let arc = self.tables.arcs[arc as usize];
        let offset = self.load(state, arc.pattern)?;
        let machine = &mut self.machine;
        let pattern = machine.store.at(offset);
        match input {
            Input::Token(token) => machine.store.unify(pattern, token).then_some(())?,
            Input::Phrase(phrase) => {
                if let Some(id) = phrase.checked_sub(self.tables.categories.len() as u32) {
                    let at = machine.store.thaw(self.phrase_blocks.get(id));
                    (arc.pattern.block.is_none()
                        || machine.store.unify(machine.store.at(at), pattern))
                    .then_some(())?;
                    machine.push_residual(machine.store.at(at + 1));
                }
            }
            Input::Nothing if arc.step == Step::Goal => {
                machine.push(pattern, Cell::NONE, self.tables.rule(arc.rule).origin)
            }
            Input::Nothing => {}
        }
        machine.push_residual(machine.store.at(RESIDUAL));
        Some(offset)
    }

    fn add_successor(&mut self, arc: ArcId, offset: usize) {
        let arc = &self.tables.arcs[arc as usize];
        let residual = self.machine.residual();
        let store = &self.machine.store;
        self.roots.clear();
        self.roots
            .extend([Cell::raw(arc.target as usize), store.at(1), residual]);
        self.roots
            .extend(
                arc.carried
                    .of(&self.tables.carried)
                    .iter()
                    .map(|carried| match *carried {
                        Carried::Environment(position) => store.at(ENVIRONMENT + position as usize),
                        Carried::Pattern(address) => Cell::reference(offset + address as usize),
                    }),
            );
        let state = self.intern_state();
        self.successors.push(state);
    }

    fn intern_state(&mut self) -> StateId {
        let node = self.roots[0].payload() as NodeId;
        if self.roots[1..] == [Cell::NONE, Cell::NIL] {
            return node;
        }
        self.freeze_roots();
        let (id, is_new) = self.states.intern(&self.block);
        self.state_nodes.extend(is_new.then_some(node));
        self.tables.nodes.len() as StateId + id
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
        self.tables.categories.len() as Key + self.calls.intern(&self.block).0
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
        let Some(call) = key.checked_sub(self.tables.categories.len() as Key) else {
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
                    let check = own.tables.quick_check.of(
                        end.category,
                        crate::term::Terms(&own.block),
                        own.block[0],
                    );
                    own.phrases.push(Phrase { key, check });
                }
                Ok([own.tables.categories.len() as PhraseId + id, fingerprint])
            },
        )
    }

    /// Solves the residual of a whole parse to the depth bound. Returns the number of its
    /// solutions, and whether any is partial.
    pub(super) fn finish(&mut self, phrase: PhraseId, depth: u32) -> Outcome<(u64, bool)> {
        let Some(id) = phrase.checked_sub(self.tables.categories.len() as u32) else {
            return Ok((1, false));
        };
        let machine = &mut self.machine;
        machine.clear();
        machine.postpones_errors = false;
        machine.store.thaw(self.phrase_blocks.get(id));
        machine.push_residual(machine.store.at(1));
        let (mut search, mut solutions, mut partial) = (Search::new(depth), 0, false);
        while search.next(machine)? {
            solutions += 1;
            partial |= machine.is_partial();
        }
        Ok((solutions, partial))
    }

    /// Names a rule as the one at work, should a limit be hit.
    pub(super) fn blame(&mut self, rule: u32) {
        let rule = self.tables.rule(rule);
        self.machine.budget.culprit = Some(Culprit {
            signature: rule.signature,
            origin: rule.origin,
        });
    }
}
