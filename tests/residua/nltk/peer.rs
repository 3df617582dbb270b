//! Compares counts and meanings with NLTK's, which `peer.py` prints.

use std::process::Command;

use residua::Description;
use serde::Deserialize;

use crate::support::{count, data, load, output_of, repository};

#[derive(Deserialize)]
struct Grammar {
    name: String,
    text: String,
    cases: Vec<Case>,
}

#[derive(Deserialize)]
struct Case {
    sentence: String,
    count: u64,
    /// Where the meanings are, if they can be compared.
    path: Option<String>,
    meanings: Vec<Option<String>>,
}

fn ask_nltk(arguments: &[&str]) -> Vec<Grammar> {
    let python = std::env::var_os("RESIDUA_PYTHON").unwrap_or("python3".into());
    let script = repository().join("tests/residua/nltk/peer.py");
    output_of(Command::new(python).arg(script).args(arguments))
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn small_grammars() -> Vec<Grammar> {
    let grammars = ask_nltk(&[data().join("nltk_data/grammars").to_str().unwrap()]);
    assert!(grammars.len() > 30);
    grammars
}

/// Numbers the variables of a formula, and what follows any `?`, in order of appearance.
fn renamed(formula: &str) -> String {
    let (mut names, mut out) = (Vec::new(), String::new());
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    for piece in formula.split_inclusive(|c| !is_letter(c)) {
        let word = piece.trim_end_matches(|c| !is_letter(c));
        let is_variable = word.trim_end_matches(|c: char| c.is_ascii_digit()).len() == 1;
        if is_variable || out.ends_with('?') {
            names.extend((!names.contains(&word)).then_some(word));
            out += &format!("v{}", names.iter().position(|&name| name == word).unwrap());
            out += &piece[word.len()..];
        } else {
            out += piece;
        }
    }
    out
}

fn sorted(texts: impl Iterator<Item = String>) -> Vec<String> {
    let mut texts: Vec<String> = texts.collect();
    texts.sort();
    texts
}

fn difference(description: &Description, case: &Case) -> Option<String> {
    let ours = count(description, &case.sentence);
    if ours != case.count {
        return Some(format!("{ours} analyses, and NLTK has {}", case.count));
    }
    let path = case.path.as_ref()?;
    let analyses = description.parse(&case.sentence).unwrap().analyses();
    let ours = sorted(analyses.map(|a| renamed(&format!("{:#}", a.unwrap().get(path).unwrap()))));
    let theirs = sorted(case.meanings.iter().flatten().map(|text| renamed(text)));
    (ours != theirs).then(|| format!("{ours:?}, and NLTK has {theirs:?}"))
}

fn compare(grammars: &[Grammar]) {
    let (mut differences, mut parsed, mut meant) = (Vec::new(), 0, 0);
    for grammar in grammars {
        let description = load(&grammar.name, &grammar.text);
        for case in &grammar.cases {
            parsed += usize::from(case.count > 0);
            meant += usize::from(case.path.is_some());
            let found = difference(&description, case);
            differences.extend(found.map(|d| format!("{}: {}: {d}", grammar.name, case.sentence)));
        }
    }
    println!(
        "{} grammars, {parsed} sentences that parse, {meant} with meanings",
        grammars.len()
    );
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    assert!(parsed > 100 && meant > 30);
}

#[test]
#[ignore = "needs NLTK"]
fn generated_grammars_parse_as_in_nltk() {
    compare(&ask_nltk(&["generated", "140"]));
}

#[test]
#[ignore = "needs NLTK and its grammars"]
fn the_small_grammars_parse_as_in_nltk() {
    compare(&small_grammars());
}

#[test]
#[ignore = "needs NLTK and its grammars"]
fn the_small_grammars_parse_alike_as_clauses() {
    let mut differences = Vec::new();
    for grammar in small_grammars() {
        let description = load(&grammar.name, &grammar.text);
        let is_short = |case: &&Case| case.sentence.split(' ').count() <= 4;
        for case in grammar.cases.iter().filter(is_short).take(5) {
            if !super::solves_as_it_parses(&description, &case.sentence) {
                differences.push(format!("{}: {}", grammar.name, case.sentence));
            }
        }
    }
    assert!(differences.is_empty(), "{differences:#?}");
}
