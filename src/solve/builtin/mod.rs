//! The relations that are written in Rust. The others are clauses in the prelude.
//!
//! A native never splits by itself: it pushes a disjunction instead.

pub(crate) mod action;
mod control;
mod dif;
mod formula;
mod length;
mod path;
mod prolog;
mod tabled;
pub(crate) mod word;

pub(crate) use formula::is_total_function;
pub(super) use tabled::call_tabled;

use super::machine::{Goal, Verdict};
use super::{Halt, Machine, Signature, disjoin};
use crate::term::{Cell, Symbol, Tag, sym};

type Outcome = Result<Verdict, Box<Halt>>;

pub(super) type Native = fn(&mut Machine, Goal<'_>) -> Outcome;

/// `call/1` must come first.
const NATIVES: &[(&str, usize, Native)] = &[
    ("call", 1, control::call),
    ("call", 2, control::call_with),
    ("call", 3, control::call_with),
    ("call", 4, control::call_with),
    ("call", 5, control::call_with),
    ("call", 6, control::call_with),
    ("call", 7, control::call_with),
    ("call", 8, control::call_with),
    ("true", 0, |_, _| Ok(Verdict::Holds)),
    ("fail", 0, |_, _| Ok(Verdict::Fails)),
    ("=", 2, control::equals),
    (",", 2, control::and),
    ("$describes", 2, control::describes),
    ("unsupported", 1, control::unsupported),
    ("means", 1, control::means),
    ("dif", 2, dif::dif),
    ("length", 2, length::length),
    ("$path", 3, path::path),
    ("phrase", 2, tabled::phrase),
    ("phrase", 3, tabled::phrase),
    ("$parses_from", 6, tabled::parses_from),
];

pub(super) fn natives() -> impl Iterator<Item = (Signature, Native)> {
    let entries = [
        NATIVES,
        prolog::NATIVES,
        formula::NATIVES,
        action::NATIVES,
        word::NATIVES,
    ]
    .into_iter()
    .flatten();
    entries.map(|&(name, arity, native)| (Signature::new(Symbol::new(name), arity), native))
}

pub(crate) fn builtin_signatures() -> impl Iterator<Item = Signature> {
    let natives = natives().map(|(signature, _)| signature);
    natives.chain([Signature::new(sym::OR, 2)])
}

impl Machine {
    /// Suspends the goal being tried until one of `cells` learns something.
    fn wait_for(&mut self, cells: &[Cell]) -> Outcome {
        let resolved = cells.iter().map(|&cell| self.store.resolve(cell));
        self.watch
            .extend(resolved.filter(|cell| cell.tag() == Tag::Ref));
        Ok(Verdict::Waits)
    }

    /// An error, once the goal is certain to be reached. Other goals have been suspended and
    /// passed over, and one of them may yet fail.
    fn refuse(&mut self, message: String, goal: Goal<'_>) -> Outcome {
        self.pass_on(Box::new(Halt::Error(message, goal.origin)), goal)
    }

    /// The same, for whatever stopped a search that the goal made.
    fn pass_on(&mut self, halt: Box<Halt>, goal: Goal<'_>) -> Outcome {
        let may_wait = !goal.due && !self.postpones_errors && self.is_partial();
        match *halt {
            Halt::Error(..) if may_wait => Ok(Verdict::Splits),
            _ => Err(halt),
        }
    }

    /// Replaces the goal being tried with another.
    fn become_goal(&mut self, replacement: Cell, goal: Goal<'_>) -> Outcome {
        self.push(replacement, goal.star, goal.origin);
        Ok(Verdict::Holds)
    }

    /// Replaces the goal being tried with a disjunction, which fails if it has no branches.
    fn become_any(&mut self, branches: &[Cell], goal: Goal<'_>) -> Outcome {
        match disjoin(
            &mut self.store,
            branches.iter().map(|&branch| (None, branch)),
        ) {
            Some(disjunction) => self.become_goal(disjunction, goal),
            None => Ok(Verdict::Fails),
        }
    }
}

fn error(message: String, goal: Goal<'_>) -> Outcome {
    Err(Box::new(Halt::Error(message, goal.origin)))
}
