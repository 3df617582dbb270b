//! The fields for morphology and the tokenizer, read and written.

use super::document::Document;
use super::parts::keyed;
use super::syntax::{Field, Value};
use super::write::{add_field, literal};
use crate::notation::morphology::{
    Declared, DeclaredParadigm, DeclaredSeparable, DeclaredTokenizer, Quote,
};

const PARADIGM: [&str; 9] = [
    "inherits",
    "category",
    "goals",
    "parts",
    "stems",
    "cells",
    "spelling",
    "separable",
    "unimorph",
];
/// The goals come in the order of their attachments.
const SEPARABLE: [&str; 4] = ["apart", "joined", "otherwise", "cells"];
/// The lists come in the order of [`DeclaredTokenizer`].
const TOKENIZER: [&str; 9] = [
    "opening",
    "closing",
    "spaced",
    "ends",
    "obligatory",
    "preferred",
    "optional",
    "capital",
    "apostrophes",
];

impl Document<'_> {
    fn quote(&mut self, at: usize) -> Option<Quote> {
        Some(self.string(at)?.quote(self.source))
    }

    /// A list of strings, or one alone.
    fn quotes(&mut self, value: Value) -> Vec<Quote> {
        if !self.opens(value.at, '[') {
            return self.quote(value.at).into_iter().collect();
        }
        let texts = self.strings(value).into_iter();
        texts.map(|text| text.quote(self.source)).collect()
    }

    /// A map whose values `read` reads. Each key is repeated for each item that it gives.
    fn map<T, I: IntoIterator<Item = T>>(
        &mut self,
        value: Value,
        (kind, help): (&str, &str),
        read: impl Fn(&mut Self, usize) -> I,
    ) -> Vec<(Quote, T)> {
        let items = self.items(value, '{', &format!("a map `{{\"{kind}\": ..., ...}}`"));
        let mut pairs = Vec::with_capacity(items.len() / 2);
        let mut keys = items.chunks_exact(2);
        for (_, at) in keyed(&items, kind, help, self) {
            let key = keys
                .find(|pair| pair[1] == at)
                .and_then(|pair| self.quote(pair[0]));
            for item in read(self, at) {
                pairs.extend(key.clone().map(|key| (key, item)));
            }
        }
        pairs
    }

    fn paradigm(&mut self, at: usize) -> DeclaredParadigm {
        let mut paradigm = DeclaredParadigm::default();
        let variants = "join the forms with `/`";
        for Field { name, value, .. } in self.fields(at, "Paradigm", &PARADIGM) {
            match name {
                "inherits" => paradigm.inherits = self.quotes(value),
                "category" => paradigm.category = self.quote(value.at),
                "goals" => paradigm.goals = self.quote(value.at),
                "parts" => paradigm.parts = Some(self.quotes(value)),
                "stems" => paradigm.stems = self.map(value, ("stem", variants), Self::quote),
                "cells" => paradigm.cells = self.map(value, ("cell", variants), Self::quote),
                "spelling" => paradigm.spelling = self.quotes(value),
                "separable" => paradigm.separable = Some(self.separable(value.at)),
                _ => paradigm.unimorph = self.quote(value.at),
            }
        }
        paradigm
    }

    fn separable(&mut self, at: usize) -> DeclaredSeparable {
        let mut separable = DeclaredSeparable::default();
        for Field { name, value, .. } in self.fields(at, "Separable", &SEPARABLE) {
            match SEPARABLE
                .iter()
                .zip(&mut separable.goals)
                .find(|(own, _)| **own == name)
            {
                Some((_, goals)) => *goals = self.quote(value.at),
                None => separable.cells = self.quotes(value),
            }
        }
        separable
    }

    fn tokenizer(&mut self, at: usize) -> DeclaredTokenizer {
        let mut tokenizer = DeclaredTokenizer::default();
        for Field { name, value, .. } in self.fields(at, "Tokenizer", &TOKENIZER) {
            let lists = tokenizer.marks.iter_mut().chain(&mut tokenizer.rules);
            match (
                TOKENIZER.iter().zip(lists).find(|(own, _)| **own == name),
                self.word(value.at),
            ) {
                (Some((_, list)), _) => *list = self.quotes(value),
                _ if name == "apostrophes" => tokenizer.apostrophes = self.quote(value.at),
                (_, word @ ("true" | "false")) => tokenizer.capital = Some(word == "true"),
                _ => self.expected(value.at, "`true` or `false`"),
            }
        }
        tokenizer
    }
}

