//! The lexicon: every form of every lemma, and every other word that a description spells out.
//!
//! The reader makes one rule for each category and number of words, whatever the lemmas:
//!
//! ```text
//! v(*) --> [W1], {'$form'(v, W1, [W2], Entry, Cells), '$entry'(Entry, Lemma, Prefix),
//!                 '$cells'(Cells, Lemma, Prefix)}, [W2].
//! ```
//!
//! | relation | is |
//! |---|---|
//! | `'$entry'/3` | a clause for each lexeme, numbered as in [`Lexicon::lexemes`]: its goals and its paradigm's |
//! | `'$cells'/3` | clauses for each set of cells that share a form: their goals |
//! | `'$form'/5` | a native over this table. Given a word or an entry, it is a disjunction of the forms that fit |
//!
//! So generation has an entry without its word by solving `'$entry'(N, _, _)`, or by binding
//! `Entry` in such a rule. Inflection is then a choice that stays on the agenda until it is split.
//! An open class is an ordinary rule, whose tests wait until a meaning binds its `Word`.
//! [`Lexicon::detokenize`] writes the words out.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Lexeme, Tokenizer};
use crate::solve::builtin::word::{Form, Pattern, Vocabulary};

pub(crate) const ENTRY: &str = "$entry";
pub(crate) const CELLS: &str = "$cells";

struct Row {
    /// Where its words start in `Lexicon::text`. They end where the next row's start.
    start: u32,
    entry: u32,
    cells: u32,
}

pub(crate) struct OpenClass {
    pub(crate) pattern: Pattern,
    /// Whether it also takes known words.
    pub(crate) always: bool,
}

#[derive(Default)]
pub(crate) struct Lexicon {
    pub(crate) lexemes: Vec<Lexeme>,
    pub(crate) open: Vec<OpenClass>,
    pub(crate) tokenizer: Option<Tokenizer>,
    /// Whether a rule of the grammar's own has a variable for a word.
    pub(crate) takes_any_word: bool,
    text: String,
    /// In the order of their entries.
    rows: Vec<Row>,
    /// The rows, under the hash of their first word.
    index: HashTable<u32>,
    /// The words of rules, and those that follow the first of a form.
    other_words: FxHashSet<Box<str>>,
    /// The words with a `#`, under their spelling.
    homographs: FxHashMap<Box<str>, Vec<Box<str>>>,
}

fn first_word(words: &str) -> &str {
    &words[..words
        .bytes()
        .position(|byte| byte == b' ')
        .unwrap_or(words.len())]
}

/// How a word is written: `le#pronoun` is `le`.
pub(crate) fn spelling(word: &str) -> &str {
    match word.split_once('#') {
        Some((written, mark)) if !written.is_empty() && !mark.is_empty() => written,
        _ => word,
    }
}

impl Lexicon {
    /// Adds a form of the lexeme that will be pushed next.
    pub(crate) fn add_form(&mut self, words: &str, cells: u32) {
        self.rows.push(Row {
            start: self.text.len() as u32,
            entry: self.lexemes.len() as u32,
            cells,
        });
        self.text.push_str(words);
        if words.bytes().any(|byte| byte == b' ' || byte == b'#') {
            words.split(' ').for_each(|word| self.add_word(word));
        }
    }

    pub(crate) fn add_word(&mut self, word: &str) {
        if !self.other_words.contains(word) {
            self.other_words.insert(word.into());
            if spelling(word) != word {
                let namesakes = self.homographs.entry(spelling(word).into());
                namesakes.or_default().push(word.into());
            }
        }
    }

    /// Whether there is room for the forms of another lexeme.
    pub(crate) fn is_full(&self) -> bool {
        self.text.len() > 1 << 30
    }

    /// Makes the forms findable, once all are added.
    pub(crate) fn finish(&mut self) {
        let hash = |&row: &u32| FxBuildHasher.hash_one(first_word(self.words(row as usize)));
        let mut index = HashTable::with_capacity(self.rows.len());
        for row in 0..self.rows.len() as u32 {
            index.insert_unique(hash(&row), row, hash);
        }
        self.index = index;
    }

    fn words(&self, row: usize) -> &str {
        let next = self.rows.get(row + 1);
        let end = next.map_or(self.text.len(), |next| next.start as usize);
        &self.text[self.rows[row].start as usize..end]
    }

    fn form(&self, row: usize) -> Form<'_> {
        let Row { entry, cells, .. } = self.rows[row];
        Form {
            category: self.lexemes[entry as usize].category,
            words: self.words(row),
            entry,
            cells,
        }
    }

    fn forms_in(&self, rows: Range<usize>) -> impl Iterator<Item = Form<'_>> {
        rows.map(|row| self.form(row))
    }

    pub(crate) fn forms(&self) -> impl Iterator<Item = Form<'_>> {
        self.forms_in(0..self.rows.len())
    }

    fn rows_starting_with(&self, word: &str) -> impl Iterator<Item = usize> {
        let rows = self.index.iter_hash(FxBuildHasher.hash_one(word));
        rows.map(|&row| row as usize)
            .filter(move |&row| first_word(self.words(row)) == word)
    }

    /// Every word once, sorted.
    pub(crate) fn all_words(&self) -> Vec<&str> {
        let firsts = self.forms().map(|form| first_word(form.words));
        let mut words: Vec<&str> = firsts
            .chain(self.other_words.iter().map(|w| &**w))
            .collect();
        words.sort_unstable();
        words.dedup();
        words
    }

    /// Every way in which a word is written, for suggestions.
    pub(crate) fn spellings(&self) -> impl Iterator<Item = &str> {
        let contracted = self.tokenizer.iter().flat_map(|own| own.rules());
        let words = self.all_words().into_iter().map(spelling);
        words.chain(contracted.map(|rule| &*rule.written))
    }

    /// The known words that are written so.
    pub(super) fn written_as<'a>(&'a self, text: &str) -> impl Iterator<Item = &'a str> + use<'a> {
        let in_forms = self.rows_starting_with(text).next();
        let plain = (in_forms.map(|row| first_word(self.words(row))))
            .or_else(|| self.other_words.get(text).map(|word| &**word));
        let marked = self.homographs.get(text).into_iter().flatten();
        plain.into_iter().chain(marked.map(|word| &**word))
    }

    /// Whether some rule might take a word without spelling it out.
    pub(super) fn is_open_to(&self, word: &str, is_known: bool) -> bool {
        let mut classes = self.open.iter().filter(|class| class.always || !is_known);
        classes.any(|class| class.pattern.matches(word)) || (self.takes_any_word && !is_known)
    }
}

impl Vocabulary for Lexicon {
    fn forms_starting_with(&self, word: &str) -> Vec<Form<'_>> {
        let mut rows: Vec<usize> = self.rows_starting_with(word).collect();
        rows.sort_unstable();
        rows.into_iter().map(|row| self.form(row)).collect()
    }

    fn forms_of(&self, entry: u32) -> Vec<Form<'_>> {
        let start = self.rows.partition_point(|row| row.entry < entry);
        let end = self.rows.partition_point(|row| row.entry <= entry);
        self.forms_in(start..end).collect()
    }

    fn has(&self, word: &str) -> bool {
        self.rows_starting_with(word).next().is_some() || self.other_words.contains(word)
    }
}
