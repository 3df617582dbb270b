//! `length(List, N)`, which consumes known cells or a known integer.

use super::Outcome;
use crate::solve::machine::{Goal, Verdict};
use crate::solve::{Culprit, Machine, Signature, conjoin};
use crate::term::{Cell, Node, sym};

pub(super) fn length(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let (list, count) = (goal.arguments[0], goal.arguments[1]);
    let (elements, tail) = machine.store.terms().elements(list);
    let known = elements.len() as i64;
    machine.budget.culprit = Some(Culprit {
        signature: Signature::new(sym::LENGTH, 2),
        origin: goal.origin,
    });
    machine.spend(known as u64 / 8)?;
    if tail == Cell::NIL {
        return Ok(machine.store.unify(count, Cell::integer(known)).into());
    }
    if !machine.store.terms().is_variable(tail) || tail == count {
        return Ok(Verdict::Fails);
    }
    match machine.store.terms().node(count) {
        Node::Constant(count) => match count
            .as_i64()
            .or_else(|| is_huge(count).then_some(i64::MAX))
            .map(|count| usize::try_from(count.saturating_sub(known)))
        {
            Some(Ok(missing)) => fill(machine, tail, missing),
            _ => Ok(Verdict::Fails),
        },
        Node::OneOf(counts) => {
            let mut counts = counts.to_vec();
            counts.sort_by_key(|count| count.as_i64());
            let equation = |one| machine.store.term(sym::EQUALS, &[count, one]);
            let branches: Vec<Cell> = counts.into_iter().map(equation).collect();
            let again = machine.store.term(sym::LENGTH, goal.arguments);
            let branches: Vec<Cell> = branches
                .iter()
                .map(|&is| conjoin(&mut machine.store, &[is, again]))
                .collect();
            machine.become_any(&branches, goal)
        }
        Node::Variable | Node::NoneOf(_) if goal.due => unfold(machine, tail, goal),
        Node::Variable | Node::NoneOf(_) => {
            machine.watch.extend([tail, count]);
            Ok(Verdict::Diverges)
        }
        _ => Ok(Verdict::Fails),
    }
}

/// Whether a number that is no `i64` is a length all the same, which no memory will hold.
fn is_huge(count: Cell) -> bool {
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    count.as_number_text().is_some_and(digits)
}

fn fill(machine: &mut Machine, tail: Cell, missing: usize) -> Outcome {
    let cells = missing
        .saturating_mul(3)
        .saturating_add(machine.store.arena.len());
    machine.budget.check_cells(cells)?;
    machine.spend(missing as u64 / 8)?;
    let store = &mut machine.store;
    let rest = (0..missing).fold(Cell::NIL, |rest, _| {
        let element = store.variable();
        store.cons(element, rest)
    });
    store.bind(tail, rest);
    Ok(Verdict::Holds)
}

/// The list ends here, or has one more cell.
fn unfold(machine: &mut Machine, tail: Cell, goal: Goal<'_>) -> Outcome {
    let store = &mut machine.store;
    let (element, rest) = (store.variable(), store.variable());
    let again = store.term(sym::LENGTH, goal.arguments);
    let branches = [Cell::NIL, store.cons(element, rest)].map(|value| {
        let equation = store.term(sym::EQUALS, &[tail, value]);
        conjoin(store, &[equation, again])
    });
    machine.become_any(&branches, goal)
}
