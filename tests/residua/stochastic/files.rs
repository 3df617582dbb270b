//! Weights files.

use residua::Options;

use super::{assert_close, learned, plain_em, probability, sdcg, weighted};
use crate::support::load;

const GRAMMAR: &str = "start ==> n(N), v(N). n(sg) ==> [cat]. n(pl) ==> [cats]. v(_) ==> [slept].";
const CORPUS: &str = "cat slept\ncat slept\ncat slept\ncats slept";

fn file() -> String {
    learned(&sdcg(GRAMMAR), CORPUS, &plain_em(), 1).to_ron()
}

#[test]
fn reading_and_writing_changes_nothing() {
    assert_eq!(
        sdcg(GRAMMAR)
            .weights_from_text("w.ron", &file())
            .unwrap()
            .to_ron(),
        file()
    );
}

#[test]
fn other_rules_can_be_added_moved_and_respelt() {
    let changed = sdcg(
        "v(X) ==> [slept]. n(pl) ==> [dogs]. n(pl) ==> [cats]. x ==> []. n(sg) ==> [cat]. start ==> n(Num), v(Num).",
    );
    let weights = changed.weights_from_text("w.ron", &file()).unwrap();
    assert_close(
        probability(&weighted(&changed, &weights), "cat slept"),
        0.75,
    );
    let [warning] = weights.warnings() else {
        panic!("{:?}", weights.warnings())
    };
    assert!(
        warning
            .message
            .contains(r#"`n(pl) --> "dogs"` has no weight"#)
    );
}

#[test]
fn branches_keep_their_weights_when_rules_move() {
    let rules = [
        "s --> [x], ( [a] ; [b] ).",
        "s --> [y], ( [a] ; [b], ( [c] ; [d] ) ).",
    ];
    let weights = learned(
        &load("g.pl", &rules.join("\n")),
        "x a\ny b c\ny b d\nx a",
        &plain_em(),
        1,
    );
    let moved = load("g.pl", &[rules[1], rules[0]].join("\n"));
    let weights = moved.weights_from_text("w.ron", &weights.to_ron()).unwrap();
    assert_eq!(weights.warnings(), []);
    assert_close(probability(&weighted(&moved, &weights), "y b d"), 0.25);
}

#[test]
fn a_named_rule_keeps_its_weight_when_it_changes() {
    let grammar = |word: &str| {
        load(
            "g.ud",
            &format!(r#"@name(first) s --> "{word}". s --> "b"."#),
        )
    };
    let (file, changed) = (
        learned(&grammar("a"), "a\na\na\nb", &plain_em(), 1).to_ron(),
        grammar("c"),
    );
    let weights = changed.weights_from_text("w.ron", &file).unwrap();
    assert_close(probability(&weighted(&changed, &weights), "c"), 0.75);
}

#[test]
fn a_weight_that_matches_no_rule_is_reported_and_shared_out() {
    let changed = sdcg(&GRAMMAR.replace("n(pl) ==> [cats].", ""));
    let weights = changed.weights_from_text("w.ron", &file()).unwrap();
    let [warning] = weights.warnings() else {
        panic!("{:?}", weights.warnings())
    };
    assert!(
        warning.message.contains("matches no rule")
            && warning.place.as_ref().unwrap().source_line.contains("cats")
    );
    assert_close(probability(&weighted(&changed, &weights), "cat slept"), 1.0);
}

#[test]
fn errors_name_their_line() {
    for (old, new, expected) in [
        ("0.75", "-0.75", "not negative"),
        ("0.75", "NaN", "not negative"),
        ("0.75", "inf", "finite"),
        ("0.75", "\"high\"", "expected a number"),
        ("version: 1", "version: 2", "format version 2"),
        ("rules:", "rule:", "no field `rule`"),
        (r#"n(sg) --> "cat""#, r#"n(pl) --> "cats""#, "given twice"),
    ] {
        let line = 1 + file().lines().position(|line| line.contains(old)).unwrap();
        let error = sdcg(GRAMMAR)
            .weights_from_text("w.ron", &file().replacen(old, new, 1))
            .unwrap_err();
        let first = &error.diagnostics()[0];
        assert!(
            first.message.contains(expected) && first.place.as_ref().unwrap().line == line,
            "{error}"
        );
    }
}

#[test]
fn weights_of_another_grammar_are_refused() {
    let other = sdcg("start ==> [a].");
    assert!(
        other
            .weights_from_text("w.ron", &file())
            .unwrap_err()
            .to_string()
            .contains("another grammar")
    );
    let options = Options::new().weights(&sdcg(GRAMMAR).weights());
    assert!(
        other
            .parser(&options)
            .unwrap_err()
            .to_string()
            .contains("another description")
    );
}
