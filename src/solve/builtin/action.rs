//! Actions: tests on a word that are written in Rust.

use super::Native;

pub(super) const NATIVES: &[(&str, usize, Native)] = &[];
