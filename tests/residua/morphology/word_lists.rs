//! Lexicons from tab-separated files.

use residua::{Description, Error};

use super::with_fields;
use crate::support::{check_suite, folder, load};

const GRAMMAR: &str = r##"
    rules: [r#"s --> "one", n({num: sg})"#, r#"s --> "two", n({num: pl})"#],
    paradigms: {"noun": (
        category: "n", unimorph: "<* lemma> = Lemma",
        parts: ["plural"], stems: {"plural": "~s"},
        cells: {"N;SG": "~: <* num> = sg", "N;PL": "{plural}: <* num> = pl"},
    )}"##;

fn including(name: &str, rows: &str) -> Result<Description, Error> {
    let grammar = with_fields(&format!("includes: [{name:?}], {GRAMMAR}"));
    let folder = folder(&[("grammar.ron", &grammar), (name, rows)]);
    Description::load(folder.path().join("grammar.ron"))
}

#[test]
fn a_row_of_two_columns_is_an_entry() {
    let nouns = including(
        "nouns.tsv",
        "# Animals\ncat\tnoun\r\n\ngoose\tnoun(geese): <* bird> = yes\ncat\tnoun\n",
    )
    .unwrap();
    check_suite(&nouns, "1: two cats\n1: two geese\n*two gooses\n*one geese");
}

#[test]
fn unimorph_rows_are_all_the_forms_of_their_lemma() {
    let rows = "ox\tox\tN;SG\nfish\tfish\tN;PL\nox\toxen\tPL;N\nfish\tfishes\tN;PL\n\n\
        a/c unit\ta/c units\tN;PL\nrun\tran\tV;PST\ngo\twent\tV;PST\n";
    let nouns = including("eng", rows).unwrap();
    let suite =
        "1: one ox\n1: two oxen\n*two oxs\n1: two fish\n1: two fishes\n*one fish\n1: two a/c units";
    check_suite(&nouns, suite);
    check_suite(&load("whole.ron", &nouns.to_ron()), suite);
    let [warning] = nouns.warnings() else {
        panic!("{:?}", nouns.warnings())
    };
    assert!(warning.to_string().contains("eng:7:9"), "{warning}");
}

#[test]
fn every_malformed_row_names_its_line() {
    let error = including(
        "a.tsv",
        "cat\tnoun\ndog noun\n\tnoun\na\tb\tc\td\nowl\tnuon\n",
    )
    .unwrap_err();
    let lines: Vec<usize> = error
        .diagnostics()
        .iter()
        .map(|fault| fault.place.as_ref().unwrap().line)
        .collect();
    assert_eq!(lines, [2, 3, 4, 5]);
    let alone = Description::from_text("a.tsv", "ox\toxen\tN;PL").unwrap_err();
    assert!(
        alone.to_string().contains("no paradigm takes rows"),
        "{alone}"
    );
}
