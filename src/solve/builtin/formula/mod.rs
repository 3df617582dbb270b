//! Lambda terms, tuples and sets, as NLTK's grammars compute them.

use super::Native;
use crate::solve::Signature;

pub(super) const NATIVES: &[(&str, usize, Native)] = &[];

/// Whether a built-in only computes its last argument from the others, and never fails while
/// that argument is unbound. The chart may leave such a goal out if nothing tests the result.
pub(crate) fn is_total_function(_signature: Signature) -> bool {
    false
}
