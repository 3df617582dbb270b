//! The arguments of a category on which the choice of its rule depends.

use super::Rule;
use crate::solve::Halt;
use crate::term::{Cell, Frozen, Node, Store, Symbol, Terms, write_atom};

/// A longer text is taken for a cyclic value.
const LONGEST_TEXT: usize = 1 << 16;

/// The values that those arguments have in one phrase.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Condition {
    pub(crate) text: Symbol,
    /// A root for each.
    pub(crate) values: Frozen,
}

enum Piece {
    Value(Cell),
    /// What follows an element of a list.
    Tail(Cell),
    Text(&'static str),
}

impl Condition {
    /// The arguments of a category that `given` has a bit for.
    pub(crate) fn values(terms: Terms<'_>, category: Cell, given: u32) -> Vec<Cell> {
        let arguments = terms.functor(category).map_or(&[][..], |(_, all)| all);
        let marked = (0..u32::BITS)
            .zip(arguments)
            .filter(|(bit, _)| given >> bit & 1 == 1);
        marked.map(|(_, &value)| value).collect()
    }

    /// `None` if a value is not ground.
    pub(super) fn of(store: &mut Store, category: Cell, given: u32) -> Option<Self> {
        let values = Self::values(store.terms(), category, given);
        Some(Self {
            text: Self::text(store.terms(), &values)?,
            values: store.freeze(&values),
        })
    }

    /// Unifies it with the head of an instance of `rule`.
    pub(super) fn impose(&self, store: &mut Store, head: Cell, rule: &Rule) -> bool {
        let arguments = Self::values(store.terms(), head, rule.attributes.given);
        let values = store.thaw_roots(&self.values, arguments.len());
        arguments
            .into_iter()
            .zip(values)
            .all(|(argument, value)| store.unify(argument, value))
    }

    /// Ground values, joined by commas. Unlike printing, it does not show what is shared, so
    /// equal values have one text.
    pub(crate) fn text(terms: Terms<'_>, values: &[Cell]) -> Option<Symbol> {
        let (mut text, mut pending) = (String::new(), Vec::new());
        push_joined(values, &mut pending);
        while let Some(piece) = pending.pop() {
            match piece {
                _ if text.len() + pending.len() > LONGEST_TEXT => return None,
                Piece::Text(more) => text += more,
                Piece::Tail(tail) => match terms.node(tail) {
                    Node::Nil => {}
                    Node::Cons(head, rest) => {
                        pending.extend([Piece::Tail(rest), Piece::Value(head), Piece::Text(", ")])
                    }
                    _ => pending.extend([Piece::Value(tail), Piece::Text(" | ")]),
                },
                Piece::Value(value) => match terms.node(value) {
                    Node::Nil => text += "[]",
                    Node::Constant(constant) => match constant.as_atom() {
                        Some(atom) => write_atom(atom.as_str(), &mut text),
                        None => text += &constant.text()?,
                    },
                    Node::Cons(head, rest) => pending.extend([
                        Piece::Text("]"),
                        Piece::Tail(rest),
                        Piece::Value(head),
                        Piece::Text("["),
                    ]),
                    Node::Tree(label, branches) => {
                        pending.push(Piece::Text(")"));
                        push_joined(branches, &mut pending);
                        pending.extend([Piece::Text("("), Piece::Value(label)]);
                    }
                    _ => return None,
                },
            }
        }
        Some(Symbol::new(&text))
    }

    /// The error for a rule that is needed before its condition has a value.
    pub(super) fn unbound(rule: &Rule) -> Box<Halt> {
        let message = format!(
            "the condition of `{}` is unbound when a rule for it is chosen; \
             something earlier in the derivation must give it a value",
            rule.signature
        );
        Box::new(Halt::Error(message, rule.origin))
    }
}

fn push_joined(values: &[Cell], pending: &mut Vec<Piece>) {
    for (index, &value) in values.iter().enumerate().rev() {
        pending.push(Piece::Value(value));
        pending.extend((index > 0).then_some(Piece::Text(", ")));
    }
}