pub(super) fn read_field(
    name: &str,
    value: Value,
    document: &mut Document<'_>,
    declared: &mut Declared,
) {
    let (rename, list) = (
        "give one another name",
        "give it once, with a list of entries: [\"...\", \"...\"]",
    );
    let quotes = |document: &mut Document<'_>, at: usize| document.quotes(at.into());
    match name {
        "patterns" => declared.patterns = document.map(value, ("pattern", rename), Document::quote),
        "changes" => {
            declared.changes = document.map(value, ("change", rename), |own, at| [quotes(own, at)])
        }
        "spelling" => declared.spelling = document.quotes(value),
        "paradigms" => {
            declared.paradigms =
                document.map(value, ("paradigm", rename), |own, at| [own.paradigm(at)])
        }
        "lemmas" => declared.lemmas = document.map(value, ("lemma", list), quotes),
        "open" => declared.open = document.map(value, ("pattern", list), quotes),
        _ => declared.tokenizer = Some(document.tokenizer(value.at)),
    }
}

fn string(quote: &Quote) -> String {
    literal(&quote.text)
}

fn joined([open, close]: [char; 2], items: impl Iterator<Item = String>) -> String {
    format!("{open}{}{close}", items.collect::<Vec<_>>().join(", "))
}

fn list(quotes: &[Quote]) -> String {
    joined(['[', ']'], quotes.iter().map(string))
}

fn filled_list(quotes: &[Quote]) -> Option<String> {
    (!quotes.is_empty()).then(|| list(quotes))
}

/// The items of a map, in which a key with several values has a list of them.
fn grouped(pairs: &[(Quote, Quote)]) -> impl Iterator<Item = String> {
    let (mut numbers, mut groups) = (rustc_hash::FxHashMap::default(), Vec::new());
    for (key, value) in pairs {
        let words: Vec<&str> = key.text.split_whitespace().collect();
        let number = *numbers.entry(words).or_insert(groups.len());
        if number == groups.len() {
            groups.push((key, Vec::new()));
        }
        groups[number].1.push(value.clone());
    }
    groups.into_iter().map(|(key, values)| match &values[..] {
        [only] => format!("{}: {}", string(key), string(only)),
        _ => format!("{}: {}", string(key), list(&values)),
    })
}

/// The fields that have a value.
fn fields(
    names: &[&str],
    values: impl IntoIterator<Item = Option<String>>,
) -> impl Iterator<Item = String> {
    (names.iter().zip(values)).filter_map(|(name, value)| Some(format!("{name}: {}", value?)))
}

fn paradigm_text(paradigm: &DeclaredParadigm) -> String {
    let map = |pairs: &[_]| (!pairs.is_empty()).then(|| joined(['{', '}'], grouped(pairs)));
    let separable = paradigm.separable.as_ref().map(|own| {
        let goals = own.goals.iter().map(|goals| goals.as_ref().map(string));
        joined(
            ['(', ')'],
            fields(&SEPARABLE, goals.chain([Some(list(&own.cells))])),
        )
    });
    let values = [
        filled_list(&paradigm.inherits),
        paradigm.category.as_ref().map(string),
        paradigm.goals.as_ref().map(string),
        paradigm.parts.as_deref().map(list),
        map(&paradigm.stems),
        map(&paradigm.cells),
        filled_list(&paradigm.spelling),
        separable,
        paradigm.unimorph.as_ref().map(string),
    ];
    let lines = fields(&PARADIGM, values).map(|field| format!("            {field},\n"));
    format!("(\n{}        )", lines.collect::<String>())
}

pub(super) fn write(declared: &Declared, text: &mut String) {
    let braces = ['{', '}'];
    add_field(text, "patterns", braces, grouped(&declared.patterns));
    let changes = declared.changes.iter();
    add_field(
        text,
        "changes",
        braces,
        changes.map(|(name, rules)| format!("{}: {}", string(name), list(rules))),
    );
    add_field(
        text,
        "spelling",
        ['[', ']'],
        declared.spelling.iter().map(string),
    );
    let paradigms = declared.paradigms.iter();
    add_field(
        text,
        "paradigms",
        braces,
        paradigms.map(|(name, own)| format!("{}: {}", string(name), paradigm_text(own))),
    );
    add_field(text, "lemmas", braces, grouped(&declared.lemmas));
    add_field(text, "open", braces, grouped(&declared.open));
    if let Some(own) = &declared.tokenizer {
        let lists = own
            .marks
            .iter()
            .chain(&own.rules)
            .map(|quotes| filled_list(quotes));
        let capital = Some((own.capital == Some(true)).to_string());
        let values = lists.chain([capital, own.apostrophes.as_ref().map(string)]);
        add_field(text, "tokenizer", ['(', ')'], fields(&TOKENIZER, values));
    }
}
