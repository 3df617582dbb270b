//! Calls, conjunction and equations, for goals that are values in the store.

use super::{Outcome, error};
use crate::solve::machine::{Goal, Task, Verdict};
use crate::solve::{Machine, Signature};
use crate::term::{Cell, Node, Printer, sym};

pub(super) fn call(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let (terms, called) = (machine.store.terms(), goal.arguments[0]);
    let Some((name, _)) = terms.functor(called) else {
        return match terms.node(called) {
            Node::Variable | Node::OneOf(_) | Node::NoneOf(_) => machine.wait_for(&[called]),
            Node::Tree(label, _) if terms.is_variable(label) => machine.wait_for(&[label]),
            _ => {
                let value = Printer::new(terms, &machine.store.types).alone(called);
                error(format!("`{value}` is called, but is not a goal"), goal)
            }
        };
    };
    if name == sym::OR
        && let Some(conditional) = with_conditions(machine, called)
    {
        return machine.become_goal(conditional, goal);
    }
    let (_, arguments) = machine.store.terms().functor(called).unwrap_or((name, &[]));
    let signature = Signature::new(name, arguments.len());
    let Some(relation) = machine.program.find(signature) else {
        return error(format!("the relation `{signature}` is not defined"), goal);
    };
    machine.arguments.extend_from_slice(arguments);
    machine.tasks.push(Task {
        relation,
        star: goal.star,
        origin: goal.origin,
    });
    Ok(Verdict::Holds)
}

/// A disjunction that was built as data, with its first `Condition -> Then` made an if-then-else.
fn with_conditions(machine: &mut Machine, mut rest: Cell) -> Option<Cell> {
    let (store, mut before) = (&mut machine.store, Vec::new());
    while let Some((sym::OR, &[first, others])) = store
        .terms()
        .functor(rest)
        .filter(|_| before.len() < store.arena.len())
    {
        if let Some((sym::ARROW, &[condition, then])) = store.terms().functor(first) {
            let outer = store.variable();
            let conditional = store.term(sym::IF, &[condition, then, others, outer]);
            return Some(before.into_iter().rfold(conditional, |rest, branch| {
                store.term(sym::OR, &[branch, rest])
            }));
        }
        before.push(first);
        rest = others;
    }
    None
}

/// `call(Closure, Arguments...)`.
pub(super) fn call_with(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let (terms, closure) = (machine.store.terms(), goal.arguments[0]);
    let extended = match terms.node(closure) {
        Node::Variable | Node::OneOf(_) | Node::NoneOf(_) => return machine.wait_for(&[closure]),
        Node::Tree(label, own) => {
            let arguments = [own, &goal.arguments[1..]].concat();
            machine.store.tree(label, &arguments)
        }
        _ => machine.store.tree(closure, &goal.arguments[1..]),
    };
    machine.become_goal(extended, goal)
}

pub(super) fn equals(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    Ok(machine
        .store
        .unify(goal.arguments[0], goal.arguments[1])
        .into())
}

pub(super) fn and(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    machine.push(goal.arguments[1], goal.star, goal.origin);
    machine.become_goal(goal.arguments[0], goal)
}

pub(super) fn describes(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    machine.push(goal.arguments[1], goal.arguments[0], goal.origin);
    Ok(Verdict::Holds)
}

/// `means(Predication)`: the meaning of a solution is the bag of all that this is given.
pub(super) fn means(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    if machine.keeps_meaning {
        let meaning = machine
            .store
            .cons(goal.arguments[0], machine.agenda.meaning());
        machine.agenda.set_meaning(meaning);
    }
    Ok(Verdict::Holds)
}

/// `unsupported(Reason)`: a goal that is an error only when it is reached.
pub(super) fn unsupported(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let reason = machine.store.resolve(goal.arguments[0]).text();
    machine.refuse(
        reason.map_or("this goal is not supported".into(), String::from),
        goal,
    )
}
