//! Type tests, the standard order, and taking terms apart.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::Outcome;
use super::number::Number;
use crate::solve::Machine;
use crate::solve::machine::{Goal, Verdict};
use crate::term::{Cell, Node, Symbol, Terms, sym};

/// A test of a value's outermost layer.
pub(super) fn has_type(
    machine: &mut Machine,
    goal: Goal<'_>,
    passes: fn(Terms<'_>, Cell) -> bool,
) -> Outcome {
    let (terms, value) = (machine.store.terms(), goal.arguments[0]);
    match terms.node(value) {
        Node::Variable | Node::NoneOf(_) => machine.wait_for(&[value]),
        Node::OneOf(members) => {
            let (all, mut passing) = (members.len(), members.to_vec());
            passing.retain(|&member| passes(terms, member));
            if passing.len() == all {
                return Ok(Verdict::Holds);
            }
            // A condition may be trying this in place, so it must bind nothing itself.
            let narrowed = machine
                .store
                .one_of(passing)
                .map(|left| machine.store.term(sym::EQUALS, &[value, left]));
            machine.become_any(narrowed.as_slice(), goal)
        }
        _ => Ok(passes(terms, value).into()),
    }
}

pub(super) fn is_number(cell: Cell, float: bool) -> bool {
    cell.as_number_text()
        .map_or(!float && cell.as_small_integer().is_some(), |text| {
            text.contains('.') == float
        })
}

pub(super) fn is_compound(terms: Terms<'_>, cell: Cell) -> bool {
    matches!(
        terms.node(cell),
        Node::Cons(..) | Node::Tree(..) | Node::Structure(_)
    )
}

/// `var/1` if `unbound`, else `nonvar/1`.
pub(super) fn var(machine: &mut Machine, goal: Goal<'_>, unbound: bool) -> Outcome {
    if !machine.store.terms().is_variable(goal.arguments[0]) {
        Ok((!unbound).into())
    } else if machine.is_last(goal.arguments, goal) {
        Ok(unbound.into())
    } else {
        machine.leave_for_last(
            goal.arguments,
            Symbol::new(if unbound { "var" } else { "nonvar" }),
            goal,
        )
    }
}

pub(super) fn ground(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let terms = machine.store.terms();
    let nodes = terms.reachable(goal.arguments);
    let unbound = nodes.iter().copied().find(|&node| terms.is_variable(node));
    machine.spend(nodes.len() as u64 / 8)?;
    unbound.map_or(Ok(Verdict::Holds), |variable| machine.wait_for(&[variable]))
}

pub(super) fn is_list(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    match machine.store.terms().elements(goal.arguments[0]).1 {
        end if machine.store.terms().is_variable(end) => machine.wait_for(&[end]),
        end => Ok((end == Cell::NIL).into()),
    }
}

/// `A == B`: holds once they are the same, and fails once they cannot be.
pub(super) fn identical(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let (a, b, mut touched) = (goal.arguments[0], goal.arguments[1], Vec::new());
    if !machine.store.trial(&mut touched, |store| store.unify(a, b)) {
        return Ok(Verdict::Fails);
    }
    let is_disjunction =
        |node: &&Cell| matches!(machine.store.terms().node(**node), Node::OneOf(_));
    match touched.iter().find(is_disjunction) {
        _ if touched.is_empty() => Ok(Verdict::Holds),
        Some(&disjunction) => machine.need(disjunction, "==", goal),
        None => machine.wait_for(&touched),
    }
}

/// The standard order, or the open node that it depends on.
pub(super) fn order(machine: &mut Machine, a: Cell, b: Cell) -> Result<Ordering, Cell> {
    let (terms, mut pending, mut seen) =
        (machine.store.terms(), vec![(a, b)], FxHashSet::default());
    while let Some((a, b)) = pending.pop() {
        let (a, b) = (terms.resolve(a), terms.resolve(b));
        if a == b || (a.is_pointer() && !seen.insert((a, b))) {
            continue;
        }
        machine.budget.steps += 1;
        let ((rank, left), (other_rank, right)) = (layer(terms, a)?, layer(terms, b)?);
        let order = rank
            .cmp(&other_rank)
            .then(left.len().cmp(&right.len()))
            .then_with(|| match (Number::of(a), Number::of(b)) {
                (Some(x), Some(y)) => x.compare(&y).then(y.is_float().cmp(&x.is_float())),
                _ => a.text().cmp(&b.text()),
            });
        if order.is_ne() {
            return Ok(order);
        }
        pending.extend(left.into_iter().zip(right).rev());
    }
    Ok(Ordering::Equal)
}

/// A value's rank in the standard order, and its label and parts.
fn layer(terms: Terms<'_>, cell: Cell) -> Result<(u8, Vec<Cell>), Cell> {
    Ok(match terms.node(cell) {
        Node::Constant(constant) => (if constant.as_atom().is_some() { 2 } else { 0 }, Vec::new()),
        Node::Nil => (1, Vec::new()),
        Node::Structure(structure) => (4, structure.sorted_by_name().concat()),
        _ => (3, parts(terms, cell).ok_or(cell)?),
    })
}

/// The label and branches of a list cell or a tree.
fn parts(terms: Terms<'_>, cell: Cell) -> Option<Vec<Cell>> {
    match terms.node(cell) {
        Node::Cons(head, tail) => Some(vec![Cell::named("[|]"), head, tail]),
        Node::Tree(label, branches) => Some([&[label], branches].concat()),
        _ => None,
    }
}

pub(super) fn ordered(
    machine: &mut Machine,
    goal: Goal<'_>,
    name: &str,
    holds: fn(Ordering) -> bool,
) -> Outcome {
    match order(machine, goal.arguments[0], goal.arguments[1]) {
        Ok(order) => Ok(holds(order).into()),
        Err(unknown) => machine.need(unknown, name, goal),
    }
}

pub(super) fn compare(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    match order(machine, goal.arguments[1], goal.arguments[2]) {
        Ok(order) => machine.give(
            goal.arguments[0],
            Cell::named(["<", "=", ">"][(order as i8 + 1) as usize]),
        ),
        Err(unknown) => machine.need(unknown, "compare", goal),
    }
}

/// The inverse of [`parts`].
fn compose(machine: &mut Machine, label: Cell, branches: &[Cell]) -> Cell {
    match *branches {
        [] => label,
        [head, tail] if machine.store.resolve(label) == Cell::named("[|]") => {
            machine.store.cons(head, tail)
        }
        _ => machine.store.tree(label, branches),
    }
}

/// `Term =.. [Label | Branches]`.
pub(super) fn univ(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let (terms, term, list) = (machine.store.terms(), goal.arguments[0], goal.arguments[1]);
    if !terms.is_variable(term) {
        let parts = parts(terms, term).unwrap_or_else(|| vec![term]);
        let parts = machine.store.list(&parts, Cell::NIL);
        return machine.give(list, parts);
    }
    let (elements, end) = terms.elements(list);
    match elements[..] {
        _ if terms.is_variable(end) => machine.wait_for(&[term, end]),
        [label, ref branches @ ..] if end == Cell::NIL => {
            let built = compose(machine, label, branches);
            machine.give(term, built)
        }
        _ => machine.wrong_type("=..", "a list that is not empty", list, goal),
    }
}

pub(super) fn functor(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let (terms, [term, label, arity]) = (
        machine.store.terms(),
        [0, 1, 2].map(|at| goal.arguments[at]),
    );
    if !terms.is_variable(term) {
        let parts = parts(terms, term).unwrap_or_else(|| vec![term]);
        let count = Cell::integer(parts.len() as i64 - 1);
        return Ok(
            (machine.store.unify(label, parts[0]) && machine.store.unify(arity, count)).into(),
        );
    }
    let Some(count) = arity.as_i64().and_then(|count| usize::try_from(count).ok()) else {
        machine.wait_for(&[term])?;
        return machine.need_type(arity, "functor", "an arity", goal);
    };
    machine.budget.check_cells(
        count
            .saturating_mul(2)
            .saturating_add(machine.store.arena.len()),
    )?;
    let branches: Vec<Cell> = (0..count).map(|_| machine.store.variable()).collect();
    let built = compose(machine, label, &branches);
    machine.give(term, built)
}

pub(super) fn arg(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let [position, term, value] = [0, 1, 2].map(|at| goal.arguments[at]);
    let Some(parts) = parts(machine.store.terms(), term) else {
        return machine.need_type(term, "arg", "a compound term", goal);
    };
    let numbered = (1..)
        .zip(&parts[1..])
        .filter(|&(number, _)| position.is_pointer() || position.as_i64() == Some(number));
    let rows: Vec<_> = numbered
        .map(|(number, &part)| vec![Cell::integer(number), part])
        .collect();
    machine.give_any(&[position, value], &rows, goal)
}

pub(super) fn copy_term(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let block = machine.store.freeze(&goal.arguments[..1]);
    let open = machine.store.terms().open_nodes(&goal.arguments[..1]);
    machine.spend(block.cells().len() as u64 / 8)?;
    if !open.is_empty() && !machine.is_last(&open, goal) {
        return machine.leave_for_last(&open, Symbol::new("copy_term"), goal);
    }
    let copy = machine.store.thaw_roots(&block, 1)[0];
    machine.give(goal.arguments[1], copy)
}

/// `between(Low, High, X)`. It splits a long range in halves, so no step builds all of it.
pub(super) fn between(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let [low, high, value] = [0, 1, 2].map(|at| goal.arguments[at]);
    let is_endless = matches!(high.as_atom().map(Symbol::as_str), Some("inf" | "infinite"));
    let (Some(from), Some(to)) = (
        low.as_i64(),
        high.as_i64().or(is_endless.then_some(i64::MAX)),
    ) else {
        let unknown = if low.as_i64().is_none() { low } else { high };
        return machine.need_type(unknown, "between", "an integer", goal);
    };
    match machine.store.terms().node(value) {
        _ if from > to => Ok(Verdict::Fails),
        Node::Constant(_) if is_number(value, false) => Ok(value
            .as_i64()
            .map_or(
                is_endless && value.text().is_some_and(|text| !text.starts_with('-')),
                |value| (from..=to).contains(&value),
            )
            .into()),
        Node::Variable | Node::NoneOf(_) if from == to => machine.give(value, low),
        Node::Variable | Node::NoneOf(_) if !goal.due => {
            machine.wait_for(&[value])?;
            Ok(if is_endless {
                Verdict::Diverges
            } else {
                Verdict::Splits
            })
        }
        Node::Variable | Node::NoneOf(_) => {
            let middle = if is_endless {
                from
            } else {
                from.midpoint(to).min(to - 1)
            };
            let halves = [
                [low, Cell::integer(middle), value],
                [Cell::integer(middle + 1), high, value],
            ];
            let halves = halves.map(|half| machine.store.term(Symbol::new("between"), &half));
            machine.become_any(&halves, goal)
        }
        _ => machine.need_type(value, "between", "an integer", goal),
    }
}

pub(super) fn succ(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let (smaller, larger) = (goal.arguments[0], goal.arguments[1]);
    let natural = |cell: Cell| cell.as_i64().filter(|value| (0..i64::MAX).contains(value));
    match (natural(smaller), natural(larger)) {
        (Some(value), _) => machine.give(larger, Cell::integer(value + 1)),
        (_, Some(0)) => Ok(Verdict::Fails),
        (_, Some(value)) => machine.give(smaller, Cell::integer(value - 1)),
        _ => machine.need_either([smaller, larger], "succ", "a natural number", goal),
    }
}
