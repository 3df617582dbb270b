//! Convergence: whether a clause's recursive calls consume what a goal already has.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::index::Keys;
use super::{Clause, conjuncts, for_each_call};
use crate::term::{Cell, Frozen, Node, Store, Tag, Terms, deeper, sym};

/// How many parts of a head are compared with the arguments of a recursive call.
const PARTS_EXAMINED: usize = 512;

#[derive(Clone, Copy)]
enum Step {
    /// The head (0) or tail (1) of a list.
    Cons(usize),
    Branch(usize),
    Feature(Cell),
}

/// The way to a proper part of a goal's argument. The argument past the last one is `*`.
struct Part {
    argument: usize,
    steps: Box<[Step]>,
}

pub(super) struct RecursiveCall {
    /// The parts of the head that the call has as arguments.
    parts: Box<[Part]>,
    /// A bit for each argument of which it has an immediate branch, head or tail.
    shallow: u32,
    /// For a call under a disjunction or condition: the head's arguments and `*` as the
    /// equations on the way to the call leave them. If they do not fit, it is never made.
    guard: Option<Frozen>,
}

impl RecursiveCall {
    /// Whether it converges, as far as that shows in keys that the clause admits.
    #[inline(always)]
    pub(super) fn converges_on_sight(&self, keys: Keys) -> bool {
        self.shallow & keys.known() != 0
    }

    /// If it does not, `watch` gains the nodes at which known structure ran out.
    #[inline]
    pub(super) fn converges(
        &self,
        store: &mut Store,
        arguments: &[Cell],
        star: Cell,
        watch: &mut Vec<Cell>,
    ) -> bool {
        let watched = watch.len();
        let exists = |part: &Part| {
            let start = arguments.get(part.argument).copied().unwrap_or(star);
            start != Cell::NONE && exists(store.terms(), start, &part.steps, watch)
        };
        let converges = self.parts.iter().any(exists)
            || self
                .guard
                .as_ref()
                .is_some_and(|guard| !guard_fits(store, guard, arguments, star, watch));
        if converges {
            watch.truncate(watched);
        }
        converges
    }
}

#[inline]
fn exists(terms: Terms<'_>, mut cell: Cell, steps: &[Step], watch: &mut Vec<Cell>) -> bool {
    steps.iter().all(|&step| {
        let here = terms.resolve(cell);
        let next = match (step, terms.node(here)) {
            (Step::Cons(side), Node::Cons(head, tail)) => Some([head, tail][side]),
            (Step::Branch(index), Node::Tree(_, branches)) => branches.get(index).copied(),
            (Step::Feature(feature), Node::Structure(structure)) => structure.get(feature),
            _ => None,
        };
        match next {
            Some(next) => cell = next,
            None => watch.extend((here.tag() == Tag::Ref).then_some(here)),
        }
        next.is_some()
    })
}

fn guard_fits(
    store: &mut Store,
    guard: &Frozen,
    arguments: &[Cell],
    star: Cell,
    watch: &mut Vec<Cell>,
) -> bool {
    store.trial(watch, |store| {
        let offset = store.thaw(guard.cells());
        let mut given = arguments
            .iter()
            .chain((star != Cell::NONE).then_some(&star))
            .enumerate();
        given.all(|(index, &value)| store.unify(store.at(offset + index), value))
    })
}

pub(super) fn recursive_calls(
    store: &mut Store,
    clause: &Clause,
    is_recursive: impl Fn(Terms<'_>, Cell) -> bool,
) -> Box<[RecursiveCall]> {
    let mut any = false;
    for &goal in clause.goals() {
        let terms = clause.graph.terms();
        for_each_call(terms, goal, |call, _| any |= is_recursive(terms, call));
    }
    if !any {
        return Box::default();
    }
    store.clear();
    let roots = store.thaw_roots(&clause.graph, 2 + clause.goal_count);
    let mut head = clause.arguments().to_vec();
    head.push(roots[1]);
    let mut finder = Finder {
        allowance: store.arena.len(),
        store,
        head,
        is_recursive,
        found: Vec::new(),
    };
    for &goal in &roots[2..] {
        finder.goal(goal, roots[1], false);
    }
    finder.found.into()
}

struct Finder<'a, F> {
    store: &'a mut Store,
    /// The head's arguments, then `*`.
    head: Vec<Cell>,
    is_recursive: F,
    found: Vec<RecursiveCall>,
    /// How many more branches may be entered, which only a cyclic goal uses up.
    allowance: usize,
}

