//! Sorting by the standard order, once the whole list is known.

use super::Outcome;
use super::terms::order;
use crate::solve::Machine;
use crate::solve::machine::Goal;
use crate::term::{Cell, sym};

/// An element after its key.
type Keyed = (Cell, Cell);

/// A stable merge sort. It stops at the first open node that the order depends on.
fn sorted(machine: &mut Machine, items: &[Keyed]) -> Result<Vec<Keyed>, Cell> {
    if items.len() < 2 {
        return Ok(items.to_vec());
    }
    let (front, back) = items.split_at(items.len() / 2);
    let (front, back) = (sorted(machine, front)?, sorted(machine, back)?);
    let (mut merged, mut i, mut j) = (Vec::with_capacity(items.len()), 0, 0);
    while let (Some(&a), Some(&b)) = (front.get(i), back.get(j)) {
        let in_order = order(machine, a.0, b.0)?.is_le();
        merged.push(if in_order { a } else { b });
        *(if in_order { &mut i } else { &mut j }) += 1;
    }
    Ok([&merged, &front[i..], &back[j..]].concat())
}

/// `sort/2`, `msort/2`, `keysort/2`, and `'$groups'/2`, which lists the values under each key.
pub(super) fn sort(machine: &mut Machine, goal: Goal<'_>, name: &str) -> Outcome {
    let terms = machine.store.terms();
    let (elements, end) = terms.elements(goal.arguments[0]);
    let keyed = |element| match terms.functor(element) {
        _ if matches!(name, "sort" | "msort") => Ok((element, element)),
        Some((sym::MINUS, &[key, value])) => {
            Ok((key, if name == "keysort" { element } else { value }))
        }
        _ => Err(element),
    };
    let items: Result<Vec<Keyed>, Cell> = match end {
        Cell::NIL => elements.into_iter().map(keyed).collect(),
        _ => Err(end),
    };
    let items = match items.and_then(|items| sorted(machine, &items)) {
        Ok(items) => items,
        Err(unknown) => return machine.need_type(unknown, name, "a list that it can order", goal),
    };
    let mut runs: Vec<(Cell, Vec<Cell>)> = Vec::new();
    for (key, value) in items {
        match runs.last_mut() {
            Some((last, values)) if order(machine, *last, key).is_ok_and(|order| order.is_eq()) => {
                values.push(value)
            }
            _ => runs.push((key, vec![value])),
        }
    }
    let mut results = Vec::new();
    for (key, values) in runs {
        match name {
            "sort" => results.push(key),
            "$groups" => {
                let values = machine.store.list(&values, Cell::NIL);
                results.push(machine.store.term(sym::MINUS, &[key, values]));
            }
            _ => results.extend(values),
        }
    }
    let list = machine.store.list(&results, Cell::NIL);
    machine.give(goal.arguments[1], list)
}
