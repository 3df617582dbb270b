//! `'$path'(Object, Segments, Value)`: paths with variable or repeated segments.
//!
//! A segment is a feature, a variable, `'*'(Features)` or `'+'(Features)`. A repetition goes on
//! only through features that are there. Each expansion that needs a missing one is left as a
//! divergent goal: `f+`, or `()* f`, where the empty repetition just waits for `f`.

use super::Outcome;
use crate::solve::machine::{Goal, Verdict};
use crate::solve::{Culprit, Machine, Signature};
use crate::term::{Cell, Node, Store, sym};

pub(super) fn path(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let &[object, segments, value] = goal.arguments else {
        return Ok(Verdict::Fails);
    };
    let terms = machine.store.terms();
    let Node::Cons(segment, rest) = terms.node(segments) else {
        return Ok(machine.store.unify(object, value).into());
    };
    let path = Path {
        object,
        rest,
        value,
    };
    match (terms.node(segment), terms.functor(segment)) {
        (Node::Constant(feature), _) => {
            let step = path.through(&mut machine.store, feature, rest);
            machine.become_goal(step, goal)
        }
        (_, Some((repeat @ (sym::STAR | sym::PLUS), &[features]))) => {
            let features = terms.elements(features).0.into_iter();
            let features: Vec<Cell> = features.map(|feature| terms.resolve(feature)).collect();
            path.repeat(machine, &features, repeat == sym::STAR, goal)
        }
        (Node::Variable | Node::OneOf(_) | Node::NoneOf(_), _) => match terms.node(object) {
            Node::Variable | Node::Structure(_) => machine.wait_for(&[segment, object]),
            _ => Ok(Verdict::Fails),
        },
        _ => Ok(Verdict::Fails),
    }
}

/// A path without its first segment.
#[derive(Clone, Copy)]
struct Path {
    object: Cell,
    rest: Cell,
    value: Cell,
}

impl Path {
    fn goal(self, store: &mut Store, segments: Cell) -> Cell {
        store.term(sym::PATH, &[self.object, segments, self.value])
    }

    /// The goal that goes through one feature and then along `segments`.
    fn through(self, store: &mut Store, feature: Cell, segments: Cell) -> Cell {
        let inner = store.variable();
        let shape = store.structure(&mut [[feature, inner]]);
        let has_feature = store.term(sym::EQUALS, &[self.object, shape]);
        let onward = Self {
            object: inner,
            ..self
        }
        .goal(store, segments);
        store.term(sym::AND, &[has_feature, onward])
    }

    fn repeat(
        self,
        machine: &mut Machine,
        features: &[Cell],
        optional: bool,
        goal: Goal<'_>,
    ) -> Outcome {
        machine.budget.culprit = Some(Culprit {
            signature: Signature::new(sym::PATH, 3),
            origin: goal.origin,
        });
        let store = &mut machine.store;
        let terms = store.terms();
        if !matches!(terms.node(self.object), Node::Variable | Node::Structure(_)) {
            let stop = self.goal(store, self.rest);
            return machine.become_any(optional.then_some(stop).as_slice(), goal);
        }
        let has = |feature: Cell| goal.due || terms.feature(self.object, feature).is_some();
        let (present, missing): (Vec<Cell>, Vec<Cell>) = features.iter().partition(|&&f| has(f));
        let next = match terms.node(self.rest) {
            Node::Cons(next, _) => Some(terms.resolve(next)),
            _ => None,
        };
        let is_repetition = |next: &Cell| matches!(terms.node(*next), Node::Tree(..));
        let can_stop = optional && next.filter(|next| !is_repetition(next)).is_none_or(has);
        if present.is_empty() && !can_stop {
            machine.wait_for(&[self.object, next.unwrap_or(Cell::NIL)])?;
            return Ok(Verdict::Diverges);
        }
        let mut branches = Vec::new();
        if optional {
            let segments = if can_stop {
                self.rest
            } else {
                repetition(store, sym::STAR, &[], self.rest)
            };
            branches.push(self.goal(store, segments));
        }
        let again = repetition(store, sym::STAR, features, self.rest);
        branches.extend(
            present
                .iter()
                .map(|&feature| self.through(store, feature, again)),
        );
        if present.is_empty() && !missing.is_empty() {
            let segments = repetition(store, sym::PLUS, features, self.rest);
            branches.push(self.goal(store, segments));
        } else {
            for feature in missing {
                let onward = store.cons(feature, again);
                let segments = repetition(store, sym::STAR, &[], onward);
                branches.push(self.goal(store, segments));
            }
        }
        machine.become_any(&branches, goal)
    }
}

fn repetition(store: &mut Store, kind: crate::term::Symbol, features: &[Cell], rest: Cell) -> Cell {
    let features = store.list(features, Cell::NIL);
    let segment = store.term(kind, &[features]);
    store.cons(segment, rest)
}
