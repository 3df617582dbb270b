//! `dif(A, B)`: the two are never the same.

use super::Outcome;
use crate::solve::Machine;
use crate::solve::machine::{Goal, Verdict};
use crate::term::Node;

pub(super) fn dif(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let (a, b) = (goal.arguments[0], goal.arguments[1]);
    for (disjunction, constant) in [(a, b), (b, a)] {
        if constant.is_atomic() && matches!(machine.store.terms().node(disjunction), Node::OneOf(_))
        {
            let others = machine.store.none_of(vec![constant]);
            return Ok(machine.store.unify(disjunction, others).into());
        }
    }
    let could_unify = machine
        .store
        .trial(&mut machine.watch, |store| store.unify(a, b));
    Ok(match could_unify {
        false => Verdict::Holds,
        true if machine.watch.is_empty() => Verdict::Fails,
        true => Verdict::Waits,
    })
}
