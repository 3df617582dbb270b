//! Prolog's built-ins, each made to wait until it can be decided.

use super::Native;

pub(super) const NATIVES: &[(&str, usize, Native)] = &[];
