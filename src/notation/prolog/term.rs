//! Terms as they were written, with their positions.

use std::rc::Rc;

use crate::solve::{Origin, Signature};
use crate::term::{Cell, Symbol, deeper};

/// Cloning one takes constant time.
#[derive(Clone)]
pub(super) struct Term {
    /// Where it begins.
    pub(super) origin: Origin,
    pub(super) shape: Shape,
}

#[derive(Clone)]
pub(super) enum Shape {
    /// `None` is `_`.
    Variable(Option<Symbol>),
    /// An atom, a number or `[]`.
    Constant(Cell),
    /// `0'c`.
    Code(u32),
    /// A string, which stands for the list of its codes.
    Codes(Rc<[u32]>),
    Compound(Symbol, Parts),
    /// One or more elements, and then the tail.
    List(Parts),
    /// `type{feature: value}`, with features and values by turns.
    Instance(Symbol, Parts),
    /// `/a, b/`.
    OneOf(Rc<[Cell]>),
    /// `~/a, b/`.
    NoneOf(Rc<[Cell]>),
}

/// Subterms, which are dropped without overflowing the stack.
#[derive(Clone)]
pub(super) struct Parts(Option<Rc<[Term]>>);

impl Drop for Parts {
    fn drop(&mut self) {
        deeper(|| self.0 = None);
    }
}

impl From<Vec<Term>> for Parts {
    fn from(terms: Vec<Term>) -> Self {
        Self(Some(terms.into()))
    }
}

impl std::ops::Deref for Parts {
    type Target = [Term];

    fn deref(&self) -> &[Term] {
        self.0.as_deref().unwrap_or_default()
    }
}

impl Term {
    /// A new term at this one's position.
    pub(super) fn with(&self, shape: Shape) -> Self {
        Self {
            origin: self.origin,
            shape,
        }
    }

    /// `name(arguments)` at this term's position, or the atom if there are no arguments.
    pub(super) fn make(&self, name: &str, arguments: Vec<Self>) -> Self {
        self.with(match arguments.is_empty() {
            true => Shape::Constant(Cell::named(name)),
            false => Shape::Compound(Symbol::new(name), arguments.into()),
        })
    }

    /// A list at this term's position. Without a `tail` it is a proper one.
    pub(super) fn make_list(&self, mut elements: Vec<Self>, tail: Option<Self>) -> Self {
        let tail = tail.unwrap_or_else(|| self.with(Shape::Constant(Cell::NIL)));
        if elements.is_empty() {
            return tail;
        }
        elements.push(tail);
        self.with(Shape::List(elements.into()))
    }

    pub(super) fn make_variable(&self, name: Symbol) -> Self {
        self.with(Shape::Variable(Some(name)))
    }

    /// Terms joined to the right by an operator, or `empty` if there are none.
    pub(super) fn make_chain(&self, operator: &str, terms: Vec<Self>, empty: &str) -> Self {
        let backwards = terms.into_iter().rev();
        let joined = backwards.reduce(|rest, term| self.make(operator, vec![term, rest]));
        joined.unwrap_or_else(|| self.make(empty, Vec::new()))
    }

    /// This atom or compound with more arguments.
    pub(super) fn extended(&self, more: &[Self]) -> Option<Self> {
        let (name, arguments) = self.functor()?;
        Some(self.make(name, [arguments, more].concat()))
    }

    /// The name and arguments of an atom or a compound.
    pub(super) fn functor(&self) -> Option<(&'static str, &[Self])> {
        Some((self.signature()?.name.as_str(), self.parts()))
    }

    pub(super) fn signature(&self) -> Option<Signature> {
        match &self.shape {
            Shape::Constant(cell) => Some(Signature::new(cell.as_atom()?, 0)),
            Shape::Compound(name, arguments) => Some(Signature::new(*name, arguments.len())),
            _ => None,
        }
    }

    pub(super) fn constant(&self) -> Option<Cell> {
        match self.shape {
            Shape::Constant(cell) => Some(cell),
            _ => None,
        }
    }

    pub(super) fn atom(&self) -> Option<&'static str> {
        Some(self.constant()?.as_atom()?.as_str())
    }

    pub(super) fn is_variable(&self) -> bool {
        matches!(self.shape, Shape::Variable(_))
    }

    pub(super) fn parts(&self) -> &[Self] {
        match &self.shape {
            Shape::Compound(_, parts) | Shape::List(parts) | Shape::Instance(_, parts) => parts,
            _ => &[],
        }
    }

    /// The elements of a proper list or a string.
    pub(super) fn elements(&self) -> Option<Vec<Self>> {
        let (mut elements, mut rest) = (Vec::new(), self);
        while let (Shape::List(_), [front @ .., tail]) = (&rest.shape, rest.parts()) {
            elements.extend_from_slice(front);
            rest = tail;
        }
        match &rest.shape {
            Shape::Constant(Cell::NIL) => {}
            Shape::Codes(codes) => {
                elements.extend(codes.iter().map(|&c| rest.with(Shape::Code(c))))
            }
            _ => return None,
        }
        Some(elements)
    }

    /// The operands of a chain of these infix operators, however it is bracketed.
    pub(super) fn operands(&self, operators: &[&str]) -> Vec<&Self> {
        let (mut operands, mut pending) = (Vec::new(), vec![self]);
        while let Some(term) = pending.pop() {
            match term.functor() {
                Some((name, [left, right])) if operators.contains(&name) => {
                    pending.extend([right, left]);
                }
                _ => operands.push(term),
            }
        }
        operands
    }

    /// The branches of `A ; C -> B ; D`, each with its condition if it has one. What follows
    /// a branch with a condition is its else part.
    pub(super) fn branches(&self) -> Vec<(Option<&Self>, &Self)> {
        let (mut branches, mut rest) = (Vec::new(), Some(self));
        while let Some(mut branch) = rest.take() {
            if let Some((";" | "|", [first, others])) = branch.functor() {
                (branch, rest) = (first, Some(others));
            }
            branches.push(match branch.functor() {
                Some(("->", [condition, then])) => (Some(condition), then),
                _ => (None, branch),
            });
        }
        branches
    }

    /// This term and all under it, in reading order.
    pub(super) fn subterms(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.parts().iter().rev());
            Some(term)
        })
    }

    /// Each occurrence of a named variable.
    pub(super) fn variables(&self) -> impl Iterator<Item = Symbol> {
        self.subterms().filter_map(|term| match term.shape {
            Shape::Variable(name) => name,
            _ => None,
        })
    }
}
