//! The calls, their answers, and the items that wait for those.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cut::Bound;
use super::{Approximation, Explored, Generation};
use crate::chart::forest::{Edge, Graph, Root, VertexId};
use crate::chart::{Condition, Element, NONE};
use crate::solve::{Budget, Culprit, Halt, Machine, Search, Signature};
use crate::term::{Cell, Frozen, Store};

type Work = Result<(), Box<Halt>>;

/// A category and its residual, or `None` for failure.
type Answer = Option<Arc<Frozen>>;

/// How much of which rule has been done, for which call.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    call: usize,
    rule: u32,
    done: usize,
}

#[derive(Clone)]
struct Item {
    place: Place,
    vertex: VertexId,
    /// The roots are the head, the residual, and the rest of the body.
    state: Arc<Frozen>,
}

#[derive(Default)]
struct Call {
    condition: Option<Arc<Condition>>,
    answers: Vec<(VertexId, Answer)>,
    waiting: Vec<Item>,
}

enum Task {
    Begin(usize, Frozen),
    Extend(Item),
    Answer(usize, VertexId, Answer),
}

pub(super) struct Explorer<'a> {
    generation: &'a Generation<'a>,
    bound: Bound,
    machine: Machine,
    scratch: Store,
    graph: Graph,
    /// The first is that of the start rule.
    calls: Vec<Call>,
    call_numbers: FxHashMap<Frozen, usize>,
    items: FxHashMap<(Place, Arc<Frozen>), VertexId>,
    answers: FxHashMap<(usize, Answer), VertexId>,
    tasks: Vec<Task>,
    cut: Option<Culprit>,
    bytes: usize,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(generation: &'a Generation<'a>, bound: Bound, budget: Budget) -> Self {
        let program = &generation.grammar.program;
        let mut machine = Machine::new(program.clone(), budget);
        machine.tabler = generation.tabler.cloned();
        // With its words unknown, a goal may be reached in a way that no sentence would reach it.
        machine.postpones_errors = true;
        Self {
            generation,
            bound,
            machine,
            scratch: Store::new(program.types.clone()),
            graph: Graph::default(),
            calls: vec![Call::default()],
            call_numbers: FxHashMap::default(),
            items: FxHashMap::default(),
            answers: FxHashMap::default(),
            tasks: Vec::new(),
            cut: None,
            bytes: 0,
        }
    }

    pub(super) fn run(&mut self) -> Result<Explored, Box<Halt>> {
        self.choose(0, self.generation.rules.len() as u32 - 1, None)?;
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Begin(call, term) => self.begin(call, &term)?,
                Task::Extend(item) => self.extend(item)?,
                Task::Answer(call, vertex, answer) => {
                    for index in 0..self.calls[call].waiting.len() {
                        self.combine(&self.calls[call].waiting[index].clone(), vertex, &answer)?;
                    }
                    self.calls[call].answers.push((vertex, answer));
                }
            }
        }
        let mut forest = |succeeds: bool| {
            let answers = self.calls[0]
                .answers
                .iter()
                .filter(|(_, answer)| answer.is_some() == succeeds);
            self.graph.prune(
                answers
                    .map(|&(vertex, _)| Root {
                        vertex,
                        solutions: 1,
                        partial: false,
                    })
                    .collect(),
            )
        };
        Ok(Explored {
            successes: forest(true),
            failures: forest(false),
            approximation: self.cut.map(|culprit| Approximation {
                depth: self.bound.depth,
                culprit,
            }),
        })
    }

    /// Whether another bound would make any difference to what has been found so far.
    pub(super) fn would_cut(&mut self, bound: Bound) -> bool {
        let answers = self
            .answers
            .keys()
            .filter_map(|(_, answer)| answer.as_deref());
        let mut blocks = self.call_numbers.keys().chain(answers);
        blocks.any(|block| bound.cut(block, &mut self.scratch).is_some())
    }

    fn begin(&mut self, call: usize, term: &Frozen) -> Work {
        let generation = self.generation;
        let category = Signature::of(term.terms(), term.root(0));
        let (mut chosen, mut certain) = (Vec::new(), &[][..]);
        if let Some((first, others)) = category.and_then(|own| generation.categories.get(&own)) {
            if first.attributes.given != 0 {
                self.scratch.clear();
                self.scratch.thaw(term.cells());
                let condition =
                    Condition::of(&mut self.scratch, term.root(0), first.attributes.given);
                self.calls[call].condition = Some(Arc::new(
                    condition.ok_or_else(|| Condition::unbound(first))?,
                ));
            }
            let condition = self.calls[call]
                .condition
                .as_ref()
                .map(|condition| condition.text);
            (chosen, certain) = ((generation.rules_of)(first.signature, condition), others);
        }
        let mut fits = !chosen.is_empty();
        for rule in chosen {
            if !self.choose(call, rule, Some(term))? {
                self.answer(call, None, Edge::of_phrase(NONE, NONE, rule, false))?;
            }
        }
        for &rule in certain {
            fits |= self.choose(call, rule, Some(term))?;
        }
        if fits {
            Ok(())
        } else {
            self.answer(call, None, Edge::of_item(NONE, NONE))
        }
    }

    /// Begins a rule for a call, unless its head clashes.
    fn choose(&mut self, call: usize, rule: u32, term: Option<&Frozen>) -> Result<bool, Box<Halt>> {
        let skeleton = &self.generation.rules[rule as usize].1;
        self.machine.clear();
        let store = &mut self.machine.store;
        let mut roots = store.thaw_roots(&skeleton.graph, 1 + skeleton.elements.len());
        let called = term.map_or(roots[0], |term| store.thaw_roots(term, 1)[0]);
        let fits = store.unify(roots[0], called);
        if fits {
            roots.insert(1, Cell::NIL);
            self.reach(
                Place {
                    call,
                    rule,
                    done: 0,
                },
                roots,
                Edge::of_phrase(NONE, NONE, rule, false),
            )?;
        }
        Ok(fits)
    }

    /// Puts an item's state in the machine, and returns its roots.
    fn load(&mut self, item: &Item) -> Vec<Cell> {
        self.machine.budget.steps += item.state.cells().len() as u64 / 16;
        let (rule, skeleton) = &self.generation.rules[item.place.rule as usize];
        self.machine.budget.culprit = Some(Culprit {
            signature: rule.signature,
            origin: rule.origin,
        });
        self.machine.clear();
        self.machine
            .store
            .thaw_roots(&item.state, 2 + skeleton.elements.len() - item.place.done)
    }

    fn extend(&mut self, item: Item) -> Work {
        let (rule, skeleton) = &self.generation.rules[item.place.rule as usize];
        let roots = self.load(&item);
        if skeleton.elements[item.place.done] == Element::Goal {
            self.machine.push(roots[2], Cell::NONE, rule.origin);
            return self.solve(&item, roots, NONE);
        }
        let term = self.bounded([roots[2], Cell::NIL]);
        let call = *self.call_numbers.entry(term).or_insert_with_key(|term| {
            self.tasks.push(Task::Begin(self.calls.len(), term.clone()));
            self.calls.push(Call::default());
            self.calls.len() - 1
        });
        for index in 0..self.calls[call].answers.len() {
            let (vertex, answer) = self.calls[call].answers[index].clone();
            self.combine(&item, vertex, &answer)?;
        }
        self.calls[call].waiting.push(item);
        Ok(())
    }

    fn combine(&mut self, item: &Item, vertex: VertexId, answer: &Answer) -> Work {
        if let Some(answer) = answer {
            let roots = self.load(item);
            let found = self.machine.store.thaw_roots(answer, 2);
            if self.machine.store.unify(roots[2], found[0]) {
                self.machine.push_residual(found[1]);
                return self.solve(item, roots, vertex);
            }
        }
        self.answer(item.place.call, None, Edge::of_item(item.vertex, vertex))
    }

    /// Moves an item past its next element, once for each solution of the goals that are due.
    fn solve(&mut self, item: &Item, mut roots: Vec<Cell>, daughter: VertexId) -> Work {
        let place = Place {
            done: item.place.done + 1,
            ..item.place
        };
        let edge = Edge::of_item(item.vertex, daughter);
        roots.remove(2);
        self.machine.push_residual(roots[1]);
        if !self.machine.has_tasks() {
            return self.reach(place, roots, edge);
        }
        // As in a parse, divergent goals wait for the end of the whole derivation.
        let is_last = place.call == 0 && roots.len() == 2;
        let mut search = Search::new(if is_last { self.generation.rounds } else { 0 });
        let mut holds = false;
        while search.next(&mut self.machine)? {
            roots[1] = if is_last {
                Cell::NIL
            } else {
                self.machine.residual()
            };
            self.reach(place, roots.clone(), edge)?;
            holds = true;
        }
        if holds {
            Ok(())
        } else {
            self.answer(place.call, None, edge)
        }
    }

    fn reach(&mut self, place: Place, roots: Vec<Cell>, edge: Edge) -> Work {
        if let [head, residual] = roots[..] {
            let answer = self.bounded([head, residual]);
            return self.answer(place.call, Some(Arc::new(answer)), edge);
        }
        let (state, new) = (
            Arc::new(self.machine.store.freeze(&roots)),
            self.graph.next_vertex(),
        );
        let cells = state.cells().len();
        let vertex = *self.items.entry((place, state.clone())).or_insert(new);
        if vertex == new {
            self.tasks.push(Task::Extend(Item {
                place,
                vertex,
                state,
            }));
        }
        self.add_edge(place.call, vertex, edge, cells)
    }

    fn answer(&mut self, call: usize, answer: Answer, edge: Edge) -> Work {
        let cells = answer.as_ref().map_or(0, |block| block.cells().len());
        let new = self.graph.next_vertex();
        let vertex = *self.answers.entry((call, answer.clone())).or_insert(new);
        if vertex == new {
            self.tasks.push(Task::Answer(call, vertex, answer));
        }
        self.add_edge(call, vertex, edge, cells)
    }

    fn add_edge(&mut self, call: usize, vertex: VertexId, edge: Edge, cells: usize) -> Work {
        if vertex == self.graph.next_vertex() {
            self.bytes += 4 * cells + 150;
            if let Some(condition) = &self.calls[call].condition {
                self.graph.set_condition(vertex, condition);
            }
        }
        self.graph.add_edge(vertex, edge);
        match self.machine.budget.spend(4 + cells as u64 / 4) {
            true => self.machine.budget.check(self.bytes + self.graph.bytes()),
            false => Ok(()),
        }
    }

    /// Freezes a category and a residual, cut to the bound.
    fn bounded(&mut self, roots: [Cell; 2]) -> Frozen {
        let whole = self.machine.store.freeze(&roots);
        self.machine.budget.steps += whole.cells().len() as u64 / 2;
        let cut = self.bound.cut(&whole, &mut self.scratch);
        self.cut = self
            .cut
            .or(self.machine.budget.culprit.filter(|_| cut.is_some()));
        cut.unwrap_or(whole)
    }
}
