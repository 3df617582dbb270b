//! Prolog's built-ins, each made to wait until it can be decided.

mod arithmetic;
mod number;

use super::{Native, Outcome, error};
use crate::solve::machine::Goal;
use crate::solve::{Machine, conjoin};
use crate::term::{Cell, Node, Printer, Symbol, sym};
use arithmetic::compare;

pub(super) const NATIVES: &[(&str, usize, Native)] = &[
    ("is", 2, arithmetic::is),
    ("<", 2, |m, g| compare(m, g, "<", |o| o.is_lt())),
    (">", 2, |m, g| compare(m, g, ">", |o| o.is_gt())),
    ("=<", 2, |m, g| compare(m, g, "=<", |o| o.is_le())),
    (">=", 2, |m, g| compare(m, g, ">=", |o| o.is_ge())),
    ("=:=", 2, |m, g| compare(m, g, "=:=", |o| o.is_eq())),
    ("=\\=", 2, |m, g| compare(m, g, "=\\=", |o| o.is_ne())),
];

impl Machine {
    /// Puts off the goal `name` until more is known of `needed`. A positive disjunction may
    /// never learn more, so the goal is tried with each of its members.
    fn need(&mut self, needed: Cell, name: &str, goal: Goal<'_>) -> Outcome {
        let Node::OneOf(members) = self.store.terms().node(needed) else {
            return self.wait_for(&[needed]);
        };
        let mut members = members.to_vec();
        members.sort_by_key(|member| member.sort_key());
        let again = self.store.term(Symbol::new(name), goal.arguments);
        let branch = |member| {
            let equation = self.store.term(sym::EQUALS, &[needed, member]);
            conjoin(&mut self.store, &[equation, again])
        };
        let branches: Vec<Cell> = members.into_iter().map(branch).collect();
        self.become_any(&branches, goal)
    }

    fn wrong_type(&self, name: &str, wanted: &str, found: Cell, goal: Goal<'_>) -> Outcome {
        let found = Printer::new(self.store.terms(), &self.store.types).alone(found);
        let found: String = found.chars().take(200).collect();
        let arity = goal.arguments.len();
        error(
            format!("`{name}/{arity}` needs {wanted}, and was given `{found}`"),
            goal,
        )
    }
}
