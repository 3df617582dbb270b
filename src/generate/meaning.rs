//! The meaning to be said, and sets of its predications.

use std::ops::BitOr;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::term::{Cell, Frozen, Store, Symbol, Tag, Terms, Types, sym};

const WORDS: usize = 4;
pub(crate) const MOST_PREDICATIONS: usize = 64 * WORDS;

/// A set of predications.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Cover([u64; WORDS]);

impl Cover {
    pub(super) fn with(mut self, member: usize) -> Self {
        self.0[member / 64] |= 1 << (member % 64);
        self
    }

    pub(super) fn has(self, member: usize) -> bool {
        self.0[member / 64] >> (member % 64) & 1 == 1
    }

    pub(super) fn meets(self, other: Self) -> bool {
        self.0.iter().zip(other.0).any(|(a, b)| a & b != 0)
    }

    pub(super) fn includes(self, other: Self) -> bool {
        self | other == self
    }

    pub(super) fn len(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }
}

impl BitOr for Cover {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|at| self.0[at] | other.0[at]))
    }
}

/// A meaning as the caller gives it. The roots of the graph are a list of predications, a list
/// of goals, and the values that have names.
#[derive(Clone)]
pub(crate) struct Input {
    pub(crate) graph: Frozen,
    pub(crate) names: Vec<Symbol>,
}

impl Input {
    pub(crate) fn new(
        store: &mut Store,
        predications: &[Cell],
        goals: &[Cell],
        names: &[(Symbol, Cell)],
    ) -> Self {
        let lists = [predications, goals].map(|cells| store.list(cells, Cell::NIL));
        let (names, values): (Vec<Symbol>, Vec<Cell>) = names.iter().copied().unzip();
        Self {
            graph: store.freeze(&[&lists[..], &values].concat()),
            names,
        }
    }

    pub(crate) fn predications(&self) -> Vec<Cell> {
        self.graph.terms().elements(self.graph.root(0)).0
    }

    pub(crate) fn goals(&self) -> Vec<Cell> {
        self.graph.terms().elements(self.graph.root(1)).0
    }
}

/// The roots of the graph are the predication and the tuple of all open values.
pub(super) struct Predication {
    pub(super) graph: Frozen,
    pub(super) outline: u32,
}

impl Predication {
    pub(super) fn term(&self) -> (Terms<'_>, Cell) {
        (self.graph.terms(), self.graph.root(0))
    }
}

/// A variable or disjunction that the grammar may settle.
pub(super) struct OpenValue {
    /// Where it is in the input's graph.
    pub(super) cell: Cell,
    /// Whether one predication alone has it, so that it can be forgotten once it is settled.
    pub(super) is_private: bool,
    /// Whether it might have been an index, so that only a value for it shows that it is none.
    pub(super) must_settle: bool,
}

/// An index is a constant here, so that two of them never unify.
pub(super) struct IndexValue {
    pub(super) cell: Cell,
    pub(super) constant: Cell,
    pub(super) mentions: Cover,
}

pub(super) struct Meaning {
    pub(super) predications: Vec<Predication>,
    pub(super) all: Cover,
    pub(super) indices: Vec<IndexValue>,
    pub(super) index_of: FxHashMap<Cell, usize>,
    pub(super) open: Vec<OpenValue>,
    /// The roots are the list of goals and the tuple of open values.
    pub(super) goals: Frozen,
    /// Whether some variable was taken for an index only because it is shared.
    pub(super) has_guessed: bool,
}

impl Meaning {
    /// A variable is an index if it is the first argument of a predication; and if `guesses`,
    /// also if two predications share it.
    pub(super) fn new(input: &Input, types: Arc<Types>, guesses: bool) -> Self {
        let (terms, predications) = (input.graph.terms(), input.predications());
        let first_argument = |&cell: &Cell| terms.functor(cell)?.1.first().copied();
        let firsts: Vec<Cell> = predications.iter().filter_map(first_argument).collect();
        let constrained = terms.open_nodes(&input.goals());
        let (mut indices, mut open, mut has_guessed) = (Vec::new(), Vec::new(), false);
        for (cell, mentions) in mentions(terms, &predications) {
            let is_variable = terms.is_variable(cell);
            let is_doubtful = is_variable && mentions.len() > 1 && !firsts.contains(&cell);
            has_guessed |= is_doubtful && guesses;
            if is_variable && firsts.contains(&cell) || is_doubtful && guesses {
                indices.push(IndexValue {
                    cell,
                    constant: Cell::named(&format!("$index{}", indices.len())),
                    mentions,
                });
            } else {
                open.push(OpenValue {
                    cell,
                    is_private: mentions.len() == 1 && !constrained.contains(&cell),
                    must_settle: is_doubtful,
                });
            }
        }
        // The input is thawed at 0, so its cells hold in the store.
        let mut store = Store::new(types);
        store.thaw(input.graph.cells());
        for index in &indices {
            store.bind(index.cell, index.constant);
        }
        let mut with_open = |cell: Cell| {
            let own = store.terms().open_nodes(&[cell]);
            let slot = |value: &OpenValue| match own.contains(&value.cell) {
                true => value.cell,
                false => store.variable(),
            };
            let slots: Vec<Cell> = open.iter().map(slot).collect();
            let tuple = tuple(&mut store, &slots);
            store.freeze(&[cell, tuple])
        };
        let predication = |&cell: &Cell| Predication {
            graph: with_open(cell),
            outline: terms.outline(cell),
        };
        Self {
            all: (0..predications.len()).fold(Cover::default(), Cover::with),
            predications: predications.iter().map(predication).collect(),
            goals: with_open(input.graph.root(1)),
            index_of: indices
                .iter()
                .map(|index| index.constant)
                .zip(0..)
                .collect(),
            indices,
            open,
            has_guessed,
        }
    }

    /// For each index that a block does not hold, the predications about it. A phrase must cover
    /// all of those or none, since nothing outside it can reach the index.
    pub(super) fn out_of_reach(&self, block: &[Cell]) -> Box<[Cover]> {
        let mut held = vec![false; self.indices.len()];
        let constants = self.indices.iter().map(|index| index.constant);
        let range = constants.clone().min().zip(constants.max());
        for cell in block {
            if range.is_some_and(|(least, most)| (least..=most).contains(cell))
                && cell.tag() == Tag::Atom
                && let Some(&index) = self.index_of.get(cell)
            {
                held[index] = true;
            }
        }
        let lost = self.indices.iter().zip(held).filter(|(_, held)| !held);
        lost.map(|(index, _)| index.mentions).collect()
    }
}

pub(super) fn tuple(store: &mut Store, slots: &[Cell]) -> Cell {
    match slots {
        [] => Cell::NIL,
        _ => store.term(sym::MEANS, slots),
    }
}

/// Each variable, disjunction and structure, in order, with the predications that hold it.
fn mentions(terms: Terms<'_>, predications: &[Cell]) -> Vec<(Cell, Cover)> {
    let (mut found, mut positions) = (Vec::new(), FxHashMap::default());
    for (number, &predication) in predications.iter().enumerate() {
        for cell in terms.open_nodes(&[predication]) {
            let position = *positions.entry(cell).or_insert_with(|| {
                found.push((cell, Cover::default()));
                found.len() - 1
            });
            found[position].1 = found[position].1.with(number);
        }
    }
    found
}
