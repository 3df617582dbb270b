//! Lemmas and open classes in the chart, in the solver and once desugared.

use residua::{Description, Options};

use super::{described, example};
use crate::support::{check_suite, load, texts};

/// The category of each analysis, none of which may have a residual.
fn analyses(description: &Description, start: &str, sentence: &str) -> Vec<String> {
    let parser = description
        .parser(&Options::default().start(start))
        .unwrap();
    let parse = parser.parse(sentence).unwrap();
    assert!(!parse.has_partial_analyses());
    let shown =
        |analysis: Result<residua::Analysis, _>| analysis.unwrap().get("X").unwrap().to_string();
    let all: Vec<String> = parse.analyses().map(shown).collect();
    assert_eq!(parse.count().to_u64(), Some(all.len() as u64));
    all
}

#[test]
fn cells_that_share_a_form_are_one_analysis() {
    let german = example("german");
    assert_eq!(
        analyses(&german, "n(X)", "Haus"),
        ["{case: /acc, nom/, num: sg}"]
    );
    assert_eq!(
        analyses(&german, "n(X)", "Autos"),
        ["{case: gen, num: sg}", "{case: /dat, nom/, num: pl}"]
    );
    assert_eq!(analyses(&example("english"), "n(X)", "sheep").len(), 1);
}

#[test]
fn only_values_are_merged() {
    let words = described(
        r#"relations: ["p :- <* a> = 1", "q :- <* a> = 2", "r(N) :- <* a> = N"],
        paradigms: {"w": (category: "w", cells: {
            "A": "goals: p", "B": "goals: q",
            "C": "labels: * = f(1)", "D": "labels: * = g(1)",
            "E": "features: * = {a: 1}", "F": "features: * = {b: 1}",
            "G": "values: * = {a: 1, b: x}", "H": "values: * = {a: 2, b: x}",
            "I": "values: * = {a: 1, b: y}", "J": "values: * = {a: 2, b: y}",
            "K": "same: r(1)", "L": "same:  r(1)",
        })},
        lemmas: {"w": "w"}"#,
    );
    assert_eq!(analyses(&words, "w(X)", "goals"), ["{a: 1}", "{a: 2}"]);
    assert_eq!(analyses(&words, "w(X)", "labels"), ["f(1)", "g(1)"]);
    assert_eq!(analyses(&words, "w(X)", "features"), ["{a: 1}", "{b: 1}"]);
    assert_eq!(
        analyses(&words, "w(X)", "values"),
        ["{a: /1, 2/, b: /x, y/}"]
    );
    assert_eq!(analyses(&words, "w(X)", "same"), ["{a: 1}"]);
}

#[test]
fn a_separable_verb_says_where_its_prefix_is() {
    let german = example("german");
    for (word, expected) in [
        ("fängt", "{form: present, particle: an, position: second}"),
        ("anfängt", "{form: present, particle: none, position: last}"),
        ("angefangen", "{form: participle, particle: none}"),
        ("arbeitet", "{form: present, particle: none}"),
    ] {
        assert_eq!(analyses(&german, "v(X)", word), [expected]);
    }
}

const SUITE: &str = "
    1: the owl flies .
    1: the flies fly .
    1: the guinea pigs dreamt .
    1: the sheep went .
    1: Zoe stopped .
    *the guinea pigs flies .
    *the guinea flies .
    *the pigs fly .
    *the owl flied .
    *zoe stopped .";

#[test]
fn the_chart_the_solver_and_both_desugarings_agree() {
    let english = example("english");
    let (as_ron, as_clauses) = (
        load("a.ron", &english.to_ron()),
        load("a.ud", &english.to_clauses()),
    );
    check_suite(&english, SUITE);
    check_suite(&as_ron, SUITE);
    assert_eq!(as_ron.to_ron(), english.to_ron());
    for line in SUITE.lines().skip(1) {
        let sentence = line.trim_start_matches([' ', '*', '1', ':']);
        let words = format!("['{}']", sentence.replace(' ', "', '"));
        let analyses = english.parse(sentence).unwrap().analyses();
        let meaning = |one: Result<residua::Analysis, _>| {
            format!("means {}", one.unwrap().get("meaning").unwrap())
        };
        let expected: Vec<String> = analyses.map(meaning).collect();
        for solutions in [
            english.solve(&format!("s({words}, [])")),
            as_clauses.solve(&format!("parses({words}, s)")),
        ] {
            assert_eq!(texts(solutions), expected, "{sentence}");
        }
    }
    for name in ["german", "french"] {
        let original = example(name);
        let copy = load("a.ron", &original.to_ron());
        assert_eq!(copy.to_clauses(), original.to_clauses());
    }
}

#[test]
fn the_solver_inflects_when_the_word_is_open() {
    let german = example("german");
    let mut words = texts(german.solve("n({case: dat, num: pl}, Words, [])"));
    words.sort();
    assert_eq!(words, ["Words = ['Autos']", "Words = ['Häusern']"]);
}

#[test]
fn an_open_class_takes_unknown_tokens_unless_it_takes_all() {
    let classes = described(
        r#"entries: {"Bill": "w: * = bill", "1": "w: * = one"},
        open: {"<upper><lower>*": "w: * = name(Word)", "<digit><digit>*": "always w(number(Word))"}"#,
    );
    assert_eq!(analyses(&classes, "w(X)", "Émile"), ["name('Émile')"]);
    assert_eq!(analyses(&classes, "w(X)", "Bill"), ["bill"]);
    assert_eq!(analyses(&classes, "w(X)", "1"), ["one", "number(1)"]);
    assert_eq!(analyses(&classes, "w(X)", "007"), ["number('007')"]);
    let clauses = load("a.ud", &classes.to_clauses());
    assert_eq!(
        texts(clauses.solve("parses(['12'], w(X))")),
        ["X = number(12)"]
    );
    assert_eq!(classes.parse("1x").unwrap().unknown_words()[0].word, "1x");
}

#[test]
fn an_unknown_word_gets_a_suggestion_among_all_forms() {
    let unknown = example("english")
        .parse("the owl stoppped.")
        .unwrap()
        .unknown_words();
    assert_eq!((unknown.len(), unknown[0].position), (1, 2));
    assert_eq!(unknown[0].suggestion.as_deref(), Some("stopped"));
}

#[test]
fn goals_see_the_lemma_as_one_atom() {
    let nouns = described(
        r#"paradigms: {"n": (category: "n", goals: "<* a> = Lemma", cells: {"X": "~: <* b> = Lemma"})},
        lemmas: {"ice cream": "n: <* c> = Prefix"}"#,
    );
    assert_eq!(
        analyses(&nouns, "n(X)", "ice cream"),
        ["{a: ice_cream, b: ice_cream, c: none}"]
    );
}
