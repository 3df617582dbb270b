//! Transfer rules as they are read.

use crate::solve::Origin;
use crate::term::{Cell, Frozen, Store};

/// From the first language to the second, and back. `None` if a rule does not go that way.
pub(crate) type Weights = [Option<f64>; 2];

/// One side of a rule. Its cells lie in the graph of its [`Pattern`].
#[derive(Clone, Default)]
pub(crate) struct Side {
    /// What it takes from the source, or adds to the target.
    pub(crate) takes: Vec<Cell>,
    /// From `if`.
    pub(crate) needs: Vec<Cell>,
    /// One for each `unless`.
    pub(crate) bans: Vec<Vec<Cell>>,
    /// From `over`: the head, and the index below it.
    pub(crate) switches: Vec<[Cell; 2]>,
}

impl Side {
    pub(crate) const LARGEST: usize = 64;

    pub(crate) fn predications(&self) -> impl Iterator<Item = Cell> {
        let conditions = self.needs.iter().chain(self.bans.iter().flatten());
        self.takes.iter().chain(conditions).copied()
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = Cell> {
        self.predications()
            .chain(self.switches.iter().flatten().copied())
    }

    fn cells_mut(&mut self) -> impl Iterator<Item = &mut Cell> {
        (self.takes.iter_mut().chain(&mut self.needs))
            .chain(self.bans.iter_mut().flatten())
            .chain(self.switches.iter_mut().flatten())
    }
}

/// A rule, or a class of word pairs.
#[derive(Clone)]
pub(crate) struct Pattern {
    pub(crate) graph: Frozen,
    pub(crate) sides: [Side; 2],
    /// For a class, the variable that stands for the lemma of each side.
    pub(crate) lemmas: Option<[Cell; 2]>,
    pub(crate) goals: Vec<Cell>,
    pub(crate) weights: Weights,
    pub(crate) origin: Origin,
    /// As it was written, on one line. For a class, its name.
    pub(crate) text: String,
}

impl Pattern {
    /// Freezes what was built in `store`.
    pub(crate) fn new(
        store: &mut Store,
        mut sides: [Side; 2],
        mut lemmas: Option<[Cell; 2]>,
        mut goals: Vec<Cell>,
        weights: Weights,
        origin: Origin,
    ) -> Self {
        let in_sides = sides.iter_mut().flat_map(Side::cells_mut);
        let cells: Vec<&mut Cell> = in_sides
            .chain(lemmas.iter_mut().flatten())
            .chain(&mut goals)
            .collect();
        let graph = store.freeze(&cells.iter().map(|cell| **cell).collect::<Vec<_>>());
        for (cell, &root) in cells.into_iter().zip(graph.cells()) {
            *cell = root;
        }
        Self {
            graph,
            sides,
            lemmas,
            goals,
            weights,
            origin,
            text: String::new(),
        }
    }

    pub(super) fn turn_round(&mut self) {
        self.sides.reverse();
        self.weights.reverse();
        self.lemmas.iter_mut().for_each(|lemmas| lemmas.reverse());
    }

    /// Whether it is a class that only swaps one lemma for another.
    pub(crate) fn is_plain_class(&self) -> bool {
        let terms = self.graph.terms();
        let name = |side: &Side| match (&side.takes[..], side.cells().count()) {
            (&[only], 1) => Some(terms.functor(only).map(|(name, all)| (name, all.len()))),
            _ => None,
        };
        let [left, right] = self.sides.each_ref().map(name);
        self.lemmas.is_some() && self.goals.is_empty() && left.is_some() && left == right
    }
}

/// A pattern, with its lemmas if it is a class.
#[derive(Clone, Copy)]
pub(crate) struct Rule {
    pub(crate) pattern: u32,
    pub(crate) lemmas: Option<[Cell; 2]>,
    pub(crate) weights: Weights,
    pub(crate) origin: Origin,
}
