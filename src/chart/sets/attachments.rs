//! Which words each word can be attached to, and the phrases that this rules out.
//!
//! The *anchor* of an item or phrase is the word that it took first: in a dependency grammar,
//! its head. A phrase that is attached to another anchor is closed for good. So it is of no use
//! if it leaves out a word that can only be attached to anchors inside it. Without this test, a
//! sentence with many optional modifiers would have a phrase for every subset of them.

use super::covers::{Cover, Covers};

pub(super) struct Attachments {
    /// For each word, the anchors that it may be attached to, as bits.
    anchors: Vec<Vec<u64>>,
    may_be_root: Vec<bool>,
    /// The verdict on each cover so far.
    closable: Vec<Option<bool>>,
}

impl Attachments {
    pub(super) fn new(words: usize) -> Self {
        Self {
            anchors: vec![vec![0; words.div_ceil(64)]; words],
            may_be_root: vec![false; words],
            closable: Vec::new(),
        }
    }

    pub(super) fn allow(&mut self, word: u32, anchor: u32) {
        self.anchors[word as usize][anchor as usize / 64] |= 1 << (anchor % 64);
    }

    pub(super) fn allow_root(&mut self, word: u32) {
        self.may_be_root[word as usize] = true;
    }

    /// Whether every word outside a cover can still be attached once it is closed.
    pub(super) fn may_close(&mut self, cover: Cover, covers: &Covers) -> bool {
        let id = cover.id as usize;
        self.closable.resize(self.closable.len().max(id + 1), None);
        *self.closable[id].get_or_insert_with(|| {
            let inside = covers.bits(cover);
            let has_way_out = |anchors: &[u64]| {
                anchors
                    .iter()
                    .zip(inside)
                    .any(|(anchors, inside)| anchors & !inside != 0)
            };
            let mut words = self.anchors.iter().zip(&self.may_be_root).enumerate();
            words.all(|(word, (anchors, &may_be_root))| {
                may_be_root || inside[word / 64] >> (word % 64) & 1 != 0 || has_way_out(anchors)
            })
        })
    }
}
