//! Transfer between bags of predications, equivalences, and induction from examples.
//!
//! Transfer follows Verbmobil's (Dorna and Emele, 1996): rules take and add sets of flat
//! predications, and the more specific wins. Here losers are kept, and tried later.
//!
//! | stage | what it does |
//! |---|---|
//! | [`bag`] | freezes a meaning, with a constant for each index |
//! | [`index`] | finds the rules that a meaning may need |
//! | [`apply`] | matches them, and has the solver build a target from some of the matches |
//! | [`covers`] | lists the sets of matches that take everything once, best first |
//! | [`equivalence`] | finds the other ways in which one language has a meaning |
//! | [`induce`] | learns rules from pairs of meanings |

mod apply;
mod bag;
mod covers;
mod equivalence;
mod index;
pub(crate) mod induce;

pub(crate) use apply::{Application, Applier};
pub(crate) use bag::{Bag, MOST_PREDICATIONS};
pub(crate) use covers::Covers;
pub(crate) use equivalence::{Equivalences, Paraphrase};
pub(crate) use index::Direction;

use crate::solve::Halt;

type Outcome<T> = Result<T, Box<Halt>>;

/// The negative logarithm of a merit, in millionths. Sums of integers tie exactly.
pub(crate) type Cost = i64;

pub(crate) fn cost_of(merit: f64) -> Cost {
    (-merit.ln() * 1e6).round() as Cost
}
