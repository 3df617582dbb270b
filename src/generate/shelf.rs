//! The states that wait for a call and those that answer it, with a quick check between them.

use rustc_hash::FxHashMap;

use super::deduce::StateId;
use crate::term::{Cell, Node, Terms};

/// How many paths into a category are compared. The first that are met get the places.
const PATHS: usize = 48;
const DEEPEST_PATH: u32 = 3;

/// The outline at each path, or 0 where nothing is known.
type Sketch = [u32; PATHS];

#[derive(Default)]
pub(super) struct Shelf {
    /// The items, then the phrases.
    sides: [Vec<(StateId, Sketch)>; 2],
    /// The place of each path, by the place of its parent and its last step.
    places: FxHashMap<(usize, u32), usize>,
}

impl Shelf {
    pub(super) const BYTES_FOR_STATE: usize = size_of::<(StateId, Sketch)>();

    /// Adds a state, and returns those on the other side that its category may unify with.
    pub(super) fn add(
        &mut self,
        state: StateId,
        is_phrase: bool,
        (terms, category): (Terms<'_>, Cell),
    ) -> Vec<StateId> {
        let mut sketch = [0; PATHS];
        self.draw(terms, category, PATHS, DEEPEST_PATH, &mut sketch);
        self.sides[usize::from(is_phrase)].push((state, sketch));
        let others = self.sides[usize::from(!is_phrase)].iter();
        let fitting = others.filter(|(_, other)| !clash(&sketch, other));
        fitting.map(|&(other, _)| other).collect()
    }

    fn draw(
        &mut self,
        terms: Terms<'_>,
        cell: Cell,
        place: usize,
        depth: u32,
        sketch: &mut Sketch,
    ) {
        let mut visit = |step: u32, value: Cell| {
            let outline = terms.outline(value);
            if outline == 0 {
                return;
            }
            let next = self.places.len();
            let inner = match self.places.get(&(place, step)) {
                Some(&inner) => inner,
                None if next < PATHS => *self.places.entry((place, step)).or_insert(next),
                None => return,
            };
            sketch[inner] = outline;
            if depth > 1 && value.is_pointer() {
                self.draw(terms, value, inner, depth - 1, sketch);
            }
        };
        match terms.node(cell) {
            Node::Tree(_, arguments) => (0..).zip(arguments).for_each(|(at, &own)| visit(at, own)),
            Node::Cons(first, rest) => {
                visit(0, first);
                visit(1, rest);
            }
            Node::Structure(structure) => {
                for &[feature, value] in structure.features {
                    visit(feature.bits(), value);
                }
            }
            _ => {}
        }
    }
}

/// Has no branch, so that it compiles to vector instructions.
fn clash(a: &Sketch, b: &Sketch) -> bool {
    let differs = |(&a, &b): (&u32, &u32)| (a != b) & (a != 0) & (b != 0);
    a.iter()
        .zip(b)
        .map(differs)
        .fold(false, |any, one| any | one)
}
