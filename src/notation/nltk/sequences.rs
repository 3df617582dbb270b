//! NLTK's computed values: tuples, sets and formulas.

use super::{Read, Reader};
use crate::term::Cell;

impl Reader<'_> {
    pub(super) fn sequence(&mut self) -> Read<Cell> {
        Err(self.line.fault("tuples and sets are not read yet"))
    }

    pub(super) fn formula(&mut self) -> Read<Cell> {
        Err(self.line.fault("formulas are not read yet"))
    }
}
