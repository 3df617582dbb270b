//! Matching a clause against a goal in place, building only the parts that the goal lacks.
//!
//! This is the read and write mode of Warren's abstract machine, interpreted over the clause's
//! own block. It takes small clauses of trees, lists, constants and variables.

use super::Clause;
use crate::term::{Cell, Store, Tag};

/// The matcher recurses over a clause, and numbers its registers in a byte.
const LARGEST_MATCHED: usize = 256;

/// The values of a clause's variables, by their addresses in it.
pub(super) type Registers = [Cell; LARGEST_MATCHED];

/// A clause's block in which the first occurrence of each variable is a `Free` cell that holds
/// its address. That is the first as the head is matched, then `*`, then the goals are built
/// from the last back. `None` if the clause cannot be matched in place.
pub(super) fn compile(
    clause: &Clause,
    goals: &[std::ops::Range<usize>],
    mentions_star: bool,
) -> Option<Box<[Cell]>> {
    let block = clause.graph.cells();
    let compounds = block
        .iter()
        .filter(|cell| matches!(cell.tag(), Tag::Cons | Tag::Tree));
    // In a block without sharing, each list or tree is pointed at once, and in rising order.
    let is_plain = block.len() <= LARGEST_MATCHED
        && block.iter().all(|cell| cell.tag() != Tag::Open)
        && compounds
            .map(|cell| cell.payload())
            .is_sorted_by(|a, b| a < b);
    if !is_plain {
        return None;
    }
    let (mut code, mut seen) = (Box::<[Cell]>::from(block), [false; LARGEST_MATCHED]);
    let roots = arguments_of(block, 0)
        .chain(mentions_star.then_some(1))
        .chain(goals.iter().rev().cloned().flatten());
    let mut pending: Vec<usize> = roots.collect();
    pending.reverse();
    while let Some(address) = pending.pop() {
        let (cell, at) = (block[address], block[address].payload());
        match cell.tag() {
            Tag::Ref if !std::mem::replace(&mut seen[at], true) => {
                code[address] = Cell::new(Tag::Free, at)
            }
            Tag::Cons => pending.extend([at + 1, at]),
            Tag::Tree => pending.extend((at + 1..at + 2 + block[at].payload()).rev()),
            _ => {}
        }
    }
    Some(code)
}

/// The addresses of the branches of the tree at an address, or none for an atom.
pub(super) fn arguments_of(block: &[Cell], address: usize) -> std::ops::Range<usize> {
    let at = block[address].payload();
    match block[address].tag() {
        Tag::Tree => at + 2..at + 2 + block[at].payload(),
        _ => 0..0,
    }
}

pub(super) struct Matcher<'a> {
    pub(super) store: &'a mut Store,
    pub(super) registers: &'a mut Registers,
    pub(super) code: &'a [Cell],
}

impl Matcher<'_> {
    #[inline(always)]
    fn register(&mut self, variable: Cell) -> &mut Cell {
        &mut self.registers[usize::from(variable.payload() as u8)]
    }

    /// Like [`Self::unify`], for an argument, where a list is the common case.
    #[inline(always)]
    pub(super) fn unify_argument(&mut self, pattern: Cell, value: Cell) -> bool {
        if pattern.tag() == Tag::Cons {
            self.unify_list(pattern, value)
        } else {
            self.unify(pattern, value)
        }
    }

    #[inline(always)]
    pub(super) fn unify(&mut self, pattern: Cell, value: Cell) -> bool {
        if pattern.tag() == Tag::Free {
            *self.register(pattern) = value;
            return true;
        }
        self.unify_known(pattern, value)
    }

    fn unify_known(&mut self, pattern: Cell, value: Cell) -> bool {
        match pattern.tag() {
            Tag::Ref => {
                let known = *self.register(pattern);
                self.store.unify(known, value)
            }
            Tag::Cons => self.unify_list(pattern, value),
            Tag::Tree => self.unify_tree(pattern, value),
            _ => self.store.unify(pattern, value),
        }
    }

    #[inline(always)]
    fn unify_list(&mut self, pattern: Cell, value: Cell) -> bool {
        let value = self.store.resolve(value);
        let (from, at) = (pattern.payload(), value.payload());
        let (head, tail) = (self.code[from], self.code[from + 1]);
        if value.tag() == Tag::Cons {
            return self.unify(head, self.store.at(at)) && self.unify(tail, self.store.at(at + 1));
        }
        let is_unbound = value.tag() == Tag::Ref && self.store.at(at).tag() == Tag::Free;
        if is_unbound {
            let (head, tail) = (self.build(head), self.build(tail));
            let list = self.store.cons(head, tail);
            self.store.bind(value, list);
        }
        is_unbound
    }

    fn unify_tree(&mut self, pattern: Cell, value: Cell) -> bool {
        let value = self.store.resolve(value);
        let (from, at) = (pattern.payload(), value.payload());
        match value.tag() {
            Tag::Tree if self.code[from] == self.store.at(at) => {
                let mut parts = 1..self.code[from].payload() + 2;
                parts.all(|part| self.unify(self.code[from + part], self.store.at(at + part)))
            }
            Tag::Ref if self.store.at(at).tag() == Tag::Free => {
                let tree = self.build_compound(pattern);
                self.store.bind(value, tree);
                true
            }
            _ => false,
        }
    }

    #[inline(always)]
    pub(super) fn build(&mut self, pattern: Cell) -> Cell {
        match pattern.tag() {
            Tag::Ref => *self.register(pattern),
            Tag::Free => {
                let variable = self.store.variable();
                *self.register(pattern) = variable;
                variable
            }
            Tag::Cons | Tag::Tree => self.build_compound(pattern),
            _ => pattern,
        }
    }

    fn build_compound(&mut self, pattern: Cell) -> Cell {
        let from = pattern.payload();
        if pattern.tag() == Tag::Cons {
            let (head, tail) = (self.build(self.code[from]), self.build(self.code[from + 1]));
            return self.store.cons(head, tail);
        }
        let parts = &self.code[from + 1..][..self.code[from].payload() + 1];
        let tree = self.store.tree(parts[0], &parts[1..]);
        for (index, &part) in parts
            .iter()
            .enumerate()
            .filter(|(_, part)| !part.is_atomic())
        {
            let built = self.build(part);
            self.store.arena.set(tree.payload() + 1 + index, built);
        }
        tree
    }
}
