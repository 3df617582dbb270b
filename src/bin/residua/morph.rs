//! `residua morph`

use std::path::PathBuf;

use clap::Args;
use residua::{Description, Error, WordForm};

use crate::flags;
use crate::input::Input;
use crate::output::{Outcome, Output, Status};

/// Analyse word forms, or inflect lemmas
#[derive(Args)]
#[command(
    after_help = "Examples:\n  residua morph de Katzen\n  residua morph de --inflect schlafen --tags 'PRS;3'",
    mut_arg("sentences", |words| words.value_name("WORD")),
    mut_arg("input", |input| input.help("A file with one word a line")),
    mut_arg("jobs", |jobs| jobs.hide(true))
)]
pub struct Morph {
    /// A grammar file, or the name of a shipped description
    grammar: PathBuf,
    #[command(flatten)]
    words: Input,
    /// Take the words for lemmas, and print their forms. A tab and an entry may follow each
    #[arg(long)]
    inflect: bool,
    /// Inflect by this paradigm and principal parts, whatever the lexicon says: 'verb(sang, sung)'
    #[arg(long = "as", value_name = "ENTRY")]
    entry: Option<String>,
    /// Print only the forms with all these tags: 'PST;3'
    #[arg(long, value_name = "TAGS")]
    tags: Option<String>,
    /// List the paradigms, each with its principal parts
    #[arg(long, conflicts_with_all = ["sentences", "input", "inflect", "entry", "tags"])]
    paradigms: bool,
}

/// What to do with each word.
struct Request<'a> {
    description: &'a Description,
    inflects: bool,
    entry: Option<&'a str>,
    tags: &'a str,
}

impl Morph {
    pub fn run(self, output: &mut Output<'_>) -> Outcome {
        let request = Request {
            description: flags::load(&[self.grammar], output)?,
            inflects: self.inflect || self.entry.is_some(),
            entry: self.entry.as_deref(),
            tags: self.tags.as_deref().unwrap_or_default(),
        };
        if self.paradigms {
            return list_paradigms(request.description, output);
        }
        let mut words = self.words.open()?;
        loop {
            let batch = words.take(256)?;
            if batch.is_empty() {
                return Ok(());
            }
            for word in batch {
                request.answer(word.text.trim(), output)?;
            }
            output.flush()?;
        }
    }
}

fn list_paradigms(description: &Description, output: &mut Output<'_>) -> Outcome {
    for (name, parts) in description.paradigms() {
        match parts.is_empty() {
            true => output.line(name)?,
            false => output.line(format_args!("{name}({})", parts.join(", ")))?,
        }
    }
    Ok(())
}

impl Request<'_> {
    fn forms(&self, word: &str) -> Result<Vec<WordForm>, Error> {
        match word
            .split_once('\t')
            .or(self.entry.map(|entry| (word, entry)))
        {
            _ if !self.inflects => Ok(self.description.analyse_word(word)),
            Some((lemma, entry)) => self.description.inflect_as(lemma, entry),
            None => Ok(self.description.inflect(word)),
        }
    }

    fn answer(&self, word: &str, output: &mut Output<'_>) -> Outcome {
        let all = match self.forms(word) {
            Ok(forms) => forms,
            Err(error) => return output.report(&error),
        };
        let wanted: Vec<&WordForm> = all.iter().filter(|form| form.has_tags(self.tags)).collect();
        for WordForm {
            lemma,
            form,
            tags,
            category,
            ..
        } in &wanted
        {
            let (first, second) = if self.inflects {
                (lemma, form)
            } else {
                (form, lemma)
            };
            let tags = if tags.is_empty() { category } else { tags };
            output.line(format_args!("{first}\t{second}\t{tags}"))?;
        }
        if !wanted.is_empty() {
            return Ok(());
        }
        output.raise(Status::NoResult);
        if !all.is_empty() {
            return output.note(format_args!(
                "`{word}` has no form with the tags `{}`",
                self.tags
            ));
        }
        output.note(format_args!("unknown {}", self.unknown(word)))
    }

    fn unknown(&self, word: &str) -> String {
        if self.inflects {
            return match self.description.analyse_word(word).first() {
                Some(form) => format!("lemma `{word}`; did you mean `{}`?", form.lemma),
                None => format!("lemma `{word}`; give its paradigm with `--as`"),
            };
        }
        let unknown = self
            .description
            .parse(word)
            .map(|parse| parse.unknown_words());
        match unknown
            .into_iter()
            .flatten()
            .find_map(|word| word.suggestion)
        {
            Some(close) => format!("word `{word}`; did you mean `{close}`?"),
            None => format!("word `{word}`"),
        }
    }
}
