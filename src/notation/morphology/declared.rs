//! What the files declare, with its strings still unread.

use super::word_list::Row;
use crate::notation::Fault;
use crate::solve::Origin;

/// A string from a file, with the way back from each of its bytes.
#[derive(Clone)]
pub(crate) struct Quote {
    pub(crate) text: Box<str>,
    pub(crate) origin: Origin,
    /// The end of each escape, here and in the file. `None` if no file has this very text.
    escapes: Option<Box<[(usize, usize)]>>,
}

impl Quote {
    pub(crate) fn new(text: &str, origin: Origin, escapes: &[(usize, usize)]) -> Self {
        Self {
            text: text.into(),
            origin,
            escapes: Some(escapes.into()),
        }
    }

    /// A text that stands for what is written at `origin`.
    pub(super) fn made(text: Box<str>, origin: Origin) -> Self {
        Self {
            text,
            origin,
            escapes: None,
        }
    }

    /// Where a byte of `part` was written. `part` is a slice of the text.
    pub(crate) fn locate(&self, part: &str, offset: usize) -> Origin {
        let Some(escapes) = &self.escapes else {
            return self.origin;
        };
        let start = part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        let offset = if start <= self.text.len() {
            start + offset
        } else {
            0
        };
        let passed = &escapes[..escapes.partition_point(|&(end, _)| end <= offset)];
        let (in_text, in_file) = passed.last().copied().unwrap_or_default();
        Origin {
            offset: self.origin.offset + (in_file + offset - in_text) as u32,
            ..self.origin
        }
    }

    pub(super) fn fault(&self, part: &str, message: impl Into<String>) -> Fault {
        Fault::new(self.locate(part, 0), message)
    }
}

#[derive(Default)]
pub(crate) struct Declared {
    pub(crate) patterns: Vec<(Quote, Quote)>,
    pub(crate) changes: Vec<(Quote, Vec<Quote>)>,
    pub(crate) spelling: Vec<Quote>,
    pub(crate) paradigms: Vec<(Quote, DeclaredParadigm)>,
    pub(crate) lemmas: Vec<(Quote, Quote)>,
    pub(crate) open: Vec<(Quote, Quote)>,
    pub(crate) tokenizer: Option<DeclaredTokenizer>,
    /// The rows of UniMorph files, until they have become lemmas.
    pub(super) rows: Vec<Row>,
}

#[derive(Default)]
pub(crate) struct DeclaredParadigm {
    pub(crate) inherits: Vec<Quote>,
    pub(crate) category: Option<Quote>,
    pub(crate) goals: Option<Quote>,
    pub(crate) parts: Option<Vec<Quote>>,
    pub(crate) stems: Vec<(Quote, Quote)>,
    pub(crate) cells: Vec<(Quote, Quote)>,
    pub(crate) spelling: Vec<Quote>,
    pub(crate) separable: Option<DeclaredSeparable>,
    pub(crate) unimorph: Option<Quote>,
}

#[derive(Default)]
pub(crate) struct DeclaredSeparable {
    pub(crate) cells: Vec<Quote>,
    /// For each [`crate::lexicon::Attachment`].
    pub(crate) goals: [Option<Quote>; 3],
}

#[derive(Default)]
pub(crate) struct DeclaredTokenizer {
    pub(crate) capital: Option<bool>,
    pub(crate) apostrophes: Option<Quote>,
    /// Opening, closing and spaced punctuation, and the ends of sentences.
    pub(crate) marks: [Vec<Quote>; 4],
    /// For each [`crate::lexicon::Force`].
    pub(crate) rules: [Vec<Quote>; 3],
}

impl Declared {
    /// Adds what a later file declares.
    pub(crate) fn append(&mut self, mut later: Self) {
        self.patterns.append(&mut later.patterns);
        self.changes.append(&mut later.changes);
        self.spelling.append(&mut later.spelling);
        self.paradigms.append(&mut later.paradigms);
        self.lemmas.append(&mut later.lemmas);
        self.open.append(&mut later.open);
        if let Some(later) = later.tokenizer {
            let own = self.tokenizer.get_or_insert_default();
            own.capital = own.capital.or(later.capital);
            own.apostrophes = own.apostrophes.take().or(later.apostrophes);
            let lists = own.marks.iter_mut().chain(&mut own.rules);
            for (list, more) in lists.zip(later.marks.into_iter().chain(later.rules)) {
                list.extend(more);
            }
        }
    }
}

/// Splits at the first `separator` that is neither escaped nor in square brackets.
pub(super) fn split_at(text: &str, separator: char) -> Option<(&str, &str)> {
    let (mut chars, mut is_enclosed) = (text.char_indices(), false);
    while let Some((at, c)) = chars.next() {
        match c {
            _ if c == separator && !is_enclosed => {
                return Some((&text[..at], &text[at + c.len_utf8()..]));
            }
            '\\' => drop(chars.next()),
            '[' | ']' => is_enclosed = c == '[',
            _ => {}
        }
    }
    None
}

/// The same at every one.
pub(super) fn split_all(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let (text, split) = (rest?, split_at(rest?, separator));
        rest = split.map(|(_, after)| after);
        Some(split.map_or(text, |(before, _)| before).trim())
    })
}

/// Each character, and whether it was escaped.
pub(super) fn unescaped(text: &str) -> impl Iterator<Item = (char, bool)> {
    let mut chars = text.chars();
    std::iter::from_fn(move || match chars.next()? {
        '\\' => Some((chars.next().unwrap_or('\\'), true)),
        c => Some((c, false)),
    })
}
