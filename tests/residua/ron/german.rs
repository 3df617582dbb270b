//! The shipped description `de`.

use residua::Description;

use crate::support::{check_suite, folder, run};

pub const SUITE: &str = include_str!("../../../descriptions/de/suite.txt");

fn meanings(german: &Description, sentence: &str) -> Vec<String> {
    let analyses = german.parse(sentence).unwrap().analyses();
    let meaning = |analysis: residua::Analysis| {
        assert!(analysis.residual().is_empty(), "{sentence} has a residual");
        analysis.get("sem").unwrap().to_string()
    };
    analyses
        .map(|analysis| meaning(analysis.unwrap()))
        .collect()
}

#[test]
fn it_passes_its_suite() {
    let german = Description::load("de").unwrap();
    assert!(german.warnings().is_empty() && Description::shipped().contains(&"de"));
    check_suite(&german, SUITE);
}

#[test]
fn no_bad_sentence_fails_for_want_of_a_word() {
    let german = Description::load("de").unwrap();
    for sentence in SUITE.lines().filter_map(|line| line.strip_prefix('*')) {
        assert!(
            german.parse(sentence).unwrap().unknown_words().is_empty(),
            "{sentence}"
        );
    }
}

#[test]
fn each_analysis_is_complete_and_has_a_meaning_of_its_own() {
    let german = Description::load("de").unwrap();
    let good = SUITE.lines().filter(|line| !line.starts_with('#'));
    for (count, sentence) in good.filter_map(|line| line.split_once(": ")) {
        let distinct: std::collections::BTreeSet<_> =
            meanings(&german, sentence).into_iter().collect();
        assert_eq!(distinct.len().to_string(), count, "{sentence}");
        assert!(
            distinct.iter().all(|meaning| !meaning.contains('|')),
            "{distinct:?}"
        );
    }
}

#[test]
fn roles_follow_case_and_not_order() {
    let german = Description::load("de").unwrap();
    let plain = meanings(&german, "der Mann gibt dem Kind den Ball");
    assert_eq!(meanings(&german, "den Ball gibt dem Kind der Mann"), plain);
    assert_ne!(meanings(&german, "dem Mann gibt das Kind den Ball"), plain);
}

#[test]
fn the_command_shows_a_meaning_from_any_folder() {
    let arguments = ["parse", "de", "die Katze schläft", "--show", "sem"];
    assert_eq!(
        run(folder(&[]).path(), &arguments, "").stdout,
        "[statement(_1), present(_1), schlafen(_1), arg1(_1, _2), def(_2), katze(_2), sg(_2)]\n"
    );
}
