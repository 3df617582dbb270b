//! What a family over any word chooses among: the words that a corpus had often enough, and
//! classes for all others.
//!
//! A class is a word's shape and its ending, as in `<lower -ing>`. Endings are those that many
//! rare words of the corpus share, so nothing here knows a language.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::Symbol;

const SHAPES: [&str; 8] = [
    "lower", "capital", "upper", "hyphen", "number", "digits", "symbol", "mixed",
];
const LONGEST_ENDING: usize = 3;
/// How many rare words must share an ending for it to make a class.
const SMALLEST_CLASS: usize = 12;

/// Every shape is a member. A class has a space in its name, which no word has.
#[derive(Clone)]
pub(crate) struct Vocabulary(FxHashSet<Symbol>);

impl Default for Vocabulary {
    fn default() -> Self {
        Self(
            SHAPES
                .map(|shape| Symbol::new(&class(shape, "")))
                .into_iter()
                .collect(),
        )
    }
}

impl Vocabulary {
    /// Words that occur at most `rare` times stand for the unknown ones.
    pub(crate) fn of_corpus<'a>(words: impl Iterator<Item = &'a str>, rare: usize) -> Self {
        let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
        words.for_each(|word| *counts.entry(word).or_default() += 1);
        let (mut vocabulary, mut unknown) = (Self::default(), Vec::new());
        for (word, count) in counts {
            match count > rare {
                true => vocabulary.insert(Symbol::new(word)),
                false => unknown.push(word),
            }
        }
        // Longer endings take their words first, so that every class has been seen.
        for length in (1..=LONGEST_ENDING).rev() {
            let mut classes: FxHashMap<Option<String>, Vec<&str>> = FxHashMap::default();
            for word in unknown.drain(..) {
                classes
                    .entry(class_by_ending(word, length))
                    .or_default()
                    .push(word);
            }
            for (class, words) in classes {
                match class.filter(|_| words.len() >= SMALLEST_CLASS) {
                    Some(class) => vocabulary.insert(Symbol::new(&class)),
                    None => unknown.extend(words),
                }
            }
        }
        vocabulary
    }

    pub(crate) fn insert(&mut self, member: Symbol) {
        self.0.insert(member);
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether it has more than the shapes.
    pub(crate) fn is_learned(&self) -> bool {
        self.len() > SHAPES.len()
    }

    pub(crate) fn contains(&self, member: Symbol) -> bool {
        self.0.contains(&member)
    }

    pub(crate) fn sorted(&self) -> Vec<&'static str> {
        let mut members: Vec<&str> = self.0.iter().map(|member| member.as_str()).collect();
        members.sort_unstable();
        members
    }

    /// The member that stands for a word: itself or its class.
    pub(crate) fn member(&self, word: &str) -> Symbol {
        let known = |name: &str| Symbol::existing(name).filter(|&member| self.contains(member));
        let by_ending = |length| known(&class_by_ending(word, length)?);
        known(word)
            .or_else(|| (1..=LONGEST_ENDING).rev().find_map(by_ending))
            .unwrap_or_else(|| Symbol::new(&class(shape(word), "")))
    }
}

fn class(shape: &str, ending: &str) -> String {
    match ending {
        "" => format!("<{shape} word>"),
        _ => format!("<{shape} -{ending}>"),
    }
}

/// `None` if the word is too short to have such an ending.
fn class_by_ending(word: &str, length: usize) -> Option<String> {
    let (start, _) = word.char_indices().nth_back(length - 1)?;
    let has_letters = word[start..].chars().all(char::is_alphabetic);
    (has_letters && word[..start].chars().nth(1).is_some())
        .then(|| class(shape(word), &word[start..].to_lowercase()))
}

fn shape(word: &str) -> &'static str {
    let has = |test: fn(char) -> bool| word.chars().any(test);
    match (has(char::is_alphabetic), has(char::is_numeric)) {
        (false, false) => "symbol",
        (false, true) => "number",
        (true, true) => "digits",
        _ if word.starts_with(char::is_uppercase) && has(char::is_lowercase) => "capital",
        _ if word.starts_with(char::is_uppercase) => "upper",
        _ if has(|c| c == '-') => "hyphen",
        _ if has(|c| c.is_uppercase() || c.is_ascii_punctuation()) => "mixed",
        _ => "lower",
    }
}
