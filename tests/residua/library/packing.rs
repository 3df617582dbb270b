//! Trees and meanings are set aside however a grammar builds them, unless something tests them.

use residua::{Description, Options};

use crate::support::load;

const TREE: &str = "
    s(s(N, V)) --> np(N), vp(V).
    np(np(N, P)) --> np(N), pp(P).
    np(owls) --> [owls].
    vp(vp(V, P)) --> vp(V), pp(P).
    vp(see(N)) --> [see], np(N).
    pp(near(N)) --> [near], np(N).";

const APPENDED: &str = "
    s(S) --> np(N), vp(V), { append(N, V, S) }.
    np(L) --> np(N), pp(P), { append(N, [P], L) }.
    np([owls]) --> [owls].
    vp(L) --> vp(V), pp(P), { append(V, [P], L) }.
    vp([see | N]) --> [see], np(N).
    pp(near(N)) --> [near], np(N).";

const LAMBDA: &str = "
    s(S) --> np(VP^S), vp(VP).
    np((X^S)^exists(X, and(R, S))) --> n(X^R).
    n(X^owl(X)) --> [owls].
    n(X^and(R, P)) --> n(X^R), pp(X^P).
    pp(X^S) --> [near], np((Y^near(X, Y))^S).
    vp(X^S) --> [see], np((Y^see(X, Y))^S).
    vp(X^and(A, B)) --> vp(X^A), pp(X^B).";

const THREADED: &str = "
    s(S) --> np(S, A), vp(A, []).
    np([np | A], C) --> np(A, B), pp(B, C).
    np([owls | A], A) --> [owls].
    vp([vp | A], C) --> vp(A, B), pp(B, C).
    vp([see | A], B) --> [see], np(A, B).
    pp([near | A], B) --> [near], np(A, B).";

fn count(grammar: &Description, start: &str, phrases: usize) -> Option<u64> {
    let parser = grammar
        .parser(&Options::new().start(start).max_steps(1_000_000))
        .unwrap();
    let parse = parser
        .parse(&format!("owls see owls{}", " near owls".repeat(phrases)))
        .unwrap();
    assert_eq!(
        parse.analyses().take(1).map(Result::unwrap).count(),
        usize::from(!parse.is_empty())
    );
    parse.count().to_u64()
}

#[test]
fn twenty_attachable_phrases_are_counted_in_few_steps() {
    for text in [TREE, APPENDED, LAMBDA, THREADED] {
        assert_eq!(
            count(&load("pp.pl", text), "s(_)", 20),
            Some(24_466_267_020),
            "{text}"
        );
    }
}

#[test]
fn a_meaning_that_is_tested_still_fails() {
    let tested = [
        (TREE, "s(s(_, see(_)))"),
        (APPENDED, "s([owls, see, owls, _])"),
        (LAMBDA, "s(exists(_, and(_, exists(_, _))))"),
        (THREADED, "s([owls, see | _])"),
    ];
    for (text, start) in tested {
        assert_eq!(count(&load("pp.pl", text), start, 2), Some(2), "{text}");
    }
}
