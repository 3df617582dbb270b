//! The five laws, as seeded properties of the public API.
//!
//! `RESIDUA_CASES=20` runs twenty times as many cases, and `RESIDUA_SEED=N` runs one again.

mod answers;
pub mod case;
pub mod chart;
mod deepening;
mod formalisms;
mod grammars;
mod horn;
mod programs;
mod reference;
mod reordering;
mod round_trip;
mod threads;
mod unification;
mod values;
