//! Freezing the machine's state as a move.

use super::{Deducer, Frame, Move, State};
use crate::generate::HOLE;
use crate::generate::meaning::tuple;
use crate::term::{Cell, Node, Printer};

/// Open values by their numbers.
pub(in crate::generate) type Settled = Box<[(u32, Cell)]>;

impl Deducer {
    /// Adds the move to the machine's state, in which it binds nothing.
    pub(super) fn emit(&mut self, frame: &Frame) {
        let Some((open, settled)) = self.forget_settled(frame) else {
            return;
        };
        let (words, holes) = self.spell(frame);
        let (fills, words) = words.split_at(frame.holes);
        let is_phrase = frame.cells.len() == 3;
        let place = match is_phrase {
            true => [0, 0, frame.call as usize],
            false => [frame.rule as usize, frame.dot + 1, frame.call as usize],
        };
        let residual = self.machine.residual();
        let holes = self.machine.store.list(&holes, Cell::NIL);
        let parts = [frame.cells[0], residual, holes, open];
        let roots = [&place.map(Cell::raw)[..], &parts, &frame.cells[3..]].concat();
        self.machine.store.freeze_into(&roots, &mut self.block);
        self.machine.budget.steps += self.block.len() as u64 / 2;
        let (state, is_new) = self.blocks.intern(&self.block);
        if is_new {
            let meaning = self.meaning.as_ref();
            self.states.push(State {
                call: frame.call,
                is_phrase,
                out_of_reach: meaning.map_or(Box::default(), |all| all.out_of_reach(&self.block)),
            });
        }
        let fills_some = fills.iter().any(|&word| word != HOLE);
        self.moves.push(Move {
            state,
            rule: frame.rule,
            cover: frame.cover,
            words: words.into(),
            fills: if fills_some { fills.into() } else { [].into() },
            settled,
        });
    }

    /// Each word as a constant or a hole, and the values of the holes. A sentence has no holes:
    /// what is no constant by then is written out.
    fn spell(&self, frame: &Frame) -> (Vec<Cell>, Vec<Cell>) {
        let store = &self.machine.store;
        let (mut words, mut holes) = (store.terms().elements(frame.cells[2]).0, Vec::new());
        let mut printer = None;
        for word in &mut words {
            *word = match store.terms().node(*word) {
                Node::Constant(constant) => constant,
                _ if self.is_root(frame) => {
                    let new = || Printer::new(store.terms(), &store.types);
                    Cell::named(&printer.get_or_insert_with(new).alone(*word))
                }
                _ => {
                    holes.push(*word);
                    HOLE
                }
            };
        }
        (words, holes)
    }

    /// Takes out of the open values those that can learn no more, so that phrases pack.
    /// `None` if one has become an index, which would say more than the meaning does.
    fn forget_settled(&mut self, frame: &Frame) -> Option<(Cell, Settled)> {
        let is_root = self.is_root(frame);
        let store = &mut self.machine.store;
        let (Some(meaning), Some((_, slots))) =
            (&self.meaning, store.terms().functor(frame.cells[1]))
        else {
            return Some((Cell::NIL, Box::default()));
        };
        let (mut slots, mut settled) = (slots.to_vec(), Vec::new());
        for (number, (slot, open)) in (0..).zip(slots.iter_mut().zip(&meaning.open)) {
            let value = store.resolve(*slot);
            if meaning.index_of.contains_key(&value)
                || is_root && open.must_settle && store.terms().is_variable(value)
            {
                return None;
            }
            if open.is_private && value.is_atomic() {
                settled.push((number, value));
                *slot = store.variable();
            }
        }
        Some((tuple(store, &slots), settled.into()))
    }
}
