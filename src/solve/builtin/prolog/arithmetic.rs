//! `is/2` and the comparisons, which wait until their expressions are known.

use std::cmp::Ordering;

use super::Outcome;
use super::number::{self, Number, Refusal};
use crate::solve::machine::Goal;
use crate::solve::{Halt, Limit, Machine};
use crate::term::{Cell, Node, Terms, deeper, sym};

/// Why an expression has no value.
enum Obstacle {
    Unknown(Cell),
    NotEvaluable(Cell),
    Refused(Refusal),
    Halt(Box<Halt>),
}

pub(super) fn is(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let value = match small(machine.store.terms(), goal.arguments[1]) {
        Some(value) => Cell::integer(value),
        None => match evaluate(machine, goal.arguments[1], 0) {
            Ok(value) => value.to_cell(),
            Err(obstacle) => return give_up(machine, obstacle, "is", goal),
        },
    };
    // Such a number is interned for good, so it must weigh on the budget.
    if let Some(text) = value.as_number_text() {
        machine.spend(4 + text.len() as u64 / 8)?;
    }
    Ok(machine.store.unify(goal.arguments[0], value).into())
}

#[inline]
pub(super) fn compare(
    machine: &mut Machine,
    goal: Goal<'_>,
    name: &str,
    holds: fn(Ordering) -> bool,
) -> Outcome {
    let (terms, a, b) = (machine.store.terms(), goal.arguments[0], goal.arguments[1]);
    if let (Some(a), Some(b)) = (small(terms, a), small(terms, b)) {
        return Ok(holds(a.cmp(&b)).into());
    }
    match evaluate(machine, a, 0).and_then(|a| Ok(a.compare(&evaluate(machine, b, 0)?))) {
        Ok(order) => Ok(holds(order).into()),
        Err(obstacle) => give_up(machine, obstacle, name, goal),
    }
}

/// A small integer, or the sum, difference or product of two.
#[inline]
fn small(terms: Terms<'_>, expression: Cell) -> Option<i64> {
    let leaf = |cell| terms.resolve(cell).as_small_integer();
    leaf(expression).or_else(|| match terms.functor(expression)? {
        (sym::PLUS, &[a, b]) => Some(leaf(a)? + leaf(b)?),
        (sym::MINUS, &[a, b]) => Some(leaf(a)? - leaf(b)?),
        (sym::STAR, &[a, b]) => Some(leaf(a)? * leaf(b)?),
        _ => None,
    })
}

fn give_up(machine: &mut Machine, obstacle: Obstacle, name: &str, goal: Goal<'_>) -> Outcome {
    match obstacle {
        Obstacle::Unknown(cell) => machine.need(cell, name, goal),
        Obstacle::NotEvaluable(cell) => {
            machine.wrong_type(name, "a number or an arithmetic function", cell, goal)
        }
        Obstacle::Refused(Refusal::TooLarge) => Err(machine.budget.halt(Limit::Memory)),
        Obstacle::Refused(refusal) => machine.refuse(format!("`{name}/2` met {refusal}"), goal),
        Obstacle::Halt(halt) => Err(halt),
    }
}

fn evaluate(machine: &mut Machine, expression: Cell, depth: usize) -> Result<Number, Obstacle> {
    let terms = machine.store.terms();
    let expression = terms.resolve(expression);
    if let Some(number) = Number::of(expression) {
        return Ok(number);
    }
    let (name, operands) = match (terms.node(expression), terms.functor(expression)) {
        (Node::Variable | Node::OneOf(_) | Node::NoneOf(_), _) => {
            return Err(Obstacle::Unknown(expression));
        }
        (Node::Tree(label, _), None) if label.is_pointer() && terms.is_variable(label) => {
            return Err(Obstacle::Unknown(label));
        }
        // Only a cyclic expression is deeper than the store is long.
        _ if depth > terms.0.len() => return Err(Obstacle::NotEvaluable(expression)),
        // `"a"` is a list of one code.
        (Node::Cons(only, end), _) if terms.resolve(end) == Cell::NIL => {
            let only = terms.resolve(only);
            return match only
                .as_atom()
                .and_then(|atom| atom.as_str().parse::<char>().ok())
            {
                Some(c) => Ok(Number::Small(c as i64)),
                None => deeper(|| evaluate(machine, only, depth + 1)),
            };
        }
        (_, Some((name, operands))) if operands.len() <= 2 => {
            (name, [operands.first().copied(), operands.get(1).copied()])
        }
        _ => return Err(Obstacle::NotEvaluable(expression)),
    };
    let mut operand = |cell| deeper(|| evaluate(machine, cell, depth + 1));
    let value = match operands {
        [Some(a), Some(b)] => number::binary(name.as_str(), operand(a)?, operand(b)?),
        [Some(a), None] => number::unary(name.as_str(), operand(a)?),
        _ => number::constant(name.as_str()),
    };
    let value = value.map_err(|refusal| match refusal {
        Refusal::UnknownFunction => Obstacle::NotEvaluable(expression),
        other => Obstacle::Refused(other),
    })?;
    machine.spend(value.cost()).map_err(Obstacle::Halt)?;
    Ok(value)
}
