//! Lambda terms, tuples and sets, as NLTK's grammars compute them.

use super::{Native, Outcome, error};
use crate::solve::machine::Goal;
use crate::solve::{Culprit, Machine, Signature};
use crate::term::formula::Function::{self, Concat, Reduce, Union};
use crate::term::{Cell, Symbol};

pub(super) const NATIVES: &[(&str, usize, Native)] = &[
    (Reduce.name(), 2, |machine, goal| run(Reduce, machine, goal)),
    (Concat.name(), 2, |machine, goal| run(Concat, machine, goal)),
    (Union.name(), 2, |machine, goal| run(Union, machine, goal)),
];

/// Whether a built-in only computes its last argument from the others, and never fails while
/// that argument is unbound. The chart may leave such a goal out if nothing tests the result.
pub(crate) fn is_total_function(signature: Signature) -> bool {
    signature.arity == 2 && Function::named(signature.name).is_some()
}

fn run(function: Function, machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let terms = machine.store.terms();
    let (operands, end) = terms.elements(goal.arguments[0]);
    if terms.is_variable(end) {
        return machine.wait_for(&[end]);
    } else if end != Cell::NIL {
        let message = format!("`{}` needs a list of operands", function.name());
        return error(message, goal);
    } else if let Some(&missing) = function.missing(terms, &operands).last() {
        return machine.wait_for(&[missing]);
    }
    let (budget, held) = (&mut machine.budget, machine.store.arena.bytes());
    let outer = budget.culprit.replace(Culprit {
        signature: Signature::new(Symbol::new(function.name()), 2),
        origin: goal.origin,
    });
    let spend = |steps, bytes: usize| match budget.spend(steps) {
        true => budget
            .check_cells((held + bytes) / 4)
            .and_then(|()| budget.check(held + bytes)),
        false => Ok(()),
    };
    let result = function.compute(&mut machine.store, &operands, spend)?;
    machine.budget.culprit = outer;
    match result {
        Some(result) => Ok(machine.store.unify(goal.arguments[1], result).into()),
        None => {
            let message = "a `?` variable of a formula has a value that is no formula or atom";
            error(message.to_owned(), goal)
        }
    }
}
