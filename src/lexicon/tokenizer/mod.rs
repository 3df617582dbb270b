//! A declared tokenizer: the relation between a grammar's words and a written sentence.
//!
//! Writing applies its rules and joins the pieces. Reading cuts the pieces apart (`cut`), and
//! gives each the words that it may have been written for (`read`).

mod cut;
mod read;

use rustc_hash::FxHashMap;

pub(crate) use self::read::Tokens;
use super::Lexicon;
use super::table::spelling;
use crate::solve::builtin::word::{LONGEST_WORD, Pattern};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Force {
    Obligatory,
    Preferred,
    Optional,
}

/// An elision, a contraction or another change of words in context.
pub(crate) struct Sandhi {
    pub(crate) words: Vec<String>,
    pub(crate) written: String,
    pub(crate) before: Pattern,
    pub(crate) after: Pattern,
    pub(crate) force: Force,
}

#[derive(Default)]
pub(crate) struct Tokenizer {
    pub(crate) capital: bool,
    pub(crate) apostrophes: Vec<char>,
    pub(crate) opening: Vec<String>,
    pub(crate) closing: Vec<String>,
    pub(crate) spaced: Vec<String>,
    pub(crate) ends: Vec<String>,
    rules: Vec<Sandhi>,
    by_first_word: FxHashMap<String, Vec<usize>>,
    by_written: FxHashMap<String, Vec<usize>>,
}

/// A neighbouring word as a rule's context sees it.
fn as_context(word: &str) -> Vec<char> {
    let letters = spelling(word).chars().flat_map(char::to_lowercase);
    letters.take(LONGEST_WORD).collect()
}

impl Sandhi {
    fn may_follow(&self, previous: &str) -> bool {
        let word = as_context(previous);
        self.before.starts(&word, Some(1 << word.len())) != 0
    }

    fn may_precede(&self, next: &str) -> bool {
        self.after.ends(&as_context(next), Some(1)) != 0
    }
}

/// The text with its first letter changed.
fn recased<C: Iterator<Item = char>>(text: &str, case: fn(char) -> C) -> String {
    let mut letters = text.chars();
    letters
        .next()
        .into_iter()
        .flat_map(case)
        .chain(letters)
        .collect()
}

fn is_among(marks: &[String], text: &str) -> bool {
    marks.iter().any(|mark| mark == text)
}

impl Tokenizer {
    pub(crate) fn add_rule(&mut self, rule: Sandhi) {
        for (table, key) in [
            (&mut self.by_first_word, &rule.words[0]),
            (&mut self.by_written, &rule.written),
        ] {
            table.entry(key.clone()).or_default().push(self.rules.len());
        }
        self.rules.push(rule);
    }

    pub(super) fn rules(&self) -> &[Sandhi] {
        &self.rules
    }

    pub(crate) fn rules_written<'a>(
        &'a self,
        text: &str,
    ) -> impl Iterator<Item = &'a Sandhi> + use<'a> {
        let numbers = self.by_written.get(text).into_iter().flatten();
        numbers.map(|&number| &self.rules[number])
    }

    fn rules_from<'a>(&'a self, word: &str) -> impl Iterator<Item = &'a Sandhi> + use<'a> {
        let numbers = self.by_first_word.get(word).into_iter().flatten();
        numbers.map(|&number| &self.rules[number])
    }

    fn apostrophe(&self) -> char {
        self.apostrophes.first().copied().unwrap_or('\'')
    }

    /// The words as they are written, once the rules have applied.
    fn pieces<'a>(&'a self, words: &[&'a str]) -> Vec<&'a str> {
        let (mut pieces, mut at) = (Vec::new(), 0);
        let word = |at: usize| words.get(at).copied().unwrap_or_default();
        while at < words.len() {
            let rule = self.rules_from(words[at]).find(|rule| {
                rule.force != Force::Optional
                    && (rule.words.iter().zip(at..)).all(|(own, at)| own == word(at))
                    && rule.may_follow(word(at.wrapping_sub(1)))
                    && rule.may_precede(word(at + rule.words.len()))
            });
            pieces.push(rule.map_or(spelling(words[at]), |rule| &rule.written));
            at += rule.map_or(1, |rule| rule.words.len());
        }
        pieces
    }

    fn write(&self, words: &[&str]) -> String {
        let (mut text, mut open_quotes) = (String::new(), Vec::new());
        let (mut previous_leans, mut is_first) = (true, true);
        for piece in self.pieces(words) {
            let has_letters = piece.contains(char::is_alphanumeric);
            let (mut opens, mut closes) = (
                is_among(&self.opening, piece),
                is_among(&self.closing, piece),
            );
            if opens && closes {
                closes = open_quotes.pop_if(|last| *last == piece).is_some();
                opens = !closes;
                open_quotes.extend(opens.then_some(piece));
            } else if !opens && !closes && !is_among(&self.spaced, piece) {
                opens = has_letters && piece.ends_with(self.apostrophe());
                closes = piece.starts_with(self.apostrophe())
                    || (piece.strip_prefix('-'))
                        .is_some_and(|rest| rest.starts_with(char::is_alphabetic))
                    || is_among(&self.ends, piece);
            }
            if !previous_leans && !closes {
                text.push(' ');
            }
            match self.capital && is_first {
                true => text += &recased(piece, char::to_uppercase),
                false => text += piece,
            }
            previous_leans = opens;
            is_first = (is_first && !has_letters) || is_among(&self.ends, piece);
        }
        text
    }
}

impl Lexicon {
    /// The sentence that these words are written as.
    pub(crate) fn detokenize(&self, words: &[&str]) -> String {
        match &self.tokenizer {
            Some(tokenizer) => tokenizer.write(words),
            None => words.join(" "),
        }
    }
}
