//! Actions: tests on a word that are written in Rust. `'$action'(Name, Word)` calls one.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Native, Outcome, error};
use crate::solve::Machine;
use crate::solve::machine::{Goal, Verdict};
use crate::term::Node;

pub(super) const NATIVES: &[(&str, usize, Native)] = &[("$action", 2, action)];

type Test = dyn Fn(&str) -> bool + Send + Sync;

/// The actions by name. The default holds the built-in ones.
#[derive(Clone)]
pub(crate) struct Actions(BTreeMap<String, Arc<Test>>);

impl Default for Actions {
    fn default() -> Self {
        let mut actions = Self(BTreeMap::new());
        actions.insert("number", Arc::new(is_number));
        actions.insert("word", Arc::new(|_| true));
        actions
    }
}

impl Actions {
    pub(crate) fn insert(&mut self, name: &str, test: Arc<Test>) {
        self.0.insert(name.to_owned(), test);
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Test> {
        self.0.get(name).map(|test| &**test)
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }
}

/// Digits, with an optional sign and an optional fraction after a point or a comma.
fn is_number(word: &str) -> bool {
    let unsigned = word.strip_prefix(['-', '+']).unwrap_or(word);
    let mut parts = unsigned.splitn(2, ['.', ',']);
    parts.all(|part| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit()))
}

fn action(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let mut texts = Vec::new();
    for &argument in goal.arguments {
        match machine.store.terms().node(argument) {
            Node::Constant(constant) => texts.push(constant.text().unwrap_or_default()),
            Node::Variable | Node::OneOf(_) | Node::NoneOf(_) => {
                return machine.wait_for(&[argument]);
            }
            _ => return Ok(Verdict::Fails),
        }
    }
    match machine.program.actions.get(&texts[0]) {
        Some(test) => Ok(test(&texts[1]).into()),
        None => error(format!("there is no action `#{}#`", texts[0]), goal),
    }
}
