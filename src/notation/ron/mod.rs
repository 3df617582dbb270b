//! The reader for ron.

use super::{Content, Fault, Outline, Source};
use crate::chart::Rule;
use crate::term::Store;

/// Whether a text with an unknown extension is in this notation.
pub(super) fn recognise(_text: &str) -> bool {
    false
}

pub(super) fn outline(source: &Source) -> Outline {
    let mut outline = Outline::new(|_, _| {});
    outline.faults.push(Fault::new(
        source.origin(0),
        "this notation is not read yet",
    ));
    outline
}

pub(super) fn read_start(
    source: &Source,
    store: &mut Store,
    content: &Content,
) -> Result<Rule, Fault> {
    super::ud::read_start(source, store, content)
}
