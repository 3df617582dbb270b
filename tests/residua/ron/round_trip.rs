//! A description that is written as RON parses as the original does.

use std::path::{Path, PathBuf};

use residua::Description;

use super::reading::{SAMPLE, SAMPLE_SUITE};
use crate::support::{check_suite, data, folder, load, run};

fn copy(original: &Description) -> Description {
    load("copy.ron", &original.to_ron())
}

#[test]
fn names_weights_and_settings_are_kept() {
    let original = load("sample.ron", SAMPLE);
    let text = original.to_ron();
    for part in [
        "name: \"sample\"",
        "depth: 2",
        "@name('two words')",
        "@weight(0.5)",
    ] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
    check_suite(&copy(&original), SAMPLE_SUITE);
    assert_eq!(copy(&original).to_ron(), text);
}

#[test]
fn quotes_backslashes_and_repeated_names_survive() {
    let original = load(
        "g.ud",
        r###"set depth = unbounded.
        @name(r) s --> ['"#'], ['\\'].
        @name(r) s --> "\"##"."###,
    );
    assert!(copy(&original).to_ron().contains("depth: unbounded"));
    check_suite(&copy(&original), "1: \"# \\\n1: \"##");
}

#[test]
fn undefined_categories_and_the_count_of_nltk_are_kept() {
    let grammar = "S -> A[F=?x] | A[F=1] | Missing\nA[F=1] -> 'a'";
    check_suite(&copy(&load("g.fcfg", grammar)), "1: a");
}

#[test]
fn a_description_without_rules_is_written() {
    assert_eq!(
        Description::default().to_ron(),
        "Description(\n    version: 1,\n)\n"
    );
}

#[test]
fn the_command_prints_a_file_that_stands_alone() {
    let printed = run(
        folder(&[]).path(),
        &["desugar", "de", "--format", "ron"],
        "",
    );
    assert_eq!((printed.status, printed.stderr.as_str()), (0, ""));
    assert!(!printed.stdout.contains("includes"));
    let suite = include_str!("../../../descriptions/de/suite.txt");
    check_suite(&load("copy.ron", &printed.stdout), suite);
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries
            .flat_map(|entry| files_under(&entry.unwrap().path()))
            .collect(),
        Err(_) => vec![path.to_owned()],
    }
}

#[test]
#[ignore = "needs the outside data"]
fn the_large_grammars_give_the_same_counts() {
    let files = files_under(&data());
    let find = |name: &str| files.iter().find(|path| path.ends_with(name)).expect(name);
    for (name, extension) in [("alvey", "fcfg"), ("atis", "cfg"), ("commandtalk", "cfg")] {
        let original = Description::load(find(&format!("{name}.{extension}"))).unwrap();
        let copy = copy(&original);
        let suite = std::fs::File::open(find(&format!("{name}_sentences.txt"))).unwrap();
        let mut parsed = 0;
        for line in residua::Lines::new(suite).map(Result::unwrap) {
            let Some((_, sentence)) = line.split_once(':').filter(|_| !line.starts_with('#'))
            else {
                continue;
            };
            let count = crate::support::count(&original, sentence);
            assert_eq!(
                crate::support::count(&copy, sentence),
                count,
                "{name}: {sentence}"
            );
            parsed += usize::from(count > 0);
        }
        assert!(parsed > 50, "{name}: only {parsed} sentences parse");
    }
}
