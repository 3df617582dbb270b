//! All sentences of a category.

use residua::{Error, Limit, Options};

use super::{generator, texts};
use crate::support::load;

fn all(name: &str, text: &str) -> Vec<String> {
    texts(generator(name, text).sentences(), 50)
}

#[test]
fn ambiguity_cycles_and_empty_rules_give_each_sentence_once() {
    let grammar = generator("g.cfg", "S -> S S | T | 'a' |\nT -> S");
    assert_eq!(texts(grammar.sentences(), 4), ["", "a", "a a", "a a a"]);
    assert_eq!(grammar.max_words(30).sentences().count(), 31);
}

#[test]
fn a_finite_language_ends_although_a_category_is_endless() {
    let text = "s --> [x]. s --> a, b(1). a --> [a]. a --> a, [a]. b(2) --> [b].";
    assert_eq!(all("g.pl", text), ["x"]);
    let text = "s --> a(z). a(X) --> a(f(X)), [w]. a(f(f(z))) --> [].";
    assert_eq!(all("g.pl", text), ["w w"]);
    let text = "s --> a(2). a(0) --> []. a(N) --> {N > 0, M is N - 1}, [w], a(M).";
    assert_eq!(all("g.pl", text), ["w w"]);
}

#[test]
fn counters_are_obeyed() {
    let text = "s --> r(a, N), r(b, N), r(c, N). r(_, z) --> []. r(W, s(N)) --> [W], r(W, N).";
    let first = texts(generator("g.pl", text).sentences(), 3);
    assert_eq!(first, ["", "a b c", "a a b b c c"]);
}

#[test]
fn the_first_of_very_many_comes_at_once() {
    let words: Vec<String> = (0..200).map(|n| format!("w{n}")).collect();
    let text = format!(
        "s(t(A, B, C, D, E)) --> w(A), w(B), w(C), w(D), w(E). w(W) --> [W], {{member(W, [{}])}}.",
        words.join(", ")
    );
    let options = Options::new().max_steps(100_000);
    let sentences = load("g.pl", &text).generator(&options).unwrap().sentences();
    assert_eq!(texts(sentences, 2), ["w0 w0 w0 w0 w0", "w0 w0 w0 w0 w1"]);
}

#[test]
fn words_that_are_values() {
    assert_eq!(all("g.pl", "s --> [X, to, X, _]."), ["_1 to _1 _2"]);
    let text = "s --> w(A), w(B) where dif(A, B). w(W) --> [W] where W = /b, a/.";
    assert_eq!(all("g.ud", text), ["a b", "b a"]);
}

#[test]
fn heavier_rules_come_first_among_equals() {
    let text = "S -> 'a' [0.1] | 'b' [0.3] | 'c' 'c' [0.6]";
    assert_eq!(all("g.pcfg", text), ["b", "a", "c c"]);
}

#[test]
fn free_order_keeps_ordered_phrases_together() {
    let text = r#"@free s --> "a", p, q. @free p --> "a". q --> "x", "y"."#;
    assert_eq!(all("g.ud", text), ["a a x y", "a x y a", "x y a a"]);
}

#[test]
fn characters_are_joined() {
    let options = Options::new().characters(true);
    let grammar = load("g.pl", r#"s --> "ab", ("c" ; "d e")."#);
    let sentences = grammar.generator(&options).unwrap().sentences();
    assert_eq!(texts(sentences, 9), ["abc", "abd e"]);
}

#[test]
fn a_search_that_never_ends_is_a_limit() {
    let text = "s --> n(N), m(N). n(z) --> []. n(s(N)) --> [a], n(N). \
                m(none) --> []. m(s(N)) --> m(N).";
    let options = Options::new().max_steps(20_000);
    let mut sentences = load("g.pl", text).generator(&options).unwrap().sentences();
    let first = sentences.next();
    assert!(matches!(first, Some(Err(Error::Limit(Limit::Steps, _)))));
    assert!(sentences.next().is_none());
}
