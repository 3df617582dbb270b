//! How many of UniMorph's forms the shipped paradigms give, from a class and principal parts.
//!
//! Nobody has assigned these lemmas a class, so the best one is searched for: every paradigm,
//! every way of marking a prefix, and parts that are cut from the lemma's own forms. No entry of
//! the lexicon is used, and no irregular form.

use std::collections::{BTreeMap, BTreeSet};

use residua::Description;

use crate::support::data;

const MOST_PARTS: usize = 5;
/// The letters that an ending may add to a principal part.
const LONGEST_ENDING: usize = 4;

/// The forms of a lemma, each with its tags.
type Table<'a> = Vec<(&'a str, &'a str)>;

/// The rows of a table for which an entry gives the right form.
fn score(description: &Description, lemma: &str, entry: &str, table: &Table<'_>) -> usize {
    let forms = description.inflect_as(lemma, entry).unwrap_or_default();
    let is_right = |&&(form, tags): &&(&str, &str)| {
        forms
            .iter()
            .any(|own| own.form == form && own.has_tags(tags))
    };
    table.iter().filter(is_right).count()
}

/// The lemma as it is, and with each prefix that its forms suggest.
fn markings(lemma: &str, table: &Table<'_>) -> Vec<String> {
    let apart = table.iter().filter_map(|(form, _)| form.rsplit_once(' '));
    let prefix = apart
        .map(|(_, last)| last)
        .find(|last| lemma.len() > last.len() && lemma.starts_with(last));
    let (front, rest) = match prefix {
        Some(prefix) => (format!("{prefix}|"), &lemma[prefix.len()..]),
        None => (String::new(), lemma),
    };
    vec![format!("{front}{rest}"), format!("{front}={rest}")]
}

fn candidate_parts<'a>(table: &Table<'a>) -> BTreeSet<&'a str> {
    let firsts = table.iter().filter_map(|(form, _)| form.split(' ').next());
    let cuts = |form: &'a str| {
        let ends = form.char_indices().map(|(at, _)| at).chain([form.len()]);
        ends.rev()
            .take(LONGEST_ENDING + 1)
            .filter(|&end| end > 0)
            .map(move |end| &form[..end])
    };
    let without_augment = firsts
        .clone()
        .filter_map(|form| Some(form.split_once("ge")?.1));
    firsts.chain(without_augment).flat_map(cuts).collect()
}

/// The best score with one paradigm, choosing one part after another.
fn with_parts(
    description: &Description,
    lemma: &str,
    name: &str,
    count: usize,
    table: &Table<'_>,
) -> usize {
    let rate = |parts: &[&str]| {
        score(
            description,
            lemma,
            &format!("{name}({})", parts.join(", ")),
            table,
        )
    };
    let mut parts = [vec!["_"; count], vec!["~"; count]]
        .into_iter()
        .max_by_key(|parts| rate(parts))
        .unwrap();
    for index in 0..count {
        for candidate in candidate_parts(table) {
            let mut other = parts.clone();
            other[index] = candidate;
            if rate(&other) > rate(&parts) {
                parts = other;
            }
        }
    }
    rate(&parts)
}

fn best_score(description: &Description, lemma: &str, table: &Table<'_>) -> usize {
    let (paradigms, markings) = (description.paradigms(), markings(lemma, table));
    let classes = || {
        markings
            .iter()
            .flat_map(|lemma| paradigms.iter().map(move |class| (lemma, class)))
    };
    let plain = classes().map(|(lemma, (name, _))| score(description, lemma, name, table));
    let irregular = classes()
        .filter(|(_, (_, parts))| (1..=MOST_PARTS).contains(&parts.len()))
        .map(|(lemma, (name, parts))| with_parts(description, lemma, name, parts.len(), table));
    let mut best = 0;
    for score in plain.chain(irregular) {
        best = best.max(score);
        if best == table.len() {
            break;
        }
    }
    best
}

fn measure(name: &str, language: &str) {
    let description = Description::load(name).unwrap();
    let text = std::fs::read_to_string(data().join(format!("inflection/{language}.tsv"))).unwrap();
    let mut tables: BTreeMap<(&str, char), Table<'_>> = BTreeMap::new();
    for line in text.lines() {
        let [lemma, form, tags] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        tables
            .entry((lemma, tags.chars().next().unwrap()))
            .or_default()
            .push((form, tags));
    }
    let (mut right, all) = (0, text.lines().count());
    for ((lemma, _), table) in &tables {
        let score = best_score(&description, lemma, table);
        if score < table.len() {
            println!("{lemma}: {score} of {}", table.len());
        }
        right += score;
    }
    println!("{language}: {right} of {all} forms");
    assert!(right * 100 >= all * 95);
}

#[test]
#[ignore = "needs RESIDUA_DATA"]
fn english() {
    measure("en", "english");
}

#[test]
#[ignore = "needs RESIDUA_DATA"]
fn french() {
    measure("fr", "french");
}

#[test]
#[ignore = "needs RESIDUA_DATA"]
fn german() {
    measure("de", "german");
}
