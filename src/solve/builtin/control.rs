//! Calls, conjunction and equations, for goals that are values in the store.

use super::{Outcome, error};
use crate::solve::machine::{Goal, Task, Verdict};
use crate::solve::{Machine, Signature};
use crate::term::{Node, Printer};

pub(super) fn call(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let (terms, called) = (machine.store.terms(), goal.arguments[0]);
    let Some((name, arguments)) = terms.functor(called) else {
        return match terms.node(called) {
            Node::Variable | Node::OneOf(_) | Node::NoneOf(_) => machine.wait_for(&[called]),
            Node::Tree(label, _) if terms.is_variable(label) => machine.wait_for(&[label]),
            _ => {
                let value = Printer::new(terms, &machine.store.types).alone(called);
                error(format!("`{value}` is called, but is not a goal"), goal)
            }
        };
    };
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
    error(
        reason.map_or("this goal is not supported".into(), String::from),
        goal,
    )
}