impl<F: Fn(Terms<'_>, Cell) -> bool> Finder<'_, F> {
    fn goal(&mut self, goal: Cell, star: Cell, guarded: bool) {
        let terms = self.store.terms();
        match terms.functor(goal) {
            Some((sym::OR, &[a, b])) => {
                self.branch(&[a], star);
                self.branch(&[b], star);
            }
            Some((sym::IF, &[condition, then, otherwise, _])) => {
                self.branch(&[condition, then], star);
                self.branch(&[otherwise], star);
            }
            Some((sym::NOT, &[inner, _])) => self.branch(&[inner], star),
            Some((sym::DESCRIBES, &[object, inner])) => self.branch(&[inner], object),
            Some((_, arguments)) if (self.is_recursive)(terms, goal) => {
                let parts = self.parts_among(&[arguments, &[star]].concat());
                let guard = guarded.then(|| self.store.freeze(&self.head));
                let is_shallow = |part: &&Part| {
                    matches!(*part.steps, [Step::Cons(_) | Step::Branch(_)])
                        && part.argument < 32
                        && !guarded
                };
                let shallow = parts
                    .iter()
                    .filter(is_shallow)
                    .fold(0, |bits, part| bits | 1 << part.argument);
                self.found.push(RecursiveCall {
                    parts,
                    shallow,
                    guard,
                });
            }
            _ => {}
        }
    }

    fn branch(&mut self, goals: &[Cell], star: Cell) {
        let Some(allowance) = self.allowance.checked_sub(1) else {
            return;
        };
        self.allowance = allowance;
        let before = self.store.mark();
        let goals = conjuncts(self.store.terms(), goals);
        if equations_hold(self.store, &goals) {
            for goal in goals {
                deeper(|| self.goal(goal, star, true));
            }
        }
        self.store.undo(before);
    }

    fn parts_among(&mut self, arguments: &[Cell]) -> Box<[Part]> {
        let mut parts = Vec::new();
        for (argument, root) in self.head.clone().into_iter().enumerate() {
            let mut seen = FxHashSet::default();
            let mut pending = VecDeque::from([(root, Vec::new())]);
            while let Some((cell, steps)) = pending.pop_front() {
                let cell = self.store.resolve(cell);
                if !steps.is_empty() && arguments.iter().any(|&a| self.store.identical(a, cell)) {
                    let steps = steps.into();
                    parts.push(Part { argument, steps });
                } else if seen.len() < PARTS_EXAMINED && seen.insert(cell) {
                    for (step, part) in steps_from(self.store.terms(), cell) {
                        pending.push_back((part, [&steps[..], &[step]].concat()));
                    }
                }
            }
        }
        parts.into()
    }
}

fn steps_from(terms: Terms<'_>, cell: Cell) -> Vec<(Step, Cell)> {
    match terms.node(cell) {
        Node::Cons(head, tail) => vec![(Step::Cons(0), head), (Step::Cons(1), tail)],
        Node::Tree(_, branches) => (0..)
            .map(Step::Branch)
            .zip(branches.iter().copied())
            .collect(),
        Node::Structure(structure) => {
            let features = structure.features.iter();
            features
                .map(|&[feature, value]| (Step::Feature(feature), value))
                .collect()
        }
        _ => Vec::new(),
    }
}

/// Unifies the equations among `goals`, and says whether they all hold.
pub(super) fn equations_hold(store: &mut Store, goals: &[Cell]) -> bool {
    goals.iter().all(|&goal| match store.terms().functor(goal) {
        Some((sym::EQUALS, &[a, b])) => store.unify(a, b),
        Some((sym::FAIL, [])) => false,
        _ => true,
    })
}
