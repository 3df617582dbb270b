//! Morphology and the tokenizer.

mod bad_input;
mod grammar;
mod inflection;
mod laws;
mod paradigms;
mod tokenizer;
mod word_lists;

use residua::Description;

use crate::support::load;

/// The text of a file that the manual shows.
fn example_text(name: &str) -> &'static str {
    let manual = include_str!("../../../docs/morphology.md");
    let (_, rest) = manual.split_once(&format!("file={name}.ron\n")).unwrap();
    rest.split_once("```").unwrap().0
}

fn example(name: &str) -> Description {
    load("example.ron", example_text(name))
}

/// A description with these fields, which start on its line 2.
fn with_fields(fields: &str) -> String {
    format!("Description(version: 1,\n{fields})")
}

fn described(fields: &str) -> Description {
    load("test.ron", &with_fields(fields))
}

/// The forms of a lemma that have some tags, joined by commas.
fn forms(description: &Description, lemma: &str, entry: &str, tags: &str) -> String {
    let all = description.inflect_as(lemma, entry).unwrap().into_iter();
    let wanted = all.filter(|form| form.has_tags(tags));
    wanted.map(|form| form.form).collect::<Vec<_>>().join(", ")
}
