//! Analysing and inflecting words, and reading and writing sentences as words.

use super::{Description, Error};
use crate::chart::Element;
use crate::lexicon::{self, Attachment, Lexeme, Token};
use crate::notation::{Source, morphology};
use crate::solve::builtin::word::Vocabulary;

/// One form of a lemma, in one cell of its paradigm.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WordForm {
    /// The lemma, without the marks that divide it.
    pub lemma: String,
    /// One or more words. A prefix that stands apart comes last.
    pub form: String,
    /// The tags of the cell, joined by `;`. A word that does not inflect has none.
    pub tags: String,
    /// The name of its category in the grammar.
    pub category: String,
}

impl WordForm {
    /// Whether it has all of these tags, which are joined by `;` in any order.
    pub fn has_tags(&self, tags: &str) -> bool {
        let mut wanted = tags.split(';').map(str::trim).filter(|tag| !tag.is_empty());
        wanted.all(|tag| self.tags.split(';').any(|own| own.trim() == tag))
    }
}

/// Adds the forms of a lexeme that are new. With `only`, those that are written so.
fn add_forms(lexeme: &Lexeme, only: Option<&str>, forms: &mut Vec<WordForm>) {
    // A lexeme with a flaw is refused when it is read.
    let _ = lexeme.inflect(|cell, attachment, words| {
        let form = WordForm {
            lemma: lexeme.lemma.to_string(),
            form: match attachment {
                Attachment::Apart => format!("{words} {}", lexeme.shape.prefix),
                _ => words.to_owned(),
            },
            tags: cell.name.to_string(),
            category: lexeme.category.to_string(),
        };
        if only.is_none_or(|text| text == words || text == form.form) && !forms.contains(&form) {
            forms.push(form);
        }
    });
}

/// A text with its accents composed, and one space between its words.
fn tidied(text: &str) -> String {
    lexicon::composed(text)
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

impl Description {
    /// The lemmas and cells that a form belongs to, and the entries that spell it out.
    ///
    /// ```
    /// let nouns = residua::Description::from_text("nouns.ron", r#"Description(
    ///     version: 1,
    ///     paradigms: {"noun": (category: "n", cells: {"SG": "~", "PL": "~s"})},
    ///     lemmas: {"cat": "noun", "mouse": "noun(PL = mice)"},
    /// )"#)?;
    /// assert_eq!(nouns.analyse_word("mice")[0].lemma, "mouse");
    /// assert_eq!(nouns.inflect("cat")[1].form, "cats");
    /// assert_eq!(nouns.inflect_as("dog", "noun")?[1].form, "dogs");
    /// # Ok::<(), residua::Error>(())
    /// ```
    pub fn analyse_word(&self, form: &str) -> Vec<WordForm> {
        let (form, mut forms) = (tidied(form), Vec::new());
        if let Some(lexicon) = self.content().lexicon() {
            let first = form.split(' ').next().unwrap_or_default();
            for found in lexicon.forms_starting_with(first) {
                add_forms(
                    &lexicon.lexemes[found.entry as usize],
                    Some(&form),
                    &mut forms,
                );
            }
        }
        self.add_uninflected(&form, &mut forms);
        forms
    }

    /// Every form of a lemma of the lexicon, in the order of its paradigms' cells.
    pub fn inflect(&self, lemma: &str) -> Vec<WordForm> {
        let (lemma, mut forms) = (tidied(lemma), Vec::new());
        let lexemes = self
            .content()
            .lexicon()
            .into_iter()
            .flat_map(|own| &own.lexemes);
        for lexeme in lexemes.filter(|lexeme| lexeme.lemma.as_str() == lemma) {
            add_forms(lexeme, None, &mut forms);
        }
        self.add_uninflected(&lemma, &mut forms);
        forms
    }

    /// Every form of any lemma. Both arguments are written as in the field `lemmas`, so `entry`
    /// is a paradigm with its principal parts: `verb(sang, sung)`.
    pub fn inflect_as(&self, lemma: &str, entry: &str) -> Result<Vec<WordForm>, Error> {
        let (content, entry) = (self.content(), Source::passing("entry", entry));
        let lexeme = morphology::passing_lexeme(content, lemma, &entry).map_err(|fault| {
            Error::invalid(match fault.origin().source == entry.id {
                true => fault.within(&entry),
                false => fault.among(&content.sources),
            })
        })?;
        let mut forms = Vec::new();
        add_forms(&lexeme, None, &mut forms);
        Ok(forms)
    }

    /// The lemmas that have a paradigm, sorted.
    pub fn lemmas(&self) -> Vec<&str> {
        let lexemes = self
            .content()
            .lexicon()
            .into_iter()
            .flat_map(|own| &own.lexemes);
        let mut lemmas: Vec<&str> = lexemes.map(|lexeme| lexeme.lemma.as_str()).collect();
        lemmas.sort_unstable();
        lemmas.dedup();
        lemmas
    }

    /// The name of each paradigm that an entry can have, and the names of its principal parts.
    pub fn paradigms(&self) -> Vec<(&str, Vec<&str>)> {
        let all = self
            .content()
            .morphology
            .iter()
            .flat_map(|own| own.paradigms());
        all.map(|paradigm| {
            let parts = paradigm.parts.iter().flatten().map(|part| part.as_str());
            (paradigm.name.as_str(), parts.collect())
        })
        .collect()
    }

    /// For each token of a sentence, the words of the grammar that it may be. With a declared
    /// tokenizer or morphology, a token that is unknown or wrongly written may be none.
    pub fn tokenize(&self, sentence: &str) -> Vec<Vec<String>> {
        let readings = |token: &Token| match token.readings.is_empty() {
            true => vec![token.text.to_string()],
            false => token
                .readings
                .iter()
                .filter_map(|word| Some(word.text()?.into()))
                .collect(),
        };
        let Some(lexicon) = self.content().lexicon() else {
            return lexicon::words(sentence).iter().map(readings).collect();
        };
        let tokens = lexicon.tokenize(sentence);
        let mut words: Vec<Vec<String>> = tokens.list.iter().map(readings).collect();
        tokens
            .unknown
            .iter()
            .for_each(|&(position, _)| words[position].clear());
        words
    }

    /// The sentence that these words of the grammar are written as.
    pub fn detokenize(&self, words: &[impl AsRef<str>]) -> String {
        let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
        match self.content().lexicon() {
            Some(lexicon) => lexicon.detokenize(&words),
            None => words.join(" "),
        }
    }

    /// Adds the categories that a rule rewrites as just these words.
    fn add_uninflected(&self, text: &str, forms: &mut Vec<WordForm>) {
        for rule in self.content().rules.iter() {
            let daughters = rule.body().filter(|&(element, _)| element != Element::Goal);
            let words = daughters.map(|(element, word)| {
                let word = word.as_atom().filter(|_| element != Element::Category)?;
                Some(lexicon::spelling(word.as_str()))
            });
            if words.eq(text.split(' ').map(Some)) {
                let form = WordForm {
                    lemma: text.to_owned(),
                    form: text.to_owned(),
                    tags: String::new(),
                    category: rule.signature.name.to_string(),
                };
                forms.extend((!forms.contains(&form)).then_some(form));
            }
        }
    }
}
