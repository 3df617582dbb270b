//! Cutting a sentence into written pieces: punctuation, elided words, clitics and the rest.

use super::{Tokenizer, recased};
use crate::lexicon::Lexicon;

/// In bytes. Nothing longer is looked up, which keeps cutting linear.
const LONGEST_PIECE: usize = 256;

#[derive(Clone, Copy)]
pub(super) struct Cutter<'a> {
    pub(super) tokenizer: &'a Tokenizer,
    pub(super) lexicon: &'a Lexicon,
}

/// Whether a text plainly has nothing to cut off.
fn is_plain(text: &str) -> bool {
    text.len() <= LONGEST_PIECE && text.chars().all(char::is_alphanumeric)
}

impl Cutter<'_> {
    pub(super) fn is_known(self, text: &str) -> bool {
        self.lexicon.written_as(text).next().is_some()
            || self.tokenizer.rules_written(text).next().is_some()
    }

    /// Whether a text is known with its first letter in either case.
    fn is_whole(self, text: &str) -> bool {
        text.len() <= LONGEST_PIECE
            && (self.is_known(text)
                || self.is_known(&recased(text, char::to_lowercase))
                || self.is_known(&recased(text, char::to_uppercase)))
    }

    pub(super) fn pieces(self, sentence: &str) -> Vec<&str> {
        let (mut pieces, mut last_first) = (Vec::new(), Vec::new());
        for mut rest in sentence.split_whitespace() {
            while !is_plain(rest) && !self.is_whole(rest) {
                if let Some(front) = self.opening_mark(rest) {
                    pieces.push(&rest[..front]);
                    rest = &rest[front..];
                } else if let Some(back) = self.closing_mark(rest) {
                    last_first.push(&rest[back..]);
                    rest = &rest[..back];
                } else if let Some(front) = self.elided(rest) {
                    pieces.push(&rest[..front]);
                    rest = &rest[front..];
                } else if let Some(back) = self.clitic(rest).or_else(|| self.inner_mark(rest)) {
                    last_first.extend(self.pieces_of_tail(&rest[back..]));
                    rest = &rest[..back];
                } else {
                    break;
                }
            }
            pieces.extend(Some(rest).filter(|rest| !rest.is_empty()));
            pieces.extend(last_first.drain(..).rev());
        }
        pieces
    }

    /// A clitic, or a mark and the word after it, the last first.
    fn pieces_of_tail(self, tail: &str) -> Vec<&str> {
        match self
            .marks()
            .find(|mark| tail.starts_with(mark) && !self.is_whole(tail))
        {
            Some(mark) => vec![&tail[mark.len()..], &tail[..mark.len()]],
            None => vec![tail],
        }
    }

    fn marks(&self) -> impl Iterator<Item = &str> {
        let Tokenizer {
            closing,
            spaced,
            ends,
            ..
        } = self.tokenizer;
        [closing, spaced, ends]
            .into_iter()
            .flatten()
            .map(String::as_str)
    }

    fn opening_mark(self, text: &str) -> Option<usize> {
        let marks = self.tokenizer.opening.iter().chain(&self.tokenizer.spaced);
        marks
            .filter(|mark| text.starts_with(*mark))
            .map(String::len)
            .max()
    }

    fn closing_mark(self, text: &str) -> Option<usize> {
        let marks = self.marks().filter(|mark| text.ends_with(mark));
        marks.map(|mark| text.len() - mark.len()).min()
    }

    /// The end of the longest known word with an apostrophe that the text starts with.
    fn elided(self, text: &str) -> Option<usize> {
        let near = &text[..text.floor_char_boundary(LONGEST_PIECE)];
        let apostrophes = near.rmatch_indices(self.tokenizer.apostrophe());
        let mut ends = apostrophes.map(|(at, apostrophe)| at + apostrophe.len());
        ends.find(|&end| end < text.len() && self.is_whole(&text[..end]))
    }

    /// The start of the longest known word with a hyphen or an apostrophe that it ends with.
    fn clitic(self, text: &str) -> Option<usize> {
        let near = text.floor_char_boundary(text.len().saturating_sub(LONGEST_PIECE));
        let joints = text[near..].match_indices(['-', self.tokenizer.apostrophe()]);
        let mut starts = joints.map(|(at, _)| near + at);
        starts.find(|&start| start > 0 && self.is_known(&text[start..]))
    }

    /// The start of a mark with no space after it, if a known word follows: `yes,please`.
    fn inner_mark(self, text: &str) -> Option<usize> {
        let before = text.trim_end_matches(char::is_alphabetic);
        let word = &text[before.len()..];
        (self.closing_mark(before)).filter(|_| !word.is_empty() && self.is_whole(word))
    }
}
