//! Probabilities on the packed forest, and learning them.
//!
//! A derivation is a series of choices. Each is the [`Outcome`] of one [`Distribution`], which
//! a category has for each value of its condition.
//!
//! | part | what it does |
//! |---|---|
//! | [`choices`] | which distributions a grammar has, and what each chooses among |
//! | [`vocabulary`] | the words of open families, and the classes of unknown ones |
//! | [`model`] | a probability for each outcome, kept sparse |
//! | [`network`] | inside and outside sums, with [`cycles`] and [`mass`] |
//! | [`ranking`] | derivations from the most probable down |
//! | [`failure`] | the mass of all successes and all failures of a grammar |
//! | [`training`] | EM and failure-adjusted EM, over [`parameters`] |

mod choices;
mod cycles;
mod failure;
mod mass;
mod model;
mod network;
mod parameters;
mod ranking;
mod threads;
mod training;
mod vocabulary;

pub(crate) use choices::{Choices, Distribution, Outcome};
pub(crate) use failure::Fates;
pub(crate) use model::Model;
pub(crate) use network::Network;
pub(crate) use ranking::Ranking;
pub(crate) use threads::in_parallel;
pub(crate) use training::{Example, Training};
pub(crate) use vocabulary::Vocabulary;

/// The absence of a vertex or another numbered thing.
const NONE: u32 = u32::MAX;
