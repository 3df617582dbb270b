//! From written pieces to tokens, each with the words that it may be in its context.

use std::borrow::Cow;

use super::cut::Cutter;
use super::{Force, Sandhi, is_among, recased};
use crate::lexicon::table::spelling;
use crate::lexicon::{Lexicon, Token, composed, words};
use crate::solve::builtin::word::Vocabulary;

/// A sentence as the chart takes it.
#[derive(Default)]
pub(crate) struct Tokens {
    pub(crate) list: Vec<Token>,
    /// The tokens that are no word. Where a rule was broken, there is what it would have written.
    pub(crate) unknown: Vec<(usize, Option<String>)>,
    /// Whether the last token is a final mark that was not written.
    pub(crate) end_is_understood: bool,
}

/// The place of one word.
struct Slot<'a> {
    text: Cow<'a, str>,
    readings: Vec<Reading<'a>>,
}

#[derive(Clone, Copy)]
struct Reading<'a> {
    word: &'a str,
    /// The rule that wrote it, if any, and which of the rule's words it is.
    rule: Option<(&'a Sandhi, usize)>,
}

impl<'a> Cutter<'a> {
    /// The ways to spell a piece that the lexicon has, with regard to capitals.
    fn known_spellings(self, piece: &str, is_first: bool) -> Vec<String> {
        let mut spellings = vec![piece.to_owned()];
        if is_first && self.tokenizer.capital {
            spellings.push(recased(piece, char::to_lowercase));
            spellings.dedup();
        }
        spellings.retain(|text| self.is_known(text));
        if spellings.is_empty() {
            spellings.push(recased(piece, char::to_uppercase));
            spellings.retain(|text| self.is_known(text));
        }
        spellings
    }

    /// Adds a slot for a piece, or several if it is a contraction.
    fn add_slots(self, piece: &'a str, is_first: bool, slots: &mut Vec<Slot<'a>>) {
        let spellings = self.known_spellings(piece, is_first);
        let rules = spellings
            .iter()
            .flat_map(|text| self.tokenizer.rules_written(text));
        let is_usable = |rule: &&Sandhi| {
            self.lexicon.takes_any_word || rule.words.iter().all(|word| self.lexicon.has(word))
        };
        let rules: Vec<&Sandhi> = rules.filter(is_usable).collect();
        let length = rules.first().map_or(1, |rule| rule.words.len());
        for index in 0..length {
            let mut readings = Vec::new();
            if length == 1 {
                let known = spellings
                    .iter()
                    .flat_map(|text| self.lexicon.written_as(text));
                let is_open = self.lexicon.is_open_to(piece, !spellings.is_empty());
                let plain = known.chain(is_open.then_some(piece));
                readings.extend(plain.map(|word| Reading { word, rule: None }));
            }
            let alike = rules.iter().filter(|rule| rule.words.len() == length);
            readings.extend(alike.map(|&rule| Reading {
                word: &rule.words[index],
                rule: Some((rule, index)),
            }));
            let text = match readings.first().map(|first| spelling(first.word)) {
                Some(word) if length > 1 && index == 0 && piece.starts_with(char::is_uppercase) => {
                    recased(word, char::to_uppercase).into()
                }
                Some(word) if length > 1 => word.into(),
                _ => piece.into(),
            };
            slots.push(Slot { text, readings });
        }
    }

    /// What should have been written, if a reading cannot stand at its place.
    fn objection(self, reading: Reading<'a>, slots: &[Slot<'a>], at: usize) -> Option<&'a str> {
        if let Some((rule, index)) = reading.rule {
            let [before, after] = contexts(rule, slots, at - index);
            let fits = before.contains(&true) && after.contains(&true);
            return (!fits).then(|| spelling(reading.word));
        }
        let is_plain = |slot: &Slot<'_>, word: &str| {
            (slot.readings.iter()).any(|other| other.rule.is_none() && other.word == word)
        };
        let is_broken = |rule: &&Sandhi| {
            let Some(start) = (at + 1).checked_sub(rule.words.len()) else {
                return false;
            };
            rule.force == Force::Obligatory
                && rule.words[at - start] == reading.word
                && (slots[start..].iter().zip(&rule.words)).all(|(slot, word)| is_plain(slot, word))
                && !contexts(rule, slots, start).concat().contains(&false)
        };
        let broken = self.tokenizer.rules.iter().find(is_broken);
        broken.map(|rule| &*rule.written)
    }

    fn tokens(self, sentence: &'a str) -> Tokens {
        let (mut slots, mut is_first, mut has_end) = (Vec::new(), true, true);
        let ends = &self.tokenizer.ends;
        for piece in self.pieces(sentence) {
            self.add_slots(piece, is_first, &mut slots);
            let has_letters = piece.contains(char::is_alphanumeric);
            has_end = (has_end && !has_letters) || is_among(ends, piece);
            is_first = has_end || is_among(&self.tokenizer.opening, piece);
        }
        let mut tokens = Tokens::default();
        for (at, slot) in slots.iter().enumerate() {
            let (mut words, mut better) = (Vec::new(), None);
            for &reading in &slot.readings {
                match self.objection(reading, &slots, at) {
                    Some(written) => better = better.or(Some(written)),
                    None if words.contains(&reading.word) => {}
                    None => words.push(reading.word),
                }
            }
            if words.is_empty() {
                tokens.unknown.push((at, better.map(str::to_owned)));
            }
            tokens.list.push(Token::read_as(&slot.text, &words));
        }
        let known_ends = ends
            .iter()
            .map(String::as_str)
            .filter(|mark| self.lexicon.has(mark));
        let understood: Vec<&str> = known_ends.filter(|_| !has_end).collect();
        if let Some(first) = understood.first() {
            tokens.list.push(Token::read_as(first, &understood));
            tokens.end_is_understood = true;
        }
        tokens
    }
}

/// For each reading of the word before a rule's words, and of the one after, whether it fits.
fn contexts(rule: &Sandhi, slots: &[Slot<'_>], start: usize) -> [Vec<bool>; 2] {
    let test = |at: usize, fits: fn(&Sandhi, &str) -> bool| match slots.get(at) {
        None => vec![fits(rule, "")],
        Some(slot) if slot.readings.is_empty() => vec![fits(rule, &slot.text)],
        Some(slot) => slot
            .readings
            .iter()
            .map(|one| fits(rule, one.word))
            .collect(),
    };
    [
        test(start.wrapping_sub(1), Sandhi::may_follow),
        test(start + rule.words.len(), Sandhi::may_precede),
    ]
}

impl Lexicon {
    pub(crate) fn tokenize(&self, sentence: &str) -> Tokens {
        let Some(tokenizer) = &self.tokenizer else {
            let list = words(sentence);
            let is_unknown = |word: &str| !self.has(word) && !self.is_open_to(word, false);
            let unknown = (0..list.len()).filter(|&at| is_unknown(&list[at].text));
            return Tokens {
                unknown: unknown.map(|at| (at, None)).collect(),
                list,
                end_is_understood: false,
            };
        };
        let apostrophe = tokenizer.apostrophe().to_string();
        let sentence = composed(sentence).replace(&tokenizer.apostrophes[..], &apostrophe);
        let lexicon = self;
        Cutter { tokenizer, lexicon }.tokens(&sentence)
    }
}
