//! GULP's feature structures.

use residua::Description;

use super::{refusal, solve, start, values};
use crate::support::{check_suite, count, folder, load, texts};

#[test]
fn structures_stand_wherever_terms_do() {
    for (written, value) in [
        ("a:b..c:d", "{a: b, c: d}"),
        ("[f(a:b:c..a:d:1..e:[])]", "[f({a: {b: c, d: 1}, e: []})]"),
        ("a:Y..a:b:c..d:Y", "{a: _1 & {b: c}, d: _1}"),
        (
            "wh:+..case:/nom, acc/..num:~/pl/",
            "{case: /acc, nom/, num: ~/pl/, wh: '+'}",
        ),
    ] {
        assert_eq!(
            solve(&format!("t({written})."), "t(X)"),
            format!("X = {value}")
        );
    }
    assert_eq!(solve("t(a:b).", "t(X)"), "X = ':'(a, b)");
    let declared = load(
        "test.glp",
        ":- ensure_loaded(gulp4). g_features([a]). t(a:b).",
    );
    assert_eq!(texts(declared.solve("t(X)")), ["X = {a: b}"]);
}

#[test]
fn a_merge_holds_only_in_its_own_branch() {
    assert_eq!(
        solve("t(X) :- ( _ = a:X..a:1 ; X = 2 ).", "t(X)"),
        "X = 1 | X = 2"
    );
}

#[test]
fn malformed_structures_are_errors() {
    assert!(refusal("t.glp", "t(a:b..c).").contains("t.glp:1:8"));
    assert!(refusal("t.glp", "t(a:b..a:c).").contains("another value"));
    assert!(refusal("t.glp", "t(noun{a: b}).").contains("not declared"));
}

#[test]
fn types_come_from_an_included_description() {
    let files = folder(&[
        (
            "types.ud",
            "type thing {num}. type animal < thing. type stone < thing.",
        ),
        (
            "g.glp",
            ":- include('types.ud'). s --> n(sem:animal{num: sg}), [sleeps].
            n(sem:animal{}) --> [owl]. n(sem:stone{}) --> [flint].",
        ),
    ]);
    let description = Description::load(files.path().join("g.glp")).unwrap();
    assert_eq!(
        [
            count(&description, "owl sleeps"),
            count(&description, "flint sleeps")
        ],
        [1, 0]
    );
}

#[test]
fn the_shipped_grammar_passes_its_suite() {
    let english = Description::load("english-gulp").unwrap();
    assert!(english.warnings().is_empty());
    check_suite(
        &english,
        include_str!("../../../descriptions/english-gulp/suite.txt"),
    );
    let reader = start("utterance(sem:event:theme:theme:agent:name:X)");
    assert_eq!(
        values(&english, reader, "what do you think that Ada wants to read"),
        ["'Ada'"]
    );
}
