//! Each construct of a DCG gives the same values parsed, desugared, and through RON.

use residua::Options;

use super::{solve, start, values};
use crate::support::{count, folder, load, run, texts};

/// The start is `s(X)`.
fn check(grammar: &str, sentence: &str, expected: &[&str]) {
    let description = load("test.pl", grammar);
    assert_eq!(
        values(&description, start("s(X)"), sentence),
        expected,
        "{grammar}"
    );
    let saved = load("test.ron", &description.to_ron());
    assert_eq!(
        values(&saved, start("s(X)"), sentence),
        expected,
        "as RON: {grammar}"
    );
    let words: Vec<String> = sentence
        .split(' ')
        .map(|word| format!("'{word}'"))
        .collect();
    let plain = load("plain.ud", &description.to_clauses());
    let mut answers = texts(plain.solve(&format!("parses([{}], s(X))", words.join(", "))));
    answers.sort();
    let expected: Vec<String> = expected
        .iter()
        .map(|value| format!("X = {value}"))
        .collect();
    assert_eq!(answers, expected, "desugared: {grammar}");
}

#[test]
fn branches_and_goals() {
    check(
        "s(X) --> [a], ( [b], {X = 1} ; [X] | [c] ).",
        "a b",
        &["1", "b"],
    );
    check(
        "s(X) --> [N], ( {N > 1} -> [owls], {X = pl} ; [_], {X = sg} ).",
        "2 owls",
        &["pl"],
    );
    check(
        "s(X) --> t([a, b], X). t(L, X) --> ( {member(Y, L)} -> [Y, X] ; [X, _] ).",
        "a c",
        &["c"],
    );
    check("s(X) --> {\\+ X = a}, ( [X, _] ; [_, X] ).", "a b", &["b"]);
    check("s(X) --> [1, '2', X].", "1 2 3", &["3"]);
    check(
        "s(x) --> [a], ([b] ; [c]). s(x) --> [a], ([b] ; [c]).",
        "a b",
        &["x"],
    );
}

#[test]
fn closures() {
    let many = "many(_, []) --> []. many(P, [X|Xs]) --> call(P, X), many(P, Xs).
        group(P, Xs) --> [x], many(P, Xs). n(a) --> [a]. n(b) --> [b].";
    check(&format!("s(X) --> many(n, X). {many}"), "a b", &["[a, b]"]);
    check(
        &format!("s(X) --> many(group(n), X). {many}"),
        "x a x b b",
        &["[[a], [b, b]]"],
    );
    check(
        "s(X) --> opt([a]), opt(([b], {X = 1} ; [X])). opt(B) --> B ; [].",
        "a b",
        &["1", "b"],
    );
}

#[test]
fn look_ahead_pushback_and_clauses() {
    check(
        "s(X) --> peek(X), [_, _]. peek(X), [X] --> [X].",
        "a b",
        &["a"],
    );
    check(
        "s(X) --> split, [do, X]. split, [do, not] --> [dont].",
        "dont",
        &["not"],
    );
    check(
        "s(X) --> w(X), \\+ [b], rest. w(X) --> [X] ; [_, X]. rest --> [] ; [_], rest.",
        "a b c",
        &["b"],
    );
    check("s(X) --> ( [a] -> [X] ; [X, _] ).", "a b", &["b"]);
    check(
        "s(X) --> word(X), end. word(W, [W|T], T). end([], []).",
        "a",
        &["a"],
    );
    check(
        "s(X) --> s(A), [minus], n(B), {X is A - B}. s(X) --> n(X). n(X) --> \\+ [minus], [X].",
        "9 minus 2 minus 3",
        &["4"],
    );
}

#[test]
fn a_threaded_rule_does_not_guess_at_words() {
    let grammar = "s(X) --> e(X), \\+ [_]. e(X) --> t(A), ( [p], e(B), {X is A + B} ; {X = A} ).
        t(X) --> \\+ [p], ( [l], e(X), [r] ; [a], {X = 1} ; [b], {X = 2} ).";
    check(
        grammar,
        "l l l l a p b r p a r p b r p l a p a r r p l l b r r p a",
        &["11"],
    );
}

#[test]
fn categories_are_relations() {
    let grammar = "e --> e, [p], e. e --> [n]. whole(L) :- e(L, []).";
    assert_eq!(solve(grammar, "whole([n, p, n, p, n])"), "true | true");
    assert_eq!(solve(grammar, "phrase(e, [n, x], R)"), "R = [x]");
    assert_eq!(solve("hi --> \"hi\".", "phrase(hi, L)"), "L = [104, 105]");
}

#[test]
fn characters_are_codes_or_atoms_as_the_grammar_has_them() {
    let read = |grammar, text| {
        values(
            &load("test.pl", grammar),
            start("s(X)").characters(true),
            text,
        )
    };
    assert_eq!(read("s(X) --> \"a \", [b, X].", "a bc"), ["99"]);
    assert_eq!(read("s(X) --> [a, X].", "ac"), ["c"]);
    assert_eq!(read("s(X) --> [C], {C >= 0'0, X is C - 0'0}.", "7"), ["7"]);
    let basics = ":- use_module(library(dcg/basics)). s(X-Y) --> number(X), blanks, digits(Y).";
    assert_eq!(read(basics, "-1.5  2"), ["#(-1.5 - [50])"]);
    for grammar in ["s --> \"hi\".", basics] {
        let error = load("test.pl", grammar)
            .parser(&Options::default())
            .unwrap_err();
        assert!(error.to_string().contains("--chars"));
    }
}

#[test]
fn trees_show_only_what_was_written() {
    let files = folder(&[(
        "g.pl",
        "s --> ( a ; [x] ), t(b). t(G) --> call(G). a --> [a]. b --> [b].",
    )]);
    let done = run(
        files.path(),
        &["parse", "g.pl", "--format", "tree", "a b"],
        "",
    );
    assert_eq!(done.stdout, "(s (a a) (t[b] (b b)))\n");
}

#[test]
fn an_error_names_the_rule_and_only_an_analysis_reaches_it() {
    let description = load(
        "g.pl",
        "s --> [a].\ns --> [b], ( [c] ; [d], {write(d)} ).\ns --> [e], nq.\nnp --> [].",
    );
    assert_eq!(
        [
            count(&description, "a"),
            count(&description, "b c"),
            count(&description, "b d d")
        ],
        [1, 1, 0]
    );
    assert!(
        description
            .parse("b d")
            .unwrap_err()
            .to_string()
            .contains("g.pl:2")
    );
    assert!(
        description
            .parse("e")
            .unwrap_err()
            .to_string()
            .contains("g.pl:3")
    );
    assert!(description.warnings()[0].message.contains("`nq/0`"));
}
